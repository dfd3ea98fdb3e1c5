//! A direct table for the atoms of one predicate, once they fill a fair share of a box of ids.
//!
//! Small integers and symbols have dense ids, so most finite relations do. A lookup is then a little
//! arithmetic and one load, and neighbouring atoms share a cache line.

use super::TermId;

type AtomId = u32;

const NONE: AtomId = AtomId::MAX;

/// A box may have this many cells beyond its share for each atom.
const SPARE_CELLS: usize = 256;

/// The ids of one kind, odd or even, from `low` on.
#[derive(Clone, Copy, Debug)]
struct Axis {
    low: u32,
    size: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Grid {
    axes: Vec<Axis>,
    /// Empty until there is a box.
    cells: Vec<AtomId>,
    /// The atoms outside the box, which are found by hashing.
    loose: Vec<AtomId>,
    /// All atoms of the predicate.
    pub count: usize,
}

impl Grid {
    #[inline(always)]
    fn place(&self, arguments: impl Iterator<Item = TermId>) -> Option<usize> {
        let mut place = 0;
        for (axis, argument) in self.axes.iter().zip(arguments) {
            // An id of the other kind turns into a huge offset.
            let offset = argument.0.wrapping_sub(axis.low).rotate_right(1);
            if offset >= axis.size {
                return None;
            }
            place = place * axis.size as usize + offset as usize;
        }
        Some(place)
    }

    /// None if the arguments lie outside the box.
    #[inline(always)]
    pub fn find(&self, arguments: impl Iterator<Item = TermId>) -> Option<Option<AtomId>> {
        let &atom = self.cells.get(self.place(arguments)?)?;
        Some((atom != NONE).then_some(atom))
    }

    /// Says whether the atom is inside the box.
    pub fn insert(&mut self, atom: AtomId, arguments: &[TermId]) -> bool {
        self.count += 1;
        match self.place(arguments.iter().copied()).and_then(|place| self.cells.get_mut(place)) {
            Some(cell) => *cell = atom,
            None => self.loose.push(atom),
        }
        self.loose.last() != Some(&atom)
    }

    /// Whether it is time to try a larger box: the loose atoms have doubled, and are not just a few.
    pub fn is_due(&self) -> bool {
        self.loose.len().is_power_of_two() && self.loose.len() * 64 >= self.count
    }

    pub fn loose(&self) -> &[AtomId] {
        &self.loose
    }

    /// Takes a box around all the atoms, unless it would have more cells for each than given.
    pub fn refit<'a>(&mut self, cells_per_atom: usize, arguments: impl Fn(AtomId) -> &'a [TermId]) {
        let inside = self.cells.iter().copied().filter(|&atom| atom != NONE);
        let all = inside.chain(self.loose.iter().copied());
        let Some(first) = all.clone().next().map(&arguments) else { return };
        let mut ends = Vec::from_iter(first.iter().map(|id| (id.0 as i32, id.0 as i32)));
        for atom in all.clone() {
            for ((low, high), id) in ends.iter_mut().zip(arguments(atom)) {
                if (*low as u32 ^ id.0) & 1 == 1 {
                    return;
                }
                (*low, *high) = ((*low).min(id.0 as i32), (*high).max(id.0 as i32));
            }
        }
        let axis =
            |&(low, high): &(i32, i32)| Axis { low: low as u32, size: high.abs_diff(low) / 2 + 1 };
        let tight = Vec::from_iter(ends.iter().map(axis));
        // An axis that has grown will grow again, as when a range is counted up.
        let mut roomy = tight.clone();
        for (axis, old) in roomy.iter_mut().zip(&self.axes).filter(|(new, old)| new.size > old.size)
        {
            axis.size = axis.size.max(old.size.saturating_mul(2).min(i32::MAX as u32));
        }
        let volume = |axes: &[Axis]| {
            axes.iter().fold(1usize, |volume, axis| volume.saturating_mul(axis.size as usize))
        };
        let most = cells_per_atom * self.count + SPARE_CELLS;
        if let Some(axes) = [roomy, tight].into_iter().find(|axes| volume(axes) <= most) {
            let mut wider = Grid { cells: vec![NONE; volume(&axes)], axes, ..Grid::default() };
            all.for_each(|atom| _ = wider.insert(atom, arguments(atom)));
            *self = wider;
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..]) + size_of_val(&self.loose[..])
    }
}
