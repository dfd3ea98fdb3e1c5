//! `format-arguments`: a format whose directives do not match the arguments that it is given.

use super::definitions::Definitions;
use crate::analysis::wording::arguments;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Term, TermKind};
use crate::read::prolog::as_atom;
use crate::source::Span;

pub(super) fn format_arguments(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let sources = &definitions.program.sources;
    if sources.iter().any(|(_, source)| source.text().contains("format_predicate")) {
        return;
    }
    let mut check = |goal| {
        reports.extend(match definitions.built_in(goal) {
            Some(("format", [format])) => mismatch(format, None),
            Some(("format", [format, first, last]))
                if text(format).is_some_and(|it| it.contains('~')) =>
            {
                Some(outside_list(first.span.to(last.span)))
            }
            Some(("format", [.., format, given]) | ("debug", [_, format, given])) => {
                mismatch(format, Some(given))
            }
            _ => None,
        });
    };
    definitions.rules.iter().flat_map(|rule| &rule.goals).for_each(&mut check);
    definitions.directive_goals.iter().for_each(&mut check);
}

fn text(term: &Term) -> Option<&str> {
    match &term.kind {
        TermKind::String(text) => Some(text),
        _ => as_atom(term),
    }
}

fn outside_list(given: Span) -> Diagnostic {
    Diagnostic::new(Code::FormatArguments, given, "the arguments of a format go in one list")
        .with_label("`format/3` takes the text before these for a stream")
        .with_fix(
            "Put them in a list",
            vec![Edit::insert_before(given, "["), Edit::insert_after(given, "]")],
        )
}

fn mismatch(format: &Term, given: Option<&Term>) -> Option<Diagnostic> {
    let wanted = match wanted(text(format)?) {
        Ok(wanted) => wanted,
        Err(directive) => {
            let report = Diagnostic::new(
                Code::FormatArguments,
                format.span,
                format!("`{directive}` is no directive of `format`"),
            );
            return Some(report.with_help("`~w` writes a term, `~n` a new line, and `~~` a tilde"));
        }
    };
    let count = match given.map(|given| &given.kind) {
        None => 0,
        Some(TermKind::List(items, None)) => items.len(),
        Some(TermKind::Variable(_) | TermKind::List(..)) => return None,
        Some(TermKind::Function(name, _)) if matches!(name.as_str(), ":" | ".") => return None,
        Some(TermKind::Function(name, _)) if name == "[]" => 0,
        // Other systems read a string as a list.
        Some(TermKind::String(_)) if wanted != 1 => return None,
        Some(_) => 1,
    };
    let message = format!(
        "this format takes {}, and is given {}",
        arguments(wanted),
        if count == 0 { "none".into() } else { count.to_string() }
    );
    (count != wanted).then(|| {
        Diagnostic::new(Code::FormatArguments, given.unwrap_or(format).span, message)
            .with_label("this raises a format error")
            .with_help("give a list with one item for each directive such as `~w`")
    })
}

/// How many arguments the directives take, or else the first that is not known.
fn wanted(format: &str) -> Result<usize, String> {
    let (mut characters, mut count) = (format.chars(), 0);
    while characters.any(|character| character == '~') {
        count += loop {
            match characters.next() {
                Some('`') => _ = characters.next(),
                Some('*') => count += 1,
                Some('0'..='9' | ':') => {}
                Some('~' | 'n' | 'N' | 't' | '|' | '+' | '\n') => break 0,
                Some('W') => break 2,
                Some(letter) if "@acdDeEfgGhHiIkLpqrRsw".contains(letter) => break 1,
                other => return Err(String::from_iter(['~'].into_iter().chain(other))),
            }
        };
    }
    Ok(count)
}
