//! Modules and `:- if`: what each name means, and what is then undefined.

use mgtp_engine::budget::Budget;
use mgtp_engine::task;
use mgtp_engine::termination::Verdict;

use super::files::read;
use super::{clauses, reports, valid};

const STACK: (&str, &str) = (
    "stack.pl",
    ":- module(stack, [size/1, each/1]). :- meta_predicate each(1).
     size(L) :- findall(N, (count(N), N > 0), L). count(1). each(G) :- call(G, 1).",
);

#[test]
fn private_predicates_stay_apart() {
    let main = ":- use_module(stack). count(2). p :- count(_), stack:count(_), each(count).";
    assert_eq!(
        clauses(&read(&[("main.pl", main), STACK])),
        [
            "size(L) :- findall(N,','(':'(stack,count(N)),'>'(N,0)),L).",
            "stack:count(1).",
            "each(G) :- call(':'(stack,G),1).",
            "count(2).",
            "p :- count(_), stack:count(_), each(':'(user,count)).",
        ]
    );
}

#[test]
fn a_call_finds_only_what_its_module_sees() {
    let all = ("all.pl", ":- module(all, []). :- reexport(stack, except([size/1 as length_of])).");
    for (main, expected) in [
        (":- use_module(stack). p :- size(_), count(_).", &["count"][..]),
        (":- use_module(stack, [each/1]). p :- each(size), each(stack:size).", &["size"]),
        (":- use_module(stack, [count/1, size/2]).", &["count", "size"]),
        (":- use_module(all). p :- each(length_of), size(_).", &["size"]),
        (":- use_module(stack, []). p :- stack:(count(_), size(_), nope).", &["nope"]),
        (
            ":- module(m, [gone/1]). :- use_module(library(lists), [no_such/2]).",
            &["gone", "no_such"],
        ),
        ("p :- lists:append(_, _), elsewhere:q, M = m, M:r.", &[]),
        ("twice(G, X) :- call(G, X), call(G, X). p :- twice(prnit, 1).", &["prnit"]),
        ("solve(true). solve(G) :- call(G). p :- solve(data).", &[]),
        (":- record(point(x)). p(P) :- default_point(P), point_x(P, _), nope.", &["nope"]),
        (":- use_foreign_library(foreign(crypt)). p :- crypt(_, _), nope.", &["nope"]),
        (":- use_foreign_library(foreign(mine)). p :- nope.", &[]),
        ("p :- ( current_predicate(q/0) -> q ; true ).", &[]),
    ] {
        let expected =
            Vec::from_iter(expected.iter().map(|it| format!("undefined-predicate {it}")));
        assert_eq!(reports(&read(&[("main.pl", main), STACK, all])), expected, "{main}");
    }
}

#[test]
fn what_one_module_cannot_know_silences_no_other() {
    for doubt in [":- if(odd). x. :- endif.", ":- use_module(library(nowhere)). p :- q."] {
        let extra = format!(":- module(extra, []). {doubt}");
        let program =
            read(&[("main.pl", ":- use_module(extra). go :- nope."), ("extra.pl", &extra)]);
        assert_eq!(reports(&program), ["undefined-predicate nope"]);
    }
}

#[test]
fn a_condition_is_decided_where_it_can_be() {
    let program = valid(
        ":- if(current_prolog_flag(dialect, yap)). a. :- use_module(library(yap)).
         :- elif(\\+ current_predicate(succ/2)). b. :- else. c. :- endif.
         :- if(odd). d :- maybe_there. :- endif. e :- a, d.",
    );
    assert_eq!(clauses(&program), ["c.", "d :- maybe_there.", "e :- a, d."]);
    assert_eq!(reports(&program), ["undefined-predicate a"]);
}

#[test]
fn a_test_file_is_loaded_into_the_module_beside_it() {
    let tests = ":- begin_tests(s). test(a, setup(redy)) :- count(1). :- end_tests(s).";
    assert_eq!(reports(&read(&[("stack.plt", tests), STACK])), ["undefined-predicate redy"]);
}

#[test]
fn a_mode_may_name_a_private_predicate() {
    let program = read(&[("main.pl", ":- use_module(stack). count(X) :- count(X)."), STACK]);
    for (mode, verdict) in [("stack:count(i)", Verdict::Finite), ("count(i)", Verdict::Infinite)] {
        let mut options = task::TerminationOptions::default();
        options.mode = Some(mode.into());
        let report = task::termination(&program, &options, &Budget::unlimited());
        assert_eq!(report.unwrap().verdict, verdict, "{mode}");
    }
}

#[test]
fn units_of_tests_keep_their_helpers_apart() {
    let program = valid(
        "n(0). :- begin_tests(a). n(1). test(x, forall(n(_))) :- n(1), p. :- end_tests(a).
         :- begin_tests(b). test(y) :- n(0). :- end_tests(b). p.",
    );
    let in_unit = "test(x,forall(':'(plunit_a,n(_)))) :- plunit_a:n(1), p.";
    assert_eq!(clauses(&program), ["n(0).", "plunit_a:n(1).", in_unit, "test(y) :- n(0).", "p."]);
    assert_eq!(reports(&program), [""; 0]);
}

#[test]
fn other_systems_have_their_own_libraries_and_operators() {
    for text in [
        ":- use_module(library(clpz)), use_module(library(reif)).
         p(N, L) :- #N #> 0, tfilter(=(a), L, _), if_(N = 1, true, nope).",
        "p(X, Y) :- fd_domain([X, Y], 1, 3), X #<# Y, g_read(k, X), nope.",
    ] {
        assert_eq!(reports(&valid(text)), ["undefined-predicate nope"], "{text}");
    }
}
