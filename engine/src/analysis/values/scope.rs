//! The parts of a statement within which a variable has one value.

use crate::program::asp::{Atom, BodyLiteral, Head, Literal, Sign, Statement, StatementKind};

/// The body of a statement, or one element or conditional literal of it.
pub(super) struct Scope<'a> {
    pub statement: &'a Statement,
    pub is_body: bool,
    /// The literals that bind its variables: those of the body, and of its own condition.
    pub binders: Vec<&'a Literal>,
    /// Its own premises.
    pub tests: Vec<&'a Literal>,
    /// The atoms that it can make true.
    pub heads: Vec<&'a Atom>,
}

pub(super) fn scopes(statement: &Statement) -> Vec<Scope<'_>> {
    let body = Vec::from_iter(statement.body_literals());
    let local = |condition: Vec<_>| Scope {
        statement,
        is_body: false,
        binders: [&body[..], &condition].concat(),
        tests: condition,
        heads: Vec::new(),
    };
    let mut scopes = vec![Scope { is_body: true, tests: body.clone(), ..local(Vec::new()) }];
    for (atom, condition) in statement.head_atoms() {
        match condition {
            [] => scopes[0].heads.push(atom),
            _ => scopes.push(Scope { heads: vec![atom], ..local(condition.iter().collect()) }),
        }
    }
    if let StatementKind::Rule(Head::Literal(head)) = &statement.kind
        && head.sign != Sign::Plain
    {
        scopes[0].tests.push(head);
    }
    for member in &statement.body {
        match member {
            BodyLiteral::Conditional(conditional) => {
                let mut scope = local(conditional.condition.iter().collect());
                scope.tests.push(&conditional.literal);
                scopes.push(scope);
            }
            BodyLiteral::Aggregate(_, aggregate) => {
                scopes.extend(aggregate.elements.iter().map(|it| local(it.literals().collect())));
            }
            _ => {}
        }
    }
    scopes
}

impl<'a> Scope<'a> {
    /// Its premises that are atoms with no pool.
    pub fn atoms(&self) -> impl Iterator<Item = (&'a Literal, &'a Atom)> {
        let atoms = self.tests.iter().filter_map(|&literal| Some((literal, literal.atom()?)));
        atoms.filter(|(_, atom)| atom.pool.len() == 1)
    }

    pub fn binders_but(&self, literal: &Literal) -> Vec<&'a Literal> {
        self.binders.iter().copied().filter(|&other| !std::ptr::eq(other, literal)).collect()
    }
}
