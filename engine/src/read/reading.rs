//! One program being read: its files, each once, and what goes wrong in opening them.

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::files::{tidy, too_large};
use super::limits::{MAX_FILE_BYTES, MAX_FILES, MAX_INCLUDE_DEPTH};
use super::statement::{Cache, Unlinked};
use super::{Encoding, Files, Frontend, Settings, Text};
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::program::asp::{Statement, mirror};
use crate::program::{Clause, FlatFact, Include, Language, Predicate, Program};
use crate::source::{FileId, Source, Span};

/// About what one cell of a table adds to the program. A row costs three more.
const BYTES_PER_CELL: usize = 80;
const BYTES_PER_PACKED_CELL: usize = 8;

pub(super) struct Reading<'a> {
    pub program: Program,
    pub settings: &'a Settings,
    pub budget: &'a Budget,
    pub cache: Option<&'a mut Cache>,
    pub unlinked: Unlinked,
    /// The `#program` part that is open, among the program's. None is `base`.
    pub part: Option<usize>,
    /// The files that were asked for, up to the one being read.
    pub roots: Vec<FileId>,
    /// None when includes are not followed.
    files: Option<&'a dyn Files>,
    known: FxHashMap<PathBuf, FileId>,
    include_depth: usize,
    bytes_held: usize,
    flat_facts: FxHashMap<(FileId, Predicate), FlatFacts>,
}

#[derive(Default)]
struct FlatFacts {
    count: usize,
    /// That of their predicate among the packed ones.
    number: Option<u32>,
}

impl<'a> Reading<'a> {
    pub fn new(
        language: Language,
        settings: &'a Settings,
        files: Option<&'a dyn Files>,
        budget: &'a Budget,
    ) -> Self {
        Self {
            program: Program { language, ..Program::default() },
            settings,
            budget,
            cache: None,
            unlinked: Unlinked::default(),
            part: None,
            roots: Vec::new(),
            files,
            known: FxHashMap::default(),
            include_depth: 0,
            bytes_held: 0,
            flat_facts: FxHashMap::default(),
        }
    }

    /// Answers to the budget for one step that adds about `bytes` to the program.
    pub fn hold(&mut self, bytes: usize) -> Result<(), Stop> {
        self.bytes_held += bytes;
        self.budget.check_memory(self.bytes_held)?;
        self.budget.tick()
    }

    pub fn add_clause(&mut self, clause: Clause) {
        if !self.pack(|| FlatFact::of_clause(&clause)) {
            self.program.clauses.push(clause);
        }
    }

    /// Adds it to the `base` part of an answer-set program.
    pub fn add_statement(&mut self, statement: Statement) {
        if !self.pack(|| FlatFact::of_statement(&statement)) {
            self.program.asp.statements.push(statement);
        }
    }

    pub fn add_row(&mut self, row: &FlatFact) -> Result<(), Stop> {
        // A packed Prolog fact would keep its name as it is written, and a constraint atom is checked.
        let may_pack =
            self.program.prolog.modules.is_flat() && self.unlinked.declarations.is_empty();
        if may_pack && self.pack_flat(row) {
            return self.hold(BYTES_PER_PACKED_CELL * (row.predicate.arity + 3));
        } else if self.program.dialect().is_answer_set {
            self.program.asp.statements.push(row.statement());
        } else {
            self.program.clauses.push(row.clause());
        }
        self.hold(BYTES_PER_CELL * (row.predicate.arity + 3))
    }

    /// Says whether there is a fact, and it has been packed.
    fn pack<'f>(&mut self, fact: impl FnOnce() -> Option<FlatFact<'f>>) -> bool {
        self.settings.packs_after.is_some() && fact().is_some_and(|fact| self.pack_flat(&fact))
    }

    fn pack_flat(&mut self, fact: &FlatFact) -> bool {
        let Some(kept) = self.settings.packs_after else { return false };
        let alike = self.flat_facts.entry((fact.span().file, fact.predicate.clone())).or_default();
        alike.count += 1;
        alike.count > kept.get() && self.program.pack(fact, &mut alike.number)
    }

    pub fn root(&mut self, path: &Path) -> Result<(), Stop> {
        let Some(files) = self.files else { return Ok(()) };
        let identity = files.identity(path);
        if let Some(&file) = self.known.get(&identity) {
            self.roots.push(file);
            return Ok(());
        }
        match self.check_language(path).and_then(|()| files.read(path)) {
            Ok(text) => self.first_visit(identity, path, text).map(drop),
            Err(error) => {
                self.add_unreadable(path, &error);
                Ok(())
            }
        }
    }

    fn add_unreadable(&mut self, path: &Path, error: &io::Error) {
        let file = self.program.sources.add(Source::new(path, ""));
        self.program.diagnostics.push(unreadable(Span::new(file, 0..0), path, error));
    }

    /// Adds a file that is no program to the sources, if it can be read.
    pub fn open(&mut self, path: &Path) -> Option<FileId> {
        let text = self.files?.read(path).map_err(|error| self.add_unreadable(path, &error));
        Some(self.add_source(path, text.ok()?))
    }

    fn check_language(&self, path: &Path) -> io::Result<()> {
        match self.settings.language.or(Language::from_path(path)) {
            Some(language) if language != self.program.language => Err(io::Error::other(format!(
                "it is {}, and the files before it are {}",
                language.id(),
                self.program.language.id()
            ))),
            _ => Ok(()),
        }
    }

    /// The folder that the includes of `file` are relative to.
    pub fn folder(&self, file: FileId) -> PathBuf {
        self.program.sources.get(file).path().parent().map(Path::to_owned).unwrap_or_default()
    }

    /// Reads the first of `candidates` that exists, unless it has been read, and says which it is.
    pub fn include(
        &mut self,
        span: Span,
        path_span: Span,
        candidates: &[PathBuf],
    ) -> Result<Option<FileId>, Stop> {
        let slot = self.program.includes.len();
        self.program.includes.push(Include { span, path_span, file: None });
        let Some(files) = self.files else { return Ok(None) };
        self.budget.check()?;
        let mut fault = None;
        for written in candidates {
            let identity = files.identity(written);
            // Through a symbolic link, `folder/..` is not where it seems.
            let path = Some(tidy(written)).filter(|path| files.identity(path) == identity);
            let path = path.as_ref().unwrap_or(written);
            let file = if let Some(&file) = self.known.get(&identity) {
                file
            } else if let Some(diagnostic) = self.passed_limit(path_span) {
                fault = Some(diagnostic);
                break;
            } else {
                match files.read(path) {
                    Ok(text) => self.first_visit(identity, path, text)?,
                    Err(error) if error.kind() == ErrorKind::NotFound => {
                        fault = fault.or_else(|| Some(self.missing(path_span, path, &error)));
                        continue;
                    }
                    Err(error) => {
                        fault = Some(unreadable(path_span, path, &error));
                        break;
                    }
                }
            };
            self.program.includes[slot].file = Some(file);
            return Ok(Some(file));
        }
        self.program.diagnostics.extend(fault);
        Ok(None)
    }

    fn missing(&self, span: Span, path: &Path, error: &io::Error) -> Diagnostic {
        unreadable(span, path, error).with_help(match self.program.language {
            Language::Tptp => "put it beside the problem, or set `TPTP` to the library's folder",
            _ => "the path is relative to the file that includes it",
        })
    }

    fn passed_limit(&self, span: Span) -> Option<Diagnostic> {
        let message = if self.include_depth > MAX_INCLUDE_DEPTH {
            format!("includes nest more than {MAX_INCLUDE_DEPTH} deep here")
        } else if self.known.len() >= MAX_FILES {
            format!("the program has more than {MAX_FILES} files")
        } else {
            return None;
        };
        Some(Diagnostic::new(Code::Limit, span, message))
    }

    fn first_visit(&mut self, identity: PathBuf, path: &Path, text: Text) -> Result<FileId, Stop> {
        let file = self.add_source(path, text);
        self.known.insert(identity, file);
        if self.include_depth == 0 {
            self.roots.push(file);
        }
        self.read_source(file)
    }

    /// Reads a text that no include can name.
    pub fn file(&mut self, path: &Path, text: Text) -> Result<FileId, Stop> {
        let file = self.add_source(path, text);
        self.read_source(file)
    }

    fn add_source(&mut self, path: &Path, Text { text, encoding }: Text) -> FileId {
        let fits = text.len() <= MAX_FILE_BYTES;
        let file = self
            .program
            .sources
            .add(Source::new(path, if fits { text.clone() } else { "".into() }));
        if !fits {
            self.program.diagnostics.push(unreadable(Span::new(file, 0..0), path, &too_large()));
        } else if encoding == Encoding::Windows1252 {
            self.program.diagnostics.extend(guessed_encoding(file, &text));
        }
        file
    }

    fn read_source(&mut self, file: FileId) -> Result<FileId, Stop> {
        self.hold(self.program.sources.get(file).text().len())?;
        self.include_depth += 1;
        (Frontend::of(self.program.language).read)(self, file)?;
        self.include_depth -= 1;
        Ok(file)
    }

    pub fn finish(mut self) -> Result<Program, Stop> {
        (Frontend::of(self.program.language).link)(&mut self)?;
        if self.program.asp.lacks_mirror
            && !self.settings.lean
            && self.settings.packs_after.is_none()
        {
            mirror::fill(&mut self.program);
        }
        Ok(self.program)
    }
}

fn unreadable(span: Span, path: &Path, error: &io::Error) -> Diagnostic {
    let (code, reason) = match error.kind() {
        ErrorKind::NotFound => (Code::Include, "there is no such file".into()),
        ErrorKind::PermissionDenied => (Code::Include, "permission is denied".into()),
        ErrorKind::FileTooLarge => (Code::Limit, error.to_string()),
        _ => (Code::Include, error.to_string()),
    };
    Diagnostic::new(code, span, format!("cannot read `{}`: {reason}", path.display()))
}

fn guessed_encoding(file: FileId, text: &str) -> Option<Diagnostic> {
    let (at, character) = text.char_indices().find(|(_, character)| !character.is_ascii())?;
    let span = Span::new(file, at..at + character.len_utf8());
    let message = "this file is not UTF-8, so it is read as Windows-1252";
    Some(
        Diagnostic::new(Code::Encoding, span, message)
            .with_label(format!("read as `{}`", character.escape_debug()))
            .with_help("if that is not what you wrote, save the file as UTF-8"),
    )
}
