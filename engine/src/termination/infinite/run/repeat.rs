//! The checks that a run makes at each call.

use super::{AbstractRun, CallRecord, FoundLoop};
use crate::term::Symbol;
use crate::term::rsg::LiteralId;
use crate::termination::fuel::OrGaveUp;
use crate::termination::heap::AbstractCell;
use crate::termination::infinite::derivation::{CallId, SldBranch};
use crate::termination::infinite::shape::CallShape;
use crate::termination::infinite::witness::Repetition;
use crate::termination::logic::row::{self, RowToken};

/// How many of its nearest callers a call is compared with. A longer loop is found by also
/// comparing with the checkpoint, as in Brent's cycle detection.
const NEAREST: usize = 16;
const STEPS_FOR_A_SHAPE: u64 = 4000;

impl AbstractRun<'_> {
    pub(super) fn reaches_target(
        &mut self,
        call: CallId,
        target: &CallShape,
    ) -> OrGaveUp<Option<FoundLoop>> {
        let (branch, this) = (&self.branch, &self.branch.calls[call]);
        if call == 0 || this.procedure != branch.calls[0].procedure || !branch.waiting.is_empty() {
            return Ok(None);
        }
        let wider = target.widened(&branch.heap, this.arguments, branch.arity(call))?;
        if wider.as_ref() == Some(target) {
            let found = self.found(0, call, Repetition::Drifts);
            return Ok(found.filter(|found| !found.has_answers || branch.is_harmless_outside));
        }
        self.wider = self.wider.take().or(wider);
        Ok(None)
    }

    fn found(&self, first: CallId, last: CallId, repetition: Repetition) -> Option<FoundLoop> {
        let has_answers = self.records[first].has_answered;
        (!has_answers || self.branch.is_harmless(self.branch.goals)).then_some(FoundLoop {
            first,
            last,
            repetition,
            has_answers,
        })
    }

    pub(super) fn comes_round(&mut self, call: CallId) -> OrGaveUp<Option<FoundLoop>> {
        let (logic, procedure) = (self.branch.logic, self.branch.calls[call].procedure);
        if !logic.procedures[procedure].is_named() || !logic.component(procedure).reaches_recursion
        {
            return Ok(None);
        }
        self.branch.take_snapshot(call)?;
        self.records[call].literal = self.store(call);
        let CallRecord { literal: literal @ Some(_), checkpoint, depth, .. } = self.records[call]
        else {
            return Ok(None);
        };
        self.branch.heap.fuel.spend(NEAREST)?;
        let callers =
            self.branch.lineage(call).skip(1).take(NEAREST).chain((call > 0).then_some(checkpoint));
        let earlier: Vec<_> =
            callers.filter(|&other| self.branch.calls[other].procedure == procedure).collect();
        for &first in earlier.iter().filter(|&&first| self.records[first].literal == literal) {
            if let Some(found) = self.found(first, call, Repetition::Exact)
                && self.wakes_nothing(first, call)?
            {
                return Ok(Some(found));
            }
        }
        if self.branch.waiting.is_empty() && (depth < 12 || (depth & !3).is_power_of_two()) {
            for &first in earlier.iter().take(2) {
                if let Some(found) = self.drifts(first, call)? {
                    return Ok(Some(found));
                }
            }
        }
        Ok(None)
    }

    /// The call as an RSG literal: variants get equal ids.
    fn store(&mut self, call: CallId) -> Option<LiteralId> {
        let call = &self.branch.calls[call];
        let row = &call.snapshot.as_ref()?.row;
        let (terms, literals, builder) = &mut **self.stored.get_or_insert_default();
        builder.start(Symbol(call.procedure as u32));
        let mut missing = Vec::new();
        for &token in row {
            match token {
                RowToken::Variable(variable) => builder.variable(variable),
                RowToken::Integer(value) => builder.ground(terms.integer(value)),
                RowToken::Opaque(address) => builder.ground(terms.string(Symbol(address))),
                RowToken::Functor(functor) if functor.arity == 0 => {
                    builder.ground(terms.function(Symbol(functor.symbol), &[]));
                }
                RowToken::Functor(functor) => {
                    builder.open(Symbol(functor.symbol));
                    missing.push(functor.arity);
                    continue;
                }
            }
            while missing.pop_if(|count| *count == 1).is_some() {
                builder.close(terms);
            }
            missing.last_mut().into_iter().for_each(|count| *count -= 1);
        }
        Some(builder.finish(literals))
    }

    /// Whether the goals that wait will go on waiting, however often the loop goes round.
    fn wakes_nothing(&self, first: CallId, last: CallId) -> OrGaveUp<bool> {
        let branch = &self.branch;
        let [Some(before), Some(after)] =
            [first, last].map(|call| branch.calls[call].snapshot.as_ref())
        else {
            return Ok(false);
        };
        // The next round does to `after` what this one did to `before`.
        let stays_free = |at: usize| {
            let (address, cell) = branch.heap.resolve(before.variables[at]);
            cell == AbstractCell::Free
                && after
                    .variables
                    .iter()
                    .enumerate()
                    .all(|(other, &same)| same != address || other == at)
        };
        let at_risk: Vec<_> = (0..after.variables.len())
            .filter(|&at| !stays_free(at))
            .map(|at| after.variables[at])
            .collect();
        for pending in &branch.waiting {
            let goal = branch.logic.goal(pending.site);
            for variable in row::variables(&goal.arguments) {
                let is_apart = |address, _| !at_risk.contains(&address);
                if !goal.is_harmless || !branch.heap.all(pending.base + variable, 1, is_apart)? {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }

    /// Looks for a shape that holds the last call, and whose every call reaches another of its calls.
    fn drifts(&mut self, first: CallId, last: CallId) -> OrGaveUp<Option<FoundLoop>> {
        let (branch, call) = (&self.branch, &self.branch.calls[last]);
        let Some(before) = &branch.calls[first].snapshot else { return Ok(None) };
        let mut next =
            CallShape::of(&before.row).widened(&branch.heap, call.arguments, branch.arity(last))?;
        let (fuel, is_harmless) = (branch.heap.fuel, branch.is_harmless(branch.goals));
        while let Some(shape) =
            next.filter(|shape| self.tried.insert((call.procedure, shape.clone())))
        {
            if shape.widened(&branch.heap, call.arguments, branch.arity(last))?.as_ref()
                != Some(&shape)
            {
                break;
            }
            let mut trial = AbstractRun::new(
                SldBranch::new(branch.logic, fuel, call.procedure, &shape)?,
                Some(&shape),
            );
            (trial.focus, trial.branch.is_harmless_outside) = (self.focus, is_harmless);
            if let Some(Some(found)) = fuel.within(STEPS_FOR_A_SHAPE, || trial.finish()) {
                return Ok(Some(FoundLoop { first, last, ..found }));
            }
            self.has_lost_focus |= trial.has_lost_focus;
            next = trial.wider;
        }
        Ok(None)
    }
}
