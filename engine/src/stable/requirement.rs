//! Integrity constraints. Where one says "at most one" or "at least one", it needs no counter.

use rustc_hash::FxHashSet;

use super::circuit::Lits;
use super::encoder::Encoder;
use crate::budget::Stop;
use crate::ground::{Formulas, Literal, Node, Subject, SumId};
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
        (Node::All(operands), true) => {
            operands.iter().for_each(|&operand| split(formulas, operand, parts))
        }
        (Node::Any(operands), false) => {
            operands.iter().for_each(|operand| split(formulas, operand.negated(), parts));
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

/// The literals of a sum whose weights are all 1.
fn counted(encoder: &mut Encoder, sum: SumId) -> Result<Option<Lits>, Stop> {
    let terms = &encoder.formulas.sums[sum];
    let is_count = terms.iter().all(|term| term.0 == 1);
    is_count.then(|| terms.iter().map(|term| encoder.literal(term.1)).collect()).transpose()
}

/// Tells the circuit of the sets in which these bodies of constraints allow at most one true member.
pub(super) fn add_groups<'a>(
    encoder: &mut Encoder,
    bodies: impl Iterator<Item = &'a [Literal]>,
) -> Result<(), Stop> {
    let mut parts = Vec::new();
    for body in bodies {
        if let [only] = body {
            split(encoder.formulas, only.negated(), &mut parts);
        }
    }
    let inhabited = FxHashSet::from_iter(parts.iter().filter_map(|part| match part {
        Requirement::AtLeast(sum, 1) => Some(*sum),
        _ => None,
    }));
    for part in parts {
        encoder.circuit.tick()?;
        if let Requirement::AtMost(sum, 1) = part
            && let Some(members) = counted(encoder, sum)?
        {
            encoder.circuit.add_group(members.into_vec(), inhabited.contains(&sum));
        }
    }
    Ok(())
}

/// At most one member holds, unless `excuse` does.
pub(super) fn at_most_one(encoder: &mut Encoder, members: &[Lit], excuse: Lit) -> Result<(), Stop> {
    let Encoder { circuit, counters, .. } = encoder;
    // With an excuse the pairs are clauses of three, which cost far more.
    if members.len() <= circuit.tuning.longest_pairwise / if excuse == Lit::FALSE { 1 } else { 4 } {
        for (at, &one) in members.iter().enumerate() {
            members[..at].iter().for_each(|&other| circuit.add([!one, !other, excuse]));
        }
        return Ok(());
    }
    // The counter must not take for granted the very groups that it is to enforce.
    let groups = std::mem::take(&mut circuit.groups_of);
    let counter = counters.add(circuit, members.iter().map(|&member| (1, member)).collect());
    circuit.groups_of = groups;
    let several = counters.at_least(circuit, counter?, 2)?;
    circuit.add([!several, excuse]);
    Ok(())
}

/// Forbids the body, unless `excuse` holds.
pub(super) fn forbid(encoder: &mut Encoder, body: &[Literal], excuse: Lit) -> Result<(), Stop> {
    encoder.circuit.tick()?;
    let last = body.iter().rposition(|literal| literal.as_atom().is_none());
    let mut excuses = Lits::from_slice(&[excuse]);
    for (_, &other) in body.iter().enumerate().filter(|(at, _)| Some(*at) != last) {
        excuses.push(!encoder.literal(other)?);
    }
    let Some(last) = last else {
        encoder.circuit.add(excuses);
        return Ok(());
    };
    excuses.retain(|excuse| *excuse != Lit::FALSE);
    let mut parts = Vec::new();
    split(encoder.formulas, body[last].negated(), &mut parts);
    for part in parts {
        encoder.circuit.tick()?;
        let members = match part {
            Requirement::AtLeast(sum, 1) | Requirement::AtMost(sum, 1) => counted(encoder, sum)?,
            _ => None,
        };
        let either = match (part, members) {
            (Requirement::AtMost(..), Some(members)) => {
                let excuse = encoder.circuit.any(excuses.clone());
                at_most_one(encoder, &members, excuse)?;
                continue;
            }
            (_, Some(members)) => {
                if excuses.len() <= 1 {
                    let condition = excuses.first().map_or(Lit::TRUE, |&excuse| !excuse);
                    encoder.circuit.solver.note_disjunction(condition, &members);
                }
                members
            }
            (Requirement::Holds(literal), _) => encoder.literals(&[literal])?,
            (Requirement::AtLeast(sum, bound), _) => [encoder.at_least(sum, bound)?][..].into(),
            (Requirement::AtMost(sum, bound), _) => [!encoder.at_least(sum, bound + 1)?][..].into(),
        };
        encoder.circuit.add(either.into_iter().chain(excuses.iter().copied()));
    }
    Ok(())
}
