//! The first step of a query: runs the magic rules, which never split.

use super::sink::{Flow, Sink};
use crate::budget::{Budget, Halt};
use crate::program::{Predicate, Program};
use crate::term::{TermId, Terms};
use crate::transform::query::Demand;
use crate::tree::{Found, Options, Search};

/// The elementary steps that one unit of fuel pays for. Answers are passed on between units.
pub(super) const SLICE: u64 = 1 << 12;

/// The arguments of an atom.
pub(super) type Row = Box<[TermId]>;

pub(super) fn rows<'s>(
    search: &'s Search,
    predicate: &Predicate,
) -> impl Iterator<Item = &'s [TermId]> + use<'s> {
    let atoms = search.graph().number(predicate).map_or(&[][..], |number| search.rows(number));
    atoms.iter().filter(|&&atom| !search.is_spare(atom)).map(|&atom| search.arguments(atom))
}

pub(super) fn insert<'r>(
    search: &mut Search,
    predicate: &Predicate,
    rows: impl IntoIterator<Item = &'r [TermId]>,
) {
    if let Some(number) = search.graph().number(predicate) {
        rows.into_iter().for_each(|row| search.insert(number, row));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Saturated,
    /// An atom and its opposite follow from the facts.
    Contradicted,
    Paused,
}

/// A test for absence, in the numbers of the search.
struct Question {
    negated: Option<usize>,
    asked: usize,
    absent: usize,
    decided: usize,
}

pub(super) struct Saturation<'p> {
    pub search: Search<'p>,
    questions: Vec<Question>,
    answers: Option<usize>,
    streamed: usize,
}

impl<'p> Saturation<'p> {
    /// `rules` holds those of `demand`.
    pub fn new(
        rules: &'p Program,
        demand: &Demand,
        terms: Terms,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let search = Search::with_terms(rules, terms, Options::default(), budget)?;
        let number = |predicate| search.graph().number(predicate);
        let questions = demand.tests.iter().filter_map(|test| {
            let (asked, absent) = (number(&test.asked)?, number(&test.absent)?);
            Some(Question { negated: number(&test.negated), asked, absent, decided: 0 })
        });
        let (questions, answers) = (questions.collect(), number(&demand.answers));
        Ok(Self { search, questions, answers, streamed: 0 })
    }

    /// Gives the answers to `sink`, if there is one, as they are derived.
    pub fn run(&mut self, fuel: u64, mut sink: Option<&mut Sink>) -> Flow<Progress> {
        let mut slices = 0;
        while slices < fuel {
            let found = self.search.run(SLICE);
            if let Some(sink) = &mut sink {
                self.stream(sink)?;
            }
            match found? {
                Found::Exhausted => return Ok(Progress::Contradicted),
                Found::Model if !self.decide() => return Ok(Progress::Saturated),
                Found::Model | Found::Paused => slices += 1,
            }
        }
        Ok(Progress::Paused)
    }

    fn stream(&mut self, sink: &mut Sink) -> Flow {
        let Some(answers) = self.answers else { return Ok(()) };
        while let Some(&atom) = self.search.rows(answers).get(self.streamed) {
            self.streamed += 1;
            sink.give_row(self.search.arguments(atom), Vec::new(), self.search.terms())?;
        }
        Ok(())
    }

    /// Decides open questions, lowest predicate first, until some atom is absent, and says whether
    /// one is. Nothing more can be derived, and all below is decided, so what is not there is absent.
    fn decide(&mut self) -> bool {
        let search = &mut self.search;
        self.questions.iter_mut().any(|question| {
            let mut has_added = false;
            while let Some(&atom) = search.rows(question.asked).get(question.decided) {
                question.decided += 1;
                let arguments = search.arguments(atom).to_vec();
                if question.negated.and_then(|negated| search.find(negated, &arguments)).is_none() {
                    search.insert(question.absent, &arguments);
                    has_added = true;
                }
            }
            has_added
        })
    }

    pub fn rows(&self, predicate: &Predicate) -> Vec<Row> {
        rows(&self.search, predicate).map(Row::from).collect()
    }

    pub fn into_terms(mut self) -> Terms {
        std::mem::take(self.search.terms_mut())
    }
}
