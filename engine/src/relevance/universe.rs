//! Numbers the Herbrand universe, and its tuples, so that a counter can run through them fairly.

use std::ops::RangeInclusive;

use crate::program::Program;
use crate::term::{Symbol, TermId, Terms};
use crate::transform::{Constructor, constructors};

pub(super) struct Universe {
    /// The terms numbered so far: the constants, then the integers, then compound terms.
    members: Vec<TermId>,
    /// The integers that are not numbered yet.
    integers: Vec<RangeInclusive<i64>>,
    /// How many members are not compound.
    constants: u64,
    functions: Vec<(Symbol, usize)>,
    /// Whether the program can compute numbers that are no members.
    pub has_gap: bool,
}

impl Universe {
    pub fn new(program: &Program, terms: &mut Terms) -> Self {
        let (constructors, has_gap) = constructors(program);
        let (mut members, mut integers, mut functions) = (Vec::new(), Vec::new(), Vec::new());
        for constructor in constructors {
            match constructor {
                Constructor::Integers(low, high) => integers.push(low..=high),
                Constructor::String(text) => {
                    let text = terms.symbol(&text);
                    members.push(terms.string(text));
                }
                Constructor::Function(name, 0) => {
                    let symbol = terms.symbol(&name);
                    members.push(terms.function(symbol, &[]));
                }
                Constructor::Function(name, arity) => functions.push((terms.symbol(&name), arity)),
                Constructor::Nil => members.push(TermId::NIL),
                Constructor::Cons => functions.push((Symbol::CONS, 2)),
            }
        }
        let sizes =
            integers.iter().map(|range| range.end().abs_diff(*range.start()).saturating_add(1));
        let constants = sizes.fold(members.len() as u64, u64::saturating_add);
        let mut universe = Self { members, integers, constants, functions, has_gap };
        universe.member(terms, 0);
        universe
    }

    /// A value for a variable where any will do.
    pub fn any(&self) -> TermId {
        self.members[0]
    }

    /// How many tuples of this length there are, if that is a number.
    pub fn tuples(&self, length: usize) -> Option<u64> {
        let is_finite = self.functions.is_empty() || length == 0;
        self.constants.checked_pow(length as u32).filter(|_| is_finite)
    }

    pub fn tuple(&mut self, terms: &mut Terms, length: usize, mut number: u64) -> Vec<TermId> {
        if self.functions.is_empty() {
            let base = self.constants;
            let mut digit = || {
                let member = self.member(terms, (number % base) as usize);
                number /= base;
                member
            };
            return (0..length).map(|_| digit()).collect();
        }
        unpair(number, length).map(|member| self.member(terms, member)).collect()
    }

    fn member(&mut self, terms: &mut Terms, number: usize) -> TermId {
        while self.members.len() <= number {
            if let Some(range) = self.integers.last_mut() {
                match range.next() {
                    Some(integer) => self.members.push(terms.integer(integer)),
                    None => _ = self.integers.pop(),
                }
                continue;
            }
            let compound = self.members.len() - self.constants as usize;
            let (symbol, arity) = self.functions[compound % self.functions.len()];
            let numbers = unpair((compound / self.functions.len()) as u64, arity);
            let arguments: Vec<_> = numbers.map(|argument| self.members[argument]).collect();
            self.members.push(terms.function(symbol, &arguments));
        }
        self.members[number]
    }
}

/// Deals the bits of a number out to `length` numbers, none of which is then greater than it.
fn unpair(number: u64, length: usize) -> impl Iterator<Item = usize> {
    (0..length).map(move |first| {
        let bits = (first..u64::BITS as usize).step_by(length).map(|bit| number >> bit & 1);
        bits.enumerate().map(|(place, bit)| (bit as usize) << place).sum()
    })
}
