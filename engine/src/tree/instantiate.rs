//! Instantiation: the search's joins, run on all atoms that could be derived, write ground clauses.
//!
//! Atoms that are the same in every model are *certain*. They are evaluated here and left out.

use std::rc::Rc;

use super::branch::{Branch, Evidence};
use super::ending::{Break, Flow};
use super::extend::Extender;
use super::ground::{GroundClauses, Part};
use super::model::Model;
use super::tally::{self, Tally};
use crate::budget::{Budget, Halt, Phase, Stop};
use crate::program::{Clause, Predicate, Program};
use crate::source::Span;
use crate::term::{TermId, Terms};
use crate::transform::stratify;
use crate::work::Effort;

/// It extends one branch, and never splits it: every disjunct is taken to be derivable.
pub(crate) struct Instantiator<'a> {
    branch: Branch<'a>,
    extender: Extender<'a>,
    is_started: bool,
}

impl<'a> Instantiator<'a> {
    pub fn new(program: &'a Program, terms: Terms, budget: &Budget) -> Result<Self, Halt> {
        let mut program = program.unpacked();
        if let Some(clauses) = stratify(&program, true) {
            program.to_mut().clauses = clauses;
        }
        let branch = Branch::new(Model::compile(program, terms, true, budget)?, Evidence::Splits);
        Ok(Self { extender: Extender::new(&branch), branch, is_started: false })
    }

    /// Adds a fact. Call it before running.
    pub fn insert(&mut self, predicate: &Predicate, arguments: &[TermId]) {
        if let Some(predicate) = self.branch.model.graph().number(predicate) {
            // Nothing is absent here, so nothing clashes.
            let _ = self.branch.model.insert(predicate, arguments);
        }
    }

    /// Also writes the instances of these clauses that derive certain atoms. Call it before running.
    pub fn write_certain(&mut self, is_wanted: impl Fn(&Clause) -> bool) {
        let model = &mut self.branch.model;
        let rules = Rc::get_mut(&mut model.rules).expect("only a run shares the rules");
        for rule in &mut rules.all {
            rule.is_emitted |= is_wanted(&model.program.clauses[rule.clause]);
        }
        self.extender.matcher.emitted.keeps_certain = true;
    }

    /// Runs until about all the effort is spent, and says whether it has written every instance.
    pub fn run(&mut self, effort: &mut Effort) -> Result<bool, Halt> {
        let until = self.branch.join.step_limit(effort);
        let flow = self.run_until(until);
        self.branch.join.charge(effort);
        let is_finished = matches!(flow, Ok(true));
        let phase = if is_finished { Phase::Solving } else { Phase::Grounding };
        let matcher = &mut self.extender.matcher;
        matcher.tallies.note_costliest(&self.branch, phase, is_finished || flow.is_err());
        let atoms = self.branch.model.derivations() as usize;
        effort.budget().handle().note_ground_size(atoms, matcher.emitted.rules.len());
        match flow {
            Ok(is_finished) => Ok(is_finished),
            Err(Break::Halted(halt)) => Err(halt),
            Err(Break::Ended(ending)) => {
                unreachable!("constraints are emitted, not fired: {ending:?}")
            }
        }
    }

    fn run_until(&mut self, until: u64) -> Flow<bool> {
        if !std::mem::replace(&mut self.is_started, true) {
            self.extender.matcher.start(&mut self.branch)?;
        }
        while self.branch.join.steps < until {
            self.branch.tick(|| self.extender.matcher.bytes())?;
            if self.extender.saturate(&mut self.branch, until)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// For each rule in turn: its clause, what it has cost, and whether facts settle it.
    pub fn tallies(&self) -> impl Iterator<Item = (&Clause, Tally, bool)> {
        let (model, tallies) = (self.possible(), &self.extender.matcher.tallies.by_rule);
        let rules = model.rules.all.iter().zip(tallies);
        rules.map(|(rule, &tally)| (&model.clauses()[rule.clause], tally, !rule.is_emitted))
    }

    /// Once it has finished: the literal that no instance of the rule with this number gets past.
    pub fn blocker(&mut self, rule: usize) -> Result<Option<Span>, Stop> {
        let rules = self.branch.model.rules.clone();
        tally::blocker(&mut self.branch, &rules.all[rule])
    }

    /// Once it has finished.
    pub fn take_ground_clauses(&mut self) -> GroundClauses {
        let (mut ground, model) =
            (std::mem::take(&mut self.extender.matcher.emitted), self.possible());
        let written = model.rules.facts.iter().map(|&(clause, atom)| (Some(clause), atom));
        for (clause, atom) in written.chain(model.inserted.iter().map(|&atom| (None, atom))) {
            if ground.keeps_certain || !model.is_certain(model.predicate(atom)) {
                let fact = vec![Part::Atom(ground.add_atom(atom))];
                ground.add_rule(clause, Vec::new(), vec![fact]);
            }
        }
        for (negative, predicate) in model.graph().predicates.iter().enumerate() {
            let positive = model.graph().number(&predicate.opposite());
            let Some(positive) = positive.filter(|_| predicate.negative) else { continue };
            for &atom in model.rows(negative) {
                if let Some(opposite) = model.find(positive, model.arguments(atom)) {
                    let both = [ground.add_atom(atom), ground.add_atom(opposite)];
                    ground.opposites.push(both.into());
                    ground.add_rule(None, both.map(Part::Atom).into(), Vec::new());
                }
            }
        }
        ground
    }

    /// Every atom that could be derived, and the clauses that the ground clauses number.
    /// [`Model::select`] narrows it to one model.
    pub fn possible(&self) -> &Model<'a> {
        &self.branch.model
    }

    pub fn possible_mut(&mut self) -> &mut Model<'a> {
        &mut self.branch.model
    }

    pub fn bytes(&self) -> usize {
        self.branch.bytes() + self.extender.matcher.bytes()
    }
}
