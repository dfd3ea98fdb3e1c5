//! Writes an instance as a ground clause, in place of firing it.

use super::branch::Branch;
use super::candidate::{Cause, each_written};
use super::ending::Flow;
use super::ground::{GroundClauses, Part};
use super::ids::AtomId;
use super::join::Solution;
use super::plans::Matched;
use super::rule::{Disjunct, Rule};
use super::subset::Fit;
use crate::budget::Halt;
use crate::term::ArithmeticFault;

/// Also takes every atom of the consequent to be derivable.
pub(super) fn emit(
    branch: &mut Branch,
    matched: Matched,
    fault: Option<ArithmeticFault>,
    ground: &mut GroundClauses,
) -> Flow {
    let (rule, mut body, mut head) = (matched.rule, Vec::new(), Vec::new());
    let mut outcome = fault.map_or_else(|| emit_body(branch, rule, ground, &mut body), Err);
    for (at, disjunct) in rule.head.iter().enumerate() {
        let plan = branch.plans.for_condition(matched, at, &mut branch.model)?;
        let mut pass = matched.pass.inner(&plan);
        while outcome == Ok(true) {
            outcome = match branch.join.next(&mut pass, &mut branch.model.candidate)? {
                Solution::NoMore => break,
                Solution::Fault(_, fault) => Err(fault),
                Solution::Found => {
                    emit_disjunct(branch, disjunct, ground, &mut head).map(|()| true)
                }
            };
            branch.tick(|| ground.bytes())?;
        }
    }
    match outcome {
        Ok(true) => ground.add_rule(Some(rule.clause as u32), body, head),
        Ok(false) => {}
        Err(fault) => {
            let program = &branch.model.program;
            let place = program.sources.location(program.clauses[rule.clause].span);
            let reason =
                format!("the clause at {}:{} may meet a fault: {fault}", place.file, place.line);
            return Err(Halt::Undecided(reason).into());
        }
    }
    Ok(())
}

/// Says whether the body can hold.
fn emit_body(
    branch: &mut Branch,
    rule: &Rule,
    ground: &mut GroundClauses,
    body: &mut Vec<Part>,
) -> Result<bool, ArithmeticFault> {
    let (bindings, candidate) = (&branch.join.bindings, &mut branch.model.candidate);
    for (stored, written) in &rule.tests {
        let atom = AtomId(bindings[stored.slot].0);
        let cell = candidate.atoms.cell(atom, stored.argument);
        let runs = written.runs(cell.domain, bindings, candidate)?;
        match candidate.atoms.subsets.fit(cell, &runs) {
            Fit::Inside => {}
            Fit::Across => body.push(ground.add_test(atom, stored.argument, &runs)),
            Fit::Outside => return Ok(false),
        }
    }
    for &slot in &rule.uncertain {
        body.push(Part::Atom(ground.add_atom(AtomId(bindings[slot].0))));
    }
    for not in &rule.nots {
        body.push(Part::Not(ground.add_atom(not.intern(bindings, candidate)?)));
    }
    Ok(true)
}

fn emit_disjunct(
    branch: &mut Branch,
    disjunct: &Disjunct,
    ground: &mut GroundClauses,
    head: &mut Vec<Vec<Part>>,
) -> Result<(), ArithmeticFault> {
    let (mut parts, mut written, mut is_possible) = (Vec::new(), Vec::new(), true);
    let (rules, candidate) = (&branch.model.rules, &mut branch.model.candidate);
    for pattern in &disjunct.atoms {
        written.clear();
        let atom = pattern.intern(&branch.join.bindings, candidate, &mut written)?;
        if ground.keeps_certain || !rules.is_certain[candidate.atoms.predicate(atom)] {
            parts.push(Part::Atom(ground.add_atom(atom)));
        }
        let subsets = candidate.atoms.cells(atom).zip(each_written(&written));
        for (argument, (cell, runs)) in subsets.enumerate() {
            match candidate.atoms.subsets.fit(cell, runs) {
                Fit::Inside => {}
                Fit::Across => parts.push(ground.add_test(atom, argument, runs)),
                Fit::Outside => is_possible = false,
            }
        }
        // Nothing is absent here, so nothing clashes.
        let _ = candidate.derive(atom, Cause::Given);
    }
    if is_possible {
        head.push(parts);
    }
    Ok(())
}
