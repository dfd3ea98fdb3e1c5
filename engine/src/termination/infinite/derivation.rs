//! One branch of an SLD tree, which remembers who called whom and can be taken back.

use super::shape::CallShape;
use crate::term::Name;
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::heap::{self, AbstractCell, AbstractHeap, Address, Holds, Renaming};
use crate::termination::logic::row::{self, Row, RowToken};
use crate::termination::logic::{
    BodyGoal, GoalKind, Logic, ProcedureId, ProcedureRole, RuleId, Site,
};

/// Calls are numbered in the order in which the branch makes them.
pub type CallId = usize;

/// The first node of a list of tasks. Lists share their tails.
pub type List = Option<usize>;

#[derive(Clone, Copy, Debug)]
pub struct PendingGoal {
    pub site: Site,
    /// Where the variables of the goal's rule lie.
    pub base: Address,
    pub caller: CallId,
}

#[derive(Clone, Copy, Debug)]
pub enum BranchTask {
    Goal(PendingGoal),
    /// The call has found an answer.
    Exit(CallId),
}

#[derive(Clone, Copy, Debug)]
pub enum Selected {
    Task(BranchTask),
    Answer,
    /// Goals are left, but none is ready.
    Stuck,
}

struct TaskLink {
    task: BranchTask,
    next: List,
    is_harmless: bool,
}

/// The arguments of a call as they were when it was made.
#[derive(Clone, Debug)]
pub struct CallSnapshot {
    pub row: Row,
    pub variables: Vec<Address>,
}

#[derive(Clone, Debug)]
pub struct BranchCall {
    pub procedure: ProcedureId,
    pub arguments: Address,
    pub parent: Option<CallId>,
    pub site: Option<Site>,
    /// What is left to do after the call.
    pub rest: List,
    pub snapshot: Option<CallSnapshot>,
}

#[derive(Clone, Copy, Debug)]
pub struct BranchMark {
    heap: heap::TrailMark,
    nodes: usize,
    calls: usize,
    environments: usize,
    goals: List,
}

pub struct SldBranch<'a> {
    pub logic: &'a Logic,
    pub heap: AbstractHeap<'a>,
    pub calls: Vec<BranchCall>,
    pub goals: List,
    /// The goals that the last selection passed over.
    pub waiting: Vec<PendingGoal>,
    /// Whether all that follows the first call is harmless.
    pub is_harmless_outside: bool,
    nodes: Vec<TaskLink>,
    environments: Vec<(Address, RuleId)>,
}

impl<'a> SldBranch<'a> {
    /// Makes call number 0.
    pub fn new(
        logic: &'a Logic,
        fuel: &'a Fuel,
        root: ProcedureId,
        shape: &CallShape,
    ) -> OrGaveUp<Self> {
        fuel.spend(8)?;
        let mut heap = AbstractHeap::new(fuel);
        let arguments = shape.load(&mut heap)?;
        let (parent, site, rest, snapshot) = (None, None, None, None);
        Ok(Self {
            logic,
            heap,
            calls: vec![BranchCall { procedure: root, arguments, parent, site, rest, snapshot }],
            goals: None,
            waiting: Vec::new(),
            is_harmless_outside: true,

            nodes: Vec::new(),
            environments: Vec::new(),
        })
    }

    pub fn mark(&self) -> BranchMark {
        BranchMark {
            heap: self.heap.mark(),
            nodes: self.nodes.len(),
            calls: self.calls.len(),
            environments: self.environments.len(),
            goals: self.goals,
        }
    }

    pub fn undo(&mut self, mark: BranchMark) {
        self.heap.undo(mark.heap);
        self.nodes.truncate(mark.nodes);
        self.calls.truncate(mark.calls);
        self.environments.truncate(mark.environments);
        self.goals = mark.goals;
    }

    pub fn is_harmless(&self, list: List) -> bool {
        list.map_or(self.is_harmless_outside, |node| self.nodes[node].is_harmless)
    }

    pub fn arity(&self, call: CallId) -> usize {
        self.logic.procedures[self.calls[call].procedure].arity
    }

    /// The call, its caller, and so on.
    pub fn lineage(&self, call: CallId) -> impl Iterator<Item = CallId> {
        std::iter::successors(Some(call), |&call| self.calls[call].parent)
    }

    fn push(&mut self, task: BranchTask) {
        let is_harmless = match task {
            BranchTask::Goal(pending) => {
                let goal = self.logic.goal(pending.site);
                goal.kind == GoalKind::Fail || (goal.is_harmless && self.is_harmless(self.goals))
            }
            BranchTask::Exit(_) => self.is_harmless(self.goals),
        };
        self.nodes.push(TaskLink { task, next: self.goals, is_harmless });
        self.goals = Some(self.nodes.len() - 1);
    }

    /// Takes the leftmost task that is ready off the list.
    pub fn select(&mut self) -> OrGaveUp<Selected> {
        self.waiting.clear();
        let mut list = self.goals;
        let is_atom = |goal: &PendingGoal| {
            let callee = self.logic.goal(goal.site).callee();
            callee
                .is_some_and(|callee| self.logic.procedures[callee].role != ProcedureRole::Negation)
        };
        while let Some(node) = list {
            self.heap.fuel.spend(1 + self.waiting.len())?;
            let TaskLink { task, next, .. } = self.nodes[node];
            list = next;
            match task {
                BranchTask::Goal(goal) if !self.is_ready(goal)? => self.waiting.push(goal),
                // The ranked rule would guess an input here.
                BranchTask::Exit(_) if self.waiting.iter().any(is_atom) => break,
                _ => {
                    self.goals = list;
                    (0..self.waiting.len())
                        .rev()
                        .for_each(|at| self.push(BranchTask::Goal(self.waiting[at])));
                    return Ok(Selected::Task(task));
                }
            }
        }
        Ok(if self.waiting.is_empty() { Selected::Answer } else { Selected::Stuck })
    }

    fn is_ready(&self, goal: PendingGoal) -> OrGaveUp<bool> {
        let ways =
            self.logic.waits_for(&self.logic.rules[goal.site.rule], self.logic.goal(goal.site));
        'ways: for way in ways.into_iter().flatten() {
            for variable in row::variables(way) {
                if !self.heap.all(goal.base + variable, 1, |_, cell| cell != AbstractCell::Free)? {
                    continue 'ways;
                }
            }
            return Ok(true);
        }
        Ok(ways[0].is_none())
    }

    /// The goal, and the address of its arguments.
    pub fn load(&mut self, pending: PendingGoal) -> OrGaveUp<(&'a BodyGoal, Address)> {
        let goal = self.logic.goal(pending.site);
        Ok((goal, self.heap.load(&goal.arguments, pending.base)?))
    }

    pub fn enter(
        &mut self,
        procedure: ProcedureId,
        arguments: Address,
        goal: PendingGoal,
    ) -> CallId {
        let (parent, site) = (Some(goal.caller), Some(goal.site));
        self.calls.push(BranchCall {
            procedure,
            arguments,
            parent,
            site,
            rest: self.goals,
            snapshot: None,
        });
        self.calls.len() - 1
    }

    pub fn take_snapshot(&mut self, call: CallId) -> OrGaveUp<()> {
        let mut renaming = Renaming::default();
        let row = self.heap.store(self.calls[call].arguments, self.arity(call), &mut renaming)?;
        self.calls[call].snapshot =
            row.map(|row| CallSnapshot { row, variables: renaming.addresses });
        Ok(())
    }

    pub fn candidates(&self, call: CallId) -> &'a [RuleId] {
        let BranchCall { procedure, arguments, .. } = self.calls[call];
        let first = (self.arity(call) > 0).then(|| self.heap.cell(arguments).token());
        self.logic.candidates(procedure, first.flatten())
    }

    /// Replaces the call by the rule's body, unless the head cannot fit.
    pub fn resolve(&mut self, call: CallId, id: RuleId) -> OrGaveUp<Holds> {
        let (rule, before) = (&self.logic.rules[id], self.heap.mark());
        self.heap.fuel.spend(rule.variables.len() + rule.body.len())?;
        let base = self.heap.variables(rule.variables.len());
        self.environments.push((base, id));
        let head = self.heap.load(&rule.head, base)?;
        let outcome = self.heap.unify(head, self.calls[call].arguments, self.arity(call))?;
        if outcome == Holds::No || (rule.only_matches && self.heap.has_bound_older_than(before)) {
            return Ok(Holds::No);
        }
        let body = (0..rule.body.len()).map(|goal| PendingGoal {
            site: Site { rule: id, goal },
            base,
            caller: call,
        });
        self.goals = self.calls[call].rest;
        self.push(BranchTask::Exit(call));
        body.rev().for_each(|goal| self.push(BranchTask::Goal(goal)));
        Ok(outcome)
    }

    /// Follows a branch of calls and unifications, given by its rules, to the call after them.
    pub fn replay(&mut self, rules: &[RuleId], with_snapshots: bool) -> OrGaveUp<Option<CallId>> {
        for (call, &rule) in rules.iter().enumerate() {
            if with_snapshots {
                self.take_snapshot(call)?;
            }
            let fits = self.logic.rules[rule].procedure == self.calls[call].procedure;
            if !fits || self.resolve(call, rule)? != Holds::Yes || !self.reach_call()? {
                return Ok(None);
            }
        }
        if with_snapshots {
            self.take_snapshot(rules.len())?;
        }
        Ok(Some(rules.len()))
    }

    fn reach_call(&mut self) -> OrGaveUp<bool> {
        while let Selected::Task(task) = self.select()? {
            let BranchTask::Goal(pending) = task else { continue };
            let (goal, arguments) = self.load(pending)?;
            if let Some(procedure) = goal.callee() {
                self.enter(procedure, arguments, pending);
                return Ok(true);
            }
            if goal.kind != GoalKind::Unify
                || self.heap.unify(arguments, arguments + 1, 1)? != Holds::Yes
            {
                break;
            }
        }
        Ok(false)
    }

    /// The user's name for a variable, or for a part of the first call.
    pub fn name(&self, address: Address) -> Option<&'a Name> {
        let after = self.environments.partition_point(|&(base, _)| base <= address);
        if let Some(&(base, rule)) = after.checked_sub(1).map(|at| &self.environments[at]) {
            return self.logic.rules[rule].variables.get(address - base);
        }
        let root = &self.calls[0];
        let snapshot = root.snapshot.as_ref()?;
        let position = row::terms(&snapshot.row).position(|term| match term[0] {
            RowToken::Variable(variable) => snapshot.variables[variable as usize] == address,
            other => other == RowToken::Opaque(address as u32),
        })?;
        self.logic.rules_of(root.procedure).take(16).find_map(|rule| {
            let variable = row::variables(&row::terms(&rule.head).nth(position)?[..1]).next()?;
            Some(&rule.variables[variable]).filter(|name| *name != "_")
        })
    }
}
