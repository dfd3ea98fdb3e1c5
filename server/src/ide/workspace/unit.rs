//! One program as it was read at one moment, with all that has been worked out from it.
//!
//! A change to any of its files makes a new unit, so nothing stored here can go stale.

use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock, Weak};

use mgtp_engine::analysis::{self, Calls, Interface, Signature};
use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::Program;
use mgtp_engine::read::{self, Token};
use mgtp_engine::source::{FileId, Source, Span};
use mgtp_engine::symbols::Symbols;
use mgtp_engine::task::{self, CheckCache};
use parking_lot::Mutex;

use super::buffers::{Buffers, Input, identity};
use super::neighbours::Neighbours;
use super::{Snapshot, Workspace};
use crate::ide::instance::Choice;
use crate::ide::verdict::Results;
use crate::project::{Neighbour, Project};
use mgtp_engine::program::Dialect;

pub struct Unit {
    pub program: Program,
    pub project: Project,
    pub results: Mutex<Results>,
    pub choice: Choice,
    /// Where to look for neighbours, if it is an answer-set program that `mgtp.toml` does not list.
    pub(super) surroundings: Option<(Weak<Workspace>, Buffers)>,
    neighbours: OnceLock<Neighbours>,
    signature: OnceLock<Signature>,
    has_inputs: OnceLock<bool>,
    /// The files that were asked for, in reading order.
    pub roots: Vec<PathBuf>,
    pub settings: read::Settings,
    /// The memory limit that reading passed, if the program only stands in for the real one.
    pub(super) passed_limit: Option<usize>,
    inputs: Vec<Input>,
    files: Vec<SourceFile>,
    symbols: OnceLock<Symbols>,
    calls: OnceLock<Calls>,
    diagnostics: OnceLock<Vec<Diagnostic>>,
    /// Handed on from each unit to the next of the same files.
    check_cache: Arc<Mutex<CheckCache>>,
}

struct SourceFile {
    id: FileId,
    identity: PathBuf,
    tokens: OnceLock<Vec<Token>>,
}

impl Unit {
    pub(super) fn new(
        program: Program,
        project: Project,
        settings: read::Settings,
        inputs: Vec<Input>,
        passed_limit: Option<usize>,
        check_cache: Arc<Mutex<CheckCache>>,
    ) -> Self {
        let files = Vec::from_iter(program.sources.iter().map(|(id, source)| SourceFile {
            id,
            identity: identity(source.path()),
            tokens: OnceLock::new(),
        }));
        Self {
            program,
            project,
            results: Mutex::default(),
            choice: Choice::default(),
            surroundings: None,
            neighbours: OnceLock::new(),
            signature: OnceLock::new(),
            has_inputs: OnceLock::new(),
            roots: Vec::new(),
            settings,
            passed_limit,
            inputs,
            files,
            symbols: OnceLock::new(),
            calls: OnceLock::new(),
            diagnostics: OnceLock::new(),
            check_cache,
        }
    }

    /// Whether reading again would give the same program.
    pub fn is_current(&self, buffers: &Buffers) -> bool {
        self.inputs.iter().all(|input| input.is_current(buffers))
    }

    /// The identity of each file.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|file| &*file.identity)
    }

    pub fn file(self: &Arc<Self>, path: &Path) -> Option<File> {
        let id = self.files.iter().find(|file| file.identity == path)?.id;
        Some(File { unit: self.clone(), id })
    }

    /// The file that was read first.
    pub fn root(self: &Arc<Self>) -> File {
        File { unit: self.clone(), id: FileId::default() }
    }

    pub fn place(&self, span: Span) -> Place {
        Place { source: self.program.sources.get(span.file).clone(), range: span.range() }
    }

    pub fn tokens(&self, file: FileId) -> &[Token] {
        let text = self.program.sources.get(file).text();
        self.entry(file).tokens.get_or_init(|| read::tokens(text, self.program.language))
    }

    pub fn path(&self, file: FileId) -> &Path {
        &self.entry(file).identity
    }

    fn entry(&self, file: FileId) -> &SourceFile {
        &self.files[self.files.partition_point(|entry| entry.id < file)]
    }

    pub fn symbols(&self) -> &Symbols {
        self.symbols.get_or_init(|| Symbols::new(&self.program))
    }

    pub fn root_path(&self) -> &Path {
        self.path(FileId::default())
    }

    pub(super) fn signature(&self) -> &Signature {
        self.signature.get_or_init(|| Signature::of(&self.program))
    }

    /// The files that are run together with it, although nothing says so.
    pub fn neighbours(&self) -> &[Neighbour] {
        let find = || {
            let (workspace, buffers) = self.surroundings.as_ref()?;
            Some(
                Snapshot { workspace: workspace.upgrade()?, buffers: buffers.clone() }
                    .neighbours(self),
            )
        };
        self.neighbours.get_or_init(|| find().unwrap_or_default())
    }

    pub(super) fn known_neighbours(&self) -> Option<&Neighbours> {
        self.neighbours.get().filter(|_| self.surroundings.is_some())
    }

    /// Whether it is an encoding that expects predicates from an instance.
    pub fn has_inputs(&self) -> bool {
        *self
            .has_inputs
            .get_or_init(|| !analysis::inputs(&self.program, &self.interfaces()).is_empty())
    }

    fn interfaces(&self) -> Vec<Arc<Interface>> {
        self.neighbours().iter().map(|neighbour| neighbour.interface.clone()).collect()
    }

    pub fn dialect(&self) -> Dialect {
        self.program.dialect()
    }

    /// How each predicate is called.
    pub fn calls(&self, budget: &Budget) -> Result<&Calls, Stop> {
        if let Some(known) = self.calls.get() {
            return Ok(known);
        }
        let calls = Calls::new(&self.program, budget);
        budget.check()?;
        Ok(self.calls.get_or_init(|| calls))
    }

    /// The value that `mgtp.toml` or the instance lens gives a constant.
    pub fn configured(&self, constant: &str) -> Option<&str> {
        self.settings.constants.iter().find(|(name, _)| name == constant).map(|(_, value)| &**value)
    }

    /// Every diagnostic, at the levels that the project chose.
    pub fn diagnostics(&self, budget: &Budget) -> Result<&[Diagnostic], Stop> {
        if let Some(known) = self.diagnostics.get() {
            return Ok(known);
        }
        let mut cache = self.check_cache.lock();
        if let Some(known) = self.diagnostics.get() {
            return Ok(known);
        }
        budget.check()?;
        let mut found = task::check_among(&self.program, &self.interfaces(), budget, &mut cache);
        // What a cancelled check found is not all there is.
        budget.check()?;
        self.project.apply_levels(&mut found);
        Ok(self.diagnostics.get_or_init(|| found))
    }

    pub fn is_checked(&self) -> bool {
        self.diagnostics.get().is_some()
    }
}

/// One file of a [`Unit`]. Most features take this and an offset.
#[derive(Clone)]
pub struct File {
    pub unit: Arc<Unit>,
    pub id: FileId,
}

impl File {
    pub fn program(&self) -> &Program {
        &self.unit.program
    }

    pub fn dialect(&self) -> Dialect {
        self.unit.dialect()
    }

    pub fn source(&self) -> &Arc<Source> {
        self.program().sources.get(self.id)
    }

    pub fn text(&self) -> &str {
        self.source().text()
    }

    pub fn path(&self) -> &Path {
        self.unit.path(self.id)
    }

    /// The last part of the path.
    pub fn name(&self) -> String {
        self.path().file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn tokens(&self) -> &[Token] {
        self.unit.tokens(self.id)
    }
}

/// A range of some text, which stands without the unit that it came from.
#[derive(Clone, Debug)]
pub struct Place {
    pub source: Arc<Source>,
    pub range: std::ops::Range<usize>,
}

impl Place {
    /// "rules.mgtp:7"
    pub fn describe(&self) -> String {
        let name = self.source.path().file_name().unwrap_or_default().to_string_lossy();
        format!("{name}:{}", self.source.line(self.range.start as u32))
    }
}
