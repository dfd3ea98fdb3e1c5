//! plunit's units. Each is a module that inherits from the one around it, which matters only if it has
//! a predicate of its own with a name that is also defined outside it. Any other is left in that module.

use rustc_hash::FxHashMap;
use smol_str::format_smolstr;

use super::meta::as_atom;
use crate::program::{Atom, Clause, Literal, Predicate, Program};
use crate::source::Span;
use crate::term::Name;

/// The options of a test or a unit that hold a goal.
pub(super) const GOAL_OPTIONS: &[&str] = &["cleanup", "condition", "forall", "setup", "true"];

/// From each `begin_tests` to its `end_tests`, with the unit's name. In the order of the text.
pub(crate) fn units(program: &Program) -> Vec<(Span, &str)> {
    let (mut units, mut open) = (Vec::new(), None);
    for goal in program.directives.iter().flat_map(|it| &it.body).filter_map(Literal::positive) {
        match (goal.name.as_str(), open) {
            ("begin_tests", _) => {
                open = goal.arguments.first().and_then(as_atom).map(|name| (goal.span, name))
            }
            ("end_tests", Some((start, name))) if start.file == goal.span.file => {
                units.push((Span { start: start.start, ..goal.span }, name));
                open = None;
            }
            _ => {}
        }
    }
    units.sort_unstable();
    units
}

pub(crate) fn unit_at<T>(units: &[(Span, T)], place: Span) -> Option<usize> {
    let last = units.partition_point(|(unit, _)| *unit <= place).checked_sub(1)?;
    units[last].0.covers(place).then_some(last)
}

pub(super) fn separate_clashing_units(program: &mut Program) {
    let units =
        Vec::from_iter(units(program).into_iter().map(|(span, name)| (span, Name::from(name))));
    if units.is_empty() {
        return;
    }
    let is_test = |head: &Atom| head.name == "test" && unit_at(&units, head.span).is_some();
    let heads = || program.clauses.iter().flat_map(Clause::head_atoms);
    let mut first_units = FxHashMap::<Predicate, Option<usize>>::default();
    let mut clashing = Vec::new();
    for head in heads().filter(|head| !is_test(head)) {
        let unit = unit_at(&units, head.span);
        let first = *first_units.entry(head.predicate()).or_insert(unit);
        if first != unit {
            clashing.extend(first.into_iter().chain(unit));
        }
    }
    clashing.sort_unstable();
    clashing.dedup();
    let tests = heads().filter(|head| is_test(head)).map(|head| head.name_span);
    let tests = Vec::from_iter(
        tests.filter(|&name| unit_at(&units, name).is_some_and(|it| clashing.contains(&it))),
    );
    let modules = &mut program.prolog.modules;
    // The tests themselves keep their plain names, by which a run finds them.
    for name in tests {
        modules.qualifiers.insert((name.file, name.start), modules.of(name.file).into());
    }
    for (span, name) in clashing.into_iter().map(|at| &units[at]) {
        let (name, outer) = (format_smolstr!("plunit_{name}"), modules.of(span.file).into());
        modules.entry(&name).outer = Some(outer);
        modules.units.push((*span, name));
    }
}
