//! What a clause says about the values of arguments and variables.

use rustc_hash::FxHashSet;

use crate::program::{
    Atom, Clause, Language, Literal, LiteralKind, Predicate, Program, Term, TermKind, Variable,
};
use crate::term::{BinaryOperator, Name, is_plain_name};

/// A predicate's or a function symbol's argument. `-p` has those of `p`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct ArgumentPosition {
    pub symbol: Name,
    pub arity: usize,
    pub index: usize,
    pub is_of_function: bool,
}

/// What one use says about an argument or a variable.
pub(super) enum Evidence {
    Variable(Variable),
    Value(Name, usize),
    Integers(i64, i64),
    Number,
}

/// What a use is about.
#[derive(Clone)]
pub(super) enum EvidenceSubject {
    Argument(ArgumentPosition),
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
        if program.dialect().is_top_down {
            defined
                .extend(program.clauses.iter().flat_map(Clause::head_atoms).map(Atom::predicate));
        }
        Self { language: program.language, defined }
    }

    pub fn read<'a>(
        &self,
        heads: impl Iterator<Item = &'a Atom>,
        literals: impl Iterator<Item = &'a Literal>,
        note: &mut dyn FnMut(&EvidenceSubject, Evidence),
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

    fn atom(&self, atom: &Atom, note: &mut dyn FnMut(&EvidenceSubject, Evidence)) {
        if !self.language.dialect().is_top_down || self.defined.contains(&atom.predicate()) {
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

    fn comparison(&self, sides: &[Term], note: &mut dyn FnMut(&EvidenceSubject, Evidence)) {
        let [left, right] = sides else { return };
        for (side, other) in [(left, right), (right, left)] {
            if side.is_arithmetic() {
                numbers(side, note);
            }
            let Some(variable) = side.as_variable() else { continue };
            match other.integer_value() {
                // A bound, such as the 0 of `X > 0`, need not be one of the values.
                Some(_) => note(&EvidenceSubject::Variable(variable), Evidence::Number),
                None => self.term(&EvidenceSubject::Variable(variable), other, note),
            }
        }
    }

    fn arguments(
        &self,
        symbol: &Name,
        terms: &[Term],
        is_of_function: bool,
        note: &mut dyn FnMut(&EvidenceSubject, Evidence),
    ) {
        for (index, term) in terms.iter().enumerate() {
            let argument = ArgumentPosition {
                symbol: symbol.clone(),
                arity: terms.len(),
                index,
                is_of_function,
            };
            self.term(&EvidenceSubject::Argument(argument), term, note);
        }
    }

    fn term(
        &self,
        subject: &EvidenceSubject,
        term: &Term,
        note: &mut dyn FnMut(&EvidenceSubject, Evidence),
    ) {
        if let Some(value) = term.integer_value() {
            return note(subject, Evidence::Integers(value, value));
        }
        match &term.kind {
            TermKind::Variable(variable) => note(subject, Evidence::Variable(*variable)),
            TermKind::String(text) => note(subject, Evidence::Value(text.clone(), 0)),
            // An operator such as `-` pairs terms of every sort.
            TermKind::Function(name, terms) if terms.is_empty() || is_plain_name(name) => {
                note(subject, Evidence::Value(name.clone(), terms.len()));
                self.arguments(name, terms, true, note);
            }
            // In the mirror of an answer-set program, a list is a tuple and a set is a pool.
            TermKind::List(terms, _) if self.language.dialect().has_clingo_terms => {
                note(subject, Evidence::Value(Name::default(), terms.len()));
                self.arguments(&Name::default(), terms, true, note);
            }
            TermKind::Set(terms) => terms.iter().for_each(|each| self.term(subject, each, note)),
            TermKind::Range(ends) => {
                numbers(term, note);
                match (ends[0].integer_value(), ends[1].integer_value()) {
                    (Some(low), Some(high)) => note(subject, Evidence::Integers(low, high)),
                    _ => note(subject, Evidence::Number),
                }
            }
            _ if term.is_arithmetic() => {
                numbers(term, note);
                note(subject, Evidence::Number);
                if let Some(variable) = shifted_variable(term) {
                    note(subject, Evidence::Variable(variable));
                }
            }
            _ => {}
        }
    }
}

fn numbers(expression: &Term, note: &mut dyn FnMut(&EvidenceSubject, Evidence)) {
    expression.visit_variables(&mut |variable, _| {
        note(&EvidenceSubject::Variable(variable), Evidence::Number)
    });
}

/// The `T` of `T + 1`, which is of the same sort as the sum.
fn shifted_variable(term: &Term) -> Option<Variable> {
    let TermKind::Binary(BinaryOperator::Add | BinaryOperator::Subtract, sides) = &term.kind else {
        return None;
    };
    sides[1].integer_value().and(sides[0].as_variable())
}
