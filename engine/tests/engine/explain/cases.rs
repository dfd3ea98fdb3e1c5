//! Explanations whose words matter.

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read;
use mgtp_engine::task::{self, Basis, Failure, Inference, WhyNotReport, WhyOptions};

use super::{conflict, in_model};

fn asp(text: &str) -> Program {
    read::text(text, Language::Asp)
}

fn mgtp(text: &str) -> Program {
    read::text(text, Language::Mgtp)
}

#[track_caller]
fn why(program: &Program, atom: &str) -> Vec<Inference> {
    task::why(program, atom, None, &Budget::unlimited()).unwrap().derivation
}

fn instances(derivation: &[Inference]) -> Vec<&str> {
    derivation.iter().map(|step| &*step.instance).collect()
}

#[track_caller]
fn why_not(program: &Program, atom: &str) -> WhyNotReport {
    task::why_not(program, atom, &WhyOptions::default(), &Budget::unlimited()).unwrap()
}

/// Each attempt as its depth, its blocker and its note.
fn blockers(report: &WhyNotReport) -> Vec<String> {
    let lines = report.attempts.iter().map(|attempt| {
        let words = [&attempt.blocked_by, &attempt.note].into_iter().flatten().cloned();
        format!("{} {}", attempt.depth, Vec::from_iter(words).join(": "))
    });
    lines.collect()
}

fn conflicting(program: &Program) -> Vec<String> {
    conflict(program).instances.into_iter().map(|member| member.instance).collect()
}

#[test]
fn a_loop_is_entered_from_outside() {
    let program = asp("a :- b. b :- a. { c }. b :- c.");
    assert_eq!(instances(&why(&program, "a")), ["a :- b", "b :- c", "{ c }"]);
    let derivation = why(&asp("q(1..2) ; p. q(1). :- q(2)."), "p");
    assert_eq!(instances(&derivation), ["q(1..2) ; p"]);
    let derivation = why(&asp("a ; b. a :- b. b :- a."), "b");
    assert_eq!(derivation.last().unwrap().basis, Some(Basis::Chosen));
}

#[test]
fn an_aggregate_has_its_value_and_rests_only_on_earlier_elements() {
    let program = asp("owns(a,b,60). owns(a,c,30). owns(b,c,30). owns(c,d,1). firm(a;b;c;d).
        runs(X,Y) :- firm(X), firm(Y), #sum { S : owns(X,Y,S); S,Z : runs(X,Z), owns(Z,Y,S) } > 50.");
    let derivation = why(&program, "runs(a,c)");
    let sum = &derivation[0].aggregates[0];
    assert_eq!(
        (sum.value.as_deref(), &sum.elements[..]),
        (Some("60"), &["30".into(), "30,b".into()][..])
    );
    let premises = Vec::from_iter(sum.premises.iter().map(|&at| &*derivation[at].atom));
    assert_eq!(premises, ["owns(a,c,30)", "runs(a,b)", "owns(b,c,30)"]);
}

#[test]
fn a_shown_term_is_explained_by_its_statement() {
    let program = asp("p(1..2). #show. #show (X,big) : p(X), X > 1. #show 7.");
    assert_eq!(instances(&why(&program, "(2,big)")), ["#show (2,big) : p(2), 2 > 1", "p(2)"]);
    assert_eq!(why(&program, "7")[0].atom, "7");
    assert_eq!(blockers(&why_not(&program, "(1,big)")), ["0 1 > 1"]);
}

#[test]
fn hidden_atoms_tell_models_apart() {
    let program = asp("1 { x ; y } 1. s :- x. s :- y. #show s/0.");
    let premise = |nth| {
        let mut options = in_model(&["s".into()]);
        options.nth = Some(nth);
        task::why_with(&program, "s", &options, &Budget::unlimited())
            .map(|it| it.derivation[1].atom.clone())
    };
    assert_ne!(premise(0).unwrap(), premise(1).unwrap());
    assert!(premise(2).is_err());
}

#[test]
fn a_long_chain_is_derived_without_deep_recursion() {
    let program = asp("at(0). at(X+1) :- at(X), X < 20000.");
    assert_eq!(why(&program, "at(20000)").len(), 20_001);
    let endless = why_not(&asp("n(X-1) :- n(X), X > 5."), "n(9)");
    assert!(blockers(&endless).last().unwrap().contains("not followed further"));
}

#[test]
fn the_literal_that_no_choice_can_mend_is_blamed() {
    let program = asp("{ fuel }. go :- fuel, licence(ann). licence(anne).");
    let expected =
        "0 licence(ann): no fact or rule gives `licence(ann)`; the nearest is `licence(anne)`";
    assert_eq!(blockers(&why_not(&program, "go")), [expected]);
    let note = |atom| why_not(&program, atom).note.unwrap();
    assert!(note("license(ann)").ends_with("the nearest is `licence/1`"));
    assert!(note("go(1)").ends_with("the nearest is `go/0`"));
}

#[test]
fn aggregates_and_conditions_say_how_they_fail() {
    let program = asp("n(1..3). ok(1;3). all :- ok(X) : n(X). many :- #count { X : ok(X) } > 2.");
    assert_eq!(
        blockers(&why_not(&program, "many")),
        ["0 #count { X : ok(X) } > 2: its value is 2, from 1; 3"]
    );
    assert!(
        blockers(&why_not(&program, "all"))[0]
            .starts_with("0 ok(X) : n(X): `ok(2)` is false; no fact")
    );
}

#[test]
fn an_atom_is_in_another_model_or_in_a_conflict() {
    let program = asp("{ a ; b }. :- b.");
    let other = task::why_not(&program, "a", &in_model(&[]), &Budget::unlimited()).unwrap();
    assert_eq!((other.holds, other.model), (Some(true), Some(vec!["a".into()])));
    let ruled_out = why_not(&program, "b");
    assert_eq!(ruled_out.holds, Some(false));
    assert_eq!(ruled_out.conflict.unwrap().instances[0].instance, ":- b");
}

#[test]
fn what_is_no_ground_atom_is_refused() {
    for program in [asp("p(1)."), mgtp("p(1).")] {
        for text in ["p(X)", "p(1), p(1)", "not p(1)", "p(", "", "1 < 2", "p(1..2)", "p(1/0)"] {
            let outcome =
                task::why_not(&program, text, &WhyOptions::default(), &Budget::unlimited());
            let is_clear = matches!(&outcome, Err(Failure::Inapplicable(it)) if it.contains("is not one atom"));
            assert!(is_clear, "{text}: {outcome:?}");
        }
    }
}

#[test]
fn clauses_are_explained_in_their_own_words() {
    let program =
        mgtp("holds('Box 1', [a, b]). n(3). holds(B, [X | _]), n(N), N mod 2 = 0 -> top(B, X).");
    let report = why_not(&program, "top('Box 1', a)");
    assert_eq!(
        report.attempts[0].instance,
        "holds('Box 1',[a|_]), n(3), 3 mod 2 = 0 -> top('Box 1',a)"
    );
    assert_eq!(blockers(&report), ["0 3 mod 2 = 0"]);
    let program = mgtp("true -> p ; q, r. p -> false. r -> false.");
    assert_eq!(conflicting(&program), ["p -> false", "r -> false"]);
}

#[test]
fn clauses_with_no_finite_ground_program_are_run_top_down() {
    let joins = mgtp("join([], L, L). join([X | A], B, [X | C]) :- join(A, B, C).");
    assert!(
        blockers(&why_not(&joins, "join([a], [b], [a, c])"))[0]
            .starts_with("0 join([],[b],[c]): no clause")
    );
    let evens = mgtp("even(z). even(s(s(X))) :- even(X).");
    assert!(
        blockers(&why_not(&evens, "even(s(s(s(z))))"))[0].starts_with("0 even(s(z)): no clause")
    );
}

#[test]
fn only_what_forbids_is_in_a_conflict() {
    for (text, expected) in [
        (
            "n(1..2). e(1,2). r(1). r(Y) :- r(X), e(Y,X). :- n(X), not r(X).",
            &[":- n(2), not r(2)"][..],
        ),
        ("2 { a } :- n(X). n(7).", &["{ a } >= 2 :- n(7)"]),
        ("p(1). -p(1). -p(2).", &[":- p(1), -p(1)"]),
        (
            "e(1,2;2,1;2,3). #edge (X,Y) : e(X,Y).",
            &["#edge (1,2) : e(1,2)", "#edge (2,1) : e(2,1)"],
        ),
        (
            "n(1..2). ok(1). bad(X) :- n(X), not ok(X), not bad(X).",
            &["bad(2) :- n(2), not ok(2), not bad(2)"],
        ),
        ("n(1). paint(X,C) : colour(C) :- n(X).", &["paint(1,C) : colour(C) :- n(1)"]),
        ("a. not a :- a.", &["not a :- a"]),
    ] {
        assert_eq!(conflicting(&asp(text)), expected, "{text}");
    }
}

#[test]
fn a_repair_may_need_several_instances() {
    let found = conflict(&asp("n(1..3). { on(X) } :- n(X). :- n(X), on(X). :- n(X), not on(X)."));
    assert_eq!(found.instances.len(), 2);
    assert_eq!(Vec::from_iter(found.repairs.iter().map(Vec::len)), [3, 3]);
}

#[test]
fn a_conflict_names_the_clauses_whose_subsets_do_not_meet() {
    let program = mgtp(
        "declare start(t, 9..17). true -> start(talk, [11, 12]). true -> start(lunch, [12, 14]).
         start(talk, [First, _]) -> start(lunch, [First + 4, 17]).",
    );
    let expected = ["true -> start(talk,[11,12])", "true -> start(lunch,[12,14])"];
    assert_eq!(conflicting(&program)[..2], expected);
    assert!(conflicting(&program).contains(&"start(talk,[11,_]) -> start(lunch,[15,17])".into()));
}
