//! The children of a node: by the program's clauses, by the machine, or by a control construct.

use std::collections::VecDeque;

use super::End;
use super::goals::{Context, Goal, Goals, Item};
use super::rules::{GoalKind, Rule};
use super::search::{Choice, TreeSearch};
use crate::budget::Halt;
use crate::program::Query;
use crate::prolog::code::ProcedureId;
use crate::prolog::run::Run;
use crate::prolog::store::{Cell, Record};
use crate::source::Span;

/// A call that the machine runs may take so many calls of its own, in all its solutions.
const CALLS_PER_STEP: u64 = 1_000_000;

pub(super) enum Branches<'a> {
    Clauses {
        call: usize,
        untried: &'a [Rule],
        /// A clause that resolution cannot use. It comes last.
        forward: Option<Span>,
        rest: Goals,
    },
    /// Lists of goals, each with the name of the step that leads to it.
    Given(VecDeque<(&'static str, Goals)>),
    /// The solutions of a built-in. They are values for the arguments of the goal, if it is MGTP's.
    Solutions {
        run: Box<Run<'a>>,
        step: &'static str,
        rest: Goals,
    },
    Inner(InnerTree),
}

/// The first child of a `\+` or a `findall/3` is the tree of its goal. What follows depends on that.
pub(super) struct InnerTree {
    pub goals: Goals,
    pub rest: Goals,
    /// For `findall/3`: the template, and the list.
    pub collects: Option<(Cell, Cell)>,
    pub found: Vec<Record>,
    pub has_succeeded: bool,
    pub gaps_before: usize,
}

pub(super) struct Edge<'a> {
    pub goals: Goals,
    pub rule: Option<&'a Rule>,
    pub forward: Option<Span>,
    pub step: &'static str,
    pub unifier: Vec<String>,
    pub is_inner: bool,
}

impl Edge<'_> {
    pub fn step(step: &'static str, goals: Goals) -> Self {
        Self { goals, rule: None, forward: None, step, unifier: Vec::new(), is_inner: false }
    }
}

impl<'a> TreeSearch<'a> {
    /// Gives the node the choice point that solves its selected goal, unless that loops.
    pub(super) fn resolve(&mut self, node: usize, goal: Goal<'a>, rest: Goals) -> Result<(), Halt> {
        let term = self.heap.resolve(goal.term);
        let goal = Goal { term, ..goal };
        let procedure = self.predicate(goal).and_then(|name| self.rules.procedures.get(&name));
        let branches = match (&goal.site.kind, procedure) {
            (GoalKind::Unsupported(why), _) => return Err(Halt::Undecided(why.clone())),
            (_, Some(procedure)) => {
                let Some(call) = self.call_unless_looping(node, goal, rest)? else { return Ok(()) };
                let rest = self.push(Item::Exit(call), rest);
                Branches::Clauses {
                    call,
                    untried: &procedure.rules,
                    forward: procedure.forward,
                    rest,
                }
            }
            (GoalKind::Atom(_), None) => Branches::Given(VecDeque::new()),
            (GoalKind::Not(_, atom), None) => {
                let mut variables: Vec<_> = self.heap.arguments(term).collect();
                let term = self.heap.build(&atom.pattern, &mut variables);
                self.inner_tree(Goal { term, site: &atom.site, ..goal }, None, rest)
            }
            (GoalKind::Test(query, procedure), None) => {
                self.by_machine(goal, (query, *procedure), rest)?
            }
            (GoalKind::Prolog, None) => match (self.control(goal, rest)?, &self.rules.call) {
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
        goal: Goal<'a>,
        (query, procedure): (&Query, ProcedureId),
        rest: Goals,
    ) -> Result<Branches<'a>, Halt> {
        let mut run = Run::new(self.code, self.program, (query, procedure), &self.heap.budget);
        run.blame(goal.site.span);
        run.call_limit = CALLS_PER_STEP;
        let copy = run.heap.import(&mut self.heap, goal.term);
        self.check_trouble()?;
        let values: Vec<_> = match goal.site.kind {
            GoalKind::Prolog => vec![copy],
            _ => run.heap.arguments(copy).collect(),
        };
        run.give(&values);
        let is_tabled = self.program.tabled.iter().any(|tabled| {
            self.predicate(goal).is_some_and(|predicate| predicate == tabled.predicate)
        });
        let step = if is_tabled { "table" } else { "built-in" };
        Ok(Branches::Solutions { run: Box::new(run), step, rest })
    }

    /// The next child of the newest choice point. One that is not followed must cost little.
    pub(super) fn next_edge(
        &mut self,
        is_followed: bool,
        is_stopped: bool,
    ) -> Result<Option<Edge<'a>>, Halt> {
        let newest = self.choices.len() - 1;
        let Choice { children, goal, .. } = self.choices[newest];
        match &mut self.choices[newest].branches {
            Branches::Given(lists) => {
                Ok(lists.pop_front().map(|(step, goals)| Edge::step(step, goals)))
            }
            Branches::Clauses { untried, forward, .. } if is_stopped => Ok((!untried.is_empty()
                || forward.is_some())
            .then(|| Edge::step("other clauses", None))),
            Branches::Clauses { .. } => self.next_clause(),
            Branches::Solutions { run, .. } if is_stopped || !is_followed && children > 0 => {
                let has_more = children == 0 || run.has_alternatives();
                Ok(has_more.then(|| Edge::step("any other solutions", None)))
            }
            Branches::Solutions { .. } => self.next_solution(goal),
            Branches::Inner(tree) if children == 0 => {
                Ok(Some(Edge { is_inner: true, ..Edge::step("its goal", tree.goals) }))
            }
            Branches::Inner(tree) => {
                if children > 1 || tree.has_succeeded || tree.gaps_before < self.gaps {
                    return Ok(None);
                }
                let rest = tree.rest;
                let Some((_, list)) = tree.collects else {
                    return Ok(Some(Edge::step("its goal fails", rest)));
                };
                let items: Vec<_> = tree.found.iter().map(|item| self.heap.restore(item)).collect();
                let (found, unbound) = (self.heap.list(&items, Cell::NIL), self.variables_of(list));
                if !self.heap.unify(list, found) {
                    return Ok(None);
                }
                Ok(Some(Edge {
                    unifier: self.unifier(&unbound),
                    ..Edge::step("all answers", rest)
                }))
            }
        }
    }

    fn next_clause(&mut self) -> Result<Option<Edge<'a>>, Halt> {
        let newest = self.choices.len() - 1;
        let goal = self.choices[newest].goal;
        let mut shown = self.variables_of(goal);
        while let Branches::Clauses { call, untried, forward, rest } =
            &mut self.choices[newest].branches
        {
            let (context, rest) = (Context { cut: Some(newest), caller: Some(*call) }, *rest);
            let Some(rule) = untried.split_off_first() else {
                let forward = forward.take();
                return Ok(forward.map(|_| Edge { forward, ..Edge::step("", None) }));
            };
            self.heap.budget.tick()?;
            let mut variables: Vec<_> = rule.variables.iter().map(|_| self.heap.fresh()).collect();
            let head = self.heap.build(&rule.head.pattern, &mut variables);
            if !self.heap.unify(goal, head) {
                self.check_trouble()?;
                self.retry();
                continue;
            }
            if let (GoalKind::Unsupported(why), None) =
                (&rule.head.site.kind, self.choices[newest].cut_by)
            {
                return Err(Halt::Undecided(why.clone()));
            }
            shown.extend(self.names.of_clause(&rule.variables, &variables));
            let goals = self.push_body(rule, &mut variables, context, rest);
            return Ok(Some(Edge {
                rule: Some(rule),
                unifier: self.unifier(&shown),
                ..Edge::step("", goals)
            }));
        }
        Ok(None)
    }

    fn next_solution(&mut self, goal: Cell) -> Result<Option<Edge<'a>>, Halt> {
        let unbound = self.variables_of(goal);
        let Some(Choice { branches: Branches::Solutions { run, step, rest }, .. }) =
            self.choices.last_mut()
        else {
            return Ok(None);
        };
        if !run.next_answer().map_err(|halt| *halt)? {
            return run.doubt.take().map_or(Ok(None), Err);
        }
        let values = run.variables.clone().map(Cell::variable);
        let solution = match self.rules.call {
            Some(_) => Cell::variable(run.variables.start),
            None => run.heap.structure(self.heap.functor(goal), values),
        };
        let edge = Edge::step(step, *rest);
        let solution = self.heap.import(&mut run.heap, solution);
        self.heap.unify(goal, solution);
        Ok(Some(Edge { unifier: self.unifier(&unbound), ..edge }))
    }

    pub(super) fn has_other_branch(&mut self) -> bool {
        match self.choices.last().map(|choice| &choice.branches) {
            Some(Branches::Clauses { .. }) => !matches!(self.next_clause(), Ok(None)),
            Some(Branches::Given(lists)) => !lists.is_empty(),
            _ => false,
        }
    }

    /// How the node of a choice point ends, if it has had no child in its own tree.
    pub(super) fn ending(&self, choice: &Choice) -> Option<(End, Option<String>)> {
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
