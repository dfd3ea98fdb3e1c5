//! What instantiating a program cost, as either grounder measures it.

use crate::budget::Halt;
use crate::program::Predicate;
use crate::source::Span;

/// How many atoms of each predicate are spelled out.
pub(crate) const SAMPLES: usize = 4;
/// An argument with more symbols than this makes its atom too long for a sample.
pub(crate) const LARGEST_SAMPLE_TERM: u16 = 30;

#[derive(Debug, Default)]
pub(crate) struct Profile {
    pub statements: Vec<StatementCost>,
    pub predicates: Vec<PredicateSize>,
    /// Why the instantiation did not end.
    pub halt: Option<Halt>,
}

#[derive(Debug)]
pub(crate) struct StatementCost {
    pub span: Span,
    pub instances: u64,
    pub seconds: f64,
    /// False if the run ended before it had found every instance.
    pub is_complete: bool,
    /// How many instances it would have had, if it was cut short and could be sampled.
    pub estimate: Option<u64>,
    /// Whether facts settle its instances, so that they leave no ground rules.
    pub is_settled: bool,
    /// If it has no instance: the literal that none gets past.
    pub blocker: Option<Span>,
}

#[derive(Debug)]
pub(crate) struct PredicateSize {
    pub predicate: Predicate,
    pub atoms: u64,
    pub samples: Vec<String>,
}
