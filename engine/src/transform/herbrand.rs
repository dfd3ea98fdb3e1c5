//! Makes clauses range restricted: an unbound variable ranges over the Herbrand universe.

use std::collections::BTreeSet;

use super::equality::variable;
use super::fresh::FreshNames;
use crate::analysis::binding;
use crate::budget::Halt;
use crate::program::{Atom, Clause, Literal, LiteralKind, Program, Term, TermKind, Variable};
use crate::source::Span;
use crate::term::{Comparison, Name};

#[derive(Debug)]
pub(crate) struct Closure {
    /// The clauses keep their numbers. Those that build the universe come after them.
    pub program: Program,
    /// The unary predicate that holds of every term.
    pub universe: Name,
    /// An unbound variable whose values the universe may lack, since the program computes numbers.
    pub gap: Option<Halt>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Constructor {
    Integers(i64, i64),
    String(Name),
    Function(Name, usize),
    Nil,
    Cons,
}

/// None if every clause is range restricted. It takes a prepared program.
pub(crate) fn herbrand_closure(program: &Program) -> Result<Option<Closure>, Halt> {
    closure_over(program, program)
}

/// The same, with the universe of another program.
pub(super) fn closure_over(program: &Program, symbols: &Program) -> Result<Option<Closure>, Halt> {
    if program.clauses.iter().all(binding::is_range_restricted) {
        return Ok(None);
    }
    let mut names = FreshNames::avoiding(program);
    let universe = names.next("term");
    let member = |term: Term| Atom::new(term.span, universe.clone(), vec![term]);
    let (mut closed, mut first) = (program.clone(), None);
    for clause in &mut closed.clauses {
        let unbound = Vec::from_iter(
            binding::unbound(clause, &[]).iter().map(|unbound| (unbound.variable, unbound.span)),
        );
        for (variable, span) in unbound {
            let name = clause.variables[variable.index()].clone();
            if let Some(place) = evaluated_at(clause, variable) {
                return Err(unknown(
                    program,
                    &name,
                    place,
                    "reaches arithmetic or `not` with no value",
                ));
            }
            first.get_or_insert((name, span));
            if binding::unbound(clause, &[]).iter().any(|unbound| unbound.variable == variable) {
                clause.body.push(member(Term::new(span, TermKind::Variable(variable))).into());
            }
        }
    }
    let (constructors, computes) = constructors(symbols);
    for constructor in constructors {
        let (term, mut body, count) = build(constructor);
        if body.is_empty() {
            body.extend((0..count).map(|at| Literal::from(member(variable(at)))));
        }
        let variables = (1..=count).map(|number| smol_str::format_smolstr!("X{number}")).collect();
        closed.clauses.push(Clause::axiom(body, vec![member(term).into()], variables));
    }
    let gap = first
        .filter(|_| computes)
        .map(|(name, span)| unknown(program, &name, span, "stands for any number"));
    Ok(Some(Closure { program: closed, universe, gap }))
}

fn unknown(program: &Program, variable: &str, span: Span, what: &str) -> Halt {
    let place = program.sources.location(span);
    Halt::Undecided(format!("`{variable}` at {}:{} {what}", place.file, place.line))
}

/// Where the variable is used in a way that needs its value.
fn evaluated_at(clause: &Clause, variable: Variable) -> Option<Span> {
    let has_it = |term: &Term| term.any(&|inner| inner.as_variable() == Some(variable));
    let mut place = clause.body.iter().find_map(|literal| match literal.kind {
        LiteralKind::Atom(_) | LiteralKind::Compare(Comparison::Equal, _) => None,
        _ => literal.terms().iter().any(has_it).then_some(literal.span),
    });
    clause.visit_terms(&mut |argument| {
        if argument.any(&|term| binding::is_evaluated(term) && has_it(term)) {
            place.get_or_insert(argument.span);
        }
    });
    place
}

/// The symbols of the program and its queries, with a new constant if they have none, and whether
/// it can compute other numbers.
pub(crate) fn constructors(program: &Program) -> (BTreeSet<Constructor>, bool) {
    let (mut found, mut computes) = (BTreeSet::new(), !program.declarations.is_empty());
    let mut add = |term: &Term| match &term.kind {
        TermKind::Integer(value) => _ = found.insert(Constructor::Integers(*value, *value)),
        TermKind::String(text) => _ = found.insert(Constructor::String(text.clone())),
        TermKind::Function(name, all) => {
            _ = found.insert(Constructor::Function(name.clone(), all.len()))
        }
        TermKind::List(items, tail) => {
            if tail.is_none() {
                found.insert(Constructor::Nil);
            }
            if !items.is_empty() {
                found.insert(Constructor::Cons);
            }
        }
        TermKind::Range(ends) => match (&ends[0].kind, &ends[1].kind) {
            (TermKind::Integer(low), TermKind::Integer(high)) => {
                _ = found.insert(Constructor::Integers(*low, *high))
            }
            _ => computes = true,
        },
        _ => computes |= term.is_arithmetic(),
    };
    program.clauses.iter().for_each(|clause| clause.visit_terms(&mut |term| term.visit(&mut add)));
    let asked = program.queries.iter().flat_map(|query| &query.body);
    asked.flat_map(Literal::terms).for_each(|term| term.visit(&mut add));
    found.retain(
        |constructor| !matches!(constructor, Constructor::Integers(low, high) if low > high),
    );
    if found
        .iter()
        .all(|constructor| matches!(constructor, Constructor::Function(_, 1..) | Constructor::Cons))
    {
        found.insert(Constructor::Function(FreshNames::avoiding(program).next("c"), 0));
    }
    let mut literals =
        program.clauses.iter().flat_map(|clause| clause.body.iter().chain(clause.conditions()));
    (found, computes || literals.any(|literal| matches!(literal.kind, LiteralKind::Successor(_))))
}

/// The constructor's term, what binds its variables if the universe does not, and their number.
fn build(constructor: Constructor) -> (Term, Vec<Literal>, usize) {
    let term = |kind| Term::new(Span::default(), kind);
    let (kind, count) = match constructor {
        Constructor::Integers(low, high) if low == high => (TermKind::Integer(low), 0),
        Constructor::Integers(low, high) => {
            let range = term(TermKind::Range(Box::new(
                [low, high].map(|end| term(TermKind::Integer(end))),
            )));
            let equation = LiteralKind::Compare(Comparison::Equal, Box::new([variable(0), range]));
            return (variable(0), vec![Literal::new(Span::default(), equation)], 1);
        }
        Constructor::String(text) => (TermKind::String(text), 0),
        Constructor::Function(name, arity) => {
            (TermKind::Function(name, (0..arity).map(variable).collect()), arity)
        }
        Constructor::Nil => (TermKind::List(Box::default(), None), 0),
        Constructor::Cons => {
            (TermKind::List(Box::new([variable(0)]), Some(Box::new(variable(1)))), 2)
        }
    };
    (term(kind), Vec::new(), count)
}
