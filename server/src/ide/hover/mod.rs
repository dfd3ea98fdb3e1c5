//! Hover: what the name under the cursor is, then what its statement means to the prover.
//!
//! Each part is a function that adds to the text, or leaves it alone if it has nothing to say.

mod atoms;
mod constant;
mod keyword;
mod magic;
mod negation;
mod order;
mod predicate;
mod relevance;
mod subset;
mod truth;
mod typing;

use std::ops::Range;
use std::time::Duration;

use mgtp_engine::budget::Budget;
use mgtp_engine::symbols::{Occurrence, Statement};

use super::File;
use super::markup::Markup;

/// How long one part may search before it says that it was cut short.
const TIME_FOR_A_PART: Duration = Duration::from_millis(250);
const MAX_LINES: usize = 8;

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

    /// The lines for one list about the statement. On a name, what that is takes some of the room.
    fn lines(&self) -> usize {
        if self.name.is_some_and(|name| name.predicate().is_some()) { 4 } else { 5 }
    }
}

/// Returning None is only a way to stop early.
type Part = fn(&Target, &mut Markup) -> Option<()>;

const PARTS: &[Part] = &[
    keyword::keyword,
    subset::subset,
    negation::negation,
    constant::constant,
    typing::typing,
    predicate::predicate,
    truth::truth,
    atoms::atoms,
    order::order,
    relevance::relevance,
    magic::magic,
];

pub fn hover(file: &File, offset: usize, budget: &Budget) -> Option<Hover> {
    let name = file.unit.symbols().at(file.id, offset);
    let statement = file.statement_at(offset);
    let around = name.map(|name| name.span).or(statement.map(|statement| statement.span));
    let range = keyword::at(file, offset).map(|(word, _)| word).or(around.map(|it| it.range()))?;
    let target = Target { file, offset, name, statement, budget };
    let mut markup = Markup::default();
    PARTS.iter().for_each(|part| _ = part(&target, &mut markup));
    markup.rewrite_text(|text| without_folders(file, text));
    (!markup.is_empty()).then_some(Hover { range, markup })
}

/// The engine names a place by its whole path, for which a hover has no room.
fn without_folders(file: &File, text: &str) -> String {
    let paths = file.program().sources.iter().map(|(_, source)| source.path());
    paths.fold(text.into(), |text, path| match path.file_name() {
        Some(name) => text.replace(&*path.to_string_lossy(), &name.to_string_lossy()),
        None => text,
    })
}

#[cfg(test)]
mod tests;
