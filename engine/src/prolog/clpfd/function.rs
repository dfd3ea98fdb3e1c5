//! `result = left ∘ right` for an operation that is not linear, by reasoning on bounds.

use super::bound::Bound::{self, Inf, Small, Sup};
use super::bound::{ONE, ZERO};
use super::domain::{Domain, Interval};
use super::operation::{Operation, power};
use super::propagator::Status;
use super::solver::{Interruption, Propagated, Solver, Variable};

/// The ends of the last open operand are tried one by one if it has no more values than this.
const MOST_TRIED: Bound = Small(1024);
/// A power that only gives a bound is not worked out beyond this many bits.
const LONGEST_BOUND: i64 = 4096;

#[derive(Debug)]
pub struct Application {
    pub operation: Operation,
    pub left: Variable,
    pub right: Variable,
    pub result: Variable,
    /// In a reified constraint: whether the operation has a value. If not, the result is 0.
    pub is_defined: Option<Variable>,
}

fn negated((low, high): &Interval) -> Interval {
    (-high, -low)
}

fn magnitude((low, high): &Interval) -> Bound {
    low.abs().max(high.abs())
}

fn hull(parts: impl Iterator<Item = Interval>) -> Interval {
    let parts = parts.filter(|(low, high)| low <= high);
    parts.fold((Sup, Inf), |(least, most), (low, high)| (least.min(low), most.max(high)))
}

fn product((low, high): &Interval, (other_low, other_high): &Interval) -> Interval {
    let corners = [low * other_low, low * other_high, high * other_low, high * other_high];
    hull(corners.into_iter().map(|corner| (corner.clone(), corner)))
}

/// The positive members, and the negations of the negative ones, each with whether it was negated.
fn by_sign(domain: &Domain) -> impl Iterator<Item = (Interval, bool)> {
    let positive = |domain: &Domain| domain.intersection(&Domain::range(ONE, Sup));
    let parts = [(positive(domain), false), (positive(&domain.negated()), true)];
    parts
        .into_iter()
        .filter(|(part, _)| !part.is_empty())
        .map(|(part, is_negated)| (part.hull(), is_negated))
}

type Rounding = fn(&Bound, &Bound) -> Bound;

/// The bounds of a quotient, with a way of rounding for each.
fn quotient(dividend: &Interval, divisor: &Domain, [lower, upper]: [Rounding; 2]) -> Interval {
    hull(by_sign(divisor).map(|((least, most), is_negated)| {
        let (low, high) = if is_negated { negated(dividend) } else { dividend.clone() };
        (
            lower(&low, if low >= ZERO { &most } else { &least }),
            upper(&high, if high >= ZERO { &least } else { &most }),
        )
    }))
}

/// An upper bound on a power of numbers that are not negative.
fn power_at_most(base: &Bound, exponent: &Bound) -> Bound {
    let is_short = &Small(base.bits() as i64) * exponent <= Small(LONGEST_BOUND);
    if is_short || *base <= ONE { power(base, exponent).unwrap_or(Sup) } else { Sup }
}

/// A lower bound on a power of finite numbers that are not negative.
fn power_at_least(base: &Bound, exponent: &Bound) -> Bound {
    let most = Small(LONGEST_BOUND / base.bits().max(1) as i64).max(ONE);
    power(base, exponent.min(&most)).unwrap_or(ZERO)
}

/// The greatest integer whose power is at most the value, which is not negative.
fn root(value: &Bound, degree: u32) -> Bound {
    if value.is_finite() { value.big().nth_root(degree as usize).into() } else { Sup }
}

impl Application {
    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        [self.left, self.right, self.result].into_iter().chain(self.is_defined)
    }

    pub fn propagate(&self, solver: &mut Solver) -> Propagated<Status> {
        if let (Some(left), Some(right)) = (solver.value(self.left), solver.value(self.right)) {
            let value = self.operation.apply(left, right)?;
            match self.is_defined {
                Some(is_defined) => solver.fix(is_defined, Small(value.is_some().into()))?,
                None if value.is_none() => return Err(Interruption::Inconsistent),
                None => {}
            }
            return solver.fix(self.result, value.unwrap_or(ZERO)).map(|()| Status::Entailed);
        }
        if let Some(is_defined) = self.is_defined {
            if self.is_surely_defined(solver) {
                solver.fix(is_defined, ONE)?;
            } else if solver.value(is_defined) != Some(&ONE) {
                return Ok(Status::Pending);
            }
        }
        if self.operation.divides() {
            solver.remove(self.right, &ZERO)?;
        }
        self.narrow(solver)?;
        self.try_ends(solver).map(|()| Status::Pending)
    }

    fn is_surely_defined(&self, solver: &Solver) -> bool {
        let right = solver.domain(self.right);
        match self.operation {
            Operation::ExactDivide => false,
            Operation::Power | Operation::CountBits => *right.low() >= ZERO,
            Operation::HighestBit | Operation::LowestBit => *right.low() >= ONE,
            _ => !right.contains(&ZERO),
        }
    }

    fn is_unary(&self, solver: &Solver) -> bool {
        solver.representative(self.left) == solver.representative(self.right)
    }

    fn narrow(&self, solver: &mut Solver) -> Propagated {
        let [left, right] = [self.left, self.right].map(|it| solver.domain(it).hull());
        let ((left_low, left_high), (right_low, right_high)) = (&left, &right);
        let are_natural = *left_low >= ZERO && *right_low >= ZERO;
        let result = match self.operation {
            Operation::Multiply if self.is_unary(solver) => return self.fixed_power(solver, 2),
            Operation::Multiply => return self.multiply(solver),
            Operation::Divide | Operation::FlooredDivide | Operation::ExactDivide => {
                return self.divide(solver);
            }
            Operation::Power => return self.power(solver),
            Operation::Least | Operation::Greatest => return self.extreme(solver),
            Operation::Abs => {
                let sizes =
                    solver.domain(self.left).mirrored().intersection(&Domain::range(ZERO, Sup));
                solver.restrict(self.result, &sizes)?;
                return solver.restrict(self.left, &solver.domain(self.result).mirrored());
            }
            Operation::Modulo if are_natural => {
                (ZERO, right_high.previous().min(left_high.clone()))
            }
            Operation::Modulo => (right_low.next().min(ZERO), right_high.previous().max(ZERO)),
            Operation::Remainder => {
                let most = magnitude(&right).previous();
                (left_low.clone().clamp(-&most, ZERO), left_high.clone().clamp(ZERO, most))
            }
            Operation::And if are_natural => (ZERO, left_high.min(right_high).clone()),
            Operation::Or | Operation::Xor if are_natural => (ZERO, left_high + right_high),
            Operation::ShiftRight if are_natural => (ZERO, left_high.clone()),
            Operation::ShiftLeft if are_natural => {
                (left_low.clone(), left_high * &power_at_most(&Small(2), right_high))
            }
            _ => return Ok(()),
        };
        solver.restrict_to_range(self.result, result)
    }

    fn multiply(&self, solver: &mut Solver) -> Propagated {
        let [left, right] = [self.left, self.right].map(|it| solver.domain(it).hull());
        solver.restrict_to_range(self.result, product(&left, &right))?;
        for (one, other) in [(self.left, self.right), (self.right, self.left)] {
            if !solver.domain(self.result).contains(&ZERO) {
                solver.remove(one, &ZERO)?;
            } else if solver.domain(other).contains(&ZERO) {
                continue;
            }
            let (result, inwards) =
                (solver.domain(self.result).hull(), [Bound::divide_up, Bound::divide_down]);
            solver.restrict_to_range(one, quotient(&result, solver.domain(other), inwards))?;
        }
        Ok(())
    }

    fn divide(&self, solver: &mut Solver) -> Propagated {
        let is_floored = self.operation == Operation::FlooredDivide;
        let rounding: Rounding =
            if is_floored { Bound::divide_down } else { Bound::divide_towards_zero };
        let left = solver.domain(self.left).hull();
        solver.restrict_to_range(
            self.result,
            quotient(&left, solver.domain(self.right), [rounding; 2]),
        )?;

        // The exact quotient lies less than 1 from the result, on the side that it was rounded from.
        let (low, high) = solver.domain(self.result).hull();
        let (below, above) = (
            Small((!is_floored && low <= ZERO).into()),
            Small((is_floored || high >= ZERO).into()),
        );
        let exact = (&low - &below, &high + &above);
        let dividends = by_sign(solver.domain(self.right)).map(|(divisor, is_negated)| {
            let (least, most) = product(&exact, &divisor);
            let dividend = (&least + &below, &most - &above);
            if is_negated { negated(&dividend) } else { dividend }
        });
        let dividends = hull(dividends);
        solver.restrict_to_range(self.left, dividends)
    }

    fn extreme(&self, solver: &mut Solver) -> Propagated {
        // The least of two is the greatest, with all signs turned.
        let turn = |range: Interval| {
            if self.operation == Operation::Least { negated(&range) } else { range }
        };
        let [(left_low, left_high), (right_low, right_high)] =
            [self.left, self.right].map(|it| turn(solver.domain(it).hull()));
        let greatest = (left_low.max(right_low), left_high.clone().max(right_high.clone()));
        solver.restrict_to_range(self.result, turn(greatest))?;
        let (low, high) = turn(solver.domain(self.result).hull());
        for (operand, other_high) in [(self.left, right_high), (self.right, left_high)] {
            let least = if other_high < low { low.clone() } else { Inf };
            solver.restrict_to_range(operand, turn((least, high.clone())))?;
        }
        Ok(())
    }

    fn power(&self, solver: &mut Solver) -> Propagated {
        match solver.value(self.right) {
            Some(&ZERO) => return solver.fix(self.result, ONE),
            Some(&Small(degree @ 1..LONGEST_BOUND)) => {
                return self.fixed_power(solver, degree as u32);
            }
            _ => {}
        }
        let (base, result) = (solver.domain(self.left).hull(), solver.domain(self.result).hull());
        let (base_low, base_high) = &base;
        if *base_low > ONE || *base_high < -&ONE {
            let size = magnitude(&result);
            let most = if size.is_finite() { Small(size.bits() as i64 - 1) } else { Sup };
            solver.restrict_to_range(self.right, (ZERO, most))?;
        }
        let (least, most) = solver.domain(self.right).hull();
        if least >= ONE {
            solver.restrict_to_range(self.left, (-&magnitude(&result), magnitude(&result)))?;
        }
        let high = power_at_most(&magnitude(&base), &most.max(ZERO)).max(ONE);
        let low = match base_low {
            low if *low < ZERO => -&high,
            &ZERO => ZERO,
            low => power_at_least(low, &least.max(ZERO)),
        };
        solver.restrict_to_range(self.result, (low, high))
    }

    /// The bases that are not negative, and the others, each give a stretch of powers.
    fn fixed_power(&self, solver: &mut Solver, degree: u32) -> Propagated {
        let (natural, exponent) = (Domain::range(ZERO, Sup), Small(degree.into()));
        let (mut bases, mut powers) = (Vec::new(), Vec::new());
        for is_negative in [false, true] {
            let turn =
                |domain: &Domain, turns| if turns { domain.negated() } else { domain.clone() };
            let turns_power = is_negative && degree % 2 == 1;
            let sizes = turn(solver.domain(self.result), turns_power).intersection(&natural);
            if sizes.is_empty() {
                continue;
            }
            let least = if *sizes.low() == ZERO {
                ZERO
            } else {
                root(&sizes.low().previous(), degree).next()
            };
            let roots = Domain::range(least, root(sizes.high(), degree));
            let roots = turn(solver.domain(self.left), is_negative).intersection(&roots);
            if !roots.is_empty() {
                let (low, high) = (
                    power_at_least(roots.low(), &exponent),
                    power_at_most(roots.high(), &exponent),
                );
                powers.push(turn(&Domain::range(low, high), turns_power).hull());
                bases.push(turn(&roots, is_negative).hull());
            }
        }
        solver.restrict(self.left, &Domain::union_of(bases))?;
        solver.restrict_to_range(self.result, hull(powers.into_iter()))
    }

    /// If only one operand is open, takes values off its ends until one gives a possible result.
    fn try_ends(&self, solver: &mut Solver) -> Propagated {
        let (left, right) = (solver.value(self.left).cloned(), solver.value(self.right).cloned());
        let open = if left.is_none() { self.left } else { self.right };
        let is_last =
            left.is_some() != right.is_some() || (left.is_none() && self.is_unary(solver));
        if !is_last || solver.domain(open).size() > MOST_TRIED {
            return Ok(());
        }
        let is_possible = |value: &Bound| {
            let operands = [&left, &right].map(|it| it.as_ref().unwrap_or(value));
            let grows_fast = matches!(
                self.operation,
                Operation::Power | Operation::ShiftLeft | Operation::ShiftRight
            );
            if grows_fast
                && &Small(operands[0].bits() as i64) * &operands[1].abs() > Small(LONGEST_BOUND)
            {
                return true;
            }
            let result = self.operation.apply(operands[0], operands[1]);
            result.map_or(true, |result| {
                result.is_some_and(|it| solver.domain(self.result).contains(&it))
            })
        };
        let domain = solver.domain(open);
        let low = domain.values().find(is_possible).ok_or(Interruption::Inconsistent)?;
        let high = domain.negated().values().map(|value| -&value).find(is_possible).unwrap_or(Sup);
        solver.restrict_to_range(open, (low, high))
    }
}
