//! Which literals of a clause take part in inferences.
//!
//! Any one negative literal will do, and so will all the maximal literals.

use std::cmp::Reverse;

use super::Saturation;
use super::active::Eligible;
use crate::first_order::clauses::{Bank, Literal};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum LiteralSelection {
    /// A negative literal only if it is maximal: ordered resolution.
    Maximal,
    /// Always a negative literal if there is one, so that the search runs forwards from the facts.
    Negative,
    /// The negative literal with the fewest partners among the active clauses.
    FewestPartners,
    /// The literal with the most symbols, of either sign. This can miss refutations.
    Largest,
}

impl Saturation {
    pub(super) fn select(&mut self, literals: &[Literal]) -> Eligible {
        let bank = &self.bank;
        let one = |at: usize| Eligible { positions: [at as u32][..].into(), is_by_order: false };
        let negative = || (0..literals.len()).filter(|&at| !literals[at].is_positive());
        let quality = |at: &usize| quality(bank, literals[*at]);
        let chosen = match self.settings.selection {
            LiteralSelection::Maximal => None,
            LiteralSelection::Negative => negative().max_by_key(quality),
            LiteralSelection::FewestPartners => negative().max_by_key(|at| {
                let atom = literals[*at].atom();
                let partners = match bank.sides(atom) {
                    None => self.active.atoms[1].count_unifiable(bank, atom),
                    Some(sides) => {
                        sides.iter().map(|&it| self.active.sides.count_unifiable(bank, it)).sum()
                    }
                };
                (Reverse(partners), quality(at))
            }),
            LiteralSelection::Largest => {
                (0..literals.len()).max_by_key(quality).filter(|_| literals.len() > 1)
            }
        };
        if let Some(at) = chosen {
            return one(at);
        }
        self.steps += literals.len() * literals.len();
        let is_maximal = |&at: &usize| self.order.is_maximal(bank, literals[at], literals);
        let maximal: Vec<_> = (0..literals.len()).filter(is_maximal).collect();
        match maximal.iter().copied().filter(|&at| !literals[at].is_positive()).max_by_key(quality)
        {
            Some(at) => one(at),
            None => Eligible {
                positions: maximal.iter().map(|&at| at as u32).collect(),
                is_by_order: true,
            },
        }
    }
}

/// The more symbols a literal has, the fewer literals it unifies with.
fn quality(bank: &Bank, literal: Literal) -> impl Ord + use<> {
    let atom = literal.atom();
    let mut variables = 0;
    bank.visit_variables(atom, &mut |_| variables += 1);
    (bank.size(atom) - variables, !literal.is_positive(), bank.is_ground(atom), bank.size(atom))
}
