//! The completion of a ground program: each rule holds, and each true atom has a rule that supports it.
//!
//! It spends few variables. An atom with one rule is its body, short bodies are multiplied out, and
//! equal bodies share theirs.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::adjacency::Adjacency;
use super::circuit::{Circuit, Lits};
use super::encoder::Encoder;
use super::foundations::Foundations;
use super::loops::Loops;
use super::relaxation::{Relaxation, Role};
use super::requirement::{add_groups, at_most_one, forbid};
use super::rules::{atoms_of, open_rules};
use super::solver::Solver;
use super::tuning::Tuning;
use crate::budget::Stop;
use crate::ground::{AtomId, GroundProgram, GroundRule, Literal, Origin, State};
use crate::sat::Lit;
use crate::work::Effort;

/// For a core: the assumption without which the rules of an origin need not hold.
pub(super) type Selectors = BTreeMap<Origin, Lit>;

/// In a longer disjunction, the heads share the literals that say "no other head holds".
const LONGEST_SHIFTED_DIRECTLY: usize = 4;

/// An atom's bodies get no variables if that takes at most this many clauses.
const MOST_MULTIPLIED: usize = 4;

pub(super) const WORK_PER_LITERAL: u64 = 12;

struct Completion<'a> {
    ground: &'a GroundProgram,
    relaxation: &'a Relaxation,
    selectors: Option<&'a mut Selectors>,
    encoder: Encoder<'a>,
    foundations: Foundations,
    /// By atom, the numbers of the rules that may support it.
    definitions: Adjacency<u32>,
    /// By atom, whether it stands for the body of its rule, and needs no clause.
    is_alias: Vec<bool>,
    /// Each head of a disjunction, with "the body holds, and no other head does".
    shifted: Vec<(AtomId, Lit)>,
}

impl Solver {
    /// One whose models are exactly the stable models.
    pub fn exact(ground: &GroundProgram, effort: &mut Effort) -> Result<Self, Stop> {
        encode(ground, &Relaxation::default(), Tuning::default(), None, effort)
    }
}

pub(super) fn encode(
    ground: &GroundProgram,
    relaxation: &Relaxation,
    tuning: Tuning,
    selectors: Option<&mut Selectors>,
    effort: &mut Effort,
) -> Result<Solver, Stop> {
    let rules = open_rules(ground).filter(|&(number, _)| relaxation.keeps(number));
    let is_exact = |&(_, rule): &(u32, &GroundRule)| {
        atoms_of(ground.rules.head(rule))
            .next()
            .is_some_and(|atom| relaxation.role(atom) == Role::Exact)
    };
    let defining = rules.clone().filter(is_exact);
    let loops = Loops::new(ground, defining.clone().map(|(_, rule)| rule), effort.budget())?;
    let heads = defining.clone().flat_map(|(number, rule)| {
        atoms_of(ground.rules.head(rule)).map(move |atom| (atom as usize, number))
    });
    let definitions = Adjacency::of(ground.atom_count(), heads);
    let held = effort.bytes_elsewhere + definitions.bytes() + 5 * ground.atom_count();
    let mut completion = Completion {
        ground,
        relaxation,
        selectors,
        encoder: Encoder::new(&ground.formulas, Circuit::new(tuning, effort.budget(), held)),
        foundations: Foundations::new(loops),
        definitions,
        is_alias: Vec::new(),
        shifted: Vec::new(),
    };
    completion.add_atoms(defining.clone().map(|(_, rule)| rule))?;
    let constraints =
        rules.clone().map(|(_, rule)| rule).filter(|rule| ground.rules.head(rule).is_empty());
    if completion.selectors.is_none() {
        add_groups(
            &mut completion.encoder,
            constraints.clone().map(|rule| ground.rules.body(rule)),
        )?;
    }
    for numbered @ (_, rule) in rules {
        match ground.rules.head(rule).len() {
            0 => {}
            1 if is_exact(&numbered) => {}
            _ => completion.add_disjunction(rule, is_exact(&numbered))?,
        }
    }
    for rule in constraints {
        let guard = completion.guard(rule);
        forbid(&mut completion.encoder, ground.rules.body(rule), guard)?;
    }
    completion.add_definitions()?;
    effort.spend(WORK_PER_LITERAL as usize * ground.rules.size());
    completion.finish()
}

impl<'a> Completion<'a> {
    fn rule(&self, number: u32) -> &'a GroundRule {
        &self.ground.rules.list[number as usize]
    }

    /// The literal that lets the rule off.
    fn guard(&mut self, rule: &GroundRule) -> Lit {
        let is_optional = matches!(rule.origin(), Origin::Statement(_) | Origin::Opposites(_));
        match self.selectors.as_mut().filter(|_| is_optional) {
            Some(selectors) => {
                !*selectors.entry(rule.origin()).or_insert_with(|| self.encoder.circuit.variable())
            }
            None => Lit::FALSE,
        }
    }

    /// Gives each atom its literal. An alias lets sums see through an atom to the choices.
    fn add_atoms(&mut self, rules: impl Iterator<Item = &'a GroundRule>) -> Result<(), Stop> {
        let (ground, count) = (self.ground, self.ground.atom_count() as AtomId);
        let may_be_alias = |atom: AtomId| match *self.definitions.get(atom as usize) {
            [only] if self.selectors.is_none() => {
                let rule = self.rule(only);
                let (head, body) = (ground.rules.head(rule), ground.rules.body(rule));
                !rule.is_choice() && head.len() == 1 && atoms_of(body).count() == body.len()
            }
            _ => false,
        };
        let mut is_waiting = Vec::from_iter((0..count).map(may_be_alias));
        let Encoder { circuit, literals, .. } = &mut self.encoder;
        literals.atoms.reserve_exact(count as usize);
        for atom in 0..count {
            circuit.tick()?;
            let is_open = match self.relaxation.role(atom) {
                Role::Exact => {
                    !self.definitions.get(atom as usize).is_empty() && !is_waiting[atom as usize]
                }
                role => role == Role::Classical,
            };
            literals.atoms.push(match ground.atoms.state(atom) {
                State::Fact => Lit::TRUE,
                State::Possible if is_open => circuit.variable(),
                _ => Lit::FALSE,
            });
        }
        for &[negative, positive] in &self.relaxation.merged {
            literals.atoms[negative as usize] = !literals.atoms[positive as usize];
        }
        self.is_alias = vec![false; count as usize];
        for rule in rules {
            let Some(atom) = atoms_of(ground.rules.head(rule)).find(|&it| is_waiting[it as usize])
            else {
                continue;
            };
            circuit.tick()?;
            // An atom of the body whose own rule comes later cannot wait for it.
            for early in atoms_of(ground.rules.body(rule)) {
                if std::mem::take(&mut is_waiting[early as usize]) {
                    literals.atoms[early as usize] = circuit.variable();
                }
            }
            if std::mem::take(&mut is_waiting[atom as usize]) {
                let body = ground.rules.body(rule).iter().map(|&literal| literals.of(literal));
                literals.atoms[atom as usize] = circuit.all(body);
                self.is_alias[atom as usize] = true;
            }
        }
        Ok(())
    }

    /// Unless the rule `is_exact`, its heads need no support.
    fn add_disjunction(&mut self, rule: &GroundRule, is_exact: bool) -> Result<(), Stop> {
        self.encoder.circuit.tick()?;
        if rule.is_choice() {
            return Ok(());
        }
        let (atoms, guard) = (self.ground.rules.head(rule), self.guard(rule));
        let heads = self.encoder.literals(atoms)?;
        let mut body = self.encoder.literals(self.ground.rules.body(rule))?;
        let circuit = &mut self.encoder.circuit;
        if is_exact || heads.len() > 2 {
            body = Lits::from_slice(&[circuit.all(body)]);
        }
        circuit.add(body.iter().map(|&lit| !lit).chain(heads.iter().copied()).chain([guard]));
        if heads.len() > 1 && body.len() <= 1 {
            circuit.solver.note_disjunction(body.first().copied().unwrap_or(Lit::TRUE), &heads);
        }
        if !is_exact {
            return Ok(());
        }
        let supports = if atoms_of(atoms).all(|atom| self.definitions.get(atom as usize).len() == 1)
        {
            // With no other rules, the heads exclude each other.
            heads.iter().for_each(|&head| circuit.add([!head, body[0]]));
            at_most_one(&mut self.encoder, &heads, Lit::FALSE)?;
            self.encoder
                .circuit
                .add_group(heads.to_vec(), body[0] == Lit::TRUE && guard == Lit::FALSE);
            heads.clone()
        } else {
            shift(circuit, body[0], &heads)?
        };
        self.shifted.extend(atoms_of(atoms).zip(supports.iter().copied()));
        self.add_disjunction_to_loops(rule, body[0], &heads, &supports);
        Ok(())
    }

    fn add_disjunction_to_loops(
        &mut self,
        rule: &GroundRule,
        body: Lit,
        heads: &[Lit],
        supports: &[Lit],
    ) {
        let (atoms, loops) = (self.ground.rules.head(rule), &self.foundations.loops);
        let vertices =
            atoms.iter().enumerate().filter_map(|(at, &atom)| Some((loops.vertex(atom)?, at)));
        let mut on_loops =
            Vec::from_iter(vertices.map(|(it, at)| (loops.component_of[it as usize], at, it)));
        on_loops.sort_unstable();
        for together in on_loops.chunk_by(|one, other| one.0 == other.0) {
            let applies = match *together {
                [(_, only, _)] => supports[only],
                _ => {
                    let is_outside =
                        |at: &usize| together.binary_search_by_key(at, |it| it.1).is_err();
                    let others = (0..heads.len()).filter(is_outside).map(|at| !heads[at]);
                    self.encoder.circuit.all(others.chain([body]))
                }
            };
            let vertices = Vec::from_iter(together.iter().map(|&(_, _, vertex)| vertex));
            self.foundations.add_rule(&vertices, applies, self.ground.rules.body(rule));
        }
    }

    fn add_definitions(&mut self) -> Result<(), Stop> {
        let mut shifted = std::mem::take(&mut self.shifted);
        shifted.sort_by_key(|&(atom, _)| atom);
        let mut shifted = &shifted[..];
        for atom in 0..self.ground.atom_count() as AtomId {
            if !self.definitions.get(atom as usize).is_empty() {
                let (supports, rest) =
                    shifted.split_at(shifted.iter().take_while(|it| it.0 == atom).count());
                shifted = rest;
                self.add_definition(atom, supports.iter().map(|&(_, support)| support).collect())?;
            }
        }
        Ok(())
    }

    /// `supports` has those from disjunctions so far.
    fn add_definition(&mut self, atom: AtomId, mut supports: Vec<Lit>) -> Result<(), Stop> {
        let (rules, head) = (&self.ground.rules, self.encoder.literals.atoms[atom as usize]);
        let vertex = self.foundations.loops.vertex(Literal::atom(atom));
        let numbers = self.definitions.get(atom as usize);
        let is_only = numbers.len() == 1;
        let alone =
            numbers.iter().map(|&number| self.rule(number)).filter(|it| rules.head(it).len() == 1);
        let alone = SmallVec::<[_; 4]>::from_iter(alone);
        let clauses =
            alone.iter().fold(1, |product, rule| rules.body(rule).len().saturating_mul(product));
        let is_multiplied = is_only || vertex.is_none() && (1..=MOST_MULTIPLIED).contains(&clauses);
        let mut factors = SmallVec::<[Lits; 2]>::new();
        for rule in alone {
            self.encoder.circuit.tick()?;
            let mut applies = head;
            if !self.is_alias[atom as usize] {
                let guard = if rule.is_choice() { Lit::TRUE } else { self.guard(rule) };
                let body = self.encoder.literals(rules.body(rule))?;
                let circuit = &mut self.encoder.circuit;
                if is_multiplied && body.len() != 1 {
                    circuit.add(body.iter().map(|&lit| !lit).chain([head, guard]));
                    factors.push(body);
                } else {
                    applies = circuit.all(body);
                    circuit.add([!applies, head, guard]);
                    supports.push(applies);
                }
            }
            if let Some(vertex) = vertex {
                self.foundations.add_rule(&[vertex], applies, rules.body(rule));
            }
        }
        if !self.is_alias[atom as usize] {
            supports.push(!head);
            multiply_out(&mut self.encoder.circuit, &mut supports, &factors);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Solver, Stop> {
        let ground = self.ground;
        if !self.relaxation.is_loose() {
            let conditions =
                ground.shown.iter().chain(&ground.answers).map(|&(_, condition)| condition);
            for condition in
                conditions.chain(ground.costs.iter().flatten().map(|cost| cost.condition))
            {
                self.encoder.literal(condition)?;
            }
        }
        self.encoder.close();
        let Encoder { circuit, counters, literals, .. } = self.encoder;
        let variables = literals.variables;
        let (unfounded, minimality) = self.foundations.finish(
            &ground.formulas,
            |it| literals.of(it),
            variables,
            circuit.tuning,
        );
        Ok(Solver::new(circuit, counters, unfounded, minimality, literals))
    }
}

/// For each head, "the body holds, and no other head does".
fn shift(circuit: &mut Circuit, body: Lit, heads: &[Lit]) -> Result<Lits, Stop> {
    if heads.len() <= LONGEST_SHIFTED_DIRECTLY {
        let alone = |at: usize| {
            let others = heads[..at].iter().chain(&heads[at + 1..]);
            circuit.all(others.map(|&other| !other).chain([body]))
        };
        return Ok((0..heads.len()).map(alone).collect());
    }
    let mut none_after = vec![Lit::TRUE];
    for &later in heads[1..].iter().rev() {
        circuit.tick()?;
        none_after.push(circuit.all([none_after[none_after.len() - 1], !later]));
    }
    let (mut none_before, mut supports) = (body, Lits::new());
    for (at, &none_after) in none_after.iter().rev().enumerate() {
        circuit.tick()?;
        if at > 0 {
            none_before = circuit.all([none_before, !heads[at - 1]]);
        }
        supports.push(circuit.all([none_before, none_after]));
    }
    Ok(supports)
}

/// Adds "the clause holds, or all the literals of one factor do", without new variables.
fn multiply_out(circuit: &mut Circuit, clause: &mut Vec<Lit>, factors: &[Lits]) {
    let Some((first, rest)) = factors.split_first() else {
        return circuit.add(clause.iter().copied());
    };
    for &lit in first {
        clause.push(lit);
        multiply_out(circuit, clause, rest);
        clause.pop();
    }
}
