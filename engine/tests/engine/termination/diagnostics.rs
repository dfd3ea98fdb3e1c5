use std::fmt::Write;
use std::fs;
use std::ops::ControlFlow;
use std::path::Path;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language::{self, Mgtp, Prolog};
use mgtp_engine::read;
use mgtp_engine::task::{self, Method, QueryOptions};
use mgtp_engine::termination::{self, Cache};

use super::{program, reports};

/// Each report as its code and the text under it.
fn marks(text: &str, language: Language) -> Vec<String> {
    let reports = reports(&program(text, language));
    reports.iter().map(|it| format!("{} {}", it.code.name(), &text[it.span.range()])).collect()
}

#[test]
fn left_recursion_gets_one_warning_with_its_steps() {
    let text = include_str!("../../../../tests/cases/left-recursion.mgtp");
    let [report] = &reports(&program(text, Mgtp))[..] else { panic!("{:?}", marks(text, Mgtp)) };
    assert_eq!(&text[report.span.range()], "path(X, Z)");
    assert!(report.message.contains("`path(a,Y)` => `path(a,Z)`"), "{}", report.message);
    let steps: Vec<_> =
        report.related.iter().map(|it| (&text[it.span.range()], &*it.message)).collect();
    assert_eq!(
        steps,
        [
            ("path(a, Y)", "step 1: it starts with `path(a,Y)`"),
            ("path(X, Z)", "step 2: `path(a,Y)` calls `path(a,Z)`")
        ]
    );
}

#[test]
fn the_lists_of_a_grammar_rule_have_plain_names_that_are_not_its_own() {
    let text = "sum(S0) --> sum(S0), [+]. sum(0) --> [].";
    let [report] = &reports(&program(text, Prolog))[..] else {
        panic!("{:?}", marks(text, Prolog))
    };
    assert!(report.message.contains("`sum(S0,S1,S3)`"), "{}", report.message);
}

#[test]
fn of_the_cases_and_benchmarks_only_those_that_loop_are_reported() {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests");
    let files =
        ["cases", "bench"].into_iter().flat_map(|folder| fs::read_dir(tests.join(folder)).unwrap());
    let mut found = Vec::new();
    for path in files.map(|entry| entry.unwrap().path()) {
        let Some(language) = Language::from_path(&path) else { continue };
        let name = path.file_name().unwrap().to_string_lossy();
        found.extend(
            marks(&fs::read_to_string(&path).unwrap(), language)
                .iter()
                .map(|mark| format!("{name} {mark}")),
        );
    }
    found.sort();
    assert_eq!(
        found,
        [
            "least-root.mgtp infinite-sld search(X, V, Y)",
            "left-recursion.mgtp infinite-sld path(X, Z)"
        ]
    );
}

#[test]
fn a_predicate_that_nothing_calls_is_reported_only_if_every_call_loops() {
    for language in [Mgtp, Prolog] {
        let after_answers = "e(a, b). p(X, Y) :- e(X, Y). p(X, Y) :- p(X, Z), e(Z, Y).";
        assert_eq!(marks(after_answers, language), ["infinite-sld p(X, Z)"]);
        assert_eq!(marks("a(X) :- b(X). b(X) :- a(f(X)).", language), ["infinite-sld a(f(X))"]);
        assert_eq!(marks("n(z). n(s(X)) :- n(X).", language), [""; 0]);
        // In Prolog, a ground call that comes round unchanged is enough.
        let stuck = marks("stuck(f(X)) :- stuck(f(X)).", language);
        assert_eq!(stuck.len(), usize::from(language == Prolog));
        assert_eq!(
            marks("n(z). n(s(X)) :- n(X). top :- n(_), no(a). no(b).", language),
            ["infinite-sld n(_)"]
        );
    }
}

#[test]
fn a_generator_that_its_caller_cuts_is_not_reported() {
    assert_eq!(marks("again. again :- again. main :- again, read(end), !.", Prolog), [""; 0]);
}

#[test]
fn a_loop_after_answers_is_reported_if_a_caller_takes_them_all() {
    let path = "e(a, b). p(X, Y) :- e(X, Y). p(X, Y) :- p(X, Z), e(Z, Y).";
    assert_eq!(
        marks(&format!("{path} main :- read(X), p(X, Y), write(Y)."), Prolog),
        ["infinite-sld p(X, Z)"]
    );
    assert_eq!(
        marks(&format!("{path} one(X) :- p(X, _). main :- read(X), one(X), !."), Prolog),
        [""; 0]
    );
}

#[test]
fn one_loop_does_not_hide_another_above_it() {
    let text = "e(a, b). p(X) :- p(Y), e(Y, X). q(X) :- p(X). q(X) :- q(Z), e(Z, X).";
    assert_eq!(marks(text, Mgtp), ["infinite-sld p(Y)", "infinite-sld q(Z)"]);
}

#[test]
fn a_loop_in_the_library_is_reported_on_the_call_of_it() {
    assert_eq!(
        marks("p(L) :- append(A, _, B), L = A-B.\n?- p(x).", Prolog),
        ["infinite-sld append(A, _, B)"]
    );
}

#[test]
fn the_warning_stands_on_the_call_that_gives_a_sound_predicate_too_little() {
    let join = "join([], L, L). join([H|T], L, [H|R]) :- join(T, L, R).";
    let reverse = "rev([], []). rev([H|T], R) :- join(S, [H], R), rev(T, S).";
    let last = "final(X, L) :- join(_, [X], L).";
    for (calls, expected) in [
        (format!("{reverse} ?- rev([a], _)."), &["infinite-sld join(S, [H], R)"][..]),
        (format!("{last} ?- final(a, _)."), &["infinite-sld final(a, _)"]),
        (format!("{last}\n%query: final(i,o).\n"), &["infinite-sld join(_, [X], L)"]),
        (
            "?- join(_, [a], _). ?- join(_, [b], _).".into(),
            &["infinite-sld join(_, [a], _)", "infinite-sld join(_, [b], _)"],
        ),
    ] {
        assert_eq!(marks(&format!("{join} {calls}"), Prolog), expected, "{calls}");
    }
}

#[test]
fn goal_clauses_and_antecedents_are_calls() {
    let walk = "e(a, b). e(b, a). w(X, X) :- e(X, _). w(X, Y) :- e(X, Z), w(Z, Y).";
    assert_eq!(marks(walk, Mgtp), [""; 0]);
    assert_eq!(marks(&format!("{walk} false :- w(a, c)."), Mgtp), ["infinite-sld w(Z, Y)"]);
    assert_eq!(marks(&format!("{walk} w(a, Y) -> l(Y) ; r(Y)."), Mgtp), ["infinite-sld w(Z, Y)"]);
}

#[test]
fn doubt_is_voiced_only_where_a_call_is_known() {
    let collatz =
        "c(1). c(N) :- N > 1, N mod 2 = 0, c(N / 2). c(N) :- N > 1, N mod 2 = 1, c(3 * N + 1).";
    assert_eq!(marks(collatz, Mgtp), [""; 0]);
    assert_eq!(marks(&format!("{collatz} ?- c(27)."), Mgtp), [""; 0]);
    assert_eq!(marks(&format!("{collatz} #mode c(i)."), Mgtp), ["maybe-infinite-sld c(N / 2)"]);
}

#[test]
fn a_long_count_that_a_cut_ends_is_not_doubted() {
    let down = "down(0) :- !. down(N) :- M is N - 1, down(M).";
    assert_eq!(marks(&format!("{down} ?- down(1000000)."), Prolog), [""; 0]);
    assert_eq!(marks(&format!("{down} ?- down(-1)."), Prolog), ["infinite-sld down(M)"]);
}

#[test]
fn a_directive_is_a_call_that_stops_at_its_first_answer() {
    let walk = "e(a, b). e(b, a). w(X, X). w(X, Y) :- e(X, Z), w(Z, Y).";
    assert_eq!(marks(&format!("{walk} :- w(a, b)."), Prolog), [""; 0]);
    assert_eq!(marks(&format!("{walk} :- w(a, c)."), Prolog), ["infinite-sld w(Z, Y)"]);
}

#[test]
fn a_broken_prolog_clause_may_hold_the_cut_that_ends_a_loop() {
    let program = read::text("p(X) :- !, q(X X).\np(X) :- p(X).\nr :- r.\n", Prolog);
    let lines = reports(&program).into_iter().map(|it| program.sources.location(it.span).line);
    assert_eq!(lines.collect::<Vec<_>>(), [3]);
}

/// Layers of recursive predicates, each of which calls the layer below.
fn layers(count: usize) -> String {
    let mut text = String::from("#mode p0(i, o).\n");
    for at in 0..count {
        let next = at + 1;
        writeln!(text, "p{at}([], []). p{at}([X|T], [Y|R]) :- p{next}(X, Y), p{at}(T, R).")
            .unwrap();
    }
    text
}

#[test]
fn the_cache_follows_edits_and_changes_no_answer() {
    let mut cache = Cache::default();
    let bottoms = [
        "p9(X, X).",
        "p9(X, Y) :- p9(X, Y).",
        "p9(X, X).",
        "p9(s(X), Y) :- p9(X, Y).",
        "p9(X, Y) :- p9(s(X), Y).",
    ];
    let counts = bottoms.map(|bottom| {
        let program = program(&(layers(9) + bottom), Mgtp);
        let cached = termination::diagnostics(&program, &Budget::unlimited(), &mut cache);
        assert_eq!(cached, reports(&program));
        cached.len()
    });
    assert_eq!(counts, [0, 1, 0, 0, 1]);
}

#[test]
fn the_work_is_linear_in_the_rules_and_mostly_saved_by_the_cache() {
    let steps = |text: &str, cache: &mut Cache| {
        let budget = Budget::unlimited();
        assert_eq!(termination::diagnostics(&program(text, Mgtp), &budget, cache), []);
        budget.handle().steps()
    };
    let mut cache = Cache::default();
    let (small, large) =
        (steps(&layers(500), &mut Cache::default()), steps(&layers(5000), &mut cache));
    let edited = steps(&(layers(5000) + "other(X) :- p0(X, _), X = []."), &mut cache);
    assert!(large < 12 * small && edited < large / 2, "{small} {large} {edited}");
}

#[test]
fn long_lists_and_long_bodies_are_no_trouble() {
    let list = vec!["a"; 200_000].join(",");
    let walk = format!("w([]). w([_|T]) :- w(T). big([{list}]). ?- big(L), w(L).");
    assert_eq!(marks(&walk, Mgtp), [""; 0]);
    let body: String = (0..20_000).map(|at| format!("e(X{at}, X{}), ", at + 1)).collect();
    let long = format!("e(a, b). p(s(N), X0) :- {body} p(N, X20000). ?- p(s(z), _).");
    assert_eq!(marks(&long, Mgtp), [""; 0]);
}

/// The goal of the only warning, and whether the warning says that `query` ends.
fn looping_goal(text: &str, language: Language) -> (String, bool) {
    let [report] = &reports(&program(text, language))[..] else { panic!("not one: {text}") };
    let ends = report.help.as_ref().is_some_and(|help| help.contains("`mgtp query` still ends"));
    (report.looping_goal.as_deref().expect("a goal").into(), ends)
}

/// Whether the goal runs to its end within a little memory, or a few answers.
fn is_exhausted(text: &str, language: Language, goal: &str, method: Method) -> bool {
    let mut program = program(text, language);
    read::goal(&mut program, goal);
    assert_eq!(program.diagnostics, [], "{goal}");
    let mut options = QueryOptions::default();
    (options.method, options.limit) = (method, Some(200));
    let budget = Budget::unlimited().with_memory(4 << 20);
    let mut go_on = |_| ControlFlow::Continue(());
    task::query(&program, &program.queries[0], &options, &budget, &mut go_on).unwrap().exhausted
}

#[test]
fn a_warning_gives_a_goal_that_loops() {
    let path = "e(a, b). p(X, Y) :- p(X, Z), e(Z, Y). p(X, Y) :- e(X, Y).";
    for language in [Mgtp, Prolog] {
        for (text, expected) in [
            (format!("{path} ?- e(X, _), p(X, Y)."), "p(a,Y)"),
            (format!("{path} top(Y) :- p('New York', Y). ?- top(_)."), "top(V)"),
            (path.into(), "p(X,Y)"),
            ("w([_|T], N) :- w([x|T], N), n(N). n(1). ?- w([\"s\"], -1).".into(), "w([\"s\"],-1)"),
        ] {
            let (goal, _) = looping_goal(&text, language);
            assert_eq!(goal, expected);
            assert!(!is_exhausted(&text, language, &goal, Method::Sld), "{text}");
        }
    }
}

#[test]
fn a_warning_says_that_a_query_ends_only_where_it_does() {
    let path = "e(a, b). e(b, a). p(X, Y) :- p(X, Z), e(Z, Y). p(X, Y) :- e(X, Y).";
    let numbers = "n(0). n(X) -> n(X + 1).";
    for (text, ends) in [
        (format!("{path} ?- p(a, Y)."), true),
        (format!("{path} {numbers} ?- p(a, Y)."), true),
        (format!("{path} e(X, _) -> l(f(X)) ; r(X). :- l(f(a)), r(b). ?- p(a, Y)."), true),
        (format!("{path} {numbers} n(X), X < 0 -> false. ?- p(a, Y)."), false),
        (format!("{path} {numbers} ?- p(a, Y), n(_N)."), false),
        ("p(z). p(s(X)) :- p(X). ?- p(X).".into(), false),
        ("p(z). p(X) :- p(f(X)). ?- p(a).".into(), false),
        ("p(0). p(Y) :- p(X), Y = X + 1. ?- p(X).".into(), false),
    ] {
        assert_eq!(looping_goal(&text, Mgtp).1, ends, "{text}");
        let goal = text.rsplit_once("?-").unwrap().1;
        assert_eq!(is_exhausted(&text, Mgtp, goal, Method::Auto), ends, "{text}");
    }
    assert!(!looping_goal(&format!("{path} ?- p(a, Y)."), Prolog).1);
}
