//! A set of atoms that a stable model meets has a rule whose body holds without any of them.

use super::encoding::{Encoding, Lits, atoms_of};
use crate::budget::Stop;
use crate::ground::atoms::AtomId;
use crate::ground::formula::{Literal, Node, Subject};
use crate::program::asp::Sign;
use crate::sat::Lit;

/// What a literal says when the set's atoms are taken from a model.
#[derive(Clone, Copy)]
struct Without {
    /// True in each model in which it then holds, and for a conjunction of atoms in no other.
    literal: Lit,
    /// Whether it does in the present model.
    holds: bool,
}

impl Encoding<'_> {
    /// The rules that have one of these in their head, each once.
    pub fn rules_of(&self, atoms: &[AtomId]) -> Vec<u32> {
        let supports = atoms.iter().flat_map(|&atom| self.supports_of(atom));
        let mut rules = Vec::from_iter(supports.map(|support| support.rule));
        rules.sort_unstable();
        rules.dedup();
        rules
    }

    /// The set is in order, and the present model can do without it.
    pub fn add_loop_formula(&mut self, set: &[AtomId]) -> Result<(), Stop> {
        let (rules, mut supports) = (&self.ground.rules, Vec::new());
        for number in self.rules_of(set) {
            self.circuit.tick()?;
            let rule = &rules.list[number as usize];
            let body = rules.body(rule).iter().map(|&own| self.without(own, set).literal);
            let mut support = Lits::from_iter(body);
            let others = atoms_of(rules.head(rule)).filter(|own| set.binary_search(own).is_err());
            support.extend(others.map(|atom| !self.known(Literal::atom(atom))));
            supports.push(self.circuit.all(support));
        }
        let is_supported = self.circuit.solver.variable();
        self.circuit.add(supports.into_iter().chain([!is_supported]));
        for &atom in set {
            self.circuit.add([!self.known(Literal::atom(atom)), is_supported]);
        }
        Ok(())
    }

    fn without(&mut self, literal: Literal, set: &[AtomId]) -> Without {
        let own = Without { literal: self.known(literal), holds: self.holds(literal) };
        let formulas = &self.ground.formulas;
        let node = match literal.subject() {
            _ if literal.sign() != Sign::Plain => return own,
            Subject::Atom(atom) if set.binary_search(&atom).is_err() => return own,
            Subject::Atom(_) => return Without { literal: !self.circuit.truth, holds: false },
            Subject::Node(node) => &formulas.nodes[node],
        };
        let mut each =
            |operands: &[Literal]| Vec::from_iter(operands.iter().map(|&it| self.without(it, set)));
        let (literal, holds) = match *node {
            Node::All(ref operands) => {
                let all = each(operands);
                (self.circuit.all(all.iter().map(|it| it.literal)), all.iter().all(|it| it.holds))
            }
            Node::Any(ref operands) => {
                let all = each(operands);
                (self.circuit.any(all.iter().map(|it| it.literal)), all.iter().any(|it| it.holds))
            }
            Node::Implies(operands) => {
                let pair = each(&operands);
                let either = self.circuit.any([!pair[0].literal, pair[1].literal]);
                (self.circuit.all([own.literal, either]), !pair[0].holds || pair[1].holds)
            }
            _ if !own.holds => return own,
            Node::AtLeast(sum, _) | Node::AtMost(sum, _) | Node::Differs(sum, _) => {
                let terms =
                    formulas.sums[sum].iter().map(|&(it, own)| (it, self.without(own, set)));
                let terms = Vec::from_iter(terms);
                let Some(changes) = helpful_changes(node, &terms) else { return own };
                let has_changed = self.circuit.any(changes);
                (self.circuit.all([own.literal, has_changed]), false)
            }
        };
        Without { literal, holds: own.holds && holds }
    }
}

/// If the terms fail the node's test, literals of which one must be true for them to pass it.
fn helpful_changes(node: &Node, terms: &[(i64, Without)]) -> Option<Vec<Lit>> {
    let total: i64 = terms.iter().filter(|term| term.1.holds).map(|term| term.0).sum();
    let (may_rise, may_fall) = match *node {
        Node::AtLeast(_, bound) if total < bound => (true, false),
        Node::AtMost(_, bound) if total > bound => (false, true),
        Node::Differs(_, bound) if total == bound => (true, true),
        _ => return None,
    };
    let helpful = terms.iter().filter(|(weight, own)| match (*weight > 0) != own.holds {
        true => may_rise,
        false => may_fall,
    });
    Some(helpful.map(|(_, own)| own.literal.signed(!own.holds)).collect())
}
