//! The built-ins. `library.pl` checks the arguments of those whose names start with `$`.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::{Continuation, Execution, Proceeds};
use crate::budget::{Halt, Stop};
use crate::diagnostic::Code;
use crate::program::Predicate;
use crate::prolog::builtin::Builtin;
use crate::prolog::code::ProcedureBody;
use crate::prolog::compile::missing;
use crate::prolog::store::{Cell, Record, View};

impl Execution<'_> {
    pub(super) fn builtin(&mut self, builtin: Builtin, next: Continuation) -> Proceeds {
        let [first, second, third] =
            [0, 1, 2].map(|at| self.arguments.get(at).copied().unwrap_or_default());
        let holds = match builtin {
            Builtin::Call => return self.meta_call(next),
            Builtin::Between => return Ok(self.between([first, second, third], next)),
            Builtin::RunTabled => {
                self.arguments.clear();
                self.arguments.extend(self.heap.arguments(first));
                return self.enter_indirectly(second.value(), next, false);
            }
            Builtin::Answers => return self.answers(first.value(), second, next),
            Builtin::Cut => self.cut(first.value()).map(|()| true)?,
            Builtin::NotUnifiable => !self.are_unifiable(first, second),
            Builtin::Compare => {
                let order = self.heap.compare(second, third, &self.code.names);
                self.heap.unify(first, self.code.orders[(order as i8 + 1) as usize])
            }
            Builtin::Functor => self.functor(first, second, third)?,
            Builtin::Argument => {
                let argument = self.heap.argument(second, first.value() - 1);
                self.heap.unify(third, argument)
            }
            Builtin::Univ => self.univ(first, second, third),
            Builtin::Copy => {
                let record = self.record(first)?;
                let copy = self.heap.restore(&record);
                self.heap.unify(second, copy)
            }
            Builtin::Variant => self.record(first)? == self.record(second)?,
            Builtin::Variables => {
                let (mut seen, mut variables) = (FxHashSet::default(), Vec::new());
                self.heap.find_variable(first, |variable| {
                    if seen.insert(variable) {
                        variables.push(variable);
                    }
                    false
                });
                self.unify_list(second, &variables, Cell::NIL)
            }
            Builtin::SkipList => {
                let (items, tail) = self.heap.items(first);
                self.heap.unify(second, Cell::count(items.len())) && self.heap.unify(third, tail)
            }
            Builtin::Sort => self.sort(first.value(), second.value(), third),
            Builtin::OpenBag => {
                self.bags.push(Vec::new());
                true
            }
            Builtin::AddToBag => {
                let record = self.record(first)?;
                self.record_bytes += record.bytes();
                self.bags.last_mut().map(|bag| bag.push(record)).is_some()
            }
            Builtin::CloseBag => {
                let bag = self.bags.pop().unwrap_or_default();
                self.record_bytes -= bag.iter().map(Record::bytes).sum::<usize>();
                let items: Vec<Cell> = bag.iter().map(|record| self.heap.restore(record)).collect();
                self.unify_list(first, &items, second)
            }
            Builtin::EnterTable => self.enter_table(first, second, third)?,
            Builtin::AddAnswer => self.add_answer(first.value(), second)?,
            Builtin::RepeatTable => self.tables.end_pass(),
            Builtin::Unbound => return Err(self.unbound()),
            Builtin::WrongType => {
                let (wanted, found) = (self.message(first), self.text(second));
                let message =
                    format!("Prolog raises an error here: expected {wanted}, found `{found}`");
                return Err(self.error(Code::Unsupported, &message));
            }
            Builtin::Unsupported => return Err(self.error(Code::Unsupported, self.message(first))),
        };
        Ok(holds && self.go_to(next))
    }

    fn message(&self, atom: Cell) -> &str {
        match atom.view() {
            View::Atom(symbol) => self.code.names.name(symbol),
            _ => "",
        }
    }

    pub(super) fn record(&mut self, term: Cell) -> Result<Record, Box<Halt>> {
        let record = self.heap.record(term);
        self.check_trouble()?;
        record.ok_or_else(|| Box::new(Stop::Memory.into()))
    }

    fn unify_list(&mut self, term: Cell, items: &[Cell], tail: Cell) -> bool {
        let list = self.heap.list(items, tail);
        self.heap.unify(term, list)
    }

    fn meta_call(&mut self, next: Continuation) -> Proceeds {
        let (procedure, functor) = loop {
            let goal = self.arguments.remove(0);
            let symbol = match goal.view() {
                View::Atom(symbol) => symbol,
                View::Structure(_) => {
                    self.arguments.splice(..0, self.heap.arguments(goal));
                    self.heap.functor(goal).symbol()
                }
                View::Variable(_) => return Err(self.unbound()),
                _ => {
                    let message =
                        format!("Prolog raises an error here: `{}` is no goal", self.text(goal));
                    return Err(self.error(Code::Unsupported, &message));
                }
            };
            let functor = Cell::functor(symbol, self.arguments.len());
            let procedure = self.code.callable.get(&functor).copied();
            if !procedure.is_some_and(|it| {
                matches!(self.code.procedures[it].body, ProcedureBody::Builtin(Builtin::Call))
            }) {
                break (procedure, functor);
            }
        };
        let name = self.code.names.name(functor.symbol());
        match (procedure, name.as_str(), functor.arity()) {
            (Some(procedure), ..) => self.enter_indirectly(procedure, next, false),
            (_, "!" | "true", 0) => Ok(self.go_to(next)),
            (_, "," | ";" | "|" | "->" | "*->", 2) => {
                let goal = self.heap.structure(functor, self.arguments.drain(..));
                self.arguments.extend([goal, Cell::count(self.choices.len())]);
                self.enter_indirectly(self.code.interpreter, next, false)
            }
            (_, _, arity) => {
                let (code, message) = missing(self.program, &Predicate::new(name.clone(), arity));
                Err(self.error(code, &message))
            }
        }
    }

    fn between(&mut self, [low, high, value]: [Cell; 3], next: Continuation) -> bool {
        let [Some(low), Some(high)] = [low, high].map(|end| self.heap.as_integer(end)) else {
            return false;
        };
        if !value.is_variable() {
            return self.heap.as_integer(value).is_some_and(|it| (low..=high).contains(&it))
                && self.go_to(next);
        }
        self.arguments.drain(..2);
        self.enumerate(low, high, next)
    }

    fn are_unifiable(&mut self, left: Cell, right: Cell) -> bool {
        let mark = self.heap.mark();
        let boundary = std::mem::replace(&mut self.heap.boundary, mark.cells);
        let are_unifiable = self.heap.unify(left, right);
        self.heap.undo(mark);
        self.heap.boundary = boundary;
        are_unifiable
    }

    /// Takes a compound term apart, or makes one of an atom and a positive arity.
    fn functor(&mut self, term: Cell, name: Cell, arity: Cell) -> Proceeds {
        if let (true, View::Atom(symbol)) = (term.is_variable(), name.view()) {
            let arity = self.heap.as_integer(arity).unwrap_or_default() as usize;
            let fits = self.heap.budget.check_memory(arity.saturating_mul(3 * size_of::<Cell>()));
            if arity > Cell::MAX_ARITY || fits.is_err() {
                return Err(Box::new(Stop::Memory.into()));
            }
            let arguments: Vec<Cell> = (0..arity).map(|_| self.heap.fresh()).collect();
            let built = self.heap.structure(Cell::functor(symbol, arity), arguments);
            return Ok(self.heap.unify(term, built));
        }
        let functor = self.heap.functor(term);
        Ok(self.heap.unify(name, Cell::atom(functor.symbol()))
            && self.heap.unify(arity, Cell::count(functor.arity())))
    }

    /// Takes a compound term apart, or makes one of an atom and a list that is not empty.
    fn univ(&mut self, term: Cell, name: Cell, arguments: Cell) -> bool {
        if let (true, View::Atom(symbol)) = (term.is_variable(), name.view()) {
            let (items, _) = self.heap.items(arguments);
            let built = self.heap.structure(Cell::functor(symbol, items.len()), items);
            return self.heap.unify(term, built);
        }
        let items: Vec<Cell> = self.heap.arguments(term).collect();
        self.heap.unify(name, Cell::atom(self.heap.functor(term).symbol()))
            && self.unify_list(arguments, &items, Cell::NIL)
    }

    /// As `sort/4`. The order is a number: 1 is added to drop duplicates, and 2 to descend.
    fn sort(&mut self, key: usize, order: usize, list: Cell) -> bool {
        let (mut items, _) = self.heap.items(list);
        let (heap, names) = (&mut self.heap, &self.code.names);
        let mut compare = |left: Cell, right: Cell| -> Ordering {
            let keys = [left, right]
                .map(|item| if key == 0 { item } else { heap.argument(item, key - 1) });
            let ascending = heap.compare(keys[0], keys[1], names);
            if order & 2 == 0 { ascending } else { ascending.reverse() }
        };
        merge_sort(&mut items, &mut compare);
        if order & 1 == 1 {
            items.dedup_by(|later, earlier| compare(*later, *earlier).is_eq());
        }
        self.unify_list(self.arguments[3], &items, Cell::NIL)
    }
}

/// Stable. The standard sort may panic once a comparison gives up for lack of time, and this does not.
fn merge_sort(items: &mut [Cell], compare: &mut impl FnMut(Cell, Cell) -> Ordering) {
    if items.len() < 2 {
        return;
    }
    let (left, right) = items.split_at_mut(items.len() / 2);
    merge_sort(left, compare);
    merge_sort(right, compare);
    let (left, mut right) = (left.to_vec(), left.len());
    let mut place = 0;
    for item in left {
        while right < items.len() && compare(items[right], item).is_lt() {
            items[place] = items[right];
            (place, right) = (place + 1, right + 1);
        }
        items[place] = item;
        place += 1;
    }
}
