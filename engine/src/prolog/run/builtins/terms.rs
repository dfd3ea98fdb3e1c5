//! Building, inspecting, comparing and changing terms.

use super::{Arguments, Natives};
use crate::budget::Stop;
use crate::prolog::run::{Execution, Proceeds, Raised};
use crate::prolog::store::{Cell, Trouble};

pub const NATIVES: Natives = &[
    ("compare", 3, compare),
    ("functor", 3, functor),
    ("=..", 2, univ),
    ("$argument", 3, |run, [position, term, argument, ..]| {
        let (arity, position) =
            (run.compound_argument(term)?.arity(), run.natural_argument(position)?);
        Ok((1..=arity).contains(&position)
            && run.heap.unify(argument, run.heap.argument(term, position - 1)))
    }),
    ("copy_term_nat", 2, |run, [term, copy, ..]| {
        let record = run.record(term)?;
        let made = run.heap.restore(&record);
        Ok(run.heap.unify(copy, made))
    }),
    ("=@=", 2, |run, [left, right, ..]| Ok(run.record(left)? == run.record(right)?)),
    ("term_variables", 2, |run, [term, list, ..]| {
        let variables = run.heap.variables(term);
        run.unify_list(list, &variables)
    }),
    ("unify_with_occurs_check", 2, |run, [left, right, ..]| {
        let unifies = run.heap.unify(left, right);
        run.heap.trouble.take_if(|trouble| matches!(trouble, Trouble::Cyclic));
        Ok(unifies)
    }),
    ("unifiable", 3, |run, [left, right, list, ..]| {
        let Some(bindings) = run.heap.unifier(left, right) else { return Ok(false) };
        let equations =
            bindings.into_iter().rev().map(|(name, value)| run.compound("=", &[name, value]));
        let equations: Vec<Cell> = equations.collect();
        run.unify_list(list, &equations)
    }),
    ("setarg", 3, |run, [position, term, value, ..]| {
        let Some(index) = changed_argument(run, position, term)? else { return Ok(false) };
        if !run.heap.set_argument(term, index, value) {
            run.heap.trouble = Some(Trouble::Cyclic);
        }
        Ok(run.heap.trouble.is_none())
    }),
    ("nb_setarg", 3, |run, [position, term, value, ..]| {
        let Some(index) = changed_argument(run, position, term)? else { return Ok(false) };
        if value.is_variable() || value.is_structure() {
            return Err(run.unsupported("`nb_setarg/3` runs only with an atomic value"));
        }
        run.heap.overwrite_argument(term, index, value);
        Ok(true)
    }),
];

fn compare(run: &mut Execution, [wanted, left, right, ..]: Arguments) -> Proceeds {
    let orders = &run.code.known.orders;
    if !wanted.is_variable() && !orders.contains(&wanted) {
        run.name_argument(wanted)?;
        return Err(run.domain_error("order", wanted));
    }
    let order = run.heap.compare(left, right, &run.code.names);
    Ok(run.heap.unify(wanted, orders[(order as i8 + 1) as usize]))
}

fn functor(run: &mut Execution, [term, name, arity, ..]: Arguments) -> Proceeds {
    if !term.is_variable() {
        let functor = term.is_structure().then(|| run.heap.functor(term));
        let (symbol, count) = functor.map_or((term, 0), |it| (Cell::atom(it.symbol()), it.arity()));
        return Ok(run.heap.unify(name, symbol) && run.heap.unify(arity, Cell::count(count)));
    }
    if name.is_variable() || name.is_structure() {
        return Err(run.type_error("atomic", name));
    }
    let arity = run.natural_argument(arity)?;
    if arity == 0 {
        return Ok(run.heap.unify(term, name));
    }
    let symbol = run.name_argument(name)?;
    if arity > Cell::MAX_ARITY {
        return Err(Stop::Memory.into());
    }
    run.reserve(arity * size_of::<Cell>())?;
    let first = run.heap.len() + 1;
    let built = run
        .heap
        .structure(Cell::functor(symbol, arity), (first..first + arity).map(Cell::variable));
    run.heap.bind(term, built);
    Ok(true)
}

fn univ(run: &mut Execution, [term, list, ..]: Arguments) -> Proceeds {
    if !term.is_variable() {
        if !list.is_variable()
            && list != Cell::NIL
            && run.heap.goal_functor(list) != Some(Cell::CONS)
        {
            return Err(run.type_error("list", list));
        }
        let mut items = vec![term];
        if term.is_structure() {
            items[0] = Cell::atom(run.heap.functor(term).symbol());
            items.extend(run.heap.arguments(term));
        }
        return run.unify_list(list, &items);
    }
    let built = match run.list_argument(list)?[..] {
        [] => return Err(run.domain_error("non_empty_list", list)),
        [name] if name.is_variable() || name.is_structure() => {
            return Err(run.type_error("atomic", name));
        }
        [name] => name,
        [name, ref arguments @ ..] => {
            let symbol = run.name_argument(name)?;
            run.heap.term(symbol, arguments)
        }
    };
    Ok(run.heap.unify(term, built))
}

/// Its index, if the term has such an argument.
fn changed_argument(
    run: &mut Execution,
    position: Cell,
    term: Cell,
) -> Result<Option<usize>, Raised> {
    let (position, arity) = (run.natural_argument(position)?, run.compound_argument(term)?.arity());
    if term.value() < run.own_cells {
        let place = if run.is_step { "in an SLD tree" } else { "here: use a copy of it" };
        return Err(run.unsupported(&format!("this term cannot be changed {place}")));
    }
    Ok((1..=arity).contains(&position).then(|| position - 1))
}
