//! Recursive calls, each with the head above it and what is known to hold in between.
//!
//! Every link of a chain of calls is an instance of a transition whose guards are true. Each
//! refinement here replaces transitions by more specific ones of which that is still true.

use rustc_hash::FxHashMap;

use super::graph::{CallEdge, MOST_GUARDS};
use crate::termination::fuel::{Fuel, GaveUp, OrGaveUp};
use crate::termination::heap::{AbstractHeap, Address, Holds, Renaming};
use crate::termination::logic::row::{self, Row, RowToken};
use crate::termination::logic::{GoalKind, HornRule, Logic, RuleId};
use crate::termination::strongly_connected;

/// No refinement makes more transitions than this, and no more are compared pair by pair.
const MOST_TRANSITIONS: usize = 64;
const MOST_RULES_UNFOLDED: usize = 12;

/// A goal that has succeeded between the head and the recursive call.
#[derive(Clone, Debug)]
pub struct TransitionGuard {
    pub kind: GoalKind,
    pub arguments: Row,
}

#[derive(Clone, Debug)]
pub struct Transition {
    pub from: usize,
    pub to: usize,
    pub head: Row,
    pub guards: Vec<TransitionGuard>,
    pub call: Row,
    variables: usize,
}

/// A row on the heap, by the address of its variables.
type Placed<'a> = (&'a [RowToken], Address);

impl Transition {
    /// None if the call cannot be reached.
    pub fn new(logic: &Logic, fuel: &Fuel, from: usize, edge: &CallEdge) -> OrGaveUp<Option<Self>> {
        let rule = &logic.rules[edge.site.rule];
        let mut guards = failed_tests(logic, edge.site.rule);
        guards.extend(edge.guards.iter().map(|&at| TransitionGuard {
            kind: rule.body[at].kind,
            arguments: rule.body[at].arguments.clone(),
        }));
        let (head, call) = (rule.head.clone(), rule.body[edge.site.goal].arguments.clone());
        fuel.spend(
            head.len()
                + call.len()
                + guards.iter().map(|guard| guard.arguments.len()).sum::<usize>(),
        )?;
        let written =
            Self { from, to: edge.to, head, guards, call, variables: rule.variables.len() };
        if written.guards.iter().all(|guard| guard.kind != GoalKind::Unify) {
            return Ok(Some(written));
        }
        let mut heap = AbstractHeap::new(fuel);
        let base = heap.variables(written.variables);
        rebuild(
            &mut heap,
            (from, edge.to),
            (&written.head, base),
            written.placed(base).collect(),
            (&written.call, base),
        )
    }

    fn placed(&self, base: Address) -> impl Iterator<Item = (GoalKind, Placed<'_>)> {
        self.guards.iter().map(move |guard| (guard.kind, (&guard.arguments[..], base)))
    }

    /// Where the variables of the two lie, if the other can come straight after this one.
    fn meets(&self, next: &Self, heap: &mut AbstractHeap) -> OrGaveUp<Option<[Address; 2]>> {
        if self.to != next.from {
            return Ok(None);
        }
        let bases = [self.variables, next.variables].map(|count| heap.variables(count));
        Ok(unify(heap, (&self.call, bases[0]), (&next.head, bases[1]))?.then_some(bases))
    }

    fn unfolded(&self, fuel: &Fuel, at: usize, rule: &HornRule) -> OrGaveUp<Option<Self>> {
        let mut heap = AbstractHeap::new(fuel);
        let [base, inner] =
            [self.variables, rule.variables.len()].map(|count| heap.variables(count));
        if !unify(&mut heap, (&self.guards[at].arguments, base), (&rule.head, inner))? {
            return Ok(None);
        }
        let mut guards: Vec<_> = self.placed(base).collect();
        guards.remove(at);
        guards.extend(
            rule.body
                .iter()
                .take(MOST_GUARDS)
                .map(|goal| (goal.kind, (&goal.arguments[..], inner))),
        );
        rebuild(&mut heap, (self.from, self.to), (&self.head, base), guards, (&self.call, base))
    }
}

/// A rule is only reached if each test that guards a cut in the rules before it has failed.
fn failed_tests(logic: &Logic, id: RuleId) -> Vec<TransitionGuard> {
    let rule = &logic.rules[id];
    let earlier = logic.procedures[rule.procedure].rules.iter().take_while(|&&other| other != id);
    let failed = earlier.take(MOST_GUARDS).filter_map(|&other| {
        let HornRule { head, body, .. } = &logic.rules[other];
        let [test, cut, ..] = &body[..] else { return None };
        let (GoalKind::Compare(comparison), GoalKind::Cut | GoalKind::Commit) =
            (test.kind, cut.kind)
        else {
            return None;
        };
        let takes_all = head.iter().zip(0..).all(|(&token, at)| token == RowToken::Variable(at));
        let value = |token: &RowToken| match *token {
            RowToken::Variable(at) => row::terms(&rule.head).nth(at as usize).map(<[_]>::to_vec),
            other => Some(vec![other]),
        };
        let sides = test.arguments.iter().map(value).collect::<Option<Vec<_>>>()?;
        (takes_all && logic.language.dialect().is_top_down).then(|| TransitionGuard {
            kind: GoalKind::Compare(comparison.negated()),
            arguments: sides.concat(),
        })
    });
    failed.collect()
}

fn unify(
    heap: &mut AbstractHeap,
    (left, left_base): Placed,
    (right, right_base): Placed,
) -> OrGaveUp<bool> {
    let (one, other) = (heap.load(left, left_base)?, heap.load(right, right_base)?);
    Ok(heap.unify(one, other, row::terms(left).count())? != Holds::No)
}

/// Carries out the guards that are unifications, and reads the transition back.
fn rebuild(
    heap: &mut AbstractHeap,
    (from, to): (usize, usize),
    head: Placed,
    mut guards: Vec<(GoalKind, Placed)>,
    call: Placed,
) -> OrGaveUp<Option<Transition>> {
    for &(kind, (sides, base)) in &guards {
        let is_equation = kind == GoalKind::Unify;
        let holds = !is_equation || {
            let (left, right) = row::split_term(sides);
            unify(heap, (left, base), (right, base))?
        };
        if !holds || kind == GoalKind::Fail {
            return Ok(None);
        }
    }
    guards.retain(|(kind, _)| {
        use GoalKind::{Between, Call, Compare, Evaluate, Successor};
        matches!(kind, Call(_) | Evaluate | Compare(_) | Successor | Between)
    });
    guards.truncate(MOST_GUARDS);
    let mut renaming = Renaming::default();
    let mut read = |(row, base): Placed| {
        let first = heap.load(row, base)?;
        heap.store(first, row::terms(row).count(), &mut renaming)?.ok_or(GaveUp)
    };
    let (head, call) = (read(head)?, read(call)?);
    let guards = guards
        .into_iter()
        .map(|(kind, row)| Ok(TransitionGuard { kind, arguments: read(row)? }))
        .collect::<OrGaveUp<_>>()?;
    Ok(Some(Transition { from, to, head, guards, call, variables: renaming.addresses.len() }))
}

/// The sets of transitions that a chain could stay in for ever.
pub fn cycles(fuel: &Fuel, transitions: Vec<Transition>) -> OrGaveUp<Vec<Vec<Transition>>> {
    let count = transitions.len();
    let (mut links, mut junctions) = (Vec::new(), FxHashMap::default());
    let mut heap = AbstractHeap::new(fuel);
    let empty = heap.mark();
    fuel.spend(count)?;
    for (at, transition) in transitions.iter().enumerate() {
        if count > MOST_TRANSITIONS {
            let [from, to] = [transition.from, transition.to].map(|node| {
                let next = count + junctions.len();
                *junctions.entry(node).or_insert(next)
            });
            links.extend([(from, at), (at, to)]);
            continue;
        }
        for (other, next) in transitions.iter().enumerate() {
            if transition.meets(next, &mut heap)?.is_some() {
                links.push((at, other));
            }
            heap.undo(empty);
        }
    }
    let mut transitions: Vec<_> = transitions.into_iter().map(Some).collect();
    let mut parts = strongly_connected(count + junctions.len(), links.iter().copied());
    parts.retain(|part| {
        part.len() > 1 || (count <= MOST_TRANSITIONS && links.contains(&(part[0], part[0])))
    });
    let take = |part: Vec<usize>| {
        part.into_iter().filter_map(|at| transitions.get_mut(at)?.take()).collect()
    };
    Ok(parts.into_iter().map(take).collect())
}

/// Splits transitions by the rule that answers each of their guards. None if that changes nothing.
pub fn unfold_guards(
    logic: &Logic,
    fuel: &Fuel,
    part: &[Transition],
) -> OrGaveUp<Option<Vec<Transition>>> {
    let (mut refined, mut has_changed) = (Vec::new(), false);
    for transition in part {
        let mut cases = vec![transition.clone()];
        // An unfolded guard's goals go to the end, so the guards before it keep their places.
        for at in (0..transition.guards.len()).rev() {
            let GoalKind::Call(callee) = transition.guards[at].kind else { continue };
            let is_in_place = |case: &Transition| {
                case.guards.get(at).is_some_and(|guard| guard.kind == GoalKind::Call(callee))
            };
            if logic.procedures[callee].rules.len() > MOST_RULES_UNFOLDED
                || !cases.iter().all(is_in_place)
            {
                continue;
            }
            let mut more = Vec::new();
            for case in &cases {
                for rule in logic.rules_of(callee) {
                    more.extend(case.unfolded(fuel, at, rule)?);
                }
            }
            if more.len() <= (MOST_TRANSITIONS / part.len()).max(1) {
                (cases, has_changed) = (more, true);
            }
        }
        refined.append(&mut cases);
    }
    Ok(has_changed.then_some(refined))
}

/// Transitions that take two links of a chain at once. None if there are too many.
pub fn pair_up(fuel: &Fuel, part: &[Transition]) -> OrGaveUp<Option<Vec<Transition>>> {
    let mut pairs = Vec::new();
    for (first, second) in
        part.iter().flat_map(|first| part.iter().map(move |second| (first, second)))
    {
        let mut heap = AbstractHeap::new(fuel);
        fuel.spend(1)?;
        let Some([one, other]) = first.meets(second, &mut heap)? else { continue };
        let guards = first.placed(one).chain(second.placed(other)).collect();
        pairs.extend(rebuild(
            &mut heap,
            (first.from, second.to),
            (&first.head, one),
            guards,
            (&second.call, other),
        )?);
        if pairs.len() > MOST_TRANSITIONS {
            return Ok(None);
        }
    }
    Ok(Some(pairs))
}
