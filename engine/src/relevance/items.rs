//! Everything that the machine has derived, each once, in the order in which it came.

use rustc_hash::FxHashMap;

use super::rule::Relation;
use crate::term::Terms;
use crate::term::rsg::{Index, LiteralId, Literals, Matcher, Wanted};

pub(super) const NO_OWNER: u32 = u32::MAX;

/// How a backward source derived an atom.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reason {
    pub source: u32,
    pub bindings: LiteralId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Key {
    pub relation: Relation,
    pub literal: LiteralId,
    /// Where each goal keeps its own answers: the goal that a state works for.
    pub owner: u32,
}

impl Key {
    pub fn new(relation: Relation, literal: LiteralId) -> Self {
        Self { relation, literal, owner: NO_OWNER }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Item {
    pub key: Key,
    pub reason: Option<Reason>,
}

#[derive(Default)]
pub(super) struct Items {
    list: Vec<Item>,
    numbers: FxHashMap<Key, u32>,
    /// The items that have variables, and so may subsume others.
    general: Index<Relation>,
    matcher: Matcher,
    found: Vec<(LiteralId, u32)>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    items: usize,
    general: usize,
}

impl Items {
    pub fn all(&self) -> &[Item] {
        &self.list
    }

    pub fn get(&self, number: u32) -> Item {
        self.list[number as usize]
    }

    /// Stores the item unless it has a variant here, and gives the number of the one that is kept.
    pub fn add_variant(&mut self, item: Item) -> u32 {
        *self.numbers.entry(item.key).or_insert_with(|| {
            self.list.push(item);
            self.list.len() as u32 - 1
        })
    }

    /// Stores the item unless another subsumes it, and gives the number of one that covers it.
    pub fn add_unsubsumed(&mut self, literals: &Literals, terms: &Terms, item: Item) -> u32 {
        let Key { relation, literal, .. } = item.key;
        let known = self.numbers.get(&item.key).copied();
        known.or_else(|| self.oldest_general(literals, terms, relation, literal)).unwrap_or_else(
            || {
                let number = self.add_variant(item);
                if literals.variables(literal) > 0 {
                    self.general.insert(relation, literal, number);
                }
                number
            },
        )
    }

    /// The oldest item of which the literal is an instance.
    pub fn covering(&mut self, literals: &Literals, terms: &Terms, key: Key) -> Option<u32> {
        // A variant is stored only if nothing older subsumes it.
        let variant = self.numbers.get(&key).copied();
        variant.or_else(|| self.oldest_general(literals, terms, key.relation, key.literal))
    }

    fn oldest_general(
        &mut self,
        literals: &Literals,
        terms: &Terms,
        relation: Relation,
        literal: LiteralId,
    ) -> Option<u32> {
        let Self { general, matcher, found, .. } = self;
        general.find((literals, terms), relation, literal, Wanted::MoreGeneral, found);
        let mut subsuming =
            found.iter().filter(|&&(stored, _)| matcher.subsumes(literals, terms, stored, literal));
        subsuming.next().map(|&(_, number)| number)
    }

    pub fn mark(&self) -> Mark {
        Mark { items: self.list.len(), general: self.general.len() }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.list.drain(mark.items..).for_each(|item| _ = self.numbers.remove(&item.key));
        self.general.truncate(mark.general);
    }

    pub fn bytes(&self) -> usize {
        // A hash map holds its old and its new table while it grows.
        size_of_val(&self.list[..])
            + self.numbers.capacity() * size_of::<(Key, u32)>() * 2
            + self.general.bytes()
    }
}
