//! A second search for one model, which takes turns with CaDiCaL on a hard problem.
//!
//! It splits on the violated clause with the fewest live disjuncts, as the tree search does, but on
//! ground clauses and with clause learning. Where many disjunctions overlap, as in a Latin square,
//! that meets far fewer conflicts than deciding on the most active variable.

use super::copy::ClauseCopy;
use super::lister::Lister;
use super::{Lit, Partner, Solver};
use crate::work::{Effort, Pause};

/// CaDiCaL's steps in one turn. It has the first turn, so an easy problem needs no second search.
const TURN: u64 = 1 << 20;

/// The second search's steps for each of CaDiCaL's, which take about four times as long.
const STEPS_PER_STEP: u64 = 8;

pub(super) struct Splitting {
    pub lister: Lister,
    /// Whether the last answer was its own.
    pub has_answered: bool,
    /// What is left of its turn.
    credit: u64,
}

impl Solver {
    /// One whose assumptions are the same each time, and stand in clauses only negated, one at most.
    pub fn for_deciding() -> Self {
        Self { partner: Partner::Waiting(ClauseCopy::default(), 0), ..Self::default() }
    }

    pub(super) fn take_turns(
        &mut self,
        assumptions: &[Lit],
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        loop {
            effort.check(|| self.bytes())?;
            let answer = match &mut self.partner {
                Partner::Splitting(own) if own.credit > 0 => own.search(effort),
                _ => self.give_cadical_a_turn(assumptions, effort),
            };
            if answer != Err(Pause::Slice) {
                return answer;
            }
        }
    }

    fn give_cadical_a_turn(
        &mut self,
        assumptions: &[Lit],
        effort: &mut Effort,
    ) -> Result<bool, Pause> {
        // Each turn costs CaDiCaL a restart, so they grow.
        let mut turn = effort.part(TURN.max(effort.spent() / 8));
        let answer = self.run_cadical(assumptions, &mut turn);
        effort.spend(turn.spent() as usize);
        match &mut self.partner {
            Partner::Splitting(own) => {
                (own.credit, own.has_answered) = (STEPS_PER_STEP * turn.spent(), false);
            }
            Partner::Waiting(copy, spent) => {
                *spent += turn.spent();
                let cost = Self::steps_to_add(self.clauses, self.literals) as u64;
                if answer == Err(Pause::Slice) && *spent >= TURN.max(cost / STEPS_PER_STEP) {
                    let own = Splitting::new(copy, self.variables, assumptions, effort)?;
                    self.partner = Partner::Splitting(Box::new(own));
                }
            }
            _ => {}
        }
        answer
    }
}

impl Splitting {
    fn new(
        copy: &ClauseCopy,
        variables: usize,
        assumptions: &[Lit],
        effort: &Effort,
    ) -> Result<Self, Pause> {
        let (mut lister, mut is_guard) = (Lister::splitting(variables), vec![false; 2 * variables]);
        assumptions.iter().for_each(|&assumed| is_guard[(!assumed).index()] = true);
        // Units come last: a clause that one shortens is blamed whether it is used or not.
        let mut units = Vec::new();
        for clause in copy.iter() {
            effort.budget().tick()?;
            let source = clause.iter().find(|lit| is_guard[lit.index()]).map(|&guard| !guard);
            let clause = Vec::from_iter(clause.iter().copied().filter(|it| !is_guard[it.index()]));
            if clause.len() > 1 {
                lister.add_from(source, clause)
            } else {
                units.push((source, clause))
            }
        }
        units.into_iter().for_each(|(source, unit)| lister.add_from(source, unit));
        Ok(Self { lister, has_answered: false, credit: STEPS_PER_STEP * TURN })
    }

    fn search(&mut self, effort: &mut Effort) -> Result<bool, Pause> {
        let allowed = self.credit.min(effort.left().saturating_mul(STEPS_PER_STEP));
        let mut turn = Effort::new(effort.budget(), allowed);
        let answer = self.lister.solve(&mut turn);
        effort.spend(turn.spent().div_ceil(STEPS_PER_STEP) as usize);
        (self.credit, self.has_answered) = (self.credit.saturating_sub(turn.spent()), true);
        answer
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;

    /// CaDiCaL checks each verdict, and that the sources which were blamed suffice.
    #[test]
    fn its_models_hold_and_its_cores_have_none() {
        let (budget, mut refuted, mut spared) = (Budget::unlimited(), 0, 0);
        for mut random in (0..600).map(fastrand::Rng::with_seed) {
            let (mut cadical, mut copy, variables) = (Solver::default(), ClauseCopy::default(), 30);
            cadical.variables(variables);
            let sources = Vec::from_iter((0..120).map(|_| cadical.variable()));
            for &source in &sources {
                let length = [1, 2, 2, 2, 4, 4].get(random.usize(..60)).copied().unwrap_or(3);
                let literal = |_| Lit::of(random.usize(..variables)).signed(random.bool());
                cadical.add(copy.add((0..length).map(literal).chain([!source])).iter().copied());
            }
            let mut effort = Effort::new(&budget, u64::MAX);
            let mut own =
                Splitting::new(&copy, cadical.variables, &sources, &effort).unwrap().lister;
            if own.solve(&mut effort).unwrap() {
                let holds = |clause: &[Lit]| clause.iter().rev().skip(1).any(|&it| own.is_true(it));
                assert!(copy.iter().all(holds));
            } else {
                let core = Vec::from_iter(own.sources.used.iter().copied());
                assert_eq!(cadical.solve(&core, &budget), Ok(false));
                (refuted, spared) = (refuted + 1, spared + sources.len() - core.len());
            }
        }
        assert!((100..500).contains(&refuted) && spared > 30 * refuted, "{refuted} {spared}");
    }
}
