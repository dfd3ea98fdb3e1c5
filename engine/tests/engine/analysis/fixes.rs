//! Every fix removes its report and brings no new one.

use mgtp_engine::diagnostic::{Diagnostic, Fix};
use mgtp_engine::program::Language;
use mgtp_engine::read;

use super::all_reports;

pub fn apply(text: &str, fix: &Fix) -> String {
    let mut edits = fix.edits.clone();
    edits.sort_by_key(|edit| std::cmp::Reverse(edit.span));
    let mut text = text.to_owned();
    edits.iter().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    text
}

/// Applies each fix of the first report that has any, to the last statement of `context + faulty`.
#[track_caller]
fn check_fixes(language: Language, context: &str, faulty: &str, mended: &[&str]) {
    let reports = |text: &str| all_reports(&read::text(text, language));
    let text = format!("{context}\n{faulty}");
    let before = reports(&text);
    let report = before.iter().find(|it| !it.fixes.is_empty()).expect("no fix is offered");
    let results: Vec<String> = report.fixes.iter().map(|fix| apply(&text, fix)).collect();
    assert_eq!(results.iter().map(|it| &it[context.len() + 1..]).collect::<Vec<_>>(), mended);
    let is_same = |one: &Diagnostic, other: &Diagnostic| one.message == other.message;
    for result in results {
        for left in reports(&result) {
            assert!(!is_same(&left, report), "{result}\nstill has {left:#?}");
            assert!(before.iter().any(|old| is_same(old, &left)), "{result}\nnow has {left:#?}");
        }
    }
}

#[track_caller]
fn check(faulty: &str, mended: &[&str]) {
    let facts = "room(1..3). person(ann). person(bob). sits(ann, 1). likes(ann, bob).";
    check_fixes(Language::Mgtp, facts, faulty, mended);
}

#[test]
fn an_unbound_variable_is_bound_with_a_fitting_domain_or_made_a_constant() {
    check(
        "person(P) -> sits(P, Where).",
        &[
            "person(P), room(Where) -> sits(P, Where).",
            "person(P) -> sits(P, Where) : room(Where).",
            "person(P) -> sits(P, where).",
        ],
    );
    check(
        "true -> likes(Who, Who).",
        &[
            "person(Who) -> likes(Who, Who).",
            "true -> likes(Who, Who) : person(Who).",
            "sits(Who, _) -> likes(Who, Who).",
            "true -> likes(Who, Who) : sits(Who, _).",
            "true -> likes(who, who).",
        ],
    );
    check(
        "sits(bob, R) ; out.",
        &["sits(bob, R) ; out :- room(R).", "sits(bob, R) : room(R) ; out."],
    );
    check(
        "sits(bob, R) ; out :- true.",
        &["sits(bob, R) ; out :- room(R).", "sits(bob, R) : room(R) ; out :- true."],
    );
    check("#abducible sits(bob, R).", &["#abducible sits(bob, R) : room(R)."]);
    check(
        "sits(P, R) : person(P).",
        &["sits(P, R) : person(P) :- room(R).", "sits(P, R) : person(P), room(R)."],
    );
    check(
        "room(R), R > N + 1 -> far(R).",
        &["room(R), room(N), R > N + 1 -> far(R).", "room(R), sits(_, N), R > N + 1 -> far(R)."],
    );
}

#[test]
fn under_not_it_can_become_anonymous() {
    check(
        "room(R), not sits(Who, R) -> free(R).",
        &[
            "room(R), not sits(_, R) -> free(R).",
            "room(R), person(Who), not sits(Who, R) -> free(R).",
            "room(R), not sits(who, R) -> free(R).",
        ],
    );
    check_fixes(
        Language::Prolog,
        "sits(ann, 1).",
        r"free(R) :- \+ sits(Who, R).",
        &[r"free(R) :- \+ sits(_, R)."],
    );
}

#[test]
fn a_backward_clause_is_mended_for_its_call() {
    check_fixes(
        Language::Mgtp,
        "size(1..20). ?- size(_). ?- big(N).",
        "big(X) :- X > 10.",
        &["big(X) :- size(X), X > 10."],
    );
}

#[test]
fn a_misspelt_name_takes_the_near_one() {
    check("guest(P) :- persn(P).", &["guest(P) :- person(P)."]);
    check("#show sit/2.", &["#show sits/2."]);
    check(
        "sits(Guest, R), R > 1, person(Guest) -> far(Gest).",
        &[
            "sits(Guest, R), R > 1, person(Guest) -> far(Guest).",
            "sits(Guest, R), R > 1, person(Guest) -> far(R).",
            "sits(Guest, R), R > 1, person(Guest) -> far(gest).",
        ],
    );
}

#[test]
fn a_singleton_becomes_anonymous_or_a_constant() {
    check("seated(P) :- sits(P, R).", &["seated(P) :- sits(P, _)."]);
    check("level(HIGH).", &["level(high).", "level(_)."]);
}

#[test]
fn a_range_at_a_constraint_position_becomes_an_interval() {
    check_fixes(Language::Mgtp, "declare p(3).", "p(1..2).", &["p([1, 2])."]);
}

#[test]
fn a_prolog_variable_that_is_used_too_early_is_respelt_or_bound() {
    check_fixes(
        Language::Prolog,
        "",
        "next(Count, Next) :- write(Count), Next is Cuont + 1.",
        &["next(Count, Next) :- write(Count), Next is Count + 1."],
    );
    check_fixes(
        Language::Prolog,
        "person(ann). person(bob). married(ann). ?- single(_).",
        r"single(P) :- \+ married(P).",
        &[r"single(P) :- person(P), \+ married(P)."],
    );
}

#[test]
fn the_only_domain_is_offered_even_with_no_evidence_for_it() {
    check_fixes(
        Language::Mgtp,
        "employee(ann).",
        "employee(E) -> reports_to(E, Boss) ; owner(E).",
        &[
            "employee(E) -> reports_to(E, Boss) : employee(Boss) ; owner(E).",
            "employee(E), employee(Boss) -> reports_to(E, Boss) ; owner(E).",
            "employee(E) -> reports_to(E, boss) ; owner(E).",
        ],
    );
}

#[test]
fn a_singleton_is_not_respelt_unasked_where_its_name_may_be_meant() {
    for (text, title, is_preferred) in [
        ("first(X, [X|Rest]).", "Replace `Rest` with `_`", true),
        ("likes(Anyone, tea).", "Change to the constant `anyone`", false),
        ("level(HIGH).", "Change to the constant `high`", true),
        ("top([Item|Items]) :- write(Item).", "Change to `Item`", false),
    ] {
        let fix = &all_reports(&read::text(text, Language::Prolog))[0].fixes[0];
        assert_eq!((&*fix.title, fix.is_preferred), (title, is_preferred));
    }
}
