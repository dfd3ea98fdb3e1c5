//! The literals of a ground program's atoms and formulas.

use super::circuit::{Circuit, Lits};
use super::counters::{CounterId, Counters};
use crate::budget::Stop;
use crate::ground::{Formulas, Literal, Node, Subject, SumId};
use crate::program::asp::Sign;
use crate::sat::Lit;

#[derive(Default)]
pub(super) struct Literals {
    pub atoms: Vec<Lit>,
    nodes: Vec<Option<Lit>>,
    /// How many variables the encoding has. Later ones differ from thread to thread.
    pub variables: usize,
}

impl Literals {
    /// Of an atom, or of a formula that has been encoded.
    #[inline]
    pub fn of(&self, literal: Literal) -> Lit {
        let unsigned = match literal.subject() {
            Subject::Atom(atom) => self.atoms[atom as usize],
            Subject::Node(node) => {
                self.nodes[node].expect("a formula is encoded before it is read")
            }
        };
        unsigned.signed(literal.sign() != Sign::Not)
    }
}

pub(super) struct Encoder<'g> {
    pub formulas: &'g Formulas,
    pub circuit: Circuit,
    pub counters: Counters,
    pub literals: Literals,
    /// By sum.
    counter_of: Vec<Option<CounterId>>,
}

impl<'g> Encoder<'g> {
    pub fn new(formulas: &'g Formulas, circuit: Circuit) -> Self {
        let mut nodes = vec![None; formulas.nodes.len()];
        nodes[0] = Some(Lit::TRUE);
        let (literals, counter_of) =
            (Literals { nodes, ..Literals::default() }, vec![None; formulas.sums.len()]);
        Self { formulas, circuit, counters: Counters::default(), literals, counter_of }
    }

    pub fn literals(&mut self, literals: &[Literal]) -> Result<Lits, Stop> {
        let mut encoded = Lits::new();
        for &literal in literals {
            encoded.push(self.literal(literal)?);
        }
        Ok(encoded)
    }

    pub fn conjunction(&mut self, literals: &[Literal]) -> Result<Lit, Stop> {
        let literals = self.literals(literals)?;
        Ok(self.circuit.all(literals))
    }

    /// A formula gets its clauses when it is first asked for.
    #[inline]
    pub fn literal(&mut self, literal: Literal) -> Result<Lit, Stop> {
        if let Subject::Node(node) = literal.subject()
            && self.literals.nodes[node].is_none()
        {
            self.circuit.tick()?;
            self.literals.nodes[node] = Some(self.node(&self.formulas.nodes[node])?);
        }
        Ok(self.literals.of(literal))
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

    pub fn at_least(&mut self, sum: SumId, bound: i64) -> Result<Lit, Stop> {
        let counter = match self.counter_of[sum] {
            Some(counter) => counter,
            None => {
                let terms = self.formulas.sums[sum].iter();
                let terms = terms.map(|&(weight, term)| Ok((weight, self.literal(term)?)));
                let terms = terms.collect::<Result<_, Stop>>()?;
                *self.counter_of[sum].insert(self.counters.add(&mut self.circuit, terms)?)
            }
        };
        self.counters.at_least(&mut self.circuit, counter, bound)
    }

    /// Frees what only the encoding needed.
    pub fn close(&mut self) {
        self.counter_of.drain(..).flatten().for_each(|counter| self.counters.close(counter));
        self.literals.variables = self.circuit.solver.trail().variables();
        self.circuit.forget_conjunctions();
    }
}
