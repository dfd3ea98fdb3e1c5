//! Turns the engine's `tracing` events into lines: which method ran, for how long, and why it stopped.
//!
//! A line starts with the names of the phases that it lies in, outermost first.

use std::fmt::{Debug, Write};

use tracing::field::Field;
use tracing::span::{Attributes, Id};
use tracing::subscriber::Interest;
use tracing::{Event, Metadata, Subscriber};
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};
use tracing_subscriber::registry::LookupSpan;

/// The name of the span that [`logged_run`] opens.
const RUN: &str = "run";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extent {
    Everything,
    /// Only what happens inside [`logged_run`], so that the checks after each edit stay silent.
    Runs,
}

/// Sends each line of the process's log to `write`, from whatever thread. Only the first call counts.
pub(crate) fn start(extent: Extent, write: impl Fn(&str) + Send + Sync + 'static) {
    let subscriber = tracing_subscriber::registry().with(Lines { extent, write });
    _ = tracing::subscriber::set_global_default(subscriber);
}

/// Runs something that the user has asked for. Its lines start with `title`.
pub(crate) fn logged_run<T>(title: &str, run: impl FnOnce() -> T) -> T {
    tracing::info_span!(RUN, name = %title).in_scope(run)
}

struct Lines<W> {
    extent: Extent,
    write: W,
}

struct PhaseName(String);

impl<S, W> Layer<S> for Lines<W>
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    W: Fn(&str) + 'static,
{
    fn register_callsite(&self, metadata: &'static Metadata<'static>) -> Interest {
        if metadata.target().starts_with("mgtp") {
            Interest::sometimes()
        } else {
            Interest::never()
        }
    }

    fn enabled(&self, metadata: &Metadata, context: Context<S>) -> bool {
        self.extent == Extent::Everything
            || metadata.name() == RUN
            || context.lookup_current().is_some()
    }

    fn on_new_span(&self, attributes: &Attributes, id: &Id, context: Context<S>) {
        let mut name = String::new();
        attributes.record(&mut |_: &Field, value: &dyn Debug| _ = write!(name, "{value:?}"));
        if let Some(span) = context.span(id) {
            span.extensions_mut().insert(PhaseName(name));
        }
    }

    fn on_event(&self, event: &Event, context: Context<S>) {
        let spans = context.event_scope(event).into_iter().flat_map(|scope| scope.from_root());
        let names =
            spans.filter_map(|span| span.extensions().get().map(|PhaseName(name)| name.clone()));
        let mut line = Vec::from_iter(names).join(" > ");
        event.record(&mut |_: &Field, value: &dyn Debug| _ = write!(line, ": {value:?}"));
        (self.write)(&line);
    }
}
