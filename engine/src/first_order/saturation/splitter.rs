//! Case splitting with a SAT solver to choose the cases, as in Vampire's AVATAR.
//!
//! A clause whose components share no variable becomes a propositional clause over their names.
//! Saturation goes on with some components *assumed*: enough of those that are true in the
//! solver's model to satisfy every split clause whose own assumptions hold.

use rustc_hash::FxHashMap;

use super::clause::{ClauseLiterals, DerivedClause, Id};
use crate::first_order::clauses::{Bank, Literal, Term};
use crate::sat::Log;
use crate::sat::{Backend, Cadical, Lit};
use crate::work::{Effort, Pause};

#[derive(Debug, Default)]
struct SplitComponent {
    /// The clause to add when it is assumed.
    clause: Option<DerivedClause>,
    is_assumed: bool,
    /// Clauses that hold only while it is assumed, and clauses that are redundant only so long.
    dependents: Vec<Id>,
    frozen: Vec<Id>,
}

#[derive(Debug)]
struct SplitClause {
    assumptions: Vec<Lit>,
    cases: Vec<Lit>,
}

/// What a new choice of cases means for the clauses.
#[derive(Debug, Default)]
pub(super) struct CaseChange {
    pub invalid: Vec<Id>,
    pub thawed: Vec<Id>,
    pub assumed: Vec<DerivedClause>,
}

#[derive(Default)]
pub(super) struct Splitter {
    solver: Cadical,
    /// The sources are the ids of the clauses that were split or empty.
    pub log: Log,
    pub names: FxHashMap<ClauseLiterals, Lit>,
    /// By the index of the name.
    components: Vec<SplitComponent>,
    assumed: Vec<Lit>,
    splits: Vec<SplitClause>,
    /// Whether a clause was added that the assumed components do not satisfy.
    pub is_stale: bool,
    listed: usize,
}

impl Splitter {
    fn holds(&self, assumptions: &[Lit]) -> bool {
        assumptions.iter().all(|name| self.components[name.index()].is_assumed)
    }

    /// The literals of a case that has been assumed.
    pub fn component(&self, name: Lit) -> &ClauseLiterals {
        &self.components[name.index()].clause.as_ref().expect("the case has a clause").literals
    }

    pub fn depend(&mut self, id: Id, assumptions: &[Lit]) {
        self.listed += assumptions.len();
        assumptions.iter().for_each(|name| self.components[name.index()].dependents.push(id));
    }

    pub fn freeze(&mut self, id: Id, assumption: Lit) {
        self.listed += 1;
        self.components[assumption.index()].frozen.push(id);
    }

    /// Takes over a clause, given as its components. The empty clause has none.
    pub fn split(
        &mut self,
        bank: &mut Bank,
        id: Id,
        clause: &DerivedClause,
        parts: Vec<Vec<Literal>>,
    ) {
        let cases: Vec<_> = parts.into_iter().map(|part| self.name(bank, part, clause)).collect();
        self.is_stale |= !cases.iter().any(|&case| self.holds(&[case]));
        self.add(id, clause, &cases);
        if !cases.is_empty() {
            self.splits.push(SplitClause { assumptions: clause.assumptions.to_vec(), cases });
        }
    }

    /// Tells the solver that a clause holds, if it has a name already.
    pub fn note(&mut self, id: Id, clause: &DerivedClause) {
        if let Some(&name) = self.names.get(&clause.literals)
            && !clause.assumptions.contains(&name)
        {
            self.add(id, clause, &[name]);
        }
    }

    fn add(&mut self, id: Id, clause: &DerivedClause, cases: &[Lit]) {
        let denied = clause.assumptions.iter().map(|&assumption| !assumption);
        let lits: Vec<_> = denied.chain(cases.iter().copied()).collect();
        self.log.push(&lits, Some(id as usize));
        self.solver.add(lits);
    }

    /// Variants mostly get one name, and a ground literal the opposite name of its negation.
    fn name(&mut self, bank: &mut Bank, part: Vec<Literal>, origin: &DerivedClause) -> Lit {
        let literals = canonical(bank, part);
        let name = self.names.get(&literals).copied().unwrap_or_else(|| {
            let mut name = self.solver.variable();
            self.components.resize_with((!name).index() + 1, SplitComponent::default);
            if let [only] = literals[..]
                && bank.is_ground(only.atom())
            {
                name = name.signed(only.is_positive());
                self.names.insert([!only][..].into(), !name);
            }
            self.names.insert(literals.clone(), name);
            name
        });
        self.components[name.index()].clause.get_or_insert_with(|| {
            let (depth, is_goal) = (origin.depth, origin.is_goal);
            DerivedClause {
                assumptions: [name][..].into(),
                depth,
                is_goal,
                ..DerivedClause::new(literals)
            }
        });
        name
    }

    /// Chooses the cases anew. None if none are left.
    pub fn choose(&mut self, effort: &mut Effort) -> Result<Option<CaseChange>, Pause> {
        if !self.solver.solve_slice(&[], effort)? {
            return Ok(None);
        }
        self.is_stale = false;
        let mut change = CaseChange::default();
        for name in self.assumed.extract_if(.., |name| !self.solver.is_true(*name)) {
            let component = &mut self.components[name.index()];
            component.is_assumed = false;
            change.invalid.append(&mut component.dependents);
            change.thawed.append(&mut component.frozen);
        }
        loop {
            effort.spend(2 * self.splits.len());
            let before = self.assumed.len();
            (0..self.splits.len()).for_each(|at| self.satisfy(at, &mut change));
            if self.assumed.len() == before {
                return Ok(Some(change));
            }
        }
    }

    fn satisfy(&mut self, split: usize, change: &mut CaseChange) {
        let SplitClause { assumptions, cases } = &self.splits[split];
        if self.holds(assumptions)
            && !cases.iter().any(|&case| self.holds(&[case]))
            && let Some(&name) = cases.iter().find(|&&case| self.solver.is_true(case))
        {
            let component = &mut self.components[name.index()];
            component.is_assumed = true;
            change.assumed.extend(component.clause.clone());
            self.assumed.push(name);
        }
    }

    pub fn bytes(&self) -> usize {
        let tables = size_of_val(&self.components[..]) + 120 * self.splits.len() + 4 * self.listed;
        tables + self.solver.bytes() + self.log.bytes()
    }
}

/// In an order that does not depend on the numbers of the variables.
pub(super) fn by_shape(bank: &mut Bank, mut literals: Vec<Literal>) -> Vec<Literal> {
    literals
        .sort_by_cached_key(|it| it.with(bank.substitute(it.atom(), &mut |_| Term::variable(0))));
    literals
}

/// Sorted by shape, with the variables numbered as they then occur.
fn canonical(bank: &mut Bank, literals: Vec<Literal>) -> ClauseLiterals {
    let literals = by_shape(bank, literals);
    let mut numbers = FxHashMap::default();
    let mut renumber = |old| {
        let next = Term::variable(numbers.len());
        *numbers.entry(old).or_insert(next)
    };
    literals.into_iter().map(|it| it.with(bank.substitute(it.atom(), &mut renumber))).collect()
}
