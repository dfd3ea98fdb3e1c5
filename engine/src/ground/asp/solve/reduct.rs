//! Asks a second solver for a part of the model that still satisfies its reduct.

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::counter::Counter;
use super::encoding::Encoding;
use crate::budget::Stop;
use crate::ground::atoms::AtomId;
use crate::ground::formula::{Literal, Node, Subject, SumId};
use crate::program::asp::Sign;
use crate::sat::{Lit, Solver};

struct Reduct<'a> {
    encoding: &'a Encoding<'a>,
    circuit: Circuit,
    /// What holds in the part: the doubted atoms, and the nodes that have been met.
    in_part: FxHashMap<Literal, Lit>,
}

/// Some of the `doubted` atoms that the model can do without, or none. Both are in order.
pub(super) fn spare(encoding: &Encoding, doubted: &[AtomId]) -> Result<Vec<AtomId>, Stop> {
    let mut circuit =
        Circuit::new(Solver::default(), &encoding.circuit.budget, encoding.circuit.bytes());
    let variables = Vec::from_iter(doubted.iter().map(|_| circuit.solver.variable()));
    circuit.add(variables.iter().map(|&own| !own));
    let in_part = doubted.iter().map(|&atom| Literal::atom(atom)).zip(variables.clone()).collect();
    let mut reduct = Reduct { encoding, circuit, in_part };
    let rules = &encoding.ground.rules;
    for number in encoding.rules_of(doubted) {
        let rule = &rules.list[number as usize];
        if rules.body(rule).iter().all(|&own| encoding.holds(own)) {
            let body = reduct.literals(rules.body(rule))?.into_iter().map(|own| !own);
            let head = reduct.literals(rules.head(rule))?;
            reduct.circuit.add(body.chain(head));
        }
    }
    let Circuit { solver, budget, .. } = &mut reduct.circuit;
    let is_found = solver.solve(&[], budget)?;
    let dropped =
        doubted.iter().zip(variables).filter(|&(_, own)| is_found && !solver.is_true(own));
    Ok(dropped.map(|(&atom, _)| atom).collect())
}

impl Reduct<'_> {
    fn literals(&mut self, literals: &[Literal]) -> Result<Vec<Lit>, Stop> {
        literals.iter().map(|&own| self.literal(own)).collect()
    }

    fn literal(&mut self, literal: Literal) -> Result<Lit, Stop> {
        self.circuit.tick()?;
        let holds = self.encoding.holds(literal);
        let node = match (self.in_part.get(&literal), literal.subject()) {
            (Some(&known), _) => return Ok(known),
            (_, Subject::Node(node)) if holds && literal.sign() == Sign::Plain => node,
            _ => return Ok(self.circuit.constant(holds)),
        };
        let either = match self.encoding.ground.formulas.nodes[node] {
            Node::All(ref operands) => {
                let operands = self.literals(operands)?;
                vec![self.circuit.all(operands)]
            }
            Node::Any(ref operands) => self.literals(operands)?,
            Node::Implies([condition, consequence]) => {
                vec![!self.literal(condition)?, self.literal(consequence)?]
            }
            Node::AtLeast(sum, bound) => vec![self.at_least(sum, bound)?],
            Node::AtMost(sum, bound) => vec![!self.at_least(sum, bound + 1)?],
            Node::Differs(sum, bound) => {
                vec![!self.at_least(sum, bound)?, self.at_least(sum, bound + 1)?]
            }
        };
        let own = self.circuit.any(either);
        self.in_part.insert(literal, own);
        Ok(own)
    }

    fn at_least(&mut self, sum: SumId, bound: i64) -> Result<Lit, Stop> {
        let terms = self.encoding.ground.formulas.sums[sum].iter();
        let terms = terms.map(|&(weight, own)| Ok((weight, self.literal(own)?)));
        let terms = terms.collect::<Result<_, Stop>>()?;
        Counter::new(&mut self.circuit, terms)?.at_least(&mut self.circuit, bound)
    }
}
