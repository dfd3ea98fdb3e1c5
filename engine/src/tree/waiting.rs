//! Violated instances that could not fire at once, each with a count of its live alternatives.
//!
//! An atom lists the items that name it, so a change to it visits only the instances that it
//! concerns. Everything here is a stack, and leaving a branch pops it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::agenda::Agenda;
use super::candidate::{Candidate, Truth};
use super::ids::{AtomId, NONE, TrailIndex, span};
use super::subset::Run;

/// Up to this many alternatives are compared with each other directly, and more through a set.
const FEW_ALTERNATIVES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// With its number in the clause.
    Disjunct(u32),
    /// On a lower component, whose closing will decide it.
    Not,
    /// On the rule's own component, where only a split can decide it.
    LoopingNot,
}

/// One atom of an alternative.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub atom: AtomId,
    /// Its written subsets.
    pub runs: Range<u32>,
    pub alternative: u32,
    /// The item that named the atom before this one.
    pub older: u32,
}

/// One way to satisfy an instance: derive a disjunct, or have a `not` atom turn up.
#[derive(Clone, Debug)]
pub(super) struct Alternative {
    pub instance: u32,
    pub items: Range<u32>,
    pub kind: Kind,
    pub refuter: Option<TrailIndex>,
    /// Where the bindings of its condition are recorded, or [`NONE`].
    pub bindings: u32,
}

#[derive(Clone, Debug)]
pub(super) struct WaitingInstance {
    pub record: u32,
    pub alternatives: Range<u32>,
    pub component: u32,
    /// If its rule grows: how large the terms are that it would add.
    pub weight: Option<u8>,
    pub live: u32,
    live_nots: u32,
    live_looping_nots: u32,
    pub is_done: bool,
}

#[derive(Clone, Copy, Debug)]
enum Undo {
    Done(u32),
    Refuted(u32),
    Watched(u32),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    instances: usize,
    pub alternatives: usize,
    pub items: usize,
    runs: usize,
    log: usize,
}

#[derive(Debug, Default)]
pub(super) struct Waiting {
    pub instances: Vec<WaitingInstance>,
    pub alternatives: Vec<Alternative>,
    pub items: Vec<Item>,
    pub runs: Vec<Run>,
    /// Disjunctions by their live disjuncts, and last the instances that wait for a looping `not`.
    pub splits: Agenda,
    /// Instances with one alternative that build larger terms, by weight.
    pub growth: Agenda,
    /// For each component, how many instances could still add to it.
    pub open: Vec<u32>,
    /// For each component, the atoms that its closing must decide.
    pub watched: Vec<Vec<AtomId>>,
    log: Vec<Undo>,
}

impl Waiting {
    pub fn new(components: usize) -> Self {
        Self { open: vec![0; components], watched: vec![Vec::new(); components], ..Self::default() }
    }

    #[inline]
    pub fn mark(&self) -> Mark {
        Mark {
            instances: self.instances.len(),
            alternatives: self.alternatives.len(),
            items: self.items.len(),
            runs: self.runs.len(),
            log: self.log.len(),
        }
    }

    /// Drops the alternatives drafted since the mark, which no instance has taken.
    #[inline]
    pub fn discard(&mut self, mark: Mark) {
        self.alternatives.truncate(mark.alternatives);
        self.items.truncate(mark.items);
        self.runs.truncate(mark.runs);
    }

    #[inline]
    pub fn draft_item(&mut self, atom: AtomId, first_run: usize) {
        let (runs, alternative) =
            (first_run as u32..self.runs.len() as u32, self.alternatives.len() as u32);
        self.items.push(Item { atom, runs, alternative, older: NONE });
    }

    /// Makes an alternative of the items drafted since the mark.
    #[inline]
    pub fn draft_alternative(&mut self, mark: Mark, kind: Kind) -> usize {
        let (instance, items) =
            (self.instances.len() as u32, mark.items as u32..self.items.len() as u32);
        self.alternatives.push(Alternative {
            instance,
            items,
            kind,
            refuter: None,
            bindings: NONE,
        });
        self.alternatives.len() - 1
    }

    /// Of the alternatives that are the same ordinary atom, keeps the first.
    pub fn drop_repeats(&mut self, mark: Mark) {
        let mut seen = FxHashSet::default();
        let all = mark.alternatives..self.alternatives.len();
        let mut kept = all.start;
        for alternative in all.clone() {
            let key = |at| Some((self.only_atom(at)?, self.is_disjunct(at)));
            let is_repeat =
                key(alternative).is_some_and(|this| match all.len() <= FEW_ALTERNATIVES {
                    true => (all.start..kept).any(|earlier| key(earlier) == Some(this)),
                    false => !seen.insert(this),
                });
            if kept < alternative || is_repeat {
                // A repeat's item stays, and now stands for any alternative that is kept.
                let items = span(&self.alternatives[alternative].items);
                let owner = if is_repeat { all.start } else { kept };
                self.items[items].iter_mut().for_each(|item| item.alternative = owner as u32);
                self.alternatives[kept] = self.alternatives[alternative].clone();
            }
            kept += usize::from(!is_repeat);
        }
        self.alternatives.truncate(kept);
    }

    #[inline]
    pub fn is_disjunct(&self, alternative: usize) -> bool {
        matches!(self.alternatives[alternative].kind, Kind::Disjunct(_))
    }

    #[inline]
    pub fn items_of(&self, alternative: usize) -> &[Item] {
        &self.items[span(&self.alternatives[alternative].items)]
    }

    /// The atom of an alternative that is one ordinary atom.
    #[inline]
    pub fn only_atom(&self, alternative: usize) -> Option<AtomId> {
        match self.items_of(alternative) {
            [only] if only.runs.is_empty() => Some(only.atom),
            _ => None,
        }
    }

    #[inline]
    pub fn truth(&self, alternative: usize, candidate: &Candidate) -> Truth {
        let mut truth = Truth::Holds;
        for item in self.items_of(alternative) {
            let item_truth = match self.alternatives[alternative].kind {
                Kind::Disjunct(_) => candidate.truth(item.atom, &self.runs[span(&item.runs)]),
                Kind::Not | Kind::LoopingNot => candidate.presence(item.atom),
            };
            match item_truth {
                Truth::Holds => {}
                Truth::Open => truth = item_truth,
                Truth::Refuted(_) => return item_truth,
            }
        }
        truth
    }

    #[inline]
    pub fn live(&self, instance: u32) -> impl Iterator<Item = usize> {
        self.live_from(instance, 0)
    }

    #[inline]
    pub fn live_from(&self, instance: u32, first: usize) -> impl Iterator<Item = usize> {
        let all = span(&self.instances[instance as usize].alternatives);
        (all.start.max(first)..all.end)
            .filter(|&alternative| self.alternatives[alternative].refuter.is_none())
    }

    /// Makes an instance of the alternatives drafted since the mark.
    pub fn add(
        &mut self,
        mark: Mark,
        record: u32,
        component: Option<usize>,
        weight: Option<u8>,
        candidate: &mut Candidate,
    ) {
        let alternatives = mark.alternatives as u32..self.alternatives.len() as u32;
        let (mut live_nots, mut live_looping_nots) = (0, 0);
        for alternative in span(&alternatives) {
            let kind = self.alternatives[alternative].kind;
            if !matches!(kind, Kind::Disjunct(_)) {
                live_nots += 1;
                live_looping_nots += u32::from(kind == Kind::LoopingNot);
                self.watch(self.items_of(alternative)[0].atom, candidate);
            }
        }
        for (number, item) in self.items.iter_mut().enumerate().skip(mark.items) {
            item.older = candidate.atoms.occurrence(item.atom);
            candidate.atoms.set_occurrence(item.atom, number as u32);
        }
        self.instances.push(WaitingInstance {
            record,
            live: alternatives.len() as u32,
            alternatives,
            component: component.map_or(NONE, |component| component as u32),
            weight,
            live_nots,
            live_looping_nots,
            is_done: true,
        });
        self.set_done(self.instances.len() as u32 - 1, false);
    }

    pub fn watch(&mut self, atom: AtomId, candidate: &Candidate) {
        let component = candidate.atoms.layout(atom).component;
        self.watched[component].push(atom);
        self.log.push(Undo::Watched(component as u32));
    }

    /// Puts an open instance on the agenda where it belongs, or takes it off.
    #[inline]
    fn list(&mut self, number: u32, is_listed: bool) {
        let (agenda, rank) = match self.instances[number as usize] {
            WaitingInstance { live_looping_nots: 1.., live: 2.., .. } => {
                (&mut self.splits, Agenda::LAST_RANK)
            }
            WaitingInstance { live_nots: 1.., .. } => return,
            WaitingInstance { live: 1, weight: Some(weight), .. } => {
                (&mut self.growth, weight.into())
            }
            WaitingInstance { live: 0 | 1, .. } => return,
            WaitingInstance { live, .. } => {
                (&mut self.splits, (live as usize).min(Agenda::LAST_RANK - 1))
            }
        };
        if is_listed { agenda.insert(rank, number) } else { agenda.remove(rank, number) }
    }

    #[inline]
    fn set_done(&mut self, number: u32, is_done: bool) {
        self.list(number, !is_done);
        let instance = &mut self.instances[number as usize];
        instance.is_done = is_done;
        if let Some(open) = self.open.get_mut(instance.component as usize) {
            *open = if is_done { *open - 1 } else { *open + 1 };
        }
    }

    /// The instance is satisfied, or is about to be.
    #[inline]
    pub fn finish(&mut self, instance: u32) {
        self.set_done(instance, true);
        self.log.push(Undo::Done(instance));
    }

    #[inline]
    fn set_refuter(&mut self, alternative: usize, refuter: Option<TrailIndex>) {
        let Alternative { instance: number, kind, .. } = self.alternatives[alternative];
        self.alternatives[alternative].refuter = refuter;
        self.list(number, false);
        let change = if refuter.is_some() { -1 } else { 1 };
        let instance = &mut self.instances[number as usize];
        instance.live = instance.live.wrapping_add_signed(change);
        if !matches!(kind, Kind::Disjunct(_)) {
            instance.live_nots = instance.live_nots.wrapping_add_signed(change);
        }
        if kind == Kind::LoopingNot {
            instance.live_looping_nots = instance.live_looping_nots.wrapping_add_signed(change);
        }
        self.list(number, true);
    }

    #[inline]
    pub fn refute(&mut self, alternative: usize, refuter: TrailIndex) {
        self.set_refuter(alternative, Some(refuter));
        self.log.push(Undo::Refuted(alternative as u32));
    }

    pub fn undo(&mut self, mark: Mark, candidate: &mut Candidate) {
        for at in (mark.log..self.log.len()).rev() {
            match self.log[at] {
                Undo::Done(instance) => self.set_done(instance, false),
                Undo::Refuted(alternative) => self.set_refuter(alternative as usize, None),
                Undo::Watched(component) => _ = self.watched[component as usize].pop(),
            }
        }
        self.log.truncate(mark.log);
        (mark.instances..self.instances.len())
            .for_each(|number| self.set_done(number as u32, true));
        self.instances.truncate(mark.instances);
        for item in self.items[mark.items..].iter().rev() {
            candidate.atoms.set_occurrence(item.atom, item.older);
        }
        self.discard(mark);
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.instances[..])
            + size_of_val(&self.alternatives[..])
            + size_of_val(&self.items[..])
            + size_of_val(&self.runs[..])
            + size_of_val(&self.log[..])
    }
}
