//! A clause with constraint atoms as statements about single values, which is what it means.
//!
//! `at(t, S)` becomes `at(t, V)` with `V` in `S`. The stable models are then the definite models.

use super::from_clauses::{Audience, Translated, Untranslatable};
use crate::analysis::subsets::find_given;
use crate::program::asp::{self, Aggregate, AggregateFunction, BodyLiteral, Conditional, Element};
use crate::program::asp::{Guard, Head, LiteralKind, Sign, Statement, StatementKind};
use crate::program::{Atom, Clause, Declaration, Literal, Position, Program};
use crate::program::{Term, TermKind, Variable};
use crate::source::Span;
use crate::term::{Comparison, Name};

/// The name of each variable that stands for a value. No user can write it.
pub(crate) const VALUE: &str = "#value";

/// Each instance of a clause lists the values of its atom, so a larger domain would take too long.
const MOST_VALUES: i64 = 10_000;

/// A constraint atom on single values.
struct Valued {
    atom: asp::Literal,
    /// That each value is in its domain, and in its subset.
    domains: Vec<asp::Literal>,
    tests: Vec<asp::Literal>,
}

pub(super) struct SubsetClause<'a> {
    program: &'a Program,
    clause: &'a Clause,
    pub variables: Vec<Name>,
}

fn literal(span: Span, kind: LiteralKind) -> asp::Literal {
    asp::Literal { span, sign: Sign::Plain, kind }
}

fn chain(span: Span, first: asp::Term, links: Vec<(Comparison, asp::Term)>) -> asp::Literal {
    let links = links.into_iter().map(|(comparison, term)| Guard { comparison, term });
    literal(span, LiteralKind::Compare(first, links.collect()))
}

/// `#false : Condition`, which says that the condition has no instance.
fn never(span: Span, condition: Vec<asp::Literal>) -> BodyLiteral {
    let literal = literal(span, LiteralKind::Truth(false));
    BodyLiteral::Conditional(Conditional { span, literal, condition })
}

fn variable(span: Span, number: usize) -> asp::Term {
    asp::Term::new(span, asp::TermKind::Variable(Variable(number as u32)))
}

/// That no term part has two values.
pub(super) fn one_value(declaration: &Declaration) -> Statement {
    let (span, positions) = (declaration.span, &declaration.positions);
    let atom = |values: usize| {
        let number = |at: usize| if positions[at] == Position::Term { at } else { values + at };
        let arguments = (0..positions.len()).map(|at| variable(span, number(at)));
        asp::Literal::from(asp::Atom::new(span, declaration.name.clone(), arguments.collect()))
    };
    let (local, anonymous) = (positions.len(), 2 * positions.len());
    let tuple = (0..positions.len()).filter(|&at| positions[at] != Position::Term);
    let tuple = tuple.map(|at| variable(span, local + at)).collect();
    let elements = vec![Element { span, tuple, literal: None, condition: vec![atom(local)] }];
    let one = asp::Term::new(span, asp::TermKind::Integer(1));
    let guards = vec![Guard { comparison: Comparison::Greater, term: one }];
    let count = Aggregate { span, function: AggregateFunction::Count, elements, guards };
    let body =
        vec![BodyLiteral::Literal(atom(anonymous)), BodyLiteral::Aggregate(Sign::Plain, count)];
    let names = [VALUE, VALUE, "_"].into_iter().flat_map(|name| vec![name.into(); positions.len()]);
    Statement { variables: names.collect(), ..Statement::constraint(span, body) }
}

impl<'a> SubsetClause<'a> {
    pub fn new(program: &'a Program, clause: &'a Clause) -> Self {
        Self { program, clause, variables: clause.variables.clone() }
    }

    pub fn body(&mut self) -> Result<Vec<BodyLiteral>, Untranslatable> {
        let mut is_given = vec![false; self.clause.variables.len()];
        find_given(self.program, &self.clause.body, &mut is_given);
        let mut body = Vec::new();
        for written in &self.clause.body {
            let Some(atom) = written.atom().filter(|it| self.program.declaration(it).is_some())
            else {
                body.extend(plain(written)?.into_iter().map(BodyLiteral::Literal));
                continue;
            };
            let is_positive = written.positive().is_some();
            let valued = self.valued(atom, written.span, is_positive.then_some(&is_given))?;
            let parts = [vec![valued.atom], valued.tests].concat();
            if is_positive {
                body.extend(parts.into_iter().map(BodyLiteral::Literal));
            } else {
                body.push(never(written.span, parts));
            }
        }
        Ok(body)
    }

    /// The atom as one of several disjuncts: any one of the values in its subsets.
    pub fn disjunct(
        &mut self,
        atom: &Atom,
        condition: &[Literal],
    ) -> Result<Conditional, Untranslatable> {
        let Valued { atom: literal, domains, tests } = self.valued(atom, atom.span, None)?;
        let mut converted = Vec::new();
        for written in condition {
            if written.atom().is_some_and(|it| self.program.declaration(it).is_some()) {
                return Err((written.span, "a constraint atom in a condition"));
            }
            converted.extend(plain(written)?);
        }
        Ok(Conditional {
            span: atom.span,
            literal,
            condition: [converted, domains, tests].concat(),
        })
    }

    /// The atom as the only disjunct. It gets some value, which cannot be dropped from a conflict,
    /// and that must be in its subsets, which can.
    pub fn conclusion(
        &mut self,
        atom: &Atom,
        body: &[BodyLiteral],
    ) -> Result<[Translated<'a>; 3], Untranslatable> {
        let (span, Valued { atom: valued, domains, tests }) =
            (self.clause.span, self.valued(atom, atom.span, None)?);
        let element =
            Element { span, tuple: Vec::new(), literal: Some(valued.clone()), condition: domains };
        let (function, guards) = (AggregateFunction::Set, Vec::new());
        let choice = Head::Aggregate(Aggregate { span, function, elements: vec![element], guards });
        let choice = Statement {
            kind: StatementKind::Rule(choice),
            ..Statement::constraint(span, body.to_vec())
        };
        let required = |condition| {
            Statement::constraint(span, [body, &[never(atom.span, condition)]].concat())
        };
        let (some_value, fitting) =
            (required(vec![valued.clone()]), required([vec![valued], tests].concat()));
        Ok([(choice, false), (some_value, true), (fitting, false)].map(
            |(statement, is_implicit)| Translated {
                statement: Statement { variables: self.variables.clone(), ..statement },
                clause: Some(self.clause),
                is_implicit,
            },
        ))
    }

    /// In an antecedent, an end that is not `is_given` a value takes that of the atom.
    fn valued(
        &mut self,
        atom: &Atom,
        span: Span,
        is_given: Option<&[bool]>,
    ) -> Result<Valued, Untranslatable> {
        let positions =
            self.program.declaration(atom).map(|it| &it.positions[..]).unwrap_or_default();
        let (mut arguments, mut domains, mut tests, mut size) =
            (Vec::new(), Vec::new(), Vec::new(), 1_i64);
        for (at, argument) in atom.arguments.iter().enumerate() {
            let Some(Position::Domain(domain)) = positions.get(at) else {
                arguments.push(Audience::Explainer.term(argument)?);
                continue;
            };
            size = size.saturating_mul(domain.end() - domain.start() + 1);
            if size > MOST_VALUES || atom.negative {
                return Err((atom.span, "a constraint atom with `-`, or with over 10,000 values"));
            }
            let value = variable(argument.span, self.variables.len());
            self.variables.push(VALUE.into());
            let ends =
                [*domain.start(), *domain.end()].map(|end| Term::new(span, TermKind::Integer(end)));
            let every = Audience::Explainer.term(&Term::new(span, TermKind::Range(ends.into())))?;
            domains.push(chain(span, value.clone(), vec![(Comparison::Equal, every)]));
            tests.extend(
                self.membership(&value, argument, true, is_given)?
                    .into_iter()
                    .map(|it| asp::Literal { span, ..it }),
            );
            arguments.push(value);
        }
        let name = Audience::Explainer.name(&atom.name, atom.span)?;
        let atom = asp::Atom {
            negative: atom.negative,
            ..asp::Atom::new(atom.span, name, arguments.into())
        };
        Ok(Valued { atom: atom.into(), domains, tests })
    }

    /// That the value is inside the subset, or else outside it.
    fn membership(
        &self,
        value: &asp::Term,
        subset: &Term,
        is_inside: bool,
        is_given: Option<&[bool]>,
    ) -> Result<Vec<asp::Literal>, Untranslatable> {
        let (span, term) = (subset.span, |term| Audience::Explainer.term(term));
        let test = |comparison, other| chain(span, value.clone(), vec![(comparison, other)]);
        let is_anonymous =
            |term: &Term| term.as_variable().is_some_and(|it| self.variables[it.index()] == "_");
        let members = match &subset.kind {
            _ if is_anonymous(subset) => return Ok(Vec::new()),
            TermKind::Complement(inner) => return self.membership(value, inner, !is_inside, None),
            TermKind::Interval(ends) | TermKind::Extraval(ends) => {
                let is_interval = matches!(subset.kind, TermKind::Interval(_));
                if is_interval != is_inside {
                    let links =
                        [value.clone(), term(&ends[1])?].map(|it| (Comparison::LessOrEqual, it));
                    return Ok(vec![asp::Literal {
                        sign: Sign::Not,
                        ..chain(span, term(&ends[0])?, links.into())
                    }]);
                }
                let is_taken = |end: &Term| {
                    end.as_variable().zip(is_given).is_some_and(|(it, given)| !given[it.index()])
                };
                let bounds = ends.iter().zip([Comparison::GreaterOrEqual, Comparison::LessOrEqual]);
                let bound = |(end, comparison)| {
                    Ok(test(if is_taken(end) { Comparison::Equal } else { comparison }, term(end)?))
                };
                return bounds.filter(|(end, _)| !is_anonymous(end)).map(bound).collect();
            }
            TermKind::Set(members) => &members[..],
            _ => std::slice::from_ref(subset),
        };
        let mut members = members.iter().map(term).collect::<Result<Vec<_>, _>>()?;
        Ok(match members.len() {
            _ if !is_inside => {
                members.into_iter().map(|it| test(Comparison::NotEqual, it)).collect()
            }
            0 => vec![literal(span, LiteralKind::Truth(false))],
            1 => vec![test(Comparison::Equal, members.remove(0))],
            _ => vec![test(
                Comparison::Equal,
                asp::Term::new(span, asp::TermKind::Pool(members.into())),
            )],
        })
    }
}

fn plain(literal: &Literal) -> Result<Vec<asp::Literal>, Untranslatable> {
    Audience::Explainer.literals(std::slice::from_ref(literal))
}
