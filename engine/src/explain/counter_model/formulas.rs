//! The user's formulas over the terms of the model's bank, with a sort for each variable.

use crate::first_order::clauses::{Bank, Equality, Literal, Problem, Sort, Sorts, Term};
use crate::program::{self, Clause, Connective, NamedFormula, Program, Quantifier};
use crate::source::Span;
use crate::term::Name;
use crate::transform::{Guards, as_definition, clausify, distinctness, guard_all_sorts, guarded};

#[derive(Debug)]
pub(super) struct Formula {
    pub kind: Kind,
    /// From its first sign to its last atom. Brackets at either end are left out.
    pub span: Option<Span>,
}

#[derive(Debug)]
pub(super) enum Kind {
    Truth(bool),
    Atom(Term),
    Not(Box<Formula>),
    Connected(Connective, Vec<Formula>),
    Quantified(Quantifier, Vec<usize>, Box<Formula>),
}

/// Its free variables are universal.
#[derive(Debug)]
pub(super) struct Statement {
    pub name: Name,
    pub span: Span,
    pub is_conjecture: bool,
    /// If it defines a predicate: which side of its equivalence that is.
    defined_side: Option<usize>,
    pub formula: Formula,
    pub variables: Vec<(Name, Sort)>,
}

pub(super) struct Signature {
    pub problem: Problem,
    pub sorts: Sorts,
    pub statements: Vec<Statement>,
}

impl Signature {
    pub fn of(program: &Program) -> Self {
        let formulas =
            Vec::from_iter(program.clauses.iter().map(as_formula).chain(program.formulas.clone()));
        let (untyped, guards) = guard_all_sorts(program);
        let mut clauses = clausify(&untyped);
        clauses.extend(distinctness(&clauses));
        // A variable is to have one sort in all of its formula, so each formula is also read as one clause.
        let count = clauses.len();
        clauses.extend(formulas.iter().map(|named| all_atoms(named, &guards)));
        let mut problem = Problem::new(program, &clauses, Equality::BuiltIn);
        problem.find_guards(guards);
        let mut sorts = Sorts::infer(&problem);
        // In `?[X,Y]: X != Y`, nothing ties the variables to the sort of their witnesses.
        let counts_elements = (count..problem.clauses.len()).any(|number| {
            let atoms = problem.clauses[number].literals.iter().map(|literal| literal.atom());
            let mut variables = atoms.filter_map(|atom| problem.bank.sides(atom)?[0].as_variable());
            variables.any(|variable| !sorts.has_symbol(sorts.of_variable(number, variable)))
        });
        if counts_elements && !program.has_types() {
            sorts = Sorts::single(&problem);
        }
        let atoms = problem.clauses.split_off(count);
        let statements = formulas.iter().zip(atoms).zip(count..).map(|((named, atoms), number)| {
            let names = named.variables.iter().cloned().enumerate();
            let formula = convert(&named.formula, &mut atoms.literals.into_iter(), program);
            let head = as_definition(named).map(|(head, _)| head.span);
            let sides = sides(&formula).unwrap_or_default();
            Statement {
                name: named.name.clone(),
                span: named.span,
                is_conjecture: named.is_conjecture,
                defined_side: head
                    .and_then(|head| sides.iter().position(|it| it.span == Some(head))),
                variables: names.map(|(at, name)| (name, sorts.of_variable(number, at))).collect(),
                formula,
            }
        });
        Self { statements: statements.collect(), problem, sorts }
    }
}

fn as_formula(clause: &Clause) -> NamedFormula {
    let atom = |atom: &program::Atom| program::Formula::Atom(atom.clone());
    let negative = clause.body.iter().filter_map(program::Literal::positive);
    let mut parts = Vec::from_iter(negative.map(|it| program::Formula::Not(atom(it).into())));
    parts.extend(
        clause.head.iter().map(|it| it.atoms.first().map_or(program::Formula::Truth(true), atom)),
    );
    NamedFormula::new(
        clause.span,
        clause.name.clone().unwrap_or_default(),
        program::Formula::Connected(Connective::Or, parts),
        clause.variables.clone(),
    )
}

fn all_atoms(named: &NamedFormula, guards: &Guards) -> Clause {
    let mut body = Vec::new();
    named.formula.visit_atoms(&mut |atom| body.push(atom.clone().into()));
    for variable in (0..named.variables.len() as u32).map(program::Variable) {
        let guard = guards.get(named.sort_of(variable));
        body.extend(guard.map(|guard| guarded(guard, variable, named.span).into()));
    }
    Clause::axiom(body, Vec::new(), named.variables.clone())
}

/// `atoms` are those of the formula, in order.
fn convert(
    formula: &program::Formula,
    atoms: &mut impl Iterator<Item = Literal>,
    program: &Program,
) -> Formula {
    let mut inner = |part| convert(part, atoms, program);
    let (kind, span) = match formula {
        program::Formula::Truth(value) => (Kind::Truth(*value), None),
        program::Formula::Atom(atom) => {
            let literal = atoms.next().expect("the clause has each atom of the formula");
            (Kind::Atom(literal.atom()), Some(atom.span))
        }
        program::Formula::Not(operand) => {
            let operand = inner(operand);
            let span = operand.span.map(|span| from_sign(span, &['~'], program));
            (Kind::Not(operand.into()), span)
        }
        program::Formula::Connected(connective, parts) => {
            let parts = Vec::from_iter(parts.iter().map(inner));
            let span = parts.iter().filter_map(|part| part.span).reduce(hull);
            (Kind::Connected(*connective, parts), span)
        }
        program::Formula::Quantified(quantifier, bound, scope) => {
            let scope = inner(scope);
            let span = bound.iter().map(|&(_, span)| span).chain(scope.span).reduce(hull);
            let variables = bound.iter().map(|(variable, _)| variable.index()).collect();
            let span = span.map(|span| from_sign(span, &['!', '?'], program));
            (Kind::Quantified(*quantifier, variables, scope.into()), span)
        }
    };
    Formula { kind, span }
}

fn hull(one: Span, other: Span) -> Span {
    Span { start: one.start.min(other.start), end: one.end.max(other.end), ..one }
}

/// Takes in one of the signs, if only brackets and spaces stand between.
fn from_sign(span: Span, signs: &[char], program: &Program) -> Span {
    let before = &program.sources.get(span.file).text()[..span.start as usize];
    let rest = before.trim_end_matches(|it: char| it.is_whitespace() || matches!(it, '(' | '['));
    rest.strip_suffix(signs).map_or(span, |rest| Span { start: rest.len() as u32, ..span })
}

/// Those of the equivalence below the quantifiers.
fn sides(mut formula: &Formula) -> Option<&[Formula]> {
    loop {
        match &formula.kind {
            Kind::Quantified(_, _, scope) => formula = scope,
            Kind::Connected(Connective::Equivalent, sides) => return Some(sides),
            _ => return None,
        }
    }
}

impl Statement {
    /// An atom with variables as its arguments, and what it stands for.
    pub fn definition(&self) -> Option<(Term, &Formula)> {
        let (side, sides) = (self.defined_side?, sides(&self.formula)?);
        let Kind::Atom(head) = sides[side].kind else { return None };
        Some((head, &sides[1 - side]))
    }
}

impl Formula {
    pub fn parts(&self) -> &[Formula] {
        match &self.kind {
            Kind::Truth(_) | Kind::Atom(_) => &[],
            Kind::Not(inner) | Kind::Quantified(_, _, inner) => std::slice::from_ref(inner),
            Kind::Connected(_, parts) => parts,
        }
    }

    /// In order, each once.
    pub fn free_variables(&self, bank: &Bank) -> Vec<usize> {
        let mut free =
            Vec::from_iter(self.parts().iter().flat_map(|part| part.free_variables(bank)));
        match &self.kind {
            Kind::Atom(atom) => bank.visit_variables(*atom, &mut |number| free.push(number)),
            Kind::Quantified(_, bound, _) => free.retain(|number| !bound.contains(number)),
            _ => {}
        }
        free.sort_unstable();
        free.dedup();
        free
    }
}
