//! Fills a [`Scope`] from terms and literals, once for each way to choose from their pools.

use std::cell::Cell;

use super::scope::{Binder, Occurrence, Role, Scope};
use super::shape::{Class, Shape, Sum};
use crate::program::asp::{Atom, Literal, LiteralKind, Sign, Term, TermKind};
use crate::term::{Comparison, Name};

/// What the scopes of one statement share.
pub(super) struct Shared<'a> {
    names: &'a [Name],
    next_variable: Cell<usize>,
    work: Cell<usize>,
}

impl<'a> Shared<'a> {
    /// Pools multiply. After this many terms, no further alternatives are looked at.
    pub const MOST_WORK: usize = 200_000;

    pub fn new(names: &'a [Name]) -> Self {
        Self { names, next_variable: Cell::new(names.len()), work: Cell::new(0) }
    }

    fn spend(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }

    /// Calls `build` once for each way to choose among the alternatives that it meets.
    pub fn for_each_choice(&self, mut build: impl FnMut(&mut Builder)) {
        let mut choices = Vec::new();
        loop {
            let mut builder = Builder { shared: self, scope: Scope::default(), choices, made: 0 };
            build(&mut builder);
            choices = builder.choices;
            while choices.pop_if(|(taken, count)| *taken + 1 == *count).is_some() {}
            match choices.last_mut() {
                Some((taken, _)) if self.work.get() < Self::MOST_WORK => *taken += 1,
                _ => return,
            }
        }
    }
}

pub(super) struct Builder<'a> {
    shared: &'a Shared<'a>,
    pub scope: Scope,
    /// Which alternative is taken, and of how many, at each choice.
    choices: Vec<(usize, usize)>,
    made: usize,
}

impl Builder<'_> {
    /// The scope so far. What is added after this goes into a new one.
    pub fn take(&mut self) -> Scope {
        std::mem::take(&mut self.scope)
    }

    fn choose(&mut self, count: usize) -> usize {
        if self.made == self.choices.len() {
            self.choices.push((0, count));
        }
        self.made += 1;
        self.choices[self.made - 1].0
    }

    /// A member of a body or a condition.
    pub fn premise(&mut self, literal: &Literal) {
        self.literal(literal, literal.sign == Sign::Not);
    }

    /// A literal that a rule concludes. A comparison there is its negation in the body.
    pub fn conclusion(&mut self, literal: &Literal, is_projected: bool) {
        match &literal.kind {
            LiteralKind::Atom(atom) if is_projected => {
                let role = if literal.sign == Sign::Plain { Role::Result } else { Role::Negated };
                self.projected_atom(atom, role);
            }
            LiteralKind::Atom(atom) => self.result(atom),
            _ => self.literal(literal, literal.sign != Sign::Not),
        }
    }

    fn literal(&mut self, literal: &Literal, is_negated: bool) {
        match &literal.kind {
            LiteralKind::Atom(atom) if literal.sign == Sign::Plain => self.matched(atom),
            LiteralKind::Atom(atom) => self.projected_atom(atom, Role::Negated),
            LiteralKind::Compare(first, links) => {
                let left = |at: usize| at.checked_sub(1).map_or(first, |it| &links[it].term);
                if is_negated {
                    // One link that fails is enough, so each is an alternative.
                    let at = self.choose(links.len());
                    self.compare(left(at), links[at].comparison.negated(), &links[at].term);
                } else {
                    for (at, link) in links.iter().enumerate() {
                        self.compare(left(at), link.comparison, &link.term);
                    }
                }
            }
            LiteralKind::Truth(_) => {}
        }
    }

    fn arguments<'t>(&mut self, atom: &'t Atom) -> &'t [Term] {
        &atom.pool[self.choose(atom.pool.len())]
    }

    pub fn result(&mut self, atom: &Atom) {
        for argument in self.arguments(atom) {
            self.term(argument, Role::Result);
        }
    }

    pub fn matched(&mut self, atom: &Atom) {
        for argument in self.arguments(atom) {
            let shape = self.operand(argument, Role::Matched);
            self.bind(Vec::new(), shape.matched);
        }
    }

    fn projected_atom(&mut self, atom: &Atom, role: Role) {
        for argument in self.arguments(atom) {
            self.projected(argument, role, !atom.negative);
        }
    }

    /// Under `not` and in a disjunction, a `_` that is only inside functions needs no value.
    fn projected(&mut self, term: &Term, role: Role, is_projected: bool) {
        match &term.kind {
            TermKind::Variable(it) if is_projected && self.shared.names[it.index()] == "_" => {}
            TermKind::Function(_, arguments) => {
                arguments.iter().for_each(|argument| self.projected(argument, role, is_projected));
            }
            TermKind::Pool(alternatives) => {
                let taken = self.choose(alternatives.len());
                self.projected(&alternatives[taken], role, is_projected);
            }
            _ => _ = self.term(term, role),
        }
    }

    fn compare(&mut self, left: &Term, comparison: Comparison, right: &Term) {
        let role = if comparison == Comparison::Equal { Role::Equation } else { Role::Comparison };
        let (left, right) = (self.operand(left, role), self.operand(right, role));
        match comparison {
            Comparison::Less => self.at_least(&right, &left, 1),
            Comparison::LessOrEqual => self.at_least(&right, &left, 0),
            Comparison::Greater => self.at_least(&left, &right, 1),
            Comparison::GreaterOrEqual => self.at_least(&left, &right, 0),
            Comparison::NotEqual => {}
            Comparison::Equal => {
                self.at_least(&left, &right, 0);
                self.at_least(&right, &left, 0);
                self.bind(right.variables, left.matched);
                self.bind(left.variables, right.matched);
            }
        }
    }

    /// Notes that `more - less >= gap`, if both are linear.
    fn at_least(&mut self, more: &Shape, less: &Shape, gap: i64) {
        if let (Some(more), Some(less)) = (&more.sum, &less.sum) {
            let sum = Sum { terms: Vec::new(), constant: -gap };
            self.scope.inequalities.push(sum.plus(1, more).plus(-1, less));
        }
    }

    fn bind(&mut self, needs: Vec<usize>, gives: Vec<usize>) {
        if !gives.is_empty() {
            self.scope.binders.push(Binder { needs, gives });
        }
    }

    /// A term that clingo may replace by a new variable and an equation, which bounds then see.
    pub fn operand(&mut self, term: &Term, role: Role) -> Shape {
        let shape = self.term(term, role);
        let is_replaced = match role {
            Role::Matched | Role::Equation => shape.class == Class::Computed,
            Role::Assigned | Role::Guard => !matches!(term.kind, TermKind::Variable(_)),
            _ => false,
        };
        if is_replaced && shape.sum.is_some() {
            let value = self.computed_from(shape.variables.clone());
            self.at_least(&value, &shape, 0);
            self.at_least(&shape, &value, 0);
        }
        shape
    }

    pub fn term(&mut self, term: &Term, role: Role) -> Shape {
        self.shared.spend(1);
        let shape = match &term.kind {
            TermKind::Variable(variable) => {
                let variable = variable.index();
                self.scope.occurrences.push(Occurrence { variable, span: term.span, role });
                Shape::variable(variable)
            }
            TermKind::Integer(value) => Shape::of(Class::Integer(*value)),
            TermKind::String(_) | TermKind::Infimum | TermKind::Supremum => {
                Shape::of(Class::Atomic)
            }
            TermKind::Function(_, arguments) => {
                Shape::function(arguments.iter().map(|argument| self.operand(argument, role)))
            }
            TermKind::Unary(operator, operand) => Shape::unary(*operator, self.term(operand, role)),
            TermKind::Binary(operator, pair) => {
                Shape::binary(*operator, self.term(&pair[0], role), self.term(&pair[1], role))
            }
            TermKind::Pool(alternatives) => {
                let taken = self.choose(alternatives.len());
                self.term(&alternatives[taken], role)
            }
            TermKind::Interval(ends) => {
                let [least, greatest] = ends.each_ref().map(|end| self.term(end, role));
                let value =
                    self.computed_from([&least.variables[..], &greatest.variables].concat());
                self.at_least(&value, &least, 0);
                self.at_least(&greatest, &value, 0);
                value
            }
            TermKind::External(_, arguments) => {
                let arguments = Shape::function(arguments.iter().map(|it| self.term(it, role)));
                self.computed_from(arguments.variables)
            }
        };
        self.scope.is_undefined |= shape.class == Class::Undefined;
        shape
    }

    /// A new variable, which is bound once `inputs` are.
    fn computed_from(&mut self, inputs: Vec<usize>) -> Shape {
        let variable = self.shared.next_variable.replace(self.shared.next_variable.get() + 1);
        self.bind(inputs, vec![variable]);
        Shape::variable(variable)
    }
}
