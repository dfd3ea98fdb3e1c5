//! Lists of goals. They share their tails, and are never changed, so a choice point just keeps one.

use super::rules::{GoalSite, SiteKind, SldClause};
use super::search::SldSearch;
use crate::analysis::binding;
use crate::program::{LiteralKind, Predicate, Query, Term};
use crate::prolog::store::{Cell, View};
use crate::term::Comparison;

/// An index into the links. None is the empty list.
pub type GoalList = Option<usize>;

#[derive(Clone, Copy)]
pub struct GoalLink<'a> {
    item: GoalItem<'a>,
    rest: GoalList,
}

#[derive(Clone, Copy)]
pub struct SldGoal<'a> {
    pub term: Cell,
    pub site: &'a GoalSite,
    pub context: GoalContext,
}

#[derive(Clone, Copy, Default)]
pub struct GoalContext {
    /// The oldest choice point that a `!` here removes. None where it removes none, as in `call(!)`.
    pub cut: Option<usize>,
    /// The call whose clause holds the goal.
    pub caller: Option<usize>,
}

#[derive(Clone, Copy)]
pub enum GoalItem<'a> {
    Goal(SldGoal<'a>),
    /// This call has succeeded.
    Exit(usize),
    /// The goal of the `\+` or `findall/3` at this choice point has succeeded.
    InnerAnswer(usize),
}

pub enum GoalSelection<'a> {
    /// With the goals that are left.
    Goal(SldGoal<'a>, GoalList),
    Answer,
    InnerAnswer(usize),
    /// Every goal waits for a value. This is the first.
    Waiting(SldGoal<'a>),
}

impl<'a> SldSearch<'a> {
    pub(super) fn push(&mut self, item: GoalItem<'a>, rest: GoalList) -> GoalList {
        self.links.push(GoalLink { item, rest });
        Some(self.links.len() - 1)
    }

    pub(super) fn items(&self, goals: GoalList) -> impl Iterator<Item = GoalItem<'a>> {
        std::iter::successors(goals, |&link| self.links[link].rest)
            .map(|link| self.links[link].item)
    }

    /// The clause's body, with these variables, before `rest`.
    pub(super) fn push_body(
        &mut self,
        rule: &'a SldClause,
        variables: &mut [Cell],
        context: GoalContext,
        mut rest: GoalList,
    ) -> GoalList {
        for template in rule.body.iter().rev() {
            let term = self.heap.build(&template.pattern, variables);
            rest = self.push(GoalItem::Goal(SldGoal { term, site: &template.site, context }), rest);
        }
        rest
    }

    /// Puts the members of a Prolog conjunction before `rest`.
    pub(super) fn push_conjunction(&mut self, whole: SldGoal<'a>, mut rest: GoalList) -> GoalList {
        let mut unread = vec![whole];
        while let Some(mut goal) = unread.pop() {
            // Shared subterms can make a conjunction exponentially long. The search sees the stop.
            let is_stopped = self.heap.budget.tick_holding(|| self.bytes()).is_err();
            match self.prolog_name(goal.term) {
                Some((",", 2)) if !is_stopped => {
                    unread.extend([self.part(goal, 0), self.part(goal, 1)]);
                    continue;
                }
                Some(("true", 0)) => continue,
                None => goal.context.cut = None,
                Some(_) => {}
            }
            rest = self.push(GoalItem::Goal(goal), rest);
        }
        rest
    }

    /// An argument of a control construct.
    pub(super) fn part(&self, goal: SldGoal<'a>, index: usize) -> SldGoal<'a> {
        let term = self.heap.argument(self.heap.resolve(goal.term), index);
        SldGoal { term, site: goal.site.part(index), ..goal }
    }

    /// The name and the arity of a term that can be called.
    pub(super) fn prolog_name(&self, term: Cell) -> Option<(&'a str, usize)> {
        let term = self.heap.resolve(term);
        let (symbol, arity) = match term.view() {
            View::Atom(symbol) => (symbol, 0),
            View::Structure(_) => {
                let functor = self.heap.functor(term);
                (functor.symbol(), functor.arity())
            }
            _ => return None,
        };
        Some((self.code.names.name(symbol), arity))
    }

    pub(super) fn predicate(&self, goal: SldGoal) -> Option<Predicate> {
        match &goal.site.kind {
            SiteKind::Atom(predicate) => Some(predicate.clone()),
            SiteKind::Prolog => {
                self.prolog_name(goal.term).map(|(name, arity)| Predicate::new(name, arity))
            }
            _ => None,
        }
    }

    /// Takes the leftmost goal that can run. Only MGTP's built-ins and `not` ever wait.
    pub(super) fn select(&mut self, mut goals: GoalList) -> GoalSelection<'a> {
        let mut waiting = Vec::new();
        let end = loop {
            let Some(link) = goals else { break GoalSelection::Answer };
            let GoalLink { item, mut rest } = self.links[link];
            goals = rest;
            match item {
                GoalItem::Exit(call) => self.calls[call].has_succeeded = true,
                GoalItem::InnerAnswer(choice) => break GoalSelection::InnerAnswer(choice),
                GoalItem::Goal(goal) if !self.is_ready(goal) => waiting.push(goal),
                GoalItem::Goal(goal) => {
                    for &earlier in waiting.iter().rev() {
                        rest = self.push(GoalItem::Goal(earlier), rest);
                    }
                    return GoalSelection::Goal(goal, rest);
                }
            }
        };
        waiting.first().map_or(end, |&first| GoalSelection::Waiting(first))
    }

    fn is_ready(&mut self, goal: SldGoal) -> bool {
        let (SiteKind::Not(query, _) | SiteKind::Test(query, _)) = &goal.site.kind else {
            return true;
        };
        let values: Vec<_> = self.heap.arguments(goal.term).collect();
        let is_ground: Vec<_> =
            values.into_iter().map(|value| self.heap.first_variable(value).is_none()).collect();
        can_be_evaluated(query, &is_ground)
    }
}

fn can_be_evaluated(query: &Query, is_ground: &[bool]) -> bool {
    let literal = &query.body[0];
    let lacks_operand = |term: &Term| term.is_arithmetic() && !binding::is_bound(term, is_ground);
    let is_unification = matches!(literal.kind, LiteralKind::Compare(Comparison::Equal, _));
    !literal.terms().iter().any(|term| term.any(&lacks_operand))
        && (is_unification || binding::is_ready(literal, &query.variables, is_ground))
}
