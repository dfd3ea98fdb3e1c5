//! Sums of multiples of variables, and their comparison with zero.

use smallvec::SmallVec;

use super::bound::{Bound, ONE, ZERO};
use super::domain::{Domain, Interval};
use super::propagator::Status;
use super::solver::{Interruption, Propagated, Solver, Variable};
use crate::term::Comparison;

#[derive(Clone, Debug)]
pub struct Sum {
    pub terms: Vec<(Variable, Bound)>,
    pub constant: Bound,
}

impl Sum {
    pub fn constant(constant: Bound) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn variable(variable: Variable) -> Self {
        Self { terms: vec![(variable, ONE)], constant: ZERO }
    }

    pub fn as_constant(&self) -> Option<&Bound> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn plus(mut self, mut other: Sum) -> Sum {
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        self.terms.append(&mut other.terms);
        Sum { constant: &self.constant + &other.constant, ..self }
    }

    pub fn minus(self, other: Sum) -> Sum {
        self.plus(other.times(&Bound::Small(-1)))
    }

    pub fn times(mut self, factor: &Bound) -> Sum {
        self.terms.iter_mut().for_each(|(_, coefficient)| *coefficient = &*coefficient * factor);
        Sum { constant: &self.constant * factor, ..self }
    }

    /// Has each variable once at most, and none that is fixed.
    pub fn simplified(mut self, solver: &Solver) -> Sum {
        self.terms
            .iter_mut()
            .for_each(|(variable, _)| *variable = solver.representative(*variable));
        self.terms.sort();
        let mut sum = Sum::constant(self.constant);
        for (variable, factor) in self.terms {
            match (solver.value(variable), sum.terms.last_mut()) {
                (Some(value), _) => sum.constant = &sum.constant + &(value * &factor),
                (_, Some((last, total))) if *last == variable => *total = &*total + &factor,
                _ => sum.terms.push((variable, factor)),
            }
        }
        sum.terms.retain(|(_, factor)| *factor != ZERO);
        sum
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Relation {
    Zero,
    NotZero,
    AtMostZero,
}

#[derive(Clone, Debug)]
pub struct LinearConstraint {
    sum: Sum,
    relation: Relation,
}

/// The least and the greatest value of `factor * variable`.
fn range(solver: &Solver, (variable, factor): &(Variable, Bound)) -> Interval {
    let domain = solver.domain(*variable);
    let (low, high) = (domain.low() * factor, domain.high() * factor);
    if *factor > ZERO { (low, high) } else { (high, low) }
}

/// A sum of bounds from which one can be taken out again, though some are infinite.
struct Total {
    finite: Bound,
    infinite: usize,
}

impl Total {
    fn add(&mut self, bound: &Bound) {
        if bound.is_finite() { self.finite = &self.finite + bound } else { self.infinite += 1 }
    }

    fn without(&self, bound: &Bound) -> Option<Bound> {
        match (self.infinite, bound.is_finite()) {
            (0, _) => Some(&self.finite - bound),
            (1, false) => Some(self.finite.clone()),
            _ => None,
        }
    }
}

impl LinearConstraint {
    /// Compares the sum with zero.
    pub fn new(solver: &Solver, sum: Sum, comparison: Comparison) -> Self {
        let zero = || Sum::constant(ZERO);
        let (sum, relation) = match comparison {
            Comparison::Equal => (sum, Relation::Zero),
            Comparison::NotEqual => (sum, Relation::NotZero),
            Comparison::LessOrEqual => (sum, Relation::AtMostZero),
            Comparison::Less => (sum.plus(Sum::constant(ONE)), Relation::AtMostZero),
            Comparison::GreaterOrEqual => (zero().minus(sum), Relation::AtMostZero),
            Comparison::Greater => (Sum::constant(ONE).minus(sum), Relation::AtMostZero),
        };
        Self { sum: sum.simplified(solver), relation }
    }

    pub fn rewritten(&self, solver: &Solver) -> Self {
        Self { sum: self.sum.clone().simplified(solver), relation: self.relation }
    }

    pub fn negated(&self) -> Self {
        let sum = self.sum.clone();
        match self.relation {
            Relation::Zero => Self { sum, relation: Relation::NotZero },
            Relation::NotZero => Self { sum, relation: Relation::Zero },
            relation => Self { sum: Sum::constant(ONE).minus(sum), relation },
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.sum.terms.iter().map(|&(variable, _)| variable)
    }

    pub fn is_disequation(&self) -> bool {
        self.relation == Relation::NotZero
    }

    /// The terms that are not fixed, and the sum of all the rest.
    fn open_terms(&self, solver: &Solver) -> (SmallVec<[&(Variable, Bound); 4]>, Bound) {
        let (mut open, mut rest) = (SmallVec::new(), self.sum.constant.clone());
        for term @ (variable, factor) in &self.sum.terms {
            match solver.value(*variable) {
                Some(value) => rest = &rest + &(value * factor),
                None => open.push(term),
            }
        }
        (open, rest)
    }

    /// None if the domains do not yet tell.
    pub fn truth(&self, solver: &Solver) -> Option<bool> {
        let (open, rest) = self.open_terms(solver);
        let (mut low, mut high) = (rest.clone(), rest.clone());
        for (least, greatest) in open.iter().map(|term| range(solver, term)) {
            (low, high) = (&low + &least, &high + &greatest);
        }
        if self.relation == Relation::AtMostZero {
            return (high <= ZERO || low > ZERO).then_some(high <= ZERO);
        }
        let can_be_zero = match open[..] {
            _ if low > ZERO || high < ZERO => false,
            [] => return Some(self.relation == Relation::Zero),
            [(variable, factor)] => {
                root(factor, &rest).is_some_and(|it| solver.domain(*variable).contains(&it))
            }
            [one @ (variable, _), other] => image(solver, one, other, &rest)
                .is_none_or(|image| !image.intersection(solver.domain(*variable)).is_empty()),
            _ => true,
        };
        (!can_be_zero).then_some(self.relation == Relation::NotZero)
    }

    pub fn propagate(&self, solver: &mut Solver) -> Propagated<Status> {
        let (open, rest) = self.open_terms(solver);
        match (self.relation, &open[..]) {
            (_, []) if self.truth(solver) == Some(false) => return Err(Interruption::Inconsistent),
            (_, []) => {}
            (Relation::NotZero, [(variable, factor)]) => {
                if let Some(value) = root(factor, &rest) {
                    solver.remove(*variable, &value)?;
                }
            }
            (Relation::NotZero, _) => return Ok(Status::Pending),
            (Relation::Zero, [(variable, factor)]) => {
                solver.fix(*variable, root(factor, &rest).ok_or(Interruption::Inconsistent)?)?
            }
            (Relation::Zero, _) => {
                let divisor = open.iter().fold(ZERO, |divisor, (_, factor)| divisor.gcd(factor));
                if rest.modulo(&divisor) != ZERO {
                    return Err(Interruption::Inconsistent);
                }
                if let [first, second] = open[..] {
                    for (one @ (variable, _), other) in [(first, second), (second, first)] {
                        if let Some(image) = image(solver, one, other, &rest) {
                            solver.restrict(*variable, &image)?;
                        }
                    }
                }
                return self.narrow_bounds(solver, &open, rest).map(|()| Status::Pending);
            }
            (Relation::AtMostZero, _) => {
                self.narrow_bounds(solver, &open, rest)?;
                return Ok(Status::entailed_if(self.truth(solver) == Some(true)));
            }
        }
        Ok(Status::Entailed)
    }

    fn narrow_bounds(
        &self,
        solver: &mut Solver,
        open: &[&(Variable, Bound)],
        rest: Bound,
    ) -> Propagated {
        let ranges: Vec<_> = open.iter().map(|term| range(solver, term)).collect();
        let [mut lows, mut highs] =
            [rest.clone(), rest].map(|finite| Total { finite, infinite: 0 });
        for (low, high) in &ranges {
            lows.add(low);
            highs.add(high);
        }
        for (&(variable, factor), (low, high)) in open.iter().zip(&ranges) {
            let most = lows.without(low).map_or(Bound::Sup, |others| -&others);
            let others = highs.without(high).filter(|_| self.relation == Relation::Zero);
            let least = others.map_or(Bound::Inf, |others| -&others);
            let (from, to) = if *factor > ZERO { (least, most) } else { (most, least) };
            solver
                .restrict_to_range(*variable, (from.divide_up(factor), to.divide_down(factor)))?;
        }
        Ok(())
    }
}

/// The integer at which `factor * x + rest` is zero.
fn root(factor: &Bound, rest: &Bound) -> Option<Bound> {
    let value = (-rest).divide_down(factor);
    (&(&value * factor) + rest == ZERO).then_some(value)
}

/// The values that `one + other + rest = 0` leaves the first variable, if both factors are 1 or -1.
fn image(
    solver: &Solver,
    (_, factor): &(Variable, Bound),
    (other, other_factor): &(Variable, Bound),
    rest: &Bound,
) -> Option<Domain> {
    let (domain, offset) = (solver.domain(*other), -&(rest * factor));
    (factor.abs() == ONE && other_factor.abs() == ONE).then(|| {
        if factor == other_factor {
            domain.negated().shifted(&offset)
        } else {
            domain.shifted(&offset)
        }
    })
}
