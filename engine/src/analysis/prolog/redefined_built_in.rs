//! `redefined-built-in`: a clause for a predicate that Prolog lets no program define.

use rustc_hash::FxHashSet;

use super::definitions::Definitions;
use super::early_full_stop::is_stray_goal;
use super::wording::{indicator, is_non_terminal};
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Modules, Predicate};
use crate::read::prolog::{bodies, is_protected};
use crate::term::is_plain_name;

pub(super) fn redefined_built_in(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let program = definitions.program;
    let mut seen = FxHashSet::default();
    for (clause, head) in definitions.written() {
        let written = head.predicate().unqualified();
        if !seen.insert(head.predicate()) || !is_protected(&written) {
            continue;
        }
        let module = program.prolog.modules.at(head.name_span);
        let is_meant =
            program.sources.get(clause.span.file).text().contains("redefine_system_predicate")
                || module == Modules::SYSTEM
                || module.starts_with('$')
                || definitions.provided.is_conditional(clause.span)
                || definitions.provided.may_generate(module, &written.name);
        if !is_meant && !is_stray_goal(reports, head) {
            reports.push(report(definitions, head, &written));
        }
    }
}

fn report(definitions: &Definitions, head: &Atom, written: &Predicate) -> Diagnostic {
    let shown = indicator(written, false);
    let message = match is_non_terminal(&head.arguments) {
        true => format!("`{}` would define `{shown}`, which is built in", indicator(written, true)),
        false => format!("`{shown}` is built in, and cannot be redefined"),
    };
    let report = Diagnostic::new(Code::RedefinedBuiltIn, head.name_span, message)
        .with_label("SWI-Prolog refuses this clause, and calls reach the built-in")
        .with_help("give your predicate another name");
    let (program, predicate) = (definitions.program, head.predicate());
    let name = format!("my_{}", written.name);
    let is_free = !program.prolog.modules.predicates.iter().any(|it| it.unqualified().name == name);
    if !is_plain_name(&written.name) || !is_free {
        return report;
    }
    let mut places =
        Vec::from_iter(definitions.clauses(&predicate).map(|(_, head)| head.name_span));
    for body in bodies(program) {
        definitions.walker.goals(body, &mut |goal| {
            if goal.predicate == predicate {
                places.push(goal.name_span(&program.sources));
            }
        });
    }
    places.extend(
        program.mentions.iter().filter(|it| it.predicate == predicate).map(|it| it.name_span),
    );
    places.retain(|place| place.file == head.span.file && !place.range().is_empty());
    places.sort_unstable();
    places.dedup();
    let edits = places.into_iter().map(|place| Edit::replace(place, &name)).collect();
    report.with_ranked_fix(
        format!("Rename it and its calls in this file to `{name}`"),
        edits,
        false,
    )
}
