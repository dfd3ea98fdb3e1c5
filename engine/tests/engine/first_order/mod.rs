//! TPTP problems through `prove`.

mod corpus;
mod random_typed;
mod typed;

use std::time::{Duration, Instant};

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::read;
use mgtp_engine::task::{self, Failure, ProveOptions, ProveReport, Strategy};

const STRATEGIES: [Strategy; 3] = [Strategy::Auto, Strategy::Sat, Strategy::Saturation];

fn options(strategy: Strategy) -> ProveOptions {
    let mut options = ProveOptions::default();
    options.strategy = strategy;
    options
}

fn prove_with(text: &str, options: &ProveOptions, budget: &Budget) -> ProveReport {
    task::prove(&read::text(text, Language::Tptp), options, budget).unwrap()
}

fn prove(text: &str, strategy: Strategy) -> ProveReport {
    prove_with(text, &options(strategy), &Budget::unlimited().with_time(Duration::from_secs(120)))
}

#[track_caller]
fn check(text: &str, szs: &str) {
    for strategy in STRATEGIES {
        assert_eq!(prove(text, strategy).szs, Some(szs), "{strategy:?}");
    }
}

fn core(report: ProveReport) -> Vec<String> {
    report.core.unwrap().into_iter().filter_map(|clause| clause.name).collect()
}

const GROUP: &str = "
    fof(associative, axiom, ![X, Y, Z]: m(m(X, Y), Z) = m(X, m(Y, Z))).
    fof(identity, axiom, ![X]: m(e, X) = X).
    fof(inverse, axiom, ![X]: m(i(X), X) = e).
    fof(commutative, conjecture, ![X, Y]: m(X, Y) = m(Y, X)).";

/// It has only infinite models, and its saturation never ends.
const ENDLESS: &str = "
    fof(step, axiom, ![X]: less(X, s(X))).
    fof(strict, axiom, ![X]: ~less(X, X)).
    fof(transitive, axiom, ![X, Y, Z]: ((less(X, Y) & less(Y, Z)) => less(X, Z))).
    fof(dense, axiom, ![X, Y]: (less(X, Y) => ?[Z]: (less(X, Z) & less(Z, Y)))).";

#[test]
fn the_status_depends_on_whether_there_is_a_conjecture() {
    check("fof(a, axiom, p). fof(c, conjecture, p | q).", "Theorem");
    check("fof(a, axiom, p). fof(c, conjecture, q).", "CounterSatisfiable");
    check("cnf(a, axiom, p(X)). cnf(c, negated_conjecture, ~p(a)).", "Unsatisfiable");
    check("cnf(a, axiom, p(b)). cnf(c, negated_conjecture, ~p(a)).", "Satisfiable");
    check("", "Satisfiable");
}

#[test]
fn truth_values_stand_anywhere() {
    check("cnf(a, axiom, $false).", "Unsatisfiable");
    check("cnf(a, axiom, $true | p). cnf(b, axiom, ~p).", "Satisfiable");
    check("fof(c, conjecture, $true).", "Theorem");
    check("fof(c, conjecture, $false).", "CounterSatisfiable");
}

#[test]
fn a_witness_depends_on_the_variables_around_it() {
    check("fof(c, conjecture, (?[Y]: ![X]: r(X, Y)) => ![X]: ?[Y]: r(X, Y)).", "Theorem");
    check(
        "fof(c, conjecture, (![X]: ?[Y]: r(X, Y)) => ?[Y]: ![X]: r(X, Y)).",
        "CounterSatisfiable",
    );
}

#[test]
fn new_names_keep_clear_of_the_users() {
    check("fof(a, axiom, ?[X]: p(X)). fof(b, axiom, ~p(sk1) & ~p(sk2)).", "Satisfiable");
    check("fof(a, axiom, p <=> (q <=> r)). fof(b, axiom, p & ~def1 & ~def2).", "Satisfiable");
}

#[test]
fn quoted_names_that_differ_are_different_predicates() {
    let names = [r"'='", r"'\'=\''", r"'\'\'=\'\''", r"'\'='", r"'=\''", r"'!='", r"'$true'"];
    for (one, other) in names.iter().flat_map(|one| names.iter().map(move |other| (one, other))) {
        let szs = if one == other { "Theorem" } else { "CounterSatisfiable" };
        check(&format!("cnf(a, axiom, {one}(a, b)). fof(c, conjecture, {other}(a, b))."), szs);
        check(
            &format!("fof(a, axiom, {one}(a, b)). fof(c, conjecture, a = b)."),
            "CounterSatisfiable",
        );
    }
}

#[test]
fn a_definition_keeps_the_direction_that_is_used() {
    let definition = "fof(d, axiom, ![X]: (even(X) <=> ?[Y]: twice(Y, X))).";
    check(&format!("{definition} fof(c, conjecture, twice(a, b) => even(b))."), "Theorem");
    check(&format!("{definition} fof(c, conjecture, even(b) => ?[Y]: twice(Y, b))."), "Theorem");
    check("fof(d, axiom, ![X]: (p(X) <=> ~p(X))).", "Unsatisfiable");
    check("fof(d, axiom, ![X, Y]: (p(X) <=> q(Y))). fof(a, axiom, q(a) & ~q(b)).", "Unsatisfiable");
    check("fof(d, axiom, p <=> q). fof(e, axiom, p <=> ~q).", "Unsatisfiable");
}

#[test]
fn every_conjecture_must_hold_and_stays_in_the_core() {
    let text = "fof(a, axiom, p). fof(one, conjecture, p). fof(two, conjecture, q).";
    check(text, "CounterSatisfiable");
    let mut options = ProveOptions::default();
    options.minimal_core = true;
    let report = prove_with(&format!("{text} fof(b, axiom, q)."), &options, &Budget::unlimited());
    assert_eq!(core(report), ["a", "one", "two", "b"]);
}

#[test]
fn numbers_and_distinct_objects_differ_but_constants_may_not() {
    check(r#"fof(c, conjecture, "a" != "b" & 1 != 2 & "1" != 1)."#, "Theorem");
    check("fof(c, conjecture, a != b).", "CounterSatisfiable");
    check(r#"fof(a, axiom, a = "a" & 'b' = "a" & '1' = 2)."#, "Satisfiable");
    check(r#"fof(a, axiom, ![X, Y]: X = Y). fof(b, axiom, p("a", "b"))."#, "Unsatisfiable");
    let unused = r#"fof(a, axiom, ![X]: X = c). fof(d, axiom, p <=> q("a", "b"))."#;
    check(unused, "Unsatisfiable");
    let many: String =
        (0..50).map(|number| format!("fof(n{number}, axiom, p({number})).")).collect();
    check(&format!("{many} fof(x, axiom, c = 17 & c = 49)."), "Unsatisfiable");
    check(&format!("{many} fof(x, axiom, c = 17)."), "Satisfiable");
}

#[test]
fn a_limit_on_the_size_holds_for_all_sorts() {
    let three = "fof(p, axiom, p(a) & ~p(b) & ~p(c) & q(b) & ~q(c)).";
    check(&format!("{three} fof(few, axiom, ![X]: (X = u | X = v))."), "Unsatisfiable");
    let enough = format!("{three} fof(few, axiom, ![X]: (X = u | X = v | X = w)).");
    assert_eq!(prove(&enough, Strategy::Sat).szs, Some("Satisfiable"));
}

#[test]
fn nested_equivalences_and_disjunctions_stay_small() {
    let chain = (0..60).fold("p".to_owned(), |inner, _| format!("(p <=> {inner})"));
    check(&format!("fof(c, conjecture, {chain} <=> p)."), "Theorem");
    let cases: Vec<_> = (0..60).map(|number| format!("(p{number} & q{number})")).collect();
    check(&format!("fof(a, axiom, {}).", cases.join(" | ")), "Satisfiable");
}

#[test]
fn the_smallest_group_that_is_not_commutative_has_six_elements() {
    let report = prove(GROUP, Strategy::Auto);
    assert_eq!((report.szs, report.strategy), (Some("CounterSatisfiable"), Some(Strategy::Sat)));
    assert_eq!(report.model.unwrap().iter().filter(|atom| atom.starts_with("m(")).count(), 36);
}

#[test]
fn a_core_names_the_formulas_that_were_used() {
    let text = format!("{GROUP} fof(spare, axiom, p | ~q). fof(square, axiom, ![X]: m(X, X) = e).");
    let core = core(prove(&text, Strategy::Saturation));
    assert!(core.contains(&"square".into()) && !core.contains(&"spare".into()), "{core:?}");
    let text = "cnf(a, axiom, p(a)). cnf(b, axiom, p(b)). cnf(c, axiom, ~p(X) | q(X)). cnf(d, axiom, ~q(b)).";
    for strategy in STRATEGIES {
        assert_eq!(self::core(prove(text, strategy)), ["b", "c", "d"], "{strategy:?}");
    }
}

#[test]
fn a_finished_saturation_shows_an_infinite_model() {
    let text = "fof(a, axiom, ![X]: s(X) != zero). fof(b, axiom, ![X, Y]: (s(X) = s(Y) => X = Y)).
        fof(c, axiom, one = s(zero)).";
    let report = prove(text, Strategy::Auto);
    assert_eq!((report.szs, report.model), (Some("Satisfiable"), None));
}

#[test]
fn a_small_problem_gets_the_tree_search() {
    let text = "cnf(a, axiom, p | q). cnf(b, axiom, ~p). cnf(c, axiom, ~q).";
    assert_eq!(prove(text, Strategy::Auto).strategy, Some(Strategy::Plain));
    let mut options = options(Strategy::Sat);
    options.tree = true;
    let refusal = task::prove(&read::text(text, Language::Tptp), &options, &Budget::unlimited());
    assert!(matches!(refusal, Err(Failure::Inapplicable(_))));
}

#[test]
fn one_huge_join_in_the_tree_search_starves_no_other_method() {
    let text = "cnf(wide, axiom, f(A, B, C, D, E, F, G, H, I, J) = f(J, A, B, C, D, E, F, G, H, I)).
        cnf(goal, negated_conjecture, f(a, b, c, d, e, f, g, h, i, j) != f(h, i, j, a, b, c, d, e, f, g)).";
    assert_eq!(prove(text, Strategy::Auto).szs, Some("Unsatisfiable"));
}

#[test]
fn limits_end_a_search_that_would_not() {
    let auto = ProveOptions::default();
    let start = Instant::now();
    let report =
        prove_with(ENDLESS, &auto, &Budget::unlimited().with_time(Duration::from_millis(200)));
    assert_eq!(report.szs, Some("Timeout"));
    assert!(start.elapsed() < Duration::from_secs(20));
    assert_eq!(
        prove_with(ENDLESS, &auto, &Budget::unlimited().with_memory(1 << 19)).szs,
        Some("MemoryOut")
    );
    let cancelled = Budget::unlimited();
    cancelled.handle().cancel();
    assert_eq!(prove_with(ENDLESS, &auto, &cancelled).szs, Some("User"));
}

#[test]
fn runs_repeat() {
    let text = format!("{GROUP} fof(square, axiom, ![X]: m(X, X) = e).");
    let [first, second] =
        [(); 2].map(|()| serde_json::to_string(&prove(&text, Strategy::Auto)).unwrap());
    assert_eq!(first, second);
}
