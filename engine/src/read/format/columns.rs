//! The columns that the author has lined up from one line to the next.
//!
//! Both lines of such a pair stay as they are, up to that column.

use std::ops::Range;

use super::Indentation;
use super::layout::{Gap, Layout, has_line_break, last_line};
use crate::read::TokenKind;

/// How many lines of code above and below a line may share a column with it.
const REACH: usize = 4;
const SEVERAL: usize = 3;
const TAB_STOP: usize = 8;

pub(super) struct Columns<'a> {
    layout: &'a Layout<'a>,
    pub tab_stop: usize,
    /// The column at which each token starts.
    starts: Vec<usize>,
    is_fixed: Vec<bool>,
    /// For each token, whether it is a comment in the same column as that of a line nearby.
    is_aligned_comment: Vec<bool>,
}

impl<'a> Columns<'a> {
    /// `wanted` is the space that each token would get if it stood in no column.
    pub fn of(layout: &'a Layout<'a>, wanted: &[Gap], asked: Option<Indentation>) -> Self {
        let count = layout.tokens.len();
        let tab_stop = asked.map_or(TAB_STOP, |asked| asked.width);
        let (is_fixed, is_aligned_comment) = (vec![false; count], vec![false; count]);
        let mut columns = Self { layout, tab_stop, starts: vec![], is_fixed, is_aligned_comment };
        let (mut column, mut lines) = (0, Vec::<Range<usize>>::new());
        for at in 0..count {
            column = columns.after(column, &layout.gaps[at]);
            columns.starts.push(column);
            column = columns.after(column, layout.word(at));
            match lines.last_mut() {
                Some(line) if !layout.starts_line(at) => line.end = at + 1,
                _ => lines.push(at..at + 1),
            }
        }
        lines.retain(|line| layout.kind(line.start) != TokenKind::Comment);
        for (number, line) in lines.iter().enumerate() {
            let near = &lines[number.saturating_sub(REACH)..lines.len().min(number + REACH + 1)];
            for other in near.iter().filter(|&other| other != line) {
                columns.compare(line, other, wanted);
            }
        }
        columns.keep_padding();
        for line in &lines {
            if let Some(last) = line.clone().rfind(|&at| columns.is_fixed[at]) {
                // Half of a term is not tidied either.
                let is_inside =
                    |&at: &usize| layout.nesting[at].is_in_term && layout.nesting[last].is_in_term;
                let rest =
                    (last..line.end).take_while(is_inside).filter(|&at| layout.word(at - 1) == ",");
                let end = rest.last().unwrap_or(last);
                columns.is_fixed[line.start..=end].fill(true);
            }
        }
        columns
    }

    /// An author who lines up several goals means the wide gaps between the others too.
    fn keep_padding(&mut self) {
        let layout = self.layout;
        let is_wide = |&at: &usize| {
            layout.gaps[at].len() > 1
                && !layout.starts_line(at)
                && !layout.nesting[at].is_in_term
                && !matches!(
                    layout.kind(at),
                    TokenKind::Comment | TokenKind::Comma | TokenKind::FullStop
                )
        };
        let wide = Vec::from_iter((0..layout.tokens.len()).filter(is_wide));
        let aligned = wide.iter().filter(|&&at| self.is_fixed[at]).count();
        if aligned >= SEVERAL && 2 * aligned >= wide.len() {
            wide.into_iter().for_each(|at| self.is_fixed[at] = true);
        }
    }

    /// The column that is reached by writing `text` from `column` on.
    pub fn after(&self, column: usize, text: &str) -> usize {
        let start = if has_line_break(text) { 0 } else { column };
        last_line(text).chars().fold(start, |column, character| match character {
            '\t' => (column / self.tab_stop + 1) * self.tab_stop,
            _ => column + 1,
        })
    }

    pub fn start(&self, at: usize) -> usize {
        self.starts[at]
    }

    /// Whether the space before the token has to stay.
    pub fn is_fixed(&self, at: usize) -> bool {
        self.is_fixed[at]
    }

    pub fn is_aligned_comment(&self, at: usize) -> bool {
        self.is_aligned_comment[at]
    }

    /// Of the first token of a statement. Constraints and choices are often set off from rules in this way,
    /// and a comment may go on from the line above.
    pub fn is_indented_on_purpose(&self, at: usize) -> bool {
        let layout = self.layout;
        let goes_on = || {
            let is_comment = |at| layout.kind(at) == TokenKind::Comment;
            at > 0 && is_comment(at) && self.starts[at] > 0 && !layout.is_mgtp()
        };
        layout.starts_line(at)
            && self.starts[at] > 0
            && (self.is_fixed[at]
                || matches!(layout.kind(at), TokenKind::Arrow | TokenKind::Open)
                    && !layout.is_mgtp()
                || goes_on())
    }

    fn compare(&mut self, line: &Range<usize>, other: &Range<usize>, wanted: &[Gap]) {
        let layout = self.layout;
        let (last, other_last) = (line.end - 1, other.end - 1);
        if [last, other_last].iter().all(|&at| layout.kind(at) == TokenKind::Comment) {
            self.is_aligned_comment[last] |= self.starts[last] == self.starts[other_last];
        }
        if line.start == layout.nesting[line.start].first
            && self.starts[line.start] > self.starts[other.start]
        {
            let first = |kind| line.clone().find(|&at| layout.kind(at) == kind);
            let joints = [first(TokenKind::Arrow), first(TokenKind::Open)].into_iter().flatten();
            for at in joints {
                self.fix_if_aligned(at, other, |_, like| layout.kind(like) == layout.kind(at));
            }
        }
        for (at, wanted) in wanted.iter().enumerate().take(line.end).skip(line.start + 1) {
            let gap = &layout.gaps[at];
            if gap.is_empty() || gap == wanted {
                continue;
            }
            // One space pads only between the rows of a table, and only where the other has none.
            let is_table = layout.word(line.start) == layout.word(other.start)
                && at - line.start == self.rank_at(self.starts[at], other);
            let is_padding = |columns: &Self, like: usize| {
                like > other.start
                    && columns.are_in_like_brackets(at, like)
                    && (role(layout.kind(at)) != TokenKind::Name
                        || role(layout.kind(like - 1)) == role(layout.kind(at - 1)))
                    && (gap != " " || is_table && !layout.is_spaced(like))
            };
            self.fix_if_aligned(at, other, is_padding);
            // Names may be lined up at their ends, as in `not    move(` above `not putdown(`.
            let name = (at..line.end).find(|&it| layout.kind(it) != TokenKind::Prefix);
            if let Some(name) = name.filter(|&name| gap != " " && name + 1 < line.end)
                && layout.kind(name + 1) == TokenKind::Open
            {
                self.fix_if_aligned(name + 1, other, |_, like| {
                    layout.kind(like) == TokenKind::Open
                });
            }
        }
    }

    /// Whether both are outside all terms, or in brackets that open in one column or after one name.
    fn are_in_like_brackets(&self, one: usize, other: usize) -> bool {
        let layout = self.layout;
        let bracket =
            |at: usize| layout.nesting[at].opener.filter(|_| layout.nesting[at].is_in_term);
        match (bracket(one), bracket(other)) {
            (Some(one), Some(other)) => {
                let name = |at: usize| at.checked_sub(1).map(|before| layout.word(before));
                self.starts[one] == self.starts[other] || name(one) == name(other)
            }
            (one, other) => one == other,
        }
    }

    /// How many tokens of the line start before the column.
    fn rank_at(&self, column: usize, line: &Range<usize>) -> usize {
        self.starts[line.clone()].partition_point(|&start| start < column)
    }

    /// Fixes the token, and its like on the `other` line, if they start or end together.
    fn fix_if_aligned(
        &mut self,
        at: usize,
        other: &Range<usize>,
        counts: impl Fn(&Self, usize) -> bool,
    ) {
        let layout = self.layout;
        let end = |at: usize| self.after(self.starts[at], layout.word(at));
        let first_from = |column: usize| other.start + self.rank_at(column, other);
        let same_start = Some(first_from(self.starts[at]))
            .filter(|like| other.contains(like) && self.starts[*like] == self.starts[at]);
        let same_end = (first_from(end(at)).checked_sub(1))
            .filter(|like| other.contains(like) && end(*like) == end(at));
        let mut likes = same_start.into_iter().chain(same_end);
        let is_like = |&like: &usize| role(layout.kind(like)) == role(layout.kind(at));
        if let Some(like) = likes.find(|like| is_like(like) && counts(self, *like)) {
            (self.is_fixed[at], self.is_fixed[like]) = (true, true);
        }
    }
}

/// Any operand may stand below another.
fn role(kind: TokenKind) -> TokenKind {
    use TokenKind::*;
    match kind {
        Variable | Number | String | Prefix | Open => Name,
        Arrow | Operator => Connective,
        _ => kind,
    }
}
