//! Comments that silence a lint on one statement: `% mgtp: allow singleton-variable`.
//!
//! Such a comment belongs to the statement that it stands in, else to the one that ends on its
//! line, else to the next.

use rustc_hash::FxHashSet;

use super::near::nearest;
use crate::diagnostic::{Code, Diagnostic, Edit, Severity};
use crate::program::Program;
use crate::read::{self, TokenKind};
use crate::source::{FileId, Source, Span};
use crate::symbols;

const MARK: &str = "mgtp:";

/// Drops the silenced reports, and adds one for each name that is no lint. Errors always stay.
pub(super) fn silence(program: &Program, reports: &mut Vec<Diagnostic>) {
    for (file, source) in program
        .sources
        .iter()
        .filter(|&(file, it)| !program.is_table(file) && it.text().contains(MARK))
    {
        let statements = statements(program, file);
        let mut silenced = FxHashSet::default();
        for token in read::tokens(source.text(), program.language) {
            if token.kind != TokenKind::Comment {
                continue;
            }
            let comment = Span::new(file, token.range());
            for word in allowed(program, comment) {
                match Code::from_name(program.sources.text(word)) {
                    Some(code) => _ = silenced.insert((owner(&statements, source, comment), code)),
                    None => reports.push(unknown_lint(program, word)),
                }
            }
        }
        reports.retain(|report| {
            let at = statements.partition_point(|it| it.start <= report.span.start).checked_sub(1);
            let is_inside = at.is_some_and(|at| statements[at].covers(report.span));
            report.is_error() || !is_inside || !silenced.contains(&(at, report.code))
        });
    }
}

/// The names after `allow`, up to a `--` that starts the reason.
fn allowed(program: &Program, comment: Span) -> Vec<Span> {
    let text = program.sources.text(comment).trim_end_matches("*/");
    let after_mark = text.trim_start_matches(['%', '/', '*', ' ', '\t']).strip_prefix(MARK);
    let Some(names) = after_mark.and_then(|rest| rest.trim_start().strip_prefix("allow")) else {
        return Vec::new();
    };
    let mut start = comment.range().start + text.len() - names.len();
    let mut words = Vec::new();
    for word in names.split([' ', '\t', '\r', '\n', ',', '(', ')']).take_while(|&it| it != "--") {
        if !word.is_empty() {
            words.push(Span::new(comment.file, start..start + word.len()));
        }
        start += word.len() + 1;
    }
    words
}

/// In order, and none inside another.
fn statements(program: &Program, file: FileId) -> Vec<Span> {
    let mentions = (program.shown.iter().chain(&program.deterministic).chain(&program.tabled))
        .chain(program.modes.iter().map(|mode| &mode.mention));
    let mut spans: Vec<Span> = (symbols::statements(program).map(|statement| statement.span))
        .chain(mentions.map(|mention| mention.span))
        .chain(program.broken.iter().copied())
        .filter(|span| span.file == file)
        .collect();
    spans.sort_unstable_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
    spans.dedup_by(|inner, outer| outer.covers(*inner));
    spans
}

fn owner(statements: &[Span], source: &Source, comment: Span) -> Option<usize> {
    let next = statements.partition_point(|statement| statement.start < comment.start);
    let reaches = |&at: &usize| source.line(statements[at].end) >= source.line(comment.start);
    next.checked_sub(1).filter(reaches).or((next < statements.len()).then_some(next))
}

fn unknown_lint(program: &Program, word: Span) -> Diagnostic {
    let written = program.sources.text(word);
    let report = Diagnostic::new(Code::Config, word, format!("there is no lint `{written}`"))
        .with_severity(Severity::Warning);
    match nearest(written, Code::ALL.iter().map(|code| code.name())) {
        Some(meant) => report
            .with_help(format!("did you mean `{meant}`?"))
            .with_fix(format!("Change to `{meant}`"), vec![Edit::replace(word, meant)]),
        None => {
            report.with_help("name a code, such as `singleton-variable`; put `--` before a reason")
        }
    }
}
