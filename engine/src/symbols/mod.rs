//! What an editor needs of any language: the statements, and every place where a name stands.
//!
//! Navigation, rename, completion and the outline read this, and not the forms of the languages.

mod asp;
mod builder;
mod clauses;
mod statement;
mod typing;

use std::mem::discriminant;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Predicate, Program, SortName};
use crate::source::{FileId, Span};
use crate::term::Name;
use builder::Builder;
pub use statement::{Statement, StatementKind, statements};

/// What a rename changes as one. So `p` and `-p` are one symbol, and `p/1` and `p/2` are two.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Predicate(Name, usize),
    /// With no arguments, a constant.
    Function(Name, usize),
    /// The statement, and the variable's number in it.
    Variable(Span, usize),
    /// A type of a TPTP problem.
    Sort(SortName),
}

impl Symbol {
    pub fn of(predicate: &Predicate) -> Self {
        Self::Predicate(predicate.name.clone(), predicate.arity)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// In a consequent, an `#abducible`, a `#const` or a quantifier.
    Definition,
    /// In `declare` or `#mode`, in Prolog's `dynamic`, or with TPTP's role `type`.
    Declaration,
    /// In an antecedent, a condition or a query.
    Call,
    Mention,
}

#[derive(Clone, Debug)]
pub struct Occurrence {
    /// The name alone, with its quotes.
    pub span: Span,
    pub statement: Span,
    pub symbol: Symbol,
    pub role: Role,
    /// Whether it is the name in `-p`.
    pub is_negative: bool,
}

impl Occurrence {
    pub fn predicate(&self) -> Option<Predicate> {
        let Symbol::Predicate(name, arity) = &self.symbol else { return None };
        let predicate = Predicate::new(name.clone(), *arity);
        Some(if self.is_negative { predicate.opposite() } else { predicate })
    }
}

/// For each argument of a head, the variable that stands there alone.
type HeadVariables = Box<[Option<Name>]>;

/// What the text says of names, beside where they stand.
#[derive(Default)]
struct Usage {
    /// Every predicate that a clause defines, with its first few heads that have a variable.
    heads: FxHashMap<Predicate, Vec<HeadVariables>>,
    operands: FxHashSet<Name>,
    ordering: Option<Span>,
}

pub struct Symbols {
    /// One for each place, in the order of the text.
    places: Vec<Occurrence>,
    /// The further symbols of a place that names several, as `p(1;2,3)` names `p/1` and `p/2`.
    shared: Vec<Occurrence>,
    usage: Usage,
}

impl Symbols {
    pub fn new(program: &Program) -> Self {
        let mut builder = Builder::new(program);
        clauses::collect(&mut builder);
        typing::collect(&mut builder);
        asp::collect(&mut builder);
        builder.directives();
        let Builder { found: mut places, usage, .. } = builder;
        // The goal in `maplist(double, …)` is also a term. It counts as the predicate.
        places.sort_by_key(|it| (it.span, !matches!(it.symbol, Symbol::Predicate(..)), it.role));
        let mut shared = Vec::new();
        places.dedup_by(|later, first| {
            let is_same_place = later.span == first.span;
            let is_same_kind = discriminant(&later.symbol) == discriminant(&first.symbol);
            let is_variable = matches!(later.symbol, Symbol::Variable(..));
            if is_same_place && is_same_kind && !is_variable && later.symbol != first.symbol {
                shared.push(later.clone());
            }
            is_same_place
        });
        Self { places, shared, usage }
    }

    pub fn has_clauses(&self, predicate: &Predicate) -> bool {
        self.usage.heads.contains_key(predicate)
    }

    /// The variables that the predicate's first heads have for this argument.
    pub fn parameter_names(
        &self,
        predicate: &Predicate,
        argument: usize,
    ) -> impl Iterator<Item = &Name> {
        let heads = self.usage.heads.get(predicate).into_iter().flatten();
        heads.filter_map(move |variables| variables[argument].as_ref())
    }

    /// Whether the name stands in the arithmetic of an answer-set program, where only `-c` can
    /// give it a value.
    pub fn is_operand(&self, name: &str) -> bool {
        self.usage.operands.contains(name)
    }

    /// The first comparison or aggregate that may depend on the order of names.
    pub fn ordering(&self) -> Option<Span> {
        self.usage.ordering
    }

    /// The predicates that a statement defines, each where it first stands.
    pub fn heads(&self, statement: Span) -> Vec<&Occurrence> {
        let first = self.shared.partition_point(|it| it.span < Span { end: 0, ..statement });
        let shared = self.shared[first..].iter().take_while(|it| statement.covers(it.span));
        let mut seen = FxHashSet::default();
        let defining =
            self.within(statement).iter().chain(shared).filter(|it| it.role == Role::Definition);
        defining
            .filter(|it| it.predicate().is_some_and(|predicate| seen.insert(predicate)))
            .collect()
    }

    pub fn all(&self) -> &[Occurrence] {
        &self.places
    }

    /// A place where one name stands for this symbol and another.
    pub fn shared_place(&self, symbol: &Symbol) -> Option<Span> {
        let is_shared = |it: &&Occurrence| {
            it.symbol == *symbol || self.within(it.span).iter().any(|first| first.symbol == *symbol)
        };
        self.shared.iter().find(is_shared).map(|it| it.span)
    }

    /// The name under a cursor, or just before it.
    pub fn at(&self, file: FileId, offset: usize) -> Option<&Occurrence> {
        let started = self.starting_in(file, 0..offset + 1);
        started.last().filter(|last| last.span.touches(file, offset))
    }

    pub fn within(&self, span: Span) -> &[Occurrence] {
        self.starting_in(span.file, span.range())
    }

    pub fn starting_in(&self, file: FileId, range: Range<usize>) -> &[Occurrence] {
        let before = |offset| {
            self.places.partition_point(|it| (it.span.file, it.span.range().start) < (file, offset))
        };
        &self.places[before(range.start)..before(range.end.max(range.start))]
    }

    pub fn of<'a>(&'a self, symbol: &'a Symbol) -> impl Iterator<Item = &'a Occurrence> {
        let scope = match symbol {
            Symbol::Variable(statement, _) => self.within(*statement),
            _ => self.all(),
        };
        scope.iter().chain(&self.shared).filter(move |it| it.symbol == *symbol)
    }

    /// Where the symbol of `at` is defined or declared. A variable with no quantifier, and a
    /// constant with no `#const`, are defined where they first stand.
    pub fn definitions<'a>(&'a self, at: &'a Occurrence) -> Vec<&'a Occurrence> {
        let defines = |it: &&Occurrence| match it.role {
            Role::Definition => it.is_negative == at.is_negative,
            role => role == Role::Declaration,
        };
        let mut found: Vec<_> = self.of(&at.symbol).filter(defines).collect();
        if found.is_empty() && !matches!(at.symbol, Symbol::Predicate(..)) {
            found.extend(self.of(&at.symbol).next());
        }
        found
    }
}
