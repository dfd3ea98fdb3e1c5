//! Structure sharing, after Boyer and Moore: a resolvent is its parent, a clause and the bindings
//! of one unification. Any resolvent can be taken up at any time, so a variable's value is found
//! by searching the ancestors. The search stops at the one that introduced the variable.

use crate::Representation;
use crate::problem::{Problem, Tree};

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
enum Node {
    Variable(u32),
    Apply { symbol: u32, arity: u32, arguments: u32, is_ground: bool },
}

/// A node of an input clause, and the index of that clause's variable number 0.
type Term = (u32, u32);

/// The atom at this place in the clause of this record.
type Goal = (u32, u32);

#[derive(Clone, Copy)]
struct Record {
    parent: u32,
    clause: u32,
    /// The index of the first variable that this record introduces.
    base: u32,
    /// Its bindings run from here to those of the next record.
    bindings: u32,
    /// What is left to solve after the body of its clause.
    continuation: Goal,
}

struct Clause {
    /// The nodes of the head and the body.
    first: u32,
    atoms: u32,
    variables: u32,
}

#[derive(Default)]
pub struct Sharing {
    nodes: Vec<Node>,
    clauses: Vec<Clause>,
    records: Vec<Record>,
    bindings: Vec<(u32, Term)>,
}

impl Sharing {
    fn load(&mut self, trees: &[&Tree]) -> u32 {
        let first = self.nodes.len();
        self.nodes.resize(first + trees.len(), Node::Variable(0));
        for (at, tree) in (first..).zip(trees) {
            self.nodes[at] = match tree {
                Tree::Variable(number) => Node::Variable(*number),
                Tree::Apply(symbol, inside) => {
                    let arguments = self.load(&inside.iter().collect::<Vec<_>>());
                    let mut below = self.nodes[arguments as usize..].iter();
                    let is_ground = !below.any(|node| matches!(node, Node::Variable(_)));
                    Node::Apply {
                        symbol: *symbol,
                        arity: inside.len() as u32,
                        arguments,
                        is_ground,
                    }
                }
            };
        }
        first as u32
    }

    fn look_up(&self, mut at: u32, variable: u32) -> Option<Term> {
        loop {
            let record = self.records[at as usize];
            let next = self.records.get(at as usize + 1);
            let end = next.map_or(self.bindings.len(), |next| next.bindings as usize);
            let mut own = self.bindings[record.bindings as usize..end].iter();
            match own.find(|binding| binding.0 == variable) {
                None if variable < record.base => at = record.parent,
                found => return found.map(|binding| binding.1),
            }
        }
    }

    fn follow(&self, record: u32, (mut node, mut base): Term) -> (Node, Term) {
        while let Node::Variable(number) = self.nodes[node as usize]
            && let Some(value) = self.look_up(record, base + number)
        {
            (node, base) = value;
        }
        (self.nodes[node as usize], (node, base))
    }

    fn occurs(&self, record: u32, variable: u32, term: Term) -> bool {
        match self.follow(record, term) {
            (Node::Variable(number), (_, base)) => base + number == variable,
            (Node::Apply { arity, arguments, is_ground, .. }, (_, base)) => {
                !is_ground
                    && (0..arity).any(|at| self.occurs(record, variable, (arguments + at, base)))
            }
        }
    }

    fn unify(&mut self, record: u32, left: Term, right: Term) -> bool {
        match (self.follow(record, left), self.follow(record, right)) {
            ((Node::Variable(one), left), (Node::Variable(other), right))
                if left.1 + one == right.1 + other =>
            {
                true
            }
            ((Node::Variable(number), (_, base)), (_, value))
            | ((_, value), (Node::Variable(number), (_, base))) => {
                let is_finite = !self.occurs(record, base + number, value);
                self.bindings.push((base + number, value));
                is_finite
            }
            (
                (Node::Apply { symbol, arity, arguments, .. }, (_, base)),
                (
                    Node::Apply { symbol: other, arity: count, arguments: others, .. },
                    (_, other_base),
                ),
            ) => {
                (symbol, arity) == (other, count)
                    && (0..arity).all(|at| {
                        self.unify(record, (arguments + at, base), (others + at, other_base))
                    })
            }
        }
    }

    fn term(&self, (record, at): Goal) -> Term {
        let record = self.records[record as usize];
        (self.clauses[record.clause as usize].first + at, record.base)
    }

    /// The atom at this place, or what comes after the clause if it has no more.
    fn goal(&self, (record, at): Goal) -> Goal {
        let Record { clause, continuation, .. } = self.records[record as usize];
        if at < self.clauses[clause as usize].atoms { (record, at) } else { continuation }
    }

    fn text(&self, record: u32, term: Term, problem: &Problem) -> String {
        let (Node::Apply { symbol, arity, arguments, .. }, (_, base)) = self.follow(record, term)
        else {
            panic!("the answers are ground")
        };
        problem
            .text(symbol, (0..arity).map(|at| self.text(record, (arguments + at, base), problem)))
    }
}

impl Representation for Sharing {
    type Resolvent = u32;

    fn new(problem: &Problem) -> (Self, u32) {
        let mut store = Self::default();
        for clause in problem.clauses.iter().chain([&problem.query]) {
            let atoms: Vec<_> = std::iter::once(&clause.head).chain(&clause.body).collect();
            let first = store.load(&atoms);
            store.clauses.push(Clause {
                first,
                atoms: atoms.len() as u32,
                variables: clause.variables,
            });
        }
        let clause = problem.clauses.len() as u32;
        store.records.push(Record {
            parent: NONE,
            clause,
            base: 0,
            bindings: 0,
            continuation: (NONE, 0),
        });
        (store, 0)
    }

    fn predicate(&self, resolvent: u32) -> Option<u32> {
        let goal = Some(self.goal((resolvent, 1))).filter(|goal| goal.0 != NONE)?;
        match self.nodes[self.term(goal).0 as usize] {
            Node::Apply { symbol, .. } => Some(symbol),
            Node::Variable(_) => None,
        }
    }

    fn resolve(&mut self, parent: u32, clause: usize) -> Option<u32> {
        let (goal, before) = (self.goal((parent, 1)), self.records[parent as usize]);
        let (record, bindings) = (self.records.len() as u32, self.bindings.len());
        self.records.push(Record {
            parent,
            clause: clause as u32,
            base: before.base + self.clauses[before.clause as usize].variables,
            bindings: bindings as u32,
            continuation: self.goal((goal.0, goal.1 + 1)),
        });
        if self.unify(record, self.term((record, 0)), self.term(goal)) {
            return Some(record);
        }
        self.records.pop();
        self.bindings.truncate(bindings);
        None
    }

    fn answer(&mut self, resolvent: u32, problem: &Problem) -> String {
        self.text(resolvent, self.term((0, 0)), problem)
    }

    fn bytes(&self) -> usize {
        size_of_val(&self.records[..]) + size_of_val(&self.bindings[..])
    }
}
