//! MGTP clauses as statements with the same stable models, where clingo's language can say them.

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

/// A list becomes nested cells, and code recurses on those.
const LONGEST_LIST: usize = 400;
/// The most rules into which one consequent is multiplied out.
const MOST_HEADS: usize = 256;

pub(crate) fn clause_statements(program: &Program) -> Result<Vec<Statement>, Untranslatable> {
    let translated = Audience::Clingo.statements(program)?;
    Ok(translated.into_iter().map(|(statement, _)| statement).collect())
}

/// The constraint with the query's body.
pub(crate) fn query_statement(query: &Query) -> Result<Statement, Untranslatable> {
    Audience::Clingo.query(query)
}

fn falsity(span: Span) -> Head {
    Head::Literal(asp::Literal { span, sign: Sign::Plain, kind: asp::LiteralKind::Truth(false) })
}

fn is_spelt(name: &str, starts: fn(&char) -> bool) -> bool {
    name.chars().next().as_ref().is_some_and(starts)
        && name.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
}

impl Audience {
    /// Each with the clause that it was made from.
    pub fn statements(
        self,
        program: &Program,
    ) -> Result<Vec<(Statement, &Clause)>, Untranslatable> {
        let mut statements = Vec::new();
        for clause in &program.clauses {
            for head in self.heads(clause)? {
                statements.push((self.statement(clause, head)?, clause));
            }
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
                statements.push((self.statement(abducible, Head::Aggregate(choice))?, abducible));
            }
        }
        Ok(statements)
    }

    /// The constraint with the query's body.
    pub fn query(self, query: &Query) -> Result<Statement, Untranslatable> {
        let goal = Clause::axiom(query.body.clone(), Vec::new(), query.variables.clone());
        self.statement(&Clause { span: query.span, ..goal }, falsity(query.span))
    }

    /// A conjunction takes one rule for each of its atoms: `p ; q, r` becomes `p ; q` and `p ; r`.
    fn heads(self, clause: &Clause) -> Result<Vec<Head>, Untranslatable> {
        match &clause.head[..] {
            [] => Ok(vec![falsity(clause.span)]),
            [only] if only.condition.is_empty() => {
                only.atoms.iter().map(|head| Ok(Head::Literal(self.atom(head)?.into()))).collect()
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
                        let literal = self.atom(&disjunct.atoms[at / earlier])?.into();
                        let condition = self.literals(&disjunct.condition)?;
                        parts.push(Conditional { span: disjunct.span, literal, condition });
                    }
                }
                Ok(heads.into_iter().map(Head::Disjunction).collect())
            }
        }
    }

    fn statement(self, clause: &Clause, head: Head) -> Result<Statement, Untranslatable> {
        if !is_range_restricted(clause) {
            return Err((clause.span, "a variable that only a call binds"));
        }
        let body = self.literals(&clause.body)?.into_iter().map(BodyLiteral::Literal).collect();
        // No MGTP variable has a prime, so these names are free.
        let variable = |(number, name): (usize, &Name)| match name == "_"
            || self == Self::Explainer
            || is_spelt(name, char::is_ascii_uppercase)
        {
            true => name.clone(),
            false => format!("V{number}'").into(),
        };
        let variables = clause.variables.iter().enumerate().map(variable).collect();
        Ok(Statement { span: clause.span, kind: StatementKind::Rule(head), body, variables })
    }

    fn name(self, name: &Name, span: Span) -> Result<Name, Untranslatable> {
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

    fn literals(self, literals: &[Literal]) -> Result<Vec<asp::Literal>, Untranslatable> {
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

    fn term(self, whole: &Term) -> Result<asp::Term, Untranslatable> {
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
