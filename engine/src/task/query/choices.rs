//! The second step of a query: which answers lie in a stable model, or in all of them.
//!
//! It does not list the models. Each search is for one that settles an open answer, and the last
//! shows that there is none.

use rustc_hash::FxHashSet;

use super::finder::{Finder, Requirements, Witness};
use super::saturation::Row;
use super::sink::{Flow, Interrupt, Sink};
use crate::transform::query::Scope;

/// Answers are held back for so many ticks of the sink's clock, so that those of a quick run come sorted.
pub(super) const BATCH: u64 = 256;

pub(super) struct Choices<'a, 'c> {
    pub scope: &'a Scope<'a>,
    pub finder: &'a mut dyn Finder,
    pub sink: &'a mut Sink<'c>,
    pub has_met_model: bool,
}

impl Choices<'_, '_> {
    pub fn find(&mut self, required: Requirements) -> Flow<Option<Witness>> {
        self.sink.budget.check()?;
        let witness = self.finder.find(required, self.sink)?;
        self.has_met_model |= witness.is_some();
        Ok(witness)
    }

    /// Gives those of the candidates that hold in some model.
    pub fn brave(&mut self, mut open: Vec<Row>) -> Flow {
        let (mut held, mut due) = (Vec::new(), self.sink.clock + BATCH);
        while !open.is_empty() {
            let witness = match self
                .find(Requirements { some_of: Some((&open, true)), ..Requirements::default() })
            {
                Ok(Some(witness)) => witness,
                Ok(None) => break,
                Err(interrupt) => return self.give(held).or_else(keep_enough).and(Err(interrupt)),
            };
            let holding: FxHashSet<Row> = witness.answers.into_iter().collect();
            held.extend(open.extract_if(.., |answer| holding.contains(answer)));
            if self.sink.clock > due {
                self.give(std::mem::take(&mut held))?;
                due = self.sink.clock + BATCH;
            }
        }
        self.give(held)
    }

    fn give(&mut self, mut answers: Vec<Row>) -> Flow {
        answers.sort_by(|one, other| self.finder.terms().compare_all(one, other));
        answers.into_iter().try_for_each(|answer| match self.scope.abducibles.is_empty() {
            true => self.sink.give_row(&answer, Vec::new(), self.finder.terms()),
            false => self.abduce(answer),
        })
    }

    /// Gives the answers that hold in every model, if there is a model.
    pub fn cautious(&mut self) -> Flow {
        let mut open =
            self.find(Requirements::default())?.map_or(Vec::new(), |witness| witness.answers);
        while !open.is_empty() {
            let required =
                Requirements { some_of: Some((&open, false)), ..Requirements::default() };
            let Some(witness) = self.find(required)? else { break };
            let holding: FxHashSet<Row> = witness.answers.into_iter().collect();
            open.retain(|answer| holding.contains(answer));
        }
        let terms = self.finder.terms();
        open.sort_by(|one, other| terms.compare_all(one, other));
        open.iter().try_for_each(|answer| self.sink.give_row(answer, Vec::new(), terms))
    }
}

/// While the answers held are given after a halt, only the caller's wish to stop is news.
fn keep_enough(interrupt: Interrupt) -> Flow {
    if matches!(interrupt, Interrupt::Enough) { Err(interrupt) } else { Ok(()) }
}
