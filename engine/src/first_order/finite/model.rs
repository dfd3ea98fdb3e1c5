//! A finite interpretation: read from the solver, checked against the original clauses, printed.

use rustc_hash::FxHashMap;

use super::encode::{ModelEncoding, advance, tuples};
use super::flatten::Flat;
use crate::first_order::clauses::{Bank, Literal, Sort, Sorts, Symbol, SymbolRole, Term};
use crate::sat::Backend;
use crate::work::{Effort, Pause};

/// A model with more table entries than this is not printed.
pub(super) const MAX_PRINTED: usize = 1 << 20;

#[derive(Debug, Default)]
pub(crate) struct Interpretation {
    sizes: Vec<usize>,
    /// By symbol.
    tables: Vec<ValueTable>,
}

#[derive(Debug)]
struct ValueTable {
    /// The size of each argument's sort.
    sizes: Vec<usize>,
    /// The value for each tuple of arguments. True is 1.
    entries: Vec<usize>,
}

impl Interpretation {
    pub(super) fn read(bank: &Bank, flat: &Flat, encoding: &ModelEncoding) -> Self {
        let sizes = &encoding.sizes;
        let table = |symbol: Symbol| {
            if let Some(value) = flat.pure[symbol.index()] {
                return ValueTable {
                    sizes: vec![1; bank.arity(symbol)],
                    entries: vec![value.into()],
                };
            }
            let (arguments, value) = flat.columns[symbol.index()].split_at(bank.arity(symbol));
            let first = encoding.cell(flat, symbol, std::iter::empty());
            let holds = |place| encoding.solver.is_true(first.offset(place));
            let entry = |row: usize| match value.first().map(|&sort| sizes[sort]) {
                Some(size) => (0..size).position(|value| holds(row * size + value)).unwrap_or(0),
                None => usize::from(holds(row)),
            };
            let entries = (0..tuples(arguments, sizes)).map(entry).collect();
            ValueTable { sizes: arguments.iter().map(|&sort| sizes[sort]).collect(), entries }
        };
        Self { tables: bank.symbols().map(table).collect(), sizes: sizes.clone() }
    }

    /// With only these elements of each sort. A function with any other value gets the first.
    pub(super) fn restricted(&self, bank: &Bank, sorts: &Sorts, kept: &[Vec<usize>]) -> Self {
        let table = |symbol: Symbol| {
            let columns = Vec::from_iter(
                (0..bank.arity(symbol)).map(|at| &kept[sorts.of_argument(symbol, at)]),
            );
            let sizes = Vec::from_iter(columns.iter().map(|column| column.len()));
            let (mut tuple, mut entries) = (vec![0; sizes.len()], Vec::new());
            loop {
                let entry =
                    self.entry(symbol, columns.iter().zip(&tuple).map(|(column, &at)| column[at]));
                entries.push(match bank.role(symbol) {
                    SymbolRole::Function => {
                        kept[sorts.of_value(symbol)].binary_search(&entry).unwrap_or(0)
                    }
                    _ => entry,
                });
                if !advance(&mut tuple, sizes.len(), |at| sizes[at]) {
                    return ValueTable { sizes, entries };
                }
            }
        };
        Self {
            sizes: kept.iter().map(Vec::len).collect(),
            tables: bank.symbols().map(table).collect(),
        }
    }

    pub fn size(&self, sort: Sort) -> usize {
        self.sizes[sort]
    }

    /// The value for each tuple of arguments, in order. True is 1.
    pub fn table(&self, symbol: Symbol) -> &[usize] {
        &self.tables[symbol.index()].entries
    }

    /// How many all tables have.
    pub fn entries(&self) -> usize {
        self.tables.iter().map(|table| table.entries.len()).sum()
    }

    /// The value of a predicate whose table has one entry.
    pub fn constant_value(&self, predicate: Symbol) -> Option<bool> {
        match self.tables[predicate.index()].entries[..] {
            [only] if predicate != Symbol::EQUALITY => Some(only == 1),
            _ => None,
        }
    }

    /// An element beyond a sort's size is a copy of the sort's first.
    pub fn entry(&self, symbol: Symbol, arguments: impl Iterator<Item = usize>) -> usize {
        let ValueTable { sizes, entries } = &self.tables[symbol.index()];
        let digit = |(&size, value)| (size, if value < size { value } else { 0 });
        entries[sizes.iter().zip(arguments).map(digit).fold(0, |row, (size, it)| row * size + it)]
    }

    pub fn evaluate(&self, bank: &Bank, term: Term, value: &impl Fn(usize) -> usize) -> usize {
        if let Some(number) = term.as_variable() {
            return value(number);
        }
        let mut arguments = bank.arguments(term).iter().map(|&it| self.evaluate(bank, it, value));
        match bank.symbol(term) {
            Symbol::EQUALITY => usize::from(arguments.next() == arguments.next()),
            symbol => self.entry(symbol, arguments),
        }
    }

    /// Whether one of the literals is true, whatever values their variables have.
    pub fn satisfies(
        &self,
        bank: &Bank,
        literals: &[Literal],
        sort_of: impl Fn(usize) -> Sort,
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        let (mut places, mut sizes) = (FxHashMap::default(), Vec::new());
        let mut prefixes = Vec::new();
        for &literal in literals {
            let mut length = 0;
            bank.visit_variables(literal.atom(), &mut |number| {
                let place = *places.entry(number).or_insert_with(|| {
                    sizes.push(self.sizes[sort_of(number)]);
                    sizes.len() - 1
                });
                length = length.max(place + 1);
            });
            prefixes.push((length, literal));
        }
        prefixes.sort_unstable();
        let mut values = vec![0; sizes.len()];
        loop {
            effort.check(|| 0)?;
            let satisfied = prefixes.iter().find(|(_, literal)| {
                effort.spend(bank.size(literal.atom()));
                let truth = self.evaluate(bank, literal.atom(), &|number| values[places[&number]]);
                (truth == 1) == literal.is_positive()
            });
            // A true literal stays true whatever the later variables are.
            let Some(&(length, _)) = satisfied else { return Ok(false) };
            if !advance(&mut values, length, |at| sizes[at]) {
                return Ok(true);
            }
        }
    }

    /// As [`atoms`](Self::atoms), with the sorts side by side as far as their constants go, if there is room.
    pub fn atoms_with_constants_apart(&self, bank: &Bank, sorts: &Sorts) -> Option<Vec<String>> {
        let (mut offsets, mut used) = (Vec::new(), 0);
        for functions in &sorts.functions {
            let constants = functions.iter().filter(|&&it| bank.arity(it) == 0);
            offsets.push(used);
            used += constants.map(|&it| 1 + self.table(it)[0]).max().unwrap_or(0);
        }
        let largest = self.sizes.iter().copied().max().unwrap_or(1);
        let size = if sorts.is_limited.contains(&true) { largest } else { largest.max(used) };
        self.atoms(bank, sorts, size, &offsets, |_| true)
    }

    /// The elements `@1` to `@size`, the true atoms and the values of the functions, unless they are
    /// too many. The elements of each sort are numbered from its offset on, in a circle.
    pub fn atoms(
        &self,
        bank: &Bank,
        sorts: &Sorts,
        size: usize,
        offsets: &[usize],
        is_wanted: impl Fn(Symbol) -> bool,
    ) -> Option<Vec<String>> {
        let is_shown = |&symbol: &Symbol| {
            let role = bank.role(symbol);
            let is_empty =
                role == SymbolRole::Predicate && self.constant_value(symbol) == Some(false);
            symbol != Symbol::EQUALITY
                && role != SymbolRole::Helper
                && !is_empty
                && is_wanted(symbol)
        };
        let rows = |symbol| size.saturating_pow(bank.arity(symbol) as u32);
        if bank.symbols().filter(is_shown).map(rows).fold(0, usize::saturating_add) > MAX_PRINTED {
            return None;
        }
        let mut atoms: Vec<_> =
            (0..size).map(|element| application("$element", &[element])).collect();
        for symbol in bank.symbols().filter(is_shown) {
            let mut tuple = vec![0; bank.arity(symbol)];
            loop {
                let within_sort = |(at, element): (usize, &usize)| {
                    (element + size - offsets[sorts.of_argument(symbol, at)] % size) % size
                };
                let entry = self.entry(symbol, tuple.iter().enumerate().map(within_sort));
                let text = || application(bank.name(symbol), &tuple);
                if bank.role(symbol) == SymbolRole::Function {
                    let value = (entry + offsets[sorts.of_value(symbol)]) % size;
                    atoms.push(format!("{}=@{}", text(), value + 1));
                } else if entry == 1 {
                    atoms.push(text());
                }
                if !advance(&mut tuple, bank.arity(symbol), |_| size) {
                    break;
                }
            }
        }
        Some(atoms)
    }
}

pub(super) fn application(name: &str, elements: &[usize]) -> String {
    let elements: Vec<_> = elements.iter().map(|element| format!("@{}", element + 1)).collect();
    if elements.is_empty() { name.to_owned() } else { format!("{name}({})", elements.join(",")) }
}
