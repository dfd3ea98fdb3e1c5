//! Prints a [`GroundProgram`] so that clingo reads it and finds the same models.
//!
//! [`text`] is for people too, and keeps aggregates and conditions where they stood. [`aspif`] is
//! the numeric format between clingo's grounder and its solver. What a format cannot say in place
//! gets an auxiliary atom from [`definitions`].

mod aspif;
mod bounds;
mod cycles;
mod definitions;
mod names;
mod text;

pub(crate) use aspif::as_aspif;
pub(crate) use text::as_text;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::atoms::{AtomId, State};
use super::formula::{Literal, Node, Subject};
use super::program::{Entry, GroundProgram, GroundRule, Origin};
use crate::budget::{Budget, Stop};
use crate::program::asp::Sign;
use crate::source::Span;

/// Why there is no text.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Unprinted {
    #[error(transparent)]
    Stopped(#[from] Stop),
    #[error(
        "clingo's language cannot write `{0}`: use `--format aspif`, or `--line` for one statement"
    )]
    Term(String),
    #[error("an aggregate needs the number {0}, and clingo's have 32 bits")]
    Number(i64),
}

/// What to print.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    Whole,
    /// The instances of the statements that overlap this.
    Within(Span),
}

impl Selection {
    pub fn has(self, statement: Option<Span>) -> bool {
        match self {
            Self::Whole => true,
            Self::Within(part) => statement.is_some_and(|span| {
                span.file == part.file && span.start < part.end && part.start < span.end
            }),
        }
    }
}

type Literals = SmallVec<[Literal; 8]>;

fn fitting(number: i64) -> Result<i32, Unprinted> {
    number.try_into().map_err(|_| Unprinted::Number(number))
}

/// The selected part of a ground program.
struct Excerpt<'g> {
    facts: Vec<AtomId>,
    /// By origin, without the rules that facts satisfy or block.
    rules: Vec<&'g GroundRule>,
    /// By origin, without the facts.
    entries: Vec<(Origin, Entry)>,
}

impl<'g> Excerpt<'g> {
    fn new(ground: &'g GroundProgram, selection: Selection, budget: &Budget) -> Result<Self, Stop> {
        let is_selected = |origin| selection.has(ground.statement(origin));
        let (mut facts, mut entries) = (Vec::new(), Vec::new());
        for &(origin, entry) in ground.ledger.entries.iter().filter(|entry| is_selected(entry.0)) {
            match entry {
                Entry::Fact(atom) => facts.push(atom),
                _ => entries.push((origin, entry)),
            }
        }
        let helpers = match selection {
            Selection::Whole => {
                let atoms = ground.atoms.relations.iter().flat_map(|relation| &relation.rows);
                facts = atoms.copied().filter(|&atom| ground.is_fact(atom)).collect();
                FxHashSet::default()
            }
            Selection::Within(_) => {
                let rules = ground.rules.list.iter().filter(|rule| is_selected(rule.origin()));
                ground.hidden_atoms(rules, budget)?
            }
        };
        let mut rules = Vec::new();
        for rule in &ground.rules.list {
            budget.tick()?;
            // Statements share hidden atoms, whose rules belong to the first that needed them.
            let defines_helper =
                matches!(ground.rules.head(rule), [only] if helpers.contains(only));
            if (is_selected(rule.origin()) || defines_helper) && !ground.is_idle(rule) {
                rules.push(rule);
            }
        }
        rules.sort_by_key(|rule| rule.origin());
        entries.sort_by_key(|&(origin, _)| origin);
        Ok(Self { facts, rules, entries })
    }
}

impl GroundProgram {
    fn is_fact(&self, atom: AtomId) -> bool {
        self.atoms.state(atom) == State::Fact
    }

    /// The value of a literal on an atom that turned out to be a fact, or was never derived.
    fn known_value(&self, literal: Literal) -> Option<bool> {
        let holds = match self.atoms.state(literal.as_atom()?) {
            State::Possible => return None,
            state => state == State::Fact,
        };
        Some(holds != (literal.sign() == Sign::Not))
    }

    fn is_idle(&self, rule: &GroundRule) -> bool {
        self.rules.head(rule).iter().any(|&atom| self.known_value(atom) == Some(true))
            || self.rules.body(rule).iter().any(|&literal| self.known_value(literal) == Some(false))
    }

    /// Without those that are known to hold.
    fn open_literals(&self, literals: &[Literal]) -> Literals {
        let is_open = |&literal: &Literal| self.known_value(literal) != Some(true);
        literals.iter().copied().filter(is_open).collect()
    }

    /// The node of a literal, whatever its sign.
    fn node(&self, literal: Literal) -> Option<&Node> {
        match literal.subject() {
            Subject::Atom(_) => None,
            Subject::Node(node) => Some(&self.formulas.nodes[node]),
        }
    }

    /// The operands of a conjunction, or else the literal alone.
    fn conjuncts(&self, literal: Literal) -> Literals {
        match self.node(literal) {
            Some(Node::All(operands)) if literal.sign() == Sign::Plain => {
                self.open_literals(operands)
            }
            _ => self.open_literals(&[literal]),
        }
    }

    /// The hidden atoms that the rules name, however deep in their formulas.
    fn hidden_atoms<'a>(
        &self,
        rules: impl Iterator<Item = &'a GroundRule>,
        budget: &Budget,
    ) -> Result<FxHashSet<Literal>, Stop> {
        let (mut hidden, mut seen) = (FxHashSet::default(), FxHashSet::default());
        for rule in rules {
            let mut pending = [self.rules.head(rule), self.rules.body(rule)].concat();
            while let Some(literal) = pending.pop() {
                budget.tick()?;
                match literal.subject() {
                    Subject::Atom(atom) if self.atoms.relation(atom).is_hidden => {
                        hidden.insert(Literal::atom(atom));
                    }
                    Subject::Node(node) if seen.insert(node) => {
                        pending.extend(self.formulas.operands(node));
                    }
                    _ => {}
                }
            }
        }
        Ok(hidden)
    }
}
