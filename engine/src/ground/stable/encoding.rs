//! A ground program as clauses.
//!
//! A constraint argument has a variable for each member but the first: "it is at least this".

use rustc_hash::FxHashMap;

use crate::budget::Stop;
use crate::ground::at_most_one;
use crate::ground::conjunctions::Conjunctions;
use crate::sat::{Lit, Solver};
use crate::tree::{GroundClause, GroundClauses, Model, Part};
use crate::work::Effort;

/// The variables of one constraint argument.
#[derive(Clone, Copy, Debug)]
pub(super) struct Ladder {
    pub atom: u32,
    pub argument: usize,
    first: Lit,
    pub size: u32,
}

pub(super) struct Encoding {
    pub solver: Solver,
    pub program: GroundClauses,
    /// By atom, and then by argument.
    pub ladders: Vec<Ladder>,
    /// For a core: the assumption that switches on the instances of each clause.
    pub selectors: Vec<(u32, Lit)>,
    pub truth: Lit,
    /// By atom.
    pub literals: Vec<Lit>,
    own_variables: usize,
    tests: FxHashMap<(u32, u32), Lit>,
    conjunctions: Conjunctions,
}

impl Encoding {
    pub fn new(
        program: GroundClauses,
        search: &Model,
        mut solver: Solver,
        effort: &mut Effort,
    ) -> Result<Self, Stop> {
        let conjunctions = Conjunctions::new(&mut solver);
        let (truth, first_atom) = (conjunctions.truth, solver.variables(program.atoms.len()));
        let mut ladders = Vec::new();
        for (&own, atom) in program.atoms.iter().zip(0..) {
            for (argument, size) in search.domain_sizes(own).enumerate() {
                let first = solver.variables(size as usize - 1);
                effort.budget().check_memory(solver.bytes())?;
                // An atom that is not in the model takes the first value, so it makes no two models.
                let mut below = first_atom.offset(atom as usize);
                for rung in (1..size).map(|member| first.offset(member as usize - 1)) {
                    effort.budget().tick()?;
                    solver.add([!rung, std::mem::replace(&mut below, rung)]);
                }
                ladders.push(Ladder { atom, argument, first, size });
            }
        }
        let (selectors, tests) = Default::default();
        let literals = (0..program.atoms.len()).map(|atom| first_atom.offset(atom)).collect();
        let end = ladders.last().map(|last| last.first.offset(last.size as usize - 1));
        let own_variables = end.unwrap_or(first_atom.offset(program.atoms.len())).variable();
        Ok(Self {
            solver,
            program,
            ladders,
            selectors,
            truth,
            literals,
            own_variables,
            tests,
            conjunctions,
        })
    }

    pub fn atom(&self, atom: u32) -> Lit {
        self.literals[atom as usize]
    }

    /// How many variables stand for atoms and values. They come first.
    pub fn own_variables(&self) -> usize {
        self.own_variables
    }

    pub fn at_least(&self, ladder: Ladder, member: u32) -> Lit {
        match member {
            0 => self.truth,
            _ if member >= ladder.size => !self.truth,
            _ => ladder.first.offset(member as usize - 1),
        }
    }

    /// The number of the ladder that a test is on.
    pub fn ladder_of(&self, atom: u32, test: u32) -> usize {
        self.ladders.partition_point(|ladder| ladder.atom < atom)
            + self.program.tests[test as usize].0
    }

    pub fn part(&mut self, part: Part) -> Lit {
        let (atom, test) = match part {
            Part::Atom(atom) => return self.atom(atom),
            Part::Not(atom) => return !self.atom(atom),
            Part::Passes(atom, test) => (atom, test),
        };
        if let Some(&known) = self.tests.get(&(atom, test)) {
            return known;
        }
        let ladder = self.ladders[self.ladder_of(atom, test)];
        let runs = self.program.tests[test as usize].1.clone();
        let misses = runs.iter().map(|&(start, end)| {
            !self.all(vec![self.at_least(ladder, start), !self.at_least(ladder, end)])
        });
        let misses = misses.collect();
        let passes = !self.all(misses);
        self.tests.insert((atom, test), passes);
        passes
    }

    /// A literal that is true exactly when all of these are.
    pub fn all(&mut self, literals: Vec<Lit>) -> Lit {
        self.conjunctions.all(&mut self.solver, literals.into())
    }

    pub fn body(&mut self, rule: &GroundClause) -> Vec<Lit> {
        self.program.body(rule).to_vec().into_iter().map(|part| self.part(part)).collect()
    }

    /// One literal for each disjunct.
    pub fn disjuncts(&mut self, rule: &GroundClause) -> Vec<Lit> {
        let disjuncts = Vec::from_iter(self.program.disjuncts(rule).map(<[Part]>::to_vec));
        let literal = |parts: Vec<Part>| {
            let literals = parts.into_iter().map(|part| self.part(part)).collect();
            self.all(literals)
        };
        disjuncts.into_iter().map(literal).collect()
    }

    /// Adds the rules read as classical clauses.
    pub fn add_rules(
        &mut self,
        mut rules: Vec<GroundClause>,
        wants_core: bool,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        rules.sort_by_key(|rule| rule.clause);
        for instances in rules.chunk_by(|one, other| one.clause == other.clause) {
            let selector =
                instances[0].clause.filter(|_| wants_core).map(|own| (own, self.solver.variable()));
            self.selectors.extend(selector);
            let (guard, mut exclusions) = (selector.map(|(_, selector)| !selector), Vec::new());
            for rule in instances {
                effort.spend(Solver::steps_to_add(1, 3));
                effort.poll(|| self.bytes())?;
                let (body, disjuncts) = (self.body(rule), self.disjuncts(rule));
                let pair = match (&body[..], &disjuncts[..]) {
                    (&[one, other], []) => Some((one, other)),
                    (&[one], &[other]) if !other.is_positive() => Some((one, !other)),
                    _ => None,
                };
                match pair.filter(|(one, other)| one != other) {
                    Some((one, other)) => exclusions.push((one.min(other), one.max(other))),
                    None => self
                        .solver
                        .add(body.iter().map(|&part| !part).chain(disjuncts).chain(guard)),
                }
            }
            at_most_one::add_exclusions(&mut self.solver, exclusions, guard);
        }
        Ok(())
    }

    pub fn bytes(&self) -> usize {
        self.solver.bytes() + 2 * self.program.bytes() + self.conjunctions.bytes()
    }
}
