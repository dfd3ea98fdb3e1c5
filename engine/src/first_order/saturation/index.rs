//! A discrimination tree: a trie of terms written out from left to right.
//!
//! It finds generalisations exactly. For instances and unifiable terms it takes every variable
//! as a wildcard, so callers must test what it finds.

use smallvec::SmallVec;

use crate::first_order::clauses::{Bank, Term};

/// A variable's rank by first occurrence, or a symbol with this bit set. So variables sort first.
const SYMBOL: u32 = 1 << 31;

#[derive(Clone, Copy, Debug)]
struct TrieEdge {
    key: u32,
    arity: u32,
    child: u32,
}

#[derive(Debug)]
struct TrieNode<V> {
    edges: SmallVec<[TrieEdge; 1]>,
    values: Vec<V>,
}

impl<V> TrieNode<V> {
    fn empty() -> Self {
        Self { edges: SmallVec::new(), values: Vec::new() }
    }

    fn variable_edges(&self) -> impl Iterator<Item = &TrieEdge> {
        self.edges.iter().take_while(|edge| edge.key < SYMBOL)
    }

    fn edge_for(&self, bank: &Bank, term: Term) -> Option<&TrieEdge> {
        let key = (!term.is_variable()).then(|| bank.symbol(term).0 | SYMBOL)?;
        self.edges.binary_search_by_key(&key, |edge| edge.key).ok().map(|at| &self.edges[at])
    }
}

#[derive(Debug)]
pub(super) struct DiscriminationTree<V> {
    nodes: Vec<TrieNode<V>>,
    values: usize,
    /// The query's subterms from left to right.
    query: Vec<Term>,
    /// A node, a position in the query, and one more number that depends on the search.
    open: Vec<(u32, u32, u32)>,
    bindings: Vec<Term>,
    pub steps: usize,
}

impl<V> Default for DiscriminationTree<V> {
    fn default() -> Self {
        let (query, open, bindings) = Default::default();
        Self { nodes: vec![TrieNode::empty()], values: 0, query, open, bindings, steps: 0 }
    }
}

impl<V: Copy> DiscriminationTree<V> {
    pub fn is_empty(&self) -> bool {
        self.values == 0
    }

    pub fn insert(&mut self, bank: &Bank, term: Term, value: V) {
        self.write_out(bank, term);
        self.bindings.clear();
        let mut node = 0;
        for &part in &self.query {
            let key = if part.is_variable() {
                let rank = self.bindings.iter().position(|&seen| seen == part);
                if rank.is_none() {
                    self.bindings.push(part);
                }
                rank.unwrap_or(self.bindings.len() - 1) as u32
            } else {
                bank.symbol(part).0 | SYMBOL
            };
            let (child, arity) = (self.nodes.len() as u32, bank.arguments(part).len() as u32);
            let edges = &mut self.nodes[node].edges;
            node = match edges.binary_search_by_key(&key, |edge| edge.key) {
                Ok(at) => edges[at].child as usize,
                Err(at) => {
                    edges.insert(at, TrieEdge { key, arity, child });
                    self.nodes.push(TrieNode::empty());
                    child as usize
                }
            };
        }
        self.steps += 10 + 3 * self.query.len();
        self.nodes[node].values.push(value);
        self.values += 1;
    }

    fn write_out(&mut self, bank: &Bank, term: Term) {
        self.query.clear();
        bank.visit(term, &mut |part| self.query.push(part));
        self.steps += self.query.len() / 2;
    }

    /// Appends the values of the terms of which `term` is an instance.
    pub fn generalisations(&mut self, bank: &Bank, term: Term, found: &mut Vec<V>) {
        let root = &self.nodes[0];
        self.steps += 1;
        if root.edge_for(bank, term).is_none() && root.variable_edges().next().is_none() {
            return;
        }
        self.write_out(bank, term);
        self.bindings.resize(self.query.len(), term);
        self.open.push((0, 0, 0));
        while let Some((node, at, bound)) = self.open.pop() {
            self.steps += 1;
            let node = &self.nodes[node as usize];
            let Some(&part) = self.query.get(at as usize) else {
                found.extend_from_slice(&node.values);
                continue;
            };
            self.open.extend(node.edge_for(bank, part).map(|edge| (edge.child, at + 1, bound)));
            // The edge that binds a new variable is last, so it is followed before any other
            // branch can overwrite the binding.
            for edge in node.variable_edges() {
                let is_new = edge.key == bound;
                if is_new {
                    self.bindings[bound as usize] = part;
                }
                if self.bindings[edge.key as usize] == part {
                    let after = at + bank.size(part) as u32;
                    self.open.push((edge.child, after, bound + u32::from(is_new)));
                }
            }
        }
    }

    pub fn instances(&mut self, bank: &Bank, term: Term, found: &mut Vec<V>) {
        self.search(bank, term, false, &mut |values| found.extend_from_slice(values));
    }

    pub fn unifiable(&mut self, bank: &Bank, term: Term, found: &mut Vec<V>) {
        self.search(bank, term, true, &mut |values| found.extend_from_slice(values));
    }

    pub fn count_unifiable(&mut self, bank: &Bank, term: Term) -> usize {
        let mut count = 0;
        self.search(bank, term, true, &mut |values| count += values.len());
        count
    }

    fn search(&mut self, bank: &Bank, term: Term, may_bind: bool, found: &mut impl FnMut(&[V])) {
        self.write_out(bank, term);
        self.open.push((0, 0, 0));
        while let Some((node, mut at, mut to_skip)) = self.open.pop() {
            self.steps += 1;
            let node = &self.nodes[node as usize];
            if to_skip == 0 {
                let Some(&part) = self.query.get(at as usize) else {
                    found(&node.values);
                    continue;
                };
                if !part.is_variable() {
                    self.open.extend(node.edge_for(bank, part).map(|it| (it.child, at + 1, 0)));
                    if may_bind {
                        let after = at + bank.size(part) as u32;
                        self.open.extend(node.variable_edges().map(|it| (it.child, after, 0)));
                    }
                    continue;
                }
                (at, to_skip) = (at + 1, 1);
            }
            self.open.extend(node.edges.iter().map(|it| (it.child, at, to_skip - 1 + it.arity)));
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + self.values * (2 * size_of::<V>() + 32)
    }
}
