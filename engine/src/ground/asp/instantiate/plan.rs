//! Orders the parts of a body: tests as soon as they can be made, then what binds most cheaply.

use super::Grounder;
use crate::budget::Stop;
use crate::ground::asp::expression::{Expression, Slot};
use crate::ground::asp::rule::{Aggregate, Conditional, Head, Part, Pattern, Rule};
use crate::ground::atoms::Path;
use crate::program::asp::Sign;
use crate::source::Span;
use crate::term::Comparison;

pub(super) type Plan<'r> = Vec<Step<'r>>;

pub(super) struct Step<'r> {
    /// The number of its part.
    pub part: usize,
    pub action: Action<'r>,
    pub binds: Vec<Slot>,
}

pub(super) enum Action<'r> {
    /// Goes through all rows, or those that an index has for the values of the expressions.
    Scan(&'r Pattern, Option<(usize, Vec<&'r Expression>)>),
    Find(Sign, &'r Pattern),
    Compare(&'r Expression, Comparison, &'r Expression),
    /// Matches the first against the value of the second.
    Assign(&'r Expression, &'r Expression),
    /// Tests the variable, unless it binds it.
    Range(Slot, &'r [Expression; 2], Option<Span>),
    Defined(&'r Expression),
    /// With a guard, it matches that against each value that the aggregate may have.
    Aggregate(AggregatePlan<'r>, Option<&'r Expression>),
    Conditional(ConditionalPlan<'r>),
    Fail,
}

pub(super) struct AggregatePlan<'r> {
    pub aggregate: &'r Aggregate,
    /// The guard that an earlier step has given the aggregate's value, if any.
    pub assigned: Option<&'r Expression>,
    pub elements: Vec<Plan<'r>>,
    /// Whether more elements may be found later.
    pub is_open: bool,
}

pub(super) struct ConditionalPlan<'r> {
    pub conditional: &'r Conditional,
    pub condition: Plan<'r>,
    pub alternatives: Vec<Plan<'r>>,
    /// Whether more instances of the condition may be found later.
    pub is_open: bool,
}

pub(super) struct RulePlan<'r> {
    pub body: Plan<'r>,
    pub head: Vec<ConditionalPlan<'r>>,
}

/// How many rows a relation that is still growing is taken to have, at least.
const OPEN_ROWS: f64 = 1000.0;
/// How many values an interval is taken to have, if its ends are computed.
const COMPUTED_RANGE: f64 = 30.0;
/// These costs are so high that such a part is used only when nothing else can bind.
const AGGREGATE_VALUES: f64 = 1e12;
const IMPLIED_RANGE: f64 = 1e13;

/// The largest subterms of a pattern that have values.
#[derive(Default)]
struct Keys<'r> {
    paths: Vec<Path>,
    terms: Vec<&'r Expression>,
    free: usize,
}

impl<'r> Keys<'r> {
    fn of(pattern: &'r Pattern, bound: &[bool]) -> Self {
        let mut keys = Self::default();
        keys.collect(&pattern.arguments, &mut Path::new(), bound);
        keys
    }

    fn collect(&mut self, terms: &'r [Expression], path: &mut Path, bound: &[bool]) {
        for (term, at) in terms.iter().zip(0..) {
            path.push(at);
            match term {
                _ if term.is_known(&|slot| bound[slot]) => {
                    self.paths.push(path.clone());
                    self.terms.push(term);
                }
                Expression::Function(_, arguments) => self.collect(arguments, path, bound),
                _ => self.free += 1,
            }
            path.pop();
        }
    }
}

/// Whether the part needs nothing more, and binds nothing.
fn is_test(part: &Part, bound: &[bool]) -> bool {
    let is_known = |term: &Expression| term.is_known(&|slot| bound[slot]);
    match part {
        Part::Atom(_, atom) => atom.arguments.iter().all(is_known),
        Part::Compare(left, _, right) => is_known(left) && is_known(right),
        Part::Range(slot, ends, _) => bound[*slot] && ends.iter().all(is_known),
        Part::Bounded(slot, _) => bound[*slot],
        Part::Defined(term) => is_known(term),
        Part::Aggregate(aggregate) => {
            aggregate.needs.iter().all(|&slot| bound[slot])
                && aggregate.guards.iter().all(|(_, term)| is_known(term))
        }
        Part::Conditional(conditional) => conditional.needs.iter().all(|&slot| bound[slot]),
        Part::False => true,
    }
}

/// The side of an equation that can be matched, and the side that has a value.
fn assignment<'r>(sides: [&'r Expression; 2], bound: &[bool]) -> Option<[&'r Expression; 2]> {
    let is_bound = |slot: Slot| bound[slot];
    let known = sides.iter().position(|side| side.is_known(&is_bound))?;
    sides[1 - known].is_solvable(&is_bound).then(|| [sides[1 - known], sides[known]])
}

/// The guard that the aggregate's value can be assigned to.
fn assigned<'r>(aggregate: &'r Aggregate, bound: &[bool]) -> Option<&'r Expression> {
    let is_bound = |slot: Slot| bound[slot];
    let is_ready = aggregate.sign == Sign::Plain && aggregate.needs.iter().copied().all(is_bound);
    let equal = aggregate.guards.iter().filter(|guard| is_ready && guard.0 == Comparison::Equal);
    equal
        .map(|guard| &guard.1)
        .find(|term| !term.is_known(&is_bound) && term.is_solvable(&is_bound))
}

/// The guard of this part that a step of the plan assigns.
fn assigned_by<'r>(plan: &[Step<'r>], part: usize) -> Option<&'r Expression> {
    plan.iter().find_map(|step| match step.action {
        Action::Aggregate(_, guard) if step.part == part => guard,
        _ => None,
    })
}

impl Grounder<'_> {
    /// `first` is the number of an atom to start from.
    pub(super) fn plan_rule<'r>(
        &mut self,
        rule: &'r Rule,
        first: Option<usize>,
    ) -> Result<RulePlan<'r>, Stop> {
        let mut bound = vec![false; rule.slots];
        let body = self.plan(&rule.body, &mut bound, first)?;
        let conditionals =
            if let Head::Disjunction(_, parts) = &rule.head { &parts[..] } else { &[] };
        let head =
            conditionals.iter().map(|conditional| self.plan_conditional(conditional, &mut bound));
        Ok(RulePlan { body, head: head.collect::<Result<_, _>>()? })
    }

    pub(super) fn plan<'r>(
        &mut self,
        parts: &'r [Part],
        bound: &mut [bool],
        mut first: Option<usize>,
    ) -> Result<Plan<'r>, Stop> {
        let (mut plan, mut left) = (Vec::new(), Vec::from_iter(0..parts.len()));
        loop {
            let mut tests = Vec::from_iter(left.extract_if(.., |at| is_test(&parts[*at], bound)));
            tests.sort_by_key(|&at| match parts[at] {
                Part::Aggregate(_) | Part::Conditional(_) => 2,
                Part::Atom(..) => 1,
                _ => 0,
            });
            for part in tests {
                let mut action = self.test(&parts[part], bound)?;
                if let Some(Action::Aggregate(test, _)) = &mut action {
                    test.assigned = assigned_by(&plan, part);
                }
                plan.extend(action.map(|action| Step { part, action, binds: Vec::new() }));
            }
            if left.is_empty() {
                return Ok(plan);
            }
            let mut best = None;
            for (place, &at) in left.iter().enumerate() {
                self.tick()?;
                let cost =
                    if first == Some(at) { Some(-1.0) } else { self.cost(&parts[at], bound) };
                if let Some(cost) = cost.filter(|&cost| best.is_none_or(|(_, least)| cost < least))
                {
                    best = Some((place, cost));
                }
            }
            first = None;
            let step = best.map(|(place, _)| self.binder(parts, left[place], bound)).transpose()?;
            let Some(step) = step.flatten() else {
                // In a safe rule, only a term that is always undefined can leave a variable free.
                return Ok(vec![Step { part: 0, action: Action::Fail, binds: Vec::new() }]);
            };
            // An aggregate that has given a value is still to be tested.
            left.retain(|&at| at != step.part || matches!(parts[at], Part::Aggregate(_)));
            plan.push(step);
        }
    }

    /// About how many ways the part has to bind its variables. None if it cannot yet.
    fn cost(&self, part: &Part, bound: &[bool]) -> Option<f64> {
        let width = |ends: &[Expression; 2]| match ends {
            [Expression::Value(least), Expression::Value(greatest)] => {
                let number = |end| self.bindings.values.as_integer(end).map_or(0.0, f64::from);
                (number(*greatest) - number(*least) + 1.0).max(0.0)
            }
            _ => COMPUTED_RANGE,
        };
        match part {
            Part::Atom(Sign::Plain, atom) => {
                let (relation, keys) =
                    (&self.atoms.relations[atom.predicate], Keys::of(atom, bound));
                let rows =
                    (relation.rows.len() as f64).max(OPEN_ROWS * f64::from(relation.is_open));
                Some(rows.powf(keys.free as f64 / (keys.free + keys.terms.len()) as f64))
            }
            Part::Compare(left, Comparison::Equal, right) => {
                assignment([left, right], bound).map(|_| 0.5)
            }
            Part::Range(_, ends, _) => {
                ends.iter().all(|end| end.is_known(&|slot| bound[slot])).then(|| width(ends))
            }
            Part::Bounded(_, ends) => Some(IMPLIED_RANGE + width(ends)),
            Part::Aggregate(aggregate) => assigned(aggregate, bound).map(|_| AGGREGATE_VALUES),
            _ => None,
        }
    }

    fn binder<'r>(
        &mut self,
        parts: &'r [Part],
        part: usize,
        bound: &mut [bool],
    ) -> Result<Option<Step<'r>>, Stop> {
        let (mut binds, mut matched) = (Vec::new(), &[][..]);
        let action = match &parts[part] {
            Part::Atom(_, atom) => {
                let Keys { paths, terms, .. } = Keys::of(atom, bound);
                let index = (!terms.is_empty()).then(|| self.atoms.index(atom.predicate, paths));
                matched = &atom.arguments;
                Action::Scan(atom, index.map(|index| (index, terms)))
            }
            Part::Compare(left, _, right) => {
                let Some([free, known]) = assignment([left, right], bound) else { return Ok(None) };
                matched = std::slice::from_ref(free);
                Action::Assign(free, known)
            }
            Part::Range(slot, ends, span) => {
                binds.push(*slot);
                Action::Range(*slot, ends, Some(*span))
            }
            Part::Bounded(slot, ends) => {
                binds.push(*slot);
                Action::Range(*slot, ends, None)
            }
            Part::Aggregate(aggregate) => {
                let guard = assigned(aggregate, bound);
                matched = guard.map_or(&[], std::slice::from_ref);
                Action::Aggregate(self.plan_aggregate(aggregate, bound)?, guard)
            }
            _ => return Ok(None),
        };
        binds.iter().for_each(|&slot| bound[slot] = true);
        for term in matched {
            term.visit_slots(&mut |slot| {
                if !std::mem::replace(&mut bound[slot], true) {
                    binds.push(slot);
                }
            });
        }
        Ok(Some(Step { part, action, binds }))
    }

    fn test<'r>(&mut self, part: &'r Part, bound: &mut [bool]) -> Result<Option<Action<'r>>, Stop> {
        self.tick()?;
        Ok(Some(match part {
            Part::Atom(sign, atom) => Action::Find(*sign, atom),
            Part::Compare(left, comparison, right) => Action::Compare(left, *comparison, right),
            Part::Range(slot, ends, span) => Action::Range(*slot, ends, Some(*span)),
            Part::Bounded(..) => return Ok(None),
            Part::Defined(term) => Action::Defined(term),
            Part::Aggregate(aggregate) => {
                Action::Aggregate(self.plan_aggregate(aggregate, bound)?, None)
            }
            Part::Conditional(conditional) => {
                Action::Conditional(self.plan_conditional(conditional, bound)?)
            }
            Part::False => Action::Fail,
        }))
    }

    /// As [`plan`](Self::plan), but what it binds is free again afterwards.
    fn plan_local<'r>(&mut self, parts: &'r [Part], bound: &mut [bool]) -> Result<Plan<'r>, Stop> {
        let plan = self.plan(parts, bound, None)?;
        plan.iter().flat_map(|step| &step.binds).for_each(|&slot| bound[slot] = false);
        Ok(plan)
    }

    fn has_open<'r>(&self, parts: impl Iterator<Item = &'r Part>) -> bool {
        let mut is_open = false;
        let mut visit = |predicate: usize| is_open |= self.atoms.relations[predicate].is_open;
        parts.for_each(|part| part.visit_predicates(&mut visit));
        is_open
    }

    fn plan_aggregate<'r>(
        &mut self,
        aggregate: &'r Aggregate,
        bound: &mut [bool],
    ) -> Result<AggregatePlan<'r>, Stop> {
        let is_open = self.has_open(aggregate.parts());
        let elements =
            aggregate.elements.iter().map(|element| self.plan_local(&element.condition, bound));
        Ok(AggregatePlan {
            aggregate,
            assigned: None,
            elements: elements.collect::<Result<_, _>>()?,
            is_open,
        })
    }

    fn plan_conditional<'r>(
        &mut self,
        conditional: &'r Conditional,
        bound: &mut [bool],
    ) -> Result<ConditionalPlan<'r>, Stop> {
        let condition = self.plan(&conditional.condition, bound, None)?;
        let alternatives = conditional.alternatives.iter();
        let alternatives =
            alternatives.map(|alternative| self.plan_local(&alternative.parts, bound));
        let alternatives = alternatives.collect::<Result<_, _>>()?;
        condition.iter().flat_map(|step| &step.binds).for_each(|&slot| bound[slot] = false);
        let is_open = self.has_open(conditional.condition.iter());
        Ok(ConditionalPlan { conditional, condition, alternatives, is_open })
    }
}
