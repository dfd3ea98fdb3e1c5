//! The editor's texts in front of the disk, and what a reading took from either.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;
use std::{fs, io};

use mgtp_engine::analysis::Interface;
use mgtp_engine::program::Language;
use mgtp_engine::read::{Disk, Files, Text};
use rustc_hash::FxHashMap;

use super::catalog::IncludeText;
use crate::ide::instance::Choice;
use crate::project::language_of;

/// The one path under which a file is known, even before it is first saved.
///
/// A buffer that is no file has a relative path, which is only a name.
pub fn identity(path: &Path) -> PathBuf {
    let in_real_folder = || Some(dunce::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    dunce::canonicalize(path).ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

pub(super) struct Buffer {
    pub text: Arc<str>,
    pub language: Option<Language>,
    /// That of the [`Buffers`] when this text was set.
    pub revision: u64,
    include_text: OnceLock<IncludeText>,
    interface: OnceLock<Arc<Interface>>,
}

impl Buffer {
    pub fn interface(&self) -> Arc<Interface> {
        self.interface.get_or_init(|| Arc::new(Interface::read(&self.text))).clone()
    }

    pub fn include_text(&self) -> &IncludeText {
        self.include_text.get_or_init(|| IncludeText::of(&self.text))
    }
}

/// The open documents at one moment, by [`identity`]. Cloning copies no text.
#[derive(Clone, Default)]
pub struct Buffers {
    pub(super) open: FxHashMap<PathBuf, Arc<Buffer>>,
    /// Grows with each change, which orders snapshots.
    pub(super) revision: u64,
    /// What each encoding is run with.
    choices: Arc<FxHashMap<PathBuf, Choice>>,
}

impl Buffers {
    /// A text with no language, such as `mgtp.toml`, is not read as a program.
    pub fn set(&mut self, path: PathBuf, text: impl Into<Arc<str>>, language: Option<Language>) {
        let (text, revision) = (text.into(), self.revision);
        let buffer = Buffer {
            text,
            language,
            revision,
            include_text: OnceLock::new(),
            interface: OnceLock::new(),
        };
        self.open.insert(path, Arc::new(buffer));
        self.revision += 1;
    }

    pub fn choose(&mut self, encoding: PathBuf, choice: Choice) {
        Arc::make_mut(&mut self.choices).insert(encoding, choice);
        self.revision += 1;
    }

    /// An instance that has been deleted is no longer chosen.
    pub(super) fn choice(&self, encoding: &Path) -> Choice {
        let mut choice = self.choices.get(encoding).cloned().unwrap_or_default();
        choice.instance.take_if(|instance| !instance.is_file());
        choice
    }

    pub fn remove(&mut self, path: &Path) {
        self.open.remove(path);
        self.revision += 1;
    }

    /// `path` must be an [`identity`].
    pub fn version(&self, path: &Path) -> Version {
        match self.open.get(path) {
            Some(buffer) => Version { revision: Some(buffer.revision), stamp: None },
            None => Version { revision: None, stamp: Stamp::of(path) },
        }
    }

    pub(super) fn language(&self, path: &Path) -> Option<Language> {
        self.open.get(path).map_or_else(|| language_of(path), |buffer| buffer.language)
    }
}

impl Files for Buffers {
    fn read(&self, path: &Path) -> io::Result<Text> {
        match self.open.get(&identity(path)) {
            Some(buffer) => Ok(buffer.text.clone().into()),
            None => Disk.read(path),
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }
}

/// Changes when a file does, in its buffer or on the disk.
#[derive(PartialEq, Eq)]
pub struct Version {
    revision: Option<u64>,
    stamp: Option<Stamp>,
}

/// Changes when a file on the disk does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Stamp {
    modified: Option<SystemTime>,
    permissions: fs::Permissions,
    pub bytes: u64,
}

impl Stamp {
    /// None if there is no such file.
    pub fn of(path: &Path) -> Option<Self> {
        let found = fs::metadata(path).ok()?;
        let (modified, permissions) = (found.modified().ok(), found.permissions());
        Some(Self { modified, permissions, bytes: found.len() })
    }
}

/// A file that a reading asked for, whether or not it got it.
#[derive(Clone)]
pub(super) struct Input {
    path: PathBuf,
    text: Option<Arc<str>>,
    was_open: bool,
    stamp: Option<Stamp>,
}

impl Input {
    pub fn is_current(&self, buffers: &Buffers) -> bool {
        match buffers.open.get(&identity(&self.path)) {
            Some(buffer) => (self.text.as_ref())
                .is_some_and(|text| Arc::ptr_eq(text, &buffer.text) || *text == buffer.text),
            None => !self.was_open && self.stamp == Stamp::of(&self.path),
        }
    }
}

/// Reads through the buffers, and notes each [`Input`].
#[derive(Clone)]
pub(super) struct Recorder<'a> {
    buffers: &'a Buffers,
    inputs: RefCell<Vec<Input>>,
}

impl<'a> Recorder<'a> {
    pub fn new(buffers: &'a Buffers) -> Self {
        Self { buffers, inputs: RefCell::default() }
    }

    pub fn into_inputs(self) -> Vec<Input> {
        self.inputs.into_inner()
    }
}

impl Files for Recorder<'_> {
    fn read(&self, path: &Path) -> io::Result<Text> {
        // Stamped first, so that a write during the read shows as a change.
        let stamp = Stamp::of(path);
        let read = self.buffers.read(path);
        self.inputs.borrow_mut().push(Input {
            path: path.to_owned(),
            text: read.as_ref().ok().map(|read| read.text.clone()),
            was_open: self.buffers.open.contains_key(&identity(path)),
            stamp,
        });
        read
    }

    fn identity(&self, path: &Path) -> PathBuf {
        identity(path)
    }
}
