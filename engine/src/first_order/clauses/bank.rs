//! Hash-consed terms with variables: equal terms have equal ids. An atom is a term too.

use std::ops::Not;

use smallvec::SmallVec;

use crate::term::{IdTable, Name, hash_words};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Symbol(pub u32);

impl Symbol {
    pub const EQUALITY: Symbol = Symbol(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolRole {
    Function,
    Predicate,
    /// A predicate that models do not show.
    Helper,
}

/// A variable's number with the top bit set, or else an index into the bank.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Term(u32);

const VARIABLE: u32 = 1 << 31;

impl Term {
    #[inline]
    pub fn variable(number: usize) -> Term {
        debug_assert!(number < VARIABLE as usize);
        Term(number as u32 | VARIABLE)
    }

    #[inline]
    pub fn as_variable(self) -> Option<usize> {
        self.is_variable().then_some((self.0 ^ VARIABLE) as usize)
    }

    #[inline]
    pub fn is_variable(self) -> bool {
        self.0 & VARIABLE != 0
    }

    /// Dense, for terms that are not variables.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

impl Literal {
    #[inline]
    pub fn new(atom: Term, is_positive: bool) -> Self {
        debug_assert!(!atom.is_variable(), "an atom is no variable");
        Self(atom.0 << 1 | u32::from(is_positive))
    }

    #[inline]
    pub fn atom(self) -> Term {
        Term(self.0 >> 1)
    }

    #[inline]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 1
    }

    /// Another atom with the same sign.
    #[inline]
    pub fn with(self, atom: Term) -> Self {
        Self::new(atom, self.is_positive())
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug)]
struct TermNode {
    symbol: Symbol,
    start: u32,
    arity: u32,
    size: u16,
    is_ground: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Bank {
    symbols: Vec<SymbolInfo>,
    nodes: Vec<TermNode>,
    arguments: Vec<Term>,
    table: IdTable,
}

#[derive(Clone, Debug)]
struct SymbolInfo {
    name: Name,
    arity: usize,
    role: SymbolRole,
    is_written: bool,
}

impl Default for Bank {
    fn default() -> Self {
        let symbols = Vec::new();
        let mut bank =
            Self { symbols, nodes: Vec::new(), arguments: Vec::new(), table: IdTable::default() };
        bank.declare("=", 2, SymbolRole::Predicate);
        bank
    }
}

impl Bank {
    /// Sizes stop growing here.
    pub const MAX_SIZE: usize = u16::MAX as usize;

    /// A new symbol, which is printed as `text`.
    pub fn declare(&mut self, text: &str, arity: usize, role: SymbolRole) -> Symbol {
        self.symbols.push(SymbolInfo { name: text.into(), arity, role, is_written: false });
        Symbol(self.symbols.len() as u32 - 1)
    }

    /// Notes that the user wrote the symbol, and clausification did not make it up.
    pub fn mark_written(&mut self, symbol: Symbol) {
        self.symbols[symbol.index()].is_written = true;
    }

    /// False for `=`.
    pub fn is_written(&self, symbol: Symbol) -> bool {
        self.symbols[symbol.index()].is_written
    }

    /// Makes helpers of the predicates whose name and arity pass the test.
    pub fn hide(&mut self, is_hidden: impl Fn(&str, usize) -> bool) {
        for SymbolInfo { name, arity, role, .. } in &mut self.symbols {
            if *role == SymbolRole::Predicate && is_hidden(name, *arity) {
                *role = SymbolRole::Helper;
            }
        }
    }

    /// An atom of a new helper predicate.
    pub fn helper(&mut self, arguments: &[Term]) -> Term {
        let symbol = self.declare("", arguments.len(), SymbolRole::Helper);
        self.apply(symbol, arguments)
    }

    pub fn symbols(&self) -> impl ExactSizeIterator<Item = Symbol> + use<> {
        (0..self.symbols.len() as u32).map(Symbol)
    }

    /// Constants included.
    pub fn functions(&self) -> impl Iterator<Item = Symbol> {
        self.symbols().filter(|&symbol| self.role(symbol) == SymbolRole::Function)
    }

    /// Without `=` and the helpers.
    pub fn predicates(&self) -> impl Iterator<Item = Symbol> {
        self.symbols().skip(1).filter(|&symbol| self.role(symbol) == SymbolRole::Predicate)
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.index()].name
    }

    pub fn arity(&self, symbol: Symbol) -> usize {
        self.symbols[symbol.index()].arity
    }

    pub fn role(&self, symbol: Symbol) -> SymbolRole {
        self.symbols[symbol.index()].role
    }

    pub fn apply(&mut self, symbol: Symbol, arguments: &[Term]) -> Term {
        let hash = hash_words(symbol.0, arguments.iter().map(|argument| argument.0));
        let is_it = |id| self.symbol(Term(id)) == symbol && self.arguments(Term(id)) == arguments;
        if let Some(id) = self.table.find(hash, is_it) {
            return Term(id);
        }
        let size = 1 + arguments.iter().map(|&argument| self.size(argument)).sum::<usize>();
        self.table.insert(hash, self.nodes.len() as u32);
        self.nodes.push(TermNode {
            symbol,
            start: self.arguments.len() as u32,
            arity: arguments.len() as u32,
            size: size.min(Self::MAX_SIZE) as u16,
            is_ground: arguments.iter().all(|&argument| self.is_ground(argument)),
        });
        self.arguments.extend_from_slice(arguments);
        Term(self.nodes.len() as u32 - 1)
    }

    pub fn equation(&mut self, left: Term, right: Term) -> Term {
        self.apply(Symbol::EQUALITY, &[left, right])
    }

    /// The term, which is no variable, with each argument replaced.
    #[inline]
    pub fn map(&mut self, term: Term, mut replace: impl FnMut(&mut Bank, Term) -> Term) -> Term {
        let mut arguments = SmallVec::<[Term; 8]>::from_slice(self.arguments(term));
        let mut is_changed = false;
        for argument in &mut arguments {
            let new = replace(self, *argument);
            is_changed |= new != std::mem::replace(argument, new);
        }
        if is_changed { self.apply(self.symbol(term), &arguments) } else { term }
    }

    /// Replaces each variable, given by its number.
    pub fn substitute(&mut self, term: Term, value: &mut impl FnMut(usize) -> Term) -> Term {
        match term.as_variable() {
            Some(number) => value(number),
            None if self.is_ground(term) => term,
            None => self.map(term, |bank, argument| bank.substitute(argument, value)),
        }
    }

    /// The symbol of a term that is no variable.
    #[inline]
    pub fn symbol(&self, term: Term) -> Symbol {
        self.nodes[term.index()].symbol
    }

    /// A variable has none.
    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        let Some(node) = self.nodes.get(term.index()) else { return &[] };
        &self.arguments[node.start as usize..][..node.arity as usize]
    }

    /// The two sides, if the atom is an equation.
    #[inline]
    pub fn sides(&self, atom: Term) -> Option<[Term; 2]> {
        (self.symbol(atom) == Symbol::EQUALITY).then(|| [0, 1].map(|at| self.arguments(atom)[at]))
    }

    /// How many symbols and variables it has when written out, up to [`Self::MAX_SIZE`].
    #[inline]
    pub fn size(&self, term: Term) -> usize {
        self.nodes.get(term.index()).map_or(1, |node| node.size.into())
    }

    #[inline]
    pub fn is_ground(&self, term: Term) -> bool {
        self.nodes.get(term.index()).is_some_and(|node| node.is_ground)
    }

    /// The term and every term inside it, outermost first.
    pub fn visit(&self, term: Term, visit: &mut impl FnMut(Term)) {
        visit(term);
        self.arguments(term).iter().for_each(|&argument| self.visit(argument, visit));
    }

    /// The number of each occurrence of a variable, from left to right.
    pub fn visit_variables(&self, term: Term, visit: &mut impl FnMut(usize)) {
        if let Some(number) = term.as_variable() {
            visit(number);
        } else if !self.is_ground(term) {
            self.arguments(term).iter().for_each(|&inner| self.visit_variables(inner, visit));
        }
    }

    pub fn contains(&self, term: Term, part: Term) -> bool {
        term == part
            || self.size(term) > self.size(part)
                && self.arguments(term).iter().any(|&argument| self.contains(argument, part))
    }

    /// A ground term as text. It may be of any depth.
    pub fn text(&self, term: Term) -> String {
        let mut text = self.name(self.symbol(term)).to_owned();
        let mut open = vec![(term, 0)];
        while let Some((term, at)) = open.pop() {
            if let Some(&argument) = self.arguments(term).get(at) {
                text.push(if at == 0 { '(' } else { ',' });
                text.push_str(self.name(self.symbol(argument)));
                open.extend([(term, at + 1), (argument, 0)]);
            } else if at > 0 {
                text.push(')');
            }
        }
        text
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..])
            + size_of_val(&self.arguments[..])
            + size_of_val(&self.symbols[..])
            + self.table.bytes()
    }
}
