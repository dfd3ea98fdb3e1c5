//! The fixes that may be applied unseen. Each mends a syntax error, so the program did not work
//! before it, and each is the only likely reading of its text.

use super::lexer::indentation;
use super::{Token, TokenKind};
use crate::diagnostic::{Code, Fix};
use crate::program::Program;
use crate::source::FileId;

/// Those of one file. None of them adds or removes a line.
pub fn safe_fixes(program: &Program, file: FileId) -> Vec<&Fix> {
    let errors = program.diagnostics.iter().filter(|found| found.code == Code::Syntax);
    let in_file = errors.filter(|error| error.span.file == file);
    let mut fixes =
        Vec::from_iter(in_file.flat_map(|error| &error.fixes).filter(|fix| fix.is_safe));
    let stops = Vec::from_iter(fixes.iter().filter_map(|fix| added_stop(fix)));
    if stops.is_empty() {
        return fixes;
    }

    let text = program.sources.get(file).text();
    let mut tokens = super::tokens(text, program.language);
    tokens.retain(|token| token.kind != TokenKind::Comment);
    let ends_statement =
        |token: &Token| token.kind == TokenKind::FullStop || stops.contains(&token.end);
    let statements = Vec::from_iter(tokens.split_inclusive(ends_statement));
    fixes.retain(|fix| {
        let Some(stop) = added_stop(fix) else { return true };
        let next = statements.partition_point(|statement| statement[0].start < stop);
        match (statements[..next].last(), statements.get(next)) {
            (Some(statement), Some(next)) => !may_lack_a_comma(text, statement, next),
            _ => true,
        }
    });
    fixes
}

/// Where the fix puts a full stop, if that is what it does.
fn added_stop(fix: &Fix) -> Option<u32> {
    let [edit] = &fix.edits[..] else { return None };
    (edit.span.range().is_empty() && edit.text.trim() == ".").then_some(edit.span.end)
}

/// Whether `next` may as well be the rest of `statement`.
fn may_lack_a_comma(text: &str, statement: &[Token], next: &[Token]) -> bool {
    use TokenKind::*;
    let margin = indentation(text, statement[0].start as usize).unwrap_or(0);
    let is_in_margin =
        |token: &Token| indentation(text, token.start as usize).is_some_and(|it| it <= margin);
    let has_body = |tokens: &[Token]| tokens.iter().any(|it| matches!(it.kind, Arrow | Directive));
    if !is_in_margin(&next[0]) {
        return true;
    }
    let variables = |tokens: &[Token]| {
        let names = tokens.iter().filter(|it| it.kind == Variable).map(|it| it.text(text));
        Vec::from_iter(names.filter(|&name| name != "_"))
    };
    let shares_variable = || {
        let earlier = rustc_hash::FxHashSet::from_iter(variables(statement));
        variables(next).iter().any(|name| earlier.contains(name))
    };
    match (has_body(statement), has_body(next)) {
        (true, true) => false,
        // MGTP writes the body first, so there the arrow of `next` may be that of both.
        (false, _) => {
            let has_forward_arrow = next.iter().any(|it| it.kind == Arrow && it.text(text) != ":-");
            has_forward_arrow && shares_variable()
        }
        (true, false) => {
            shares_variable() || has_outer_comma(next) || statement[1..].iter().any(is_in_margin)
        }
    }
}

fn has_outer_comma(tokens: &[Token]) -> bool {
    let mut depth = 0;
    tokens.iter().any(|token| {
        depth += i32::from(token.kind == TokenKind::Open);
        depth -= i32::from(token.kind == TokenKind::Close);
        depth == 0 && token.kind == TokenKind::Comma
    })
}
