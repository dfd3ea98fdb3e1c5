//! Finds the first token that a grammar has no place for, and what it would take there.
//!
//! A tree with errors shows how tree-sitter recovered, not where it failed. Only its log says that.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use tree_sitter::{LogType, Parser};

use super::{Statement, quote, syntax};
use crate::diagnostic::Diagnostic;
use crate::read::Frontend;
use crate::read::parsing::parse;

/// Each trial parses the statement again, so a longer one gets only the place of its error.
const MAX_TRIED_BYTES: usize = 20_000;

/// Texts to try and what to call them. The first group with one that fits is named.
const TRIALS: &[&[(&str, &str)]] = &[
    &[(",", "`,`"), (")", "`)`"), ("]", "`]`"), ("}", "`}`"), (".", "a full stop `.`")],
    &[("\"a\"", "a term")],
    &[("a", "a name"), ("X", "a variable")],
    &[("'a'", "a name in single quotes")],
    &[(":", "`:`"), ("=", "`=`"), ("!=", "`!=`"), ("(", "`(`"), ("[", "`[`")],
];

pub(in crate::read) fn rejection(statement: Statement, frontend: &Frontend) -> Diagnostic {
    let words: Vec<&str> = statement.tokens.iter().map(|it| it.text(statement.text)).collect();
    let line = words.join(" ");
    let mut probe = Probe::new(frontend);
    let good = &line[..line.floor_char_boundary(probe.good_length(&line))];
    let ends = words.iter().scan(0, |end, word| {
        *end += word.len() + 1;
        Some(*end - 1)
    });
    let index = ends.take_while(|&end| end <= good.len()).count().min(words.len() - 1);
    let mut fits = |trial: &str| {
        let longer = format!("{good} {trial}");
        good.len() <= MAX_TRIED_BYTES && probe.good_length(&longer) == longer.len()
    };
    let mut groups = TRIALS.iter().map(|group| {
        let fitting = group.iter().filter(|(trial, _)| fits(trial));
        fitting.map(|(_, name)| *name).collect::<Vec<_>>().join(" or ")
    });
    let found = quote(words[index]);
    let message = match groups.find(|expected| !expected.is_empty()) {
        Some(expected) => format!("expected {expected}, found {found}"),
        None => format!("{found} cannot stand here"),
    };
    syntax(statement.span_of(statement.tokens[index]), message)
}

#[derive(Default)]
struct Progress {
    reached: AtomicUsize,
    has_failed: AtomicBool,
}

struct Probe {
    parser: Parser,
    progress: Arc<Progress>,
}

impl Probe {
    fn new(frontend: &Frontend) -> Self {
        let mut probe = Self { parser: frontend.parser(), progress: Arc::default() };
        let progress = Arc::clone(&probe.progress);
        probe.parser.set_logger(Some(Box::new(move |kind, message| {
            if kind != LogType::Parse || progress.has_failed.load(Relaxed) {
                return;
            }
            if message.starts_with("resume version") {
                progress.has_failed.store(true, Relaxed);
            } else if let Some(step) = message.strip_prefix("process version") {
                let column = step.rsplit_once("col:").and_then(|(_, it)| it.parse().ok());
                progress.reached.fetch_max(column.unwrap_or(0), Relaxed);
            }
        })));
        probe
    }

    /// How much of one line of text the grammar takes as the start of a statement.
    fn good_length(&mut self, line: &str) -> usize {
        let Progress { reached, has_failed } = &*self.progress;
        reached.store(0, Relaxed);
        has_failed.store(false, Relaxed);
        parse(&mut self.parser, line, || !has_failed.load(Relaxed));
        reached.load(Relaxed)
    }
}
