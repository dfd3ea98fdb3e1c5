use mgtp_engine::program::Language;
use mgtp_engine::read;

use super::*;
use crate::ide::fixture::Fixture;

const RELEVANCY: &str = include_str!("../../../../tests/cases/relevancy.mgtp");
const POLICY: &str = include_str!("../../../../tests/trials/editing/policy.mgtp");
const ONE_NOT: &str = include_str!("../../../../tests/trials/editing/one-not.mgtp");
const ROSTER: &str = include_str!("../../../../tests/trials/explain/roster.lp");

fn markdown(text: &str) -> String {
    let fixture = Fixture::new(text);
    let found = hover(&fixture.file(), fixture.offset, &Budget::unlimited());
    found.map(|found| found.markup.markdown()).unwrap_or_default()
}

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    let found = markdown(text);
    let mut rest = &*found;
    for part in expected {
        rest =
            rest.split_once(part).unwrap_or_else(|| panic!("no {part:?} in order in:\n{found}")).1;
    }
}

/// The lines of the code blocks under a heading.
fn block<'a>(markdown: &'a str, heading: &str) -> Vec<&'a str> {
    let section = markdown.split_once(heading).unwrap().1.split("\n**").next().unwrap();
    section.split("```").skip(1).step_by(2).flat_map(|code| code.lines().skip(1)).collect()
}

#[test]
fn a_predicate_shows_its_arity_comment_and_definitions() {
    check(
        "% Not this.\n\n% A route\n% <b>between</b> towns.\npath(From, To) :- e(From, To).\n\
         path(a, a). e(a, b).\n?- pa$0th(a, Y).",
        &[
            "path/2  % path(From, To)",
            "A route  \n\\<b\\>between",
            "2 clauses at main.mgtp:5, main.mgtp:6",
            "`(i, o)`",
        ],
    );
    assert!(!markdown("q. % About q.\np$0.").contains("About"));
    check("//- a.pl\np(L) :- app$0end(L, L, L).", &["append/3", "library(lists)"]);
}

#[test]
fn a_constant_shows_its_value() {
    check("% Size.\n#const n = 2 * 4.\np(n$0).", &["#const n = 8.", "Size."]);
    check("//- mgtp.toml\n[constants]\nn = 5\n//- a.mgtp\np(n$0).", &["n = 5", "mgtp.toml"]);
}

#[test]
fn outside_every_statement_there_is_none() {
    assert_eq!(markdown("p.\n% a $0comment\nq."), "");
}

#[test]
fn negation_is_stratified_or_on_a_loop() {
    check("p :- n$0ot q. q.", &["Stratified negation", "`q/0`"]);
    check(
        "p :- n$0ot q.\nq :- p.",
        &[
            "Not stratified",
            "odd loop",
            "`p/0` needs `not q/0`",
            "`q/0` needs `p/0` at main.mgtp:2",
        ],
    );
    check("p :- n$0ot q. q :- not p.", &["even loop", "several models"]);
}

#[test]
fn a_constraint_argument_is_spelled_out() {
    let check = |argument: &str, expected| {
        check(&format!("declare p(6). q(X) -> p($0{argument})."), expected)
    };
    check("]3, 4[", &["{1, 2, 5, 6}", "4 values of `1..6`"]);
    check("~{1, 2, 5, 6}", &["{3, 4}"]);
    check("[2 + 2, 3]", &["{}", "0 values"]);
    check("~]1, 5[", &["{1, 2, 3, 4, 5}"]);
    check("[X + 1, 3]", &["from `X + 1` to `3`, within `1..6`"]);
}

#[test]
fn a_deterministic_body_shows_its_order() {
    check(
        "#deterministic f/2. f(0, 0). f(S, T) :$0- f(X, U), pred(S, X), succ(U, T).",
        &["runs in this order", "pred(S,X)\nf(X,U)\nsucc(U,T)"],
    );
}

#[test]
fn recursion_says_for_which_modes_it_ends() {
    check(
        "jo$0in([], L, L). join([H|T], L, [H|R]) :- join(T, L, R). ?- join([1], [2], L).",
        &["Termination", "`join(i,", "ends", "argument 1"],
    );
}

fn literals(markdown: &str) -> Vec<&str> {
    block(markdown, "Relevant literals").into_iter().flat_map(|line| line.split("  ")).collect()
}

/// The lines that a reader sees: not the blank ones, and not the fences of code.
fn height(markdown: &str) -> usize {
    markdown.lines().filter(|line| !line.is_empty() && !line.starts_with("```")).count()
}

#[test]
fn a_goal_shows_its_own_literals_each_once_and_only_the_most_general() {
    for (goal, expected) in [(":- p(X), r", "p(X) q(X) r(b)"), (":- t(X)", "t(X)")] {
        let found = markdown(&RELEVANCY.replace(goal, &format!("$0{goal}")));
        assert_eq!(literals(&found).join(" "), expected);
        assert!(block(&found, "Magic-set clauses")[0].starts_with("goal(false) -> "));
    }
    assert_eq!(literals(&markdown("false $0:- p(a), p(X). p(a).")), ["p(X)"]);
}

#[test]
fn every_statement_of_a_real_program_has_a_short_hover_of_its_own() {
    for (name, text) in [("a.mgtp", POLICY), ("a.mgtp", ONE_NOT), ("a.lp", ROSTER)] {
        for (offset, _) in
            text.match_indices(":-").chain(text.match_indices("->")).chain(text.match_indices("?-"))
        {
            let found =
                markdown(&format!("//- {name}\n{}$0{}", &text[..=offset], &text[offset + 1..]));
            let has_both = found.contains("elevant") && found.to_lowercase().contains("magic");
            assert!(has_both && height(&found) <= 14, "{found}");
        }
    }
}

#[test]
fn each_query_starts_with_its_own_rules() {
    for (query, goal) in
        [("?- may(bob", "goal_may_bff(bob)"), ("?- may(Who", "goal_may_fbb(read,chart1)")]
    {
        let found = markdown(&POLICY.replace(query, &format!("$0{query}")));
        let rules = block(&found, "Adorned magic rules");
        assert!(rules[0].contains(goal) && rules[1].contains("answer"), "{found}");
        assert!(literals(&found)[0].starts_with("may("), "{found}");
        assert!(found.contains("The rest is in the code actions"), "{found}");
    }
}

#[test]
fn a_constraint_of_an_answer_set_program_is_explained_in_its_own_language() {
    let found = markdown(&format!(
        "//- a.lp\n{}",
        ROSTER.replace(":- day(D), not c", "$0:- day(D), not c")
    ));
    for literal in ["day(X)", "covered(1)", "assign(X,1,Y)", "senior(X)"] {
        assert!(literals(&found).contains(&literal), "{literal} in {found}");
    }
    assert_eq!(block(&found, "Magic-set rules")[0], "goal_covered_b(D) :- day(D).");
    assert!(found.contains("```clingo"));
}

#[test]
#[ignore = "needs the corpus"]
fn every_constraint_of_the_corpus_has_literals_or_says_that_it_was_cut_short() {
    let folder = std::path::PathBuf::from(std::env::var_os("MGTP_CORPUS").unwrap()).join("asp");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let (mut constraints, mut complete) = (0, 0);
    for name in table.lines().skip(1).filter_map(|line| line.split('\t').next()) {
        let text = read::decode(&std::fs::read(folder.join(name)).unwrap()).unwrap().text;
        let file = Fixture::new(&format!("//- a.lp\n{text}")).file();
        for goal in mgtp_engine::task::goals(file.program()) {
            let found = hover(&file, goal.range().start, &Budget::unlimited());
            let found = found.map(|found| found.markup.markdown()).unwrap_or_default();
            assert!(
                found.contains("**Relevant literals") && height(&found) <= 20,
                "{name}: {found}"
            );
            constraints += 1;
            complete += usize::from(!found.contains("cut short"));
        }
    }
    assert!(constraints >= 290 && complete * 10 > constraints * 8, "{complete} of {constraints}");
}

#[test]
fn generated_names_carry_the_line_and_no_text_has_a_folder_or_an_axiom() {
    let found = markdown("a. b. c.\n\nd $0:- a, b.");
    assert!(block(&found, "Magic-set clauses")[0].ends_with("cont_3_1."), "{found}");
    let found = markdown("false $0:- p(X). p(X) :- X > 1.");
    assert!(found.contains("(main.mgtp:1)"), "{found}");
    let problem =
        "cnf(a, axiom, f(X) = X). cnf(b, axiom, p(a)).\ncnf(g,$0 negated_conjecture, ~p(f(a))).";
    let found = markdown(&format!("//- a.p\n{problem}"));
    assert_eq!(literals(&found), ["p(f(a))"]);
}

#[test]
fn links_lead_to_the_whole_lists() {
    let fixture = Fixture::new("false $0:- p. p.");
    let markup = hover(&fixture.file(), fixture.offset, &Budget::unlimited()).unwrap().markup;
    let linked = markup.markdown_with(&|link| Some(link.action.task.command().into()));
    assert!(
        linked.ends_with("[All relevant literals](mgtp.relevant) · [All magic sets](mgtp.magic)")
    );
}

#[test]
fn another_clause_says_whether_it_is_relevant() {
    check(
        &RELEVANCY.replace("u(X) ->", "u(X) $0->"),
        &["Relevant, for", "u(b) -> r(b) ; s(b)", "Magic-set"],
    );
    check("false :- p, q. true -> p. true $0-> q.", &["Not relevant at the start"]);
    check("false :- p. true $0-> q ; r.", &["**Not relevant**", "what it derives"]);
    check(
        "q(a). q(X) $0-> r(X) ; s(X). false :- r(a).",
        &["**Not relevant**", "alternative `s(X)`"],
    );
    check(
        "//- a.p\ncnf(a, axiom, p | q).\ncnf(g,$0 negated_conjecture, ~p).",
        &["Relevant literals"],
    );
}

#[test]
fn errors_in_other_clauses_do_not_take_the_hover_away() {
    check(
        "q -> r(Unbound). broken(.\nfalse $0:- p. p.",
        &["Relevant literals", "p", "Magic-set clauses"],
    );
}

#[test]
fn an_endless_relevant_set_is_cut_short_and_says_so() {
    check("false $0:- p(a). p(X) :- p(f(X)).", &["Relevant literals (", " of ", "cut short"]);
    check(
        "false $0:- p(X). p(X) :- p(Y), e(Y, X). e(a, b).",
        &["Relevant literals", "is infinite"],
    );
}

#[test]
fn magic_clauses_parse_and_keep_an_anonymous_variable_out_of_consequents() {
    let found = markdown("a(X) :$0- b(X, _). b(1, 2).");
    let program = read::text(&block(&found, "Magic-set clauses").join("\n"), Language::Mgtp);
    assert_eq!((program.clauses.len(), &program.diagnostics[..]), (2, &[][..]));
    let last = program.clauses.last().unwrap();
    assert_eq!(last.head[0].display(&last.variables).to_string(), "a(X)");
}

#[test]
fn what_does_not_apply_is_left_out() {
    assert_eq!(markdown("declare at(3). at([1, 2]) $0:- true."), "");
    assert!(!markdown("p $0:- q. q.").contains("elevant"));
    check("p $0:- not q.", &["Magic-set clauses"]);
}

#[test]
fn a_query_shows_its_adorned_rules_and_they_parse() {
    let found = markdown("e(a, b). p(X, Y) :- e(X, Y). p(X, Y) :- p(X, Z), e(Z, Y). ?$0- p(a, Y).");
    let program = read::text(&block(&found, "Adorned magic rules").join("\n"), Language::Mgtp);
    assert!(program.clauses.len() > 2 && program.diagnostics.is_empty(), "{found}");
}

#[test]
fn pldoc_gives_the_comment_and_the_names_of_the_arguments() {
    for comment in [
        "%!  double(+Number:integer,\n%!         -Twice) is det.\n%\n%   Two times it.\n\n:- dynamic q/0.",
        "/**\n * double(+Number, -Twice) is det\n *\n * Two times it.\n */\n",
        "%% double(+Number, -Twice).\n% Two times it.",
    ] {
        let text =
            format!("//- a.pl\n{comment}\ndouble(N, M) :- M is 2 * N.\np :- dou$0ble(1, _).");
        check(&text, &["double(Number, Twice)", "Two times it"]);
    }
    check("//- a.pl\n%!  +A near +B is semidet.\n%   Close.\n\nne$0ar(A, A).", &["Close"]);
}

#[test]
fn what_the_language_provides_has_named_arguments_and_a_summary() {
    check(
        "//- a.pl\np :- nth$01(1, [], _).",
        &["nth1(Index, List, Item)", "counting from 1", "library(lists)"],
    );
    check("//- a.pl\np(X) :- X i$0s 1.", &["is(Value, Expression)", "Evaluates"]);
    check(
        "//- a.lp\np(S) :- S = #su$0m { X : q(X) }.",
        &["#sum { Weight, Terms : Condition }", "Equal tuples"],
    );
    check("//- a.lp\n#con$0st n = 1.", &["#const Name = Value.", "overrides"]);
}

#[test]
fn a_typed_name_shows_its_type() {
    let types = "//- a.p\n% Who logs in.\ntff(a, type, user: $tType).\ntff(b, type, ann: user).
% Who answers for whom.\ntff(c, type, boss: user > user). tff(d, type, knows:\n (user * user) > $o).\n";
    for (formula, expected) in [
        (
            "tff(e, axiom, ![X: us$0er]: X = ann).",
            &["user: $tType", "Who logs in.", "constants: `ann`."][..],
        ),
        (
            "tff(e, axiom, ![X: user]: bo$0ss(X) = ann).",
            &["boss: user > user", "Who answers", "a.p:5"],
        ),
        ("tff(e, axiom, ![X: user]: kn$0ows(X, X)).", &["knows: (user * user) > $o", "Defined by"]),
        ("tff(e, axiom, ![X: user, Y]: knows(X, $0X)).", &["X: user\n"]),
        ("tff(e, axiom, ![X: user, Y]: p($0Y)).", &["Y: $i\n"]),
        (
            "thf(e, axiom, ![F: (user > user) > $o, X: user]: ($0F @ boss)).",
            &["F: (user > user) > $o\n"],
        ),
    ] {
        check(&format!("{types}{formula}"), expected);
    }
}

#[test]
fn a_subformula_has_its_truth_in_the_counter_model() {
    let policy = include_str!("../../../../tests/trials/tptp/policy.p");
    for (place, expected) in [
        ("ma$0y(carer", "`may(carer(P),read,chart(P))` is false, with `P = sk2`."),
        ("=$0> may(carer", "`patient(P) => may(carer(P),read,chart(P))` is false, with `P = sk2`."),
        ("$0~senior(A,A)", "`~senior(A,A)` is true for all `A`."),
        ("!$0[A]:", "`![A]: ~senior(A,A)` is true."),
        ("pat$0ient(P) => grant(nurse", "`patient(P)` is true only for `P = sk2`."),
    ] {
        let text = policy.replace(&place.replace("$0", ""), place);
        let fixture = Fixture::new(&format!("//- a.p\n{text}"));
        let (file, budget) = (fixture.file(), Budget::unlimited());
        crate::ide::verdict::prove_live(&file.unit, &budget).unwrap();
        let found = hover(&file, fixture.offset, &budget).unwrap().markup.markdown();
        assert!(found.contains(&format!("In the counter-model, {expected}")), "{found}");
    }
}
