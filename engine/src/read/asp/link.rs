//! What needs the whole program: the values of constants, goals, and what `incmode` adds.

use rustc_hash::FxHashSet;

use super::constants::{Constants, folded};
use super::{file, settings};
use crate::budget::{Budget, Stop};
use crate::diagnostic::Diagnostic;
use crate::program::asp::{Asp, Atom, Definition, Part, Statement, StatementKind, mirror};
use crate::program::asp::{Term, TermKind};
use crate::program::{Constant, Language, Program, Query};
use crate::read::Settings;
use crate::read::reading::Reading;
use crate::read::statement::{quote, syntax};
use crate::source::{FileId, Source, Sources, Span};

pub(super) fn link(reading: &mut Reading) -> Result<(), Stop> {
    let program = &mut reading.program;
    for (name, value) in &reading.settings.constants {
        let given = given_constant(program, name, value);
        program.asp.given.extend(given);
    }
    let definitions = program.asp.definitions.iter().chain(&program.asp.given);
    let names = FxHashSet::from_iter(definitions.map(|definition| definition.name.clone()));
    if !names.is_empty() {
        program.unpack_for_constants(|name| names.contains(name));
    }
    let asp = &mut program.asp;
    let mut constants = Constants::evaluate(&asp.definitions, &asp.given);
    let evaluated = |definition: &Definition| {
        let Definition { span, name_span, name, value, .. } = definition.clone();
        let value = mirror::term(&folded(constants.value(&name).unwrap_or(&value)));
        Constant { span, name_span, name, value }
    };
    program.constants = asp.definitions.iter().map(evaluated).collect();
    program.given_constants = asp.given.iter().map(evaluated).collect();
    for statement in asp.statements.iter_mut().chain(&mut asp.other_parts).chain(&mut asp.goals) {
        reading.budget.tick()?;
        if !program.tables.has(statement.span.file) {
            statement.visit_terms_mut(&mut |term| constants.substitute(term));
        }
    }
    asp.lacks_mirror = true;
    declare_query(asp);
    program.queries = asp.goals.iter().map(|goal| as_query(goal, &program.sources)).collect();
    program.constant_uses = std::mem::take(&mut constants.uses);
    settings::add(program, reading.settings, &mut constants);
    program.diagnostics.append(&mut constants.faults);
    Ok(())
}

/// `incmode` stands for `#program check(t). #external query(t).` Its names have no place in the text.
fn declare_query(asp: &mut Asp) {
    let Some(span) = asp.incmode else { return };
    let nowhere = Span { end: span.start, ..span };
    let step = Term::new(nowhere, TermKind::External("t".into(), Box::default()));
    let atom = Atom { name_span: nowhere, ..Atom::new(nowhere, "query", [step].into()) };
    let (parameters, members) = (vec!["t".into()], vec![asp.other_parts.len()]);
    asp.other_parts.push(Statement::new(span, StatementKind::External(atom, None), Vec::new()));
    asp.parts.push(Part { span, name: "check".into(), parameters, members });
}

/// The source is `?- Goal.`, which is read as the integrity constraint `:- Goal.`
pub(super) fn goal(program: &mut Program, file: FileId) {
    let text = program.sources.get(file).text().replacen("?-", ":-", 1);
    let mut sources = Sources::default();
    for (other, source) in program.sources.iter() {
        sources.add(if other == file { Source::new("", &*text).into() } else { source.clone() });
    }
    let mut read = unlinked(sources, file);
    program.diagnostics.append(&mut read.diagnostics);
    program.broken.append(&mut read.broken);
    program.unsupported.append(&mut read.unsupported);
    let Some(mut goal) = read.asp.statements.into_iter().next() else { return };
    if goal.span.range().end < text.trim_end().len() {
        let span = Span::new(file, goal.span.range().end..text.len());
        program.diagnostics.push(syntax(span, "expected one goal; join its parts with `,`"));
    }
    let mut constants = Constants::evaluate(&program.asp.definitions, &program.asp.given);
    goal.visit_terms_mut(&mut |term| constants.substitute(term));
    program.queries.push(as_query(&goal, &program.sources));
    program.asp.goals.push(goal);
}

fn as_query(goal: &Statement, sources: &Sources) -> Query {
    let mut clause = mirror::clause(goal, sources);
    // An answer gives no value to a local variable.
    let global = goal.global_variables();
    for (name, _) in clause.variables.iter_mut().zip(global).filter(|(_, is_global)| !is_global) {
        *name = "_".into();
    }
    Query { span: clause.span, body: clause.body, variables: clause.variables }
}

/// The statements of one of `sources`, on their own.
pub(super) fn unlinked(sources: Sources, file: FileId) -> Program {
    let (settings, budget) = (Settings::default(), Budget::unlimited());
    let mut reading = Reading::new(Language::Asp, &settings, None, &budget);
    reading.program.sources = sources;
    file::read(&mut reading, file).expect("an unlimited budget does not run out");
    reading.program
}

/// Reads `-c name=value` as the source `<constant>`, so that its faults have a place.
fn given_constant(program: &mut Program, name: &str, value: &str) -> Option<Definition> {
    let text = format!("#const {name} = {value}.");
    let length = text.len();
    let file = program.sources.add(Source::new("<constant>", text));
    let mut read = unlinked(program.sources.clone(), file);
    let whole = Span::new(file, 0..length);
    let definition = read.asp.definitions.pop().filter(|definition| definition.span == whole);
    if definition.is_none() {
        let message = format!("expected one term as the value of {}", quote(name));
        let fault = read.diagnostics.into_iter().find(Diagnostic::is_error);
        let fault = fault.unwrap_or_else(|| syntax(whole, message));
        program.diagnostics.push(Diagnostic { fixes: Vec::new(), ..fault });
    }
    definition
}
