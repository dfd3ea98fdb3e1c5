//! Polyhedral cones in exact arithmetic, by the double description method.
//!
//! A polyhedron is the cone over it: coordinate 0 is positive for a point and zero for a direction.
//! An equation, or a whole line, is two opposite vectors.

use crate::termination::fuel::{Fuel, GaveUp, OrGaveUp};

pub type Vector = Vec<i64>;

const MOST_RAYS: usize = 600;

#[derive(Clone, Debug)]
struct Ray {
    vector: Vector,
    /// A bit for each constraint that holds of it with equality.
    tight: u128,
}

#[derive(Clone, Debug)]
pub struct Cone {
    lines: Vec<Vector>,
    rays: Vec<Ray>,
    constraints: u32,
}

/// The shorter vector is taken to end in zeros.
pub fn dot(left: &[i64], right: &[i64]) -> i128 {
    let products = left.iter().zip(right).map(|(&one, &other)| i128::from(one) * i128::from(other));
    products.fold(0, i128::saturating_add)
}

pub fn unit(dimension: usize, at: usize) -> Vector {
    (0..dimension).map(|index| i64::from(index == at)).collect()
}

pub fn opposite(vector: &[i64]) -> Vector {
    vector.iter().map(|value| -value).collect()
}

/// Keeps numbers so small that no sum of their products can overflow.
pub fn narrow(value: i128) -> OrGaveUp<i64> {
    if value.unsigned_abs() < 1 << 56 { Ok(value as i64) } else { Err(GaveUp) }
}

/// The shortest vector in the direction of `a * left + b * right`.
fn combine(a: i128, left: &[i64], b: i128, right: &[i64]) -> OrGaveUp<Vector> {
    let (a, b) = (i128::from(narrow(a)?), i128::from(narrow(b)?));
    let sums =
        left.iter().zip(right).map(|(&one, &other)| a * i128::from(one) + b * i128::from(other));
    let mut vector = sums.map(narrow).collect::<OrGaveUp<Vector>>()?;
    let divisor =
        vector.iter().fold(0, |divisor, value| greatest_common_divisor(divisor, value.abs()));
    if divisor > 1 {
        vector.iter_mut().for_each(|value| *value /= divisor);
    }
    Ok(vector)
}

fn greatest_common_divisor(mut one: i64, mut other: i64) -> i64 {
    while other != 0 && one != 1 {
        (one, other) = (other, one % other);
    }
    one
}

/// From constraints to generators, or from generators to constraints.
pub fn dual(fuel: &Fuel, dimension: usize, vectors: &[Vector]) -> OrGaveUp<Vec<Vector>> {
    let mut cone = Cone::whole(dimension);
    vectors.iter().try_for_each(|vector| cone.restrict(fuel, vector))?;
    Ok(cone.generators())
}

impl Cone {
    pub fn whole(dimension: usize) -> Self {
        let lines = (0..dimension).map(|at| unit(dimension, at)).collect();
        Self { lines, rays: Vec::new(), constraints: 0 }
    }

    pub fn generators(self) -> Vec<Vector> {
        let lines = self.lines.into_iter().flat_map(|line| [opposite(&line), line]);
        lines.chain(self.rays.into_iter().map(|ray| ray.vector)).collect()
    }

    pub fn entails(&self, constraint: &[i64]) -> bool {
        self.lines.iter().all(|line| dot(line, constraint) == 0)
            && self.rays.iter().all(|ray| dot(&ray.vector, constraint) >= 0)
    }

    /// Keeps the points whose product with the constraint is not negative.
    pub fn restrict(&mut self, fuel: &Fuel, constraint: &[i64]) -> OrGaveUp<()> {
        fuel.spend((1 + self.lines.len() + self.rays.len()) * (1 + constraint.len() / 4))?;
        if self.entails(constraint) {
            return Ok(());
        }
        let bit = 1u128.checked_shl(self.constraints).ok_or(GaveUp)?;
        self.constraints += 1;
        match self.lines.iter().position(|line| dot(line, constraint) != 0) {
            Some(at) => self.halve_line(at, constraint, bit),
            None => self.cut_rays(fuel, constraint, bit),
        }
    }

    fn halve_line(&mut self, at: usize, constraint: &[i64], bit: u128) -> OrGaveUp<()> {
        let line = self.lines.remove(at);
        let half = if dot(&line, constraint) > 0 { line } else { opposite(&line) };
        let slope = dot(&half, constraint);
        self.rays.iter_mut().for_each(|ray| ray.tight |= bit);
        for vector in self.lines.iter_mut().chain(self.rays.iter_mut().map(|ray| &mut ray.vector)) {
            let excess = dot(vector, constraint);
            if excess != 0 {
                *vector = combine(slope, vector, -excess, &half)?;
            }
        }
        self.rays.push(Ray { vector: half, tight: bit - 1 });
        Ok(())
    }

    fn cut_rays(&mut self, fuel: &Fuel, constraint: &[i64], bit: u128) -> OrGaveUp<()> {
        let sides: Vec<_> = self.rays.iter().map(|ray| dot(&ray.vector, constraint)).collect();
        let mut kept = Vec::new();
        for (outer, &below) in self.rays.iter().zip(&sides).filter(|(_, side)| **side < 0) {
            for (inner, &above) in self.rays.iter().zip(&sides).filter(|(_, side)| **side > 0) {
                fuel.spend(1 + self.rays.len() / 16)?;
                let common = inner.tight & outer.tight;
                let are_adjacent =
                    self.rays.iter().filter(|ray| ray.tight & common == common).nth(2).is_none();
                if are_adjacent {
                    fuel.spend(2 + constraint.len() / 2)?;
                    let vector = combine(-below, &inner.vector, above, &outer.vector)?;
                    kept.push(Ray { vector, tight: common | bit });
                }
            }
        }
        for (ray, side) in self.rays.drain(..).zip(sides).filter(|(_, side)| *side >= 0) {
            kept.push(Ray { tight: ray.tight | if side == 0 { bit } else { 0 }, ..ray });
        }
        self.rays = kept;
        if self.rays.len() > MOST_RAYS { Err(GaveUp) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    #[test]
    fn converting_twice_keeps_exactly_the_same_points() {
        let budget = Budget::unlimited();
        let (fuel, mut random) = (Fuel::new(&budget), fastrand::Rng::with_seed(7));
        let (mut inside, mut outside) = (0, 0);
        for _ in 0..300 {
            let (dimension, count) = (random.usize(1..6), random.usize(0..7));
            let mut vector = || (0..dimension).map(|_| random.i64(-2..=2)).collect::<Vector>();
            let constraints: Vec<_> = (0..count).map(|_| vector()).collect();
            let generators = dual(&fuel, dimension, &constraints).unwrap();
            let again = dual(&fuel, dimension, &generators).unwrap();
            for point in (0..40).map(|_| vector()) {
                let satisfies = |all: &[Vector]| all.iter().all(|one| dot(one, &point) >= 0);
                assert_eq!(satisfies(&constraints), satisfies(&again), "{constraints:?} {point:?}");
                *if satisfies(&again) { &mut inside } else { &mut outside } += 1;
            }
        }
        assert!(inside > 1000 && outside > 1000);
    }
}
