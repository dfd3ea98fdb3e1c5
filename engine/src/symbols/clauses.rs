//! The names in clauses, formulas and queries.

use super::builder::Builder;
use super::{Role, Symbol};
use crate::program::{
    Atom, Clause, Connective, Formula, Literal, LiteralKind, Query, Term, TermKind,
};
use crate::source::Span;
use crate::term::Comparison;

pub(super) fn collect(builder: &mut Builder) {
    let program = builder.program;
    for clause in program.true_clauses() {
        builder.clause(clause);
        for head in clause.head_atoms() {
            let variables = head.arguments.iter().map(Term::as_variable);
            builder.head(head.predicate(), variables, &clause.variables);
        }
    }
    program.abducibles.iter().for_each(|clause| builder.clause(clause));
    program.true_goals().into_iter().flatten().for_each(|query| builder.query(query));
    for clause in &program.prolog.skipped_clauses {
        builder.statement = clause.span;
        clause.head_atoms().for_each(|atom| builder.atom(atom, Role::Mention));
        clause.body.iter().for_each(|literal| builder.literal(literal));
    }
    program.prolog.skipped_goals.iter().for_each(|query| builder.query(query));
    for named in &program.formulas {
        builder.statement = named.span;
        builder.formula(&named.formula, if named.is_conjecture { None } else { Some(true) });
    }
}

fn orders_names(literal: &Literal) -> bool {
    let may_be_name = |side: &Term| !side.is_arithmetic() && side.integer_value().is_none();
    match &literal.kind {
        LiteralKind::Compare(Comparison::Equal | Comparison::NotEqual, _) => false,
        LiteralKind::Compare(_, sides) => sides.iter().all(may_be_name),
        _ => false,
    }
}

impl Builder<'_> {
    fn clause(&mut self, clause: &Clause) {
        self.statement = clause.span;
        if self.program.is_table(clause.span.file) {
            return clause.head_atoms().for_each(|atom| self.row(&atom.predicate()));
        }
        clause.head_atoms().for_each(|atom| self.atom(atom, Role::Definition));
        clause.conditions().chain(&clause.body).for_each(|literal| self.literal(literal));
    }

    fn query(&mut self, query: &Query) {
        self.statement = query.span;
        query.body.iter().for_each(|literal| self.literal(literal));
    }

    fn literal(&mut self, literal: &Literal) {
        literal.visit(&mut |inner| match inner.atom() {
            Some(atom) => self.atom(atom, Role::Call),
            None => {
                if self.usage.ordering.is_none() && orders_names(inner) {
                    self.usage.ordering = Some(inner.span);
                }
                inner.terms().iter().for_each(|term| self.term(term));
            }
        });
    }

    /// An axiom defines the atoms that it can make true. `polarity` is None in a conjecture.
    fn formula(&mut self, formula: &Formula, polarity: Option<bool>) {
        let opposite = polarity.map(|positive| !positive);
        match formula {
            Formula::Atom(atom) if polarity == Some(true) => self.atom(atom, Role::Definition),
            Formula::Atom(atom) => self.atom(atom, Role::Call),
            Formula::Not(inner) => self.formula(inner, opposite),
            Formula::Connected(connective, parts) => {
                for (at, part) in parts.iter().enumerate() {
                    let is_premise = *connective == Connective::Implies && at == 0;
                    self.formula(part, if is_premise { opposite } else { polarity });
                }
            }
            Formula::Quantified(_, bound, inner) => {
                for (variable, span) in bound {
                    self.variable(*span, *variable, Role::Definition);
                }
                self.formula(inner, polarity);
            }
            _ => {}
        }
    }

    fn atom(&mut self, atom: &Atom, role: Role) {
        if let Some(span) = self.name_in(atom.name_span, &atom.name) {
            self.add(span, Symbol::of(&atom.predicate()), role, atom.negative);
        }
        atom.arguments.iter().for_each(|term| self.term(term));
    }

    fn term(&mut self, term: &Term) {
        if self.is_substituted(term.span) {
            return;
        }
        match &term.kind {
            TermKind::Variable(variable) => self.variable(term.span, *variable, Role::Mention),
            TermKind::Function(name, arguments) => {
                if let Some(span) = self.functor(term.span, name, arguments) {
                    let symbol = Symbol::Function(name.clone(), arguments.len());
                    self.add(span, symbol, Role::Mention, false);
                }
            }
            _ => {}
        }
        term.children().for_each(|child| self.term(child));
    }

    /// The name stands before the first argument or, as a Prolog operator, after it.
    fn functor(&self, whole: Span, name: &str, arguments: &[Term]) -> Option<Span> {
        let gap = |start: u32, end: u32| {
            self.name_in(Span::new(whole.file, start as usize..end.max(start) as usize), name)
        };
        let Some(first) = arguments.first() else { return gap(whole.start, whole.end) };
        let next = arguments.get(1).map_or(whole.end, |second| second.span.start);
        gap(whole.start, first.span.start).or_else(|| gap(first.span.end, next))
    }
}
