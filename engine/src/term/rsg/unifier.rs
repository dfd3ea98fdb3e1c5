//! Unification walks two shapes to pair up the rows, keeps its bindings in a scratch table, and
//! applies them once, when a result is written.

use rustc_hash::FxHashSet;

use super::store::Cursor;
use super::{Builder, LiteralId, Literals, Part, Place};
use crate::term::{Ground, Symbol, TermId, Terms};

/// Renames a literal apart: its variable n is slot `scope + n` of the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Scope(u32);

/// A term under the bindings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Value {
    Ground(TermId),
    Slot(u32),
    Compound(Place, Scope),
}

impl Scope {
    #[inline]
    pub fn value(self, part: Part) -> Value {
        match part {
            Part::Ground(term) => Value::Ground(term),
            Part::Variable(number) => Value::Slot(self.0 + number),
            Part::Compound(place) => Value::Compound(place, self),
        }
    }
}

/// A row shares nothing, so bindings that share subterms can stand for an enormous one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a term with variables grew to more than {MAX_ROW} symbols")]
pub(crate) struct TooLarge;

const MAX_ROW: usize = 1 << 23;

/// After this many pairs a unification remembers them, lest shared subterms make it exponential.
const PAIRS_BEFORE_MEMO: usize = 256;

#[derive(Clone, Debug, Default)]
pub(crate) struct Unifier {
    /// An unbound slot holds itself.
    slots: Vec<Value>,
    trail: Vec<u32>,
    pairs: Vec<(Value, Value)>,
    /// For the occurs check: terms still to search, and the check in which each slot was last seen.
    unsearched: Vec<(Place, Scope)>,
    seen_in: Vec<u64>,
    checks: u64,
    frames: Vec<(Cursor, Scope)>,
    builder: Builder,
}

impl Unifier {
    /// Forgets all scopes and bindings.
    pub fn clear(&mut self) {
        self.slots.clear();
        self.trail.clear();
    }

    /// Makes room for this many fresh variables.
    #[inline]
    pub fn scope(&mut self, variables: u32) -> Scope {
        let first = self.slots.len() as u32;
        self.slots.extend((first..first + variables).map(Value::Slot));
        Scope(first)
    }

    /// The literal as a term, renamed apart from all else.
    #[inline]
    pub fn fresh(&mut self, literals: &Literals, literal: LiteralId) -> Value {
        Value::Compound(literals.root(literal), self.scope(literals.variables(literal)))
    }

    /// A scope whose variable n stands for argument n of the tuple, which is renamed apart.
    #[inline]
    pub fn scope_of(&mut self, literals: &Literals, tuple: LiteralId) -> Scope {
        let inner = self.scope(literals.variables(tuple));
        let outer = Scope(self.slots.len() as u32);
        self.slots.extend(literals.arguments(literals.root(tuple)).map(|part| inner.value(part)));
        outer
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// Takes back the bindings made since the mark.
    pub fn undo(&mut self, mark: usize) {
        self.trail.drain(mark..).for_each(|slot| self.slots[slot as usize] = Value::Slot(slot));
    }

    /// Follows bindings until it meets a term or an unbound slot.
    #[inline]
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Value::Slot(slot) = value
            && self.slots[slot as usize] != value
        {
            value = self.slots[slot as usize];
        }
        value
    }

    /// Unifies with the occurs check. A failure may leave bindings behind.
    pub fn unify(&mut self, literals: &Literals, terms: &Terms, left: Value, right: Value) -> bool {
        self.pairs.clear();
        if !self.meet(literals, left, right) {
            return false;
        }
        let mut met = FxHashSet::default();
        let mut count = 0;
        while let Some(pair) = self.pairs.pop() {
            count += 1;
            if (count <= PAIRS_BEFORE_MEMO || met.insert(pair))
                && !self.decompose(literals, terms, pair)
            {
                return false;
            }
        }
        true
    }

    /// Settles a pair at once, or queues it with a compound term first.
    #[inline]
    fn meet(&mut self, literals: &Literals, left: Value, right: Value) -> bool {
        match (self.resolve(left), self.resolve(right)) {
            (left, right) if left == right => true,
            (Value::Ground(_), Value::Ground(_)) => false,
            (Value::Slot(one), Value::Slot(other)) => {
                self.bind(literals, one.max(other), Value::Slot(one.min(other)))
            }
            (Value::Slot(slot), value) | (value, Value::Slot(slot)) => {
                self.bind(literals, slot, value)
            }
            (compound @ Value::Compound(..), other) | (other, compound) => {
                self.pairs.push((compound, other));
                true
            }
        }
    }

    fn decompose(&mut self, literals: &Literals, terms: &Terms, pair: (Value, Value)) -> bool {
        let (Value::Compound(place, scope), other) = pair else { return false };
        let symbol = literals.symbol(place);
        let values = literals.arguments(place).map(|part| scope.value(part));
        match other {
            Value::Compound(other, scope) if literals.symbol(other) == symbol => {
                self.meet_all(literals, values, literals.arguments(other).map(|at| scope.value(at)))
            }
            Value::Ground(other) => match terms.get(other) {
                Ground::Function(function, arguments) if function == symbol => {
                    self.meet_all(literals, values, arguments.iter().copied().map(Value::Ground))
                }
                _ => false,
            },
            _ => false,
        }
    }

    #[inline]
    fn meet_all(
        &mut self,
        literals: &Literals,
        mut left: impl Iterator<Item = Value>,
        mut right: impl Iterator<Item = Value>,
    ) -> bool {
        left.all(|one| right.next().is_some_and(|other| self.meet(literals, one, other)))
            && right.next().is_none()
    }

    #[inline]
    fn bind(&mut self, literals: &Literals, slot: u32, value: Value) -> bool {
        if let Value::Compound(place, scope) = value
            && self.occurs(literals, slot, place, scope)
        {
            return false;
        }
        self.slots[slot as usize] = value;
        self.trail.push(slot);
        true
    }

    fn occurs(&mut self, literals: &Literals, slot: u32, place: Place, scope: Scope) -> bool {
        self.checks += 1;
        if self.seen_in.len() < self.slots.len() {
            self.seen_in.resize(self.slots.len(), 0);
        }
        self.unsearched.clear();
        self.unsearched.push((place, scope));
        while let Some((place, scope)) = self.unsearched.pop() {
            for inner in literals.occurrences(place).map(|number| scope.0 + number) {
                if std::mem::replace(&mut self.seen_in[inner as usize], self.checks) == self.checks
                {
                    continue;
                }
                match self.resolve(Value::Slot(inner)) {
                    Value::Slot(unbound) if unbound == slot => return true,
                    Value::Compound(place, scope) => self.unsearched.push((place, scope)),
                    _ => {}
                }
            }
        }
        false
    }

    /// Stores the literal with the bindings applied.
    pub fn instantiate(
        &mut self,
        literals: &mut Literals,
        terms: &mut Terms,
        literal: LiteralId,
        scope: Scope,
    ) -> Result<LiteralId, TooLarge> {
        let root = literals.root(literal);
        self.builder.start(literals.symbol(root));
        self.frames.clear();
        self.write_arguments(literals, terms, root, scope, &mut 0)?;
        Ok(self.builder.finish(literals))
    }

    /// Stores a literal with these arguments and the bindings applied.
    pub fn compose(
        &mut self,
        literals: &mut Literals,
        terms: &mut Terms,
        predicate: Symbol,
        arguments: impl IntoIterator<Item = Value>,
    ) -> Result<LiteralId, TooLarge> {
        self.builder.start(predicate);
        self.frames.clear();
        let mut written = 0;
        for argument in arguments {
            if let Some((place, scope)) = self.write_top(literals, argument) {
                self.write_arguments(literals, terms, place, scope, &mut written)?;
                self.builder.close(terms);
            }
        }
        Ok(self.builder.finish(literals))
    }

    /// Writes a leaf, or opens a compound term and returns it.
    #[inline]
    fn write_top(&mut self, literals: &Literals, value: Value) -> Option<(Place, Scope)> {
        match self.resolve(value) {
            Value::Ground(term) => self.builder.ground(term),
            Value::Slot(slot) => self.builder.variable(slot),
            Value::Compound(place, scope) => {
                self.builder.open(literals.symbol(place));
                return Some((place, scope));
            }
        }
        None
    }

    fn write_arguments(
        &mut self,
        literals: &Literals,
        terms: &mut Terms,
        place: Place,
        mut scope: Scope,
        written: &mut usize,
    ) -> Result<(), TooLarge> {
        let mut cursor = literals.cursor(place);
        loop {
            if let Some(part) = literals.advance(&mut cursor) {
                *written += 1;
                if *written > MAX_ROW {
                    return Err(TooLarge);
                }
                if let Some((inner, inner_scope)) = self.write_top(literals, scope.value(part)) {
                    self.frames.push((cursor, scope));
                    (cursor, scope) = (literals.cursor(inner), inner_scope);
                }
            } else if let Some(outer) = self.frames.pop() {
                self.builder.close(terms);
                (cursor, scope) = outer;
            } else {
                return Ok(());
            }
        }
    }
}
