//! How often each procedure is called.

use super::code::ProcedureId;
use crate::program::Predicate;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Calls {
    pub predicate: Predicate,
    /// None for a dynamic predicate that the text gives no clause.
    pub first_clause: Option<Span>,
    pub count: u64,
}

#[derive(Default)]
pub struct CallCounts {
    /// Whether every call counts. Otherwise only those do at which the machine checks its budget,
    /// which costs nothing and still shows the most frequent.
    pub is_exact: bool,
    by_procedure: Vec<u64>,
}

impl CallCounts {
    pub fn new(is_exact: bool) -> Self {
        Self { is_exact, by_procedure: Vec::new() }
    }

    #[inline]
    pub fn add(&mut self, procedure: ProcedureId) {
        match self.by_procedure.get_mut(procedure) {
            Some(count) => *count += 1,
            None => {
                self.by_procedure.resize(procedure, 0);
                self.by_procedure.push(1);
            }
        }
    }

    pub fn of(&self, procedure: ProcedureId) -> u64 {
        self.by_procedure.get(procedure).copied().unwrap_or(0)
    }
}
