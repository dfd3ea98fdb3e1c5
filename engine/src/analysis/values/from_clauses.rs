//! MGTP's clauses and queries as statements whose arguments take the same values, or more.

use crate::program::asp::{self, BodyLiteral, Conditional, Guard, Head, Sign, Statement};
use crate::program::{Atom, Clause, Literal, LiteralKind, Origin, Program, Term, TermKind};
use crate::source::Span;
use crate::term::Name;

pub(super) fn statements(program: &Program) -> Vec<Statement> {
    let clauses = program.clauses.iter().chain(&program.abducibles);
    let written = clauses.filter(|clause| clause.origin != Origin::Axiom);
    let rules = written.map(|it| statement(it.span, head(it), &it.body, &it.variables));
    let queries = program.queries.iter().map(|query| {
        statement(query.span, Head::Disjunction(Vec::new()), &query.body, &query.variables)
    });
    rules.chain(queries).collect()
}

fn statement(span: Span, head: Head, body: &[Literal], variables: &[Name]) -> Statement {
    let body = literals(body).into_iter().map(BodyLiteral::Literal).collect();
    Statement {
        variables: variables.to_vec(),
        ..Statement::new(span, asp::StatementKind::Rule(head), body)
    }
}

fn head(clause: &Clause) -> Head {
    if let Some(only) = clause.single_head() {
        return Head::Literal(atom(only).into());
    }
    let parts = clause.head.iter().flat_map(|disjunct| {
        disjunct.atoms.iter().map(|part| Conditional {
            span: part.span,
            literal: atom(part).into(),
            condition: literals(&disjunct.condition),
        })
    });
    Head::Disjunction(parts.collect())
}

fn literals(written: &[Literal]) -> Vec<asp::Literal> {
    let literal = |literal: &Literal| {
        let (sign, kind) = match &literal.kind {
            LiteralKind::Atom(positive) => (Sign::Plain, asp::LiteralKind::Atom(atom(positive))),
            LiteralKind::Not(negated) => (Sign::Not, asp::LiteralKind::Atom(atom(negated))),
            LiteralKind::Compare(comparison, sides) => {
                let link = Guard { comparison: *comparison, term: term(&sides[1]) };
                (Sign::Plain, asp::LiteralKind::Compare(term(&sides[0]), vec![link]))
            }
            _ => return None,
        };
        Some(asp::Literal { span: literal.span, sign, kind })
    };
    written.iter().filter_map(literal).collect()
}

fn atom(written: &Atom) -> asp::Atom {
    let Atom { span, name_span, negative, name, arguments } = written;
    let atom = asp::Atom::new(*span, name.clone(), arguments.iter().map(term).collect());
    asp::Atom { name_span: *name_span, negative: *negative, ..atom }
}

/// All arithmetic becomes addition. A list or a subset becomes a call, which may give anything.
fn term(written: &Term) -> asp::Term {
    let children = || written.children().map(term).collect();
    let kind = match &written.kind {
        TermKind::Variable(variable) => asp::TermKind::Variable(*variable),
        TermKind::Integer(_) => asp::TermKind::Integer(1),
        TermKind::String(text) => asp::TermKind::String(text.clone()),
        TermKind::Function(name, _) => asp::TermKind::Function(name.clone(), children()),
        TermKind::Unary(_, operand) => {
            asp::TermKind::Unary(asp::UnaryOperator::Abs, term(operand).into())
        }
        TermKind::Binary(_, pair) | TermKind::Range(pair) => {
            asp::TermKind::Binary(asp::BinaryOperator::Add, pair.each_ref().map(term).into())
        }
        _ => asp::TermKind::External(Name::default(), children()),
    };
    asp::Term::new(written.span, kind)
}
