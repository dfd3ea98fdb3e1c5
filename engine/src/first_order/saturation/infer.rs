//! The generating rules: resolution, factoring, superposition, equality resolution and equality
//! factoring.

use super::Saturation;
use super::active::{Eligible, InferencePositions, TermPosition};
use super::clause::{ClauseLiterals, ClauseState, DerivedClause, Id, MAX_SIZE, size};
use super::record::{Generation, Inference};
use super::unify::Side;
use crate::budget::Stop;
use crate::first_order::clauses::{Bank, FirstOrderMethod, Literal, Term};
use crate::work::Effort;

impl Saturation {
    /// Makes every inference between the given clause and the active ones, itself included.
    pub(super) fn infer(
        &mut self,
        given: Id,
        eligible: &Eligible,
        places: &InferencePositions,
        effort: &mut Effort,
    ) -> Result<(), Stop> {
        for &at in &eligible.positions {
            self.infer_within(given, at as usize, eligible.is_by_order);
        }
        if self.settings.uses_extensionality {
            self.resolve_by_extensionality(given, eligible);
        }
        let mut partners = Vec::new();
        for &position in &places.atoms {
            let opposite = usize::from(!self.literal(position).is_positive());
            self.active.atoms[opposite].unifiable(&self.bank, position.term, &mut partners);
            self.with_each(&mut partners, effort, |other| Generation::Resolution(position, other))?;
        }
        for &position in &places.sides {
            self.active.targets.unifiable(&self.bank, position.term, &mut partners);
            self.with_each(&mut partners, effort, |other| {
                Generation::Superposition(position, other)
            })?;
        }
        for &position in &places.targets {
            self.active.sides.unifiable(&self.bank, position.term, &mut partners);
            partners.retain(|other| other.clause != given);
            self.with_each(&mut partners, effort, |other| {
                Generation::Superposition(other, position)
            })?;
        }
        Ok(())
    }

    fn with_each(
        &mut self,
        partners: &mut Vec<TermPosition>,
        effort: &mut Effort,
        inference: impl Fn(TermPosition) -> Generation,
    ) -> Result<(), Stop> {
        for partner in partners.drain(..) {
            if self.clause(partner.clause).state == ClauseState::Active {
                self.generate(inference(partner));
            }
            effort.spend(2 + std::mem::take(&mut self.steps));
            effort.poll(|| self.bytes())?;
        }
        Ok(())
    }

    /// Adds the conclusion to the fresh clauses, if the inference applies.
    #[inline]
    pub(super) fn generate(&mut self, generation: Generation) {
        let concluded = match generation {
            Generation::Resolution(one, other) => self.resolve(one, other),
            Generation::Superposition(equation, target) => self.superpose(equation, target),
            Generation::Unification { id, at, terms, is_by_order } => {
                self.drop_unified(id, at, terms, is_by_order.then_some(at))
            }
            Generation::EqualityFactoring { id, at, terms, is_by_order } => {
                self.factor_equations(id, at, terms, is_by_order.then_some(at))
            }
        };
        if let Some(mut clause) = concluded {
            clause.record = self.record_of(Inference::Generation(generation));
            self.fresh.push_back(clause);
        }
    }

    fn literal(&self, place: TermPosition) -> Literal {
        self.clause(place.clause).literals[place.literal as usize]
    }

    fn unify(&mut self, left: (Term, Side), right: (Term, Side)) -> Option<()> {
        let is_unified = self.unifier.unify(&self.bank, left, right);
        self.steps += 2 + self.unifier.steps;
        is_unified.then_some(())
    }

    fn instance(&mut self, term: Term, side: Side) -> Option<Term> {
        let instance = self.unifier.instance(&mut self.bank, term, side);
        self.steps += 2 * self.bank.size(term);
        let is_small = self.bank.size(instance) <= MAX_SIZE;
        self.is_complete &= is_small;
        is_small.then_some(instance)
    }

    /// The instance of a clause, unless the literal at `maximal` has stopped being so.
    fn premise(&mut self, id: Id, side: Side, maximal: Option<usize>) -> Option<ClauseLiterals> {
        let mut literals = self.clause(id).literals.clone();
        for literal in &mut literals {
            *literal = literal.with(self.instance(literal.atom(), side)?);
        }
        let is_maximal = |at: usize| self.order.is_maximal(&self.bank, literals[at], &literals);
        maximal.is_none_or(is_maximal).then_some(literals)
    }

    fn premise_at(&mut self, place: TermPosition, side: Side) -> Option<ClauseLiterals> {
        self.premise(place.clause, side, place.is_by_order.then_some(place.literal as usize))
    }

    /// The instance of a clause without the literal at the place.
    fn remainder(&mut self, place: TermPosition, side: Side) -> Option<ClauseLiterals> {
        if self.clause(place.clause).literals.len() == 1 {
            return Some(ClauseLiterals::new());
        }
        let mut literals = self.premise_at(place, side)?;
        literals.swap_remove(place.literal as usize);
        Some(literals)
    }

    fn conclude(&mut self, literals: ClauseLiterals, parents: &[Id]) -> Option<DerivedClause> {
        self.steps += 15 + size(&self.bank, &literals);
        let mut clause = DerivedClause::new(literals);
        clause.premises = Some([parents[0], parents[parents.len() - 1]]);
        for &parent in parents {
            clause.inherit(parent, self.clause(parent));
            clause.depth = clause.depth.max(self.clause(parent).depth + 1);
        }
        Some(clause)
    }

    fn resolve(&mut self, one: TermPosition, other: TermPosition) -> Option<DerivedClause> {
        self.unify((one.term, 0), (other.term, 1))?;
        let mut literals = self.remainder(one, 0)?;
        literals.extend(self.remainder(other, 1)?);
        self.conclude(literals, &[one.clause, other.clause])
    }

    /// Replaces the target, wherever it stands in its clause, by the other side of the equation.
    fn superpose(&mut self, equation: TermPosition, target: TermPosition) -> Option<DerivedClause> {
        self.unify((equation.term, 0), (target.term, 1))?;
        let sides = self.bank.sides(self.literal(equation).atom())?;
        let old = self.instance(equation.term, 0)?;
        let new = self.instance(sides[usize::from(1 - equation.side)], 0)?;
        self.may_be_greater(old, new)?;
        let mut literals = self.premise_at(target, 1)?;
        if let Some(sides) = self.bank.sides(literals[target.literal as usize].atom()) {
            self.may_be_greater(
                sides[usize::from(target.side)],
                sides[usize::from(1 - target.side)],
            )?;
        }
        for literal in &mut literals {
            *literal = literal.with(replace(&mut self.bank, literal.atom(), old, new));
        }
        literals.extend(self.remainder(equation, 0)?);
        self.conclude(literals, &[equation.clause, target.clause])
    }

    fn may_be_greater(&mut self, left: Term, right: Term) -> Option<()> {
        (left != right && !self.order.is_greater(&self.bank, right, left)).then_some(())
    }

    fn infer_within(&mut self, id: Id, at: usize, is_by_order: bool) {
        let literals = self.clause(id).literals.clone();
        let literal = literals[at];
        let unifying = |terms| Generation::Unification { id, at, terms, is_by_order };
        let sides = self.bank.sides(literal.atom());
        if !literal.is_positive() {
            sides.into_iter().for_each(|sides| self.generate(unifying(sides)));
            return;
        }
        for &other in literals.iter().filter(|&&other| other != literal && other.is_positive()) {
            match (sides, self.bank.sides(other.atom())) {
                (None, None) => self.generate(unifying([literal.atom(), other.atom()])),
                (Some([a, b]), Some([c, d])) => {
                    for terms in [[a, b, c, d], [a, b, d, c], [b, a, c, d], [b, a, d, c]] {
                        self.generate(Generation::EqualityFactoring { id, at, terms, is_by_order });
                    }
                }
                _ => {}
            }
        }
    }

    /// Factoring and equality resolution: the unifier makes the literal at `at` superfluous.
    fn drop_unified(
        &mut self,
        id: Id,
        at: usize,
        terms: [Term; 2],
        maximal: Option<usize>,
    ) -> Option<DerivedClause> {
        self.unify((terms[0], 0), (terms[1], 0))?;
        let mut literals = self.premise(id, 0, maximal)?;
        literals.swap_remove(at);
        self.conclude(literals, &[id])
    }

    /// From `s = t | s = u` to `t != u | s = u`.
    fn factor_equations(
        &mut self,
        id: Id,
        at: usize,
        terms: [Term; 4],
        maximal: Option<usize>,
    ) -> Option<DerivedClause> {
        self.unify((terms[0], 0), (terms[2], 0))?;
        let (shared, dropped_side) = (self.instance(terms[0], 0)?, self.instance(terms[1], 0)?);
        self.may_be_greater(shared, dropped_side)?;
        let mut literals = self.premise(id, 0, maximal)?;
        let other = self.instance(terms[3], 0)?;
        literals[at] = Literal::new(self.bank.equation(dropped_side, other), false);
        self.conclude(literals, &[id])
    }
}

fn replace(bank: &mut Bank, term: Term, old: Term, new: Term) -> Term {
    if term == old {
        new
    } else if bank.size(term) <= bank.size(old) {
        term
    } else {
        bank.map(term, |bank, argument| replace(bank, argument, old, new))
    }
}
