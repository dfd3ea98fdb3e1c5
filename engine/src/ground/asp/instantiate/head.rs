//! What an instance of a body adds to the ground program.

use rustc_hash::FxHashMap;

use super::Grounder;
use super::join::Join;
use super::plan::{ConditionalPlan, RulePlan};
use crate::budget::Stop;
use crate::ground::asp::expression::{Anomaly, Expression};
use crate::ground::asp::rule::{Head, Pattern, Rule};
use crate::ground::atoms::{AtomId, State};
use crate::ground::formula::Literal;
use crate::ground::program::{Entry, Origin};
use crate::program::asp::Sign;
use crate::term::{Ground, TermId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum External {
    False,
    True,
    Free,
    /// False, whatever other statements say.
    Released,
}

/// What an `#external` statement says of an atom.
#[derive(Clone, Copy, Debug)]
pub(super) struct Declared {
    pub value: External,
    pub origin: Origin,
    /// The step, and the rank within it.
    rank: (usize, usize),
}

/// An instance of a conditional literal in a head.
struct Disjunct {
    condition: Literal,
    atoms: Vec<AtomId>,
    /// What must hold beside the atoms. It is evaluated in the model, not in the reduct.
    test: Literal,
}

impl Grounder<'_> {
    #[inline]
    pub(super) fn conclude(
        &mut self,
        rule: &Rule,
        plan: &RulePlan,
        join: &Join,
    ) -> Result<(), Stop> {
        let (origin, body) = (rule.origin, join.literals());
        match &rule.head {
            Head::False => self.add_rule(origin, false, &[], body),
            Head::Atom(pattern) | Head::Choice(pattern) => {
                if let Some(atom) = self.atom(pattern) {
                    self.add_rule(origin, matches!(rule.head, Head::Choice(_)), &[atom], body);
                }
            }
            Head::Disjunction(patterns, _) => {
                if let Some(atoms) = patterns.iter().map(|pattern| self.atom(pattern)).collect() {
                    self.add_disjunction(origin, atoms, &plan.head, body)?;
                }
            }
            Head::External { atom, value, rank } => {
                if let Some((value, atom)) = self.external(value).zip(self.atom(atom)) {
                    self.atoms.derive(atom, State::Possible);
                    let rank = match value {
                        External::Released => (usize::MAX, 0),
                        _ => (self.steps.done, *rank),
                    };
                    let declared = Declared { value, origin, rank };
                    let known = self.externals.entry(atom).or_insert(declared);
                    if rank > known.rank {
                        *known = declared;
                    }
                }
            }
            Head::Edge(pattern) => {
                if let Some(atom) = self.atom(pattern) {
                    self.atoms.derive(atom, State::Possible);
                    self.rules.add(origin, false, &[atom], body);
                }
            }
            Head::Cost(terms, span) => {
                let Some(tuple) = self.tuple(terms) else { return Ok(()) };
                let values = &self.bindings.values;
                if values.arguments(tuple)[..2]
                    .iter()
                    .all(|&term| values.as_integer(term).is_some())
                {
                    let condition = self.formulas.all(body);
                    self.costs.push((tuple, condition));
                    self.cost_origins.entry(tuple).or_insert(origin);
                    self.ledger.note(origin, Entry::Cost(tuple, condition));
                } else {
                    self.bindings.note(*span, Anomaly::Ignored);
                }
            }
            Head::Show(term) => {
                if let Some(term) = self.bindings.evaluate(term) {
                    let condition = self.formulas.all(body);
                    self.shown.push((term, condition));
                    self.ledger.note(origin, Entry::Show(term, condition));
                }
            }
            Head::Project(pattern) => {
                let atom = self.atom(pattern);
                self.projected.extend(atom);
            }
            Head::Answer(terms) => {
                let tuple = self.tuple(terms);
                self.answers.extend(tuple.map(|tuple| (tuple, self.formulas.all(body))));
            }
        }
        Ok(())
    }

    #[inline]
    fn atom(&mut self, pattern: &Pattern) -> Option<AtomId> {
        let arguments = self.bindings.evaluate_row(&pattern.arguments)?;
        Some(self.atoms.intern(pattern.predicate, arguments))
    }

    fn tuple(&mut self, terms: &[Expression]) -> Option<TermId> {
        let (items, values) = (self.bindings.evaluate_all(terms)?, &mut self.bindings.values);
        Some(values.terms.function(values.tuple, &items))
    }

    fn external(&mut self, value: &Expression) -> Option<External> {
        let (value, terms) = (self.bindings.evaluate(value)?, &self.bindings.values.terms);
        let Ground::Function(name, []) = terms.get(value) else { return None };
        match terms.name(name).as_str() {
            "true" => Some(External::True),
            "free" => Some(External::Free),
            "false" => Some(External::False),
            "release" => Some(External::Released),
            _ => None,
        }
    }

    #[inline]
    fn add_rule(
        &mut self,
        origin: Origin,
        is_choice: bool,
        head: &[AtomId],
        body: impl Iterator<Item = Literal> + Clone,
    ) {
        if let (&[atom], false, None) = (head, is_choice, body.clone().next()) {
            self.ledger.note(origin, Entry::Fact(atom));
            return self.atoms.derive(atom, State::Fact);
        }
        if head.iter().any(|&atom| self.atoms.state(atom) == State::Fact) {
            return;
        }
        head.iter().for_each(|&atom| self.atoms.derive(atom, State::Possible));
        if !self.formulas.is_dry_run {
            self.rules.add(origin, is_choice, head, body);
        }
    }

    fn add_disjunction(
        &mut self,
        origin: Origin,
        mut head: Vec<AtomId>,
        conditionals: &[ConditionalPlan],
        body: impl Iterator<Item = Literal>,
    ) -> Result<(), Stop> {
        let (mut body, mut disjuncts) = (Vec::from_iter(body), Vec::new());
        for plan in conditionals {
            self.collect_disjuncts(plan, &mut disjuncts)?;
        }
        let is_certain = |disjunct: &Disjunct| {
            (disjunct.condition, disjunct.test) == (Literal::TRUE, Literal::TRUE)
        };
        if disjuncts.iter().any(|disjunct| is_certain(disjunct) && disjunct.atoms.is_empty())
            || head.iter().any(|&atom| self.atoms.state(atom) == State::Fact)
        {
            return Ok(());
        }
        if self.formulas.is_dry_run {
            let atoms = head.iter().chain(disjuncts.iter().flat_map(|disjunct| &disjunct.atoms));
            atoms.for_each(|&atom| self.atoms.derive(atom, State::Possible));
            return Ok(());
        }
        for disjunct in disjuncts {
            self.tick()?;
            match disjunct.atoms[..] {
                [] => body.push(self.formulas.all([disjunct.condition, disjunct.test]).negated()),
                [only] if is_certain(&disjunct) => head.push(only),
                _ => head.push(self.auxiliary_atom(origin, disjunct)),
            }
        }
        head.sort_unstable();
        head.dedup();
        self.add_rule(origin, false, &head, body.into_iter());
        Ok(())
    }

    /// As in clingo, instances that agree on the literal's variables are one disjunct, with any of
    /// their conditions. That matters where a condition depends on the literal.
    fn collect_disjuncts(
        &mut self,
        plan: &ConditionalPlan,
        disjuncts: &mut Vec<Disjunct>,
    ) -> Result<(), Stop> {
        let mut join = Join::new(&plan.condition, &[]);
        let (mut places, mut groups) = (FxHashMap::default(), Vec::new());
        let mut count = disjuncts.len();
        while join.next(self)? {
            count += 1;
            self.tick_holding(200 * count)?;
            let shared = self.bindings.evaluate_all(&plan.conditional.shared);
            let place = *places.entry(shared).or_insert(groups.len());
            if place == groups.len() {
                groups.push((Vec::new(), self.conclusions(plan, 200 * count)?));
            }
            groups[place].0.push(self.formulas.all(join.literals()));
        }
        for (conditions, (atoms, test)) in groups {
            if test != Literal::FALSE {
                disjuncts.push(Disjunct { condition: self.formulas.any(conditions), atoms, test });
            }
        }
        Ok(())
    }

    /// The atoms and the test of a disjunct. The caller holds `held` bytes of the budget.
    fn conclusions(
        &mut self,
        plan: &ConditionalPlan,
        held: usize,
    ) -> Result<(Vec<AtomId>, Literal), Stop> {
        let (mut atoms, mut tests) = (Vec::new(), Vec::new());
        for (alternative, plan) in plan.conditional.alternatives.iter().zip(&plan.alternatives) {
            let mut inner = Join::new(plan, &[]);
            while inner.next(self)? {
                self.tick_holding(held + 8 * (atoms.len() + tests.len()))?;
                match &alternative.atom {
                    Some(pattern) => atoms.extend(self.atom(pattern)),
                    None => tests.push(self.formulas.all(inner.literals()).negated()),
                }
            }
        }
        atoms.retain(|&atom| self.atoms.state(atom) != State::Fact);
        Ok((atoms, self.formulas.all(tests)))
    }

    /// A hidden atom that says: the condition holds in the model, and implies the atoms.
    fn auxiliary_atom(&mut self, origin: Origin, disjunct: Disjunct) -> AtomId {
        let Disjunct { condition, atoms, test } = disjunct;
        let number = self.bindings.values.integer(self.atoms.count() as i32);
        let auxiliary = self.atoms.intern(self.disjuncts, &[number]);
        self.atoms.derive(auxiliary, State::Possible);
        self.atoms.relations[self.disjuncts].is_recursive = true;
        for &atom in &atoms {
            self.atoms.relation_mut(atom).is_recursive = true;
            self.add_rule(
                origin,
                false,
                &[atom],
                [Literal::atom(auxiliary), condition].into_iter(),
            );
        }
        let all = self.formulas.all(atoms.into_iter().map(Literal::atom));
        let implied = self.formulas.implies(condition, all);
        let in_model = self.formulas.all([condition, test]).signed(Sign::NotNot);
        self.rules.add(origin, false, &[auxiliary], [implied, in_model]);
        if in_model != Literal::TRUE {
            self.rules.add(origin, false, &[], [Literal::atom(auxiliary), in_model.negated()]);
        }
        auxiliary
    }
}
