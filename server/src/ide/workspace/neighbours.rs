//! The neighbours of an answer-set program, worked out when they are first wanted, and kept while
//! its predicates and the other files stay the same.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use mgtp_engine::analysis::Signature;
use mgtp_engine::program::{Language, Predicate};
use mgtp_engine::symbols::Symbol;
use rustc_hash::FxHashSet;

use super::{Snapshot, Unit};
use crate::project::{Folders, Member, Neighbour, Sharing, Survey, read_interface};

pub type Neighbours = Arc<[Neighbour]>;

/// What some neighbours were worked out from.
pub(super) struct Kept {
    outline: Outline,
    /// All that the files nearby define or use.
    predicates: Arc<FxHashSet<Predicate>>,
    surroundings: Surroundings,
    neighbours: Neighbours,
}

impl Kept {
    pub fn is_in_use(&self) -> bool {
        Arc::strong_count(&self.neighbours) > 1
    }
}

/// A signature without the names that no file nearby has, such as one that is being typed.
#[derive(PartialEq, Eq)]
struct Outline {
    shared: [Vec<Predicate>; 3],
    needs: usize,
    has_search: bool,
}

impl Outline {
    fn of(signature: &Signature, nearby: &FxHashSet<Predicate>) -> Self {
        let all = [&signature.defined, &signature.derived, &signature.used];
        let shared = all.map(|own| own.iter().filter(|it| nearby.contains(*it)).cloned().collect());
        Self { shared, needs: signature.needs().count(), has_search: signature.has_search }
    }
}

#[derive(PartialEq, Eq)]
struct Surroundings {
    sources: Vec<PathBuf>,
    catalog: u64,
    /// The revision of each other open answer-set file.
    buffers: Vec<u64>,
}

impl Snapshot {
    pub(super) fn neighbours(&self, unit: &Unit) -> Neighbours {
        let sources = Vec::from_iter(unit.paths().map(Path::to_owned));
        let Some(root) = sources.first().cloned() else { return Neighbours::default() };
        let others = self.buffers.open.iter().filter(|(path, buffer)| {
            buffer.language == Some(Language::Asp) && !sources.contains(path)
        });
        let mut buffers = Vec::from_iter(others.map(|(_, buffer)| buffer.revision));
        buffers.sort_unstable();
        let catalog = self.workspace.catalog.revision();
        let surroundings = Surroundings { sources: sources.clone(), catalog, buffers };
        let signature = unit.signature();
        let kept = self.workspace.neighbours.lock().get(&root).cloned();
        let kept = kept.filter(|kept| kept.surroundings == surroundings);
        if let Some(kept) = &kept
            && kept.outline == Outline::of(signature, &kept.predicates)
        {
            return kept.neighbours.clone();
        }
        let program = Member::of(signature.clone(), sources);
        if program.stands_alone() {
            return Neighbours::default();
        }
        let survey = self.survey(&root).nearest();
        let predicates =
            kept.map_or_else(|| Arc::new(survey.predicates(&program)), |it| it.predicates.clone());
        let neighbours = Neighbours::from(survey.focused_on(&program).neighbours(&program));
        let outline = Outline::of(signature, &predicates);
        let kept = Kept { outline, predicates, surroundings, neighbours: neighbours.clone() };
        self.workspace.neighbours.lock().insert(root, Arc::new(kept));
        neighbours
    }

    /// Whether the unit's neighbours, if they have been asked for, are still the same.
    pub(super) fn has_same_neighbours(&self, unit: &Unit) -> bool {
        let address = |it: &Neighbour| Arc::as_ptr(&it.interface);
        unit.known_neighbours().is_none_or(|known| {
            known.iter().map(address).eq(self.neighbours(unit).iter().map(address))
        })
    }

    /// The files that could be the instance of the encoding at `path`, the likeliest first.
    pub fn instances(&self, path: &Path) -> Vec<PathBuf> {
        self.workspace.catalog.wait_for_scan();
        self.workspace.catalog.scan_around(path, &[]);
        self.survey(path).instances(path)
    }

    /// The other files in which a symbol of the answer-set files `starts` is the same thing.
    pub fn sharing(&self, starts: &[PathBuf], symbol: &Symbol, takes_doubtful: bool) -> Sharing {
        self.workspace.catalog.wait_for_scan();
        let share = |first: &PathBuf| self.survey(first).sharing(starts, symbol, takes_doubtful);
        starts.first().map(share).unwrap_or_default()
    }

    fn survey(&self, file: &Path) -> Survey<'_> {
        let on_disk = self.workspace.catalog.answer_set_files();
        let closed = on_disk.keys().filter(|path| !self.buffers.open.contains_key(*path));
        let open = self.buffers.open.iter().filter(|(_, it)| it.language == Some(Language::Asp));
        let mut files = Vec::from_iter(closed.chain(open.map(|(path, _)| path)).cloned());
        files.sort_by(|one, other| one.as_os_str().cmp(other.as_os_str()));
        let folders = Folders::new(files).around(file, &self.workspace.catalog.roots());
        Survey::new(folders, move |path| match (self.buffers.open.get(path), on_disk.get(path)) {
            (Some(buffer), _) => Some(buffer.interface()),
            (_, Some(known)) => known.get_or_init(|| read_interface(path)).clone(),
            _ => read_interface(path),
        })
    }
}
