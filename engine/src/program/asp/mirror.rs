//! The clause that mirrors a statement: every atom and variable in its place and role.
//!
//! What a clause cannot say is held in a `Set` of terms or an `Or` of literals, which stand for
//! "something made of these".

use crate::program::asp::{self, BodyLiteral, Head, Sign, Statement, StatementKind};
use crate::program::{
    Atom, Clause, Control, Disjunct, Literal, LiteralKind, Origin, Program, Query, Style, Term,
    TermKind,
};
use crate::source::{Sources, Span};
use crate::term::{BinaryOperator, Comparison, UnaryOperator};

/// Adds a clause for each rule, and a directive for each other statement.
pub(crate) fn fill(program: &mut Program) {
    for statement in program.asp.all() {
        let clause = clause(statement, &program.sources);
        if matches!(statement.kind, StatementKind::Rule(_) | StatementKind::External(..)) {
            program.clauses.push(clause);
        } else {
            let Clause { span, body, variables, .. } = clause;
            program.directives.push(Query { span, body, variables });
        }
    }
    program.asp.lacks_mirror = false;
}

pub(crate) fn clause(statement: &Statement, sources: &Sources) -> Clause {
    let mut clause = Clause {
        span: statement.span,
        origin: Origin::Written,
        style: if statement.body.is_empty() { Style::Bare } else { Style::Backward },
        arrow: arrow(statement, sources),
        name: None,
        head: Vec::new(),
        body: Vec::new(),
        variables: statement.variables.clone(),
    };
    add_head(&mut clause, &statement.kind);
    for member in &statement.body {
        match member {
            BodyLiteral::Literal(literal) => clause.body.extend(literals(literal)),
            BodyLiteral::Conditional(conditional) => {
                clause.body.push(nested(
                    conditional.span,
                    vec![conditional.literals().flat_map(literals).collect()],
                ));
            }
            BodyLiteral::Aggregate(_, aggregate) | BodyLiteral::Theory(aggregate) => {
                let parts = aggregate.elements.iter().map(|element| {
                    let inner = element.literals().flat_map(literals);
                    inner.chain(mention(&element.tuple)).collect()
                });
                clause.body.push(nested(aggregate.span, parts.collect()));
                clause.body.extend(mention(aggregate.guards.iter().map(|guard| &guard.term)));
            }
        }
    }
    clause
}

/// The `:-` before the body.
fn arrow(statement: &Statement, sources: &Sources) -> Option<Span> {
    let before = Span { end: statement.body.first()?.span().start, ..statement.span };
    let start = before.range().start + sources.text(before).rfind(":-")?;
    Some(Span::new(before.file, start..start + 2))
}

fn add_head(clause: &mut Clause, kind: &StatementKind) {
    match kind {
        StatementKind::Rule(Head::Literal(literal)) => {
            add_disjunct(clause, literal.span, Some(literal), &[])
        }
        StatementKind::Rule(Head::Disjunction(parts)) => {
            parts
                .iter()
                .for_each(|it| add_disjunct(clause, it.span, Some(&it.literal), &it.condition));
        }
        StatementKind::Rule(Head::Aggregate(aggregate) | Head::Theory(aggregate)) => {
            for element in &aggregate.elements {
                add_disjunct(clause, element.span, element.literal.as_ref(), &element.condition);
                clause.body.extend(mention(&element.tuple));
            }
            add_free_choice(clause, aggregate.span);
            clause.body.extend(mention(aggregate.guards.iter().map(|guard| &guard.term)));
        }
        StatementKind::External(atom, value) => {
            clause.head.push(Disjunct { span: atom.span, atoms: atoms(atom), condition: vec![] });
            add_free_choice(clause, atom.span);
            clause.body.extend(mention(value));
        }
        StatementKind::Minimize { weight, priority, tuple } => {
            clause.body.extend(mention([weight].into_iter().chain(priority).chain(tuple)));
        }
        StatementKind::Show(shown) => clause.body.extend(mention([shown])),
        StatementKind::Heuristic(atom, terms) => {
            clause.body.extend(atoms(atom).into_iter().map(Literal::from).chain(mention(terms)));
        }
        StatementKind::Project(atom) => {
            clause.body.extend(atoms(atom).into_iter().map(Literal::from))
        }
        StatementKind::Edge(ends) => clause.body.extend(mention(ends)),
    }
}

/// The disjunct `true`, so that the atoms of the others need not hold.
fn add_free_choice(clause: &mut Clause, span: Span) {
    clause.head.push(Disjunct { span, atoms: Vec::new(), condition: Vec::new() });
}

fn add_disjunct(
    clause: &mut Clause,
    span: Span,
    literal: Option<&asp::Literal>,
    condition: &[asp::Literal],
) {
    let mut condition: Vec<Literal> = condition.iter().flat_map(literals).collect();
    match literal.map(|literal| (literal.sign, &literal.kind)) {
        Some((Sign::Plain, asp::LiteralKind::Atom(atom))) => {
            clause.head.push(Disjunct { span, atoms: atoms(atom), condition });
        }
        Some((Sign::Plain, asp::LiteralKind::Truth(false))) if condition.is_empty() => {}
        _ => {
            condition.extend(literal.into_iter().flat_map(literals));
            clause.body.push(nested(span, vec![condition]));
        }
    }
}

fn nested(span: Span, parts: Vec<Vec<Literal>>) -> Literal {
    Literal::new(span, LiteralKind::Control(Control::Or, parts))
}

/// A literal that only holds these terms, if there are any.
fn mention<'a>(terms: impl IntoIterator<Item = &'a asp::Term>) -> Option<Literal> {
    let terms: Box<[Term]> = terms.into_iter().map(term).collect();
    let span = terms.first()?.span;
    let pair = [terms, Box::default()].map(|terms| Term::new(span, TermKind::Set(terms)));
    Some(Literal::new(span, LiteralKind::Compare(Comparison::NotEqual, pair.into())))
}

fn literals(literal: &asp::Literal) -> Vec<Literal> {
    let is_negated = literal.sign == Sign::Not;
    let kinds = match &literal.kind {
        asp::LiteralKind::Atom(atom) => {
            let kind =
                if literal.sign == Sign::Plain { LiteralKind::Atom } else { LiteralKind::Not };
            atoms(atom).into_iter().map(kind).collect()
        }
        asp::LiteralKind::Compare(left, links) => {
            let [link] = &links[..] else {
                let sides = [left].into_iter().chain(links.iter().map(|link| &link.term));
                return mention(sides).into_iter().collect();
            };
            let comparison = if is_negated { link.comparison.negated() } else { link.comparison };
            vec![LiteralKind::Compare(comparison, [term(left), term(&link.term)].into())]
        }
        asp::LiteralKind::Truth(truth) if *truth != is_negated => Vec::new(),
        asp::LiteralKind::Truth(_) => {
            let zeros = [0, 0].map(|zero| Term::new(literal.span, TermKind::Integer(zero)));
            vec![LiteralKind::Compare(Comparison::NotEqual, zeros.into())]
        }
    };
    kinds.into_iter().map(|kind| Literal::new(literal.span, kind)).collect()
}

/// One atom for each predicate of a pool, since the name stands only once.
fn atoms(atom: &asp::Atom) -> Vec<Atom> {
    let mut alternatives: Vec<&[asp::Term]> = atom.pool.iter().map(|it| &it[..]).collect();
    alternatives.sort_by_key(|arguments| arguments.len());
    let merged = alternatives.chunk_by(|one, other| one.len() == other.len()).map(|alike| {
        let argument = |at: usize| match alike {
            [only] => term(&only[at]),
            _ => Term::new(alike[0][at].span, set(alike.iter().map(|it| &it[at]))),
        };
        Atom {
            span: atom.span,
            name_span: atom.name_span,
            negative: atom.negative,
            name: atom.name.clone(),
            arguments: (0..alike[0].len()).map(argument).collect(),
        }
    });
    merged.collect()
}

fn set<'a>(terms: impl IntoIterator<Item = &'a asp::Term>) -> TermKind {
    TermKind::Set(terms.into_iter().map(term).collect())
}

pub(crate) fn term(written: &asp::Term) -> Term {
    let children = || written.children().iter().map(term).collect();
    let both = |pair: &[asp::Term; 2]| Box::new(pair.each_ref().map(term));
    let kind = match &written.kind {
        asp::TermKind::Variable(variable) => TermKind::Variable(*variable),
        asp::TermKind::Integer(value) => TermKind::Integer(i64::from(*value)),
        asp::TermKind::String(text) => TermKind::String(text.clone()),
        asp::TermKind::Infimum => TermKind::Number("#inf".into()),
        asp::TermKind::Supremum => TermKind::Number("#sup".into()),
        asp::TermKind::Function(name, _) if name.is_empty() => TermKind::List(children(), None),
        asp::TermKind::Function(name, _) => TermKind::Function(name.clone(), children()),
        asp::TermKind::Unary(asp::UnaryOperator::Negate, operand) => {
            TermKind::Unary(UnaryOperator::Negate, term(operand).into())
        }
        asp::TermKind::Unary(asp::UnaryOperator::Abs, operand) => {
            TermKind::Unary(UnaryOperator::Abs, term(operand).into())
        }
        asp::TermKind::Binary(operator, pair) => match shared(*operator) {
            Some(operator) => TermKind::Binary(operator, both(pair)),
            None => set(&pair[..]),
        },
        asp::TermKind::Interval(pair) => TermKind::Range(both(pair)),
        _ => set(written.children()),
    };
    Term::new(written.span, kind)
}

/// Whether clauses have nothing for the outermost symbol of the term.
pub(super) fn is_lost(term: &asp::Term) -> bool {
    match term.kind {
        asp::TermKind::Unary(operator, _) => operator == asp::UnaryOperator::Complement,
        asp::TermKind::Binary(operator, _) => shared(operator).is_none(),
        asp::TermKind::Pool(_) | asp::TermKind::External(..) => true,
        _ => false,
    }
}

/// The operator of the same meaning that clauses have.
fn shared(operator: asp::BinaryOperator) -> Option<BinaryOperator> {
    match operator {
        asp::BinaryOperator::Add => Some(BinaryOperator::Add),
        asp::BinaryOperator::Subtract => Some(BinaryOperator::Subtract),
        asp::BinaryOperator::Multiply => Some(BinaryOperator::Multiply),
        asp::BinaryOperator::Divide => Some(BinaryOperator::Divide),
        asp::BinaryOperator::Modulo => Some(BinaryOperator::Modulo),
        _ => None,
    }
}
