//! Finds the program's own meta-predicates that no `meta_predicate` declares.

use rustc_hash::FxHashSet;

use super::meta::{Called, Inferred, InferredMarks, Walker};
use crate::program::{Clause, Predicate, Program};

/// A closure is followed through this many predicates that pass it on.
const MOST_ROUNDS: usize = 8;

/// The mark of an argument that is called with different numbers of arguments.
const MIXED: u8 = b'?';

/// Marks each argument that some clause calls.
pub(crate) fn infer(program: &Program) -> Inferred {
    let mut inferred = Inferred::default();
    for _ in 0..MOST_ROUNDS {
        if !extend(program, &mut inferred) {
            break;
        }
    }
    inferred
}

/// Says whether any mark is new.
fn extend(program: &Program, inferred: &mut Inferred) -> bool {
    let mut found = Vec::new();
    let walker = Walker::inferring(program, inferred);
    for clause in program.clauses.iter().filter(|clause| !clause.body.is_empty()) {
        let Some(head) = clause.single_head() else { continue };
        walker.body(&clause.body, &mut |called| {
            if let Called::Unknown { term, extra: extra @ 0..=9, module } = called
                && term.as_variable().is_some()
                && let Some(at) = head.arguments.iter().position(|it| it.kind == term.kind)
            {
                found.push((head.predicate(), at, b'0' + extra as u8, module.into()));
            }
        });
    }
    let mut is_changed = false;
    for (predicate, at, mark, module) in found {
        let blank = InferredMarks { marks: "-".repeat(predicate.arity), module };
        let marks = &mut inferred.entry(predicate).or_insert(blank).marks;
        let old = marks.as_bytes()[at];
        let new = if old == b'-' || old == mark { mark } else { MIXED };
        marks.replace_range(at..=at, char::from(new).encode_utf8(&mut [0; 4]));
        is_changed |= new != old;
    }
    is_changed
}

/// As [`infer`], but only the arguments that are never anything but goals: no clause matches,
/// tests or stores them. An interpreter's argument is not one.
pub(crate) fn infer_surely(program: &Program) -> Inferred {
    let mut inferred = infer(program);
    while !inferred.is_empty() {
        let walker = Walker::inferring(program, &inferred);
        let doubted: FxHashSet<(Predicate, usize)> =
            program.clauses.iter().flat_map(|it| other_uses(walker, &inferred, it)).collect();
        if doubted.is_empty() {
            break;
        }
        for (predicate, at) in doubted {
            inferred.entry(predicate).and_modify(|it| it.marks.replace_range(at..=at, "-"));
        }
    }
    inferred
}

/// The marked arguments with which the clause does something besides calling them.
fn other_uses<'a>(
    walker: Walker<'a>,
    inferred: &Inferred,
    clause: &'a Clause,
) -> Vec<(Predicate, usize)> {
    let Some(head) = clause.single_head() else { return Vec::new() };
    let Some(InferredMarks { marks, .. }) = inferred.get(&head.predicate()) else {
        return Vec::new();
    };
    let mut uses = vec![0usize; clause.variables.len()];
    clause.visit_terms(&mut |term| term.visit_variables(&mut |it, _| uses[it.index()] += 1));
    walker.body(&clause.body, &mut |called| {
        if let Called::Unknown { term, .. } = called {
            term.as_variable().into_iter().for_each(|variable| uses[variable.index()] -= 1);
        }
    });
    let marked = marks.char_indices().filter(|(_, mark)| mark.is_ascii_digit()).map(|(at, _)| at);
    marked
        .filter(|&at| head.arguments[at].as_variable().is_none_or(|it| uses[it.index()] > 1))
        .map(|at| (head.predicate(), at))
        .collect()
}
