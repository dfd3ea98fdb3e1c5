//! Lists or counts the stable models.

use std::ops::ControlFlow;
use std::time::Instant;

use super::prepared::{Prepared, admit, reason, statistics};
use super::{Failure, Model, ModelsOptions, ModelsReport};
use crate::budget::{Budget, Halt};
use crate::generate::{Counts, Found, Options, Search};
use crate::program::Program;

/// Takes each model as it is found, and may end the search.
pub type ModelSink<'a> = &'a mut dyn FnMut(Model) -> ControlFlow<()>;

/// After the last model that was asked for, the steps spent on seeing whether it was the last of all.
const LAST_LOOK: u64 = 1 << 16;

/// Finds each stable model once. With no `sink` it only counts them.
pub fn models(
    program: &Program,
    options: &ModelsOptions,
    budget: &Budget,
    sink: Option<ModelSink>,
) -> Result<ModelsReport, Failure> {
    admit(program)?;
    let (start, prepared) = (Instant::now(), Prepared::new(program));
    let mut report = ModelsReport {
        count: 0,
        exhausted: false,
        extended: false,
        reason: None,
        statistics: Default::default(),
    };
    let mut counts = Counts::default();
    let search_options =
        Options { enumerate: true, definite: options.definite, ..Options::default() };
    let outcome = prepared.search(search_options, budget).and_then(|mut search| {
        let outcome = list(&prepared, &mut search, options.limit, sink, &mut report);
        counts = search.counts();
        outcome
    });
    report.reason = outcome.err().map(reason).transpose()?;
    Ok(ModelsReport { statistics: statistics(counts, start), ..report })
}

fn list(
    prepared: &Prepared,
    search: &mut Search,
    limit: Option<u64>,
    mut sink: Option<ModelSink>,
    report: &mut ModelsReport,
) -> Result<(), Halt> {
    let shown = prepared.shown(search);
    while limit.is_none_or(|limit| report.count < limit) {
        if search.run(u64::MAX)? == Found::Exhausted {
            report.exhausted = true;
            return Ok(());
        }
        prepared.trust_models()?;
        let is_extended = (sink.is_some() || !report.extended) && search.is_extended();
        let atoms =
            sink.is_some().then(|| search.texts(&search.sorted_atoms(&shown))).transpose()?;
        report.count += 1;
        report.extended |= is_extended;
        if let Some((sink, atoms)) = sink.as_mut().zip(atoms)
            && sink(Model { atoms, is_extended }).is_break()
        {
            return Ok(());
        }
    }
    report.exhausted = search.run(LAST_LOOK) == Ok(Found::Exhausted);
    Ok(())
}
