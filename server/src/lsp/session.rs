//! The server's state. Only the protocol thread touches it, and never across an `await`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mgtp_engine::budget::Budget;
use parking_lot::{Mutex, MutexGuard};
use serde_json::Value;
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp::lsp_types::request::ShowMessageRequest;
use tower_lsp::lsp_types::*;

use super::background::{self, Background};
use super::capabilities::Abilities;
use super::commands::CommandRuns;
use super::convert::{Context, Moment, cancelled};
use super::document::Document;
use super::results::{self, KeptResults};
use super::settings::EditorSettings;
use super::transport::{Outbox, ask};
use super::uri::{self, Folder};
use super::worker::{self, Pool};
use crate::ide::Snapshot;
use crate::ide::instance::Choice;

pub struct Session {
    /// For requests to the editor, through [`ask`](super::transport::ask).
    pub client: Client,
    pub outbox: Outbox,
    background_pool: Pool,
    state: Mutex<SessionState>,
}

#[derive(Default)]
pub struct SessionState {
    pub abilities: Abilities,
    pub settings: EditorSettings,
    pub folders: Vec<Folder>,
    pub documents: BTreeMap<Url, Document>,
    /// Of several documents for one file, it has the text of the one that was edited last.
    snapshot: Snapshot,
    edits: u64,
    pub background: Background,
    pub runs: CommandRuns,
    pub results: KeptResults,
}

impl SessionState {
    /// The session as the document `about` sees it: with its own text, and its spelling of paths.
    pub fn moment(&self, about: Option<&Url>) -> Moment {
        let document = about.and_then(|uri| self.document(uri));
        let mut all: Vec<_> = self.documents.values().collect();
        all.sort_by_key(|document| document.edited);
        // Of several entries for one path, the map keeps the last.
        let open = (all.iter().copied().chain(document))
            .map(|document| (document.path.clone(), (document.uri.clone(), document.version)));
        let folders = (document.into_iter().flat_map(|document| &document.folders))
            .chain(&self.folders)
            .chain(all.iter().flat_map(|document| &document.folders));
        Moment {
            snapshot: self.snapshot(about),
            abilities: self.abilities,
            settings: self.settings,
            open: open.collect(),
            folders: folders.cloned().collect(),
        }
    }

    pub fn snapshot(&self, about: Option<&Url>) -> Snapshot {
        let mut snapshot = self.snapshot.clone();
        if let Some(document) = about.and_then(|uri| self.document(uri))
            && self.is_apart(document)
        {
            snapshot.workspace = document.workspace_apart.clone();
            snapshot.buffers.set(document.path.clone(), document.text.clone(), document.language);
        }
        snapshot
    }

    /// Whether the other files see another document's text in place of this one's.
    pub fn is_apart(&self, document: &Document) -> bool {
        self.edited_last(&document.path)
            .is_some_and(|last| last.uri != document.uri && last.text != document.text)
    }

    /// The one that was opened under `uri`, or else one for the same file.
    pub fn document(&self, uri: &Url) -> Option<&Document> {
        self.documents.get(uri).or_else(|| self.edited_last(&uri::to_path(uri)))
    }

    pub fn choose(&mut self, encoding: PathBuf, choice: Choice) {
        self.snapshot.buffers.choose(encoding, choice);
    }

    pub fn real_folders(&self) -> Vec<PathBuf> {
        self.folders.iter().map(|folder| folder.real.clone()).collect()
    }

    fn edited_last(&self, path: &Path) -> Option<&Document> {
        let of_file = self.documents.values().filter(|document| document.path == path);
        of_file.max_by_key(|document| document.edited)
    }

    fn update_buffer(&mut self, path: PathBuf) {
        match self.edited_last(&path).map(|last| (last.text.clone(), last.language)) {
            Some((text, language)) => self.snapshot.buffers.set(path, text, language),
            None => self.snapshot.buffers.remove(&path),
        }
    }
}

impl Session {
    pub fn new(client: Client, outbox: Outbox, background_pool: Pool) -> Arc<Self> {
        Arc::new(Self { client, outbox, background_pool, state: Mutex::default() })
    }

    pub fn state(&self) -> MutexGuard<'_, SessionState> {
        self.state.lock()
    }

    /// Takes the snapshot now, and does `work` with it on a worker.
    pub fn compute<T, W>(
        &self,
        about: Option<&Url>,
        work: W,
    ) -> impl Future<Output = Result<T>> + use<T, W>
    where
        T: Send + 'static,
        W: FnOnce(&Context) -> Result<T> + Send + 'static,
    {
        let (moment, budget) = self.now(about);
        compute_at(&Pool::current(), moment, budget, work)
    }

    /// As `compute`, on the background threads. Work that an edit cancels before it starts is
    /// skipped.
    pub fn compute_in_background<T, W>(
        &self,
        about: Option<&Url>,
        work: W,
    ) -> impl Future<Output = Result<T>> + use<T, W>
    where
        T: Send + 'static,
        W: FnOnce(&Context) -> Result<T> + Send + 'static,
    {
        let (moment, budget) = self.now(about);
        compute_at(&self.background_pool, moment, budget, |context| {
            context.budget.check().map_err(cancelled)?;
            work(context)
        })
    }

    fn now(&self, about: Option<&Url>) -> (Moment, Budget) {
        let moment = self.state().moment(about);
        let budget = crate::project::Limits::default().budget(moment.settings.memory_mib);
        (moment, budget)
    }

    pub fn open(self: &Arc<Self>, item: TextDocumentItem) {
        let document = Document::new(item);
        let (uri, path) = (document.uri.clone(), document.path.clone());
        let mut state = self.state();
        if state.runs.is_report(&path) {
            return;
        }
        state.background.opened(&document);
        state.documents.insert(uri.clone(), document);
        state.update_buffer(path.clone());
        drop(state);
        results::notice_edit(self, &path);
        background::restart(self, Some(uri));
    }

    pub fn change(self: &Arc<Self>, params: DidChangeTextDocumentParams) {
        let mut guard = self.state();
        let state = &mut *guard;
        let uri = state.document(&params.text_document.uri).map(|document| document.uri.clone());
        let Some(document) = uri.as_ref().and_then(|uri| state.documents.get_mut(uri)) else {
            return;
        };
        document.edit(params.content_changes, state.abilities.encoding);
        document.version = params.text_document.version;
        state.edits += 1;
        document.edited = state.edits;
        let path = document.path.clone();
        state.update_buffer(path.clone());
        drop(guard);
        results::notice_edit(self, &path);
        background::restart(self, uri);
    }

    pub fn close(self: &Arc<Self>, uri: &Url) {
        let mut state = self.state();
        let uri = state.document(uri).map(|document| document.uri.clone());
        let Some(document) = uri.and_then(|uri| state.documents.remove(&uri)) else { return };
        state.update_buffer(document.path.clone());
        state.results.closed(&document);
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

    /// The number of the answer that the user picks. None if they back out.
    pub async fn ask(&self, question: &str, answers: &[&str]) -> Option<usize> {
        let action = |&title: &&str| MessageActionItem {
            title: title.into(),
            properties: Default::default(),
        };
        let actions = Some(answers.iter().map(action).collect());
        let params =
            ShowMessageRequestParams { typ: MessageType::INFO, message: inert(question), actions };
        let picked = ask::<ShowMessageRequest>(&self.client, params).await.ok()???;
        answers.iter().position(|&answer| answer == picked.title)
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
