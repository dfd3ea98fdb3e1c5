//! Which task applies to which program, and why not. The command line and the editor both ask here.

use super::{Failure, MagicOptions, magic};
use crate::analysis::binding::is_range_restricted;
use crate::budget::{Budget, Fuel};
use crate::program::{Clause, Language, Literal, LiteralKind, Program, Style, TermKind};
use crate::read::prolog::is_library_predicate;
use crate::source::Span;
use crate::transform::asp::{Audience, clause_statements};
use crate::transform::magic::constraint_obstacle;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    Prove,
    Models,
    Query,
    SldTree,
    Termination,
    Relevant,
    Magic,
    /// `magic --adorn`
    AdornedMagic,
    /// `magic --goal`
    QueryRules,
    /// `magic --format clingo`
    ClingoMagic,
    Compare,
    /// `why --atom`
    Why,
    /// `why --goal`
    Explain,
    Split,
    Verify,
    Ground,
    Profile,
    WhyNot,
    /// `prove --explain`, and `why-not --line`
    Conflict,
}

/// Why the task does not apply to the program, if it does not. Errors in the text are not looked at.
pub fn supports(program: &Program, task: Task) -> Result<(), String> {
    use Language::{Asp, Prolog, Tptp};
    use Task::*;
    let reason = match (task, program.language) {
        (Query | QueryRules | Explain, Tptp) => "a TPTP problem takes no queries: use `mgtp prove`",
        (SldTree | Termination, Tptp) => "TPTP clauses have no order, and so no SLD tree",
        (SldTree | Termination, Asp) => {
            "an answer-set program is not run top-down, so it has no SLD tree"
        }
        (Compare | Verify, Asp) => {
            "this needs the tree search, and answer-set programs are solved by SAT: \
             use `prove`, `models` or `query`"
        }
        (Relevant | Magic | AdornedMagic | QueryRules | ClingoMagic | Split, Asp)
            if program.asp.incmode.is_some()
                || !program.asp.asked_parts.is_empty()
                || task != Relevant && !program.asp.assignments.is_empty() =>
        {
            "this takes a program as it is written, with no steps, chosen parts or set externals: \
             `mgtp ground` prints one"
        }
        (WhyNot | Conflict, Tptp) => {
            "a TPTP problem is explained by its proof or its counter-model: use `mgtp prove`"
        }
        (Conflict, Prolog) => "a Prolog program has no constraints: use `why-not --goal`",
        (Conflict, _) => return explainable(program),
        (WhyNot, Language::Mgtp) if first_constraint_atom(program).is_some() => {
            return explainable(program);
        }
        (QueryRules, Prolog) => {
            "magic rules do not apply to Prolog, whose meaning depends on order: use `sld`"
        }
        (Split, Prolog) => "a Prolog program has no search tree of models to split",
        (ClingoMagic | Ground, Tptp | Prolog) => {
            "only MGTP and answer-set programs can be written in clingo's language"
        }
        (Profile, Tptp) => "a TPTP problem is not instantiated rule by rule: use `prove --verbose`",
        (Profile, Prolog) => return Ok(()),
        (Query | SldTree | Termination | Why | Explain | WhyNot, Prolog) => return Ok(()),
        (_, Prolog) => return beyond_horn_clauses(program).map_or(Ok(()), Err),
        (AdornedMagic, Language::Mgtp) => return can_adorn(program),
        (Relevant | Magic | AdornedMagic | QueryRules, _) => {
            return constraint_obstacle(program).map_or(Ok(()), Err);
        }
        (ClingoMagic, Language::Mgtp) => {
            constraint_obstacle(program).map_or(Ok(()), Err)?;
            return clause_statements(program).map(drop).map_err(|it| not_in_clingo(program, it));
        }
        (Ground, Language::Mgtp) => {
            let refusal = |span| Err(not_in_clingo(program, (span, "a constraint atom")));
            return first_constraint_atom(program).map_or(Ok(()), refusal);
        }
        _ => return Ok(()),
    };
    Err(reason.into())
}

pub(super) fn require(program: &Program, task: Task) -> Result<(), Failure> {
    supports(program, task).map_err(Failure::Inapplicable)
}

/// Whether the program can be ground and explained as answer-set statements, and else why not.
pub(super) fn explainable(program: &Program) -> Result<(), String> {
    if program.dialect().is_answer_set {
        return Ok(());
    } else if program.dialect().is_top_down {
        return Err("a Prolog program is run top-down".into());
    }
    Audience::Explainer.statements(program).map(drop).map_err(|it| cannot_explain(program, it))
}

pub(super) fn cannot_explain(program: &Program, (span, what): (Span, &str)) -> String {
    let place = program.sources.location(span);
    format!(
        "this explanation needs the ground program, and {}:{} has {what}",
        place.file, place.line
    )
}

/// Only a variable that nothing binds can prevent it, and only trying shows whether one does.
fn can_adorn(program: &Program) -> Result<(), String> {
    const TICKS: u64 = 100_000;
    if program.clauses.iter().all(is_range_restricted) {
        return supports(program, Task::Magic);
    }
    let fuel = Fuel::default();
    fuel.set(TICKS);
    match magic(program, &MagicOptions { adorn: true }, &Budget::unlimited().with_fuel(&fuel)) {
        Err(Failure::Inapplicable(reason)) => Err(reason),
        _ => Ok(()),
    }
}

fn first_constraint_atom(program: &Program) -> Option<Span> {
    let mut first = None;
    if !program.declarations.is_empty() {
        program.visit_atoms(&mut |atom| {
            first = first.or(program.declaration(atom).map(|_| atom.span))
        });
    }
    first
}

pub(super) fn not_in_clingo(program: &Program, (span, what): (Span, &str)) -> String {
    let place = program.sources.location(span);
    format!("clingo's language cannot say this program: {}:{} has {what}", place.file, place.line)
}

/// Model generation gives a Prolog program its meaning only if that is its least model.
fn beyond_horn_clauses(program: &Program) -> Option<String> {
    let heads = program.clauses.iter().flat_map(Clause::head_atoms);
    let defined: rustc_hash::FxHashSet<_> = heads.map(|head| head.predicate()).collect();
    let in_literal = |literal: &Literal| match &literal.kind {
        LiteralKind::Atom(atom) => {
            let predicate = atom.predicate();
            let is_foreign = !defined.contains(&predicate)
                && (program.is_open || is_library_predicate(program, &predicate));
            is_foreign.then(|| (atom.span, format!("`{}/{}`", atom.name, predicate.arity)))
        }
        _ => Some((literal.span, "a control construct".into())),
    };
    let in_clause = |clause: &Clause| -> Option<(Span, String)> {
        let mut other_number = None;
        clause.visit_terms(&mut |term| {
            if term.any(&|inner| matches!(inner.kind, TermKind::Number(_))) {
                other_number = Some((term.span, "a number that is no 64-bit integer".into()));
            }
        });
        let is_opaque = clause.style == Style::Committed
            || clause
                .head_atoms()
                .any(|head| program.prolog.unrunnable.contains_key(&head.predicate()));
        let opaque = is_opaque.then(|| (clause.span, "a clause that is no plain rule".into()));
        opaque.or_else(|| clause.body.iter().find_map(in_literal)).or(other_number)
    };
    let directive = program.directives.first().filter(|_| !program.dynamic.is_empty());
    let (span, what) = program.clauses.iter().find_map(in_clause).or_else(|| {
        directive.map(|directive| (directive.span, "a directive that may add clauses".into()))
    })?;
    let place = program.sources.location(span);
    Some(format!(
        "this applies to Prolog only if it is plain Horn clauses, and {}:{} has {what}: use `query`",
        place.file, place.line
    ))
}
