//! Takes the arguments of a built-in apart, with the errors that Prolog raises, and builds results.

use std::rc::Rc;

use crate::budget::Stop;
use crate::prolog::arithmetic::{Evaluator, Number};
use crate::prolog::run::{Execution, Proceeds, Raised};
use crate::prolog::store::{Cell, Record, View};
use crate::term::Symbol;

/// The text of a term, without a copy where it can be had so.
pub enum Text<'a> {
    Name(&'a str),
    Shared(Rc<str>),
}

impl std::ops::Deref for Text<'_> {
    type Target = str;

    fn deref(&self) -> &str {
        match self {
            Self::Name(name) => name,
            Self::Shared(text) => text,
        }
    }
}

/// What a text is made into.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TextKind {
    Atom,
    String,
    Codes,
    Chars,
}

impl<'a> Execution<'a> {
    pub fn atom(&self, name: &str) -> Cell {
        Cell::atom(self.code.names.symbol(name))
    }

    /// An atom, if there are no arguments.
    pub fn compound(&mut self, name: &str, arguments: &[Cell]) -> Cell {
        self.heap.term(self.code.names.symbol(name), arguments)
    }

    pub fn atom_name(&self, term: Cell) -> Option<&'a str> {
        match term.view() {
            View::Atom(symbol) => Some(self.code.names.name(symbol)),
            _ => None,
        }
    }

    /// The arguments of a structure with this name and arity.
    pub fn parts<const N: usize>(&self, term: Cell, name: &str) -> Option<[Cell; N]> {
        let functor = term.is_structure().then(|| self.heap.functor(term))?;
        (functor.arity() == N && self.code.names.name(functor.symbol()) == name)
            .then(|| std::array::from_fn(|at| self.heap.argument(term, at)))
    }

    pub fn record(&mut self, term: Cell) -> Result<Record, Raised> {
        let record = self.heap.record(term);
        self.check_trouble()?;
        record.ok_or_else(|| Stop::Memory.into())
    }

    /// Checks the limits before so many more bytes are taken.
    pub fn reserve(&self, bytes: usize) -> Result<(), Raised> {
        const SMALL: usize = 1 << 12;
        if bytes > SMALL {
            self.heap.budget.check()?;
            self.check_memory(bytes)?;
        }
        Ok(())
    }

    pub fn evaluator(&self) -> Evaluator<'_> {
        let (names, functions) = (&self.code.names, &self.code.functions);
        Evaluator { heap: &self.heap, names, functions, environment: &self.world.environment }
    }

    pub fn value_of(&mut self, expression: Cell) -> Result<Number, Raised> {
        self.evaluator().term(expression).map_err(|fault| self.arithmetic_error(fault))
    }

    /// One beyond 64 bits counts as the nearest within them.
    pub fn integer_argument(&mut self, term: Cell) -> Result<i64, Raised> {
        match self.heap.as_number(term) {
            Some(Number::Integer(value)) => Ok(value),
            Some(big @ Number::Big(_)) => Ok(big.to_float() as i64),
            _ => Err(self.type_error("integer", term)),
        }
    }

    pub fn natural_argument(&mut self, term: Cell) -> Result<usize, Raised> {
        let value = self.integer_argument(term)?;
        usize::try_from(value).map_err(|_| self.domain_error("not_less_than_zero", term))
    }

    pub fn name_argument(&mut self, term: Cell) -> Result<Symbol, Raised> {
        match term.view() {
            View::Atom(symbol) => Ok(symbol),
            _ => Err(self.type_error("atom", term)),
        }
    }

    pub fn compound_argument(&mut self, term: Cell) -> Result<Cell, Raised> {
        if term.is_structure() {
            Ok(self.heap.functor(term))
        } else {
            Err(self.type_error("compound", term))
        }
    }

    pub fn list_argument(&mut self, list: Cell) -> Result<Vec<Cell>, Raised> {
        match self.heap.items(list) {
            (items, Cell::NIL) => self.reserve(size_of_val(&items[..])).map(|()| items),
            (_, tail) => Err(self.type_error("list", if tail.is_variable() { tail } else { list })),
        }
    }

    /// Of an atom other than `[]`, a string or a number.
    pub fn atomic_text(&self, term: Cell) -> Option<Text<'a>> {
        if let Some(name) = self.atom_name(term) {
            return (term != Cell::NIL).then_some(Text::Name(name));
        }
        let number = || Some(self.heap.as_number(term)?.to_string().into());
        self.heap.as_string(term).or_else(number).map(Text::Shared)
    }

    /// The error names the type that is `wanted`.
    pub fn atomic_argument(&mut self, term: Cell, wanted: &str) -> Result<Text<'a>, Raised> {
        let wanted = if term == Cell::NIL { "atom" } else { wanted };
        let text = self.atomic_text(term).ok_or_else(|| self.type_error(wanted, term))?;
        self.reserve(text.len()).map(|()| text)
    }

    /// Of an atomic term, or of a list of characters or of codes.
    pub fn text_argument(&mut self, term: Cell, wanted: &str) -> Result<Text<'a>, Raised> {
        if term != Cell::NIL && self.heap.goal_functor(term) != Some(Cell::CONS) {
            if wanted == "list" && self.heap.as_string(term).is_none() {
                return Err(self.type_error(wanted, term));
            }
            return self.atomic_argument(term, wanted);
        }
        let (items, tail) = self.heap.items(term);
        let are_codes = items.first().is_some_and(|first| first.as_small().is_some());
        let mut text = String::with_capacity(items.len());
        for item in items {
            let character = if are_codes { code_character(item) } else { self.one_character(item) };
            let kind = if are_codes { "character_code" } else { "character" };
            text.push(character.ok_or_else(|| self.type_error(kind, item))?);
        }
        if tail != Cell::NIL {
            return Err(self.type_error(wanted, if tail.is_variable() { tail } else { term }));
        }
        self.reserve(text.len()).map(|()| Text::Shared(text.into()))
    }

    /// Of an atom that has one.
    pub fn one_character(&self, term: Cell) -> Option<char> {
        only_character(self.atom_name(term)?)
    }

    pub fn character_atom(&self, character: char) -> Cell {
        self.atom(character.encode_utf8(&mut [0; 4]))
    }

    pub fn make_text(&mut self, kind: TextKind, text: &str) -> Result<Cell, Raised> {
        let is_list = matches!(kind, TextKind::Codes | TextKind::Chars);
        self.reserve(text.len() * if is_list { 4 * size_of::<Cell>() } else { 1 })?;
        let items: Vec<Cell> = match kind {
            TextKind::Atom => return Ok(self.atom(text)),
            TextKind::String => return Ok(self.heap.string(text)),
            TextKind::Codes => text.chars().map(|next| Cell::count(next as usize)).collect(),
            TextKind::Chars => text.chars().map(|next| self.character_atom(next)).collect(),
        };
        Ok(self.heap.list(&items, Cell::NIL))
    }

    pub fn unify_text(&mut self, term: Cell, kind: TextKind, text: &str) -> Proceeds {
        let made = self.make_text(kind, text)?;
        Ok(self.heap.unify(term, made))
    }

    pub fn unify_number(&mut self, term: Cell, number: Number) -> Proceeds {
        let made = self.heap.number(number);
        Ok(self.heap.unify(term, made))
    }

    /// The term is an integer, or unbound.
    pub fn unify_count(&mut self, term: Cell, count: usize) -> Proceeds {
        if !term.is_variable() {
            self.integer_argument(term)?;
        }
        Ok(self.heap.unify(term, Cell::count(count)))
    }

    pub fn unify_list(&mut self, term: Cell, items: &[Cell]) -> Proceeds {
        self.reserve(3 * size_of_val(items))?;
        let list = self.heap.list(items, Cell::NIL);
        Ok(self.heap.unify(term, list))
    }
}

pub fn code_character(term: Cell) -> Option<char> {
    char::from_u32(term.as_small()?.try_into().ok()?)
}

pub fn only_character(text: &str) -> Option<char> {
    let mut characters = text.chars();
    characters.next().filter(|_| characters.next().is_none())
}
