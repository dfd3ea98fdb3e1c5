//! Hover: what the name under the cursor is, then what its statement means to the prover.
//!
//! Each part is a function that adds to the text, or leaves it alone if it has nothing to say.

mod constant;
mod magic;
mod negation;
mod order;
mod predicate;
mod relevance;
mod subset;

use std::ops::Range;
use std::time::Duration;

use mgtp_engine::budget::Budget;

use super::File;
use super::index::Occurrence;
use super::markup::Markup;
use super::statement::Statement;

/// How long one part may search before it says that it was cut short.
const TIME_FOR_A_PART: Duration = Duration::from_millis(250);
const MAX_LINES: usize = 24;

pub struct Hover {
    pub range: Range<usize>,
    pub markup: Markup,
}

struct Target<'a> {
    file: &'a File,
    offset: usize,
    name: Option<&'a Occurrence>,
    statement: Option<Statement<'a>>,
    budget: &'a Budget,
}

impl Target<'_> {
    fn budget(&self) -> Budget {
        self.budget.clone().with_time(TIME_FOR_A_PART)
    }
}

/// Returning None is only a way to stop early.
type Part = fn(&Target, &mut Markup) -> Option<()>;

const PARTS: &[Part] = &[
    subset::subset,
    negation::negation,
    constant::constant,
    predicate::predicate,
    order::order,
    relevance::relevance,
    magic::magic,
];

pub fn hover(file: &File, offset: usize, budget: &Budget) -> Option<Hover> {
    let name = file.unit.index().at(file.id, offset);
    let statement = Statement::at(file, offset);
    let range = name.map(|name| name.span).or(statement.map(Statement::span))?.range();
    let target = Target { file, offset, name, statement, budget };
    let mut markup = Markup::default();
    PARTS.iter().for_each(|part| _ = part(&target, &mut markup));
    (!markup.is_empty()).then_some(Hover { range, markup })
}

#[cfg(test)]
mod tests;
