//! Checks the components in which source pointers can miss an unfounded set: those with a head cycle,
//! or with a formula that is not monotone. A second solver looks for true atoms that can be dropped.
//!
//! That is needed on total assignments. On partial ones it is done for as long as it pays.

use std::sync::Arc;

use super::adjacency::Adjacency;
use super::circuit::Circuit;
use super::counters::Counters;
use super::loops::Test;
use super::tuning::Tuning;
use crate::budget::Stop;
use crate::sat::{Backend, Cdcl, Context, Interruption, Lit, Propagator, Trail};
use crate::work::{Effort, Pause};

/// An operand of a formula, with its vertex if that is in the formula's component.
#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub weight: i64,
    pub literal: Lit,
    pub vertex: Option<u32>,
}

pub(super) struct Formula {
    pub operands: Vec<Operand>,
    pub test: Test,
}

/// Its vertices are numbered from 0.
#[derive(Default)]
pub(super) struct Component {
    /// By vertex. An atom has no formula.
    pub literals: Vec<Lit>,
    pub formulas: Vec<Option<Box<Formula>>>,
    /// By rule: the body holds and no head outside the component does; its other heads; and the
    /// vertices of its body.
    pub applies: Vec<Lit>,
    pub heads: Adjacency<u32>,
    pub premises: Adjacency<u32>,
}

#[derive(Clone, Default)]
pub(super) struct Minimality {
    components: Arc<[Component]>,
    tuning: Tuning,
    /// The steps that checks of partial assignments may still take. Searching and success add to it.
    credit: i64,
    last_steps: u64,
    next_component: usize,
    tests: Tests,
}

/// What one test leaves to the next.
#[derive(Clone, Default)]
struct Tests {
    solver: Option<Cdcl>,
    /// Large unfounded sets prune best in some programs and small ones in others, so they alternate.
    drops_most: bool,
}

/// Looks for a part of the true atoms that is still a model of the reduct.
struct Tester<'a> {
    component: &'a Component,
    trail: &'a Trail,
    circuit: Circuit,
    counters: Counters,
    /// By vertex, whether it holds in the part. A formula gets its literal when it is first met.
    kept: Vec<Option<Lit>>,
}

impl Component {
    fn true_heads<'a>(&'a self, rule: usize, trail: &'a Trail) -> impl Iterator<Item = u32> {
        self.heads
            .get(rule)
            .iter()
            .copied()
            .filter(|&head| trail.is_true(self.literals[head as usize]))
    }

    /// Otherwise the source pointers have shown the true atoms to be founded.
    fn is_in_doubt(&self, trail: &Trail) -> bool {
        trail.is_total() && self.formulas.iter().any(Option::is_some)
            || (self.applies.iter().enumerate()).any(|(rule, &applies)| {
                self.true_heads(rule, trail).nth(1).is_some() && !trail.is_false(applies)
            })
    }

    /// A clause that is false because a set of true atoms is unfounded, if there is such a set.
    fn violation(
        &self,
        tests: &mut Tests,
        trail: &Trail,
        tuning: Tuning,
        effort: &mut Effort,
    ) -> Result<Option<Vec<Lit>>, Stop> {
        effort.spend(10 + 2 * self.applies.len());
        if !self.is_in_doubt(trail) {
            return Ok(None);
        }
        let mut circuit = Circuit::new(tuning, effort.budget(), effort.bytes_elsewhere);
        if let Some(used) = tests.solver.take() {
            circuit.solver = used.recycled();
        }
        tests.drops_most ^= true;
        let kept = vec![None; self.literals.len()];
        let mut tester =
            Tester { component: self, trail, circuit, counters: Counters::default(), kept };
        effort.spend(500 + 12 * (self.applies.len() + self.literals.len()));
        tester.encode(tests.drops_most)?;
        // A check of a partial assignment may be given up.
        let steps = if trail.is_total() { u64::MAX } else { 100 * self.applies.len() as u64 };
        let mut testing = Effort::new(effort.budget(), steps);
        let answer = tester.circuit.solver.search(&[], &mut tester.counters.sums, &mut testing);
        effort.spend(testing.spent() as usize);
        let clause = match answer {
            Ok(true) => Some(tester.loop_formula()),
            Ok(false) | Err(Pause::Slice) => None,
            Err(Pause::Stopped(stop)) => return Err(stop),
        };
        tests.solver = Some(tester.circuit.solver);
        Ok(clause)
    }
}

impl Tester<'_> {
    fn encode(&mut self, drops_most: bool) -> Result<(), Stop> {
        let (component, trail) = (self.component, self.trail);
        let mut some_dropped = Vec::new();
        for (vertex, &literal) in component.literals.iter().enumerate() {
            if component.formulas[vertex].is_none() && trail.is_true(literal) {
                // The solver tries false first.
                let kept = self.circuit.variable().signed(drops_most);
                self.kept[vertex] = Some(kept);
                some_dropped.push(!kept);
            }
        }
        let mut clause = Vec::new();
        for (rule, &applies) in component.applies.iter().enumerate() {
            if trail.is_false(applies) {
                continue;
            }
            clause.clear();
            clause.extend(
                component.true_heads(rule, trail).filter_map(|head| self.kept[head as usize]),
            );
            if !clause.is_empty() {
                self.circuit.tick()?;
                for &premise in component.premises.get(rule) {
                    clause.push(!self.holds_in_part(premise)?);
                }
                self.circuit.add(clause.iter().copied());
            }
        }
        self.circuit.add(some_dropped);
        Ok(())
    }

    /// While the assignment is partial, whatever may come to hold is taken to.
    fn holds_in_part(&mut self, vertex: u32) -> Result<Lit, Stop> {
        let (vertex, trail) = (vertex as usize, self.trail);
        if let Some(known) = self.kept[vertex] {
            return Ok(known);
        }
        let may_hold = !trail.is_false(self.component.literals[vertex]);
        let formula = self.component.formulas[vertex].as_ref();
        let Some(formula) = formula.filter(|_| may_hold && trail.is_total()) else {
            return Ok(Lit::TRUE.signed(may_hold));
        };
        let mut terms = Vec::new();
        for operand in &formula.operands {
            terms.push(match operand.vertex {
                Some(vertex) => (operand.weight, self.holds_in_part(vertex)?),
                None => (operand.weight, Lit::TRUE.signed(trail.is_true(operand.literal))),
            });
        }
        let counter = self.counters.add(&mut self.circuit, terms)?;
        let mut at_least = |bound| self.counters.at_least(&mut self.circuit, counter, bound);
        let either = match formula.test {
            Test::AtLeast(bound) => [at_least(bound)?, Lit::FALSE],
            Test::Differs(value) => [!at_least(value)?, at_least(value + 1)?],
        };
        Ok(*self.kept[vertex].insert(self.circuit.any(either)))
    }

    /// Whether it holds in the assignment, but not in the part that was found.
    fn is_lost(&self, vertex: u32) -> bool {
        self.kept[vertex as usize].is_some_and(|kept| !self.circuit.solver.is_true(kept))
    }

    fn is_dropped_atom(&self, vertex: u32) -> bool {
        self.component.formulas[vertex as usize].is_none() && self.is_lost(vertex)
    }

    /// One dropped atom is false, or some rule can support the dropped atoms from outside.
    fn loop_formula(&self) -> Vec<Lit> {
        let (component, trail) = (self.component, self.trail);
        let literal = |vertex: u32| component.literals[vertex as usize];
        let earliest = |literals: &mut dyn Iterator<Item = Lit>| {
            literals.min_by_key(|&lit| trail.position(lit))
        };
        let dropped = (0..component.literals.len() as u32).filter(|&it| self.is_dropped_atom(it));
        let mut clause = Vec::from_iter(earliest(&mut dropped.map(|atom| !literal(atom))));
        for (rule, &applies) in component.applies.iter().enumerate() {
            let (heads, premises) = (component.heads.get(rule), component.premises.get(rule));
            let meets =
                |vertices: &[u32]| vertices.iter().any(|&vertex| self.is_dropped_atom(vertex));
            if !meets(heads) || meets(premises) {
                continue;
            }
            let other_heads = component.true_heads(rule, trail).filter(|&head| !self.is_lost(head));
            let blockers = other_heads.map(|head| !literal(head)).chain([applies]);
            let blockers = blockers.chain(premises.iter().map(|&premise| literal(premise)));
            match earliest(&mut blockers.filter(|&lit| trail.is_false(lit))) {
                Some(blocker) => clause.push(blocker),
                None => {
                    let lost = premises.iter().find(|&&premise| self.is_lost(premise));
                    self.pin(*lost.expect("the part satisfies the rule"), &mut clause);
                }
            }
        }
        clause
    }

    /// Adds false literals of which one must change before the vertex has another value in the part.
    fn pin(&self, vertex: u32, clause: &mut Vec<Lit>) {
        let (trail, literal) = (self.trail, self.component.literals[vertex as usize]);
        let as_false = |lit: Lit| lit.signed(trail.is_false(lit));
        if !self.is_lost(vertex) {
            clause.push(as_false(literal));
        }
        let formula = self.component.formulas[vertex as usize].as_ref();
        let Some(formula) = formula.filter(|_| trail.is_true(literal)) else { return };
        for operand in &formula.operands {
            let holds = trail.is_true(operand.literal)
                && !operand.vertex.is_some_and(|it| self.is_lost(it));
            let helps = holds == (operand.weight > 0);
            if matches!(formula.test, Test::Differs(_)) || helps != self.is_lost(vertex) {
                match operand.vertex {
                    Some(inner) => self.pin(inner, clause),
                    None => clause.push(as_false(operand.literal)),
                }
            }
        }
    }
}

impl Minimality {
    pub fn new(components: Vec<Component>, tuning: Tuning) -> Self {
        Self { components: components.into(), tuning, ..Self::default() }
    }

    /// Checks the components in turn, from the one that failed last.
    fn check(&mut self, context: &mut Context) -> Result<(), Interruption> {
        let (trail, effort) = context.split();
        for _ in 0..self.components.len() {
            if let Some(clause) = self.components[self.next_component].violation(
                &mut self.tests,
                trail,
                self.tuning,
                effort,
            )? {
                return Err(Interruption::Violated(clause));
            }
            self.next_component = (self.next_component + 1) % self.components.len();
        }
        Ok(())
    }
}

impl Propagator for Minimality {
    fn propagate(&mut self, context: &mut Context) -> Result<(), Interruption> {
        if self.components.is_empty() {
            return Ok(());
        }
        let (start, is_total) = (context.effort.spent(), context.trail().is_total());
        let searched = start.saturating_sub(std::mem::replace(&mut self.last_steps, start));
        self.credit += (searched.min(1 << 20) * self.tuning.partial_minimality / 100) as i64;
        if !is_total && self.credit <= 0 {
            return Ok(());
        }
        let outcome = self.check(context);
        self.last_steps = context.effort.spent();
        let cost = (self.last_steps - start) as i64;
        if !is_total {
            self.credit += if outcome.is_err() { cost } else { -cost };
        }
        outcome
    }

    fn backtrack(&mut self, _: usize) {}

    fn explain(&mut self, _: Lit, _: u32, _: &Trail, _: usize, _: &mut Vec<Lit>) {
        unreachable!("it implies nothing")
    }

    fn bytes(&self) -> usize {
        let bytes =
            |it: &Component| it.heads.bytes() + it.premises.bytes() + 16 * it.literals.len();
        self.components.iter().map(bytes).sum::<usize>()
            + self.tests.solver.as_ref().map_or(0, Cdcl::bytes)
    }
}
