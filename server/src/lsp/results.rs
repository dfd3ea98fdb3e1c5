//! The results that a plugin shows, and whether each is still that of the present program.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{SystemTime, UNIX_EPOCH};

use mgtp_engine::read::Files;
use mgtp_engine::source::Source;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::{Location, Url};

use super::convert::Context;
use super::document::Document;
use super::extensions::{LocateParams, ResultChange};
use super::session::Session;
use crate::ide::basis::{self, Basis};
use crate::ide::{File, Place};

const MAX_KEPT: usize = 64;

pub struct KeptResults {
    /// The oldest comes first.
    kept: VecDeque<KeptResult>,
    last_id: u64,
}

struct KeptResult {
    id: u64,
    /// The document that it is about. This changes when a buffer with no name is saved.
    uri: Url,
    basis: Basis,
    files: Vec<KeptFile>,
    is_outdated: bool,
    /// The last text of its buffer, if that had no name and has been closed.
    text_when_closed: Option<Arc<str>>,
}

#[derive(Clone)]
pub struct KeptFile {
    /// As the result's locations name it.
    shown_as: Option<Url>,
    /// Where it is now.
    path: PathBuf,
    source: Arc<Source>,
}

impl KeptFile {
    pub fn all(context: &Context, file: &File) -> Vec<Self> {
        let keep = |(id, source): (_, &Arc<Source>)| {
            let path = file.unit.path(id).to_owned();
            Self { shown_as: context.uri(&path), path, source: source.clone() }
        };
        file.program().sources.iter().map(keep).collect()
    }
}

impl Default for KeptResults {
    /// Ids start from the clock, so that a restarted server takes no old id for a new result.
    fn default() -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        Self { kept: VecDeque::new(), last_id: now.as_millis() as u64 }
    }
}

impl KeptResults {
    pub fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    /// Whether the result came from the program that `file` is in now.
    pub fn is_about(&self, id: u64, file: &File) -> bool {
        self.kept.iter().any(|result| result.id == id && result.basis.is_that_of(file))
    }

    pub fn closed(&mut self, document: &Document) {
        for result in self.kept.iter_mut().filter(|result| result.uri == document.uri) {
            if document.path.is_relative() && result.text_when_closed.is_none() {
                result.text_when_closed = Some(document.text.clone());
            }
        }
    }
}

impl KeptResult {
    fn set_outdated(&mut self, session: &Session, is_outdated: bool) {
        if std::mem::replace(&mut self.is_outdated, is_outdated) != is_outdated {
            self.announce(session);
        }
    }

    fn announce(&self, session: &Session) {
        let change =
            ResultChange { id: self.id, uri: self.uri.clone(), outdated: self.is_outdated };
        session.outbox.notify_plugin(change);
    }
}

pub fn keep(session: &Session, id: u64, uri: Url, file: &File, files: Vec<KeptFile>) {
    let kept = &mut session.state().results.kept;
    if kept.len() == MAX_KEPT {
        let least_wanted = kept.iter().position(|result| result.is_outdated).unwrap_or(0);
        // A dropped result is no longer watched, so it is reported as out of date now.
        kept.remove(least_wanted).iter_mut().for_each(|gone| gone.set_outdated(session, true));
    }
    let basis = Basis::of(file);
    kept.push_back(KeptResult {
        id,
        uri,
        basis,
        files,
        is_outdated: false,
        text_when_closed: None,
    });
}

/// Marks results as out of date as soon as their text is edited. While the user types in a large
/// file, each edit cancels [`review`] before it ends.
pub fn notice_edit(session: &Session, path: &Path) {
    let mut state = session.state();
    let mut kept = std::mem::take(&mut state.results.kept);
    for result in kept.iter_mut().filter(|result| !result.is_outdated) {
        if let Some(file) = result.files.iter().find(|file| file.path == path)
            && let Ok(now) = state.snapshot(Some(&result.uri)).buffers.read(path)
            && now.text != *file.source.text()
        {
            result.set_outdated(session, true);
        }
    }
    state.results.kept = kept;
}

/// Compares each result's program with the present one. Undoing an edit makes it fresh again.
pub async fn review(session: &Session) {
    follow_saved_buffers(session);
    let mut by_document = BTreeMap::<Url, Vec<u64>>::new();
    {
        let state = session.state();
        for result in &state.results.kept {
            if !result.is_outdated || state.documents.contains_key(&result.uri) {
                by_document.entry(result.uri.clone()).or_default().push(result.id);
            }
        }
    }
    for (uri, ids) in by_document {
        let target = uri.clone();
        let read = session.compute_in_background(Some(&uri), move |it| it.program(&target));
        let file = read.await.ok().flatten();
        for result in session.state().results.kept.iter_mut().filter(|it| ids.contains(&it.id)) {
            let is_fresh = file.as_ref().is_some_and(|file| result.basis.is_that_of(file));
            result.set_outdated(session, !is_fresh);
        }
    }
}

/// To save a buffer with no name, an editor closes it and opens a file with the same text.
fn follow_saved_buffers(session: &Session) {
    let state = &mut *session.state();
    for result in &mut state.results.kept {
        let Some(text) = &result.text_when_closed else { continue };
        let is_saved_copy = |document: &&Document| {
            document.path.is_absolute() && document.text.trim_end() == text.trim_end()
        };
        if let Some(saved) = state.documents.values().find(is_saved_copy) {
            for file in result.files.iter_mut().filter(|file| file.path.is_relative()) {
                file.path.clone_from(&saved.path);
            }
            (result.uri, result.text_when_closed) = (saved.uri.clone(), None);
            result.announce(session);
        }
    }
}

/// Where the text at a location in a result stands now. None if it is gone or changed.
pub async fn locate(session: &Session, params: LocateParams) -> Result<Option<Location>> {
    let found = {
        let state = session.state();
        let result = state.results.kept.iter().find(|result| result.id == params.result);
        result.map(|result| (result.uri.clone(), result.files.clone()))
    };
    let Some((about, files)) = found else { return Ok(None) };
    let Location { uri, range } = params.location;
    let search = move |context: &Context| {
        let is_meant = |file: &&KeptFile| {
            file.shown_as.as_ref() == Some(&uri) || file.path == context.path(&uri)
        };
        let file = files.iter().find(is_meant)?;
        let now = context.snapshot.buffers.read(&file.path).ok()?.text;
        let [start, end] = [range.start, range.end].map(|end| context.offset_in(&file.source, end));
        let range = basis::follow(file.source.text(), start..end.max(start), &now)?;
        context.location(&Place { source: Arc::new(Source::new(&file.path, now)), range })
    };
    session.compute(Some(&about), move |context| Ok(search(context))).await
}
