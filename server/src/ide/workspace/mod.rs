//! Which files are read together, and the programs that they last gave.
//!
//! Nothing tells the workspace of a change. A unit remembers its inputs, and is read again when
//! a snapshot shows that one differs, in a buffer or on the disk.

mod buffers;
mod catalog;
mod unit;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::program::Language;
use mgtp_engine::read::Reader;
use mgtp_engine::task::CheckCache;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::project::Project;
use buffers::Recorder;
pub use buffers::{Buffers, identity};
use catalog::Catalog;
pub use unit::{File, Place, Unit};

/// How many possible includers are read for one file. A TPTP axiom file may have thousands.
const MAX_INCLUDERS: usize = 32;
const KEPT_UNUSED: Duration = Duration::from_secs(30);

/// The roots of a program, and its language.
type Key = (Vec<PathBuf>, Language);

type LastUsed = (Arc<Mutex<Slot>>, Instant);

#[derive(Default)]
pub struct Workspace {
    pub catalog: Catalog,
    slots: Mutex<FxHashMap<Key, LastUsed>>,
}

/// What outlives an edit of one program.
#[derive(Default)]
struct Slot {
    reader: Reader,
    check_cache: Arc<Mutex<CheckCache>>,
    newest: Option<(u64, Arc<Unit>)>,
    /// The one before. Freeing a large program takes time that a keystroke should not wait for.
    retired: Option<(u64, Arc<Unit>)>,
}

impl Workspace {
    /// Frees outdated programs, and those that hold no open file and have not been used of late.
    pub fn tidy(&self, buffers: &Buffers) {
        let is_open = |unit: &Unit| unit.paths().any(|path| buffers.open.contains_key(path));
        let mut freed = Vec::new();
        self.slots.lock().retain(|_, (slot, used)| {
            let Some(mut slot) = slot.try_lock() else { return true };
            freed.push(slot.retired.take());
            used.elapsed() < KEPT_UNUSED || slot.newest.iter().any(|(_, unit)| is_open(unit))
        });
    }
}

/// The workspace with the editor's texts of one moment.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub workspace: Arc<Workspace>,
    pub buffers: Buffers,
}

impl Snapshot {
    /// The file as the command line reads it: with its includes and its group in `mgtp.toml`.
    /// None if it is in no language.
    pub fn program(&self, path: &Path, budget: &Budget) -> Result<Option<File>, Stop> {
        let Some(language) = self.buffers.language(path) else { return Ok(None) };
        Ok(self.read(path, language, budget)?.file(path))
    }

    /// The file in each outermost program that includes it, or else in its own.
    pub fn contexts(&self, path: &Path, budget: &Budget) -> Result<Vec<File>, Stop> {
        let Some(language) = self.buffers.language(path) else { return Ok(Vec::new()) };
        let mut outermost: Vec<(PathBuf, File)> = Vec::new();
        for root in self.possible_includers(path, language).into_iter().chain([path.to_owned()]) {
            let is_covered = outermost.iter().any(|(_, file)| file.unit.file(&root).is_some());
            if !is_covered && let Some(file) = self.read(&root, language, budget)?.file(path) {
                outermost.retain(|(inner, _)| file.unit.file(inner).is_none());
                outermost.push((root, file));
            }
        }
        Ok(outermost.into_iter().map(|(_, file)| file).collect())
    }

    /// The file in the first of its [contexts](Self::contexts).
    pub fn file(&self, path: &Path, budget: &Budget) -> Result<Option<File>, Stop> {
        Ok(self.contexts(path, budget)?.into_iter().next())
    }

    /// Every source file that is open, or on the disk in a language that is in use.
    pub fn sources(&self) -> Vec<(PathBuf, Language)> {
        let open: Vec<_> = self.buffers.open.values().filter_map(|it| it.language).collect();
        let on_disk = self.workspace.catalog.entries();
        let paths: BTreeSet<_> = on_disk.keys().chain(self.buffers.open.keys()).collect();
        let all = paths.into_iter().filter_map(|it| Some((it.clone(), self.buffers.language(it)?)));
        // A `.pl` or a `.p` may well be Perl or Pascal.
        all.filter(|(_, language)| *language == Language::Mgtp || open.contains(language)).collect()
    }

    /// Whether more files may include this one than [`contexts`](Self::contexts) reads.
    pub fn has_unread_includers(&self, file: &File) -> bool {
        self.possible_includers(file.path(), file.program().language).len() == MAX_INCLUDERS
    }

    /// Direct ones first.
    fn possible_includers(&self, path: &Path, language: Language) -> Vec<PathBuf> {
        let on_disk = self.workspace.catalog.entries();
        let mut open: Vec<_> = self.buffers.open.iter().filter(|(own, _)| *own != path).collect();
        open.sort_by_key(|(own, _)| *own);
        let closed = on_disk.iter().filter(|(own, _)| !self.buffers.open.contains_key(*own));
        let others: Vec<_> = (open.into_iter().map(|(own, buffer)| (own, buffer.include_text())))
            .chain(closed.map(|(own, entry)| (own, &entry.include_text)))
            .filter(|(own, _)| self.buffers.language(own) == Some(language))
            .collect();
        let mut found = vec![path.to_owned()];
        let mut next = 0;
        while let Some(included) = found.get(next).cloned() {
            for (other, text) in &others {
                if found.len() <= MAX_INCLUDERS
                    && text.may_load(&included, language)
                    && !found.contains(other)
                {
                    found.push(other.to_path_buf());
                }
            }
            next += 1;
        }
        found.split_off(1)
    }

    fn read(&self, path: &Path, language: Language, budget: &Budget) -> Result<Arc<Unit>, Stop> {
        let files = Recorder::new(&self.buffers);
        let is_file = path.is_absolute();
        let project = if is_file { Project::find(path, &files) } else { Project::default() };
        let roots = project.roots(path);
        let mut settings = project.settings(path);
        settings.language = Some(language);

        let slot = self.slot(&roots, language);
        let mut slot = slot.lock();
        if let Some((_, unit)) = &slot.newest
            && unit.settings == settings
            && unit.project.path() == project.path()
            && unit.project.diagnostics == project.diagnostics
            && unit.is_current(&self.buffers)
        {
            return Ok(unit.clone());
        }
        budget.check()?;
        let program = slot.reader.read(&roots, &settings, &files, budget)?;
        let (inputs, cache) = (files.into_inputs(), slot.check_cache.clone());
        let unit = Arc::new(Unit::new(program, project, settings, inputs, cache));
        // A request that began before the last edit must not push that edit's unit out.
        if slot.newest.as_ref().is_none_or(|(revision, _)| *revision <= self.buffers.revision) {
            slot.retired = slot.newest.replace((self.buffers.revision, unit.clone()));
        }
        Ok(unit)
    }

    fn slot(&self, roots: &[PathBuf], language: Language) -> Arc<Mutex<Slot>> {
        let key = (roots.iter().map(|root| identity(root)).collect(), language);
        let mut slots = self.workspace.slots.lock();
        let (slot, used) = slots.entry(key).or_insert_with(|| (Arc::default(), Instant::now()));
        *used = Instant::now();
        slot.clone()
    }
}
