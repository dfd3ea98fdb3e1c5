//! The clauses, and unit propagation by two watched literals.
//!
//! A clause of two is only an entry in two lists. A longer one lies in the arena, and watches its
//! first two literals. If it is the reason for a literal, that is one of those two.

use crate::sat::trail::Reason;
use crate::sat::{Lit, Trail, Value};
use crate::work::Effort;

/// Where a clause starts in the arena.
pub(super) type ClauseId = u32;

/// The words before a clause's literals: its length, and its [`Header`].
pub(super) const HEADER: usize = 2;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Header {
    /// Where the last search for a literal to watch ended, from the third literal.
    pub cursor: u16,
    /// How many levels the literals of a learned clause had. It is 0 for a given clause.
    pub glue: u8,
    /// How many more reductions it survives for having been in a conflict: at most 3.
    pub credit: u8,
    pub is_vivified: bool,
    pub is_garbage: bool,
}

impl Header {
    pub fn learned(glue: usize) -> Self {
        Self { glue: glue.clamp(1, u8::MAX.into()) as u8, credit: 1, ..Self::default() }
    }

    fn pack(self) -> Lit {
        let flags = self.credit | u8::from(self.is_vivified) << 2 | u8::from(self.is_garbage) << 3;
        Lit(u32::from(self.cursor) | u32::from(self.glue) << 16 | u32::from(flags) << 24)
    }

    fn unpack(word: Lit) -> Self {
        let [_, _, glue, flags] = word.0.to_le_bytes();
        let (is_vivified, is_garbage) = (flags & 4 != 0, flags & 8 != 0);
        Self { cursor: word.0 as u16, glue, credit: flags & 3, is_vivified, is_garbage }
    }
}

#[derive(Clone, Copy)]
struct Watch {
    clause: ClauseId,
    /// While this is true, the clause need not be read.
    blocker: Lit,
}

/// What to visit when a literal becomes true.
#[derive(Clone, Default)]
struct Occurrences {
    implied: Vec<Lit>,
    watches: Vec<Watch>,
}

#[derive(Clone, Copy)]
pub(super) enum Falsified {
    Binary([Lit; 2]),
    Clause(ClauseId),
}

#[derive(Clone, Default)]
pub(super) struct Clauses {
    arena: Vec<Lit>,
    by_literal: Vec<Occurrences>,
    /// Those of three or more literals, oldest first.
    pub learned: Vec<ClauseId>,
    binaries: usize,
    long: usize,
}

impl Clauses {
    pub fn reserve(&mut self, variables: usize) {
        self.by_literal.resize_with(self.by_literal.len().max(2 * variables), Occurrences::default);
    }

    /// The lists keep their room.
    pub fn clear(&mut self) {
        for occurrences in &mut self.by_literal {
            occurrences.implied.clear();
            occurrences.watches.clear();
        }
        self.arena.clear();
        self.learned.clear();
        (self.binaries, self.long) = (0, 0);
    }

    /// It has two or more literals. Gives the reason for the first, were the others false.
    pub fn add(&mut self, literals: &[Lit], header: Header) -> Reason {
        if let &[first, second] = literals {
            self.binaries += 1;
            self.by_literal[(!first).index()].implied.push(second);
            self.by_literal[(!second).index()].implied.push(first);
            return Reason::Binary(second);
        }
        let clause = self.arena.len() as ClauseId;
        self.arena.extend([Lit(literals.len() as u32), header.pack()]);
        self.arena.extend_from_slice(literals);
        self.watch(clause);
        Reason::Clause(clause)
    }

    fn watch(&mut self, clause: ClauseId) {
        let [first, second] = [0, 1].map(|at| self.arena[clause as usize + HEADER + at]);
        self.by_literal[(!first).index()].watches.push(Watch { clause, blocker: second });
        self.by_literal[(!second).index()].watches.push(Watch { clause, blocker: first });
        self.long += 1;
        if self.header(clause).glue > 0 {
            self.learned.push(clause);
        }
    }

    #[inline]
    pub fn literals(&self, clause: ClauseId) -> &[Lit] {
        let start = clause as usize + HEADER;
        &self.arena[start..start + self.arena[clause as usize].index()]
    }

    #[inline]
    pub fn header(&self, clause: ClauseId) -> Header {
        Header::unpack(self.arena[clause as usize + 1])
    }

    #[inline]
    pub fn update(&mut self, clause: ClauseId, change: impl FnOnce(&mut Header)) {
        let mut header = self.header(clause);
        change(&mut header);
        self.arena[clause as usize + 1] = header.pack();
    }

    /// The clauses of three or more literals, from this one on.
    pub fn from(&self, first: ClauseId) -> impl Iterator<Item = ClauseId> {
        let within = |clause: ClauseId| ((clause as usize) < self.arena.len()).then_some(clause);
        std::iter::successors(within(first), move |&clause| {
            within(clause + (HEADER + self.literals(clause).len()) as ClauseId)
        })
    }

    pub fn propagate(&mut self, trail: &mut Trail, effort: &mut Effort) -> Option<Falsified> {
        while let Some(&lit) = trail.literals().get(trail.propagated) {
            trail.propagated += 1;
            let Occurrences { implied, watches } = &self.by_literal[lit.index()];
            effort.spend(4 + implied.len() / 2 + watches.len());
            for &other in implied {
                match trail.value(other) {
                    Value::True => {}
                    Value::Free => trail.assign(other, Reason::Binary(!lit)),
                    Value::False => return Some(Falsified::Binary([!lit, other])),
                }
            }
            if !watches.is_empty()
                && let Some(clause) = self.visit_watches(lit, trail, effort)
            {
                return Some(Falsified::Clause(clause));
            }
        }
        None
    }

    #[inline]
    fn visit_watches(
        &mut self,
        lit: Lit,
        trail: &mut Trail,
        effort: &mut Effort,
    ) -> Option<ClauseId> {
        let mut watches = std::mem::take(&mut self.by_literal[lit.index()].watches);
        let (mut next, mut kept, mut read, mut falsified) = (0, 0, 0, None);
        while let Some(&watch) = watches.get(next) {
            next += 1;
            if trail.is_true(watch.blocker) {
                watches[kept] = watch;
                kept += 1;
                continue;
            }
            read += 1;
            let [length, header, first, second, rest @ ..] =
                &mut self.arena[watch.clause as usize..]
            else {
                unreachable!("a clause has a header and two watched literals")
            };
            let other = Lit(first.0 ^ second.0 ^ (!lit).0);
            let (value, watch) = (trail.value(other), Watch { blocker: other, ..watch });
            if value != Value::True {
                let rest = &mut rest[..length.index() - 2];
                if let Some(at) = find_open(rest, usize::from(header.0 as u16), trail) {
                    header.0 = header.0 & !0xffff | at.min(0xffff) as u32;
                    (*first, *second, rest[at]) = (other, rest[at], !lit);
                    self.by_literal[(!*second).index()].watches.push(watch);
                    continue;
                }
            }
            watches[kept] = watch;
            kept += 1;
            match value {
                Value::True => {}
                Value::Free => trail.assign(other, Reason::Clause(watch.clause)),
                Value::False => {
                    falsified = Some(watch.clause);
                    break;
                }
            }
        }
        watches.drain(kept..next);
        self.by_literal[lit.index()].watches = watches;
        effort.spend(3 * read);
        falsified
    }

    /// Closes the gaps that garbage leaves. There is none before `first`, and none is a reason.
    pub fn collect_garbage(&mut self, first: ClauseId, trail: &mut Trail) {
        let moved = Vec::from_iter(self.from(first));
        let mut watched =
            Vec::from_iter(moved.iter().flat_map(|&clause| &self.literals(clause)[..2]).copied());
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.by_literal[(!lit).index()].watches.retain(|watch| watch.clause < first);
        }
        self.learned.retain(|&clause| clause < first);
        self.long -= moved.len();
        let mut end = first as usize;
        for clause in moved {
            if self.header(clause).is_garbage {
                continue;
            }
            if let Some(lit) = self.implied_by(clause, trail) {
                trail.set_reason(lit, Reason::Clause(end as ClauseId));
            }
            let words = HEADER + self.literals(clause).len();
            self.arena.copy_within(clause as usize..clause as usize + words, end);
            self.watch(end as ClauseId);
            end += words;
        }
        self.arena.truncate(end);
    }

    /// The literal that the clause is the reason for.
    pub fn implied_by(&self, clause: ClauseId, trail: &Trail) -> Option<Lit> {
        let is_implied =
            |lit: &Lit| trail.is_true(*lit) && trail.reason(*lit) == Reason::Clause(clause);
        self.literals(clause)[..2].iter().copied().find(is_implied)
    }

    /// Drops true clauses, false literals and repeated clauses of two. No decision may stand, and
    /// propagation must be at rest.
    pub fn simplify(&mut self, trail: &Trail) {
        debug_assert!(trail.depth() == 0 && trail.propagated == trail.literals().len());
        (self.binaries, self.long) = (0, 0);
        self.learned.clear();
        self.by_literal.iter_mut().for_each(|occurrences| occurrences.watches.clear());
        let (mut next, mut end, mut open) = (0, 0, Vec::new());
        while next < self.arena.len() {
            let (literals, header) =
                (self.literals(next as ClauseId), self.header(next as ClauseId));
            next += HEADER + literals.len();
            if header.is_garbage || literals.iter().any(|&lit| trail.is_true(lit)) {
                continue;
            }
            open.clear();
            open.extend(literals.iter().filter(|&&lit| trail.is_free(lit)));
            if open.len() == 2 {
                self.add(&open, header);
                continue;
            }
            self.arena[end] = Lit(open.len() as u32);
            self.arena[end + 1] = Header { cursor: 0, ..header }.pack();
            self.arena[end + HEADER..][..open.len()].copy_from_slice(&open);
            self.watch(end as ClauseId);
            end += HEADER + open.len();
        }
        self.arena.truncate(end);
        let mut entries = 0;
        for (index, occurrences) in self.by_literal[..2 * trail.variables()].iter_mut().enumerate()
        {
            if !trail.is_free(Lit(index as u32)) {
                *occurrences = Occurrences::default();
            }
            occurrences.implied.retain(|&other| trail.is_free(other));
            occurrences.implied.sort_unstable();
            occurrences.implied.dedup();
            entries += occurrences.implied.len();
        }
        self.binaries = entries / 2;
    }

    /// About how many steps a pass over everything takes.
    pub fn size(&self) -> usize {
        self.arena.len() + 2 * self.binaries + self.by_literal.len()
    }

    /// Whether the numbers that it gives to clauses are running short.
    pub fn is_full(&self) -> bool {
        self.arena.len() >= 1 << 31
    }

    /// The lists are taken to be two thirds full.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.by_literal[..])
            + 4 * self.arena.capacity()
            + 12 * self.binaries
            + 28 * self.long
    }
}

/// Going on from the last place found keeps a long clause from costing quadratic time (Gent).
#[inline]
fn find_open(literals: &[Lit], cursor: usize, trail: &Trail) -> Option<usize> {
    let (before, after) = literals.split_at(cursor);
    let is_open = |&lit: &Lit| !trail.is_false(lit);
    after.iter().position(is_open).map(|at| cursor + at).or_else(|| before.iter().position(is_open))
}
