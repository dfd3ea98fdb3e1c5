//! Which values each argument takes, inferred from all its uses.
//!
//! Two arguments are of one sort if a clause has the same variable in both, if it compares their
//! variables, or if the same name is written in both. Integers join nothing, since unrelated sorts
//! share them; a sort keeps the range of those that are written in it.

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::uses::{ArgumentPosition, Evidence, EvidenceSubject, UseReader};
use crate::program::{Atom, Clause, Literal, Predicate, Program};
use crate::term::Name;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum SortNode {
    Argument(ArgumentPosition),
    /// A constant, a string, or a function symbol with its arity.
    Value(Name, usize),
}

/// The values of an argument or a variable, as far as the text shows them.
#[derive(Clone, Debug, Default)]
pub(super) struct SortValues {
    sorts: SmallVec<[usize; 2]>,
    /// How many different names and function symbols.
    names: usize,
    integers: Option<(i64, i64)>,
    is_numeric: bool,
}

/// How well the values on offer match those that are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SortFit {
    Same,
    /// They are numbers, and the offer has all that are known to be wanted.
    Numeric,
    Unknown,
    Different,
}

impl SortValues {
    pub fn fit(&self, offer: &SortValues) -> SortFit {
        if self.sorts.iter().any(|sort| offer.sorts.contains(sort)) {
            return SortFit::Same;
        }
        if !self.is_known() || !offer.is_known() {
            return SortFit::Unknown;
        }
        match (self.integers, offer.integers) {
            _ if !self.is_numeric || !offer.is_numeric => SortFit::Different,
            (Some((low, high)), Some((least, most))) if least > low || most < high => {
                SortFit::Different
            }
            _ => SortFit::Numeric,
        }
    }

    pub fn has_same_range(&self, other: &SortValues) -> bool {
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

    fn absorb(&mut self, other: &SortValues) {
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

    fn note_numbers(&mut self, seen: &Evidence) {
        match *seen {
            Evidence::Integers(low, high) => self.add_integers(low, high),
            Evidence::Number => self.is_numeric = true,
            Evidence::Variable(_) | Evidence::Value(..) => {}
        }
    }
}

pub(super) struct ArgumentSorts {
    reader: UseReader,
    nodes: FxHashMap<SortNode, usize>,
    /// For each node, the node that stands for its sort.
    sort_of: Vec<usize>,
    /// What is written at each node itself.
    written: Vec<SortValues>,
    by_sort: FxHashMap<usize, SortValues>,
    /// Each argument with the name of each variable that stands there.
    variable_names: FxHashSet<(usize, Name)>,
}

impl ArgumentSorts {
    pub fn new(program: &Program) -> Self {
        let reader = UseReader::new(program);
        let mut builder = SortInference::default();
        for clause in program.clauses.iter().chain(&program.abducibles) {
            let literals = clause.body.iter().chain(clause.conditions());
            builder.add(&reader, clause.head_atoms(), literals, &clause.variables);
        }
        for query in program.queries.iter().chain(&program.directives) {
            builder.add(&reader, std::iter::empty(), query.body.iter(), &query.variables);
        }
        let SortInference { nodes, sets, written, variable_names, .. } = builder;
        let sort_of = sets.into_labeling();
        let mut by_sort = FxHashMap::<usize, SortValues>::default();
        for (&sort, values) in sort_of.iter().zip(&written) {
            by_sort.entry(sort).or_default().absorb(&SortValues { names: 0, ..values.clone() });
        }
        for (node, &number) in &nodes {
            if let SortNode::Value(..) = node {
                by_sort.entry(sort_of[number]).or_default().names += 1;
            }
        }
        by_sort.iter_mut().for_each(|(&sort, values)| values.sorts.push(sort));
        Self { reader, nodes, sort_of, written, by_sort, variable_names }
    }

    pub fn of_argument(&self, predicate: &Predicate, index: usize) -> SortValues {
        self.of_node(&argument_node(predicate, index))
    }

    /// None if the constant is written nowhere.
    pub fn of_constant(&self, name: &str) -> Option<SortValues> {
        let node = SortNode::Value(name.into(), 0);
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
    pub fn of_variables(&self, clause: &Clause) -> Vec<SortValues> {
        let mut values = vec![SortValues::default(); clause.variables.len()];
        let mut compared = Vec::new();
        let literals = clause.body.iter().chain(clause.conditions());
        self.reader.read(
            clause.head_atoms(),
            literals,
            &mut |subject, seen| match (subject, seen) {
                (EvidenceSubject::Argument(argument), Evidence::Variable(variable)) => {
                    values[variable.index()]
                        .absorb(&self.of_node(&SortNode::Argument(argument.clone())));
                }
                (EvidenceSubject::Variable(one), Evidence::Variable(other)) => {
                    compared.push([*one, other])
                }
                (EvidenceSubject::Variable(variable), Evidence::Value(name, arity)) => {
                    values[variable.index()].absorb(&self.of_node(&SortNode::Value(name, arity)));
                }
                (EvidenceSubject::Variable(variable), seen) => {
                    values[variable.index()].note_numbers(&seen)
                }
                (EvidenceSubject::Argument(_), _) => {}
            },
        );
        // What a number is compared with says nothing of its range.
        let direct: Vec<SortValues> =
            values.iter().map(|values| SortValues { integers: None, ..values.clone() }).collect();
        for [one, other] in compared {
            values[one.index()].absorb(&direct[other.index()]);
            values[other.index()].absorb(&direct[one.index()]);
        }
        values
    }

    fn of_node(&self, node: &SortNode) -> SortValues {
        let sort = self.nodes.get(node).map(|&number| &self.by_sort[&self.sort_of[number]]);
        sort.cloned().unwrap_or_default()
    }
}

fn argument_node(predicate: &Predicate, index: usize) -> SortNode {
    let (symbol, arity) = (predicate.name.clone(), predicate.arity);
    SortNode::Argument(ArgumentPosition { symbol, arity, index, is_of_function: false })
}

#[derive(Default)]
struct SortInference {
    nodes: FxHashMap<SortNode, usize>,
    sets: UnionFind<usize>,
    written: Vec<SortValues>,
    /// Each argument with each name that is written at it.
    pairs: FxHashSet<(usize, usize)>,
    variable_names: FxHashSet<(usize, Name)>,
}

impl SortInference {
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
                EvidenceSubject::Argument(argument) => {
                    self.node(SortNode::Argument(argument.clone()))
                }
                EvidenceSubject::Variable(variable) => first_variable + variable.index(),
            };
            self.written[node].note_numbers(&seen);
            match seen {
                Evidence::Variable(variable) => {
                    self.sets.union(node, first_variable + variable.index());
                    self.variable_names.insert((node, names[variable.index()].clone()));
                }
                Evidence::Value(name, arity) => {
                    let value = self.node(SortNode::Value(name, arity));
                    self.sets.union(node, value);
                    self.written[node].names += usize::from(self.pairs.insert((node, value)));
                }
                Evidence::Integers(..) | Evidence::Number => {}
            }
        });
    }

    fn node(&mut self, node: SortNode) -> usize {
        self.nodes.get(&node).copied().unwrap_or_else(|| {
            let number = self.fresh();
            self.nodes.insert(node, number);
            number
        })
    }

    fn fresh(&mut self) -> usize {
        self.written.push(SortValues::default());
        self.sets.new_set()
    }
}
