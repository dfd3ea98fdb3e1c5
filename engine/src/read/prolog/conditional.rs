//! `:- if`, `:- elif`, `:- else` and `:- endif`. A condition is decided if its value is the same in
//! every SWI-Prolog. No condition is ever run.

use super::directive::indicator;
use super::library::{builtin, is_autoloaded};
use super::load::library_name;
use super::tree::{NodeId, Tree};
use crate::source::Span;

/// The conditionals that are open, the outermost first.
#[derive(Default)]
pub(super) struct Conditionals {
    open: Vec<Conditional>,
    /// The branches that may or may not be taken, and that have ended.
    undecided: Vec<Span>,
}

/// None stands for "not known".
struct Conditional {
    is_taken: Option<bool>,
    was_taken_before: Option<bool>,
    /// The directive that starts the branch.
    start: Span,
}

impl Conditionals {
    pub fn are_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Whether the text here is loaded.
    pub fn is_taken(&self) -> Option<bool> {
        self.open.iter().map(|conditional| conditional.is_taken).fold(Some(true), and)
    }

    /// Obeys the goal if it is one of the four, and says whether it is.
    pub fn obey(&mut self, tree: &Tree, start: Span, goal: NodeId) -> bool {
        let (was_taken_before, holds) = match tree.compound(goal) {
            Some(("if", &[condition])) => (Some(false), decide(tree, condition, 0)),
            Some(("elif", &[condition])) => (self.close(start), decide(tree, condition, 0)),
            Some(("else", [])) => (self.close(start), Some(true)),
            Some(("endif", [])) => {
                self.close(start);
                return true;
            }
            _ => return false,
        };
        let is_taken = and(not(was_taken_before), holds);
        self.open.push(Conditional { is_taken, was_taken_before, start });
        true
    }

    /// Ends a branch. Says whether it or one before it was taken.
    fn close(&mut self, end: Span) -> Option<bool> {
        let Conditional { is_taken, was_taken_before, start } = self.open.pop()?;
        if is_taken.is_none() {
            self.undecided.push(start.to(end));
        }
        or(was_taken_before, is_taken)
    }

    pub fn into_undecided(mut self, file: Span) -> Vec<Span> {
        while self.are_open() {
            self.close(file);
        }
        self.undecided
    }
}

/// A condition that nests more deeply is left undecided.
const DEEPEST: usize = 20;

fn decide(tree: &Tree, condition: NodeId, depth: usize) -> Option<bool> {
    let part = |part| decide(tree, part, depth + 1);
    match tree.compound(condition).filter(|_| depth < DEEPEST)? {
        ("true", []) => Some(true),
        ("fail" | "false", []) => Some(false),
        ("\\+", &[inner]) => not(part(inner)),
        (",", &[left, right]) => and(part(left), part(right)),
        (";", &[left, right]) => or(part(left), part(right)),
        ("current_prolog_flag", &[flag, value]) => match tree.atom(flag)? {
            "dialect" => Some(tree.atom(value)? == "swi"),
            "bounded" => Some(tree.atom(value)? == "false"),
            _ => None,
        },
        ("current_predicate", &[predicate]) => {
            builtin(&indicator(tree, predicate)?.predicate)?.library.is_none().then_some(true)
        }
        // The libraries that need an import may be packages that are not installed.
        ("exists_source", &[source]) => is_autoloaded(&library_name(tree, source)?).then_some(true),
        _ => None,
    }
}

fn not(value: Option<bool>) -> Option<bool> {
    value.map(|value| !value)
}

fn and(left: Option<bool>, right: Option<bool>) -> Option<bool> {
    if left == Some(false) || right == Some(false) { Some(false) } else { left.and(right) }
}

fn or(left: Option<bool>, right: Option<bool>) -> Option<bool> {
    not(and(not(left), not(right)))
}
