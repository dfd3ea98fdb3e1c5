//! Starts a thread for a method.

use std::io;
use std::thread::{Builder, Scope, ScopedJoinHandle};

/// Terms may nest deeply, and code may recurse on that.
const STACK_BYTES: usize = 64 << 20;

/// The log shows its phases inside the present one.
pub(crate) fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    work: impl FnOnce() -> T + Send + 'scope,
) -> io::Result<ScopedJoinHandle<'scope, T>> {
    let span = tracing::Span::current();
    Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, move || span.in_scope(work))
}
