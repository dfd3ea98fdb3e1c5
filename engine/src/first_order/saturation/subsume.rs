//! Subsumption, and subsumption resolution: the same with one literal of the opposite sign.

use smallvec::SmallVec;

use crate::first_order::clauses::{Bank, Literal, Matcher};

/// The problem is NP-complete, and a missed subsumption costs only time.
const MAX_STEPS: usize = 2000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Subsumption {
    Whole,
    /// The literal at this position can be dropped.
    Literal(usize),
}

/// How `general` makes `special` redundant, if it does.
pub(super) fn subsumption(
    bank: &Bank,
    matcher: &mut Matcher,
    general: &[Literal],
    special: &[Literal],
    steps: &mut usize,
) -> Option<Subsumption> {
    let mut search = SubsumptionSearch { bank, matcher, special, taken: SmallVec::new(), steps: 0 };
    let found = search.ordered(general).and_then(|general| {
        search.taken.resize(special.len(), false);
        search.extend(&general, None)
    });
    *steps += 2 * search.steps;
    found
}

struct SubsumptionSearch<'a> {
    bank: &'a Bank,
    matcher: &'a mut Matcher,
    special: &'a [Literal],
    taken: SmallVec<[bool; 16]>,
    steps: usize,
}

impl SubsumptionSearch<'_> {
    /// The literals with the fewest matches first, unless it is plain that they cannot all match.
    fn ordered(&mut self, general: &[Literal]) -> Option<SmallVec<[Literal; 8]>> {
        let mut counted = SmallVec::<[(usize, Literal); 8]>::new();
        let mut may_flip = true;
        self.matcher.undo(0);
        for &literal in general {
            let (mut same, mut opposite) = (0, 0);
            for &target in self.special {
                if [false, true].into_iter().any(|is_mirrored| {
                    self.matcher.undo(0);
                    self.matches(literal, target, is_mirrored)
                }) {
                    let agrees = literal.is_positive() == target.is_positive();
                    *(if agrees { &mut same } else { &mut opposite }) += 1;
                }
            }
            if same == 0 && (opposite == 0 || !std::mem::take(&mut may_flip)) {
                return None;
            }
            counted.push((same + opposite, literal));
        }
        self.matcher.undo(0);
        counted.sort_by_key(|&(count, _)| count);
        Some(counted.into_iter().map(|(_, literal)| literal).collect())
    }

    fn matches(&mut self, pattern: Literal, target: Literal, is_mirrored: bool) -> bool {
        let (bank, pattern, target) = (self.bank, pattern.atom(), target.atom());
        if bank.symbol(pattern) != bank.symbol(target) {
            return false;
        }
        self.steps += 1;
        if !is_mirrored {
            return self.matcher.matches(bank, pattern, target);
        }
        bank.sides(pattern).zip(bank.sides(target)).is_some_and(|([a, b], [c, d])| {
            self.matcher.matches(bank, a, d) && self.matcher.matches(bank, b, c)
        })
    }

    fn extend(&mut self, general: &[Literal], flipped: Option<usize>) -> Option<Subsumption> {
        let Some((&literal, rest)) = general.split_first() else {
            return Some(flipped.map_or(Subsumption::Whole, Subsumption::Literal));
        };
        let mark = self.matcher.mark();
        for (at, &target) in self.special.iter().enumerate() {
            let flips = literal.is_positive() != target.is_positive();
            if self.taken[at] || flips && flipped.is_some() || self.steps > MAX_STEPS {
                continue;
            }
            for is_mirrored in [false, true] {
                if self.matches(literal, target, is_mirrored) {
                    self.taken[at] = true;
                    let found = self.extend(rest, if flips { Some(at) } else { flipped });
                    self.taken[at] = false;
                    if found.is_some() {
                        return found;
                    }
                }
                self.matcher.undo(mark);
            }
        }
        None
    }
}
