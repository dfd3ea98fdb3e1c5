//! Lengths, sorting, and the bags that `findall/3` fills.

use std::cmp::Ordering;

use super::{Arguments, Natives};
use crate::prolog::run::{Execution, Proceeds};
use crate::prolog::store::{Cell, Record};

/// The solutions so far. One that is flagged is a pair: the solution, and its constraints.
pub type Bag = Vec<(Record, bool)>;

pub const NATIVES: Natives = &[
    ("is_list", 1, |run, [list, ..]| Ok(run.heap.skip_list(list).1 == Cell::NIL)),
    ("$skip", 3, |run, [list, length, tail, ..]| {
        let (count, end) = run.heap.skip_list(list);
        Ok(run.heap.unify(length, Cell::count(count)) && run.heap.unify(tail, end))
    }),
    ("msort", 2, |run, [list, sorted, ..]| sort(run, list, 0, "@=<", sorted)),
    ("sort", 2, |run, [list, sorted, ..]| sort(run, list, 0, "@<", sorted)),
    ("sort", 4, |run, [key, order, list, sorted, ..]| {
        let key = match run.heap.as_integer(key).map(usize::try_from) {
            Some(Ok(key)) => key,
            Some(Err(_)) => return Err(run.domain_error("not_less_than_one", key)),
            None if key == Cell::NIL || key.is_structure() => {
                return Err(run.unsupported("a path as the key of `sort/4` cannot be run"));
            }
            None => return Err(run.type_error("sort_key", key)),
        };
        let name = run.name_argument(order)?;
        match run.code.names.name(name).as_str() {
            name @ ("@<" | "@=<" | "@>" | "@>=" | "<" | "=<" | ">" | ">=") => {
                sort(run, list, key, name, sorted)
            }
            _ => Err(run.domain_error("order", order)),
        }
    }),
    ("keysort", 2, |run, [pairs, sorted, ..]| {
        let items = run.list_argument(pairs)?;
        match items.into_iter().find(|&item| run.parts::<2>(item, "-").is_none()) {
            Some(other) => Err(run.type_error("pair", other)),
            None => sort(run, pairs, 1, "@=<", sorted),
        }
    }),
    ("$open_bag", 0, |run, _| {
        run.bags.push(Bag::new());
        Ok(true)
    }),
    ("$add_to_bag", 1, |run, [term, ..]| {
        Ok(!run.heap.has_attributed_variable(term) && add_to_bag(run, term, false)?)
    }),
    ("$add_constrained", 1, |run, [pair, ..]| add_to_bag(run, pair, true)),
    ("$close_bag", 3, close_bag),
];

fn add_to_bag(run: &mut Execution, term: Cell, has_constraints: bool) -> Proceeds {
    let record = run.record(term)?;
    run.record_bytes += record.bytes();
    Ok(run.bags.last_mut().map(|bag| bag.push((record, has_constraints))).is_some())
}

fn close_bag(run: &mut Execution, [list, tail, constraints, ..]: Arguments) -> Proceeds {
    let (mut items, mut goals) = (Vec::new(), Vec::new());
    for (record, has_constraints) in run.take_bag() {
        let mut item = run.heap.restore(&record);
        if has_constraints {
            goals.push(run.heap.argument(item, 1));
            item = run.heap.argument(item, 0);
        }
        items.push(item);
    }
    let found = run.heap.list(&items, tail);
    Ok(run.unify_list(constraints, &goals)? && run.heap.unify(list, found))
}

impl Execution<'_> {
    pub fn take_bag(&mut self) -> Bag {
        let bag = self.bags.pop().unwrap_or_default();
        self.record_bytes -= bag.iter().map(|(record, _)| record.bytes()).sum::<usize>();
        bag
    }
}

/// As `sort/4`. An order without `=` drops duplicates.
fn sort(run: &mut Execution, list: Cell, key: usize, order: &str, sorted: Cell) -> Proceeds {
    let mut keyed = Vec::new();
    for item in run.list_argument(list)? {
        if key > 0 && run.compound_argument(item)?.arity() < key {
            return Err(
                run.raise("existence_error", &[run.atom("argument"), Cell::count(key), item])
            );
        }
        keyed.push((if key == 0 { item } else { run.heap.argument(item, key - 1) }, item));
    }
    let (heap, names, descends) = (&mut run.heap, &run.code.names, order.contains('>'));
    let mut compare = |left: Cell, right: Cell| -> Ordering {
        if descends { heap.compare(right, left, names) } else { heap.compare(left, right, names) }
    };
    merge_sort(&mut keyed, &mut Vec::new(), &mut compare);
    if !order.contains('=') {
        keyed.dedup_by(|later, earlier| compare(later.0, earlier.0).is_eq());
    }
    run.check_trouble()?;
    run.unify_list(sorted, &Vec::from_iter(keyed.into_iter().map(|(_, item)| item)))
}

/// Stable. The standard sort may panic once a comparison gives up for lack of time, and this does not.
fn merge_sort(
    keyed: &mut [(Cell, Cell)],
    spare: &mut Vec<(Cell, Cell)>,
    compare: &mut impl FnMut(Cell, Cell) -> Ordering,
) {
    let mut right = keyed.len() / 2;
    if right == 0 {
        return;
    }
    merge_sort(&mut keyed[..right], spare, compare);
    merge_sort(&mut keyed[right..], spare, compare);
    if compare(keyed[right - 1].0, keyed[right].0).is_le() {
        return;
    }
    spare.clear();
    spare.extend_from_slice(&keyed[..right]);
    let mut place = 0;
    for &item in spare.iter() {
        while right < keyed.len() && compare(keyed[right].0, item.0).is_lt() {
            keyed[place] = keyed[right];
            (place, right) = (place + 1, right + 1);
        }
        keyed[place] = item;
        place += 1;
    }
}
