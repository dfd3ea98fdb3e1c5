//! Finds all the ways in which positive atoms and built-ins hold. `not` is left to the caller.

use super::evaluate::{MatchResult, Undefined};
use super::{ClauseScope, Flaw, ProofChecker};
use crate::program::{Atom, Literal, LiteralKind, Term, TermKind};
use crate::term::{Comparison, TermId};

/// Every instance whose literals hold extends some solution.
#[derive(Clone)]
pub(super) struct JoinSolution<'a> {
    pub bindings: Vec<TermId>,
    /// The literals that could not be decided for want of a value.
    waiting: Vec<&'a Literal>,
    next_atom: usize,
}

impl JoinSolution<'_> {
    /// Whether every literal was shown to hold.
    pub fn is_complete(&self) -> bool {
        self.waiting.is_empty()
    }
}

pub(super) struct BodyJoin<'a> {
    scope: &'a ClauseScope<'a>,
    atoms: Vec<(&'a Literal, &'a Atom)>,
    partial: Vec<JoinSolution<'a>>,
}

impl<'a> BodyJoin<'a> {
    pub fn new(
        scope: &'a ClauseScope,
        literals: impl IntoIterator<Item = &'a Literal>,
        bindings: &[TermId],
    ) -> Self {
        let (mut atoms, mut waiting) = (Vec::new(), Vec::new());
        for literal in literals {
            match &literal.kind {
                LiteralKind::Atom(atom) => atoms.push((literal, atom)),
                LiteralKind::Not(_) => {}
                _ => waiting.push(literal),
            }
        }
        Self {
            scope,
            atoms,
            partial: vec![JoinSolution { bindings: bindings.into(), waiting, next_atom: 0 }],
        }
    }

    pub fn next(&mut self, checker: &mut ProofChecker) -> Result<Option<JoinSolution<'a>>, Flaw> {
        while let Some(mut solution) = self.partial.pop() {
            self.tick(checker, &solution)?;
            if !self.settle(checker, &mut solution)? {
                continue;
            }
            if let Some(&(literal, atom)) = self.atoms.get(solution.next_atom) {
                solution.next_atom += 1;
                self.extend(checker, solution, literal, atom)?;
            } else if !self.enumerate(checker, &solution)? {
                return Ok(Some(solution));
            }
        }
        Ok(None)
    }

    /// Goes on from `solution` with each term of the program for a variable that nothing binds.
    /// False if there is no such variable, or there are too many terms.
    pub fn range_over_terms(
        &mut self,
        checker: &mut ProofChecker,
        solution: &JoinSolution<'a>,
    ) -> bool {
        let Some(variable) = self.scope.first_unbound(&solution.bindings) else { return false };
        let Some(universe) = checker.vocabulary.universe(&mut checker.terms) else { return false };
        for term in universe {
            let mut next = solution.clone();
            next.bindings[variable] = term;
            self.partial.push(next);
        }
        true
    }

    fn tick(&self, checker: &ProofChecker, solution: &JoinSolution) -> Result<(), Flaw> {
        let each = 2 * size_of::<JoinSolution>() + size_of_val(&solution.bindings[..]);
        Ok(checker.budget.tick_holding(|| self.partial.len() * each + checker.terms.bytes())?)
    }

    /// Decides the waiting literals that can be decided. False if one of them does not hold.
    fn settle(
        &self,
        checker: &mut ProofChecker,
        solution: &mut JoinSolution<'a>,
    ) -> Result<bool, Flaw> {
        while !solution.waiting.is_empty() {
            checker.budget.tick()?;
            let before = solution.bindings.clone();
            for literal in std::mem::take(&mut solution.waiting) {
                match checker.test(self.scope, literal, &mut solution.bindings)? {
                    MatchResult::No => return Ok(false),
                    MatchResult::Later => solution.waiting.push(literal),
                    MatchResult::Yes => {}
                }
            }
            if solution.bindings == before {
                break;
            }
        }
        Ok(true)
    }

    fn extend(
        &mut self,
        checker: &mut ProofChecker,
        mut solution: JoinSolution<'a>,
        literal: &'a Literal,
        atom: &Atom,
    ) -> Result<(), Flaw> {
        match checker.test(self.scope, literal, &mut solution.bindings)? {
            MatchResult::No => {}
            MatchResult::Yes => self.partial.push(solution),
            MatchResult::Later => {
                for (member, bindings, fit) in
                    checker.matches(atom, &solution.bindings).into_iter().rev()
                {
                    let Some(subsets) = checker.branch.derived(&member) else { continue };
                    let mut waiting = solution.waiting.clone();
                    if fit == MatchResult::Later || !subsets.is_empty() {
                        waiting.push(literal);
                    }
                    self.partial.push(JoinSolution { bindings, waiting, ..solution });
                }
            }
        }
        Ok(())
    }

    /// Tries each value of a waiting `X = A..B`. False if there is none to try.
    fn enumerate(
        &mut self,
        checker: &mut ProofChecker,
        solution: &JoinSolution<'a>,
    ) -> Result<bool, Flaw> {
        for (term, ends) in solution.waiting.iter().filter_map(|literal| range(literal)) {
            let (Some(variable), Ok((first, last))) =
                (term.as_variable(), checker.integers(ends, &solution.bindings))
            else {
                continue;
            };
            for value in (first..=last).rev() {
                self.tick(checker, solution)?;
                let mut next = solution.clone();
                next.bindings[variable.index()] = checker.terms.integer(value);
                self.partial.push(next);
            }
            return Ok(true);
        }
        Ok(false)
    }
}

/// The term and the ends of `Term = A..B`, whichever way round it is written.
fn range(literal: &Literal) -> Option<(&Term, &[Term; 2])> {
    let LiteralKind::Compare(Comparison::Equal, sides) = &literal.kind else { return None };
    match &**sides {
        [term, Term { kind: TermKind::Range(ends), .. }]
        | [Term { kind: TermKind::Range(ends), .. }, term] => Some((term, ends)),
        _ => None,
    }
}

impl ProofChecker<'_> {
    /// Decides a literal without a search, and binds what it determines.
    fn test(
        &mut self,
        scope: &ClauseScope,
        literal: &Literal,
        bindings: &mut [TermId],
    ) -> Result<MatchResult, Flaw> {
        let outcome = match (&literal.kind, range(literal)) {
            (_, Some((term, ends))) => self.integers(ends, bindings).and_then(|(first, last)| {
                Ok((first..=last).contains(&self.integer(term, bindings)?).into())
            }),
            (LiteralKind::Atom(atom), _) => return self.test_atom(scope, atom, bindings),
            (LiteralKind::Compare(comparison, sides), _) => {
                self.compare(*comparison, sides, bindings)
            }
            (LiteralKind::Successor(pair), _) => self.successor(pair, bindings),
            _ => return Err(Flaw::Invalid("a proof cannot use Prolog's control constructs")),
        };
        Ok(outcome.unwrap_or_else(MatchResult::from))
    }

    fn compare(
        &mut self,
        comparison: Comparison,
        [left, right]: &[Term; 2],
        bindings: &mut [TermId],
    ) -> Result<MatchResult, Undefined> {
        Ok(match (comparison, self.value(left, bindings), self.value(right, bindings)) {
            (Comparison::Equal, Ok(value), _) => self.fit(right, value, bindings),
            (Comparison::Equal, _, Ok(value)) => self.fit(left, value, bindings),
            (_, left, right) => comparison.holds(self.terms.compare(left?, right?)).into(),
        })
    }

    fn successor(
        &mut self,
        [less, more]: &[Term; 2],
        bindings: &mut [TermId],
    ) -> Result<MatchResult, Undefined> {
        let (other, value) = match self.integer(less, bindings) {
            Ok(value) => (more, value.checked_add(1).filter(|&next| next > 0)),
            Err(_) => {
                (less, self.integer(more, bindings)?.checked_sub(1).filter(|&before| before >= 0))
            }
        };
        let value = self.terms.integer(value.ok_or(Undefined::Fault)?);
        Ok(self.fit(other, value, bindings))
    }

    fn test_atom(
        &mut self,
        scope: &ClauseScope,
        atom: &Atom,
        bindings: &mut [TermId],
    ) -> Result<MatchResult, Flaw> {
        let ground = match self.ground(atom, bindings) {
            Ok(ground) => ground,
            Err(undefined) => return Ok(undefined.into()),
        };
        let Some(stored) = self.branch.derived(&ground).map(<[_]>::to_vec) else {
            return Ok(MatchResult::No);
        };
        let mut fit = MatchResult::Yes;
        for (at, (argument, stored)) in self.signature.constrained(atom).zip(stored).enumerate() {
            let (written, _domain) = argument;
            for variable in bound_by_subset(scope, written) {
                let value = stored.single().ok_or_else(|| Flaw::Wide(ground.clone(), at))?;
                let value = self.terms.integer(value);
                fit = fit.min(self.fit(variable, value, bindings));
            }
            fit = fit.min(match self.subset(scope, argument, bindings) {
                Ok(written) if stored.is_inside(&written) => MatchResult::Yes,
                Ok(written) if stored.meets(&written) => return Err(Flaw::Wide(ground, at)),
                Ok(_) => MatchResult::No,
                Err(undefined) => undefined.into(),
            });
        }
        Ok(fit)
    }
}

/// The variables that take a constraint argument's value: a domain variable, and free ends.
fn bound_by_subset<'t>(scope: &ClauseScope, argument: &'t Term) -> impl Iterator<Item = &'t Term> {
    let candidates = match &argument.kind {
        TermKind::Interval(ends) => &ends[..],
        _ => std::slice::from_ref(argument),
    };
    candidates.iter().filter(|term| {
        term.as_variable()
            .map(|at| scope.role(at))
            .is_some_and(|role| !role.is_open && !role.is_matched)
    })
}
