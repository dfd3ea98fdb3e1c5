//! The clauses as they are, for where magic rules do not apply or do not end.

use std::borrow::Cow;

use super::listing::Listing;
use super::residue::Residue;
use super::sink::{Cut, Flow};
use crate::budget::{Budget, Halt};
use crate::program::Program;
use crate::term::Terms;
use crate::transform::query::Scope;
use crate::transform::{herbrand_closure, prepare};
use crate::tree::{Options, Search};

/// Clauses that may have endless instances get this long to show that they do not.
const INSTANTIATION_FUEL: u64 = 256;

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

pub(super) enum Unguided<'p> {
    Instantiated(Box<Residue<'p>>),
    Listed(Box<Listing<'p>>),
}

impl<'p> Unguided<'p> {
    /// Only the tree search can tell whether an arithmetic fault is ever reached, or find a finite
    /// model among endless instances.
    pub fn new(scope: &'p Scope, clauses: &'p Program, fuel: u64, budget: &Budget) -> Flow<Self> {
        let options = Options { enumerate: true, definite: true, ..Options::default() };
        let tree = Search::with_terms(clauses, Terms::default(), options, budget)?;
        let patience = if tree.must_end() { fuel } else { fuel.min(INSTANTIATION_FUEL) };
        match Residue::new(scope, tree.instantiating(clauses, budget)?, patience, budget) {
            Ok(residue) => Ok(Self::Instantiated(residue.into())),
            Err(Cut::OutOfFuel | Cut::Halted(Halt::Undecided(_))) => {
                Ok(Self::Listed(Listing::new(scope, tree, fuel).into()))
            }
            Err(cut) => Err(cut),
        }
    }
}
