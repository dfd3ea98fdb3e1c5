//! Long lists, deep derivations and endless runs.

use std::time::Duration;

use super::Setup;

const LISTS: &str = "upto(0, []). upto(N, [N|T]) :- pred(N, M), upto(M, T).
    size([], 0). size([_|T], N + 1) :- size(T, N).
    skip([], R, R). skip([_|T], [_|U], R) :- rest(U, V), skip(T, V, R). rest(L, L).";

#[test]
fn a_long_list_is_not_walked_at_each_step() {
    for setup in [Setup::sld(), Setup::ranked()] {
        assert_eq!(
            setup.answers(LISTS, "upto(200000, _L), size(_L, N), skip(_L, _L, R)"),
            ["200000 []"]
        );
    }
}

#[test]
fn a_deep_term_is_copied_compared_and_written() {
    let text = "peano(0, z) :- !. peano(N, s(T)) :- M is N - 1, peano(M, T).
        sum(0, 0) :- !. sum(N, T + 1) :- M is N - 1, sum(M, T).";
    let goal = "peano(200000, T), copy_term(T, _U), T == _U, T = _U, sum(200000, _E), 200000 is _E";
    assert_eq!(Setup::prolog().answers(text, goal)[0].len(), 600_001);
}

#[test]
fn a_loop_that_makes_garbage_runs_in_constant_memory() {
    let text = "loop(0, _) :- !.
        loop(N, L) :- ( append(L, [N], [_|Next]) -> M is N - 1, loop(M, Next) ; fail ).";
    assert_eq!(Setup::prolog().within_mib(4).answers(text, "loop(150000, [a, b, c])"), [""]);
}

#[test]
fn collection_keeps_what_choice_points_and_waiting_literals_need() {
    let text = "churn(0) :- !. churn(N) :- length(_, 20), M is N - 1, churn(M).";
    let goal =
        "T = f(A, B), member(A, [g(B), h(_)]), churn(3000), member(B, [1, [2]]), churn(3000)";
    let expected = [
        "f(g(1),1) g(1) 1",
        "f(g([2]),[2]) g([2]) [2]",
        "f(h(_1),1) h(_1) 1",
        "f(h(_1),[2]) h(_1) [2]",
    ];
    assert_eq!(Setup::prolog().answers(text, goal), expected);
    let text = format!("{LISTS} big(X) :- X > 1. n(1). n(2).");
    assert_eq!(Setup::sld().answers(&text, "big(X), upto(90000, _), n(X), upto(90000, _)"), ["2"]);
}

#[test]
fn facts_are_found_by_any_argument() {
    let facts: String = (0..20_000).map(|node| format!("e({node}, {}).\n", node + 1)).collect();
    let text = format!("{facts} back(0). back(Y) :- e(X, Y), back(X).");
    assert_eq!(Setup::sld().answers(&text, "back(20000)"), [""]);
}

#[test]
fn a_body_may_have_twenty_thousand_atoms() {
    let body: Vec<String> = (0..20_000).map(|at| format!("next(X{at}, X{})", at + 1)).collect();
    let text = format!("next(X, Y) :- succ(X, Y). far(X0, X20000) :- {}.", body.join(", "));
    for setup in [Setup::sld(), Setup::ranked(), Setup::prolog()] {
        assert_eq!(setup.answers(&text, "far(1, X)"), ["20001"]);
    }
}

#[test]
fn an_endless_run_ends_at_its_limit() {
    let text =
        "spin :- spin. deep :- deep, spin. :- table count/1. count(0). count(s(X)) :- count(X).
        twice(0, _) :- !. twice(N, f(T, T)) :- M is N - 1, twice(M, T).";
    for goal in [
        "spin",
        "repeat, fail",
        "between(1, inf, X), X < 0",
        "twice(80, _T), _X = g(_T), _X = g(_)",
    ] {
        let setup = Setup::prolog();
        let setup = Setup { budget: setup.budget.with_time(Duration::from_millis(200)), ..setup };
        assert_eq!(setup.halt(text, goal), "time limit", "{goal}");
    }
    for goal in [
        "deep",
        "count(X)",
        "findall(X, repeat, _)",
        "length(L, 1000000000)",
        "functor(_, f, 100000000)",
    ] {
        assert_eq!(Setup::prolog().within_mib(4).halt(text, goal), "memory limit", "{goal}");
    }
}
