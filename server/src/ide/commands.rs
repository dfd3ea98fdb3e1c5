//! The commands on offer in a file: its lenses, and the code actions at a place.

use std::ops::Range;
use std::path::PathBuf;

use mgtp_engine::source::Span;
use mgtp_engine::symbols::StatementKind;
use mgtp_engine::task::{self, Status};
use serde_json::json;

use super::File;
use super::run::{Action, Task, plunit, rule_at};
use super::verdict::{self, Verdict};
use super::wording::clip;

const MAX_INCLUDER_LENSES: usize = 3;
const MAX_QUERY_LENSES: usize = 500;

pub struct Lens {
    pub range: Range<usize>,
    pub action: Action,
    /// The file to run it on.
    pub path: PathBuf,
}

/// Where the lenses of the whole program stand: at the file's first statement.
pub fn top(file: &File) -> Option<usize> {
    let program = file.program();
    let statements = file.statements().map(|statement| statement.span);
    let others = program.includes.iter().map(|it| it.span).chain(program.broken.iter().copied());
    let first = statements.chain(others).filter(|span| span.file == file.id).min();
    first.map(|span| span.range().start)
}

/// `file` is in its own program, and `contexts` are those of its path.
pub fn lenses(file: &File, contexts: &[File], verdict: Option<&Verdict>) -> Vec<Lens> {
    let program = file.program();
    let Some(top) = top(file) else { return Vec::new() };
    let mut lenses = Vec::new();
    let mut add = |offset, action: Action, file: &File| {
        if action.applies_to(file.program()) {
            lenses.push(Lens { range: offset..offset, action, path: file.path().to_owned() });
        }
    };
    if !file.dialect().is_top_down {
        add(top, Action::new("Prove", Task::Prove), file);
        verdict.into_iter().for_each(|it| add(top, Action::new(&it.summary, Task::Prove), file));
        if lists_models(file) {
            add(top, Action::new("Models", Task::Models), file);
        }
        add(top, Action::new("Magic sets", Task::Magic), file);
        let outer = contexts.iter().filter(|it| !std::sync::Arc::ptr_eq(&it.unit, &file.unit));
        for root in outer.map(|it| it.unit.root()).take(MAX_INCLUDER_LENSES) {
            add(top, Action::new(format!("Prove {}", root.name()), Task::Prove), &root);
        }
    }
    let results = file.unit.results.lock();
    let queries = program.queries.iter().enumerate().filter(|(_, it)| it.span.file == file.id);
    for (number, query) in queries.take(MAX_QUERY_LENSES) {
        for title in std::iter::once("Run").chain(results.answers.get(&number).map(|it| &**it)) {
            let action = Action::new(title, Task::Query).with(json!({"query": number}));
            add(query.span.range().start, action, file);
        }
    }
    let units = task::test_units(program).into_iter().filter(|unit| unit.span.file == file.id);
    for unit in units {
        let run_all = Action::new("Run tests", Task::Test).with(json!({"unit": unit.name}));
        add(unit.span.range().start, run_all, file);
        for (name, span) in unit.tests.iter().take(MAX_QUERY_LENSES) {
            let (offset, which) = (span.range().start, json!({"unit": unit.name, "name": name}));
            let result = results.tests.get(span);
            let shown = result.map(|result| clip(&plunit::result_text(result), 100));
            for title in std::iter::once("Run test".into()).chain(shown) {
                add(offset, Action::new(title, Task::Test).with(which.clone()), file);
            }
            result.into_iter().flat_map(plunit::leads).for_each(|lead| add(offset, lead, file));
        }
    }
    lenses
}

/// What an editor with no plugin cannot reach through a lens.
pub fn actions(file: &File, offset: usize, verdict: Option<&Verdict>) -> Vec<Action> {
    let mut actions = file.unit.results.lock().next.clone();
    for usual in usual_actions(file, offset, verdict) {
        if usual.applies_to(file.program())
            && !actions.iter().any(|known| known.title == usual.title)
        {
            actions.push(usual);
        }
    }
    actions
}

fn usual_actions(file: &File, offset: usize, verdict: Option<&Verdict>) -> Vec<Action> {
    let program = file.program();
    let mut actions = Vec::new();
    let has_errors = verdict.is_some_and(|verdict| verdict.status.is_none());
    let statement = file.statement_at(offset).filter(|_| !has_errors);
    if let Some(query) = statement.filter(|statement| statement.kind == StatementKind::Query) {
        let which = json!({"query": program.queries.iter().position(|it| it.span == query.span)});
        actions.push(Action::new("Run this query", Task::Query).with(which.clone()));
        actions.push(Action::new("Show its SLD tree", Task::SldTree).with(which.clone()));
        actions.push(Action::new("Explain its first answer", Task::Explain).with(which.clone()));
        actions.push(Action::new("Why has it no answer?", Task::WhyNot).with(which.clone()));
        if file.dialect().is_top_down {
            actions.push(Action::new("Count its calls", Task::Profile).with(which.clone()));
        }
        actions.push(Action::new("Show its magic rules", Task::Magic).with(which));
    }
    if statement.is_none() {
        return actions;
    }
    let status = verdict.and_then(|verdict| verdict.status);
    let is_derivable = !file.dialect().is_classical || verdict.is_some_and(|it| it.is_from_tree);
    let may_hold = is_derivable && status != Some(Status::Unsatisfiable);
    if let Some(atom) = ground_atom(file, offset).filter(|_| may_hold) {
        let (name, which) = (clip(&atom, 40), json!({"atom": atom}));
        actions.push(Action::new(format!("Why does {name} hold?"), Task::Why).with(which.clone()));
        actions.push(Action::new(format!("Why not {name}?"), Task::WhyNot).with(which));
    }
    if !verdict::is_provable(&file.unit) {
        return actions;
    }
    let here = Span::new(file.id, offset..offset);
    match status {
        Some(Status::Unsatisfiable) => actions.push(Action::conflict()),
        Some(Status::Satisfiable) if task::constraint_within(program, here).is_some() => {
            let action = Action::new("Why does the model pass this constraint?", Task::WhyNot);
            actions.push(action.with(json!({"constraint": true})));
        }
        _ => {}
    }
    actions.push(Action::new("Prove", Task::Prove));
    if status != Some(Status::Satisfiable) {
        if status != Some(Status::Unsatisfiable) {
            actions.push(Action::conflict());
        }
        actions.push(Action::shrink());
    }
    if has_trees(file) {
        actions.push(Action::compare());
    }
    if lists_models(file) {
        actions.push(Action::new("List the models", Task::Models));
    }
    if program.has_costs() {
        let optimal = Action::new("List the optimal models", Task::Models);
        actions.push(optimal.with(json!({"optimal": true})));
    }
    if program.has_projection() {
        let projected = Action::new("List the projected models", Task::Models);
        actions.push(projected.with(json!({"project": true, "optimal": program.has_costs()})));
    }
    actions.push(Action::new("List the relevant literals", Task::Relevant));
    actions.push(Action::new("Show the magic sets", Task::Magic));
    if !file.dialect().is_answer_set {
        actions.push(
            Action::new("Show the adorned magic sets", Task::Magic).with(json!({"adorn": true})),
        );
    }
    let in_clingo = Action::new("Show the magic sets in clingo's language", Task::Magic);
    actions.push(in_clingo.with(json!({"format": "clingo"})));
    if rule_at(file, offset).is_some() {
        actions.push(Action::new("Show the ground rules", Task::Ground));
    }
    actions.push(Action::profile());
    actions
}

pub fn lists_models(file: &File) -> bool {
    !file.dialect().is_classical && !file.dialect().is_top_down
}

/// Whether the tree search runs the program. Trees and comparisons come from it.
pub fn has_trees(file: &File) -> bool {
    task::supports(file.program(), task::Task::Compare).is_ok()
}

/// The atom at `offset`, as a model would print it.
pub fn ground_atom(file: &File, offset: usize) -> Option<String> {
    if file.dialect().is_answer_set {
        return task::ground_atom_at(file.program(), file.id, offset);
    }
    let atom = file.atom_at(offset)?;
    if file.dialect().is_top_down {
        // Only the program's own predicates have clauses to show.
        let is_defined = file.unit.symbols().has_clauses(&atom.predicate());
        let is_ground = atom.arguments.iter().all(|term| term.is_ground());
        return (is_defined && is_ground).then(|| file.program().sources.text(atom.span).into());
    }
    let is_value =
        |term: &mgtp_engine::program::Term| term.is_ground() && !term.any(&|it| it.is_arithmetic());
    atom.arguments.iter().all(is_value).then(|| atom.display(&[]).to_string())
}

#[cfg(test)]
mod tests {
    use mgtp_engine::budget::Budget;

    use super::*;
    use crate::ide::fixture::Fixture;

    fn titles(text: &str) -> Vec<String> {
        let fixture = Fixture::new(text);
        let file = fixture.snapshot.program(&fixture.path, &Budget::unlimited()).unwrap().unwrap();
        let found = lenses(&file, &fixture.contexts(), None).into_iter();
        found.map(|lens| format!("{} {}", lens.range.start, lens.action.title)).collect()
    }

    #[test]
    fn the_program_and_each_query_have_lenses() {
        assert_eq!(titles("%\np. ?- p."), ["2 Prove", "2 Models", "2 Magic sets", "5 Run"]);
        assert_eq!(titles("//- a.p\ncnf(a, axiom, p)."), ["0 Prove", "0 Magic sets"]);
        assert_eq!(titles("//- a.lp\n{ p }."), ["0 Prove", "0 Models", "0 Magic sets"]);
        assert_eq!(titles("//- a.pl\n:- p.\n?- p.\np."), ["6 Run"]);
        assert_eq!(titles("% Nothing yet."), [""; 0]);
    }

    #[test]
    fn an_included_file_offers_to_prove_its_includer() {
        let found = titles("//- part.mgtp\np.\n//- whole.mgtp\n#include \"part.mgtp\".");
        assert_eq!(found.last().unwrap(), "0 Prove whole.mgtp");
    }

    #[test]
    fn why_is_offered_on_ground_atoms_only() {
        let first = |text| {
            let fixture = Fixture::new(text);
            actions(&fixture.file(), fixture.offset, None).remove(0).title
        };
        assert_eq!(first("q :- p$0(a, [1])."), "Why does p(a,[1]) hold?");
        assert_eq!(first("q :- p$0(_)."), "Prove");
    }
}
