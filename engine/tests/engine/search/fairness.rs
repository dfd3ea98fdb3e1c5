//! Searches that may not end, and their limits.

use mgtp_engine::budget::Handle;

use super::*;

const ENDLESS: &str = "n(z).\nn(X) -> n(s(X)).\n";

fn plain_status(text: &str) -> Status {
    prove_by(text, Strategy::Plain).status
}

#[test]
fn endless_growth_hides_no_refutation() {
    for rest in [
        "n(s(s(z))) -> a ; b. a -> false. b -> false.",
        "n(X), n(Y) -> n(f(X, Y)). true -> a ; b. a -> m(z). b -> m(z). m(X) -> m(s(X)). m(s(s(z))) -> false.",
        "n(X) -> l(X) ; r(X). true -> a ; b ; c. a -> false. b -> false. c -> false.",
        "not q -> false.",
        "k(0). k(X) -> k(X + 1). k(20000) -> a ; b. a -> false. b -> false.",
    ] {
        assert_eq!(plain_status(&format!("{ENDLESS}{rest}")), Status::Unsatisfiable, "{rest}");
    }
}

#[test]
fn an_endless_branch_hides_no_finite_model() {
    let chain = "a ; b. a -> n(z). n(X) -> n(s(X)).";
    let tree = "a ; b. a -> n(z). n(X) -> l(X) ; r(X). l(X) -> n(s(X)). r(X) -> n(s(X)).";
    for text in [chain, tree] {
        assert_eq!(prove_by(text, Strategy::Plain).model.unwrap(), ["b"]);
        assert_eq!(list(text, false, Some(1))[0].atoms, ["b"]);
    }
}

#[test]
fn long_finite_branches_give_each_model_once() {
    let text = "#show a/0. #show b/0. #show c/0. #show d/0. a ; b. c ; d. d -> n(0). n(X), X < 9000 -> n(X + 1).";
    assert_eq!(models(text), expected("a c | a d | b c | b d"));
}

#[test]
fn splits_that_play_no_part_are_jumped_over() {
    let report = prove_by(
        "n(1..200).\nn(X) -> l(X) ; r(X).\nn(200) -> a ; b ; c.\na -> false.\nb -> false.\nc -> false.",
        Strategy::Plain,
    );
    assert_eq!((report.leaves, core_lines(&report)), (Some(3), vec![1, 3, 4, 5, 6]));
}

#[test]
fn auto_is_goal_directed_where_the_model_is_infinite() {
    let join = "join([], L, L). join([H|T], L, [H|R]) :- join(T, L, R).";
    assert_eq!(
        prove(&format!("{join} false :- join([1,2,3,4], [5], [1,2,3,4,5]).")).status,
        Status::Unsatisfiable
    );
    assert_eq!(
        prove(&format!("{join} false :- join([1], [2], [2,1]).")).status,
        Status::Satisfiable
    );
    assert_eq!(prove(ENDLESS).model_kind, Some(task::ModelKind::Partial));
}

#[test]
fn each_limit_gives_unknown_and_its_reason() {
    let cancelled = Handle::default();
    cancelled.cancel();
    let mut options = ProveOptions::default();
    options.strategy = Strategy::Plain;
    for text in [ENDLESS, "n(1..9000000000000).", "t(a). t(X) -> t(f(X, X))."] {
        for (budget, reason) in [
            (budget().with_time(Duration::from_millis(20)), "time limit"),
            (budget().with_memory(1 << 20), "memory limit"),
            (budget().with_handle(cancelled.clone()), "cancelled"),
        ] {
            let report = task::prove(&program(text), &options, &budget).unwrap();
            assert_eq!((report.status, report.reason.as_deref()), (Status::Unknown, Some(reason)));
        }
    }
}
