use mgtp_engine::program::Language;

use super::{check, check_in};

#[test]
fn the_forward_set_gets_an_error_on_each_unbound_variable() {
    check(
        "
employee(ann). salary(ann, 50).
employee(E) -> reports_to(E, Boss) ; owner(E).
                             ^^^^ error range-restriction: such as `employee(Boss)`, or write `boss`
salary(E, S), S > Limit -> senior(E).
                  ^^^^^ error range-restriction: a comparison tests values
employee(E), not reports_to(Other, E) -> junior(E).
                            ^^^^^ error range-restriction: write `_`
salary(E, S + 1) -> low(E, S).
          ^ error range-restriction: binds none
employee(_) -> knows(_).
                     ^ error range-restriction: a constant or a bound variable
left(X) ; right(X).
     ^ error range-restriction: `X`",
    );
}

#[test]
fn equations_bind_in_any_order() {
    check(
        "
n(1). pair(1, 2).
C = B + 1, B = A * 2, n(A) -> m(C).
n(A), f(B, [C | D]) = A -> m(B, C, D).
succ(B, A), pred(C, B), n(A) -> m(C).
X = 1..3 -> m(X).
pair(X, Y + 1), pair(Y, X + 1) -> m(X).
n(A), A = B + 1 -> m(B).
          ^ error range-restriction
X = Y -> m(X, Y).
^ error range-restriction: only when the other is bound
    ^ error range-restriction",
    );
}

#[test]
fn an_anonymous_variable_under_not_means_for_no_value() {
    check(
        "
t(1). a(1, 2). b(2, 3).
r(X) :- t(X), not a(X, _), not b(X, f(_)).
t(X), not a(X, _), not b(X, _) -> s(X).
t(X), not a(X, _ + 1) -> s(X).
               ^ error range-restriction",
    );
}

#[test]
fn a_local_variable_is_bound_by_its_own_condition() {
    check(
        "
node(1). shade(red).
node(X) -> colour(X, C) : shade(C) ; tint(X, C) : C = 1..X.
node(X) -> colour(X, C) : shade(C) ; tint(X, C) : node(X).
                                             ^ error range-restriction: of the condition
node(X) -> colour(X, C) : shade(C) ; plain(C).
                                           ^ error range-restriction
#abducible broken(P, Q) : node(P).
                     ^ error range-restriction",
    );
}

#[test]
fn only_domain_variables_and_interval_ends_are_bound_by_a_match() {
    check(
        "
declare p(5).
p([1, 4]).
p(D) -> p(D).
p([Low, High]) -> p([Low, High + 1]).
p({X}) -> q(X).
   ^ error range-restriction
p(]X, 3[) -> q(X).
   ^ error range-restriction
p(~D) -> p(D).
   ^ error range-restriction",
    );
}

#[test]
fn the_backward_set_is_judged_by_its_calls() {
    const JOIN: &str = "join([], L, L).\njoin([H|T], L, [H|R]) :- join(T, L, R).\n";
    for calls in ["", "?- join([1], [2], Z).", "?- join(X, Y, [1]).", "#mode join(i, i, o)."] {
        check(&format!("{JOIN}{calls}"));
    }
    check(
        "
join([], L, L).
         ^ warning range-restriction: the call `join(T, L, R)` leaves `L` unbound
join([H|T], L, [H|R]) :- join(T, L, R).
?- join([1], Y, Z).",
    );
    check(
        "
big(X) :- X > 10.
    ^ warning range-restriction: `#mode big(o)` allows a call
#mode big(o).",
    );
    check(
        "
any(_).
    ^ warning range-restriction: the call `any(X)`
any(X) -> seen(X).",
    );
}

#[test]
fn a_call_counts_only_for_the_clauses_that_it_reaches() {
    check("p(a, X) :- X > 1.\np(b, 1).\n?- p(b, Y).");
    check("q(1).\np(f(X, Z)) :- q(Z), X > 0.\n?- p(f(1, Y)).");
    check("q(1).\nbig(X) :- X > 10.\n?- q(X), not big(X).");
}

#[test]
fn what_no_call_could_bind_is_reported_with_no_call() {
    check(
        "
t(1). a(1, 2).
r(X) :- t(X), not a(X, Y).
                       ^ warning range-restriction: nothing gives `Y` a value
#show r/1.
?- not t(X).
         ^ warning range-restriction",
    );
    check(
        "
t(1).
r(X) :- t(X), X > Y.
                  ^ warning range-restriction: nothing gives `Y` a value in the call `r(1)`
false :- r(1), not t(X).
                     ^ warning range-restriction",
    );
}

#[test]
fn tptp_gets_a_hint() {
    check_in(
        Language::Tptp,
        "
cnf(a, axiom, p(X, Y) | ~q(X)).
                   ^ hint range-restriction: ranges over every term
cnf(b, axiom, q(a)).",
    );
}

#[test]
fn prolog_is_warned_only_at_arithmetic_and_negation() {
    check_in(
        Language::Prolog,
        r"
same(X, X).
married(ann, bob).
next(X, Y) :- Y is Z + X, Z = 1.
                   ^ warning range-restriction: `Z` reaches arithmetic unbound
single(X) :- \+ married(X, _).
                        ^ warning range-restriction: the call `single(Who)`
lonely(X) :- \+ married(X, Other).
                           ^^^^^ warning range-restriction: write `_`
?- same(_, _), single(Who), write(Who).",
    );
}

#[test]
fn ordinary_prolog_idioms_are_not_warned_of() {
    check_in(
        Language::Prolog,
        r"
positive(L) :- \+ (member(X, L), X < 0).
fits(T) :- \+ \+ (T = f(Y), Y = 1).
default(X) :- var(X), !, X = 0.
default(X) :- X > 0.
either(X) :- ( var(X) -> X = 0 ; X > 0 ).
known(X) :- \+ var(X), X > 0.
alias(X, Y) :- X = 1, Y > 0.
late(Y) :- ( Y = 1 ; Y = 2 ), Y > 0.
reused(L) :- \+ (member(X, L), X < 0), member(X, L), write(X).
least(Have, Min) :- ( Have == false -> true ; Min > 0 ).
?- least(false, _), default(_), either(_), known(_), alias(A, A), late(_).",
    );
}

#[test]
fn a_negated_predicate_that_is_written_for_partial_terms_may_get_one() {
    let open_list = include_str!("../../../../tests/trials/wrong/open-list.pl");
    check_in(Language::Prolog, open_list);
    for test in ["var(S), !, fail", "S == X", "ground(S), S = X", "bound(S), S = X"] {
        let rules = "bound(S) :- nonvar(S). new(X, S) :- \\+ has(X, S). ?- new(1, _).";
        check_in(Language::Prolog, &format!("has(X, S) :- {test}, write(X). {rules}"));
    }
}
