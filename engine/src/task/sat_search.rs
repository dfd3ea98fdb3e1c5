//! The stable models of clauses by SAT: the program is instantiated, and then solved as any other.

use crate::budget::{Budget, Halt, Stop};
use crate::ground::{ClauseProgram, Literal, Origin};
use crate::program::Clause;
use crate::stable::{self, Enumeration, Search, Solver};
use crate::tree::{AtomId, Counts, Found, Instantiator, Model, Options};
use crate::work::{Effort, Pause};

enum Stage {
    Deciding(Box<Search>),
    Listing(Box<Enumeration>),
    /// With the clauses that are to blame, if they were wanted.
    Refuted(Vec<usize>),
}

/// Runs as the [tree search](crate::tree::Search) does, and always goes on to single values.
pub(super) struct SatSearch<'a> {
    /// It holds every atom that could be derived.
    instantiator: Instantiator<'a>,
    options: Options,
    effort: Effort,
    /// None while the program is being instantiated.
    solving: Option<(ClauseProgram, Stage)>,
}

impl<'a> SatSearch<'a> {
    pub fn new(instantiator: Instantiator<'a>, options: Options, budget: &Budget) -> Self {
        Self { instantiator, options, effort: Effort::new(budget, 0), solving: None }
    }

    pub fn run(&mut self, effort: &mut Effort) -> Result<Found, Halt> {
        if self.solving.is_none() && !self.instantiator.run(effort)? {
            return Ok(Found::Paused);
        }
        let spent = self.effort.spent();
        self.effort.grant(effort.left().saturating_sub(self.effort.left()));
        let next = self.next_model();
        effort.spend((self.effort.spent() - spent) as usize);
        match next {
            Ok(true) => Ok(Found::Model),
            Ok(false) => Ok(Found::Exhausted),
            Err(Pause::Slice) => Ok(Found::Paused),
            Err(Pause::Stopped(stop)) => Err(stop.into()),
        }
    }

    fn next_model(&mut self) -> Result<bool, Pause> {
        let (program, stage) = match &mut self.solving {
            Some(solving) => solving,
            none => {
                let program = ClauseProgram::new(&mut self.instantiator, self.effort.budget())?;
                self.effort.bytes_elsewhere = self.instantiator.bytes() + program.bytes();
                let search = Search::new(&program.ground, &mut self.effort)?;
                none.insert((program, Stage::Deciding(search.into())))
            }
        };
        let has_model = match stage {
            Stage::Deciding(search) => search.find(&program.ground, 1, &mut self.effort)?,
            Stage::Listing(enumeration) => return enumeration.advance(&mut self.effort),
            Stage::Refuted(_) => return Ok(false),
        };
        if has_model && !self.options.enumerate {
            return Ok(true);
        }
        let Stage::Deciding(search) = std::mem::replace(stage, Stage::Refuted(Vec::new())) else {
            unreachable!("the other stages have returned")
        };
        if has_model {
            *stage = Stage::Listing(Enumeration::new(search.into_solver()).into());
        } else if self.options.core {
            let origins = stable::conflict(&program.ground, *search, &self.effort).into_iter();
            let clause = |origin| {
                if let Origin::Statement(number) = origin { Some(number as usize) } else { None }
            };
            *stage = Stage::Refuted(origins.filter_map(clause).collect());
        }
        self.next_model()
    }

    /// The model that has just been found.
    pub fn model(&mut self) -> &mut Model<'a> {
        let possible = self.instantiator.possible_mut();
        match &self.solving {
            Some((program, Stage::Deciding(search))) => {
                program.select(|it| search.model().holds(it), possible)
            }
            Some((program, Stage::Listing(all))) => {
                program.select(|it| all.solver.model().holds(it), possible)
            }
            _ => {}
        }
        possible
    }

    /// Once it is exhausted with no model: the clauses that are needed for that.
    pub fn core(&self) -> Vec<&Clause> {
        let Some((_, Stage::Refuted(clauses))) = &self.solving else { return Vec::new() };
        self.instantiator.possible().with_certain_cone(clauses.clone())
    }

    pub fn counts(&self) -> Counts {
        Counts { atoms: self.instantiator.possible().derivations(), ..Counts::default() }
    }

    pub fn bytes(&self) -> usize {
        let solver_bytes = match &self.solving {
            None => return self.instantiator.bytes(),
            Some((_, Stage::Deciding(search))) => search.bytes(),
            Some((_, Stage::Listing(enumeration))) => enumeration.solver.bytes(),
            Some((_, Stage::Refuted(_))) => 0,
        };
        self.effort.bytes_elsewhere + solver_bytes
    }
}

/// An atom that could be derived, and whether it holds.
type Signed = (AtomId, bool);

/// Many questions to one ground program: has it a stable model in which these clauses hold?
pub(super) struct Questions<'a> {
    instantiator: Instantiator<'a>,
    program: ClauseProgram,
    /// None if there is no model at all.
    solver: Option<Solver>,
    effort: Effort,
}

impl<'a> Questions<'a> {
    /// None if instantiating takes more than `work`.
    pub fn new(
        mut instantiator: Instantiator<'a>,
        work: u64,
        budget: &Budget,
    ) -> Result<Option<Self>, Halt> {
        if !instantiator.run(&mut Effort::new(budget, work))? {
            return Ok(None);
        }
        let (program, mut effort) =
            (ClauseProgram::new(&mut instantiator, budget)?, Effort::unlimited(budget));
        effort.bytes_elsewhere = instantiator.bytes() + program.bytes();
        let solver = stable::solver_with_model(&program.ground, 1, &mut effort)?;
        Ok(Some(Self { instantiator, program, solver, effort }))
    }

    /// It holds every atom that could be derived.
    pub fn possible(&self) -> &Model<'a> {
        self.instantiator.possible()
    }

    /// Says whether it has found such a model. It tries to make the `welcome` literals hold too.
    pub fn ask(&mut self, clauses: &[Vec<Signed>], welcome: &[Signed]) -> Result<bool, Stop> {
        let Some(solver) = &mut self.solver else { return Ok(false) };
        let literal = |&(atom, holds): &Signed| match holds {
            true => self.program.literal(atom),
            false => self.program.literal(atom).negated(),
        };
        let literals = |signed: &[Signed]| Vec::<Literal>::from_iter(signed.iter().map(literal));
        let clauses = Vec::from_iter(clauses.iter().map(|clause| literals(clause)));
        solver.ask(&clauses, &literals(welcome), &mut self.effort)
    }

    /// The model that has just been found.
    pub fn model(&mut self) -> &mut Model<'a> {
        let possible = self.instantiator.possible_mut();
        if let Some(solver) = &self.solver {
            self.program.select(|literal| solver.model().holds(literal), possible);
        }
        possible
    }

    pub fn counts(&self) -> Counts {
        Counts { atoms: self.possible().derivations(), ..Counts::default() }
    }

    /// Of an atom that could be derived, in the model that has just been found.
    pub fn holds(&self, atom: AtomId) -> bool {
        self.solver.as_ref().is_some_and(|solver| solver.model().holds(self.program.literal(atom)))
    }
}
