//! The formatter. It works on tokens, and rewrites only the white space between them.
//!
//! The author's line breaks, habits and columns stay. A broken statement, and the space around it,
//! are not touched. A text that has the standard spacing throughout is left as it is.

mod columns;
mod habits;
mod indentation;
mod layout;
mod standard;

use std::ops::Range;

use crate::diagnostic::Edit;
use crate::program::Program;
use columns::Columns;
use habits::Habits;
pub use indentation::Indentation;
use indentation::Indenter;
use layout::{Gap, Layout};

/// One pass may change what the next takes for a habit or a column. They soon agree.
const MAX_PASSES: usize = 4;

pub(super) fn edits(
    text: &str,
    program: &Program,
    range: Range<usize>,
    indentation: Option<Indentation>,
) -> Vec<Edit> {
    if program.sources.iter().any(|(_, source)| source.text().len() != text.len()) {
        // It was too large to be read, so nothing is known of its errors.
        return Vec::new();
    }
    let is_whole = range.start == 0 && range.end >= text.len();
    let mut layout = Layout::new(text, program, range);
    if is_whole && indentation.is_none_or(|it| it == Indentation::STANDARD) && is_standard(&layout)
    {
        return Vec::new();
    }
    for _ in 0..MAX_PASSES {
        let gaps = tidied(&layout, indentation);
        if gaps == layout.gaps {
            break;
        }
        layout.gaps = gaps;
    }
    layout.edits()
}

fn is_standard(layout: &Layout) -> bool {
    let last = layout.tokens.len();
    let stays = |at: usize, gap: &str| !layout.is_free[at] || layout.gaps[at] == gap;
    stays(last, &standard::end_of_file(layout))
        && layout.statements.iter().all(|statement| {
            let inner = statement.start + 1..statement.end;
            let gaps = Vec::from_iter(inner.clone().map(|at| standard::inside(layout, at)));
            stays(statement.start, &standard::before_statement(layout, statement.start))
                && (gaps == layout.gaps[inner] || !layout.keeps_tokens(statement, &gaps))
        })
}

fn tidied<'a>(layout: &Layout<'a>, asked: Option<Indentation>) -> Vec<Gap<'a>> {
    let habits = Habits::of(layout);
    let within_lines = Vec::from_iter((0..layout.tokens.len()).map(|at| habits.space(layout, at)));
    let columns = Columns::of(layout, &within_lines, asked);
    let mut indenter = Indenter::new(layout, &columns, asked);
    let mut gaps = layout.gaps.clone();
    for statement in &layout.statements {
        indenter.begin(statement.clone());
        for at in statement.clone() {
            if layout.is_free[at] {
                gaps[at] = if let Some(padding) = indenter.before_aligned_comment(at) {
                    padding
                } else if layout.starts_line(at) {
                    indenter.line_break(at)
                } else if columns.is_fixed(at) {
                    layout.gaps[at].clone()
                } else {
                    within_lines[at].clone()
                };
            }
            indenter.place(at, &gaps[at]);
        }
        let inner = statement.start + 1..statement.end;
        if gaps[inner.clone()] != layout.gaps[inner.clone()]
            && !layout.keeps_tokens(statement, &gaps[inner.clone()])
        {
            gaps[inner.clone()].clone_from_slice(&layout.gaps[inner]);
        }
    }
    if layout.is_free[layout.tokens.len()] {
        gaps[layout.tokens.len()] = standard::end_of_file(layout);
    }
    gaps
}
