//! Passes bindings along one antecedent: what holds so far, and the goals that follow from it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::demand::{DemandBuilder, Purpose};
use super::names::atom_on;
use super::normal::compact;
use crate::analysis::binding::{self, Selection};
use crate::program::{Atom, Clause, Literal, LiteralKind, Term, Variable};
use crate::transform::ranges::is_range;

/// Beyond this many literals, what holds so far is folded into one atom, so that the rules made
/// from a long antecedent do not repeat it.
const LONGEST_PREFIX: usize = 8;

pub(super) struct Sideways<'b, 's, 'a> {
    builder: &'b mut DemandBuilder<'s, 'a>,
    /// It has no literals: it gives the generated rules their place and the names of their variables.
    blank: &'b Clause,
    bound: Vec<bool>,
    /// The literals passed so far, as the magic rules test them, perhaps with the start folded.
    prefix: Vec<Literal>,
}

impl<'b, 's, 'a> Sideways<'b, 's, 'a> {
    pub fn new(
        builder: &'b mut DemandBuilder<'s, 'a>,
        blank: &'b Clause,
        guard: Option<Atom>,
    ) -> Self {
        let prefix: Vec<Literal> = guard.into_iter().map(Literal::from).collect();
        let mut bound = vec![false; blank.variables.len()];
        prefix.iter().for_each(|guard| binding::bind(guard, &mut bound));
        Self { builder, blank, bound, prefix }
    }

    /// Adds the goals of the antecedent and the rule for the head, and says which variables are bound.
    pub fn derive(mut self, head: Atom, body: &[Literal], selection: Selection) -> Vec<bool> {
        let order = binding::order(body, &self.blank.variables, &mut self.bound.clone(), selection);
        let mut last_use = vec![0; self.bound.len()];
        for (step, &at) in order.iter().enumerate() {
            visit_variables(&body[at], &mut |variable| last_use[variable.index()] = step);
        }
        visit_variables(&head.clone().into(), &mut |it| last_use[it.index()] = usize::MAX);
        let (mut whole, mut waiting) = (self.prefix.clone(), Vec::new());
        for (step, &at) in order.iter().enumerate() {
            if let Some(atom) = body[at].atom().filter(|_| self.prefix.len() > LONGEST_PREFIX) {
                self.fold(atom, |variable| last_use[variable.index()] >= step);
            }
            let Some(tested) = self.literal(&body[at]) else { continue };
            binding::bind(&tested, &mut self.bound);
            whole.push(tested.clone());
            if tested.terms().iter().all(|term| binding::is_bound(term, &self.bound)) {
                self.prefix.push(tested);
            } else {
                // Its arithmetic has no value yet, so only the last rule can test it.
                visit_variables(&tested, &mut |it| last_use[it.index()] = usize::MAX);
                waiting.push(tested);
            }
        }
        // Where the rules are not safe, a literal may never be ready. It is still shown.
        let has_run: FxHashSet<usize> = order.into_iter().collect();
        waiting
            .extend((0..body.len()).filter(|at| !has_run.contains(at)).map(|at| body[at].clone()));
        let body = if self.builder.purpose == Purpose::Explaining {
            whole
        } else {
            [self.prefix, waiting].concat()
        };
        self.builder.add(Clause { body, head: vec![head.into()], ..self.blank.clone() });
        self.bound
    }

    /// Asks for the literal's atom, and gives what stands for the literal in the magic rules.
    fn literal(&mut self, literal: &Literal) -> Option<Literal> {
        let Some(atom) = literal.atom() else { return Some(literal.clone()) };
        let scope = self.builder.scope;
        let is_fixed = scope.is_fixed(scope.number(&atom.predicate()));
        if is_fixed && literal.negated().is_some() && self.builder.purpose != Purpose::Printing {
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
            let body = without_unused_arithmetic(&self.prefix, &atom);
            let (head, variables) = (vec![atom.into()], Vec::new());
            let rule = Clause { body, head, variables, name: None, ..*self.blank };
            self.builder.add(compact(rule, &self.blank.variables));
        }
    }

    fn fold(&mut self, next: &Atom, is_live: impl Fn(Variable) -> bool) {
        let (mut seen, mut live) = (FxHashSet::default(), Vec::new());
        for literal in &self.prefix {
            visit_variables(literal, &mut |it| {
                if is_live(it) && seen.insert(it) {
                    live.push(it);
                }
            });
        }
        let folded = atom_on(self.builder.names.fresh("cont"), live, next.span);
        self.conclude(folded.clone());
        self.prefix = vec![folded.into()];
    }
}

/// Leaves out each equation that only computes a value that nothing uses. It could fault, though the
/// rest of the antecedent would have failed.
fn without_unused_arithmetic(prefix: &[Literal], goal: &Atom) -> Vec<Literal> {
    let mut uses = FxHashMap::<Variable, usize>::default();
    for term in prefix.iter().flat_map(Literal::terms).chain(&goal.arguments) {
        term.visit_variables(&mut |variable, _| *uses.entry(variable).or_default() += 1);
    }
    let mut kept = Vec::new();
    for literal in prefix.iter().rev() {
        let is_unused = |side: &Term| side.as_variable().is_some_and(|it| uses[&it] == 1);
        let computes =
            |sides: &[Term; 2]| sides.iter().any(|it| it.is_arithmetic() && !is_range(it));
        if binding::equation(literal)
            .is_some_and(|sides| computes(sides) && sides.iter().any(is_unused))
        {
            visit_variables(literal, &mut |variable| *uses.entry(variable).or_default() -= 1);
        } else {
            kept.push(literal.clone());
        }
    }
    kept.reverse();
    kept
}

fn visit_variables(literal: &Literal, visit: &mut impl FnMut(Variable)) {
    literal.terms().iter().for_each(|term| term.visit_variables(&mut |it, _| visit(it)));
}

fn is_same(one: &Atom, other: &Atom) -> bool {
    let mut pairs = one.arguments.iter().zip(&other.arguments);
    one.name == other.name
        && pairs.all(|(one, other)| one.as_variable().is_some() && one.kind == other.kind)
}
