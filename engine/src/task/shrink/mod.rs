//! Cores that explain why a program has no model.
//!
//! With `not`, conditions or aggregates, leaving out a statement can create a contradiction, as
//! `:- not a.` has without the rule for `a`. So a part that merely has no model explains nothing.
//! Only two steps are taken, and after each the contradiction is still one that the whole has:
//!
//! - A statement that forbids is dropped, with all that only it depends on.
//! - A statement is dropped whose atoms nothing tests for absence.

mod clauses;
mod dependencies;
mod symbols;

pub(super) use clauses::shrink_core;
pub(super) use dependencies::{Dependencies, Role, Uses};
pub(super) use symbols::symbol_sources;

use crate::budget::Stop;

/// Whether these statements have a model. None if that is unknown, and an error ends the shrinking.
pub(super) type Trial<'a> = &'a mut dyn FnMut(&[usize]) -> Result<Option<bool>, Stop>;

/// Statements, by their numbers in order, that have no model.
pub(super) struct Shrinking<'a> {
    dependencies: &'a Dependencies,
    has_model: Trial<'a>,
    pub members: Vec<usize>,
    /// Whether a statement was kept only because its trial had no verdict.
    is_in_doubt: bool,
}

impl<'a> Shrinking<'a> {
    pub fn new(dependencies: &'a Dependencies, members: Vec<usize>, has_model: Trial<'a>) -> Self {
        Self { dependencies, has_model, members, is_in_doubt: false }
    }

    /// The statements of a conflict and those that they need, from the statements that a
    /// refutation `used`. Also says whether none of them is spare.
    pub fn conflict(
        dependencies: &'a Dependencies,
        used: &[usize],
        has_model: Trial<'a>,
    ) -> (Vec<usize>, bool) {
        // Every rule stays at first, so that no constraint is blamed for what the rules do alone.
        let mut all = Vec::from_iter(0..dependencies.len());
        let mut roots = used.to_vec();
        roots.extend(all.iter().filter(|&&number| dependencies.role(number) == Role::MayForbid));
        all = dependencies.cone(&roots, &all);
        let mut shrinking = Self::new(dependencies, all, has_model);
        let is_minimal = shrinking.minimise(used).is_ok() && !shrinking.is_in_doubt;
        if !is_minimal && shrinking.members.len() > used.len() {
            return (used.to_vec(), false);
        }
        (shrinking.members, is_minimal)
    }

    fn minimise(&mut self, used: &[usize]) -> Result<(), Stop> {
        loop {
            self.drop_forbidding(used)?;
            let before = self.members.clone();
            self.drop_matched(self.dependencies.only_matched(&before), used)?;
            // A rule that has gone may have been all that needed some others.
            let mut gone = without(&before, &self.members).into_iter();
            if gone.all(|number| self.dependencies.is_fact(number)) {
                return Ok(());
            }
        }
    }

    fn drop_forbidding(&mut self, used: &[usize]) -> Result<(), Stop> {
        let dependencies = self.dependencies;
        let mut roots = self.members.clone();
        roots.retain(|&number| dependencies.role(number) != Role::Derives);
        self.members = dependencies.cone(&roots, &self.members);
        for role in [Role::Constraint, Role::MayForbid] {
            let mut candidates = roots.clone();
            candidates.retain(|&number| dependencies.role(number) == role);
            drop_runs(candidates, used, |run| {
                let rest = without(&roots, run);
                let is_dropped = self.try_members(dependencies.cone(&rest, &self.members))?;
                if is_dropped {
                    roots = rest;
                }
                Ok(is_dropped)
            })?;
        }
        Ok(())
    }

    /// Drops those of the candidates that it can. They must be [only matched](Dependencies::only_matched).
    pub fn drop_matched(&mut self, candidates: Vec<usize>, used: &[usize]) -> Result<(), Stop> {
        drop_runs(candidates, used, |run| self.try_members(without(&self.members, run)))
    }

    /// Goes on with this part of the members if it has no model, and says whether it does.
    fn try_members(&mut self, part: Vec<usize>) -> Result<bool, Stop> {
        if part.len() == self.members.len() {
            return Ok(true);
        }
        let has_model = (self.has_model)(&part)?;
        self.is_in_doubt |= has_model.is_none();
        if has_model == Some(false) {
            self.members = part;
        }
        Ok(has_model == Some(false))
    }
}

/// Offers runs of the candidates to `try_drop`, and halves each that cannot go. The first run is
/// those that were not `used`, which can mostly go at once.
fn drop_runs(
    candidates: Vec<usize>,
    used: &[usize],
    mut try_drop: impl FnMut(&[usize]) -> Result<bool, Stop>,
) -> Result<(), Stop> {
    let unused = without(&candidates, used);
    let used = without(&candidates, &unused);
    let mut runs = vec![&used[..], &unused[..]];
    while let Some(run) = runs.pop() {
        if !run.is_empty() && !try_drop(run)? && run.len() > 1 {
            let (first, second) = run.split_at(run.len() / 2);
            runs.extend([first, second]);
        }
    }
    Ok(())
}

/// Both are in order.
fn without(all: &[usize], left_out: &[usize]) -> Vec<usize> {
    all.iter().copied().filter(|number| left_out.binary_search(number).is_err()).collect()
}
