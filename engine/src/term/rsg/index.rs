//! Finds the stored literals that may unify with a query, or subsume it.
//!
//! A relation has one discrimination tree for each set of arguments that queries have bound, over
//! those arguments alone. Trees are made and brought up to date when a query needs them. They treat
//! all variables alike, so what they find must still be unified or matched.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{LiteralId, Literals, Part};
use crate::term::{Ground, Symbol, TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Unifiable,
    MoreGeneral,
}

/// A relation this small is scanned.
const MAX_SCANNED: usize = 4;
/// Past this many trees, a relation's queries use the tree over all arguments.
const MAX_TREES: usize = 8;
const ALL_ARGUMENTS: u64 = u64::MAX;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Edge {
    Variable,
    /// A compound term with a variable in it. Its arguments follow.
    Compound(Symbol, u32),
    /// A ground compound term. Its id follows.
    GroundCompound(Symbol),
    Ground(TermId),
}

#[derive(Clone, Copy, Debug)]
struct Node {
    edge: Edge,
    first_child: u32,
    sibling: u32,
    /// The newest entry whose arguments end here.
    entry: u32,
}

#[derive(Clone, Debug)]
struct Tree {
    arguments: u64,
    root: u32,
    /// For each entry so far: its leaf, and the entry before it there.
    links: Vec<(u32, u32)>,
}

#[derive(Clone, Debug, Default)]
struct Relation {
    entries: SmallVec<[(LiteralId, u32); 2]>,
    trees: Vec<Tree>,
}

/// Literals of one relation have one predicate. Each comes with a number of the caller's.
#[derive(Clone, Debug)]
pub(crate) struct Index<Key> {
    relations: FxHashMap<Key, Relation>,
    /// The relation of each entry, oldest first.
    log: Vec<Key>,
    forest: Forest,
}

impl<Key> Default for Index<Key> {
    fn default() -> Self {
        Self { relations: FxHashMap::default(), log: Vec::new(), forest: Forest::default() }
    }
}

impl<Key: Copy + Eq + Hash> Index<Key> {
    pub fn insert(&mut self, relation: Key, literal: LiteralId, value: u32) {
        self.relations.entry(relation).or_default().entries.push((literal, value));
        self.log.push(relation);
    }

    pub fn len(&self) -> usize {
        self.log.len()
    }

    /// Takes out the newest entries until `len` are left.
    pub fn truncate(&mut self, len: usize) {
        for key in self.log.drain(len..) {
            let Some(relation) = self.relations.get_mut(&key) else { continue };
            relation.entries.pop();
            for tree in &mut relation.trees {
                let stale = tree.links.len() > relation.entries.len();
                if let Some((leaf, before)) = tree.links.pop_if(|_| stale) {
                    self.forest.nodes[leaf as usize].entry = before;
                }
            }
        }
    }

    /// Fills `found` with all wanted entries, and perhaps others, oldest first.
    pub fn find(
        &mut self,
        (literals, terms): (&Literals, &Terms),
        relation: Key,
        query: LiteralId,
        wanted: Wanted,
        found: &mut Vec<(LiteralId, u32)>,
    ) {
        found.clear();
        let Some(Relation { entries, trees }) = self.relations.get_mut(&relation) else { return };
        let mut arguments = match wanted {
            Wanted::Unifiable => bound_arguments(literals, query),
            Wanted::MoreGeneral => ALL_ARGUMENTS,
        };
        if entries.len() <= MAX_SCANNED || arguments == 0 {
            return found.extend_from_slice(entries);
        }
        if trees.len() >= MAX_TREES && trees.iter().all(|tree| tree.arguments != arguments) {
            arguments = ALL_ARGUMENTS;
        }
        let at = trees.iter().position(|tree| tree.arguments == arguments).unwrap_or_else(|| {
            let root = self.forest.add_node(Edge::Variable, NONE);
            trees.push(Tree { arguments, root, links: Vec::new() });
            trees.len() - 1
        });
        let tree = &mut trees[at];
        for &(literal, _) in &entries[tree.links.len()..] {
            self.forest.insert(literals, terms, tree, literal);
        }
        self.forest.search(literals, terms, tree, query, wanted);
        self.forest.hits.sort_unstable();
        found.extend(self.forest.hits.iter().map(|&entry| entries[entry as usize]));
    }

    pub fn bytes(&self) -> usize {
        self.relations.capacity() * size_of::<(Key, Relation)>()
            + self.log.len() * (size_of::<Key>() + 3 * size_of::<(u32, u32)>())
            + size_of_val(&self.forest.nodes[..])
            + self.forest.children.capacity() * size_of::<((u32, Edge), u32)>()
    }
}

/// The last bit stands for all arguments from there on.
fn argument_bit(position: usize) -> u64 {
    1 << position.min(63)
}

fn bound_arguments(literals: &Literals, query: LiteralId) -> u64 {
    let (mut bound, mut is_full) = (0, true);
    for (position, part) in literals.arguments(literals.root(query)).enumerate() {
        match part {
            Part::Variable(_) => is_full = false,
            _ => bound |= argument_bit(position),
        }
    }
    if is_full { ALL_ARGUMENTS } else { bound }
}

fn chosen_arguments<'a>(
    literals: &'a Literals,
    tree: &Tree,
    literal: LiteralId,
) -> impl Iterator<Item = Part> + use<'a> {
    let chosen = tree.arguments;
    let arguments = literals.arguments(literals.root(literal)).enumerate();
    arguments.filter(move |&(at, _)| chosen & argument_bit(at) != 0).map(|(_, part)| part)
}

/// The nodes of all trees, and scratch space for walking them.
#[derive(Clone, Debug, Default)]
struct Forest {
    nodes: Vec<Node>,
    children: FxHashMap<(u32, Edge), u32>,
    unwritten: Vec<Part>,
    /// Linked lists of the query's terms that are still to be met. They share their tails.
    agenda: Vec<(Part, u32)>,
    /// A node, and the list that is left there.
    paths: Vec<(u32, u32)>,
    hits: Vec<u32>,
}

impl Forest {
    fn add_node(&mut self, edge: Edge, sibling: u32) -> u32 {
        self.nodes.push(Node { edge, first_child: NONE, sibling, entry: NONE });
        self.nodes.len() as u32 - 1
    }

    fn child(&self, node: u32, edge: Edge) -> Option<u32> {
        // Most nodes have one child, which saves the look-up.
        let first = self.nodes[node as usize].first_child;
        match self.nodes.get(first as usize)? {
            child if child.edge == edge => Some(first),
            child if child.sibling == NONE => None,
            _ => self.children.get(&(node, edge)).copied(),
        }
    }

    fn descend(&mut self, node: u32, edge: Edge) -> u32 {
        self.child(node, edge).unwrap_or_else(|| {
            let sibling = self.nodes[node as usize].first_child;
            if let Some(displaced) = self.nodes.get(sibling as usize) {
                self.children.insert((node, displaced.edge), sibling);
            }
            let child = self.add_node(edge, sibling);
            self.nodes[node as usize].first_child = child;
            child
        })
    }

    fn insert(&mut self, literals: &Literals, terms: &Terms, tree: &mut Tree, literal: LiteralId) {
        self.unwritten.extend(chosen_arguments(literals, tree, literal));
        self.unwritten.reverse();
        let mut node = tree.root;
        while let Some(part) = self.unwritten.pop() {
            let edge = match part {
                Part::Variable(_) => Edge::Variable,
                Part::Ground(term) => {
                    if let Ground::Function(symbol, [_, ..]) = terms.get(term) {
                        node = self.descend(node, Edge::GroundCompound(symbol));
                    }
                    Edge::Ground(term)
                }
                Part::Compound(place) => {
                    let first = self.unwritten.len();
                    self.unwritten.extend(literals.arguments(place));
                    self.unwritten[first..].reverse();
                    Edge::Compound(literals.symbol(place), (self.unwritten.len() - first) as u32)
                }
            };
            node = self.descend(node, edge);
        }
        let entry = tree.links.len() as u32;
        tree.links.push((node, std::mem::replace(&mut self.nodes[node as usize].entry, entry)));
    }

    /// The list of `parts` followed by the list `rest`.
    fn prepend(&mut self, parts: impl Iterator<Item = Part>, rest: u32) -> u32 {
        let first = self.agenda.len() as u32;
        self.agenda.extend(parts.zip(first + 1..));
        match self.agenda[first as usize..].last_mut() {
            Some(last) => last.1 = rest,
            None => return rest,
        }
        first
    }

    fn search(
        &mut self,
        literals: &Literals,
        terms: &Terms,
        tree: &Tree,
        query: LiteralId,
        wanted: Wanted,
    ) {
        self.hits.clear();
        self.agenda.clear();
        let all = self.prepend(chosen_arguments(literals, tree, query), NONE);
        self.paths.push((tree.root, all));
        while let Some((node, list)) = self.paths.pop() {
            let Some(&(part, rest)) = self.agenda.get(list as usize) else {
                let mut entry = self.nodes[node as usize].entry;
                while entry != NONE {
                    self.hits.push(entry);
                    entry = tree.links[entry as usize].1;
                }
                continue;
            };
            match part {
                Part::Variable(_) if wanted == Wanted::Unifiable => {
                    self.skip_term(node, rest);
                    continue;
                }
                Part::Variable(_) => {}
                Part::Ground(term) => {
                    let mut parent = Some(node);
                    if let Ground::Function(symbol, arguments @ [_, ..]) = terms.get(term) {
                        parent = self.child(node, Edge::GroundCompound(symbol));
                        let edge = Edge::Compound(symbol, arguments.len() as u32);
                        self.follow(node, edge, arguments.iter().copied().map(Part::Ground), rest);
                    }
                    let leaf = parent.and_then(|parent| self.child(parent, Edge::Ground(term)));
                    self.paths.extend(leaf.map(|leaf| (leaf, rest)));
                }
                Part::Compound(place) => {
                    let symbol = literals.symbol(place);
                    let edge = Edge::Compound(symbol, literals.arguments(place).count() as u32);
                    self.follow(node, edge, literals.arguments(place), rest);
                    if wanted == Wanted::Unifiable
                        && let Some(parent) = self.child(node, Edge::GroundCompound(symbol))
                    {
                        self.skip_term(parent, rest);
                    }
                }
            }
            self.follow(node, Edge::Variable, std::iter::empty(), rest);
        }
    }

    fn follow(&mut self, node: u32, edge: Edge, inside: impl Iterator<Item = Part>, rest: u32) {
        if let Some(child) = self.child(node, edge) {
            let list = self.prepend(inside, rest);
            self.paths.push((child, list));
        }
    }

    /// Follows every edge, and goes on with `rest` once a whole stored term has been passed.
    fn skip_term(&mut self, node: u32, rest: u32) {
        let mut child = self.nodes[node as usize].first_child;
        while let Some(&Node { edge, sibling, .. }) = self.nodes.get(child as usize) {
            let inside = match edge {
                Edge::Compound(_, arity) => arity as usize,
                Edge::GroundCompound(_) => 1,
                Edge::Variable | Edge::Ground(_) => 0,
            };
            let list = self.prepend(std::iter::repeat_n(Part::Variable(0), inside), rest);
            self.paths.push((child, list));
            child = sibling;
        }
    }
}
