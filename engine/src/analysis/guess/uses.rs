//! What a clause says about the values of arguments and variables.

use rustc_hash::FxHashSet;

use crate::program::{
    Atom, Clause, Language, Literal, LiteralKind, Predicate, Program, Term, TermKind, Variable,
};
use crate::term::{BinaryOperator, Name, is_plain_name};

/// A predicate's or a function symbol's argument. `-p` has those of `p`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Argument {
    pub symbol: Name,
    pub arity: usize,
    pub index: usize,
    pub is_of_function: bool,
}

/// What one use says about an argument or a variable.
pub(super) enum Use {
    Variable(Variable),
    Value(Name, usize),
    Integers(i64, i64),
    Number,
}

/// What a use is about.
#[derive(Clone)]
pub(super) enum Subject {
    Argument(Argument),
    Variable(Variable),
}

pub(super) struct UseReader {
    language: Language,
    /// In Prolog, the predicates that have clauses. A built-in takes terms of every sort.
    defined: FxHashSet<Predicate>,
}

impl UseReader {
    pub fn new(program: &Program) -> Self {
        let mut defined = FxHashSet::default();
        if program.language == Language::Prolog {
            defined
                .extend(program.clauses.iter().flat_map(Clause::head_atoms).map(Atom::predicate));
        }
        Self { language: program.language, defined }
    }

    pub fn read<'a>(
        &self,
        heads: impl Iterator<Item = &'a Atom>,
        literals: impl Iterator<Item = &'a Literal>,
        note: &mut dyn FnMut(&Subject, Use),
    ) {
        heads.for_each(|atom| self.atom(atom, note));
        for literal in literals {
            literal.visit(&mut |inner| match &inner.kind {
                LiteralKind::Atom(atom) | LiteralKind::Not(atom) => self.atom(atom, note),
                LiteralKind::Compare(_, sides) => self.comparison(&sides[..], note),
                LiteralKind::Successor(sides) => {
                    self.comparison(&sides[..], note);
                    sides.iter().for_each(|side| numbers(side, note));
                }
                LiteralKind::Control(..) => {}
            });
        }
    }

    fn atom(&self, atom: &Atom, note: &mut dyn FnMut(&Subject, Use)) {
        if self.language != Language::Prolog || self.defined.contains(&atom.predicate()) {
            return self.arguments(&atom.name, &atom.arguments, false, note);
        }
        match &*atom.name {
            "=" | "\\=" | "==" | "\\==" | "@<" | "@>" | "dif" => {
                self.comparison(&atom.arguments, note);
            }
            "is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" => {
                atom.arguments.iter().for_each(|side| numbers(side, note));
            }
            _ => {}
        }
    }

    fn comparison(&self, sides: &[Term], note: &mut dyn FnMut(&Subject, Use)) {
        let [left, right] = sides else { return };
        for (side, other) in [(left, right), (right, left)] {
            if side.is_arithmetic() {
                numbers(side, note);
            }
            let Some(variable) = side.as_variable() else { continue };
            match other.integer_value() {
                // A bound, such as the 0 of `X > 0`, need not be one of the values.
                Some(_) => note(&Subject::Variable(variable), Use::Number),
                None => self.term(&Subject::Variable(variable), other, note),
            }
        }
    }

    fn arguments(
        &self,
        symbol: &Name,
        terms: &[Term],
        is_of_function: bool,
        note: &mut dyn FnMut(&Subject, Use),
    ) {
        for (index, term) in terms.iter().enumerate() {
            let argument =
                Argument { symbol: symbol.clone(), arity: terms.len(), index, is_of_function };
            self.term(&Subject::Argument(argument), term, note);
        }
    }

    fn term(&self, subject: &Subject, term: &Term, note: &mut dyn FnMut(&Subject, Use)) {
        if let Some(value) = term.integer_value() {
            return note(subject, Use::Integers(value, value));
        }
        match &term.kind {
            TermKind::Variable(variable) => note(subject, Use::Variable(*variable)),
            TermKind::String(text) => note(subject, Use::Value(text.clone(), 0)),
            // An operator such as `-` pairs terms of every sort.
            TermKind::Function(name, terms) if terms.is_empty() || is_plain_name(name) => {
                note(subject, Use::Value(name.clone(), terms.len()));
                self.arguments(name, terms, true, note);
            }
            // In the mirror of an answer-set program, a list is a tuple and a set is a pool.
            TermKind::List(terms, _) if self.language == Language::Asp => {
                note(subject, Use::Value(Name::default(), terms.len()));
                self.arguments(&Name::default(), terms, true, note);
            }
            TermKind::Set(terms) => terms.iter().for_each(|each| self.term(subject, each, note)),
            TermKind::Range(ends) => {
                numbers(term, note);
                match (ends[0].integer_value(), ends[1].integer_value()) {
                    (Some(low), Some(high)) => note(subject, Use::Integers(low, high)),
                    _ => note(subject, Use::Number),
                }
            }
            _ if term.is_arithmetic() => {
                numbers(term, note);
                note(subject, Use::Number);
                if let Some(variable) = shifted_variable(term) {
                    note(subject, Use::Variable(variable));
                }
            }
            _ => {}
        }
    }
}

fn numbers(expression: &Term, note: &mut dyn FnMut(&Subject, Use)) {
    expression.visit_variables(&mut |variable, _| note(&Subject::Variable(variable), Use::Number));
}

/// The `T` of `T + 1`, which is of the same sort as the sum.
fn shifted_variable(term: &Term) -> Option<Variable> {
    let TermKind::Binary(BinaryOperator::Add | BinaryOperator::Subtract, sides) = &term.kind else {
        return None;
    };
    sides[1].integer_value().and(sides[0].as_variable())
}
