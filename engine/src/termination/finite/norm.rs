//! Ways to measure a ground term by an integer.

use rustc_hash::FxHashMap;

use super::modes::{Rigid, SKELETON, SPINE, WHOLE};
use super::transition::Transition;
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::logic::row::{self, Functor, RowToken};
use crate::termination::logic::{Logic, ProcedureId};
use crate::termination::strongly_connected;

const MOST_FUNCTORS: usize = 8;
const MOST_HEIGHTS: usize = 8;

/// A term weighs its functor's own weight, plus a multiple of the weight of each argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Weights {
    Size,
    Spine,
    Skeleton,
    /// The nodes with this functor that have only such nodes above them.
    Top(Functor),
    Count(Functor),
    /// The size, with one argument counted this many times.
    Scaled(Functor, u32, i64),
}

impl Weights {
    pub const BASIC: [Weights; 3] = [Weights::Size, Weights::Spine, Weights::Skeleton];

    pub fn of_functor(self, functor: Functor) -> i64 {
        i64::from(match self {
            Weights::Top(counted) | Weights::Count(counted) => functor == counted,
            _ => functor.arity > 0,
        })
    }

    pub fn factor(self, logic: &Logic, functor: Functor, at: u32) -> i64 {
        match self {
            Weights::Spine => i64::from(at + 1 == functor.arity),
            Weights::Skeleton => i64::from(logic.is_skeleton(functor, at)),
            Weights::Top(counted) => i64::from(functor == counted),
            Weights::Scaled(scaled, position, factor) if (scaled, position) == (functor, at) => {
                factor
            }
            _ => 1,
        }
    }

    /// Weights made for the functors that the transitions take apart or build.
    pub fn tailored(transitions: &[Transition]) -> Vec<Weights> {
        let mut functors = Vec::new();
        for token in transitions.iter().flat_map(|it| it.head.iter().chain(&it.call)) {
            match *token {
                RowToken::Functor(functor)
                    if functors.len() < MOST_FUNCTORS && !functors.contains(&functor) =>
                {
                    functors.push(functor);
                }
                _ => {}
            }
        }
        let compounds = || functors.iter().copied().filter(|functor| functor.arity > 0);
        let scaled = |factor| {
            compounds().flat_map(move |functor| {
                (0..functor.arity.min(4)).map(move |at| Weights::Scaled(functor, at, factor))
            })
        };
        let counts = functors.iter().copied().map(Weights::Count);
        compounds().map(Weights::Top).chain(scaled(2)).chain(scaled(0)).chain(counts).collect()
    }
}

/// Pairs of columns of tables, read as the edges of a graph.
pub type ColumnPairs = Vec<(ProcedureId, usize, usize)>;

#[derive(Debug)]
pub enum Norm<'a> {
    Linear(Weights),
    /// What an integer is worth. This alone can be negative.
    Value,
    /// The place of a term in a topological order of some facts. Other terms have 0.
    Height(FxHashMap<&'a [RowToken], i64>),
}

impl<'a> Norm<'a> {
    /// The part of a term that must be fixed for the term to have one measure.
    pub fn needs(&self) -> Rigid {
        match self {
            Norm::Linear(Weights::Spine) => SPINE,
            Norm::Linear(Weights::Skeleton) => SKELETON,
            _ => WHOLE,
        }
    }

    /// The graphs worth trying: all the tables together, then each pair of columns by itself.
    pub fn graphs(logic: &Logic, procedures: &[ProcedureId]) -> Vec<ColumnPairs> {
        let arity = |table: ProcedureId| logic.procedures[table].arity;
        let tables = || {
            procedures.iter().copied().filter(|&at| logic.procedures[at].is_table && arity(at) > 1)
        };
        let mut graphs: Vec<ColumnPairs> = vec![tables().map(|table| (table, 0, 1)).collect()];
        for table in tables() {
            let pairs = (1..arity(table).min(5))
                .flat_map(|to| (0..to).map(move |from| vec![(table, from, to)]));
            graphs.extend(pairs);
        }
        graphs.dedup();
        graphs.retain(|graph| !graph.is_empty());
        graphs.truncate(MOST_HEIGHTS);
        graphs
    }

    pub fn height(logic: &'a Logic, fuel: &Fuel, columns: &ColumnPairs) -> OrGaveUp<Self> {
        let (mut numbers, mut edges) = (FxHashMap::default(), Vec::new());
        for &(table, from, to) in columns {
            for fact in logic.rules_of(table) {
                fuel.spend(1)?;
                let [from, to] = [from, to].map(|at| {
                    let next = numbers.len() as i64;
                    *numbers
                        .entry(row::terms(&fact.head).nth(at).unwrap_or_default())
                        .or_insert(next)
                });
                edges.push((from as usize, to as usize));
            }
        }
        let mut heights = vec![0; numbers.len()];
        for (members, height) in
            strongly_connected(numbers.len(), edges.into_iter()).into_iter().zip(0..)
        {
            members.into_iter().for_each(|member| heights[member] = height);
        }
        numbers.values_mut().for_each(|number| *number = heights[*number as usize]);
        Ok(Norm::Height(numbers))
    }
}
