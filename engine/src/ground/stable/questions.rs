//! Many questions to one ground program: has it a stable model in which these clauses hold?

use super::{Solving, Stable, Wanted};
use crate::budget::{Budget, Halt, Stop};
use crate::sat::Lit;
use crate::tree::{AtomId, Instantiator, Model, Options};
use crate::work::{Effort, Pause};

/// Memory is looked at between turns of this much effort.
const TURN: u64 = 100_000_000;

/// An atom that could be derived, and whether it holds.
type Signed = (AtomId, bool);

impl<'a> Stable<'a> {
    /// None if instantiating takes more than `work`.
    pub fn for_questions(
        mut search: Instantiator<'a>,
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Self>, Halt> {
        if !search.run(&mut Effort::new(budget, work))? {
            return Ok(None);
        }
        let options = Options::default();
        let mut effort = Effort::new(budget, 0);
        effort.bytes_elsewhere = search.bytes();
        let solving = Solving::new(
            search.take_ground_clauses(),
            search.possible(),
            Wanted::Answers,
            &mut effort,
        )?;
        Ok(Some(Self { search, options, effort, solving: Some(solving) }))
    }

    /// It holds every atom that could be derived.
    pub fn possible(&self) -> &Model<'a> {
        self.search.possible()
    }

    /// Says whether it has found such a model. It tries to make the `welcome` literals hold too.
    pub fn ask(&mut self, clauses: &[Vec<Signed>], welcome: &[Signed]) -> Result<bool, Stop> {
        let Some(solving) = &mut self.solving else { return Ok(false) };
        let guard = solving.encoding.solver.variable();
        for clause in clauses {
            let literals: Vec<Lit> =
                clause.iter().map(|&signed| literal(solving, signed)).collect();
            solving.encoding.solver.add(literals.into_iter().chain([!guard]));
        }
        // The solver decides new variables first, and tries them false.
        for &signed in welcome {
            let clause = [!guard, solving.encoding.solver.variable(), literal(solving, signed)];
            solving.encoding.solver.add(clause);
        }
        solving.question = Some(guard);
        let answer = loop {
            self.effort.grant(TURN.saturating_sub(self.effort.left()));
            match solving.next(self.search.possible(), &mut self.effort) {
                Ok(answer) => break answer,
                Err(Pause::Slice) => {}
                Err(Pause::Stopped(stop)) => return Err(stop),
            }
        };
        solving.encoding.solver.add([!guard]);
        Ok(answer)
    }

    /// Of an atom that could be derived, in the model that has just been found.
    pub fn holds(&self, atom: AtomId) -> bool {
        self.solving.as_ref().is_some_and(|solving| {
            solving.encoding.program.number(atom).is_none_or(|at| solving.model.atoms[at as usize])
        })
    }
}

/// An atom that the ground program does not name is in every model.
fn literal(solving: &Solving, (atom, holds): Signed) -> Lit {
    let encoding = &solving.encoding;
    encoding.program.number(atom).map_or(encoding.truth, |at| encoding.atom(at)).signed(holds)
}
