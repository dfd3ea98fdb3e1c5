//! How the sizes of the arguments are related in every answer, as `a + b = c` is for `append/3`.
//!
//! The least model is approximated by one polyhedron for each procedure: convex hulls, then widening.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cone::{Vector, dot, dual, narrow, unit};
use super::graph::MOST_GUARDS;
use super::norm::Norm;
use super::system::{LinearSystem, SizeRelations};
use super::transition::Transition;
use crate::termination::fuel::{Fuel, GaveUp, OrGaveUp};
use crate::termination::logic::row;
use crate::termination::logic::{GoalKind, Logic, ProcedureId};

/// Nothing is assumed of procedures further away, so a proof's cost does not grow with the program.
const MOST_PROCEDURES: usize = 40;
const MOST_RULES: usize = 48;
const ROUNDS_BEFORE_WIDENING: usize = 4;
const MOST_ROUNDS: usize = 16;

/// The procedures that the guards call, and the nearest of those that they call in turn.
pub fn nearby(logic: &Logic, transitions: &[Transition]) -> Vec<ProcedureId> {
    let guards = transitions.iter().flat_map(|transition| &transition.guards);
    let mut found: Vec<_> = guards
        .filter_map(
            |guard| if let GoalKind::Call(callee) = guard.kind { Some(callee) } else { None },
        )
        .collect();
    let (mut seen, mut next) = (FxHashSet::default(), 0);
    found.retain(|&procedure| seen.insert(procedure));
    while next < found.len() && found.len() < MOST_PROCEDURES {
        found.extend(
            logic.callees(found[next]).take(8 * MOST_RULES).filter(|&callee| seen.insert(callee)),
        );
        next += 1;
    }
    found.truncate(MOST_PROCEDURES);
    found
}

/// A component that takes more than `steps` is left with no relation.
pub fn infer(
    logic: &Logic,
    fuel: &Fuel,
    norm: &Norm,
    procedures: &[ProcedureId],
    steps: u64,
) -> SizeRelations {
    let component = |procedure: &ProcedureId| logic.procedures[*procedure].component;
    let mut procedures = procedures.to_vec();
    procedures.retain(|&at| {
        logic.procedures[at].is_table || logic.procedures[at].rules.len() <= MOST_RULES
    });
    procedures.sort_by_key(component);
    let mut inference =
        RelationInference { logic, fuel, norm, relations: SizeRelations::default() };
    for members in procedures.chunk_by(|one, other| component(one) == component(other)) {
        let outcome = match logic.procedures[members[0]].rules.len() {
            rows if rows > MOST_RULES => {
                fuel.within(u64::from(u32::MAX), || inference.summarise(members[0]))
            }
            _ => fuel.within(steps, || inference.solve(members)),
        };
        if outcome.is_none() {
            members.iter().for_each(|member| _ = inference.relations.remove(member));
        }
    }
    inference.relations
}

struct RelationInference<'a> {
    logic: &'a Logic,
    fuel: &'a Fuel<'a>,
    norm: &'a Norm<'a>,
    relations: SizeRelations,
}

fn satisfies(generators: &[Vector], constraint: &[i64]) -> bool {
    generators.iter().all(|generator| dot(generator, constraint) >= 0)
}

impl RelationInference<'_> {
    fn dimension(&self, procedure: ProcedureId) -> usize {
        1 + self.logic.procedures[procedure].arity
    }

    fn solve(&mut self, members: &[ProcedureId]) -> OrGaveUp<()> {
        let mut generators = FxHashMap::<ProcedureId, Vec<Vector>>::default();
        members.iter().for_each(|&member| _ = self.relations.insert(member, vec![vec![-1]]));
        if !self.logic.component(members[0]).is_recursive {
            return self.recompute(members[0]);
        }
        let mut growths = vec![0; members.len()];
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for (&member, growth) in members.iter().zip(&mut growths) {
                let (old, mut new) =
                    (generators.entry(member).or_default(), self.consequences(member)?);
                if self.relations[&member].iter().all(|constraint| satisfies(&new, constraint)) {
                    continue;
                }
                (has_grown, *growth) = (true, *growth + 1);
                new.extend_from_slice(old);
                let dimension = self.dimension(member);
                let mut constraints = dual(self.fuel, dimension, &new)?;
                if *growth > MOST_ROUNDS {
                    return Err(GaveUp);
                } else if *growth > ROUNDS_BEFORE_WIDENING {
                    let widened = widen(&self.relations[&member], old, constraints, &new);
                    constraints =
                        dual(self.fuel, dimension, &dual(self.fuel, dimension, &widened)?)?;
                }
                *old = dual(self.fuel, dimension, &constraints)?;
                self.relations.insert(member, constraints);
            }
        }
        // One more application of the rules wins back some of what widening lost.
        members.iter().try_for_each(|&member| self.recompute(member))
    }

    fn recompute(&mut self, procedure: ProcedureId) -> OrGaveUp<()> {
        let generators = self.consequences(procedure)?;
        self.relations.insert(procedure, dual(self.fuel, self.dimension(procedure), &generators)?);
        Ok(())
    }

    fn consequences(&self, procedure: ProcedureId) -> OrGaveUp<Vec<Vector>> {
        let mut generators = Vec::new();
        for rule in self.logic.rules_of(procedure) {
            let goals: Vec<_> = rule
                .body
                .iter()
                .take(MOST_GUARDS)
                .map(|goal| (goal.kind, &goal.arguments[..]))
                .collect();
            let system = LinearSystem::new(self.logic, self.fuel, self.norm);
            generators.extend(system.project(row::terms(&rule.head), &goals, &self.relations)?);
        }
        Ok(generators)
    }

    /// For a large table: bounds on each column, and on the difference of each two.
    fn summarise(&mut self, table: ProcedureId) -> OrGaveUp<()> {
        let dimension = self.dimension(table).min(7);
        let mut least = vec![vec![Some(i128::MAX); dimension]; dimension];
        let mut system = LinearSystem::new(self.logic, self.fuel, self.norm);
        for fact in self.logic.rules_of(table) {
            let columns =
                row::terms(&fact.head).take(dimension - 1).map(|term| system.fixed_measure(term));
            let measures =
                [Ok(Some(0))].into_iter().chain(columns).collect::<OrGaveUp<Vec<_>>>()?;
            for (bounds, more) in least.iter_mut().zip(&measures) {
                for (bound, less) in bounds.iter_mut().zip(&measures) {
                    *bound = bound
                        .zip(more.zip(*less))
                        .map(|(bound, (more, less))| bound.min((more - less).into()));
                }
            }
        }
        let mut relation = Vec::new();
        for (more, less) in
            (0..dimension).flat_map(|more| (0..dimension).map(move |less| (more, less)))
        {
            if let Some(bound) = least[more][less].filter(|_| more != less) {
                relation.push(difference(dimension, more, less, narrow(bound)?));
            }
        }
        self.relations.insert(table, relation);
        Ok(())
    }
}

/// The constraint that one coordinate exceeds another by `gap` or more. Coordinate 0 stands for zero.
fn difference(dimension: usize, more: usize, less: usize, gap: i64) -> Vector {
    let mut constraint = unit(dimension, more);
    constraint[less] = -1;
    constraint[0] = -gap;
    constraint
}

/// The standard widening of polyhedra: keeps the old constraints that still hold, and each new one
/// that is tight at the same old generators as an old one. Adds the simple bounds that hold.
fn widen(
    old: &[Vector],
    old_points: &[Vector],
    mut new: Vec<Vector>,
    new_points: &[Vector],
) -> Vec<Vector> {
    let touched = |constraint: &Vector| {
        old_points.iter().map(|point| dot(point, constraint) == 0).collect::<Vec<_>>()
    };
    let faces: Vec<_> = old.iter().map(touched).collect();
    new.retain(|constraint| faces.contains(&touched(constraint)));
    let dimension = new_points[0].len();
    new.push(unit(dimension, 0));
    new.extend(old.iter().filter(|constraint| satisfies(new_points, constraint)).cloned());
    for (more, less) in (0..dimension).flat_map(|more| (0..dimension).map(move |less| (more, less)))
    {
        let mut bounds = [1, 0, -1].into_iter().map(|gap| difference(dimension, more, less, gap));
        new.extend(bounds.find(|bound| more != less && satisfies(new_points, bound)));
    }
    new
}
