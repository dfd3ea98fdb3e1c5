//! Whether a `not` is stratified, and the loop that it is on.

use mgtp_engine::analysis::{Link, LoopStep, negation_loop};

use super::{MAX_LINES, Markup, Target};
use crate::ide::statement::clause;
use crate::ide::wording::list;

pub fn negation(target: &Target, out: &mut Markup) -> Option<()> {
    let (program, statement) = (target.file.program(), target.statement?.span);
    // The loops of an answer-set program are found in its mirror, which takes time to make.
    if target.file.dialect().is_answer_set && !program.sources.text(statement).contains("not") {
        return None;
    }
    let program = program.whole();
    let clause = clause(&program, statement)?;
    let here = clause.body.iter().find(|it| it.span.touches(target.file.id, target.offset))?;
    let negated = here.negated().filter(|atom| target.offset <= atom.name_span.range().end)?;
    let Some(found) = negation_loop(&program, clause, negated) else {
        out.heading("Stratified negation");
        out.text(format!(
            "`{}` does not depend on this clause, so it is settled first.",
            negated.predicate()
        ));
        return Some(());
    };
    out.heading("Not stratified");
    out.text(match (found.is_odd, found.meets_odd_loop) {
        (true, _) => "It is on an odd loop through `not`, which can leave the program with no model:",
        (false, true) => "It is on an even loop through `not`, but an odd one among the same predicates can leave the program with no model:",
        (false, false) => "It is on an even loop through `not`, which can give the program several models:",
    });
    let describe = |LoopStep { from, link, to, clause, .. }: &LoopStep| {
        let place = target.file.unit.place(*clause).describe();
        match link {
            Link::NeedsAbsent => format!("`{from}` needs `not {to}` at {place}"),
            Link::Alternative => format!("`{from}` is an alternative to `{to}` at {place}"),
            _ => format!("`{from}` needs `{to}` at {place}"),
        }
    };
    out.text(list(found.steps.iter().map(describe), "\n", MAX_LINES));
    Some(())
}
