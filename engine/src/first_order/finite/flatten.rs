//! Clauses whose atoms have only variables and elements as arguments.
//!
//! A function becomes a relation with its value as one more argument, so `p(f(X))` becomes
//! `~f(X, Y) | p(Y)`.

use rustc_hash::FxHashMap;

use super::distinct::Distinct;
use crate::first_order::clauses::{
    Bank, CutPolicy, Literal, Problem, Purity, Sort, Sorts, Symbol, SymbolRole, Term, split,
};

#[derive(Clone, Copy, Debug)]
pub(super) enum FlatArgument {
    Variable(usize),
    /// The element of a [`Distinct`] constant.
    Element(usize),
}

#[derive(Debug)]
pub(super) struct FlatLiteral {
    pub is_positive: bool,
    pub symbol: Symbol,
    pub arguments: Vec<FlatArgument>,
}

#[derive(Debug)]
pub(super) struct FlatClause {
    pub literals: Vec<FlatLiteral>,
    /// The sort of each variable.
    pub sorts: Vec<Sort>,
    pub source: Option<usize>,
}

#[derive(Debug)]
pub(super) struct Flat {
    pub clauses: Vec<FlatClause>,
    /// By symbol: the sorts of its relation's columns.
    pub columns: Vec<Vec<Sort>>,
    /// Those of the problem, then a new constant for each nested ground term.
    pub functions: Vec<Symbol>,
    pub distinct: Distinct,
    /// By symbol of the problem: the value of a pure predicate, which then has no columns.
    pub pure: Vec<Option<bool>>,
}

impl Flat {
    pub fn new(problem: &Problem, sorts: &Sorts, distinct: Distinct, purity: Purity) -> Self {
        let bank = problem.bank.clone();
        let columns = bank.symbols().map(|symbol| {
            let arity =
                if purity.values[symbol.index()].is_some() { 0 } else { bank.arity(symbol) };
            let arguments = (0..arity).map(|at| sorts.of_argument(symbol, at));
            let value = (bank.role(symbol) == SymbolRole::Function).then(|| sorts.of_value(symbol));
            arguments.chain(value).collect()
        });
        let (columns, functions) = (columns.collect(), bank.functions().collect());

        let flat = Flat { clauses: Vec::new(), columns, functions, distinct, pure: purity.values };
        let mut flattener = Flattener { bank, flat, names: FxHashMap::default() };
        for source in purity.remaining {
            let clause = &problem.clauses[source];
            let variables = (0..clause.variables).map(|it| sorts.of_variable(source, it)).collect();
            let literals = flattener.name_ground_terms(&clause.literals);
            flattener.add(literals, variables, Some(source));
        }
        flattener.flat
    }
}

struct Flattener {
    bank: Bank,
    flat: Flat,
    names: FxHashMap<Term, Term>,
}

/// One clause on its way to being flat.
struct DraftClause {
    literals: Vec<Literal>,
    sorts: Vec<Sort>,
    /// The variable that stands for each term.
    values: FxHashMap<Term, Term>,
}

impl Flattener {
    fn sort(&self, term: Term) -> Sort {
        let columns = &self.flat.columns[self.bank.symbol(term).index()];
        columns[columns.len() - 1]
    }

    /// Whether a flat atom can have the term as an argument.
    fn is_value(&self, term: Term) -> bool {
        term.is_variable() || self.flat.distinct.elements.contains_key(&self.bank.symbol(term))
    }

    /// A constant costs a clause one variable, where a ground term costs one for each subterm.
    fn name_ground_terms(&mut self, literals: &[Literal]) -> Vec<Literal> {
        let is_unit = literals.len() == 1;
        let rename = |literal: &Literal| match self.bank.sides(literal.atom()) {
            Some(sides) if is_unit => {
                let [left, right] = sides.map(|side| self.name_inside(side));
                literal.with(self.bank.equation(left, right))
            }
            _ => literal.with(self.name_inside(literal.atom())),
        };
        literals.iter().map(rename).collect()
    }

    fn name_inside(&mut self, term: Term) -> Term {
        if self.bank.arguments(term).is_empty() {
            return term;
        }
        let mut arguments = self.bank.arguments(term).to_vec();
        for argument in &mut arguments {
            *argument = self.name_inside(*argument);
            if self.bank.is_ground(*argument) && self.bank.size(*argument) > 1 {
                *argument = self.name(*argument);
            }
        }
        self.bank.apply(self.bank.symbol(term), &arguments)
    }

    fn name(&mut self, term: Term) -> Term {
        if let Some(&name) = self.names.get(&term) {
            return name;
        }
        let symbol = self.bank.declare("", 0, SymbolRole::Function);
        self.flat.columns.push(vec![self.sort(term)]);
        self.flat.functions.push(symbol);
        let name = self.bank.apply(symbol, &[]);
        self.names.insert(term, name);
        let definition = Literal::new(self.bank.equation(term, name), true);
        self.add(vec![definition], Vec::new(), None);
        name
    }

    fn add(&mut self, mut literals: Vec<Literal>, sorts: Vec<Sort>, source: Option<usize>) {
        self.merge_equal_variables(&mut literals);
        let mut draft = DraftClause { literals: Vec::new(), sorts, values: FxHashMap::default() };
        let is_disequation =
            |literal: &Literal| !literal.is_positive() && self.bank.sides(literal.atom()).is_some();
        // These go first, as each provides the variable for a term.
        literals.sort_by_key(|literal| !is_disequation(literal));
        literals.into_iter().for_each(|literal| self.flatten(literal, &mut draft));
        for piece in split(&mut self.bank, &draft.literals, CutPolicy::Anywhere).pieces {
            self.finish(&piece.literals, &draft.sorts, source);
        }
    }

    /// Drops each `X != Y` by writing one variable for both.
    fn merge_equal_variables(&mut self, literals: &mut Vec<Literal>) {
        let bank = &mut self.bank;
        let mut pairs = Vec::new();
        literals.retain(|literal| {
            let sides = bank.sides(literal.atom()).map(|sides| sides.map(Term::as_variable));
            let (false, Some([Some(left), Some(right)])) = (literal.is_positive(), sides) else {
                return true;
            };
            pairs.push((left, right));
            false
        });
        let Some(last) = pairs.iter().map(|&(left, right)| left.max(right)).max() else { return };
        let mut classes = petgraph::unionfind::UnionFind::new(last + 1);
        pairs.into_iter().for_each(|(left, right)| _ = classes.union(left, right));
        let mut merged = |number| Term::variable(classes.try_find_mut(number).unwrap_or(number));
        for literal in literals {
            *literal = literal.with(bank.substitute(literal.atom(), &mut merged));
        }
    }

    fn flatten(&mut self, literal: Literal, draft: &mut DraftClause) {
        let Some(mut sides) = self.bank.sides(literal.atom()) else {
            let atom = self.relation(literal.atom(), None, draft);
            return draft.literals.push(literal.with(atom));
        };
        // The side that already has a variable, or else the smaller, gives the value.
        sides.sort_by_key(|&side| {
            (!self.is_value(side), !draft.values.contains_key(&side), self.bank.size(side))
        });
        let (value, term) = (self.value(sides[0], draft), sides[1]);
        let atom = if self.is_value(term) {
            self.bank.equation(term, value)
        } else {
            self.relation(term, Some(value), draft)
        };
        if !literal.is_positive() {
            draft.values.entry(term).or_insert(value);
        }
        draft.literals.push(literal.with(atom));
    }

    fn value(&mut self, term: Term, draft: &mut DraftClause) -> Term {
        if self.is_value(term) {
            return term;
        }
        if let Some(&value) = draft.values.get(&term) {
            return value;
        }
        let value = Term::variable(draft.sorts.len());
        draft.sorts.push(self.sort(term));
        draft.values.insert(term, value);
        let atom = self.relation(term, Some(value), draft);
        draft.literals.push(Literal::new(atom, false));
        value
    }

    fn relation(&mut self, term: Term, value: Option<Term>, draft: &mut DraftClause) -> Term {
        let mut arguments = self.bank.arguments(term).to_vec();
        arguments.iter_mut().for_each(|argument| *argument = self.value(*argument, draft));
        arguments.extend(value);
        self.bank.apply(self.bank.symbol(term), &arguments)
    }

    fn finish(&mut self, literals: &[Literal], sorts: &[Sort], source: Option<usize>) {
        self.flat.columns.resize(self.bank.symbols().len(), Vec::new());
        let mut clause = FlatClause { literals: Vec::new(), sorts: Vec::new(), source };
        let mut numbers = FxHashMap::default();
        for literal in literals {
            let (symbol, terms) =
                (self.bank.symbol(literal.atom()), self.bank.arguments(literal.atom()));
            if self.flat.columns[symbol.index()].len() < terms.len() {
                // A predicate made by splitting has the sorts of its variables.
                let variables = terms.iter().filter_map(|term| term.as_variable());
                self.flat.columns[symbol.index()] = variables.map(|number| sorts[number]).collect();
            }
            let argument = |&term: &Term| match term.as_variable() {
                Some(number) => {
                    FlatArgument::Variable(*numbers.entry(number).or_insert_with(|| {
                        clause.sorts.push(sorts[number]);
                        clause.sorts.len() - 1
                    }))
                }
                None => FlatArgument::Element(self.flat.distinct.elements[&self.bank.symbol(term)]),
            };
            let (is_positive, arguments) =
                (literal.is_positive(), terms.iter().map(argument).collect());
            clause.literals.push(FlatLiteral { is_positive, symbol, arguments });
        }
        self.flat.clauses.push(clause);
    }
}
