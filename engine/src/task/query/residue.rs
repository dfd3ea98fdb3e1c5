//! Finds models with the SAT back end, once the clauses that a split can affect have been instantiated.

use super::finder::{Finder, Wish, Witness};
use super::saturation::{Row, SLICE, insert, rows};
use super::sink::{Cut, Flow, Sink};
use crate::budget::Budget;
use crate::ground::Stable;
use crate::program::{Clause, Literal, Predicate, Program};
use crate::term::Terms;
use crate::transform::query::Scope;
use crate::tree::{AtomId, Options, Search};

pub(super) struct Residue<'p> {
    scope: &'p Scope<'p>,
    pub stable: Stable<'p>,
    /// How many answers were in question at the last call.
    last_open: usize,
}

impl<'p> Residue<'p> {
    /// The choices, for the cases that the magic rules in `first` have derived.
    pub fn of_cases(
        scope: &'p Scope,
        choices: &'p Program,
        first: &Search,
        budget: &Budget,
    ) -> Flow<Self> {
        let mut search =
            Search::with_terms(choices, first.terms().clone(), Options::default(), budget)?;
        let given = |choice: &'p Clause| choice.body.iter().take(1).chain(choice.conditions());
        for atom in choices.clauses.iter().flat_map(given).filter_map(Literal::positive) {
            insert(&mut search, &atom.predicate(), rows(first, &atom.predicate()));
        }
        Self::new(scope, search.instantiating(choices, budget)?, u64::MAX, budget)
    }

    /// `search` must be an instantiating one.
    pub fn new(scope: &'p Scope, search: Search<'p>, fuel: u64, budget: &Budget) -> Flow<Self> {
        let stable = Stable::for_questions(search, fuel.saturating_mul(SLICE), budget)?;
        Ok(Self { scope, stable: stable.ok_or(Cut::OutOfFuel)?, last_open: usize::MAX })
    }

    /// The answers that some choice may derive.
    pub fn candidates(&self) -> Vec<Row> {
        rows(self.stable.possible(), &self.scope.answer).map(Row::from).collect()
    }

    fn atoms(&self, predicate: &Predicate) -> &[AtomId] {
        let search = self.stable.possible();
        search.graph().number(predicate).map_or(&[], |number| search.rows(number))
    }

    fn literals(&self, predicate: &Predicate, rows: &[Row], holds: bool) -> Vec<(AtomId, bool)> {
        let search = self.stable.possible();
        let number = search.graph().number(predicate);
        rows.iter().filter_map(|row| Some((search.find(number?, row)?, holds))).collect()
    }

    fn holding(&self, predicate: &Predicate) -> Vec<Row> {
        let atoms = self.atoms(predicate).iter().filter(|&&atom| self.stable.holds(atom));
        atoms.map(|&atom| self.stable.possible().arguments(atom).into()).collect()
    }
}

impl Finder for Residue<'_> {
    fn find(&mut self, wish: Wish, sink: &mut Sink) -> Flow<Option<Witness>> {
        let assumed = || self.scope.abducibles.iter().map(|abducible| &abducible.assumed);
        let (mut clauses, mut welcome) = (Vec::new(), Vec::new());
        if let Some((open, holds)) = wish.some_of {
            let wanted = self.literals(&self.scope.answer, open, holds);
            // While each model settles a fair share of the open answers, it pays to aim for them all.
            if (2..self.last_open - self.last_open / 16).contains(&open.len()) {
                welcome.clone_from(&wanted);
            }
            self.last_open = open.len();
            clauses.push(wanted);
        }
        for set in wish.barred {
            clauses.push(
                assumed().zip(set).flat_map(|(it, rows)| self.literals(it, rows, false)).collect(),
            );
        }
        for (predicate, allowed) in assumed().zip(wish.allowed.into_iter().flatten()) {
            let allowed = self.literals(predicate, allowed, false);
            let all = self.atoms(predicate).iter().map(|&atom| (atom, false));
            clauses
                .extend(all.filter(|spared| !allowed.contains(spared)).map(|spared| vec![spared]));
        }
        sink.work += 1 + self.stable.counts().atoms / 1024;
        Ok(self.stable.ask(&clauses, &welcome)?.then(|| Witness {
            answers: self.holding(&self.scope.answer),
            assumed: assumed().map(|predicate| self.holding(predicate)).collect(),
        }))
    }

    fn terms(&self) -> &Terms {
        self.stable.possible().terms()
    }
}
