//! Runs tree-sitter so that it can be stopped, and so that broken text cannot make it hang.
//!
//! After an error, a grammar's scanner may read to the end of the text for each character, and
//! tree-sitter reports no progress meanwhile. So the text is served in pieces, and can be cut off.

use std::cell::Cell;
use std::ops::ControlFlow;

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

const PIECE_BYTES: usize = 1 << 10;

/// Correct text is read only a few times over.
const MOST_READINGS: usize = 32;

/// None if `go_on` says no, or the text has an error that takes too long to recover from.
pub(super) fn parse(parser: &mut Parser, text: &str, go_on: impl Fn() -> bool) -> Option<Tree> {
    parse_start(parser, text, go_on).filter(|parsed| !parsed.is_cut).map(|parsed| parsed.tree)
}

pub(super) struct Parsed {
    pub tree: Tree,
    /// Whether the tree ends before the text does.
    pub is_cut: bool,
}

/// A long text is parsed only to a little past its first error. None if `go_on` says no.
pub(super) fn parse_start(
    parser: &mut Parser,
    text: &str,
    go_on: impl Fn() -> bool,
) -> Option<Parsed> {
    let (end, served) = (Cell::new(text.len()), Cell::new(0));
    let mut bytes_left = MOST_READINGS * (text.len() + 16 * PIECE_BYTES);
    let mut input = |at: usize, _| {
        if bytes_left == 0 || !go_on() {
            end.set(0);
        }
        let rest = text.as_bytes().get(at..end.get()).unwrap_or_default();
        let piece = &rest[..rest.len().min(PIECE_BYTES)];
        bytes_left = bytes_left.saturating_sub(piece.len());
        served.set(served.get().max(at + piece.len()));
        piece
    };
    let mut watch = |state: &ParseState| {
        if state.has_error() {
            end.set(end.get().min(served.get()));
        }
        if go_on() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let options = ParseOptions::new().progress_callback(&mut watch);
    let tree = parser.parse_with_options(&mut input, None, Some(options));
    if tree.is_none() {
        parser.reset();
    }
    Some(Parsed { tree: tree?, is_cut: end.get() < text.len() })
}
