//! Runs a plan by backtracking. It keeps its own stack, since a body may be of any length.

use std::ops::Range;

use smallvec::SmallVec;

use super::Grounder;
use super::plan::{Action, Step};
use crate::budget::Stop;
use crate::ground::asp::expression::{Anomaly, Bindings, Expression};
use crate::ground::asp::rule::Pattern;
use crate::ground::atoms::{AtomId, State};
use crate::ground::formula::Literal;
use crate::program::asp::Sign;
use crate::term::{Comparison, TermId};

/// What a step has still to try.
enum Cursor {
    Exhausted,
    Rows(Range<u32>),
    /// Places in a bucket of an index.
    Bucket(u32, Range<u32>),
    Integers(Range<i64>),
    Values(std::vec::IntoIter<TermId>),
}

impl Cursor {
    /// Keeps one at random of what it has to try, and says how much that was.
    fn narrow(&mut self, random: &mut fastrand::Rng) -> f64 {
        match self {
            Self::Rows(rows) | Self::Bucket(_, rows) if rows.start < rows.end => {
                let (count, row) = (rows.len(), random.u32(rows.clone()));
                *rows = row..row + 1;
                count as f64
            }
            Self::Integers(range) if !range.is_empty() => {
                let (count, value) = (range.end - range.start, random.i64(range.clone()));
                *range = value..value + 1;
                count as f64
            }
            Self::Values(values) => {
                let count = values.len();
                *values = Vec::from_iter(random.choice(values.as_slice()).copied()).into_iter();
                count as f64
            }
            _ => 0.0,
        }
    }
}

/// The state of one step of the plan.
struct Level {
    /// It has nothing left whenever the join is at an earlier step.
    cursor: Cursor,
    /// What the step adds to the body of the current instance.
    literal: Literal,
}

const ALL_ROWS: Range<u32> = 0..u32::MAX;

pub(super) struct Join<'p> {
    plan: &'p [Step<'p>],
    /// For each part, the rows that it may match. Parts past the end may match any.
    windows: &'p [Range<u32>],
    levels: SmallVec<[Level; 6]>,
    has_begun: bool,
}

impl<'p> Join<'p> {
    pub fn new(plan: &'p [Step<'p>], windows: &'p [Range<u32>]) -> Self {
        let levels =
            plan.iter().map(|_| Level { cursor: Cursor::Exhausted, literal: Literal::TRUE });
        Self { plan, windows, levels: levels.collect(), has_begun: false }
    }

    /// The body of the current instance, without the facts.
    #[inline]
    pub fn literals(&self) -> impl Iterator<Item = Literal> + Clone {
        self.levels.iter().map(|level| level.literal).filter(|&literal| literal != Literal::TRUE)
    }

    /// Once it has ended with no instance: the part of the furthest step that it tried.
    pub fn blocker(&self) -> Option<usize> {
        // The steps that were never tried still have their first literal, which is true.
        let furthest = self.levels.iter().rposition(|level| level.literal == Literal::FALSE)?;
        let step = &self.plan[furthest];
        (!matches!(step.action, Action::Fail)).then_some(step.part)
    }

    /// Follows one random path of a new join. Gives the number of instances that there would be
    /// if every path were like it, which is 0 if it fails.
    pub fn probe(
        mut self,
        grounder: &mut Grounder,
        random: &mut fastrand::Rng,
    ) -> Result<f64, Stop> {
        let mut paths = 1.0;
        for (step, level) in self.plan.iter().zip(&mut self.levels) {
            grounder.tick()?;
            level.literal = grounder.begin(step, ALL_ROWS, &mut level.cursor)?;
            if !matches!(level.cursor, Cursor::Exhausted) {
                paths *= level.cursor.narrow(random);
                level.literal = grounder.resume(step, &mut level.cursor)?;
            }
            if level.literal == Literal::FALSE {
                return Ok(0.0);
            }
        }
        Ok(paths)
    }

    /// Binds the variables to the next instance, and says whether there is one.
    pub fn next(&mut self, grounder: &mut Grounder) -> Result<bool, Stop> {
        let levels = &mut self.levels[..];
        let mut goes_deeper = !std::mem::replace(&mut self.has_begun, true);
        let mut depth = if goes_deeper { 0 } else { levels.len() };
        loop {
            grounder.tick()?;
            if !goes_deeper {
                let has_choice = |level: &Level| !matches!(level.cursor, Cursor::Exhausted);
                let Some(last) = levels[..depth].iter().rposition(has_choice) else {
                    return Ok(false);
                };
                depth = last;
            }
            let (Some(step), Some(level)) = (self.plan.get(depth), levels.get_mut(depth)) else {
                return Ok(true);
            };
            if goes_deeper {
                let window = self.windows.get(step.part).cloned().unwrap_or(ALL_ROWS);
                level.literal = grounder.begin(step, window, &mut level.cursor)?;
            }
            if !matches!(level.cursor, Cursor::Exhausted) {
                level.literal = grounder.resume(step, &mut level.cursor)?;
            }
            goes_deeper = level.literal != Literal::FALSE;
            depth += usize::from(goes_deeper);
        }
    }
}

impl Grounder<'_> {
    /// Makes a test. A step that may succeed many times sets its cursor instead, and gives false.
    #[inline(always)]
    fn begin(
        &mut self,
        step: &Step,
        window: Range<u32>,
        cursor: &mut Cursor,
    ) -> Result<Literal, Stop> {
        let bindings = &mut self.bindings;
        Ok(match &step.action {
            Action::Scan(atom, None) => {
                let end = window.end.min(self.atoms.relations[atom.predicate].rows.len() as u32);
                *cursor = Cursor::Rows(window.start..end);
                Literal::FALSE
            }
            Action::Scan(_, Some((index, terms))) => {
                *cursor = self.bucket(*index, terms, window)?;
                Literal::FALSE
            }
            Action::Find(sign, atom) => self.find(*sign, atom, window),
            Action::Compare(left, comparison, right) => {
                let sides = bindings.evaluate(left).zip(bindings.evaluate(right));
                Literal::of(sides.is_some_and(|(left, right)| match comparison {
                    Comparison::Equal => left == right,
                    Comparison::NotEqual => left != right,
                    _ => comparison.holds(bindings.values.compare(left, right)),
                }))
            }
            Action::Assign(free, known) => {
                step.binds.iter().for_each(|&slot| bindings.slots[slot] = TermId::NONE);
                Literal::of(
                    bindings.evaluate(known).is_some_and(|value| bindings.unify(free, value)),
                )
            }
            Action::Range(slot, ends, span) => {
                let ends = bindings.evaluate(&ends[0]).zip(bindings.evaluate(&ends[1]));
                let number = |end| bindings.values.as_integer(end).map(i64::from);
                let range = ends.map(|(least, most)| Some(number(least)?..number(most)? + 1));
                match (range, span) {
                    (Some(Some(range)), _) if step.binds.is_empty() => Literal::of(
                        number(bindings.slots[*slot]).is_some_and(|value| range.contains(&value)),
                    ),
                    (Some(Some(range)), _) => {
                        *cursor = Cursor::Integers(range);
                        Literal::FALSE
                    }
                    (Some(None), Some(span)) => {
                        bindings.note(*span, Anomaly::Undefined);
                        Literal::FALSE
                    }
                    _ => Literal::FALSE,
                }
            }
            Action::Defined(term) => Literal::of(bindings.evaluate(term).is_some()),
            Action::Aggregate(plan, Some(_)) => {
                *cursor = Cursor::Values(self.aggregate_values(plan)?.into_iter());
                Literal::FALSE
            }
            Action::Aggregate(plan, None) => self.aggregate(plan)?,
            Action::Conditional(plan) => self.conditional(plan)?,
            Action::Fail => Literal::FALSE,
        })
    }

    fn bucket(
        &mut self,
        index: usize,
        terms: &[&Expression],
        window: Range<u32>,
    ) -> Result<Cursor, Stop> {
        if self.bindings.evaluate_row(terms.iter().copied()).is_none() {
            return Ok(Cursor::Exhausted);
        }
        let Bindings { row: key, values, .. } = &self.bindings;
        let bucket = self.atoms.look_up(index, key, values, self.budget)?;
        Ok(bucket.map_or(Cursor::Exhausted, |bucket| {
            let rows = self.atoms.bucket(bucket);
            let place = |row| match row {
                0 => 0,
                u32::MAX => rows.len() as u32,
                _ => rows.partition_point(|&other| other < row) as u32,
            };
            Cursor::Bucket(bucket, place(window.start)..place(window.end))
        }))
    }

    fn find(&mut self, sign: Sign, pattern: &Pattern, window: Range<u32>) -> Literal {
        let Some(arguments) = self.bindings.evaluate_row(&pattern.arguments) else {
            return Literal::FALSE;
        };
        if sign != Sign::Plain && self.atoms.relations[pattern.predicate].is_open {
            let atom = self.atoms.intern(pattern.predicate, arguments);
            return self.literal(atom).signed(sign);
        }
        let atom = self.atoms.find(pattern.predicate, arguments);
        let derived = atom.filter(|&atom| match window {
            ALL_ROWS => self.atoms.state(atom) != State::Named,
            _ => window.contains(&self.atoms.row(atom)),
        });
        derived.map_or(Literal::FALSE, |atom| self.literal(atom)).signed(sign)
    }

    #[inline]
    fn literal(&self, atom: AtomId) -> Literal {
        if self.atoms.state(atom) == State::Fact { Literal::TRUE } else { Literal::atom(atom) }
    }

    /// The step's next way to succeed, or false.
    #[inline(always)]
    fn resume(&mut self, step: &Step, cursor: &mut Cursor) -> Result<Literal, Stop> {
        loop {
            let row = match (&mut *cursor, &step.action) {
                (Cursor::Rows(rows), _) => rows.next(),
                (Cursor::Bucket(bucket, places), _) => {
                    places.next().map(|place| self.atoms.bucket(*bucket)[place as usize])
                }
                (Cursor::Integers(range), _) => {
                    let Some(value) = range.next() else { return Ok(Literal::FALSE) };
                    self.bindings.slots[step.binds[0]] = self.bindings.values.integer(value as i32);
                    return Ok(Literal::TRUE);
                }
                (Cursor::Values(values), Action::Aggregate(_, Some(guard))) => {
                    return Ok(Literal::of(values.any(|value| {
                        step.binds
                            .iter()
                            .for_each(|&slot| self.bindings.slots[slot] = TermId::NONE);
                        self.bindings.unify(guard, value)
                    })));
                }
                _ => None,
            };
            let (Some(row), Action::Scan(pattern, _)) = (row, &step.action) else {
                return Ok(Literal::FALSE);
            };
            let atom = self.atoms.relations[pattern.predicate].rows[row as usize];
            step.binds.iter().for_each(|&slot| self.bindings.slots[slot] = TermId::NONE);
            let mut pairs = pattern.arguments.iter().zip(self.atoms.arguments(atom));
            if pairs.all(|(term, &value)| self.bindings.unify(term, value)) {
                return Ok(self.literal(atom));
            }
            self.tick()?;
        }
    }
}
