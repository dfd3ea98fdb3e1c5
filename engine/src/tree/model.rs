//! Reads the candidate.

use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::atoms::{AtomId, State};
use super::search::Search;
use super::subset::Runs;
use crate::budget::Stop;
use crate::program::{Atom, Graph, Language, Position};
use crate::term::{TermId, write_name};

impl Search<'_> {
    /// The matched atoms of a predicate, in the order of their derivation, spare ones included.
    pub fn rows(&self, predicate: usize) -> &[AtomId] {
        &self.candidate.relations.of[predicate].rows
    }

    /// The atom, if it is in the model. Of a constraint atom, give the term arguments.
    pub fn find(&self, predicate: usize, arguments: &[TermId]) -> Option<AtomId> {
        let atom = self.candidate.atoms.find(predicate, arguments)?;
        (self.candidate.atoms.state(atom) == State::Derived && !self.is_spare(atom)).then_some(atom)
    }

    /// The atom, if the search has met it at all.
    pub fn known(&self, predicate: usize, arguments: &[TermId]) -> Option<AtomId> {
        self.candidate.atoms.find(predicate, arguments)
    }

    /// Whether the model does without a derived atom. Never so in a tree search that enumerates.
    pub fn is_spare(&self, atom: AtomId) -> bool {
        self.spare.binary_search(&atom).is_ok()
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
        let (atoms, mut fingerprint) = (&self.candidate.atoms, 0u128);
        let open = self
            .rules
            .graph
            .components
            .iter()
            .zip(&self.rules.is_fixed)
            .filter(|(_, is_fixed)| !**is_fixed);
        for &predicate in open.flat_map(|(component, _)| &component.predicates) {
            let Some(number) = graph.number(&self.graph().predicates[predicate]) else { continue };
            for &atom in self.rows(predicate).iter().filter(|&&atom| !self.is_spare(atom)) {
                let mut hasher = DefaultHasher::new();
                (number, self.arguments(atom)).hash(&mut hasher);
                atoms.cells(atom).for_each(|cell| atoms.subsets.runs(cell).hash(&mut hasher));
                let low = hasher.finish();
                hasher.write_u8(1);
                fingerprint =
                    fingerprint.wrapping_add(u128::from(hasher.finish()) << 64 | u128::from(low));
            }
        }
        fingerprint
    }

    /// Whether a constraint argument has several values.
    pub fn is_extended(&self) -> bool {
        let mut atoms = self.rules.constraint_predicates.iter().flat_map(|&at| self.rows(at));
        !self.options.definite
            && atoms.any(|&atom| self.candidate.wide_arguments(atom).next().is_some())
    }

    /// The atoms of these predicates, each predicate's in the order of their arguments.
    pub fn sorted_atoms(&self, predicates: &[usize]) -> Vec<AtomId> {
        let mut atoms = Vec::new();
        for &predicate in predicates {
            let start = atoms.len();
            atoms.extend(self.rows(predicate).iter().filter(|&&atom| !self.is_spare(atom)));
            atoms[start..].sort_by(|&one, &other| {
                self.terms().compare_all(self.arguments(one), self.arguments(other))
            });
        }
        atoms
    }

    pub fn texts(&self, atoms: &[AtomId]) -> Result<Vec<String>, Stop> {
        let (mut texts, mut bytes) = (Vec::new(), self.bytes());
        // An equation is listed once, and not at all if it is trivial.
        let is_idle = |atom| {
            self.equation(atom)
                .is_some_and(|[left, right]| self.terms().compare(left, right).is_ge())
        };
        for &atom in atoms.iter().filter(|&&atom| !is_idle(atom)) {
            let text = self.text(atom);
            bytes += size_of_val(&text) + text.capacity();
            self.join.budget.tick()?;
            self.join.budget.check_memory(bytes)?;
            texts.push(text);
        }
        Ok(texts)
    }

    /// The sides of an atom of TPTP's equality.
    fn equation(&self, atom: AtomId) -> Option<[TermId; 2]> {
        let is_equality = self.program.language == Language::Tptp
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
        out.extend((predicate.arity > 0).then_some(')'));
        out
    }
}
