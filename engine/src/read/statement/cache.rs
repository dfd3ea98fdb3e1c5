//! Lowered statements, by their text.

use rustc_hash::FxHashMap;

use super::Item;
use crate::program::Language;

/// Holds the statements of the last whole read and no others, so it does not grow with edits.
#[derive(Default)]
pub(in crate::read) struct Cache {
    language: Language,
    entries: FxHashMap<Box<str>, Entry>,
}

struct Entry {
    items: Vec<Item>,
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

    pub(super) fn insert(&mut self, text: &str, items: &[Item]) {
        self.entries.insert(text.into(), Entry { items: items.to_vec(), is_used: true });
    }

    pub fn drop_unused(&mut self) {
        self.entries.retain(|_, entry| std::mem::take(&mut entry.is_used));
    }

    #[cfg(test)]
    pub fn len(&self) -> usize {
        self.entries.len()
    }
}
