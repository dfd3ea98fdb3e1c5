//! Which values each argument takes, inferred from all its uses.
//!
//! Two arguments are of one sort if a clause has the same variable in both, if it compares their
//! variables, or if the same name is written in both. Integers join nothing, since unrelated sorts
//! share them; a sort keeps the range of those that are written in it.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::uses::{Argument, Subject, Use, UseReader};
use crate::program::{Atom, Clause, Literal, Predicate, Program};
use crate::term::Name;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Node {
    Argument(Argument),
    /// A constant, a string, or a function symbol with its arity.
    Value(Name, usize),
}

/// The values of an argument or a variable, as far as the text shows them.
#[derive(Clone, Debug, Default)]
pub(super) struct Values {
    sorts: SmallVec<[usize; 2]>,
    /// How many different names and function symbols.
    names: usize,
    integers: Option<(i64, i64)>,
    is_numeric: bool,
}

/// How well the values on offer match those that are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fit {
    Same,
    /// They are numbers, and the offer has all that are known to be wanted.
    Numeric,
    Unknown,
    Different,
}

impl Values {
    pub fn fit(&self, offer: &Values) -> Fit {
        if self.sorts.iter().any(|sort| offer.sorts.contains(sort)) {
            return Fit::Same;
        }
        if !self.is_known() || !offer.is_known() {
            return Fit::Unknown;
        }
        match (self.integers, offer.integers) {
            _ if !self.is_numeric || !offer.is_numeric => Fit::Different,
            (Some((low, high)), Some((least, most))) if least > low || most < high => {
                Fit::Different
            }
            _ => Fit::Numeric,
        }
    }

    pub fn has_same_range(&self, other: &Values) -> bool {
        self.integers.is_some_and(|(low, high)| low < high) && self.integers == other.integers
    }

    pub fn is_numeric(&self) -> bool {
        self.is_numeric
    }

    pub fn is_known(&self) -> bool {
        self.names > 0 || self.is_numeric
    }

    pub fn include_numbers(&mut self) {
        self.is_numeric = true;
    }

    fn absorb(&mut self, other: &Values) {
        self.sorts.extend_from_slice(&other.sorts);
        self.names += other.names;
        self.is_numeric |= other.is_numeric;
        if let Some((low, high)) = other.integers {
            self.add_integers(low, high);
        }
    }

    fn add_integers(&mut self, low: i64, high: i64) {
        let (least, most) = self.integers.unwrap_or((low, high));
        (self.integers, self.is_numeric) = (Some((least.min(low), most.max(high))), true);
    }

    fn note_numbers(&mut self, seen: &Use) {
        match *seen {
            Use::Integers(low, high) => self.add_integers(low, high),
            Use::Number => self.is_numeric = true,
            Use::Variable(_) | Use::Value(..) => {}
        }
    }
}

pub(super) struct Sorts {
    reader: UseReader,
    nodes: FxHashMap<Node, usize>,
    /// For each node, the node that stands for its sort.
    sort_of: Vec<usize>,
    /// What is written at each node itself.
    written: Vec<Values>,
    by_sort: FxHashMap<usize, Values>,
    /// Each argument with the name of each variable that stands there.
    variable_names: FxHashSet<(usize, Name)>,
}

impl Sorts {
    pub fn new(program: &Program) -> Self {
        let reader = UseReader::new(program);
        let mut builder = Builder::default();
        for clause in program.clauses.iter().chain(&program.abducibles) {
            let literals = clause.body.iter().chain(clause.conditions());
            builder.add(&reader, clause.head_atoms(), literals, &clause.variables);
        }
        for query in program.queries.iter().chain(&program.directives) {
            builder.add(&reader, std::iter::empty(), query.body.iter(), &query.variables);
        }
        let Builder { nodes, sets, written, variable_names, .. } = builder;
        let sort_of = sets.into_labeling();
        let mut by_sort = FxHashMap::<usize, Values>::default();
        for (&sort, values) in sort_of.iter().zip(&written) {
            by_sort.entry(sort).or_default().absorb(&Values { names: 0, ..values.clone() });
        }
        for (node, &number) in &nodes {
            if let Node::Value(..) = node {
                by_sort.entry(sort_of[number]).or_default().names += 1;
            }
        }
        by_sort.iter_mut().for_each(|(&sort, values)| values.sorts.push(sort));
        Self { reader, nodes, sort_of, written, by_sort, variable_names }
    }

    pub fn of_argument(&self, predicate: &Predicate, index: usize) -> Values {
        self.of_node(&argument_node(predicate, index))
    }

    /// None if the constant is written nowhere.
    pub fn of_constant(&self, name: &str) -> Option<Values> {
        let node = Node::Value(name.into(), 0);
        self.nodes.contains_key(&node).then(|| self.of_node(&node))
    }

    /// Whether some names of the argument's sort are written at it, and some are not.
    pub fn is_partial(&self, predicate: &Predicate, index: usize) -> bool {
        self.nodes.get(&argument_node(predicate, index)).is_some_and(|&node| {
            (1..self.by_sort[&self.sort_of[node]].names).contains(&self.written[node].names)
        })
    }

    /// Whether some clause has a variable of this name at the argument.
    pub fn has_variable(&self, predicate: &Predicate, index: usize, name: &str) -> bool {
        let node = self.nodes.get(&argument_node(predicate, index));
        node.is_some_and(|&node| self.variable_names.contains(&(node, name.into())))
    }

    /// The values of each variable of a clause, which need not be one of the program's.
    pub fn of_variables(&self, clause: &Clause) -> Vec<Values> {
        let mut values = vec![Values::default(); clause.variables.len()];
        let mut compared = Vec::new();
        let literals = clause.body.iter().chain(clause.conditions());
        self.reader.read(
            clause.head_atoms(),
            literals,
            &mut |subject, seen| match (subject, seen) {
                (Subject::Argument(argument), Use::Variable(variable)) => {
                    values[variable.index()]
                        .absorb(&self.of_node(&Node::Argument(argument.clone())));
                }
                (Subject::Variable(one), Use::Variable(other)) => compared.push([*one, other]),
                (Subject::Variable(variable), Use::Value(name, arity)) => {
                    values[variable.index()].absorb(&self.of_node(&Node::Value(name, arity)));
                }
                (Subject::Variable(variable), seen) => values[variable.index()].note_numbers(&seen),
                (Subject::Argument(_), _) => {}
            },
        );
        // What a number is compared with says nothing of its range.
        let direct: Vec<Values> =
            values.iter().map(|values| Values { integers: None, ..values.clone() }).collect();
        for [one, other] in compared {
            values[one.index()].absorb(&direct[other.index()]);
            values[other.index()].absorb(&direct[one.index()]);
        }
        values
    }

    fn of_node(&self, node: &Node) -> Values {
        let sort = self.nodes.get(node).map(|&number| &self.by_sort[&self.sort_of[number]]);
        sort.cloned().unwrap_or_default()
    }
}

fn argument_node(predicate: &Predicate, index: usize) -> Node {
    let (symbol, arity) = (predicate.name.clone(), predicate.arity);
    Node::Argument(Argument { symbol, arity, index, is_of_function: false })
}

#[derive(Default)]
struct Builder {
    nodes: FxHashMap<Node, usize>,
    sets: UnionFind<usize>,
    written: Vec<Values>,
    /// Each argument with each name that is written at it.
    pairs: FxHashSet<(usize, usize)>,
    variable_names: FxHashSet<(usize, Name)>,
}

impl Builder {
    fn add<'a>(
        &mut self,
        reader: &UseReader,
        heads: impl Iterator<Item = &'a Atom>,
        literals: impl Iterator<Item = &'a Literal>,
        names: &[Name],
    ) {
        let first_variable = self.written.len();
        names.iter().for_each(|_| _ = self.fresh());
        reader.read(heads, literals, &mut |subject, seen| {
            let node = match subject {
                Subject::Argument(argument) => self.node(Node::Argument(argument.clone())),
                Subject::Variable(variable) => first_variable + variable.index(),
            };
            self.written[node].note_numbers(&seen);
            match seen {
                Use::Variable(variable) => {
                    self.sets.union(node, first_variable + variable.index());
                    self.variable_names.insert((node, names[variable.index()].clone()));
                }
                Use::Value(name, arity) => {
                    let value = self.node(Node::Value(name, arity));
                    self.sets.union(node, value);
                    self.written[node].names += usize::from(self.pairs.insert((node, value)));
                }
                Use::Integers(..) | Use::Number => {}
            }
        });
    }

    fn node(&mut self, node: Node) -> usize {
        self.nodes.get(&node).copied().unwrap_or_else(|| {
            let number = self.fresh();
            self.nodes.insert(node, number);
            number
        })
    }

    fn fresh(&mut self) -> usize {
        self.written.push(Values::default());
        self.sets.new_set()
    }
}
