//! Which files are read together, and the programs that they last gave.
//!
//! Nothing tells the workspace of a change. A unit remembers its inputs, and is read again when
//! a snapshot shows that one differs, in a buffer or on the disk.

mod buffers;
mod catalog;
mod neighbours;
mod oversized;
mod unit;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::program::Language;
use mgtp_engine::read::Reader;
use mgtp_engine::read::prolog::tested_file;
use mgtp_engine::task::CheckCache;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use super::instance::Choice;
use super::outline::Listing;
use crate::project::{Limits, Project, Selection};
use buffers::Recorder;
pub use buffers::{Buffers, Version, identity};
use catalog::Catalog;
pub use unit::{File, Place, Unit};

/// How many possible includers are read for one file. A TPTP axiom file may have thousands.
const MAX_INCLUDERS: usize = 32;
/// From this size on, an outdated program is freed before the new one is read, not after.
const LARGE_BYTES: usize = 1 << 20;
const KEPT_UNUSED: Duration = Duration::from_secs(30);

/// The roots of a program, and its language.
type Key = (Vec<PathBuf>, Language);

type LastUsed = (Arc<Mutex<Slot>>, Instant);

#[derive(Default)]
pub struct Workspace {
    pub catalog: Catalog,
    pub(super) listings: Mutex<FxHashMap<(PathBuf, Language), Listing>>,
    slots: Mutex<FxHashMap<Key, LastUsed>>,
    neighbours: Mutex<FxHashMap<PathBuf, Arc<neighbours::Kept>>>,
    /// The roots whose last reading passed the memory limit.
    oversized: Mutex<BTreeSet<PathBuf>>,
}

/// What outlives an edit of one program.
#[derive(Default)]
struct Slot {
    reader: Reader,
    check_cache: Arc<Mutex<CheckCache>>,
    newest: Option<(u64, Arc<Unit>)>,
    /// The one before. Freeing it takes time that a keystroke should not wait for.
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
        self.neighbours
            .lock()
            .retain(|root, kept| kept.is_in_use() || buffers.open.contains_key(root));
        release_freed_memory();
    }
}

/// The allocator keeps freed memory for a second, and gives it back to the system only when it next
/// frees a whole page. An idle server never does, so this frees a block that has a page to itself.
fn release_freed_memory() {
    const OWN_PAGE_BYTES: usize = 1 << 20;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(OWN_PAGE_BYTES)));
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

    /// The file in each outermost program that includes it, or else in its own, and then in each
    /// other `[[program]]` that lists it or one of its includers.
    pub fn contexts(&self, path: &Path, budget: &Budget) -> Result<Vec<File>, Stop> {
        let Some(language) = self.buffers.language(path) else { return Ok(Vec::new()) };
        let mut outermost: Vec<(PathBuf, File)> = Vec::new();
        let mut roots = self.possible_includers(path, language);
        roots.push(path.to_owned());
        for root in &roots {
            let is_covered = outermost.iter().any(|(_, file)| file.unit.file(root).is_some());
            if !is_covered && let Some(file) = self.read(root, language, budget)?.file(path) {
                outermost.retain(|(inner, _)| file.unit.file(inner).is_none());
                outermost.push((root.clone(), file));
            }
        }
        let mut contexts = Vec::from_iter(outermost.into_iter().map(|(_, file)| file));
        for root in &roots {
            for unit in self.read_other_programs(root, language, budget)? {
                if !contexts.iter().any(|known| Arc::ptr_eq(&known.unit, &unit)) {
                    contexts.extend(unit.file(path));
                }
            }
        }
        Ok(contexts)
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
        let includers = self.possible_includers(file.path(), file.program().language);
        let oversized = self.workspace.oversized.lock();
        includers.len() == MAX_INCLUDERS
            || oversized.contains(file.path())
            || includers.iter().any(|includer| oversized.contains(includer))
    }

    /// Direct ones first.
    fn possible_includers(&self, path: &Path, language: Language) -> Vec<PathBuf> {
        let on_disk = self.workspace.catalog.entries();
        let mut open: Vec<_> =
            self.buffers.open.iter().filter(|(other, _)| *other != path).collect();
        open.sort_by_key(|(other, _)| *other);
        let closed = on_disk.iter().filter(|(other, _)| !self.buffers.open.contains_key(*other));
        let others: Vec<_> =
            (open.into_iter().map(|(other, it)| (other, it.language, it.include_text())))
                .chain(closed.map(|(other, it)| (other, it.language, &it.include_text)))
                .filter(|&(_, theirs, _)| theirs == Some(language))
                .map(|(other, _, text)| (other, text))
                .collect();
        let mut found = vec![path.to_owned()];
        let mut next = 0;
        while let Some(included) = found.get(next).cloned() {
            for (other, text) in &others {
                if found.len() <= MAX_INCLUDERS
                    && (text.may_load(&included, language)
                        || tested_file(other).is_some_and(|tested| tested == included))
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
        let (project, files) = self.project(path);
        let choice = self.buffers.choice(path);
        let named = Vec::from_iter([path.to_owned()].into_iter().chain(choice.instance.clone()));
        let mut selection = project.select(&named);
        choice.add_to(&mut selection.settings);
        self.read_selection(project, files, selection, choice, language, budget)
    }

    /// The programs that list `path`, apart from the one that [`read`](Self::read) gives.
    fn read_other_programs(
        &self,
        path: &Path,
        language: Language,
        budget: &Budget,
    ) -> Result<Vec<Arc<Unit>>, Stop> {
        let (project, files) = self.project(path);
        // Programs that differ only in their constants would push each other out of one slot.
        let mut seen = BTreeSet::from([project.roots(path)]);
        let others = project.select_each(path).into_iter();
        others
            .filter(|other| seen.insert(other.roots.clone()))
            .map(|other| {
                self.read_selection(
                    project.clone(),
                    files.clone(),
                    other,
                    Choice::default(),
                    language,
                    budget,
                )
            })
            .collect()
    }

    /// The project of `path`, and a recorder that has noted its `mgtp.toml`.
    fn project(&self, path: &Path) -> (Project, Recorder<'_>) {
        let files = Recorder::new(&self.buffers);
        let is_file = path.is_absolute();
        (if is_file { Project::find(path, &files) } else { Project::default() }, files)
    }

    fn read_selection(
        &self,
        project: Project,
        files: Recorder,
        Selection { roots, mut settings, .. }: Selection,
        choice: Choice,
        language: Language,
        budget: &Budget,
    ) -> Result<Arc<Unit>, Stop> {
        settings.language = Some(language);
        let budget = &match project.limits.memory_mib {
            Some(mib) => budget.clone().with_memory(Limits::bytes(mib)),
            None => budget.clone(),
        };
        let slot = self.slot(&roots, language);
        let mut slot = slot.lock();
        if let Some((_, unit)) = &slot.newest
            && unit.settings == settings
            && unit.project.path() == project.path()
            && unit.project.diagnostics == project.diagnostics
            && unit.choice == choice
            && unit.is_current(&self.buffers)
            && self.has_same_neighbours(unit)
            && unit
                .passed_limit
                .is_none_or(|passed| budget.memory().is_some_and(|now| now <= passed))
        {
            return Ok(unit.clone());
        }
        budget.check()?;
        slot.newest.take_if(|(revision, unit)| {
            let bytes = unit.program.sources.iter().map(|(_, source)| source.text().len());
            *revision <= self.buffers.revision && bytes.sum::<usize>() >= LARGE_BYTES
        });
        let (program, passed_limit) = match slot.reader.read(&roots, &settings, &files, budget) {
            Ok(program) => (program, None),
            Err(Stop::Memory) => {
                slot.reader = Reader::default();
                let limit = budget.memory().unwrap_or(usize::MAX);
                (oversized::stand_in(&roots, language, &files, limit), Some(limit))
            }
            Err(stop) => return Err(stop),
        };
        let mut oversized = self.workspace.oversized.lock();
        if passed_limit.is_some() {
            oversized.extend(roots.iter().map(|root| identity(root)));
        } else {
            oversized.retain(|known| !roots.iter().any(|root| identity(root) == *known));
        }
        drop(oversized);
        let (inputs, cache) = (files.into_inputs(), slot.check_cache.clone());
        let mut unit = Unit::new(program, project, settings, inputs, passed_limit, cache);
        if unit.dialect().is_answer_set && roots.len() == 1 {
            unit.surroundings = Some((Arc::downgrade(&self.workspace), self.buffers.clone()));
        }
        unit.choice = choice;
        unit.roots = roots;
        let unit = Arc::new(unit);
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
