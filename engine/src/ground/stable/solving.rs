//! The loop between the solver and the stability check.

use super::encoding::Encoding;
use super::loops::Loops;
use super::support::Definitions;
use super::symmetry;
use super::unfounded::{Assignment, Reduct};
use crate::budget::Stop;
use crate::sat::{Lit, Solver};
use crate::tree::{GroundClauses, Model, Part};
use crate::work::{Effort, Pause};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wanted {
    One {
        core: bool,
    },
    Each,
    /// A model may be the answer to several questions, so none is ruled out.
    Answers,
}

pub(super) struct Solving {
    pub encoding: Encoding,
    /// None if one model is wanted and there is no `not`: then any classical model shrinks to one.
    definitions: Option<(Definitions, Loops)>,
    wanted: Wanted,
    /// The atoms that settle a stable model: those of disjunctions, under `not`, or with values.
    decisive: Vec<u32>,
    /// When to look for symmetry, as effort spent. That pays only if the solver is slow to answer.
    symmetry_at: Option<u64>,
    /// It switches on the clauses of the question that is being asked.
    pub question: Option<Lit>,
    pub model: Assignment,
}

const PATIENCE: u64 = 1 << 20;
const PATIENCE_PER_PART: u64 = 256;

fn decisive_atoms(encoding: &Encoding) -> Vec<u32> {
    let program = &encoding.program;
    let mut atoms = Vec::from_iter(encoding.ladders.iter().map(|ladder| ladder.atom));
    for rule in &program.rules {
        atoms.extend(
            program
                .body(rule)
                .iter()
                .filter_map(|&part| if let Part::Not(atom) = part { Some(atom) } else { None }),
        );
        if program.disjuncts(rule).len() > 1 {
            atoms.extend(program.disjuncts(rule).flatten().filter_map(|part| part.atom()));
        }
    }
    atoms.sort_unstable();
    atoms.dedup();
    atoms
}

impl Solving {
    pub fn new(
        program: GroundClauses,
        search: &Model,
        wanted: Wanted,
        effort: &mut Effort,
    ) -> Result<Self, Stop> {
        let mut parts = program.rules.iter().flat_map(|rule| program.body(rule));
        let has_not = parts.any(|part| matches!(part, Part::Not(_)));
        let patience = PATIENCE + PATIENCE_PER_PART * program.size() as u64;
        let solver = match wanted {
            Wanted::One { .. } => Solver::for_deciding(),
            Wanted::Each => Solver::for_listing(),
            Wanted::Answers => Solver::default(),
        };
        let mut encoding = Encoding::new(program, search, solver, effort)?;
        let is_one = matches!(wanted, Wanted::One { .. });
        let rules = (is_one && !has_not).then(|| encoding.merge_opposites(effort)).transpose()?;
        let rules = rules.flatten().unwrap_or_else(|| encoding.program.rules.clone());
        encoding.add_rules(rules, wanted == Wanted::One { core: true }, effort)?;
        let completion =
            (has_not || !is_one).then(|| encoding.add_completion(effort)).transpose()?;
        Ok(Self {
            definitions: completion.map(|definitions| (definitions, Loops::new(&mut encoding))),
            wanted,
            decisive: decisive_atoms(&encoding),
            symmetry_at: is_one.then_some(effort.spent() + patience),
            question: None,
            model: Assignment::default(),
            encoding,
        })
    }

    /// Says whether it has found another stable model.
    pub fn next(&mut self, search: &Model, effort: &mut Effort) -> Result<bool, Pause> {
        while self.solve(search, effort)? {
            self.encoding.read_model(&mut self.model);
            if !self.make_stable(effort)? {
                continue;
            }
            if self.wanted == Wanted::Each {
                let (distinct, needs_signature) =
                    (self.encoding.own_variables(), self.encoding.solver.needs_signatures());
                let signature = if needs_signature { self.signature() } else { Vec::new() };
                self.encoding.solver.pass_model(distinct, signature);
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Shrinks the model, or else rules it out unless it is stable. Says whether it stands.
    fn make_stable(&mut self, effort: &mut Effort) -> Result<bool, Stop> {
        if let Some((_, loops)) = &mut self.definitions {
            effort.spend(self.model.atoms.len() + loops.size());
            if loops.are_founded(&self.encoding.solver) {
                return Ok(true);
            }
        }
        effort.spend(4 * self.encoding.program.size());
        let reduct = Reduct::new(&self.encoding, &self.model);
        let spare = reduct.spare(self.definitions.is_none(), effort.budget())?;
        let Some((definitions, _)) = &self.definitions else {
            spare.iter().for_each(|&atom| self.model.atoms[atom as usize] = false);
            return Ok(true);
        };
        for atoms in reduct.loops(&spare) {
            self.encoding.add_loop_formula(&atoms, definitions);
        }
        Ok(spare.is_empty())
    }

    fn solve(&mut self, search: &Model, effort: &mut Effort) -> Result<bool, Pause> {
        let selectors = self.encoding.selectors.iter().map(|&(_, selector)| selector);
        let assumptions = Vec::from_iter(selectors.chain(self.question));
        if let Some(due) = self.symmetry_at {
            let mut first = effort.part(due.saturating_sub(effort.spent()));
            let answer = self.encoding.solver.solve_slice(&assumptions, &mut first);
            effort.spend(first.spent() as usize);
            if answer != Err(Pause::Slice) || effort.spent() < due {
                return answer;
            }
            self.symmetry_at = None;
            symmetry::break_symmetries(&mut self.encoding, search, effort)?;
        }
        self.encoding.solver.solve_slice(&assumptions, effort)
    }

    /// No stable model has the true decisive atoms of another, and its values, and more.
    fn signature(&self) -> Vec<Lit> {
        let encoding = &self.encoding;
        let atoms = self.decisive.iter().filter(|&&atom| self.model.atoms[atom as usize]);
        let mut literals = Vec::from_iter(atoms.map(|&atom| encoding.atom(atom)));
        for (&ladder, &value) in encoding.ladders.iter().zip(&self.model.values) {
            if self.model.atoms[ladder.atom as usize] {
                literals.extend((1..=value).map(|member| encoding.at_least(ladder, member)));
                literals.extend(
                    (value + 1 < ladder.size).then(|| !encoding.at_least(ladder, value + 1)),
                );
            }
        }
        literals
    }

    pub fn select(&self, search: &mut Model) {
        let atoms = &self.encoding.program.atoms;
        let absent = atoms
            .iter()
            .zip(&self.model.atoms)
            .filter(|(_, holds)| !**holds)
            .map(|(&atom, _)| atom);
        let ladders = self.encoding.ladders.iter().zip(&self.model.values);
        let values =
            ladders.map(|(ladder, &value)| (atoms[ladder.atom as usize], ladder.argument, value));
        search.select(absent.collect(), values);
    }

    pub fn core(&self) -> impl Iterator<Item = usize> {
        let needed =
            self.encoding.selectors.iter().filter(|(_, own)| self.encoding.solver.was_needed(*own));
        needed.map(|&(clause, _)| clause as usize)
    }

    pub fn bytes(&self) -> usize {
        self.encoding.bytes()
    }
}
