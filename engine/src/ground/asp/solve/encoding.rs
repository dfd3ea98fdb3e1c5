//! The completion of a ground program, as clauses.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::circuit::Circuit;
use super::counter::Counter;
use crate::budget::{Budget, Stop};
use crate::ground::atoms::{AtomId, State};
use crate::ground::formula::{Literal, Node, Subject, SumId};
use crate::ground::program::{GroundProgram, GroundRule, Origin};
use crate::program::asp::Sign;
use crate::sat::{Lit, Solver};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Questions,
    Listing,
    Core,
}

/// A rule that may derive an atom.
#[derive(Clone, Copy)]
pub(super) struct Support {
    pub atom: AtomId,
    pub rule: u32,
    /// The body holds, and no other disjunct does.
    pub applies: Lit,
}

pub(super) struct Encoding<'g> {
    pub ground: &'g GroundProgram,
    pub circuit: Circuit,
    /// In the order of their atoms.
    pub supports: Vec<Support>,
    /// For a core: the assumptions without which the rules of each origin need not hold.
    pub selectors: Option<BTreeMap<Origin, Lit>>,
    /// How many variables stand for atoms, or follow from those. They come first.
    pub own_variables: usize,
    atoms: Vec<Lit>,
    nodes: Vec<Option<Lit>>,
    counters: Vec<Option<Box<Counter>>>,
    /// By variable, for those that are watched.
    model: Vec<bool>,
}

pub(super) type Lits = SmallVec<[Lit; 8]>;

pub(super) fn atoms_of(literals: &[Literal]) -> impl Iterator<Item = AtomId> {
    literals.iter().filter_map(|literal| literal.as_atom())
}

impl<'g> Encoding<'g> {
    pub fn new(ground: &'g GroundProgram, purpose: Purpose, budget: &Budget) -> Result<Self, Stop> {
        let wants_core = purpose == Purpose::Core;
        let solver =
            if purpose == Purpose::Listing { Solver::for_listing() } else { Solver::default() };
        let circuit = Circuit::new(solver, budget, ground.bytes() + 12 * ground.atom_count());
        let mut encoding = Self {
            ground,
            supports: Vec::new(),
            selectors: wants_core.then(BTreeMap::new),
            own_variables: 0,
            atoms: Vec::new(),
            nodes: vec![None; ground.formulas.nodes.len()],
            counters: Vec::from_iter(ground.formulas.sums.iter().map(|_| None)),
            model: Vec::new(),
            circuit,
        };
        let rules = encoding.add_atoms()?;
        encoding.own_variables = encoding.circuit.solver.variables(0).variable();
        if !wants_core {
            encoding.add_groups()?;
        }
        rules.into_iter().try_for_each(|number| encoding.add_rule(number))?;
        encoding.supports.sort_by_key(|support| support.atom);
        for same in encoding.supports.chunk_by(|one, other| one.atom == other.atom) {
            encoding.circuit.tick()?;
            let atom = encoding.atoms[same[0].atom as usize];
            if same[0].applies != atom {
                encoding.circuit.add(same.iter().map(|own| own.applies).chain([!atom]));
            }
        }
        let conditions = ground.shown.iter().chain(&ground.answers).map(|own| own.1);
        for condition in conditions.chain(ground.costs.iter().flatten().map(|own| own.1)) {
            encoding.literal(condition)?;
        }
        Ok(encoding)
    }

    /// Gives each atom its literal, and says which rules still need clauses.
    ///
    /// An atom with one plain rule is its body, so that sums see through it to the choices.
    fn add_atoms(&mut self) -> Result<Vec<u32>, Stop> {
        let GroundProgram { atoms, rules, .. } = self.ground;
        let is_fact = |atom| atoms.state(atom) == State::Fact;
        let is_needed = |rule: &GroundRule| !atoms_of(rules.head(rule)).any(is_fact);
        let needed = (0..).zip(&rules.list).filter(|(_, rule)| is_needed(rule));
        let mut counts = vec![0u8; atoms.count()];
        for (_, rule) in needed.clone() {
            let (head, body) = (rules.head(rule), rules.body(rule));
            let is_plain = !rule.is_choice
                && head.len() == 1
                && atoms_of(body).count() == body.len()
                && self.selectors.is_none();
            for atom in atoms_of(head) {
                counts[atom as usize] = (counts[atom as usize] + 2 - u8::from(is_plain)).min(2);
            }
        }
        for (atom, &count) in (0..).zip(&counts) {
            self.circuit.tick()?;
            let own = (count == 2).then(|| self.circuit.solver.variable());
            self.atoms.push(own.unwrap_or(self.circuit.constant(is_fact(atom))));
        }
        let mut left = Vec::new();
        for (number, rule) in needed {
            self.circuit.tick()?;
            let defined = atoms_of(rules.head(rule)).next().filter(|&it| counts[it as usize] == 1);
            let Some(atom) = defined else {
                left.push(number);
                continue;
            };
            // An atom of the body whose own rule comes later cannot wait for it.
            for early in atoms_of(rules.body(rule)) {
                if counts[early as usize] == 1 {
                    counts[early as usize] = 2;
                    self.atoms[early as usize] = self.circuit.solver.variable();
                }
            }
            if std::mem::replace(&mut counts[atom as usize], 2) == 2 {
                left.push(number);
                continue;
            }
            let applies = self.conjunction(rules.body(rule))?;
            self.atoms[atom as usize] = applies;
            self.supports.push(Support { atom, rule: number, applies });
        }
        Ok(left)
    }

    fn add_rule(&mut self, number: u32) -> Result<(), Stop> {
        self.circuit.tick()?;
        let rules = &self.ground.rules;
        let rule = &rules.list[number as usize];
        let is_optional = !rule.is_choice && rule.origin != Origin::Acyclicity;
        let selector = self.selectors.as_mut().filter(|_| is_optional).map(|selectors| {
            !*selectors.entry(rule.origin).or_insert_with(|| self.circuit.solver.variable())
        });
        if rules.head(rule).is_empty() {
            return self.forbid(rules.body(rule), selector);
        }
        let (head, body) = (self.literals(rules.head(rule))?, self.conjunction(rules.body(rule))?);
        if !rule.is_choice {
            self.circuit.add(head.iter().copied().chain([!body]).chain(selector));
        }
        let mut none_after = Lits::from_iter([self.circuit.truth]);
        for &later in head[1..].iter().rev() {
            none_after.push(self.circuit.all([none_after[none_after.len() - 1], !later]));
        }
        let mut none_before = body;
        for (at, atom) in atoms_of(rules.head(rule)).enumerate() {
            self.circuit.tick()?;
            if at > 0 {
                none_before = self.circuit.all([none_before, !head[at - 1]]);
            }
            let applies = self.circuit.all([none_before, none_after[head.len() - 1 - at]]);
            self.supports.push(Support { atom, rule: number, applies });
        }
        Ok(())
    }

    pub fn supports_of(&self, atom: AtomId) -> &[Support] {
        let own = &self.supports[self.supports.partition_point(|own| own.atom < atom)..];
        &own[..own.partition_point(|own| own.atom == atom)]
    }

    pub fn literals(&mut self, literals: &[Literal]) -> Result<Lits, Stop> {
        literals.iter().map(|&literal| self.literal(literal)).collect()
    }

    pub fn conjunction(&mut self, literals: &[Literal]) -> Result<Lit, Stop> {
        let literals = self.literals(literals)?;
        Ok(self.circuit.all(literals))
    }

    /// A node gets its clauses when it is first asked for.
    pub fn literal(&mut self, literal: Literal) -> Result<Lit, Stop> {
        if let Subject::Node(node) = literal.subject()
            && self.nodes[node].is_none()
        {
            self.circuit.tick()?;
            self.nodes[node] = Some(self.node(&self.ground.formulas.nodes[node])?);
        }
        Ok(self.known(literal))
    }

    /// Of an atom, or of a node that has been asked for.
    pub fn known(&self, literal: Literal) -> Lit {
        let own = match literal.subject() {
            Subject::Atom(atom) => self.atoms[atom as usize],
            Subject::Node(node) => self.nodes[node].expect("a node is encoded before it is read"),
        };
        own.signed(literal.sign() != Sign::Not)
    }

    fn node(&mut self, node: &Node) -> Result<Lit, Stop> {
        let either = match *node {
            Node::All(ref operands) => return self.conjunction(operands),
            Node::AtLeast(sum, bound) => return self.at_least(sum, bound),
            Node::AtMost(sum, bound) => return Ok(!self.at_least(sum, bound + 1)?),
            Node::Any(ref operands) => self.literals(operands)?,
            Node::Implies([condition, consequence]) => {
                self.literals(&[condition.negated(), consequence])?
            }
            Node::Differs(sum, bound) => {
                Lits::from_slice(&[!self.at_least(sum, bound)?, self.at_least(sum, bound + 1)?])
            }
        };
        Ok(self.circuit.any(either))
    }

    pub fn counter(&mut self, terms: &[(i64, Literal)]) -> Result<Counter, Stop> {
        let terms = terms.iter().map(|&(weight, own)| Ok((weight, self.literal(own)?)));
        let terms = terms.collect::<Result<_, Stop>>()?;
        Counter::new(&mut self.circuit, terms)
    }

    pub fn at_least(&mut self, sum: SumId, bound: i64) -> Result<Lit, Stop> {
        let counter = match self.counters[sum].take() {
            Some(counter) => counter,
            None => self.counter(&self.ground.formulas.sums[sum])?.into(),
        };
        self.counters[sum].insert(counter).at_least(&mut self.circuit, bound)
    }

    /// The literals of the atoms, and of the nodes that have been asked for.
    pub fn encoded(&self) -> impl Iterator<Item = Lit> {
        let truth = self.circuit.truth;
        let own = self.atoms.iter().chain(self.nodes.iter().flatten()).copied();
        own.filter(move |own| own.variable() != truth.variable()).chain([truth])
    }

    /// `watched` is in order.
    pub fn keep_model(&mut self, watched: &[Lit]) {
        self.model.resize(watched.last().map_or(0, |last| last.variable() + 1), false);
        for &own in watched {
            self.model[own.variable()] = self.circuit.solver.is_true(own) == own.is_positive();
        }
    }

    /// Of a watched literal, in the model that was kept.
    pub fn is_true(&self, literal: Lit) -> bool {
        self.model[literal.variable()] == literal.is_positive()
    }

    pub fn holds(&self, literal: Literal) -> bool {
        self.is_true(self.known(literal))
    }
}
