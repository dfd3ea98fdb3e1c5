//! Integrity constraints. Where one says "at most one" or "at least one", it needs no counter.

use rustc_hash::FxHashSet;

use super::encoding::{Encoding, Lits};
use crate::budget::Stop;
use crate::ground::at_most_one::add_at_most_one;
use crate::ground::formula::{Formulas, Literal, Node, Subject, SumId};
use crate::program::asp::Sign;
use crate::sat::Lit;

enum Requirement {
    Holds(Literal),
    AtLeast(SumId, i64),
    AtMost(SumId, i64),
}

/// Splits "the literal holds" into parts that must all hold.
fn split(formulas: &Formulas, literal: Literal, parts: &mut Vec<Requirement>) {
    let Subject::Node(node) = literal.subject() else {
        return parts.push(Requirement::Holds(literal));
    };
    match (&formulas.nodes[node], literal.sign() != Sign::Not) {
        (Node::All(operands), true) => operands.iter().for_each(|&own| split(formulas, own, parts)),
        (Node::Any(operands), false) => {
            operands.iter().for_each(|own| split(formulas, own.negated(), parts));
        }
        (&Node::AtLeast(sum, bound), true) => parts.push(Requirement::AtLeast(sum, bound)),
        (&Node::AtLeast(sum, bound), false) => parts.push(Requirement::AtMost(sum, bound - 1)),
        (&Node::AtMost(sum, bound), true) => parts.push(Requirement::AtMost(sum, bound)),
        (&Node::AtMost(sum, bound), false) => parts.push(Requirement::AtLeast(sum, bound + 1)),
        (&Node::Differs(sum, bound), false) => {
            parts.extend([Requirement::AtLeast(sum, bound), Requirement::AtMost(sum, bound)]);
        }
        _ => parts.push(Requirement::Holds(literal)),
    }
}

impl Encoding<'_> {
    /// The literals of a sum whose weights are all 1.
    fn counted(&mut self, sum: SumId) -> Result<Option<Lits>, Stop> {
        let terms = &self.ground.formulas.sums[sum];
        let is_count = terms.iter().all(|term| term.0 == 1);
        is_count.then(|| terms.iter().map(|term| self.literal(term.1)).collect()).transpose()
    }

    /// Tells the circuit of the sets that may never have two true members.
    pub fn add_groups(&mut self) -> Result<(), Stop> {
        let (rules, mut parts) = (&self.ground.rules, Vec::new());
        for rule in &rules.list {
            if let ([], [only]) = (rules.head(rule), rules.body(rule)) {
                split(&self.ground.formulas, only.negated(), &mut parts);
            }
        }
        let inhabited = FxHashSet::from_iter(parts.iter().filter_map(|part| match part {
            Requirement::AtLeast(sum, 1) => Some(*sum),
            _ => None,
        }));
        for part in parts {
            self.circuit.tick()?;
            if let Requirement::AtMost(sum, 1) = part
                && let Some(members) = self.counted(sum)?
            {
                self.circuit.add_group(members.into_vec(), inhabited.contains(&sum));
            }
        }
        Ok(())
    }

    /// Forbids the body, unless `excuse` holds.
    pub fn forbid(&mut self, body: &[Literal], excuse: Option<Lit>) -> Result<(), Stop> {
        let last = body.iter().rposition(|own| matches!(own.subject(), Subject::Node(_)));
        let mut excuses = Lits::from_iter(excuse);
        for (_, &other) in body.iter().enumerate().filter(|(at, _)| Some(*at) != last) {
            excuses.push(!self.literal(other)?);
        }
        let Some(last) = last else {
            self.circuit.add(excuses);
            return Ok(());
        };
        let mut parts = Vec::new();
        split(&self.ground.formulas, body[last].negated(), &mut parts);
        for part in parts {
            self.circuit.tick()?;
            let members = match part {
                Requirement::AtLeast(sum, 1) | Requirement::AtMost(sum, 1) => self.counted(sum)?,
                _ => None,
            };
            let either = match (part, members) {
                (Requirement::AtMost(..), Some(members)) => {
                    let excuse = (!excuses.is_empty()).then(|| self.circuit.any(excuses.clone()));
                    add_at_most_one(&mut self.circuit.solver, &members, excuse);
                    continue;
                }
                (_, Some(members)) => members,
                (Requirement::Holds(literal), _) => self.literals(&[literal])?,
                (Requirement::AtLeast(sum, bound), _) => [self.at_least(sum, bound)?][..].into(),
                (Requirement::AtMost(sum, bound), _) => {
                    [!self.at_least(sum, bound + 1)?][..].into()
                }
            };
            self.circuit.add(either.into_iter().chain(excuses.iter().copied()));
        }
        Ok(())
    }
}
