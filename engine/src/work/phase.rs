//! Tells the log which method ran, for how long, and why it stopped.
//!
//! Each phase is a [`tracing`] span with a `name`, so a phase that begins while another runs is
//! shown inside it. Without a subscriber, nothing is timed.

use std::borrow::Cow;
use std::fmt::Display;
use std::time::{Duration, Instant};

use tracing::{Span, info, info_span};

/// Runs a phase that does not pause, such as `logged("grounding", || ground(program))`.
pub(crate) fn logged<T, E: Display>(
    name: &'static str,
    run: impl FnOnce() -> Result<T, E>,
) -> Result<T, E> {
    let mut phase = Phase::new(name);
    let outcome = phase.time(run);
    phase.reason =
        Some(outcome.as_ref().map_or_else(|error| error.to_string().into(), |_| "finished".into()));
    outcome
}

/// A method or a part of one, which may run in many slices. It logs its end when it is dropped.
#[derive(Debug)]
pub(crate) struct Phase {
    name: Cow<'static, str>,
    /// None until it has run.
    span: Option<Span>,
    elapsed: Duration,
    /// Why it has stopped. None if it could go on.
    pub reason: Option<Cow<'static, str>>,
}

impl Phase {
    pub fn new(name: impl Into<Cow<'static, str>>) -> Self {
        Self { name: name.into(), span: None, elapsed: Duration::ZERO, reason: None }
    }

    /// Runs one slice of the phase.
    #[inline]
    pub fn time<T>(&mut self, run: impl FnOnce() -> T) -> T {
        let span = self.span.get_or_insert_with(|| begin(&self.name));
        let timer = (!span.is_disabled()).then(|| (span.enter(), Instant::now()));
        let outcome = run();
        if let Some((_entered, start)) = timer {
            self.elapsed += start.elapsed();
        }
        outcome
    }
}

fn begin(name: &str) -> Span {
    let span = info_span!("phase", %name);
    if !span.is_disabled() {
        info!(parent: &span, "started");
    }
    span
}

impl Drop for Phase {
    fn drop(&mut self) {
        if let Some(span) = self.span.as_ref().filter(|span| !span.is_disabled()) {
            let reason = self.reason.as_deref().unwrap_or("no longer needed");
            info!(parent: span, "stopped after {:.3} s: {reason}", self.elapsed.as_secs_f64());
        }
    }
}
