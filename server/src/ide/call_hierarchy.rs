//! Who calls a predicate, and whom it calls. A consequent "calls" its antecedent.

use std::path::PathBuf;
use std::sync::Arc;

use mgtp_engine::source::Span;
use mgtp_engine::symbols::{Occurrence, Role};
use rustc_hash::FxHashMap;

use super::navigation::Reach;
use super::outline::{Entry, Kind};
use super::{File, Place, Unit};

/// A predicate, or a statement with no consequent. The start of its focus identifies it.
pub struct Item {
    pub entry: Entry,
    /// The entry's range.
    pub place: Place,
}

pub struct Call {
    pub item: Item,
    /// In the caller.
    pub sites: Vec<Place>,
}

pub fn item(file: &File, offset: usize) -> Option<Item> {
    let at = file.unit.symbols().at(file.id, offset)?;
    let definitions = file.unit.symbols().definitions(at);
    let first = definitions.iter().find(|it| it.role == Role::Definition).or(definitions.first());
    predicate_item(&file.unit, first.unwrap_or(&at))
}

pub fn incoming(reach: &Reach) -> Vec<Call> {
    let mut calls = Calls::default();
    let sites: Vec<_> = reach.occurrences().filter(|(_, it)| it.role == Role::Call).collect();
    for together in
        sites.chunk_by(|(one, a), (other, b)| Arc::ptr_eq(one, other) && a.statement == b.statement)
    {
        let (unit, site) = together[0];
        let file = File { unit: unit.clone(), id: site.span.file };
        let statement = enclosing(&file, site);
        let heads = unit.symbols().heads(statement).into_iter();
        let mut callers: Vec<_> = heads.filter_map(|head| predicate_item(unit, head)).collect();
        if callers.is_empty() {
            let entry =
                Entry::new(unit.program.sources.text(statement), Kind::Goal, statement, statement);
            callers.push(Item { entry, place: unit.place(statement) });
        }
        let places = || together.iter().map(|(_, site)| unit.place(site.span));
        callers.into_iter().for_each(|caller| calls.add(caller, places()));
    }
    calls.list
}

/// The calls of the predicate at `offset`, or else of the statement there.
pub fn outgoing(file: &File, offset: usize, is_predicate: bool) -> Vec<Call> {
    let symbols = file.unit.symbols();
    let mut statements: Vec<Span> = match symbols.at(file.id, offset).filter(|_| is_predicate) {
        Some(at) => symbols.definitions(at).iter().map(|it| it.statement).collect(),
        None => file.statement_at(offset).map(|statement| statement.span).into_iter().collect(),
    };
    statements.dedup();
    let mut defined = FxHashMap::default();
    for definition in symbols.all().iter().filter(|it| it.role == Role::Definition) {
        defined.entry((&definition.symbol, definition.is_negative)).or_insert(definition);
    }
    let mut calls = Calls::default();
    for site in statements.into_iter().flat_map(|span| symbols.within(span)) {
        let target = defined.entry((&site.symbol, site.is_negative)).or_insert(site);
        if site.role == Role::Call
            && let Some(callee) = predicate_item(&file.unit, target)
        {
            calls.add(callee, [file.unit.place(site.span)]);
        }
    }
    calls.list
}

/// A goal inside a Prolog meta-call knows only its own extent.
fn enclosing(file: &File, site: &Occurrence) -> Span {
    let is_whole = file.program().sources.text(site.statement).ends_with('.');
    let around = || file.statement_at(site.span.range().start).map(|statement| statement.span);
    if is_whole { site.statement } else { around().unwrap_or(site.statement) }
}

fn predicate_item(unit: &Unit, at: &Occurrence) -> Option<Item> {
    let entry = Entry::new(&at.predicate()?.to_string(), Kind::Predicate, at.statement, at.span);
    Some(Item { entry, place: unit.place(at.statement) })
}

/// One call for each name in each file.
#[derive(Default)]
struct Calls {
    list: Vec<Call>,
    numbers: FxHashMap<(PathBuf, String), usize>,
}

impl Calls {
    fn add(&mut self, item: Item, sites: impl IntoIterator<Item = Place>) {
        let key = (item.place.source.path().to_owned(), item.entry.name.clone());
        let number = *self.numbers.entry(key).or_insert(self.list.len());
        if number == self.list.len() {
            self.list.push(Call { item, sites: Vec::new() });
        }
        self.list[number].sites.extend(sites);
    }
}

#[cfg(test)]
mod tests {
    use mgtp_engine::budget::Budget;

    use super::*;
    use crate::ide::fixture::Fixture;

    fn names(calls: Vec<Call>) -> Vec<String> {
        calls.iter().map(|call| format!("{} ×{}", call.item.entry.name, call.sites.len())).collect()
    }

    #[test]
    fn calls_are_grouped_by_predicate() {
        let fixture = Fixture::new(
            "e(1, 2). p$0(X, Y) :- e(X, Y). p(X, Y) :- e(X, Z), p(Z, Y), not c(X).\n\
             p(X, _) -> a(X) ; b(X). :- p(X, X). ?- p(1, Y).",
        );
        let (file, offset) = (fixture.file(), fixture.offset);
        assert_eq!(item(&file, offset).unwrap().entry.name, "p/2");
        assert_eq!(names(outgoing(&file, offset, true)), ["e/2 ×2", "p/2 ×1", "c/1 ×1"]);
        let reach = Reach::find(&fixture.snapshot, &file, offset, &Budget::unlimited());
        let callers = ["p/2 ×1", "a/1 ×1", "b/1 ×1", ":- p(X, X). ×1", "?- p(1, Y). ×1"];
        assert_eq!(names(incoming(&reach.unwrap().unwrap())), callers);
    }

    #[test]
    fn a_goal_has_outgoing_calls() {
        let fixture = Fixture::new("p. q. $0p, q -> false.");
        assert_eq!(names(outgoing(&fixture.file(), fixture.offset, false)), ["p/0 ×1", "q/0 ×1"]);
    }
}
