//! A model for people to read: constants differ where they can, and no atom is true needlessly.

use super::encode::ModelEncoding;
use super::flatten::Flat;
use super::{ConstantPolicy, FiniteModels, Found, Interpretation};
use crate::first_order::clauses::{Bank, InputClause, Literal, Problem, Purity, Sorts, Symbol};
use crate::sat::Backend;
use crate::work::{Effort, Pause};

/// With more constants, the clauses that keep them apart would be too many.
const MAX_APART: usize = 100;
/// A search that keeps more constants apart may never end, so it gets only this part of the work.
const ATTEMPTS: u64 = 12;

/// None if there is no finite model within the effort. The `minimised` predicates are true only where they must be.
pub(crate) fn readable_model(
    problem: &Problem,
    sorts: &Sorts,
    minimised: &[Symbol],
    effort: &mut Effort,
) -> Option<Interpretation> {
    let bank = &problem.bank;
    let mut constants = Vec::from_iter(bank.functions().filter(|&it| bank.arity(it) == 0));
    if !problem.guards.is_empty() {
        // A new constant that stands only under its guard just keeps its sort from being empty.
        let mut counts = vec![0; bank.symbols().len()];
        problem
            .clauses
            .iter()
            .for_each(|it| problem.visit_symbols(it, |symbol| counts[symbol.index()] += 1));
        constants.retain(|&constant| bank.is_written(constant) || counts[constant.index()] > 1);
    }
    constants.sort_by_key(|&constant| !bank.is_written(constant));
    constants.truncate(MAX_APART);
    let (whole, share) = (effort.left(), effort.left() / ATTEMPTS);
    let mut attempt = |apart: &[Symbol], least_size, work| {
        let problem = with_apart(problem, sorts, apart);
        let purity = Purity::ignored(&problem);
        let mut finder =
            FiniteModels::with(&problem, sorts.clone(), ConstantPolicy::Merged, purity);
        finder.sizes.reach(least_size);
        finder.minimised = minimised;
        let mut part = effort.part(work);
        let found = finder.find(&mut part);
        effort.spend(part.spent() as usize);
        let Ok(Found::Model(model)) = found else { return None };
        Some(model)
    };
    // With room for all, even constants of different sorts need share no element.
    let all_apart = attempt(&constants, constants.len(), share);
    if let Some(model) = all_apart.or_else(|| attempt(&constants, 1, share)) {
        return Some(model);
    }
    let (mut best, mut apart) = (attempt(&[], 1, whole)?, Vec::new());
    for constant in constants {
        let value = |symbol| (sorts.of_value(symbol), best.entry(symbol, std::iter::empty()));
        let is_apart = apart.iter().all(|&other| value(other) != value(constant));
        apart.push(constant);
        if !is_apart {
            match attempt(&apart, 1, share / 2) {
                Some(better) => best = better,
                None => _ = apart.pop(),
            }
        }
    }
    Some(best)
}

fn with_apart(problem: &Problem, sorts: &Sorts, constants: &[Symbol]) -> Problem {
    let mut problem = problem.clone();
    for (at, &one) in constants.iter().enumerate() {
        for &other in
            constants[..at].iter().filter(|&&it| sorts.of_value(it) == sorts.of_value(one))
        {
            let [left, right] = [one, other].map(|constant| problem.bank.apply(constant, &[]));
            let literals = vec![Literal::new(problem.bank.equation(left, right), false)];
            problem.clauses.push(InputClause {
                literals,
                variables: 0,
                is_goal: false,
                statement: 0,
            });
        }
    }
    problem
}

/// Makes each atom false in turn, if a model allows that beside the earlier ones. It stops when half
/// of the work is used, so that the rest can check the model.
pub(super) fn minimise(
    model: &mut Interpretation,
    predicates: &[Symbol],
    (bank, flat, encoding): (&Bank, &Flat, &mut ModelEncoding),
    effort: &mut Effort,
) {
    let mut part = effort.part(effort.left() / 2);
    let mut run = || -> Result<(), Pause> {
        for &predicate in predicates {
            let first = encoding.cell(flat, predicate, std::iter::empty());
            for row in 0..model.table(predicate).len() {
                let mut wanted = !first.offset(row);
                if model.table(predicate)[row] == 1 {
                    if encoding.solver.solve_slice(&[wanted], &mut part)? {
                        *model = Interpretation::read(bank, flat, encoding);
                        part.spend(model.entries());
                    } else {
                        wanted = !wanted;
                    }
                }
                encoding.solver.add([wanted]);
            }
        }
        Ok(())
    };
    _ = run();
    effort.spend(part.spent() as usize);
}
