//! Which arguments have a fixed size when a goal is called, and when it has succeeded.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::termination::fuel::{Fuel, Work};
use crate::termination::logic::row::{self, Token};
use crate::termination::logic::{Goal, GoalKind, Logic, ProcedureId, Role, Rule, Test};

/// A bit for each part of a term that is known to hold no variable.
pub type Rigid = u8;

pub const WHOLE: Rigid = 1;
/// The path through last arguments: the length of a list.
pub const SPINE: Rigid = 2;
/// The arguments that recursion descends into: the nodes of a tree, without their labels.
pub const SKELETON: Rigid = 4;
pub const GROUND: Rigid = WHOLE | SPINE | SKELETON;

pub type Mode = SmallVec<[Rigid; 8]>;

/// A procedure that is called in more modes than this is taken to be called in any.
pub const MOST_MODES: usize = 32;
/// How many of the goals before a call are looked at again when more is known.
const RECENT: usize = 12;

/// What holds of every answer to the calls of one mode.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Answer {
    mode: Mode,
    /// Whether no goal is left waiting.
    is_settled: bool,
}

struct Question {
    procedure: ProcedureId,
    mode: Mode,
    answer: Answer,
    readers: Vec<usize>,
}

/// A greatest fixpoint: an answer starts as the best possible, and only ever gets worse.
#[derive(Default)]
pub struct Answers {
    questions: Vec<Question>,
    numbers: FxHashMap<(ProcedureId, Mode), usize>,
    counts: FxHashMap<ProcedureId, usize>,
    /// By component, so that callees come first.
    stale: BTreeSet<(usize, usize)>,
}

impl Answers {
    pub fn get(
        &mut self,
        logic: &Logic,
        fuel: &Fuel,
        procedure: ProcedureId,
        mode: Mode,
    ) -> Work<Answer> {
        let wanted = self.question(logic, procedure, mode);
        while let Some((_, next)) = self.stale.pop_first() {
            let Question { procedure, mode, answer, .. } = &self.questions[next];
            let (procedure, mode, mut answer) = (*procedure, mode.clone(), answer.clone());
            for rule in logic.rules_of(procedure) {
                let mut ask = |callee, mode| {
                    let other = self.question(logic, callee, mode);
                    let other = &mut self.questions[other];
                    if other.readers.last() != Some(&next) {
                        other.readers.push(next);
                    }
                    Ok(other.answer.clone())
                };
                let Some(more) =
                    Walk::new(logic, fuel, rule, &mode, &mut ask).finish(&mut |_| {})?
                else {
                    continue;
                };
                answer.mode.iter_mut().zip(more.mode).for_each(|(all, one)| *all &= one);
                answer.is_settled &= more.is_settled;
            }
            if self.questions[next].answer != answer {
                self.questions[next].answer = answer;
                for reader in std::mem::take(&mut self.questions[next].readers) {
                    self.stale.insert((
                        logic.procedures[self.questions[reader].procedure].component,
                        reader,
                    ));
                }
            }
        }
        Ok(self.questions[wanted].answer.clone())
    }

    fn question(&mut self, logic: &Logic, procedure: ProcedureId, mode: Mode) -> usize {
        let mut key = (procedure, mode);
        let count = self.counts.entry(procedure).or_default();
        if *count >= MOST_MODES && !self.numbers.contains_key(&key) {
            key.1.fill(0);
        }
        *self.numbers.entry(key).or_insert_with_key(|(_, mode)| {
            let (number, called) = (self.questions.len(), &logic.procedures[procedure]);
            let answer = Answer { mode: smallvec![GROUND; mode.len()], is_settled: true };
            self.questions.push(Question {
                procedure,
                mode: mode.clone(),
                answer,
                readers: Vec::new(),
            });
            self.stale.extend((!called.is_table).then_some((called.component, number)));
            *count += 1;
            number
        })
    }
}

pub enum Event<'a> {
    /// The goal may run now, with such arguments, and these goals have surely succeeded.
    Runs { goal: usize, mode: Mode, after: &'a [usize] },
    /// The ranked rule may have to guess an input of the goal.
    Guesses { goal: usize },
}

/// Goes through a body in the order in which it runs.
pub struct Walk<'a> {
    logic: &'a Logic,
    fuel: &'a Fuel<'a>,
    rule: &'a Rule,
    ask: &'a mut dyn FnMut(ProcedureId, Mode) -> Work<Answer>,
    known: SmallVec<[Rigid; 16]>,
    /// For each variable, whether anything may have bound it.
    touched: SmallVec<[bool; 16]>,
    done: SmallVec<[usize; 8]>,
    /// Those of `done` that left nothing waiting.
    settled: SmallVec<[usize; 8]>,
}

impl<'a> Walk<'a> {
    pub fn new(
        logic: &'a Logic,
        fuel: &'a Fuel<'a>,
        rule: &'a Rule,
        mode: &[Rigid],
        ask: &'a mut dyn FnMut(ProcedureId, Mode) -> Work<Answer>,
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
    pub fn finish(mut self, visit: &mut dyn FnMut(Event)) -> Work<Option<Answer>> {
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
                visit(Event::Runs {
                    goal,
                    mode: self.mode(&body[goal].arguments),
                    after: &self.settled,
                });
                self.touch(&body[goal].arguments);
                waiting[at].1 = true;
            } else if !is_ready {
                at += 1;
                continue;
            }
            if body[goal].kind == GoalKind::Fail {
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
                .is_some_and(|callee| self.logic.procedures[callee].role != Role::Negation)
            {
                visit(Event::Guesses { goal });
            }
        }
        Ok(Some(Answer {
            mode: self.mode(&self.rule.head),
            is_settled: self.settled.len() == body.len(),
        }))
    }

    fn could_run(&self, goal: &Goal, is_bound: impl Fn(usize) -> bool) -> bool {
        let ways = self.logic.waits_for(self.rule, goal);
        ways[0].is_none()
            || ways.into_iter().flatten().any(|way| row::variables(way).all(&is_bound))
    }

    /// What an earlier goal tied together stays tied, so new knowledge flows through it too.
    fn succeed(&mut self, goal: usize) -> Work<()> {
        self.done.push(goal);
        let mut has_learnt = self.apply(goal)? && self.done.len() > 1;
        while std::mem::take(&mut has_learnt) {
            for at in self.done.len().saturating_sub(RECENT)..self.done.len() {
                has_learnt |= self.apply(self.done[at])?;
            }
        }
        Ok(())
    }

    fn apply(&mut self, index: usize) -> Work<bool> {
        let goal = &self.rule.body[index];
        self.fuel.spend(1 + goal.arguments.len())?;
        let mut answer = Answer { mode: self.mode(&goal.arguments), is_settled: true };
        let was_settled = self.settled.iter().rev().take(2 * RECENT).any(|&other| other == index);
        match goal.kind {
            _ if was_settled && answer.mode.iter().all(|&rigid| rigid == GROUND) => {
                return Ok(false);
            }
            GoalKind::Call(callee) => answer = (self.ask)(callee, answer.mode)?,
            GoalKind::Unify | GoalKind::Test(Test::Identical) => {
                answer.mode = smallvec![answer.mode[0] | answer.mode[1]; 2];
            }
            GoalKind::Evaluate | GoalKind::Compare(_) | GoalKind::Successor | GoalKind::Between => {
                answer.mode.fill(GROUND)
            }
            GoalKind::Test(Test::Integer | Test::Number | Test::Atom | Test::Atomic) => {
                answer.mode.fill(GROUND)
            }
            GoalKind::Foreign(foreign) if foreign.grounds => answer.mode.fill(GROUND),
            _ => {}
        }
        if answer.is_settled && !was_settled {
            self.settled.push(index);
        }
        Ok(self.learn(&goal.arguments, &answer.mode))
    }

    fn touch(&mut self, row: &[Token]) {
        row::variables(row).for_each(|variable| self.touched[variable] = true);
    }

    fn mode(&self, arguments: &[Token]) -> Mode {
        let rigidity = |term| {
            let mut rigid = GROUND;
            visit_variables(self.logic, term, |variable, parts| {
                rigid &= self.known[variable] | !parts
            });
            rigid
        };
        row::terms(arguments).map(rigidity).collect()
    }

    fn learn(&mut self, arguments: &[Token], mode: &[Rigid]) -> bool {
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
fn visit_variables(logic: &Logic, term: &[Token], mut visit: impl FnMut(usize, Rigid)) {
    let descend = |parts: Rigid, functor: row::Functor, at: u32| {
        let spine = if at + 1 == functor.arity { SPINE } else { 0 };
        parts & (WHOLE | spine | if logic.is_skeleton(functor, at) { SKELETON } else { 0 })
    };
    row::walk(term, GROUND, descend, |token, parts| {
        if let Token::Variable(variable) = token {
            visit(variable as usize, parts);
        }
    });
}
