//! Shortcuts for deciding whether there is a stable model at all. Each atom gets those that hold for
//! the rules which depend on it, so an unrelated rule switches none of them off.
//!
//! - Rules on which no constraint and no loop through `not` depends can always be satisfied afterwards.
//! - Atoms on which nothing under `not` or in a formula depends need no support: a classical model
//!   of their rules contains a minimal one.
//! - Among those, `-p` can be the negation of `p`. Adding `-p` to a model that has neither can break only
//!   the rules that match `-p`, so it is enough that each of these is the contrapositive of another.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::adjacency::Adjacency;
use super::rules::{atoms_of, open_rules};
use crate::budget::{Budget, Stop};
use crate::ground::{AtomId, GroundProgram, GroundRule, Literal, Origin, State, Subject};
use crate::program::asp::Sign;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It is true exactly as in a stable model.
    Exact,
    /// It may be true without support.
    Classical,
    /// It is the negation of its opposite.
    Merged,
    /// Its rules are left out.
    Idle,
}

/// The default relaxes nothing.
#[derive(Default)]
pub(super) struct Relaxation {
    roles: Vec<Role>,
    is_dropped: Vec<bool>,
    /// Each `-p` that is merged, with its `p`.
    pub merged: Vec<[AtomId; 2]>,
}

/// An atom with a sign, as twice its number and one more if it is false.
type Clause = SmallVec<[u32; 4]>;

/// From each atom and formula to all that its value depends on.
struct Dependencies {
    graph: Adjacency<u32>,
    atoms: usize,
}

fn is_matched(literal: &Literal) -> bool {
    literal.sign() == Sign::Plain && literal.as_atom().is_some()
}

impl Dependencies {
    fn new(ground: &GroundProgram, budget: &Budget) -> Result<Self, Stop> {
        let mut dependencies = Self { graph: Adjacency::default(), atoms: ground.atom_count() };
        let mut edges = Vec::<(u32, u32)>::new();
        for (_, rule) in open_rules(ground) {
            budget.tick_holding(|| ground.bytes() + 12 * edges.capacity())?;
            let mut heads = atoms_of(ground.rules.head(rule));
            let Some(first) = heads.next() else { continue };
            edges.extend(heads.flat_map(|other| [(first, other), (other, first)]));
            edges.extend(ground.rules.body(rule).iter().map(|&it| (first, dependencies.place(it))));
        }
        for node in 0..ground.formulas.nodes.len() {
            budget.tick_holding(|| ground.bytes() + 12 * edges.capacity())?;
            let (from, operands) =
                (dependencies.place(Literal::node(node)), ground.formulas.operands(node));
            edges.extend(operands.into_iter().map(|operand| (from, dependencies.place(operand))));
        }
        let places = dependencies.atoms + ground.formulas.nodes.len();
        dependencies.graph =
            Adjacency::of(places, edges.iter().map(|&(from, to)| (from as usize, to)));
        Ok(dependencies)
    }

    fn place(&self, literal: Literal) -> u32 {
        match literal.subject() {
            Subject::Atom(atom) => atom,
            Subject::Node(node) => (self.atoms + node) as u32,
        }
    }

    /// What the constraints and the loops through `not` or a formula depend on.
    fn relevant(&self, ground: &GroundProgram, budget: &Budget) -> Result<Vec<bool>, Stop> {
        let mut component_of = vec![None; self.graph.len()];
        for (component, place) in self.graph.cyclic_components(budget)?.pairs() {
            component_of[place as usize] = Some(component as u32);
        }
        let mut roots = Vec::new();
        for (_, rule) in open_rules(ground) {
            let component =
                atoms_of(ground.rules.head(rule)).next().map(|head| component_of[head as usize]);
            let may_forbid = |literal: &&Literal| match component {
                None => true,
                Some(component) => {
                    !is_matched(literal)
                        && component.is_some()
                        && component == component_of[self.place(**literal) as usize]
                }
            };
            roots.extend(
                ground.rules.body(rule).iter().filter(may_forbid).map(|&it| self.place(it)),
            );
        }
        Ok(self.graph.reached_from(roots))
    }
}

impl Relaxation {
    /// It relaxes nothing unless that spares a disjunction its supports: else the completion is no burden.
    pub fn new(ground: &GroundProgram, budget: &Budget) -> Result<Self, Stop> {
        let is_disjunction = |rule: &GroundRule| ground.rules.head(rule).len() > 1;
        if !ground.rules.list.iter().any(is_disjunction) {
            return Ok(Self::default());
        }
        let dependencies = Dependencies::new(ground, budget)?;
        let is_relevant = dependencies.relevant(ground, budget)?;
        let first_head = |rule| atoms_of(ground.rules.head(rule)).next().map(|head| head as usize);
        let is_kept = |rule| first_head(rule).is_none_or(|head| is_relevant[head]);
        let kept = open_rules(ground).map(|(_, rule)| rule).filter(|rule| is_kept(rule));
        let tested =
            kept.clone().flat_map(|rule| ground.rules.body(rule)).filter(|it| !is_matched(it));
        let is_exact =
            dependencies.graph.reached_from(tested.map(|&it| dependencies.place(it)).collect());
        if !kept
            .filter(|rule| is_disjunction(rule))
            .filter_map(first_head)
            .any(|head| !is_exact[head])
        {
            return Ok(Self::default());
        }
        let role = |atom: usize| match (is_exact[atom], is_relevant[atom]) {
            (true, _) => Role::Exact,
            (false, true) => Role::Classical,
            (false, false) => Role::Idle,
        };
        let roles = (0..ground.atom_count()).map(role).collect();
        let is_dropped = ground.rules.list.iter().map(|rule| !is_kept(rule)).collect();
        let mut relaxation = Self { roles, is_dropped, merged: Vec::new() };
        relaxation.merge_opposites(ground, budget)?;
        Ok(relaxation)
    }

    pub fn is_loose(&self) -> bool {
        !self.roles.is_empty()
    }

    #[inline]
    pub fn role(&self, atom: AtomId) -> Role {
        self.roles.get(atom as usize).copied().unwrap_or(Role::Exact)
    }

    #[inline]
    pub fn keeps(&self, rule: u32) -> bool {
        self.is_dropped.get(rule as usize) != Some(&true)
    }

    fn merge_opposites(&mut self, ground: &GroundProgram, budget: &Budget) -> Result<(), Stop> {
        let is_classical = |atom| {
            self.role(atom) == Role::Classical && ground.atoms.state(atom) == State::Possible
        };
        let mut pairs = Vec::new();
        for rule in
            ground.rules.list.iter().filter(|rule| matches!(rule.origin(), Origin::Opposites(_)))
        {
            let mut atoms = SmallVec::<[AtomId; 2]>::from_iter(atoms_of(ground.rules.body(rule)));
            atoms.sort_by_key(|&atom| !ground.atoms.relation(atom).predicate.negative);
            if let [negative, positive] = atoms[..]
                && is_classical(negative)
                && is_classical(positive)
            {
                pairs.push([negative, positive]);
            }
        }
        // A rule that is no contrapositive costs the predicates that it matches their merging.
        while !pairs.is_empty() {
            let (contrapositives, refused) = self.contrapositives(ground, &pairs, budget)?;
            if refused.is_empty() {
                contrapositives.into_iter().for_each(|rule| self.is_dropped[rule as usize] = true);
                break;
            }
            pairs.retain(|&[negative, _]| !refused.contains(&ground.atoms.predicate_of(negative)));
        }
        pairs.iter().for_each(|&[negative, _]| self.roles[negative as usize] = Role::Merged);
        self.merged = pairs;
        Ok(())
    }

    /// The rules that match a merged atom and say nothing new, and the predicates that others match.
    fn contrapositives(
        &self,
        ground: &GroundProgram,
        pairs: &[[AtomId; 2]],
        budget: &Budget,
    ) -> Result<(Vec<u32>, FxHashSet<usize>), Stop> {
        let mut signed = Vec::from_iter((0..ground.atom_count() as u32).map(|atom| 2 * atom));
        pairs.iter().for_each(|&[negative, positive]| signed[negative as usize] = 2 * positive + 1);
        let merged_in =
            |rule| atoms_of(ground.rules.body(rule)).filter(|&atom| signed[atom as usize] % 2 == 1);
        let clause = |rule: &GroundRule| {
            let (head, body) = (ground.rules.head(rule), ground.rules.body(rule));
            let denied = atoms_of(body).map(|atom| signed[atom as usize] ^ 1);
            let mut clause =
                Clause::from_iter(denied.chain(atoms_of(head).map(|it| signed[it as usize])));
            clause.sort_unstable();
            clause.dedup();
            (!rule.is_choice() && body.iter().all(is_matched)).then_some(clause)
        };
        let kept = open_rules(ground).filter(|&(number, _)| self.keeps(number));
        let mut known = FxHashSet::default();
        for (_, rule) in kept.clone().filter(|(_, rule)| merged_in(rule).next().is_none()) {
            budget.tick_holding(|| ground.bytes() + 32 * known.capacity())?;
            known.extend(clause(rule));
        }
        let follows = |clause: Clause| {
            known.contains(&clause) || clause.windows(2).any(|it| it[0] ^ 1 == it[1])
        };
        let (mut contrapositives, mut refused) = (Vec::new(), FxHashSet::default());
        for (number, rule) in kept.filter(|(_, rule)| merged_in(rule).next().is_some()) {
            budget.tick()?;
            if clause(rule).is_some_and(follows) {
                contrapositives.push(number);
            } else {
                refused.extend(merged_in(rule).map(|atom| ground.atoms.predicate_of(atom)));
            }
        }
        Ok((contrapositives, refused))
    }
}
