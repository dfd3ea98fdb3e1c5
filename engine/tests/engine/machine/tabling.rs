//! Tabled predicates.

use std::collections::BTreeSet;

use super::{Setup, assert_starts};

const CLOSURES: [&str; 4] = [
    "path(X, Y) :- path(X, Z), edge(Z, Y). path(X, Y) :- edge(X, Y).",
    "path(X, Y) :- edge(X, Z), path(Z, Y). path(X, Y) :- edge(X, Y).",
    "path(X, Y) :- path(X, Z), path(Z, Y). path(X, Y) :- edge(X, Y).",
    ":- table via/2. path(X, Y) :- step(X, Y). step(X, Y) :- via(X, Y) ; edge(X, Y).
     via(X, Y) :- path(Z, Y), step(X, Z).",
];

#[test]
fn every_kind_of_recursion_gives_the_closure_once() {
    let mut random = fastrand::Rng::with_seed(7);
    for _ in 0..40 {
        let nodes = random.usize(2..8);
        let edge = |_| (random.usize(..nodes), random.usize(..nodes));
        let edges: BTreeSet<_> = (0..nodes + 2).map(edge).collect();
        let mut closure = edges.clone();
        for via in 0..nodes {
            let into = closure.iter().filter(|&&(_, to)| to == via);
            let onward = |&(from, _): &(usize, usize)| {
                closure
                    .iter()
                    .filter(move |&&(start, _)| start == via)
                    .map(move |&(_, to)| (from, to))
            };
            closure.extend(into.flat_map(onward).collect::<Vec<_>>());
        }
        let expected: Vec<String> =
            closure.iter().map(|(from, to)| format!("{from} {to}")).collect();
        let facts: String =
            edges.iter().map(|(from, to)| format!("edge({from}, {to}). ")).collect();
        for rules in CLOSURES {
            let text = format!(":- table path/2. {rules} {facts}");
            for goal in [
                "path(X, Y)",
                "between(0, 8, X), path(X, Y)",
                "between(0, 8, X), between(0, 8, Y), path(X, Y)",
            ] {
                let mut answers = Setup::prolog().answers(&text, goal);
                answers.sort();
                assert_eq!(answers, expected, "{text} {goal}");
            }
        }
    }
}

#[test]
fn a_table_is_a_memo() {
    let text = ":- table fib/2. fib(0, 0) :- !. fib(1, 1) :- !.
        fib(N, F) :- A is N - 1, B is N - 2, fib(A, X), fib(B, Y), F is X + Y.";
    assert_eq!(Setup::prolog().answers(text, "fib(90, F)"), ["2880067194370816120"]);
}

#[test]
fn a_table_may_be_negated_once_it_is_complete() {
    let text = ":- table reach/1, lost/1, odd/0, first/1. edge(a, b). edge(b, a). edge(c, a).
        reach(a). reach(Y) :- reach(X), edge(X, Y). lost(X) :- edge(X, _), \\+ reach(X).
        odd :- \\+ odd. first(1). first(Y) :- first(X), !, Y is X + 1.";
    assert_eq!(Setup::prolog().answers(text, "lost(X)"), ["c"]);
    assert_starts(
        Setup::prolog().halt(text, "odd"),
        "unsupported at `odd`: a tabled predicate cannot recurse",
    );
    assert_starts(Setup::prolog().halt(text, "first(X)"), "unsupported at `!`");
}

#[test]
fn mutual_recursion_takes_linear_work() {
    let text = ":- table even/2, odd/2. even(_, 0).
        even(Max, N) :- odd(Max, M), M < Max, N is M + 1. odd(Max, N) :- even(Max, M), M < Max, N is M + 1.";
    let mut setup = Setup::prolog();
    setup.budget = setup.budget.with_steps(100_000);
    assert_eq!(setup.answers(text, "aggregate_all(count, even(4000, _), C)"), ["2001"]);
}

#[test]
fn a_mode_keeps_the_best_answer() {
    let text = ":- table cost(_, _, min), way(_, _, lattice(shorter/3)).
        e(a, b, 5). e(a, c, 1). e(c, b, 1). e(b, a, 1).
        cost(X, Y, C) :- e(X, Y, C). cost(X, Y, C) :- cost(X, Z, A), e(Z, Y, B), C is A + B.
        way(X, Y, [X, Y]) :- e(X, Y, _). way(X, Y, [X|P]) :- e(X, Z, _), way(Z, Y, P).
        shorter(A, B, C) :- length(A, M), length(B, N), ( M =< N -> C = A ; C = B ).";
    assert_eq!(
        Setup::prolog().answers(text, "cost(a, b, C), cost(a, a, D), way(c, a, P)"),
        ["2 3 [c,b,a]"]
    );
}

#[test]
fn a_table_that_an_exception_has_left_is_evaluated_again() {
    let text = ":- table n/1. :- dynamic ready/0. n(0). n(Y) :- n(X), X < 2, ( ready -> Y is X + 1 ; throw(early) ).";
    assert_eq!(
        Setup::prolog().answers(text, "catch(n(_), early, assertz(ready)), n(X)"),
        ["0", "1", "2"]
    );
}
