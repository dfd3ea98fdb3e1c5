//! The symbols from which a proof may build terms.
//!
//! A variable that nothing binds ranges over the terms of the program. An instance with any other
//! term could refute a program that has a model.

use std::collections::BTreeSet;

use super::IntegerSet;
use crate::program::{Literal, LiteralKind, Program, Term, TermKind};
use crate::term::{Ground, Name, TermId, Terms};

/// The most terms that are tried for a variable that nothing binds.
const MAX_UNIVERSE: usize = 1 << 20;

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Word {
    String(Name),
    Function(Name, usize),
}

impl Word {
    fn is_constant(&self) -> bool {
        !matches!(self, Word::Function(_, 1..))
    }
}

pub(in crate::proof) struct Vocabulary {
    words: BTreeSet<Word>,
    /// All of them, if the program computes any.
    integers: IntegerSet,
    has_constant: bool,
}

impl Vocabulary {
    pub fn new(program: &Program) -> Self {
        let (mut words, mut runs) = (BTreeSet::new(), Vec::new());
        let mut computes = !program.declarations.is_empty();
        let mut add = |term: &Term| match &term.kind {
            TermKind::Integer(value) => runs.push((*value, *value)),
            TermKind::String(text) => words.extend([Word::String(text.clone())]),
            TermKind::Function(name, inner) => {
                words.extend([Word::Function(name.clone(), inner.len())])
            }
            TermKind::List(items, tail) => {
                if !items.is_empty() {
                    words.insert(Word::Function("[|]".into(), 2));
                }
                if tail.is_none() {
                    words.insert(Word::Function("[]".into(), 0));
                }
            }
            TermKind::Range(ends) => match (&ends[0].kind, &ends[1].kind) {
                (TermKind::Integer(first), TermKind::Integer(last)) => runs.push((*first, *last)),
                _ => computes = true,
            },
            _ => computes |= term.is_arithmetic(),
        };
        program
            .clauses
            .iter()
            .for_each(|clause| clause.visit_terms(&mut |term| term.visit(&mut add)));
        let asked = program.queries.iter().flat_map(|query| &query.body);
        asked.flat_map(Literal::terms).for_each(|term| term.visit(&mut add));

        let mut literals =
            program.clauses.iter().flat_map(|clause| clause.conditions().chain(&clause.body));
        if computes || literals.any(|literal| matches!(literal.kind, LiteralKind::Successor(_))) {
            runs.push((i64::MIN, i64::MAX));
        }
        let has_constant = !runs.is_empty() || words.iter().any(Word::is_constant);
        Self { words, integers: IntegerSet::from_runs(runs), has_constant }
    }

    /// Whether the outermost symbol of `term` may be used. With no constant, one may be invented.
    pub fn admits(&mut self, term: Ground, terms: &Terms) -> bool {
        let word = match term {
            Ground::Integer(value) => return self.integers.contains(value),
            Ground::String(text) => Word::String(terms.name(text).clone()),
            Ground::Function(name, inner) => Word::Function(terms.name(name).clone(), inner.len()),
        };
        if word.is_constant() && !std::mem::replace(&mut self.has_constant, true) {
            self.words.insert(word.clone());
        }
        self.words.contains(&word)
    }

    /// Every term, if they are few enough to try.
    pub(super) fn universe(&self, terms: &mut Terms) -> Option<Vec<TermId>> {
        let integers = self.integers.runs().iter().flat_map(|&(first, last)| first..=last);
        let is_small = integers.clone().nth(MAX_UNIVERSE).is_none();
        if !is_small || !self.has_constant || !self.words.iter().all(Word::is_constant) {
            return None;
        }
        let mut all: Vec<_> = integers.map(|value| terms.integer(value)).collect();
        all.extend(self.words.iter().map(|word| {
            let (Word::String(name) | Word::Function(name, _)) = word;
            let symbol = terms.symbol(name);
            if matches!(word, Word::String(_)) {
                terms.string(symbol)
            } else {
                terms.function(symbol, &[])
            }
        }));
        Some(all)
    }
}
