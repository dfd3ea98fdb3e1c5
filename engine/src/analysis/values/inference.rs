//! Which values each argument can take: a least fixpoint over the heads, which may find too many
//! and never finds too few.
//!
//! A function symbol's arguments are treated like a predicate's, so that `f(a)` anywhere lets `a`
//! stand inside every `f`.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Scope, scopes};
use super::set::{Alphabet, Symbol, Values};
use crate::analysis::interface::{Interface, is_fact};
use crate::budget::Budget;
use crate::program::asp::{
    Aggregate, AggregateFunction, Atom, BodyLiteral, Guard, Literal, LiteralKind, Sign, Statement,
    Term, TermKind, UnaryOperator,
};
use crate::program::{Leaf, Predicate, Program};
use crate::term::{Comparison, Name};

/// A program whose values have not settled by then gets none of these lints.
const MOST_ROUNDS: usize = 100;

/// What has arguments.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Owner {
    Predicate(Predicate),
    Function(Name, usize),
}

#[derive(Default)]
pub(super) struct Inference<'a> {
    pub alphabet: Alphabet,
    arguments: FxHashMap<Owner, Box<[Values]>>,
    /// The predicates whose facts are all in the text.
    closed: FxHashSet<Predicate>,
    /// The constants that may get their value from `-c` or from another file.
    parameters: FxHashSet<&'a Name>,
    has_grown: bool,
}

impl<'a> Inference<'a> {
    pub fn new(
        program: &'a Program,
        statements: &[&'a Statement],
        neighbours: &'a [Arc<Interface>],
        budget: &Budget,
    ) -> Option<Self> {
        let theirs = neighbours.iter().flat_map(|neighbour| &neighbour.statements);
        let (facts, rules): (Vec<_>, Vec<_>) =
            statements.iter().copied().chain(theirs).partition(|statement| is_fact(statement));
        let mut inference = Self::default();
        // The rules come first, so that each symbol in them has a bit of its own.
        for statement in rules.iter().chain(&facts) {
            budget.tick().ok()?;
            inference.survey(statement);
        }
        inference.parameters.extend(program.constants.iter().map(|constant| &constant.name));
        for neighbour in neighbours {
            inference.parameters.extend(&neighbour.constants);
        }
        let partial = neighbours.iter().filter(|neighbour| neighbour.is_partial);
        let open = (partial.flat_map(|neighbour| &neighbour.signature.defined))
            .chain(program.dynamic.iter().map(|mention| &mention.predicate));
        open.for_each(|predicate| _ = inference.closed.remove(predicate));
        for declared in &program.declarations {
            inference.closed.retain(|predicate| predicate.name != declared.name);
        }
        inference.add_packed_facts(program);
        for fact in facts {
            let variables = vec![Values::ANY; fact.variables.len()];
            fact.head_atoms().for_each(|(atom, _)| inference.add_atom(atom, &variables));
        }
        let scopes = Vec::from_iter(rules.into_iter().flat_map(scopes));
        for _ in 0..MOST_ROUNDS {
            inference.has_grown = false;
            for scope in &scopes {
                budget.tick().ok()?;
                inference.apply(scope);
            }
            if !inference.has_grown {
                return Some(inference);
            }
        }
        None
    }

    fn survey(&mut self, statement: &'a Statement) {
        for predicate in statement.head_atoms().flat_map(|(atom, _)| atom.predicates()) {
            self.closed.insert(predicate);
        }
        statement.visit_terms(&mut |outer| {
            outer.visit(&mut |term| {
                if let Some(symbol) = symbol(term) {
                    self.alphabet.add(symbol);
                }
                // In a rule with no variable, `x + 1` may be a slip for `X + 1`.
                let is_numeric = match term.kind {
                    TermKind::Interval(_) => true,
                    TermKind::Binary(..) => {
                        !statement.variables.is_empty() || statement.body.is_empty()
                    }
                    _ => false,
                };
                if is_numeric {
                    self.parameters.extend(term.children().iter().filter_map(Term::as_constant));
                }
            });
        });
        self.parameters.extend(statement.premises().flat_map(bounds));
        let guards = statement.aggregates().flat_map(|aggregate| &aggregate.guards);
        self.parameters.extend(guards.filter_map(|guard| guard.term.as_constant()));
    }

    fn add_packed_facts(&mut self, program: &Program) {
        for fact in program.packed_facts() {
            let owner = Owner::Predicate(fact.predicate().clone());
            for (at, (_, leaf)) in fact.arguments().enumerate() {
                let values = match leaf {
                    Leaf::Integer(_) => Values::NUMBERS,
                    Leaf::Constant(name) => self.alphabet.values(&Symbol::Function(name.into(), 0)),
                    Leaf::String(text) => self.alphabet.values(&Symbol::String(text.into())),
                };
                self.add(&owner, at, values);
            }
        }
    }

    fn apply(&mut self, scope: &Scope) {
        let variables = self.variables(scope.statement, &scope.binders);
        scope.heads.iter().for_each(|head| self.add_atom(head, &variables));
        // `X = f(Y)` may build a term too.
        for literal in scope.tests.iter().filter(|literal| literal.atom().is_none()) {
            literal.visit_terms(&mut |side| self.add_inner(side, &variables));
        }
    }

    fn add_atom(&mut self, atom: &Atom, variables: &[Values]) {
        for (predicate, arguments) in atom.predicates().zip(&atom.pool) {
            self.add_arguments(&Owner::Predicate(predicate), arguments, variables);
        }
    }

    fn add_arguments(&mut self, owner: &Owner, arguments: &[Term], variables: &[Values]) {
        for (at, argument) in arguments.iter().enumerate() {
            self.add(owner, at, self.of(argument, variables));
            self.add_inner(argument, variables);
        }
    }

    fn add_inner(&mut self, term: &Term, variables: &[Values]) {
        match &term.kind {
            TermKind::Function(name, arguments) => self.add_arguments(
                &Owner::Function(name.clone(), arguments.len()),
                arguments,
                variables,
            ),
            _ => term.children().iter().for_each(|child| self.add_inner(child, variables)),
        }
    }

    fn add(&mut self, owner: &Owner, at: usize, values: Values) {
        let (Owner::Predicate(Predicate { arity, .. }) | Owner::Function(_, arity)) = owner;
        let none = || vec![Values::NONE; *arity].into();
        let known = &mut self.arguments.entry(owner.clone()).or_insert_with(none)[at];
        self.has_grown |= known.union(values) != *known;
        *known = known.union(values);
    }

    /// What an argument of the predicate can be.
    pub fn at(&self, predicate: &Predicate, at: usize) -> Values {
        match self.closed.contains(predicate) {
            true => self.known(&Owner::Predicate(predicate.clone()), at),
            false => Values::ANY,
        }
    }

    /// What an argument of the function symbol can be, in a term that is one of `outer`.
    pub fn inside(&self, outer: Values, name: &Name, arity: usize, at: usize) -> Values {
        if outer.is_open() { outer } else { self.known(&Owner::Function(name.clone(), arity), at) }
    }

    fn known(&self, owner: &Owner, at: usize) -> Values {
        self.arguments.get(owner).map_or(Values::NONE, |arguments| arguments[at])
    }

    /// Every value that some head has.
    pub fn all(&self) -> Values {
        let of_heads = self.arguments.values().flatten().filter(|values| !values.is_open());
        of_heads.fold(Values::NONE, |all, &values| all.union(values))
    }

    pub fn of(&self, term: &Term, variables: &[Values]) -> Values {
        match &term.kind {
            TermKind::Variable(variable) => variables[variable.index()],
            _ if term.as_constant().is_some_and(|it| self.parameters.contains(it)) => Values::ANY,
            TermKind::Pool(alternatives) => (alternatives.iter())
                .fold(Values::NONE, |all, alternative| all.union(self.of(alternative, variables))),
            TermKind::Unary(UnaryOperator::Negate, operand) => match self.of(operand, variables) {
                values @ (Values::NONE | Values::NUMBERS) => values,
                _ => Values::ANY,
            },
            TermKind::Integer(_)
            | TermKind::Unary(..)
            | TermKind::Binary(..)
            | TermKind::Interval(_) => Values::NUMBERS,
            _ => symbol(term).map_or(Values::ANY, |symbol| self.alphabet.values(&symbol)),
        }
    }

    /// What each variable of the statement can be where all of `binders` hold.
    pub fn variables(&self, statement: &Statement, binders: &[&Literal]) -> Vec<Values> {
        let mut variables = vec![Values::ANY; statement.variables.len()];
        let is_count = |it: &&Aggregate| {
            !matches!(it.function, AggregateFunction::Min | AggregateFunction::Max)
        };
        for member in &statement.body {
            let BodyLiteral::Aggregate(Sign::Plain, aggregate) = member else { continue };
            for guard in [aggregate].into_iter().filter(is_count).flat_map(|it| &it.guards) {
                if guard.comparison == Comparison::Equal
                    && matches!(guard.term.kind, TermKind::Variable(_))
                {
                    self.narrow(&guard.term, Values::NUMBERS, &mut variables);
                }
            }
        }
        let positive = || binders.iter().filter(|literal| literal.sign == Sign::Plain);
        for atom in positive().filter_map(|it| it.atom()).filter(|atom| atom.pool.len() == 1) {
            for predicate in atom.predicates() {
                for (at, argument) in atom.pool[0].iter().enumerate() {
                    self.narrow(argument, self.at(&predicate, at), &mut variables);
                }
            }
        }
        for literal in positive() {
            if let LiteralKind::Compare(left, links) = &literal.kind
                && let [Guard { comparison: Comparison::Equal, term: right }] = &links[..]
            {
                for (one, other) in [(left, right), (right, left)] {
                    if matches!(one.kind, TermKind::Variable(_)) {
                        self.narrow(one, self.of(other, &variables), &mut variables);
                    }
                }
            }
        }
        variables
    }

    fn narrow(&self, pattern: &Term, values: Values, variables: &mut [Values]) {
        match &pattern.kind {
            TermKind::Variable(variable) => {
                variables[variable.index()] = variables[variable.index()].intersection(values);
            }
            TermKind::Function(name, arguments) => {
                for (at, argument) in arguments.iter().enumerate() {
                    self.narrow(
                        argument,
                        self.inside(values, name, arguments.len(), at),
                        variables,
                    );
                }
            }
            _ => {}
        }
    }
}

pub(super) fn symbol(term: &Term) -> Option<Symbol> {
    match &term.kind {
        TermKind::Function(name, arguments) => {
            Some(Symbol::Function(name.clone(), arguments.len()))
        }
        TermKind::String(text) => Some(Symbol::String(text.clone())),
        _ => None,
    }
}

/// The `n` of `T < n`.
fn bounds(literal: &Literal) -> Vec<&Name> {
    let LiteralKind::Compare(first, links) = &literal.kind else { return Vec::new() };
    let sides = || std::iter::once(first).chain(links.iter().map(|link| &link.term));
    let is_order =
        |link: &Guard| !matches!(link.comparison, Comparison::Equal | Comparison::NotEqual);
    let has_variable = |side: &Term| side.any(&|term| matches!(term.kind, TermKind::Variable(_)));
    if links.iter().all(is_order) && sides().any(has_variable) {
        return sides().filter_map(Term::as_constant).collect();
    }
    Vec::new()
}
