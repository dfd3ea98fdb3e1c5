//! Hints in the text: how each predicate is called, how many instances each rule has, and which clauses are in the core.

use std::collections::BTreeMap;
use std::ops::Range;

use mgtp_engine::budget::{Budget, Stop};
use rustc_hash::FxHashSet;

use super::File;
use super::verdict::Verdict;
use super::wording::{duration, list, mode, visible};
use crate::project::profile::blame;

#[derive(Debug, PartialEq, Eq)]
pub struct Hint {
    pub offset: usize,
    pub label: String,
    pub tooltip: String,
}

/// After the first rule of each predicate that is solved top-down.
pub fn calls(file: &File, range: &Range<usize>, budget: &Budget) -> Result<Vec<Hint>, Stop> {
    let (program, calls) = (file.program(), file.unit.calls(budget)?);
    let rules = program.clauses.iter().filter(|it| it.is_backward() && !it.variables.is_empty());
    let rules = rules.filter(|rule| rule.span.file == file.id);
    let heads = rules.filter_map(|rule| Some((rule.single_head()?, rule.span.range().end)));
    let mut seen = FxHashSet::default();
    let mut hints = Vec::new();
    for (head, offset) in
        heads.filter(|(head, _)| !head.arguments.is_empty() && seen.insert(head.predicate()))
    {
        let patterns = calls.patterns(&head.predicate());
        if range.start <= offset && offset <= range.end && !patterns.is_empty() {
            let modes = list(patterns.iter().map(|it| mode(&it.inputs)), " ", 3);
            let origins = patterns.iter().map(|it| {
                format!("{} from {}", mode(&it.inputs), file.unit.place(it.call).describe())
            });
            let tooltip = format!("i is ground, o is anything: {}", list(origins, ", ", 8));
            hints.push(Hint { offset, label: format!("called as {modes}"), tooltip });
        }
    }
    Ok(hints)
}

/// After each rule, once the program has been profiled. The mark of a conflict takes its place.
pub fn instances(file: &File, verdict: Option<&Verdict>, range: &Range<usize>) -> Vec<Hint> {
    let marks = verdict.into_iter().flat_map(|verdict| verdict.marks_in(file));
    let marked = FxHashSet::from_iter(marks.map(|mark| mark.span));
    let Some(profile) = file.unit.results.lock().profile.clone() else { return Vec::new() };
    let hints = profile.rules.iter().filter_map(|rule| {
        let (span, offset) = (rule.location.span, rule.location.span.range().end);
        if span.file != file.id
            || !(range.start..=range.end).contains(&offset)
            || marked.contains(&span)
        {
            return None;
        }
        let label = match (rule.instances, rule.unfinished, blame(rule)) {
            (0, false, Some(blame)) => format!("no instance: {}", visible(&blame)),
            (0, false, None) => "no instance".into(),
            // That would stand beside every rule without variables.
            (1, false, _) => return None,
            _ => format!("{} instances", rule.count()),
        };
        let tooltip = format!("The rule's ground instances, found in {}", duration(rule.seconds));
        Some(Hint { offset, label, tooltip })
    });
    hints.collect()
}

/// After each clause that a refutation uses, and after each statement of its conflict.
pub fn core(file: &File, verdict: &Verdict, range: &Range<usize>) -> Vec<Hint> {
    let hint = |offset, label: &str, tooltip: &str| Hint {
        offset,
        label: label.into(),
        tooltip: tooltip.into(),
    };
    let mut hints: BTreeMap<usize, Hint> = (verdict.core_in(file))
        .map(|clause| (clause.end, hint(clause.end, "⊥ core", "The refutation uses this clause")))
        .collect();
    // A statement gets one hint, which says both where it is in the core and in the conflict.
    for mark in verdict.marks_in(file) {
        let end = mark.span.range().end;
        let is_in_core = hints.contains_key(&end);
        let label = if is_in_core { format!("⊥ core: {}", mark.text) } else { mark.text.clone() };
        hints.insert(end, hint(end, &label, "Together, the marked instances leave no model"));
    }
    hints.into_values().filter(|hint| (range.start..=range.end).contains(&hint.offset)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::{Fixture, apply};

    #[test]
    fn the_first_rule_shows_every_way_of_calling_it() {
        let text = "e(1, 2). p(X, Y) :- e(X, Y). p(X, X) :- e(X, _). u(X) :- e(X, X). ?- p(1, Y). ?- p(X, 2).";
        let hints =
            calls(&Fixture::new(text).file(), &(0..text.len()), &Budget::unlimited()).unwrap();
        let shown = apply(text, hints.iter().map(|hint| (hint.offset..hint.offset, &*hint.label)));
        assert_eq!(shown, text.replace(":- e(X, Y).", ":- e(X, Y).called as (i, o) (o, i)"));
    }
}
