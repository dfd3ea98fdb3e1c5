//! Subsumption: is one literal an instance of another?

use super::{LiteralId, Literals, Part, Place};
use crate::term::{Ground, Terms};

/// Scratch space for the test.
#[derive(Clone, Debug, Default)]
pub(crate) struct Matcher {
    bindings: Vec<Option<Part>>,
    pairs: Vec<(Place, Part)>,
}

impl Matcher {
    /// Whether some substitution makes `general` into `specific`.
    pub fn subsumes(
        &mut self,
        literals: &Literals,
        terms: &Terms,
        general: LiteralId,
        specific: LiteralId,
    ) -> bool {
        if general == specific || literals.variables(general) == 0 {
            return general == specific;
        }
        self.bindings.clear();
        self.bindings.resize(literals.variables(general) as usize, None);
        self.pairs.clear();
        self.pairs.push((literals.root(general), Part::Compound(literals.root(specific))));
        while let Some((pattern, target)) = self.pairs.pop() {
            let symbol = literals.symbol(pattern);
            let matches = match target {
                Part::Compound(target) if literals.symbol(target) == symbol => {
                    self.pair_up(literals, pattern, literals.arguments(target))
                }
                Part::Ground(target) => match terms.get(target) {
                    Ground::Function(function, arguments) if function == symbol => {
                        self.pair_up(literals, pattern, arguments.iter().copied().map(Part::Ground))
                    }
                    _ => false,
                },
                _ => false,
            };
            if !matches {
                return false;
            }
        }
        true
    }

    fn pair_up(
        &mut self,
        literals: &Literals,
        pattern: Place,
        mut targets: impl Iterator<Item = Part>,
    ) -> bool {
        let all_match = literals.arguments(pattern).all(|argument| {
            targets.next().is_some_and(|target| match argument {
                Part::Ground(_) => argument == target,
                Part::Variable(number) => match self.bindings[number as usize].replace(target) {
                    Some(earlier) => literals.is_same(earlier, target),
                    None => true,
                },
                Part::Compound(inner) => {
                    self.pairs.push((inner, target));
                    true
                }
            })
        });
        all_match && targets.next().is_none()
    }
}
