//! Tokenizes a text a few clauses at a time, so that no large syntax tree is ever held, and an edit
//! costs the parsing of one chunk.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::token::{Kind, Token, Tokenizer};
use crate::budget::{Budget, Stop};

/// One in so many lines that end with a full stop ends a chunk. The line's own text decides which,
/// so an edit moves no other cut.
const CLAUSES_PER_CHUNK: u64 = 16;

/// Past this length, any such line does.
const LONG_CHUNK: usize = 1 << 14;

/// The tokens of the chunks of the last whole read, by their text.
#[derive(Default)]
pub(in crate::read) struct TokenCache {
    old: FxHashMap<Box<str>, Vec<Token>>,
    used: FxHashMap<Box<str>, Vec<Token>>,
}

impl TokenCache {
    pub fn drop_unused(&mut self) {
        self.old = std::mem::take(&mut self.used);
    }

    fn get(&mut self, chunk: &str) -> Option<Vec<Token>> {
        self.used.extend(self.old.remove_entry(chunk));
        self.used.get(chunk).cloned()
    }
}

/// The tokens from byte `start` on, comments included.
pub(super) fn tokenize(
    text: &str,
    start: usize,
    cache: Option<&mut TokenCache>,
    budget: &Budget,
) -> Result<Vec<Token>, Stop> {
    tokenize_window(text, start..text.len(), cache, budget).map(|(tokens, _)| tokens)
}

/// The tokens of the chunks that start in `window`, and where the last of them ends.
pub(super) fn tokenize_window(
    text: &str,
    window: Range<usize>,
    mut cache: Option<&mut TokenCache>,
    budget: &Budget,
) -> Result<(Vec<Token>, usize), Stop> {
    let mut tokenizer = Tokenizer::new();
    let (mut all, mut start, mut least) = (Vec::new(), window.start, 0);
    while start < window.end.min(text.len()) {
        let chunk = first_chunk(&text[start..], least);
        let tokens = match cache.as_mut().and_then(|cache| cache.get(chunk)) {
            Some(tokens) => tokens,
            None => {
                let tokens = tokenizer.tokens(chunk, budget)?;
                if let Some(cache) = &mut cache {
                    cache.used.insert(chunk.into(), tokens.clone());
                }
                tokens
            }
        };
        if start + chunk.len() < text.len() && tokens.iter().any(|&it| may_run_on(it, chunk)) {
            least = 4 * chunk.len();
            continue;
        }
        let shift = start as u32;
        all.extend(tokens.iter().map(|it| Token {
            start: it.start + shift,
            end: it.end + shift,
            ..*it
        }));
        (start, least) = (start + chunk.len(), 0);
    }
    Ok((all, start))
}

fn first_chunk(text: &str, least: usize) -> &str {
    let mut end = 0;
    for line in text.split_inclusive('\n') {
        end += line.len();
        let is_cut =
            || end > LONG_CHUNK || FxBuildHasher.hash_one(line).is_multiple_of(CLAUSES_PER_CHUNK);
        if end >= least && line.trim_end().ends_with('.') && is_cut() {
            break;
        }
    }
    &text[..end]
}

/// Whether the text after the chunk could make the token a longer one.
fn may_run_on(token: Token, chunk: &str) -> bool {
    let written = token.text(chunk);
    match token.kind {
        Kind::Stray => matches!(written, "'" | "\"" | "`"),
        Kind::Open(b'{') => chunk[token.range().end..].starts_with('|'),
        Kind::Comment => written
            .strip_prefix("/*")
            .is_some_and(|inside| !inside.ends_with("*/") || inside.contains("/*")),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chunks_give_the_tokens_of_the_whole() {
        let pieces = ["'", "\"", "/*", "*/", "{|a||", "|}", "0'", "% c", "(", " "];
        let mut random = fastrand::Rng::with_seed(1);
        let (budget, mut cache) = (Budget::unlimited(), TokenCache::default());
        for _ in 0..100 {
            let line = |number| match pieces.get(random.usize(..10 * pieces.len())) {
                Some(piece) => format!("{piece} p({number}).\n"),
                None => format!("p({number}).\n"),
            };
            let text: String = (0..80).map(line).collect();
            let whole = Tokenizer::new().tokens(&text, &budget);
            assert_eq!(tokenize(&text, 0, Some(&mut cache), &budget), whole, "{text}");
            cache.drop_unused();
            assert!(cache.old.keys().all(|chunk| text.contains(&**chunk)));
        }
    }
}
