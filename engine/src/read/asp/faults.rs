//! Syntax errors that the tokens alone show, and better words for the parser's own.

use super::lexer::{AGGREGATES, DIRECTIVES, VALUES};
use crate::diagnostic::{Diagnostic, Edit};
use crate::read::statement::{Statement, nearest, quote, rejection, syntax};
use crate::read::{Token, TokenKind};
use crate::source::Span;

/// Words of earlier versions of the language, and what to write now.
const REMOVED: &[(&str, &str)] = &[
    ("#domain", "write the atom in the body of each rule that has the variable"),
    ("#hide", "list what to print with `#show p/1.`; `#show.` alone hides every atom"),
    ("#compute", "write integrity constraints, as in `:- not a.`"),
    ("#base", "write `#program base.`"),
    ("#cumulative", "write `#program step(t).`"),
    ("#volatile", "write `#program check(t).`, with an `#external` atom in each body"),
    ("#abs", "write `|X|`"),
    ("#mod", "write `X \\ Y`"),
    ("#div", "write `X / Y`"),
    ("#pow", "write `X ** Y`"),
    ("#avg", "compare a `#sum` with a `#count`"),
    ("#even", "write `N = #count { .. }, N \\ 2 = 0`"),
    ("#odd", "write `N = #count { .. }, N \\ 2 = 1`"),
    ("#disjoint", "write an integrity constraint against each overlap"),
    ("#begin_lua", "write `#script (lua)`, and end it with `#end.`"),
];

/// The error for the first token that is not one of the language.
pub(super) fn invalid_token(statement: Statement) -> Option<Diagnostic> {
    statement.tokens.iter().find_map(|&token| {
        let (word, span) = (token.text(statement.text), statement.span_of(token));
        match token.kind {
            TokenKind::Invalid => Some(invalid(statement, word, span)),
            TokenKind::String if word.starts_with('"') => unknown_escape(word, span),
            TokenKind::Number
                if word.starts_with('0') && word[1..].starts_with(char::is_numeric) =>
            {
                Some(syntax(span, "a number cannot start with 0"))
            }
            _ => None,
        }
    })
}

fn invalid(statement: Statement, word: &str, span: Span) -> Diagnostic {
    let start = |length| Span { end: span.start + length, ..span };
    if let Some((_, advice)) = REMOVED.iter().find(|(removed, _)| *removed == word) {
        let message = format!("`{word}` is no longer part of clingo's language");
        let advice = match statement.tokens {
            [_, first, .., last, _] if word == "#domain" => {
                let atom = quote(&statement.text[first.range().start..last.range().end]);
                format!("write {atom} in the body of each rule that has its variables")
            }
            _ => (*advice).to_owned(),
        };
        return syntax(span, message).with_help(advice);
    }
    match word.as_bytes() {
        [b'%', ..] => syntax(start(2), "this block comment is not closed").with_help(
            "`%*` opens a comment that `*%` closes, and such comments nest; \
             for a line comment, put a space after the `%`",
        ),
        [b'"', ..] => syntax(span, "this string is not closed on its line"),
        [b'(', ..] => syntax(statement.span_of(statement.tokens[0]), "this script has no `#end.`"),
        [b'#', ..] => {
            let fault = syntax(span, format!("clingo has no {}", quote(word)));
            match nearest(word, &[DIRECTIVES, AGGREGATES, VALUES].concat()) {
                Some(meant) if word.len() > 3 => fault
                    .with_help(format!("did you mean `{meant}`?"))
                    .with_fix(format!("Change to `{meant}`"), vec![Edit::replace(span, meant)]),
                _ => fault,
            }
        }
        _ if word.starts_with(char::is_alphabetic) => {
            syntax(span, format!("{} cannot stand in a name", quote(word)))
                .with_help("names have only ASCII letters; other text goes in double quotes")
        }
        _ => syntax(span, format!("{} cannot stand here", quote(word))),
    }
}

fn unknown_escape(string: &str, span: Span) -> Option<Diagnostic> {
    let mut characters = string.char_indices();
    while let Some((at, _)) = characters.find(|&(_, character)| character == '\\') {
        let (_, escaped) = characters.next()?;
        if !matches!(escaped, 'n' | '"' | '\\') {
            let start = span.range().start + at;
            let span = Span::new(span.file, start..start + 1 + escaped.len_utf8());
            let fault = syntax(span, "a string has only the escapes `\\n`, `\\\"` and `\\\\`");
            return Some(
                fault.with_fix("Escape the backslash", vec![Edit::insert_before(span, "\\")]),
            );
        }
    }
    None
}

/// Spellings from Prolog and elsewhere, as two adjacent tokens, and clingo's own.
const FOREIGN: &[([&str; 2], &str)] =
    &[(["\\", "+"], "not "), (["\\", "="], "!="), (["\\", "=="], "!="), (["=", "<"], "<=")];

/// Why the grammar rejects a statement.
pub(super) fn rejected(statement: Statement) -> Diagnostic {
    let foreign = |pair: &[Token]| {
        let words = [pair[0], pair[1]].map(|token| token.text(statement.text));
        let (_, meant) = FOREIGN
            .iter()
            .find(|(spelling, _)| *spelling == words && pair[0].end == pair[1].start)?;
        let span = statement.span_of(pair[0]).to(statement.span_of(pair[1]));
        let message = format!("clingo writes `{}` for `{}`", meant.trim_end(), words.concat());
        let title = format!("Change to `{}`", meant.trim_end());
        let is_spaced = statement.text[span.range().end..].starts_with(char::is_whitespace);
        let meant = if is_spaced { meant.trim_end() } else { meant };
        Some(syntax(span, message).with_safe_fix(title, vec![Edit::replace(span, meant)]))
    };
    let found = statement.tokens.windows(2).find_map(foreign);
    let found = found.or_else(|| dlv_spelling(statement)).or_else(|| two_aggregates(statement));
    found.unwrap_or_else(|| rejection(statement, &super::FRONTEND))
}

/// DLV's `a v b` and `[Weight:Level]`.
fn dlv_spelling(statement: Statement) -> Option<Diagnostic> {
    let (tokens, word) = (statement.tokens, |token: Token| token.text(statement.text));
    let is_or = |three: &&[Token]| {
        three[0].kind.ends_operand()
            && word(three[1]) == "v"
            && (three[2].kind == TokenKind::Name || word(three[2]) == "-")
    };
    let ors =
        Vec::from_iter(tokens.windows(3).filter(is_or).map(|three| statement.span_of(three[1])));
    if let Some(&first) = ors.first() {
        let edits = ors.iter().map(|&span| Edit::replace(span, ";")).collect();
        return Some(
            syntax(first, "clingo writes `;` for DLV's `v`").with_safe_fix("Change to `;`", edits),
        );
    }
    let mut cost = tokens.iter().skip_while(|&&token| word(token) != "[");
    let colon = cost.find(|&&token| word(token) == ":").filter(|_| word(tokens[0]) == ":~")?;
    let span = statement.span_of(*colon);
    let fault = syntax(span, "clingo writes `[Weight@Level]` for DLV's `[Weight:Level]`")
        .with_help("add the body's variables too, as in `[1@1,X]`: instances with equal brackets count once");
    Some(fault.with_ranked_fix("Change to `@`", vec![Edit::replace(span, "@")], false))
}

/// `#count { .. } != #count { .. }`
fn two_aggregates(statement: Statement) -> Option<Diagnostic> {
    let word = |token: Token| token.text(statement.text);
    let three = statement.tokens.windows(3).find(|three| {
        let is_comparison =
            three[1].kind == TokenKind::Connective && !matches!(word(three[1]), ";" | ":");
        word(three[0]) == "}"
            && is_comparison
            && (AGGREGATES.contains(&word(three[2])) || word(three[2]) == "{")
    })?;
    let help = format!(
        "give one of them a variable, as in `N = #count {{ … }}, N {} {} {{ … }}`",
        word(three[1]),
        word(three[2]).replace('{', "#count")
    );
    let message = "an aggregate is compared with a term, and not with another aggregate";
    Some(syntax(statement.span_of(three[2]), message).with_help(help))
}
