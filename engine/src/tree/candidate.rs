//! The model candidate: what the branch knows, as a trail of events that can be undone.

use rustc_hash::FxHashMap;

use super::atoms::{Atoms, Layout, State, Status};
use super::ids::{AtomId, NONE, TrailIndex};
use super::relation::Relations;
use super::subset::{Fit, Run, Runs};
use crate::term::Terms;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Change {
    Derived,
    /// A bit for each constraint argument that shrank. The last bit stands for all from there on.
    Narrowed(u8),
    Absent,
    Required,
    /// A component can gain no more atoms. Its number stands in place of the atom.
    Closed,
}

pub(super) fn argument_bit(argument: usize) -> u8 {
    1 << argument.min(7)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Cause {
    /// The number of the clause.
    Fact(u32),
    /// An instance that fired as soon as it matched: where its record starts.
    Record(u32),
    /// The number of an instance that had to wait.
    Waiting(u32),
    /// The opposite atom, the closing of the atom's component, or the one premise that is not fixed.
    Event(TrailIndex),
    Decision,
    /// No instance is recorded: this is a closing, or a step that nothing will ask about.
    Given,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Event {
    pub atom: AtomId,
    pub previous: Status,
    pub cause: Cause,
    pub change: Change,
}

impl Event {
    #[inline]
    pub fn closed_component(self) -> Option<usize> {
        (self.change == Change::Closed).then_some(self.atom.0 as usize)
    }
}

/// The last event contradicts what was known of its atom.
#[derive(Clone, Copy, Debug)]
pub(super) struct Clash;

/// What is known of one atom of a disjunct, or of a whole alternative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Truth {
    Holds,
    Open,
    /// By this event, or by [`NONE`] if it could never hold.
    Refuted(TrailIndex),
}

/// The subsets written in one atom: for each argument a run that only counts, then its runs.
pub(super) fn each_written(mut runs: &[Run]) -> impl Iterator<Item = &[Run]> {
    std::iter::from_fn(move || {
        let (&(count, _), rest) = runs.split_first()?;
        let subset;
        (subset, runs) = rest.split_at(count as usize);
        Some(subset)
    })
}

#[derive(Debug)]
pub(super) struct Candidate {
    pub terms: Terms,
    pub atoms: Atoms,
    pub relations: Relations,
    pub trail: Vec<Event>,
    /// For each component, the event that closed it, or [`NONE`].
    pub closed_at: Vec<TrailIndex>,
    pub derivations: u64,
    /// Once a shared search has split: the sizes that all its plans go by.
    pub frozen_rows: Option<Vec<usize>>,
    /// If they are kept: the subsets of a constraint atom after each event on it.
    pub past_subsets: Option<FxHashMap<TrailIndex, Vec<Runs>>>,
}

impl Candidate {
    pub fn new(terms: Terms, layouts: Vec<Layout>, components: usize) -> Self {
        Self {
            terms,
            relations: Relations::new(layouts.len()),
            atoms: Atoms::new(layouts),
            trail: Vec::new(),
            closed_at: vec![NONE; components],
            derivations: 0,
            frozen_rows: None,
            past_subsets: None,
        }
    }

    #[inline]
    pub fn end(&self) -> TrailIndex {
        self.trail.len() as TrailIndex
    }

    pub fn expected_rows(&self, predicate: usize) -> usize {
        self.frozen_rows.as_ref().map_or(self.relations.of[predicate].peak, |rows| rows[predicate])
    }

    pub fn is_closed(&self, component: usize) -> bool {
        self.closed_at[component] != NONE
    }

    /// `written` starts with the atom's subsets, if it has any.
    #[inline]
    pub fn truth(&self, atom: AtomId, written: &[Run]) -> Truth {
        let status = self.atoms.status(atom);
        let mut truth = match status.state() {
            State::Absent => return Truth::Refuted(status.position()),
            State::Derived => Truth::Holds,
            State::Unknown | State::Required => Truth::Open,
        };
        if written.is_empty() {
            return truth;
        }
        for (cell, runs) in self.atoms.cells(atom).zip(each_written(written)) {
            match self.atoms.subsets.fit(cell, runs) {
                Fit::Inside => {}
                Fit::Across => truth = Truth::Open,
                Fit::Outside if runs.is_empty() => return Truth::Refuted(NONE),
                Fit::Outside => return Truth::Refuted(status.position()),
            }
        }
        truth
    }

    /// Whether the atom of a `not` is in the model, which satisfies the instance that has it.
    #[inline]
    pub fn presence(&self, atom: AtomId) -> Truth {
        let status = self.atoms.status(atom);
        match status.state() {
            State::Derived | State::Required => Truth::Holds,
            State::Absent => Truth::Refuted(status.position()),
            State::Unknown => match self.closed_at[self.atoms.layout(atom).component] {
                NONE => Truth::Open,
                closing => Truth::Refuted(closing),
            },
        }
    }

    #[inline]
    fn record(&mut self, atom: AtomId, state: State, change: Change, cause: Cause) -> State {
        let previous = self.atoms.status(atom);
        self.atoms.set_status(atom, Status::new(state, self.end()));
        self.trail.push(Event { atom, previous, cause, change });
        previous.state()
    }

    /// Derives or requires the atom, and rules out its opposite.
    #[inline]
    fn admit(
        &mut self,
        atom: AtomId,
        to: State,
        change: Change,
        cause: Cause,
    ) -> Result<(), Clash> {
        let position = self.end();
        if self.record(atom, to, change, cause) == State::Absent {
            return Err(Clash);
        }
        let opposite = self.atoms.opposite(atom);
        opposite.map_or(Ok(()), |opposite| self.exclude(opposite, Cause::Event(position)))
    }

    #[inline]
    pub fn derive(&mut self, atom: AtomId, cause: Cause) -> Result<(), Clash> {
        if self.atoms.state(atom) == State::Derived {
            return Ok(());
        }
        self.derivations += 1;
        self.admit(atom, State::Derived, Change::Derived, cause)
    }

    pub fn require(&mut self, atom: AtomId, cause: Cause) -> Result<(), Clash> {
        self.admit(atom, State::Required, Change::Required, cause)
    }

    #[inline]
    pub fn exclude(&mut self, atom: AtomId, cause: Cause) -> Result<(), Clash> {
        if self.atoms.state(atom) == State::Absent {
            return Ok(());
        }
        let previous = self.record(atom, State::Absent, Change::Absent, cause);
        if previous == State::Unknown { Ok(()) } else { Err(Clash) }
    }

    /// Derives a constraint atom, and intersects some of its subsets with the written ones.
    pub fn narrow<'a>(
        &mut self,
        atom: AtomId,
        written: impl Iterator<Item = (usize, &'a [Run])>,
        cause: Cause,
    ) -> Result<(), Clash> {
        let mut narrowed = 0;
        for (argument, runs) in written {
            let cell = self.atoms.cell(atom, argument);
            match self.atoms.subsets.fit(cell, runs) {
                Fit::Inside => continue,
                Fit::Across => self.atoms.subsets.narrow(cell, runs),
                Fit::Outside => {
                    self.record(atom, State::Derived, Change::Narrowed(0), cause);
                    return Err(Clash);
                }
            }
            narrowed |= argument_bit(argument);
        }
        if self.past_subsets.is_some() {
            self.keep_subsets(atom);
        }
        if narrowed != 0 && self.atoms.state(atom) == State::Derived {
            self.derivations += 1;
            self.record(atom, State::Derived, Change::Narrowed(narrowed), cause);
        }
        self.derive(atom, cause)
    }

    /// For the next event. If that turns out to be another, it overwrites them or never asks.
    #[cold]
    fn keep_subsets(&mut self, atom: AtomId) {
        let (position, subsets) = (self.end(), self.subsets(atom));
        self.past_subsets.get_or_insert_default().insert(position, subsets);
    }

    /// One for each constraint argument.
    pub fn subsets(&self, atom: AtomId) -> Vec<Runs> {
        self.atoms.cells(atom).map(|cell| self.atoms.subsets.runs(cell)).collect()
    }

    pub fn close(&mut self, component: usize) {
        self.closed_at[component] = self.end();
        let (atom, previous) = (AtomId(component as u32), Status::default());
        self.trail.push(Event { atom, previous, cause: Cause::Given, change: Change::Closed });
    }

    pub fn reopen(&mut self, component: usize) {
        self.closed_at[component] = NONE;
    }

    /// The constraint arguments of the atom that have several values, each with its width.
    pub fn wide_arguments(&self, atom: AtomId) -> impl Iterator<Item = (usize, u32)> {
        let widths = self.atoms.cells(atom).map(|cell| self.atoms.subsets.width(cell));
        widths.enumerate().filter(|&(_, width)| width > 1)
    }

    pub fn bytes(&self) -> usize {
        let per_event = size_of::<Event>() + size_of::<AtomId>();
        self.terms.bytes()
            + self.atoms.bytes()
            + self.relations.bytes()
            + self.trail.len() * per_event
            + self.past_subsets.as_ref().map_or(0, |past| past.len() * 2 * size_of::<Runs>())
    }
}
