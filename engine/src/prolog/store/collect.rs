//! Garbage collection, by marking and sliding. Cells keep their order, so a choice point's heap
//! mark still separates the cells before it from those after it, and variables keep their order by
//! age.
//!
//! A frame's slot may hold a pointer that backtracking has left behind. No clause will read it, so
//! it is enough that following it does no harm.

use std::ops::Range;

use super::{Cell, Heap, HeapMark, REGISTERS, View};

struct Live {
    /// Cells below this address stay where they are.
    floor: usize,
    bits: Vec<u64>,
    /// How many cells are live before each word of bits.
    before: Vec<usize>,
}

impl Live {
    /// Returns whether the cell was not yet marked.
    fn mark(&mut self, address: usize) -> bool {
        let (word, bit) = ((address - self.floor) / 64, (address - self.floor) % 64);
        let is_new = self.bits[word] >> bit & 1 == 0;
        self.bits[word] |= 1 << bit;
        is_new
    }

    fn count(&mut self) {
        let counts = self.bits.iter().scan(0, |total, word| {
            Some(std::mem::replace(total, *total + word.count_ones() as usize))
        });
        self.before = counts.collect();
    }

    fn new_address(&self, address: usize) -> usize {
        let Some(offset) = address.checked_sub(self.floor) else { return address };
        let (word, bit) = (offset / 64, offset % 64);
        self.bits.get(word).map_or(address, |bits| {
            self.floor + self.before[word] + (bits & ((1 << bit) - 1)).count_ones() as usize
        })
    }

    fn relocate(&self, cell: &mut Cell) {
        if let View::Variable(address) | View::Structure(address) | View::Watched(address) =
            cell.view()
        {
            *cell = cell.moved_to(self.new_address(address));
        }
    }
}

impl Heap {
    /// `pinned` are the last cells that must not move: they are roots, and all before them are ground.
    /// `marks` are those of the choice points, oldest first.
    pub fn collect(
        &mut self,
        pinned: Range<usize>,
        roots: &mut [&mut [Cell]],
        marks: &mut [&mut HeapMark],
    ) {
        self.tidy_trail(marks);
        let floor = pinned.end;
        let bits = vec![0; (self.cells.len() - floor) / 64 + 1];
        let mut live = Live { floor, bits, before: Vec::new() };
        let fixed = (0..REGISTERS).chain(pinned);
        let mut open = Vec::new();
        let trailed = self.trail.iter().flat_map(|&(address, old)| {
            // A ground flag is put back only where its structure is still there.
            [if old.is_functor() { Cell::structure(address) } else { Cell::variable(address) }, old]
        });
        let given = roots.iter().flat_map(|cells| cells.iter().copied());
        for root in given.chain(trailed).chain(fixed.clone().map(|address| self.cells[address])) {
            open.push(root);
            self.mark_from(&mut open, &mut live);
        }
        live.count();

        let mut end = floor;
        for (word, &bits) in live.bits.iter().enumerate() {
            let mut bits = bits;
            while bits != 0 {
                self.cells[end] = self.cells[floor + word * 64 + bits.trailing_zeros() as usize];
                live.relocate(&mut self.cells[end]);
                (end, bits) = (end + 1, bits & (bits - 1));
            }
        }
        self.cells.truncate(end);
        fixed.for_each(|address| live.relocate(&mut self.cells[address]));
        roots.iter_mut().flat_map(|cells| cells.iter_mut()).for_each(|cell| live.relocate(cell));
        for (address, old) in &mut self.trail {
            *address = live.new_address(*address);
            live.relocate(old);
        }
        marks.iter_mut().for_each(|mark| mark.cells = live.new_address(mark.cells));
        self.boundary = marks.last().map_or(0, |newest| newest.cells);
    }

    fn mark_from(&self, open: &mut Vec<Cell>, live: &mut Live) {
        while let Some(cell) = open.pop() {
            let (View::Variable(address) | View::Structure(address) | View::Watched(address)) =
                cell.view()
            else {
                continue;
            };
            let Some(&target) = self.cells.get(address).filter(|_| address >= live.floor) else {
                continue;
            };
            if cell.is_variable() == target.is_functor() || !live.mark(address) {
                continue;
            }
            if cell.is_variable() {
                open.push(target);
            } else {
                let arguments = (address + 1..=address + target.arity()).rev();
                open.extend(
                    arguments.filter(|&place| live.mark(place)).map(|place| self.cells[place]),
                );
            }
        }
    }

    /// Drops the entries for cells that backtracking would discard anyway. Cuts leave them behind.
    fn tidy_trail(&mut self, marks: &mut [&mut HeapMark]) {
        let (mut kept, mut boundary, mut next) = (0, 0, 0);
        for entry in 0..=self.trail.len() {
            while let Some(mark) = marks.get_mut(next).filter(|mark| mark.trail == entry) {
                (mark.trail, boundary, next) = (kept, mark.cells, next + 1);
            }
            if let Some(&change) = self.trail.get(entry).filter(|(address, _)| *address < boundary)
            {
                self.trail[kept] = change;
                kept += 1;
            }
        }
        self.trail.truncate(kept);
    }
}
