//! The kinds of propagator, and those of them that are short.

use std::rc::Rc;

use super::bound::{Bound, ONE, ZERO};
use super::distinct;
use super::domain::Domain;
use super::function::Application;
use super::linear::LinearConstraint;
use super::solver::{Interruption, Propagated, Solver, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Pending,
    /// It holds whatever values its variables get, so it need not run again.
    Entailed,
}

impl Status {
    pub fn entailed_if(is_entailed: bool) -> Self {
        if is_entailed { Status::Entailed } else { Status::Pending }
    }
}

#[derive(Debug)]
pub enum Propagator {
    Linear(LinearConstraint),
    /// `truth` is 1 if the constraint holds, and 0 if not.
    Reified {
        constraint: LinearConstraint,
        truth: Variable,
    },
    Member {
        variable: Variable,
        domain: Domain,
        truth: Variable,
    },
    Function(Application),
    /// The variable at this place differs from all the others.
    Differs {
        at: usize,
        variables: Rc<[Variable]>,
    },
    Distinct(Rc<[Variable]>),
    /// The index counts from 1.
    Element {
        index: Variable,
        items: Vec<Variable>,
        value: Variable,
    },
    Table {
        tuple: Vec<Variable>,
        rows: Rc<[Vec<Bound>]>,
    },
}

impl Propagator {
    pub fn watched(&self) -> Vec<Variable> {
        match self {
            Propagator::Linear(constraint) => constraint.variables().collect(),
            Propagator::Reified { constraint, truth } => {
                constraint.variables().chain([*truth]).collect()
            }
            Propagator::Member { variable, truth, .. } => vec![*variable, *truth],
            Propagator::Function(application) => application.variables().collect(),
            Propagator::Differs { at, variables } => vec![variables[*at]],
            Propagator::Distinct(variables) => variables.to_vec(),
            Propagator::Element { index, items, value } => [&[*index, *value], &items[..]].concat(),
            Propagator::Table { tuple, .. } => tuple.clone(),
        }
    }

    /// Whether it can learn nothing until one of its variables is fixed.
    pub fn waits_for_values(&self) -> bool {
        match self {
            Propagator::Linear(constraint) => constraint.is_disequation(),
            other => matches!(other, Propagator::Differs { .. }),
        }
    }

    pub fn is_costly(&self) -> bool {
        matches!(self, Propagator::Distinct(_) | Propagator::Table { .. })
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>()
            + match self {
                Propagator::Linear(constraint) | Propagator::Reified { constraint, .. } => {
                    constraint.variables().count() * size_of::<(Variable, Bound)>()
                }
                Propagator::Table { tuple, rows } => rows.len() * tuple.len() * size_of::<Bound>(),
                _ => 0,
            }
    }

    /// The same constraint, with the terms of variables that have been merged added up.
    pub fn rewritten(&self, solver: &Solver) -> Option<Self> {
        match self {
            Propagator::Linear(constraint) => {
                Some(Propagator::Linear(constraint.rewritten(solver)))
            }
            Propagator::Reified { constraint, truth } => Some(Propagator::Reified {
                constraint: constraint.rewritten(solver),
                truth: *truth,
            }),
            _ => None,
        }
    }

    pub fn run(&self, solver: &mut Solver) -> Propagated<Status> {
        match self {
            Propagator::Linear(constraint) => constraint.propagate(solver),
            Propagator::Reified { constraint, truth } => match solver.value(*truth) {
                Some(&ZERO) => constraint.negated().propagate(solver),
                Some(_) => constraint.propagate(solver),
                None => settle(solver, *truth, constraint.truth(solver)),
            },
            Propagator::Member { variable, domain, truth } => {
                member(solver, *variable, domain, *truth)
            }
            Propagator::Function(application) => application.propagate(solver),
            Propagator::Differs { at, variables } => distinct::differs(solver, *at, variables),
            Propagator::Distinct(variables) => distinct::propagate(solver, variables),
            Propagator::Element { index, items, value } => element(solver, *index, items, *value),
            Propagator::Table { tuple, rows } => table(solver, tuple, rows),
        }
    }
}

fn settle(solver: &mut Solver, truth: Variable, holds: Option<bool>) -> Propagated<Status> {
    let Some(holds) = holds else { return Ok(Status::Pending) };
    solver.fix(truth, if holds { ONE } else { ZERO }).map(|()| Status::Entailed)
}

fn member(
    solver: &mut Solver,
    variable: Variable,
    set: &Domain,
    truth: Variable,
) -> Propagated<Status> {
    match solver.value(truth) {
        Some(&ZERO) => solver.restrict(variable, &set.complement()).map(|()| Status::Entailed),
        Some(_) => solver.restrict(variable, set).map(|()| Status::Entailed),
        None => {
            let inside = solver.domain(variable).intersection(set);
            let is_known = inside.is_empty() || inside == *solver.domain(variable);
            settle(solver, truth, is_known.then_some(!inside.is_empty()))
        }
    }
}

fn element(
    solver: &mut Solver,
    index: Variable,
    items: &[Variable],
    value: Variable,
) -> Propagated<Status> {
    let (mut places, mut values, mut last) = (Vec::new(), Vec::new(), None);
    for (&item, place) in items.iter().zip((1..).map(Bound::Small)) {
        if solver.domain(index).contains(&place) {
            let common = solver.domain(item).intersection(solver.domain(value));
            if !common.is_empty() {
                values.extend_from_slice(common.intervals());
                places.push(place);
                last = Some(item);
            }
        }
    }
    let (item, is_chosen) = (last.ok_or(Interruption::Inconsistent)?, places.len() == 1);
    let values = Domain::union_of(values);
    solver.restrict(index, &Domain::of_values(places.into_iter()))?;
    solver.restrict(value, &values)?;
    if is_chosen {
        solver.restrict(item, &values)?;
    }
    Ok(Status::entailed_if(is_chosen && values.value().is_some()))
}

fn table(solver: &mut Solver, tuple: &[Variable], rows: &[Vec<Bound>]) -> Propagated<Status> {
    let fits = |row: &&Vec<Bound>| {
        row.len() == tuple.len()
            && tuple
                .iter()
                .zip(*row)
                .all(|(&variable, value)| solver.domain(variable).contains(value))
    };
    let fitting: Vec<_> = rows.iter().filter(fits).collect();
    if fitting.is_empty() {
        return Err(Interruption::Inconsistent);
    }
    let open = tuple.iter().filter(|&&variable| solver.value(variable).is_none()).count();
    for (column, &variable) in tuple.iter().enumerate() {
        solver.restrict(
            variable,
            &Domain::of_values(fitting.iter().map(|row| row[column].clone())),
        )?;
    }
    Ok(Status::entailed_if(open <= 1))
}
