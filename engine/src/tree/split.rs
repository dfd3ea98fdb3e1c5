//! Splits: which to make, how to enter each child, and how to come back.

use super::atoms::AtomId;
use super::blame::Starts;
use super::candidate::{Cause, Change, Truth};
use super::search::{Ending, Flow, Search};
use super::waiting::{self, Kind};

#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    /// One child for each live disjunct of this instance.
    Disjunction(u32),
    /// The atom is absent, then required.
    Assume(AtomId),
    /// The constraint argument is below this member, then at least it.
    Label { atom: AtomId, argument: usize, pivot: u32 },
}

/// The state at a split, when every event has been settled and matched.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub trail: usize,
    /// The events and waiting instances together.
    pub size: usize,
    records: usize,
    subsets: usize,
    waiting: waiting::Mark,
    first_open: usize,
    doubts: usize,
}

/// What keeps a subtree from being a refutation.
#[derive(Clone, Copy, Debug, Default)]
struct Gaps {
    /// It has a leaf that no set of events is blamed for, such as a model.
    is_open: bool,
    /// It has a branch that passed the horizon.
    is_cut: bool,
}

#[derive(Debug)]
pub(super) struct Frame {
    pub choice: Choice,
    /// The alternative of a disjunction that the search is in. Otherwise 0 or 1.
    pub child: usize,
    pub mark: Mark,
    /// The finished children, if a tree is kept.
    pub nodes: Vec<usize>,
    /// Where the blame of its finished children starts.
    blame: Starts,
    gaps: Gaps,
    /// Whether its later children belong to another search.
    is_given: bool,
}

impl Frame {
    pub fn give_up_siblings(&mut self) {
        (self.is_given, self.gaps.is_open) = (true, true);
    }
}

/// Where the search may not end, every so many splits take the oldest instance, so none starves.
const FAIR_TURN: usize = 4;

/// Only so many earlier siblings are made absent, or a wide split would take quadratic time.
/// A model that repeats one of the others is told at its leaf.
const MOST_EXCLUDED: usize = 64;

impl Search<'_> {
    pub(super) fn size(&self) -> usize {
        self.candidate.trail.len() + self.waiting.instances.len()
    }

    pub(super) fn choose(&mut self) -> Option<Choice> {
        let is_turn = |every| self.horizon.is_some() && self.frames.len() % every == every - 1;
        if is_turn(2 * FAIR_TURN + 1)
            && let Some(label) = self.choose_label()
        {
            return Some(label);
        }
        let instance = if is_turn(FAIR_TURN) {
            self.waiting.splits.oldest()
        } else {
            self.waiting.splits.best()
        };
        let Some(instance) = instance else { return self.choose_label() };
        // The `not`s come first among the alternatives.
        let mut nots = self.waiting.live(instance).take_while(|&at| !self.is_disjunct(at));
        Some(match nots.find(|&at| self.waiting.alternatives[at].kind == Kind::LoopingNot) {
            Some(not) => Choice::Assume(self.waiting.items_of(not)[0].atom),
            None => Choice::Disjunction(instance),
        })
    }

    /// Halves the narrowest subset that has to become a single value.
    fn choose_label(&self) -> Option<Choice> {
        let (rules, candidate) = (&self.rules, &self.candidate);
        let mut best = None;
        'search: for &predicate in &rules.constraint_predicates {
            if !self.options.definite && !rules.must_close(rules.graph.component_of[predicate]) {
                continue;
            }
            for &atom in &candidate.relations.of[predicate].rows {
                for (argument, width) in candidate.wide_arguments(atom) {
                    if best.is_none_or(|(least, _, _)| width < least) {
                        best = Some((width, atom, argument));
                    }
                    if width == 2 {
                        break 'search;
                    }
                }
            }
        }
        let (_, atom, argument) = best?;
        let (least, greatest) = candidate.atoms.subsets.ends(candidate.atoms.cell(atom, argument));
        Some(Choice::Label { atom, argument, pivot: least.midpoint(greatest) + 1 })
    }

    pub(super) fn split(&mut self, choice: Choice) -> Flow {
        self.counts.splits += 1;
        let mark = Mark {
            trail: self.candidate.trail.len(),
            size: self.size(),
            records: self.records.mark(),
            subsets: self.candidate.atoms.subsets.mark(),
            waiting: self.waiting.mark(),
            first_open: self.first_open,
            doubts: self.doubts.len(),
        };
        if self.options.shared && self.candidate.frozen_rows.is_none() {
            let predicates = 0..self.rules.graph.predicates.len();
            self.candidate.frozen_rows =
                Some(predicates.map(|at| self.candidate.atoms.grid(at).count).collect());
            self.plans.freeze();
        }
        let (skipped, is_given) = match &self.guide {
            Some(guide) => (self.guided_child(guide, choice), true),
            None => self.routed_child(),
        };
        let child = match choice {
            Choice::Disjunction(instance) => {
                self.waiting.live(instance).nth(skipped).unwrap_or_default()
            }
            Choice::Assume(_) | Choice::Label { .. } => skipped,
        };
        let (nodes, blame) = (Vec::new(), self.blame.starts());
        let gaps = Gaps { is_open: is_given || skipped > 0, is_cut: false };
        self.frames.push(Frame { choice, child, mark, nodes, blame, gaps, is_given });
        self.enter(choice, child)
    }

    fn enter(&mut self, choice: Choice, child: usize) -> Flow {
        if let Some(policy) = &mut self.policy {
            policy.enter_branch();
        }
        let size = self.size();
        self.horizon.iter_mut().for_each(|horizon| horizon.enter_branch(size));
        let entered = match choice {
            Choice::Disjunction(instance) => return self.enter_disjunct(instance, child),
            Choice::Assume(atom) if child == 0 => self.candidate.exclude(atom, Cause::Decision),
            Choice::Assume(atom) => self.candidate.require(atom, Cause::Decision),
            Choice::Label { atom, argument, pivot } => {
                let size = self.candidate.atoms.cell(atom, argument).domain.size;
                let half = [if child == 0 { (0, pivot) } else { (pivot, size) }];
                self.candidate.narrow(atom, [(argument, &half[..])].into_iter(), Cause::Decision)
            }
        };
        self.or_clash(entered)
    }

    /// A model with an earlier sibling belongs to that sibling's branch, so here they are absent.
    fn enter_disjunct(&mut self, instance: u32, child: usize) -> Flow {
        self.waiting.finish(instance);
        for earlier in self
            .waiting
            .live_from(instance, child.saturating_sub(MOST_EXCLUDED))
            .take_while(|&at| at < child)
        {
            if let Some(atom) = self.waiting.only_atom(earlier) {
                let excluded = self.candidate.exclude(atom, Cause::Decision);
                self.or_clash(excluded)?;
            }
        }
        self.apply(child, Cause::Decision)?;
        let may_hold = |at| {
            at != child && !matches!(self.waiting.truth(at, &self.candidate), Truth::Refuted(_))
        };
        if self.waiting.live(instance).any(may_hold) {
            self.doubts.push(self.frames.len() - 1);
        }
        Ok(())
    }

    pub(super) fn next_child(&self, frame: &Frame) -> Option<usize> {
        match frame.choice {
            _ if frame.is_given => None,
            Choice::Disjunction(instance) => {
                self.waiting.live_from(instance, frame.child + 1).next()
            }
            Choice::Assume(_) | Choice::Label { .. } => (frame.child == 0).then_some(1),
        }
    }

    /// Goes on to the next branch that could end otherwise, and says whether there is one.
    ///
    /// A child whose end does not depend on its own decision refutes its siblings too.
    pub(super) fn backtrack(&mut self, ending: Ending) -> Flow<bool> {
        self.spare.clear();
        let mut starts = self.blame.starts();
        self.trace_ending(&ending);
        let mut gaps =
            Gaps { is_open: !self.blame_ending(&ending), is_cut: matches!(ending, Ending::Cut(_)) };
        if !matches!(ending, Ending::Model | Ending::Cut(_)) {
            self.counts.leaves += 1;
            self.counts.failed_branches += 1;
        }
        while let Some(mut frame) = self.frames.pop() {
            self.tick()?;
            let is_decisive = gaps.is_open || self.resolve(starts, frame.mark.trail);
            self.undo(&frame.mark);
            if !is_decisive && !self.options.every_branch {
                self.blame.forget_between(frame.blame, starts);
                starts = frame.blame;
                continue;
            }
            frame.gaps.is_open |= gaps.is_open;
            frame.gaps.is_cut |= gaps.is_cut;
            frame.nodes.extend(self.trace.finish_node());
            if frame.gaps.is_open {
                self.blame.forget_between(frame.blame, self.blame.starts());
            }
            if let Some(child) = self.next_child(&frame) {
                let choice = frame.choice;
                self.frames.push(Frame { child, ..frame });
                return self.enter(choice, child).map(|()| true);
            }
            (starts, gaps) = (frame.blame, frame.gaps);
            self.trace_split(&frame);
            if !gaps.is_open {
                self.blame_split(starts, frame.choice);
            }
        }
        if gaps.is_cut {
            self.restart();
        } else if self.options.core && !gaps.is_open {
            self.resolve(starts, 0);
        }
        Ok(gaps.is_cut)
    }

    /// Goes back to before the first split, with a wider horizon.
    pub(super) fn restart(&mut self) {
        while let Some(frame) = self.frames.pop() {
            self.undo(&frame.mark);
        }
        (self.blame, self.trace, self.counts.leaves) = Default::default();
        let size = self.size();
        self.horizon.iter_mut().for_each(|horizon| horizon.widen(size));
    }

    fn undo(&mut self, mark: &Mark) {
        let rules = self.rules.clone();
        if let Some(policy) = &mut self.policy {
            policy.leave_branch();
        }
        self.waiting.undo(mark.waiting, &mut self.candidate);
        for position in (mark.trail..self.candidate.trail.len()).rev() {
            let event = self.candidate.trail[position];
            if event.change == Change::Closed {
                self.candidate.reopen(event.atom.0 as usize);
                rules.strata[event.atom.0 as usize]
                    .gated
                    .iter()
                    .for_each(|&rule| self.blockers[rule] += 1);
                continue;
            }
            self.candidate.atoms.set_status(event.atom, event.previous);
            if event.change == Change::Derived && position < self.matched {
                let predicate = self.candidate.atoms.predicate(event.atom);
                self.candidate.relations.pop(predicate);
                if self.candidate.relations.of[predicate].rows.is_empty() {
                    self.block(&rules.triggers[predicate].general, 1);
                }
            }
        }
        self.candidate.trail.truncate(mark.trail);
        self.candidate.atoms.subsets.undo(mark.subsets);
        self.records.undo(mark.records);
        self.doubts.truncate(mark.doubts);
        self.supports.forget();
        (self.settled, self.matched, self.first_open) = (mark.trail, mark.trail, mark.first_open);
    }
}
