//! Finds the model that a question is about.

use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::Speller;
use super::subject::Subject;
use crate::budget::{Budget, Stop};
use crate::ground::asp::Output;
use crate::ground::{AtomId, GroundProgram, Literal, Origin};
use crate::stable::{self, Enumeration, Model, Progress, Search};
use crate::work::{Effort, Pause};

/// A model as a listing names it.
#[derive(Clone, Copy)]
pub(crate) struct ModelName<'a> {
    pub shown: &'a [String],
    /// Its place among the models that show just that.
    pub nth: usize,
}

pub(super) fn effort_for(ground: &GroundProgram, budget: &Budget) -> Effort {
    let mut effort = Effort::unlimited(budget);
    effort.bytes_elsewhere = ground.bytes();
    effort
}

/// By atom, whether it holds.
pub(super) fn truths(ground: &GroundProgram, model: Model) -> Vec<bool> {
    (0..ground.atom_count() as AtomId).map(|atom| model.holds(Literal::atom(atom))).collect()
}

/// Each atom and term that may be shown and whose literal passes the test, in the order of a listing.
fn showable(
    subject: &Subject,
    ground: &GroundProgram,
    is_wanted: impl Fn(Literal) -> bool,
    budget: &Budget,
) -> Result<Vec<(String, Literal)>, Stop> {
    let speller = Speller { subject, atoms: &ground.atoms, values: &ground.values, budget };
    let mut found = Vec::new();
    for &atom in Output::new(ground, budget)?.atoms() {
        budget.tick_holding(|| ground.bytes() + 100 * found.len())?;
        if is_wanted(Literal::atom(atom)) {
            found.push((speller.atom(atom)?, Literal::atom(atom)));
        }
    }
    for &(term, condition) in ground.shown.iter().filter(|(_, it)| is_wanted(*it)) {
        found.push((speller.value(term)?, condition));
    }
    Ok(found)
}

pub(super) fn shown(
    subject: &Subject,
    ground: &GroundProgram,
    model: Model,
    budget: &Budget,
) -> Result<Vec<String>, Stop> {
    let found = showable(subject, ground, |literal| model.holds(literal), budget)?;
    Ok(found.into_iter().map(|(text, _)| text).collect())
}

pub(super) fn require(ground: &mut GroundProgram, literal: Literal) {
    ground.rules.add(Origin::Given, false, &[], [literal.negated()]);
}

/// What `read` takes from some model that has the atom, or from any.
pub(super) fn any_model<T>(
    ground: &mut GroundProgram,
    atom: Option<AtomId>,
    budget: &Budget,
    read: impl FnOnce(&GroundProgram, Model) -> Result<T, Stop>,
) -> Result<Option<T>, Stop> {
    let rules = ground.rules.list.len();
    atom.into_iter().for_each(|atom| require(ground, Literal::atom(atom)));
    let mut effort = effort_for(ground, budget);
    let mut search = Search::new(ground, &mut effort)?;
    let has_model = search.find(ground, 1, &mut effort).map_err(Pause::into_stop)?;
    ground.rules.truncate(rules);
    has_model.then(|| read(ground, search.model())).transpose()
}

/// The truths of the model with this name. Where it has costs, the first is a cheapest.
pub(super) fn named_model(
    subject: &Subject,
    ground: &mut GroundProgram,
    name: ModelName,
    budget: &Budget,
) -> Result<Option<Vec<bool>>, Stop> {
    let wanted = FxHashSet::from_iter(name.shown);
    let (rules, mut ways) = (ground.rules.list.len(), FxHashMap::<_, Vec<_>>::default());
    for (text, literal) in showable(subject, ground, |_| true, budget)? {
        match wanted.get(&text) {
            Some(&text) => ways.entry(text).or_default().push(literal),
            None => require(ground, literal.negated()),
        }
    }
    for text in name.shown {
        let is_shown = ground.formulas.any(ways.get(text).into_iter().flatten().copied());
        require(ground, is_shown);
    }
    let found = nth_model(ground, name.nth, budget);
    ground.rules.truncate(rules);
    found
}

fn nth_model(
    ground: &GroundProgram,
    nth: usize,
    budget: &Budget,
) -> Result<Option<Vec<bool>>, Stop> {
    let mut effort = effort_for(ground, budget);
    let Some(solver) = stable::solver_with_model(ground, 1, &mut effort)? else { return Ok(None) };
    if ground.has_costs() && nth == 0 {
        let mut best = None;
        stable::optimize(ground, solver, 1, &mut effort, |progress| {
            if let Progress::Better(model, _) = progress {
                best = Some(truths(ground, model));
            }
            Ok(true)
        })?;
        return Ok(best);
    }
    let mut all = Enumeration::new(solver);
    for _ in 0..=nth {
        if !all.advance(&mut effort).map_err(Pause::into_stop)? {
            return Ok(None);
        }
    }
    Ok(Some(truths(ground, all.solver.model())))
}
