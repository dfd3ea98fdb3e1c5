//! The `relevant`, `extended` and `magic` strategies, and running an adorned program.

use mgtp_engine::program::{Language, Program};
use mgtp_engine::task::Status::{Satisfiable, Unknown, Unsatisfiable};
use mgtp_engine::task::Strategy::{Auto, Extended, Magic, Plain, Relevant};
use mgtp_engine::task::{self, Failure, ModelKind, ProveOptions, ProveReport, Status, Strategy};
use mgtp_engine::{proof, read};

use super::random::{Features, clause_set};
use super::{EXTENDED, RELEVANCY, ample, magic, program};

pub const GOAL_DIRECTED: [Strategy; 3] = [Relevant, Extended, Magic];

fn attempt(program: &Program, strategy: Strategy) -> Result<ProveReport, Failure> {
    let mut options = ProveOptions::default();
    (options.strategy, options.tree) = (strategy, true);
    task::prove(program, &options, &ample())
}

/// A refutation must also verify.
pub fn decide(program: &Program, strategy: Strategy) -> ProveReport {
    let text = program.sources.iter().next().unwrap().1.text();
    let report = attempt(program, strategy).unwrap_or_else(|failure| panic!("{text}\n{failure:?}"));
    if report.status == Unsatisfiable && GOAL_DIRECTED.contains(&strategy) {
        let mut saved = Vec::new();
        report.tree.as_ref().unwrap().outline(&ample()).unwrap().save(&mut saved).unwrap();
        proof::verify(program, &saved[..], &ample()).unwrap_or_else(|why| panic!("{text}\n{why}"));
    }
    report
}

fn prove(text: &str, strategy: Strategy) -> ProveReport {
    decide(&program(text), strategy)
}

/// The adorned program has only forward clauses, so it is refused unless it is range restricted.
pub fn prove_adorned(text: &str) -> Status {
    prove(&magic(text, true), Plain).status
}

#[track_caller]
fn check(text: &str, expected: Status) {
    for strategy in [Relevant, Extended, Magic, Auto] {
        assert_eq!(prove(text, strategy).status, expected, "{strategy:?}");
    }
    assert_eq!(prove_adorned(text), expected, "adorned");
}

#[test]
fn the_first_example_has_three_leaves_whatever_stands_before_it() {
    let noise: String = (0..500).map(|at| format!("true -> a{at} ; b{at}.\n")).collect();
    for text in [RELEVANCY.to_string(), noise + RELEVANCY] {
        for strategy in GOAL_DIRECTED {
            let report = prove(&text, strategy);
            assert_eq!((report.status, report.leaves), (Unsatisfiable, Some(3)), "{strategy:?}");
        }
    }
}

#[test]
fn the_extended_set_spares_a_split() {
    assert_eq!(prove(EXTENDED, Extended).leaves, Some(2));
    assert_eq!(prove(EXTENDED, Relevant).leaves, Some(4));
}

#[test]
fn an_endless_chain_hides_no_refutation() {
    check(include_str!("../../../../tests/cases/fairness.mgtp"), Unsatisfiable);
    let hidden = "false :- a. false :- b. c -> a ; b. d -> c. true -> d.";
    check(
        &format!("false :- n(X), bad(X). true -> n(z). n(X) -> n(s(X)). {hidden}"),
        Unsatisfiable,
    );
    check(&format!("false :- n(X), bad(X). n(z). n(s(X)) :- n(X). {hidden}"), Unsatisfiable);
    check(&format!("false :- p(z). p(X) :- p(f(X)). {hidden}"), Unsatisfiable);
}

#[test]
fn a_literal_that_becomes_relevant_later_is_followed() {
    check("false :- p, q. true -> p. true -> q.", Unsatisfiable);
}

#[test]
fn one_relevant_atom_makes_a_conjunctive_disjunct_relevant() {
    check("false :- b. false :- c. true -> a, b ; c.", Unsatisfiable);
}

#[test]
fn opposite_signs_are_a_goal() {
    check("true -> p(a) ; q. true -> -p(a). -q.", Unsatisfiable);
}

#[test]
fn an_empty_disjunction_is_a_goal() {
    check("node(a). node(X) -> colour(X, C) : shade(C).", Unsatisfiable);
    check("edge(a, b). edge(a, c). at(a) ; at(d). at(X) -> at(Y) : edge(X, Y).", Unsatisfiable);
    check("edge(a, b). edge(b, b). at(d) ; at(a). at(X) -> at(Y) : edge(X, Y).", Satisfiable);
}

#[test]
fn a_condition_that_cannot_be_expanded_beforehand_still_counts() {
    let text = "n(1..3). at(1) ; at(2). at(X) -> up(Y) : n(Y), Y > X. false :- up(3).";
    check(text, Satisfiable);
    check(&format!("{text} false :- up(2)."), Unsatisfiable);
}

#[test]
fn stopping_early_gives_a_partial_model() {
    for strategy in GOAL_DIRECTED {
        let report = prove("p(a). false :- p(X), q(X). p(X) -> r(X) ; s(X).", strategy);
        assert_eq!(report.model, Some(vec!["p(a)".to_string()]));
        assert_eq!(report.model_kind, Some(ModelKind::Partial));
    }
}

#[test]
fn a_disjunction_that_the_backward_set_satisfies_is_not_split() {
    let text = "false :- a, z. false :- b, z. b :- c. c. true -> a ; b. true -> z ; y. false :- y.";
    GOAL_DIRECTED.iter().for_each(|&it| assert_eq!(prove(text, it).leaves, Some(2)));
}

#[test]
fn not_is_refused() {
    let odd_loop = program("p :- not p.");
    for strategy in GOAL_DIRECTED {
        assert!(matches!(attempt(&odd_loop, strategy), Err(Failure::Inapplicable(_))));
    }
}

#[test]
fn a_list_predicate_is_not_enumerated() {
    let join = "join([], L, L). join([H|T], L, [H|R]) :- join(T, L, R).";
    check(&format!("{join} false :- join(X, [3], [1, 2, 3]), X = [_, _]."), Unsatisfiable);
    check(&format!("{join} false :- join([1], [2], [2, 1])."), Satisfiable);
}

#[test]
fn a_long_list_is_joined_in_linear_space() {
    let items = (0..10_000).map(|item| item.to_string()).collect::<Vec<_>>().join(",");
    let text = format!(
        "join([], L, L). join([H|T], L, [H|R]) :- join(T, L, R). false :- join([{items}], [], _)."
    );
    let mut options = ProveOptions::default();
    options.strategy = Magic;
    let report = task::prove(&program(&text), &options, &ample().with_memory(100 << 20)).unwrap();
    assert_eq!(report.status, Unsatisfiable);
}

#[test]
fn arithmetic_runs_from_the_goal() {
    let factorial = "fact(0, 1). fact(N, F) :- N > 0, fact(N - 1, G), F = N * G.";
    check(&format!("{factorial} false :- fact(10, 3628800)."), Unsatisfiable);
    check(&format!("{factorial} false :- fact(10, F), F < 1000."), Satisfiable);
    check(
        "n(0..2). ok(1..2). n(X), Y = 2 / X, ok(X), n(Y) -> seen(X). false :- seen(0).",
        Satisfiable,
    );
}

#[test]
fn adornment_adds_no_endless_goals() {
    assert_eq!(prove_adorned("p(X) :- p(f(X)). false :- p(a)."), Satisfiable);
    assert_eq!(prove_adorned("p(X) :- succ(X, Y), p(Y). false :- p(0)."), Satisfiable);
}

#[test]
fn adornment_does_not_turn_an_own_succ_into_the_built_in() {
    assert_eq!(prove_adorned("succ(a, b) ; other. false :- succ(0, 1)."), Satisfiable);
}

#[test]
fn a_variable_left_in_a_disjunction_ranges_over_the_universe() {
    let problem = "cnf(a, axiom, p(X) | q(X)). cnf(b, axiom, ~p(X) | ~r(X)).
                   cnf(c, axiom, ~q(X) | ~r(X)). cnf(d, axiom, r(f(a))).";
    for strategy in GOAL_DIRECTED {
        let report = decide(&read::text(problem, Language::Tptp), strategy);
        assert_eq!(report.status, Unsatisfiable, "{strategy:?}");
    }
}

#[test]
fn what_cannot_be_evaluated_gives_unknown() {
    let any_number = "any(_). two(1 + 1). any(X) -> a(X) ; b(X).
                      false :- a(X), two(X). false :- b(X), two(X).";
    for text in ["big(X) :- X > 9. false :- big(_).", any_number] {
        for strategy in GOAL_DIRECTED {
            assert_eq!(prove(text, strategy).status, Unknown, "{text} {strategy:?}");
        }
    }
}

pub fn features(seed: u64) -> Features {
    let (loose_variables, extras) = (seed.is_multiple_of(3), seed.is_multiple_of(2));
    Features { recursion: true, loose_variables, extras, functions: false }
}

#[test]
fn all_strategies_agree_and_relevant_and_magic_have_the_same_leaves() {
    let (mut refuted, mut split) = (0, 0);
    for seed in 0..300 {
        let text = clause_set(seed, features(seed));
        let program = program(&text);
        let expected = decide(&program, Plain).status;
        let [relevant, extended, magic] = GOAL_DIRECTED.map(|strategy| decide(&program, strategy));
        let verdicts = [relevant.status, extended.status, magic.status, prove_adorned(&text)];
        assert_eq!(verdicts, [expected; 4], "{text}");
        assert_eq!(relevant.leaves, magic.leaves, "{text}");
        refuted += usize::from(expected == Unsatisfiable);
        split += usize::from(magic.leaves > Some(1));
    }
    assert!((50..250).contains(&refuted) && split > 20, "{refuted} refuted, {split} split");
}
