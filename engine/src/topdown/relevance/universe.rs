//! Numbers the Herbrand universe, and its tuples, so that a counter can run through them fairly.

use super::compile::part;
use super::machine::Memory;
use crate::program::Program;
use crate::term::rsg::Part;
use crate::term::{Symbol, TermId, Terms};
use crate::transform::magic::Signature;

pub(super) struct Universe {
    constants: usize,
    functions: Vec<(Symbol, usize)>,
    /// The terms numbered so far, the constants first.
    members: Vec<TermId>,
}

impl Universe {
    pub fn new(program: &Program, memory: &mut Memory, terms: &mut Terms) -> Self {
        let signature = Signature::of(program);
        let ground = |constant| match part(memory, terms, constant) {
            Part::Ground(term) => Some(term),
            _ => None,
        };
        let members: Vec<_> = signature.constants.iter().filter_map(ground).collect();
        let named = signature.functions.iter().map(|(name, arity)| (terms.symbol(name), *arity));
        let functions = named.chain(signature.has_lists.then_some((Symbol::CONS, 2))).collect();
        Self { constants: members.len(), functions, members }
    }

    /// A value for a variable where any will do.
    pub fn any(&self) -> TermId {
        self.members[0]
    }

    /// How many tuples of this length there are, if that is a number.
    pub fn tuples(&self, length: usize) -> Option<u64> {
        let is_finite = self.functions.is_empty() || length == 0;
        (self.constants as u64).checked_pow(length as u32).filter(|_| is_finite)
    }

    pub fn tuple(&mut self, terms: &mut Terms, length: usize, mut number: u64) -> Vec<TermId> {
        if self.functions.is_empty() {
            let base = self.constants as u64;
            let mut digit = || {
                let member = self.members[(number % base) as usize];
                number /= base;
                member
            };
            return (0..length).map(|_| digit()).collect();
        }
        unpair(number, length).map(|member| self.member(terms, member)).collect()
    }

    fn member(&mut self, terms: &mut Terms, number: usize) -> TermId {
        while self.members.len() <= number {
            let compound = self.members.len() - self.constants;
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
