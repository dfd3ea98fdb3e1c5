//! Keeps the search to the models that have, or lack, some atoms.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::Failure;
use crate::program::asp::{self, BodyLiteral, Sign};
use crate::program::{Clause, LiteralKind, Origin, Predicate, Program, Style};
use crate::read;

/// A ground atom that each model must have, or must lack.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pin {
    pub atom: String,
    pub holds: bool,
}

impl Pin {
    pub fn new(atom: impl Into<String>, holds: bool) -> Self {
        Self { atom: atom.into(), holds }
    }
}

/// The program with one more constraint for each pin. It must have no errors.
pub(super) fn pinned<'a>(program: &'a Program, pins: &[Pin]) -> Result<Cow<'a, Program>, Failure> {
    let mut pinned = Cow::Borrowed(program);
    for pin in pins {
        let refusal = |why| Failure::Inapplicable(format!("cannot pin `{}`: {why}", pin.atom));
        let predicate = add_constraint(pinned.to_mut(), pin).map_err(|why| refusal(why.into()))?;
        if !mentions(program, &predicate) {
            return Err(refusal(format!("the program has no predicate `{predicate}`")));
        }
    }
    Ok(pinned)
}

const NO_ATOM: &str = "write one atom without variables, such as `colour(1,red)`";

fn add_constraint(program: &mut Program, pin: &Pin) -> Result<Predicate, &'static str> {
    if program.dialect().is_classical || program.dialect().is_top_down {
        return Err("only MGTP and answer-set programs take pins");
    }
    let known = program.diagnostics.len() + program.unsupported.len();
    read::goal(program, &pin.atom);
    let is_read = program.diagnostics.len() + program.unsupported.len() == known;
    let query = program.queries.pop().filter(|query| is_read && query.variables.is_empty());
    let query = query.ok_or(NO_ATOM)?;
    if let Some(goal) = program.asp.goals.pop() {
        return add_statement(program, goal, pin.holds);
    }
    let [mut literal] = <[_; 1]>::try_from(query.body).map_err(|_| NO_ATOM)?;
    let atom = literal.positive().ok_or(NO_ATOM)?.clone();
    if program.declaration(&atom).is_some() {
        return Err("it is a constraint atom");
    }
    let predicate = atom.predicate();
    if pin.holds {
        literal.kind = LiteralKind::Not(atom);
    }
    program.clauses.push(Clause {
        span: query.span,
        origin: Origin::Derived,
        style: Style::Forward,
        arrow: None,
        name: None,
        head: Vec::new(),
        body: vec![literal],
        variables: Vec::new(),
    });
    Ok(predicate)
}

/// A goal is read as a constraint already.
fn add_statement(
    program: &mut Program,
    mut constraint: asp::Statement,
    holds: bool,
) -> Result<Predicate, &'static str> {
    let [BodyLiteral::Literal(literal)] = &mut constraint.body[..] else { return Err(NO_ATOM) };
    let atom = literal.atom().filter(|atom| literal.sign == Sign::Plain && atom.pool.len() == 1);
    let predicate = atom.and_then(|atom| atom.predicates().next()).ok_or(NO_ATOM)?;
    if holds {
        literal.sign = Sign::Not;
    }
    program.asp.statements.push(constraint);
    Ok(predicate)
}

fn mentions(program: &Program, predicate: &Predicate) -> bool {
    let statements = program.asp.statements.iter();
    let mut atoms = statements.flat_map(|statement| {
        statement.head_atoms().map(|(atom, _)| atom).chain(statement.tested_atoms())
    });
    let mut is_mentioned = atoms.any(|atom| atom.predicates().any(|other| other == *predicate));
    program.visit_atoms(&mut |atom| is_mentioned |= atom.predicate() == *predicate);
    is_mentioned
}
