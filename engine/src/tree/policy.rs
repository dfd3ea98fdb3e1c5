//! How a strategy tells the search which clause instances to consider.

use crate::budget::{Budget, Halt};
use crate::proof::Instance;
use crate::term::{TermId, Terms};

/// What a policy says after it has made its offers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Supply {
    /// It has no more to offer unless the candidate grows.
    Exhausted,
    /// It stopped to give the other instances their turn, and wants to be asked again.
    More,
}

/// What a policy has done over all branches, and what it holds now.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Load {
    pub steps: u64,
    /// Its own goals and continuations.
    pub atoms: u64,
    pub bytes: usize,
}

/// The search matches the clauses that no policy governs. Of the others it sees only the instances
/// that the policy offers. It checks them, keeps them until the branch is left, chooses among them
/// fairly, and records the proof, so a policy can lose a refutation but never make a wrong one.
///
/// Clauses are numbered as in the program that the search runs, and predicates as in its
/// [`Graph`](crate::program::Graph).
pub(crate) trait Policy {
    fn governs(&self, clause: usize) -> bool;

    /// The atom has joined the candidate, for whatever reason.
    fn add(&mut self, predicate: usize, arguments: &[TermId], terms: &Terms);

    fn load(&self) -> Load;

    /// Remembers the present state, for the [`leave_branch`](Self::leave_branch) that matches.
    fn enter_branch(&mut self);

    fn leave_branch(&mut self);

    /// Does a bounded amount of work, and offers instances with all their variables bound. They are
    /// taken in order, and one is dropped unless its antecedent holds by then: so offer the steps
    /// that derive an atom before the instance that needs it. Offering one twice is harmless.
    ///
    /// The search asks before every split, and again after an offer has added an atom.
    fn propose(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        offers: &mut Vec<Instance>,
    ) -> Result<Supply, Halt>;
}
