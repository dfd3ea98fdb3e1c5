//! The lints on values, lone variables and tuples: slips in a roster, and programs that have none.

use mgtp_engine::diagnostic::{Diagnostic, Severity};
use mgtp_engine::program::Language::{self, Asp, Mgtp};

use super::fixes::apply;
use super::reports;

const ROSTER: &str = concat!(
    include_str!("../../../../tests/trials/explain/roster.lp"),
    include_str!("../../../../tests/trials/explain/ward.lp")
);

const STAFF: &str = "#const limit = 3.
nurse(ann). nurse(bob). day(1..7). shift(early). shift(late). leave(ann, 3). leave(bob, 4).
nurse(N), day(D) -> works(N, D, S) : shift(S) ; free(N, D).
leave(N, D), works(N, D, _) -> false.
works(N, D, late), works(N, D+1, early) -> false.
free(N, D), D > limit -> rested(N).
day(D), D > 5 -> weekend(D).
weekend(D), free(N, D) -> rested(N).
nurse(N), not rested(N) -> tired(N).
";

fn warnings(text: &str, language: Language) -> Vec<Diagnostic> {
    let mut found = reports(text, language);
    found.retain(|report| report.severity <= Severity::Warning);
    found
}

/// Each slip gets `code` on its line. If it `is_mended`, a fix gives the right program back.
#[track_caller]
fn check(language: Language, right: &str, slips: &[(&str, &str, &str, bool)]) {
    assert_eq!(warnings(right, language), []);
    for &(old, new, code, is_mended) in slips {
        let (text, at) = (right.replacen(old, new, 1), right.find(old).unwrap());
        let line = |offset: usize| text[..offset].matches('\n').count();
        let found = warnings(&text, language);
        let on_line =
            |it: &&Diagnostic| line(it.span.range().start) == line(at) && it.code.name() == code;
        let report = found.iter().find(on_line).unwrap_or_else(|| panic!("{new}: {found:#?}"));
        assert!(!is_mended || apply(&text, &report.fixes[0]) == right, "{new}: {report:#?}");
    }
}

#[test]
fn slips_in_an_answer_set_program_are_found() {
    let slips = [
        (":- leave(N,D)", ":- leave(D,N)", "swapped-arguments", true),
        ("assign(N,D+1,early)", "assign(D+1,N,early)", "swapped-arguments", true),
        ("assign(N,D,night), senior", "assign(night,D,N), senior", "swapped-arguments", true),
        ("dislikes(N,S), assign", "dislikes(S,N), assign", "swapped-arguments", true),
        ("not works(N,D+1)", "not works(D+1,N)", "swapped-arguments", true),
        ("works(N,D) :-", "works(D,N) :-", "swapped-arguments", true),
        ("leave(N,D), works(N,D)", "leave(N,D), works(N,D2)", "singleton-variable", true),
        ("leave(dan,1)", "leave(1,dan)", "swapped-arguments", true),
        ("D+1,early", "D+1,erly", "unknown-value", true),
        ("D+1,early", "D+1,\"early\"", "unknown-value", true),
        ("assign(N,D,_)", "assign(N,D,S), S != nigth", "unknown-value", false),
        ("> maxwork", "> max_work", "mismatched-values", true),
        ("> maxwork", "> five", "mismatched-values", false),
        ("1..days", "1..day", "mismatched-values", true),
        ("senior(N).", "senior(N), N > 2.", "mismatched-values", false),
        ("senior(N).", "senior(D).", "mismatched-values", false),
        (
            "weekend(D) :- day(D), D \\ 7 = 0",
            "wekend(D) :- day(D), D \\ 7 = 0",
            "unused-head",
            true,
        ),
        (
            "weekend(D) :- day(D), D \\ 7 = 0",
            "weekend(D,sun) :- day(D), D \\ 7 = 0",
            "unused-head",
            false,
        ),
        ("leave(bob,3)", "laeve(bob,3)", "unused-head", true),
        ("leave(N,D), works(N,D)", "leave(N,D), works(M,D)", "singleton-variable", true),
        ("assign(N,D+1,early)", "assign(N,Day+1,early)", "singleton-variable", true),
        ("{ E : works", "{ N : works", "global-variable", true),
        ("day(D), #count { N", "day(D), nurse(N), #count { N", "global-variable", false),
        (
            " : shift(S) } 1 :- nurse(N), day(D).",
            " } 1 :- nurse(N), day(D), shift(S).",
            "global-variable",
            true,
        ),
        ("[2@1,N,D]", "[2@1,N]", "collapsed-tuple", true),
        ("[2@1,N,D]", "[2@1]", "collapsed-tuple", false),
        ("#count { N : assign", "#count { 1 : assign", "collapsed-tuple", false),
        ("leave(N,D), works(N,D)", "leave(N,D), works(n,D)", "undefined-predicate", true),
        ("senior(N).", "senoir(N).", "undefined-predicate", true),
        ("#show assign/3", "#show assign/2", "undefined-predicate", false),
    ];
    check(Asp, ROSTER, &slips);
}

#[test]
fn slips_in_an_mgtp_program_are_found() {
    let slips = [
        ("leave(N, D)", "leave(D, N)", "swapped-arguments", true),
        ("D+1, early", "D+1, erly", "unknown-value", true),
        ("D, late)", "D, \"late\")", "unknown-value", true),
        ("D > limit", "D > limt", "mismatched-values", true),
        ("D > limit", "N > limit", "mismatched-values", false),
        ("D) -> rested(N)", "D) -> resetd(N)", "unused-head", true),
    ];
    check(Mgtp, STAFF, &slips);
}

#[test]
fn what_is_meant_gets_no_warning() {
    for text in [
        "e(a,c). e(b,d). :- e(X,Y), e(Y,X).",
        "size(n). n(1..9). { p(X) } :- n(X), size(S), X < S.",
        "n(1..3). 0 { p(X,Y) } 1 :- n(X), n(Y).",
        "e(1,2). { in(X,Y) } 1 :- e(X,Y).",
        "n(1..3). c(a;b). { on(N,C) : c(C) } = 1 :- n(N). #minimize { 1,C : on(N,C) }.",
        "n(1..3). { p(X) : n(X) }. some(X) :- n(X), #count { X : p(X) } > 0.",
        "node(1). nodes(N) :- N = #count { X : node(X) }.",
        "d(1..2). go(1,1). a(D) :- d(D). b(T) :- go(T,_). :- d(D), go(D,T), go(DD,T-1).",
        "posX(1). posY(2). a :- posX(_).",
        "bird(tweety). penguin(tux). :- penguin(tweety).",
        "v(f(a);1). a :- v(f(X)), X != b. b :- v(X), X > 0.",
    ] {
        assert_eq!(warnings(text, Asp), [], "{text}");
    }
}
