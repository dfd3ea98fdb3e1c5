//! What becomes of an instance whose antecedent has matched: nothing if it is satisfied, the end of
//! the branch if it has no alternative, a step if it has one, and otherwise a wait.

use super::agenda::Agenda;
use super::atoms::State;
use super::branch::{Branch, Evidence};
use super::candidate::{Cause, Truth};
use super::ending::{Break, Ending, Flow};
use super::ids::{AtomId, NONE};
use super::join::Solution;
use super::plans::Matched;
use super::rule::{Disjunct, Rule};
use super::waiting::{Kind, Mark};
use crate::budget::Halt;
use crate::term::{ArithmeticFault, TermId};

/// What drafting the alternatives of an instance has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Draft {
    Violated,
    Satisfied,
    Fault(ArithmeticFault),
}

#[inline]
pub(super) fn fire(branch: &mut Branch, matched: Matched, fault: Option<ArithmeticFault>) -> Flow {
    branch.refuters.clear();
    if let (Some(head), None) = (matched.rule.plain_head(), fault)
        && let Ok(atom) = head.intern(&branch.join.bindings, &mut branch.model.candidate)
    {
        let status = branch.model.candidate.atoms.status(atom);
        return match status.state() {
            State::Derived => Ok(()),
            State::Absent => {
                branch.refuters.push(status.position());
                Err(Break::Ended(Ending::Violated(cause(branch, matched))))
            }
            State::Unknown | State::Required => {
                let cause = cause(branch, matched);
                branch.derive(atom, cause)
            }
        };
    }
    fire_in_general(branch, matched, fault)
}

fn fire_in_general(branch: &mut Branch, matched: Matched, fault: Option<ArithmeticFault>) -> Flow {
    let (rule, start, records) = (matched.rule, branch.waiting.mark(), branch.records.mark());
    let mut draft = draft_nots(branch, rule, fault);
    let head = branch.waiting.mark();
    if draft == Draft::Violated {
        draft = draft_head(branch, matched)?;
    }
    match draft {
        Draft::Violated => branch.waiting.drop_repeats(start),
        Draft::Satisfied => {
            branch.waiting.discard(start);
            branch.records.undo(records);
            return Ok(());
        }
        // A fault is an error only if the `not`s hold, so it waits for them as a consequent would.
        Draft::Fault(fault) => {
            branch.waiting.discard(head);
            let atom = branch.fault_atom(rule.clause, fault);
            branch.waiting.draft_item(atom, branch.waiting.runs.len());
            branch.waiting.draft_alternative(head, Kind::Disjunct(0));
        }
    }
    let flow = match branch.waiting.alternatives.len() - start.alternatives {
        0 => Err(Break::Ended(Ending::Violated(cause(branch, matched)))),
        1 if !(rule.grows && branch.waiting.is_disjunct(start.alternatives)) => {
            let cause = cause(branch, matched);
            branch.apply(start.alternatives, cause)
        }
        _ => {
            let (record, weight) =
                (record(branch, matched), rule.grows.then(|| weight(branch, head)));
            branch.waiting.add(start, record, rule.component, weight, &mut branch.model.candidate);
            return Ok(());
        }
    };
    branch.waiting.discard(start);
    flow
}

/// Makes an alternative of the items drafted since the mark, and keeps it unless it is refuted.
#[inline]
fn add_alternative(branch: &mut Branch, mark: Mark, kind: Kind) -> Truth {
    let alternative = branch.waiting.draft_alternative(mark, kind);
    let truth = branch.waiting.truth(alternative, &branch.model.candidate);
    if let Truth::Refuted(refuter) = truth {
        if refuter != NONE {
            branch.refuters.push(refuter);
        }
        branch.waiting.discard(mark);
    }
    truth
}

fn draft_nots(branch: &mut Branch, rule: &Rule, mut fault: Option<ArithmeticFault>) -> Draft {
    for pattern in &rule.nots {
        let (bindings, candidate) = (&branch.join.bindings, &mut branch.model.candidate);
        if fault.is_some() && !pattern.all_variables(&|at| bindings[at] != TermId::NONE) {
            continue;
        }
        match pattern.intern(bindings, candidate) {
            Ok(atom) => {
                let loops = Some(candidate.atoms.layout(atom).component) == rule.component;
                let kind = if loops { Kind::LoopingNot } else { Kind::Not };
                let mark = branch.waiting.mark();
                branch.waiting.draft_item(atom, branch.waiting.runs.len());
                if add_alternative(branch, mark, kind) == Truth::Holds {
                    return Draft::Satisfied;
                }
            }
            Err(new_fault) => fault = fault.or(Some(new_fault)),
        }
    }
    fault.map_or(Draft::Violated, Draft::Fault)
}

fn draft_head(branch: &mut Branch, matched: Matched) -> Result<Draft, Halt> {
    for (at, disjunct) in matched.rule.head.iter().enumerate() {
        let draft = if disjunct.condition.is_empty() {
            draft_disjunct(branch, disjunct, at)?
        } else {
            draft_cases(branch, matched, at)?
        };
        if draft != Draft::Violated {
            return Ok(draft);
        }
    }
    Ok(Draft::Violated)
}

/// One alternative for each instance of a condition.
fn draft_cases(branch: &mut Branch, matched: Matched, at: usize) -> Result<Draft, Halt> {
    let disjunct = &matched.rule.head[at];
    let plan = branch.plans.for_condition(matched, at, &mut branch.model)?;
    let mut pass = matched.pass.inner(&plan);
    loop {
        let candidate = &mut branch.model.candidate;
        match branch.join.next(&mut pass, candidate)? {
            Solution::NoMore => return Ok(Draft::Violated),
            Solution::Fault(step, fault) => {
                if branch.join.rest_holds(&disjunct.condition, (&pass, step), 0, candidate)? {
                    return Ok(Draft::Fault(fault));
                }
            }
            Solution::Found => {
                branch.tick(|| 0)?;
                let alternative = branch.waiting.alternatives.len();
                let draft = draft_disjunct(branch, disjunct, at)?;
                if draft != Draft::Violated {
                    return Ok(draft);
                }
                if branch.evidence == Evidence::Proof
                    && let Some(kept) = branch.waiting.alternatives.get_mut(alternative)
                {
                    let values = plan.stated_values(matched.rule, &branch.join.bindings);
                    kept.bindings = branch.records.add_bindings(values);
                }
            }
        }
    }
}

fn draft_disjunct(branch: &mut Branch, disjunct: &Disjunct, at: usize) -> Result<Draft, Halt> {
    let (mark, candidate) = (branch.waiting.mark(), &mut branch.model.candidate);
    for head in &disjunct.atoms {
        let first_run = branch.waiting.runs.len();
        match head.intern(&branch.join.bindings, candidate, &mut branch.waiting.runs) {
            Ok(atom) => branch.waiting.draft_item(atom, first_run),
            Err(fault) => return Ok(Draft::Fault(fault)),
        }
    }
    // One atom with a large domain can take megabytes.
    if !branch.model.rules.constraint_predicates.is_empty() {
        branch.join.budget.check_memory(candidate.atoms.subsets.bytes())?;
    }
    let holds = add_alternative(branch, mark, Kind::Disjunct(at as u32)) == Truth::Holds;
    Ok(if holds { Draft::Satisfied } else { Draft::Violated })
}

/// The rank of the largest atom drafted since the mark: its size, or above 32 the logarithm.
fn weight(branch: &Branch, mark: Mark) -> u8 {
    let sizes = branch.waiting.items[mark.items..].iter().map(|item| {
        let arguments = branch.model.arguments(item.atom).iter();
        arguments.map(|&term| u64::from(branch.model.terms().size(term))).sum::<u64>()
    });
    let size = sizes.max().unwrap_or(0);
    (if size < 32 { size as u8 } else { 27 + size.ilog2() as u8 }).min(Agenda::LAST_RANK as u8)
}

#[inline]
fn record(branch: &mut Branch, matched: Matched) -> u32 {
    let (atoms, bindings) = (&branch.model.candidate.atoms, &branch.join.bindings);
    let slots = matched.rule.slots.iter().map(|&slot| bindings[slot]);
    let premises = slots.filter(|&atom| atom != TermId::NONE);
    let events = premises.map(|atom| atoms.status(AtomId(atom.0)).position());
    let record = branch.records.add(matched.number, events.chain(branch.refuters.iter().copied()));
    if branch.evidence == Evidence::Proof {
        branch.records.add_bindings(matched.pass.plan.stated_values(matched.rule, bindings));
    }
    record
}

/// Backjumping never looks at the events before the first split, so only a core needs their records.
#[inline]
fn cause(branch: &mut Branch, matched: Matched) -> Cause {
    let is_needed = branch.evidence >= Evidence::Core || branch.depth > 0;
    if is_needed { Cause::Record(record(branch, matched)) } else { Cause::Given }
}
