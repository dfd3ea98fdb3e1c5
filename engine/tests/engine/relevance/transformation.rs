//! The text of the magic sets.

use mgtp_engine::task::{self, Failure, MagicOptions};

use super::{RELEVANCY, ample, magic, program};

#[track_caller]
fn check(text: &str, adorn: bool, expected: &str) {
    let printed = magic(text, adorn);
    assert_eq!(
        printed.lines().collect::<Vec<_>>(),
        expected.lines().map(str::trim).collect::<Vec<_>>()
    );
    program(&printed);
}

#[test]
fn the_first_example_gives_the_clauses_of_the_paper() {
    let expected = "goal(false).
        goal(false) -> goal(p(X)), cont_1_1(X).
        cont_1_1(X), p(X) -> goal(r(b)), cont_1_2(X).
        cont_1_2(X), r(b) -> false.
        goal(false) -> goal(p(X)), cont_2_1(X).
        cont_2_1(X), p(X) -> goal(s(b)), cont_2_2(X).
        cont_2_2(X), s(b) -> false.
        goal(false) -> goal(t(X)), cont_3_1(X).
        cont_3_1(X), t(X) -> false.
        goal(p(X)) -> goal(q(X)), cont_4_1(X).
        cont_4_1(X), q(X) -> p(X).
        goal(q(a)) -> q(a).
        goal(q(b)) -> q(b).
        goal(r(X)), goal(s(X)) -> goal(u(X)), cont_7_1(X).
        cont_7_1(X), u(X) -> r(X) ; s(X).
        goal(t(X)), goal(u(X)) -> goal(p(X)), cont_8_1(X).
        cont_8_1(X), p(X) -> t(X) ; u(X).";
    check(RELEVANCY, false, expected);
    let (program, options) = (program(RELEVANCY), MagicOptions::default());
    let json = serde_json::to_value(task::magic(&program, &options, &ample()).unwrap()).unwrap();
    assert_eq!(json["clauses"][0], serde_json::json!({"text": "goal(false)."}));
    assert_eq!(json["clauses"][1]["line"], 7);
    let of_clause = task::magic_of_clause(&program, program.clauses[3].span, &ample()).unwrap();
    assert_eq!(
        of_clause.to_string(),
        "goal(p(X)) -> goal(q(X)), cont_4_1(X).\ncont_4_1(X), q(X) -> p(X).\n"
    );
}

#[test]
fn generated_names_are_free() {
    let text = "false :- goal(_, V1), cont_1_1(V1), goal_false.";
    let expected = "goal_(false).
        goal_(false) -> goal_(goal(V2,V1)), cont_1_1_(V2,V1).
        cont_1_1_(V2,V1), goal(V2,V1) -> goal_(cont_1_1(V1)), cont_1_2(V2,V1).
        cont_1_2(V2,V1), cont_1_1(V1) -> goal_(goal_false), cont_1_3(V2,V1).
        cont_1_3(V2,V1), goal_false -> false.";
    check(text, false, expected);
    assert!(magic(text, true).starts_with("goal_false_.\n"));
}

#[test]
fn arithmetic_leaves_the_atoms_and_built_ins_wait() {
    let expected = "goal(false).
        goal(n(V1)), V1 = 1..3 -> n(V1).
        goal(n(V1)) -> goal(n(X)), cont_2_1(X,V1).
        cont_2_1(X,V1), n(X), X < 9, V1 = X+1 -> n(V1).";
    check("n(1..3). X < 9, n(X) -> n(X + 1).", false, expected);
}

#[test]
fn conjunctions_signs_and_conditions() {
    let expected = "goal(false).
        goal(k(1)) -> k(1).
        goal(a), goal(c(1)) -> a, -a ; c(1).
        goal(-a), goal(c(1)) -> a, -a ; c(1).
        goal(false) -> goal(a), cont_3_1.
        cont_3_1, a -> goal(-a), cont_3_2.
        cont_3_2, -a -> false.";
    check("k(1). a, -a ; c(X) : k(X).", false, expected);
}

#[test]
fn many_conjunctive_disjuncts_do_not_multiply() {
    let disjuncts: Vec<_> = (0..30).map(|at| format!("a{at}, b{at}")).collect();
    assert_eq!(magic(&format!("{}.", disjuncts.join(" ; ")), false).lines().count(), 62);
}

#[test]
fn adornment_keeps_only_bound_arguments() {
    let text = "false :- join([1], [2], L), bad(L).
                join([], L, L).
                join([H|T], L, [H|R]) :- join(T, L, R).";
    let expected = "goal_false.
        goal_false -> goal_join_bbf([1],[2]), cont_1_1.
        cont_1_1, join([1],[2],L) -> goal_bad_b(L), cont_1_2(L).
        cont_1_2(L), bad(L) -> false.
        goal_join_bbf([],L) -> join([],L,L).
        goal_join_bbf([H|T],L) -> goal_join_bbf(T,L), cont_3_1(H,T,L).
        cont_3_1(H,T,L), join(T,L,R) -> join([H|T],L,[H|R]).";
    check(text, true, expected);
}

#[test]
fn adornment_says_where_a_built_in_stays_unbound() {
    let mut options = MagicOptions::default();
    options.adorn = true;
    let run = task::magic(&program("big(X) :- X > 9. false :- big(_)."), &options, &ample());
    assert!(matches!(run, Err(Failure::Inapplicable(why)) if why.contains("no adorned form: `X`")));
}
