//! The clauses that a program asserts, retracts or inspects, with the logical update view: a call
//! sees the clauses that there were when it was made.
//!
//! A clause that is retracted only gets a date of death. It leaves a list once no call is reading
//! that, or when the predicate's lists are made anew.

use std::cell::{Cell as Flag, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::index::key;
use super::store::{Cell, Heap, Record};

/// Up to so many clauses are simply scanned.
const FEW: usize = 8;

/// Counts the changes to the database.
type Generation = u64;

#[derive(Default)]
pub struct Database {
    predicates: FxHashMap<Cell, StoredPredicate>,
    pub generation: Generation,
    pub bytes: usize,
}

#[derive(Debug)]
pub struct StoredClause {
    /// The head of a fact, or else `Head :- Body`.
    pub term: Record,
    pub is_fact: bool,
    pub functor: Cell,
    /// The outermost symbol of each argument that is not a variable.
    keys: Box<[Option<Cell>]>,
    born: Generation,
    died: Flag<Generation>,
}

impl StoredClause {
    pub fn is_alive(&self) -> bool {
        self.died.get() == Generation::MAX
    }

    fn bytes(&self) -> usize {
        self.term.bytes() + 2 * size_of::<Self>() + 4 * size_of_val(&*self.keys)
    }
}

#[derive(Debug, Default)]
struct ClauseList {
    /// The position of the first. It goes down as clauses are put in front, so that no other moves.
    first: isize,
    clauses: VecDeque<Rc<StoredClause>>,
}

type SharedList = Rc<RefCell<ClauseList>>;

impl ClauseList {
    fn add(&mut self, clause: &Rc<StoredClause>, is_first: bool) {
        if is_first {
            self.first -= 1;
            self.clauses.push_front(clause.clone());
        } else {
            self.clauses.push_back(clause.clone());
        }
    }
}

#[derive(Default)]
struct StoredPredicate {
    all: SharedList,
    /// How many were retracted since the lists were made.
    dead: usize,
    /// By the position of an argument. None where a clause has a variable there.
    indexes: Vec<(usize, Option<FxHashMap<Cell, SharedList>>)>,
    /// Whether it is held only to be inspected.
    is_static: bool,
}

impl StoredPredicate {
    fn index(&mut self, position: usize) -> Option<&FxHashMap<Cell, SharedList>> {
        let known = self.indexes.iter().position(|(indexed, _)| *indexed == position);
        let at = known.unwrap_or_else(|| {
            let mut index = Some(FxHashMap::default());
            for clause in &self.all.borrow().clauses {
                add_to_index(&mut index, position, clause, false);
            }
            self.indexes.push((position, index));
            self.indexes.len() - 1
        });
        self.indexes[at].1.as_ref()
    }
}

fn add_to_index(
    index: &mut Option<FxHashMap<Cell, SharedList>>,
    position: usize,
    clause: &Rc<StoredClause>,
    is_first: bool,
) {
    match index.as_mut().zip(clause.keys[position]) {
        Some((lists, key)) => lists.entry(key).or_default().borrow_mut().add(clause, is_first),
        None => *index = None,
    }
}

/// The clauses that a call has yet to try.
#[derive(Debug)]
pub struct Cursor {
    list: SharedList,
    position: isize,
    generation: Generation,
}

impl Cursor {
    /// Moves on to a clause that may match the head, and stays there.
    pub fn peek(&mut self, heap: &Heap, head: Cell) -> Option<Rc<StoredClause>> {
        let list = self.list.borrow();
        loop {
            let clause = list.clauses.get((self.position - list.first) as usize)?;
            let fits = |(position, wanted): (usize, &Option<Cell>)| {
                wanted.is_none_or(|it| {
                    key(heap, heap.argument(head, position)).is_none_or(|key| key == it)
                })
            };
            if (clause.born..clause.died.get()).contains(&self.generation)
                && clause.keys.iter().enumerate().all(fits)
            {
                return Some(clause.clone());
            }
            self.position += 1;
        }
    }

    pub fn advance(&mut self) {
        self.position += 1;
    }
}

impl Database {
    /// Whether the program has declared or changed the predicate in this run.
    pub fn is_changeable(&self, functor: Cell) -> bool {
        self.predicates.get(&functor).is_some_and(|predicate| !predicate.is_static)
    }

    pub fn contains(&self, functor: Cell) -> bool {
        self.predicates.contains_key(&functor)
    }

    pub fn functors(&self) -> impl Iterator<Item = Cell> {
        self.predicates.keys().copied()
    }

    pub fn declare(&mut self, functor: Cell, is_static: bool) {
        self.bytes += 4 * size_of::<StoredPredicate>();
        self.predicates.insert(functor, StoredPredicate { is_static, ..Default::default() });
    }

    /// The predicate is declared. `term` is the record of the head, or of the whole rule.
    pub fn add(
        &mut self,
        heap: &Heap,
        head: Cell,
        (term, is_fact): (Record, bool),
        is_first: bool,
    ) {
        let functor = heap.goal_functor(head).unwrap_or_default();
        let keys = (0..functor.arity()).map(|at| key(heap, heap.argument(head, at))).collect();
        self.generation += 1;
        let (born, died) = (self.generation, Flag::new(Generation::MAX));
        let clause = Rc::new(StoredClause { term, is_fact, functor, keys, born, died });
        self.bytes += clause.bytes();
        let predicate = self.predicates.entry(functor).or_default();
        predicate.all.borrow_mut().add(&clause, is_first);
        for (position, index) in &mut predicate.indexes {
            add_to_index(index, *position, &clause, is_first);
        }
    }

    pub fn erase(&mut self, clause: &StoredClause) {
        self.generation += 1;
        clause.died.set(self.generation);
        self.bytes -= clause.bytes();
        let Some(predicate) = self.predicates.get_mut(&clause.functor) else { return };
        predicate.dead += 1;
        if 2 * predicate.dead > predicate.all.borrow().clauses.len() + FEW {
            let mut clauses = predicate.all.borrow().clauses.clone();
            clauses.retain(|clause| clause.is_alive());
            let all = Rc::new(RefCell::new(ClauseList { first: 0, clauses }));
            *predicate = StoredPredicate { all, ..Default::default() };
        }
    }

    /// None if no clause can match.
    pub fn candidates(&mut self, heap: &Heap, head: Cell) -> Option<Cursor> {
        let functor = heap.goal_functor(head)?;
        let predicate = self.predicates.get_mut(&functor)?;
        let length = |list: &SharedList| list.borrow().clauses.len();
        let mut list = predicate.all.clone();
        for position in 0..functor.arity() {
            if length(&list) > FEW
                && let Some(key) = key(heap, heap.argument(head, position))
                && let Some(index) = predicate.index(position)
                && length(index.get(&key)?) < length(&list)
            {
                list = index[&key].clone();
            }
        }
        // Only the predicate and this call hold the list.
        if Rc::strong_count(&list) == 2 {
            let list = &mut *list.borrow_mut();
            while list.clauses.pop_front_if(|clause| !clause.is_alive()).is_some() {}
            while list.clauses.pop_back_if(|clause| !clause.is_alive()).is_some() {}
        }
        let position = list.borrow().first;
        Some(Cursor { list, position, generation: self.generation })
    }
}
