//! Gives a formula an auxiliary atom, with rules whose bodies are conjunctions or lower bounds.
//!
//! Such bodies only grow truer as atoms are added. Where a formula `x` grows truer as an atom `p`
//! is taken away, `not p` serves, unless the two lie on one cycle: the check that a model is
//! minimal must then see `p` go. There the atom `q` stands for "`p` is missing", by saturation:
//!
//! ```text
//! q :- not p.    q :- x.    p ; q :- not not x.
//! ```

use rustc_hash::FxHashMap;

use super::cycles::Cycles;
use super::{Unprinted, fitting};
use crate::budget::Budget;
use crate::ground::atoms::AtomId;
use crate::ground::formula::{Literal, Node, Subject, SumId};
use crate::ground::program::GroundProgram;
use crate::program::asp::Sign;

/// As in aspif: the number of an atom, from 1, with a minus for `not`. Auxiliary atoms come last.
pub(super) type Numbered = i32;

pub(super) fn numbered(atom: AtomId) -> Numbered {
    atom as Numbered + 1
}

pub(super) enum Body {
    All(Vec<Numbered>),
    /// The bound, and the literals with their weights, which are positive.
    AtLeast(i32, Vec<(Numbered, i32)>),
}

pub(super) struct BasicRule {
    /// A disjunction.
    pub head: Vec<Numbered>,
    pub body: Body,
}

pub(super) struct Definitions<'g> {
    ground: &'g GroundProgram,
    budget: &'g Budget,
    /// Found when first needed.
    cycles: Option<Cycles>,
    known: FxHashMap<Literal, Numbered>,
    /// By a formula and one of its operands: the atom that says that the operand is missing.
    missing: FxHashMap<(Literal, Literal), Numbered>,
    pub count: usize,
    /// Those that have yet to be printed.
    pub pending: Vec<BasicRule>,
}

impl<'g> Definitions<'g> {
    pub fn new(ground: &'g GroundProgram, budget: &'g Budget) -> Self {
        let (cycles, known, missing, count, pending) = Default::default();
        Self { ground, budget, cycles, known, missing, count, pending }
    }

    pub fn literal(&mut self, literal: Literal) -> Result<Numbered, Unprinted> {
        self.budget.tick()?;
        if let Some(&known) = self.known.get(&literal) {
            return Ok(known);
        }
        match (literal.sign(), literal.subject()) {
            (Sign::Plain, Subject::Atom(atom)) => Ok(numbered(atom)),
            (Sign::Plain, Subject::Node(node)) => self.define(node),
            (Sign::Not, _) => Ok(-self.literal(literal.unsigned())?),
            (Sign::NotNot, _) => {
                let (absent, atom) = (self.literal(literal.negated())?, self.fresh());
                self.derive(atom, vec![absent]);
                self.known.insert(literal, -atom);
                Ok(-atom)
            }
        }
    }

    pub fn literals(&mut self, literals: &[Literal]) -> Result<Vec<Numbered>, Unprinted> {
        literals.iter().map(|&literal| self.literal(literal)).collect()
    }

    /// Holds if one of the literals does.
    pub fn any(&mut self, literals: &[Literal]) -> Result<Numbered, Unprinted> {
        let ways = self.literals(literals)?;
        if let [only] = ways[..] {
            return Ok(only);
        }
        let atom = self.fresh();
        ways.into_iter().for_each(|way| self.derive(atom, vec![way]));
        Ok(atom)
    }

    fn fresh(&mut self) -> Numbered {
        self.count += 1;
        (self.ground.atom_count() + self.count) as Numbered
    }

    fn derive(&mut self, atom: Numbered, body: Vec<Numbered>) {
        self.pending.push(BasicRule { head: vec![atom], body: Body::All(body) });
    }

    fn define(&mut self, node: usize) -> Result<Numbered, Unprinted> {
        let (formula, atom) = (Literal::node(node), self.fresh());
        self.known.insert(formula, atom);
        match self.ground.formulas.nodes[node] {
            Node::All(ref operands) => {
                let body = self.literals(operands)?;
                self.derive(atom, body);
            }
            Node::Any(ref operands) => {
                self.literals(operands)?.into_iter().for_each(|way| self.derive(atom, vec![way]));
            }
            Node::Implies([condition, consequence]) => {
                for way in [self.missing(formula, condition)?, self.literal(consequence)?] {
                    self.derive(atom, vec![way]);
                }
            }
            Node::AtLeast(sum, bound) => self.derive_by_sum(formula, sum, 1, bound)?,
            Node::AtMost(sum, bound) => self.derive_by_sum(formula, sum, -1, -bound)?,
            Node::Differs(sum, bound) => {
                self.derive_by_sum(formula, sum, 1, bound + 1)?;
                self.derive_by_sum(formula, sum, -1, 1 - bound)?;
            }
        }
        Ok(atom)
    }

    /// Derives the formula's atom if the sum, times `factor`, is at least `bound`.
    fn derive_by_sum(
        &mut self,
        formula: Literal,
        sum: SumId,
        factor: i64,
        mut bound: i64,
    ) -> Result<(), Unprinted> {
        let terms = &self.ground.formulas.sums[sum];
        // An upper bound that holds in a model holds in each part of it, so the model alone decides.
        let is_upper_bound = terms.iter().all(|&(weight, _)| factor * weight < 0)
            && !matches!(self.ground.node(formula), Some(Node::Differs(..)));
        let (mut weighted, mut total) = (Vec::new(), 0);
        for &(weight, literal) in terms.iter() {
            let weight = factor * weight;
            let counted = match weight {
                0.. => self.literal(literal)?,
                _ if is_upper_bound => self.literal(literal.negated())?,
                _ => self.missing(formula, literal)?,
            };
            bound -= weight.min(0);
            total += weight.abs();
            weighted.push((counted, fitting(weight.abs())?));
        }
        fitting(total)?;
        let body = Body::AtLeast(fitting(bound)?, weighted);
        self.pending.push(BasicRule { head: vec![self.known[&formula]], body });
        Ok(())
    }

    /// What stands for the absence of `operand` in the rules of `formula`.
    fn missing(&mut self, formula: Literal, operand: Literal) -> Result<Numbered, Unprinted> {
        let cycles = match &self.cycles {
            Some(cycles) => cycles,
            None => self.cycles.insert(Cycles::new(self.ground, self.budget)?),
        };
        if !cycles.joins(formula, operand) {
            return self.literal(operand.negated());
        }
        if let Some(&known) = self.missing.get(&(formula, operand)) {
            return Ok(known);
        }
        let atom = self.fresh();
        self.missing.insert((formula, operand), atom);
        match self.ground.node(operand) {
            None => {
                let present = self.literal(operand)?;
                self.derive(atom, vec![-present]);
                self.derive(atom, vec![self.known[&formula]]);
                let body = Body::All(vec![self.literal(formula.signed(Sign::NotNot))?]);
                self.pending.push(BasicRule { head: vec![present, atom], body });
            }
            Some(Node::All(parts)) => {
                for &part in parts.iter() {
                    let way = self.missing(formula, part)?;
                    self.derive(atom, vec![way]);
                }
            }
            Some(Node::Any(parts)) => {
                let body = parts.iter().map(|&part| self.missing(formula, part));
                let body = body.collect::<Result<_, _>>()?;
                self.derive(atom, body);
            }
            Some(_) => unreachable!("a condition holds no aggregate and no conditional literal"),
        }
        Ok(atom)
    }
}
