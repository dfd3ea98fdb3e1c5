//! Finds models with the SAT back end, once the clauses that a split can affect have been instantiated.

use super::finder::{Finder, Requirements, Witness};
use super::saturation::{Row, rows};
use super::sink::{Flow, Interrupt, Sink};
use crate::budget::Budget;
use crate::program::{Clause, Literal, Predicate, Program};
use crate::task::sat_search::Questions;
use crate::term::Terms;
use crate::transform::query::Scope;
use crate::tree::{AtomId, Instantiator, Model};

pub(super) struct SatFinder<'p> {
    scope: &'p Scope<'p>,
    pub stable: Questions<'p>,
    /// How many answers were in question at the last call.
    last_open: usize,
}

impl<'p> SatFinder<'p> {
    /// The choices, for the cases that the magic rules in `first` have derived.
    pub fn of_cases(
        scope: &'p Scope,
        choices: &'p Program,
        first: &Model,
        budget: &Budget,
    ) -> Flow<Self> {
        let mut instantiator = Instantiator::new(choices, first.terms().clone(), budget)?;
        let given = |choice: &'p Clause| choice.body.iter().take(1).chain(choice.conditions());
        for atom in choices.clauses.iter().flat_map(given).filter_map(Literal::positive) {
            let predicate = atom.predicate();
            rows(first, &predicate).for_each(|row| instantiator.insert(&predicate, row));
        }
        Self::new(scope, instantiator, u64::MAX, budget)
    }

    /// Instantiating may take this much work.
    pub fn new(
        scope: &'p Scope,
        instantiator: Instantiator<'p>,
        work: u64,
        budget: &Budget,
    ) -> Flow<Self> {
        let stable = Questions::new(instantiator, work, budget)?;
        Ok(Self { scope, stable: stable.ok_or(Interrupt::OutOfWork)?, last_open: usize::MAX })
    }

    /// The answers that some choice may derive.
    pub fn candidates(&self) -> Vec<Row> {
        rows(self.stable.possible(), &self.scope.answer).map(Row::from).collect()
    }

    fn atoms(&self, predicate: &Predicate) -> &[AtomId] {
        let possible = self.stable.possible();
        possible.graph().number(predicate).map_or(&[], |number| possible.rows(number))
    }

    fn literals(&self, predicate: &Predicate, rows: &[Row], holds: bool) -> Vec<(AtomId, bool)> {
        let possible = self.stable.possible();
        let number = possible.graph().number(predicate);
        rows.iter().filter_map(|row| Some((possible.find(number?, row)?, holds))).collect()
    }

    fn holding(&self, predicate: &Predicate) -> Vec<Row> {
        let atoms = self.atoms(predicate).iter().filter(|&&atom| self.stable.holds(atom));
        atoms.map(|&atom| self.stable.possible().arguments(atom).into()).collect()
    }
}

impl Finder for SatFinder<'_> {
    fn find(&mut self, required: Requirements, sink: &mut Sink) -> Flow<Option<Witness>> {
        let assumed = || self.scope.abducibles.iter().map(|abducible| &abducible.assumed);
        let (mut clauses, mut preferred) = (Vec::new(), Vec::new());
        if let Some((open, holds)) = required.some_of {
            let wanted = self.literals(&self.scope.answer, open, holds);
            // While each model settles a fair share of the open answers, it pays to aim for them all.
            if (2..self.last_open - self.last_open / 16).contains(&open.len()) {
                preferred.clone_from(&wanted);
            }
            self.last_open = open.len();
            clauses.push(wanted);
        }
        for set in required.barred {
            clauses.push(
                assumed().zip(set).flat_map(|(it, rows)| self.literals(it, rows, false)).collect(),
            );
        }
        for (predicate, allowed) in assumed().zip(required.allowed.into_iter().flatten()) {
            let allowed = self.literals(predicate, allowed, false);
            let all = self.atoms(predicate).iter().map(|&atom| (atom, false));
            clauses
                .extend(all.filter(|absent| !allowed.contains(absent)).map(|absent| vec![absent]));
        }
        sink.clock += 1 + self.stable.counts().atoms / 1024;
        Ok(self.stable.ask(&clauses, &preferred)?.then(|| Witness {
            answers: self.holding(&self.scope.answer),
            assumed: assumed().map(|predicate| self.holding(predicate)).collect(),
        }))
    }

    fn terms(&self) -> &Terms {
        self.stable.possible().terms()
    }
}
