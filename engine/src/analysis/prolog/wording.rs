//! Pieces of the messages and fixes for Prolog.

use crate::diagnostic::Edit;
use crate::program::{Origin, Predicate, Program, Term};
use crate::source::{FileId, Span};
use crate::term::split_module;

/// Whether the reader added the last two arguments, as it does in a grammar rule.
pub(super) fn is_non_terminal(arguments: &[Term]) -> bool {
    matches!(arguments, [.., input, rest] if input.span.range().is_empty() && rest.span.range().is_empty())
}

/// As a directive in the predicate's own module names it: `total/2`, `digits//1` or `(=>)/2`.
pub(super) fn indicator(predicate: &Predicate, is_non_terminal: bool) -> String {
    let name = split_module(&predicate.name).1;
    let is_symbol = !name.is_empty() && name.chars().all(|it| r"#$&*+-./:<=>?@^~\".contains(it));
    let name = match Predicate::new(name, 0).to_string() {
        _ if is_symbol => format!("({name})"),
        written => written.trim_end_matches("/0").into(),
    };
    match predicate.arity.checked_sub(2).filter(|_| is_non_terminal) {
        Some(arity) => format!("{name}//{arity}"),
        None => format!("{name}/{}", predicate.arity),
    }
}

pub(super) fn newline(program: &Program, file: FileId) -> &'static str {
    if program.sources.get(file).text().contains("\r\n") { "\r\n" } else { "\n" }
}

/// Puts a line before a statement, and before the comments right above it.
pub(super) fn directive_before(program: &Program, statement: Span, directive: &str) -> Edit {
    let before = &program.sources.get(statement.file).text()[..statement.range().start];
    let mut start = before.len();
    if before.is_empty() || before.ends_with('\n') {
        let comments = before.split_inclusive('\n').rev().take_while(|line| line.starts_with('%'));
        start -= comments.map(str::len).sum::<usize>();
    }
    let line = format!("{directive}{}", newline(program, statement.file));
    Edit::replace(Span::new(statement.file, start..start), line)
}

/// Puts a line before the first clause or goal of the file, and so after its `:- module`.
pub(super) fn directive_at_top(program: &Program, file: FileId, directive: &str) -> Edit {
    let goals = program.queries.iter().chain(&program.directives).map(|goal| goal.span);
    let written = program.clauses.iter().filter(|it| it.origin == Origin::Written);
    let first = written.map(|it| it.span).chain(goals).filter(|span| span.file == file).min();
    directive_before(program, first.unwrap_or(Span::new(file, 0..0)), directive)
}
