//! Finds models among all that the tree search lists, for clauses that cannot be instantiated.

use rustc_hash::FxHashSet;

use super::finder::{Assumptions, Finder, Requirements, Witness};
use super::saturation::{Row, rows, run_slice};
use super::sink::{Flow, Interrupt, Sink};
use crate::term::Terms;
use crate::transform::query::Scope;
use crate::tree::{Found, Search, WORK_PER_STEP};
use crate::work::Effort;

/// What it costs to copy an atom of a model, and to keep it.
const WORK_PER_ATOM: usize = 4 * WORK_PER_STEP as usize;
const BYTES_PER_ATOM: usize = 96;

pub(super) struct TreeFinder<'p> {
    scope: &'p Scope<'p>,
    /// It must enumerate.
    pub search: Search<'p>,
    effort: Effort,
    /// What the models so far say, each once.
    seen: Vec<Witness>,
    distinct: FxHashSet<Witness>,
    bytes: usize,
}

impl<'p> TreeFinder<'p> {
    pub fn new(scope: &'p Scope, search: Search<'p>, effort: Effort) -> Self {
        Self { scope, search, effort, seen: Vec::new(), distinct: Default::default(), bytes: 0 }
    }

    /// Goes on to the next model that says something new.
    pub fn advance(&mut self, sink: &mut Sink) -> Flow<Option<&Witness>> {
        loop {
            if self.effort.left() == 0 {
                return Err(Interrupt::OutOfWork);
            }
            sink.clock += 1;
            match run_slice(&mut self.search, &mut self.effort)? {
                Found::Paused => continue,
                Found::Exhausted => return Ok(None),
                Found::Model => {}
            }
            let holding = |predicate| rows(self.search.model(), predicate).map(Row::from).collect();
            let assumed: Assumptions =
                self.scope.abducibles.iter().map(|it| holding(&it.assumed)).collect();
            let witness = Witness { answers: holding(&self.scope.answer), assumed };
            let size =
                2 + witness.assumed.iter().chain([&witness.answers]).map(Vec::len).sum::<usize>();
            self.effort.spend(size * WORK_PER_ATOM);
            if self.distinct.insert(witness.clone()) {
                self.bytes += size * BYTES_PER_ATOM;
                sink.budget.check_memory(self.bytes + self.search.bytes())?;
                self.seen.push(witness);
                return Ok(self.seen.last());
            }
        }
    }
}

impl Finder for TreeFinder<'_> {
    fn find(&mut self, required: Requirements, sink: &mut Sink) -> Flow<Option<Witness>> {
        if let Some(known) = self.seen.iter().find(|witness| fits(witness, required)) {
            return Ok(Some(known.clone()));
        }
        while let Some(witness) = self.advance(sink)? {
            if fits(witness, required) {
                return Ok(Some(witness.clone()));
            }
        }
        Ok(None)
    }

    fn terms(&self) -> &Terms {
        self.search.model().terms()
    }
}

fn fits(witness: &Witness, required: Requirements) -> bool {
    let includes = |whole: &Assumptions, part: &Assumptions| {
        whole.iter().zip(part).all(|(whole, part)| part.iter().all(|atom| whole.contains(atom)))
    };
    let settles = |(open, holds): (&[Row], bool)| {
        let answers: FxHashSet<&Row> = witness.answers.iter().collect();
        open.iter().any(|answer| answers.contains(answer) == holds)
    };
    required.some_of.is_none_or(settles)
        && !required.barred.iter().any(|set| includes(&witness.assumed, set))
        && required.allowed.is_none_or(|allowed| includes(allowed, &witness.assumed))
}
