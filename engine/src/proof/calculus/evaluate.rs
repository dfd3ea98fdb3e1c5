//! The values of terms and atoms under bindings, and matching.

use std::ops::RangeInclusive;

use super::{ClauseScope, Fact, IntegerSet, ProofChecker};
use crate::program::{Atom, Term, TermKind};
use crate::proof::GroundAtom;
use crate::term::{Ground, Symbol, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Undefined {
    Unbound,
    /// Arithmetic fails, whatever else is bound.
    Fault,
}

/// Ordered so that the least of several is how they fit together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum MatchResult {
    No,
    /// It depends on a variable that has no value yet.
    Later,
    Yes,
}

impl From<bool> for MatchResult {
    fn from(holds: bool) -> MatchResult {
        if holds { MatchResult::Yes } else { MatchResult::No }
    }
}

impl From<Undefined> for MatchResult {
    fn from(undefined: Undefined) -> MatchResult {
        if undefined == Undefined::Unbound { MatchResult::Later } else { MatchResult::No }
    }
}

impl ProofChecker<'_> {
    pub(super) fn value(&mut self, term: &Term, bindings: &[TermId]) -> Result<TermId, Undefined> {
        let result = match &term.kind {
            TermKind::Variable(variable) => {
                let value = bindings[variable.index()];
                return if value == TermId::NONE { Err(Undefined::Unbound) } else { Ok(value) };
            }
            TermKind::String(text) => {
                let text = self.terms.symbol(text);
                return Ok(self.terms.string(text));
            }
            TermKind::Function(name, arguments) => {
                let (symbol, arguments) =
                    (self.terms.symbol(name), self.values(arguments, bindings)?);
                return Ok(self.terms.function(symbol, &arguments));
            }
            TermKind::List(items, tail) => {
                let tail =
                    tail.as_ref().map_or(Ok(TermId::NIL), |tail| self.value(tail, bindings))?;
                let items = self.values(items, bindings)?.into_iter();
                return Ok(items
                    .rfold(tail, |rest, item| self.terms.function(Symbol::CONS, &[item, rest])));
            }
            TermKind::Integer(value) => Ok(*value),
            TermKind::Unary(operator, operand) => operator.apply(self.integer(operand, bindings)?),
            TermKind::Binary(operator, pair) => {
                let (left, right) = self.integers(pair, bindings)?;
                operator.apply(left, right)
            }
            _ => return Err(Undefined::Unbound),
        };
        Ok(self.terms.integer(result.or(Err(Undefined::Fault))?))
    }

    fn values<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
        bindings: &[TermId],
    ) -> Result<Vec<TermId>, Undefined> {
        terms.into_iter().map(|term| self.value(term, bindings)).collect()
    }

    pub(super) fn integer(&mut self, term: &Term, bindings: &[TermId]) -> Result<i64, Undefined> {
        let value = self.value(term, bindings)?;
        self.terms.as_integer(value).ok_or(Undefined::Fault)
    }

    pub(super) fn integers(
        &mut self,
        [left, right]: &[Term; 2],
        bindings: &[TermId],
    ) -> Result<(i64, i64), Undefined> {
        Ok((self.integer(left, bindings)?, self.integer(right, bindings)?))
    }

    /// The values that a constraint argument names.
    pub(super) fn subset(
        &mut self,
        scope: &ClauseScope,
        (term, domain): (&Term, &RangeInclusive<i64>),
        bindings: &[TermId],
    ) -> Result<IntegerSet, Undefined> {
        let mut run = |first: &Term, last: &Term| {
            let mut end = |term: &Term, open| match term.as_variable() {
                Some(at) if scope.role(at).is_open && bindings[at.index()] == TermId::NONE => {
                    Ok(open)
                }
                _ => self.integer(term, bindings),
            };
            Ok((end(first, i64::MIN)?, end(last, i64::MAX)?))
        };
        let values = match &term.kind {
            TermKind::Set(items) => {
                let items = self.values(items, bindings)?.into_iter();
                let runs = items.map(|item| self.terms.as_integer(item).map(|at| (at, at)));
                IntegerSet::from_runs(runs.collect::<Option<_>>().ok_or(Undefined::Fault)?)
            }
            TermKind::Interval(ends) => IntegerSet::from_runs(vec![run(&ends[0], &ends[1])?]),
            TermKind::Extraval(ends) => {
                IntegerSet::from_runs(vec![self.integers(ends, bindings)?]).complement()
            }
            TermKind::Complement(inner)
                if !scope.binds(std::slice::from_ref(inner), bindings, |_| true) =>
            {
                return Err(Undefined::Unbound);
            }
            TermKind::Complement(inner) => {
                self.subset(scope, (inner, domain), bindings)?.complement()
            }
            _ => IntegerSet::from_runs(vec![run(term, term)?]),
        };
        Ok(values.intersection(&domain.clone().into()))
    }

    pub(super) fn ground(
        &mut self,
        atom: &Atom,
        bindings: &[TermId],
    ) -> Result<GroundAtom, Undefined> {
        let arguments = self.values(self.signature.ordinary(atom), bindings)?.into();
        Ok(GroundAtom { predicate: self.signature.of(atom), arguments })
    }

    pub(super) fn fact(
        &mut self,
        scope: &ClauseScope,
        atom: &Atom,
        bindings: &[TermId],
    ) -> Result<Fact, Undefined> {
        let constrained = self.signature.constrained(atom);
        let subsets = constrained.map(|argument| self.subset(scope, argument, bindings));
        let subsets = subsets.collect::<Result<_, _>>()?;
        Ok(Fact { atom: self.ground(atom, bindings)?, subsets })
    }

    /// Binds the variables of `term` so that it has `value`.
    pub(super) fn fit(
        &mut self,
        term: &Term,
        mut value: TermId,
        bindings: &mut [TermId],
    ) -> MatchResult {
        match (&term.kind, self.terms.get(value)) {
            (TermKind::Variable(variable), _) if bindings[variable.index()] == TermId::NONE => {
                bindings[variable.index()] = value;
                MatchResult::Yes
            }
            (TermKind::Function(name, terms), Ground::Function(symbol, values))
                if self.terms.name(symbol) == name && terms.len() == values.len() =>
            {
                let values = values.to_vec();
                self.fit_all(terms, &values, bindings)
            }
            (TermKind::Function(..), _) => MatchResult::No,
            (TermKind::List(items, tail), _) => {
                let mut fit = MatchResult::Yes;
                for item in items {
                    let Ground::Function(Symbol::CONS, &[first, rest]) = self.terms.get(value)
                    else {
                        return MatchResult::No;
                    };
                    (fit, value) = (fit.min(self.fit(item, first, bindings)), rest);
                }
                fit.min(
                    tail.as_ref().map_or((value == TermId::NIL).into(), |tail| {
                        self.fit(tail, value, bindings)
                    }),
                )
            }
            _ => self
                .value(term, bindings)
                .map_or_else(MatchResult::from, |computed| (computed == value).into()),
        }
    }

    fn fit_all<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t Term>,
        values: &[TermId],
        bindings: &mut [TermId],
    ) -> MatchResult {
        let fits =
            terms.into_iter().zip(values).map(|(term, &value)| self.fit(term, value, bindings));
        fits.min().unwrap_or(MatchResult::Yes)
    }

    /// As [`fit`](Self::fit), for the ordinary arguments of an atom.
    pub(super) fn fit_atom(
        &mut self,
        atom: &Atom,
        ground: &GroundAtom,
        bindings: &mut [TermId],
    ) -> MatchResult {
        if self.signature.of(atom) != ground.predicate {
            return MatchResult::No;
        }
        self.fit_all(self.signature.ordinary(atom), &ground.arguments, bindings)
    }

    /// Every atom known to be in M that may match `atom`, with the bindings under which it does.
    pub(super) fn matches(
        &mut self,
        atom: &Atom,
        bindings: &[TermId],
    ) -> Vec<(GroundAtom, Vec<TermId>, MatchResult)> {
        let known: Vec<_> =
            self.signature.ordinary(atom).map(|term| self.value(term, bindings).ok()).collect();
        let members = self.branch.members(self.signature.of(atom), &known).into_iter();
        let matched = members.map(|member| {
            let mut bindings = bindings.to_vec();
            let fit = self.fit_atom(atom, &member, &mut bindings);
            (member, bindings, fit)
        });
        matched.filter(|(.., fit)| *fit != MatchResult::No).collect()
    }
}
