//! `discontiguous`: the clauses of a predicate do not stand together.

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::Definitions;
use super::early_full_stop::is_stray_goal;
use super::wording::{directive_before, indicator, is_non_terminal, newline};
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Clause, Predicate, Program};
use crate::source::{FileId, Span};
use crate::term::split_module;

/// The first and the last clause of a predicate's first run.
struct Run {
    first: Span,
    last: Span,
}

pub(super) fn discontiguous(definitions: &Definitions, reports: &mut Vec<Diagnostic>) {
    let prolog = &definitions.program.prolog;
    let mut runs = FxHashMap::<(FileId, Option<usize>, Predicate), Run>::default();
    let mut reported = FxHashSet::default();
    let mut previous = FxHashMap::<FileId, &Atom>::default();
    for (clause, head) in definitions.written() {
        if definitions.provided.is_conditional(clause.span) {
            continue;
        }
        let (file, predicate) = (clause.span.file, head.predicate());
        let key = (file, definitions.test_unit(clause.span), predicate.clone());
        let run = runs.entry(key).or_insert(Run { first: clause.span, last: clause.span });
        let before = previous.insert(file, head).filter(|before| before.predicate() != predicate);
        let Some(before) = before.filter(|_| run.first != clause.span) else {
            run.last = clause.span;
            continue;
        };
        let module = prolog.modules.at(head.name_span);
        let may_be_expanded =
            |head: &Atom| definitions.provided.may_define(module, &head.predicate().unqualified());
        let is_allowed = prolog.discontiguous.contains(&predicate)
            || prolog.multifile.contains(&predicate)
            || prolog.scattering_allowed.iter().any(|stretch| stretch.covers(clause.span))
            || definitions.is_test(head)
            || matches!(split_module(&head.name).1, "term_expansion" | "goal_expansion")
                && !prolog.modules.is_flat()
            || may_be_expanded(head)
            || may_be_expanded(before);
        if reported.insert((file, predicate))
            && !is_allowed
            && !is_stray_goal(reports, head)
            && !is_stray_goal(reports, before)
        {
            reports.push(report(definitions.program, clause, head, before, run));
        }
    }
}

fn report(program: &Program, clause: &Clause, head: &Atom, before: &Atom, run: &Run) -> Diagnostic {
    let shown = |head: &Atom| indicator(&head.predicate(), is_non_terminal(&head.arguments));
    let message = format!("the clauses of `{}` do not stand together", shown(head));
    let directive = format!(":- discontiguous {}.", shown(head));
    let report = Diagnostic::new(Code::Discontiguous, head.name_span, message)
        .with_label(format!("`{}` comes between", shown(before)))
        .with_related(run.last, "the clause before it")
        .with_help("move the clause, or check the name and the arguments of the one between");
    let moved = moved(program, clause.span, run.last)
        .map(|edits| ("Move the clause up to the others".into(), edits));
    let declared =
        (format!("Add `{directive}`"), vec![directive_before(program, run.first, &directive)]);
    moved
        .into_iter()
        .chain([declared])
        .fold(report, |report, (title, edits)| report.with_ranked_fix(title, edits, false))
}

/// None unless both clauses have their lines to themselves.
fn moved(program: &Program, clause: Span, after: Span) -> Option<Vec<Edit>> {
    let text = program.sources.get(clause.file).text();
    let line_end = |span: Span| {
        let line = text[span.range().end..].split_inclusive('\n').next().unwrap_or_default();
        let rest = line.trim();
        (rest.is_empty() || rest.starts_with('%')).then_some(span.range().end + line.len())
    };
    let (lines, target) = (clause.range().start..line_end(clause)?, line_end(after)?);
    let inserted = format!("{}{}", text[lines.clone()].trim_end(), newline(program, clause.file));
    let place = |range| Span::new(clause.file, range);
    text[..lines.start].ends_with('\n').then(|| {
        vec![Edit::replace(place(target..target), inserted), Edit::replace(place(lines), "")]
    })
}
