//! Cores, as they are found and when they are shrunk.

mod first_order;
mod stable;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::read;
use mgtp_engine::task::{self, ProveOptions, Strategy};

/// The lines of the core, counted from 1. None if there is no refutation.
#[track_caller]
fn core(text: &str, language: Language, strategy: Strategy, shrink: bool) -> Option<Vec<usize>> {
    let mut options = ProveOptions::default();
    (options.strategy, options.minimal_core) = (strategy, shrink);
    // Saturation may never end on a problem that has a model.
    let budget = Budget::unlimited().with_steps(if shrink { 1_000_000 } else { 10_000 });
    let report = task::prove(&read::text(text, language), &options, &budget);
    let report = report.unwrap_or_else(|failure| panic!("{failure:#?}\n{text}"));
    let mut lines = Vec::from_iter(report.core?.iter().map(|clause| clause.location.line));
    assert_eq!(report.core_minimal, shrink.then_some(true), "{text}");
    lines.dedup();
    Some(lines)
}

#[test]
fn a_shrunk_core_keeps_the_guilty_constraints_and_what_they_depend_on() {
    for (language, text, lines) in [
        // Without the colours, the rule on line 3 would have nothing to choose from.
        (
            Language::Mgtp,
            "node(a).\ncolour(red).\nnode(X) -> paint(X, C) : colour(C).\npaint(a, red) -> false.\nnode(b).",
            &[1, 2, 3, 4][..],
        ),
        (
            Language::Asp,
            "node(a).\ncolour(red).\n1 { paint(X, C) : colour(C) } :- node(X).\n:- paint(a, red).\nnode(b).",
            &[1, 2, 3, 4],
        ),
        (
            Language::Mgtp,
            "pick ; skip.\nok :- pick.\nnot ok -> false.\npick -> false.\nspare.",
            &[1, 2, 3, 4],
        ),
        // The edges stay in the core, since the conflict is that one more is missing.
        (
            Language::Mgtp,
            "at(a).\nedge(a, b).\nat(Y) :- at(X), edge(X, Y).\nstop(b).\nstop(c).\nstop(X), not at(X) -> false.",
            &[1, 2, 3, 5, 6],
        ),
        // Nothing but a loop through `not` is to blame, or it is needed beside a constraint.
        (Language::Asp, "a.\n{ b }.\np :- a, not p.\n:- b.", &[1, 3]),
        (Language::Asp, "{ a }.\np :- a, not p.\n:- not a.\nq :- not r.", &[1, 2, 3]),
        (Language::Asp, "-p(1).\n-p(2).\np(2).\np(3).\n{ a }.", &[2, 3]),
        // `X` ranges over the terms of the program, and only line 3 names `b`.
        (Language::Mgtp, "p(X).\nr(a).\ns(b).\np(X), not r(X) -> false.\nt(a).", &[1, 2, 3, 4]),
        // The rules that never end are no part of it.
        (Language::Mgtp, "a.\na, not b -> false.\nn(0).\nn(X) -> n(X + 1).", &[1, 2]),
    ] {
        assert_eq!(core(text, language, Strategy::Auto, true).unwrap(), lines, "{text}");
    }
}

#[test]
fn a_core_names_the_terms_that_its_unbound_variables_need() {
    let text = "p(X).\nr(a).\ns(b).\np(X), not r(X) -> false.";
    assert!(core(text, Language::Mgtp, Strategy::Plain, false).unwrap().contains(&3));
}
