//! The truth of a TPTP formula in the counter-model of the last verdict.

use super::{Markup, Target};
use crate::ide::verdict::{self, Tone};
use crate::ide::wording::clip;

pub fn truth(target: &Target, out: &mut Markup) -> Option<()> {
    let verdict = verdict::current(&target.file.unit, true)?;
    let (formula, truth) =
        verdict.counter_model?.0.truth_at(target.file.id, target.offset, &target.budget())?;
    let model = if verdict.tone == Tone::Failure { "counter-model" } else { "model" };
    // A backtick would end the code span.
    let formula = clip(&formula, 120).replace('`', "'");
    out.text(format!("In the {model}, `{formula}` is {truth}."));
    Some(())
}
