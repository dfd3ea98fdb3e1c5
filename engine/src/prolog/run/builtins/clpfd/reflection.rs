//! What the solver knows of a variable.

use std::cmp::Reverse;

use crate::prolog::clpfd::{Bound, Domain};
use crate::prolog::run::builtins::{Arguments, Natives};
use crate::prolog::run::{Execution, Proceeds, Raised};
use crate::prolog::store::{Cell, Register};

pub const REFLECTION: Natives = &[
    ("fd_var", 1, |run, [term, ..]| Ok(run.number_of(term).is_some())),
    ("fd_inf", 2, |run, [term, low, ..]| measure(run, term, low, |domain| domain.low().clone())),
    ("fd_sup", 2, |run, [term, high, ..]| measure(run, term, high, |domain| domain.high().clone())),
    ("fd_size", 2, |run, [term, size, ..]| measure(run, term, size, Domain::size)),
    ("fd_dom", 2, |run, [term, result, ..]| {
        let domain = run.domain_of(term)?;
        let domain = run.domain_term(&domain);
        Ok(run.heap.unify(result, domain))
    }),
    ("fd_degree", 2, |run, [term, degree, ..]| {
        run.rewind_solver();
        let count = run.number_of(term).map_or(0, |it| run.solver.pending_goals(it).count());
        Ok(run.heap.unify(degree, Cell::count(count)))
    }),
    ("$fd_pending", 2, |run, [number, result, ..]| {
        run.rewind_solver();
        let goals = run.solver.pending_goals(number.value());
        let goals: Vec<_> =
            goals.filter_map(|goal| run.entry(Register::SolverGoals, goal)).collect();
        run.unify_list(result, &goals)
    }),
    ("$fd_select", 3, select),
];

fn measure(run: &mut Execution, term: Cell, result: Cell, of: fn(&Domain) -> Bound) -> Proceeds {
    let bound = of(&run.domain_of(term)?);
    let bound = run.bound_term(&bound);
    Ok(run.heap.unify(result, bound))
}

/// The first of the variables that the strategy likes best. It fails if all have values.
fn select(run: &mut Execution, [strategy, terms, chosen, ..]: Arguments) -> Proceeds {
    run.rewind_solver();
    let (terms, strategy) = (run.list_argument(terms)?, run.atom_name(strategy));
    let open = terms.into_iter().filter_map(|term| Some((term, run.number_of(term)?)));
    let best = open.min_by_key(|&(_, variable)| {
        let domain = run.solver.domain(variable);
        match strategy {
            Some("min") => (domain.low().clone(), Reverse(0)),
            Some("max") => (-domain.high(), Reverse(0)),
            Some("ffc") => (domain.size(), Reverse(run.solver.pending_goals(variable).count())),
            _ => (domain.size(), Reverse(0)),
        }
    });
    Ok(best.is_some_and(|(term, _)| run.heap.unify(chosen, term)))
}

impl Execution<'_> {
    fn domain_of(&mut self, term: Cell) -> Result<Domain, Raised> {
        if !term.is_variable() {
            return self.bound_argument(term).map(Domain::single);
        }
        self.rewind_solver();
        Ok(self.number_of(term).map_or_else(Domain::all, |it| self.solver.domain(it).clone()))
    }
}
