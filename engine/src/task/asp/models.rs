//! Lists the stable models, or better and better ones.

use std::time::Instant;

use super::{check_strategy, ground};
use crate::budget::{Budget, Halt, Stop};
use crate::ground::GroundProgram;
use crate::ground::asp::{Enumeration, Optimization, Output, Search};
use crate::program::Program;
use crate::task::prepared::reason;
use crate::task::{Failure, Model, ModelSink, ModelsOptions, ModelsReport};

/// After the last model that was asked for, the effort spent on seeing whether it was the last of all.
const LAST_LOOK: u64 = 1 << 20;

pub(in crate::task) fn models(
    program: &Program,
    options: &ModelsOptions,
    budget: &Budget,
    sink: Option<ModelSink>,
) -> Result<ModelsReport, Failure> {
    check_strategy(options.strategy)?;
    let (start, mut report) = (Instant::now(), ModelsReport::default());
    let outcome = ground(program, budget).and_then(|mut ground| {
        report.notes = std::mem::take(&mut ground.notes);
        report.statistics.atoms = ground.atom_count() as u64;
        let output = sink.is_some().then(|| Output::new(&ground, budget));
        let receiver = output.transpose()?.zip(sink);
        let mut listing = Listing { ground: &ground, budget, receiver, report: &mut report };
        if ground.has_costs() && !options.no_optimize {
            listing.optimize()?;
            if listing.receiver.is_some() || listing.report.count == 0 {
                return Ok(());
            }
            (listing.report.count, listing.report.exhausted) = (0, false);
        }
        listing.enumerate(options.limit).map_err(Halt::from)
    });
    report.reason = outcome.err().map(reason).transpose()?;
    report.statistics.seconds = start.elapsed().as_secs_f64();
    Ok(report)
}

struct Listing<'a, 's> {
    ground: &'a GroundProgram,
    budget: &'a Budget,
    receiver: Option<(Output<'a>, ModelSink<'s>)>,
    report: &'a mut ModelsReport,
}

impl Listing<'_, '_> {
    /// Says whether more are wanted.
    fn give(&mut self, search: &Search, cost: &[i64]) -> Result<bool, Stop> {
        let mut is_wanted = true;
        if let Some((output, sink)) = &mut self.receiver {
            let atoms = output.texts(search, self.budget)?;
            is_wanted = sink(Model { atoms, is_extended: false, cost: cost.into() }).is_continue();
        }
        self.report.count += 1;
        Ok(is_wanted)
    }

    fn optimize(&mut self) -> Result<(), Stop> {
        let mut better = Optimization::new(Search::new(self.ground, self.budget)?);
        while better.advance()? {
            self.report.cost = Some(better.cost.clone());
            if !self.give(&better.search, &better.cost)? {
                return Ok(());
            }
        }
        (self.report.exhausted, self.report.optimum) = (true, self.report.cost.take());
        Ok(())
    }

    fn enumerate(&mut self, limit: Option<u64>) -> Result<(), Stop> {
        let mut all = Enumeration::new(self.ground, self.budget)?;
        while limit.is_none_or(|limit| self.report.count < limit) {
            self.report.exhausted = !all.advance()?;
            if self.report.exhausted || !self.give(&all.search, &[])? {
                return Ok(());
            }
        }
        all.search.allow(LAST_LOOK);
        self.report.exhausted = all.advance() == Ok(false);
        Ok(())
    }
}
