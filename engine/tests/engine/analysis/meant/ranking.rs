//! What must not be preferred or offered, in programs whose models cannot tell.

use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::Language::{self, Asp, Mgtp};

use super::unbound;

/// Nothing here says what the third argument of `at` is.
const TALKS: &str = "
    talk(t1). talk(t2). room(hall). room(lab). slot(1). slot(2). person(ann). person(bob).
    speaker(t1, ann). speaker(t2, bob). seats(hall, 90). seats(lab, 20). crowd(t1, 50).
    clash :- at(T, R, S), at(U, R, S), T != U.
    full :- at(T, R, _), crowd(T, N), seats(R, M), N > M.";
const CHOICE: &str = "1 { at(T,R,S) : room(R), slot(S) } 1 :- talk(T).";

#[track_caller]
fn report(language: Language, line: &str, name: &str) -> Diagnostic {
    let text = format!("{TALKS}\n{}\n{line}", if language == Asp { CHOICE } else { "" });
    let mut reports = unbound(&text, language).into_iter();
    reports.find(|report| &text[report.span.range()] == name).expect("no report")
}

#[track_caller]
fn assert_never_says(report: &Diagnostic, words: &[&str]) {
    for said in report.fixes.iter().map(|fix| &fix.title).chain(&report.help) {
        assert!(words.iter().all(|word| !said.contains(word)), "{report:#?}");
    }
}

#[test]
fn a_domain_is_not_preferred_for_a_limit_or_just_for_holding_numbers() {
    for (language, line, name) in [
        (Mgtp, "seats(R, N), N > Min -> big(R).", "Min"),
        (Mgtp, "seats(R, N), N > Min -> big(R, Min).", "Min"),
        (Asp, "big(R) :- seats(R,N), N > Min.", "Min"),
        (Asp, "big(R) :- seats(R,N), N > 2 * Least.", "Least"),
        (Asp, "big(T) :- at(T,_,S), crowd(T,N), N > Min.", "Min"),
        (Asp, "other(T1) :- talk(T1), T1 != T2.", "T2"),
        (Asp, ":~ at(T,R,S). [W@1,T]", "W"),
        (Asp, "load(R,N) :- room(R), #count { T : at(T,R,_) } > N.", "N"),
    ] {
        let report = report(language, line, name);
        assert!(report.fixes.iter().all(|fix| !fix.is_preferred), "{line}\n{report:#?}");
        assert!(!report.help.unwrap().contains("slot("), "{line}");
    }
}

#[test]
fn a_domain_does_not_capture_a_second_variable_on_no_evidence() {
    let free = report(Mgtp, "room(R), not at(T, R, S) -> free(R, S).", "S");
    assert_eq!(free.fixes[0].title, "Bind `S` with `slot(S)` before the arrow");
    assert_never_says(&free, &["speaker(T, S)"]);
    let absent = report(Mgtp, "room(R), not at(T, R, S) -> absent(T, R, S).", "S");
    assert_eq!(absent.fixes[0].title, free.fixes[0].title);
}

#[test]
fn a_weight_or_a_bound_is_offered_only_numbers() {
    for line in [
        "#minimize { N,T : at(T,R,S), seats(R,M) }.",
        ":~ at(T,R,S). [N@1,T]",
        ":~ at(T,R,S). [1@N,T]",
        ":- #sum { N,T : at(T,R,S) } > 3.",
        "load(R,N) :- room(R), #count { T : at(T,R,_) } > N.",
        "N { open(R) : room(R) }.",
    ] {
        let names = ["`R`", "`T`", "person(", "talk(", "room(", "speaker("];
        assert_never_says(&report(Asp, line, "N"), &names);
    }
    let weight = report(Asp, "#minimize { N,T : at(T,R,S), seats(R,M) }.", "N");
    assert_eq!(weight.fixes[0].title, "Change `N` to `M`");
}

#[test]
fn an_order_speaks_for_numbers_if_nothing_else_is_known() {
    let later = report(Mgtp, "at(T, R, S), S < S2 -> before(T, S2).", "S2");
    assert_eq!(later.fixes[0].title, "Bind `S2` with `slot(S2)` before the arrow");
    assert_never_says(&later, &["`R`", "room(", "person("]);
    let pair = report(Mgtp, "talk(A), A < B -> pair(A, B).", "B");
    assert_eq!(pair.fixes[0].title, "Bind `B` with `talk(B)` before the arrow");
}

#[test]
fn the_value_of_an_aggregate_waits_for_the_variable_that_needs_mending() {
    let line = "load(R,N) :- N = #count { T : at(T,R,_) }.";
    let count = report(Asp, line, "N");
    assert!(count.fixes.is_empty());
    assert_eq!(count.help.unwrap(), "bind `R`, and the aggregate gives `N` its value");
    assert_never_says(&report(Asp, line, "R"), &["seats(R,N)"]);
}
