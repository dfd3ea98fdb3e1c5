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
    let is_cut = Cell::new(false);
    let mut bytes_left = MOST_READINGS * (text.len() + 16 * PIECE_BYTES);
    let mut input = |at: usize, _| {
        is_cut.set(is_cut.get() || bytes_left == 0 || !go_on());
        let rest = text.as_bytes().get(at..).filter(|_| !is_cut.get()).unwrap_or_default();
        let piece = &rest[..rest.len().min(PIECE_BYTES)];
        bytes_left = bytes_left.saturating_sub(piece.len());
        piece
    };
    let mut watch = |state: &ParseState| {
        is_cut.set(is_cut.get() || (state.has_error() && text.len() > PIECE_BYTES) || !go_on());
        if is_cut.get() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let options = ParseOptions::new().progress_callback(&mut watch);
    let tree = parser.parse_with_options(&mut input, None, Some(options));
    if tree.is_none() {
        parser.reset();
    }
    tree.filter(|_| !is_cut.get())
}
