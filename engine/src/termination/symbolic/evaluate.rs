//! Runs the calls of one node, as far as the recursive calls, which become nodes in turn.
//!
//! Each state of a real run is an instance of a state that is visited here.

use super::clauses::Resultant;
use super::graph::{EvaluationGraph, NodeId};
use super::state::{Action, Premise, SymbolicGoal, SymbolicState};
use super::terms::{Arguments, Question, Sort, SymbolicCell, TermId, Unified};
use crate::termination::fuel::{Fuel, GaveUp, OrGaveUp};
use crate::termination::logic::row::RowToken;
use crate::termination::logic::{Ends, Gives, GoalKind, Logic, ProcedureId};

const MOST_RULES_UNFOLDED: usize = 6;

/// How a state goes on after a step.
pub enum Step {
    Succeeds,
    Fails,
    /// An error ends the run, or other states stand for the rest of it.
    Ends,
}

impl From<bool> for Step {
    fn from(succeeds: bool) -> Self {
        if succeeds { Step::Succeeds } else { Step::Fails }
    }
}

#[derive(Default)]
pub struct Expansion {
    pub resultants: Vec<Resultant>,
    /// The sort of each of the node's variables in every answer. None if there is no answer.
    pub answer: Option<Vec<Sort>>,
}

pub struct Evaluator<'a, 'g> {
    pub logic: &'a Logic,
    pub fuel: &'a Fuel<'a>,
    pub state: SymbolicState,
    graph: &'g mut EvaluationGraph<'a>,
    node: NodeId,
    variables: Arguments,
    head: Arguments,
    /// How deep predicates that are not recursive are unfolded.
    depth: usize,
    open: Vec<SymbolicState>,
    expansion: Expansion,
}

impl<'a, 'g> Evaluator<'a, 'g> {
    pub fn expand(
        graph: &'g mut EvaluationGraph<'a>,
        node: NodeId,
        depth: usize,
    ) -> OrGaveUp<Expansion> {
        let (logic, fuel, call) = (graph.logic, graph.fuel, &graph.nodes[node].call);
        if logic.procedures[call.procedure].is_tabled {
            return Err(GaveUp);
        }
        let mut state = SymbolicState::default();
        let (variables, head) = call.load(&mut state.terms);
        let action = Action::Resolve { procedure: call.procedure, number: 0 };
        state.goals.push(SymbolicGoal {
            action,
            arguments: head,
            span: None,
            barrier: 0,
            depth: 0,
        });
        let (open, expansion) = (Vec::new(), Expansion::default());
        Self { logic, fuel, state, graph, node, variables, head, depth, open, expansion }.finish()
    }

    fn finish(mut self) -> OrGaveUp<Expansion> {
        loop {
            self.fuel.spend(2)?;
            let step = match self.state.goals.pop() {
                Some(goal) => self.step(goal)?,
                None => self.answer()?,
            };
            let goes_on = match step {
                Step::Succeeds => true,
                Step::Fails => self.state.backtrack(),
                Step::Ends => false,
            };
            if !goes_on {
                let Some(next) = self.open.pop() else { return Ok(self.expansion) };
                self.state = next;
            }
        }
    }

    fn step(&mut self, goal: SymbolicGoal) -> OrGaveUp<Step> {
        let kind = match goal.action {
            Action::Resolve { procedure, number } => return self.resolve(goal, procedure, number),
            Action::Run(kind) => kind,
        };
        let first = goal.arguments.first;
        match kind {
            GoalKind::Call(procedure) => self.call(goal, procedure),
            GoalKind::Unify => self.unify(Arguments::one(first), first + 1),
            GoalKind::Cut | GoalKind::Commit => {
                self.state.cut(goal.barrier);
                Ok(Step::Succeeds)
            }
            GoalKind::Fail => Ok(Step::Fails),
            GoalKind::Test(test) => self.test(goal, test),
            GoalKind::Compare(comparison) => self.compare(goal.arguments, comparison),
            GoalKind::Evaluate => self.evaluate(goal.arguments),
            GoalKind::Successor | GoalKind::Between => self.built_in(goal, kind, Sort::Evaluated),
            GoalKind::Foreign(foreign) if foreign.is_meta_call => self.meta_call(goal),
            GoalKind::Foreign(foreign) if foreign.succeeds => Ok(Step::Succeeds),
            GoalKind::Foreign(foreign) if foreign.ends == Ends::Unknown => Err(GaveUp),
            GoalKind::Foreign(foreign) if foreign.gives == Gives::Ground => {
                self.built_in(goal, kind, Sort::Ground)
            }
            GoalKind::Foreign(_) => self.built_in(goal, kind, Sort::Any),
        }
    }

    fn answer(&mut self) -> OrGaveUp<Step> {
        self.add_resultant(None)?;
        let sorts =
            self.expansion.answer.get_or_insert(vec![Sort::Evaluated; self.variables.count]);
        for (sort, variable) in sorts.iter_mut().zip(self.variables.each()) {
            *sort = self.state.terms.sort(self.fuel, variable)?.min(*sort);
        }
        Ok(if self.is_once() { Step::Ends } else { Step::Fails })
    }

    fn is_once(&self) -> bool {
        self.graph.nodes[self.node].call.is_once
    }

    fn add_resultant(&mut self, call: Option<(GoalKind, SymbolicGoal)>) -> OrGaveUp<()> {
        let resultant = Resultant::new(self.fuel, &self.state, self.head, call)?;
        self.fuel.spend(self.expansion.resultants.len())?;
        if !self.expansion.resultants.contains(&resultant) {
            self.expansion.resultants.push(resultant);
        }
        Ok(())
    }

    /// A copy of the state, which is followed later.
    pub fn fork(&mut self) -> OrGaveUp<&mut SymbolicState> {
        self.fuel.spend(4 + self.state.size() / 8)?;
        self.open.push(self.state.clone());
        self.open.last_mut().ok_or(GaveUp)
    }

    /// The goal in hand may succeed, any number of times, and may fail.
    pub fn fork_undecided(&mut self) -> OrGaveUp<()> {
        if self.state.has_alternative() {
            self.fork()?.backtrack();
        }
        self.state.push_undecided();
        Ok(())
    }

    /// Whether the success of the goal in hand may keep an alternative from being tried. Only then
    /// does the alternative learn anything from a split into cases.
    pub fn may_cut(&self) -> bool {
        let may_cut = |goal: &SymbolicGoal| match goal.action {
            Action::Run(GoalKind::Cut | GoalKind::Commit) => true,
            Action::Run(GoalKind::Call(callee)) => self.logic.cuts_through(callee),
            _ => false,
        };
        self.is_once() || self.state.goals.iter().any(may_cut)
    }

    fn resolve(
        &mut self,
        goal: SymbolicGoal,
        procedure: ProcedureId,
        number: usize,
    ) -> OrGaveUp<Step> {
        let rules = &self.logic.procedures[procedure].rules;
        let Some(rule) = rules.get(number).map(|&id| &self.logic.rules[id]) else {
            return Ok(Step::Fails);
        };
        let commit_barrier = self.state.choice_count();
        if number + 1 < rules.len() {
            let action = Action::Resolve { procedure, number: number + 1 };
            self.state.push_alternative(SymbolicGoal { action, ..goal });
        }
        if rule.only_matches {
            self.fork_undecided()?;
        }
        let size = self.state.terms.size();
        let base = self.state.terms.variables(rule.variables.len(), Sort::Free);
        let head = self.state.terms.load(&rule.head, base);
        for inner in rule.body.iter().rev() {
            self.state.goals.push(SymbolicGoal {
                action: Action::Run(inner.kind),
                arguments: self.state.terms.load(&inner.arguments, base),
                span: inner.span,
                barrier: if inner.kind == GoalKind::Commit { commit_barrier } else { goal.barrier },
                depth: goal.depth,
            });
        }
        self.fuel.spend(self.state.terms.size() - size + self.state.goals.len())?;
        self.unify(head, goal.arguments.first)
    }

    pub fn unify(&mut self, left: Arguments, right: TermId) -> OrGaveUp<Step> {
        loop {
            let mark = self.state.terms.mark();
            match self.state.terms.unify(self.fuel, left, right)? {
                Unified::Surely => return Ok(Step::Succeeds),
                Unified::Never => return Ok(Step::Fails),
                Unified::Perhaps => return self.fork_undecided().map(|()| Step::Succeeds),
                Unified::DependsOn(question) => {
                    self.state.terms.undo(mark);
                    if !self.may_cut() {
                        self.fork_undecided()?;
                    } else if self.state.has_alternative() {
                        let otherwise = self.fork()?;
                        otherwise.terms.assume(question, false);
                        otherwise.backtrack();
                    }
                    if !self.assume(question) {
                        return Ok(Step::Ends);
                    }
                }
            }
        }
    }

    /// False if the type tests so far leave no such input.
    pub fn assume(&mut self, question: Question) -> bool {
        let is_possible = match question {
            Question::StartsWith(variable, token) => self.passes_its_tests(variable, token),
            Question::AreEqual(..) => true,
        };
        self.state.terms.assume(question, true);
        is_possible
    }

    fn call(&mut self, goal: SymbolicGoal, procedure: ProcedureId) -> OrGaveUp<Step> {
        let callee = &self.logic.procedures[procedure];
        let is_unfolded = goal.depth < self.depth
            && !self.logic.component(procedure).is_recursive
            && !callee.is_tabled
            && callee.rules.len() <= MOST_RULES_UNFOLDED;
        if is_unfolded || !callee.is_named() {
            let cuts_through = self.logic.cuts_through(procedure);
            self.state.goals.push(SymbolicGoal {
                action: Action::Resolve { procedure, number: 0 },
                barrier: if cuts_through { goal.barrier } else { self.state.choice_count() },
                depth: goal.depth + usize::from(callee.is_named()),
                ..goal
            });
            return Ok(Step::Succeeds);
        }

        let is_once = self.state.goals.last().map_or(self.is_once(), |next| {
            matches!(next.action, Action::Run(GoalKind::Cut | GoalKind::Commit))
        });
        let (node, parts) = self.graph.node_for(
            self.node,
            &self.state.terms,
            procedure,
            goal.arguments,
            is_once,
        )?;
        let kind = GoalKind::Call(node);
        self.add_resultant(Some((kind, goal)))?;
        let Some(sorts) = self.graph.nodes[node].answer.clone() else { return Ok(Step::Fails) };
        self.fork_undecided()?;
        for (part, sort) in parts.into_iter().zip(sorts) {
            self.state.terms.instantiate(self.fuel, Arguments::one(part), sort)?;
        }
        self.state.premises.push(Premise { kind, arguments: goal.arguments });
        Ok(Step::Succeeds)
    }

    /// A built-in that is not worked out. It leaves its arguments of this sort.
    fn built_in(&mut self, goal: SymbolicGoal, kind: GoalKind, sort: Sort) -> OrGaveUp<Step> {
        if !matches!(kind, GoalKind::Foreign(foreign) if foreign.ends == Ends::Always) {
            self.add_resultant(Some((kind, goal)))?;
        }
        self.fork_undecided()?;
        self.state.terms.instantiate(self.fuel, goal.arguments, sort)?;
        self.state.premises.push(Premise { kind, arguments: goal.arguments });
        Ok(Step::Succeeds)
    }

    fn meta_call(&mut self, goal: SymbolicGoal) -> OrGaveUp<Step> {
        let terms = &mut self.state.terms;
        let (functor, first) = match terms.cell(goal.arguments.first) {
            SymbolicCell::Token(RowToken::Functor(functor), first) => (functor, first),
            SymbolicCell::Variable(Sort::Free) => return Ok(Step::Ends),
            _ => return Err(GaveUp),
        };
        let all = (first..first + functor.arity as usize).chain(goal.arguments.each().skip(1));
        let arguments = Arguments { first: terms.size(), count: all.clone().count() };
        all.for_each(|argument| _ = terms.push(SymbolicCell::Bound(argument)));
        let kind = self.logic.goal_named(functor, arguments.count).ok_or(GaveUp)?;
        let barrier = self.state.choice_count();
        self.state.goals.push(SymbolicGoal {
            action: Action::Run(kind),
            arguments,
            barrier,
            ..goal
        });
        Ok(Step::Succeeds)
    }
}
