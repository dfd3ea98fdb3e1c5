//! What the second step of a query asks of a search for stable models.

use super::saturation::Row;
use super::sink::{Flow, Sink};
use crate::term::Terms;

/// For each abducible predicate, the atoms that are assumed.
pub(super) type Assumptions = Vec<Vec<Row>>;

/// What a model should be like. By default any will do.
#[derive(Clone, Copy, Default)]
pub(super) struct Requirements<'a> {
    /// Some of these answers must hold, if the flag is true, or else some must not.
    pub some_of: Option<(&'a [Row], bool)>,
    /// It must not make all the assumptions of any of these sets.
    pub barred: &'a [Assumptions],
    /// It may make only these assumptions.
    pub allowed: Option<&'a Assumptions>,
}

/// What a model says of the query.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Witness {
    pub answers: Vec<Row>,
    pub assumed: Assumptions,
}

pub(super) trait Finder {
    /// It advances the sink's clock.
    fn find(&mut self, required: Requirements, sink: &mut Sink) -> Flow<Option<Witness>>;

    /// Those of every row that is passed in or out.
    fn terms(&self) -> &Terms;
}
