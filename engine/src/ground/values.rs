//! Clingo's ground terms, in the common store: their signs, their order and their text.
//!
//! A negated function has a name that starts with `-`. The name of a tuple is empty, or just `-`.

use std::cmp::Ordering;
use std::fmt::Write;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::budget::{Budget, Stop};
use crate::program::asp::{Term, TermKind, UnaryOperator};
use crate::term::{Ground, Symbol, TermId, Terms};

pub(crate) struct Values {
    pub terms: Terms,
    pub infimum: TermId,
    pub supremum: TermId,
    /// The name of every tuple.
    pub tuple: Symbol,
    opposites: FxHashMap<Symbol, Symbol>,
}

impl Default for Values {
    fn default() -> Self {
        Self::new(Terms::default())
    }
}

impl Values {
    pub fn new(mut terms: Terms) -> Self {
        let [infimum, supremum] = ["#inf", "#sup"].map(|name| {
            let name = terms.symbol(name);
            terms.function(name, &[])
        });
        Self { tuple: terms.symbol(""), terms, infimum, supremum, opposites: FxHashMap::default() }
    }

    #[inline]
    pub fn integer(&mut self, value: i32) -> TermId {
        self.terms.integer(value.into())
    }

    #[inline]
    pub fn as_integer(&self, term: TermId) -> Option<i32> {
        self.terms.as_integer(term).map(|value| value as i32)
    }

    pub fn constant(&mut self, name: &str) -> TermId {
        let name = self.terms.symbol(name);
        self.terms.function(name, &[])
    }

    /// The one value of a term. None if it has a variable, a pool or an interval, or is undefined.
    pub fn evaluate(&mut self, term: &Term) -> Option<TermId> {
        if let Some(value) = term.integer_value() {
            return Some(self.integer(value));
        }
        match &term.kind {
            TermKind::Infimum => Some(self.infimum),
            TermKind::Supremum => Some(self.supremum),
            TermKind::String(text) => {
                let text = self.terms.symbol(text);
                Some(self.terms.string(text))
            }
            TermKind::Function(name, arguments) => {
                let (name, arguments) = (self.terms.symbol(name), self.evaluate_all(arguments)?);
                Some(self.terms.function(name, &arguments))
            }
            TermKind::Unary(UnaryOperator::Negate, operand) => {
                let operand = self.evaluate(operand)?;
                self.negated(operand)
            }
            _ => None,
        }
    }

    pub fn evaluate_all(&mut self, terms: &[Term]) -> Option<Vec<TermId>> {
        terms.iter().map(|term| self.evaluate(term)).collect()
    }

    /// The arguments of a function or a tuple. Other terms have none.
    #[inline]
    pub fn arguments(&self, term: TermId) -> &[TermId] {
        if let Ground::Function(_, arguments) = self.terms.get(term) { arguments } else { &[] }
    }

    /// None for a string, `#inf` and `#sup`.
    pub fn negated(&mut self, term: TermId) -> Option<TermId> {
        match self.terms.get(term) {
            Ground::Integer(value) => Some(self.integer((value as i32).wrapping_neg())),
            Ground::Function(name, arguments) if term != self.infimum && term != self.supremum => {
                let arguments = SmallVec::<[TermId; 8]>::from_slice(arguments);
                let opposite = *self.opposites.entry(name).or_insert_with(|| {
                    let text = self.terms.name(name);
                    let other =
                        text.strip_prefix('-').map_or_else(|| format!("-{text}"), Into::into);
                    self.terms.symbol(&other)
                });
                Some(self.terms.function(opposite, &arguments))
            }
            _ => None,
        }
    }

    #[inline]
    pub fn compare(&self, left: TermId, right: TermId) -> Ordering {
        if left.is_small_integer() && right.is_small_integer() {
            (left.0 as i32).cmp(&(right.0 as i32))
        } else {
            self.compare_stored(left, right)
        }
    }

    fn compare_stored(&self, mut left: TermId, mut right: TermId) -> Ordering {
        while left != right {
            let order = self.rank(left).cmp(&self.rank(right));
            if order.is_ne() {
                return order;
            }
            let mut pairs = self.arguments(left).iter().zip(self.arguments(right));
            let differing = pairs.find(|(one, other)| one != other);
            (left, right) = differing.map(|(&one, &other)| (one, other)).unwrap_or_default();
        }
        Ordering::Equal
    }

    /// What orders terms before their arguments do.
    fn rank(&self, term: TermId) -> (u8, bool, i64, &str) {
        match self.terms.get(term) {
            _ if term == self.infimum => (0, false, 0, ""),
            _ if term == self.supremum => (5, false, 0, ""),
            Ground::Integer(value) => (1, false, value, ""),
            Ground::String(text) => (3, false, 0, self.terms.name(text)),
            Ground::Function(name, arguments) => {
                let (name, kind) =
                    (self.terms.name(name), if arguments.is_empty() { 2 } else { 4 });
                (kind, name.starts_with('-'), arguments.len() as i64, name)
            }
        }
    }

    /// Compares argument lists of one length.
    pub fn compare_all(&self, left: &[TermId], right: &[TermId]) -> Ordering {
        let differing = left.iter().zip(right).find(|(one, other)| one != other);
        differing.map_or(Ordering::Equal, |(&one, &other)| self.compare(one, other))
    }

    /// Shared subterms can make a text exponentially long, so it counts against the budget, with
    /// the bytes that are `held` already.
    pub fn write(
        &self,
        out: &mut String,
        term: TermId,
        budget: &Budget,
        held: usize,
    ) -> Result<(), Stop> {
        let mut pieces = SmallVec::<[Result<TermId, &str>; 16]>::from_iter([Ok(term)]);
        while let Some(piece) = pieces.pop() {
            budget.tick_holding(|| held + 2 * out.capacity())?;
            match piece.map(|term| self.terms.get(term)) {
                Err(mark) => out.push_str(mark),
                // Writing to a `String` cannot fail.
                Ok(Ground::Integer(value)) => _ = write!(out, "{value}"),
                Ok(Ground::String(text)) => write_string(out, self.terms.name(text)),
                Ok(Ground::Function(name, arguments)) => {
                    let name = self.terms.name(name).as_str();
                    let is_tuple = matches!(name, "" | "-");
                    out.push_str(name);
                    if is_tuple || !arguments.is_empty() {
                        out.push('(');
                        pieces.push(Err(if is_tuple && arguments.len() == 1 { ",)" } else { ")" }));
                    }
                    for (at, &argument) in arguments.iter().enumerate().rev() {
                        pieces.push(Ok(argument));
                        if at > 0 {
                            pieces.push(Err(","));
                        }
                    }
                }
            }
        }
        Ok(())
    }
}

fn write_string(out: &mut String, text: &str) {
    out.push('"');
    for character in text.chars() {
        if matches!(character, '"' | '\\' | '\n') {
            out.push('\\');
        }
        out.push(if character == '\n' { 'n' } else { character });
    }
    out.push('"');
}
