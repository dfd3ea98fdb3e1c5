//! What `relevant` lists, and what it tells an editor.

use std::time::Duration;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Predicate};
use mgtp_engine::read;
use mgtp_engine::task::{self, Failure, Relevance, RelevantOptions, RelevantReport};

use super::{EXTENDED, RELEVANCY, ample, program, relevant};

#[track_caller]
fn check(text: &str, literals: &str) -> RelevantReport {
    let report = relevant(text, false);
    assert_eq!(report.literals.join(" "), literals);
    assert!(report.exhausted);
    report
}

fn instances(report: &RelevantReport) -> Vec<&str> {
    report.clauses.iter().map(|clause| clause.instance.as_str()).collect()
}

fn for_editing(text: &str) -> (RelevantReport, Vec<mgtp_engine::source::Span>) {
    let (program, mut options) = (read::text(text, Language::Mgtp), RelevantOptions::default());
    options.for_editing = true;
    let report = task::relevant(&program, &options, &ample()).unwrap();
    (report, program.clauses.iter().map(|clause| clause.span).collect())
}

#[test]
fn the_first_example() {
    let report = check(RELEVANCY, "false p(X) q(X) r(b) s(b) t(X) u(b) p(b) q(b)");
    assert_eq!(instances(&report), ["u(b) -> r(b) ; s(b)", "p(b) -> t(b) ; u(b)"]);
    assert_eq!(serde_json::to_value(&report).unwrap()["clauses"][0]["line"], 14);
    assert_eq!(report.infinite_sld, None);
}

#[test]
fn the_extended_set_stops_at_a_violated_instance() {
    check(EXTENDED, "false p q a f e b");
    let report = relevant(EXTENDED, true);
    assert_eq!(report.literals, ["false", "p", "q"]);
    assert_eq!(instances(&report), ["a -> p ; q"]);
    assert_eq!(relevant(RELEVANCY, true).literals.join(" "), "false p(X) q(X) r(b) s(b) t(X) u(b)");
}

#[test]
fn a_literal_may_become_relevant_only_later() {
    let (report, spans) = for_editing("false :- p, q. true -> p. true -> q. true -> r ; q.");
    assert_eq!(report.literals, ["false", "p"]);
    assert_eq!(report.later(), [&Predicate::new("q", 0)]);
    let verdicts: Vec<_> = spans.iter().map(|&span| report.clause_relevance(span)).collect();
    assert_eq!(verdicts, [Relevance::Now, Relevance::Now, Relevance::Later, Relevance::Never]);
}

#[test]
fn a_goal_has_its_own_literals_and_a_clause_its_instances() {
    let (report, spans) = for_editing(RELEVANCY);
    let (of_goal, others) = report.literals_from(spans[1]);
    assert_eq!((of_goal, others.len()), (vec!["p(X)", "q(X)", "s(b)"], 6));
    assert_eq!(report.instances(spans[3]), ["p(X) :- q(X)", "p(b) :- q(b)"]);
}

#[test]
fn an_editor_gets_an_answer_despite_errors() {
    let text = "false :- p(a), q. oops( . true -> p(X).";
    assert_eq!(for_editing(text).0.literals, ["false", "p(a)"]);
    let run = task::relevant(&read::text(text, Language::Mgtp), &Default::default(), &ample());
    assert!(matches!(run, Err(Failure::Input(_))));
}

#[test]
fn a_conjunctive_disjunct_is_relevant_when_any_atom_is() {
    check("false :- b. false :- c. s -> a, b ; c. t -> a, d ; c.", "false b c s");
}

#[test]
fn both_signs_of_a_predicate_make_a_goal() {
    check("p(a). q(X) -> -p(X). r -> -s.", "false p(X) -p(a) q(a)");
}

#[test]
fn conditions_are_expanded() {
    let colours = "shade(red). shade(blue). node(X) -> colour(X, C) : shade(C).";
    check(&format!("{colours} false :- colour(a, red)."), "false colour(a,red)");
    let report = check(&format!("{colours} false :- colour(a, _)."), "false colour(a,X) node(a)");
    assert_eq!(instances(&report), ["node(a) -> colour(a,blue) ; colour(a,red)"]);
    let empty = "node(a). node(b). edge(a, b). node(X), on(X) -> on(Y) : edge(X, Y).";
    let report = check(empty, "false node(b) on(b) node(a) on(a)");
    assert_eq!(instances(&report), ["node(a), on(a) -> on(b)", "node(b), on(b) -> false"]);
    let open = "edge(a, b). on(a) ; on(c). on(X) -> off(Y) : edge(X, Y).";
    assert_eq!(instances(&check(open, "false on(X)")), ["on(a) ; on(c)", "on(X), X != a -> false"]);
}

#[test]
fn built_ins_wait_for_their_values() {
    check("n(1..3). false :- X > 1, n(X), q(X + 1).", "false n(X) q(3) q(4)");
    let sum = "sum(0, 0). sum(N, S) :- succ(M, N), sum(M, T), S = T + N.";
    check(&format!("{sum} false :- sum(2, S), q(S)."), "false sum(2,X) sum(1,X) sum(0,X) q(3)");
}

#[test]
fn an_arithmetic_error_counts_only_if_the_rest_holds() {
    check(
        "n(0). n(5). ok(5). false :- n(X), Y = 10 / X, ok(X), q(Y).",
        "false n(X) ok(0) ok(5) q(2)",
    );
    let run =
        task::relevant(&program("n(0). false :- n(X), 1 / X > 0."), &Default::default(), &ample());
    assert!(matches!(run, Err(Failure::Input(errors)) if errors[0].message.contains("zero")));
}

#[test]
fn a_comparison_that_is_reached_unbound_leaves_the_set_incomplete() {
    let report = relevant("big(X) :- X > 9. false :- big(Y), q(Y).", false);
    assert!(!report.exhausted && report.reason.unwrap().contains("`X > 9`"));
}

#[test]
fn a_tree_that_only_repeats_itself_has_a_finite_set() {
    let text = "edge(a, b). path(X, Y) :- path(X, Z), edge(Z, Y). path(X, Y) :- edge(X, Y).
                false :- path(a, Y), bad(Y).";
    let report = check(text, "false path(a,X) edge(b,X) edge(a,X) bad(b)");
    assert_eq!(report.infinite_sld.as_deref(), Some("path(a,X)"));
    assert!(check("p(X) :- p(f(X)). false :- p(Y).", "false p(X)").by_magic_sets);
}

#[test]
fn an_endless_set_is_cut_short() {
    let budget = Budget::unlimited().with_time(Duration::from_millis(100));
    let endless = program("p(X) :- p(f(X)). false :- p(a).");
    let report = task::relevant(&endless, &Default::default(), &budget).unwrap();
    assert_eq!((report.exhausted, report.reason.as_deref()), (false, Some("time limit")));
    assert!(report.literals.len() <= 1000);
}

#[test]
fn constraint_atoms_are_refused_with_the_place() {
    let text = "declare at(3).\ntrue -> at({1}).";
    let run = task::relevant(&program(text), &Default::default(), &ample());
    assert!(matches!(run, Err(Failure::Inapplicable(why)) if why.contains(":2)")));
}
