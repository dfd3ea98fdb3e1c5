//! Problems with sorts.

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::task::{self, ProveOptions, Strategy};
use mgtp_engine::{proof, read};

use super::{check, core, prove, prove_with};

const TYPES: &str = "
    tff(t1, type, coin: $tType). tff(t2, type, heads: coin). tff(t3, type, tails: coin).
    tff(t4, type, suit: $tType). tff(t5, type, clubs: suit). tff(t6, type, hearts: suit).
    tff(t7, type, spades: suit). tff(t8, type, toss: suit > coin). tff(t9, type, unit: $tType).
    tff(two, axiom, ![C: coin]: (C = heads | C = tails)).
    tff(three, axiom, $distinct(clubs, hearts, spades)).";

const PIGEONS: &str = "tff(goal, conjecture, ?[S: suit, T: suit]: (S != T & toss(S) = toss(T))).";

#[test]
fn a_bound_on_one_sort_holds_for_no_other() {
    for formula in [
        "tff(a, axiom, ![X: unit, Y: unit]: X = Y).",
        "tff(a, axiom, ~ ?[X: unit, Y: unit]: X != Y).",
        "tff(a, axiom, $true <=> ![X: unit, Y: unit]: X = Y).",
        "tff(a, axiom, ![X: unit, Y: unit]: ($false <=> X != Y)).",
        "cnf(a, axiom, X = Y).",
    ] {
        let report = prove(&format!("{TYPES}{formula}"), Strategy::Auto);
        assert_eq!(report.szs, Some("Satisfiable"), "{formula}");
    }
    let only_clauses = "tff(t, type, t: $tType). tff(a, type, a: t). tff(b, type, b: t).
        cnf(one, axiom, X = Y). cnf(two, axiom, a != b).";
    check(only_clauses, "Satisfiable");
}

#[test]
fn a_bound_holds_for_functions_witnesses_and_objects() {
    check(&format!("{TYPES}{PIGEONS}"), "Theorem");
    let three = "tff(a, axiom, ?[X: coin, Y: coin, Z: coin]: $distinct(X, Y, Z)).";
    check(&format!("{TYPES}{three}"), "Unsatisfiable");
    check(
        &format!(r#"{TYPES} cnf(a, axiom, X = Y). tff(b, axiom, p("x", "y"))."#),
        "Unsatisfiable",
    );
}

#[test]
fn no_sort_is_empty() {
    check(&format!("{TYPES} tff(a, axiom, ![X: unit]: (X = X & $false))."), "Unsatisfiable");
}

#[test]
fn a_guard_keeps_clear_of_the_users_names() {
    let taken = "tff(p, type, is_coin: coin > $o). tff(a, axiom, ~is_coin(heads)).";
    check(&format!("{TYPES}{taken}"), "Satisfiable");
}

#[test]
fn distinct_is_a_formula_like_any_other() {
    check(
        "cnf(a, axiom, $distinct(a, b, c) | p). cnf(b, axiom, a = c). cnf(c, axiom, ~p).",
        "Unsatisfiable",
    );
    check(
        "fof(a, axiom, ~$distinct(a, b, c) & a != b & a != c). fof(g, conjecture, b = c).",
        "Theorem",
    );
    check(
        "fof(a, axiom, a != b & b != c). fof(g, conjecture, $distinct(a, b, c)).",
        "CounterSatisfiable",
    );
}

#[test]
fn a_core_has_no_declarations() {
    let mut options = ProveOptions::default();
    options.minimal_core = true;
    let text = format!("{TYPES} tff(spare, axiom, heads != tails). {PIGEONS}");
    assert_eq!(core(prove_with(&text, &options, &Budget::unlimited())), ["two", "three", "goal"]);
}

#[test]
fn an_answer_has_the_sort_of_its_variable() {
    let text = format!("{TYPES} tff(q, question, ?[C: coin]: (C = C)).");
    let report = prove(&text, Strategy::Auto);
    assert_eq!(Vec::from_iter(report.written_answers()), ["C = heads", "C = tails"]);
}

#[test]
fn each_kind_of_proof_verifies() {
    let (program, budget) =
        (read::text(&format!("{TYPES}{PIGEONS}"), Language::Tptp), Budget::unlimited());
    for strategy in [Strategy::Sat, Strategy::Saturation] {
        let (mut options, mut saved) = (super::options(strategy), Vec::new());
        options.derivation = true;
        task::prove(&program, &options, &budget)
            .unwrap()
            .derivation
            .unwrap()
            .save(&mut saved)
            .unwrap();
        assert_eq!(proof::verify(&program, &saved[..], &budget).err(), None, "{strategy:?}");
    }
}

#[test]
fn a_proof_that_ignores_the_sorts_is_rejected() {
    let formulas =
        |sort: &str| format!("tff(a, axiom, ![X{sort}, Y{sort}]: X = Y). tff(b, axiom, c != d).");
    let untyped = read::text(&formulas(""), Language::Tptp);
    let typed =
        read::text(&format!("tff(t, type, t: $tType). {}", formulas(": t")), Language::Tptp);
    let (mut options, budget, mut saved) =
        (ProveOptions::default(), Budget::unlimited(), Vec::new());
    options.derivation = true;
    task::prove(&untyped, &options, &budget).unwrap().derivation.unwrap().save(&mut saved).unwrap();
    assert!(proof::verify(&untyped, &saved[..], &budget).is_ok());
    assert!(proof::verify(&typed, &saved[..], &budget).is_err());
}

#[test]
fn the_parts_of_a_split_keep_the_verdict() {
    for (goal, szs) in [(PIGEONS, "Unsatisfiable"), ("", "Satisfiable")] {
        let program = read::text(&format!("{TYPES}{goal}"), Language::Tptp);
        let parts = task::split(&program, 1.try_into().unwrap(), &Budget::unlimited()).unwrap();
        assert_eq!(prove(&parts.parts().next().unwrap(), Strategy::Auto).szs, Some(szs));
    }
}
