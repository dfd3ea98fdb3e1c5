//! A set of ground atoms of a compiled program: what the tasks read of a model, whether the tree
//! search found it or a solver of the ground clauses did.

use std::borrow::Cow;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

use super::atoms::State;
use super::candidate::{Candidate, Cause, Clash};
use super::compile::compile;
use super::ids::AtomId;
use super::rules::Rules;
use super::subset::Runs;
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Atom, Clause, Graph, Position, Program};
use crate::term::{TermId, Terms, write_name};

/// The atoms that the candidate has derived, less the omitted ones.
pub(crate) struct Model<'a> {
    pub(super) program: Cow<'a, Program>,
    pub(super) rules: Rc<Rules>,
    pub(super) candidate: Candidate,
    /// The facts that no clause states.
    pub(super) inserted: Vec<AtomId>,
    /// In order. They turned out unfounded, or a solver made them false.
    pub(super) omitted: Vec<AtomId>,
    /// Whether every constraint argument must have a single value.
    pub(super) is_definite: bool,
    /// Whether only the instances that a policy offers need be satisfied.
    pub(super) is_partial: bool,
    pub(super) budget: Budget,
}

impl<'a> Model<'a> {
    /// An empty one.
    pub(super) fn compile(
        program: Cow<'a, Program>,
        terms: Terms,
        instantiates: bool,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let (rules, candidate) = compile(&program, terms, instantiates, budget)?;
        Ok(Self {
            program,
            rules: Rc::new(rules),
            candidate,
            inserted: Vec::new(),
            omitted: Vec::new(),
            is_definite: false,
            is_partial: false,
            budget: budget.clone(),
        })
    }

    pub(super) fn insert(&mut self, predicate: usize, arguments: &[TermId]) -> Result<(), Clash> {
        let atom = self.candidate.atoms.intern(predicate, arguments);
        self.inserted.push(atom);
        self.candidate.derive(atom, Cause::Given)
    }

    /// Narrows the possible atoms to one model of the ground clauses: without these atoms,
    /// and with these members at the given constraint arguments.
    pub fn select(
        &mut self,
        mut absent: Vec<AtomId>,
        values: impl Iterator<Item = (AtomId, usize, u32)>,
    ) {
        absent.sort_unstable();
        self.omitted = absent;
        let atoms = &mut self.candidate.atoms;
        atoms.subsets.undo(0);
        for (atom, argument, member) in values {
            atoms.subsets.narrow(atoms.cell(atom, argument), &[(member, member + 1)]);
        }
    }

    pub fn clauses(&self) -> &[Clause] {
        &self.program.clauses
    }

    pub fn graph(&self) -> &Graph {
        &self.rules.graph
    }

    pub fn terms(&self) -> &Terms {
        &self.candidate.terms
    }

    pub fn take_terms(&mut self) -> Terms {
        std::mem::take(&mut self.candidate.terms)
    }

    /// How many atoms have been derived or narrowed, over all branches.
    pub fn derivations(&self) -> u64 {
        self.candidate.derivations
    }

    /// Whether the atoms of the predicate are the same in every model.
    pub fn is_certain(&self, predicate: usize) -> bool {
        self.rules.is_certain[predicate]
    }

    /// The number of values of each constraint argument.
    pub fn domain_sizes(&self, atom: AtomId) -> impl Iterator<Item = u32> {
        self.candidate.atoms.cells(atom).map(|cell| cell.domain.size)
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

    /// The atoms of a predicate, in the order of their derivation.
    pub fn atoms(&self, predicate: usize) -> impl Iterator<Item = AtomId> {
        self.rows(predicate).iter().copied().filter(|&atom| !self.is_omitted(atom))
    }

    /// As [`atoms`](Self::atoms), with the omitted ones.
    pub fn rows(&self, predicate: usize) -> &[AtomId] {
        &self.candidate.relations.of[predicate].rows
    }

    /// The atom, if it is in the model. Of a constraint atom, give the term arguments.
    pub fn find(&self, predicate: usize, arguments: &[TermId]) -> Option<AtomId> {
        let atom = self.candidate.atoms.find(predicate, arguments)?;
        (self.candidate.atoms.state(atom) == State::Derived && !self.is_omitted(atom))
            .then_some(atom)
    }

    /// The atom, if the search has met it at all.
    pub fn known(&self, predicate: usize, arguments: &[TermId]) -> Option<AtomId> {
        self.candidate.atoms.find(predicate, arguments)
    }

    pub(super) fn is_omitted(&self, atom: AtomId) -> bool {
        self.omitted.binary_search(&atom).is_ok()
    }

    pub fn predicate(&self, atom: AtomId) -> usize {
        self.candidate.atoms.predicate(atom)
    }

    /// The term arguments.
    pub fn arguments(&self, atom: AtomId) -> &[TermId] {
        self.candidate.atoms.arguments(atom)
    }

    /// Tells the model from the others, by its atoms that are not fixed and whose predicates are in
    /// `graph`. Searches agree on it if one took its terms from the other.
    pub fn fingerprint(&self, graph: &Graph) -> u128 {
        let mut fingerprint = 0u128;
        for (predicate, &component) in self.graph().component_of.iter().enumerate() {
            if !self.rules.is_fixed[component]
                && let Some(number) = graph.number(&self.graph().predicates[predicate])
            {
                let hashes = self.atoms(predicate).map(|atom| self.hash(number, atom));
                fingerprint = hashes.fold(fingerprint, u128::wrapping_add);
            }
        }
        fingerprint
    }

    /// Of the atom's arguments and subsets, and a number for its predicate.
    pub(super) fn hash(&self, predicate: usize, atom: AtomId) -> u128 {
        let (atoms, mut hasher) = (&self.candidate.atoms, DefaultHasher::new());
        (predicate, self.arguments(atom)).hash(&mut hasher);
        atoms.cells(atom).for_each(|cell| atoms.subsets.runs(cell).hash(&mut hasher));
        let low = hasher.finish();
        hasher.write_u8(1);
        u128::from(hasher.finish()) << 64 | u128::from(low)
    }

    /// Whether a constraint argument has several values.
    pub fn is_extended(&self) -> bool {
        let mut atoms = self.rules.constraint_predicates.iter().flat_map(|&at| self.rows(at));
        !self.is_definite && atoms.any(|&atom| self.candidate.wide_arguments(atom).next().is_some())
    }

    /// The atoms of these predicates, each predicate's in the order of their arguments.
    pub fn sorted_atoms(&self, predicates: &[usize]) -> Vec<AtomId> {
        let mut atoms = Vec::new();
        for &predicate in predicates {
            let start = atoms.len();
            atoms.extend(self.atoms(predicate));
            atoms[start..].sort_by(|&one, &other| {
                self.terms().compare_all(self.arguments(one), self.arguments(other))
            });
        }
        atoms
    }

    pub fn texts(&self, atoms: &[AtomId]) -> Result<Vec<String>, Stop> {
        let (mut texts, mut bytes) = (Vec::new(), self.candidate.bytes());
        // An equation is listed once, and not at all if it is trivial.
        let is_redundant = |atom| {
            self.equation(atom)
                .is_some_and(|[left, right]| self.terms().compare(left, right).is_ge())
        };
        for &atom in atoms.iter().filter(|&&atom| !is_redundant(atom)) {
            let text = self.text(atom);
            bytes += size_of_val(&text) + text.capacity();
            self.budget.tick()?;
            self.budget.check_memory(bytes)?;
            texts.push(text);
        }
        Ok(texts)
    }

    /// The sides of an atom of TPTP's equality.
    fn equation(&self, atom: AtomId) -> Option<[TermId; 2]> {
        let is_equality = self.program.dialect().is_classical
            && self.graph().predicates[self.predicate(atom)].name == Atom::EQUALITY;
        self.arguments(atom).try_into().ok().filter(|_| is_equality)
    }

    /// As clingo prints it, with subsets as sets.
    pub fn text(&self, atom: AtomId) -> String {
        self.text_with(atom, &self.candidate.subsets(atom))
    }

    pub(super) fn text_with(&self, atom: AtomId, subsets: &[Runs]) -> String {
        if let Some(sides) = self.equation(atom) {
            return sides.map(|side| self.terms().text(side)).join("=");
        }
        let (atoms, predicate) =
            (&self.candidate.atoms, &self.graph().predicates[self.predicate(atom)]);
        let mut out = String::from(if predicate.negative { "-" } else { "" });
        // Writing to a `String` cannot fail.
        let _ = write_name(&mut out, &predicate.name);
        let declaration = self.program.declaration_of(&predicate.name, predicate.arity);
        let (mut terms, mut cells) = (self.arguments(atom).iter(), atoms.cells(atom).zip(subsets));
        for at in 0..predicate.arity {
            out.push(if at == 0 { '(' } else { ',' });
            if declaration.is_none_or(|declaration| declaration.positions[at] == Position::Term) {
                terms.next().into_iter().for_each(|&term| self.terms().write(&mut out, term));
            } else if let Some((cell, runs)) = cells.next() {
                let members = runs.iter().flat_map(|&(start, end)| start..end);
                for (at, member) in members.enumerate() {
                    let _ = write!(
                        out,
                        "{}{}",
                        if at == 0 { '{' } else { ',' },
                        cell.domain.value(member)
                    );
                }
                out.push('}');
            }
        }
        if predicate.arity > 0 {
            out.push(')');
        }
        out
    }
}
