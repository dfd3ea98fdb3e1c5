//! Flat facts, held as places in the text. A [`Clause`] takes nine times the memory.
//!
//! The first facts of each predicate in each file are never packed. So what looks only at predicates
//! can ignore the packed facts. What needs every fact reads them from here, or asks for
//! [`Program::unpacked`].

use std::borrow::Cow;

use smallvec::SmallVec;

use super::{Atom, Clause, Origin, Predicate, Program, Style, Term, TermKind, asp};
use crate::source::{Sources, Span};

/// An argument of a flat fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Leaf<'a> {
    Integer(i64),
    Constant(&'a str),
    String(&'a str),
}

impl<'a> Leaf<'a> {
    /// What the text most simply stands for. A fact is packed only if its reader agrees.
    fn read(text: &'a str) -> Self {
        let between = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
        (text.parse().ok().map(Self::Integer))
            .or_else(|| between('"').map(Self::String))
            .unwrap_or_else(|| Self::Constant(between('\'').unwrap_or(text)))
    }

    pub fn of(term: &'a Term) -> Option<Self> {
        match &term.kind {
            TermKind::Integer(value) => Some(Self::Integer(*value)),
            TermKind::String(text) => Some(Self::String(text)),
            TermKind::Function(name, arguments) if arguments.is_empty() => {
                Some(Self::Constant(name))
            }
            _ => None,
        }
    }

    pub(super) fn of_asp(term: &'a asp::Term) -> Option<Self> {
        match &term.kind {
            asp::TermKind::Integer(value) => Some(Self::Integer(i64::from(*value))),
            asp::TermKind::String(text) => Some(Self::String(text)),
            _ => term.as_constant().map(|name| Self::Constant(name)),
        }
    }
}

/// A fact that may be packed, in whatever language.
pub(crate) struct FlatFact<'a> {
    span: Span,
    atom: Span,
    name: Span,
    pub predicate: Predicate,
    arguments: Arguments<'a>,
}

type Arguments<'a> = SmallVec<[(Span, Leaf<'a>); 4]>;

impl<'a> FlatFact<'a> {
    pub fn of_clause(clause: &'a Clause) -> Option<Self> {
        let is_bare = (clause.style, clause.origin) == (Style::Bare, Origin::Written)
            && clause.name.is_none()
            && clause.body.is_empty();
        let atom =
            clause.single_head().filter(|atom| is_bare && atom.span == clause.head[0].span)?;
        let arguments = atom.arguments.iter().map(|term| Some((term.span, Leaf::of(term)?)));
        Some(Self {
            span: clause.span,
            atom: atom.span,
            name: atom.name_span,
            predicate: atom.predicate(),
            arguments: arguments.collect::<Option<_>>()?,
        })
    }

    pub fn of_statement(statement: &'a asp::Statement) -> Option<Self> {
        let asp::StatementKind::Rule(asp::Head::Literal(head)) = &statement.kind else {
            return None;
        };
        let atom =
            head.atom().filter(|_| head.sign == asp::Sign::Plain && statement.body.is_empty())?;
        let [terms] = &atom.pool[..] else { return None };
        let arguments = terms.iter().map(|term| Some((term.span, Leaf::of_asp(term)?)));
        Some(Self {
            span: statement.span,
            atom: atom.span,
            name: atom.name_span,
            predicate: atom.predicates().next()?,
            arguments: arguments.collect::<Option<_>>()?,
        })
    }

    pub fn span(&self) -> Span {
        self.span
    }

    /// A row of a table. Its predicate's name stands nowhere.
    pub fn of_row(span: Span, predicate: Predicate, arguments: Arguments<'a>) -> Self {
        Self { span, atom: span, name: Span { end: span.start, ..span }, predicate, arguments }
    }

    pub fn clause(&self) -> Clause {
        let terms = self.arguments.iter().map(|&(span, leaf)| {
            let kind = match leaf {
                Leaf::Integer(value) => TermKind::Integer(value),
                Leaf::Constant(name) => TermKind::Function(name.into(), Box::default()),
                Leaf::String(text) => TermKind::String(text.into()),
            };
            Term::new(span, kind)
        });
        let atom = Atom::new(self.atom, self.predicate.name.clone(), terms.collect());
        Clause::fact(self.span, Atom { name_span: self.name, ..atom })
    }

    pub fn statement(&self) -> asp::Statement {
        let terms = self.arguments.iter().map(|&(span, leaf)| {
            let kind = match leaf {
                Leaf::Integer(value) => asp::TermKind::Integer(value as i32),
                Leaf::Constant(name) => asp::TermKind::Function(name.into(), Box::default()),
                Leaf::String(text) => asp::TermKind::String(text.into()),
            };
            asp::Term::new(span, kind)
        });
        let atom = asp::Atom::new(self.atom, self.predicate.name.clone(), terms.collect());
        asp::Statement::fact(self.span, asp::Atom { name_span: self.name, ..atom })
    }

    pub fn leaves(&self) -> impl Iterator<Item = Leaf<'a>> {
        self.arguments.iter().map(|&(_, leaf)| leaf)
    }

    /// The places of its arguments, if places alone give it back.
    fn places(&self, sources: &Sources) -> Option<SmallVec<[Place; 4]>> {
        let starts_with_name = (self.atom.start, self.name.start)
            == (self.span.start, self.span.start)
            && (self.name.range().is_empty() || sources.text(self.name) == self.predicate.name);
        let places =
            self.arguments.iter().map(|&(span, leaf)| Place::of(span, sources.text(span), leaf));
        starts_with_name.then(|| places.collect())?
    }
}

/// Where an argument stands in its fact's file, and how the text there is read.
#[derive(Clone, Copy, Debug)]
struct Place {
    start: u32,
    /// No file is so long that this needs its two highest bits, which hold the marks.
    marked_end: u32,
}

impl Place {
    /// The text is a name, or a string, with no quotes: a cell of a table.
    const BARE_NAME: u32 = 1 << 30;
    const BARE_STRING: u32 = 1 << 31;

    fn of(span: Span, text: &str, leaf: Leaf) -> Option<Self> {
        let mark = match leaf {
            Leaf::Constant(name) if name == text => Self::BARE_NAME,
            Leaf::String(string) if string == text => Self::BARE_STRING,
            _ if Leaf::read(text) == leaf => 0,
            _ => return None,
        };
        Some(Self { start: span.start, marked_end: span.end | mark })
    }

    fn read(self, fact: Span, sources: &Sources) -> (Span, Leaf<'_>) {
        let mark = self.marked_end & (Self::BARE_NAME | Self::BARE_STRING);
        let span = Span { start: self.start, end: self.marked_end - mark, ..fact };
        let text = sources.text(span);
        let leaf = match mark {
            Self::BARE_NAME => Leaf::Constant(text),
            Self::BARE_STRING => Leaf::String(text),
            _ => Leaf::read(text),
        };
        (span, leaf)
    }
}

/// In reading order.
#[derive(Clone, Debug, Default)]
pub(crate) struct PackedFacts {
    predicates: Vec<Predicate>,
    entries: Vec<Entry>,
    arguments: Vec<Place>,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    span: Span,
    atom_end: u32,
    predicate: u32,
    first_argument: u32,
    position: u32,
}

impl PackedFacts {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct PackedFact<'a> {
    program: &'a Program,
    entry: &'a Entry,
}

impl<'a> PackedFact<'a> {
    pub fn span(self) -> Span {
        self.entry.span
    }

    /// How many of the program's clauses, or of its answer-set statements, stand before it.
    pub fn position(self) -> usize {
        self.entry.position as usize
    }

    pub fn predicate(self) -> &'a Predicate {
        &self.program.packed.predicates[self.entry.predicate as usize]
    }

    pub fn arguments(self) -> impl Iterator<Item = (Span, Leaf<'a>)> {
        let all = &self.program.packed.arguments[self.entry.first_argument as usize..];
        let places = all[..self.predicate().arity].iter();
        places.map(move |place| place.read(self.entry.span, &self.program.sources))
    }

    fn flat(self) -> FlatFact<'a> {
        let (span, predicate) = (self.entry.span, self.predicate().clone());
        let name_length = if self.program.is_table(span.file) { 0 } else { predicate.name.len() };
        let [atom, name] =
            [self.entry.atom_end, span.start + name_length as u32].map(|end| Span { end, ..span });
        FlatFact { span, atom, name, predicate, arguments: self.arguments().collect() }
    }

    pub fn clause(self) -> Clause {
        self.flat().clause()
    }

    fn statement(self) -> asp::Statement {
        self.flat().statement()
    }
}

/// One of the things that [`in_reading_order`] merges.
pub(crate) enum Held<'a, T> {
    Whole(T),
    Packed(PackedFact<'a>),
}

/// Puts packed facts back among the other clauses or statements, which come with their positions.
pub(crate) fn in_reading_order<'a, T>(
    whole: impl Iterator<Item = (usize, T)>,
    packed: impl Iterator<Item = PackedFact<'a>>,
) -> impl Iterator<Item = Held<'a, T>> {
    let (mut whole, mut packed) = (whole.peekable(), packed.peekable());
    std::iter::from_fn(move || {
        let next_position = whole.peek().map_or(usize::MAX, |&(position, _)| position);
        let fact = packed.next_if(|fact| fact.position() <= next_position);
        fact.map(Held::Packed).or_else(|| whole.next().map(|(_, item)| Held::Whole(item)))
    })
}

impl Program {
    /// Says whether the fact could be packed. `number` is that of its predicate, once it has one.
    pub(crate) fn pack(&mut self, fact: &FlatFact, number: &mut Option<u32>) -> bool {
        let Some(places) = fact.places(&self.sources) else { return false };
        let PackedFacts { predicates, entries, arguments } = &mut self.packed;
        let predicate = *number.get_or_insert_with(|| {
            predicates.push(fact.predicate.clone());
            predicates.len() as u32 - 1
        });
        entries.push(Entry {
            span: fact.span,
            atom_end: fact.atom.end,
            predicate,
            first_argument: arguments.len() as u32,
            // A program that is being read has only one of the two.
            position: (self.clauses.len() + self.asp.statements.len()) as u32,
        });
        arguments.extend(places);
        true
    }

    pub(crate) fn packed_facts(&self) -> impl ExactSizeIterator<Item = PackedFact<'_>> {
        self.packed.entries.iter().map(|entry| PackedFact { program: self, entry })
    }

    pub(crate) fn packed_facts_of(
        &self,
        predicate: &Predicate,
    ) -> impl Iterator<Item = PackedFact<'_>> + Clone {
        let has_some = self.packed.predicates.contains(predicate);
        let all = if has_some { &self.packed.entries[..] } else { &[] };
        let facts = all.iter().map(|entry| PackedFact { program: self, entry });
        facts.filter(move |fact| fact.predicate() == predicate)
    }

    /// Each clause with its number, in reading order. Packed facts are numbered after the others.
    pub(crate) fn numbered_clauses(&self) -> impl Iterator<Item = (usize, Cow<'_, Clause>)> {
        let mut packed_numbers = self.clauses.len()..;
        let whole =
            self.clauses.iter().enumerate().map(|numbered @ (number, _)| (number, numbered));
        in_reading_order(whole, self.packed_facts()).filter_map(move |held| match held {
            Held::Whole((number, clause)) => Some((number, Cow::Borrowed(clause))),
            Held::Packed(fact) => Some((packed_numbers.next()?, Cow::Owned(fact.clause()))),
        })
    }

    pub(crate) fn clause_count(&self) -> usize {
        self.clauses.len() + self.packed.len()
    }

    fn packed_fact(&self, number: usize) -> Option<PackedFact<'_>> {
        let entry = self.packed.entries.get(number.checked_sub(self.clauses.len())?)?;
        Some(PackedFact { program: self, entry })
    }

    pub(crate) fn numbered_clause(&self, number: usize) -> Cow<'_, Clause> {
        match self.packed_fact(number) {
            Some(fact) => Cow::Owned(fact.clause()),
            None => Cow::Borrowed(&self.clauses[number]),
        }
    }

    /// Whether the clause with this number stands before one that is not packed.
    pub(crate) fn stands_before(&self, number: usize, other: usize) -> bool {
        self.packed_fact(number).map_or(number < other, |fact| fact.position() <= other)
    }

    /// The program with every fact among its clauses or statements.
    #[doc(hidden)]
    pub fn unpacked(&self) -> Cow<'_, Program> {
        let mut program = Cow::Borrowed(self);
        if !self.packed.is_empty() {
            program.to_mut().unpack();
        }
        program
    }

    #[doc(hidden)]
    pub fn unpack(&mut self) {
        fn merged<T>(program: &Program, whole: Vec<T>, unpack: fn(PackedFact) -> T) -> Vec<T> {
            let mut all = Vec::with_capacity(whole.len() + program.packed.len());
            for held in in_reading_order(whole.into_iter().enumerate(), program.packed_facts()) {
                all.push(match held {
                    Held::Whole(item) => item,
                    Held::Packed(fact) => unpack(fact),
                });
            }
            all
        }
        if self.packed.is_empty() {
            return;
        }
        if self.asp.statements.is_empty() {
            let whole = std::mem::take(&mut self.clauses);
            self.clauses = merged(self, whole, |fact| fact.clause());
        } else {
            let whole = std::mem::take(&mut self.asp.statements);
            self.asp.statements = merged(self, whole, |fact| fact.statement());
        }
        self.packed = PackedFacts::default();
    }

    /// Unpacks the facts if one names a constant, since linking puts its value there.
    pub(crate) fn unpack_for_constants(&mut self, is_constant: impl Fn(&str) -> bool) {
        let names_one = |(_, leaf)| matches!(leaf, Leaf::Constant(name) if is_constant(name));
        let written = self.packed_facts().filter(|fact| !self.is_table(fact.span().file));
        if written.flat_map(PackedFact::arguments).any(names_one) {
            self.unpack();
        }
    }
}
