//! Case splitting: what to split on, and what each child supposes.

use super::branch::Branch;
use super::candidate::{Cause, Truth};
use super::ending::Flow;
use super::ids::AtomId;
use super::waiting::Kind;

/// Where the search may not end, every so many splits take the oldest instance, so none starves.
const FAIR_TURN: usize = 4;

/// Only so many earlier siblings are made absent, or a wide split would take quadratic time.
/// A model that repeats one of the others is recognised at its leaf.
const MOST_EXCLUDED: usize = 64;

/// A child of a disjunction is named by its alternative. The others have children 0 and 1.
#[derive(Clone, Copy, Debug)]
pub(super) enum Choice {
    /// One child for each live disjunct of this instance.
    Disjunction(u32),
    /// The atom is absent, then required.
    Assume(AtomId),
    /// The constraint argument is below this member, then at least it.
    Label { atom: AtomId, argument: usize, pivot: u32 },
}

impl Choice {
    /// The violated instance with the fewest alternatives, or else a subset with several values.
    pub fn select(branch: &mut Branch, must_be_fair: bool) -> Option<Self> {
        let is_turn = |every| must_be_fair && branch.depth % every == every - 1;
        if is_turn(2 * FAIR_TURN + 1)
            && let Some(label) = Self::select_label(branch)
        {
            return Some(label);
        }
        let waiting = &mut branch.waiting;
        let instance =
            if is_turn(FAIR_TURN) { waiting.splits.oldest() } else { waiting.splits.best() };
        let Some(instance) = instance else { return Self::select_label(branch) };
        // The `not`s come first among the alternatives.
        let mut nots = waiting.live(instance).take_while(|&at| !waiting.is_disjunct(at));
        Some(match nots.find(|&at| waiting.alternatives[at].kind == Kind::LoopingNot) {
            Some(not) => Choice::Assume(waiting.items_of(not)[0].atom),
            None => Choice::Disjunction(instance),
        })
    }

    /// Halves the narrowest subset that has to become a single value.
    fn select_label(branch: &Branch) -> Option<Self> {
        let (rules, candidate) = (&branch.model.rules, &branch.model.candidate);
        let mut best = None;
        'search: for &predicate in &rules.constraint_predicates {
            if !branch.model.is_definite && !rules.must_close(rules.graph.component_of[predicate]) {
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

    /// The child that has so many before it.
    pub fn nth_child(self, branch: &Branch, earlier: usize) -> usize {
        match self {
            Choice::Disjunction(instance) => {
                branch.waiting.live(instance).nth(earlier).unwrap_or_default()
            }
            Choice::Assume(_) | Choice::Label { .. } => earlier,
        }
    }

    pub fn children_before(self, branch: &Branch, child: usize) -> usize {
        match self {
            Choice::Disjunction(instance) => {
                branch.waiting.live(instance).take_while(|&at| at < child).count()
            }
            Choice::Assume(_) | Choice::Label { .. } => child,
        }
    }

    pub fn child_after(self, branch: &Branch, child: usize) -> Option<usize> {
        match self {
            Choice::Disjunction(instance) => branch.waiting.live_from(instance, child + 1).next(),
            Choice::Assume(_) | Choice::Label { .. } => (child == 0).then_some(1),
        }
    }

    /// Adds what the child supposes, and says whether a sibling's disjunct may yet come to hold too.
    pub fn decide(self, branch: &mut Branch, child: usize) -> Flow<bool> {
        let candidate = &mut branch.model.candidate;
        let decided = match self {
            Choice::Disjunction(instance) => return decide_disjunct(branch, instance, child),
            Choice::Assume(atom) if child == 0 => candidate.exclude(atom, Cause::Decision),
            Choice::Assume(atom) => candidate.require(atom, Cause::Decision),
            Choice::Label { atom, argument, pivot } => {
                let size = candidate.atoms.cell(atom, argument).domain.size;
                let half = [if child == 0 { (0, pivot) } else { (pivot, size) }];
                candidate.narrow(atom, [(argument, &half[..])].into_iter(), Cause::Decision)
            }
        };
        branch.or_clash(decided).map(|()| false)
    }
}

/// A model with an earlier sibling belongs to that sibling's branch, so here they are absent.
fn decide_disjunct(branch: &mut Branch, instance: u32, child: usize) -> Flow<bool> {
    branch.waiting.finish(instance);
    let siblings = branch.waiting.live_from(instance, child.saturating_sub(MOST_EXCLUDED));
    for earlier in siblings.take_while(|&at| at < child) {
        if let Some(atom) = branch.waiting.only_atom(earlier) {
            let excluded = branch.model.candidate.exclude(atom, Cause::Decision);
            branch.or_clash(excluded)?;
        }
    }
    branch.apply(child, Cause::Decision)?;
    let is_refuted =
        |at| matches!(branch.waiting.truth(at, &branch.model.candidate), Truth::Refuted(_));
    Ok(branch.waiting.live(instance).any(|at| at != child && !is_refuted(at)))
}
