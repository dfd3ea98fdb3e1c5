//! Exceptions, output, the database, constraints and tests, and the limits on them.

use std::ops::ControlFlow;
use std::path::Path;

use mgtp_engine::budget::{Budget, Halt, Stop};
use mgtp_engine::program::{Language, Predicate};
use mgtp_engine::task::{self, QueryOptions, SldTreeOptions, TestOptions, TestOutcome, TestReport};
use mgtp_engine::{prolog, read};

use super::{Setup, tree};

#[track_caller]
fn check(text: &str, goal: &str, expected: &[&str]) {
    assert_eq!(Setup::prolog().answers(text, goal), expected, "{goal}");
}

#[test]
fn a_catch_is_active_while_its_goal_runs_and_again_on_backtracking() {
    let text = "p(1). p(_) :- throw(again).";
    check(text, "catch(p(X), B, true)", &["1 _1", "_1 again"]);
    check(text, "catch((catch(p(_), late, fail), throw(late)), B, true)", &["late"]);
    check(text, "findall(_X, catch(findall(_Y, p(_Y), _X), _, _X = caught), L)", &["[caught]"]);
}

#[test]
fn an_uncaught_exception_has_its_term_its_place_and_its_callers() {
    let mut program = read::text(
        "a :- write(hi), b, true_. b :- catch(c, other, true), true_. c :- _ is foo + 1. true_.",
        Language::Prolog,
    );
    read::goal(&mut program, "a");
    let mut options = QueryOptions::default();
    options.reports_error = true;
    let mut receive = |_| ControlFlow::Continue(());
    let report =
        task::query(&program, &program.queries[0], &options, &Budget::unlimited(), &mut receive)
            .unwrap();
    assert_eq!(
        (&*report.output, report.exception.unwrap().as_str()),
        ("hi", "error(type_error(evaluable,foo/0),_1)")
    );
    let error = report.error.unwrap();
    let places = std::iter::once(error.span).chain(error.related.iter().map(|caller| caller.span));
    let places = Vec::from_iter(places.map(|place| program.sources.text(place)));
    assert_eq!(places, ["_ is foo + 1", "catch(c, other, true)", "b", "a"]);
}

#[test]
fn no_catch_swallows_a_limit() {
    let text = "grow(X) :- Y is X * X, grow(Y). pile(N) :- assertz(f(N)), M is N + 1, pile(M).
        long(S) :- string_concat(S, S, T), long(T). name_(A) :- atom_concat(A, A, B), name_(B).";
    for goal in [
        "grow(3)",
        "_ is 7 ^ 7 ^ 77",
        "_ is 1 << 10 ** 12",
        "format('~*c', [10000000000, 97])",
        "format('~t~9999999999|')",
        "format('~999999999f', [1.0])",
        "pile(0)",
        "long(\"a\")",
        "name_(a)",
        "functor(_, f, 200000000)",
        "length(_, 10000000000)",
    ] {
        let (answers, outcome) =
            Setup::prolog().within_mib(2).run(text, &format!("catch({goal}, _, true)"));
        assert_eq!((answers.len(), outcome.halt), (0, Some(Halt::Stopped(Stop::Memory))), "{goal}");
    }
}

#[test]
fn output_is_capped() {
    let (_, outcome) = Setup::prolog().run("", "between(1, 30, _), tab(100000), fail");
    assert!(outcome.exhausted && outcome.output.ends_with("is left out.]\n"));
    assert!(outcome.output.len() < (1 << 20) + 100);
}

#[test]
fn large_numbers_and_strings_that_are_dropped_take_no_room() {
    let text = "f(0, F, F) :- !. f(N, A, F) :- B is A * N, M is N - 1, f(M, B, F).";
    let goal = "_Kept is 10 ** 30, f(6000, 1, _F), X is _F mod 1000003, Y is _Kept // 10 ** 29";
    assert_eq!(
        Setup::prolog().within_mib(8).answers(text, goal),
        [format!("{} 10", (1..=6000u64).fold(1, |product, n| product * n % 1000003))]
    );
}

#[test]
fn a_call_sees_the_clauses_that_there_were_when_it_was_made() {
    let text = ":- dynamic n/1. n(1). n(2). fill :- forall(between(3, 40, N), assertz(n(N))).";
    check(text, "n(X), _Y is X + 2, assertz(n(_Y))", &["1", "2"]);
    check(text, "fill, n(X), retractall(n(_)), X > 38", &["39", "40"]);
    check(
        text,
        "fill, n(7), retract(n(7)), asserta(n(7)), asserta((n(_X) :- _X = 0, !)), n(Y)",
        &["0"],
    );
    check(text, "fill, forall((between(1, 38, _N), n(_N)), retract(n(_N))), n(X)", &["39", "40"]);
}

#[test]
fn a_term_that_is_changed_in_place_is_not_shared() {
    let text = "new(c(0)). bump(C) :- arg(1, C, N), M is N + 1, setarg(1, C, M).";
    check(text, "new(A), new(B), bump(A), ( bump(A), fail ; true )", &["c(1) c(0)"]);
}

#[test]
fn a_constraint_is_woken_before_a_cut_commits() {
    let text = ":- dynamic d/1. p(a) :- !. p(b). first(X) :- X = a, !. first(c). s(a) => true. s(_) => fail.";
    check(text, "dif(X, a), p(X)", &["b"]);
    check(text, "dif(X, a), first(X)", &["c"]);
    check(text, "assertz((d(a) :- !)), assertz(d(e)), dif(X, a), d(X)", &["e"]);
    check(text, "dif(X, b), s(X)", &[]);
}

#[test]
fn modules_hold_for_goals_that_are_built() {
    let text = ":- module(m, []). other:p(1). p(2).";
    check(
        text,
        "member(_M, [other, m]), findall(_X, _M:(p(_X), true), L), call(_M:p, Y)",
        &["[1] 1", "[2] 2"],
    );
}

#[test]
fn an_sld_tree_follows_the_database_and_the_constraints() {
    let text = ":- dynamic n/1. :- assertz(n(0)). c(red). c(blue).
        count :- retract(n(N)), N < 2, M is N + 1, assertz(n(M)), count. count.
        pair(X, Y) :- dif(X, Y), c(X), c(Y).";
    for goal in [
        "count, \\+ n(_)",
        "pair(X, Y)",
        "freeze(X, Y is X * 1.5), member(X, [1, 2])",
        "catch(atom_length(_, _), error(E, _), true)",
    ] {
        let drawn = tree::draw(Language::Prolog, text, goal, &SldTreeOptions::default());
        assert_eq!(
            (tree::answers(&drawn), drawn.reason),
            (Setup::prolog().answers(text, goal), None),
            "{goal}"
        );
    }
}

fn test(text: &str) -> TestReport {
    task::test(&read::text(text, Language::Prolog), &TestOptions::default(), &Budget::unlimited())
        .unwrap()
}

#[test]
fn each_option_of_a_test_can_pass_and_fail() {
    let cases = [
        ("[]) :- X = 1, X == 1", "[]) :- X = 1, X == 2", "expected 2, but got 1"),
        ("X =:= 2) :- X = 1 + 1", "true(X > 2)) :- X = 2", "expected 2>2, but got failure"),
        ("fail) :- fail", "fail) :- true", "expected failure, but got success"),
        (
            "throws(a(_))) :- throw(a(1))",
            "throws(a)) :- throw(b)",
            "expected the exception a, but got the exception b",
        ),
        ("error(type_error(_, _))) :- _ is a", "[]) :- throw(b)", "nothing catches `b`"),
        (
            "all(X == [2, 1])) :- member(X, [2, 1])",
            "all(X == [1])) :- member(X, [1, 1])",
            "expected [1], but got [1,1]",
        ),
        (
            "set(X == [1])) :- member(X, [1, 1])",
            "set(X == [1])) :- X = 1, fail",
            "expected [1], but got []",
        ),
        (
            "forall(member(X, [1, 2]))) :- X > 0",
            "forall(member(X, [1, 2]))) :- X < 2",
            "expected success, but got failure",
        ),
        (
            "[setup(assertz(f(1))), cleanup(retract(f(1)))]) :- f(1)",
            "[]) :- f(1)",
            "expected success, but got failure",
        ),
    ];
    let tests =
        cases.map(|(passing, failing, _)| format!("test(a, {passing}.\ntest(b, {failing}.\n"));
    let report = test(&format!(":- begin_tests(u).\n{}:- end_tests(u).", tests.concat()));
    assert_eq!(report.tests.len(), 2 * cases.len());
    for (pair, (passing, _, message)) in report.tests.chunks(2).zip(cases) {
        assert_eq!(pair[0].outcome, TestOutcome::Passed, "{passing}");
        assert_eq!(
            (pair[1].outcome, pair[1].message.as_deref()),
            (TestOutcome::Failed, Some(message))
        );
    }
}

#[test]
fn a_test_that_cannot_run_neither_passes_nor_fails() {
    let report = test(
        ":- set_prolog_flag(double_quotes, codes). helper.
        :- begin_tests(u). test(a, fail) :- read(_). test(b, condition(fail)). test(c) :- string(\"s\"). :- end_tests(u).
        :- begin_tests(v, [blocked(later)]). test(a) :- fail. :- end_tests(v).
        :- begin_tests(w). helper :- fail. test(a, fail) :- helper. :- end_tests(w).",
    );
    let outcomes = Vec::from_iter(report.tests.iter().map(|test| test.outcome.name()));
    assert_eq!(outcomes, ["unsupported", "blocked", "passed", "blocked", "passed"]);
}

#[test]
#[ignore = "needs the corpus"]
fn the_exercises_of_the_corpus_pass_their_tests() {
    let folder = Path::new(&std::env::var("MGTP_CORPUS").expect("MGTP_CORPUS should be set"))
        .join("exercises");
    let mut passed = 0;
    for row in std::fs::read_to_string(folder.join("expected.tsv")).unwrap().lines().skip(1) {
        let (file, _) = row.split_once('\t').unwrap();
        let report = test(&std::fs::read_to_string(folder.join(file)).unwrap());
        assert_eq!(report.count(TestOutcome::Failed), 0, "{file}");
        passed += usize::from(
            report.count(TestOutcome::Passed) + report.count(TestOutcome::Blocked)
                == report.tests.len(),
        );
    }
    assert!(passed >= 72, "{passed}");
}

#[test]
fn the_manual_lists_what_runs() {
    const HEADER: &str = "| Kind | Predicates |\n|---|---|\n";
    let entry = |namesakes: &[Predicate]| {
        let arities = Vec::from_iter(namesakes.iter().map(|predicate| predicate.arity.to_string()));
        format!("`{}/{}`", namesakes[0].name, arities.join(","))
    };
    let row = |(kind, predicates): (&str, Vec<Predicate>)| {
        let entries = predicates.chunk_by(|one, other| one.name == other.name).map(entry);
        format!("| {kind} | {} |\n", Vec::from_iter(entries).join(" "))
    };
    let table = String::from_iter(prolog::runnable().into_iter().map(row));
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/prolog.md");
    let page = std::fs::read_to_string(path).unwrap();
    let (before, rest) = page.split_once(HEADER).unwrap();
    let rows: usize =
        rest.split_inclusive('\n').take_while(|line| line.starts_with('|')).map(str::len).sum();
    if std::env::var_os("UPDATE_EXPECT").is_some() {
        std::fs::write(path, format!("{before}{HEADER}{table}{}", &rest[rows..])).unwrap();
    } else {
        assert_eq!(rest[..rows], table);
    }
}

#[test]
fn a_body_inside_a_built_in_keeps_its_cuts_its_variables_and_its_places() {
    check(
        "",
        "findall(_X-_Y, (member(_X, [1, 2]), !, ( _Y = a ; _X > 0 -> _Y = b )), L)",
        &["[1-a,1-b]"],
    );
    check(
        "",
        "_Cut = !, findall(_X, (member(_X, [1, 2]), _Cut), L), once((Y = 1 ; Y = 2))",
        &["[1] 1"],
    );
    let stop = Setup::prolog().halt("", "forall(member(X, [1, a]), (write(X), X > 0))");
    super::assert_starts(stop, "exception at `X > 0`");
}
