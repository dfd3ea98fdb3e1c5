//! Finds the atoms of a model of the completion that only support each other.
//!
//! Atoms, bodies and formulas on a positive cycle are *items*. One is founded once enough of its
//! inputs are true, and founded if they are on its cycles. What is left is unfounded, unless the
//! component has a head cycle or a formula that is not monotone: then a second solver decides.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::encoding::{Encoding, atoms_of};
use super::reduct;
use crate::budget::Stop;
use crate::ground::atoms::AtomId;
use crate::ground::formula::{Literal, Node, Subject};
use crate::program::asp::Sign;
use crate::sat::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Vertex {
    Atom(AtomId),
    Body(u32),
    Node(usize),
}

struct Input {
    weight: i64,
    literal: Lit,
    /// If it is in the same component.
    item: Option<usize>,
}

struct Item {
    vertex: Vertex,
    component: usize,
    literal: Lit,
    need: i64,
    inputs: Vec<Input>,
    /// The items that have it as an input, each with the input's number.
    users: Vec<(usize, usize)>,
}

pub(super) struct Loops {
    items: Vec<Item>,
    /// For each component, whether all that is not founded is unfounded.
    is_exact: Vec<bool>,
}

/// None if the literal cannot be on a positive cycle.
fn vertex(encoding: &Encoding, literal: Literal) -> Option<Vertex> {
    match literal.subject() {
        _ if literal.sign() != Sign::Plain => None,
        Subject::Node(node) => Some(Vertex::Node(node)),
        Subject::Atom(atom) => {
            encoding.ground.atoms.relation(atom).is_recursive.then_some(Vertex::Atom(atom))
        }
    }
}

/// What the vertex may need to be true in a part of a model.
fn needs(encoding: &Encoding, own: Vertex) -> Vec<Vertex> {
    let (rules, formulas) = (&encoding.ground.rules, &encoding.ground.formulas);
    let literals = match own {
        Vertex::Atom(atom) => {
            return encoding.supports_of(atom).iter().map(|it| Vertex::Body(it.rule)).collect();
        }
        Vertex::Body(rule) => rules.body(&rules.list[rule as usize]).to_vec(),
        Vertex::Node(node) => match formulas.nodes[node] {
            // These can only become truer as atoms are taken away.
            Node::AtLeast(sum, _) if formulas.sums[sum].iter().all(|own| own.0 < 0) => Vec::new(),
            Node::AtMost(sum, _) if formulas.sums[sum].iter().all(|own| own.0 > 0) => Vec::new(),
            _ => formulas.operands(node),
        },
    };
    literals.into_iter().filter_map(|literal| vertex(encoding, literal)).collect()
}

fn cycles(encoding: &Encoding) -> Result<Vec<Vec<Vertex>>, Stop> {
    let (mut graph, mut numbers) = (DiGraph::<Vertex, ()>::new(), FxHashMap::default());
    let mut number =
        |graph: &mut DiGraph<_, _>, own| *numbers.entry(own).or_insert_with(|| graph.add_node(own));
    let atoms = encoding.supports.iter().filter_map(|it| vertex(encoding, Literal::atom(it.atom)));
    atoms.for_each(|atom| _ = number(&mut graph, atom));
    let mut next = 0;
    while let Some(&own) = graph.node_weight(NodeIndex::new(next)) {
        for needed in needs(encoding, own) {
            let bytes =
                || encoding.circuit.bytes() + 200 * graph.node_count() + 64 * graph.edge_count();
            encoding.circuit.budget.tick_holding(bytes)?;
            let needed = number(&mut graph, needed);
            graph.add_edge(NodeIndex::new(next), needed, ());
        }
        next += 1;
    }
    let cyclic = kosaraju_scc(&graph).into_iter().filter(|members| members.len() > 1);
    Ok(cyclic.map(|members| members.into_iter().map(|own| graph[own]).collect()).collect())
}

/// Describes the items of one component.
struct Builder<'a, 'g> {
    encoding: &'a mut Encoding<'g>,
    members: FxHashMap<Vertex, usize>,
    is_exact: bool,
}

impl Builder<'_, '_> {
    fn input(&self, weight: i64, literal: Literal) -> Input {
        let item = vertex(self.encoding, literal).and_then(|own| self.members.get(&own).copied());
        Input { weight, literal: self.encoding.known(literal), item }
    }

    /// Counts only if the literal is false in the model, though it may be so in a part of it.
    fn absence(&mut self, weight: i64, literal: Literal) -> Input {
        self.is_exact &= self.input(weight, literal).item.is_none();
        Input { weight, literal: !self.encoding.known(literal), item: None }
    }

    fn all(&self, literals: &[Literal]) -> (i64, Vec<Input>) {
        let inputs = literals.iter().map(|&own| self.input(1, own));
        let inner = Vec::from_iter(inputs.filter(|input| input.item.is_some()));
        (inner.len() as i64, inner)
    }

    fn at_least(&mut self, terms: &[(i64, Literal)], sign: i64, bound: i64) -> (i64, Vec<Input>) {
        let mut need = sign * bound;
        let input = |&(weight, literal): &(i64, Literal)| match sign * weight {
            weight @ 0.. => self.input(weight, literal),
            weight => {
                need -= weight;
                self.absence(-weight, literal)
            }
        };
        let inputs = terms.iter().map(input).collect();
        (need, inputs)
    }

    fn item(&mut self, vertex: Vertex, component: usize) -> Result<Item, Stop> {
        let (rules, formulas) = (&self.encoding.ground.rules, &self.encoding.ground.formulas);
        let (literal, (need, inputs)) = match vertex {
            Vertex::Atom(atom) => {
                let mut inputs = Vec::new();
                for support in self.encoding.supports_of(atom) {
                    let mut head = atoms_of(rules.head(&rules.list[support.rule as usize]));
                    let is_member = |other| self.members.contains_key(&Vertex::Atom(other));
                    self.is_exact = self.is_exact && !head.any(|it| it != atom && is_member(it));
                    let item = self.members.get(&Vertex::Body(support.rule)).copied();
                    inputs.push(Input { weight: 1, literal: support.applies, item });
                }
                (self.encoding.known(Literal::atom(atom)), (1, inputs))
            }
            Vertex::Body(rule) => {
                let body = rules.body(&rules.list[rule as usize]);
                (self.encoding.conjunction(body)?, self.all(body))
            }
            Vertex::Node(node) => {
                let threshold = match formulas.nodes[node] {
                    Node::All(ref operands) => self.all(operands),
                    Node::Any(ref own) => (1, own.iter().map(|&it| self.input(1, it)).collect()),
                    Node::Implies([condition, consequence]) => {
                        (1, vec![self.absence(1, condition), self.input(1, consequence)])
                    }
                    Node::AtLeast(sum, bound) => self.at_least(&formulas.sums[sum], 1, bound),
                    Node::AtMost(sum, bound) => self.at_least(&formulas.sums[sum], -1, bound),
                    Node::Differs(..) => {
                        self.is_exact = false;
                        (1, Vec::new())
                    }
                };
                (self.encoding.known(Literal::node(node)), threshold)
            }
        };
        Ok(Item { vertex, component, literal, need, inputs, users: Vec::new() })
    }
}

impl Loops {
    pub fn new(encoding: &mut Encoding) -> Result<Self, Stop> {
        let (mut items, mut is_exact) = (Vec::new(), Vec::new());
        for vertices in cycles(encoding)? {
            let members = vertices.iter().copied().zip(items.len()..).collect();
            let mut builder = Builder { encoding, members, is_exact: true };
            for vertex in vertices {
                builder.encoding.circuit.tick()?;
                items.push(builder.item(vertex, is_exact.len())?);
            }
            is_exact.push(builder.is_exact);
        }
        for user in 0..items.len() {
            for at in 0..items[user].inputs.len() {
                if let Some(input) = items[user].inputs[at].item {
                    items[input].users.push((user, at));
                }
            }
        }
        Ok(Self { items, is_exact })
    }

    /// Those whose values it reads.
    pub fn literals(&self) -> impl Iterator<Item = Lit> {
        let inputs = self.items.iter().flat_map(|item| &item.inputs).map(|input| input.literal);
        inputs.chain(self.items.iter().map(|item| item.literal))
    }

    /// For each item, whether it is true and not founded.
    fn doubted(&self, encoding: &Encoding) -> Vec<bool> {
        let mut doubted = Vec::from_iter(self.items.iter().map(|it| encoding.is_true(it.literal)));
        let lack = |(item, &is_true): (&Item, &bool)| {
            let inputs = if is_true { &item.inputs[..] } else { return i64::MAX };
            let given =
                inputs.iter().filter(|it| it.item.is_none() && encoding.is_true(it.literal));
            item.need - given.map(|input| input.weight).sum::<i64>()
        };
        let mut lacks = Vec::from_iter(self.items.iter().zip(&doubted).map(lack));
        let mut ready = Vec::from_iter((0..lacks.len()).filter(|&item| lacks[item] <= 0));
        while let Some(item) = ready.pop() {
            doubted[item] = false;
            for &(user, at) in &self.items[item].users {
                let input = &self.items[user].inputs[at];
                if lacks[user] > 0 && encoding.is_true(input.literal) {
                    lacks[user] -= input.weight;
                    ready.extend((lacks[user] <= 0).then_some(user));
                }
            }
        }
        doubted
    }

    /// Sets of atoms that the model can do without. There are none if it is stable.
    pub fn unfounded(&self, encoding: &Encoding) -> Result<Vec<Vec<AtomId>>, Stop> {
        let doubted = self.doubted(encoding);
        let doubted = Vec::from_iter((0..doubted.len()).filter(|&item| doubted[item]));
        let mut sets = Vec::new();
        let component = |item: usize| self.items[item].component;
        for own in doubted.chunk_by(|&one, &other| component(one) == component(other)) {
            if self.is_exact[component(own[0])] {
                sets.extend(self.least_loops(own, encoding));
            } else {
                sets.push(reduct::spare(encoding, &self.atoms(own.iter().copied()))?);
            }
        }
        sets.retain(|atoms| !atoms.is_empty());
        Ok(sets)
    }

    /// In order.
    fn atoms(&self, items: impl Iterator<Item = usize>) -> Vec<AtomId> {
        let mut atoms = Vec::from_iter(items.filter_map(|item| match self.items[item].vertex {
            Vertex::Atom(atom) => Some(atom),
            _ => None,
        }));
        atoms.sort_unstable();
        atoms
    }

    /// The loops that need no others. A formula for each rules out far more than one for the whole.
    fn least_loops(&self, unfounded: &[usize], encoding: &Encoding) -> Vec<Vec<AtomId>> {
        let mut graph = DiGraph::<usize, ()>::new();
        unfounded.iter().for_each(|&item| _ = graph.add_node(item));
        for (from, &item) in unfounded.iter().enumerate() {
            let inputs = self.items[item].inputs.iter().filter(|it| encoding.is_true(it.literal));
            for to in inputs.filter_map(|input| unfounded.binary_search(&input.item?).ok()) {
                graph.add_edge(NodeIndex::new(from), NodeIndex::new(to), ());
            }
        }
        let mut loops = kosaraju_scc(&graph);
        loops.retain_mut(|members| {
            members.sort_unstable();
            let mut needed = members.iter().flat_map(|&own| graph.neighbors(own));
            needed.all(|own| members.binary_search(&own).is_ok())
        });
        loops.iter().map(|members| self.atoms(members.iter().map(|&own| graph[own]))).collect()
    }

    pub fn bytes(&self) -> usize {
        self.items.iter().map(|item| size_of::<Item>() + 64 * item.inputs.len()).sum()
    }
}
