//! `needs-instance`: the predicates that an encoding expects from another file.
//!
//! A predicate that nothing defines is an input or a mistake. It is an input if a neighbour defines
//! it, or if it resembles no other name and the program can do little without its like.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::interface::{Interface, Signature, is_fact, required};
use super::near::is_slip;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::asp::{Sign, Statement};
use crate::program::{Predicate, Program};
use crate::source::Span;

/// So many undefined predicates are no oversight, however little depends on them.
const MANY: usize = 3;
const MOST_LISTED: usize = 20;
/// With more pairs of names than this, none is taken for a misspelling of another.
const MOST_COMPARISONS: usize = 300_000;
const MOST_ROUNDS: usize = 50;

/// The predicates that an answer-set program expects from an instance, each where it is first used.
#[doc(hidden)]
pub fn inputs(program: &Program, neighbours: &[Arc<Interface>]) -> Vec<(Predicate, Span)> {
    let is_unread = program.includes.iter().any(|include| include.file.is_none());
    if !program.dialect().is_answer_set || program.is_open || is_unread {
        return Vec::new();
    }
    let own = Signature::of(program);
    let uses = first_uses(program, &own);
    if uses.is_empty() {
        return Vec::new();
    }
    let mut all = own.clone();
    neighbours.iter().for_each(|neighbour| all.absorb(&neighbour.signature));
    let is_supplied = |predicate: &Predicate| all.defined.contains(predicate);
    let missing = Vec::from_iter(uses.keys().filter(|it| !is_supplied(it)).cloned());
    let can_compare = missing.len() * (all.defined.len() + missing.len()) <= MOST_COMPARISONS;
    // Two files seldom have the same slip.
    let is_shared =
        |it: &Predicate| neighbours.iter().any(|other| other.signature.used.contains(it));
    let is_mistaken =
        |it: &&Predicate| can_compare && !is_shared(it) && is_misspelt(it, program, &all, &uses);
    let unexplained = BTreeSet::from_iter(missing.iter().filter(|it| !is_mistaken(it)).cloned());

    let has_data = neighbours.iter().any(|it| it.signature.used.is_empty());
    let relations = unexplained.iter().filter(|predicate| predicate.arity > 0).count();
    let is_encoding =
        relations >= MANY || relations > 0 && !has_data && is_mostly_idle(program, &unexplained);
    let is_input = |it| unexplained.contains(it) && (is_encoding || !has_data && is_shared(it));
    let inputs = uses.iter().filter(|(it, _)| is_supplied(it) || is_input(it));
    let mut inputs = Vec::from_iter(inputs.map(|(it, uses)| (it.clone(), uses.first)));
    inputs.sort_by(|one, other| (one.1, &one.0).cmp(&(other.1, &other.0)));
    inputs
}

pub(super) fn needs_instance(
    program: &Program,
    inputs: &[(Predicate, Span)],
) -> Option<Diagnostic> {
    let is_declared = |it: &Predicate| program.dynamic.iter().any(|known| known.predicate == *it);
    let inputs = Vec::from_iter(inputs.iter().filter(|(predicate, _)| !is_declared(predicate)));
    let (_, first) = inputs.first()?;
    // The note is about the program, so it does not stand in a file that others include too.
    let is_included = program.includes.iter().any(|include| include.file == Some(first.file));
    let span = program.includes.first().filter(|_| is_included).map_or(*first, |it| it.path_span);
    let listed = inputs.iter().take(MOST_LISTED).map(|(predicate, _)| format!("`{predicate}`"));
    let mut message = format!("Needs an instance with {}", Vec::from_iter(listed).join(", "));
    if inputs.len() > MOST_LISTED {
        message += &format!(" and {} more", inputs.len() - MOST_LISTED);
    }
    let report = Diagnostic::new(Code::NeedsInstance, span, message)
        .with_label("in no fact and no head of this program")
        .with_help("name the instance when you run it, or choose one with the editor's lens");
    let others = inputs.iter().take(MOST_LISTED).filter(|(_, used)| *used != span);
    Some(others.fold(report, |report, (predicate, span)| {
        report.with_related(*span, format!("`{predicate}` is first used here"))
    }))
}

struct Uses {
    first: Span,
    count: usize,
}

/// Of the predicates that the program needs. A goal is no part of the program.
fn first_uses(program: &Program, own: &Signature) -> FxHashMap<Predicate, Uses> {
    let mut needs = FxHashSet::from_iter(own.needs());
    // A statement that could not be read may define any name that stands in it.
    for &span in &program.broken {
        needs.retain(|predicate| !program.sources.text(span).contains(&*predicate.name));
    }
    let atoms = program.asp.all().flat_map(Statement::tested_atoms);
    let tested = atoms.flat_map(|atom| atom.predicates().map(|it| (it, atom.name_span)));
    let shown = program.shown.iter().map(|mention| (mention.predicate.clone(), mention.name_span));
    let mut uses = FxHashMap::<Predicate, Uses>::default();
    for (predicate, span) in tested.chain(shown).filter(|(it, _)| needs.contains(it)) {
        let known = uses.entry(predicate).or_insert(Uses { first: span, count: 0 });
        (known.first, known.count) = (known.first.min(span), known.count + 1);
    }
    uses
}

/// Whether it looks like a slip for a predicate that is defined, or for a commoner input.
fn is_misspelt(
    used: &Predicate,
    program: &Program,
    all: &Signature,
    uses: &FxHashMap<Predicate, Uses>,
) -> bool {
    let is_rare = uses[used].count == 1;
    // As in `step(1..N) :- steps(N).`
    let is_made_from_it = |meant: &Predicate| {
        program.asp.all().any(|statement| {
            statement.tested_atoms().any(|atom| atom.predicates().any(|it| it == *used))
                && statement.head_atoms().any(|(atom, _)| atom.name == meant.name)
        })
    };
    let is_near = |meant: &Predicate| meant.arity == used.arity && is_slip(&used.name, &meant.name);
    let is_meant = |meant: &Predicate| {
        let is_spare = !all.used.contains(meant);
        let is_alone = uses.keys().all(|it| it == used || all.defined.contains(it));
        let is_likely = match meant.name == used.name {
            true => is_spare || is_alone,
            false => is_near(meant) && (is_spare || is_alone || is_rare),
        };
        is_likely && !is_made_from_it(meant)
    };
    let is_commoner = |(meant, uses): (&Predicate, &Uses)| {
        let is_plural = meant.name.starts_with(&*used.name) || used.name.starts_with(&*meant.name);
        is_rare && uses.count > 1 && is_near(meant) && !is_plural
    };
    !all.derived.contains(used)
        && (all.defined.iter().any(is_meant) || uses.iter().any(is_commoner))
}

/// Whether half of the rules or more have nothing to work on without the `missing` predicates.
fn is_mostly_idle(program: &Program, missing: &BTreeSet<Predicate>) -> bool {
    let rules = Vec::from_iter(program.asp.all().filter(|statement| !is_fact(statement)));
    let mut empty = FxHashSet::from_iter(missing.iter().cloned());
    let heads = |rule: &Statement| {
        Vec::from_iter(rule.head_atoms().flat_map(|(atom, _)| atom.predicates()))
    };
    let is_idle = |rule: &Statement, empty: &FxHashSet<Predicate>| {
        let positive = rule.premises().filter(|literal| literal.sign == Sign::Plain);
        let atoms = positive.filter_map(|literal| literal.atom());
        atoms.flat_map(|atom| atom.predicates()).any(|it| empty.contains(&it))
    };
    for _ in 0..MOST_ROUNDS {
        let (idle, busy): (Vec<_>, Vec<_>) = program.asp.all().partition(|it| is_idle(it, &empty));
        let is_recursive = |rule: &Statement| required(rule).any(|it| heads(rule).contains(&it));
        let fed =
            FxHashSet::from_iter(busy.into_iter().filter(|it| !is_recursive(it)).flat_map(heads));
        let known = empty.len();
        empty.extend(idle.into_iter().flat_map(heads).filter(|it| !fed.contains(it)));
        if empty.len() == known {
            break;
        }
    }
    2 * rules.iter().filter(|rule| is_idle(rule, &empty)).count() >= rules.len()
}
