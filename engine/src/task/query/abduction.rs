//! Every subset-minimal set of assumptions under which an answer holds.
//!
//! Find a model of the answer that makes no known set of assumptions in full. Shrink its own set
//! until no model does with less. That is a new minimal set: bar it, and start again.

use super::choices::{BATCH, Choices};
use super::finder::{Assumptions, Requirements};
use super::saturation::Row;
use super::sink::Flow;
use crate::program::Predicate;
use crate::term::{TermId, Terms, write_name};

impl Choices<'_, '_> {
    pub fn abduce(&mut self, answer: Row) -> Flow {
        let (mut found, mut given) = (Vec::new(), 0);
        let due = self.sink.clock + BATCH;
        loop {
            let next = self.minimal_beside(&answer, &found);
            let goes_on =
                matches!(&next, Ok(Some(set)) if set.iter().any(|atoms| !atoms.is_empty()));
            let outcome = next.map(|set| found.extend(set));
            if !goes_on || self.sink.clock > due {
                let mut sets: Vec<Vec<String>> =
                    found[given..].iter().map(|it| self.texts(it)).collect();
                sets.sort_by(|one, other| (one.len(), one).cmp(&(other.len(), other)));
                given = found.len();
                sets.into_iter()
                    .try_for_each(|set| self.sink.give_row(&answer, set, self.finder.terms()))?;
            }
            if !goes_on {
                return outcome;
            }
        }
    }

    fn minimal_beside(&mut self, answer: &Row, known: &[Assumptions]) -> Flow<Option<Assumptions>> {
        let some_of = Some((std::slice::from_ref(answer), true));
        let Some(witness) = self.find(Requirements { some_of, barred: known, allowed: None })?
        else {
            return Ok(None);
        };
        let mut set = [witness.assumed];
        while let Some(smaller) =
            self.find(Requirements { some_of, barred: &set, allowed: set.first() })?
        {
            set = [smaller.assumed];
        }
        Ok(set.into_iter().next())
    }

    fn texts(&self, set: &Assumptions) -> Vec<String> {
        let predicates = self.scope.abducibles.iter().map(|it| &it.predicate);
        let mut atoms = Vec::new();
        for (predicate, rows) in predicates.zip(set) {
            atoms.extend(rows.iter().map(|row| (predicate, row)));
        }
        atoms.sort_by(|(one, one_row), (other, other_row)| {
            one.cmp(other).then_with(|| self.finder.terms().compare_all(one_row, other_row))
        });
        atoms
            .into_iter()
            .map(|(predicate, row)| atom_text(predicate, row, self.finder.terms()))
            .collect()
    }
}

fn atom_text(predicate: &Predicate, arguments: &[TermId], terms: &Terms) -> String {
    let mut text = String::from(if predicate.negative { "-" } else { "" });
    // Writing to a `String` cannot fail.
    let _ = write_name(&mut text, &predicate.name);
    for (at, &argument) in arguments.iter().enumerate() {
        text.push(if at == 0 { '(' } else { ',' });
        terms.write(&mut text, argument);
    }
    if !arguments.is_empty() {
        text.push(')');
    }
    text
}
