//! The first step of a query: runs the magic rules, which never split.

use super::sink::{Flow, Sink, row_answer};
use crate::budget::{Budget, Halt};
use crate::program::{Predicate, Program};
use crate::term::{TermId, Terms};
use crate::transform::query::Demand;
use crate::tree::{Found, Model, Options, Search, WORK_PER_STEP};
use crate::work::Effort;

/// The work after which the answers so far are passed on.
pub(super) const SLICE: u64 = WORK_PER_STEP << 12;

/// The arguments of an atom.
pub(super) type Row = Box<[TermId]>;

pub(super) fn rows<'m, 'p>(
    model: &'m Model<'p>,
    predicate: &Predicate,
) -> impl Iterator<Item = &'m [TermId]> + use<'m, 'p> {
    let atoms = model.graph().number(predicate).into_iter().flat_map(|number| model.atoms(number));
    atoms.map(|atom| model.arguments(atom))
}

/// Runs for one slice at most.
pub(super) fn run_slice(search: &mut Search, effort: &mut Effort) -> Result<Found, Halt> {
    let mut slice = effort.part(SLICE);
    let found = search.run(&mut slice);
    effort.spend(slice.spent() as usize);
    found
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Saturated,
    /// An atom and its opposite follow from the facts.
    Contradicted,
    Paused,
}

/// A test for absence, in the numbers of the search.
struct AbsenceTest {
    negated: Option<usize>,
    asked: usize,
    absent: usize,
    decided: usize,
}

pub(super) struct Saturation<'p> {
    pub search: Search<'p>,
    absence_tests: Vec<AbsenceTest>,
    answers: Option<usize>,
    streamed: usize,
    /// Whether no other attempt gives answers meanwhile, so that the sink need not remember these.
    pub is_alone: bool,
}

impl<'p> Saturation<'p> {
    /// `rules` holds those of `demand`.
    pub fn new(
        rules: &'p Program,
        demand: &Demand,
        terms: Terms,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let search = Search::new(rules, terms, Options::default(), budget)?;
        let number = |predicate| search.model().graph().number(predicate);
        let absence_tests = demand.tests.iter().filter_map(|test| {
            let (asked, absent) = (number(&test.asked)?, number(&test.absent)?);
            Some(AbsenceTest { negated: number(&test.negated), asked, absent, decided: 0 })
        });
        let (absence_tests, answers) = (absence_tests.collect(), number(&demand.answers));
        Ok(Self { search, absence_tests, answers, streamed: 0, is_alone: false })
    }

    /// For clauses that run as they are, and whose atoms of `answers` are the answers.
    pub fn of_predicate(
        program: &'p Program,
        answers: &Predicate,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let search = Search::new(program, Terms::default(), Options::default(), budget)?;
        let answers = search.model().graph().number(answers);
        Ok(Self { search, absence_tests: Vec::new(), answers, streamed: 0, is_alone: true })
    }

    /// Gives the answers to `sink`, if there is one, as they are derived.
    pub fn run(&mut self, effort: &mut Effort, mut sink: Option<&mut Sink>) -> Flow<Progress> {
        while effort.left() > 0 {
            let found = run_slice(&mut self.search, effort);
            if let Some(sink) = &mut sink {
                self.stream(sink)?;
            }
            match found? {
                Found::Exhausted => return Ok(Progress::Contradicted),
                Found::Model if !self.decide() => return Ok(Progress::Saturated),
                Found::Model | Found::Paused => {}
            }
        }
        Ok(Progress::Paused)
    }

    pub fn insert(&mut self, predicate: &Predicate, rows: &[Row]) {
        if let Some(number) = self.search.model().graph().number(predicate) {
            rows.iter().for_each(|row| self.search.insert(number, row));
        }
    }

    fn stream(&mut self, sink: &mut Sink) -> Flow {
        let Some(answers) = self.answers else { return Ok(()) };
        let model = self.search.model();
        while let Some(&atom) = model.rows(answers).get(self.streamed) {
            self.streamed += 1;
            let answer = row_answer(model.arguments(atom), model.terms());
            sink.budget.tick()?;
            if self.is_alone { sink.give(answer)? } else { sink.give_once(answer)? }
        }
        Ok(())
    }

    /// Before another attempt takes over: tells the sink which answers it has had.
    pub fn hand_over(&self, sink: &mut Sink) -> Flow {
        let (Some(answers), model) = (self.answers, self.search.model()) else { return Ok(()) };
        for &atom in &model.rows(answers)[..self.streamed] {
            sink.remember(&row_answer(model.arguments(atom), model.terms()))?;
        }
        Ok(())
    }

    /// Decides open tests, lowest predicate first, until some atom is absent, and says whether
    /// one is. Nothing more can be derived, and all below is decided, so what is not there is absent.
    fn decide(&mut self) -> bool {
        let search = &mut self.search;
        self.absence_tests.iter_mut().any(|test| {
            let mut has_added = false;
            while let Some(&atom) = search.model().rows(test.asked).get(test.decided) {
                test.decided += 1;
                let arguments = search.model().arguments(atom).to_vec();
                if test
                    .negated
                    .and_then(|negated| search.model().find(negated, &arguments))
                    .is_none()
                {
                    search.insert(test.absent, &arguments);
                    has_added = true;
                }
            }
            has_added
        })
    }

    pub fn rows(&self, predicate: &Predicate) -> Vec<Row> {
        rows(self.search.model(), predicate).map(Row::from).collect()
    }

    pub fn into_terms(mut self) -> Terms {
        self.search.model_mut().take_terms()
    }
}
