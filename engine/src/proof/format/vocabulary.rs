//! The symbols from which a proof may build terms.
//!
//! A variable that nothing binds ranges over the terms of the program. An instance with any other
//! term could refute a program that has a model.

use rustc_hash::FxHashSet;

use crate::program::{LiteralKind, Program, TermKind};
use crate::term::{Ground, Name, Terms};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Word {
    Integer(i64),
    String(Name),
    Function(Name, usize),
}

impl Word {
    fn is_constant(&self) -> bool {
        !matches!(self, Word::Function(_, 1..))
    }
}

pub(super) struct Vocabulary {
    words: FxHashSet<Word>,
    computes_integers: bool,
    has_constant: bool,
}

impl Vocabulary {
    pub fn new(program: &Program) -> Self {
        let mut words = FxHashSet::default();
        let mut computes_integers = !program.declarations.is_empty();
        for clause in &program.clauses {
            let mut literals = clause.body.iter().chain(clause.conditions());
            computes_integers |=
                literals.any(|literal| matches!(literal.kind, LiteralKind::Successor(_)));
            clause.visit_terms(&mut |argument| {
                argument.visit(&mut |term| match &term.kind {
                    TermKind::Integer(value) => words.extend([Word::Integer(*value)]),
                    TermKind::String(text) => words.extend([Word::String(text.clone())]),
                    TermKind::Function(name, inner) => {
                        words.extend([Word::Function(name.clone(), inner.len())])
                    }
                    TermKind::List(items, tail) => {
                        words.extend(items.first().map(|_| Word::Function("[|]".into(), 2)));
                        words.extend(tail.is_none().then(|| Word::Function("[]".into(), 0)));
                    }
                    _ => computes_integers |= term.is_arithmetic(),
                });
            });
        }
        let has_constant = words.iter().any(Word::is_constant);
        Self { words, computes_integers, has_constant }
    }

    /// Whether the outermost symbol of `term` may be used. With no constant, one may be invented.
    pub fn admits(&mut self, term: Ground, terms: &Terms) -> bool {
        let word = match term {
            Ground::Integer(_) if self.computes_integers => return true,
            Ground::Integer(value) => Word::Integer(value),
            Ground::String(text) => Word::String(terms.name(text).clone()),
            Ground::Function(name, inner) => Word::Function(terms.name(name).clone(), inner.len()),
        };
        if word.is_constant() && !std::mem::replace(&mut self.has_constant, true) {
            self.words.insert(word.clone());
        }
        self.words.contains(&word)
    }
}
