//! What the reader says when the tokens make no term.

use super::parser::Parser;
use super::token::{Kind, Token};
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::source::Span;

#[derive(Debug)]
pub(super) struct Mistake {
    pub diagnostic: Box<Diagnostic>,
    /// Whether an operator that the reader does not know could make the text right.
    pub may_be_operator: bool,
}

impl From<Diagnostic> for Mistake {
    fn from(diagnostic: Diagnostic) -> Self {
        Self { diagnostic: Box::new(diagnostic), may_be_operator: false }
    }
}

pub(super) fn syntax(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Syntax, span, message)
}

const LONGEST_EXCERPT: usize = 30;

impl Parser<'_> {
    fn previous(&self) -> Token {
        self.tokens[self.at.saturating_sub(1)]
    }

    fn described(&self, token: Token) -> String {
        let line = token.text(self.text).lines().next().unwrap_or_default();
        match token.kind {
            Kind::End => "the end of the file".into(),
            Kind::FullStop => "the full stop".into(),
            _ if line.chars().count() > LONGEST_EXCERPT => {
                format!("`{}…`", line.chars().take(LONGEST_EXCERPT).collect::<String>())
            }
            Kind::Stray if line.starts_with(char::is_control) => {
                format!("`{}`", line.escape_debug())
            }
            _ => format!("`{line}`"),
        }
    }

    /// The next token, or the last one if the text has ended.
    fn place(&self) -> Span {
        self.span(if self.peek(0).kind == Kind::End { self.previous() } else { self.peek(0) })
    }

    fn stray(&self) -> Option<Mistake> {
        let token = self.peek(0);
        let message = match (token.kind, token.text(self.text)) {
            (Kind::Stray, "'" | "\"" | "`") => "this quote is never closed".to_owned(),
            (Kind::Stray, _) => format!("{} cannot stand outside quotes", self.described(token)),
            _ => return None,
        };
        Some(syntax(self.span(token), message).into())
    }

    pub fn expected_term(&self) -> Mistake {
        self.stray().unwrap_or_else(|| {
            let (before, found) = (self.previous(), self.peek(0));
            let message = format!("expected a term, found {}", self.described(found));
            let diagnostic = syntax(self.place(), message);
            if before.kind == Kind::Comma && before != found && found.kind != Kind::End {
                let removal = Edit::replace(self.span(before), "");
                let help = "remove the `,` before it, or add the missing term";
                return diagnostic.with_help(help).with_fix("Remove the `,`", vec![removal]).into();
            }
            Mistake { diagnostic: Box::new(diagnostic), may_be_operator: before.kind.is_name() }
        })
    }

    pub fn expected_close(&self, open: Span, bracket: u8) -> Mistake {
        let (opening, closing) = (&self.text[open.range()], char::from(bracket));
        let found = self.peek(0);
        match found.kind {
            Kind::FullStop | Kind::End => {
                let insertion = Edit::insert_after(self.span(self.previous()), closing);
                syntax(open, format!("this `{opening}` is never closed"))
                    .with_help(format!("expected `{closing}` before {}", self.described(found)))
                    .with_fix(format!("Insert `{closing}`"), vec![insertion])
                    .into()
            }
            kind if kind.can_start_term() => {
                self.expected_operator(&format!("`,`, `{closing}` or an operator"))
            }
            _ => {
                let message = format!("expected `{closing}`, found {}", self.described(found));
                syntax(self.place(), message).with_related(open, "opened here").into()
            }
        }
    }

    /// After a whole term, the next token is no full stop.
    pub fn expected_end(&self) -> Mistake {
        match self.peek(0) {
            token @ Token { kind: Kind::Close(_), .. } => {
                syntax(self.place(), format!("{} closes nothing", self.described(token))).into()
            }
            _ => self.expected_operator("`,`, `.` or an operator"),
        }
    }

    pub fn missing_full_stop(&self) -> Diagnostic {
        let last = self.span(self.previous());
        syntax(last, "expected a full stop at the end of the clause")
            .with_label("add `.` after this")
            .with_safe_fix(
                "Insert the full stop",
                vec![full_stop_after(self.previous(), self.text, last)],
            )
    }

    fn expected_operator(&self, expected: &str) -> Mistake {
        if let Some(stray) = self.stray() {
            return stray;
        }
        let (before, found) = (self.previous(), self.peek(0));
        let message = format!("expected {expected}, found {}", self.described(found));
        let diagnostic = syntax(self.place(), message);
        let gap = Span::new(self.file, before.end as usize..found.start as usize);
        let diagnostic = match (before.kind, found.kind) {
            (Kind::Atom | Kind::QuotedAtom, Kind::Open(b'('))
                if self.text[gap.range()].trim().is_empty() =>
            {
                diagnostic
                    .with_help("no space may stand between a name and its `(`")
                    .with_fix("Remove the space", vec![Edit::replace(gap, "")])
            }
            (Kind::Variable, Kind::Open(b'(')) => diagnostic.with_help(
                "a name that starts with a capital is a variable; start it in lower case, or use `call/N`",
            ),
            (Kind::Symbol, _) | (_, Kind::Symbol) => diagnostic.with_help(self.operator_help()),
            _ => diagnostic.with_fix("Insert `,`", vec![Edit::insert_before(gap, ",")]),
        };
        let may_be_operator = before.kind.is_name() || found.kind.is_name();
        Mistake { diagnostic: Box::new(diagnostic), may_be_operator }
    }

    fn operator_help(&self) -> &'static str {
        match self.peek(0).text(self.text) {
            "<=" => "Prolog writes `=<`",
            "!" if self.peek(1).text(self.text) == "=" => r"Prolog writes `\=`, `\==` or `=\=`",
            "#=" | "#\\=" | "#<" | "#>" | "#=<" | "#>=" => {
                "import the operator with `:- use_module(library(clpfd)).`"
            }
            _ => {
                "an operator of your own needs `:- op(Priority, Type, Name).` before its first use"
            }
        }
    }

    pub fn clash(&self, first: Span, second: Span) -> Mistake {
        let (one, other) = (&self.text[first.range()], &self.text[second.range()]);
        let help = if matches!(other, ":-" | "-->" | "=>") {
            "a full stop may be missing at the end of the clause before"
        } else {
            "add parentheses to say which comes first"
        };
        let message = format!("expected parentheses, since `{other}` cannot follow `{one}`");
        let diagnostic = syntax(second, message).with_related(first, "the first operator");
        Mistake { diagnostic: Box::new(diagnostic.with_help(help)), may_be_operator: true }
    }

    pub fn bad_escape(&self, span: Span) -> Mistake {
        syntax(span, format!("`{}` is not an escape", self.text[span.range()].trim_end()))
            .with_help(r"write `\\` for a backslash")
            .into()
    }
}

/// A full stop next to a symbol would become part of it, unless that is the cut.
fn full_stop_after(token: Token, text: &str, span: Span) -> Edit {
    let would_join = token.kind == Kind::Symbol && token.text(text) != "!";
    Edit::insert_after(span, if would_join { " ." } else { "." })
}
