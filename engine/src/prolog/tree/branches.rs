//! The children of a node: by the program's clauses, by the machine, or by a control construct.

use std::collections::VecDeque;

use super::End;
use super::goals::{GoalContext, GoalItem, GoalList, SldGoal};
use super::rules::{SiteKind, SldClause};
use super::search::{SldChoicePoint, SldSearch};
use crate::budget::Halt;
use crate::program::Query;
use crate::prolog::code::ProcedureId;
use crate::prolog::run::Execution;
use crate::prolog::store::{Cell, Record, Register};
use crate::source::Span;

/// A call that the machine runs may take so many calls of its own, in all its solutions.
const CALLS_PER_STEP: u64 = 1_000_000;

pub(super) enum Branches<'a> {
    Clauses {
        call: usize,
        untried: &'a [SldClause],
        /// A clause that resolution cannot use. It comes last.
        forward: Option<Span>,
        rest: GoalList,
    },
    /// Lists of goals, each with the name of the step that leads to it.
    Given(VecDeque<(&'static str, GoalList)>),
    /// The solutions of a built-in. They are values for the arguments of the goal, if it is MGTP's.
    Solutions {
        run: Box<Execution<'a>>,
        step: &'static str,
        rest: GoalList,
    },
    Inner(InnerTree),
}

/// The first child of a `\+` or a `findall/3` is the tree of its goal. What follows depends on that.
pub(super) struct InnerTree {
    pub goals: GoalList,
    pub rest: GoalList,
    /// For `findall/3`: the template, and the list.
    pub collects: Option<(Cell, Cell)>,
    pub found: Vec<Record>,
    pub has_succeeded: bool,
    pub gaps_before: usize,
}

pub(super) struct SldEdge<'a> {
    pub goals: GoalList,
    pub rule: Option<&'a SldClause>,
    pub forward: Option<Span>,
    pub step: &'static str,
    pub unifier: Vec<String>,
    pub is_inner: bool,
}

impl SldEdge<'_> {
    pub fn step(step: &'static str, goals: GoalList) -> Self {
        Self { goals, rule: None, forward: None, step, unifier: Vec::new(), is_inner: false }
    }
}

impl<'a> SldSearch<'a> {
    /// Gives the node the choice point that solves its selected goal, unless that loops.
    pub(super) fn resolve(
        &mut self,
        node: usize,
        goal: SldGoal<'a>,
        rest: GoalList,
    ) -> Result<(), Halt> {
        let term = self.heap.resolve(goal.term);
        let goal = SldGoal { term, ..goal };
        let procedure = self.predicate(goal).and_then(|name| self.rules.procedures.get(&name));
        // A predicate that the run has changed is no longer what the text says.
        let is_changed = |functor| self.rules.world.database.borrow().is_changeable(functor);
        let procedure = procedure.filter(|_| !self.heap.goal_functor(term).is_some_and(is_changed));
        let branches = match (&goal.site.kind, procedure) {
            (_, Some(procedure)) => {
                let Some(call) = self.call_unless_looping(node, goal, rest)? else { return Ok(()) };
                let rest = self.push(GoalItem::Exit(call), rest);
                Branches::Clauses {
                    call,
                    untried: &procedure.rules,
                    forward: procedure.forward,
                    rest,
                }
            }
            (SiteKind::Atom(_), None) => Branches::Given(VecDeque::new()),
            (SiteKind::Not(_, atom), None) => {
                let mut variables: Vec<_> = self.heap.arguments(term).collect();
                let term = self.heap.build(&atom.pattern, &mut variables);
                self.inner_tree(SldGoal { term, site: &atom.site, ..goal }, None, rest)
            }
            (SiteKind::Test(query, procedure), None) => {
                self.by_machine(goal, (query, *procedure), rest)?
            }
            (SiteKind::Prolog, None) => match (self.control(goal, rest)?, &self.rules.call) {
                (Some(branches), _) => branches,
                (None, Some((query, procedure))) => {
                    self.by_machine(goal, (query, *procedure), rest)?
                }
                (None, None) => unreachable!("a Prolog program has `call/1`"),
            },
        };
        self.push_choice(node, term, branches);
        Ok(())
    }

    fn by_machine(
        &mut self,
        goal: SldGoal<'a>,
        (query, procedure): (&Query, ProcedureId),
        rest: GoalList,
    ) -> Result<Branches<'a>, Halt> {
        let mut run = Execution::new(
            self.code,
            self.program,
            &self.rules.world,
            (query, procedure),
            &self.heap.budget,
        );
        run.call_limit = CALLS_PER_STEP;
        let given = self.as_given(goal.term);
        let copy = run.heap.import(&mut self.heap, given);
        self.check_trouble()?;
        let values: Vec<_> = run.heap.arguments(copy).collect();
        run.give(&values);
        run.make_step(goal.site.span);
        let is_tabled = self.program.tabled.iter().any(|tabled| {
            self.predicate(goal).is_some_and(|predicate| predicate == tabled.predicate)
        });
        let is_stored = self
            .predicate(goal)
            .is_some_and(|it| self.program.dynamic.iter().any(|mention| mention.predicate == it));
        let step = if is_tabled {
            "table"
        } else if is_stored {
            "database"
        } else {
            "built-in"
        };
        Ok(Branches::Solutions { run: Box::new(run), step, rest })
    }

    /// The next child of the newest choice point. One that is not followed must cost little.
    pub(super) fn next_edge(
        &mut self,
        is_followed: bool,
        is_stopped: bool,
    ) -> Result<Option<SldEdge<'a>>, Halt> {
        let newest = self.choices.len() - 1;
        let SldChoicePoint { children, goal, .. } = self.choices[newest];
        match &mut self.choices[newest].branches {
            Branches::Given(lists) => {
                Ok(lists.pop_front().map(|(step, goals)| SldEdge::step(step, goals)))
            }
            Branches::Clauses { untried, forward, .. } if is_stopped => Ok((!untried.is_empty()
                || forward.is_some())
            .then(|| SldEdge::step("other clauses", None))),
            Branches::Clauses { .. } => self.next_clause(),
            Branches::Solutions { run, .. } if is_stopped || !is_followed && children > 0 => {
                let has_more = children == 0 || run.has_alternatives();
                Ok(has_more.then(|| SldEdge::step("any other solutions", None)))
            }
            Branches::Solutions { .. } => self.next_solution(goal),
            Branches::Inner(tree) if children == 0 => {
                Ok(Some(SldEdge { is_inner: true, ..SldEdge::step("its goal", tree.goals) }))
            }
            Branches::Inner(tree) => {
                if children > 1 || tree.has_succeeded || tree.gaps_before < self.gaps {
                    return Ok(None);
                }
                let rest = tree.rest;
                let Some((_, list)) = tree.collects else {
                    return Ok(Some(SldEdge::step("its goal fails", rest)));
                };
                let items: Vec<_> = tree.found.iter().map(|item| self.heap.restore(item)).collect();
                let (found, unbound) = (self.heap.list(&items, Cell::NIL), self.variables_of(list));
                if !self.heap.unify(list, found) {
                    return Ok(None);
                }
                Ok(Some(SldEdge {
                    unifier: self.unifier(&unbound),
                    ..SldEdge::step("all answers", rest)
                }))
            }
        }
    }

    fn next_clause(&mut self) -> Result<Option<SldEdge<'a>>, Halt> {
        let newest = self.choices.len() - 1;
        let goal = self.choices[newest].goal;
        let mut shown = self.variables_of(goal);
        while let Branches::Clauses { call, untried, forward, rest } =
            &mut self.choices[newest].branches
        {
            let (context, rest) = (GoalContext { cut: Some(newest), caller: Some(*call) }, *rest);
            let Some(rule) = untried.split_off_first() else {
                let forward = forward.take();
                return Ok(forward.map(|_| SldEdge { forward, ..SldEdge::step("", None) }));
            };
            self.heap.budget.tick()?;
            let mut variables: Vec<_> = rule.variables.iter().map(|_| self.heap.fresh()).collect();
            let head = self.heap.build(&rule.head.pattern, &mut variables);
            if !self.heap.unify(goal, head) {
                self.check_trouble()?;
                self.retry();
                continue;
            }
            shown.extend(self.names.of_clause(&rule.variables, &variables));
            let goals = self.push_body(rule, &mut variables, context, rest);
            let goals = self.wake(&rule.head.site, goals);
            return Ok(Some(SldEdge {
                rule: Some(rule),
                unifier: self.unifier(&shown),
                ..SldEdge::step("", goals)
            }));
        }
        Ok(None)
    }

    fn next_solution(&mut self, goal: Cell) -> Result<Option<SldEdge<'a>>, Halt> {
        let (unbound, given) = (self.variables_of(goal), self.as_given(goal));
        let Some(SldChoicePoint { branches: Branches::Solutions { run, step, rest }, .. }) =
            self.choices.last_mut()
        else {
            return Ok(None);
        };
        if !run.next_answer().map_err(|halt| *halt)? {
            return run.doubt.take().map_or(Ok(None), Err);
        }
        let values = run.variables.clone().map(Cell::variable);
        let solution = run.heap.structure(self.heap.functor(given), values);
        let edge = SldEdge::step(step, *rest);
        let solution = self.heap.import(&mut run.heap, solution);
        self.heap.unify(given, solution);
        if self.rules.call.is_some() {
            self.heap.set_register(Register::Result, self.heap.argument(given, 2));
        }
        Ok(Some(SldEdge { unifier: self.unifier(&unbound), ..edge }))
    }

    pub(super) fn has_other_branch(&mut self) -> bool {
        match self.choices.last().map(|choice| &choice.branches) {
            Some(Branches::Clauses { .. }) => !matches!(self.next_clause(), Ok(None)),
            Some(Branches::Given(lists)) => !lists.is_empty(),
            _ => false,
        }
    }

    /// How the node of a choice point ends, if it has had no child in its own tree.
    pub(super) fn ending(&self, choice: &SldChoicePoint) -> Option<(End, Option<String>)> {
        let (end, note) = match &choice.branches {
            Branches::Inner(_) if choice.children > 1 => return None,
            Branches::Inner(tree) if tree.has_succeeded => (End::Fail, "its goal succeeds"),
            Branches::Inner(tree) if tree.gaps_before < self.gaps => {
                (End::Open, "it depends on the tree of its goal, which is not complete")
            }
            Branches::Inner(_) => (End::Fail, "the answers do not match the list"),
            _ if choice.children > 0 => return None,
            Branches::Solutions { .. } => return Some((End::Fail, None)),
            _ => (End::Fail, "no clause matches"),
        };
        Some((end, Some(note.into())))
    }
}
