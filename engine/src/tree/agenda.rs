//! Instances by rank, where changing a rank and finding the best both take constant time.

const RANKS: usize = 64;

/// A bit set with a summary bit for each word.
#[derive(Debug, Default)]
struct Bucket {
    words: Vec<u64>,
    summary: Vec<u64>,
    /// No earlier word of the summary has a bit.
    floor: usize,
    len: usize,
}

impl Bucket {
    fn first(&mut self) -> u32 {
        while self.summary[self.floor] == 0 {
            self.floor += 1;
        }
        let word = self.floor * 64 + self.summary[self.floor].trailing_zeros() as usize;
        word as u32 * 64 + self.words[word].trailing_zeros()
    }
}

#[derive(Debug)]
pub(super) struct Agenda {
    buckets: [Bucket; RANKS],
    occupied: u64,
}

impl Default for Agenda {
    fn default() -> Self {
        Self { buckets: std::array::from_fn(|_| Bucket::default()), occupied: 0 }
    }
}

impl Agenda {
    pub const LAST_RANK: usize = RANKS - 1;

    #[inline]
    pub fn insert(&mut self, rank: usize, instance: u32) {
        let (bucket, word) = (&mut self.buckets[rank], instance as usize / 64);
        if bucket.words.len() <= word {
            bucket.words.resize(word + 1, 0);
            bucket.summary.resize(word / 64 + 1, 0);
        }
        bucket.words[word] |= 1 << (instance % 64);
        bucket.summary[word / 64] |= 1 << (word % 64);
        bucket.floor = bucket.floor.min(word / 64);
        bucket.len += 1;
        self.occupied |= 1 << rank;
    }

    #[inline]
    pub fn remove(&mut self, rank: usize, instance: u32) {
        let (bucket, word) = (&mut self.buckets[rank], instance as usize / 64);
        bucket.words[word] &= !(1 << (instance % 64));
        bucket.summary[word / 64] &= !(u64::from(bucket.words[word] == 0) << (word % 64));
        bucket.len -= 1;
        self.occupied &= !(u64::from(bucket.len == 0) << rank);
    }

    pub fn is_empty(&self) -> bool {
        self.occupied == 0
    }

    /// The oldest instance of the lowest rank.
    pub fn best(&mut self) -> Option<u32> {
        self.buckets.get_mut(self.occupied.trailing_zeros() as usize).map(Bucket::first)
    }

    pub fn oldest(&mut self) -> Option<u32> {
        self.buckets.iter_mut().filter(|bucket| bucket.len > 0).map(Bucket::first).min()
    }
}
