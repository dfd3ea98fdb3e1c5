//! Goes through a body in the order in which it runs, learning which variables are fixed.

use smallvec::{SmallVec, smallvec};

use super::modes::{CallMode, CallPattern, GROUND, Rigid, SKELETON, SPINE, SuccessPattern, WHOLE};
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::logic::row::{self, RowToken};
use crate::termination::logic::{
    BodyGoal, Fitting, Gives, GoalKind, HornRule, Logic, ProcedureRole, TermTest,
};

/// How many of the goals before a call are looked at again when more is known.
const RECENT: usize = 12;

pub enum WalkEvent<'a> {
    /// The goal may run now, with such arguments, and these goals have surely succeeded.
    Runs { goal: usize, mode: CallMode, after: &'a [usize] },
    /// The ranked rule may have to guess an input of the goal.
    Guesses { goal: usize },
}

pub struct ModeWalk<'a> {
    logic: &'a Logic,
    fuel: &'a Fuel<'a>,
    rule: &'a HornRule,
    ask: &'a mut dyn FnMut(CallPattern) -> OrGaveUp<SuccessPattern>,
    known: SmallVec<[Rigid; 16]>,
    /// For each variable, whether anything may have bound it.
    touched: SmallVec<[bool; 16]>,
    done: SmallVec<[usize; 8]>,
    /// Those of `done` that left nothing waiting.
    settled: SmallVec<[usize; 8]>,
}

impl<'a> ModeWalk<'a> {
    pub fn new(
        logic: &'a Logic,
        fuel: &'a Fuel<'a>,
        rule: &'a HornRule,
        mode: &[Rigid],
        ask: &'a mut dyn FnMut(CallPattern) -> OrGaveUp<SuccessPattern>,
    ) -> Self {
        let (known, touched) =
            (smallvec![0; rule.variables.len()], smallvec![false; rule.variables.len()]);
        let mut walk = Self {
            logic,
            fuel,
            rule,
            ask,
            known,
            touched,
            done: smallvec![],
            settled: smallvec![],
        };
        walk.learn(&rule.head, mode);
        walk.touch(&rule.head);
        walk
    }

    /// None if the rule cannot succeed.
    pub fn finish(mut self, visit: &mut dyn FnMut(WalkEvent)) -> OrGaveUp<Option<SuccessPattern>> {
        let body = &self.rule.body;
        self.fuel.spend(4 + self.rule.head.len())?;
        // The goals that were passed over, and whether each has been announced.
        let mut waiting = SmallVec::<[(usize, bool); 8]>::new();
        let (mut upcoming, mut at) = (0..body.len(), 0);
        loop {
            if at == waiting.len() {
                let Some(next) = upcoming.next() else { break };
                waiting.push((next, false));
            }
            let (goal, is_announced) = waiting[at];
            self.fuel.spend(1 + body[goal].arguments.len())?;
            let is_ready = self.could_run(&body[goal], |variable| self.known[variable] == GROUND);
            if !is_announced
                && (is_ready || self.could_run(&body[goal], |variable| self.touched[variable]))
            {
                visit(WalkEvent::Runs {
                    goal,
                    mode: self.mode(&body[goal].arguments),
                    after: &self.settled,
                });
                self.touch(&body[goal].arguments);
                waiting[at] = (goal, true);
            } else if !is_ready {
                at += 1;
                continue;
            }
            if body[goal].kind == GoalKind::Fail
                || (is_ready && body[goal].fitting == Fitting::NONE)
            {
                return Ok(None);
            } else if is_ready {
                waiting.remove(at);
                self.succeed(goal)?;
            }
            at = 0;
        }
        for &(goal, _) in &waiting {
            if body[goal]
                .callee()
                .is_some_and(|callee| self.logic.procedures[callee].role != ProcedureRole::Negation)
            {
                visit(WalkEvent::Guesses { goal });
            }
        }
        Ok(Some(SuccessPattern {
            mode: self.mode(&self.rule.head),
            is_settled: self.settled.len() == body.len(),
        }))
    }

    fn could_run(&self, goal: &BodyGoal, is_bound: impl Fn(usize) -> bool) -> bool {
        let ways = self.logic.waits_for(self.rule, goal);
        ways[0].is_none()
            || ways.into_iter().flatten().any(|way| row::variables(way).all(&is_bound))
    }

    /// If the goal fixes a variable, earlier goals are looked at again: after `X = f(Y)`, grounding
    /// `Y` grounds `X`.
    fn succeed(&mut self, goal: usize) -> OrGaveUp<()> {
        self.done.push(goal);
        let mut has_learnt = self.apply(goal)? && self.done.len() > 1;
        while std::mem::take(&mut has_learnt) {
            for at in self.done.len().saturating_sub(RECENT)..self.done.len() {
                has_learnt |= self.apply(self.done[at])?;
            }
        }
        Ok(())
    }

    fn apply(&mut self, index: usize) -> OrGaveUp<bool> {
        let goal = &self.rule.body[index];
        self.fuel.spend(1 + goal.arguments.len())?;
        let mut answer = SuccessPattern { mode: self.mode(&goal.arguments), is_settled: true };
        let was_settled = self.settled.iter().rev().take(2 * RECENT).any(|&other| other == index);
        match goal.kind {
            _ if was_settled && answer.mode.iter().all(|&rigid| rigid == GROUND) => {
                return Ok(false);
            }
            GoalKind::Call(procedure) => {
                answer = (self.ask)(CallPattern {
                    procedure,
                    mode: answer.mode,
                    fitting: goal.fitting,
                })?;
            }
            GoalKind::Unify | GoalKind::Test(TermTest::Identical) => {
                answer.mode = smallvec![answer.mode[0] | answer.mode[1]; 2];
            }
            GoalKind::Evaluate | GoalKind::Compare(_) | GoalKind::Successor | GoalKind::Between => {
                answer.mode.fill(GROUND)
            }
            GoalKind::Test(
                TermTest::Integer | TermTest::Number | TermTest::Atom | TermTest::Atomic,
            ) => answer.mode.fill(GROUND),
            GoalKind::Foreign(foreign) => match foreign.gives {
                Gives::Anything => {}
                Gives::Ground => answer.mode.fill(GROUND),
                Gives::Parts if answer.mode[0] == GROUND => answer.mode[1] = GROUND,
                Gives::Parts => answer.mode[1] |= SPINE,
                Gives::Length => answer.mode = smallvec![answer.mode[0] | SPINE, GROUND],
            },
            _ => {}
        }
        if answer.is_settled && !was_settled {
            self.settled.push(index);
        }
        Ok(self.learn(&goal.arguments, &answer.mode))
    }

    fn touch(&mut self, row: &[RowToken]) {
        row::variables(row).for_each(|variable| self.touched[variable] = true);
    }

    fn mode(&self, arguments: &[RowToken]) -> CallMode {
        let rigidity = |term| {
            let mut rigid = GROUND;
            visit_variables(self.logic, term, |variable, parts| {
                rigid &= self.known[variable] | !parts
            });
            rigid
        };
        row::terms(arguments).map(rigidity).collect()
    }

    fn learn(&mut self, arguments: &[RowToken], mode: &[Rigid]) -> bool {
        let mut is_new = false;
        for (term, &rigid) in row::terms(arguments).zip(mode) {
            visit_variables(self.logic, term, |variable, parts| {
                let more = if rigid == GROUND { GROUND } else { rigid & parts };
                is_new |= more & !self.known[variable] != 0;
                self.known[variable] |= more;
            });
        }
        is_new
    }
}

/// Each variable of the term, with the parts of the term that it lies in.
fn visit_variables(logic: &Logic, term: &[RowToken], mut visit: impl FnMut(usize, Rigid)) {
    let descend = |parts: Rigid, functor: row::Functor, at: u32| {
        let spine = if at + 1 == functor.arity { SPINE } else { 0 };
        parts & (WHOLE | spine | if logic.is_skeleton(functor, at) { SKELETON } else { 0 })
    };
    row::walk(term, GROUND, descend, |token, parts| {
        if let RowToken::Variable(variable) = token {
            visit(variable as usize, parts);
        }
    });
}
