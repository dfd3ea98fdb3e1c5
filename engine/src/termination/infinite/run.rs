//! Runs calls in the real order, and watches for one that comes round again.
//!
//! If a call reaches a variant of itself before its first answer, the run repeats exactly, whatever
//! cuts there are. If answers came first, all that consumes them must be harmless as well.
//! A branch whose course is not known is left out if it is harmless, and taken to have answered.

use rustc_hash::FxHashSet;

use super::compute::compute;
use super::derivation::{CallId, Derivation, Mark, Pending, Selected, Task};
use super::shape::{Part, Shape};
use super::witness::{Repetition, Witness};
use crate::program::Language;
use crate::term::rsg::{Builder, LiteralId, Literals};
use crate::term::{Symbol, Terms};
use crate::termination::fuel::{Fuel, Work};
use crate::termination::heap::{Address, Cell, Outcome};
use crate::termination::logic::row::{self, Token};
use crate::termination::logic::{Entry, Given, GoalKind, Logic, ProcedureId, Role, RuleId};

/// How many of its nearest callers a call is compared with. Longer loops meet a checkpoint.
const NEAREST: usize = 16;
const STEPS_FOR_A_SHAPE: u64 = 4000;

pub enum Ending {
    /// The whole tree was visited.
    Finite,
    Loop(Box<Witness>),
    Unknown,
}

/// Runs the entry's most general call. Its inputs are opaque, unless the program is pure.
pub fn run(logic: &Logic, fuel: &Fuel, entry: &Entry) -> Work<Ending> {
    let is_pure = logic.component(entry.procedure).is_pure;
    let parts = entry.given.iter().zip(0..).map(|(given, at)| match given {
        Given::Output => Part::Variable(at),
        Given::Input if is_pure => Part::Variable(at),
        _ => Part::Anything,
    });
    let has = |given| entry.given.contains(&given);
    Ok(match run_shape(logic, fuel, entry.procedure, &Shape(parts.collect()))? {
        // Only in a pure program is an instance's tree no larger than the general one.
        Ending::Finite if has(Given::Output) && !is_pure => Ending::Unknown,
        Ending::Loop(_) if has(Given::Input) => Ending::Unknown,
        ending => ending,
    })
}

pub fn run_shape(
    logic: &Logic,
    fuel: &Fuel,
    procedure: ProcedureId,
    shape: &Shape,
) -> Work<Ending> {
    let mut run = Run::new(Derivation::new(logic, fuel, procedure, shape)?, None);
    Ok(match run.finish()? {
        Some(found) => {
            let Found { first, last, repetition, has_answers } = found;
            Ending::Loop(Box::new(Witness::new(&run.branch, first, last, repetition, has_answers)))
        }
        None if run.is_complete && !run.branch.has_discarded => Ending::Finite,
        None => Ending::Unknown,
    })
}

struct Found {
    first: CallId,
    last: CallId,
    repetition: Repetition,
    has_answers: bool,
}

enum Alternatives<'a> {
    Rules(CallId, &'a [RuleId]),
    /// The integers that `between` has yet to give a variable.
    Values(Address, i64, i64),
}

struct Record {
    /// How many choices there were when the call was made.
    barrier: usize,
    has_answered: bool,
    literal: Option<LiteralId>,
    depth: usize,
    /// The nearest caller whose depth is a power of two.
    checkpoint: CallId,
}

/// What became of a step. The call is the one whose rule the step belongs to.
enum Progress {
    Next,
    Fail,
    Undecided { within: CallId, is_harmless: bool },
    Found(Found),
}

struct Run<'a> {
    branch: Derivation<'a>,
    records: Vec<Record>,
    choices: Vec<(Mark, Alternatives<'a>)>,
    is_complete: bool,
    /// In a run that tests a shape: the shape of the first call, to be reached again.
    target: Option<&'a Shape>,
    /// In such a run: a shape that also holds the first call that missed.
    wider: Option<Shape>,
    tried: FxHashSet<(ProcedureId, Shape)>,
    stored: Option<Box<(Terms, Literals, Builder)>>,
}

impl<'a> Run<'a> {
    fn new(mut branch: Derivation<'a>, target: Option<&'a Shape>) -> Self {
        if branch.logic.language == Language::Prolog {
            branch.heap.on_cycle = Outcome::Undecided;
        }
        let (records, choices, tried) = (Vec::new(), Vec::new(), FxHashSet::default());
        Self {
            branch,
            records,
            choices,
            is_complete: true,
            target,
            wider: None,
            tried,
            stored: None,
        }
    }

    fn finish(&mut self) -> Work<Option<Found>> {
        let mut progress = self.call(0)?;
        loop {
            progress = match progress {
                Progress::Next => self.step()?,
                Progress::Found(found) => return Ok(Some(found)),
                Progress::Undecided { within, is_harmless }
                    if self.leave_out(within, is_harmless)? =>
                {
                    Progress::Fail
                }
                Progress::Undecided { .. } => return Ok(None),
                Progress::Fail => match self.choices.pop() {
                    Some((mark, alternatives)) => self.retry(mark, alternatives)?,
                    None => return Ok(None),
                },
            };
        }
    }

    fn step(&mut self) -> Work<Progress> {
        Ok(match self.branch.select()? {
            Selected::Answer => Progress::Fail,
            Selected::Stuck => {
                Progress::Undecided { within: self.branch.waiting[0].caller, is_harmless: true }
            }
            Selected::Task(Task::Exit(call)) => {
                self.records[call].has_answered = true;
                Progress::Next
            }
            Selected::Task(Task::Goal(pending)) => self.goal(pending)?,
        })
    }

    fn goal(&mut self, pending: Pending) -> Work<Progress> {
        let (logic, (goal, arguments)) = (self.branch.logic, self.branch.load(pending)?);
        let cell = |at| self.branch.heap.resolve(arguments + at).1;
        let outcome = match goal.kind {
            GoalKind::Call(procedure) => {
                let call = self.branch.enter(procedure, arguments, pending);
                return self.call(call);
            }
            GoalKind::Commit
                if self.branch.waiting.iter().any(|goal| goal.caller >= pending.caller) =>
            {
                Outcome::Undecided
            }
            GoalKind::Cut | GoalKind::Commit => {
                let role = |call: CallId| logic.procedures[self.branch.calls[call].procedure].role;
                let mut callers = self.branch.lineage(pending.caller);
                let owner = callers
                    .find(|&call| goal.kind == GoalKind::Commit || role(call) != Role::Branch);
                self.choices.truncate(owner.map_or(0, |call| self.records[call].barrier));
                Outcome::Yes
            }
            GoalKind::Between if cell(2) == Cell::Free => match (cell(0), cell(1)) {
                (Cell::Integer(low), Cell::Integer(high)) => {
                    return self
                        .retry(self.branch.mark(), Alternatives::Values(arguments + 2, low, high));
                }
                _ => Outcome::Undecided,
            },
            kind => compute(logic, &mut self.branch.heap, kind, arguments)?,
        };
        Ok(progress(outcome, pending.caller, goal.is_harmless))
    }

    fn call(&mut self, call: CallId) -> Work<Progress> {
        let procedure = &self.branch.logic.procedures[self.branch.calls[call].procedure];
        let (depth, checkpoint) = self.branch.calls[call].parent.map_or((0, 0), |parent| {
            let above = &self.records[parent];
            // Only a named call can be compared, so other calls take no turn.
            let is_named = above.literal.is_some();
            let is_checkpoint = is_named && above.depth.is_power_of_two();
            (
                above.depth + usize::from(is_named),
                if is_checkpoint { parent } else { above.checkpoint },
            )
        });
        let barrier = self.choices.len();
        self.records.truncate(call);
        self.records.push(Record {
            barrier,
            has_answered: false,
            literal: None,
            depth,
            checkpoint,
        });
        if procedure.is_tabled {
            let is_harmless = self.branch.logic.components[procedure.component].is_safe;
            return Ok(Progress::Undecided { within: call, is_harmless });
        }
        let found = match self.target {
            Some(target) => self.reaches_target(call, target)?,
            None if procedure.is_table => None,
            None => self.comes_round(call)?,
        };
        match found {
            Some(found) => Ok(Progress::Found(found)),
            None => self
                .retry(self.branch.mark(), Alternatives::Rules(call, self.branch.candidates(call))),
        }
    }

    fn retry(&mut self, mark: Mark, alternatives: Alternatives<'a>) -> Work<Progress> {
        self.branch.undo(mark);
        match alternatives {
            Alternatives::Rules(call, [rule, others @ ..]) => {
                self.choices.extend(
                    (!others.is_empty()).then_some((mark, Alternatives::Rules(call, others))),
                );
                Ok(progress(self.branch.resolve(call, *rule)?, call, true))
            }
            Alternatives::Values(variable, next, last) if next <= last => {
                self.choices.extend(
                    (next < last).then(|| (mark, Alternatives::Values(variable, next + 1, last))),
                );
                let value = self.branch.heap.push(Cell::Integer(next));
                self.branch.heap.unify(variable, value, 1).map(|_| Progress::Next)
            }
            _ => Ok(Progress::Fail),
        }
    }

    /// Gives up the least part of the tree that holds the undecided step and is harmless, if any is.
    fn leave_out(&mut self, within: CallId, is_harmless: bool) -> Work<bool> {
        self.is_complete = false;
        let branch = &self.branch;
        let callers: Vec<_> = branch.lineage(within).collect();
        branch.heap.fuel.spend(callers.len())?;
        if !is_harmless || !branch.is_harmless(branch.goals) {
            let whole =
                callers.iter().map(|&call| (call, &branch.calls[call])).find(|(_, call)| {
                    call.site.is_some_and(|site| branch.logic.goal(site).is_harmless)
                        && branch.is_harmless(call.rest)
                });
            let Some((call, _)) = whole else { return Ok(false) };
            self.choices.truncate(self.records[call].barrier);
        }
        callers.into_iter().for_each(|call| self.records[call].has_answered = true);
        Ok(true)
    }

    fn reaches_target(&mut self, call: CallId, target: &Shape) -> Work<Option<Found>> {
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

    fn found(&self, first: CallId, last: CallId, repetition: Repetition) -> Option<Found> {
        let has_answers = self.records[first].has_answered;
        (!has_answers || self.branch.is_harmless(self.branch.goals)).then_some(Found {
            first,
            last,
            repetition,
            has_answers,
        })
    }

    fn comes_round(&mut self, call: CallId) -> Work<Option<Found>> {
        let (logic, procedure) = (self.branch.logic, self.branch.calls[call].procedure);
        if !logic.procedures[procedure].is_named() || !logic.component(procedure).reaches_recursion
        {
            return Ok(None);
        }
        self.branch.take_snapshot(call)?;
        self.records[call].literal = self.store(call);
        let Record { literal: literal @ Some(_), checkpoint, depth, .. } = self.records[call]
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
                Token::Variable(variable) => builder.variable(variable),
                Token::Integer(value) => builder.ground(terms.integer(value)),
                Token::Opaque(address) => builder.ground(terms.string(Symbol(address))),
                Token::Functor(functor) if functor.arity == 0 => {
                    builder.ground(terms.function(Symbol(functor.symbol), &[]));
                }
                Token::Functor(functor) => {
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
    fn wakes_nothing(&self, first: CallId, last: CallId) -> Work<bool> {
        let branch = &self.branch;
        let [Some(before), Some(after)] =
            [first, last].map(|call| branch.calls[call].snapshot.as_ref())
        else {
            return Ok(false);
        };
        // The next round does to `after` what this one did to `before`.
        let stays_free = |at: usize| {
            let (address, cell) = branch.heap.resolve(before.variables[at]);
            cell == Cell::Free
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
    fn drifts(&mut self, first: CallId, last: CallId) -> Work<Option<Found>> {
        let (branch, call) = (&self.branch, &self.branch.calls[last]);
        let Some(before) = &branch.calls[first].snapshot else { return Ok(None) };
        let mut next =
            Shape::of(&before.row).widened(&branch.heap, call.arguments, branch.arity(last))?;
        let (fuel, is_harmless) = (branch.heap.fuel, branch.is_harmless(branch.goals));
        while let Some(shape) =
            next.filter(|shape| self.tried.insert((call.procedure, shape.clone())))
        {
            if shape.widened(&branch.heap, call.arguments, branch.arity(last))?.as_ref()
                != Some(&shape)
            {
                break;
            }
            let mut trial = Run::new(
                Derivation::new(branch.logic, fuel, call.procedure, &shape)?,
                Some(&shape),
            );
            trial.branch.is_harmless_outside = is_harmless;
            if let Some(Some(found)) = fuel.within(STEPS_FOR_A_SHAPE, || trial.finish()) {
                return Ok(Some(Found { first, last, ..found }));
            }
            next = trial.wider;
        }
        Ok(None)
    }
}

fn progress(outcome: Outcome, within: CallId, is_harmless: bool) -> Progress {
    match outcome {
        Outcome::Yes => Progress::Next,
        Outcome::No => Progress::Fail,
        Outcome::Undecided => Progress::Undecided { within, is_harmless },
    }
}
