//! Passes values along one statement, and makes a goal of each atom that it mentions.
//!
//! Values come from the guard, from positive settled atoms and from equations. Literals that share no
//! variable form separate *joins*, and a goal takes its values from one, so that it is never a product.

use super::magic::{MagicBuilder, Purpose};
use super::shapes::{anonymous, free_choice, is_pattern, positive, rename, rule, variables};
use crate::budget::Stop;
use crate::program::Variable;
use crate::program::asp::{Atom, BodyLiteral, Head, Literal, LiteralKind, Sign, Statement};
use crate::program::asp::{StatementKind, Term, TermKind};
use crate::term::Comparison;

/// A join takes no more literals than this, so that the goal rules of a long body stay short.
const LONGEST_JOIN: usize = 12;

/// Of a longer body, only so many literals are looked at for values.
const MOST_CANDIDATES: usize = 64;

#[derive(Clone)]
struct PassedBindings {
    /// The first holds the guard, if there is one.
    joins: Vec<Vec<Literal>>,
    /// For each variable that has a value, the join that gives it.
    join_of: Vec<Option<usize>>,
    /// Whether the value comes from atoms that hold, rather than from a goal.
    is_derived: Vec<bool>,
    /// Whether an equation has made the value from that of a goal.
    is_computed: Vec<bool>,
}

pub(super) struct StatementSideways<'s, 'b, 'a> {
    builder: &'s mut MagicBuilder<'b, 'a>,
    statement: &'s Statement,
    guard: Option<Atom>,
    head_components: Vec<usize>,
}

impl<'s, 'b, 'a> StatementSideways<'s, 'b, 'a> {
    pub fn new(
        builder: &'s mut MagicBuilder<'b, 'a>,
        statement: &'s Statement,
        guard: Option<Atom>,
    ) -> Self {
        let heads = statement.head_atoms().flat_map(|(atom, _)| atom.predicates());
        let numbers = heads.filter_map(|head| builder.graph.number(&head));
        let head_components = numbers.map(|head| builder.graph.component_of[head]).collect();
        Self { builder, statement, guard, head_components }
    }

    pub fn pass(mut self) -> Result<(), Stop> {
        let statement = self.statement;
        let count = statement.variables.len();
        let mut bindings = PassedBindings {
            joins: vec![Vec::new()],
            join_of: vec![None; count],
            is_derived: vec![false; count],
            is_computed: vec![false; count],
        };
        if let Some(guard) = self.guard.clone() {
            self.bind(&mut bindings, 0, &guard.pool[0], false);
            bindings.joins[0].push(guard.into());
        }
        let mut body: Vec<_> = statement.body_literals().collect();
        let chosen = free_choice(statement).into_iter().flat_map(|choice| &choice.elements);
        body.extend(chosen.flat_map(|element| &element.condition));
        self.conjunction(&mut bindings, body)?;

        for member in &statement.body {
            match member {
                BodyLiteral::Literal(_) => {}
                BodyLiteral::Conditional(it) => {
                    self.local(&bindings, &it.condition, Some(&it.literal))?
                }
                BodyLiteral::Aggregate(_, aggregate) | BodyLiteral::Theory(aggregate) => {
                    for element in &aggregate.elements {
                        self.local(&bindings, &element.condition, element.literal.as_ref())?;
                    }
                }
            }
        }
        // Whether one atom of a head holds depends on the others, so all are asked for, except in a
        // choice with no bounds.
        match &statement.kind {
            StatementKind::Rule(Head::Literal(head)) if positive(head).is_none() => {
                self.local(&bindings, &[], Some(head))
            }
            StatementKind::Rule(Head::Disjunction(parts)) => parts
                .iter()
                .try_for_each(|it| self.local(&bindings, &it.condition, Some(&it.literal))),
            StatementKind::Rule(Head::Aggregate(head) | Head::Theory(head))
                if free_choice(statement).is_none() =>
            {
                let mut elements = head.elements.iter();
                elements
                    .try_for_each(|it| self.local(&bindings, &it.condition, it.literal.as_ref()))
            }
            _ => Ok(()),
        }
    }

    /// A literal under a condition. What the condition binds is forgotten afterwards.
    fn local(
        &mut self,
        outer: &PassedBindings,
        condition: &[Literal],
        literal: Option<&Literal>,
    ) -> Result<(), Stop> {
        let mut bindings = outer.clone();
        self.conjunction(&mut bindings, condition.iter().collect())?;
        literal.into_iter().for_each(|literal| self.ask(&bindings, literal));
        Ok(())
    }

    fn conjunction(
        &mut self,
        bindings: &mut PassedBindings,
        mut literals: Vec<&Literal>,
    ) -> Result<(), Stop> {
        let rest = literals.split_off(literals.len().min(MOST_CANDIDATES));
        loop {
            self.builder.budget.tick()?;
            if let Some(used) = literals.iter().position(|it| self.compare(bindings, it)) {
                literals.remove(used);
                continue;
            }
            let ranks = literals.iter().enumerate().rev();
            let best = ranks.filter_map(|(at, it)| Some((self.rank(bindings, it)?, at)));
            let Some((_, best)) = best.max_by_key(|&(rank, _)| rank) else { break };
            let literal = literals.remove(best);
            self.ask(bindings, literal);
            let arguments = literal.atom().map_or(&[][..], |atom| &atom.pool[0]);
            if let Some(join) = bindings.add(literal) {
                self.bind(bindings, join, arguments, true);
            }
        }
        for literal in literals.into_iter().chain(rest) {
            self.builder.budget.tick()?;
            self.ask(bindings, literal);
        }
        Ok(())
    }

    /// How well the literal serves to give values next. None if it cannot.
    fn rank(
        &self,
        bindings: &PassedBindings,
        literal: &Literal,
    ) -> Option<impl Ord + Copy + use<>> {
        let atom = positive(literal).filter(|atom| atom.pool.len() == 1)?;
        let predicate = self.builder.graph.number(&atom.predicates().next()?)?;
        let is_bound =
            |term: &&Term| variables(term).iter().all(|it| bindings.join_of[it.index()].is_some());
        let arguments = &atom.pool[0];
        let can_match =
            arguments.iter().all(|term| is_pattern(term) || (is_bound(&term) && is_single(term)));
        let is_connected = !bindings.joins_of(literal).is_empty();
        let bound = arguments.iter().filter(is_bound).count();
        let rank = (is_connected, bound, self.builder.graph.has_only_facts[predicate]);
        (self.builder.is_settled[predicate] && can_match).then_some(rank)
    }

    /// Adds a comparison that can be evaluated within one join, and says whether it was one.
    fn compare(&self, bindings: &mut PassedBindings, literal: &Literal) -> bool {
        let LiteralKind::Compare(first, links) = &literal.kind else { return false };
        let sides: Vec<_> =
            std::iter::once(first).chain(links.iter().map(|link| &link.term)).collect();
        let is_bound =
            |term: &Term| variables(term).iter().all(|it| bindings.join_of[it.index()].is_some());
        let unbound: Vec<_> = sides.iter().copied().filter(|side| !is_bound(side)).collect();
        let is_equation = literal.sign == Sign::Plain
            && matches!(&links[..], [only] if only.comparison == Comparison::Equal);
        // A range of written numbers may be huge, where the rule itself only tests against it.
        let starts_a_range = bindings.joins_of(literal).is_empty()
            && sides.iter().any(|side| side.any(&|it| matches!(it.kind, TermKind::Interval(_))));
        let can_run = match &unbound[..] {
            [] => true,
            [matched] => is_equation && is_pattern(matched),
            _ => false,
        };
        if !can_run || starts_a_range || sides.iter().any(|side| is_external(side)) {
            return false;
        }
        let mut inputs = sides.iter().flat_map(|side| variables(side));
        let is_derived = inputs
            .all(|it| bindings.join_of[it.index()].is_none() || bindings.is_derived[it.index()]);
        if let Some(join) = bindings.add(literal) {
            for matched in unbound {
                variables(matched)
                    .iter()
                    .for_each(|it| bindings.is_computed[it.index()] = !is_derived);
                self.bind(bindings, join, std::slice::from_ref(matched), is_derived);
            }
        }
        true
    }

    fn bind(&self, bindings: &mut PassedBindings, join: usize, terms: &[Term], is_derived: bool) {
        for variable in terms.iter().filter(|term| is_pattern(term)).flat_map(variables) {
            if self.statement.variables[variable.index()] != "_" {
                bindings.join_of[variable.index()] = Some(join);
                bindings.is_derived[variable.index()] |= is_derived;
            }
        }
    }

    /// Adds the goal rules for the literal's atom, if it has one.
    fn ask(&mut self, bindings: &PassedBindings, literal: &Literal) {
        let Some(atom) = literal.atom() else { return };
        for (arguments, predicate) in atom.pool.iter().zip(atom.predicates()) {
            let Some(predicate) = self.builder.graph.number(&predicate) else { continue };
            let is_recursive =
                self.head_components.contains(&self.builder.graph.component_of[predicate]);
            let given_by = |join: usize| -> Vec<_> {
                let given = |term| bindings.gives(join, term, is_recursive).then_some(term);
                arguments.iter().map(given).collect()
            };
            let joins = bindings.joins_of(literal).into_iter().chain([0]);
            let join =
                joins.max_by_key(|&join| given_by(join).iter().flatten().count()).unwrap_or(0);
            let Some(goal) = self.builder.ask(predicate, &given_by(join), atom.span) else {
                continue;
            };
            let needs_values = goal.pool[0].iter().any(|term| !variables(term).is_empty());
            let mut body = if needs_values { bindings.joins[join].clone() } else { Vec::new() };
            let mut goal_rule = rule(self.statement, goal.clone(), Vec::new());
            if body.is_empty() || (join > 0 && self.builder.purpose != Purpose::Running) {
                body.splice(..0, self.any_goal(&mut goal_rule));
            }
            if !self.guard.as_ref().is_some_and(|guard| is_same(guard, &goal)) {
                goal_rule.body = body.into_iter().map(BodyLiteral::Literal).collect();
                self.builder.add_goal_rule(goal_rule);
            }
        }
    }

    /// The guard with `_` for each variable, as a literal of the rule.
    fn any_goal(&self, rule: &mut Statement) -> Option<Literal> {
        let mut guard = Literal::from(self.guard.clone()?);
        guard.visit_terms_mut(&mut |term| rename(term, &mut |_| anonymous(&mut rule.variables)));
        Some(guard)
    }
}

impl PassedBindings {
    fn joins_of(&self, literal: &Literal) -> Vec<usize> {
        let mut joins = Vec::new();
        literal.visit_terms(&mut |term| {
            joins.extend(variables(term).iter().filter_map(|it| self.join_of[it.index()]))
        });
        joins.sort_unstable();
        joins.dedup();
        joins
    }

    /// Puts the literal in the join of its variables, or in a new one, unless it would connect two.
    fn add(&mut self, literal: &Literal) -> Option<usize> {
        let join = match self.joins_of(literal)[..] {
            [] => {
                self.joins.push(Vec::new());
                self.joins.len() - 1
            }
            [join] if self.joins[join].len() < LONGEST_JOIN => join,
            _ => return None,
        };
        self.joins[join].push(literal.clone());
        Some(join)
    }

    /// Whether the join gives the argument its value. A recursive call gets none that is built from
    /// its own goals, since those could then grow for ever.
    fn gives(&self, join: usize, argument: &Term, is_recursive: bool) -> bool {
        let is_plain = matches!(argument.kind, TermKind::Variable(_));
        let is_given = |variable: &Variable| {
            let index = variable.index();
            let may_grow = !self.is_derived[index] && (self.is_computed[index] || !is_plain);
            self.join_of[index] == Some(join) && !(is_recursive && may_grow)
        };
        variables(argument).iter().all(is_given) && !is_external(argument)
    }
}

fn is_external(term: &Term) -> bool {
    term.any(&|inner| matches!(inner.kind, TermKind::External(..)))
}

/// Whether the term has at most one value.
fn is_single(term: &Term) -> bool {
    !term.any(&|it| {
        matches!(it.kind, TermKind::Interval(_) | TermKind::Pool(_) | TermKind::External(..))
    })
}

/// The goal is a copy of the guard, so its rule would say nothing.
fn is_same(guard: &Atom, goal: &Atom) -> bool {
    let mut pairs = guard.pool[0].iter().zip(&goal.pool[0]);
    guard.name == goal.name
        && pairs.all(|(one, other)| one.children().is_empty() && one.kind == other.kind)
}
