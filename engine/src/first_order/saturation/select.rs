//! Which literals of a clause take part in inferences.
//!
//! Any one negative literal will do, and so will all the maximal literals.

use smallvec::SmallVec;

use super::active::Eligible;
use super::{Preference, Saturation, Selection};
use crate::first_order::clauses::Literal;

/// The greater is preferred.
type Quality = [isize; 4];

impl Saturation {
    pub(super) fn select(&mut self, literals: &[Literal]) -> Eligible {
        let is_negative = |at: &usize| !literals[*at].is_positive();
        let (all, selection) = (0..literals.len(), self.settings.selection);
        let chosen = match selection {
            _ if literals.len() == 1 => None,
            Selection::Maximal => None,
            Selection::Negative => self.best(literals, all.clone().filter(is_negative)),
            Selection::Preferred => self.best(literals, all.clone()).filter(is_negative),
            Selection::AnySign => self.best(literals, all.clone()),
        };
        if let Some(at) = chosen {
            return Eligible::selected([at]);
        }
        self.steps += literals.len() * literals.len();
        let is_maximal = |&at: &usize| self.order.is_maximal(&self.bank, literals[at], literals);
        let maximal: SmallVec<[usize; 8]> = all.filter(is_maximal).collect();
        match self.best(literals, maximal.iter().copied().filter(is_negative)) {
            Some(at) => Eligible::selected([at]),
            None => Eligible { is_by_order: true, ..Eligible::selected(maximal) },
        }
    }

    fn best(&mut self, literals: &[Literal], among: impl Iterator<Item = usize>) -> Option<usize> {
        let among: SmallVec<[usize; 8]> = among.collect();
        match among[..] {
            [only] => Some(only),
            _ => among.into_iter().max_by_key(|&at| self.quality(literals[at], literals)),
        }
    }

    fn quality(&mut self, literal: Literal, clause: &[Literal]) -> Quality {
        let (bank, atom) = (&self.bank, literal.atom());
        let (size, mut variables) = (bank.size(atom) as isize, 0);
        bank.visit_variables(atom, &mut |_| variables += 1);
        let (symbols, is_negative) = (size - variables, !literal.is_positive());
        let is_equation = bank.sides(atom).is_some();
        match self.settings.preference {
            Preference::ManySymbols => [symbols, is_negative.into(), (variables == 0).into(), size],
            Preference::Disequation => {
                [(is_equation && is_negative).into(), size, is_negative.into(), symbols]
            }
            Preference::FewVariables => {
                let bare = bank.arguments(atom).iter().filter(|it| it.is_variable()).count();
                [(!is_equation || is_negative).into(), -(bare as isize), -variables, size]
            }
            Preference::FewPartners => {
                [-(self.partners(literal) as isize), symbols, is_negative.into(), size]
            }
            Preference::SmallGround if variables == 0 => [2, is_negative.into(), -size, 0],
            Preference::SmallGround => {
                let recurs = |other: &Literal| {
                    other.is_positive() != literal.is_positive()
                        && bank.symbol(other.atom()) == bank.symbol(atom)
                };
                [(!clause.iter().any(recurs)).into(), symbols, is_negative.into(), size]
            }
        }
    }

    /// Roughly how many inferences with active clauses the literal would take part in.
    fn partners(&mut self, literal: Literal) -> usize {
        let (bank, active, atom) = (&self.bank, &mut self.active, literal.atom());
        let mut count = 0;
        match bank.sides(atom) {
            None => {
                count +=
                    active.atoms[usize::from(!literal.is_positive())].count_unifiable(bank, atom)
            }
            Some(sides) if literal.is_positive() => {
                count +=
                    sides.iter().map(|&it| active.targets.count_unifiable(bank, it)).sum::<usize>()
            }
            Some(_) => {}
        }
        for &argument in bank.arguments(atom).iter().filter(|it| !it.is_variable()) {
            count += active.sides.count_unifiable(bank, argument);
        }
        count
    }
}
