//! The state of a run on one set of inputs: its goals, its choice points and what has held so far.

use super::terms::{Arguments, SymbolicTerms};
use crate::source::Span;
use crate::termination::logic::{GoalKind, ProcedureId};

#[derive(Clone, Copy, Debug)]
pub enum Action {
    Run(GoalKind),
    /// Tries the procedure's rule of this number, and on backtracking those after it.
    Resolve {
        procedure: ProcedureId,
        number: usize,
    },
}

#[derive(Clone, Copy, Debug)]
pub struct SymbolicGoal {
    pub action: Action,
    pub arguments: Arguments,
    pub span: Option<Span>,
    /// How many choice points a cut in its place leaves.
    pub barrier: usize,
    /// How many predicates were unfolded on the way to it.
    pub depth: usize,
}

/// A goal that has succeeded. A call names a node of the graph.
#[derive(Clone, Copy, Debug)]
pub struct Premise {
    pub kind: GoalKind,
    pub arguments: Arguments,
}

#[derive(Clone)]
enum Choice {
    Alternative {
        goals: Vec<SymbolicGoal>,
        trail: usize,
        premises: usize,
    },
    /// A goal that may succeed or fail. Its further answers are like its first, and another state
    /// follows its failure. So a state that comes back here has nothing more to show.
    Undecided,
}

#[derive(Clone, Default)]
pub struct SymbolicState {
    pub terms: SymbolicTerms,
    /// The next goal is the last.
    pub goals: Vec<SymbolicGoal>,
    /// The calls and built-ins of this branch that were not worked out.
    pub premises: Vec<Premise>,
    /// Comparisons that are true of the input, on whichever branch they were made.
    pub facts: Vec<Premise>,
    choices: Vec<Choice>,
}

impl SymbolicState {
    pub fn size(&self) -> usize {
        self.terms.size() + self.goals.len() * (1 + self.choices.len())
    }

    pub fn choice_count(&self) -> usize {
        self.choices.len()
    }

    pub fn push_alternative(&mut self, goal: SymbolicGoal) {
        self.choices.push(Choice::Alternative {
            goals: [&self.goals[..], &[goal]].concat(),
            trail: self.terms.mark(),
            premises: self.premises.len(),
        });
    }

    pub fn push_undecided(&mut self) {
        self.choices.push(Choice::Undecided);
    }

    pub fn cut(&mut self, barrier: usize) {
        self.choices.truncate(barrier);
    }

    pub fn has_alternative(&self) -> bool {
        matches!(self.choices.last(), Some(Choice::Alternative { .. }))
    }

    /// False if the state has come to its end.
    pub fn backtrack(&mut self) -> bool {
        let Some(Choice::Alternative { goals, trail, premises }) = self.choices.pop() else {
            return false;
        };
        self.goals = goals;
        self.terms.undo(trail);
        self.premises.truncate(premises);
        true
    }
}
