use super::check;

#[test]
fn a_constraint_argument_must_fit_its_declaration() {
    check(
        "
declare at(t, 0..2, 3).
at(a, 0, [1, 3]).
at(a, 3, {1, 4}).
      ^ error domain: `3` is outside the domain 0..2
             ^ error domain: 1..3
at(a, red, ~]0, 2[).
      ^^^ error domain: is not an integer
             ^ error domain
at(a, 1).
^^^^^^^^ error domain: declared with 3 arguments, but has 2
at({1}, 1, 1).
   ^^^ error domain: no domain is declared
at(a, 1, 1..2).
         ^^^^ error domain: `[1, 2]`
at(N, [L, L], _) -> at(N, [L + 5, 2], 1).
at(a, 1) -> seen.
^^^^^^^^ error domain",
    );
}

#[test]
fn a_subset_needs_a_declaration() {
    check(
        "
p(a, {1, 4}).
     ^^^^^^ error domain: `declare p(t, 4).`",
    );
}

#[test]
fn declarations_must_agree() {
    check(
        "
declare p(3).
declare p(1..3).
declare p(4).
        ^ error domain: disagrees with `declare p(3).`
declare p(t, 3).
        ^ error domain",
    );
}

#[test]
fn a_condition_uses_only_what_is_fixed_before_any_split() {
    check(
        "
declare size(3).
size(1).
item(1..3). odd(1).
even(X) :- item(X), not odd(X).
item(X) -> in(X) ; out(X).
kept(X) :- in(X).
up :- not down. down :- not up.
#abducible lost(X) : item(X).
pick(X) : even(X), not odd(X).
pick(X) : kept(X).
          ^^^^^^^ error condition: it depends on `in/1`, which is chosen by a disjunction
pick(X) : item(X), not up.
                       ^^ error condition: loop through `not`
pick(X) : lost(X).
          ^^^^^^^ error condition: may be assumed
pick(X) : size(X).
          ^^^^^^^ error condition: constraint arguments
#abducible found(X) : in(X).
                      ^^^^^ error condition",
    );
}
