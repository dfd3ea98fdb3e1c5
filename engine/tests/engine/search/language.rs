//! The meaning of each construct.

use mgtp_engine::task::Failure;

use super::*;

fn error(text: &str) -> (String, usize) {
    let program = program(text);
    match task::models(&program, &ModelsOptions::default(), &budget(), None) {
        Err(Failure::Input(errors)) => {
            (errors[0].message.clone(), program.sources.location(errors[0].span).line)
        }
        other => panic!("{other:?}\n{text}"),
    }
}

#[test]
fn constructs_mean_what_the_manual_says() {
    for (text, right) in [
        ("p(-7 mod 2, 7 / -2, abs(-3), 5000000000 * 2).", "p(-1,-3,3,10000000000)"),
        ("p(1..2, f(3..4)). q(2..1).", "p(1,f(3)) p(1,f(4)) p(2,f(3)) p(2,f(4))"),
        ("n(0). n(X), succ(X, Y) -> s(Y). n(X), pred(X, Y) -> p(Y).", "n(0) s(1)"),
        ("#show r/2. l([1,2,3]). l([A, _ | T]) -> r(A, T).", "r(1,[3])"),
        ("#show r/1. t(f(1, g(2))). t(T), T = f(_, g(X)) -> r(X).", "r(2)"),
        ("#show r/1. p(2, 1). q(2, 1). p(X + 1, Y), q(Y + 1, X) -> r(X).", "r(1)"),
        ("#show c/1. s(1..2). true -> c(X) : s(X).", "c(1) | c(2)"),
        ("s(1). true -> a ; c(X) : s(X), X > 1.", "a s(1)"),
        ("#show f/1. n(1..2). e(1, 5). n(X), not e(X, _) -> f(X).", "f(2)"),
        ("#show ne/2. n(1..2). eq(X, X). ne(X, Y) :- n(X), n(Y), not eq(X, Y).", "ne(1,2) ne(2,1)"),
        ("#show b/1. p(1..2). #abducible b(X) : p(X). b(2) :- b(1).", " | b(2) | b(1) b(2)"),
        ("x. x -> a, b. not a -> c. not c -> b.", "a b x"),
    ] {
        assert_eq!(models(text), expected(right), "{text}");
    }
}

#[test]
fn the_counterexamples_to_weaker_stability_checks() {
    assert_eq!(models("a ; b. b ; c. false :- not a."), expected("a c"));
    assert_eq!(models("a ; b. a :- b. b :- a."), expected("a b"));
    assert_eq!(models("p :- p. false :- not p."), Models::new());
}

#[test]
fn stratified_negation_needs_no_split() {
    let report =
        prove("n(1..9). e(2). o(X) :- n(X), not e(X). m(X) :- n(X), not o(X). done :- not m(1).");
    assert_eq!((report.status, report.statistics.splits), (Status::Satisfiable, 0));
}

#[test]
fn a_fault_is_an_error_at_its_clause_if_the_rest_holds() {
    for (text, message) in [
        ("n(0).\nn(X) -> q(1 / X).", "division by zero"),
        ("n(0). ok(0).\nn(X), Y = 1 / X, ok(X) -> q(Y).", "division by zero"),
        ("n(0). a ; b.\nn(X), not a -> q(1 mod X).", "division by zero"),
        ("n(2).\nn(X) -> n(X * X).", "the result does not fit in 64 bits"),
        (
            "v(a). w(1).\nv(X), w(Y), Y = X + 1 -> r.",
            "arithmetic on something that is not a number",
        ),
        ("v(a).\nv(X), p(X + 1) -> r.", "arithmetic on something that is not a number"),
    ] {
        assert_eq!(error(text), (message.into(), 2), "{text}");
    }
    for text in [
        "n(0..1). n(X), Y = 1 / X, X != 0 -> q(Y).",
        "n(0..1). ok(1, a). n(X), Y = 1 / X, ok(X, _) -> q(Y).",
        "n(0..1). z(0) ; z(0), y. n(X), not z(X) -> q(1 / X).",
    ] {
        assert!(models(text).iter().all(|model| model.contains("q(1)")), "{text}");
    }
}

#[test]
fn an_unbound_variable_under_not_makes_the_result_unknown() {
    let report = prove("q(a).\np(X) :- not q(X).\nfalse :- p(Y), not q(Y).");
    assert_eq!(report.status, Status::Unknown);
    assert!(report.reason.unwrap().contains(":2"));
}

#[test]
fn long_bodies_lists_and_derivations_are_ordinary() {
    let atoms = Vec::from_iter((0..5000).map(|at| format!("p{at}")));
    assert_eq!(
        prove(&format!("{}. {} -> false.", atoms.join(". "), atoms.join(", "))).status,
        Status::Unsatisfiable
    );
    let list = Vec::from_iter((0..20_000).map(|at| at.to_string())).join(",");
    assert_eq!(
        prove(&format!("l([{list}]). l([_ | T]) -> l(T). l([]) -> false.")).status,
        Status::Unsatisfiable
    );
}

#[test]
fn a_model_lists_each_equation_once_as_it_is_written() {
    let problem = read::text("cnf(same, axiom, b = a). cnf(some, axiom, p(a)).", Language::Tptp);
    let mut options = ProveOptions::default();
    options.strategy = Strategy::Plain;
    let report = task::prove(&problem, &options, &budget()).unwrap();
    assert_eq!(report.model.unwrap(), ["a=b", "p(a)", "p(b)"]);
}
