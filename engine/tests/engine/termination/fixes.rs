use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::program::Language::{self, Mgtp, Prolog};
use mgtp_engine::task::{self, CheckCache};

use super::program;

fn check(text: &str, language: Language) -> Vec<Diagnostic> {
    task::check(&program(text, language), &Budget::unlimited(), &mut CheckCache::default())
}

/// The title of each fix for the only diagnostic, with the text that it gives, which must have none.
fn fixed(text: &str, language: Language) -> Vec<(String, String)> {
    let [report] = &check(text, language)[..] else { panic!("{:?}", check(text, language)) };
    assert_eq!(report.code, Code::InfiniteSld);
    let results = report.fixes.iter().map(|fix| {
        let mut text = text.to_string();
        fix.edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
        assert_eq!(check(&text, language), [], "{text}");
        (fix.title.clone(), text)
    });
    results.collect()
}

fn titles(text: &str, language: Language) -> Vec<String> {
    fixed(text, language).into_iter().map(|(title, ..)| title).collect()
}

#[test]
fn left_recursion_is_reordered_or_moved_forward() {
    let text = include_str!("../../../../tests/cases/left-recursion.mgtp");
    let clause = "path(X, Y) :- path(X, Z), edge(Z, Y).";
    let expected = [
        ("Move `path(X, Z)` after `edge(Z, Y)`", "path(X, Y) :- edge(Z, Y), path(X, Z)."),
        ("Move the clause to the forward set", "path(X, Z), edge(Z, Y) -> path(X, Y)."),
    ];
    assert_eq!(
        fixed(text, Mgtp),
        expected.map(|(title, new)| (title.into(), text.replace(clause, new)))
    );
}

#[test]
fn a_reordering_that_would_still_loop_is_not_offered() {
    let text = "e(a, b). e(b, a). p(X, Y) :- e(X, Y). p(X, Y) :- p(X, Z), e(Z, Y). ?- p(a, _).";
    assert_eq!(titles(text, Mgtp), ["Move the clause to the forward set"]);
    assert_eq!(
        titles(text, Prolog),
        ["Add `:- table p/2.`, which gives each answer once, in any order"]
    );
}

#[test]
fn every_looping_clause_of_a_recursion_moves_at_once() {
    let text = "p(a, b). p(X, Y) ← p(Y, X). p(X, Z) :- p(X, Y), p(Y, Z). ?- p(a, _).";
    let moved = "p(a, b). p(Y, X) → p(X, Y). p(X, Y), p(Y, Z) -> p(X, Z). ?- p(a, _).";
    assert_eq!(
        fixed(text, Mgtp),
        [("Move the looping clauses to the forward set".into(), moved.into())]
    );
}

#[test]
fn a_clause_that_could_not_run_forward_or_in_a_table_stays() {
    for language in [Mgtp, Prolog] {
        assert_eq!(titles("n(z). n(s(X)) :- n(X). ?- n(_).", language), [""; 0]);
    }
}

#[test]
fn the_call_that_leads_to_the_loop_may_be_the_one_to_move() {
    let text = "inside(Part, All) :- append(_, Part, Front), append(Front, _, All).\n?- inside([b], [a, b]).";
    assert_eq!(
        titles(text, Prolog),
        [
            "Move `append(_, Part, Front)` after `append(Front, _, All)`, which may reorder the answers"
        ]
    );
}

#[test]
fn no_call_is_moved_past_a_side_effect() {
    let text = "e(a, b). p(X, Y) :- p(X, Z), write(Z), e(Z, Y). p(X, Y) :- e(X, Y).";
    assert_eq!(titles(text, Prolog), [""; 0]);
}

#[test]
fn a_grammar_is_tabled_above_its_comment() {
    let text = "one --> [1].\r\n% Sums.\r\nsum --> sum, [+], one.\r\nsum --> one.\r\n";
    let tabled = text.replace("% Sums", ":- table sum//0.\r\n% Sums");
    assert_eq!(
        fixed(text, Prolog),
        [("Add `:- table sum//0.`, which gives each answer once, in any order".into(), tabled)]
    );
}

#[test]
fn no_table_is_offered_across_a_negation_a_cut_or_a_side_effect() {
    let edges = "e(a, b). e(b, a). e(b, c). ?- p(a).";
    for text in [
        include_str!("../../../../tests/trials/wrong/table-negation.pl").into(),
        include_str!("../../../../tests/trials/wrong/table-output.pl").into(),
        format!("p(X) :- e(X, Y), q(Y). q(Y) :- \\+ p(Y). {edges}"),
        format!("p(X) :- e(X, Y), p(Y), !. {edges}"),
        format!("p(c) :- !. p(X) :- e(X, Y), p(Y). {edges}"),
        format!("p(X) :- e(X, Y), ( Y = c -> ! ; true ), p(Y). {edges}"),
        format!("p(X) :- e(X, Y), ( p(Y) -> true ; fail ). {edges}"),
        format!("p(X) :- e(X, Y), once(p(Y)). {edges}"),
        format!("p(X) :- e(X, Y), forall(e(Y, _), p(Y)). {edges}"),
        format!("p(X) :- e(X, Y), say(Y), p(Y). say(Y) :- write(Y). {edges}"),
        "s --> s, [a], { nl }. s --> [].".into(),
        "s --> s, [a], !. s --> [].".into(),
    ] {
        assert_eq!(titles(&text, Prolog), [""; 0], "{text}");
    }
}

#[test]
fn a_fix_that_reorders_answers_is_not_preferred_if_a_caller_takes_the_first() {
    let path = "e(a, b). e(b, a). p(X, Y) :- p(X, Z), e(Z, Y). p(X, Y) :- e(X, Y).";
    for (caller, is_preferred) in
        [("?- p(a, _).", true), ("one(Y) :- p(a, Y), !. ?- one(_).", false)]
    {
        assert_eq!(
            check(&format!("{path} {caller}"), Prolog)[0].fixes[0].is_preferred,
            is_preferred
        );
    }
}

#[test]
fn a_body_in_brackets_is_not_torn_apart() {
    let text = "e(a, b). e(b, a). p(X, Y) :- e(X, Y). p(X, Y) :- (p(X, Z)), e(Z, Y). ?- p(a, _).";
    assert_eq!(titles(text, Mgtp), [""; 0]);
}
