//! A program's predicates, numbered.

use rustc_hash::FxHashMap;

use crate::program::{Atom, Position, Predicate, Program};

#[derive(Clone, Debug, Default)]
pub(in crate::proof) struct Signature {
    pub relations: Vec<PredicateInfo>,
    pub has_domains: bool,
    numbers: FxHashMap<Predicate, usize>,
}

#[derive(Clone, Debug)]
pub(in crate::proof) struct PredicateInfo {
    pub predicate: Predicate,
    pub positions: Vec<Position>,
    /// The clauses that have it in their consequent.
    pub clauses: Vec<usize>,
}

impl Signature {
    pub fn new(program: &Program) -> Self {
        let mut signature =
            Self { has_domains: !program.declarations.is_empty(), ..Self::default() };
        for (number, clause) in program.clauses.iter().enumerate() {
            clause.visit_atoms(&mut |atom| signature.add(atom, program));
            for atom in clause.head_atoms() {
                let predicate = signature.of(atom);
                let clauses = &mut signature.relations[predicate].clauses;
                if clauses.last() != Some(&number) {
                    clauses.push(number);
                }
            }
        }
        signature
    }

    fn add(&mut self, atom: &Atom, program: &Program) {
        self.numbers.entry(atom.predicate()).or_insert_with(|| {
            let declared = program.declaration(atom).map(|found| found.positions.clone());
            let positions = declared.unwrap_or_else(|| vec![Position::Term; atom.arguments.len()]);
            self.relations.push(PredicateInfo {
                predicate: atom.predicate(),
                positions,
                clauses: vec![],
            });
            self.relations.len() - 1
        });
    }

    pub fn find(&self, predicate: &Predicate) -> Option<usize> {
        self.numbers.get(predicate).copied()
    }

    /// The predicate of an atom of the program.
    pub fn of(&self, atom: &Atom) -> usize {
        self.numbers[&atom.predicate()]
    }
}
