//! Ground clauses, as the instantiator writes them.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::ids::{AtomId, span};
use super::subset::{Run, Runs};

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
    pub(super) keeps_certain: bool,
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

    pub(super) fn add_atom(&mut self, atom: AtomId) -> u32 {
        *self.numbers.entry(atom).or_insert_with(|| {
            self.atoms.push(atom);
            self.atoms.len() as u32 - 1
        })
    }

    pub(super) fn add_test(&mut self, atom: AtomId, argument: usize, runs: &[Run]) -> Part {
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

    pub(super) fn add_rule(&mut self, clause: Option<u32>, body: Vec<Part>, head: Vec<Vec<Part>>) {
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

    pub fn bytes(&self) -> usize {
        size_of_val(&self.rules[..])
            + size_of_val(&self.disjuncts[..])
            + size_of_val(&self.parts[..])
            + 6 * size_of_val(&self.atoms[..])
            + 3 * size_of_val(&self.tests[..])
    }
}
