//! Runs calls in the real order, and watches for one that comes round again.
//!
//! If a call reaches a variant of itself before its first answer, the run repeats exactly, whatever
//! cuts there are. If answers came first, all that consumes them must be harmless as well.
//! A branch whose course is not known is left out if it is harmless, and taken to have answered.

mod repeat;

use rustc_hash::FxHashSet;

use super::compute::compute;
use super::derivation::{BranchMark, BranchTask, CallId, PendingGoal, Selected, SldBranch};
use super::shape::{CallShape, ShapePart};
use super::witness::{Repetition, Witness};
use crate::term::Terms;
use crate::term::rsg::{Builder, LiteralId, Literals};
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::heap::{AbstractCell, Address, Holds};

use crate::termination::logic::{
    EntryPoint, Given, GoalKind, Logic, ProcedureId, ProcedureRole, RuleId,
};

pub enum RunEnding {
    /// The whole tree was visited.
    Finite,
    Loop(Box<Witness>),
    Unknown,
}

/// Runs the entry's most general call. Its inputs are opaque, unless the program is pure.
pub fn run(logic: &Logic, fuel: &Fuel, entry: &EntryPoint) -> OrGaveUp<RunEnding> {
    let is_pure = logic.component(entry.procedure).is_pure;
    let parts = entry.given.iter().zip(0..).map(|(given, at)| match given {
        Given::Output => ShapePart::Variable(at),
        Given::Input if is_pure => ShapePart::Variable(at),
        _ => ShapePart::Anything,
    });
    let has = |given| entry.given.contains(&given);
    let shape = CallShape(parts.collect());
    // Other recursions are skipped at first, since a loop in a callee would be found before one in
    // this predicate.
    if has(Given::Unknown) && logic.component(entry.procedure).is_recursive {
        let mut run = AbstractRun::new(SldBranch::new(logic, fuel, entry.procedure, &shape)?, None);
        run.focus = Some(logic.procedures[entry.procedure].component);
        let ending = run.ending()?;
        if matches!(ending, RunEnding::Loop(_)) || !run.has_lost_focus {
            return Ok(ending);
        }
    }
    Ok(match run_shape(logic, fuel, entry.procedure, &shape)? {
        // Only in a pure program is an instance's tree no larger than the general one.
        RunEnding::Finite if has(Given::Output) && !is_pure => RunEnding::Unknown,
        RunEnding::Loop(_) if has(Given::Input) => RunEnding::Unknown,
        ending => ending,
    })
}

pub fn run_shape(
    logic: &Logic,
    fuel: &Fuel,
    procedure: ProcedureId,
    shape: &CallShape,
) -> OrGaveUp<RunEnding> {
    AbstractRun::new(SldBranch::new(logic, fuel, procedure, shape)?, None).ending()
}

struct FoundLoop {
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

struct CallRecord {
    /// How many choices there were when the call was made.
    barrier: usize,
    has_answered: bool,
    literal: Option<LiteralId>,
    depth: usize,
    /// The nearest caller whose depth is a power of two.
    checkpoint: CallId,
}

/// What became of a step. The call is the one whose rule the step belongs to.
enum StepResult {
    Next,
    Fail,
    Undecided { within: CallId, is_harmless: bool },
    Found(FoundLoop),
}

struct AbstractRun<'a> {
    branch: SldBranch<'a>,
    records: Vec<CallRecord>,
    choices: Vec<(BranchMark, Alternatives<'a>)>,
    is_complete: bool,
    /// If there is one, the recursions outside this component are left out.
    focus: Option<usize>,
    has_lost_focus: bool,
    /// In a run that tests a shape: the shape of the first call, to be reached again.
    target: Option<&'a CallShape>,
    /// In such a run: a shape that also holds the first call that missed.
    wider: Option<CallShape>,
    tried: FxHashSet<(ProcedureId, CallShape)>,
    stored: Option<Box<(Terms, Literals, Builder)>>,
}

impl<'a> AbstractRun<'a> {
    fn new(mut branch: SldBranch<'a>, target: Option<&'a CallShape>) -> Self {
        if branch.logic.language.dialect().is_top_down {
            branch.heap.on_cycle = Holds::Undecided;
        }
        let (records, choices, tried) = (Vec::new(), Vec::new(), FxHashSet::default());
        Self {
            branch,
            records,
            choices,
            is_complete: true,
            focus: None,
            has_lost_focus: false,
            target,
            wider: None,
            tried,
            stored: None,
        }
    }

    fn ending(&mut self) -> OrGaveUp<RunEnding> {
        Ok(match self.finish()? {
            Some(FoundLoop { first, last, repetition, has_answers }) => RunEnding::Loop(Box::new(
                Witness::new(&self.branch, first, last, repetition, has_answers),
            )),
            None if self.is_complete => RunEnding::Finite,
            None => RunEnding::Unknown,
        })
    }

    fn finish(&mut self) -> OrGaveUp<Option<FoundLoop>> {
        let mut progress = self.call(0)?;
        loop {
            progress = match progress {
                StepResult::Next => self.step()?,
                StepResult::Found(found) => return Ok(Some(found)),
                StepResult::Undecided { within, is_harmless }
                    if self.leave_out(within, is_harmless)? =>
                {
                    StepResult::Fail
                }
                StepResult::Undecided { .. } => return Ok(None),
                StepResult::Fail => match self.choices.pop() {
                    Some((mark, alternatives)) => self.retry(mark, alternatives)?,
                    None => return Ok(None),
                },
            };
        }
    }

    fn step(&mut self) -> OrGaveUp<StepResult> {
        Ok(match self.branch.select()? {
            Selected::Answer => StepResult::Fail,
            Selected::Stuck => {
                StepResult::Undecided { within: self.branch.waiting[0].caller, is_harmless: true }
            }
            Selected::Task(BranchTask::Exit(call)) => {
                self.records[call].has_answered = true;
                StepResult::Next
            }
            Selected::Task(BranchTask::Goal(pending)) => self.goal(pending)?,
        })
    }

    fn goal(&mut self, pending: PendingGoal) -> OrGaveUp<StepResult> {
        let (logic, (goal, arguments)) = (self.branch.logic, self.branch.load(pending)?);
        let cell = |at| self.branch.heap.cell(arguments + at);
        let outcome = match goal.kind {
            GoalKind::Call(procedure) => {
                let call = self.branch.enter(procedure, arguments, pending);
                return self.call(call);
            }
            GoalKind::Commit
                if self.branch.waiting.iter().any(|goal| goal.caller >= pending.caller) =>
            {
                Holds::Undecided
            }
            GoalKind::Cut | GoalKind::Commit => {
                let role = |call: CallId| logic.procedures[self.branch.calls[call].procedure].role;
                let mut callers = self.branch.lineage(pending.caller);
                let owner = callers.find(|&call| {
                    goal.kind == GoalKind::Commit || role(call) != ProcedureRole::Branch
                });
                self.choices.truncate(owner.map_or(0, |call| self.records[call].barrier));
                Holds::Yes
            }
            GoalKind::Between if cell(2) == AbstractCell::Free => match (cell(0), cell(1)) {
                (AbstractCell::Integer(low), AbstractCell::Integer(high)) => {
                    return self
                        .retry(self.branch.mark(), Alternatives::Values(arguments + 2, low, high));
                }
                _ => Holds::Undecided,
            },
            kind => compute(logic, &mut self.branch.heap, kind, arguments)?,
        };
        Ok(progress(outcome, pending.caller, goal.is_harmless))
    }

    fn call(&mut self, call: CallId) -> OrGaveUp<StepResult> {
        let (logic, site) = (self.branch.logic, self.branch.calls[call].site);
        let procedure = &logic.procedures[self.branch.calls[call].procedure];
        let (depth, checkpoint) = self.branch.calls[call].parent.map_or((0, 0), |parent| {
            let above = &self.records[parent];
            // Control constructs are never compared for loops, so they do not count towards the
            // depth.
            let is_named = above.literal.is_some();
            let is_checkpoint = is_named && above.depth.is_power_of_two();
            (
                above.depth + usize::from(is_named),
                if is_checkpoint { parent } else { above.checkpoint },
            )
        });
        let barrier = self.choices.len();
        self.records.truncate(call);
        self.records.push(CallRecord {
            barrier,
            has_answered: false,
            literal: None,
            depth,
            checkpoint,
        });
        let is_outside = self.focus.is_some_and(|focus| focus != procedure.component)
            && logic.components[procedure.component].is_recursive;
        self.has_lost_focus |= is_outside;
        if procedure.is_tabled || is_outside {
            let is_harmless = site.is_some_and(|site| logic.goal(site).is_harmless);
            return Ok(StepResult::Undecided { within: call, is_harmless });
        }
        let found = match self.target {
            Some(target) => self.reaches_target(call, target)?,
            None if procedure.is_table => None,
            None => self.comes_round(call)?,
        };
        match found {
            Some(found) => Ok(StepResult::Found(found)),
            None => self
                .retry(self.branch.mark(), Alternatives::Rules(call, self.branch.candidates(call))),
        }
    }

    fn retry(&mut self, mark: BranchMark, alternatives: Alternatives<'a>) -> OrGaveUp<StepResult> {
        self.branch.undo(mark);
        match alternatives {
            Alternatives::Rules(call, [rule, others @ ..]) => {
                if !others.is_empty() {
                    self.choices.push((mark, Alternatives::Rules(call, others)));
                }
                Ok(progress(self.branch.resolve(call, *rule)?, call, true))
            }
            Alternatives::Values(variable, next, last) if next <= last => {
                if next < last {
                    self.choices.push((mark, Alternatives::Values(variable, next + 1, last)));
                }
                let value = self.branch.heap.push(AbstractCell::Integer(next));
                self.branch.heap.unify(variable, value, 1).map(|_| StepResult::Next)
            }
            _ => Ok(StepResult::Fail),
        }
    }

    /// Gives up the least part of the tree that holds the undecided step and is harmless, if any is.
    fn leave_out(&mut self, within: CallId, is_harmless: bool) -> OrGaveUp<bool> {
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
}

fn progress(outcome: Holds, within: CallId, is_harmless: bool) -> StepResult {
    match outcome {
        Holds::Yes => StepResult::Next,
        Holds::No => StepResult::Fail,
        Holds::Undecided => StepResult::Undecided { within, is_harmless },
    }
}
