//! The few words that stand beside each statement of a conflict, and beside its facts.

use std::collections::BTreeMap;
use std::time::Duration;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Program;
use mgtp_engine::source::Span;
use mgtp_engine::task::{self, Conflict, ConflictFact, ConflictInstance, ConflictOptions};

use super::wording::{clip, list};

/// Nobody has asked for the conflict, so it must not keep the verdict waiting.
const TIME_UNASKED: Duration = Duration::from_millis(300);
/// With more facts than this behind the rules, their marks would hide those that the instances name.
const MOST_INDIRECT: usize = 40;
const MOST_NAMED: usize = 3;
const LONGEST: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mark {
    pub span: Span,
    pub text: String,
}

/// That of a program with no model, if it is found at once.
pub fn quick_conflict(program: &Program, budget: &Budget) -> Option<Conflict> {
    let budget = budget.clone().with_time(TIME_UNASKED);
    task::conflict(program, &ConflictOptions::default(), &budget).ok()?.ok()
}

/// In the order of the text. A conflict that may have instances to spare gets none.
pub fn marks(conflict: &Conflict) -> Vec<Mark> {
    if !conflict.is_minimal {
        return Vec::new();
    }
    let mut instances = BTreeMap::<_, Vec<_>>::new();
    for instance in &conflict.instances {
        instances.entry(instance.location.span).or_default().push(instance);
    }
    let has_room = conflict.facts.iter().filter(|fact| !fact.direct).count() <= MOST_INDIRECT;
    let mut facts = BTreeMap::<_, Vec<_>>::new();
    for fact in conflict.facts.iter().filter(|fact| fact.direct || has_room) {
        facts.entry(fact.location.span).or_default().push(fact);
    }
    let mut texts = BTreeMap::from_iter(facts.iter().map(|(span, all)| (span, of_facts(all))));
    texts.extend(instances.iter().map(|(span, all)| (span, of_instances(all))));
    texts.into_iter().map(|(&span, text)| Mark { span, text: clip(&text, LONGEST) }).collect()
}

fn of_instances(instances: &[&ConflictInstance]) -> String {
    let values = instances.iter().filter(|it| !it.bindings.is_empty()).map(|instance| {
        let equations = instance.bindings.iter().map(|(name, value)| format!("{name} = {value}"));
        list(equations, ", ", usize::MAX)
    });
    match list(values, "; ", MOST_NAMED) {
        none if none.is_empty() => "fails".into(),
        values => format!("fails for {values}"),
    }
}

/// A statement such as `day(1..7).` gives several, so the mark says which.
fn of_facts(facts: &[&ConflictFact]) -> String {
    let is_direct = facts.iter().any(|fact| fact.direct);
    let atoms = facts.iter().filter(|fact| fact.direct == is_direct).map(|fact| &fact.atom);
    let role = if is_direct { "in the conflict" } else { "behind the conflict" };
    format!("{role}: {}", list(atoms, ", ", MOST_NAMED))
}
