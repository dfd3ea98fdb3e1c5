//! The diagnostics of `analysis`. A fixture is a program with a line of carets under each report:
//! `^^^ severity code: part of the message`.

mod calls;
mod errors;
mod fixes;
mod harmless;
mod lints;
mod meant;
mod ordinary;
mod range_restriction;
mod tptp;
mod types;
mod values;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::program::{Language, Program};
use mgtp_engine::{read, task};

fn all_reports(program: &Program) -> Vec<Diagnostic> {
    task::check(program, &Budget::unlimited(), &mut task::CheckCache::default())
}

/// Termination has its own tests.
fn reports(text: &str, language: Language) -> Vec<Diagnostic> {
    let mut reports = all_reports(&read::text(text, language));
    reports.retain(|report| !matches!(report.code, Code::InfiniteSld | Code::MaybeInfiniteSld));
    reports
}

#[track_caller]
fn check(fixture: &str) {
    check_in(Language::Mgtp, fixture);
}

#[track_caller]
fn check_in(language: Language, fixture: &str) {
    let (mut text, mut line_start) = (String::new(), 0);
    let mut expected = Vec::new();
    for line in fixture.lines() {
        let Some(marks) = line.trim_start().strip_prefix('^') else {
            line_start = text.len();
            text += &format!("{line}\n");
            continue;
        };
        let note = marks.trim_start_matches('^');
        let start = line_start + line.len() - marks.len() - 1;
        let (kind, words) = note.trim().split_once(": ").unwrap_or((note.trim(), ""));
        expected.push((start..start + 1 + marks.len() - note.len(), kind, words));
    }
    let found = reports(&text, language);
    let kind = |report: &Diagnostic| format!("{} {}", report.severity.name(), report.code.name());
    assert_eq!(
        found.iter().map(|it| (it.span.range(), kind(it))).collect::<Vec<_>>(),
        expected
            .iter()
            .map(|(range, kind, _)| (range.clone(), (*kind).to_owned()))
            .collect::<Vec<_>>(),
        "{text}{found:#?}"
    );
    for (report, (_, _, words)) in found.iter().zip(expected) {
        let said = [Some(&report.message), report.label.as_ref(), report.help.as_ref()];
        assert!(said.into_iter().flatten().any(|it| it.contains(words)), "{words}: {report:#?}");
    }
}
