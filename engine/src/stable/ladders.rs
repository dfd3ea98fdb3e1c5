//! A weighted sum of literals in normal form: positive weights, and no common divisor.
//!
//! Literals that exclude each other are one addend, which bounds the sum far better than they do apart.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::circuit::Circuit;
use crate::budget::Stop;
use crate::sat::Lit;

/// The values above 0 that an addend may have, in order, each with "it is at least this".
pub(super) type Ladder = SmallVec<[(i64, Lit); 1]>;

/// The sum is `least`, plus `unit` times that of the ladders.
#[derive(Clone, Default)]
pub(super) struct Ladders {
    pub least: i64,
    pub unit: i64,
    /// The tallest first.
    pub list: Vec<Ladder>,
    /// The most that the ladders add up to.
    pub height: i64,
    pub rungs: usize,
}

/// Terms of which at most one holds.
#[derive(Default)]
struct Addend {
    members: SmallVec<[(i64, Lit); 2]>,
    /// Whether one must.
    is_exact: bool,
}

fn common_divisor(one: i64, other: i64) -> i64 {
    if other == 0 { one } else { common_divisor(other, one % other) }
}

pub(super) fn height(ladder: &Ladder) -> i64 {
    ladder[ladder.len() - 1].0
}

impl Ladders {
    pub fn new(circuit: &mut Circuit, mut terms: Vec<(i64, Lit)>) -> Result<Self, Stop> {
        let mut least = terms.iter().filter(|term| term.1 == Lit::TRUE).map(|term| term.0).sum();
        terms.retain(|&(_, lit)| lit != Lit::TRUE && lit != Lit::FALSE);
        let mut list = Vec::new();
        for addend in addends(circuit, terms) {
            let (lowest, ladder) = ladder(circuit, addend)?;
            least += lowest;
            if !ladder.is_empty() {
                list.push(ladder);
            }
        }
        let unit = list.iter().flatten().fold(0, |unit, rung| common_divisor(rung.0, unit)).max(1);
        list.iter_mut().flatten().for_each(|rung| rung.0 /= unit);
        list.sort_by_key(|ladder| std::cmp::Reverse(height(ladder)));
        let (height, rungs) = (list.iter().map(height).sum(), list.iter().map(Ladder::len).sum());
        Ok(Self { least, unit, list, height, rungs })
    }

    /// Each rung, with what it adds to the one below.
    pub fn terms(&self) -> impl Iterator<Item = (i64, Lit)> {
        self.list.iter().flat_map(|ladder| {
            let below = std::iter::once(0).chain(ladder.iter().map(|rung| rung.0));
            ladder.iter().zip(below).map(|(&(value, lit), below)| (value - below, lit))
        })
    }
}

/// Each literal goes with the group that has most of the others.
fn addends(circuit: &Circuit, mut terms: Vec<(i64, Lit)>) -> Vec<Addend> {
    terms.sort_unstable_by_key(|term| term.1);
    terms.dedup_by(|next, kept| {
        kept.0 += if next.1 == kept.1 { next.0 } else { 0 };
        next.1 == kept.1
    });
    let groups_of = |lit| circuit.groups_of.get(&lit).into_iter().flatten().copied();
    let mut counts = FxHashMap::<u32, usize>::default();
    for group in terms.iter().flat_map(|term| groups_of(term.1)) {
        *counts.entry(group).or_default() += 1;
    }
    let (mut addends, mut places) = (Vec::<Addend>::new(), FxHashMap::default());
    for term in terms {
        let group = groups_of(term.1).max_by_key(|group| (counts[group], !group));
        let place = group.map_or(addends.len(), |it| *places.entry(it).or_insert(addends.len()));
        addends.resize_with(addends.len().max(place + 1), Addend::default);
        let addend = &mut addends[place];
        addend.members.push(term);
        let exact_size = group.and_then(|group| circuit.exact_sizes[group as usize]);
        addend.is_exact = exact_size == Some(addend.members.len());
    }
    addends
}

/// The least value of the addend, and its ladder from there.
fn ladder(circuit: &mut Circuit, addend: Addend) -> Result<(i64, Ladder), Stop> {
    let Addend { mut members, is_exact } = addend;
    if !is_exact {
        members.push((0, Lit::FALSE));
    }
    members.sort_unstable();
    let alike = SmallVec::<[_; 4]>::from_iter(members.chunk_by(|one, other| one.0 == other.0));
    let (lowest, mut ladder) = (members[0].0, Ladder::new());
    // The value is 0 if no member holds, so each side of 0 is told by its own members.
    let mut is_below = Lit::FALSE;
    for pair in alike.windows(2).take_while(|pair| pair[1][0].0 <= 0) {
        circuit.tick()?;
        is_below = circuit.any(pair[0].iter().map(|member| member.1).chain([is_below]));
        ladder.push((pair[1][0].0 - lowest, !is_below));
    }
    let mut is_reached = Lit::FALSE;
    for same in alike[1..].iter().rev().take_while(|same| same[0].0 > 0) {
        circuit.tick()?;
        is_reached = circuit.any(same.iter().map(|member| member.1).chain([is_reached]));
        ladder.push((same[0].0 - lowest, is_reached));
    }
    ladder.sort_unstable();
    Ok((lowest, ladder))
}
