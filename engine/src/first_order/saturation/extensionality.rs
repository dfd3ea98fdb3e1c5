//! Resolves an axiom such as `X = Y | ~subset(X, Y) | ~subset(Y, X)` with a goal such as `a != b`.
//!
//! `X = Y` is the least literal of its clause, so the ordered rules come to it late or never.

use super::Saturation;
use super::active::{Eligible, TermPosition};
use super::clause::{ClauseState, Id};
use super::record::Generation;

/// Longer clauses are seldom such axioms.
const MAX_LITERALS: usize = 5;

#[derive(Debug, Default)]
pub(super) struct Extensionality {
    axioms: Vec<TermPosition>,
    disequations: Vec<TermPosition>,
}

impl Saturation {
    pub(super) fn resolve_by_extensionality(&mut self, given: Id, eligible: &Eligible) {
        let (clause, bank) = (&self.clauses[given as usize], &self.bank);
        let equations = (0..).zip(&clause.literals).filter_map(|(literal, signed)| {
            let term = signed.atom();
            let place = TermPosition { clause: given, literal, is_by_order: false, side: 0, term };
            Some((place, signed.is_positive(), bank.sides(term)?))
        });
        let Extensionality { axioms, disequations } = &mut self.extensionality;
        let mut pairs = Vec::new();
        for (place, is_positive, sides) in equations {
            if is_positive && sides.iter().all(|side| side.is_variable()) {
                if clause.depth <= self.deepest_input && clause.literals.len() <= MAX_LITERALS {
                    pairs.extend(disequations.iter().map(|&other| (place, other)));
                    axioms.push(place);
                }
            } else if !is_positive
                && clause.is_goal
                && clause.literals.len() == 1
                && bank.is_ground(place.term)
                && eligible.positions.contains(&place.literal)
            {
                pairs.extend(axioms.iter().map(|&axiom| (axiom, place)));
                disequations.push(place);
            }
        }
        for (axiom, goal) in pairs {
            self.steps += 2;
            if [axiom, goal].iter().all(|it| self.clause(it.clause).state == ClauseState::Active) {
                self.generate(Generation::Resolution(axiom, goal));
            }
        }
    }
}
