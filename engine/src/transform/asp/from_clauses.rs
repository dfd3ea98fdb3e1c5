//! MGTP clauses as statements with the same stable models, where clingo's language can say them.

use super::subsets::{SubsetClause, one_value};
use crate::analysis::binding::is_range_restricted;
use crate::program::asp::{self, Aggregate, AggregateFunction, BodyLiteral, Conditional, Element};
use crate::program::asp::{Guard, Head, Sign, Statement, StatementKind};
use crate::program::{Atom, Clause, Literal, LiteralKind, Program, Query, Term, TermKind};
use crate::source::Span;
use crate::term::{BinaryOperator, Comparison, Name, UnaryOperator};

/// Where a clause has something that clingo has not, and what that is.
pub(crate) type Untranslatable = (Span, &'static str);

/// Who reads the statements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Audience {
    Clingo,
    /// It never prints them, so it can take lists and any name.
    Explainer,
}

pub(crate) struct Translated<'a> {
    pub statement: Statement,
    /// What it was made from, unless that is a declaration.
    pub clause: Option<&'a Clause>,
    /// Whether it only says what a constraint atom is, so that no conflict may name it.
    pub is_implicit: bool,
}

/// A list becomes nested cells, and code recurses on those.
const LONGEST_LIST: usize = 400;
/// The most rules into which one consequent is multiplied out.
const MOST_HEADS: usize = 256;

pub(crate) fn clause_statements(program: &Program) -> Result<Vec<Statement>, Untranslatable> {
    let translated = Audience::Clingo.statements(program)?;
    Ok(translated.into_iter().map(|it| it.statement).collect())
}

/// The constraint with the query's body.
pub(crate) fn query_statement(query: &Query) -> Result<Statement, Untranslatable> {
    Audience::Clingo.query(&Program::default(), query)
}

fn is_spelt(name: &str, starts: fn(&char) -> bool) -> bool {
    name.chars().next().as_ref().is_some_and(starts)
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}

impl Audience {
    pub fn statements(self, program: &Program) -> Result<Vec<Translated<'_>>, Untranslatable> {
        let mut statements = Vec::new();
        for clause in &program.clauses {
            self.add_clause(program, clause, &mut statements)?;
        }
        for declaration in program.declarations.iter().filter(|_| self == Self::Explainer) {
            statements.push(Translated {
                statement: one_value(declaration),
                clause: None,
                is_implicit: true,
            });
        }
        for abducible in &program.abducibles {
            for chosen in abducible.head_atoms() {
                let (span, literal) = (chosen.span, Some(self.atom(chosen)?.into()));
                let elements =
                    vec![Element { span, tuple: Vec::new(), literal, condition: Vec::new() }];
                let choice = Aggregate {
                    span,
                    function: AggregateFunction::Set,
                    elements,
                    guards: Vec::new(),
                };
                if program.declaration(chosen).is_some() {
                    return Err((span, "an abducible constraint atom"));
                }
                let head = StatementKind::Rule(Head::Aggregate(choice));
                let statement = Statement { kind: head, ..self.constraint(program, abducible)?.0 };
                statements.push(Translated {
                    statement,
                    clause: Some(abducible),
                    is_implicit: false,
                });
            }
        }
        Ok(statements)
    }

    /// The constraint with the query's body.
    pub fn query(self, program: &Program, query: &Query) -> Result<Statement, Untranslatable> {
        let goal = Clause::axiom(query.body.clone(), Vec::new(), query.variables.clone());
        Ok(self.constraint(program, &Clause { span: query.span, ..goal })?.0)
    }

    /// A conjunction takes one rule for each of its atoms: `p ; q, r` becomes `p ; q` and `p ; r`.
    fn add_clause<'a>(
        self,
        program: &'a Program,
        clause: &'a Clause,
        statements: &mut Vec<Translated<'a>>,
    ) -> Result<(), Untranslatable> {
        let (constraint, mut subsets) = self.constraint(program, clause)?;
        let has_subsets =
            |atom: &Atom| self == Self::Explainer && program.declaration(atom).is_some();
        let mut kinds = Vec::new();
        match &clause.head[..] {
            [] => kinds.push(constraint.kind.clone()),
            [only] if only.condition.is_empty() => {
                for head in &only.atoms {
                    if has_subsets(head) {
                        statements.extend(subsets.conclusion(head, &constraint.body)?);
                    } else {
                        kinds.push(StatementKind::Rule(Head::Literal(self.atom(head)?.into())));
                    }
                }
            }
            disjuncts => {
                let mut heads = vec![Vec::new()];
                for disjunct in disjuncts {
                    let can_multiply = self == Self::Explainer
                        && disjunct.condition.is_empty()
                        && heads.len() * disjunct.atoms.len() <= MOST_HEADS;
                    if disjunct.atoms.len() != 1 && !can_multiply {
                        return Err((disjunct.span, "a disjunct that is not one atom"));
                    }
                    let earlier = heads.len();
                    heads = std::iter::repeat_n(heads, disjunct.atoms.len()).flatten().collect();
                    for (at, parts) in heads.iter_mut().enumerate() {
                        let (span, atom) = (disjunct.span, &disjunct.atoms[at / earlier]);
                        parts.push(if self == Self::Explainer {
                            Conditional { span, ..subsets.disjunct(atom, &disjunct.condition)? }
                        } else {
                            let condition = self.literals(&disjunct.condition)?;
                            Conditional { span, literal: self.atom(atom)?.into(), condition }
                        });
                    }
                }
                kinds
                    .extend(heads.into_iter().map(|it| StatementKind::Rule(Head::Disjunction(it))));
            }
        }
        for kind in kinds {
            let mut statement = Statement { kind, ..constraint.clone() };
            statement.variables.extend_from_slice(&subsets.variables[statement.variables.len()..]);
            statements.push(Translated { statement, clause: Some(clause), is_implicit: false });
        }
        Ok(())
    }

    /// The constraint with the clause's body, and what translates the constraint atoms of its head.
    fn constraint<'a>(
        self,
        program: &'a Program,
        clause: &'a Clause,
    ) -> Result<(Statement, SubsetClause<'a>), Untranslatable> {
        if !is_range_restricted(clause) {
            return Err((clause.span, "a variable that only a call binds"));
        }
        let mut subsets = SubsetClause::new(program, clause);
        let body = match self {
            Self::Clingo => {
                self.literals(&clause.body)?.into_iter().map(BodyLiteral::Literal).collect()
            }
            Self::Explainer => subsets.body()?,
        };
        // No MGTP variable has a prime, so these names are free.
        let variable = |(number, name): (usize, &Name)| match name == "_"
            || self == Self::Explainer
            || is_spelt(name, char::is_ascii_uppercase)
        {
            true => name.clone(),
            false => format!("V{number}'").into(),
        };
        let variables = subsets.variables.iter().enumerate().map(variable).collect();
        Ok((Statement { variables, ..Statement::constraint(clause.span, body) }, subsets))
    }

    pub(super) fn name(self, name: &Name, span: Span) -> Result<Name, Untranslatable> {
        let is_fit = match self {
            Self::Clingo => is_spelt(name, char::is_ascii_lowercase) && name != "not",
            // These would be taken for a tuple, a negated function or `#inf`.
            Self::Explainer => !name.is_empty() && !name.starts_with(['-', '#']),
        };
        match is_fit {
            true => Ok(name.clone()),
            false => Err((span, "a name that needs quotes, or is not ASCII")),
        }
    }

    pub(super) fn literals(
        self,
        literals: &[Literal],
    ) -> Result<Vec<asp::Literal>, Untranslatable> {
        let mut converted = Vec::new();
        for literal in literals {
            let span = literal.span;
            let compare = |left, comparison, term| {
                let kind = asp::LiteralKind::Compare(left, vec![Guard { comparison, term }]);
                asp::Literal { span, sign: Sign::Plain, kind }
            };
            let integer = |value| asp::Term::new(span, asp::TermKind::Integer(value));
            match &literal.kind {
                LiteralKind::Atom(positive) => converted.push(self.atom(positive)?.into()),
                LiteralKind::Not(negated) => {
                    converted.push(asp::Literal { sign: Sign::Not, ..self.atom(negated)?.into() })
                }
                LiteralKind::Compare(comparison, sides) => {
                    converted.push(compare(
                        self.term(&sides[0])?,
                        *comparison,
                        self.term(&sides[1])?,
                    ));
                }
                LiteralKind::Successor(sides) => {
                    let next = asp::TermKind::Binary(
                        asp::BinaryOperator::Add,
                        Box::new([self.term(&sides[0])?, integer(1)]),
                    );
                    converted.push(compare(
                        self.term(&sides[1])?,
                        Comparison::Equal,
                        asp::Term::new(span, next),
                    ));
                    converted.push(compare(
                        self.term(&sides[0])?,
                        Comparison::GreaterOrEqual,
                        integer(0),
                    ));
                }
                LiteralKind::Control(..) => return Err((span, "a control construct")),
            }
        }
        Ok(converted)
    }

    fn atom(self, atom: &Atom) -> Result<asp::Atom, Untranslatable> {
        let arguments =
            atom.arguments.iter().map(|term| self.term(term)).collect::<Result<_, _>>()?;
        let converted = asp::Atom::new(atom.span, self.name(&atom.name, atom.span)?, arguments);
        Ok(asp::Atom { negative: atom.negative, ..converted })
    }

    pub(super) fn term(self, whole: &Term) -> Result<asp::Term, Untranslatable> {
        let span = whole.span;
        let pair = |[left, right]: &[Term; 2]| Ok(Box::new([self.term(left)?, self.term(right)?]));
        let kind = match &whole.kind {
            TermKind::Variable(variable) => asp::TermKind::Variable(*variable),
            TermKind::Integer(value) => asp::TermKind::Integer(
                (*value).try_into().map_err(|_| (span, "an integer beyond 32 bits"))?,
            ),
            TermKind::String(text) => asp::TermKind::String(text.clone()),
            TermKind::Function(symbol, arguments) => asp::TermKind::Function(
                self.name(symbol, span)?,
                arguments.iter().map(|term| self.term(term)).collect::<Result<_, _>>()?,
            ),
            TermKind::Unary(operator, operand) => {
                let operator = match operator {
                    UnaryOperator::Negate => asp::UnaryOperator::Negate,
                    UnaryOperator::Abs => asp::UnaryOperator::Abs,
                };
                asp::TermKind::Unary(operator, Box::new(self.term(operand)?))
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
            TermKind::List(items, tail) if self == Self::Explainer => {
                let mut size = 0;
                whole.visit(&mut |_| size += 1);
                if size > LONGEST_LIST {
                    return Err((span, "a very long list"));
                }
                let function = |name: &str, arguments: Vec<_>| {
                    asp::Term::new(span, asp::TermKind::Function(name.into(), arguments.into()))
                };
                let mut list =
                    tail.as_ref().map_or(Ok(function("[]", Vec::new())), |tail| self.term(tail))?;
                for item in items.iter().rev() {
                    list = function("[|]", vec![self.term(item)?, list]);
                }
                return Ok(list);
            }
            TermKind::List(..) => return Err((span, "a list")),
            _ => return Err((span, "a constraint argument")),
        };
        Ok(asp::Term::new(span, kind))
    }
}
