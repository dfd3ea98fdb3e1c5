//! Unification of terms from two clauses, whose variables are kept apart by their side.

use crate::first_order::clauses::{Bank, Term};

/// Which of the two clauses a term is from: 0 or 1.
pub(super) type Side = usize;

/// Shared subterms can make one unification take exponential time, so it is given up after this.
const MAX_STEPS: usize = 100_000;

#[derive(Clone, Copy, Debug, Default)]
struct VariableSlot {
    value: Option<(Term, Side)>,
    /// The variable's instance, once it has been asked for.
    instance: Option<Term>,
}

#[derive(Debug, Default)]
pub(super) struct Unifier {
    slots: Vec<VariableSlot>,
    trail: Vec<usize>,
    /// How many variables the instances have so far. They are numbered anew, from 0.
    variables: usize,
    pub steps: usize,
    pub has_given_up: bool,
}

impl Unifier {
    /// Forgets the last unifier and looks for a new one.
    pub fn unify(&mut self, bank: &Bank, left: (Term, Side), right: (Term, Side)) -> bool {
        self.trail.drain(..).for_each(|slot| self.slots[slot] = VariableSlot::default());
        (self.variables, self.steps) = (0, 0);
        let is_unified = self.extend(bank, left, right);
        self.has_given_up |= self.steps > MAX_STEPS;
        is_unified
    }

    fn extend(&mut self, bank: &Bank, left: (Term, Side), right: (Term, Side)) -> bool {
        self.steps += 1;
        let (left, right) = (self.resolve(left), self.resolve(right));
        if left == right {
            return true;
        }
        let ((one, left_side), (other, right_side)) = (left, right);
        match (slot(left), slot(right)) {
            _ if self.steps > MAX_STEPS => false,
            (Some(slot), _) => self.bind(bank, slot, right),
            (_, Some(slot)) => self.bind(bank, slot, left),
            _ if bank.is_ground(one) && bank.is_ground(other) => one == other,
            _ => {
                bank.symbol(one) == bank.symbol(other)
                    && std::iter::zip(bank.arguments(one), bank.arguments(other)).all(
                        |(&one, &other)| self.extend(bank, (one, left_side), (other, right_side)),
                    )
            }
        }
    }

    fn resolve(&self, mut term: (Term, Side)) -> (Term, Side) {
        while let Some(value) = slot(term).and_then(|slot| self.slots.get(slot)?.value) {
            term = value;
        }
        term
    }

    fn bind(&mut self, bank: &Bank, variable: usize, term: (Term, Side)) -> bool {
        let is_possible = !self.may_occur(bank, variable, term);
        if is_possible {
            self.touch(variable).value = Some(term);
        }
        is_possible
    }

    fn may_occur(&mut self, bank: &Bank, variable: usize, term: (Term, Side)) -> bool {
        self.steps += 1;
        let (term, side) = self.resolve(term);
        self.steps > MAX_STEPS
            || slot((term, side)) == Some(variable)
            || !bank.is_ground(term)
                && bank.arguments(term).iter().any(|&it| self.may_occur(bank, variable, (it, side)))
    }

    fn touch(&mut self, slot: usize) -> &mut VariableSlot {
        self.slots.resize(self.slots.len().max(slot + 1), VariableSlot::default());
        self.trail.push(slot);
        &mut self.slots[slot]
    }

    pub fn instance(&mut self, bank: &mut Bank, term: Term, side: Side) -> Term {
        let Some(slot) = slot((term, side)) else {
            if bank.is_ground(term) {
                return term;
            }
            return bank.map(term, |bank, argument| self.instance(bank, argument, side));
        };
        let instance = match self.slots.get(slot).copied().unwrap_or_default() {
            VariableSlot { instance: Some(instance), .. } => return instance,
            VariableSlot { value: Some((value, side)), .. } => self.instance(bank, value, side),
            VariableSlot { .. } => {
                self.variables += 1;
                Term::variable(self.variables - 1)
            }
        };
        self.touch(slot).instance = Some(instance);
        instance
    }
}

fn slot((term, side): (Term, Side)) -> Option<usize> {
    term.as_variable().map(|number| 2 * number + side)
}
