//! Demodulation: rewriting with the active unit equations, always to a smaller term.

use super::Saturation;
use super::active::RewriteRule;
use super::clause::{ClauseLiterals, Id, MAX_SIZE};
use crate::first_order::clauses::Term;

/// One clause being rewritten.
struct Rewriting {
    clause: Id,
    used: Vec<Id>,
    rules: Vec<RewriteRule>,
    /// Whether the clause is itself a rewrite rule. It is not applied to itself, so its normal
    /// forms are not cached for other clauses.
    is_rule: bool,
}

/// A long chain of rewrites is broken off here, and goes on as the next simplification.
const MAX_REWRITES: usize = 1000;

impl Saturation {
    /// The clause in normal form and the equations used, unless it is in normal form already.
    pub(super) fn rewritten(&mut self, id: Id) -> Option<(ClauseLiterals, Vec<Id>)> {
        if self.active.rules.is_empty() {
            return None;
        }
        let equation = self.clause(id).as_equation(&self.bank);
        let is_rule = equation.is_some() && self.clause(id).state.simplifies();
        let mut job = Rewriting { clause: id, used: Vec::new(), rules: Vec::new(), is_rule };
        let mut literals = self.clause(id).literals.clone();
        if let Some([left, right]) = equation {
            let left = self.normal_side(left, right, &mut job);
            let right = self.normal_side(right, left, &mut job);
            literals[0] = literals[0].with(self.bank.equation(left, right));
        } else {
            literals
                .iter_mut()
                .for_each(|it| *it = it.with(self.normal_inside(it.atom(), &mut job)));
        }
        job.used.sort_unstable();
        job.used.dedup();
        (!job.used.is_empty()).then_some((literals, job.used))
    }

    fn normal_side(&mut self, side: Term, other: Term, job: &mut Rewriting) -> Term {
        match self.normal_inside(side, job) {
            _ if side.is_variable() => side,
            inside if inside != side => self.normal(inside, job),
            _ => self.step(side, Some(other), job).map_or(side, |next| self.normal(next, job)),
        }
    }

    fn normal_inside(&mut self, term: Term, job: &mut Rewriting) -> Term {
        let mut arguments = smallvec::SmallVec::<[Term; 8]>::from_slice(self.bank.arguments(term));
        let before = job.used.len();
        arguments.iter_mut().for_each(|argument| *argument = self.normal(*argument, job));
        if job.used.len() == before {
            term
        } else {
            self.bank.apply(self.bank.symbol(term), &arguments)
        }
    }

    fn normal(&mut self, mut term: Term, job: &mut Rewriting) -> Term {
        loop {
            self.steps += 1;
            let is_known = self.normal_since.get(term.index()) == Some(&self.rules_added);
            if term.is_variable() || is_known || job.used.len() >= MAX_REWRITES {
                return term;
            }
            term = self.normal_inside(term, job);
            // The path order can rewrite a term to a larger one. The clause is then dropped.
            if self.bank.size(term) > MAX_SIZE {
                return term;
            }
            let Some(next) = self.step(term, None, job) else { break };
            term = next;
        }
        if !job.is_rule && job.used.len() < MAX_REWRITES {
            self.normal_since.resize(self.normal_since.len().max(term.index() + 1), 0);
            self.normal_since[term.index()] = self.rules_added;
        }
        term
    }

    /// A unit equation of which an instance turns one term into the other, below the top.
    pub(super) fn equating(&mut self, [mut left, mut right]: [Term; 2]) -> Option<Id> {
        let (bank, mut rules) = (&self.bank, Vec::new());
        while self.has_unoriented_rules && !left.is_variable() && !right.is_variable() {
            let pairs = std::iter::zip(bank.arguments(left), bank.arguments(right));
            let mut different = pairs.filter(|(left, right)| left != right);
            if bank.symbol(left) != bank.symbol(right) {
                return None;
            }
            (left, right) = different.next().map(|(&left, &right)| (left, right))?;
            if different.next().is_some() {
                return None;
            }
            self.active.rules.generalisations(bank, left, &mut rules);
            for rule in rules.drain(..).filter(|rule| !rule.is_oriented) {
                self.steps += bank.size(rule.left);
                self.matcher.undo(0);
                if self.clauses[rule.clause as usize].state.simplifies()
                    && self.matcher.matches(bank, rule.left, left)
                    && self.matcher.matches(bank, rule.right, right)
                {
                    return Some(rule.clause);
                }
            }
        }
        None
    }

    /// One rewrite at the top. For a side of a unit equation, `other_side` is given: the equation
    /// may only be replaced with the help of a smaller or a more general one.
    fn step(&mut self, term: Term, other_side: Option<Term>, job: &mut Rewriting) -> Option<Term> {
        job.rules.clear();
        self.active.rules.generalisations(&self.bank, term, &mut job.rules);
        for rule in &job.rules {
            self.steps += 2 * self.bank.size(rule.left);
            self.matcher.undo(0);
            if rule.clause == job.clause
                || !self.clause(rule.clause).state.simplifies()
                || !self.matcher.matches(&self.bank, rule.left, term)
                || !rule.is_oriented && !self.matcher.binds(&self.bank, rule.right)
            {
                continue;
            }
            let result = self.matcher.instance(&mut self.bank, rule.right);
            self.steps += 3 * self.bank.size(rule.right);
            let is_smaller = rule.is_oriented || self.order.is_greater(&self.bank, term, result);
            let is_allowed = |other| {
                !self.matcher.is_renaming() || self.order.is_greater(&self.bank, other, result)
            };
            if is_smaller && self.bank.size(result) <= MAX_SIZE && other_side.is_none_or(is_allowed)
            {
                job.used.push(rule.clause);
                self.note_match(rule.clause);
                return Some(result);
            }
        }
        None
    }
}
