//! The answers of a goal that hold in some stable model, or in all.

use super::Search;
use crate::budget::Stop;
use crate::sat::Lit;

pub(crate) struct Consequences<'g> {
    search: Search<'g>,
    /// The answers that are not settled, by their numbers.
    open: Vec<usize>,
}

impl<'g> Consequences<'g> {
    /// None if there is no stable model.
    pub fn new(mut search: Search<'g>) -> Result<Option<Self>, Stop> {
        let open = Vec::from_iter(0..search.encoding.ground.answers.len());
        Ok(search.find()?.then_some(Self { search, open }))
    }

    /// Some more that hold in a model. None are given once there are no more.
    pub fn more_brave(&mut self) -> Result<Vec<usize>, Stop> {
        let found = self.take(true);
        Ok(if found.is_empty() && self.find_other(true)? { self.take(true) } else { found })
    }

    pub fn cautious(mut self) -> Result<Vec<usize>, Stop> {
        loop {
            self.take(false);
            if !self.find_other(false)? {
                return Ok(self.open);
            }
        }
    }

    /// Settles the answers that have this value in the present model.
    fn take(&mut self, value: bool) -> Vec<usize> {
        let answers = &self.search.encoding.ground.answers;
        self.open.extract_if(.., |own| self.search.holds(answers[*own].1) == value).collect()
    }

    /// Looks for a model in which an open answer has this value.
    fn find_other(&mut self, value: bool) -> Result<bool, Stop> {
        let encoding = &mut self.search.encoding;
        let wanted = |&own: &usize| encoding.known(encoding.ground.answers[own].1).signed(value);
        let (wanted, circuit): (Vec<Lit>, _) =
            (self.open.iter().map(wanted).collect(), &mut encoding.circuit);
        let guard = circuit.solver.variable();
        circuit.add(wanted.iter().copied().chain([!guard]));
        // The solver decides new variables first and tries them false, so it settles many at once.
        for own in wanted {
            circuit.tick()?;
            let clause = [!guard, circuit.solver.variable(), own];
            circuit.add(clause);
        }
        let is_found = self.search.solve(&[guard])?;
        self.search.encoding.circuit.add([!guard]);
        Ok(is_found)
    }
}
