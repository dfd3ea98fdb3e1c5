//! Lowered statements, by their text.

use rustc_hash::FxHashMap;

use super::Item;
use crate::program::Language;
use crate::read::prolog::TokenCache;

/// Holds the statements of the last whole read and no others, so it does not grow with edits.
#[derive(Default)]
pub(in crate::read) struct Cache {
    language: Language,
    entries: FxHashMap<Box<str>, Entry>,
    /// A Prolog statement depends on the operators before it, so only its tokens are kept.
    pub prolog: TokenCache,
}

struct Entry {
    items: Vec<Item>,
    /// How many it has, if it is a whole statement.
    tokens: Option<usize>,
    is_used: bool,
}

impl Cache {
    /// A larger file is not edited by hand, and a copy of it would cost too much memory.
    pub const MAX_FILE_BYTES: usize = 4 << 20;

    pub fn start(&mut self, language: Language) {
        if language != self.language {
            *self = Self { language, ..Self::default() };
        }
    }

    pub(super) fn get(&mut self, text: &str) -> Option<Vec<Item>> {
        let entry = self.entries.get_mut(text)?;
        entry.is_used = true;
        Some(entry.items.clone())
    }

    /// Also gives the number of tokens. Such a text need not even be cut into them again.
    pub(super) fn get_whole(&mut self, text: &str) -> Option<(Vec<Item>, usize)> {
        let entry = self.entries.get_mut(text)?;
        let tokens = entry.tokens?;
        entry.is_used = true;
        Some((entry.items.clone(), tokens))
    }

    pub(super) fn insert(&mut self, text: &str, items: &[Item], tokens: Option<usize>) {
        self.entries.insert(text.into(), Entry { items: items.to_vec(), tokens, is_used: true });
    }

    pub fn drop_unused(&mut self) {
        self.entries.retain(|_, entry| std::mem::take(&mut entry.is_used));
        self.prolog.drop_unused();
    }
}

#[cfg(test)]
mod tests {
    use std::io;
    use std::path::Path;

    use crate::budget::Budget;
    use crate::read::{Files, Reader, Settings, Text};

    struct Buffer(String);

    impl Files for Buffer {
        fn read(&self, _: &Path) -> io::Result<Text> {
            Ok(self.0.as_str().into())
        }
    }

    #[test]
    fn edits_do_not_grow_the_cache() {
        let mut reader = Reader::default();
        for edit in 0..50 {
            let buffer = Buffer(format!("a :- b. c :- d({edit})."));
            let roots = ["a.mgtp".into()];
            reader.read(&roots, &Settings::default(), &buffer, &Budget::unlimited()).unwrap();
            assert_eq!(reader.cache.entries.len(), 2);
        }
    }
}
