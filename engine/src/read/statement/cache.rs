//! Lowered statements, by their text.

use rustc_hash::FxHashMap;

use super::Item;
use crate::program::Language;
use crate::read::asp;
use crate::read::prolog::TokenCache;

/// Holds the statements of the last whole read and no others, so it does not grow with edits.
#[derive(Default)]
pub(in crate::read) struct Cache {
    language: Language,
    pub(super) clauses: Statements<Item>,
    pub asp: Statements<asp::Item>,
    /// A Prolog statement depends on the operators before it, so only its tokens are kept.
    pub prolog: TokenCache,
}

impl Cache {
    /// A larger file is not edited by hand, and a copy of it would cost too much memory.
    pub const MAX_FILE_BYTES: usize = 4 << 20;

    pub fn start(&mut self, language: Language) {
        if language != self.language {
            *self = Self { language, ..Self::default() };
        }
    }

    pub fn drop_unused(&mut self) {
        self.clauses.drop_unused();
        self.asp.drop_unused();
        self.prolog.drop_unused();
    }
}

/// The items of each statement, with spans that count from its start.
pub(in crate::read) struct Statements<T>(FxHashMap<Box<str>, Entry<T>>);

struct Entry<T> {
    items: Vec<T>,
    /// How many it has, if it is a whole statement whatever follows it.
    tokens: Option<usize>,
    is_used: bool,
}

impl<T> Default for Statements<T> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

impl<T: Clone> Statements<T> {
    pub fn get(&mut self, text: &str) -> Option<Vec<T>> {
        let entry = self.0.get_mut(text)?;
        entry.is_used = true;
        Some(entry.items.clone())
    }

    /// Also gives the number of tokens. Such a text need not even be cut into them again.
    pub fn get_whole(&mut self, text: &str) -> Option<(Vec<T>, usize)> {
        let entry = self.0.get_mut(text)?;
        let tokens = entry.tokens?;
        entry.is_used = true;
        Some((entry.items.clone(), tokens))
    }

    pub fn insert(&mut self, text: &str, items: &[T], tokens: Option<usize>) {
        self.0.insert(text.into(), Entry { items: items.to_vec(), tokens, is_used: true });
    }

    fn drop_unused(&mut self) {
        self.0.retain(|_, entry| std::mem::take(&mut entry.is_used));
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
        for file in ["a.mgtp", "a.lp"] {
            let mut reader = Reader::default();
            for edit in 0..50 {
                let buffer = Buffer(format!("a :- b. c :- d({edit})."));
                let roots = [file.into()];
                reader.read(&roots, &Settings::default(), &buffer, &Budget::unlimited()).unwrap();
                assert_eq!(reader.cache.clauses.0.len() + reader.cache.asp.0.len(), 2);
            }
        }
    }

    #[test]
    fn an_edited_answer_set_program_reads_as_a_new_one() {
        let lines = [
            "a(X) :- b(X), not c(X, _).",
            "1 { p(X) : q(X) } 2 :- #sum { W,X : r(X, W) } > 2, s(X) : t(X).",
            "a ; b : c :- X = 1..n.",
            "#external e(n).",
            "[true]",
            ":~ a(X).",
            "[X@1, a]",
            "#const n = 3.",
            "[override]",
            "#program step(n).",
            "#program base.",
            "#minimize { 1,X : a(X) ; 2 : b }.",
            "#heuristic a(n) : b. [1, sign]",
            "#show a/1. big(4294967296 + n).",
            "&diff { X - 1 } <= 2 :- a(X).",
            "a :- b",
            "%* a comment",
            "*%",
        ];
        let (mut random, mut reader) = (fastrand::Rng::with_seed(1), Reader::default());
        let read = |reader: &mut Reader, text: &str| {
            let (roots, buffer) = (["a.lp".into()], Buffer(text.into()));
            let program = reader.read(&roots, &Settings::default(), &buffer, &Budget::unlimited());
            format!("{:?}", program.unwrap())
        };
        for _ in 0..300 {
            let text =
                Vec::from_iter((0..12).map(|_| lines[random.usize(..lines.len())])).join("\n");
            assert_eq!(read(&mut reader, &text), read(&mut Reader::default(), &text), "{text}");
        }
    }
}
