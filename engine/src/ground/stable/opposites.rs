//! Lets `-p` be the negation of `p`, where that changes no verdict.
//!
//! A model may hold neither `p` nor `-p`. Adding `-p` to it can break only the rules that have `-p`
//! in their antecedent. So if each of those is the contrapositive of a rule that has none, they can
//! go, and one variable serves for both atoms.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::encoding::Encoding;
use crate::budget::Stop;
use crate::sat::Lit;
use crate::tree::{GroundClause, GroundClauses, Part};
use crate::work::Effort;

type Clause = SmallVec<[Lit; 4]>;

impl Encoding {
    /// For a program without `not`, of which any model will do. If it merges, gives the rules to keep.
    pub fn merge_opposites(
        &mut self,
        effort: &mut Effort,
    ) -> Result<Option<Vec<GroundClause>>, Stop> {
        let program = &self.program;
        if program.opposites.is_empty() {
            return Ok(None);
        }
        let mut literals = self.literals.clone();
        for &(negative, positive) in &program.opposites {
            literals[negative as usize] = !literals[positive as usize];
        }
        let is_merged = |atom: u32| !literals[atom as usize].is_positive();
        let (spare, kept): (Vec<&GroundClause>, Vec<_>) = (program.rules.iter())
            .partition(|rule| program.body(rule).iter().filter_map(|it| it.atom()).any(is_merged));
        effort.spend(8 * program.size());
        let mut known = FxHashSet::default();
        for rule in &kept {
            effort.budget().tick()?;
            known.extend(clause(program, rule, &literals));
        }
        let follows =
            |own: Clause| known.contains(&own) || own.windows(2).any(|pair| pair[0] == !pair[1]);
        for rule in spare {
            effort.budget().tick()?;
            if !clause(program, rule, &literals).is_some_and(follows) {
                return Ok(None);
            }
        }
        let kept = kept.into_iter().cloned().collect();
        self.literals = literals;
        Ok(Some(kept))
    }
}

/// In order. None unless the rule has only atoms, and one in each disjunct.
fn clause(program: &GroundClauses, rule: &GroundClause, literals: &[Lit]) -> Option<Clause> {
    let literal = |part: &Part| Some(literals[part.atom()? as usize]);
    let body = program.body(rule).iter().map(|part| literal(part).map(|own| !own));
    let head =
        program.disjuncts(rule).map(|parts| if let [part] = parts { literal(part) } else { None });
    let mut clause = body.chain(head).collect::<Option<Clause>>()?;
    clause.sort_unstable();
    clause.dedup();
    Some(clause)
}
