//! Completion and loop formulas.
//!
//! A rule supports a set of atoms from outside if it has one in its consequent and none in its body,
//! its body holds, and no disjunct holds that has none of them. A set that a stable model meets has
//! such a rule. Completion says so of each atom alone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::encoding::Encoding;
use crate::budget::Stop;
use crate::sat::{Lit, Solver};
use crate::tree::Part;
use crate::work::Effort;

/// For each atom, the rules that have it in their consequent.
pub(super) struct Definitions(Vec<Vec<u32>>);

impl Encoding {
    pub fn add_completion(&mut self, effort: &mut Effort) -> Result<Definitions, Stop> {
        let mut supports = vec![Vec::new(); self.program.atoms.len()];
        let mut definitions = vec![Vec::new(); supports.len()];
        for number in 0..self.program.rules.len() {
            let rule = self.program.rules[number].clone();
            // For each atom, the first and the last disjunct that has it.
            let mut places = FxHashMap::default();
            for (at, parts) in self.program.disjuncts(&rule).enumerate() {
                parts
                    .iter()
                    .filter_map(|part| part.atom())
                    .for_each(|atom| places.entry(atom).or_insert((at, at)).1 = at);
            }
            if places.is_empty() {
                continue;
            }
            effort.spend(Solver::steps_to_add(4, 10) * places.len());
            effort.poll(|| self.bytes())?;
            let (body, disjuncts) = (self.body(&rule), self.disjuncts(&rule));
            let holds = self.all(body);
            let none_before = self.none_so_far(disjuncts.iter());
            let none_after = self.none_so_far(disjuncts.iter().rev());
            let mut places = Vec::from_iter(places);
            places.sort_unstable();
            for (atom, (first, last)) in places {
                definitions[atom as usize].push(number as u32);
                // Disjuncts between two that have the atom are left to the loop formulas.
                if !self.program.body(&rule).contains(&Part::Atom(atom)) {
                    let alone =
                        vec![holds, none_before[first], none_after[disjuncts.len() - 1 - last]];
                    supports[atom as usize].push(self.all(alone));
                }
            }
        }
        for (atom, supports) in (0..).zip(supports) {
            self.solver.add(supports.into_iter().chain([!self.atom(atom)]));
        }
        Ok(Definitions(definitions))
    }

    /// For each literal, whether all before it are false.
    fn none_so_far<'a>(&mut self, literals: impl ExactSizeIterator<Item = &'a Lit>) -> Vec<Lit> {
        let (mut none, count) = (vec![self.truth], literals.len());
        for (at, &literal) in literals.take(count.saturating_sub(1)).enumerate() {
            none.push(self.all(vec![none[at], !literal]));
        }
        none
    }

    pub fn add_loop_formula(&mut self, atoms: &[u32], definitions: &Definitions) {
        let set = FxHashSet::from_iter(atoms.iter().copied());
        let meets = |parts: &[Part]| {
            parts.iter().filter_map(|part| part.atom()).any(|atom| set.contains(&atom))
        };
        let mut rules =
            Vec::from_iter(atoms.iter().flat_map(|&atom| &definitions.0[atom as usize]));
        rules.sort_unstable();
        rules.dedup();
        let mut supports = Vec::new();
        for &number in rules {
            let rule = self.program.rules[number as usize].clone();
            if !meets(self.program.body(&rule)) {
                let (mut support, literals) = (self.body(&rule), self.disjuncts(&rule));
                let disjuncts = self.program.disjuncts(&rule).zip(literals);
                support.extend(
                    disjuncts.filter(|(parts, _)| !meets(parts)).map(|(_, literal)| !literal),
                );
                supports.push(self.all(support));
            }
        }
        let is_supported = self.solver.variable();
        self.solver.add(supports.into_iter().chain([!is_supported]));
        atoms.iter().for_each(|&atom| self.solver.add([!self.atom(atom), is_supported]));
    }
}
