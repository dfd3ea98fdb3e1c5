//! The wording of syntax errors that do not depend on the language.

use super::{Advice, Dialect, Statement};
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::read::lexer::{Bracket, indentation, line_length};
use crate::read::lookalike;
use crate::read::token::{Token, TokenKind};
use crate::source::Span;

pub(in crate::read) fn syntax(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, message)
}

/// A piece of the user's text for a message: on one line, short, and with no control character.
pub(in crate::read) fn quote(text: &str) -> String {
    const LONGEST: usize = 40;
    let mut quoted = String::from("`");
    let mut characters = text.chars();
    for character in characters.by_ref().take(LONGEST) {
        match character {
            '\n' | '\r' | '\t' | ' ' if quoted.ends_with(' ') => {}
            '\n' | '\r' | '\t' => quoted.push(' '),
            _ if character.is_control() => quoted.extend(character.escape_unicode()),
            _ => quoted.push(character),
        }
    }
    quoted + if characters.next().is_some() { "…`" } else { "`" }
}

/// The known word that `word` is a slip for.
pub(in crate::read) fn nearest<'a>(word: &str, known: &[&'a str]) -> Option<&'a str> {
    let word: String = word.chars().take(40).flat_map(char::to_lowercase).collect();
    let distances = known.iter().map(|known| (strsim::osa_distance(&word, known), *known));
    distances.min().filter(|&(distance, _)| distance <= 2).map(|(_, known)| known)
}

pub(in crate::read) fn missing_stop(statement: Statement) -> Diagnostic {
    let last = statement.span_of(statement.last());
    syntax(last, "expected a full stop `.` to end this statement")
        .with_label("add `.` after this")
        .with_safe_fix("Add the missing full stop", vec![Edit::insert_after(last, ".")])
}

pub(super) fn mistyped_stop(statement: Statement) -> Diagnostic {
    let last = statement.span_of(statement.last());
    let found = quote(statement.last().text(statement.text));
    syntax(last, format!("expected a full stop `.` to end this statement, found {found}"))
        .with_fix(format!("Replace {found} with a full stop"), vec![Edit::replace(last, ".")])
}

/// The error for `found`, or for the end of the file, after the first `good` tokens.
pub(super) fn unexpected(
    statement: Statement,
    good: usize,
    found: Option<Token>,
    bracket: Option<Bracket>,
    dialect: &Dialect,
) -> Diagnostic {
    let previous = statement.tokens[..good].last().copied();
    let expected = expectation(statement.text, previous, bracket, dialect);
    if found.is_some_and(|found| found.kind == TokenKind::Invalid) {
        return invalid(statement, good, &expected, dialect);
    }
    let name = found.map_or("the end of the file".into(), |it| quote(it.text(statement.text)));
    let is_on_later_line =
        found.is_none_or(|found| indentation(statement.text, found.start as usize).is_some());
    let place = if is_on_later_line { previous.or(found) } else { found };
    let span = place.map_or(statement.span(), |token| statement.span_of(token));
    let mut fault = syntax(span, format!("expected {expected}, found {name}"));
    if is_on_later_line && previous.is_some() {
        fault = fault.with_label("after this");
    }
    match (previous, found) {
        (Some(previous), Some(found)) => {
            mend(fault, statement, [previous, found], bracket, dialect)
        }
        _ => fault,
    }
}

fn expectation(
    text: &str,
    previous: Option<Token>,
    bracket: Option<Bracket>,
    dialect: &Dialect,
) -> String {
    let after_operand = previous.is_some_and(|token| token.kind.ends_operand());
    match (previous, bracket) {
        (None, _) if dialect.is_infix => "a clause or a directive".into(),
        (None, _) => "`cnf`, `fof`, `tff` or `include`".into(),
        // What a list of quantified variables needs.
        (Some(previous), _) if !dialect.is_infix && previous.text(text) == "]" => {
            "`:` or `)`".into()
        }
        (_, Some(open)) if after_operand && dialect.is_infix => {
            format!("`,` or `{}`", open.closer())
        }
        (_, Some(open)) if after_operand => format!("a connective, `,` or `{}`", open.closer()),
        _ if after_operand && dialect.is_infix => "`,` or a full stop `.`".into(),
        _ if after_operand => "a full stop `.`".into(),
        (Some(previous), _) if !dialect.is_infix && starts_type(previous, text) => "a type".into(),
        _ if !dialect.is_infix => "a formula or a term".into(),
        (Some(previous), _)
            if previous.kind == TokenKind::Operator
                || bracket.is_some_and(|open| open.holds_terms) =>
        {
            "a term".into()
        }
        _ => "an atom or a term".into(),
    }
}

/// In TPTP. The colon after a list of variables is a connective.
fn starts_type(previous: Token, text: &str) -> bool {
    matches!((previous.text(text), previous.kind), (">" | "*", _) | (":", TokenKind::Operator))
}

/// Adds the likeliest cause of a clash between two tokens, with its fix.
fn mend(
    fault: Diagnostic,
    statement: Statement,
    pair: [Token; 2],
    bracket: Option<Bracket>,
    dialect: &Dialect,
) -> Diagnostic {
    use TokenKind::*;
    let [before, after] = pair.map(|token| statement.span_of(token));
    let [previous, found] = pair.map(|token| token.text(statement.text));
    let remove = |fault: Diagnostic, span, text| {
        fault.with_fix(format!("Remove {}", quote(text)), vec![Edit::replace(span, "")])
    };
    match (pair[0].kind, pair[1].kind, bracket) {
        (Variable, Open, _) if found == "(" => capitalised(before, previous),
        (Open, Close, _) if [previous, found] == ["(", ")"] => {
            remove(fault, before.to(after), "()").with_help("a name needs no brackets of its own")
        }
        (Comma, Comma | Close | FullStop | Arrow, _) => remove(fault, before, previous),
        (kind, Close, None) if kind.ends_operand() => {
            remove(fault, after, found).with_label("nothing is open here")
        }
        (kind, FullStop | Arrow | Close | Connective | Directive, Some(open)) => {
            let opened = Span::new(statement.file, open.at..open.at + 1);
            let fault = fault.with_related(opened, "this bracket is still open");
            let closer = open.closer();
            let is_last = statement.tokens.last() == Some(&pair[1]);
            if kind.ends_operand() && (pair[1].kind == Arrow || found == "." && is_last) {
                fault.with_fix(format!("Add `{closer}`"), vec![Edit::insert_after(before, closer)])
            } else {
                fault
            }
        }
        (Number, Name | Variable, _) if before.end == after.start => {
            fault.with_help("a name that starts with a digit needs quotes, as in `'2nd'`")
        }
        (kind, Name | Variable | Number | String | Prefix, _)
            if kind.ends_operand() && dialect.is_infix && statement.last().kind == FullStop =>
        {
            fault.with_fix("Add the missing comma", vec![Edit::insert_after(before, ",")])
        }
        _ => fault,
    }
}

fn capitalised(span: Span, name: &str) -> Diagnostic {
    let message = format!("expected a name before `(`, found the variable {}", quote(name));
    let fault = syntax(span, message).with_help("start the name with a small letter, or quote it");
    let mut rest = name.chars();
    match rest.next() {
        Some(first) if first.is_uppercase() => {
            let small: String = first.to_lowercase().chain(rest).collect();
            fault.with_fix(format!("Write {}", quote(&small)), vec![Edit::replace(span, small)])
        }
        _ => fault,
    }
}

/// The error for the token at `at`, which is no token of the language.
fn invalid(statement: Statement, at: usize, expected: &str, dialect: &Dialect) -> Diagnostic {
    let all = statement.tokens[at..].iter().filter(|token| token.kind == TokenKind::Invalid);
    let all: Vec<Span> = all.map(|&token| statement.span_of(token)).collect();
    if let Some(fault) = lookalike::diagnostic(&all, statement.text) {
        return fault;
    }
    let span = statement.span_of(statement.tokens[at]);
    let found = &statement.text[span.range()];
    if found.starts_with("/*") {
        let first_line = Span { end: span.start + line_length(found) as u32, ..span };
        return syntax(first_line, "expected `*/` to close this comment");
    }
    if found.starts_with(['"', '\'']) {
        return syntax(span, format!("expected a closing `{}` on this line", &found[..1]));
    }
    let code = match found.chars().next() {
        Some(only) if !only.is_ascii() => format!(" (U+{:04X})", u32::from(only)),
        _ => String::new(),
    };
    let fault = syntax(span, format!("expected {expected}, found {}{code}", quote(found)));
    match (dialect.advice)(found) {
        Some(Advice::Help(help)) => fault.with_help(help),
        Some(Advice::Write(meant)) => {
            let same = all.into_iter().filter(|other| &statement.text[other.range()] == found);
            let edits = same.map(|span| Edit::replace(span, meant)).collect();
            let fault = fault.with_help(format!("write `{meant}`"));
            let title = format!("Replace {} with `{meant}`", quote(found));
            // A backslash is the remainder in clingo, but may as well be a slip.
            if found == "\\" {
                fault.with_fix(title, edits)
            } else {
                fault.with_safe_fix(title, edits)
            }
        }
        None => fault,
    }
}
