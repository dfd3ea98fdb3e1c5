//! The work that nobody asks for: diagnostics, the live verdict, the age of results, and
//! watching the disk.
//!
//! One task does rounds of it. Each edit drops that task, which cancels its workers, and starts a
//! new one. So whatever the task publishes is about the present text of an open document.
//! A round that finds every program unchanged says nothing, so polling is just another round.

mod check;
mod live;
mod watch;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use tokio::task::JoinHandle;
use tower_lsp::lsp_types::request::{CodeLensRefresh, InlayHintRefreshRequest};
use tower_lsp::lsp_types::{Diagnostic, Url};

use super::document::Document;
use super::results;
use super::session::Session;
use super::transport::ask;
pub use live::announce;
pub use watch::watch;

const PAUSE_IN_TYPING: Duration = Duration::from_millis(300);
const POLL_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Background {
    rounds: Option<JoinHandle<()>>,
    watcher: Option<JoinHandle<()>>,
    checked: BTreeMap<Url, check::Done>,
    /// What was published for files that are not open.
    closed: BTreeMap<PathBuf, (Url, Vec<Diagnostic>)>,
    /// The program that each announced verdict is about.
    announced: BTreeMap<Url, Arc<crate::ide::Unit>>,
}

impl Background {
    pub fn opened(&mut self, document: &Document) {
        self.checked.remove(&document.uri);
        self.closed.retain(|_, (uri, _)| *uri != document.uri);
    }

    pub fn stop(&mut self) {
        self.rounds.take().into_iter().chain(self.watcher.take()).for_each(|task| task.abort());
    }
}

/// Starts afresh, with `first` before the other documents.
pub fn restart(session: &Arc<Session>, first: Option<Url>) {
    live::withdraw_stale(session);
    let task = tokio::spawn(rounds(session.clone(), first));
    if let Some(earlier) = session.state().background.rounds.replace(task) {
        earlier.abort();
    }
}

async fn rounds(session: Arc<Session>, mut first: Option<Url>) {
    let mut uris: Vec<_> = session.state().documents.keys().cloned().collect();
    uris.sort_by_key(|uri| Some(uri) != first.as_ref());
    loop {
        let pause = tokio::time::sleep(PAUSE_IN_TYPING);
        results::review(&session).await;
        check::check(&session, &uris, first.take().as_ref()).await;
        pause.await;
        for uri in &uris {
            live::prove(&session, uri).await;
        }
        for uri in &uris {
            live::profile(&session, uri).await;
        }
        tokio::time::sleep(POLL_INTERVAL - PAUSE_IN_TYPING).await;
        live::withdraw_stale(&session);
    }
}

/// Has the editor ask again for lenses and hints, which changed without an edit of their file.
pub fn refresh(session: &Session) {
    if session.state().abilities.refreshes_lenses {
        ask::<CodeLensRefresh>(&session.client, ());
    }
    refresh_hints(session);
}

pub fn refresh_hints(session: &Session) {
    if session.state().abilities.refreshes_hints {
        ask::<InlayHintRefreshRequest>(&session.client, ());
    }
}

/// Publishes the diagnostics again, although no text has changed.
pub fn republish(session: &Arc<Session>) {
    session.state().background.checked.values_mut().for_each(|done| done.units.clear());
    restart(session, None);
}
