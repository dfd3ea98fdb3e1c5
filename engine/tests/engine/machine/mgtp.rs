//! `sld` and `ranked` on MGTP programs.

use mgtp_engine::program::Language;
use mgtp_engine::prolog::{Machine, Rule};
use mgtp_engine::read;

use super::{Setup, assert_starts};

const ACKERMANN: &str = include_str!("../../../../tests/cases/ackermann.mgtp");
const LEAST_ROOT: &str = include_str!("../../../../tests/cases/least-root.mgtp");
const LISTS: &str = "join([], L, L). join([H|T], L, [H|R]) :- join(T, L, R).
    size([], 0). size([_|T], N + 1) :- size(T, N).";

fn both() -> [Setup; 2] {
    [Setup::sld(), Setup::ranked()]
}

#[test]
fn ackermann_needs_no_backtrack() {
    let cases = [("0, 3, 4", "7"), ("1, 3, 4", "12"), ("2, 10, 2", "1024"), ("3, 3, 2", "16")];
    for (inputs, value) in cases.into_iter().chain([("0, 2000000, 5", "2000005")]) {
        let (answers, outcome) = Setup::ranked().run(ACKERMANN, &format!("f({inputs}, R)"));
        assert_eq!(answers, [value]);
        assert_eq!((outcome.exhausted, outcome.backtracks, outcome.guessed), (true, 0, false));
    }
}

#[test]
fn ackermann_loops_under_the_leftmost_rule() {
    assert_eq!(Setup::sld().within_mib(8).halt(ACKERMANN, "f(0, 3, 4, R)"), "memory limit");
}

#[test]
fn strategy_d_finds_the_least_root() {
    let (answers, outcome) = Setup::ranked().at_most(1).run(LEAST_ROOT, "least(5, Y)");
    assert_eq!(answers, ["2"]);
    assert_eq!((outcome.exhausted, outcome.backtracks, outcome.guessed), (false, 2, false));
}

#[test]
fn a_false_guard_is_a_backtrack_only_for_sld() {
    let sign = "sign(X, neg) :- X < 0. sign(X, pos) :- X > 0. sign(0, zero).";
    assert_eq!(Setup::ranked().run(sign, "sign(5, S)").1.backtracks, 0);
    assert_eq!(Setup::sld().run(sign, "sign(5, S)").1.backtracks, 1);
}

#[test]
fn answers_repeat_and_may_hold_variables() {
    assert_eq!(Setup::sld().answers("p(a). p(b). p(a).", "p(X)"), ["a", "b", "a"]);
    assert_eq!(Setup::sld().answers(LISTS, "join([1], Y, Z)"), ["_1 [1|_1]"]);
    assert_eq!(Setup::sld().answers(LISTS, "join(X, Y, [1])"), ["[] [1]", "[1] []"]);
}

#[test]
fn unification_has_the_occurs_check() {
    for goal in ["same(X, f(X))", "wrap(X, X)", "same(f(X, Y), f(Y, [X]))"] {
        assert_eq!(Setup::sld().answers("same(X, X). wrap(X, g(X)).", goal), [""; 0]);
    }
}

#[test]
fn arithmetic_is_evaluated_wherever_it_stands() {
    for setup in both() {
        assert_eq!(setup.answers(LISTS, "size([a, b, c], N)"), ["3"]);
        assert_eq!(setup.answers(LISTS, "size([a, b], 1 + 1)"), [""]);
        assert_eq!(
            setup.answers(LISTS, "join([2 * 3], [f(-7 mod 2, 7 / -2)], L)"),
            ["[6,f(-1,-3)]"]
        );
        assert_eq!(setup.answers("n(1..3). m(X + 1, X) :- n(X).", "n(X), m(3, X)"), ["2"]);
        assert_eq!(setup.answers("", "X = 1..3, Y = X * X, Y != 4"), ["1 1", "3 9"]);
        assert_eq!(setup.answers("", "X = 9223372036854775806 + 1, pred(X, Y), Y < X").len(), 1);
    }
}

#[test]
fn a_built_in_waits_for_a_later_atom_even_in_a_caller() {
    let text = "small(X, yes) :- X < 3. next(X, Y) :- succ(X, Y). n(1). n(5).";
    for setup in both() {
        assert_eq!(setup.answers(text, "small(X, _), n(X)"), ["1"]);
        assert_eq!(setup.answers(text, "next(X, Y), n(X)"), ["1 2", "5 6"]);
    }
    assert_eq!(Setup::sld().answers(text, "next(X, Y), n(Y)"), ["0 1", "4 5"]);
}

#[test]
fn negation_waits_and_takes_the_anonymous_variable_as_no_value() {
    let text = "n(1). n(2). n(3). e(1, 2). e(2, 2). last(X) :- not e(X, _), n(X).
        first(X) :- not e(_, X), n(X). free(X) :- not e(X, X). -n(4).";
    for setup in both() {
        assert_eq!(setup.answers(text, "last(X)"), ["3"]);
        assert_eq!(setup.answers(text, "first(X)"), ["1", "3"]);
        assert_eq!(setup.answers(text, "free(X), n(X)"), ["1", "3"]);
        assert_eq!(setup.answers(text, "-n(X), not n(X), not -n(X + 1)"), ["4"]);
    }
}

#[test]
fn a_variable_that_stays_unbound_makes_the_result_unknown() {
    let text = "p(a).\np(X) :- not q(X).\np(b).\nq(c).\nr :- not s.\ns :- t(_).\nt(X) :- X > 1.";
    let (answers, outcome) = Setup::sld().run(text, "p(X)");
    assert_eq!((answers, outcome.exhausted), (vec!["a".into(), "b".into()], false));
    assert_eq!(
        Setup::sld().halt(text, "p(X)"),
        "`not q(X)` is reached with an unbound variable, at input.mgtp:2"
    );
    assert_starts(Setup::sld().halt(text, "r"), "`X > 1` is reached with an unbound");
}

#[test]
fn a_fault_counts_only_if_the_rest_of_the_body_holds() {
    let text = "ok(2). inverse(X, Y) :- Y = 10 / X, ok(X). raw(X, Y) :- Y = 10 / X.";
    for setup in both() {
        assert_eq!(setup.answers(text, "X = 0..2, inverse(X, Y)"), ["2 5"]);
        assert_eq!(setup.halt(text, "raw(0, Y)"), "arithmetic at `10 / X`: division by zero");
        assert_starts(setup.halt(text, "not raw(a, 1)"), "arithmetic at `10 / X`: arithmetic on");
        let doubling = "grow(X) :- grow(X * 2).";
        assert_starts(
            setup.halt(doubling, "grow(1)"),
            "arithmetic at `X * 2`: the result does not fit",
        );
    }
}

#[test]
fn the_s_rule_guesses_an_input() {
    let square = "square(X, X * X).";
    let (answers, outcome) = Setup::ranked().at_most(1).run(square, "square(X, 1000000)");
    assert_eq!((answers, outcome.guessed, outcome.exhausted), (vec!["1000".into()], true, false));
    let counted: Vec<String> = (0..40).map(|root| format!("{root} {}", root * root)).collect();
    assert_eq!(Setup::ranked().at_most(40).answers(square, "square(X, Y)"), counted);
}

#[test]
fn guessing_is_fair() {
    let pair = "pair(X, Y, yes) :- X = 9, Y = 20.";
    assert_eq!(Setup::ranked().at_most(1).answers(pair, "pair(X, Y, yes)"), ["9 20"]);
    let partial = "root(0, R) :- root(0, R). root(1, R) :- root(1, R). root(2, yes).";
    assert_eq!(Setup::ranked().at_most(1).answers(partial, "root(X, yes)"), ["2"]);
}

#[test]
fn clauses_whose_guards_cannot_yet_decide_are_all_tried() {
    let text = "f(X, Y) :- X = Y + 1, n(Y). f(a, none). g(1..3, low). g(4..6, high). n(1).";
    assert_eq!(Setup::ranked().answers(text, "f(a, Y)"), ["none"]);
    assert_eq!(Setup::ranked().answers(text, "g(5, Y)"), ["high"]);
}

#[test]
fn only_backward_clauses_and_stratified_negation_are_run() {
    let text = "a -> b. c :- b. d :- not e. e :- not d. #abducible f. g :- f. h.";
    for (goal, reason) in [
        ("c", Some("`b/0` has a forward clause, on line 1")),
        ("d", Some("`d/0` is in a loop through `not`")),
        ("g", Some("`f/0` is abducible")),
        ("h, not a", None),
    ] {
        let mut program = read::text(text, Language::Mgtp);
        read::goal(&mut program, goal);
        let obstacle = Machine::new(&program, Rule::Leftmost).obstacle(&program.queries[0]);
        assert_eq!(obstacle.as_deref(), reason);
    }
}
