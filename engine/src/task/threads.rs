//! OR-parallel listing of models. A thread that runs out of work takes some from a busy one.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError, mpsc};

use super::models::ModelSink;
use super::prepared::Prepared;
use super::solver::Backend;
use super::{Model, ModelsReport};
use crate::budget::{Budget, Halt};
use crate::tree::{Counts, Found, Options, Route, WORK_PER_STEP};
use crate::work::{Effort, logged, spawn};

/// The work between two looks at whether anyone is idle.
const TURN: u64 = WORK_PER_STEP << 12;

/// How many models may wait for the sink.
const BACKLOG: usize = 256;

struct Work {
    routes: Vec<Route>,
    busy: usize,
}

struct Pool {
    work: Mutex<Work>,
    changed: Condvar,
    /// The threads that wait, less the routes that wait for them.
    idle: AtomicUsize,
    is_stopped: AtomicBool,
}

impl Pool {
    fn lock(&self) -> MutexGuard<'_, Work> {
        self.work.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the thread's present part, and waits for another. None once all is done.
    fn next(&self) -> Option<Route> {
        let mut work = self.lock();
        work.busy -= 1;
        self.idle.fetch_add(1, Relaxed);
        let is_pending = |work: &mut Work| {
            work.routes.is_empty() && work.busy > 0 && !self.is_stopped.load(Relaxed)
        };
        work = self.changed.wait_while(work, is_pending).unwrap_or_else(PoisonError::into_inner);
        self.idle.fetch_sub(1, Relaxed);
        let route = work.routes.pop().filter(|_| !self.is_stopped.load(Relaxed));
        work.busy += usize::from(route.is_some());
        self.changed.notify_all();
        route
    }

    fn share_work(&self, donate: impl FnOnce() -> Option<Route>) {
        if self.idle.load(Relaxed) > 0 {
            let mut work = self.lock();
            if work.routes.len() < self.idle.load(Relaxed) {
                work.routes.extend(donate());
                self.changed.notify_all();
            }
        }
    }

    fn stop(&self) {
        let _work = self.lock();
        self.is_stopped.store(true, Relaxed);
        self.changed.notify_all();
    }
}

/// However a thread ends, a panic included, the others must not wait for it.
struct StopOnExit<'a>(&'a Pool);

impl Drop for StopOnExit<'_> {
    fn drop(&mut self) {
        self.0.stop();
    }
}

#[derive(Default)]
struct Tally {
    models: u64,
    is_extended: bool,
    counts: Counts,
}

struct Worker<'a> {
    prepared: &'a Prepared<'a>,
    options: Options,
    budget: Budget,
    pool: &'a Pool,
    found: Option<mpsc::SyncSender<Model>>,
}

impl Worker<'_> {
    fn run(self, tally: &mut Tally) -> Result<(), Halt> {
        let _stop = StopOnExit(self.pool);
        let mut search =
            self.prepared.solver(self.options, Backend::Tree, &self.budget)?.into_tree_search();
        let shown = self.prepared.shown(search.model());
        let mut effort = Effort::new(&self.budget, 0);
        while let Some(route) = self.pool.next() {
            search.follow(route);
            while !self.pool.is_stopped.load(Relaxed) {
                effort.grant(TURN.saturating_sub(effort.left()));
                let found = search.run(&mut effort);
                let model = search.model();
                tally.counts = search.counts();
                match (found?, &self.found) {
                    (Found::Exhausted, _) => break,
                    (Found::Paused, _) => {}
                    (Found::Model, None) => {
                        tally.models += 1;
                        tally.is_extended = tally.is_extended || model.is_extended();
                    }
                    (Found::Model, Some(sink)) => {
                        let atoms = model.texts(&model.sorted_atoms(&shown))?;
                        if sink
                            .send(Model {
                                step: None,
                                atoms,
                                is_extended: model.is_extended(),
                                cost: Vec::new(),
                            })
                            .is_err()
                        {
                            return Ok(());
                        }
                    }
                }
                self.pool.share_work(|| search.donate());
            }
        }
        Ok(())
    }
}

/// Lists all the models of a program whose search must end. The threads share the memory equally.
pub(super) fn list(
    prepared: &Prepared,
    options: Options,
    (threads, budget): (usize, &Budget),
    mut sink: Option<ModelSink>,
    report: &mut ModelsReport,
) -> (Result<(), Halt>, Counts) {
    let work = Mutex::new(Work { routes: vec![Route::default()], busy: threads });
    let pool = Pool { work, changed: Condvar::new(), idle: 0.into(), is_stopped: false.into() };
    let (sender, models) = mpsc::sync_channel(BACKLOG);
    let (options, sender) = (Options { shared: true, ..options }, sink.is_some().then_some(sender));
    let mut tallies = Vec::from_iter((0..threads).map(|_| Tally::default()));
    let mut is_refused = false;
    let outcome = std::thread::scope(|scope| {
        let mut handles = Vec::new();
        for tally in &mut tallies {
            let worker = Worker {
                prepared,
                options,
                budget: budget.share(threads),
                pool: &pool,
                found: sender.clone(),
            };
            handles.push(
                spawn(scope, || {
                    logged("tree search on one of several threads", || worker.run(tally))
                })
                .inspect_err(|_| pool.stop()),
            );
        }
        drop(sender);
        for model in models {
            report.count += 1;
            report.extended |= model.is_extended;
            if sink.as_mut().map(|sink| sink(model)) == Some(ControlFlow::Break(())) {
                is_refused = true;
                pool.stop();
                break;
            }
        }
        handles.into_iter().try_for_each(|handle| match handle {
            Ok(handle) => handle.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            Err(error) => Err(Halt::Undecided(format!("a thread could not be started: {error}"))),
        })
    });
    let mut counts = Counts::default();
    for tally in tallies {
        report.count += tally.models;
        report.extended |= tally.is_extended;
        counts += tally.counts;
    }
    report.exhausted = outcome.is_ok() && !is_refused;
    (outcome, counts)
}
