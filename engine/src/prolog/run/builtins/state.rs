//! What the library needs of the machine: control, the database, tables and attributes.

use super::{Arguments, Natives};
use crate::budget::Halt;
use crate::prolog::code::Standing;
use crate::prolog::library::is_visible;
use crate::prolog::run::choice::Untried;
use crate::prolog::run::{Execution, Interruption, Proceeds};
use crate::prolog::store::{Cell, Register};

pub const CONTROL: Natives = &[
    ("throw", 1, |run, [ball, ..]| {
        Err(if ball.is_variable() {
            run.instantiation_error()
        } else {
            Box::new(Interruption::Throw(ball))
        })
    }),
    ("$rethrow", 1, |run, [ball, ..]| {
        run.is_rethrown = true;
        Err(Box::new(Interruption::Throw(ball)))
    }),
    ("$exit_catch", 1, |run, [outer, ..]| run.exit_catch(outer)),
    ("$height", 1, |run, [height, ..]| Ok(run.heap.unify(height, Cell::count(run.choices.len())))),
    ("$cut", 1, |run, [height, ..]| {
        if run.tables.is_evaluating_above(height.value()) {
            return Err(run.incomplete("a cut"));
        }
        run.cut(height.value()).map(|()| true)
    }),
    // Removes one choice point, and leaves those after it.
    ("$soft_cut", 1, |run, [height, ..]| {
        if run.choices.len() == height.value() + 1 {
            run.cut(height.value())?;
        } else if let Some(choice) = run.choices.get_mut(height.value()) {
            choice.alternative = Untried::Nothing;
        }
        Ok(true)
    }),
    ("$halt", 0, |run, _| {
        run.has_halted = true;
        Err(Halt::Undecided("the program has called `halt`".into()).into())
    }),
    ("$unsupported", 1, |run, [message, ..]| {
        Err(run.unsupported(run.atom_name(message).unwrap_or_default()))
    }),
    ("$seed", 1, |run, [seed, ..]| {
        let seed = run.integer_argument(seed)?;
        run.world.environment.random.borrow_mut().seed(seed as u64);
        Ok(true)
    }),
    ("$inferences", 1, |run, [count, ..]| run.unify_count(count, run.calls as usize)),
    ("$in_module", 3, in_module),
    ("$meta_marks", 2, |run, [goal, marks, ..]| {
        let functor = run.callable(goal)?;
        let found = crate::read::prolog::meta_marks(run.program, &run.predicate(functor));
        run.unify_text(marks, super::arguments::TextKind::Chars, found)
    }),
    ("$result", 1, |run, [result, ..]| {
        run.heap.set_register(Register::Result, result);
        Ok(true)
    }),
];

/// The goal with the name that its predicate has in the program's one name space.
fn in_module(run: &mut Execution, [module, goal, resolved, ..]: Arguments) -> Proceeds {
    let (module, functor) = (run.name_argument(module)?, run.callable(goal)?);
    let (module, predicate) = (run.code.names.name(module), run.predicate(functor));
    let flat = run.program.prolog.modules.resolve(module, &predicate);
    // A module that does not define it gets the library's.
    let is_defined = run.standing(Cell::functor(run.code.names.symbol(&flat.name), flat.arity))
        != Standing::Unknown;
    let flat =
        if is_defined || !is_visible(run.program, &flat) { flat } else { flat.unqualified() };
    if flat == predicate {
        return Ok(run.heap.unify(resolved, goal));
    }
    let arguments: Vec<Cell> = (0..functor.arity()).map(|at| run.heap.argument(goal, at)).collect();
    let renamed = run.compound(&flat.name, &arguments);
    Ok(run.heap.unify(resolved, renamed))
}

pub const DATABASE: Natives = &[
    ("$assert", 3, |run, [head, body, is_first, ..]| {
        run.assert([head, body], is_first == Cell::count(1))
    }),
    ("$make_dynamic", 1, |run, [head, ..]| {
        let functor = run.callable(head)?;
        run.make_changeable(functor).map(|()| true)
    }),
    ("$standing", 2, |run, [head, standing, ..]| {
        let functor = run.callable(head)?;
        let name = match run.standing(functor) {
            _ if run.world.database.borrow().is_changeable(functor) => "dynamic",
            Standing::Dynamic => "dynamic",
            Standing::Static => "static",
            Standing::Library | Standing::Protected => "library",
            Standing::Unknown => "unknown",
        };
        Ok(run.heap.unify(standing, run.atom(name)))
    }),
    ("$predicates", 1, |run, [list, ..]| {
        let written = run
            .code
            .standings
            .iter()
            .filter(|(_, it)| matches!(it, Standing::Static | Standing::Dynamic));
        let mut functors: Vec<Cell> = written.map(|(&functor, _)| functor).collect();
        functors.extend(run.world.database.borrow().functors());
        let indicators: Vec<Cell> =
            functors.into_iter().map(|functor| run.indicator(functor)).collect();
        run.unify_list(list, &indicators)
    }),
    ("$set_global", 2, |run, [key, value, ..]| {
        run.name_argument(key)?;
        let (record, world) = (run.record(value)?, run.world);
        world.assignments.set(world.assignments.get() + 1);
        let added = record.bytes();
        let dropped = world.globals.borrow_mut().insert(key, record).map_or(0, |old| old.bytes());
        world.global_bytes.set(world.global_bytes.get() + added - dropped);
        Ok(true)
    }),
    ("$global", 2, |run, [key, value, ..]| {
        let record = run.world.globals.borrow().get(&key).cloned();
        let is_librarys = run.atom_name(key).is_some_and(|name| name.starts_with('$'));
        if record.is_none() && !is_librarys && run.world.is_incomplete.get() {
            return Err(
                run.unsupported("a directive that may set this variable was not run to its end")
            );
        }
        Ok(record.is_some_and(|record| run.heap.unify_record(&record, value)))
    }),
    // The pairs that `b_setval/2` has made.
    ("$bindings", 1, |run, [pairs, ..]| {
        Ok(run.heap.unify(pairs, run.heap.register(Register::Globals)))
    }),
    ("$set_bindings", 1, |run, [pairs, ..]| {
        if run.is_step {
            return Err(run.unsupported("`b_setval/2` cannot be run in an SLD tree"));
        }
        run.heap.set_register(Register::Globals, pairs);
        Ok(true)
    }),
];

pub const TABLING: Natives = &[
    ("$enter_table", 3, |run, [goal, table, is_new, ..]| run.enter_table(goal, table, is_new)),
    ("$add_answer", 2, |run, [table, goal, ..]| run.add_answer(table.value(), None, goal)),
    ("$add_answer", 3, |run, [table, key, goal, ..]| {
        run.add_answer(table.value(), Some(key), goal)
    }),
    ("$best_answer", 3, |run, [table, key, answer, ..]| {
        run.best_answer(table.value(), key, answer)
    }),
    ("$has_work", 0, |run, _| Ok(run.tables.has_work())),
    ("$end_evaluation", 0, |run, _| {
        run.tables.end_evaluation();
        Ok(true)
    }),
    ("abolish_all_tables", 0, |run, _| {
        if run.tables.abolish() { Ok(true) } else { Err(run.incomplete("`abolish_all_tables/0`")) }
    }),
];

pub const ATTRIBUTES: Natives = &[
    ("attvar", 1, |run, [term, ..]| Ok(run.heap.attributes(term).is_some())),
    ("$has_constraints", 1, |run, [term, ..]| Ok(run.heap.has_attributed_variable(term))),
    ("get_attr", 3, |run, [variable, name, value, ..]| {
        run.name_argument(name)?;
        Ok(run.attribute(variable, name).is_some_and(|found| run.heap.unify(value, found)))
    }),
    ("put_attr", 3, |run, [variable, name, value, ..]| {
        run.name_argument(name)?;
        if !variable.is_variable() {
            return Err(run.raise("uninstantiation_error", &[variable]));
        }
        run.set_attribute(variable, name, Some(value));
        Ok(true)
    }),
    ("del_attr", 2, |run, [variable, name, ..]| {
        run.name_argument(name)?;
        if run.heap.attributes(variable).is_some() {
            run.set_attribute(variable, name, None);
        }
        Ok(true)
    }),
    ("$attributes", 2, |run, [variable, pairs, ..]| {
        Ok(run.heap.unify(pairs, run.heap.attributes(variable).unwrap_or(Cell::NIL)))
    }),
    ("del_attrs", 1, |run, [variable, ..]| {
        if run.heap.attributes(variable).is_some() {
            run.heap.set_attributes(variable, Cell::NIL);
        }
        Ok(true)
    }),
];

impl Execution<'_> {
    pub fn attribute(&self, variable: Cell, name: Cell) -> Option<Cell> {
        let mut pairs = self.heap.attributes(variable)?;
        while pairs.is_structure() {
            let pair = self.heap.argument(pairs, 0);
            if self.heap.argument(pair, 0) == name {
                return Some(self.heap.argument(pair, 1));
            }
            pairs = self.heap.argument(pairs, 1);
        }
        None
    }

    /// Of an unbound variable. With no value, the attribute is removed.
    pub fn set_attribute(&mut self, variable: Cell, name: Cell, value: Option<Cell>) {
        let (mut pairs, _) = self.heap.items(self.heap.attributes(variable).unwrap_or(Cell::NIL));
        let at = pairs.iter().position(|&pair| self.heap.argument(pair, 0) == name);
        let pair = value.map(|value| self.compound("-", &[name, value]));
        pairs.splice(at.map_or(pairs.len()..pairs.len(), |at| at..at + 1), pair);
        let list = self.heap.list(&pairs, Cell::NIL);
        self.heap.set_attributes(variable, list);
    }
}
