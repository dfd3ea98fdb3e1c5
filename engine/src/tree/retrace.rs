//! How the constraint atoms of a model came by their values.
//!
//! The model alone does not tell: rules narrow each other's atoms in turn, through subsets that
//! are gone by the end. So a new search goes straight to the model, and its trail is read.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use super::atoms::{AtomId, Position};
use super::candidate::{Cause, Change, each_written};
use super::derivation::Derived;
use super::search::{Found, Options, Search};
use super::split::Choice;
use super::subset::{Run, Runs};
use super::waiting::{Item, span};
use crate::budget::Halt;
use crate::term::TermId;

/// The atoms of a model, by predicate and term arguments, with their subsets.
pub(super) struct Guide(FxHashMap<(usize, Box<[TermId]>), Vec<Runs>>);

/// Both are in order.
fn is_inside(inner: &[Run], outer: &[Run]) -> bool {
    let has = |member| {
        let at = outer.partition_point(|&(_, end)| end <= member);
        outer.get(at).is_some_and(|&(start, _)| start <= member)
    };
    inner.iter().flat_map(|&(start, end)| start..end).all(has)
}

impl Search<'_> {
    /// As [`derivation`](Self::derivation), with a step for each narrowing.
    pub(super) fn retraced_derivation(&mut self, targets: &[AtomId]) -> Result<Vec<Derived>, Halt> {
        let lost = || Halt::Undecided("the way to this model could not be retraced".into());
        let program = self.program.clone();
        let options = Options { tree: true, definite: !self.is_extended(), ..Options::default() };
        let mut again = Search::build(
            Cow::Borrowed(&program),
            self.terms().clone(),
            options,
            &self.join.budget,
        )?;
        again.guide = Some(self.as_guide());
        again.candidate.past_subsets = Some(FxHashMap::default());
        self.inserted.iter().for_each(|&it| again.insert(self.predicate(it), self.arguments(it)));
        if again.run(u64::MAX)? != Found::Model {
            return Err(lost());
        }
        let last_event = |&target: &AtomId| {
            let same = again.find(self.predicate(target), self.arguments(target))?;
            let is_same = again.candidate.subsets(same) == self.candidate.subsets(target);
            is_same.then(|| again.candidate.atoms.status(same).position())
        };
        let events = targets.iter().map(last_event).collect::<Option<_>>().ok_or_else(lost)?;
        let mut derivation = again.derivation_of_events(events)?;
        for step in &mut derivation {
            let (predicate, arguments) = (again.predicate(step.atom), again.arguments(step.atom));
            step.atom = self.known(predicate, arguments).ok_or_else(lost)?;
        }
        // The bindings may hold terms that are new.
        self.candidate.terms = again.candidate.terms;
        Ok(derivation)
    }

    fn as_guide(&self) -> Guide {
        let atoms = (0..self.graph().predicates.len()).flat_map(|predicate| self.rows(predicate));
        let entry = |&atom: &AtomId| {
            ((self.predicate(atom), self.arguments(atom).into()), self.candidate.subsets(atom))
        };
        Guide(atoms.filter(|&&atom| !self.is_spare(atom)).map(entry).collect())
    }

    /// How many children of a split come before the first that agrees with the guide.
    pub(super) fn guided_child(&self, Guide(model): &Guide, choice: Choice) -> usize {
        let subsets = |atom| model.get(&(self.predicate(atom), self.arguments(atom).into()));
        let holds = |item: &Item| {
            let written = each_written(&self.waiting.runs[span(&item.runs)]);
            subsets(item.atom).is_some_and(|all| {
                all.iter().zip(written).all(|(subset, written)| is_inside(subset, written))
            })
        };
        match choice {
            Choice::Disjunction(instance) => {
                let mut live = self.waiting.live(instance);
                live.position(|it| self.waiting.items_of(it).iter().all(holds)).unwrap_or(0)
            }
            Choice::Assume(atom) => subsets(atom).is_some().into(),
            Choice::Label { atom, argument, pivot } => {
                subsets(atom).is_some_and(|all| all[argument][0].0 >= pivot).into()
            }
        }
    }

    /// A step for each of these events, and then for the earlier ones that they rest on.
    fn derivation_of_events(&mut self, mut events: Vec<Position>) -> Result<Vec<Derived>, Halt> {
        let mut numbers: FxHashMap<Position, usize> = events.iter().copied().zip(0..).collect();
        let mut derivation = Vec::new();
        while let Some(&position) = events.get(derivation.len()) {
            self.tick()?;
            let (event, cause) = (self.candidate.trail[position as usize], self.reason(position));
            let mut earlier = self.matched_events(cause).to_vec();
            if matches!(event.change, Change::Narrowed(_))
                && !earlier.contains(&event.previous.position())
            {
                earlier.push(event.previous.position());
            }
            let number = |premise: Position| {
                *numbers.entry(premise).or_insert_with(|| {
                    events.push(premise);
                    events.len() - 1
                })
            };
            let premises = earlier.into_iter().map(number).collect();
            let is_constraint_atom = self.candidate.atoms.cells(event.atom).next().is_some();
            let past = self.candidate.past_subsets.as_ref().filter(|_| is_constraint_atom);
            let subsets = past.and_then(|past| past.get(&position)).cloned();
            derivation.push(Derived {
                atom: event.atom,
                subsets,
                instance: self.instance(cause),
                premises,
            });
        }
        Ok(derivation)
    }

    /// The cause of an event. That of a disjunct that was chosen is its instance.
    fn reason(&self, position: Position) -> Cause {
        let cause = self.candidate.trail[position as usize].cause;
        let splits = self.frames.partition_point(|frame| frame.mark.trail <= position as usize);
        match (cause, self.frames[..splits].last().map(|frame| frame.choice)) {
            (Cause::Decision, Some(Choice::Disjunction(instance))) => Cause::Waiting(instance),
            _ => cause,
        }
    }

    /// The events that gave an instance its positive antecedent.
    fn matched_events(&self, cause: Cause) -> &[Position] {
        let record = match cause {
            Cause::Record(record) => record,
            Cause::Waiting(instance) => self.waiting.instances[instance as usize].record,
            _ => return &[],
        };
        &self.records.premises(record)[..self.rules.all[self.records.rule(record)].slots.len()]
    }
}
