//! Why an atom, or an answer to a query, is in an answer set.

use super::with_parts;
use crate::budget::Budget;
use crate::explain::{self, Claim, ModelName, Subject};
use crate::program::Program;
use crate::task::prepared::reason;
use crate::task::supports::cannot_explain;
use crate::task::why::no_such_model;
use crate::task::{Failure, WhyReport};

/// `text` is that of the claim.
pub(in crate::task) fn why(
    program: &Program,
    (claim, text): (Claim, String),
    model: Option<ModelName>,
    budget: &Budget,
) -> Result<WhyReport, Failure> {
    let program = with_parts(program, budget);
    let program = &*program.unpacked();
    let subject = Subject::new(program, Some(claim))
        .map_err(|obstacle| Failure::Inapplicable(cannot_explain(program, obstacle)))?;
    let (derivation, reason) = match explain::why(&subject, model, budget) {
        Ok(derivation) => (derivation.ok_or_else(no_such_model)?, None),
        Err(halt) => (Vec::new(), Some(reason(halt)?)),
    };
    let holds = reason.is_none().then_some(!derivation.is_empty());
    let atom = derivation.first().map_or(text, |root| root.atom.clone());
    Ok(WhyReport { atom, holds, reason, derivation })
}
