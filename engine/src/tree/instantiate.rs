//! Instantiation: the same joins, run on all atoms that could be derived, write a ground program.
//!
//! Atoms that are the same in every model are *certain*. They are evaluated here and left out.

use std::borrow::Cow;
use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::atoms::{AtomId, State};
use super::candidate::{Cause, each_written};
use super::fire::Origin;
use super::join::Solution;
use super::rule::Disjunct;
use super::search::{Flow, Options, Search};
use super::subset::{Fit, Run, Runs};
use super::waiting::span;
use crate::budget::{Budget, Halt};
use crate::program::{Clause, Program};
use crate::term::ArithmeticFault;
use crate::transform::stratify;

/// Atoms are numbered from 0 in the order in which the rules name them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Part {
    Atom(u32),
    Not(u32),
    /// The value of a constraint atom passes this test. It is chosen freely, so it needs no support.
    Passes(u32, u32),
}

impl Part {
    pub fn atom(self) -> Option<u32> {
        if let Part::Atom(atom) = self { Some(atom) } else { None }
    }
}

/// A constraint argument, and the members of its domain that it must be among.
pub(crate) type Test = (usize, Runs);

#[derive(Clone, Debug)]
pub(crate) struct GroundClause {
    /// None for an inserted fact, and for the rule that keeps an atom from its opposite.
    pub clause: Option<u32>,
    body: Range<u32>,
    disjuncts: Range<u32>,
}

#[derive(Debug, Default)]
pub(crate) struct GroundClauses {
    pub atoms: Vec<AtomId>,
    pub rules: Vec<GroundClause>,
    pub tests: Vec<Test>,
    /// Each `-p` that has a `p`, and that atom.
    pub opposites: Vec<(u32, u32)>,
    /// Whether consequents keep their certain atoms, for a reader to see.
    keeps_certain: bool,
    disjuncts: Vec<Range<u32>>,
    parts: Vec<Part>,
    numbers: FxHashMap<AtomId, u32>,
    test_numbers: FxHashMap<Test, u32>,
}

impl GroundClauses {
    pub fn body(&self, rule: &GroundClause) -> &[Part] {
        &self.parts[span(&rule.body)]
    }

    pub fn disjuncts(&self, rule: &GroundClause) -> impl ExactSizeIterator<Item = &[Part]> + Clone {
        self.disjuncts[span(&rule.disjuncts)].iter().map(|parts| &self.parts[span(parts)])
    }

    pub fn number(&self, atom: AtomId) -> Option<u32> {
        self.numbers.get(&atom).copied()
    }

    fn add_atom(&mut self, atom: AtomId) -> u32 {
        *self.numbers.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            self.atoms.len() as u32 - 1
        })
    }

    fn add_test(&mut self, atom: AtomId, argument: usize, runs: &[Run]) -> Part {
        let test = *self.test_numbers.entry((argument, runs.into())).or_insert_with_key(|test| {
            self.tests.push(test.clone());
            self.tests.len() as u32 - 1
        });
        Part::Passes(self.add_atom(atom), test)
    }

    fn add_parts(&mut self, parts: impl IntoIterator<Item = Part>) -> Range<u32> {
        let start = self.parts.len() as u32;
        self.parts.extend(parts);
        start..self.parts.len() as u32
    }

    fn add_rule(&mut self, clause: Option<u32>, body: Vec<Part>, head: Vec<Vec<Part>>) {
        let (body, start) = (self.add_parts(body), self.disjuncts.len() as u32);
        for disjunct in head {
            let parts = self.add_parts(disjunct);
            self.disjuncts.push(parts);
        }
        self.rules.push(GroundClause {
            clause,
            body,
            disjuncts: start..self.disjuncts.len() as u32,
        });
    }

    pub fn size(&self) -> usize {
        self.rules.len() + self.parts.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.rules[..])
            + size_of_val(&self.disjuncts[..])
            + size_of_val(&self.parts[..])
            + 6 * size_of_val(&self.atoms[..])
            + 3 * size_of_val(&self.tests[..])
    }
}

impl<'a> Search<'a> {
    /// A search that writes the ground program of this one's `program` and inserted facts.
    pub fn instantiating(&self, program: &'a Program, budget: &Budget) -> Result<Self, Halt> {
        let program = match stratify(program, true) {
            Some(clauses) => Cow::Owned(Program { clauses, ..program.clone() }),
            None => Cow::Borrowed(program),
        };
        let options = Options { instantiate: true, ..Options::default() };
        let mut search = Self::build(program, self.terms().clone(), options, budget)?;
        for &given in &self.inserted {
            let Some(predicate) =
                search.graph().number(&self.graph().predicates[self.predicate(given)])
            else {
                continue;
            };
            search.insert(predicate, self.arguments(given));
        }
        Ok(search)
    }

    /// Also writes the instances of these clauses that derive certain atoms. Call it before running.
    pub fn write_certain(&mut self, is_wanted: impl Fn(&Clause) -> bool) {
        let rules = Rc::get_mut(&mut self.rules).expect("only a run shares the rules");
        for rule in &mut rules.all {
            rule.is_emitted |= is_wanted(&self.program.clauses[rule.clause]);
        }
        self.ground.keeps_certain = true;
    }

    /// Those that a [`GroundClause`] numbers.
    pub fn instantiated_clauses(&self) -> &[Clause] {
        &self.program.clauses
    }

    /// Whether the atoms of the predicate are the same in every model.
    pub fn is_certain(&self, predicate: usize) -> bool {
        self.rules.is_certain[predicate]
    }

    /// Writes the instance as a ground rule, and takes every atom of its consequent to be derivable.
    pub(super) fn emit(&mut self, origin: Origin, fault: Option<ArithmeticFault>) -> Flow {
        let (mut body, mut head) = (Vec::new(), Vec::new());
        let mut outcome = fault.map_or_else(|| self.emit_body(origin, &mut body), Err);
        for (at, disjunct) in origin.rule.head.iter().enumerate() {
            let plan = self.condition_plan(origin, at)?;
            let mut pass = origin.pass.inner(&plan);
            while outcome == Ok(true) {
                match self.join.next(&mut pass, &mut self.candidate)? {
                    Solution::NoMore => break,
                    Solution::Fault(_, fault) => outcome = Err(fault),
                    Solution::Found => {
                        outcome = self.emit_disjunct(disjunct, &mut head).map(|()| true)
                    }
                }
                self.tick()?;
            }
        }
        match outcome {
            Ok(true) => self.ground.add_rule(Some(origin.rule.clause as u32), body, head),
            Ok(false) => {}
            Err(fault) => {
                let place =
                    self.program.sources.location(self.program.clauses[origin.rule.clause].span);
                let reason = format!(
                    "the clause at {}:{} may meet a fault: {fault}",
                    place.file, place.line
                );
                return Err(Halt::Undecided(reason).into());
            }
        }
        Ok(())
    }

    /// Says whether the body can hold.
    fn emit_body(&mut self, origin: Origin, body: &mut Vec<Part>) -> Result<bool, ArithmeticFault> {
        let (rule, bindings, candidate) = (origin.rule, &self.join.bindings, &mut self.candidate);
        for (stored, written) in &rule.tests {
            let atom = AtomId(bindings[stored.slot].0);
            let cell = candidate.atoms.cell(atom, stored.argument);
            let runs = written.runs(cell.domain, bindings, candidate)?;
            match candidate.atoms.subsets.fit(cell, &runs) {
                Fit::Inside => {}
                Fit::Across => body.push(self.ground.add_test(atom, stored.argument, &runs)),
                Fit::Outside => return Ok(false),
            }
        }
        for &slot in &rule.uncertain {
            body.push(Part::Atom(self.ground.add_atom(AtomId(bindings[slot].0))));
        }
        for not in &rule.nots {
            body.push(Part::Not(self.ground.add_atom(not.intern(bindings, candidate)?)));
        }
        Ok(true)
    }

    fn emit_disjunct(
        &mut self,
        disjunct: &Disjunct,
        head: &mut Vec<Vec<Part>>,
    ) -> Result<(), ArithmeticFault> {
        let mark = self.waiting.mark();
        self.draft_items(disjunct)?;
        let (mut parts, mut is_possible) = (Vec::new(), true);
        for item in &self.waiting.items[mark.items..] {
            if self.ground.keeps_certain || !self.is_certain(self.predicate(item.atom)) {
                parts.push(Part::Atom(self.ground.add_atom(item.atom)));
            }
            let written = each_written(&self.waiting.runs[span(&item.runs)]);
            for (argument, (cell, runs)) in
                self.candidate.atoms.cells(item.atom).zip(written).enumerate()
            {
                match self.candidate.atoms.subsets.fit(cell, runs) {
                    Fit::Inside => {}
                    Fit::Across => parts.push(self.ground.add_test(item.atom, argument, runs)),
                    Fit::Outside => is_possible = false,
                }
            }
            // Nothing is absent here, so nothing clashes.
            let _ = self.candidate.derive(item.atom, Cause::Given);
        }
        self.waiting.discard(mark);
        head.extend(is_possible.then_some(parts));
        Ok(())
    }

    /// Once an instantiating search has found its model.
    pub fn take_ground_clauses(&mut self) -> GroundClauses {
        let (mut ground, atoms) = (std::mem::take(&mut self.ground), &self.candidate.atoms);
        let written = self.rules.facts.iter().map(|&(clause, atom)| (Some(clause), atom));
        for (clause, atom) in written.chain(self.inserted.iter().map(|&atom| (None, atom))) {
            if ground.keeps_certain || !self.is_certain(atoms.predicate(atom)) {
                let fact = vec![Part::Atom(ground.add_atom(atom))];
                ground.add_rule(clause, Vec::new(), vec![fact]);
            }
        }
        let graph = &self.rules.graph;
        for (negative, predicate) in
            graph.predicates.iter().enumerate().filter(|(_, own)| own.negative)
        {
            let Some(positive) = graph.number(&predicate.opposite()) else { continue };
            for &atom in self.rows(negative) {
                let opposite = atoms.find(positive, atoms.arguments(atom));
                if let Some(opposite) = opposite.filter(|&own| atoms.state(own) == State::Derived) {
                    let both = [atom, opposite].map(|own| ground.add_atom(own));
                    ground.opposites.push(both.into());
                    ground.add_rule(None, both.map(Part::Atom).into(), Vec::new());
                }
            }
        }
        ground
    }

    /// The number of values of each constraint argument.
    pub fn domain_sizes(&self, atom: AtomId) -> impl Iterator<Item = u32> {
        self.candidate.atoms.cells(atom).map(|cell| cell.domain.size)
    }

    /// Makes an instantiating search read as one model of its ground program: without these atoms,
    /// and with these members at the given constraint arguments.
    pub fn select(
        &mut self,
        mut absent: Vec<AtomId>,
        values: impl Iterator<Item = (AtomId, usize, u32)>,
    ) {
        absent.sort_unstable();
        self.spare = absent;
        let atoms = &mut self.candidate.atoms;
        atoms.subsets.undo(0);
        for (atom, argument, member) in values {
            atoms.subsets.narrow(atoms.cell(atom, argument), &[(member, member + 1)]);
        }
    }

    /// These clauses, and those that derive the certain atoms that they use.
    pub fn with_certain_cone(&self, mut clauses: Vec<usize>) -> Vec<&Clause> {
        let (graph, mut used) = (&self.rules.graph, Vec::new());
        for clause in clauses.iter().map(|&at| &self.program.clauses[at]) {
            let atoms =
                clause.body.iter().chain(clause.conditions()).filter_map(|literal| literal.atom());
            used.extend(atoms.filter_map(|atom| graph.number(&atom.predicate())));
        }
        used.retain(|&predicate| self.rules.is_fixed[graph.component_of[predicate]]);
        let cone = graph.cone(used).into_iter().zip(&graph.definitions);
        clauses.extend(cone.filter(|(is_in, _)| *is_in).flat_map(|(_, definitions)| definitions));
        clauses.into_iter().map(|at| &self.program.clauses[at]).collect()
    }
}
