//! Leads a new search straight to a model that another has found.

use rustc_hash::FxHashMap;

use super::branch::Branch;
use super::candidate::each_written;
use super::choice::Choice;
use super::ids::{AtomId, span};
use super::model::Model;
use super::subset::{Run, Runs};
use super::waiting::Item;
use crate::term::TermId;

pub(super) struct Guide {
    /// The subsets of the model's atoms, by predicate and term arguments.
    atoms: FxHashMap<(usize, Box<[TermId]>), Vec<Runs>>,
}

/// Both are in order.
fn is_inside(inner: &[Run], outer: &[Run]) -> bool {
    let has = |member| {
        let at = outer.partition_point(|&(_, end)| end <= member);
        outer.get(at).is_some_and(|&(start, _)| start <= member)
    };
    inner.iter().flat_map(|&(start, end)| start..end).all(has)
}

fn key(model: &Model, atom: AtomId) -> (usize, Box<[TermId]>) {
    (model.predicate(atom), model.arguments(atom).into())
}

impl Guide {
    pub fn to(model: &Model) -> Self {
        let atoms =
            (0..model.graph().predicates.len()).flat_map(|predicate| model.atoms(predicate));
        Self {
            atoms: atoms.map(|atom| (key(model, atom), model.candidate.subsets(atom))).collect(),
        }
    }

    /// How many children of a split come before the first that agrees with the model.
    pub fn children_to_skip(&self, branch: &Branch, choice: Choice) -> usize {
        let waiting = &branch.waiting;
        let subsets = |atom| self.atoms.get(&key(&branch.model, atom));
        let holds = |item: &Item| {
            let written = each_written(&waiting.runs[span(&item.runs)]);
            subsets(item.atom).is_some_and(|all| {
                all.iter().zip(written).all(|(subset, written)| is_inside(subset, written))
            })
        };
        match choice {
            Choice::Disjunction(instance) => {
                let agrees = |alternative| waiting.items_of(alternative).iter().all(holds);
                waiting.live(instance).position(agrees).unwrap_or(0)
            }
            Choice::Assume(atom) => subsets(atom).is_some().into(),
            Choice::Label { atom, argument, pivot } => {
                subsets(atom).is_some_and(|all| all[argument][0].0 >= pivot).into()
            }
        }
    }
}
