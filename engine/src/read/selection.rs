//! The syntax around a place in the text.

use std::ops::Range;

use super::Frontend;

pub(super) fn enclosing(text: &str, frontend: &Frontend, offset: usize) -> Vec<Range<usize>> {
    let tokens = (frontend.tokens)(text).into_iter().map(|token| token.range());
    tokens.filter(|range| range.contains(&offset)).collect()
}
