//! A weighted sum of literals, which can be compared with any number of bounds.
//!
//! Literals that exclude each other are one addend. A decision diagram is used while it stays
//! small, since it propagates best, and otherwise the sum is computed in digits.

use rustc_hash::FxHashMap;

use super::circuit::Circuit;
use super::diagram::Diagram;
use super::digits::Digits;
use crate::budget::Stop;
use crate::sat::Lit;

/// The values above 0 that an addend may have, in order, each with "it is at least this".
pub(super) type Ladder = Vec<(i64, Lit)>;

pub(super) struct Counter {
    /// The sum is `least`, plus `unit` times that of the ladders.
    pub least: i64,
    unit: i64,
    ladders: Vec<Ladder>,
    /// None once it has grown too large.
    diagram: Option<Diagram>,
    digits: Option<Digits>,
}

fn common_divisor(one: i64, other: i64) -> i64 {
    if other == 0 { one } else { common_divisor(other, one % other) }
}

impl Counter {
    pub fn new(circuit: &mut Circuit, mut terms: Vec<(i64, Lit)>) -> Result<Self, Stop> {
        let mut least = terms.iter().filter(|own| own.1 == circuit.truth).map(|own| own.0).sum();
        terms.retain(|own| own.1.variable() != circuit.truth.variable());
        let mut ladders = Vec::new();
        for (members, is_exact) in addends(circuit, terms) {
            let (lowest, ladder) = ladder(circuit, members, is_exact)?;
            least += lowest;
            ladders.extend((!ladder.is_empty()).then_some(ladder));
        }
        let unit =
            ladders.iter().flatten().fold(0, |unit, rung| common_divisor(rung.0, unit)).max(1);
        ladders.iter_mut().flatten().for_each(|rung| rung.0 /= unit);
        ladders.sort_by_key(|ladder| std::cmp::Reverse(ladder[ladder.len() - 1].0));
        Ok(Self { least, unit, diagram: Some(Diagram::new(&ladders)), ladders, digits: None })
    }

    pub fn at_least(&mut self, circuit: &mut Circuit, bound: i64) -> Result<Lit, Stop> {
        let bound = (bound - self.least + self.unit - 1).div_euclid(self.unit);
        if bound <= 0 {
            return Ok(circuit.truth);
        }
        if let Some(diagram) = &mut self.diagram
            && let Some(literal) = diagram.at_least(circuit, &self.ladders, bound)?
        {
            return Ok(literal);
        }
        self.diagram = None;
        let digits = match &mut self.digits {
            Some(digits) => digits,
            none => none.insert(Digits::new(circuit, &self.ladders)?),
        };
        Ok(digits.at_least(circuit, bound))
    }
}

/// Each literal goes with the group that has most of the others. The flag says that one must hold.
fn addends(circuit: &Circuit, mut terms: Vec<(i64, Lit)>) -> Vec<(Vec<(i64, Lit)>, bool)> {
    terms.sort_unstable_by_key(|term| term.1);
    terms.dedup_by(|next, kept| {
        kept.0 += if next.1 == kept.1 { next.0 } else { 0 };
        next.1 == kept.1
    });
    let groups_of = |literal| circuit.groups_of.get(&literal).into_iter().flatten().copied();
    let mut counts = FxHashMap::<u32, usize>::default();
    terms
        .iter()
        .flat_map(|term| groups_of(term.1))
        .for_each(|it| *counts.entry(it).or_default() += 1);
    let (mut addends, mut places) = (Vec::<(Vec<_>, _)>::new(), FxHashMap::default());
    for term in terms {
        let Some(group) = groups_of(term.1).max_by_key(|group| (counts[group], !group)) else {
            addends.push((vec![term], false));
            continue;
        };
        let place = *places.entry(group).or_insert(addends.len());
        addends.resize_with(addends.len().max(place + 1), Default::default);
        let (members, is_exact) = &mut addends[place];
        members.push(term);
        *is_exact = circuit.exact_sizes[group as usize] == Some(members.len());
    }
    addends
}

/// The least value of the addend, and its ladder from there.
fn ladder(
    circuit: &mut Circuit,
    mut members: Vec<(i64, Lit)>,
    is_exact: bool,
) -> Result<(i64, Ladder), Stop> {
    members.extend((!is_exact).then_some((0, !circuit.truth)));
    members.sort_unstable();
    let alike = Vec::from_iter(members.chunk_by(|one, other| one.0 == other.0));
    let (lowest, mut ladder) = (members[0].0, Vec::new());
    // The value is 0 if no member holds, so each side of 0 is told by its own members.
    let mut is_below = !circuit.truth;
    for pair in alike.windows(2).take_while(|pair| pair[1][0].0 <= 0) {
        circuit.tick()?;
        is_below = circuit.any(pair[0].iter().map(|own| own.1).chain([is_below]));
        ladder.push((pair[1][0].0 - lowest, !is_below));
    }
    let mut is_reached = !circuit.truth;
    for same in alike[1..].iter().rev().take_while(|same| same[0].0 > 0) {
        circuit.tick()?;
        is_reached = circuit.any(same.iter().map(|own| own.1).chain([is_reached]));
        ladder.push((same[0].0 - lowest, is_reached));
    }
    ladder.sort_unstable();
    Ok((lowest, ladder))
}
