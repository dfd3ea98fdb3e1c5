//! What a worker needs to turn the plain results of `ide` into the protocol's types.

use std::cell::RefCell;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use mgtp_engine::budget::Budget;
use mgtp_engine::source::Source;
use ropey::Rope;
use rustc_hash::FxHashMap;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{self as lsp, Location, Position, TextEdit, Url};

use super::capabilities::Abilities;
use super::position::Lines;
use super::settings::EditorSettings;
use super::uri::{self, Folder};
use crate::ide::run::Action;
use crate::ide::{File, Place, Snapshot, identity};

/// The session at one moment. It can be sent to a worker.
#[derive(Clone)]
pub struct Moment {
    pub snapshot: Snapshot,
    pub abilities: Abilities,
    pub settings: EditorSettings,
    /// The editor's own URI and version of each open document.
    pub open: FxHashMap<PathBuf, (Url, i32)>,
    /// The first that holds a closed file gives its spelling.
    pub folders: Vec<Folder>,
}

impl Moment {
    pub fn path(&self, uri: &Url) -> PathBuf {
        let known = self.open.iter().find(|(_, (open_uri, _))| open_uri == uri);
        known.map_or_else(|| uri::to_path(uri), |(path, _)| path.clone())
    }

    pub fn uri(&self, path: &Path) -> Option<Url> {
        if let Some((uri, _)) = self.open.get(path) {
            return Some(uri.clone());
        }
        let spelt = self.folders.iter().find_map(|folder| folder.spell(path));
        uri::from_path(spelt.as_deref().unwrap_or(path))
    }

    pub fn version(&self, path: &Path) -> Option<i32> {
        self.open.get(path).map(|&(_, version)| version)
    }
}

/// A [`Moment`] on a worker, with the budget of the work.
pub struct Context<'a> {
    moment: &'a Moment,
    pub budget: &'a Budget,
    /// By the address of the source, which its entry keeps alive.
    texts: RefCell<FxHashMap<*const Source, Rc<IndexedText>>>,
    warnings: RefCell<Vec<String>>,
}

struct IndexedText {
    path: PathBuf,
    lines: Lines,
}

impl std::ops::Deref for Context<'_> {
    type Target = Moment;

    fn deref(&self) -> &Moment {
        self.moment
    }
}

pub fn cancelled(_: mgtp_engine::budget::Stop) -> Error {
    Error::request_cancelled()
}

/// The request was well formed, but cannot be carried out. LSP 3.17 calls this `RequestFailed`.
pub fn failed(reason: impl ToString) -> Error {
    Error { code: (-32803).into(), message: reason.to_string().into(), data: None }
}

impl<'a> Context<'a> {
    pub fn new(moment: &'a Moment, budget: &'a Budget) -> Self {
        Self { moment, budget, texts: RefCell::default(), warnings: RefCell::default() }
    }

    /// Tells the user what a reply has no room for, such as that its list was cut.
    pub fn warn(&self, warning: Option<String>) {
        self.warnings.borrow_mut().extend(warning);
    }

    pub fn take_warnings(&self) -> Vec<String> {
        self.warnings.take()
    }

    /// The document in each program that it is checked in.
    pub fn contexts(&self, uri: &Url) -> Result<Vec<File>> {
        self.snapshot.contexts(&self.path(uri), self.budget).map_err(cancelled)
    }

    pub fn file(&self, uri: &Url) -> Result<Option<File>> {
        Ok(self.contexts(uri)?.into_iter().next())
    }

    /// The document in the program that a command on it runs.
    pub fn program(&self, uri: &Url) -> Result<Option<File>> {
        self.snapshot.program(&self.path(uri), self.budget).map_err(cancelled)
    }

    pub fn at(&self, params: &lsp::TextDocumentPositionParams) -> Result<Option<(File, usize)>> {
        let file = self.file(&params.text_document.uri)?;
        Ok(file.map(|file| (file.clone(), self.offset(&file, params.position))))
    }

    pub fn offset(&self, file: &File, position: Position) -> usize {
        self.offset_in(file.source(), position)
    }

    pub fn offset_in(&self, source: &Source, position: Position) -> usize {
        let (starts, text) = (source.line_starts(), source.text());
        let start_of = |line: usize| starts.get(line).map_or(text.len(), |&start| start as usize);
        let start = start_of(position.line as usize);
        let line = Rope::from_str(&text[start..start_of(position.line as usize + 1)]);
        let within = Position::new(0, position.character);
        start + line.char_to_byte(self.abilities.encoding.character_index(&line, within))
    }

    pub fn offsets(&self, file: &File, range: lsp::Range) -> Range<usize> {
        let start = self.offset(file, range.start);
        start..self.offset(file, range.end).max(start)
    }

    pub fn range(&self, file: &File, range: Range<usize>) -> lsp::Range {
        self.text(file.source()).lines.range(range)
    }

    pub fn range_of(&self, place: &Place) -> lsp::Range {
        self.text(&place.source).lines.range(place.range.clone())
    }

    /// None for a text that is no document, such as a goal that was typed into a command.
    pub fn location(&self, place: &Place) -> Option<Location> {
        Some(Location::new(self.uri(&self.text(&place.source).path)?, self.range_of(place)))
    }

    pub fn locations(&self, places: &[Place]) -> Vec<Location> {
        places.iter().filter_map(|place| self.location(place)).collect()
    }

    pub fn edit(&self, edits: impl IntoIterator<Item = (Place, String)>) -> lsp::WorkspaceEdit {
        let mut by_file = std::collections::BTreeMap::<PathBuf, Vec<TextEdit>>::new();
        for (place, text) in edits {
            let path = self.text(&place.source).path.clone();
            by_file.entry(path).or_default().push(TextEdit::new(self.range_of(&place), text));
        }
        let files = by_file
            .into_iter()
            .filter_map(|(path, edits)| Some((self.uri(&path)?, self.version(&path), edits)));
        if !self.abilities.versioned_edits {
            return lsp::WorkspaceEdit::new(files.map(|(uri, _, edits)| (uri, edits)).collect());
        }
        let changes = files.map(|(uri, version, edits)| lsp::TextDocumentEdit {
            text_document: lsp::OptionalVersionedTextDocumentIdentifier { uri, version },
            edits: edits.into_iter().map(lsp::OneOf::Left).collect(),
        });
        let document_changes = Some(lsp::DocumentChanges::Edits(changes.collect()));
        lsp::WorkspaceEdit { document_changes, ..Default::default() }
    }

    fn text(&self, source: &Arc<Source>) -> Rc<IndexedText> {
        let new = || IndexedText {
            path: identity(source.path()),
            lines: Lines::new(source.clone(), self.abilities.encoding),
        };
        self.texts.borrow_mut().entry(Arc::as_ptr(source)).or_insert_with(|| Rc::new(new())).clone()
    }
}

pub fn command(uri: &Url, action: &Action) -> lsp::Command {
    let mut arguments = action.arguments.clone();
    arguments["uri"] = uri.as_str().into();
    lsp::Command::new(action.title.clone(), action.task.command().into(), Some(vec![arguments]))
}
