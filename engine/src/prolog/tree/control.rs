//! Prolog's control constructs, as steps from one list of goals to others.
//!
//! `If -> Then ; Else` has the two branches `If, !, Then` and `Else`, where the cut reaches no further
//! than the construct itself.

use super::End;
use super::branches::{Branches, InnerTree};
use super::goals::{GoalContext, GoalItem, GoalList, SldGoal};
use super::rules::SiteKind;
use super::search::SldSearch;
use crate::budget::{Halt, Stop};
use crate::program::Predicate;
use crate::prolog::store::{Cell, View};
use crate::source::Span;

impl<'a> SldSearch<'a> {
    /// None if the goal is no control construct. Its choice point is the next to be pushed.
    pub(super) fn control(
        &mut self,
        goal: SldGoal<'a>,
        rest: GoalList,
    ) -> Result<Option<Branches<'a>>, Halt> {
        let Some(name) = self.prolog_name(goal.term) else { return Ok(None) };
        let here = self.choices.len();
        let cut = goal.context.cut.unwrap_or(here);
        let goal = SldGoal { context: GoalContext { cut: Some(cut), ..goal.context }, ..goal };
        let lists = match name {
            ("!", 0) => {
                self.cut(cut, goal.site.span);
                vec![("cut", rest)]
            }
            ("true", 0) | (",", 2) => vec![("built-in", self.push_conjunction(goal, rest))],
            (";" | "|", 2) => {
                let (left, right) = (self.part(goal, 0), self.part(goal, 1));
                let otherwise = self.push_conjunction(right, rest);
                match self.prolog_name(left.term) {
                    Some(("->", 2)) => vec![("if", self.if_then(left, rest)), ("else", otherwise)],
                    Some(("*->", 2)) => return self.soft_cut(goal),
                    _ => vec![("either", self.push_conjunction(left, rest)), ("or", otherwise)],
                }
            }
            ("*->", 2) => return self.soft_cut(goal),
            ("->", 2) => vec![("if", self.if_then(goal, rest))],
            ("once", 1) => vec![("once", self.commit(self.part(goal, 0), rest))],
            ("ignore", 1) => vec![("if", self.commit(self.part(goal, 0), rest)), ("else", rest)],
            ("\\+" | "not", 1) => return Ok(Some(self.inner_tree(self.part(goal, 0), None, rest))),
            ("forall", 2) => {
                let [condition, action] = [0, 1].map(|index| self.part(goal, index).term);
                let failure = self.heap.structure(self.rules.symbols.not, [action]);
                let term = self.heap.structure(self.rules.symbols.and, [condition, failure]);
                return Ok(Some(self.inner_tree(SldGoal { term, ..goal }, None, rest)));
            }
            // The machine copies the constraints of what it collects.
            ("findall", 3) if !self.constraints().is_empty() => return Ok(None),
            ("findall", 3) => {
                let collects = (self.part(goal, 0).term, self.part(goal, 2).term);
                return Ok(Some(self.inner_tree(self.part(goal, 1), Some(collects), rest)));
            }
            ("call", 1..) | ("phrase", 2 | 3) => {
                let Some(called) = self.called(goal, name) else { return Ok(None) };
                vec![("call", self.push_opaque(called, here, rest))]
            }
            _ => return Ok(None),
        };
        Ok(Some(Branches::Given(lists.into())))
    }

    fn cut(&mut self, oldest: usize, cause: Span) {
        for choice in &mut self.choices[oldest..] {
            choice.cut_by.get_or_insert(cause);
        }
    }

    /// The machine runs it, so a cut in it could not reach the clause.
    fn soft_cut(&mut self, goal: SldGoal<'a>) -> Result<Option<Branches<'a>>, Halt> {
        if self.may_cut(goal.term) {
            return Err(Halt::Undecided("a cut inside `*->` cannot be run".into()));
        }
        Ok(None)
    }

    /// Puts a goal whose cuts reach back only to this choice point before `rest`.
    fn push_opaque(&mut self, goal: SldGoal<'a>, choice: usize, rest: GoalList) -> GoalList {
        let context = GoalContext { cut: Some(choice), ..goal.context };
        self.push_conjunction(SldGoal { context, ..goal }, rest)
    }

    fn if_then(&mut self, construct: SldGoal<'a>, rest: GoalList) -> GoalList {
        let rest = self.push_conjunction(self.part(construct, 1), rest);
        self.commit(self.part(construct, 0), rest)
    }

    /// `Condition, !`, with a cut that ends the construct that is being entered.
    fn commit(&mut self, condition: SldGoal<'a>, rest: GoalList) -> GoalList {
        let here = self.choices.len();
        let context = GoalContext { cut: Some(here), ..condition.context };
        let cut = SldGoal { term: self.rules.symbols.cut, site: condition.site, context };
        let rest = self.push(GoalItem::Goal(cut), rest);
        self.push_opaque(condition, here + 1, rest)
    }

    /// The goal that `call/N` or `phrase` calls. None leaves the call, or its error, to the machine.
    fn called(&mut self, goal: SldGoal<'a>, (name, arity): (&str, usize)) -> Option<SldGoal<'a>> {
        let closure = self.part(goal, 0);
        let (inner_name, inner_arity) = self.prolog_name(closure.term)?;
        let mut extra: Vec<_> = self.heap.arguments(goal.term).skip(1).collect();
        if name == "phrase" {
            if arity == 2 {
                extra.push(Cell::NIL);
            }
            self.rules.procedures.get(&Predicate::new(inner_name, inner_arity + 2))?;
        }
        if extra.is_empty() {
            return Some(closure);
        }
        let (symbol, mut arguments) = match closure.term.view() {
            View::Atom(symbol) => (symbol, Vec::new()),
            _ => (
                self.heap.functor(closure.term).symbol(),
                self.heap.arguments(closure.term).collect(),
            ),
        };
        arguments.extend(extra);
        let term = self.heap.structure(Cell::functor(symbol, arguments.len()), arguments);
        Some(SldGoal { term, ..closure })
    }

    pub(super) fn inner_tree(
        &mut self,
        goal: SldGoal<'a>,
        collects: Option<(Cell, Cell)>,
        rest: GoalList,
    ) -> Branches<'a> {
        let here = self.choices.len();
        let end = self.push(GoalItem::InnerAnswer(here), None);
        let goals = match goal.site.kind {
            SiteKind::Atom(_) => self.push(GoalItem::Goal(goal), end),
            _ => self.push_opaque(goal, here + 1, end),
        };
        let (found, gaps_before) = (Vec::new(), self.gaps);
        Branches::Inner(InnerTree {
            goals,
            rest,
            collects,
            found,
            has_succeeded: false,
            gaps_before,
        })
    }

    pub(super) fn inner_answer(&mut self, node: usize, choice: usize) -> Result<(), Halt> {
        self.end(node, End::Answer, None);
        let cause = self.nodes[self.choices[choice].node].selected.unwrap_or_default();
        let constraints = self.constraints();
        let Branches::Inner(tree) = &mut self.choices[choice].branches else { return Ok(()) };
        if let Some((template, _)) = tree.collects {
            if !constraints.is_empty() && self.heap.first_variable(template).is_some() {
                return Err(Halt::Undecided(
                    "an SLD tree cannot collect answers with constraints".into(),
                ));
            }
            tree.found.push(self.heap.record(template).ok_or(Stop::Memory)?);
        } else {
            tree.has_succeeded = true;
            self.cut(choice + 1, cause);
        }
        Ok(())
    }

    /// Whether running the goal may run a cut that reaches beyond it.
    pub(super) fn may_cut(&self, term: Cell) -> bool {
        let mut unread = vec![self.heap.resolve(term)];
        while let Some(term) = unread.pop() {
            match self.prolog_name(term) {
                _ if self.heap.budget.tick().is_err() => return true,
                Some(("!", 0)) => return true,
                Some(("," | ";" | "|", 2)) => unread.extend(self.heap.arguments(term)),
                // A cut in a condition reaches no further than that.
                Some(("->" | "*->", 2)) => unread.push(self.heap.argument(term, 1)),
                _ => {}
            }
        }
        false
    }
}
