//! The parts that the settings ask for, and the values that they give external atoms.
//!
//! Each is read as a source of its own, so that its faults have a place.

use super::constants::{Constants, folded};
use super::link::unlinked;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::Program;
use crate::program::asp::{Assignment, Atom, Head, PartCall, StatementKind, Term, TermKind};
use crate::read::Settings;
use crate::read::statement::{Lowered, quote, syntax};
use crate::source::{Source, Span};

/// How many instances of a part one setting may ask for.
const MOST_CALLS: usize = 100_000;

pub(super) fn add(program: &mut Program, settings: &Settings, constants: &mut Constants) {
    for text in &settings.parts {
        match part_calls(program, text, constants) {
            Ok(calls) => program.asp.asked_parts.extend(calls),
            Err(fault) => program.diagnostics.push(*fault),
        }
    }
    for (atom, value) in &settings.externals {
        match assignment(program, atom, value, constants) {
            Ok(assignment) => program.asp.assignments.push(assignment),
            Err(fault) => program.diagnostics.push(*fault),
        }
    }
}

/// The text as one atom with no pool, if it is one, and its place.
fn read_atom(
    program: &mut Program,
    source: &str,
    text: &str,
    constants: &mut Constants,
) -> (Option<Atom>, Span) {
    let file = program.sources.add(Source::new(source, format!("{text}.")));
    let mut read = unlinked(program.sources.clone(), file);
    let is_clean = read.diagnostics.is_empty() && read.unsupported.is_empty();
    let mut atom = None;
    if let [fact] = &mut read.asp.statements[..] {
        fact.visit_terms_mut(&mut |term| constants.substitute(term));
        if let StatementKind::Rule(Head::Literal(head)) = &fact.kind {
            let is_whole =
                is_clean && fact.body.is_empty() && head.span.range().len() == text.len();
            atom = head.positive().filter(|atom| is_whole && atom.pool.len() == 1).cloned();
        }
    }
    (atom, Span::new(file, 0..text.len()))
}

fn has_one_value(term: &Term) -> bool {
    match &term.kind {
        TermKind::Function(_, arguments) => arguments.iter().all(has_one_value),
        TermKind::String(_) | TermKind::Infimum | TermKind::Supremum => true,
        _ => term.integer_value().is_some(),
    }
}

fn part_calls(
    program: &mut Program,
    text: &str,
    constants: &mut Constants,
) -> Lowered<Vec<PartCall>> {
    let (atom, span) = read_atom(program, "<part>", text.trim(), constants);
    let malformed =
        || syntax(span, "expected a part with its values, such as `step(1)` or `step(1..3)`");
    let atom = atom.filter(|atom| !atom.negative).ok_or_else(malformed)?;
    let mut calls = vec![PartCall { name: atom.name.clone(), arguments: Vec::new() }];
    for argument in &atom.pool[0] {
        let values: Vec<_> = match &argument.kind {
            TermKind::Interval(ends) => {
                let (low, high) =
                    ends[0].integer_value().zip(ends[1].integer_value()).ok_or_else(malformed)?;
                (low..=high).take(MOST_CALLS + 1).map(TermKind::Integer).collect()
            }
            _ if has_one_value(argument) => vec![folded(argument).kind],
            _ => return Err(malformed().into()),
        };
        if calls.len() * values.len() > MOST_CALLS {
            let message = format!("this asks for more than {MOST_CALLS} instances of a part");
            return Err(Diagnostic::new(Code::Limit, span, message).into());
        }
        let mut longer = Vec::new();
        for call in &calls {
            for value in &values {
                let mut call = call.clone();
                call.arguments.push(value.clone());
                longer.push(call);
            }
        }
        calls = longer;
    }
    calls.retain(|call| call.name != "base" || !call.arguments.is_empty());
    if calls.first().is_some_and(|call| !program.asp.parts.iter().any(|part| part.answers(call))) {
        let known = Vec::from_iter(program.part_names().iter().map(|name| quote(name)));
        let help = match known.is_empty() {
            true => "it has only `base`".into(),
            false => format!("beside `base` it has {}", known.join(", ")),
        };
        let message = format!("the program has no part `{}/{}`", atom.name, atom.pool[0].len());
        return Err(Diagnostic::new(Code::Config, span, message).with_help(help).into());
    }
    Ok(calls)
}

fn assignment(
    program: &mut Program,
    text: &str,
    value: &str,
    constants: &mut Constants,
) -> Lowered<Assignment> {
    let (atom, span) = read_atom(program, "<external>", text.trim(), constants);
    let atom = atom
        .filter(|atom| atom.pool[0].iter().all(has_one_value))
        .ok_or_else(|| syntax(span, "expected one atom without variables, such as `open(3)`"))?;
    let value = match value {
        "true" => Some(true),
        "false" => Some(false),
        "free" => None,
        _ => {
            let message =
                format!("expected `true`, `false` or `free` as its value, not {}", quote(value));
            return Err(syntax(span, message).into());
        }
    };
    Ok(Assignment { atom, value })
}
