//! Whether ground clauses contradict each other by unit propagation and congruence closure.
//!
//! This one test stands for every rule of the provers. A variable counts as a constant here.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::terms::{Id, Literal, Terms};
use crate::budget::{Budget, Stop};

/// The same for two atoms that the equations so far make the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Key {
    Atom(usize),
    Equation(usize, usize),
}

struct Closure<'a> {
    terms: &'a Terms,
    /// All terms of the clauses, the inner ones first, and the place of each.
    parts: Vec<Id>,
    places: FxHashMap<Id, usize>,
    classes: UnionFind<usize>,
    asserted: Vec<Literal>,
    values: FxHashMap<Key, bool>,
}

pub(super) fn is_contradictory(
    mut clauses: Vec<Vec<Literal>>,
    terms: &Terms,
    budget: &Budget,
) -> Result<bool, Stop> {
    let mut parts = Vec::from_iter(terms.parts(clauses.iter().flatten().map(|it| it.atom)));
    parts.sort_unstable();
    let mut closure = Closure {
        terms,
        places: parts.iter().copied().zip(0..).collect(),
        classes: UnionFind::new(parts.len()),
        parts,
        asserted: Vec::new(),
        values: FxHashMap::default(),
    };
    loop {
        let (known, mut waiting) = (closure.asserted.len(), Vec::new());
        for clause in clauses {
            budget.tick()?;
            let mut open = clause.iter().filter(|&&it| closure.value(it) != Some(false));
            let Some(&first) = open.next() else { return Ok(true) };
            let meaning = |literal: Literal| (closure.key(literal.atom), literal.is_positive);
            if open.all(|&other| meaning(other) == meaning(first)) {
                closure.values.insert(closure.key(first.atom), first.is_positive);
                closure.asserted.push(first);
            } else {
                waiting.push(clause);
            }
        }
        if closure.asserted.len() == known {
            return Ok(false);
        } else if !closure.merge_from(known, budget)? {
            return Ok(true);
        }
        clauses = waiting;
    }
}

impl Closure<'_> {
    fn class(&self, term: Id) -> usize {
        self.classes.find(self.places[&term])
    }

    fn key(&self, atom: Id) -> Key {
        match self.terms.sides(atom).map(|sides| sides.map(|side| self.class(side))) {
            Some([left, right]) => Key::Equation(left.min(right), left.max(right)),
            None => Key::Atom(self.class(atom)),
        }
    }

    fn value(&self, literal: Literal) -> Option<bool> {
        match self.key(literal.atom) {
            Key::Equation(left, right) if left == right => Some(literal.is_positive),
            key => self.values.get(&key).map(|&value| value == literal.is_positive),
        }
    }

    /// Takes in the equations among the literals from `first` on. False if a literal is then false.
    fn merge_from(&mut self, first: usize, budget: &Budget) -> Result<bool, Stop> {
        let mut has_merged = false;
        for literal in self.asserted[first..].iter().filter(|literal| literal.is_positive) {
            if let Some([left, right]) = self.terms.sides(literal.atom) {
                has_merged |= self.classes.union(self.places[&left], self.places[&right]);
            }
        }
        if !has_merged {
            return Ok(true);
        }
        while std::mem::take(&mut has_merged) {
            let mut by_signature = FxHashMap::default();
            for place in 0..self.parts.len() {
                budget.tick()?;
                let node = &self.terms.nodes[self.parts[place]];
                let arguments = Vec::from_iter(node.arguments.iter().map(|&it| self.class(it)));
                let same = *by_signature.entry((node.symbol, arguments)).or_insert(place);
                has_merged |= self.classes.union(same, place);
            }
        }
        self.values.clear();
        for &literal in &self.asserted {
            if self.value(literal) == Some(false) {
                return Ok(false);
            }
            self.values.insert(self.key(literal.atom), literal.is_positive);
        }
        Ok(true)
    }
}
