//! The propositional form of "the flat clauses have a model with sorts of these sizes".

use super::flatten::{Flat, FlatArgument, FlatClause, FlatLiteral};
use crate::budget::Stop;
use crate::first_order::clauses::{Sort, Sorts, Symbol};
use crate::sat::Log;
use crate::sat::{Backend, Cadical, Lit};
use crate::work::{Effort, Pause};

/// How large an encoding would be. The counts saturate.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct EncodingSize {
    variables: usize,
    clauses: usize,
    literals: usize,
}

impl EncodingSize {
    pub fn of(flat: &Flat, sizes: &[usize]) -> Self {
        let mut extent = Self::default();
        for columns in &flat.columns {
            extent.variables = extent.variables.saturating_add(tuples(columns, sizes));
        }
        for clause in &flat.clauses {
            extent.add(tuples(&clause.sorts, sizes), clause.literals.len());
        }
        for function in &flat.functions {
            let columns = &flat.columns[function.index()];
            let values = sizes[columns[columns.len() - 1]];
            extent.add(tuples(columns, sizes).saturating_mul(values) / 2, 2);
        }
        extent
    }

    pub fn bytes(self) -> usize {
        Cadical::bytes_for(self.variables, self.clauses, self.literals)
    }

    pub fn steps(self) -> usize {
        Cadical::steps_to_add(self.clauses.saturating_add(self.variables), self.literals)
    }

    fn add(&mut self, clauses: usize, length: usize) {
        self.clauses = self.clauses.saturating_add(clauses);
        self.literals = self.literals.saturating_add(clauses.saturating_mul(length));
    }
}

pub(super) fn tuples(sorts: &[Sort], sizes: &[usize]) -> usize {
    sorts.iter().fold(1, |product: usize, &sort| product.saturating_mul(sizes[sort]))
}

/// Moves to the next tuple that differs within the first `length` places, if there is one.
pub(crate) fn advance(tuple: &mut [usize], length: usize, size: impl Fn(usize) -> usize) -> bool {
    let Some(at) = (0..length).rfind(|&at| tuple[at] + 1 < size(at)) else { return false };
    tuple[at] += 1;
    tuple[at + 1..].fill(0);
    true
}

pub(super) struct ModelEncoding {
    pub solver: Cadical,
    pub sizes: Vec<usize>,

    pub log: Option<Log>,
    /// By symbol: the variable of its relation's first tuple.
    tables: Vec<Lit>,
    /// For each sort that can grow alone: the assumption that its functions need no more elements.
    closures: Vec<Option<Lit>>,
}

impl ModelEncoding {
    pub fn new(
        flat: &Flat,
        sorts: &Sorts,
        sizes: Vec<usize>,
        log: Option<Log>,
        effort: &mut Effort,
    ) -> Result<Self, Stop> {
        let mut solver = Cadical::default();
        let tables = flat.columns.iter().map(|it| solver.variables(tuples(it, &sizes))).collect();
        let can_grow = |sort: Sort| !sorts.functions[sort].is_empty() && !sorts.is_limited[sort];
        let closures =
            (0..sizes.len()).map(|sort| can_grow(sort).then(|| solver.variable())).collect();
        let mut encoding = Self { solver, sizes, log, tables, closures };
        effort.spend(5000 + 100 * flat.clauses.len());
        encoding.break_symmetry(flat);
        for &function in &flat.functions {
            encoding.add_one_value_each(flat, function, effort)?;
        }
        for clause in &flat.clauses {
            encoding.add_instances(flat, clause, effort)?;
        }
        Ok(encoding)
    }

    /// None if there is a model. Otherwise there is none however much the other sorts grow.
    pub fn sorts_too_small(&mut self, effort: &mut Effort) -> Result<Option<Vec<Sort>>, Pause> {
        let closures = || (0..).zip(&self.closures).filter_map(|(sort, lit)| Some((sort, (*lit)?)));
        let assumptions: Vec<_> = closures().map(|(_, lit)| lit).collect();
        if self.solver.solve_slice(&assumptions, effort)? {
            return Ok(None);
        }
        let (sorts, needed): (_, Vec<_>) =
            closures().filter(|&(_, lit)| self.solver.was_needed(lit)).unzip();
        needed.into_iter().for_each(|lit| self.add(&[lit], None));
        Ok(Some(sorts))
    }

    /// Lets no sort grow any more.
    pub fn close(&mut self) {
        self.closures.iter().flatten().for_each(|&closure| self.solver.add([closure]));
    }

    /// The variable that says whether the tuple is in the symbol's relation.
    pub fn cell(&self, flat: &Flat, symbol: Symbol, tuple: impl Iterator<Item = usize>) -> Lit {
        let columns = flat.columns[symbol.index()].iter().zip(tuple);
        let place = columns.fold(0, |place, (&sort, value)| place * self.sizes[sort] + value);
        self.tables[symbol.index()].offset(place)
    }

    fn add(&mut self, clause: &[Lit], source: Option<usize>) {
        self.solver.add(clause.iter().copied());
        self.log.iter_mut().for_each(|log| log.push(clause, source));
    }

    fn add_one_value_each(
        &mut self,
        flat: &Flat,
        function: Symbol,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        let columns = &flat.columns[function.index()];
        let sort = columns[columns.len() - 1];
        let size = self.sizes[sort];
        for row in (0..tuples(columns, &self.sizes)).step_by(size) {
            let first = self.tables[function.index()].offset(row);
            let mut values: Vec<_> = (0..size).map(|value| first.offset(value)).collect();
            values.extend(self.closures[sort].map(|closure| !closure));
            self.add(&values, None);
            values.truncate(size);
            for (at, &value) in values.iter().enumerate() {
                values[..at].iter().for_each(|&other| self.add(&[!value, !other], None));
            }
            effort.spend(Cadical::steps_to_add(size * size / 2, size * size));
            effort.poll(|| self.solver.bytes())?;
        }
        Ok(())
    }

    fn add_instances(
        &mut self,
        flat: &Flat,
        clause: &FlatClause,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        let (equations, atoms): (Vec<_>, Vec<_>) =
            clause.literals.iter().partition(|literal| literal.symbol == Symbol::EQUALITY);
        let mut values = vec![0; clause.sorts.len()];
        let mut instance = Vec::new();
        loop {
            let element = |argument: &FlatArgument| match *argument {
                FlatArgument::Variable(number) => values[number],
                FlatArgument::Element(element) => element,
            };
            let holds = |it: &&FlatLiteral| {
                (element(&it.arguments[0]) == element(&it.arguments[1])) == it.is_positive
            };
            if !equations.iter().any(holds) {
                instance.clear();
                instance.extend(atoms.iter().map(|literal| {
                    let tuple = literal.arguments.iter().map(element);
                    self.cell(flat, literal.symbol, tuple).signed(literal.is_positive)
                }));
                self.add(&instance, clause.source);
            }
            effort.spend(Cadical::steps_to_add(1, instance.len()));
            effort.poll(|| self.solver.bytes())?;
            if !advance(&mut values, clause.sorts.len(), |at| self.sizes[clause.sorts[at]]) {
                return Ok(());
            }
        }
    }

    /// The elements of a sort can be renamed, so they are given out in order: first to its
    /// constants, then to values of its functions on elements already given out.
    fn break_symmetry(&mut self, flat: &Flat) {
        let mut constants_of = vec![Vec::new(); self.sizes.len()];
        let mut functions_of = vec![Vec::new(); self.sizes.len()];
        let mut functions = flat.functions.clone();
        functions.sort_by_key(|it| flat.distinct.elements.get(it).copied().unwrap_or(usize::MAX));
        for function in functions {
            if let Some(&element) = flat.distinct.elements.get(&function) {
                self.add(&[self.tables[function.index()].offset(element)], None);
            }
            match flat.columns[function.index()][..] {
                [sort] => constants_of[sort].push(self.tables[function.index()]),
                [.., sort] => functions_of[sort].push(function),
                [] => {}
            }
        }
        for (sort, (constants, functions)) in constants_of.iter().zip(&functions_of).enumerate() {
            let size = self.sizes[sort];
            self.order_constants(constants, size);
            let uses = (0..size).flat_map(|at| functions.iter().map(move |&it| (it, at)));
            for (highest, (function, argument)) in (constants.len().max(1)..size).zip(uses) {
                let columns = &flat.columns[function.index()];
                let arguments = &columns[..columns.len() - 1];
                let tuple =
                    arguments.iter().map(|&column| if column == sort { argument } else { 0 });
                let first = self.cell(flat, function, tuple.chain([0]));
                (highest + 1..size).for_each(|value| self.add(&[!first.offset(value)], None));
            }
        }
    }

    /// A constant takes an element only if an earlier constant has the one before it.
    fn order_constants(&mut self, constants: &[Lit], size: usize) {
        /// The clauses grow with the square of the number of constants ordered.
        const MAX_ORDERED: usize = 100;
        for (at, constant) in constants.iter().enumerate().take(MAX_ORDERED) {
            for value in 1..size {
                let earlier = if value > at { &[] } else { &constants[..at] };
                let mut clause: Vec<_> = earlier.iter().map(|it| it.offset(value - 1)).collect();
                clause.push(!constant.offset(value));
                self.add(&clause, None);
            }
        }
    }
}
