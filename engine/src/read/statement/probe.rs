//! Finds the first token that a grammar has no place for, and what it would take there.
//!
//! A tree with errors shows how tree-sitter recovered, which may blame much good text. So the place
//! is taken from the tokens. Each knows the state that it was read in, and up to the first error,
//! that is a state which the token before it leads to.

use rustc_hash::FxHashSet;
use tree_sitter::{Language, Node, Parser, Tree};

use super::{Statement, quote, syntax};
use crate::diagnostic::Diagnostic;
use crate::read::Frontend;
use crate::read::parsing::parse_start;

/// Each trial parses the statement again, so a longer one gets only the place of its error.
const MAX_TRIED_BYTES: usize = 20_000;

const MOST_PARSES: usize = 8;

/// Texts to try and what to call them. The first group with one that fits is named.
const TRIALS: &[&[(&str, &str)]] = &[
    &[(",", "`,`"), (")", "`)`"), ("]", "`]`"), ("}", "`}`"), (".", "a full stop `.`")],
    &[("\"a\"", "a term")],
    &[("a", "a name"), ("X", "a variable")],
    &[("'a'", "a name in single quotes")],
    &[(":", "`:`"), ("=", "`=`"), ("!=", "`!=`"), ("(", "`(`"), ("[", "`[`")],
];

pub(in crate::read) fn rejection(statement: Statement, frontend: &Frontend) -> Diagnostic {
    let (respelt, start) = (frontend.parsable(statement), statement.span().range().start);
    let words = statement
        .tokens
        .iter()
        .map(|token| &respelt[token.range().start - start..token.range().end - start]);
    let line = Vec::from_iter(words.clone()).join(" ");
    let mut parser = frontend.parser();
    let good = &line[..good_length(&mut parser, &line)];
    let ends = words.scan(0, |end, word| {
        *end += word.len() + 1;
        Some(*end - 1)
    });
    let index = ends.take_while(|&end| end <= good.len()).count().min(statement.tokens.len() - 1);
    let mut fits = |trial: &str| {
        let longer = format!("{good} {trial}");
        good.len() <= MAX_TRIED_BYTES && good_length(&mut parser, &longer) == longer.len()
    };
    let mut groups = TRIALS.iter().map(|group| {
        let fitting = group.iter().filter(|(trial, _)| fits(trial));
        fitting.map(|(_, name)| *name).collect::<Vec<_>>().join(" or ")
    });
    let found = quote(statement.tokens[index].text(statement.text));
    let message = match groups.find(|expected| !expected.is_empty()) {
        Some(expected) => format!("expected {expected}, found {found}"),
        None => format!("{found} cannot stand here"),
    };
    syntax(statement.span_of(statement.tokens[index]), message)
}

/// How much of one line of text the grammar takes as the start of a statement.
fn good_length(parser: &mut Parser, line: &str) -> usize {
    let mut good = line;
    // Recovery may hide an earlier fault, which shows once the text ends there.
    for _ in 0..MOST_PARSES {
        // The comment is read in the state that the last token leads to.
        let text = format!("{good} % end");
        let parsed = parse_start(parser, &text, || true);
        match parsed.and_then(|parsed| first_fault(&parsed.tree, &text)) {
            Some(at) if at < good.len() => good = good[..good.floor_char_boundary(at)].trim_end(),
            _ => break,
        }
    }
    good.len()
}

/// Where the first token starts that the parser is seen not to have taken as it came.
fn first_fault(tree: &Tree, text: &str) -> Option<usize> {
    let (language, mut cursor) = (tree.language(), tree.walk());
    let mut previous: Option<Node> = None;
    // Whether an error or a made-up token comes just before the next token.
    let mut follows_error = false;
    // For each node around the cursor, whether it is an error.
    let mut are_errors = Vec::new();
    let mut checked = FxHashSet::default();
    loop {
        let node = cursor.node();
        if cursor.goto_first_child() {
            are_errors.push(node.is_error());
            continue;
        }
        // Recovery may take text for a token that the tree does not show.
        let gap = previous.map_or(0, |previous| previous.end_byte())..node.start_byte();
        if text.get(gap.clone()).is_some_and(|gap| !gap.trim().is_empty()) {
            return Some(gap.start);
        }
        let is_out_of_step = previous.is_some_and(|previous| {
            let (token, state) = (previous.grammar_id(), node.parse_state());
            !node.is_missing()
                && checked.insert((token, state))
                && !leads_to(&language, token, state)
        });
        if node.is_missing() {
            follows_error = true;
        } else if node.is_extra() && !node.is_error() {
            return previous.filter(|_| is_out_of_step).map(|token| token.start_byte());
        } else if node.is_error()
            || follows_error
            || is_out_of_step
            || are_errors.last() == Some(&true) && !is_expected(&language, node)
        {
            return Some(node.start_byte());
        } else {
            previous = Some(node);
        }
        while !cursor.goto_next_sibling() {
            follows_error |= are_errors.pop()?;
            cursor.goto_parent();
        }
    }
}

fn leads_to(language: &Language, token: u16, state: u16) -> bool {
    // State 0 is that of recovery, and `next_state` also gives it where a token has no place.
    state != 0
        && (1..language.parse_state_count() as u16)
            .any(|from| language.next_state(from, token) == state)
}

fn is_expected(language: &Language, token: Node) -> bool {
    let expected = language.lookahead_iterator(token.parse_state());
    expected.is_none_or(|mut symbols| symbols.any(|symbol| symbol == token.grammar_id()))
}
