use mgtp_engine::program::Language;
use mgtp_engine::read;
use mgtp_engine::task::{self, Failure, Method};

use super::{all, brave, budget, cautious, options, run};

macro_rules! case {
    ($name:literal) => {
        include_str!(concat!("../../../../tests/", $name, ".mgtp"))
    };
}

const NO: [&str; 0] = [];
const YES: [&str; 1] = [""];
const JOIN: &str = "join([], L, L). join([H|T], L, [H|R]) :- join(T, L, R).";
const NATURALS: &str = "nat(z). nat(s(X)) :- nat(X).";

#[track_caller]
fn first(text: &str, goal: &str, count: u64) -> Vec<String> {
    let (answers, report) = run(text, goal, &options(Method::Auto, false, Some(count))).unwrap();
    assert_eq!((report.exhausted, report.reason), (false, None));
    answers
}

#[test]
fn the_worked_cases_give_what_their_first_lines_say() {
    assert_eq!(brave(case!("cases/four-cycle"), "p(X)"), ["1", "2", "3", "4"]);
    assert_eq!(cautious(case!("cases/four-cycle"), "p(X)"), NO);
    assert_eq!(brave(case!("cases/meeting"), "meeting(D, R, A, B)"), ["mon 213 self self"]);
    assert_eq!(brave(case!("cases/no-stable-model"), "ok(X)"), NO);
    assert_eq!(brave(case!("cases/infinite-model"), "even(s(s(s(s(z)))))"), YES);
    assert_eq!(brave(case!("cases/infinite-model"), "even(s(z))"), NO);
    assert_eq!(brave(case!("cases/left-recursion"), "path(a, Y)"), ["b", "c", "d"]);
    assert_eq!(brave(case!("cases/left-recursion"), "hop(a, Y)"), ["b", "c", "d"]);
    assert_eq!(brave(case!("cases/left-recursion"), "join([1], [2, 3], L)"), ["[1,2,3]"]);
    assert_eq!(brave(case!("cases/abduction"), "dark"), ["{broken(bulb)}", "{broken(fuse)}"]);
}

#[test]
fn deterministic_predicates_run_ranked_and_agree_with_magic() {
    let text = case!("cases/ackermann");
    for (goal, value) in [("f(0, 3, 4, R)", "7"), ("f(1, 3, 4, R)", "12"), ("f(3, 3, 2, R)", "16")]
    {
        let (answers, report) = run(text, goal, &Default::default()).unwrap();
        assert_eq!(
            (answers, report.method, report.backtracks),
            (vec![value.into()], Method::Ranked, Some(0))
        );
        assert_eq!(all(text, goal, Method::Magic, false), [value]);
    }
    assert_eq!(first(case!("cases/least-root"), "least(5, Y)", 1), ["2"]);
}

#[test]
fn negated_atoms_and_other_disjuncts_are_goals_too() {
    assert_eq!(brave("p :- not q. q :- r. r.", "p"), NO);
    assert_eq!(brave("a ; b. b :- c. c.", "a"), NO);
    assert_eq!(brave("a ; b. b ; c. false :- not a.", "b"), NO);
    assert_eq!(cautious("a ; b. b ; c. false :- not a.", "a, c"), YES);
    assert_eq!(cautious("a ; b. a :- b. b :- a.", "a, b"), YES);
}

#[test]
fn every_method_checks_that_there_is_a_model() {
    for rest in [
        "odd :- not odd.",
        "false :- ok(a).",
        "-ok(a).",
        "pick(X) : ok(X), X = b.",
        "declare d(2). d(1). d(2).",
    ] {
        for method in [Method::Magic, Method::Sld, Method::Ranked] {
            let (answers, report) =
                run(&format!("ok(a). {rest}"), "ok(X)", &options(method, false, None)).unwrap();
            assert!(answers.is_empty() && report.exhausted && report.no_model, "{rest} {method:?}");
        }
    }
}

#[test]
fn sld_repeats_answers_and_refuses_forward_clauses() {
    assert_eq!(all("p(1). p(X) :- q(X). q(1).", "p(X)", Method::Sld, false), ["1", "1"]);
    let refused = run("a ; b.", "a", &options(Method::Sld, false, None));
    assert!(matches!(refused, Err(Failure::Inapplicable(_))));
}

#[test]
fn only_what_is_asked_for_is_derived() {
    let text = case!("bench/generation").replace("262143", "4095");
    let (answers, report) = run(&text, "same(n, Y)", &Default::default()).unwrap();
    assert_eq!(answers.len(), 2048);
    assert!(report.statistics.atoms < 5 * 4095, "{report:?}");
    // A range with a computed end is filled on demand.
    let text = text.replace("node(1..n).", "size(n). node(1..N) :- size(N).");
    let (_, report) = run(&text, "same(n, Y)", &Default::default()).unwrap();
    assert!(report.statistics.atoms < 5 * 4095, "{report:?}");
    assert_eq!(brave(&case!("bench/closure").replace("1500", "30"), "done"), YES);
}

#[test]
fn queries_end_on_programs_whose_models_are_infinite() {
    let choice = format!("{NATURALS} in(X) :- nat(X), not out(X). out(X) :- nat(X), not in(X).");
    assert_eq!(brave(&choice, "in(s(z)), out(z)"), YES);
    assert_eq!(cautious(&choice, "in(s(z))"), NO);
    assert_eq!(brave(&format!("{choice} false :- in(z)."), "in(z)"), NO);
    assert_eq!(first(&choice, "in(X)", 3), ["z", "s(z)", "s(s(z))"]);
    assert_eq!(brave("n(0). n(X) -> n(X + 1).", "n(5)"), YES);
    assert_eq!(first(NATURALS, "nat(X)", 2), ["z", "s(z)"]);
    let even = format!("{NATURALS} even(z). even(s(s(X))) :- even(X).");
    assert_eq!(first(&even, "nat(X), not even(X)", 2), ["s(z)", "s(s(s(z)))"]);
}

#[test]
fn a_not_can_be_what_ends_a_recursion() {
    let text = "e(a, b). e(b, a). e(b, c). in(X, [X|_]). in(X, [_|T]) :- in(X, T).
                walk(X, X, Seen, Seen).
                walk(X, Y, Seen, P) :- e(X, Z), not in(Z, Seen), walk(Z, Y, [Z|Seen], P).";
    assert_eq!(brave(text, "walk(a, c, [a], P)"), ["[c,b,a]"]);
}

#[test]
fn endless_goals_do_not_hide_a_finite_model() {
    assert_eq!(brave("p(f(f(a))). p(X) :- p(f(X)).", "p(a)"), YES);
    assert_eq!(brave("p(f(f(a))). p(X) :- p(f(X)).", "p(b)"), NO);
}

#[test]
fn arithmetic_faults_only_where_the_rest_of_the_antecedent_holds() {
    let text = "n(0..3). pos(X) :- X > 0. inverse(X, Y) :- Y = 6 / X, pos(X).
                big(X) :- n(X), n(Y), X > Y. twice(X) :- big(6 / X), big(X).";
    assert_eq!(brave(text, "inverse(0, Y)"), NO);
    assert_eq!(brave(text, "twice(0)"), NO);
    assert!(matches!(run(text, "n(X), Y = 1 / X", &Default::default()), Err(Failure::Input(_))));
}

#[test]
fn answers_may_hold_variables() {
    assert_eq!(brave(JOIN, "join([1], Y, Z)"), ["_1 [1|_1]"]);
    assert_eq!(first(JOIN, "join(X, [b], Z)", 2), ["[] [b]", "[_1] [_1,b]"]);
    let paths = "e(a, b). cut(c). path(X, X). path(X, Y) :- path(X, Z), e(Z, Y)";
    assert_eq!(brave(&format!("{paths}."), "path(X, Y)"), ["_1 _1", "a b"]);
    assert_eq!(brave(&format!("{paths}, not cut(Y)."), "path(X, Y)"), ["a a", "a b", "b b", "c c"]);
    assert_eq!(brave(&format!("{JOIN} cut(2)."), "join([X], Y, [1|Z]), not cut(X)"), ["1 _1 _1"]);
    assert_eq!(brave("any(_). c(1). p(X) ; q(X) :- any(X).", "p(X)"), ["1"]);
}

#[test]
fn an_unbound_variable_at_a_test_makes_the_result_unknown() {
    for text in ["\nbig(X) :- X > 10.", "small(1).\nbig(X) :- not small(X)."] {
        let (answers, report) = run(text, "big(N)", &Default::default()).unwrap();
        assert!(answers.is_empty() && !report.exhausted);
        assert!(report.reason.as_ref().is_some_and(|it| it.contains('2')), "{report:?}");
    }
}

#[test]
fn negative_literals_and_constraint_atoms_can_be_asked_for() {
    assert_eq!(cautious(case!("cases/negative-literals"), "-b, c"), YES);
    assert_eq!(brave(case!("cases/domains"), "r(X), t(Y)"), ["3 3", "3 4", "4 4", "4 5"]);
    assert_eq!(cautious(case!("cases/domains"), "p(X), q(]3, 4[)"), ["2"]);
    assert_eq!(brave(case!("cases/domains"), "q(1), not s([1, _])"), NO);
    assert_eq!(brave(case!("cases/domains"), "q(1), s(2)"), NO);
    assert_eq!(brave(case!("bench/routing"), "at(1, L, T)").len(), 6);
}

#[test]
fn abduction_gives_every_minimal_set_and_what_constraints_force() {
    let text = "n(1..3). #abducible a(X) : n(X). #abducible b. g(1) :- a(1), a(2). g(1) :- a(3). g(2) :- not b.";
    assert_eq!(brave(text, "g(X)"), ["1{a(1) a(2)}", "1{a(3)}", "2"]);
    assert_eq!(brave(&format!("{text} false :- not b."), "g(X)"), ["1{a(1) a(2) b}", "1{a(3) b}"]);
    assert_eq!(brave("#abducible b. false :- not b. fact.", "fact"), ["{b}"]);
    assert_eq!(cautious(text, "g(X)"), NO);
}

#[test]
fn many_independent_choices_are_not_enumerated() {
    let text = "n(1..60). out(X) ; in(X) :- n(X). some(X) :- in(X). some(X) :- out(X). both(X) :- in(X), out(X).";
    assert_eq!(brave(text, "in(X)").len(), 60);
    assert_eq!(brave(text, "both(X)"), NO);
    assert_eq!(cautious(text, "some(X)").len(), 60);
    let faults = "n(1..40). #abducible bad(X) : n(X). alarm :- bad(X), bad(X + 1).";
    assert_eq!(brave(faults, "alarm").len(), 39);
}

#[test]
fn long_lists_and_long_bodies_are_ordinary() {
    let count = "len([], 0). len([_|T], N + 1) :- len(T, N).";
    assert_eq!(brave(count, &format!("len([{}], N)", ["a"; 20_000].join(","))), ["20000"]);
    let steps: Vec<String> = (0..300).map(|n| format!("step(X{n}, X{})", n + 1)).collect();
    let text = format!("step(X, Y) :- Y = X + 1. far(X0, X300) :- {}.", steps.join(", "));
    assert_eq!(brave(&text, "far(0, Y)"), ["300"]);
}

#[test]
fn prove_is_goal_directed_where_a_not_meets_a_list_predicate() {
    for (list, status) in
        [("[1, 2]", task::Status::Satisfiable), ("[2]", task::Status::Unsatisfiable)]
    {
        let program =
            read::text(&format!("{JOIN} false :- not join([1], [2], {list})."), Language::Mgtp);
        assert_eq!(task::prove(&program, &Default::default(), &budget()).unwrap().status, status);
    }
}

#[test]
fn a_finite_model_is_found_among_endless_instances() {
    let text = "n(0). n(X) -> stop(X) ; n(X + 1). stop(X), X != 2 -> false. n(X), X > 3 -> false.";
    assert_eq!(brave(text, "stop(X)"), ["2"]);
    assert_eq!(cautious(text, "n(X)"), ["0", "1", "2"]);
    assert_eq!(brave(&format!("{text} #abducible late."), "stop(X), late"), ["2{late}"]);
}

#[test]
fn the_printed_rules_run_as_they_are() {
    let text = "b(1, 2). b(2, 3). goal_a_b(3). a(X) :- b(X, _), b(_, X), not b(_, 1). a(X) ; c(X) :- goal_a_b(X), not a(1).";
    let mut program = read::text(text, Language::Mgtp);
    read::goal(&mut program, "b(_, X), a(X)");
    let rules = task::query_rules(&program, &program.queries[0], &budget()).unwrap().to_string();
    assert_eq!(brave(text, "b(_, X), a(X)"), ["2", "3"]);
    assert_eq!(brave(&rules, "answer(X)"), ["2", "3"]);
}
