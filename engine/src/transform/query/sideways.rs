//! Passes bindings along one antecedent: what holds so far, and the goals that follow from it.

use rustc_hash::FxHashSet;

use super::demand::{Builder, Negation};
use super::names::atom_on;
use super::normal::compact;
use crate::analysis::binding::{self, Selection};
use crate::program::{Atom, Clause, Literal, LiteralKind, Variable};

/// Beyond this many literals, what holds so far is folded into one atom, so that the rules made
/// from a long antecedent do not repeat it.
const LONGEST_PREFIX: usize = 8;

pub(super) struct Sideways<'b, 's, 'a> {
    builder: &'b mut Builder<'s, 'a>,
    /// It has no literals: it gives the generated rules their place and the names of their variables.
    blank: &'b Clause,
    pub bound: Vec<bool>,
    /// The literals passed so far, as the magic rules test them.
    pub passed: Vec<Literal>,
    /// The same, or less with the start folded.
    prefix: Vec<Literal>,
}

impl<'b, 's, 'a> Sideways<'b, 's, 'a> {
    pub fn new(builder: &'b mut Builder<'s, 'a>, blank: &'b Clause, guard: Option<Atom>) -> Self {
        let passed: Vec<Literal> = guard.into_iter().map(Literal::from).collect();
        let mut bound = vec![false; blank.variables.len()];
        passed.iter().for_each(|guard| binding::bind(guard, &mut bound));
        Self { builder, blank, bound, prefix: passed.clone(), passed }
    }

    /// A literal that never has its variables bound is left out.
    pub fn pass(&mut self, body: &[Literal], selection: Selection) {
        let order = binding::order(body, &self.blank.variables, &mut self.bound.clone(), selection);
        let mut last_use = vec![0; self.bound.len()];
        for (step, &at) in order.iter().enumerate() {
            visit_variables(&body[at], &mut |variable| last_use[variable.index()] = step);
        }
        for (step, &at) in order.iter().enumerate() {
            if let Some(atom) = body[at].atom().filter(|_| self.prefix.len() > LONGEST_PREFIX) {
                self.fold(atom, |variable| last_use[variable.index()] >= step);
            }
            let tested = self.literal(&body[at]);
            if body[at].negated().is_none() {
                binding::bind(&body[at], &mut self.bound);
            }
            // An equation whose arithmetic has no value yet cannot be part of a goal's rule.
            let is_whole =
                |it: &Literal| it.terms().iter().all(|term| binding::is_bound(term, &self.bound));
            self.prefix.extend(tested.clone().filter(is_whole));
            self.passed.extend(tested);
        }
    }

    /// Asks for the literal's atom, and gives what stands for the literal in the magic rules.
    fn literal(&mut self, literal: &Literal) -> Option<Literal> {
        let Some(atom) = literal.atom() else { return Some(literal.clone()) };
        let scope = self.builder.scope;
        let is_fixed = scope.is_fixed(scope.number(&atom.predicate()));
        if is_fixed && literal.negated().is_some() && self.builder.negation == Negation::Decided {
            let (test, absent) = self.builder.test(atom);
            self.conclude(test);
            return Some(absent.into());
        }
        self.ask(atom);
        match literal.kind {
            _ if is_fixed => Some(literal.clone()),
            LiteralKind::Atom(_) => Some(self.builder.names.cast("may", atom).into()),
            _ => None,
        }
    }

    pub fn ask(&mut self, atom: &Atom) {
        if let Some(goal) = self.builder.ask(atom, &self.bound) {
            self.conclude(goal);
        }
    }

    /// Adds the rule that derives the atom from what holds so far.
    pub fn conclude(&mut self, atom: Atom) {
        let repeats =
            |literal: &Literal| literal.positive().is_some_and(|known| is_same(known, &atom));
        if !self.prefix.first().is_some_and(repeats) {
            let rule = Clause {
                body: self.prefix.clone(),
                head: vec![atom.into()],
                variables: Vec::new(),
                name: None,
                ..*self.blank
            };
            self.builder.add(compact(rule, &self.blank.variables), None);
        }
    }

    fn fold(&mut self, next: &Atom, is_live: impl Fn(Variable) -> bool) {
        let (mut seen, mut live) = (FxHashSet::default(), Vec::new());
        for literal in &self.prefix {
            visit_variables(literal, &mut |it| {
                live.extend((is_live(it) && seen.insert(it)).then_some(it))
            });
        }
        let folded = atom_on(self.builder.names.fresh("cont"), live, next.span);
        self.conclude(folded.clone());
        self.prefix = vec![folded.into()];
    }
}

pub(super) fn visit_variables(literal: &Literal, visit: &mut impl FnMut(Variable)) {
    literal.terms().iter().for_each(|term| term.visit_variables(&mut |it, _| visit(it)));
}

fn is_same(one: &Atom, other: &Atom) -> bool {
    let mut pairs = one.arguments.iter().zip(&other.arguments);
    one.name == other.name
        && pairs.all(|(one, other)| one.as_variable().is_some() && one.kind == other.kind)
}
