//! The source files on the disk, known just well enough to guess which may include which.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mgtp_engine::program::Language;
use mgtp_engine::read::{Disk, Files};
use parking_lot::Mutex;

use super::buffers::{Stamp, identity};
use crate::project;

const MAX_FILES: usize = 10_000;
const MAX_FILE_BYTES: u64 = 8 << 20;

/// The parts of a text that look as if they load another file. Reading it settles whether they do.
#[derive(Default)]
pub(super) struct IncludeText(String);

impl IncludeText {
    const SIGNS: [&str; 6] =
        ["include", "use_module", "ensure_loaded", "consult", "reexport", ":- ["];

    /// How far after a sign the path may stand.
    const REACH: usize = 300;

    pub fn of(text: &str) -> Self {
        let mut parts = String::new();
        for sign in Self::SIGNS.into_iter().filter(|sign| text.contains(sign)) {
            let mut read = 0;
            for (at, _) in text.match_indices(sign) {
                let end = text.ceil_char_boundary(at + Self::REACH);
                parts.push_str(&text[read.max(at)..end]);
                read = end;
            }
        }
        Self(parts)
    }

    pub fn may_load(&self, file: &Path, language: Language) -> bool {
        let name = if language == Language::Prolog { file.file_stem() } else { file.file_name() };
        name.is_some_and(|name| self.0.contains(&*name.to_string_lossy()))
    }
}

pub(super) struct Entry {
    stamp: Stamp,
    pub include_text: IncludeText,
}

type Entries = Arc<BTreeMap<PathBuf, Arc<Entry>>>;

/// Readers take the entries as they are, and never wait for a scan.
#[derive(Default)]
pub struct Catalog(Mutex<Entries>);

impl Catalog {
    pub(super) fn entries(&self) -> Entries {
        self.0.lock().clone()
    }

    /// Learns of the files in and below `folders`, and of changes to those it knows.
    pub fn scan(&self, folders: &[PathBuf]) {
        self.entries().keys().for_each(|known| self.note(known));
        let found = folders.iter().flat_map(|folder| project::source_files(folder));
        found.take(MAX_FILES).for_each(|path| self.note(&identity(&path)));
    }

    /// A quick look where includers mostly are: beside `file`, and above it within `folders`.
    pub fn scan_around(&self, file: &Path, folders: &[PathBuf]) {
        let is_inside = |above: &&Path| folders.iter().any(|folder| above.starts_with(folder));
        let above = file.ancestors().skip(2).take_while(is_inside);
        for folder in file.parent().filter(|_| file.is_absolute()).into_iter().chain(above) {
            let beside = folder.read_dir().into_iter().flatten().flatten().take(MAX_FILES);
            let sources = beside.map(|it| it.path()).filter(|it| Language::from_path(it).is_some());
            sources.for_each(|path| self.note(&identity(&path)));
        }
    }

    /// Brings the entry of one file up to date.
    pub fn note(&self, path: &Path) {
        let stamp = Stamp::of(path).filter(|stamp| stamp.bytes <= MAX_FILE_BYTES);
        if self.0.lock().get(path).map(|entry| &entry.stamp) == stamp.as_ref() {
            return;
        }
        let entry = stamp.map(|stamp| {
            let parts = Disk.read(path).map(|read| IncludeText::of(&read.text));
            Arc::new(Entry { stamp, include_text: parts.unwrap_or_default() })
        });
        let mut entries = self.0.lock();
        match entry {
            Some(entry) => Arc::make_mut(&mut entries).insert(path.to_owned(), entry),
            None => Arc::make_mut(&mut entries).remove(path),
        };
    }
}
