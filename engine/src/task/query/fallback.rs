//! The clauses as they are, for where magic rules do not apply or do not end.

use std::borrow::Cow;

use super::sat_finder::SatFinder;
use super::saturation::SLICE;
use super::sink::{Flow, Interrupt};
use super::tree_finder::TreeFinder;
use crate::budget::{Budget, Halt};
use crate::program::Program;
use crate::term::Terms;
use crate::transform::query::Scope;
use crate::transform::{herbrand_closure, prepare};
use crate::tree::{Instantiator, Options, Search};
use crate::work::Effort;

/// Clauses that may have endless instances get this long to show that they do not.
const INSTANTIATION_WORK: u64 = 256 * SLICE;

/// The clauses that matter. An unbound variable ranges over the terms of the whole program.
pub(super) fn plain_clauses(scope: &Scope) -> Result<Program, Halt> {
    let clauses = match scope.is_range_restricted() {
        true => scope.relevant_clauses().cloned().collect(),
        false => scope.clauses.iter().map(|clause| clause.clone().into_owned()).collect(),
    };
    let mut program = scope.program.with_clauses(clauses);
    if let Cow::Owned(prepared) = prepare(&program) {
        program = prepared;
    }
    match herbrand_closure(&program)? {
        Some(closure) => closure.gap.map_or(Ok(closure.program), Err),
        None => Ok(program),
    }
}

pub(super) enum Fallback<'p> {
    Instantiated(Box<SatFinder<'p>>),
    Listed(Box<TreeFinder<'p>>),
}

impl<'p> Fallback<'p> {
    /// Only the tree search can tell whether an arithmetic fault is ever reached, or find a finite
    /// model among endless instances.
    pub fn new(scope: &'p Scope, clauses: &'p Program, work: u64, budget: &Budget) -> Flow<Self> {
        let options = Options { enumerate: true, definite: true, ..Options::default() };
        let tree = Search::new(clauses, Terms::default(), options, budget)?;
        let limit = if tree.must_end() { work } else { work.min(INSTANTIATION_WORK) };
        let instantiator = Instantiator::new(clauses, tree.model().terms().clone(), budget)?;
        match SatFinder::new(scope, instantiator, limit, budget) {
            Ok(finder) => Ok(Self::Instantiated(finder.into())),
            Err(Interrupt::OutOfWork | Interrupt::Halted(Halt::Undecided(_))) => {
                Ok(Self::Listed(TreeFinder::new(scope, tree, Effort::new(budget, work)).into()))
            }
            Err(interrupt) => Err(interrupt),
        }
    }
}
