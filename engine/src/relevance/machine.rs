//! Saturates Horn rules over literals that may hold variables.
//!
//! A rule runs one step at a time, and its bindings at each step are stored like any other literal.
//! So every inference joins one waiting state with one stored literal, and each such pair meets
//! once: when the later of the two has its turn. Turns go by age, which makes the machine fair.

use super::inference::Run;
use super::items::{self, Item, Items, Key, Reason};
use super::rule::{HornRule, Relation, Source};
use crate::budget::{Budget, Halt};
use crate::source::{Sources, Span};
use crate::term::rsg::{Builder, Index, LiteralId, Literals, Part, Scope, TooLarge, Unifier};
use crate::term::{Symbol, TermId, Terms};

impl From<TooLarge> for Halt {
    fn from(limit: TooLarge) -> Self {
        Halt::Undecided(limit.to_string())
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Keeping {
    /// A literal is dropped if a stored one subsumes it.
    #[default]
    MostGeneral,
    /// Only variants are dropped, and each goal has its own answers. The goals are then exactly the
    /// leftmost atoms of the SLD trees.
    Variants,
}

/// An edge of an SLD tree. A forward source has no caller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Call {
    pub caller: u32,
    pub source: u32,
    pub goal: u32,
}

/// The rules, which a run never changes, and what has been derived by them.
#[derive(Default)]
pub(super) struct Machine {
    pub sources: Vec<Source>,
    pub rules: Vec<HornRule>,
    pub memory: Memory,
}

#[derive(Default)]
pub(super) struct Memory {
    pub keeping: Keeping,
    pub literals: Literals,
    pub unifier: Unifier,
    pub builder: Builder,
    pub items: Items,
    /// The items before this one have had their turn.
    next: usize,
    pub stored: Index<Relation>,
    /// States, under the literal that they wait for.
    pub waiting: Index<Relation>,
    pub found: Vec<(LiteralId, u32)>,
    /// The sources and bindings whose antecedents hold, for the search to take up.
    pub ready: Vec<Reason>,
    /// If this is some, forward sources stop at their gates, and their states are listed here.
    pub held: Option<Vec<u32>>,
    /// Recorded only when variants are kept.
    pub calls: Vec<Call>,
    /// It decides each `not`, and is never cut back, since settled atoms hold on every branch.
    pub lower: Option<Box<Machine>>,
    /// A built-in that was reached unbound, so that some conclusion may be missing.
    pub stuck: Option<Span>,
    /// Symbols written and literals tried, over all branches.
    pub work: u64,
    pub next_check: u64,
    /// Goals and continuations stored, over all branches.
    pub derivations: u64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    items: items::Mark,
    next: usize,
    stored: usize,
    waiting: usize,
    ready: usize,
    stuck: Option<Span>,
}

/// Why a run returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Suspension {
    Saturated,
    /// The quota is used up, or the antecedent of a negative source holds.
    Interrupted,
}

impl Machine {
    pub fn new(keeping: Keeping) -> Self {
        Self { memory: Memory { keeping, ..Memory::default() }, ..Self::default() }
    }

    pub fn add_rule(&mut self, rule: HornRule) {
        let relation = Relation::State { rule: self.rules.len() as u32, step: 0 };
        let key = Key::new(relation, self.sources[rule.source as usize].start);
        self.memory.items.add_variant(Item { key, reason: None });
        self.rules.push(rule);
    }

    /// Stores a ground literal from outside.
    pub fn assume(&mut self, terms: &Terms, relation: Relation, literal: LiteralId) {
        self.memory.add(terms, Key::new(relation, literal), None);
    }

    pub fn seek_false(&mut self, terms: &mut Terms) {
        let literal = self.memory.ground_literal(terms.symbol("false"), &[]);
        self.assume(terms, Relation::GoalFalse, literal);
    }

    /// Gives items their turns until about `quota` more work is done.
    pub fn run(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        quota: u64,
    ) -> Result<Suspension, Halt> {
        let limit = self.memory.work.saturating_add(quota);
        let mut run = self.start(terms, budget);
        while let Some(&item) = run.memory.items.all().get(run.memory.next) {
            if run.memory.work >= limit {
                return Ok(Suspension::Interrupted);
            }
            run.memory.next += 1;
            if run.take_turn(run.memory.next as u32 - 1, item)? {
                return Ok(Suspension::Interrupted);
            }
        }
        Ok(Suspension::Saturated)
    }

    /// Lets the states that are held now pass their gates, and says whether there were any.
    pub fn open_gates(&mut self, terms: &mut Terms, budget: &Budget) -> Result<bool, Halt> {
        let held = self.memory.held.replace(Vec::new()).unwrap_or_default();
        let mut run = self.start(terms, budget);
        for &number in &held {
            run.pass_gate(number)?;
        }
        Ok(!held.is_empty())
    }

    fn start<'a>(&'a mut self, terms: &'a mut Terms, budget: &'a Budget) -> Run<'a> {
        Run { sources: &self.sources, rules: &self.rules, memory: &mut self.memory, terms, budget }
    }
}

impl Memory {
    pub fn ground_literal(&mut self, predicate: Symbol, arguments: &[TermId]) -> LiteralId {
        self.builder.start(predicate);
        arguments.iter().for_each(|&argument| self.builder.ground(argument));
        self.builder.finish(&mut self.literals)
    }

    /// Stores the present values of the variables in a scope that was made from bindings `like` these.
    pub fn bindings(
        &mut self,
        terms: &mut Terms,
        like: LiteralId,
        scope: Scope,
    ) -> Result<LiteralId, Halt> {
        let variables = self.literals.arguments(self.literals.root(like)).count() as u32;
        let values = (0..variables).map(|number| scope.value(Part::Variable(number)));
        Ok(self.unifier.compose(&mut self.literals, terms, Symbol::NIL, values)?)
    }

    pub fn add(&mut self, terms: &Terms, key: Key, reason: Option<Reason>) -> u32 {
        self.work += u64::from(self.literals.size(self.literals.root(key.literal)));
        let (item, before) = (Item { key, reason }, self.items.all().len());
        let number = match (self.keeping, key.relation) {
            (Keeping::MostGeneral, _) | (_, Relation::Atom(_)) => {
                self.items.add_unsubsumed(&self.literals, terms, item)
            }
            _ => self.items.add_variant(item),
        };
        let is_own =
            matches!(key.relation, Relation::Goal(_) | Relation::GoalFalse | Relation::Helper(_));
        self.derivations += u64::from(is_own && self.items.all().len() > before);
        number
    }

    pub fn mark(&self) -> Mark {
        Mark {
            items: self.items.mark(),
            next: self.next,
            stored: self.stored.len(),
            waiting: self.waiting.len(),
            ready: self.ready.len(),
            stuck: self.stuck,
        }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.items.restore(mark.items);
        self.next = mark.next;
        self.stored.truncate(mark.stored);
        self.waiting.truncate(mark.waiting);
        self.ready.truncate(mark.ready);
        self.stuck = mark.stuck;
        self.held.iter_mut().for_each(Vec::clear);
    }

    pub fn bytes(&self) -> usize {
        self.literals.bytes()
            + self.items.bytes()
            + self.stored.bytes()
            + self.waiting.bytes()
            + size_of_val(&self.calls[..])
            + self.lower.as_ref().map_or(0, |lower| lower.memory.bytes())
    }
}

/// Says why a run that was stuck at this built-in is not complete.
pub(super) fn unbound_at(sources: &Sources, span: Span) -> String {
    let place = sources.location(span);
    let text = sources.text(span);
    format!("`{text}` ({}:{}) is reached with a variable that has no value", place.file, place.line)
}
