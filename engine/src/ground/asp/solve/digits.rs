//! A sum in binary digits, by sorting networks (Eén and Sörensson), or by adders if it is very long.

use std::collections::VecDeque;

use super::circuit::Circuit;
use super::counter::Ladder;
use crate::budget::Stop;
use crate::sat::Lit;

/// With more bits than this in all its addends, sorting networks are too large.
const MOST_SORTED: usize = 5_000;

pub(super) struct Digits {
    /// From the least significant.
    low: Vec<Lit>,
    /// The rest in unary: "at least 1", "at least 2" and so on.
    high: Vec<Lit>,
}

impl Digits {
    pub fn new(circuit: &mut Circuit, ladders: &[Ladder]) -> Result<Self, Stop> {
        let mut columns: Vec<Vec<Lit>> = Vec::new();
        for ladder in ladders {
            let mut values = Vec::new();
            for (at, &(value, is_reached)) in ladder.iter().enumerate() {
                circuit.tick()?;
                let is_passed = ladder.get(at + 1).map(|next| next.1);
                values.push((
                    value,
                    circuit.all(is_passed.map(|own| !own).into_iter().chain([is_reached])),
                ));
            }
            let width = ladder[ladder.len() - 1].0.ilog2() as usize + 1;
            columns.resize(columns.len().max(width), Vec::new());
            for (place, column) in columns.iter_mut().enumerate().take(width) {
                let bit =
                    circuit.any(values.iter().filter(|it| it.0 >> place & 1 == 1).map(|it| it.1));
                column.extend((bit != !circuit.truth).then_some(bit));
            }
        }
        if columns.iter().map(Vec::len).sum::<usize>() > MOST_SORTED {
            return Ok(Self { low: add(circuit, columns)?, high: Vec::new() });
        }
        let (mut low, mut high) = (Vec::new(), Vec::<Lit>::new());
        for (place, column) in columns.iter().enumerate() {
            if place > 0 {
                let is_odd = |pair: &[Lit]| {
                    circuit.all(pair.iter().zip([true, false]).map(|(it, sign)| it.signed(sign)))
                };
                let odd = Vec::from_iter(high.chunks(2).map(is_odd));
                low.push(circuit.any(odd));
            }
            let (carries, sorted) = (every_other(&high, 1), sort(circuit, column)?);
            high = merge(circuit, &sorted, &carries)?;
        }
        Ok(Self { low, high })
    }

    /// The bound is above 0.
    pub fn at_least(&self, circuit: &mut Circuit, bound: i64) -> Lit {
        let mut in_low = circuit.truth;
        for (place, &digit) in self.low.iter().enumerate() {
            in_low = match bound >> place.min(63) & 1 {
                1 => circuit.all([digit, in_low]),
                _ => circuit.any([digit, in_low]),
            };
        }
        let high = |count: i64| match usize::try_from(count - 1) {
            Ok(at) => self.high.get(at).copied().unwrap_or(!circuit.truth),
            Err(_) => circuit.truth,
        };
        let count = bound >> self.low.len().min(63);
        let (is_reached, is_passed) = (high(count), high(count + 1));
        let is_enough = circuit.any([is_passed, in_low]);
        circuit.all([is_reached, is_enough])
    }
}

fn every_other(literals: &[Lit], first: usize) -> Vec<Lit> {
    literals.iter().skip(first).step_by(2).copied().collect()
}

/// The true ones first.
fn sort(circuit: &mut Circuit, literals: &[Lit]) -> Result<Vec<Lit>, Stop> {
    if literals.len() < 2 {
        return Ok(literals.to_vec());
    }
    let (one, other) = literals.split_at(literals.len() / 2);
    let (one, other) = (sort(circuit, one)?, sort(circuit, other)?);
    merge(circuit, &one, &other)
}

/// Batcher's odd-even merge.
fn merge(circuit: &mut Circuit, one: &[Lit], other: &[Lit]) -> Result<Vec<Lit>, Stop> {
    circuit.tick()?;
    match (one, other) {
        ([], only) | (only, []) => return Ok(only.to_vec()),
        (&[one], &[other]) => {
            return Ok(vec![circuit.any([one, other]), circuit.all([one, other])]);
        }
        _ => {}
    }
    let even = merge(circuit, &every_other(one, 0), &every_other(other, 0))?;
    let odd = merge(circuit, &every_other(one, 1), &every_other(other, 1))?;
    let mut merged = vec![even[0]];
    for at in 0..odd.len().max(even.len() - 1) {
        match (odd.get(at), even.get(at + 1)) {
            (Some(&one), Some(&other)) => {
                merged.extend([circuit.any([one, other]), circuit.all([one, other])]);
            }
            (one, other) => merged.extend(one.or(other)),
        }
    }
    Ok(merged)
}

fn add(circuit: &mut Circuit, columns: Vec<Vec<Lit>>) -> Result<Vec<Lit>, Stop> {
    let (mut digits, mut carries, mut columns) = (Vec::new(), Vec::new(), columns.into_iter());
    while columns.len() > 0 || !carries.is_empty() {
        let mut bits =
            VecDeque::from_iter(columns.next().into_iter().flatten().chain(carries.drain(..)));
        while bits.len() > 1 {
            circuit.tick()?;
            let inputs = [(); 3].map(|()| bits.pop_front().unwrap_or(!circuit.truth));
            let [sum, carry] = full_adder(circuit, inputs);
            bits.push_back(sum);
            carries.push(carry);
        }
        digits.push(bits.pop_front().unwrap_or(!circuit.truth));
    }
    Ok(digits)
}

fn full_adder(circuit: &mut Circuit, inputs: [Lit; 3]) -> [Lit; 2] {
    let [sum, carry] = [(); 2].map(|()| circuit.solver.variable());
    for row in 0..8u32 {
        let differs = (0..3).map(|at| inputs[at].signed(row >> at & 1 == 0));
        circuit.add(differs.chain([sum.signed(row.count_ones() % 2 == 1)]));
    }
    for (at, sign) in (0..3).flat_map(|at| [(at, true), (at, false)]) {
        circuit.add([!inputs[at], !inputs[(at + 1) % 3], carry].map(|own| own.signed(sign)));
        circuit.add([!carry, !sum, inputs[at]].map(|own| own.signed(sign)));
    }
    [sum, carry]
}
