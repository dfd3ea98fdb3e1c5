//! Posting constraints. The last argument of most is the goal that an answer shows for them.

use std::rc::Rc;

use super::{ATTRIBUTE, Posted};
use crate::prolog::clpfd::{Bound, Domain, Interruption, Propagator, Sum};
use crate::prolog::run::builtins::{Arguments, Natives};
use crate::prolog::run::{Execution, Proceeds, Raised};
use crate::prolog::store::Cell;
use crate::term::Comparison;

pub const CONSTRAINTS: Natives = &[
    ("$fd_compare", 4, |run, [relation, left, right, goal, ..]| {
        let comparison = run.relation_argument(relation)?;
        run.constrain(goal, |run| run.compare_expressions(comparison, left, right))
    }),
    ("$fd_reified", 5, |run, [relation, left, right, truth, goal, ..]| {
        let comparison = run.relation_argument(relation)?;
        run.constrain(goal, |run| {
            let mut conditions = Vec::new();
            let left = run.expression(left, Some(&mut conditions))?;
            let sum = left.minus(run.expression(right, Some(&mut conditions))?);
            let truth = run.solver_variable(truth)?;
            Ok(run.solver.post_reified(sum, comparison, &conditions, truth)?)
        })
    }),
    ("$fd_within", 2, |run, [variables, domain, ..]| {
        run.constrain(Cell::NIL, |run| {
            let (terms, domain) = (run.list_argument(variables)?, run.domain_argument(domain)?);
            terms.into_iter().try_for_each(|term| run.restrict_term(term, &domain))
        })
    }),
    ("$fd_member", 4, |run, [variable, domain, truth, goal, ..]| {
        run.constrain(goal, |run| {
            let domain = run.domain_argument(domain)?;
            let (variable, truth) = (run.solver_variable(variable)?, run.solver_variable(truth)?);
            run.solver.add(Propagator::Member { variable, domain, truth });
            Ok(run.solver.restrict(truth, &Domain::boolean())?)
        })
    }),
    ("$fd_different", 2, |run, [variables, goal, ..]| different(run, variables, false, goal)),
    ("$fd_distinct", 2, |run, [variables, goal, ..]| different(run, variables, true, goal)),
    ("$fd_element", 4, |run, [index, items, value, goal, ..]| {
        run.constrain(goal, |run| {
            let (items, index) = (run.solver_variables(items)?, run.solver_variable(index)?);
            let value = run.solver_variable(value)?;
            run.solver.add(Propagator::Element { index, items, value });
            Ok(())
        })
    }),
    ("$fd_table", 3, |run, [tuples, rows, goal, ..]| {
        run.constrain(goal, |run| {
            let rows = run.list_argument(rows)?.into_iter().map(|row| run.integers_argument(row));
            let rows: Rc<[_]> = rows.collect::<Result<_, _>>()?;
            for tuple in run.list_argument(tuples)? {
                let tuple = run.solver_variables(tuple)?;
                run.solver.add(Propagator::Table { tuple, rows: rows.clone() });
            }
            Ok(())
        })
    }),
    ("$fd_unify", 2, unified),
];

fn different(run: &mut Execution, variables: Cell, is_complete: bool, goal: Cell) -> Proceeds {
    run.constrain(goal, |run| {
        let variables = run.solver_variables(variables)?;
        run.solver.post_different(variables.into(), is_complete);
        Ok(())
    })
}

/// The variable with this number has been bound.
fn unified(run: &mut Execution, [number, value, ..]: Arguments) -> Proceeds {
    run.constrain(Cell::NIL, |run| {
        if !value.is_variable() {
            let value = run.bound_argument(value)?;
            return Ok(run.solver.fix(number.value(), value)?);
        }
        match run.number_of(value) {
            Some(other) => run.solver.merge(number.value(), other)?,
            None => run.set_attribute(value, run.atom(ATTRIBUTE), Some(number)),
        }
        Ok(())
    })
}

impl Execution<'_> {
    fn relation_argument(&mut self, relation: Cell) -> Result<Comparison, Raised> {
        Ok(match self.atom_name(relation) {
            Some("#=") => Comparison::Equal,
            Some("#\\=") => Comparison::NotEqual,
            Some("#<") => Comparison::Less,
            Some("#=<") => Comparison::LessOrEqual,
            Some("#>") => Comparison::Greater,
            Some("#>=") => Comparison::GreaterOrEqual,
            _ if relation.is_variable() => return Err(self.instantiation_error()),
            _ => return Err(self.domain_error("scalar_product_relation", relation)),
        })
    }

    fn integers_argument(&mut self, list: Cell) -> Result<Vec<Bound>, Raised> {
        self.list_argument(list)?.into_iter().map(|item| self.bound_argument(item)).collect()
    }

    fn restrict_term(&mut self, term: Cell, domain: &Domain) -> Posted {
        if term.is_variable() {
            let variable = self.solver_variable(term)?;
            return Ok(self.solver.restrict(variable, domain)?);
        }
        holds(domain.contains(&self.bound_argument(term)?))
    }

    fn compare_expressions(&mut self, comparison: Comparison, left: Cell, right: Cell) -> Posted {
        for (one, other) in [(left, right), (right, left)] {
            if comparison == Comparison::Equal && one.is_variable() {
                // Most equations only compute a value, as `is` does, and need no solver.
                if self.heap.first_variable(other).is_none() {
                    let sum = self.expression(other, None)?.simplified(&self.solver);
                    let value = self.bound_term(&sum.constant);
                    return holds(self.heap.unify(one, value));
                } else if other.is_variable() {
                    self.solver_variable(one)?;
                    return holds(self.heap.unify(one, other));
                }
            } else if comparison == Comparison::NotEqual
                && let (Some([inner]), Some(Bound::Small(distance @ 0..))) =
                    (self.parts(one, "abs"), self.as_bound(other))
            {
                // Two disequations sleep until a variable is fixed, where `abs` would wake at each change.
                let inner = self.expression(inner, None)?;
                for value in [distance, -distance] {
                    let sum = inner.clone().minus(Sum::constant(Bound::Small(value)));
                    self.solver.post_comparison(sum, comparison)?;
                }
                return Ok(());
            }
        }
        let sum = self.expression(left, None)?.minus(self.expression(right, None)?);
        Ok(self.solver.post_comparison(sum, comparison)?)
    }
}

fn holds(holds: bool) -> Posted {
    if holds { Ok(()) } else { Err(Interruption::Inconsistent.into()) }
}
