//! Lists the finite models of a problem, the smallest first.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::distinct::Distinct;
use super::encode::{EncodingSize, ModelEncoding, advance};
use super::flatten::Flat;
use super::{ConstantPolicy, Interpretation, MAX_BYTES};
use crate::budget::Stop;
use crate::first_order::clauses::{Bank, Problem, Purity, Sorts, Symbol, SymbolRole, Term};
use crate::sat::{Backend, Lit};
use crate::work::{Effort, Pause};

/// Models that differ only in the numbers of their elements count as one, as far as this many ways to
/// number them show it. Those are the ways for six elements of one sort.
const MAX_NUMBERINGS: usize = 720;

pub(crate) struct ModelListing<'a> {
    problem: &'a Problem,
    sorts: Sorts,
    flat: Flat,
    /// The user's symbols. Models that agree on these are one.
    shown: Vec<Symbol>,
    /// The sizes of the sorts that are still to be tried, after their sum. The first are being tried.
    waiting: BTreeSet<(usize, Vec<usize>)>,
    /// By sort.
    largest: Vec<usize>,
    encoding: Option<ModelEncoding>,
    seen: FxHashSet<Vec<usize>>,
}

impl<'a> ModelListing<'a> {
    /// The problem's equality must be built in. The sorts are its declared ones, or else a single one.
    pub fn new(problem: &'a Problem, sorts: Sorts) -> Self {
        let bank = &problem.bank;
        let distinct = Distinct::find(problem, &sorts, ConstantPolicy::Merged);
        let least = Vec::from_iter(distinct.counts.iter().map(|&count| count.max(1)));
        let largest = largest_sizes(problem, &sorts);
        let mut waiting = BTreeSet::new();
        if least.iter().zip(&largest).all(|(least, largest)| least <= largest) {
            waiting.insert((least.iter().sum(), least));
        }
        Self {
            problem,
            waiting,
            largest,
            flat: Flat::new(problem, &sorts, distinct, Purity::ignored(problem)),
            sorts,
            shown: bank.symbols().filter(|&symbol| bank.is_written(symbol)).collect(),
            encoding: None,
            seen: FxHashSet::default(),
        }
    }

    /// The atoms of the next model. None if clauses bound the sizes, and all models have been given.
    pub fn next(&mut self, effort: &mut Effort) -> Result<Option<Vec<String>>, Pause> {
        let bank = &self.problem.bank;
        while let Some((_, sizes)) = self.waiting.first() {
            let Some(encoding) = &mut self.encoding else {
                self.encoding = Some(self.encode(sizes, effort)?);
                continue;
            };
            effort.check(|| {
                encoding.solver.bytes() + 8 * self.seen.iter().map(Vec::len).sum::<usize>()
            })?;
            if !encoding.solver.solve_slice(&[], effort)? {
                self.grow();
                continue;
            }
            let model = Interpretation::read(bank, &self.flat, encoding);
            let denials = |&symbol: &Symbol| {
                let first = encoding.cell(&self.flat, symbol, std::iter::empty());
                denials(
                    first,
                    bank.role(symbol),
                    model.table(symbol),
                    sizes[self.sorts.of_value(symbol)],
                )
            };
            let blocking = Vec::from_iter(self.shown.iter().flat_map(denials));
            encoding.solver.add(blocking);
            if self.seen.insert(self.least_numbering(bank, &model, effort)) {
                let atoms = match self.problem.guards.is_empty() {
                    true => {
                        model.atoms(bank, &self.sorts, sizes[0], &[0], |it| bank.is_written(it))
                    }
                    false => model.atoms_by_sort(self.problem, &self.sorts),
                };
                return Ok(Some(atoms.ok_or(Stop::Memory)?));
            }
        }
        Ok(None)
    }

    /// Moves on from sizes that have no more models.
    fn grow(&mut self) {
        (self.encoding, self.seen) = (None, FxHashSet::default());
        let Some((sum, sizes)) = self.waiting.pop_first() else { return };
        for sort in (0..sizes.len()).filter(|&sort| sizes[sort] < self.largest[sort]) {
            let mut larger = sizes.clone();
            larger[sort] += 1;
            self.waiting.insert((sum + 1, larger));
        }
    }

    fn encode(&self, sizes: &[usize], effort: &mut Effort) -> Result<ModelEncoding, Pause> {
        let extent = EncodingSize::of(&self.flat, sizes);
        effort.check_memory(extent.bytes())?;
        if extent.bytes() > MAX_BYTES {
            return Err(Stop::Memory.into());
        } else if effort.left() < extent.steps() as u64 {
            return Err(Pause::Slice);
        }
        Ok(ModelEncoding::new(&self.flat, &self.sorts, sizes.to_vec(), None, effort)?)
    }

    /// The tables in a row, with the elements numbered so that this is least.
    fn least_numbering(
        &self,
        bank: &Bank,
        model: &Interpretation,
        effort: &mut Effort,
    ) -> Vec<usize> {
        let tables = |old_of: Vec<Vec<usize>>| {
            let mut entries = Vec::new();
            for &symbol in &self.shown {
                let sort_at = |at| self.sorts.of_argument(symbol, at);
                let mut tuple = vec![0; bank.arity(symbol)];
                loop {
                    let entry = model.entry(
                        symbol,
                        tuple.iter().enumerate().map(|(at, &new)| old_of[sort_at(at)][new]),
                    );
                    entries.push(match bank.role(symbol) {
                        SymbolRole::Function => old_of[self.sorts.of_value(symbol)]
                            .iter()
                            .take_while(|&&it| it != entry)
                            .count(),
                        _ => entry,
                    });
                    if !advance(&mut tuple, bank.arity(symbol), |at| model.size(sort_at(at))) {
                        break;
                    }
                }
            }
            effort.spend(2 * entries.len());
            entries
        };
        numberings((0..self.sorts.count()).map(|sort| model.size(sort)))
            .into_iter()
            .map(tables)
            .min()
            .unwrap_or_default()
    }
}

/// One of these holds wherever the table differs.
fn denials(first: Lit, role: SymbolRole, table: &[usize], size: usize) -> Vec<Lit> {
    let deny = |(row, &entry): (usize, &usize)| match role {
        SymbolRole::Function => !first.offset(row * size + entry),
        _ => first.offset(row).signed(entry == 0),
    };
    table.iter().enumerate().map(deny).collect()
}

/// Each gives, by sort, the old number of each element. A sort that would make them too many keeps its numbers.
fn numberings(sizes: impl Iterator<Item = usize>) -> Vec<Vec<Vec<usize>>> {
    sizes.fold(vec![Vec::new()], |earlier, size| {
        let fits = (1..=size).fold(earlier.len(), usize::saturating_mul) <= MAX_NUMBERINGS;
        let orders = if fits { permutations(size) } else { vec![(0..size).collect()] };
        let longer = |sorts: &Vec<Vec<usize>>| {
            Vec::from_iter(
                orders.iter().map(|order| sorts.iter().chain([order]).cloned().collect()),
            )
        };
        earlier.iter().flat_map(longer).collect()
    })
}

fn permutations(size: usize) -> Vec<Vec<usize>> {
    (0..size).fold(vec![Vec::new()], |shorter, element| {
        let longer = |old: Vec<usize>| {
            (0..=element).map(move |at| [&old[..at], &[element], &old[at..]].concat())
        };
        shorter.into_iter().flat_map(longer).collect()
    })
}

/// From clauses such as `X = a | X = b`.
fn largest_sizes(problem: &Problem, sorts: &Sorts) -> Vec<usize> {
    // A place that no declared sort has, such as the value of a predicate, needs no elements.
    let mut largest = vec![if sorts.count() == 1 { usize::MAX } else { 1 }; sorts.count()];
    for &(_, guard) in &problem.guards {
        largest[sorts.of_argument(guard, 0)] = usize::MAX;
    }
    let bank = &problem.bank;
    let bounds = problem.clauses.iter().enumerate().filter(|(_, clause)| {
        clause.variables == 1
            && clause.literals.iter().all(|literal| {
                let names_element = |[one, other]: [Term; 2]| {
                    bank.is_ground(one) && other.is_variable()
                        || bank.is_ground(other) && one.is_variable()
                };
                literal.is_positive() && bank.sides(literal.atom()).is_some_and(names_element)
            })
    });
    for (number, clause) in bounds {
        let size = &mut largest[sorts.of_variable(number, 0)];
        *size = clause.literals.len().min(*size);
    }
    largest
}
