//! The hash table behind hash-consing: it finds ids whose keys are stored elsewhere.
//!
//! Each slot keeps the key's hash beside the id. So a probe touches one cache line until it has
//! almost surely found its key, and growing never reads a key.

#[derive(Clone, Debug, Default)]
pub(crate) struct IdTable {
    slots: Vec<Slot>,
    len: usize,
}

/// Empty when the hash is zero, which [`hash_words`] never gives.
type Slot = (u32, u32);

#[inline]
pub(crate) fn hash_words(seed: u32, words: impl IntoIterator<Item = u32>) -> u32 {
    const SPREAD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |hash: u64, word| (hash.rotate_left(29) ^ u64::from(word)).wrapping_mul(SPREAD);
    (words.into_iter().fold(mix(SPREAD, seed), mix) >> 32) as u32 | 1
}

impl IdTable {
    #[inline]
    fn home(&self, hash: u32) -> usize {
        ((u64::from(hash) * self.slots.len() as u64) >> 32) as usize
    }

    #[inline]
    pub fn find(&self, hash: u32, mut is_key: impl FnMut(u32) -> bool) -> Option<u32> {
        let mut at = self.home(hash);
        loop {
            let &(stored, id) = self.slots.get(at)?;
            if stored == hash && is_key(id) {
                return Some(id);
            }
            if stored == 0 {
                return None;
            }
            at = (at + 1) & (self.slots.len() - 1);
        }
    }

    /// Adds an id whose key is not yet in the table.
    pub fn insert(&mut self, hash: u32, id: u32) {
        if (self.len + 1) * 8 > self.slots.len() * 5 {
            let larger = vec![(0, 0); (self.slots.len() * 2).max(8)];
            for slot in std::mem::replace(&mut self.slots, larger) {
                if slot.0 != 0 {
                    self.place(slot);
                }
            }
        }
        self.len += 1;
        self.place((hash, id));
    }

    fn place(&mut self, slot: Slot) {
        let mut at = self.home(slot.0);
        while self.slots[at].0 != 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        self.slots[at] = slot;
    }

    /// Counts the larger table that the next growth will need beside this one, once it is near.
    pub fn bytes(&self) -> usize {
        let about_to_grow = self.len * 5 > self.slots.len() * 3;
        size_of_val(&self.slots[..]) * if about_to_grow { 3 } else { 1 }
    }
}
