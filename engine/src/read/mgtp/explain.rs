//! Messages for the mistakes that MGTP's grammar rejects, and for other languages' habits.

use super::term::unquote;
use crate::diagnostic::{Diagnostic, Edit};
use crate::read::statement::{Advice, Statement, nearest, quote, syntax};
use crate::read::{Token, TokenKind};

pub(super) fn advice(found: &str) -> Option<Advice> {
    Some(match found {
        "==" | "=:=" => Advice::Write("="),
        "=\\=" | "\\==" | "<>" | "≠" => Advice::Write("!="),
        "≤" | "≦" => Advice::Write("<="),
        "≥" | "≧" => Advice::Write(">="),
        "&" | "&&" | "∧" => Advice::Write(","),
        "∨" => Advice::Write(";"),
        "⇒" | "⟶" | "⊃" => Advice::Write("->"),
        "⇐" | "⟵" => Advice::Write(":-"),
        "…" => Advice::Write(".."),
        "\\" => Advice::Write(" mod "),
        "=>" => Advice::Help("write `->` for the arrow, or `>=` for the comparison"),
        "!" => Advice::Help("there is no cut; for negation write `not p` or `-p`"),
        "**" | "^" => Advice::Help("there is no power operator; write `X * X`"),
        _ if found.starts_with(['#', '/']) => Advice::Help("a comment starts with `%`"),
        _ if found.starts_with(|first: char| first.is_ascii_digit()) => {
            Advice::Help("numbers are integers; scale it, or put it in quotes")
        }
        _ => return None,
    })
}

const USAGES: &[(&str, &str)] = &[
    ("#include", "#include \"file.mgtp\"."),
    ("#const", "#const name = value."),
    ("#show", "#show name/arity."),
    ("#mode", "#mode name(i, o)."),
    ("#deterministic", "#deterministic name/arity."),
    ("#abducible", "#abducible atom : condition."),
    ("#declare", "#declare name(t, 1..3)."),
    ("declare", "declare name(t, 1..3)."),
];

pub(super) fn rejection(statement: Statement) -> Option<Diagnostic> {
    let escape = statement.tokens.iter().find_map(|&token| {
        let text = Some(token.text(statement.text)).filter(|text| text.starts_with(['"', '\'']))?;
        unquote(text, statement.span_of(token)).err()
    });
    escape.map(|fault| *fault).or_else(|| directive(statement)).or_else(|| repetition(statement))
}

fn directive(statement: Statement) -> Option<Diagnostic> {
    let first = statement.tokens[0];
    let word = first.text(statement.text);
    if first.kind != TokenKind::Directive || word == "?-" {
        return None;
    }
    if let Some((_, usage)) = USAGES.iter().find(|(known, _)| *known == word) {
        return Some(syntax(statement.span(), format!("expected `{usage}`")));
    }
    let span = statement.span_of(first);
    let known: Vec<&str> = USAGES.iter().map(|(known, _)| *known).collect();
    let fault = syntax(span, format!("expected a directive, found {}", quote(word)));
    Some(match nearest(word, &known) {
        Some(near) => fault
            .with_help(format!("did you mean `{near}`?"))
            .with_fix(format!("Write `{near}`"), vec![Edit::replace(span, near)]),
        None => fault.with_help(format!("the directives are `{}`", known.join("`, `"))),
    })
}

/// A second arrow in a clause, or a second comparison in a literal.
fn repetition(statement: Statement) -> Option<Diagnostic> {
    let found = |token: Token, expected: &str| {
        let text = quote(token.text(statement.text));
        syntax(statement.span_of(token), format!("expected {expected}, found {text}"))
    };
    let (mut has_arrow, mut has_comparison, mut depth) = (false, false, 0);
    for &token in statement.tokens {
        match (token.kind, token.text(statement.text)) {
            (TokenKind::Open, _) => depth += 1,
            (TokenKind::Close, _) => depth -= 1,
            _ if depth > 0 => {}
            (TokenKind::Arrow, _) if has_arrow => {
                let help = "a clause has one arrow; is a full stop missing before this one?";
                return Some(found(token, "a full stop `.`").with_help(help));
            }
            (TokenKind::Arrow | TokenKind::Directive, _) => {
                (has_arrow, has_comparison) = (true, false)
            }
            (TokenKind::Comma, _) | (_, ";" | "|" | ":") => has_comparison = false,
            (TokenKind::Connective, _) if has_comparison => {
                let help = "comparisons do not chain: write `A < B, B < C`";
                return Some(found(token, "`,`").with_help(help));
            }
            (TokenKind::Connective, _) => has_comparison = true,
            _ => {}
        }
    }
    None
}
