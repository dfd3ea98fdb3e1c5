//! The source files on the disk, known just well enough to guess which may include which.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use mgtp_engine::analysis::Interface;
use mgtp_engine::program::Language;
use mgtp_engine::read::{Disk, Files};
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::buffers::{Stamp, identity};
use crate::project;

/// For each language.
const MAX_FILES: usize = 10_000;
/// A scan looks no further than this many source files of all languages.
const MAX_SEEN: usize = 200_000;
/// A larger file is looked into only when a list has to be complete.
const MAX_FILE_BYTES: u64 = 8 << 20;

/// The parts of a text that look as if they load another file. Reading it settles whether they do.
#[derive(Default)]
pub(super) struct IncludeText(String);

impl IncludeText {
    const SIGNS: [&str; 7] =
        ["include", "use_module", "ensure_loaded", "consult", "reexport", "autoload", ":-"];

    pub fn of(text: &str) -> Self {
        let mut parts = String::new();
        for sign in Self::SIGNS.into_iter().filter(|sign| text.contains(sign)) {
            let mut read = 0;
            for (at, _) in text.match_indices(sign) {
                // Prolog's `:- [file].`
                let loads = sign != ":-" || text[at + sign.len()..].trim_start().starts_with('[');
                if loads && at >= read {
                    read = at + Self::to_line_with_full_stop(&text[at..]);
                    parts.push_str(&text[at..read]);
                }
            }
        }
        Self(parts)
    }

    /// The length of the text up to the first full stop that ends a line.
    fn to_line_with_full_stop(text: &str) -> usize {
        let ends_line = |&(at, _): &(usize, &str)| text[at + 1..].starts_with(['\n', '\r']);
        text.match_indices('.').find(ends_line).map_or(text.len(), |(at, _)| at)
    }

    pub fn may_load(&self, file: &Path, language: Language) -> bool {
        let name =
            if language.dialect().loads_by_stem { file.file_stem() } else { file.file_name() };
        name.is_some_and(|name| self.0.contains(&*name.to_string_lossy()))
    }
}

pub(super) struct Entry {
    stamp: Stamp,
    pub language: Option<Language>,
    pub include_text: IncludeText,
    interface: LazyInterface,
}

/// That of an answer-set file, read when it is first wanted.
pub(super) type LazyInterface = Arc<OnceLock<Option<Arc<Interface>>>>;

/// A file that is too large for a scan. Its include text is found when it is first wanted.
struct LargeFile {
    stamp: Stamp,
    include_text: OnceLock<IncludeText>,
    interface: LazyInterface,
}

type Entries = Arc<BTreeMap<PathBuf, Arc<Entry>>>;

/// Readers take the entries as they are, without waiting for a scan.
#[derive(Default)]
pub struct Catalog {
    entries: Mutex<Entries>,
    large: Mutex<BTreeMap<PathBuf, Arc<LargeFile>>>,
    /// The languages that have more files than a scan takes.
    overflowing: Mutex<Vec<Language>>,
    /// Whether a scan has ended. It is held during the first.
    is_scanned: Mutex<bool>,
    /// The folders of the workspace.
    roots: Mutex<Vec<PathBuf>>,
    /// Grows with each change to an entry.
    revision: AtomicU64,
}

impl Catalog {
    pub(super) fn entries(&self) -> Entries {
        self.entries.lock().clone()
    }

    pub(super) fn roots(&self) -> Vec<PathBuf> {
        self.roots.lock().clone()
    }

    pub(super) fn revision(&self) -> u64 {
        self.revision.load(Ordering::Acquire)
    }

    pub(super) fn wait_for_scan(&self) {
        drop(self.is_scanned.lock());
    }

    pub(super) fn answer_set_files(&self) -> FxHashMap<PathBuf, LazyInterface> {
        let (entries, large) = (self.entries(), self.large.lock().clone());
        let is_large_one = |path: &Path| project::language_of(path) == Some(Language::Asp);
        let usual = entries.iter().filter(|(_, entry)| entry.language == Some(Language::Asp));
        let large = large.iter().filter(|(path, _)| is_large_one(path));
        (usual.map(|(path, entry)| (path.clone(), entry.interface.clone())))
            .chain(large.map(|(path, file)| (path.clone(), file.interface.clone())))
            .collect()
    }

    /// Learns of the files in and below `folders`, and of changes to those it knows.
    pub fn scan(&self, folders: &[PathBuf]) {
        let first = Some(self.is_scanned.lock()).filter(|is_scanned| !**is_scanned);
        *self.roots.lock() = folders.iter().map(|folder| identity(folder)).collect();
        self.entries().keys().for_each(|known| self.note(known));
        let mut found = folders.iter().flat_map(|folder| project::source_files(folder));
        let mut counts = FxHashMap::<Option<Language>, usize>::default();
        for path in found.by_ref().take(MAX_SEEN) {
            let count = counts.entry(Language::from_path(&path)).or_default();
            *count += 1;
            if *count <= MAX_FILES {
                self.note(&identity(&path));
            }
        }
        let is_cut = found.next().is_some();
        let overflows =
            |language: &Language| is_cut || counts.get(&Some(*language)) > Some(&MAX_FILES);
        *self.overflowing.lock() = Language::ALL.iter().copied().filter(overflows).collect();
        if let Some(mut is_scanned) = first {
            *is_scanned = true;
        }
    }

    /// Whether a file that a scan passed over may load `file`. This waits for the first scan.
    pub fn may_lack_includer(&self, file: &Path, language: Language) -> bool {
        self.wait_for_scan();
        let overflows = self.overflowing.lock().contains(&language);
        let mut large = self.large.lock().clone();
        large.retain(|path, _| path != file && Language::from_path(path) == Some(language));
        overflows
            || large.iter().any(|(path, large)| {
                large.include_text.get_or_init(|| include_text(path)).may_load(file, language)
            })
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
        // No scan finds the instances in the folders below an encoding that is outside `folders`.
        if let Some(folder) = file.parent().filter(|it| it.is_absolute() && !is_inside(it))
            && project::language_of(file) == Some(Language::Asp)
        {
            project::answer_set_files(folder, 2).for_each(|path| self.note(&path));
        }
    }

    /// Brings the entry of one file up to date.
    pub fn note(&self, path: &Path) {
        let stamp = match Stamp::of(path) {
            Some(stamp) if stamp.bytes > MAX_FILE_BYTES => {
                let mut large = self.large.lock();
                if large.get(path).is_none_or(|known| known.stamp != stamp) {
                    let file = LargeFile {
                        stamp,
                        include_text: OnceLock::new(),
                        interface: Arc::default(),
                    };
                    large.insert(path.to_owned(), Arc::new(file));
                    self.revision.fetch_add(1, Ordering::Release);
                }
                None
            }
            stamp => {
                self.large.lock().remove(path);
                stamp
            }
        };
        if self.entries.lock().get(path).map(|entry| &entry.stamp) == stamp.as_ref() {
            return;
        }
        let entry = stamp.map(|stamp| {
            let (language, interface) = (project::language_of(path), Arc::default());
            Arc::new(Entry { stamp, language, include_text: include_text(path), interface })
        });
        let mut entries = self.entries.lock();
        match entry {
            Some(entry) => Arc::make_mut(&mut entries).insert(path.to_owned(), entry),
            None => Arc::make_mut(&mut entries).remove(path),
        };
        self.revision.fetch_add(1, Ordering::Release);
    }
}

fn include_text(path: &Path) -> IncludeText {
    Disk.read(path).map(|read| IncludeText::of(&read.text)).unwrap_or_default()
}
