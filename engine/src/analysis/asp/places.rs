//! The arguments at which a fact has 0, and the argument from which a variable gets its values.

use rustc_hash::FxHashMap;

use crate::analysis::interface::is_fact;
use crate::program::asp::{Atom, Literal, Sign, Statement, Term, TermKind};
use crate::program::{Predicate, Program, Variable};
use crate::source::Span;

/// A predicate, and the index of one of its arguments.
pub(super) type Place = (Predicate, usize);

/// Past this many, a statement's arguments are not looked at.
const MOST_FOLLOWED: usize = 200;

/// The first fact that puts 0 at each place.
pub(super) type Zeros = FxHashMap<Place, Span>;

pub(super) fn zeros(program: &Program) -> Zeros {
    let mut zeros = Zeros::default();
    let facts = program.asp.all().filter(|statement| is_fact(statement));
    for (place, term) in facts.flat_map(Statement::head_atoms).flat_map(|(atom, _)| places(atom)) {
        if let Some(span) = zero(term) {
            zeros.entry(place).or_insert(span);
        }
    }
    zeros
}

fn places(atom: &Atom) -> impl Iterator<Item = (Place, &Term)> {
    atom.predicates().zip(&atom.pool).flat_map(|(predicate, arguments)| {
        arguments.iter().enumerate().map(move |(at, term)| ((predicate.clone(), at), term))
    })
}

/// The first place where the variable is a whole argument of a positive atom with no pool.
pub(super) fn source<'p>(
    variable: Variable,
    premises: impl Iterator<Item = &'p Literal>,
) -> Option<Place> {
    let atoms = premises.filter(|literal| literal.sign == Sign::Plain).filter_map(Literal::atom);
    let all = atoms.filter(|atom| atom.pool.len() == 1).flat_map(places);
    let binding =
        all.take(MOST_FOLLOWED).find(|(_, term)| term.kind == TermKind::Variable(variable));
    binding.map(|(place, _)| place)
}

fn zero(term: &Term) -> Option<Span> {
    match &term.kind {
        TermKind::Pool(alternatives) => alternatives.iter().find_map(zero),
        TermKind::Interval(ends) => {
            (ends[0].integer_value()?..=ends[1].integer_value()?).contains(&0).then_some(term.span)
        }
        _ => (term.integer_value()? == 0).then_some(term.span),
    }
}

/// Whether a second literal, beside the one that binds it, has the variable, and so may rule out
/// some of its values.
pub(super) fn is_tested(statement: &Statement, variable: Variable, except: Span) -> bool {
    let is_it = |term: &Term| term.kind == TermKind::Variable(variable);
    let mut uses = 0;
    for literal in statement.premises().filter(|literal| !literal.span.covers(except)) {
        literal.visit_terms(&mut |term| uses += usize::from(term.any(&is_it)));
    }
    uses > 1
}
