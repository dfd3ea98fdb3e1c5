//! MGTP clauses as statements with the same stable models, where clingo's language can say them.

use crate::analysis::binding::is_range_restricted;
use crate::program::asp::{self, Aggregate, AggregateFunction, BodyLiteral, Conditional, Element};
use crate::program::asp::{Guard, Head, Sign, Statement, StatementKind};
use crate::program::{Atom, Clause, Literal, LiteralKind, Program, Query, Term, TermKind};
use crate::source::Span;
use crate::term::{BinaryOperator, Comparison, Name, UnaryOperator};

/// Where a clause has something that clingo has not, and what that is.
pub(crate) type Untranslatable = (Span, &'static str);

pub(crate) fn clause_statements(program: &Program) -> Result<Vec<Statement>, Untranslatable> {
    let mut statements = Vec::new();
    for clause in &program.clauses {
        for head in heads(clause)? {
            statements.push(statement(clause, head)?);
        }
    }
    for abducible in &program.abducibles {
        for chosen in abducible.head_atoms() {
            let (span, literal) = (chosen.span, Some(atom(chosen)?.into()));
            let elements =
                vec![Element { span, tuple: Vec::new(), literal, condition: Vec::new() }];
            let choice =
                Aggregate { span, function: AggregateFunction::Set, elements, guards: Vec::new() };
            statements.push(statement(abducible, Head::Aggregate(choice))?);
        }
    }
    Ok(statements)
}

/// The constraint with the query's body.
pub(crate) fn query_statement(query: &Query) -> Result<Statement, Untranslatable> {
    let goal = Clause::axiom(query.body.clone(), Vec::new(), query.variables.clone());
    statement(&Clause { span: query.span, ..goal }, falsity(query.span))
}

fn falsity(span: Span) -> Head {
    Head::Literal(asp::Literal { span, sign: Sign::Plain, kind: asp::LiteralKind::Truth(false) })
}

/// A conjunction takes one rule for each of its atoms.
fn heads(clause: &Clause) -> Result<Vec<Head>, Untranslatable> {
    match &clause.head[..] {
        [] => Ok(vec![falsity(clause.span)]),
        [only] if only.condition.is_empty() => {
            only.atoms.iter().map(|head| Ok(Head::Literal(atom(head)?.into()))).collect()
        }
        disjuncts => {
            let mut parts = Vec::new();
            for disjunct in disjuncts {
                let [only] = &disjunct.atoms[..] else {
                    return Err((disjunct.span, "a disjunct that is not one atom"));
                };
                let (literal, condition) = (atom(only)?.into(), literals(&disjunct.condition)?);
                parts.push(Conditional { span: disjunct.span, literal, condition });
            }
            Ok(vec![Head::Disjunction(parts)])
        }
    }
}

fn statement(clause: &Clause, head: Head) -> Result<Statement, Untranslatable> {
    if !is_range_restricted(clause) {
        return Err((clause.span, "a variable that only a call binds"));
    }
    let body = literals(&clause.body)?.into_iter().map(BodyLiteral::Literal).collect();
    // No MGTP variable has a prime, so these names are free.
    let variable = |(number, name): (usize, &Name)| match name == "_"
        || is_spelt(name, char::is_ascii_uppercase)
    {
        true => name.clone(),
        false => format!("V{number}'").into(),
    };
    let variables = clause.variables.iter().enumerate().map(variable).collect();
    Ok(Statement { span: clause.span, kind: StatementKind::Rule(head), body, variables })
}

fn is_spelt(name: &str, starts: fn(&char) -> bool) -> bool {
    name.chars().next().as_ref().is_some_and(starts)
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}

fn name(name: &Name, span: Span) -> Result<Name, Untranslatable> {
    match is_spelt(name, char::is_ascii_lowercase) && name != "not" {
        true => Ok(name.clone()),
        false => Err((span, "a name that needs quotes, or is not ASCII")),
    }
}

fn literals(literals: &[Literal]) -> Result<Vec<asp::Literal>, Untranslatable> {
    let mut converted = Vec::new();
    for literal in literals {
        let span = literal.span;
        let compare = |left, comparison, term| {
            let kind = asp::LiteralKind::Compare(left, vec![Guard { comparison, term }]);
            asp::Literal { span, sign: Sign::Plain, kind }
        };
        let integer = |value| asp::Term::new(span, asp::TermKind::Integer(value));
        match &literal.kind {
            LiteralKind::Atom(positive) => converted.push(atom(positive)?.into()),
            LiteralKind::Not(negated) => {
                converted.push(asp::Literal { sign: Sign::Not, ..atom(negated)?.into() })
            }
            LiteralKind::Compare(comparison, sides) => {
                converted.push(compare(term(&sides[0])?, *comparison, term(&sides[1])?));
            }
            LiteralKind::Successor(sides) => {
                let next = asp::TermKind::Binary(
                    asp::BinaryOperator::Add,
                    Box::new([term(&sides[0])?, integer(1)]),
                );
                converted.push(compare(
                    term(&sides[1])?,
                    Comparison::Equal,
                    asp::Term::new(span, next),
                ));
                converted.push(compare(term(&sides[0])?, Comparison::GreaterOrEqual, integer(0)));
            }
            LiteralKind::Control(..) => return Err((span, "a control construct")),
        }
    }
    Ok(converted)
}

fn atom(atom: &Atom) -> Result<asp::Atom, Untranslatable> {
    let arguments = atom.arguments.iter().map(term).collect::<Result<_, _>>()?;
    let converted = asp::Atom::new(atom.span, name(&atom.name, atom.span)?, arguments);
    Ok(asp::Atom { negative: atom.negative, ..converted })
}

fn term(whole: &Term) -> Result<asp::Term, Untranslatable> {
    let span = whole.span;
    let pair = |[left, right]: &[Term; 2]| Ok(Box::new([term(left)?, term(right)?]));
    let kind = match &whole.kind {
        TermKind::Variable(variable) => asp::TermKind::Variable(*variable),
        TermKind::Integer(value) => asp::TermKind::Integer(
            (*value).try_into().map_err(|_| (span, "an integer beyond 32 bits"))?,
        ),
        TermKind::String(text) => asp::TermKind::String(text.clone()),
        TermKind::Function(symbol, arguments) => asp::TermKind::Function(
            name(symbol, span)?,
            arguments.iter().map(term).collect::<Result<_, _>>()?,
        ),
        TermKind::Unary(operator, operand) => {
            let operator = match operator {
                UnaryOperator::Negate => asp::UnaryOperator::Negate,
                UnaryOperator::Abs => asp::UnaryOperator::Abs,
            };
            asp::TermKind::Unary(operator, Box::new(term(operand)?))
        }
        TermKind::Binary(operator, operands) => {
            let operator = match operator {
                BinaryOperator::Add => asp::BinaryOperator::Add,
                BinaryOperator::Subtract => asp::BinaryOperator::Subtract,
                BinaryOperator::Multiply => asp::BinaryOperator::Multiply,
                BinaryOperator::Divide => asp::BinaryOperator::Divide,
                BinaryOperator::Modulo => asp::BinaryOperator::Modulo,
            };
            asp::TermKind::Binary(operator, pair(operands)?)
        }
        TermKind::Range(ends) => asp::TermKind::Interval(pair(ends)?),
        TermKind::List(..) => return Err((span, "a list")),
        _ => return Err((span, "a constraint argument")),
    };
    Ok(asp::Term::new(span, kind))
}
