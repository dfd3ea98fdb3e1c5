//! Finds the calls that repeat an ancestor, and will go on doing so.
//!
//! A call that only looks like its ancestor may still end, because a cut that waits for one of its
//! answers removes the rest. So a loop is reported only where no such cut can run.

use super::End;
use super::branches::Branches;
use super::goals::{GoalItem, GoalList, SldGoal};
use super::rules::{SiteKind, SldClause};
use super::search::SldSearch;
use crate::budget::{Halt, Stop};
use crate::program::Predicate;
use crate::prolog::store::{Cell, Record, Trouble};

/// A longer way from a call to its repetition is not tested for growth.
const LONGEST_REPLAY: usize = 64;

/// A call to one of the program's predicates.
pub(super) struct SldCall {
    pub node: usize,
    predicate: Option<Predicate>,
    /// As it was when it was called.
    goal: Record,
    caller: Option<usize>,
    pub has_succeeded: bool,
    answers_before: u64,
    /// That of the database and the like when it was called.
    version: [u64; 3],
}

impl<'a> SldSearch<'a> {
    /// Numbers the call, or else ends the node as a loop.
    pub(super) fn call_unless_looping(
        &mut self,
        node: usize,
        goal: SldGoal<'a>,
        rest: GoalList,
    ) -> Result<Option<usize>, Halt> {
        let looks_for_loops = self.trace.is_none();
        let call = SldCall {
            node,
            predicate: self.predicate(goal),
            goal: self
                .heap
                .record(if looks_for_loops { goal.term } else { Cell::NIL })
                .ok_or(Stop::Memory)?,
            caller: goal.context.caller,
            has_succeeded: false,
            answers_before: self.answers,
            version: self.rules.world.version(),
        };
        if looks_for_loops
            && !self.limits.unfold.contains(&self.nodes[node].key)
            && let Some((ancestor, note)) = self.repeated(&call, rest)
        {
            // With a limit on the answers, a loop that gives answers is followed until it is
            // reached.
            let gives_answers = self.calls[ancestor].answers_before < self.answers;
            if !(gives_answers && self.limits.answers.is_some()) {
                self.end_as_loop(node, self.calls[ancestor].node, note);
                return Ok(None);
            }
        }
        self.calls.push(call);
        Ok(Some(self.calls.len() - 1))
    }

    fn end_as_loop(&mut self, node: usize, ancestor: usize, note: &str) {
        let repeated = self.nodes[ancestor].goals[0].clone();
        self.interrupt(|| format!("the SLD tree is infinite: `{repeated}` leads back to itself"));
        self.end(node, End::Loop, Some(format!("repeats {repeated}{note}")));
        (self.nodes[node].ancestor, self.nodes[node].can_unfold) = (Some(ancestor), true);
    }

    /// The unfinished call that this one repeats, and words for how.
    fn repeated(&mut self, call: &SldCall, rest: GoalList) -> Option<(usize, &'static str)> {
        if !self.constraints().is_empty() {
            return None;
        }
        let ancestors = std::iter::successors(call.caller, |&caller| self.calls[caller].caller);
        let namesakes: Vec<_> = ancestors
            .filter(|&ancestor| self.calls[ancestor].predicate == call.predicate)
            .filter(|&ancestor| self.calls[ancestor].version == call.version)
            .collect();
        let variant = namesakes.iter().find(|&&ancestor| self.calls[ancestor].goal == call.goal);
        if let Some(&ancestor) = variant {
            let goes_on = !self.calls[ancestor].has_succeeded || !self.has_waiting_cut(rest);
            return goes_on.then_some((ancestor, ""));
        }
        let &nearest = namesakes.first()?;
        let rules = self.rules_between(self.calls[nearest].node, call.node)?;
        let mark = self.heap.mark();
        let goes_on = self.applies_for_ever(&rules, nearest) && !self.has_waiting_cut(rest);
        self.heap.undo(mark);
        self.heap.trouble.take_if(|trouble| matches!(trouble, Trouble::Cyclic));
        goes_on.then_some((nearest, " with other arguments, to which the same clauses apply"))
    }

    fn has_waiting_cut(&self, goals: GoalList) -> bool {
        self.items(goals).any(|item| match item {
            GoalItem::Goal(goal) => matches!(goal.site.kind, SiteKind::Prolog) && self.may_cut(goal.term),
            GoalItem::Exit(_) => false,
            GoalItem::InnerAnswer(choice) => {
                matches!(&self.choices[choice].branches, Branches::Inner(tree) if tree.collects.is_none())
            }
        })
    }

    /// The clauses on the way down, if each step is by a clause of a predicate that has no cut.
    fn rules_between(&self, ancestor: usize, mut node: usize) -> Option<Vec<&'a SldClause>> {
        let mut rules = Vec::new();
        while node != ancestor {
            let (parent, rule) = self.edges[node];
            rules.push(rule.filter(|_| rules.len() < LONGEST_REPLAY)?);
            node = parent;
        }
        let calls = self.calls.iter().rev().take_while(|call| call.node >= ancestor);
        let mut procedures =
            calls.filter_map(|call| self.rules.procedures.get(call.predicate.as_ref()?));
        rules.reverse();
        procedures.all(|procedure| !procedure.has_cut).then_some(rules)
    }

    /// Replays the clauses on the most general goal that they apply to. If the call that they lead to
    /// is an instance of that goal, they apply to it again, and so on.
    fn applies_for_ever(&mut self, rules: &[&'a SldClause], ancestor: usize) -> bool {
        let general = self.heap.fresh();
        let mut goals = vec![Some(general)];
        for rule in rules {
            let mut variables: Vec<_> = rule.variables.iter().map(|_| self.heap.fresh()).collect();
            let head = self.heap.build(&rule.head.pattern, &mut variables);
            if !goals.pop().flatten().is_some_and(|goal| self.heap.unify(goal, head)) {
                return false;
            }
            for template in rule.body.iter().rev() {
                let is_atom = matches!(template.site.kind, SiteKind::Prolog | SiteKind::Atom(_));
                goals.push(is_atom.then(|| self.heap.build(&template.pattern, &mut variables)));
            }
        }
        let (Some(Some(next)), Some(general)) = (goals.pop(), self.heap.record(general)) else {
            return false;
        };
        let first = self.heap.restore(&self.calls[ancestor].goal);
        self.is_instance(next, &general) && self.is_instance(first, &general)
    }

    fn is_instance(&mut self, term: Cell, general: &Record) -> bool {
        let (before, general) = (self.heap.record(term), self.heap.restore(general));
        before.is_some() && self.heap.unify(general, term) && self.heap.record(term) == before
    }
}
