//! `static-predicate`: `assertz/1` or `retract/1` on a predicate that is not declared dynamic.

use rustc_hash::FxHashSet;

use super::definitions::Definitions;
use super::wording::{directive_before, indicator};
use crate::diagnostic::{Code, Diagnostic};
use crate::read::prolog::changed_head;

pub(super) fn static_predicate(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let (program, prolog) = (definitions.program, &definitions.program.prolog);
    let mut seen = FxHashSet::default();
    let goals = definitions.rules.iter().flat_map(|rule| &rule.goals);
    for goal in goals.filter(|goal| definitions.built_in(goal).is_some()) {
        let Some(changed) = changed_head(definitions.walker, goal) else { continue };
        let predicate = &changed.predicate;
        let Some((first, head)) = definitions.clauses(predicate).next() else { continue };
        if !seen.insert(predicate.clone())
            || prolog.declared_dynamic.contains(predicate)
            || prolog.multifile.contains(predicate)
            || definitions
                .provided
                .may_define(prolog.modules.at(head.name_span), &changed.written())
            || definitions
                .rules
                .iter()
                .flat_map(|rule| &rule.goals)
                .any(|it| matches!(it.name, "dynamic" | "abolish"))
        {
            continue;
        }
        let shown = indicator(predicate, false);
        let directive = format!(":- dynamic {shown}.");
        let message = format!("`{shown}` is static, so `{}` cannot change it", goal.name);
        reports.push(
            Diagnostic::new(Code::StaticPredicate, changed.name_span(&program.sources), message)
                .with_label("this raises a permission error")
                .with_related(head.span, "its clauses in the text make it static")
                .with_help(format!("put `{directive}` before its first clause"))
                .with_fix(
                    format!("Add `{directive}`"),
                    vec![directive_before(program, first.span, &directive)],
                ),
        );
    }
}
