//! The syntax around a place in the text.

use std::ops::Range;

use super::parsing::parse;
use super::{Frontend, Token, TokenKind};
use crate::program::MAX_NESTING;

/// A longer statement is selected whole, since parsing it would keep the editor waiting.
const MAX_PARSED_BYTES: usize = 1 << 18;

pub(super) fn enclosing(text: &str, frontend: &Frontend, offset: usize) -> Vec<Range<usize>> {
    let tokens = (frontend.tokens)(text);
    let mut ranges = Vec::new();
    if let Some(at) = token_at(&tokens, offset) {
        let token = tokens[at].range();
        if let Some(statement) = statement_around(&tokens, at) {
            ranges.push(statement.clone());
            ranges.extend(nodes(text, frontend, statement, &token));
        }
        ranges.push(token);
    }
    ranges.retain(|range| range.start <= offset);
    ranges.reverse();
    ranges.push(0..text.len());
    ranges.dedup();
    ranges
}

/// The token under a cursor. A word that ends there wins over the punctuation after it.
fn token_at(tokens: &[Token], offset: usize) -> Option<usize> {
    use TokenKind::{Name, Number, String, Variable};
    let first = tokens.partition_point(|token| token.range().end < offset);
    let touching = (first..tokens.len()).take_while(|&at| tokens[at].range().start <= offset);
    let is_word = |&at: &usize| matches!(tokens[at].kind, Name | Variable | Number | String);
    // In white space, the next token stands in for it, so that its statement is found.
    touching.max_by_key(is_word).or((first < tokens.len()).then_some(first))
}

fn statement_around(tokens: &[Token], at: usize) -> Option<Range<usize>> {
    let is_stop = |token: &Token| token.kind == TokenKind::FullStop;
    let after_previous = tokens[..at].iter().rposition(is_stop).map_or(0, |stop| stop + 1);
    let first = tokens[after_previous..=at].iter().find(|it| it.kind != TokenKind::Comment)?;
    let last = tokens[at..].iter().find(|token| is_stop(token)).or(tokens.last())?;
    Some(first.range().start..last.range().end)
}

/// The nodes of `statement` that hold `token`, outermost first.
fn nodes(
    text: &str,
    frontend: &Frontend,
    statement: Range<usize>,
    token: &Range<usize>,
) -> Vec<Range<usize>> {
    let mut ranges = Vec::new();
    let piece = Some(&text[statement.clone()]).filter(|piece| piece.len() <= MAX_PARSED_BYTES);
    let Some(tree) = piece.and_then(|piece| parse(&mut frontend.parser(), piece, || true)) else {
        return ranges;
    };
    let mut cursor = tree.walk();
    while ranges.len() < MAX_NESTING
        && cursor.goto_first_child_for_byte(token.start - statement.start).is_some()
    {
        let node = cursor.node();
        let range = statement.start + node.start_byte()..statement.start + node.end_byte();
        if range.start <= token.start && token.end <= range.end {
            ranges.push(range);
        }
    }
    ranges
}
