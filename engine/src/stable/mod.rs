//! The stable models of a ground program, by clause learning.
//!
//! The SAT solver gets the program's completion, whose models are the supported ones. Each is then
//! checked for an [`unfounded`] set, and if it has one, loop formulas rule it out for good.

mod unfounded;

use crate::budget::{Budget, Stop};
use crate::sat::{Lit, Solver};

/// Atoms are numbered from 0. With no head it is a constraint.
#[derive(Clone, Debug, Default)]
pub(crate) struct Rule {
    /// One of them must hold. They are distinct.
    pub heads: Box<[usize]>,
    pub positive: Box<[usize]>,
    pub negative: Box<[usize]>,
}

pub(crate) struct StableModels {
    pub rules: Vec<Rule>,
    /// Clauses may be added to it, on the literals of atoms and on new variables.
    pub solver: Solver,
    first: Lit,
    /// For each rule, a literal that is true just when its antecedent is.
    bodies: Vec<Lit>,
    /// For each atom, the rules that have it as a head, and those that need it.
    definers: Vec<Vec<usize>>,
    users: Vec<Vec<usize>>,
}

/// Which atoms hold, and which antecedents do.
#[derive(Debug)]
pub(crate) struct StableModel {
    pub holds: Vec<bool>,
    fires: Vec<bool>,
}

impl StableModels {
    pub fn new(atoms: usize, rules: Vec<Rule>, budget: &Budget) -> Result<Self, Stop> {
        let mut solver = Solver::default();
        let first = solver.variables(atoms);
        let (definers, users) = (vec![Vec::new(); atoms], vec![Vec::new(); atoms]);
        let mut models =
            Self { rules: Vec::new(), solver, first, bodies: Vec::new(), definers, users };
        let mut supports = vec![Vec::new(); atoms];
        for (number, rule) in rules.iter().enumerate() {
            budget.tick_holding(|| models.solver.bytes())?;
            let body = models.add_body(rule);
            models.solver.add(rule.heads.iter().map(|&head| first.offset(head)).chain([!body]));
            models.add_supports(rule, body, &mut supports);
            models.bodies.push(body);
            rule.heads.iter().for_each(|&head| models.definers[head].push(number));
            rule.positive.iter().for_each(|&atom| models.users[atom].push(number));
        }
        for (atom, supports) in supports.into_iter().enumerate() {
            models.solver.add(supports.into_iter().chain([!first.offset(atom)]));
        }
        Ok(Self { rules, ..models })
    }

    pub fn literal(&self, atom: usize) -> Lit {
        self.first.offset(atom)
    }

    fn add_body(&mut self, rule: &Rule) -> Lit {
        let positive = rule.positive.iter().map(|&atom| self.literal(atom));
        let parts: Vec<Lit> =
            positive.chain(rule.negative.iter().map(|&it| !self.literal(it))).collect();
        if let [only] = parts[..] {
            return only;
        }
        let body = self.implying(parts.iter().copied());
        self.solver.add(parts.iter().map(|&part| !part).chain([body]));
        body
    }

    /// A new literal that can be true only if all of these are.
    fn implying(&mut self, parts: impl IntoIterator<Item = Lit>) -> Lit {
        let whole = self.solver.variable();
        parts.into_iter().for_each(|part| self.solver.add([!whole, part]));
        whole
    }

    /// A rule supports a head when its antecedent holds and no other head does. Two chains, of the
    /// heads before and the heads after, keep this linear.
    fn add_supports(&mut self, rule: &Rule, body: Lit, supports: &mut [Vec<Lit>]) {
        let Some((&last, earlier)) = rule.heads.split_last() else { return };
        let mut none_before = vec![body];
        for (at, &head) in earlier.iter().enumerate() {
            none_before.push(self.implying([none_before[at], !self.literal(head)]));
        }
        supports[last].push(none_before[earlier.len()]);
        let mut none_after = !self.literal(last);
        for (at, &head) in earlier.iter().enumerate().rev() {
            supports[head].push(self.implying([none_before[at], none_after]));
            if at > 0 {
                none_after = self.implying([none_after, !self.literal(head)]);
            }
        }
    }

    /// A stable model in which the assumptions and the added clauses hold.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        budget: &Budget,
    ) -> Result<Option<StableModel>, Stop> {
        while self.solver.solve(assumptions, budget)? {
            let atoms = 0..self.definers.len();
            let holds = atoms.map(|atom| self.solver.is_true(self.literal(atom))).collect();
            let fires = self.bodies.iter().map(|&body| self.solver.is_true(body)).collect();
            let model = StableModel { holds, fires };
            let unfounded = self.unfounded(&model, budget)?;
            if unfounded.is_empty() {
                return Ok(Some(model));
            }
            self.add_loop_formulas(&model, &unfounded);
        }
        Ok(None)
    }
}
