//! Keeps the catalog of source files up to date, so that a new includer is noticed.
//!
//! The files that a program has read need no watching: each round of checks looks at them.

use std::sync::Arc;
use std::time::{Duration, Instant};

use mgtp_engine::program::Language;
use serde_json::json;
use tower_lsp::lsp_types::notification::{DidChangeWatchedFiles, Notification};
use tower_lsp::lsp_types::request::RegisterCapability;
use tower_lsp::lsp_types::{Registration, RegistrationParams};

use crate::lsp::session::Session;
use crate::lsp::transport::ask;
use crate::project;

const SCAN_INTERVAL: Duration = Duration::from_secs(2);
/// Even an editor that watches misses some changes, such as a folder that is moved in.
const SCAN_INTERVAL_WHEN_WATCHED: Duration = Duration::from_secs(30);
/// In a large folder, scans take at most one part in this many of the time.
const REST_PER_SCAN: u32 = 50;

/// Starts watching, or starts again when the workspace's folders have changed.
pub fn watch(session: &Arc<Session>) {
    let task = tokio::spawn(scans(session.clone()));
    let mut state = session.state();
    match state.background.watcher.replace(task) {
        Some(earlier) => earlier.abort(),
        None if state.abilities.watches_files => register(session),
        None => {}
    }
}

fn register(session: &Session) {
    let extensions: Vec<_> = Language::ALL.iter().flat_map(|it| it.extensions()).copied().collect();
    let patterns =
        [format!("**/*.{{{}}}", extensions.join(",")), format!("**/{}", project::FILE_NAME)];
    let registration = Registration {
        id: "sources".into(),
        method: DidChangeWatchedFiles::METHOD.into(),
        register_options: Some(json!({"watchers": patterns.map(|it| json!({"globPattern": it}))})),
    };
    ask::<RegisterCapability>(
        &session.client,
        RegistrationParams { registrations: vec![registration] },
    );
}

async fn scans(session: Arc<Session>) {
    loop {
        let (folders, started) = (session.state().real_folders(), Instant::now());
        let scan = session.compute(None, move |context| {
            let catalog = &context.snapshot.workspace.catalog;
            catalog.scan(&folders);
            let outside =
                context.open.keys().filter(|it| !folders.iter().any(|root| it.starts_with(root)));
            outside.for_each(|path| catalog.scan_around(path, &[]));
            Ok(())
        });
        _ = scan.await;
        let is_watched = session.state().abilities.watches_files;
        let interval = if is_watched { SCAN_INTERVAL_WHEN_WATCHED } else { SCAN_INTERVAL };
        tokio::time::sleep(interval.max(started.elapsed() * REST_PER_SCAN)).await;
    }
}
