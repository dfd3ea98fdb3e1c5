//! The reports on answer-set programs, and their fixes.

use mgtp_engine::diagnostic::{Diagnostic, Severity};

use super::{reports, unsafe_names};

/// The first report is `kind`, stands under `marked`, and says `words`.
#[track_caller]
fn first(text: &str, kind: &str, marked: &str, words: &str) -> Diagnostic {
    let report = reports(text).into_iter().next().unwrap_or_else(|| panic!("no report: {text}"));
    let found = format!("{} {}", report.severity.name(), report.code.name());
    assert_eq!((&*found, &text[report.span.range()]), (kind, marked), "{text}");
    let said = [Some(&report.message), report.label.as_ref(), report.help.as_ref()];
    assert!(said.into_iter().flatten().any(|it| it.contains(words)), "{report:#?}");
    report
}

/// The text after the report's first fix, which must leave nothing to report.
#[track_caller]
fn fixed(text: &str, report: &Diagnostic) -> String {
    let mut edits = report.fixes[0].edits.clone();
    edits.sort_by_key(|edit| edit.span);
    let mut text = text.to_owned();
    edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    assert_eq!(reports(&text), [], "{text}");
    text
}

#[test]
fn an_unsafe_variable_gets_a_reason_and_a_domain() {
    let text = "item(1). sold(1). spare(I) :- not sold(I).";
    let report = first(text, "error range-restriction", "I", "`not` only tests");
    assert_eq!(fixed(text, &report), "item(1). sold(1). spare(I) :- item(I), not sold(I).");
    let text = "n(1). 1 { on(X) } 1.";
    let report = first(text, "error range-restriction", "X", "it is local");
    assert_eq!(fixed(text, &report), "n(1). 1 { on(X) : n(X) } 1.");
    let text = "t(1). done(a,1). busy(W) :- done(W,T) : t(T).";
    let report = first(text, "error range-restriction", "W", "binds nothing outside itself");
    assert_eq!(fixed(text, &report), "t(1). done(a,1). busy(W) :- done(W,_), done(W,T) : t(T).");
    for (text, name, reason) in [
        ("p(4). q(X) :- p(X*X).", "X", "cannot solve"),
        ("q(X) :- X > 1.", "X", "two integer bounds"),
        ("p(1). q(N) :- N < #count { X : p(X) }.", "N", "only with `=`"),
        ("p(1). q(X) :- p(X;1).", "X", "alternative of the pool"),
    ] {
        first(text, "error range-restriction", name, reason);
    }
}

#[test]
fn what_clingo_grounds_is_safe() {
    for text in [
        "n(1..2). { on(X) : n(X) } :- 2 { n(X) }.",
        "{ lit(1..2) }. :- not lit(_).",
        "low(M) :- M = #min { P : price(P) }.",
        "p(X,Y) :- 0 < X < Y < 4.",
        "p(X) :- q(3-2*X).",
        "{ p(X) : q(X) } :- not r(X).",
        "p(X,1/0).",
    ] {
        assert!(unsafe_names(text).is_empty(), "{text}");
    }
}

#[test]
fn a_constant_that_was_meant_as_a_variable_is_found() {
    let text = "n(1..2). big(x) :- n(x), x > 1.";
    let report = first(text, "warning undefined-predicate", "x", "`n(x)` can never hold");
    assert_eq!(fixed(text, &report), "n(1..2). big(X) :- n(X), X > 1.");
    assert_eq!(reports("c(red;blue). { on(C) : c(C) }. :- on(red)."), []);
    assert_eq!(reports("n(1). a :- n(x). #defined n/1."), []);
}

#[test]
fn equal_tuples_are_pointed_out() {
    let text = "{ tea ; jam }. :- #sum { 2 : tea ; 2 : jam } != 2.";
    let report = first(text, "information arithmetic", "2", "equal tuples count once");
    assert!(fixed(text, &report).contains("2,2 : jam"));
    let text = "cost(a,1). #minimize { C : cost(X,C) }.";
    let report = first(text, "information arithmetic", "C", "equal tuples count once");
    assert!(fixed(text, &report).contains("C,X :"));
    assert_eq!(reports(include_str!("../../../../tests/trials/projects/exists-idiom.lp")), []);
}

#[test]
fn undefined_operations_and_wrapping_are_noted() {
    first("size(0;4). share(12/S) :- size(S).", "information arithmetic", "12/S", "`S` is 0");
    first("n(0). a(6/N) ; b(N) :- n(N).", "information arithmetic", "6/N", "dropped");
    first("row(1..n).", "information arithmetic", "n", "#const n");
    first("key(50000*50000).", "warning arithmetic", "50000*50000", "-1794967296");
    first("key(4294967297).", "warning arithmetic", "4294967297", "wraps to 1");
    assert_eq!(reports("size(0;4). share(12/S) :- size(S), S > 0. low(-2147483648)."), []);
}

#[test]
fn an_encoding_gets_one_note_for_all_its_inputs() {
    let text = "a(X) :- edge(X,_). b(Y) :- edge(_,Y), node(Y). :- edge(X,X).";
    assert_eq!(reports(text).len(), 1);
    first(text, "information needs-instance", "edge", "Needs an instance with `edge/2`, `node/1`");
    assert_eq!(reports(&format!("{text} #defined edge/2. #defined node/1.")), []);
    let slip = format!("{text} c(X) :- egde(X,X).");
    let [_, report] = &reports(&slip)[..] else { panic!("{:#?}", reports(&slip)) };
    assert_eq!(report.help.as_deref(), Some("did you mean `edge/2`?"));
}

#[test]
fn a_whole_program_gets_one_warning_for_a_missing_predicate() {
    let text = "n(1). a(X) :- n(X), not shut(X). b(X) :- a(X), not shut(X).";
    assert_eq!(reports(text).len(), 1);
    let report = first(text, "warning undefined-predicate", "shut", "mgtp.toml");
    assert!(fixed(text, &report).ends_with("\n#defined shut/1.\n"));
}

#[test]
fn only_recursion_that_grows_is_reported() {
    first("n(0). n(X+1) :- n(X).", "information unbounded-terms", "n(X+1)", "grows");
    assert_eq!(reports("n(0). n(X+1) :- n(X), X < 9."), []);
    assert_eq!(reports("e(1,2). p(X,Y) :- p(X,Z), e(Z,Y). p(X,Y) :- e(X,Y). :- p(X,X)."), []);
}

#[test]
fn syntax_errors_say_what_to_write() {
    first("n(1..2). #domain n(X).", "error syntax", "#domain", "write `n(X)` in the body");
    first(":- #count { 1 } < #sum { 2 }.", "error syntax", "#sum", "`N = #count { … }, N < #sum");
    first("a. :~ a. [1:1]", "error syntax", ":", "[Weight@Level]");
    first("a. #hide.", "error syntax", "#hide", "#show");
    first("%***** banner\na.", "error syntax", "%*", "not closed");
    first("#const a = 1. #const a = 2.", "error syntax", "a", "already defined");
    for (text, marked, mended) in [
        ("a :- b\nb.", "b", "a :- b.\nb."),
        ("b. a :- \\+b.", "\\+", "b. a :- not b."),
        ("a v b v -c.", "v", "a ; b ; -c."),
        ("a. #shwo a/0.", "#shwo", "a. #show a/0."),
    ] {
        assert_eq!(fixed(text, &first(text, "error syntax", marked, "")), mended);
    }
}

#[test]
fn a_constant_that_the_command_line_gives_is_not_taken_for_a_variable() {
    let horizon = include_str!("../../../../tests/trials/wrong/horizon.lp");
    let [report] = &reports(horizon)[..] else { panic!("{:#?}", reports(horizon)) };
    assert!(report.fixes.is_empty() && report.help.as_ref().unwrap().contains("-c horizon="));
    for bound in ["t(n-2..n).", "t(1..9). last(n+1).", "t(1..9). :- on(T), T > n.", "t(1..2*n)."] {
        let text = format!("{bound} {{ on(T) }} :- t(T). :- on(n). goal :- on(n).");
        assert!(
            reports(&text).iter().all(|it| it.severity > Severity::Warning && it.fixes.is_empty())
        );
    }
}

#[test]
fn a_fix_that_changes_the_models_is_preferred_only_if_the_slip_is_clear() {
    for (text, is_preferred) in [
        ("n(1..2). big(x) :- n(x), x > 1.", true),
        ("t(1..9). { on(T) } :- t(T). :- on(last).", false),
        ("c(red;blue). { on(C) : c(C) }. :- on(rde).", false),
        ("cost(a,1). #minimize { C : cost(X,C) }.", false),
        ("node(1). a(X) :- nodes(X).", true),
        ("node(1). a(X) :- nodes(X). b(X) :- nodes(X).", false),
    ] {
        assert_eq!(reports(text)[0].fixes[0].is_preferred, is_preferred, "{text}");
    }
}
