use mgtp_engine::program::Language;

use super::{check, check_in};

#[test]
fn an_undefined_predicate_gets_the_near_name_or_arity() {
    check(
        "
path(1, 2). red(1).
#show paths/2.
      ^^^^^ warning undefined-predicate: did you mean `path/2`?
far(X) :- path(X).
          ^^^^ warning undefined-predicate: there is `path/2`
dull(X) :- path(X, _), not glows(X), -red(X).
                           ^^^^^ warning undefined-predicate: add a fact
                                      ^^^ warning undefined-predicate: use `not`",
    );
}

#[test]
fn what_a_broken_statement_may_define_is_not_undefined() {
    let reports = super::reports("edge(a, ).\nlink(X) :- edge(X, _).\n?- link(a).", Language::Mgtp);
    assert_eq!(reports.iter().map(|it| it.code.name()).collect::<Vec<_>>(), ["syntax"]);
}

#[test]
fn prolog_knows_its_built_ins_and_dynamic_predicates() {
    check_in(
        Language::Prolog,
        "
:- dynamic seen/1.
colour(red).
main :- seen(X), append(X, X, Y), assertz(mark(Y)), mark(_), findall(C, color(C), _).
                                                                        ^^^^^ warning undefined-predicate: `colour/1`",
    );
}

#[test]
fn tptp_is_told_only_of_a_likely_slip() {
    check_in(
        Language::Tptp,
        "
cnf(a, axiom, mortal(socrates)).
cnf(b, axiom, mortal(X) | ~human(X) | ~greek(X, Y)).
cnf(c, negated_conjecture, ~mortl(socrates)).
                            ^^^^^ warning undefined-predicate: `mortal/1`",
    );
}

#[test]
fn a_singleton_is_reported_unless_marked_or_unbound() {
    check(
        "
edge(a, b).
level(HIGH).
      ^^^^ warning singleton-variable: write `high`
start(From) :- edge(From, _To).
source(From) :- edge(From, To).
                           ^^ warning singleton-variable: `To` is used only once
edge(From, _) -> hub(From, Next).
                           ^^^^ error range-restriction",
    );
    check(
        "
p(a). q(a).
false :- p(X).
false :- p(Node), q(Nod).
           ^^^^ warning singleton-variable
                    ^^^ warning singleton-variable: `Node`
?- p(X), q(Y).",
    );
}

#[test]
fn a_clause_that_serves_no_goal_is_faded() {
    check(
        "
false :- p, q.
true -> p.
true -> q ; r.
r -> s ; t.
^^^^^^^^^^^ hint irrelevant-clause: `s/0`
u :- not v.
^^^^^^^^^^^ hint irrelevant-clause
v :- not u.
^^^^^^^^^^^ hint irrelevant-clause
shown. #show shown/0.",
    );
    check("a. b :- a.");
}

#[test]
fn what_can_refute_a_program_with_no_goal_is_relevant() {
    for clauses in [
        "odd :- seed, not odd. seed.",
        "a :- not b. b :- not c. c :- not a.",
        "p. seed. seed -> -p.",
        "declare d(3). d(1). seed. seed -> d(2).",
        "seed. item(1). seed -> pick(X) : item(X), X > 1.",
        "a ; b. a :- not b.",
    ] {
        check(&format!("{clauses} ok. ?- ok."));
    }
}

#[test]
fn forward_recursion_that_must_grow_is_reported() {
    check(
        "
n(z). m(0). k(0). a(z). list([]). item(1). fib(0, 1).
n(X) -> n(s(X)).
        ^^^^^^^ information unbounded-terms: `X` grows
m(X), Y = X + 1 -> m(Y).
                   ^^^^ information unbounded-terms
k(X), succ(X, Y) -> k(Y).
                    ^^^^ information unbounded-terms
a(X) -> b(f(X)).
        ^^^^^^^ information unbounded-terms
b(X) -> a(X).
list(L), item(X) -> list([X | L]).
                    ^^^^^^^^^^^^^ information unbounded-terms
fib(A, B) -> fib(B, A + B).
             ^^^^^^^^^^^^^ information unbounded-terms",
    );
}

#[test]
fn bounded_recursion_is_not() {
    for clauses in [
        "n(0). n(X), X < 9 -> n(X + 1).",
        "n(0). n(X), Y = X + 1, Y < 9 -> n(Y).",
        "n(0). n(X) -> n((X + 1) mod 5).",
        "n(0). n(X) -> n(1 - X).",
        "n(0). step(0..5). n(X), step(X) -> n(X + 1).",
        "n(s(z)). n(s(X)) -> n(X).",
        "f(0, 1). f(N, F), N < 9 -> f(N + 1, F * (N + 1)).",
        "d(a, 0). e(a, b). d(X, D), e(X, Y) -> d(Y, D + 1).",
        "s(a, z). s(a, X) -> s(b, f(X)).",
        "a(0). a(X) -> b(X + 1). b(X) -> a(X - 1).",
        "a(z). a(X) -> b(f(X)). b(f(X)) -> a(X).",
        "even(z). even(s(s(X))) :- even(X).",
    ] {
        check(clauses);
    }
}

#[test]
fn a_comment_silences_one_lint_on_one_clause() {
    check(
        "
edge(a, b).
% mgtp: allow singleton-variable -- the name documents it
a(X) :- edge(X, Y), gone(X).
                    ^^^^ warning undefined-predicate
b(X) :- edge(X, Y), gone(X).  % mgtp: allow singleton-variable, undefined-predicate
c(X) :- edge(X, Y).
                ^ warning singleton-variable
d(X) :- /* mgtp: allow singleton-variable */
    edge(X, Y).
e(X, \"% mgtp: allow singleton-variable\") :- edge(X, Y).
                                                    ^ warning singleton-variable
% mgtp: allow range-restriction, singelton-variable
                                 ^^^^^^^^^^^^^^^^^^ warning config: `singleton-variable`
true -> f(X).
          ^ error range-restriction",
    );
}
