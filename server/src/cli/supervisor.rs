//! Runs a command on a thread of its own, and meanwhile shows progress and holds it to its limits.
//!
//! The engine stops by itself and reports what it found. Only if it does not is it abandoned.

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::HumanCount;
use mgtp_engine::budget::{Budget, Handle, Stop};
use mgtp_engine::read::Disk;
use mgtp_engine::source::{Location, Sources};
use serde_json::Value;

use super::arguments::CommandLine;
use super::commands::{Run, first_line};
use super::console::{Console, peak_memory_mib};
use super::outcome::{Abort, Exit, Outcome};
use super::session::{Session, show};
use super::{signals, szs};
use crate::project::profile::Stoppage;
use crate::project::{Limits, Project, STACK_BYTES, json, log};

const DEFAULT_MEMORY_MIB: u64 = 4096;
const PULSE: Duration = Duration::from_millis(50);
const QUIET_START: Duration = Duration::from_secs(1);
/// How long a run that must stop may take to do so.
const GRACE: Duration = Duration::from_secs(2);
/// What the process needs beside the run.
const OVERHEAD_MIB: u64 = 32;
/// What a run may add while it stops.
const SLACK_MIB: u64 = 8;

pub fn run(CommandLine { command, common }: CommandLine) -> Exit {
    let command: Arc<dyn Run> = command.into();
    let console = Arc::new(Console::new(common.json, common.stats));
    if common.verbose {
        let console = console.clone();
        log::start(log::Extent::Everything, move |line| console.message(line));
    }
    let project =
        Project::find(command.files().first().map_or(Path::new("."), |first| first), &Disk);
    let limits = Limits {
        time: common.time_limit.or(project.limits.time),
        memory_mib: common.memory_limit.or(project.limits.memory_mib),
    };
    let budget = limits.budget(DEFAULT_MEMORY_MIB);
    let problem = command.szs_problem(common.language);
    let session = Session {
        common,
        console: console.clone(),
        budget: budget.clone(),
        inputs: Default::default(),
        project,
        sources: Default::default(),
    };
    let sources = session.sources.clone();

    signals::stop_on_signals(budget.handle(), problem.is_some());

    let (sender, receiver) = mpsc::channel();
    let work = command.clone();
    let worker = thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || sender.send(work.run(&session)).is_ok());
    let outcome = match worker {
        Ok(_) => {
            watch(&receiver, &console, &budget, limits.memory_mib.unwrap_or(DEFAULT_MEMORY_MIB))
        }
        Err(error) => Err(Abort::CutShort(format!("cannot start a thread: {error}"))),
    };
    let exit = outcome.unwrap_or_else(|abort| report(abort, &*command, problem, &console));
    let sources = sources.lock();
    finish(exit, &console, &budget.handle(), &sources)
}

fn watch(
    worker: &Receiver<Outcome>,
    console: &Console,
    budget: &Budget,
    memory_mib: u64,
) -> Outcome {
    let (mut stopped_at, mut peak_at_limit) = (None, None);
    loop {
        match worker.recv_timeout(PULSE) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Disconnected) => return Err(Abort::Crashed),
            Err(RecvTimeoutError::Timeout) => {}
        }
        if !console.flush() {
            budget.handle().cancel();
        }
        // A run that is too large may still report what it has, as long as it grows no further.
        let peak = peak_memory_mib().filter(|peak| peak.saturating_sub(OVERHEAD_MIB) > memory_mib);
        if peak.is_some() {
            budget.handle().reach_memory_limit();
        }
        let has_grown =
            peak.is_some_and(|peak| peak > *peak_at_limit.get_or_insert(peak) + SLACK_MIB);
        let stop = match budget.check() {
            _ if has_grown => Some(Stop::Memory),
            Err(stop) => {
                (stopped_at.get_or_insert_with(Instant::now).elapsed() > GRACE).then_some(stop)
            }
            Ok(()) => None,
        };
        if let Some(stop) = stop.filter(|_| console.take_over()) {
            return Err(stop.into());
        }
        let elapsed = console.started.elapsed();
        if elapsed > QUIET_START {
            let (seconds, steps) = (elapsed.as_secs(), HumanCount(budget.handle().steps()));
            console.show_progress(format!(
                "{seconds} s, {steps} steps (Ctrl-C stops, and shows what was found)"
            ));
        }
    }
}

fn report(abort: Abort, command: &dyn Run, problem: Option<String>, console: &Console) -> Exit {
    let status = szs::status_of(&abort);
    let print_json = |mut object: Value| {
        if problem.is_some() {
            object["szs"] = status.into();
        }
        console.json(&object);
    };
    let fail = |exit, message: &str| {
        console.message(format!("error: {message}"));
        if console.is_json {
            print_json(json::error(message));
        }
        exit
    };
    let exit = match &abort {
        Abort::Usage(message) => fail(Exit::Usage, message),
        Abort::File(message) => fail(Exit::Faulty, message),
        Abort::Crashed => fail(Exit::Crashed, "mgtp has a fault; please report it with this input"),
        Abort::Input(sources, diagnostics) => {
            if console.is_json {
                print_json(json::report(&json::diagnostics(sources, diagnostics)));
            } else {
                show(console, sources, diagnostics);
            }
            Exit::Faulty
        }
        Abort::CutShort(reason) => {
            if console.is_json {
                let mut object = command.unanswered();
                object["reason"] = reason.as_str().into();
                print_json(object);
            } else {
                command.print_unanswered(console, reason);
            }
            Exit::Limit
        }
    };
    if let Some(problem) = problem.as_ref().filter(|_| !console.is_json) {
        console.line(szs::status_line(status, problem));
    }
    exit
}

fn finish(exit: Exit, console: &Console, handle: &Handle, sources: &Sources) -> Exit {
    console.hide_progress();
    let stoppage = Stoppage::of(handle, sources).filter(|_| exit == Exit::Limit);
    let statistics = console.statistics(handle.progress());
    let mut keys = json::report(&stoppage).as_object().cloned().unwrap_or_default();
    keys.extend(statistics.clone().map(|figures| ("stats".into(), figures.into())));
    console.end_json(keys);
    if !console.flush() {
        let Some(error) = console.failure() else {
            // The reader closed the pipe, as `head` does. That is not a limit being reached.
            return if exit == Exit::Limit { Exit::Answered } else { exit };
        };
        console.message(format!("error: cannot write the result: {error}"));
        return Exit::Faulty;
    }
    if let Some(Stoppage { phase, costliest }) = stoppage.filter(|_| !console.is_json) {
        console.message(format!("note: it ended while {}", phase.name()));
        if let Some(Location { file, line, span, .. }) = costliest {
            let rule = first_line(sources, span);
            console.message(format!("note: the costliest rule is {file}:{line}  {rule}"));
        }
    }
    for (name, value) in statistics.filter(|_| !console.is_json).into_iter().flatten() {
        console.message(format!("{}: {value}", name.replace('_', " ").replace(" mib", " (MiB)")));
    }
    exit
}
