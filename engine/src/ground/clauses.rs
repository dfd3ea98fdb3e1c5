//! Clauses, instantiated by the tree search's joins, as a [`GroundProgram`].
//!
//! A head there is a disjunction of atoms. So a disjunct of several atoms gets a hidden atom, with
//! rules that make it equivalent to their conjunction.

use rustc_hash::FxHashMap;

use super::atoms::{AtomId, Atoms, State};
use super::formula::{Formulas, Literal};
use super::program::{Entry, GroundProgram, Ledger, Origin, Rules};
use super::values::Values;
use crate::budget::{Budget, Halt};
use crate::program::{Clause, Language};
use crate::tree::{GroundClause, GroundClauses, Instantiator, Part};
use crate::work::{Effort, logged};

/// The clauses must have no constraint atoms. `shown` are predicates of their graph.
pub(crate) fn instantiate_clauses(
    mut instantiator: Instantiator,
    shown: Vec<usize>,
    budget: &Budget,
) -> Result<GroundProgram, Halt> {
    logged("grounding", || instantiator.run(&mut Effort::unlimited(budget)))?;
    let clauses = instantiator.take_ground_clauses();
    let search = instantiator.possible();
    let held = instantiator.bytes() + clauses.bytes();
    let mut atoms = Atoms::default();
    // The predicates keep their numbers.
    for predicate in &search.graph().predicates {
        atoms.predicate(predicate.clone());
    }
    let conjunction = atoms.hidden_predicate(1);
    let mut ground = GroundProgram {
        language: Language::Mgtp,
        statements: search.clauses().iter().map(Clause::source).collect(),
        ledger: Ledger::kept(),
        shown_predicates: shown,
        values: Values::new(search.terms().clone()),
        atoms,
        formulas: Formulas::default(),
        rules: Rules::default(),
        costs: Vec::new(),
        shown: Vec::new(),
        answers: Vec::new(),
        notes: Vec::new(),
    };
    for predicate in 0..search.graph().predicates.len() {
        let state = if search.is_certain(predicate) { State::Fact } else { State::Possible };
        for &row in search.rows(predicate) {
            budget.tick_holding(|| held + ground.bytes())?;
            let atom = ground.atoms.intern(predicate, search.arguments(row));
            ground.atoms.derive(atom, state);
        }
    }
    let intern = |&atom| ground.atoms.intern(search.predicate(atom), search.arguments(atom));
    let numbers = clauses.atoms.iter().map(intern).collect();
    let mut converter = Converter {
        clauses: &clauses,
        numbers,
        conjunction,
        stand_ins: FxHashMap::default(),
        ground,
    };
    for clause in &clauses.rules {
        budget.tick_holding(|| held + converter.ground.bytes())?;
        if let Some(number) = clause.clause {
            converter.add(Origin::Statement(number), clause);
        }
    }
    for &(negative, positive) in &clauses.opposites {
        let origin = Origin::Opposites(search.predicate(clauses.atoms[negative as usize]) as u32);
        let both = [negative, positive].map(|atom| Literal::atom(converter.numbers[atom as usize]));
        converter.ground.rules.add(origin, false, &[], both);
    }
    Ok(converter.ground)
}

struct Converter<'a> {
    clauses: &'a GroundClauses,
    /// By the number that the clauses give an atom.
    numbers: Vec<AtomId>,
    /// The hidden predicate of the stand-ins.
    conjunction: usize,
    stand_ins: FxHashMap<Vec<AtomId>, AtomId>,
    ground: GroundProgram,
}

impl Converter<'_> {
    fn add(&mut self, origin: Origin, clause: &GroundClause) {
        let body = Vec::from_iter(self.clauses.body(clause).iter().map(|&part| self.literal(part)));
        let disjuncts =
            Vec::from_iter(self.clauses.disjuncts(clause).map(|parts| self.atoms(parts)));
        match &disjuncts[..] {
            [atoms] if body.is_empty() => {
                for &atom in atoms {
                    self.ground.atoms.derive(atom, State::Fact);
                    self.ground.ledger.note(origin, Entry::Fact(atom));
                }
            }
            [atoms] => {
                for &atom in atoms {
                    self.ground.rules.add(origin, false, &[atom], body.iter().copied());
                }
            }
            _ if disjuncts.iter().any(Vec::is_empty) => {}
            _ => {
                let stand_ins = disjuncts.into_iter().map(|atoms| self.stand_in(origin, atoms));
                let mut head = Vec::from_iter(stand_ins);
                head.sort_unstable();
                head.dedup();
                self.ground.rules.add(origin, false, &head, body);
            }
        }
    }

    fn literal(&self, part: Part) -> Literal {
        match part {
            Part::Atom(atom) => Literal::atom(self.numbers[atom as usize]),
            Part::Not(atom) => Literal::atom(self.numbers[atom as usize]).negated(),
            Part::Passes(..) => unreachable!("the clauses have no constraint atoms"),
        }
    }

    /// In order, each once.
    fn atoms(&self, disjunct: &[Part]) -> Vec<AtomId> {
        let atoms = disjunct.iter().filter_map(|part| part.atom());
        let mut atoms = Vec::from_iter(atoms.map(|atom| self.numbers[atom as usize]));
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    /// An atom that holds exactly when all of these do.
    fn stand_in(&mut self, origin: Origin, atoms: Vec<AtomId>) -> AtomId {
        if let [only] = atoms[..] {
            return only;
        }
        let ground = &mut self.ground;
        let number = ground.values.integer(self.stand_ins.len() as i32 + 1);
        *self.stand_ins.entry(atoms).or_insert_with_key(|atoms| {
            let stand_in = ground.atoms.intern(self.conjunction, &[number]);
            ground.atoms.derive(stand_in, State::Possible);
            for &atom in atoms {
                ground.rules.add(origin, false, &[atom], [Literal::atom(stand_in)]);
            }
            ground.rules.add(origin, false, &[stand_in], atoms.iter().copied().map(Literal::atom));
            stand_in
        })
    }
}
