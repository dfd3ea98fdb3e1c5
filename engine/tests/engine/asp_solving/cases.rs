//! Small programs, with the results of clingo 5.8.

use std::ops::ControlFlow;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::Code;
use mgtp_engine::read;
use mgtp_engine::task::{self, Answer, Failure, ModelsOptions, ProveOptions, QueryOptions, Status};

use super::{lines, optimum, program, run};

#[test]
fn the_cases_that_trip_people_up_have_clingos_models() {
    for (text, models) in [
        ("{ tea ; jam }. :- #sum { 2 : tea ; 2 : jam } != 2.", &["jam", "jam tea", "tea"][..]),
        ("size(0;4). share(12/S) :- size(S).", &["share(3) size(0) size(4)"]),
        ("n(0). a(6/N) ; b(N) :- n(N).", &["n(0)"]),
        ("low(M) :- M = #min { P : price(P) }.", &["low(#sup)"]),
        ("high(M) :- M = #max { P : price(P) }.", &["high(#inf)"]),
        (
            "n(1..2). { on(X) : n(X) } :- 2 { n(X) }. #show on/1.",
            &["", "on(1)", "on(1) on(2)", "on(2)"],
        ),
        ("{ lit(1..2) }. :- not lit(_).", &["lit(1)", "lit(1) lit(2)", "lit(2)"]),
        ("n(1..2). link(x,y) :- n(x), n(y), x < y.", &["n(1) n(2)"]),
        ("key(50000*50000).", &["key(-1794967296)"]),
    ] {
        assert_eq!(lines(text, None), models, "{text}");
    }
}

#[test]
fn each_construct_has_its_meaning() {
    for (text, models) in [
        ("a :- not not a.", &["", "a"][..]),
        ("a ; -a. b :- -a. -b.", &["-b a"]),
        ("a ; b. a :- b. b :- a.", &["a b"]),
        ("{ p(1..2) }. all :- p(X) : X = 1..2. :- not all.", &["all p(1) p(2)"]),
        ("a :- #count { 1 : a } >= 1.", &[""]),
        ("#external e. #external t. [true] a :- e. b :- t.", &["b t"]),
        ("#external e. [true] #external e.", &["e"]),
        ("#external e. [true] #external e. a :- e.", &[""]),
        ("#external e. [true] #external e. [release]", &[""]),
        ("p(1;2). #show. #show (X,\"s\") : p(X), X > 1.", &["(2,\"s\")"]),
        ("#const n = 2. p(-7/n, -7\\n, 2**n, |-n|, 6&3, ~0).", &["p(-3,-1,4,2,2,-1)"]),
        ("{ p(1) }. p(_) ; a.", &["", "a", "p(1)"]),
        ("a :- p(X-Z), 3 < Y < 2.", &[""]),
        ("{ a ; b }. #edge (1,2) : a. #edge (2,3 ; 3,1) : b.", &["", "a", "b"]),
        ("#edge (1,1).", &[]),
        ("{ q(1) }. q(2) : q(Y).", &["q(1) q(2)"]),
        ("{ q(1) }. q(2) : q(1..2).", &["q(1) q(2)"]),
        ("{ q(1) }. q(2) : q(1;2).", &[]),
        ("{ q(1) }. q(2+Y/3) : q(Y), Y = 1..2.", &[]),
        // clingo has more models for these two, but one breaks a rule and the others are unfounded.
        ("{ p(1) ; c }. p(2) : a :- p(Y) : p(Y), c.", &[]),
        (
            "d(1..2). p(Y) : d(Y), Y = X :- d(X); not not q(Y) : q(Y), X != 0.
             p(3-X) :- d(X); X <= 2. { q(Y) : d(Y) ; b } :- d(X); q(Y) : p(Y); p(1..2).",
            &["d(1) d(2) p(1) p(2)"],
        ),
        ("#sum { p : q ; 1 : r }.", &["", "r"]),
        ("#min { : q ; 1 : r } > 5.", &[""]),
        ("{ a }. #show.", &["", ""]),
        ("{ a }. #heuristic a. [1,true]", &["", "a"]),
    ] {
        assert_eq!(lines(text, None), models, "{text}");
    }
}

#[test]
fn a_run_notes_what_was_dropped_or_wrapped() {
    for text in [
        "s(1). t(S-1) :- s(S). u(12/T) :- t(T).",
        "n(50000). key(N*N) :- n(N).",
        "s(a;b). t(K) :- K = #sum { 2000000000,P : s(P) }.",
        "s(a;b). t(K) :- K = #sum { -2000000000,P : s(P) }.",
        "{ s(a;b) }. t(K) :- #sum+ { 2000000000,P : s(P) } = K.",
        "m(-2147483647-1). p(-X) :- m(X).",
        "m(-2147483647-1). p(|X|) :- m(X).",
        "m(-2147483647-1). p(X / -1) :- m(X).",
        "m(-2147483647-1). p(X) :- m(X+1).",
        "m(-2147483647-1). p(X) :- m(-X).",
    ] {
        let (_, report) = run(text, &ModelsOptions::default());
        assert_eq!(
            Vec::from_iter(report.notes.iter().map(|it| it.code)),
            [Code::Arithmetic],
            "{text}"
        );
    }
}

#[test]
fn a_sum_wraps_only_where_it_is_assigned() {
    let sum = "#sum { 2000000000,P : s(P) }";
    let models = |rules: String| lines(&format!("#show t/0. #show t/1. {rules}"), None);
    assert_eq!(models(format!("s(a;b). t(K) :- K = {sum}.")), ["t(-294967296)"]);
    assert_eq!(models(format!("s(a;b). t :- {sum} = -294967296.")), [""]);
    assert_eq!(models(format!("s(a;b). t :- {sum} > 0.")), ["t"]);
    assert_eq!(
        models(format!("s(a). {{ s(b) }}. t(K) :- K = {sum}.")),
        ["t(-294967296)", "t(2000000000)"]
    );
}

#[test]
fn higher_priorities_are_optimised_first() {
    let text = "1 { a ; b ; c }. :~ a. [1@2] #minimize { 3@1 : b }. #maximize { -5@1 : c }.";
    assert_eq!(optimum(text), Some(vec![0, 3]));
    assert_eq!(lines(text, None).len(), 7);
    assert_eq!(optimum("{ a }."), None);
}

#[test]
fn the_core_is_the_rules_that_conflict() {
    let text = "n(1..3).\n{ spare }.\n2 { on(X) : n(X) }.\nb :- spare.\n:- on(X), on(Y), X < Y.";
    let report = task::prove(&program(text), &ProveOptions::default(), &Budget::unlimited());
    let report = report.unwrap();
    assert_eq!(report.status, Status::Unsatisfiable);
    let core = report.core.unwrap();
    assert_eq!(Vec::from_iter(core.iter().map(|rule| rule.location.line)), [1, 3, 5]);
}

#[test]
fn a_goal_is_answered_in_some_model_or_in_all() {
    let answers = |cautious| {
        let mut program = program("p(1). { p(2..3) }. :- p(3). #show.");
        read::goal(&mut program, "p(X)");
        let (mut options, mut found) = (QueryOptions::default(), Vec::new());
        options.cautious = cautious;
        let mut keep = |answer: Answer| {
            found.extend(answer.values);
            ControlFlow::Continue(())
        };
        let (query, budget) = (&program.queries[0], Budget::unlimited());
        assert!(task::query(&program, query, &options, &budget, &mut keep).unwrap().exhausted);
        found.sort();
        found
    };
    assert_eq!(answers(false), ["1", "2"]);
    assert_eq!(answers(true), ["1"]);
}

#[test]
fn scripts_theories_and_parts_are_unsupported() {
    for text in [
        "#script (python)\nx = 1\n#end.\np(@f(1)).",
        "&diff { a - b } <= 1.",
        "#const a = @f(1).",
        "#theory t { term {}; &a/0 : term, head }.&a { 1 }.",
        "&a.:-b.",
    ] {
        match task::prove(&program(text), &ProveOptions::default(), &Budget::unlimited()) {
            Err(Failure::Input(found)) => {
                assert!(
                    !found.is_empty() && found.iter().all(|it| it.code == Code::Unsupported),
                    "{found:#?}"
                );
            }
            other => panic!("{text}: {other:?}"),
        }
    }
}

/// clingo counts the -1 here, as it does not in a body.
#[test]
fn a_positive_sum_in_a_head_ignores_negative_weights() {
    assert_eq!(lines("#sum+ { 1 : a ; 2 : b ; -1 : c } = 1.", None), ["a", "a c"]);
}

/// clingo has no `q(3)` here, but has it once the choice gets a guard or a second element.
#[test]
fn the_bounds_of_a_local_variable_stay_in_its_element() {
    let text = "d(1). { q(Y) : Y = 3 } :- #count { Y : d(Y) } >= 1.";
    assert_eq!(lines(text, None), ["d(1)", "d(1) q(3)"]);
}
