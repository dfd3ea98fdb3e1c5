//! Type tests, comparisons and arithmetic on symbolic terms.

use super::evaluate::{Evaluator, Step};
use super::state::{Premise, SymbolicGoal};
use super::terms::{Arguments, Knowledge, Sort, SymbolicCell, TermId, Unified};
use crate::term::Comparison;
use crate::termination::fuel::OrGaveUp;
use crate::termination::logic::row::RowToken;
use crate::termination::logic::{GoalKind, TermTest};

impl Evaluator<'_, '_> {
    pub fn test(&mut self, goal: SymbolicGoal, test: TermTest) -> OrGaveUp<Step> {
        if goal.arguments.count == 2 {
            return self.compare_terms(goal, test);
        }
        let (term, cell) = self.state.terms.resolve(goal.arguments.first);
        let outcome = match (cell, test) {
            (SymbolicCell::Token(token, _), _) => self.logic.passes(test, token),
            (SymbolicCell::Variable(Sort::Free), _) => Some(test == TermTest::Variable),
            (SymbolicCell::Variable(Sort::Any), _) => None,
            (_, TermTest::Variable | TermTest::NotVariable) => Some(test == TermTest::NotVariable),
            _ => {
                let known = self.state.terms.knowledge(term).find_map(|known| match known {
                    Knowledge::Test(same, holds) if same == test => Some(holds),
                    _ => None,
                });
                if known.is_none() {
                    let otherwise = self.fork()?;
                    otherwise.terms.learn(term, Knowledge::Test(test, false));
                    otherwise.goals.push(goal);
                    self.state.terms.learn(term, Knowledge::Test(test, true));
                }
                known.or(Some(true))
            }
        };
        if let Some(holds) = outcome {
            return Ok(holds.into());
        }
        self.fork_undecided()?;
        if !matches!(test, TermTest::Variable | TermTest::NotVariable | TermTest::Compound) {
            self.state.terms.instantiate(self.fuel, goal.arguments, Sort::Ground)?;
            let premise = Premise { kind: GoalKind::Test(test), arguments: goal.arguments };
            self.state.premises.push(premise);
        }
        Ok(Step::Succeeds)
    }

    /// Whether a term that starts with the token agrees with the tests that were made on the variable.
    pub fn passes_its_tests(&self, variable: TermId, token: RowToken) -> bool {
        self.state.terms.knowledge(variable).all(|known| match known {
            Knowledge::Test(test, holds) => self.logic.passes(test, token) != Some(!holds),
            Knowledge::IsNot(_) => true,
        })
    }

    /// `==`, `\==` and `\=`.
    fn compare_terms(&mut self, goal: SymbolicGoal, test: TermTest) -> OrGaveUp<Step> {
        let (left, right) = (Arguments::one(goal.arguments.first), goal.arguments.first + 1);
        let mark = self.state.terms.mark();
        let unified = self.state.terms.unify(self.fuel, left, right)?;
        let differ = test != TermTest::NotUnifiable && self.state.terms.has_bound_free_since(mark);
        self.state.terms.undo(mark);
        match unified {
            _ if differ => Ok((test != TermTest::Identical).into()),
            Unified::Never => Ok((test != TermTest::Identical).into()),
            Unified::Surely => Ok((test == TermTest::Identical).into()),
            Unified::Perhaps if test == TermTest::Identical => self.unify(left, right),
            Unified::Perhaps => self.fork_undecided().map(|()| Step::Succeeds),
            Unified::DependsOn(question) => {
                self.state.goals.push(goal);
                self.fork()?.terms.assume(question, false);
                Ok(if self.assume(question) { Step::Succeeds } else { Step::Ends })
            }
        }
    }

    pub fn compare(&mut self, sides: Arguments, comparison: Comparison) -> OrGaveUp<Step> {
        if !self.take_as_ground(sides)? {
            return Ok(Step::Ends);
        }
        if let (Some(left), Some(right)) = (self.value(sides.first)?, self.value(sides.first + 1)?)
        {
            return Ok(comparison.holds(left.cmp(&right)).into());
        }
        // A fact outlasts the bindings of this branch, so it gets a copy of the terms.
        let row = self.state.terms.store(self.fuel, sides)?;
        let sides = self.state.terms.load(&row, 0);
        let premise =
            |comparison| Premise { kind: GoalKind::Compare(comparison), arguments: sides };
        if !self.may_cut() || self.logic.has_chance {
            self.fork_undecided()?;
            self.state.premises.push(premise(comparison));
            return Ok(Step::Succeeds);
        }
        if self.state.has_alternative() {
            let otherwise = self.fork()?;
            otherwise.facts.push(premise(comparison.negated()));
            otherwise.backtrack();
        }
        self.state.facts.push(premise(comparison));
        Ok(Step::Succeeds)
    }

    /// The result, then the expression.
    pub fn evaluate(&mut self, sides: Arguments) -> OrGaveUp<Step> {
        let expression = sides.first + 1;
        if !self.take_as_ground(Arguments::one(expression))? {
            return Ok(Step::Ends);
        }
        let result = match self.value(expression)? {
            Some(value) => self.state.terms.push(SymbolicCell::Token(RowToken::Integer(value), 0)),
            None => {
                let first = self.state.terms.variables(1, Sort::Evaluated);
                self.state.terms.push(SymbolicCell::Bound(expression));
                let arguments = Arguments { first, count: 2 };
                self.state.premises.push(Premise { kind: GoalKind::Evaluate, arguments });
                first
            }
        };
        self.unify(Arguments::one(sides.first), result)
    }

    /// Arithmetic on a term that is not ground is an error. False if that is certain.
    fn take_as_ground(&mut self, terms: Arguments) -> OrGaveUp<bool> {
        let variables = self.state.terms.variables_in(self.fuel, terms)?;
        self.state.terms.instantiate(self.fuel, terms, Sort::Ground)?;
        Ok(variables.iter().all(|&(_, sort)| sort != Sort::Free))
    }

    /// The value of an expression of integers, if it has one in 64 bits.
    fn value(&self, expression: TermId) -> OrGaveUp<Option<i64>> {
        let row = self.state.terms.store(self.fuel, Arguments::one(expression))?;
        Ok(self.logic.value(&row))
    }
}
