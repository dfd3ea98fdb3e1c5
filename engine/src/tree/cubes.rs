//! What the branch that the search stands on has supposed, in the program's own form.

use super::candidate::{Cause, Change};
use super::ids::AtomId;
use super::model::Model;
use crate::program::{Atom, Position, Term, TermKind};
use crate::source::Span;
use crate::term::{Ground, Symbol, TermId};
use crate::transform::Cube;

/// The most symbols in an atom, and values in a set.
const MOST_SYMBOLS: usize = 200;

fn term(kind: TermKind) -> Term {
    Term::new(Span::default(), kind)
}

/// Every model of this branch lies in the cube. An atom too large to write is left out.
pub(crate) fn cube(model: &Model) -> Cube {
    let mut cube = Cube::default();
    for event in model.candidate.trail.iter().filter(|event| event.cause == Cause::Decision) {
        let side =
            if event.change == Change::Absent { &mut cube.absent } else { &mut cube.present };
        side.extend(written(model, event.atom).filter(|atom| !side.contains(atom)));
    }
    cube
}

fn written(model: &Model, atom: AtomId) -> Option<Atom> {
    let (atoms, predicate) =
        (&model.candidate.atoms, &model.graph().predicates[model.predicate(atom)]);
    let declaration = model.program.declaration_of(&predicate.name, predicate.arity);
    if declaration.is_some() && model.find(model.predicate(atom), model.arguments(atom)).is_none() {
        return None;
    }
    let (mut terms, mut cells, mut room) =
        (model.arguments(atom).iter(), atoms.cells(atom), MOST_SYMBOLS);
    let arguments = (0..predicate.arity).map(|at| {
        if declaration.is_none_or(|declaration| declaration.positions[at] == Position::Term) {
            return written_term(model, *terms.next()?, &mut room);
        }
        let cell = cells.next()?;
        let value = |member| term(TermKind::Integer(cell.domain.value(member)));
        let members = atoms.subsets.runs(cell).into_iter().flat_map(|(start, end)| start..end);
        let values: Box<[Term]> = members.take(MOST_SYMBOLS + 1).map(value).collect();
        let (least, greatest) = atoms.subsets.ends(cell);
        let hull = TermKind::Interval(Box::new([value(least), value(greatest)]));
        Some(term(if values.len() > MOST_SYMBOLS { hull } else { TermKind::Set(values) }))
    });
    let atom =
        Atom::new(Span::default(), predicate.name.clone(), arguments.collect::<Option<_>>()?);
    Some(Atom { negative: predicate.negative, ..atom })
}

fn written_term(model: &Model, ground: TermId, room: &mut usize) -> Option<Term> {
    *room = room.checked_sub(1)?;
    let name = |symbol| model.terms().name(symbol).clone();
    Some(term(match model.terms().get(ground) {
        Ground::Integer(value) => TermKind::Integer(value),
        Ground::String(text) => TermKind::String(name(text)),
        Ground::Function(Symbol::NIL, []) => TermKind::List(Box::default(), None),
        Ground::Function(Symbol::CONS, &[item, rest]) => {
            let (item, rest) = (written_term(model, item, room)?, written_term(model, rest, room)?);
            TermKind::List(Box::new([item]), Some(Box::new(rest)))
        }
        Ground::Function(symbol, inner) => {
            let inner = inner.iter().map(|&argument| written_term(model, argument, room));
            TermKind::Function(name(symbol), inner.collect::<Option<_>>()?)
        }
    }))
}
