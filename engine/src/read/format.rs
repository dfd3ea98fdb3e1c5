//! The formatter.

use std::ops::Range;

use crate::diagnostic::Edit;
use crate::program::Program;

pub(super) fn edits(_text: &str, _program: &Program, _range: Range<usize>) -> Vec<Edit> {
    Vec::new()
}
