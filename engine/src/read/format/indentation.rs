//! Where each later line of a statement starts.
//!
//! A line that stood below something stays below it, wherever that has moved.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::columns::Columns;
use super::layout::{Gap, Layout, last_line};
use super::standard::{MAX_BLANK_LINES, MAX_INDENTS, kept, line_endings};
use crate::program::Language;
use crate::read::TokenKind;

/// How many tokens back a line looks for what it stands below.
const LOOK_BACK: usize = 400;

/// One level of indentation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[doc(hidden)]
pub struct Indentation {
    pub(super) width: usize,
    has_tabs: bool,
}

impl Indentation {
    pub(super) const STANDARD: Self = Self { width: 4, has_tabs: false };

    /// `width` is in columns, and is kept between 1 and 16.
    pub fn new(width: usize, has_tabs: bool) -> Self {
        Self { width: width.clamp(1, 16), has_tabs }
    }

    /// That which most bodies have, of those that start on a line of their own.
    fn of(layout: &Layout) -> Self {
        let mut counts = FxHashMap::<Self, usize>::default();
        for at in 1..layout.tokens.len() {
            if layout.kind(at - 1) == TokenKind::Arrow && layout.starts_line(at) {
                let found = match last_line(&layout.gaps[at]) {
                    "\t" => Self::new(8, true),
                    space @ ("  " | "   " | "    " | "        ") => Self::new(space.len(), false),
                    _ => continue,
                };
                *counts.entry(found).or_default() += 1;
            }
        }
        let commonest =
            counts.into_iter().max_by_key(|&(it, count)| (count, it == Self::STANDARD, it));
        commonest.map_or(Self::STANDARD, |(indentation, _)| indentation)
    }
}

pub(super) struct Indenter<'a> {
    layout: &'a Layout<'a>,
    old: &'a Columns<'a>,
    level: Indentation,
    /// Whether the level was asked for, so that it replaces the text's own.
    is_asked: bool,
    /// The new column of each token so far.
    starts: Vec<usize>,
    /// The new column of the end of the last.
    column: usize,
    /// The goals that start a line, if the present statement has them in different columns.
    crooked: Vec<usize>,
    /// The first goal of its body.
    first_goal: Option<usize>,
}

impl<'a> Indenter<'a> {
    pub fn new(layout: &'a Layout<'a>, old: &'a Columns<'a>, asked: Option<Indentation>) -> Self {
        let level = asked.unwrap_or_else(|| Indentation::of(layout));
        let (starts, column, crooked, first_goal) = Default::default();
        Self { layout, old, level, is_asked: asked.is_some(), starts, column, crooked, first_goal }
    }

    pub fn begin(&mut self, statement: Range<usize>) {
        let goals = goals(self.layout, statement);
        self.first_goal = goals.first().copied();
        self.crooked = goals;
        self.crooked.retain(|&at| self.layout.starts_line(at));
        // `not` may stand out to the left, so that the atoms line up.
        let stands_in = |at: usize, column: usize| {
            self.old.start(at) == column
                || self.layout.kind(at) == TokenKind::Prefix && self.old.start(at + 1) == column
        };
        let is_column =
            |&goal: &usize| self.crooked.iter().all(|&at| stands_in(at, self.old.start(goal)));
        let is_straight =
            self.crooked.iter().max_by_key(|&&at| self.old.start(at)).is_none_or(is_column);
        if is_straight || self.layout.is_mgtp() || self.is_laid_out_by_hand() {
            self.crooked.clear();
        }
    }

    /// Whether the goals stand in columns with other lines, or are the body of a loop: one run of
    /// several lines that is indented further than the rest.
    fn is_laid_out_by_hand(&self) -> bool {
        let columns = Vec::from_iter(self.crooked.iter().map(|&at| self.old.start(at)));
        let is_nested = |run: &[usize]| {
            run[0] == self.level.width || run[0] > self.level.width && run.len() > 1
        };
        !columns.contains(&0)
            && (self.crooked.iter().any(|&at| self.old.is_fixed(at))
                || columns[0] == self.level.width && columns.chunk_by(|a, b| a == b).all(is_nested))
    }

    /// Notes that the next token is written after `gap`.
    pub fn place(&mut self, at: usize, gap: &str) {
        let start = self.old.after(self.column, gap);
        self.starts.push(start);
        self.column = self.old.after(start, self.layout.word(at));
    }

    /// The space that keeps a comment in its column, if the code before it has changed in length.
    pub fn before_aligned_comment(&self, at: usize) -> Option<Gap<'static>> {
        let has_moved = || self.old.after(self.column, &self.layout.gaps[at]) != self.old.start(at);
        (self.old.is_aligned_comment(at) && has_moved())
            .then(|| " ".repeat(self.old.start(at).saturating_sub(self.column).max(1)).into())
    }

    /// The space before a token that starts a line.
    pub fn line_break(&self, at: usize) -> Gap<'static> {
        let gap = &self.layout.gaps[at];
        let (written, column) = (last_line(gap), self.new_column(at));
        let had_tabs = written.contains('\t');
        let has_tabs = self.level.has_tabs || had_tabs && !self.is_asked;
        let keeps_characters = !self.is_asked || has_tabs == had_tabs || self.old.is_fixed(at);
        let indentation = match column {
            0 => "".into(),
            _ if column == self.old.start(at) && keeps_characters => kept(written),
            _ if has_tabs => {
                let stop = self.old.tab_stop;
                ("\t".repeat(column / stop) + &" ".repeat(column % stop)).into()
            }
            _ => " ".repeat(column).into(),
        };
        // Other languages set off the parts of a file by one more blank line.
        let blank_lines = MAX_BLANK_LINES + usize::from(!self.layout.is_mgtp());
        let endings = if at == 0 { String::new() } else { line_endings(gap, blank_lines) };
        (endings + &indentation).into()
    }

    fn new_column(&self, at: usize) -> usize {
        let (layout, old) = (self.layout, self.old.start(at));
        let nesting = layout.nesting[at];
        if at == nesting.first {
            return if self.old.is_indented_on_purpose(at) { old } else { 0 };
        }
        if self.old.is_fixed(at) && old > 0 {
            return old;
        }
        if let Some(column) = self.straightened(at) {
            return column;
        }
        let margin = if layout.starts_line(nesting.first) { self.starts[nesting.first] } else { 0 };
        let block = margin + self.level.width * (1 + nesting.depth.min(MAX_INDENTS));
        let anchor = self.anchor(at);
        if layout.is_mgtp() {
            let is_in_line = |&anchor: &usize| !layout.starts_line(anchor) && old != block;
            return anchor.filter(is_in_line).map_or(block, |anchor| self.starts[anchor]);
        }
        if let Some(anchor) = anchor {
            return self.starts[anchor];
        }
        let shifted = |with: usize| self.starts[with] + old - self.old.start(with);
        if let Some(opener) = nesting.opener.filter(|&opener| self.old.start(opener) < old) {
            return shifted(opener);
        }
        let is_further_left = |&it: &usize| layout.starts_line(it) && self.old.start(it) < old;
        match (nesting.first..at).rev().take(LOOK_BACK).find(is_further_left) {
            Some(outer) if outer != nesting.first => shifted(outer),
            Some(_) if self.is_asked && nesting.depth == 0 => block,
            Some(first) => shifted(first),
            None if old > 0 => old,
            None if matches!(layout.kind(at), TokenKind::Comment | TokenKind::Close) => 0,
            None => margin + self.level.width,
        }
    }

    /// The column of a line of a crooked body.
    fn straightened(&self, at: usize) -> Option<usize> {
        let (layout, first_line) = (self.layout, *self.crooked.first()?);
        if let Some(opener) = layout.nesting[at].opener {
            let is_joint = matches!(layout.word(at), ";" | "->" | "*->" | ")");
            return (is_joint && layout.is_group(opener) && layout.starts_line(opener))
                .then(|| self.starts[opener]);
        }
        self.crooked.binary_search(&at).ok()?;
        if at != first_line {
            return Some(self.starts[first_line]);
        }
        let lines_in =
            |column| self.crooked.iter().filter(|&&it| self.old.start(it) == column).count();
        let in_line =
            self.first_goal.filter(|&goal| goal != at && lines_in(self.old.start(goal)) > 0);
        if let Some(goal) = in_line {
            return Some(self.starts[goal]);
        }
        let middle = {
            let mut columns = Vec::from_iter(self.crooked.iter().map(|&it| self.old.start(it)));
            columns.sort_unstable();
            columns[columns.len() / 2]
        };
        let has_majority = middle > 0 && 2 * lines_in(middle) > self.crooked.len();
        Some(if has_majority && !self.is_asked { middle } else { self.level.width })
    }

    /// The earlier token that the line stands below: one in the same brackets, or the bracket itself.
    fn anchor(&self, at: usize) -> Option<usize> {
        use TokenKind::*;
        let (layout, old) = (self.layout, self.old.start(at));
        let nesting = layout.nesting[at];
        let is_anchor = |&it: &usize| {
            let is_part = || match (layout.kind(it - 1), layout.kind(it)) {
                (Open | Arrow | Connective | Directive, _) | (_, Arrow | Connective | Comment) => {
                    true
                }
                // A line that is indented by one level may stand below a comma by chance.
                (Comma | Prefix, _) => old != self.level.width,
                _ => layout.starts_line(it),
            };
            self.old.start(it) == old
                && (Some(it) == nesting.opener
                    || layout.nesting[it].opener == nesting.opener
                        && (layout.starts_line(it) || is_part()))
        };
        let earliest = nesting.opener.unwrap_or(nesting.first + 1);
        (earliest..at).rev().take(LOOK_BACK).find(is_anchor).filter(|_| old > 0)
    }
}

/// The first token of each goal of a body that is a plain conjunction.
fn goals(layout: &Layout, statement: Range<usize>) -> Vec<usize> {
    let outermost = statement.filter(|&at| layout.nesting[at].opener.is_none());
    let code = outermost.filter(|&at| layout.kind(at) != TokenKind::Comment);
    let (mut goals, mut is_next) = (Vec::new(), true);
    for at in code.skip_while(|&at| layout.kind(at) != TokenKind::Arrow).skip(1) {
        match (layout.language, layout.word(at)) {
            // Authors indent the goals of a loop, and those of a condition, further.
            (Language::Prolog, ";" | "->" | "|" | "repeat" | "fail") => return Vec::new(),
            (Language::Asp, ":" | ".") => break,
            _ if is_next => goals.push(at),
            _ => {}
        }
        is_next = layout.word(at) == ",";
    }
    goals
}
