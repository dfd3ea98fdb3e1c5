//! Finds a well-founded derivation of a true atom.
//!
//! It goes down from the atom through the instances that are true, and comes back up from the facts.
//! An atom is derived only once its premises are, so none rests on itself.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::HeadKind;
use super::instances::{Conjunction, Group, Instance, Instances, Total, Witnesses};
use super::report::{AggregateValue, Basis, Inference};
use crate::budget::{Halt, Stop};
use crate::ground::{AtomId, State, Values};
use crate::program::asp::{BodyLiteral, Sign};

/// About what one support holds, and one of its needs.
const BYTES_PER_SUPPORT: usize = 400;
const BYTES_PER_NEED: usize = 150;

/// A true instance that gives an atom.
struct Support {
    atom: AtomId,
    statement: usize,
    kind: HeadKind,
    /// None for a fact or an external atom.
    instance: Option<Instance>,
    /// The other true disjuncts of its head.
    rivals: Vec<Vec<AtomId>>,
    /// What it still waits for, its elements included. It watches the last.
    waiting: Vec<Witnesses>,
}

#[derive(Default)]
pub(super) struct Deriver {
    supports: Vec<Support>,
    /// By atom: how many were derived before it, and its support.
    derived: FxHashMap<AtomId, (usize, usize)>,
    watchers: FxHashMap<AtomId, Vec<usize>>,
    met: FxHashSet<AtomId>,
    unexplored: VecDeque<AtomId>,
    /// The atoms of which only one support is known yet.
    partly_explored: Vec<AtomId>,
    bytes: usize,
}

impl Deriver {
    /// The atom comes first, and each other atom stands once.
    pub fn derivation(
        &mut self,
        root: AtomId,
        instances: &mut Instances,
    ) -> Result<Vec<Inference>, Halt> {
        self.derive(root, instances)?;
        let (mut order, mut inferences) = (Order::starting_at(root), Vec::new());
        while let Some(&atom) = order.atoms.get(inferences.len()) {
            instances.within.tick(self.bytes + 400 * inferences.len())?;
            inferences.push(self.describe(atom, &mut order, instances)?);
        }
        Ok(inferences)
    }

    /// The statement that derives the atom, if that is a fact, or else the atoms that it is derived from.
    pub fn step(
        &mut self,
        atom: AtomId,
        instances: &mut Instances,
    ) -> Result<Result<usize, Vec<AtomId>>, Halt> {
        self.derive(atom, instances)?;
        let (rank, support) = self.derived[&atom];
        Ok(match &self.supports[support].instance {
            None => Ok(self.supports[support].statement),
            Some(instance) => {
                let premises = instance.conjunctions().filter_map(|it| self.premises(it, rank));
                Err(premises.flatten().collect())
            }
        })
    }

    fn derive(&mut self, root: AtomId, instances: &mut Instances) -> Result<(), Halt> {
        self.meet(root);
        while !self.derived.contains_key(&root) {
            instances.within.tick(self.bytes)?;
            if let Some(atom) = self.unexplored.pop_front() {
                self.explore_likely(atom, instances)?;
            } else if let Some(atom) = self.partly_explored.pop() {
                self.explore_all(atom, instances)?;
            } else if !self.break_loop(instances)? {
                let atom = instances.speller().atom(root)?;
                return Err(Halt::Undecided(format!("no derivation of `{atom}` was found")));
            }
        }
        Ok(())
    }

    fn meet(&mut self, atom: AtomId) {
        if self.met.insert(atom) {
            self.unexplored.push_back(atom);
        }
    }

    /// The grounder numbers the atoms as it derives them, so a support whose premises all have lower
    /// numbers is seldom a dead end. That saves going through the many ways to derive a path.
    fn explore_likely(&mut self, atom: AtomId, instances: &mut Instances) -> Result<(), Stop> {
        if let Some(&statement) = instances.externals.get(&atom) {
            self.add_leaf(atom, statement, HeadKind::External);
            return Ok(());
        }
        let mut heads = instances.heads_of(atom);
        heads.sort_by_key(|&(head, _)| instances.definitions.heads[head].kind);
        for (head, is_exact) in heads {
            let written = &instances.definitions.heads[head];
            let (statement, kind) = (written.statement, written.kind);
            if kind == HeadKind::External {
                continue;
            } else if kind == HeadKind::Fact {
                let form = if is_exact { None } else { Some(instances.form(head)?) };
                if form.map_or(Ok(true), |it| {
                    instances.solutions(&it, atom, 1).map(|it| !it.is_empty())
                })? {
                    self.add_leaf(atom, statement, kind);
                    return Ok(());
                }
            } else if let Some(support) = likely_support(atom, head, instances)? {
                self.partly_explored.push(atom);
                self.add(support, 1);
                return Ok(());
            }
        }
        self.explore_all(atom, instances)
    }

    fn explore_all(&mut self, atom: AtomId, instances: &mut Instances) -> Result<(), Stop> {
        for (head, _) in instances.heads_of(atom) {
            if self.derived.contains_key(&atom) {
                break;
            } else if instances.definitions.heads[head].kind == HeadKind::External {
                continue;
            }
            let form = instances.form(head)?;
            for solution in instances.solutions(&form, atom, usize::MAX)? {
                instances.within.tick(self.bytes)?;
                if solution.is_true {
                    let body =
                        instances.conjunction(&form.body.atoms, solution.values, State::Fact)?;
                    self.add(
                        support(atom, instances.instance(&form, body, State::Fact)?, instances)?,
                        usize::MAX,
                    );
                }
            }
        }
        Ok(())
    }

    fn add_leaf(&mut self, atom: AtomId, statement: usize, kind: HeadKind) {
        let (rivals, waiting) = Default::default();
        self.add(Support { atom, statement, kind, instance: None, rivals, waiting }, 0);
    }

    /// It goes on to so many witnesses of each literal.
    fn add(&mut self, support: Support, witnesses: usize) {
        let needed = support.waiting.iter().flat_map(|need| need.iter().take(witnesses));
        needed.chain(support.rivals.iter().flatten()).for_each(|&atom| self.meet(atom));
        self.bytes += BYTES_PER_SUPPORT + BYTES_PER_NEED * support.waiting.len();
        let is_usable = support.rivals.is_empty();
        self.supports.push(support);
        if is_usable {
            self.wake(vec![self.supports.len() - 1]);
        }
    }

    fn wake(&mut self, mut woken: Vec<usize>) {
        while let Some(number) = woken.pop() {
            let Support { atom, waiting, .. } = &mut self.supports[number];
            let is_met = |need: &mut Witnesses| need.iter().any(|it| self.derived.contains_key(it));
            while waiting.pop_if(is_met).is_some() {}
            match waiting.last() {
                _ if self.derived.contains_key(atom) => {}
                Some(need) => {
                    need.iter().for_each(|&it| self.watchers.entry(it).or_default().push(number))
                }
                None => {
                    self.derived.insert(*atom, (self.derived.len(), number));
                    woken.extend(self.watchers.remove(atom).into_iter().flatten());
                }
            }
        }
    }

    /// Every support waits for an atom that waits in turn. In a stable model one of them can do without:
    /// its aggregates hold on the atoms derived so far, or else it is a disjunction with several true heads.
    fn break_loop(&mut self, instances: &Instances) -> Result<bool, Stop> {
        let before = self.derived.len();
        for has_rivals in [false, true] {
            for number in (0..self.supports.len()).rev() {
                instances.within.tick(self.bytes)?;
                let Support { atom, instance, rivals, .. } = &self.supports[number];
                let is_founded = rivals.is_empty() != has_rivals
                    && !self.derived.contains_key(atom)
                    && !rivals
                        .iter()
                        .any(|rival| rival.iter().all(|it| self.derived.contains_key(it)))
                    && instance
                        .as_ref()
                        .is_some_and(|it| self.holds_so_far(it, instances.within.values()));
                if is_founded {
                    self.supports[number].waiting.clear();
                    self.wake(vec![number]);
                    if has_rivals {
                        break;
                    }
                }
            }
            if self.derived.len() > before {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn holds_so_far(&self, instance: &Instance, values: &Values) -> bool {
        let holds = |conjunction: &Conjunction| self.premises(conjunction, usize::MAX).is_some();
        let group_holds = |member: &BodyLiteral, group: &Group| {
            let mut elements = group.elements.iter().filter(|element| holds(&element.condition));
            match member {
                BodyLiteral::Aggregate(Sign::Plain, aggregate) => {
                    let total =
                        Total::of(aggregate.function, elements.map(|it| &it.tuple[..]), values);
                    group.guards.iter().any(|bounds| {
                        let mut guards = aggregate.guards.iter().zip(bounds);
                        guards.all(|(it, &bound)| it.comparison.holds(total.compare(bound, values)))
                    })
                }
                BodyLiteral::Conditional(_) => elements.all(|it| holds(&it.consequence)),
                // Under `not`, only the whole model counts.
                _ => true,
            }
        };
        let (form, mut groups) =
            (&instance.form, instance.form.groups.iter().zip(&instance.groups));
        holds(&instance.body)
            && groups.all(|(it, group)| group_holds(&form.definition.body[it.member], group))
    }

    /// For each positive literal, its first witness to be derived. None unless all are below the rank.
    fn premises(&self, conjunction: &Conjunction, rank: usize) -> Option<Vec<AtomId>> {
        let first = |need: &Witnesses| {
            let ranked = need.iter().filter_map(|it| Some((self.derived.get(it)?.0, *it)));
            ranked.min().filter(|&(earlier, _)| earlier < rank).map(|(_, atom)| atom)
        };
        conjunction.needs.iter().map(first).collect()
    }

    fn describe(
        &self,
        atom: AtomId,
        order: &mut Order,
        instances: &mut Instances,
    ) -> Result<Inference, Stop> {
        let (rank, support) = self.derived[&atom];
        let Support { statement, kind, ref instance, .. } = self.supports[support];
        let text = instances.speller().atom(atom)?;
        let mut inference = Inference {
            instance: text.clone(),
            atom: text,
            location: Some(instances.subject.location(statement)),
            basis: match kind {
                HeadKind::Choice | HeadKind::Disjunct => Some(Basis::Chosen),
                HeadKind::External => Some(Basis::External),
                _ => None,
            },
            ..Inference::default()
        };
        let Some(Instance { form, body, groups }) = instance else { return Ok(inference) };
        let (definition, speller) = (&form.definition, instances.speller());
        let substitution = definition.substitution(&body.values);
        inference.instance = speller.instance(&definition.shown, substitution)?;
        if instances.subject.is_goal(statement) {
            inference.atom = inference.instance.trim_start_matches("?- ").into();
        }
        inference.premises = order.numbers(self.premises(body, rank).unwrap_or_default());
        inference.absent = instances.absent(&form.body.atoms, substitution)?;
        for (group_form, group) in form.groups.iter().zip(groups) {
            let member = &definition.body[group_form.member];
            let is_aggregate = matches!(member, BodyLiteral::Aggregate(..));
            let (mut premises, mut told) = (Vec::new(), FxHashSet::default());
            for element in &group.elements {
                let Some(condition) = self.premises(&element.condition, rank) else { continue };
                if is_aggregate && !told.insert(&element.tuple) {
                    continue;
                }
                premises.extend(self.premises(&element.consequence, rank).unwrap_or_default());
                premises.extend(condition);
                let inner = definition.substitution(&element.condition.values);
                for atoms in [
                    &group_form.elements[element.form].atoms[..],
                    group_form.consequence.as_slice(),
                ] {
                    inference.absent.extend(instances.absent(atoms, inner)?);
                }
            }
            let premises = order.numbers(premises);
            inference.premises.extend(&premises);
            if is_aggregate {
                let value = aggregate_value(member, group, instances)?;
                let aggregate = instances.speller().member(member, substitution)?;
                inference.aggregates.push(AggregateValue { aggregate, premises, ..value });
            }
        }
        keep_first(&mut inference.premises);
        keep_first(&mut inference.absent);
        Ok(inference)
    }
}

fn likely_support(
    atom: AtomId,
    head: usize,
    instances: &mut Instances,
) -> Result<Option<Support>, Stop> {
    let form = instances.form(head)?;
    let (mut tried, mut limit) = (0, 1);
    loop {
        let solutions = instances.solutions(&form, atom, limit)?;
        let has_more = solutions.len() == limit;
        for solution in solutions.into_iter().skip(tried).filter(|it| it.is_true) {
            let body = instances.conjunction(&form.body.atoms, solution.values, State::Fact)?;
            if body.needs.iter().all(|need| need.first().is_some_and(|&first| first < atom)) {
                let found =
                    support(atom, instances.instance(&form, body, State::Fact)?, instances)?;
                if found.rivals.is_empty() {
                    return Ok(Some(found));
                }
            }
        }
        if !has_more {
            return Ok(None);
        }
        (tried, limit) = (limit, 8 * limit);
    }
}

fn support(atom: AtomId, instance: Instance, instances: &mut Instances) -> Result<Support, Stop> {
    let definition = &instance.form.definition;
    Ok(Support {
        atom,
        statement: definition.statement,
        kind: definition.kind,
        rivals: instances.rivals(&instance.form, &instance.body.values, Some(atom))?,
        waiting: instance.conjunctions().flat_map(|it| it.needs.iter().cloned()).collect(),
        instance: Some(instance),
    })
}

/// With only the value and the elements. The group must have the true elements alone.
pub(super) fn aggregate_value(
    member: &BodyLiteral,
    group: &Group,
    instances: &Instances,
) -> Result<AggregateValue, Stop> {
    let BodyLiteral::Aggregate(_, aggregate) = member else { return Ok(AggregateValue::default()) };
    let (speller, values) = (instances.speller(), instances.within.values());
    let mut tuples = Vec::from_iter(group.elements.iter().map(|element| &element.tuple[..]));
    tuples.sort_by(|one, other| {
        one.len().cmp(&other.len()).then_with(|| values.compare_all(one, other))
    });
    tuples.dedup();
    let total = Total::of(aggregate.function, tuples.iter().copied(), values);
    Ok(AggregateValue {
        value: if group.is_open { None } else { Some(total.spell(speller)?) },
        elements: tuples.iter().map(|tuple| speller.row(tuple)).collect::<Result<_, _>>()?,
        ..AggregateValue::default()
    })
}

fn keep_first<T: Clone + Eq + std::hash::Hash>(items: &mut Vec<T>) {
    let mut seen = FxHashSet::default();
    items.retain(|item| seen.insert(item.clone()));
}

/// The places of atoms in a derivation.
struct Order {
    atoms: Vec<AtomId>,
    places: FxHashMap<AtomId, usize>,
}

impl Order {
    fn starting_at(root: AtomId) -> Self {
        Self { atoms: vec![root], places: FxHashMap::from_iter([(root, 0)]) }
    }

    fn numbers(&mut self, mut atoms: Vec<AtomId>) -> Vec<usize> {
        keep_first(&mut atoms);
        let number = |atom| {
            *self.places.entry(atom).or_insert_with(|| {
                self.atoms.push(atom);
                self.atoms.len() - 1
            })
        };
        atoms.into_iter().map(number).collect()
    }
}
