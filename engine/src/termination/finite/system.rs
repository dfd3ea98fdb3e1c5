//! The linear constraints that some goals put on the measures of their terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cone::{Cone, Vector, dot, narrow, opposite, unit};
use super::norm::Norm;
use crate::term::{BinaryOperator, Comparison, UnaryOperator};
use crate::termination::fuel::{Fuel, GaveUp, OrGaveUp};
use crate::termination::logic::row::{self, RowToken};
use crate::termination::logic::{GoalKind, IntegerOperator, Logic, ProcedureId};

/// A constant, then a coefficient for each unknown. Those that are missing are zero.
type LinearForm = Vector;

/// For each procedure, constraints on the measures of the arguments of all its ground answers.
pub type SizeRelations = FxHashMap<ProcedureId, Vec<Vector>>;

const MOST_UNKNOWNS: usize = 60;
const LONGEST_EXPRESSION: usize = 200;

pub struct LinearSystem<'a> {
    logic: &'a Logic,
    fuel: &'a Fuel<'a>,
    norm: &'a Norm<'a>,
    unknowns: FxHashMap<&'a [RowToken], usize>,
    /// Forms that are not negative.
    constraints: Vec<LinearForm>,
    /// If the first form is not negative, nor is the second.
    implications: Vec<[LinearForm; 2]>,
}

/// `left + factor * right`
fn add(left: &[i64], factor: i64, right: &[i64]) -> OrGaveUp<LinearForm> {
    let at = |form: &[i64], at: usize| i128::from(form.get(at).copied().unwrap_or(0));
    (0..left.len().max(right.len()))
        .map(|index| narrow(at(left, index) + i128::from(factor) * at(right, index)))
        .collect()
}

fn constant(form: &[i64]) -> Option<i64> {
    form[1..].iter().all(|&coefficient| coefficient == 0).then_some(form[0])
}

impl<'a> LinearSystem<'a> {
    pub fn new(logic: &'a Logic, fuel: &'a Fuel<'a>, norm: &'a Norm<'a>) -> Self {
        Self {
            logic,
            fuel,
            norm,
            unknowns: FxHashMap::default(),
            constraints: Vec::new(),
            implications: Vec::new(),
        }
    }

    /// The generators of the measures that the terms can have together. None if the goals cannot hold.
    pub fn project(
        mut self,
        terms: impl Iterator<Item = &'a [RowToken]>,
        goals: &[(GoalKind, &'a [RowToken])],
        relations: &SizeRelations,
    ) -> OrGaveUp<Vec<Vector>> {
        let mut forms = vec![vec![1]];
        for term in terms {
            forms.push(self.measure(term)?);
        }
        let computing = goals.iter().filter(|(kind, _)| {
            matches!(kind, GoalKind::Evaluate | GoalKind::Successor | GoalKind::Between)
        });
        let integers: FxHashSet<_> =
            computing.flat_map(|(_, arguments)| row::variables(arguments)).collect();
        for &(kind, arguments) in goals {
            self.assume(kind, arguments, relations, &integers)?;
        }
        let dimension = 1 + self.unknowns.len();
        let mut cone = Cone::whole(dimension);
        let natural = if matches!(self.norm, Norm::Value) { 1 } else { dimension };
        (0..natural).try_for_each(|at| cone.restrict(self.fuel, &unit(dimension, at)))?;
        self.constraints.iter().try_for_each(|constraint| cone.restrict(self.fuel, constraint))?;
        for [condition, consequence] in &self.implications {
            if cone.entails(condition) {
                cone.restrict(self.fuel, consequence)?;
            }
        }
        let generators = cone.generators();
        self.fuel.spend(generators.len() * forms.len())?;
        let mut images = Vec::new();
        for generator in generators.iter().filter(|_| generators.iter().any(|it| it[0] > 0)) {
            images.push(
                forms
                    .iter()
                    .map(|form| narrow(dot(form, generator)))
                    .collect::<OrGaveUp<Vector>>()?,
            );
        }
        images.sort_unstable_by(|one, other| other.cmp(one));
        images.dedup();
        Ok(images)
    }

    fn unknown(&mut self, term: &'a [RowToken]) -> OrGaveUp<LinearForm> {
        let next = self.unknowns.len() + 1;
        let at = *self.unknowns.entry(term).or_insert(next);
        if at > MOST_UNKNOWNS { Err(GaveUp) } else { Ok(unit(at + 1, at)) }
    }

    /// The measure of a ground term, if the norm fixes it.
    pub fn fixed_measure(&mut self, term: &'a [RowToken]) -> OrGaveUp<Option<i64>> {
        let measure = constant(&self.measure(term)?);
        self.unknowns.clear();
        Ok(measure)
    }

    fn measure(&mut self, term: &'a [RowToken]) -> OrGaveUp<LinearForm> {
        self.fuel.spend(term.len())?;
        let weights = match (self.norm, term[0]) {
            (Norm::Linear(weights), _) => *weights,
            (Norm::Value, RowToken::Integer(value)) if narrow(value.into()).is_ok() => {
                return Ok(vec![value]);
            }
            // Prolog may pass `N - 1` on as it is. Its value falls all the same.
            (Norm::Value, RowToken::Functor(_)) if self.is_sum(term) => return self.evaluate(term),
            (Norm::Height(heights), _) if row::is_ground(term) => {
                return Ok(vec![heights.get(term).copied().unwrap_or(0)]);
            }
            _ => return self.unknown(term),
        };
        let (mut constant, mut occurrences, mut at) = (0i128, Vec::new(), 0);
        let descend =
            |times: i64, functor, at| times.saturating_mul(weights.factor(self.logic, functor, at));
        row::walk(term, 1, descend, |token, times| {
            match token {
                RowToken::Functor(functor) => {
                    constant += i128::from(times * weights.of_functor(functor))
                }
                RowToken::Variable(_) if times > 0 => occurrences.push((&term[at..=at], times)),
                _ => {}
            }
            at += 1;
        });
        let mut form = vec![narrow(constant)?];
        for (variable, times) in occurrences {
            form = add(&form, times, &self.unknown(variable)?)?;
        }
        Ok(form)
    }

    fn is_sum(&self, term: &[RowToken]) -> bool {
        let is_linear = |token: &RowToken| match *token {
            RowToken::Functor(functor) => matches!(
                self.logic.operator(functor),
                Some(IntegerOperator::Binary(BinaryOperator::Add | BinaryOperator::Subtract))
            ),
            _ => true,
        };
        self.logic.language.dialect().is_top_down
            && term.len() <= LONGEST_EXPRESSION
            && term.iter().all(is_linear)
    }

    fn at_least(&mut self, more: &[i64], less: &[i64], by: i64) -> OrGaveUp<()> {
        self.constraints.push(add(&add(more, -1, less)?, -1, &[by])?);
        Ok(())
    }

    fn differ_by(&mut self, more: &[i64], less: &[i64], by: i64) -> OrGaveUp<()> {
        self.at_least(more, less, by)?;
        self.at_least(less, more, -by)
    }

    fn assume(
        &mut self,
        kind: GoalKind,
        arguments: &'a [RowToken],
        relations: &SizeRelations,
        integers: &FxHashSet<usize>,
    ) -> OrGaveUp<()> {
        let is_value = matches!(self.norm, Norm::Value);
        let is_prolog = self.logic.language.dialect().is_top_down;
        let mut forms = |evaluates: fn(usize) -> bool| {
            let terms = row::terms(arguments).enumerate();
            terms
                .map(
                    |(at, term)| {
                        if evaluates(at) { self.evaluate(term) } else { self.measure(term) }
                    },
                )
                .collect::<OrGaveUp<Vec<_>>>()
        };
        match kind {
            GoalKind::Call(callee) => {
                let Some(relation) = relations.get(&callee) else { return Ok(()) };
                let forms = forms(|_| false)?;
                for constraint in relation {
                    self.fuel.spend(2 * forms.len())?;
                    let mut terms = constraint[1..].iter().zip(&forms);
                    let sum = terms.try_fold(vec![constraint[0]], |sum, (&factor, form)| {
                        add(&sum, factor, form)
                    })?;
                    self.constraints.push(sum);
                }
                Ok(())
            }
            GoalKind::Fail => self.at_least(&[0], &[0], 1),
            GoalKind::Unify => {
                forms(|_| false).and_then(|sides| self.differ_by(&sides[0], &sides[1], 0))
            }
            _ if !is_value => Ok(()),
            GoalKind::Evaluate => {
                forms(|at| at == 1).and_then(|sides| self.differ_by(&sides[0], &sides[1], 0))
            }
            GoalKind::Successor => {
                let pair = forms(|_| false)?;
                self.at_least(&pair[0], &[0], 0)?;
                self.differ_by(&pair[1], &pair[0], 1)
            }
            GoalKind::Between => {
                let ends = forms(|_| false)?;
                self.at_least(&ends[2], &ends[0], 0)?;
                self.at_least(&ends[1], &ends[2], 0)
            }
            GoalKind::Compare(comparison) => {
                let sides = forms(if is_prolog { |_| true } else { |_| false })?;
                // MGTP orders all terms, but those that are no integers all have one value, above the rest.
                let is_integer = |term: &[RowToken]| match term[0] {
                    RowToken::Variable(variable) => integers.contains(&(variable as usize)),
                    other => matches!(other, RowToken::Integer(_)),
                };
                let gap = if is_prolog {
                    !self.logic.has_fractions
                } else {
                    row::terms(arguments).any(is_integer)
                };
                match comparison {
                    Comparison::Equal => self.differ_by(&sides[0], &sides[1], 0),
                    Comparison::NotEqual => Ok(()),
                    Comparison::Less => self.at_least(&sides[1], &sides[0], gap.into()),
                    Comparison::LessOrEqual => self.at_least(&sides[1], &sides[0], 0),
                    Comparison::Greater => self.at_least(&sides[0], &sides[1], gap.into()),
                    Comparison::GreaterOrEqual => self.at_least(&sides[0], &sides[1], 0),
                }
            }
            _ => Ok(()),
        }
    }

    fn evaluate(&mut self, term: &'a [RowToken]) -> OrGaveUp<LinearForm> {
        let RowToken::Functor(functor) = term[0] else { return self.measure(term) };
        // An operation that is not known, such as `random(9)`, need not give one value twice.
        let Some(operator) =
            self.logic.operator(functor).filter(|_| term.len() <= LONGEST_EXPRESSION)
        else {
            return self.unknown_once();
        };
        let operands = row::terms(&term[1..])
            .map(|operand| self.evaluate(operand))
            .collect::<OrGaveUp<Vec<_>>>()?;
        let (left, right) = (&operands[0], &operands[operands.len() - 1]);
        match (operator, constant(left), constant(right)) {
            (IntegerOperator::Unary(UnaryOperator::Negate), ..) => Ok(opposite(left)),
            (IntegerOperator::Binary(BinaryOperator::Add), ..) => add(left, 1, right),
            (IntegerOperator::Binary(BinaryOperator::Subtract), ..) => add(left, -1, right),
            (IntegerOperator::Binary(BinaryOperator::Multiply), Some(factor), _) => {
                add(&[0], factor, right)
            }
            (IntegerOperator::Binary(BinaryOperator::Multiply), _, Some(factor)) => {
                add(&[0], factor, left)
            }
            _ => {
                let result = self.unknown_once()?;
                self.bound(operator, &result, left, right).map(|()| result)
            }
        }
    }

    fn unknown_once(&mut self) -> OrGaveUp<LinearForm> {
        // A fresh unknown needs a key that no term has. No term is a sequence of these tokens, and
        // each length is used once.
        static KEYS: [RowToken; MOST_UNKNOWNS + 1] = [RowToken::Opaque(0); MOST_UNKNOWNS + 1];
        self.unknown(&KEYS[..self.unknowns.len()])
    }

    /// Adds the linear constraints that hold of the result of a nonlinear operation.
    fn bound(
        &mut self,
        operator: IntegerOperator,
        result: &[i64],
        left: &[i64],
        right: &[i64],
    ) -> OrGaveUp<()> {
        let below_right = add(right, -1, &[1])?;
        match (operator, constant(right)) {
            (IntegerOperator::Unary(UnaryOperator::Abs), _) => {
                self.at_least(result, left, 0)?;
                self.at_least(result, &opposite(left), 0)?;
            }
            (IntegerOperator::Least, _) => {
                [left, right].into_iter().try_for_each(|more| self.at_least(more, result, 0))?
            }
            (IntegerOperator::Greatest, _) => {
                [left, right].into_iter().try_for_each(|less| self.at_least(result, less, 0))?
            }
            (IntegerOperator::Binary(BinaryOperator::Divide), Some(divisor @ 1..)) => {
                let whole = add(&[0], divisor, result)?;
                self.at_least(&whole, left, 1 - divisor)?;
                self.at_least(left, &whole, 1 - divisor)?;
                self.implications.extend(
                    [add(left, -1, &whole)?, result.to_vec()].map(|holds| [left.to_vec(), holds]),
                );
            }
            (
                IntegerOperator::Binary(BinaryOperator::Modulo) | IntegerOperator::FlooredModulo,
                _,
            ) => {
                let sign = if operator == IntegerOperator::FlooredModulo {
                    &below_right[..]
                } else {
                    left
                };
                self.implications.push([sign.to_vec(), result.to_vec()]);
                self.implications.push([below_right.clone(), add(&below_right, -1, result)?]);
            }
            _ => {}
        }
        Ok(())
    }
}
