//! The machine on Prolog programs.

use mgtp_engine::program::Language;
use mgtp_engine::prolog::Rule;

use super::{Setup, assert_starts};

#[track_caller]
fn check(text: &str, goal: &str, expected: &[&str]) {
    assert_eq!(Setup::prolog().answers(text, goal), expected, "{goal}");
}

#[test]
fn a_cut_reaches_through_branches_but_not_out_of_a_condition_or_a_call() {
    let text = "n(1). n(2). n(3).
        or(X) :- ( n(X), X > 1, ! ; X = 9 ). or(last).
        then(X) :- ( true -> n(X), ! ; fail ). then(last).
        test(X) :- ( n(X), !, X > 1 -> true ; X = else ). test(last).
        meta(X) :- call((n(X), !)). meta(last).
        soft(X) :- ( n(X) *-> true ; X = none ).";
    check(text, "or(X)", &["2"]);
    check(text, "then(X)", &["1"]);
    check(text, "test(X)", &["else", "last"]);
    check(text, "meta(X)", &["1", "last"]);
    check(text, "soft(X)", &["1", "2", "3"]);
    check(text, "n(X), \\+ ( n(_Y), _Y > X )", &["3"]);
}

#[test]
fn arithmetic_is_prologs() {
    check(
        "",
        "A is -7 mod 2, B is -7 rem 2, C is -7 // 2, D is -7 div 2, E is 6 / 3",
        &["1 -1 -3 -4 2"],
    );
    check("", "X = 1 + 2, Y is X * 2 ** 3", &["1+2 24"]);
    assert_starts(Setup::prolog().halt("", "X is 1 // 0"), "arithmetic at `X is 1 // 0`: division");
    assert_starts(
        Setup::prolog().halt("", "X is Y + 1"),
        "exception at `X is Y + 1`: a variable is",
    );
    check(
        "",
        "A is 7 / 2, B is 2 ** 64, C is 1r3 + 1r6, D is 1.0e300 / 10",
        &["3.5 18446744073709551616 1r2 1.0e+299"],
    );
}

#[test]
fn what_cannot_be_run_is_an_error_when_it_is_reached() {
    let text = "p(1). p(2) :- shell('touch x'). q :- maplist(see, [a]). loop(X) :- X = f(X).";
    let setup = Setup::prolog();
    assert_eq!(setup.run(text, "p(X)").0, ["1"]);
    for (goal, start) in [
        ("p(X)", "unsupported at `shell('touch x')`: `shell/1` cannot be run"),
        ("catch(p(2), _, true)", "unsupported at `shell('touch x')`"),
        (
            "atom_concat(op, en, N), call(N, x, write, _)",
            "unsupported at `call(N, x, write, _)`: `open/3`",
        ),
        ("q", "unsupported at `maplist(see, [a])`: `see/1`"),
        ("loop(X)", "unsupported at `X = f(X)`: this would build a cyclic term"),
        ("X = f(a), setarg(1, X, g(X))", "unsupported"),
        ("'$cut'(0)", "unsupported"),
        ("call('$argument', 9, a, _)", "unsupported"),
        ("atom_concat('$', run, N), call(N, 99999, a)", "unsupported"),
        ("length(a, N)", "exception at `length(a, N)`: expected list, found `a`"),
        ("\\+ nothing(1)", "undefined-predicate at `nothing(1)`"),
    ] {
        assert_starts(setup.halt(text, goal), start);
    }
}

#[test]
fn directives_run_first_and_one_that_is_cut_short_leaves_its_predicates_in_doubt() {
    let text = ":- dynamic seen/1, edge/2, none/0. edge(a, b). :- assertz(seen(a)).
        :- initialization(assertz(seen(late))).";
    check(text, "seen(X)", &["a"]);
    let text = format!("{text} :- read(X), assertz(seen(X)).");
    assert_starts(Setup::prolog().halt(&text, "seen(X)"), "unsupported at `seen(X)`");
    check(&text, "edge(X, _), \\+ none", &["a"]);
}

#[test]
fn the_programs_own_predicates_hide_the_librarys_but_not_from_it() {
    check(
        "append(_, _, mine). select(_, _, _) :- fail.",
        "append([], [], X), permutation([1, 2], Y)",
        &["mine [1,2]", "mine [2,1]"],
    );
}

#[test]
fn grammar_rules_run() {
    let text = r#"digits([D|Ds]) --> digit(D), !, digits(Ds). digits([]) --> [].
        digit(D) --> [C], { C >= 0'0, C =< 0'9, D is C - 0'0 }.
        pair(A, B) --> digits(A), ( "," -> digits(B) ; \+ [_], { B = none } ).
        peek(X), [X] --> [X]."#;
    check(text, "phrase(pair(A, B), `12,3`)", &["[1,2] [3]"]);
    check(text, "phrase(pair(A, B), `7`)", &["[7] none"]);
    check(text, "phrase((peek(X), [Y]), [a, b], Rest)", &["a a [b]"]);
}

#[test]
fn single_sided_clauses_match_without_binding() {
    let text = "f(a, R) => R = atom. f(X, R), integer(X) => R = number. f(g(X, X), R) => R = twins.
        f(X, R), X = h(_) => R = h. f(_, R) => R = other. only(a) => true.";
    check(
        text,
        "member(_X, [a, 1, g(_Y, _Y), g(_, _), h(1), _]), f(_X, R)",
        &["atom", "number", "twins", "other", "h", "other"],
    );
    assert_starts(
        Setup::prolog().halt(text, "only(b)"),
        "exception at `only(a) => true.`: no `=>` clause",
    );
}

#[test]
fn answers_are_written_with_the_files_operators() {
    check(":- op(700, xfx, ≺). a ≺ b.", "X ≺ Y, Z = (X ≺ Y)", &["a b a≺b"]);
    for term in [
        "1-(2-3)",
        "- 1",
        "1- -1",
        "-a",
        "a:-b,c",
        "f((a,b),+)",
        "{a}",
        "a mod b",
        "\\+ (a,b)",
        "'A b'",
    ] {
        check("", &format!("X = ({term})"), &[term]);
    }
}

#[test]
fn ranked_reorders_only_pure_prolog() {
    let text = "fact(0, 1). fact(N, F) :- F is N * G, fact(M, G), M is N - 1, N > 0. once :- !.";
    let ranked = Setup::new(Language::Prolog, Rule::Ranked);
    assert_eq!(ranked.at_most(1).answers(text, "fact(5, F)"), ["120"]);
    let ranked = Setup::new(Language::Prolog, Rule::Ranked);
    assert_starts(ranked.halt(text, "once"), "the goal on line 1 may depend on the order");
}
