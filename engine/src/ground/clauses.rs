//! Clauses, instantiated by the tree search's joins, as a [`GroundProgram`].
//!
//! A head there is a disjunction of atoms. So any other disjunct gets a hidden *stand-in*, with rules
//! that make the two equivalent. A constraint argument is a chain of hidden choices, its *rungs*: one
//! for each member of its domain but the first, which says "it is at least this".

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::atoms::{AtomId, Atoms, State};
use super::formula::{Formulas, Literal};
use super::program::{Argument, Entry, GroundProgram, Ledger, Origin, Rules, shared_variables};
use super::values::Values;
use crate::budget::{Budget, Halt, Stop};
use crate::program::asp::Sign;
use crate::program::{Clause, Language};
use crate::tree::{self, GroundClause, GroundClauses, Instantiator, Model, Part};
use crate::work::{Effort, logged};

/// The ground program of clauses, and the way between its models and the instantiator's atoms.
pub(crate) struct ClauseProgram {
    pub ground: GroundProgram,
    /// The atoms that are not certain, which come first in the ground program.
    atoms: Vec<tree::AtomId>,
    numbers: FxHashMap<tree::AtomId, AtomId>,
    /// By atom, and then by argument.
    chains: Vec<Chain>,
}

struct Chain {
    atom: AtomId,
    argument: usize,
    rungs: Range<AtomId>,
}

/// The whole program, with its certain atoms as facts. The clauses must have no constraint atoms.
/// `shown` are predicates of their graph.
pub(crate) fn instantiate_for_printing(
    mut instantiator: Instantiator,
    shown: Vec<usize>,
    budget: &Budget,
) -> Result<GroundProgram, Halt> {
    logged("grounding", || instantiator.run(&mut Effort::unlimited(budget)))?;
    let clauses = instantiator.take_ground_clauses();
    let possible = instantiator.possible();
    let mut converter = Converter::new(&clauses, possible, instantiator.bytes(), budget);
    (converter.ground.ledger, converter.ground.shown_predicates) = (Ledger::kept(), shown);
    converter.is_for_printing = true;
    for predicate in 0..possible.graph().predicates.len() {
        for &atom in possible.rows(predicate) {
            converter.tick()?;
            let number = converter.intern(atom);
            let state = if possible.is_certain(predicate) { State::Fact } else { State::Possible };
            converter.ground.atoms.derive(number, state);
        }
    }
    converter.convert()?;
    Ok(converter.ground)
}

impl ClauseProgram {
    /// The instantiator must have finished.
    pub fn new(instantiator: &mut Instantiator, budget: &Budget) -> Result<Self, Stop> {
        let clauses = instantiator.take_ground_clauses();
        let mut converter =
            Converter::new(&clauses, instantiator.possible(), instantiator.bytes(), budget);
        converter.convert()?;
        converter.note_shared_variables();
        let Converter { mut ground, chains, .. } = converter;
        (0..ground.atom_count() as AtomId)
            .for_each(|atom| ground.atoms.derive(atom, State::Possible));
        ground.atoms.relations.iter_mut().for_each(|relation| relation.is_recursive = true);
        ground.factor_disjunctions(budget)?;
        let numbers = clauses.atoms.iter().copied().zip(0..).collect();
        Ok(Self { ground, atoms: clauses.atoms, numbers, chains })
    }

    /// Of an atom that could be derived. One that the ground program does not name is in every model.
    pub fn literal(&self, atom: tree::AtomId) -> Literal {
        self.numbers.get(&atom).map_or(Literal::TRUE, |&number| Literal::atom(number))
    }

    /// Narrows the atoms that could be derived to those of one model.
    pub fn select(&self, holds: impl Fn(Literal) -> bool, possible: &mut Model) {
        let numbered = (0..).zip(&self.atoms);
        let absent =
            numbered.filter(|&(number, _)| !holds(Literal::atom(number))).map(|(_, &atom)| atom);
        let values = self.chains.iter().map(|chain| {
            let member = chain.rungs.clone().take_while(|&rung| holds(Literal::atom(rung))).count();
            (self.atoms[chain.atom as usize], chain.argument, member as u32)
        });
        possible.select(absent.collect(), values);
    }

    pub fn bytes(&self) -> usize {
        self.ground.bytes() + 20 * self.atoms.len() + size_of_val(&self.chains[..])
    }
}

struct Converter<'a> {
    clauses: &'a GroundClauses,
    possible: &'a Model<'a>,
    budget: &'a Budget,
    bytes_elsewhere: usize,
    /// A reader sees facts as facts, and a stand-in's rules with the first statement that needed it.
    is_for_printing: bool,
    /// By the number that the clauses give an atom.
    numbers: Vec<AtomId>,
    /// For a predicate with constraint arguments, hidden ones over its other arguments: one for its
    /// atoms, and one for the rungs of each constraint argument.
    hidden_forms: FxHashMap<usize, Vec<usize>>,
    chains: Vec<Chain>,
    stand_in_predicate: usize,
    stand_ins: FxHashMap<Literal, AtomId>,
    ground: GroundProgram,
}

impl<'a> Converter<'a> {
    fn new(
        clauses: &'a GroundClauses,
        possible: &'a Model,
        held: usize,
        budget: &'a Budget,
    ) -> Self {
        let mut atoms = Atoms::default();
        // The predicates keep their numbers.
        for predicate in &possible.graph().predicates {
            atoms.predicate(predicate.clone());
        }
        let stand_in_predicate = atoms.hidden_predicate(1);
        let ground = GroundProgram {
            projected: Vec::new(),
            language: Language::Mgtp,
            statements: possible.clauses().iter().map(Clause::source).collect(),
            ledger: Ledger::default(),
            shown_predicates: Vec::new(),
            values: Values::new(possible.terms().clone()),
            atoms,
            formulas: Formulas::default(),
            rules: Rules::default(),
            costs: Vec::new(),
            priorities: Vec::new(),
            shown: Vec::new(),
            answers: Vec::new(),
            shared_variables: Vec::new(),
            stand_ins: Vec::new(),
            notes: Vec::new(),
        };
        Self {
            clauses,
            possible,
            budget,
            bytes_elsewhere: held + clauses.bytes(),
            is_for_printing: false,
            numbers: Vec::new(),
            hidden_forms: FxHashMap::default(),
            chains: Vec::new(),
            stand_in_predicate,
            stand_ins: FxHashMap::default(),
            ground,
        }
    }

    fn tick(&self) -> Result<(), Stop> {
        self.budget.tick_holding(|| self.bytes_elsewhere + self.ground.bytes())
    }

    fn intern(&mut self, atom: tree::AtomId) -> AtomId {
        let (mut predicate, arguments) =
            (self.possible.predicate(atom), self.possible.arguments(atom));
        let (atoms, arity) =
            (&mut self.ground.atoms, self.possible.graph().predicates[predicate].arity);
        if arguments.len() < arity {
            let forms = self.hidden_forms.entry(predicate).or_insert_with(|| {
                let rungs = std::iter::repeat_n(arguments.len() + 1, arity - arguments.len());
                [arguments.len()]
                    .into_iter()
                    .chain(rungs)
                    .map(|arity| atoms.hidden_predicate(arity))
                    .collect()
            });
            predicate = forms[0];
        }
        atoms.intern(predicate, arguments)
    }

    fn convert(&mut self) -> Result<(), Stop> {
        for &atom in &self.clauses.atoms {
            self.tick()?;
            let number = self.intern(atom);
            self.numbers.push(number);
        }
        for (&atom, number) in self.clauses.atoms.iter().zip(self.numbers.clone()) {
            for (argument, size) in self.possible.domain_sizes(atom).enumerate() {
                let predicate = self.hidden_forms[&self.possible.predicate(atom)][1 + argument];
                let rungs = self.add_rungs(number, predicate, size)?;
                self.chains.push(Chain { atom: number, argument, rungs });
            }
        }
        for clause in &self.clauses.rules {
            self.tick()?;
            match clause.clause {
                Some(number) => self.add(Origin::Statement(number), clause),
                None if self.clauses.disjuncts(clause).len() > 0 => self.add(Origin::Given, clause),
                None => {}
            }
        }
        for &(negative, positive) in &self.clauses.opposites {
            let predicate = self.possible.predicate(self.clauses.atoms[negative as usize]);
            let both = [negative, positive].map(|atom| Literal::atom(self.numbers[atom as usize]));
            self.ground.rules.add(Origin::Opposites(predicate as u32), false, &[], both);
        }
        Ok(())
    }

    /// An atom that is not in the model takes the first value, so it makes no two models.
    fn add_rungs(
        &mut self,
        atom: AtomId,
        predicate: usize,
        size: u32,
    ) -> Result<Range<AtomId>, Stop> {
        let (first, mut below) = (self.ground.atom_count() as AtomId, atom);
        for member in 1..size {
            self.tick()?;
            let ground = &mut self.ground;
            let mut arguments = SmallVec::<[_; 4]>::from_slice(ground.atoms.arguments(atom));
            arguments.push(ground.values.terms.integer(member.into()));
            let rung = ground.atoms.intern(predicate, &arguments);
            ground.rules.add(
                Origin::Given,
                true,
                &[rung],
                [Literal::atom(below).signed(Sign::NotNot)],
            );
            below = rung;
        }
        Ok(first..self.ground.atom_count() as AtomId)
    }

    fn add(&mut self, origin: Origin, clause: &GroundClause) {
        let body = self.literals(self.clauses.body(clause));
        let mut disjuncts = self.clauses.disjuncts(clause);
        if disjuncts.len() == 1
            && let Some(parts) = disjuncts.next()
        {
            return self.add_conjunction(origin, parts, &body);
        }
        if disjuncts.clone().any(<[Part]>::is_empty) {
            return;
        }
        let mut head = Vec::from_iter(disjuncts.map(|parts| self.stand_in(origin, parts)));
        head.sort_unstable();
        head.dedup();
        self.ground.rules.add(origin, false, &head, body);
    }

    /// The body derives each atom among the parts, and each test must pass if it holds.
    fn add_conjunction(&mut self, origin: Origin, parts: &[Part], body: &[Literal]) {
        let mut parts = SmallVec::<[Part; 4]>::from_slice(parts);
        parts.sort_unstable();
        parts.dedup();
        for part in parts {
            let (literal, body) = (self.literal(part), body.iter().copied());
            match part.atom().map(|atom| self.numbers[atom as usize]) {
                Some(atom) if self.is_for_printing && body.len() == 0 => {
                    self.ground.atoms.derive(atom, State::Fact);
                    self.ground.ledger.note(origin, Entry::Fact(atom));
                }
                Some(atom) => self.ground.rules.add(origin, false, &[atom], body),
                None => self.ground.rules.add(origin, false, &[], body.chain([literal.negated()])),
            }
        }
    }

    fn literals(&mut self, parts: &[Part]) -> SmallVec<[Literal; 8]> {
        parts.iter().map(|&part| self.literal(part)).collect()
    }

    fn literal(&mut self, part: Part) -> Literal {
        let (atom, (argument, runs)) = match part {
            Part::Atom(atom) => return Literal::atom(self.numbers[atom as usize]),
            Part::Not(atom) => return Literal::atom(self.numbers[atom as usize]).negated(),
            Part::Passes(atom, test) => {
                (self.numbers[atom as usize], &self.clauses.tests[test as usize])
            }
        };
        let rungs =
            &self.chains[self.chains.partition_point(|chain| chain.atom < atom) + argument].rungs;
        let at_least = |member: u32| match member {
            0 => Literal::TRUE,
            _ => rungs.clone().nth(member as usize - 1).map_or(Literal::FALSE, Literal::atom),
        };
        let formulas = &mut self.ground.formulas;
        let within = runs
            .iter()
            .map(|&(start, end)| formulas.all([at_least(start), at_least(end).negated()]));
        let within = Vec::from_iter(within);
        // The value is chosen freely, so a test gives and needs no support.
        formulas.any(within).signed(Sign::NotNot)
    }

    /// An atom that holds exactly when all the parts do.
    fn stand_in(&mut self, origin: Origin, parts: &[Part]) -> AtomId {
        let literals = self.literals(parts);
        let meaning = self.ground.formulas.all(literals.iter().copied());
        if let Some(only) = meaning.as_atom().filter(|_| meaning.sign() == Sign::Plain) {
            return only;
        } else if let Some(&known) = self.stand_ins.get(&meaning) {
            return known;
        }
        let origin = if self.is_for_printing { origin } else { Origin::Given };
        let number = self.ground.values.integer(self.stand_ins.len() as i32 + 1);
        let stand_in = self.ground.atoms.intern(self.stand_in_predicate, &[number]);
        self.ground.atoms.derive(stand_in, State::Possible);
        self.stand_ins.insert(meaning, stand_in);
        self.ground.stand_ins.push((stand_in, meaning));
        self.add_conjunction(origin, parts, &[Literal::atom(stand_in)]);
        self.ground.rules.add(origin, false, &[stand_in], literals);
        stand_in
    }

    fn note_shared_variables(&mut self) {
        for clause in self.possible.clauses().iter().filter(|clause| !clause.variables.is_empty()) {
            let mut uses = Vec::new();
            clause.visit_atoms(&mut |atom| {
                let Some(number) = self.possible.graph().number(&atom.predicate()) else { return };
                let forms = self
                    .hidden_forms
                    .get(&number)
                    .map_or(std::slice::from_ref(&number), Vec::as_slice);
                let arity = self.ground.atoms.relations[forms[0]].predicate.arity;
                for (position, argument) in atom.arguments.iter().take(arity).enumerate() {
                    let Some(variable) = argument.as_variable() else { continue };
                    uses.extend(
                        forms
                            .iter()
                            .map(|&predicate| (variable.index(), Argument { predicate, position })),
                    );
                }
            });
            self.ground.shared_variables.extend(shared_variables(uses));
        }
    }
}
