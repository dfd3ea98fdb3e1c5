//! The small ids that all parts of the search share.

/// Where the atom's record starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct AtomId(pub(super) u32);

/// The place of an event on the trail.
pub(super) type TrailIndex = u32;

/// No event, item or component.
pub(super) const NONE: u32 = u32::MAX;

pub(super) fn span(range: &std::ops::Range<u32>) -> std::ops::Range<usize> {
    range.start as usize..range.end as usize
}
