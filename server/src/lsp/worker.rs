//! Runs engine work off the protocol thread.

use std::io;

use mgtp_engine::budget::{Budget, Handle};
use tokio::runtime::{self, Builder, Runtime};
use tower_lsp::jsonrpc::{Error, Result};

use crate::project::STACK_BYTES;

pub const REQUEST_THREADS: usize = 32;
/// One for the latest edit, and one for the work that it overtook. With more, fast typing would
/// start a thread for each key, and each would keep a stack and a heap.
pub const BACKGROUND_THREADS: usize = 2;

pub type Pool = runtime::Handle;

pub fn runtime(threads: usize) -> io::Result<Runtime> {
    let mut builder = Builder::new_current_thread();
    builder.enable_time().thread_stack_size(STACK_BYTES).max_blocking_threads(threads).build()
}

/// Starts `work` as soon as `pool` has a thread free. Dropping the future cancels `budget`, and a
/// panic fails this work alone.
pub fn compute<T, W>(
    pool: &Pool,
    budget: Budget,
    work: W,
) -> impl Future<Output = Result<T>> + use<T, W>
where
    T: Send + 'static,
    W: FnOnce(&Budget) -> T + Send + 'static,
{
    let guard = CancelOnDrop(budget.handle());
    let running = pool.spawn_blocking(move || work(&budget));
    async move {
        let _guard = guard;
        running.await.map_err(|panic| Error {
            message: format!("This is a bug in mgtp-lsp: {panic}").into(),
            ..Error::internal_error()
        })
    }
}

struct CancelOnDrop(Handle);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn a_panic_fails_its_own_work_only() {
        let failed: Result<()> =
            compute(&Pool::current(), Budget::unlimited(), |_| panic!("oh")).await;
        assert!(failed.unwrap_err().message.contains("oh"));
        assert_eq!(compute(&Pool::current(), Budget::unlimited(), |_| 1).await, Ok(1));
    }

    #[tokio::test]
    async fn work_that_nobody_waits_for_is_cancelled() {
        let budget = Budget::unlimited();
        drop(compute(&Pool::current(), budget.clone(), |_| ()));
        assert!(budget.handle().is_cancelled());
    }
}
