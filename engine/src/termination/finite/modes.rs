//! Which arguments have a fixed size when a goal is called, and when it has succeeded.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::walk::ModeWalk;
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::logic::{Fitting, Logic, ProcedureId};

/// A bit for each part of a term that is known to hold no variable.
pub type Rigid = u8;

pub const WHOLE: Rigid = 1;
/// The path through last arguments: the length of a list.
pub const SPINE: Rigid = 2;
/// The arguments that recursion descends into: the nodes of a tree, without their labels.
pub const SKELETON: Rigid = 4;
pub const GROUND: Rigid = WHOLE | SPINE | SKELETON;

pub type CallMode = SmallVec<[Rigid; 8]>;

/// A procedure that is called in more modes than this is taken to be called in any.
const MOST_MODES: usize = 32;

/// Some of the calls of a procedure.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CallPattern {
    pub procedure: ProcedureId,
    pub mode: CallMode,
    pub fitting: Fitting,
}

/// Numbers patterns in order, and keeps them few.
#[derive(Default)]
pub struct CallPatterns {
    numbers: FxHashMap<CallPattern, usize>,
    counts: FxHashMap<ProcedureId, usize>,
}

impl CallPatterns {
    pub fn get(&self, pattern: &CallPattern) -> Option<usize> {
        self.numbers.get(pattern).copied()
    }

    /// The number of a pattern that holds these calls, and that pattern if it is new.
    pub fn number(&mut self, mut pattern: CallPattern) -> (usize, Option<CallPattern>) {
        if let Some(number) = self.get(&pattern) {
            return (number, None);
        }
        let count = self.counts.entry(pattern.procedure).or_default();
        *count += 1;
        if *count > MOST_MODES {
            pattern.mode.fill(0);
            pattern.fitting = Fitting::ALL;
        }
        self.exactly(pattern)
    }

    pub fn exactly(&mut self, pattern: CallPattern) -> (usize, Option<CallPattern>) {
        let next = self.numbers.len();
        let number = *self.numbers.entry(pattern.clone()).or_insert(next);
        (number, (number == next).then_some(pattern))
    }
}

/// What holds of every answer to the calls of one pattern.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SuccessPattern {
    pub mode: CallMode,
    /// Whether no goal is left waiting.
    pub is_settled: bool,
}

struct PatternEntry {
    pattern: CallPattern,
    answer: SuccessPattern,
    readers: Vec<usize>,
}

/// A greatest fixpoint: an answer starts as the best possible, and only ever gets worse.
#[derive(Default)]
pub struct SuccessPatterns {
    questions: Vec<PatternEntry>,
    patterns: CallPatterns,
    /// By component, so that callees come first.
    stale: BTreeSet<(usize, usize)>,
}

impl SuccessPatterns {
    pub fn get(
        &mut self,
        logic: &Logic,
        fuel: &Fuel,
        pattern: CallPattern,
    ) -> OrGaveUp<SuccessPattern> {
        let wanted = self.question(logic, pattern);
        while let Some((_, next)) = self.stale.pop_first() {
            let answer = self.reconsider(logic, fuel, next)?;
            if self.questions[next].answer != answer {
                self.questions[next].answer = answer;
                for reader in std::mem::take(&mut self.questions[next].readers) {
                    let procedure = &logic.procedures[self.questions[reader].pattern.procedure];
                    self.stale.insert((procedure.component, reader));
                }
            }
        }
        Ok(self.questions[wanted].answer.clone())
    }

    fn reconsider(
        &mut self,
        logic: &Logic,
        fuel: &Fuel,
        number: usize,
    ) -> OrGaveUp<SuccessPattern> {
        let PatternEntry { pattern, answer, .. } = &self.questions[number];
        let (pattern, mut answer) = (pattern.clone(), answer.clone());
        let mut ask = |callee| {
            let other = self.question(logic, callee);
            let other = &mut self.questions[other];
            if other.readers.last() != Some(&number) {
                other.readers.push(number);
            }
            Ok(other.answer.clone())
        };
        for rule in pattern.fitting.of(&logic.procedures[pattern.procedure]) {
            let walk = ModeWalk::new(logic, fuel, &logic.rules[rule], &pattern.mode, &mut ask);
            if let Some(more) = walk.finish(&mut |_| {})? {
                answer.mode.iter_mut().zip(more.mode).for_each(|(all, one)| *all &= one);
                answer.is_settled &= more.is_settled;
            }
        }
        Ok(answer)
    }

    fn question(&mut self, logic: &Logic, pattern: CallPattern) -> usize {
        let (number, new) = self.patterns.number(pattern);
        if let Some(pattern) = new {
            let called = &logic.procedures[pattern.procedure];
            let answer = SuccessPattern { mode: smallvec![GROUND; called.arity], is_settled: true };
            self.questions.push(PatternEntry { pattern, answer, readers: Vec::new() });
            if !called.is_table {
                self.stale.insert((called.component, number));
            }
        }
        number
    }
}
