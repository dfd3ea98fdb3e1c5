//! The rules that rest on M being a *minimal* model of its reduct.

use rustc_hash::FxHashSet;

use super::evaluate::MatchResult;
use super::join::BodyJoin;
use super::{ClauseScope, Flaw, ProofChecker, require};
use crate::program::{Atom, Disjunct, Literal};
use crate::proof::{GroundAtom, Instance};
use crate::term::TermId;

impl ProofChecker<'_> {
    /// Checks that M stays a model of its reduct without those atoms of `predicates` that are not
    /// derived. Since M is minimal, it then has none.
    pub(super) fn check_saturated(&mut self, predicates: &[usize]) -> Result<(), Flaw> {
        let closing: FxHashSet<_> = predicates.iter().copied().collect();
        let mut clauses = Vec::<usize>::new();
        for &predicate in predicates {
            clauses.extend(&self.signature.relations[predicate].clauses);
            for atom in self.branch.members(predicate, &[]) {
                let mut subsets = self.branch.derived(&atom).into_iter().flatten();
                if let Some(at) = subsets.position(|subset| subset.single().is_none()) {
                    return Err(Flaw::Wide(atom, at));
                }
            }
        }
        clauses.sort_unstable();
        clauses.dedup();
        for number in clauses {
            let scope = ClauseScope::new(&self.program.clauses[number], self.signature);
            let unbound = vec![TermId::NONE; scope.clause.variables.len()];
            let is_settled = |atom| {
                let predicate = self.signature.of(atom);
                self.branch.is_closed(predicate) || closing.contains(&predicate)
            };
            if !scope.clause.body.iter().filter_map(Literal::positive).all(is_settled) {
                let instance = Instance { clause: number, bindings: unbound.into() };
                return Err(Flaw::Counterexample(
                    "this clause needs a predicate that is not closed",
                    instance,
                ));
            }
            let mut join = BodyJoin::new(&scope, &scope.clause.body, &unbound);
            while let Some(solution) = join.next(self)? {
                if !join.range_over_terms(self, &solution)
                    && !self.is_satisfied(&scope, &solution.bindings)?
                {
                    let instance = Instance { clause: number, bindings: solution.bindings.into() };
                    return Err(Flaw::Counterexample(
                        "this instance can still derive an atom",
                        instance,
                    ));
                }
            }
        }
        Ok(())
    }

    fn is_satisfied(&mut self, scope: &ClauseScope, bindings: &[TermId]) -> Result<bool, Flaw> {
        if self.is_blocked(scope, bindings) {
            return Ok(true);
        }
        let disjuncts = self.disjuncts(scope, bindings)?;
        Ok(disjuncts.iter().any(|(_, facts)| facts.iter().all(|fact| self.branch.is_derived(fact))))
    }

    /// Whether the reduct lacks the instance, because one of its `not` atoms is in M.
    fn is_blocked(&mut self, scope: &ClauseScope, bindings: &[TermId]) -> bool {
        let mut negated = scope.clause.body.iter().filter_map(Literal::negated);
        negated.any(|atom| self.is_surely_member(scope, atom, bindings))
    }

    /// Checks that M, which holds `atoms`, stays a model of its reduct without them.
    pub(super) fn check_unstable(&mut self, atoms: &[GroundAtom]) -> Result<(), Flaw> {
        let are_derived = atoms.iter().all(|atom| self.branch.derived(atom).is_some());
        require(are_derived && !atoms.is_empty(), "the atoms must be derived")?;
        let mut predicates: Vec<_> = atoms.iter().map(|atom| atom.predicate).collect();
        predicates.sort_unstable();
        predicates.dedup();
        let mark = self.branch.mark();
        atoms.iter().for_each(|atom| self.branch.withdraw(atom));
        let outcome = self.check_saturated(&predicates);
        self.branch.undo(mark);
        outcome
    }

    /// Checks that no instance whose antecedent may hold in M has `atom` in its consequent.
    pub(super) fn check_unsupported(&mut self, atom: &GroundAtom) -> Result<(), Flaw> {
        require(self.branch.is_member(atom), "the atom is neither derived nor required")?;
        for &number in &self.signature.relations[atom.predicate].clauses {
            let scope = ClauseScope::new(&self.program.clauses[number], self.signature);
            for disjunct in &scope.clause.head {
                for head in &disjunct.atoms {
                    if let Some(bindings) = self.support(&scope, disjunct, head, atom)? {
                        let instance = Instance { clause: number, bindings };
                        return Err(Flaw::Counterexample(
                            "this instance may derive the atom",
                            instance,
                        ));
                    }
                }
            }
        }
        Ok(())
    }

    fn support(
        &mut self,
        scope: &ClauseScope,
        disjunct: &Disjunct,
        head: &Atom,
        atom: &GroundAtom,
    ) -> Result<Option<Box<[TermId]>>, Flaw> {
        let mut bindings = vec![TermId::NONE; scope.clause.variables.len()];
        if self.fit_atom(head, atom, &mut bindings) == MatchResult::No {
            return Ok(None);
        }
        let (open, decided): (Vec<_>, Vec<_>) =
            scope.clause.body.iter().chain(&disjunct.condition).partition(|literal| {
                literal
                    .positive()
                    .is_some_and(|atom| !self.branch.is_closed(self.signature.of(atom)))
            });
        let mut join = BodyJoin::new(scope, decided, &bindings);
        while let Some(solution) = join.next(self)? {
            let mut bindings = solution.bindings;
            let is_ruled_out = self.fit_atom(head, atom, &mut bindings) == MatchResult::No
                || self.is_blocked(scope, &bindings)
                || disjunct
                    .condition
                    .iter()
                    .filter_map(Literal::negated)
                    .any(|atom| self.is_surely_member(scope, atom, &bindings))
                || open
                    .iter()
                    .filter_map(|literal| literal.positive())
                    .any(|needed| self.is_lacking(needed, &bindings));
            if !is_ruled_out {
                return Ok(Some(bindings.into()));
            }
        }
        Ok(None)
    }

    /// Whether a positive atom is absent, whatever values its constraint arguments have.
    fn is_lacking(&mut self, atom: &Atom, bindings: &[TermId]) -> bool {
        self.ground(atom, bindings)
            .is_ok_and(|atom| self.branch.is_absent(&self.branch.fact(&atom)))
    }
}
