//! What follows from a clause instance whose positive antecedent is derived.

use rustc_hash::FxHashSet;

use super::evaluate::{MatchResult, Undefined};
use super::join::BodyJoin;
use super::{Alternative, ClauseScope, Fact, Flaw, IntegerSet, ProofChecker, require};
use crate::program::{Atom, Disjunct, Literal};
use crate::proof::{Case, GroundAtom, Instance};
use crate::term::TermId;

const UNBOUND: &str = "a variable has no value, or arithmetic fails";

/// M holds all the facts of some disjunct, or else one of the `not` atoms.
#[derive(Default)]
pub(in crate::proof) struct Consequent {
    pub disjuncts: Vec<(Case, Vec<Fact>)>,
    negated: Vec<GroundAtom>,
}

impl Consequent {
    /// Weakens it so that it also follows from `other`, which is for another single value.
    fn widen(&mut self, other: Consequent) -> Result<(), Flaw> {
        const DIFFERS: &str = "the consequent has other atoms for other values of a wide subset";
        require(self.disjuncts.len() == other.disjuncts.len(), DIFFERS)?;
        for ((_, facts), (_, others)) in self.disjuncts.iter_mut().zip(other.disjuncts) {
            let atoms =
                |facts: &[Fact]| facts.iter().map(|fact| fact.atom.clone()).collect::<Vec<_>>();
            require(atoms(facts) == atoms(&others), DIFFERS)?;
            for (fact, other) in facts.iter_mut().zip(others) {
                fact.subsets =
                    fact.subsets.iter().zip(&other.subsets).map(|(a, b)| a.union(b)).collect();
            }
        }
        self.negated.extend(other.negated);
        self.negated.dedup();
        Ok(())
    }
}

impl ProofChecker<'_> {
    pub fn alternatives(&mut self, instance: &Instance) -> Result<Vec<Alternative>, Flaw> {
        let consequent = self.consequent(instance)?;
        Ok(self.possible(&consequent))
    }

    /// The alternatives that the branch has not ruled out, each once.
    pub fn possible(&self, consequent: &Consequent) -> Vec<Alternative> {
        let disjuncts = consequent.disjuncts.iter().map(|(_, facts)| facts);
        let live = disjuncts.filter(|facts| !facts.iter().any(|fact| self.branch.is_absent(fact)));
        let required = consequent.negated.iter().cloned().map(Alternative::Require);
        let mut all: Vec<_> = live.cloned().map(Alternative::Derive).chain(required).collect();
        if all.len() > 1 {
            let mut seen = FxHashSet::default();
            all.retain(|alternative| seen.insert(alternative.clone()));
        }
        all
    }

    pub fn consequent(&mut self, instance: &Instance) -> Result<Consequent, Flaw> {
        let scope = ClauseScope::new(&self.program.clauses[instance.clause], self.signature);
        let is_proper = instance.bindings.len() == scope.clause.variables.len()
            && scope.globals(&instance.bindings) == instance.bindings;
        require(is_proper, "the values do not fit the variables of the clause")?;
        let is_fixed = self.are_closed(scope.clause.conditions());
        require(is_fixed, "a predicate in a condition is not closed")?;
        self.for_every_value(&scope, &instance.bindings)
    }

    fn are_closed<'l>(&self, literals: impl Iterator<Item = &'l Literal>) -> bool {
        let mut atoms = literals.filter_map(|literal| literal.positive().or(literal.negated()));
        atoms.all(|atom| self.branch.is_closed(self.signature.of(atom)))
    }

    /// A clause is about single values. Where the outcome depends on which value of a subset an
    /// argument has, each is tried.
    fn for_every_value(
        &mut self,
        scope: &ClauseScope,
        bindings: &[TermId],
    ) -> Result<Consequent, Flaw> {
        let (atom, at) = match BodyJoin::new(scope, &scope.clause.body, bindings).next(self) {
            Ok(Some(solution)) if solution.is_complete() => {
                return self.conclude(scope, &solution.bindings);
            }
            Ok(Some(_)) => return Err(Flaw::Invalid(UNBOUND)),
            Ok(None) => {
                return Err(Flaw::Invalid("the antecedent of the instance does not hold here"));
            }
            Err(Flaw::Wide(atom, at)) => (atom, at),
            Err(flaw) => return Err(flaw),
        };
        let (mark, mut fact) = (self.branch.mark(), self.branch.fact(&atom));
        let mut all: Option<Consequent> = None;
        for value in
            fact.subsets[at].runs().to_vec().into_iter().flat_map(|(first, last)| first..=last)
        {
            fact.subsets[at] = IntegerSet::from(value..=value);
            self.branch.derive(&fact);
            let one = self.for_every_value(scope, bindings);
            self.branch.undo(mark);
            match &mut all {
                Some(all) => all.widen(one?)?,
                None => all = Some(one?),
            }
        }
        Ok(all.unwrap_or_default())
    }

    fn conclude(&mut self, scope: &ClauseScope, bindings: &[TermId]) -> Result<Consequent, Flaw> {
        let mut negated = Vec::new();
        for atom in scope.clause.body.iter().filter_map(Literal::negated) {
            if !self.is_surely_absent(scope, atom, bindings)? {
                let ground = self.ground(atom, bindings);
                negated.push(ground.or(Err(Flaw::Invalid("a `not` atom with `_` may hold")))?);
            }
        }
        Ok(Consequent { disjuncts: self.disjuncts(scope, bindings)?, negated })
    }

    /// The disjuncts whose conditions are known to hold: all of them, if the conditions are closed.
    pub(super) fn disjuncts(
        &mut self,
        scope: &ClauseScope,
        bindings: &[TermId],
    ) -> Result<Vec<(Case, Vec<Fact>)>, Flaw> {
        let mut expanded = Vec::new();
        for (number, disjunct) in scope.clause.head.iter().enumerate() {
            if disjunct.condition.is_empty() {
                let case = Case { disjunct: number, bindings: Box::default() };
                expanded.push((case, self.facts(scope, disjunct, bindings)?));
                continue;
            }
            let has_globals =
                |literal: &Literal| scope.binds(literal.terms(), bindings, |role| role.is_global);
            require(disjunct.condition.iter().all(has_globals), UNBOUND)?;
            let mut join = BodyJoin::new(scope, &disjunct.condition, bindings);
            while let Some(solution) = join.next(self)? {
                require(solution.is_complete(), UNBOUND)?;
                let mut holds = true;
                for atom in disjunct.condition.iter().filter_map(Literal::negated) {
                    holds = holds && self.is_surely_absent(scope, atom, &solution.bindings)?;
                }
                if holds {
                    let facts = self.facts(scope, disjunct, &solution.bindings)?;
                    expanded.push((
                        Case { disjunct: number, bindings: solution.bindings.into() },
                        facts,
                    ));
                    self.budget.tick_holding(|| 200 * expanded.len())?;
                }
            }
        }
        Ok(expanded)
    }

    fn facts(
        &mut self,
        scope: &ClauseScope,
        disjunct: &Disjunct,
        bindings: &[TermId],
    ) -> Result<Vec<Fact>, Flaw> {
        let facts = disjunct.atoms.iter().map(|atom| self.fact(scope, atom, bindings));
        facts.collect::<Result<_, _>>().or(Err(Flaw::Invalid(UNBOUND)))
    }

    /// Whether a `not` atom is in M for no value of its `_`.
    fn is_surely_absent(
        &mut self,
        scope: &ClauseScope,
        atom: &Atom,
        bindings: &[TermId],
    ) -> Result<bool, Flaw> {
        require(scope.binds(&atom.arguments, bindings, |role| !role.is_wildcard), UNBOUND)?;
        if let Ok(fact) = self.fact(scope, atom, bindings) {
            return Ok(self.branch.is_absent(&fact));
        }
        let mut is_defined = true;
        for argument in &atom.arguments {
            argument.visit(&mut |term| {
                is_defined &= !term.is_arithmetic() || self.value(term, bindings).is_ok()
            });
        }
        require(is_defined, UNBOUND)?;
        let mut is_absent = self.branch.is_closed(self.signature.of(atom));
        for (_, bindings, _) in self.matches(atom, bindings) {
            let fact = self.fact(scope, atom, &bindings).or(Err(Flaw::Invalid(UNBOUND)))?;
            is_absent &= self.branch.is_absent(&fact);
        }
        Ok(is_absent)
    }

    /// Whether a `not` atom is in M for some value of its `_`.
    pub(super) fn is_surely_member(
        &mut self,
        scope: &ClauseScope,
        atom: &Atom,
        bindings: &[TermId],
    ) -> bool {
        let fact = self.fact(scope, atom, bindings);
        let mut facts = vec![fact.clone()];
        if fact == Err(Undefined::Unbound)
            && scope.binds(&atom.arguments, bindings, |role| !role.is_wildcard)
        {
            let matches = self
                .matches(atom, bindings)
                .into_iter()
                .filter(|(.., fit)| *fit == MatchResult::Yes);
            facts = matches.map(|(_, bindings, _)| self.fact(scope, atom, &bindings)).collect();
        }
        facts.iter().flatten().any(|fact| {
            self.branch.is_derived(fact)
                || fact.subsets.is_empty() && self.branch.is_member(&fact.atom)
        })
    }
}
