//! The lints for the mistakes that learners make, their fixes, and the working code that looks alike.

use std::path::Path;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Diagnostic, Fix, Severity};
use mgtp_engine::program::{Language, Program};
use mgtp_engine::{read, task};

use super::{from_disk, prolog_files, valid};
use crate::termination::swipl;

pub(super) fn warnings(program: &Program) -> Vec<Diagnostic> {
    let mut reports = task::check(program, &Budget::unlimited(), &mut task::CheckCache::default());
    reports.retain(|report| report.severity <= Severity::Warning);
    reports
}

fn fixed(text: &str, fix: &Fix) -> String {
    let mut text = text.to_owned();
    let mut edits = fix.edits.clone();
    edits.sort_by_key(|edit| edit.span);
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

/// The line and the code of each trial's report, in the order of their numbers.
const PLANTED: &str = "4 infinite-sld, 3 infinite-sld, 1 infinite-sld, 1 never-succeeds,
    1 never-succeeds, 2 unguarded-recursion, 2 infinite-sld, 2 infinite-sld, 2 infinite-sld,
    5 infinite-sld, 2 unevaluated-arithmetic, 2 unevaluated-arithmetic, 2 range-restriction,
    2 never-succeeds, 3 undefined-predicate, 1 undefined-predicate, 2 singleton-variable,
    3 undefined-predicate, 1 never-succeeds, 1 syntax, 4 early-full-stop, 5 syntax, 3 discontiguous,
    1 redefined-built-in, 1 redefined-built-in, 1 syntax, 1 syntax, 3 early-test, 4 early-test,
    2 never-succeeds, 1 singleton-variable, 1 syntax, 1 not-evaluable, 3 not-evaluable,
    1 not-evaluable, 1 syntax, 1 format-arguments, none, 2 static-predicate, 2 infinite-sld,
    1 never-succeeds, 1 syntax, 1 branch-singleton, 1 syntax";

#[test]
fn the_planted_mistakes_are_reported_on_their_lines() {
    let files = prolog_files(
        &Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/trials/mistakes/prolog"),
    );
    assert_eq!(files.len(), PLANTED.split(',').count());
    for (path, expected) in files.iter().zip(PLANTED.split(',').map(str::trim)) {
        let program = from_disk(path);
        let place = |it: &Diagnostic| {
            format!("{} {}", program.sources.location(it.span).line, it.code.name())
        };
        let found = Vec::from_iter(warnings(&program).iter().map(place));
        assert!(
            found.iter().any(|it| it == expected) || expected == "none" && found.is_empty(),
            "{path:?}: {found:?}"
        );
    }
}

/// The code, a mistake, and a goal that holds once its first fix is applied, and not before.
const FIXED: &[(&str, &str, &str)] = &[
    ("never-succeeds", "c([], N, N). c([_|T], N, R) :- N is N + 1, c(T, N, R).", "c([a], 0, 1)"),
    ("never-succeeds", "c([], N, N). c([_|T], N, R) :- N=N+1, c(T, N, R).", "c([a], 0, 1)"),
    (
        "never-succeeds",
        "r([], A, A). r([H|T], A, R) :- A = [H|A], r(T, A, R).",
        "r([a, b], [], [b, a])",
    ),
    ("never-succeeds", "d([], []). d([H|T], [H, U]) :- d(T, U).", "d([a, b], [a, b])"),
    ("never-succeeds", "lenn([], 0). len([_|T], N) :- len(T, M), N is M + 1.", "len([a], 1)"),
    ("never-succeeds", "l([], 0). l([_|T], N) :- l([T], M), N is M + 1.", "l([a], 1)"),
    ("never-succeeds", "s(0, 0). s([H|T], S) :- s(T, R), S is R + H.", "s([1], 1)"),
    ("never-succeeds", "s([], 0). s(H|T, S) :- s(T, R), S is R + H.", "s([1], 1)"),
    ("unguarded-recursion", "d(0). d(N) :- N > 0, M is N + 1, d(M).", "d(2)"),
    (
        "unguarded-recursion",
        "d(0, []). d(N, [D|T]) :- D is N mod 10, M is N // 10, d(M, T).",
        "findall(L, d(12, L), [_])",
    ),
    (
        "unevaluated-arithmetic",
        "mean(L, M) :- sum_list(L, S), length(L, N), M = S / N.",
        "mean([1, 3], 2)",
    ),
    (
        "unevaluated-arithmetic",
        "up([], []). up([H|T], [G|U]) :- G = H + 1, up(T, U).",
        "up([1], [2])",
    ),
    ("never-succeeds", "colour(green). ok :- colour(gren).", "ok"),
    ("never-succeeds", "next(X, Y) :- y is X + 1, Y > 0.", "next(1, 2)"),
    (
        "unguarded-recursion",
        "f(0, 1). f(N, F) :- M is N - 1, f(M, G), F is N * G.",
        "findall(F, f(3, F), [6])",
    ),
    ("unevaluated-arithmetic", "area(W, H, A) :- A=W*H.", "area(2, 3, 6)"),
    ("unevaluated-arithmetic", "half(X, Y) :- X / 2 = Y.", "half(4, 2)"),
    ("unevaluated-arithmetic", "even(N) :- N mod 2 == 0.", "even(2)"),
    ("unevaluated-arithmetic", "f(0, 1). f(N, F) :- N > 0, f(N - 1, G), F is N * G.", "f(3, 6)"),
    ("unevaluated-arithmetic", "l([], A, A). l([_|T], A, N) :- l(T, A + 1, N).", "l([a], 0, 1)"),
    ("unevaluated-arithmetic", "l([], 0). l([_|T], N + 1) :- l(T, N).", "l([a], 1)"),
    ("unevaluated-arithmetic", "longer(N, L) :- length(L, N + 1).", "longer(1, [_, _])"),
    ("not-evaluable", "f(0, 0). f(1, 1). f(N, F) :- N > 1, F is f(N - 1) + f(N - 2).", "f(6, 8)"),
    ("not-evaluable", "long(L) :- length(L) > 1.", "long([a, b])"),
    ("not-evaluable", "d(X, Y) :- Y is x * 2, X > 0.", "d(2, 4)"),
    ("not-evaluable", "root(X, Y) :- Y is sqr(X).", "root(4, 2.0)"),
    ("not-evaluable", "wrap(X, L) :- L is [X, X].", "wrap(1, [1, 1])"),
    ("not-evaluable", "red(C) :- C =:= red.", "red(red)"),
    (
        "early-test",
        "p(a, b). p(a, c).\ns(X, Y) :-\n  X \\= Y,\n  p(P, X),\n  p(P, Y).",
        "s(b, W), W == c",
    ),
    ("early-test", "n(1). n(2). two :- X \\= 1, n(X).", "two"),
    ("early-test", "m(a). m(b). w(a). b(X) :- \\+ w(X), m(X).", "b(W), W == b"),
    ("early-full-stop", "q(1). r(2).\np(X) :-\n  q(X).\n  r(X).", "\\+ p(1)"),
    (
        "static-predicate",
        "% The score.\ns(0).\nbump :- retract(s(N)), M is N + 1, assertz(s(M)).",
        "bump, s(1)",
    ),
    ("redefined-built-in", "number(one). pick(X) :- number(X).", "pick(one)"),
    ("format-arguments", "g(A, B) :- format(\"~i~i\", A, B).", "g(a, b)"),
    ("undefined-predicate", "size(L, N) :- lenght(L, N).", "size([a], 1)"),
    ("undefined-predicate", "d(L) :- all_distinct(L).", "d([1, 2])"),
];

#[test]
fn each_fix_takes_its_report_away() {
    let moved = [
        ("discontiguous", "m(b).\nf(a).\nm(d). % Late.\n", ""),
        ("branch-singleton", "p :- ( q(X) ; q(X) ). q(1).", ""),
    ];
    for (code, text, _) in FIXED.iter().chain(&moved) {
        let reports = warnings(&valid(text));
        let report = reports
            .iter()
            .find(|report| report.code.name() == *code)
            .unwrap_or_else(|| panic!("{text}: {reports:#?}"));
        assert!(!report.fixes.is_empty(), "{text}");
        for fix in &report.fixes {
            let after = fixed(text, fix);
            assert_eq!(warnings(&read::text(&after, Language::Prolog)), [], "{after}");
        }
    }
}

#[test]
#[ignore = "needs swipl"]
fn each_fix_mends_the_program() {
    for (code, text, goal) in FIXED {
        let report = warnings(&valid(text)).into_iter().find(|it| it.code.name() == *code).unwrap();
        let holds = |text: &str| {
            let tried = format!(
                "catch(call_with_inference_limit(({goal}), 300000, End), _, fail), End \\== inference_limit_exceeded"
            );
            swipl::run(text, &format!("( {tried} -> write(yes) ; write(no) )")).ends_with("yes")
        };
        assert_eq!((holds(text), holds(&fixed(text, &report.fixes[0]))), (false, true), "{text}");
    }
}

#[test]
fn mistakes_that_have_no_clear_fix_are_reported_too() {
    for (code, text) in [
        ("never-succeeds", "show([H|T]) :- print(H), show(T)."),
        ("never-succeeds", "even(s(X)) :- odd(X). odd(s(X)) :- even(X)."),
        ("never-succeeds", "list --> item, list. item --> [a]."),
        ("never-succeeds", "p(X) :- X = 1, X = 2."),
        ("never-succeeds", "l([], 0). l([_|T], s(N)) :- l(T, N). p(N) :- l(abc, N)."),
        ("format-arguments", "p :- format(\"~w~n\")."),
        ("format-arguments", "p(X) :- format(atom(_), '~*c~z', [X])."),
        (
            "infinite-sld",
            "%! len(+List, -N) is det.\nlen([H|T], N) :- len([H|T], M), N is M + 1. len([], 0).",
        ),
        (
            "infinite-sld",
            "c(N, [N|T]) :- N > 0, c(N, T). c(0, []).\n:- begin_tests(c). test(a) :- c(0, L), L = []. :- end_tests(c).",
        ),
    ] {
        let codes = Vec::from_iter(warnings(&valid(text)).iter().map(|it| it.code.name()));
        assert_eq!(codes, [code], "{text}");
    }
}

#[test]
fn a_full_stop_before_several_goals_has_a_fix_too() {
    let text = "p :-\n  write(a).\n  write(b),\n  nl.";
    let reports = warnings(&read::text(text, Language::Prolog));
    assert_eq!(warnings(&valid(&fixed(text, &reports[0].fixes[0]))), []);
}

#[test]
fn working_code_that_looks_alike_gets_no_warning() {
    for text in [
        "serve :- read(X), print(X), serve.",
        ":- dynamic t/2. t([H|T], S) :- t(T, R), S is R + H.",
        "f(0, 1) :- !. f(N, F) :- M is N - 1, f(M, G), F is N * G.",
        "at(0, [H|_], H). at(N, [_|T], X) :- M is N - 1, at(M, T, X).",
        "d(X, X, 1). d(U + V, X, D) :- d(U, X, A), d(V, X, B), D = A + B.",
        "pair(K, V, P) :- P = K-V. name(N, A, I) :- I = N/A.",
        "sum(A, B, S) :- E = A + B, S is E.",
        "ev(E, V) :- ( E = A + B -> V is A + B ; E = A * B, V is A * B ).",
        ":- dynamic(p/1), forall(member(M, [user]), M:discontiguous(p/1)). p(1). q. p(2).",
        "parts(E, A) :- E = A + _.",
        "ev([not, F]) :- \\+ ev(F). ev([]).",
        "size([], 0). size([L, R], N) :- size(L, A), size(R, B), N is A + B + 1.",
        "code(C) :- C is \"a\" + [0'b] + pi + random_float.",
        "%! s(+X, +Y) is semidet.\ns(X, Y) :- X \\= Y, n(X), n(Y). n(1).",
        "s(X, Y) :- X \\= Y, n(X), n(Y). n(1). n(2). go :- n(A), n(B), s(A, B).",
        "cycle(L) :- M = [a|M], L = M.",
        ":- discontiguous m/1. m(a). f(b). m(c).",
        "append(a, b, c). writeln(_).",
        "p(X) :- format('~`-t~20|~n~a~*c~~', [X, 2, 0'x]), format('~w', hello).",
        "p(R) :- ( q(X) -> R = X ; q(X), R = f(X) ). q(1).",
        "pow(_, 0, 1) :- !. pow(X, N, P) :- H is N // 2, pow(X, H, Q), P is Q * Q * X ** (N mod 2).",
        "any(_, []). any(X, [X|T]) :- any(X, T).",
        "%! nat(+Zero, -N) is nondet.\nnat(Z, Z). nat(Z, s(N)) :- nat(Z, N).",
        "main :- consult(data), row(_).",
        ":- begin_tests(t). test(a, [error(type_error(_, _))]) :- _ is a. test(b). :- end_tests(t).",
    ] {
        assert_eq!(warnings(&valid(text)), [], "{text}");
    }
}

#[test]
fn a_goal_is_shown_with_its_operators() {
    let program = valid("?- X is 1 + 2, X > 2. ?- p(a, Y). p(X, Y) :- p(X = Y, Y).");
    let goals = Vec::from_iter(program.queries.iter().map(|query| program.goal_text(query)));
    assert_eq!(goals, ["X is 1 + 2, X > 2", "p(a,Y)"]);
    assert!(warnings(&program)[0].message.contains("`p(a = Y,Y)`"), "{:?}", warnings(&program));
}
