//! Which variable names the author uses at which arguments, and which stand only once.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::asp::{Statement, Term, TermKind};
use crate::program::{Predicate, Variable};
use crate::source::Span;
use crate::term::Name;

/// A predicate, and the index of one of its arguments.
type Place = (Predicate, usize);

#[derive(Default)]
pub(super) struct Naming<'a> {
    /// The statements that have each name at each place.
    at_places: FxHashMap<Place, FxHashMap<&'a Name, FxHashSet<Span>>>,
    /// How many statements have each name.
    statements: FxHashMap<&'a Name, usize>,
    /// How many statements have a lone variable.
    with_lone_variables: usize,
    with_variables: usize,
}

impl<'a> Naming<'a> {
    pub fn new(statements: &[&'a Statement]) -> Self {
        let mut naming = Self::default();
        for statement in statements.iter().filter(|statement| !statement.variables.is_empty()) {
            naming.with_variables += 1;
            naming.with_lone_variables += usize::from(!lone_variables(statement).is_empty());
            statement
                .variables
                .iter()
                .for_each(|it| *naming.statements.entry(it).or_default() += 1);
            for atom in statement.literals().filter_map(|literal| literal.atom()) {
                for (predicate, arguments) in atom.predicates().zip(&atom.pool) {
                    for (at, argument) in arguments.iter().enumerate() {
                        let Some(variable) = main_variable(argument) else { continue };
                        let names = naming.at_places.entry((predicate.clone(), at)).or_default();
                        let users =
                            names.entry(&statement.variables[variable.index()]).or_default();
                        users.insert(statement.span);
                    }
                }
            }
        }
        naming
    }

    /// How many other statements have the variable of `argument` at this place.
    pub fn count(
        &self,
        statement: &Statement,
        argument: &Term,
        predicate: &Predicate,
        at: usize,
    ) -> usize {
        let name = main_variable(argument).map(|variable| &statement.variables[variable.index()]);
        name.map_or(0, |name| self.count_name(statement, name, predicate, at))
    }

    pub fn count_name(
        &self,
        statement: &Statement,
        name: &Name,
        predicate: &Predicate,
        at: usize,
    ) -> usize {
        let users = self.at_places.get(&(predicate.clone(), at)).and_then(|names| names.get(name));
        let users = users.filter(|_| !name.starts_with('_'));
        users.map_or(0, |users| users.len() - usize::from(users.contains(&statement.span)))
    }

    pub fn is_in_one_statement(&self, name: &Name) -> bool {
        self.statements.get(name) == Some(&1)
    }

    /// Whether just one of several rules has a lone variable, or at most one in five.
    pub fn has_few_lone_variables(&self) -> bool {
        self.with_variables >= 3 && self.with_lone_variables <= (self.with_variables / 5).max(1)
    }

    /// Whether the program has many rules, and few of them have a lone variable.
    pub fn avoids_lone_variables(&self) -> bool {
        const MANY: usize = 8;
        self.with_variables >= MANY && self.has_few_lone_variables()
    }
}

/// The `D` of `D` or `D+1`.
pub(super) fn main_variable(argument: &Term) -> Option<Variable> {
    match &argument.kind {
        TermKind::Variable(variable) => Some(*variable),
        TermKind::Binary(_, pair) if pair[1].integer_value().is_some() => main_variable(&pair[0]),
        _ => None,
    }
}

/// The named variables that stand once, in the order of their numbers.
pub(super) fn lone_variables(statement: &Statement) -> Vec<(Variable, Span)> {
    let mut uses = vec![(0, statement.span); statement.variables.len()];
    statement.visit_terms(&mut |term| {
        term.visit_variables(&mut |it, span| uses[it.index()] = (uses[it.index()].0 + 1, span));
    });
    let named = (0..)
        .map(Variable)
        .zip(uses)
        .filter(|(it, _)| !statement.variables[it.index()].starts_with('_'));
    named
        .filter(|(_, (count, _))| *count == 1)
        .map(|(variable, (_, span))| (variable, span))
        .collect()
}
