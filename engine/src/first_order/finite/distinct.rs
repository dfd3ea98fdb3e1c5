//! Constants that unit clauses keep apart can be given elements of their own before any search.

use rustc_hash::FxHashMap;

use crate::first_order::clauses::{Problem, Sort, Sorts, Symbol};

/// What to do with a sort that has only constants, none of which must be equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConstantPolicy {
    /// Let them share elements, so that models can be small.
    Merged,
    /// Give each its own. That spares the solver from showing that fewer will not do.
    Apart,
}

impl ConstantPolicy {
    /// The sorts whose constants are kept apart without any clause saying so.
    pub fn sorts_apart(self, problem: &Problem, sorts: &Sorts) -> Vec<Sort> {
        let is_free = |&sort: &Sort| {
            let has_several = sorts.functions[sort].len() > 1;
            has_several && !sorts.has_equations[sort] && sorts.is_finite(&problem.bank, sort)
        };
        (0..sorts.count()).filter(|_| self == Self::Apart).filter(is_free).collect()
    }
}

#[derive(Debug)]
pub(super) struct Distinct {
    pub elements: FxHashMap<Symbol, usize>,
    /// By sort: how many elements are given out.
    pub counts: Vec<usize>,
    /// The clauses that say so.
    pub sources: Vec<usize>,
}

impl Distinct {
    /// In each sort, a large set of constants of which any two differ, chosen greedily.
    pub fn find(problem: &Problem, sorts: &Sorts, constants: ConstantPolicy) -> Self {
        let bank = &problem.bank;
        let mut reasons = FxHashMap::default();
        let mut degrees = vec![0_usize; bank.symbols().len()];
        for (source, clause) in problem.clauses.iter().enumerate() {
            if let [only] = clause.literals[..]
                && let Some(sides) = bank.sides(only.atom())
                && !only.is_positive()
                && sides.iter().all(|&side| bank.is_ground(side) && bank.size(side) == 1)
            {
                let [left, right] = sides.map(|side| bank.symbol(side));
                reasons.extend([((left, right), source), ((right, left), source)]);
                degrees[left.index()] += 1;
                degrees[right.index()] += 1;
            }
        }
        let mut found =
            Self { elements: FxHashMap::default(), counts: Vec::new(), sources: Vec::new() };
        for functions in &sorts.functions {
            let mut candidates: Vec<_> =
                functions.iter().filter(|it| degrees[it.index()] > 0).collect();
            candidates.sort_by_key(|constant| std::cmp::Reverse(degrees[constant.index()]));
            let mut chosen = Vec::new();
            for &constant in candidates {
                let apart = chosen.iter().map(|&other| reasons.get(&(constant, other)).copied());
                if let Some(sources) = apart.collect::<Option<Vec<_>>>() {
                    found.sources.extend(sources);
                    found.elements.insert(constant, chosen.len());
                    chosen.push(constant);
                }
            }
            found.counts.push(chosen.len());
        }
        for sort in constants.sorts_apart(problem, sorts) {
            found.elements.extend(sorts.functions[sort].iter().copied().zip(0..));
            found.counts[sort] = sorts.functions[sort].len();
        }
        found
    }
}
