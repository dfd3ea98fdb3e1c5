//! Lists the finite models of a problem, the smallest first.

use rustc_hash::FxHashSet;

use super::distinct::Distinct;
use super::encode::{EncodingSize, ModelEncoding, advance};
use super::flatten::Flat;
use super::{ConstantPolicy, Interpretation, MAX_BYTES};
use crate::budget::Stop;
use crate::first_order::clauses::{Bank, Problem, Purity, Sorts, Symbol, SymbolRole, Term};
use crate::sat::{Backend, Lit};
use crate::work::{Effort, Pause};

/// Up to this size, models that differ only in the numbers of their elements count as one.
const MAX_RENUMBERED: usize = 6;

pub(crate) struct ModelListing<'a> {
    problem: &'a Problem,
    sorts: Sorts,
    flat: Flat,
    /// The user's symbols. Models that agree on these are one.
    shown: Vec<Symbol>,
    size: usize,
    largest: usize,
    encoding: Option<ModelEncoding>,
    seen: FxHashSet<Vec<usize>>,
}

impl<'a> ModelListing<'a> {
    /// The problem's equality must be built in.
    pub fn new(problem: &'a Problem) -> Self {
        let (bank, sorts) = (&problem.bank, Sorts::single(problem));
        let distinct = Distinct::find(problem, &sorts, ConstantPolicy::Merged);
        Self {
            problem,
            size: distinct.counts[0].max(1),
            largest: largest_size(problem).unwrap_or(usize::MAX),
            flat: Flat::new(problem, &sorts, distinct, Purity::ignored(problem)),
            sorts,
            shown: bank.symbols().filter(|&symbol| bank.is_written(symbol)).collect(),
            encoding: None,
            seen: FxHashSet::default(),
        }
    }

    /// The atoms of the next model. None if a clause bounds the size, and all models have been given.
    pub fn next(&mut self, effort: &mut Effort) -> Result<Option<Vec<String>>, Pause> {
        let bank = &self.problem.bank;
        while self.size <= self.largest {
            let Some(encoding) = &mut self.encoding else {
                self.encoding = Some(self.encode(effort)?);
                continue;
            };
            effort.check(|| {
                encoding.solver.bytes() + 8 * self.seen.iter().map(Vec::len).sum::<usize>()
            })?;
            if !encoding.solver.solve_slice(&[], effort)? {
                (self.size, self.encoding, self.seen) = (self.size + 1, None, FxHashSet::default());
                continue;
            }
            let model = Interpretation::read(bank, &self.flat, encoding);
            let denials = |&symbol: &Symbol| {
                let first = encoding.cell(&self.flat, symbol, std::iter::empty());
                denials(first, bank.role(symbol), model.table(symbol), self.size)
            };
            let blocking = Vec::from_iter(self.shown.iter().flat_map(denials));
            encoding.solver.add(blocking);
            if self.seen.insert(self.least_numbering(bank, &model, effort)) {
                let atoms =
                    model.atoms(bank, &self.sorts, self.size, &[0], |it| bank.is_written(it));
                return Ok(Some(atoms.ok_or(Stop::Memory)?));
            }
        }
        Ok(None)
    }

    fn encode(&self, effort: &mut Effort) -> Result<ModelEncoding, Pause> {
        let extent = EncodingSize::of(&self.flat, &[self.size]);
        effort.check_memory(extent.bytes())?;
        if extent.bytes() > MAX_BYTES {
            return Err(Stop::Memory.into());
        } else if effort.left() < extent.steps() as u64 {
            return Err(Pause::Slice);
        }
        Ok(ModelEncoding::new(&self.flat, &self.sorts, vec![self.size], None, effort)?)
    }

    /// The tables in a row, with the elements numbered so that this is least.
    fn least_numbering(
        &self,
        bank: &Bank,
        model: &Interpretation,
        effort: &mut Effort,
    ) -> Vec<usize> {
        let tables = |old_of: Vec<usize>| {
            let mut entries = Vec::new();
            for &symbol in &self.shown {
                let mut tuple = vec![0; bank.arity(symbol)];
                loop {
                    let entry = model.entry(symbol, tuple.iter().map(|&new| old_of[new]));
                    entries.push(match bank.role(symbol) {
                        SymbolRole::Function => {
                            old_of.iter().take_while(|&&it| it != entry).count()
                        }
                        _ => entry,
                    });
                    if !advance(&mut tuple, bank.arity(symbol), |_| self.size) {
                        break;
                    }
                }
            }
            effort.spend(2 * entries.len());
            entries
        };
        numberings(self.size).into_iter().map(tables).min().unwrap_or_default()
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

fn numberings(size: usize) -> Vec<Vec<usize>> {
    if size > MAX_RENUMBERED {
        return vec![(0..size).collect()];
    }
    (0..size).fold(vec![Vec::new()], |shorter, element| {
        let longer = |old: Vec<usize>| {
            (0..=element).map(move |at| [&old[..at], &[element], &old[at..]].concat())
        };
        shorter.into_iter().flat_map(longer).collect()
    })
}

/// From a clause such as `X = a | X = b`.
fn largest_size(problem: &Problem) -> Option<usize> {
    let bank = &problem.bank;
    let bounds = problem.clauses.iter().filter(|clause| {
        clause.variables == 1
            && clause.literals.iter().all(|literal| {
                let names_element = |[one, other]: [Term; 2]| {
                    bank.is_ground(one) && other.is_variable()
                        || bank.is_ground(other) && one.is_variable()
                };
                literal.is_positive() && bank.sides(literal.atom()).is_some_and(names_element)
            })
    });
    bounds.map(|clause| clause.literals.len()).min()
}
