//! The server's state. Only the protocol thread touches it, and never across an `await`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use mgtp_engine::budget::Budget;
use parking_lot::{Mutex, MutexGuard};
use serde_json::Value;
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::*;

use super::background::{self, Background};
use super::capabilities::Abilities;
use super::commands::Runs;
use super::convert::{Context, Moment, cancelled};
use super::document::Document;
use super::settings::Settings;
use super::transport::Outbox;
use super::uri;
use super::worker::{self, Pool};
use crate::ide::Snapshot;

pub struct Session {
    /// For requests to the editor, through [`ask`](super::transport::ask).
    pub client: Client,
    pub outbox: Outbox,
    background_pool: Pool,
    state: Mutex<State>,
}

#[derive(Default)]
pub struct State {
    pub abilities: Abilities,
    pub settings: Settings,
    pub folders: Vec<PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
    pub snapshot: Snapshot,
    pub background: Background,
    pub runs: Runs,
}

impl State {
    pub fn moment(&self) -> Moment {
        let open =
            self.documents.iter().map(|(path, it)| (path.clone(), (it.uri.clone(), it.version)));
        let (abilities, settings) = (self.abilities, self.settings);
        Moment { snapshot: self.snapshot.clone(), abilities, settings, open: open.collect() }
    }

    /// A document keeps the path that it was opened under, whatever happens on the disk.
    fn path(&self, uri: &Url) -> PathBuf {
        let known = self.documents.iter().find(|(_, document)| document.uri == *uri);
        known.map_or_else(|| uri::to_path(uri), |(path, _)| path.clone())
    }
}

impl Session {
    pub fn new(client: Client, outbox: Outbox, background_pool: Pool) -> Arc<Self> {
        Arc::new(Self { client, outbox, background_pool, state: Mutex::default() })
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock()
    }

    /// Takes the snapshot now, and does `work` with it on a worker.
    pub fn compute<T, W>(&self, work: W) -> impl Future<Output = Result<T>> + use<T, W>
    where
        T: Send + 'static,
        W: FnOnce(&Context) -> Result<T> + Send + 'static,
    {
        let (moment, budget) = self.now();
        compute_at(&Pool::current(), moment, budget, work)
    }

    /// The same for work that the next edit overtakes, which is skipped if it is still waiting.
    pub fn compute_in_background<T, W>(
        &self,
        work: W,
    ) -> impl Future<Output = Result<T>> + use<T, W>
    where
        T: Send + 'static,
        W: FnOnce(&Context) -> Result<T> + Send + 'static,
    {
        let (moment, budget) = self.now();
        compute_at(&self.background_pool, moment, budget, |context| {
            context.budget.check().map_err(cancelled)?;
            work(context)
        })
    }

    fn now(&self) -> (Moment, Budget) {
        let moment = self.state().moment();
        let budget = crate::project::Limits::default().budget(moment.settings.memory_mib);
        (moment, budget)
    }

    pub fn open(self: &Arc<Self>, item: TextDocumentItem) {
        let path = self.state().path(&item.uri);
        let mut state = self.state();
        if state.runs.is_report(&path) {
            return;
        }
        let text = item.text.clone();
        let document = Document::new(item, &path);
        state.snapshot.buffers.set(path.clone(), text, document.language);
        state.background.opened(&path);
        state.documents.insert(path.clone(), document);
        drop(state);
        background::restart(self, Some(path));
    }

    pub fn change(self: &Arc<Self>, params: DidChangeTextDocumentParams) {
        let mut state = self.state();
        let (path, encoding) = (state.path(&params.text_document.uri), state.abilities.encoding);
        let Some(document) = state.documents.get_mut(&path) else { return };
        params.content_changes.into_iter().for_each(|change| document.edit(change, encoding));
        document.version = params.text_document.version;
        document.published = None;
        let (text, language) = (String::from(&document.text), document.language);
        state.snapshot.buffers.set(path.clone(), text, language);
        drop(state);
        background::restart(self, Some(path));
    }

    pub fn close(self: &Arc<Self>, uri: &Url) {
        let mut state = self.state();
        let path = state.path(uri);
        let Some(document) = state.documents.remove(&path) else { return };
        state.snapshot.buffers.remove(&path);
        drop(state);
        self.publish(document.uri, Vec::new(), None);
        background::restart(self, None);
    }

    pub fn configure(self: &Arc<Self>, given: &Value) {
        let mut settings = self.state().settings;
        settings.update(given).iter().for_each(|it| self.show(MessageType::WARNING, it));
        if std::mem::replace(&mut self.state().settings, settings) != settings {
            background::restart(self, None);
            background::refresh(self);
        }
    }

    pub fn publish(&self, uri: Url, diagnostics: Vec<Diagnostic>, version: Option<i32>) {
        self.outbox.notify::<PublishDiagnostics>(PublishDiagnosticsParams {
            uri,
            diagnostics,
            version,
        });
    }

    pub fn show(&self, typ: MessageType, message: &str) {
        self.outbox.notify::<ShowMessage>(ShowMessageParams { typ, message: inert(message) });
    }
}

pub fn compute_at<T, W>(
    pool: &Pool,
    moment: Moment,
    budget: Budget,
    work: W,
) -> impl Future<Output = Result<T>> + use<T, W>
where
    T: Send + 'static,
    W: FnOnce(&Context) -> Result<T> + Send + 'static,
{
    let running = worker::compute(pool, budget, move |budget| work(&Context::new(&moment, budget)));
    async move { running.await? }
}

/// VS Code turns `[text](command:…)` in a message into a link that runs the command.
pub fn inert(message: &str) -> String {
    crate::ide::wording::visible(message).replace("](", "] (")
}
