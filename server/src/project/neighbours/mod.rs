//! Which answer-set files belong together, going by their folders and by who defines what another
//! uses. They share names in the editor and in lints. No run reads them together for that reason.

mod disk;
mod folders;
mod link;
mod member;

use std::cell::{OnceCell, RefCell};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use mgtp_engine::analysis::Interface;
use mgtp_engine::program::Predicate;
use mgtp_engine::symbols::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

pub use disk::{DiskSurvey, read_interface};
pub use folders::Folders;
use link::{Fit, Link};
pub use member::Member;

/// The lints of a file look no further than the nearest folders, and draw on no more files than
/// this, unless a further one defines something new.
const NEAREST_FOLDERS: usize = 64;
const MOST_NEIGHBOURS: usize = 24;
const MOST_IN_FOCUS: usize = 128;

/// Gives the interface of a file, if it can be read.
type Interfaces<'a> = dyn Fn(&Path) -> Option<Arc<Interface>> + 'a;

/// Programs, each with how sure it is that it belongs.
type Linked = Vec<(Rc<Member>, Link)>;

/// A file that is run together with another.
#[derive(Clone)]
pub struct Neighbour {
    pub path: PathBuf,
    pub interface: Arc<Interface>,
}

/// The files in which a name is the same thing.
#[derive(Default)]
pub struct Sharing {
    pub sure: Vec<PathBuf>,
    /// Those that may belong to another exercise.
    pub doubtful: Vec<PathBuf>,
}

/// The files around one, read as they are needed.
pub struct Survey<'a> {
    /// The files of each folder, the nearest folder first.
    folders: Vec<Vec<PathBuf>>,
    interfaces: Box<Interfaces<'a>>,
    members: OnceCell<Vec<Rc<Member>>>,
    /// Those of them that need another file.
    consumers: OnceCell<Vec<Rc<Member>>>,
    best_consumers: RefCell<FxHashMap<PathBuf, Option<(Fit, PathBuf)>>>,
    suppliers: RefCell<FxHashMap<PathBuf, Rc<Linked>>>,
}

impl<'a> Survey<'a> {
    pub fn new(
        folders: Vec<Vec<PathBuf>>,
        interfaces: impl Fn(&Path) -> Option<Arc<Interface>> + 'a,
    ) -> Self {
        let (members, consumers, best_consumers, suppliers) = Default::default();
        let interfaces = Box::new(interfaces);
        Self { folders, interfaces, members, consumers, best_consumers, suppliers }
    }

    /// With only the folders that lints look at.
    pub fn nearest(mut self) -> Self {
        self.folders.truncate(NEAREST_FOLDERS);
        self
    }

    /// All that the files other than those of `program` define or use.
    pub fn predicates(&self, program: &Member) -> FxHashSet<Predicate> {
        let mut predicates = FxHashSet::default();
        let others = self.folders.iter().flatten().filter(|path| !program.has_file(path));
        for interface in others.filter_map(|path| (self.interfaces)(path)) {
            let signature = &interface.signature;
            predicates.extend(signature.defined.iter().chain(&signature.used).cloned());
        }
        predicates
    }

    /// With only the files that may bear on `program`, so that it can be asked again at each key.
    /// Of very many it keeps the nearest, and in a folder those whose names sort next to its own.
    pub fn focused_on(mut self, program: &Member) -> Self {
        let own = &program.signature;
        let bears = |path: &PathBuf| {
            program.has_file(path)
                || (self.interfaces)(path).is_some_and(|other| {
                    let theirs = &other.signature;
                    !other.includes.is_empty()
                        || !theirs.defined.is_disjoint(&own.used)
                        || !theirs.used.is_disjoint(&own.defined)
                        || !theirs.used.is_disjoint(&program.needs)
                })
        };
        let mut kept = Vec::new();
        for files in &self.folders {
            let rank = files.partition_point(|file| file.as_os_str() < program.path.as_os_str());
            let mut files = Vec::from_iter(files.iter().enumerate());
            files.sort_by_key(|(at, _)| at.abs_diff(rank));
            let bearing = files.into_iter().map(|(_, file)| file).filter(|file| bears(file));
            kept.extend(bearing.take(MOST_IN_FOCUS - kept.len()).cloned());
        }
        self.folders = vec![kept];
        self
    }

    /// The files that the lints of a program take into account.
    pub fn neighbours(&self, program: &Member) -> Vec<Neighbour> {
        let suppliers = self.suppliers(program);
        let consumers = self.consumers(
            program,
            self.all_consumers().iter().filter(|it| it.may_draw_on(program)).take(MOST_NEIGHBOURS),
        );
        let linked = suppliers.iter().chain(&consumers).filter(|(_, link)| *link == Link::Sure);
        let (mut found, mut defined) = (Vec::<Neighbour>::new(), FxHashSet::default());
        for file in linked.flat_map(|(member, _)| &member.files) {
            let known = defined.len();
            defined.extend(&file.interface.signature.defined);
            if (found.len() < MOST_NEIGHBOURS || defined.len() > known)
                && !program.has_file(&file.path)
                && found.iter().all(|other| other.path != file.path)
            {
                found.push(file.clone());
            }
        }
        found
    }

    /// The files that could be the instance of the program in `file`, the likeliest first.
    pub fn instances(&self, file: &Path) -> Vec<PathBuf> {
        let Some(program) = Member::read(file, &*self.interfaces) else { return Vec::new() };
        let mut suppliers = self.suppliers(&program).to_vec();
        suppliers.retain(|(other, _)| other.needs.is_empty());
        suppliers.sort_by_key(|(_, link)| *link != Link::Sure);
        suppliers.into_iter().map(|(instance, _)| instance.path.clone()).collect()
    }

    /// Follows `symbol` from the files in `starts` to each linked file that has it too.
    pub fn sharing(&self, starts: &[PathBuf], symbol: &Symbol, takes_doubtful: bool) -> Sharing {
        let mut seen = FxHashSet::from_iter(starts.iter().map(|path| path.as_os_str().to_owned()));
        let read = |path: &PathBuf| Member::read(path, &*self.interfaces).map(Rc::new);
        let mut open = Vec::from_iter(starts.iter().filter_map(read));
        let mut sharing = Sharing::default();
        while let Some(member) = open.pop() {
            let is_new =
                |other: &Rc<Member>| !seen.contains(other.path.as_os_str()) && other.has(symbol);
            let mut linked = Vec::from_iter(
                self.suppliers(&member).iter().filter(|(it, _)| is_new(it)).cloned(),
            );
            let candidates =
                self.all_consumers().iter().filter(|it| is_new(it) && it.may_draw_on(&member));
            linked.extend(self.consumers(&member, candidates));
            let included =
                member.files.iter().skip(1).filter(|it| !seen.contains(it.path.as_os_str()));
            linked.extend(included.filter_map(|it| Some((read(&it.path)?, Link::Sure))));
            for (other, link) in linked.into_iter().filter(|(other, _)| other.has(symbol)) {
                if link == Link::Doubtful && !takes_doubtful {
                    sharing.doubtful.extend(other.holders(symbol).map(Path::to_owned));
                } else if seen.insert(other.path.clone().into()) {
                    sharing.sure.push(other.path.clone());
                    open.push(other);
                }
            }
        }
        sharing.doubtful.retain(|path| seen.insert(path.clone().into()));
        sharing
    }

    fn members(&self) -> &[Rc<Member>] {
        self.members.get_or_init(|| {
            let paths = self.folders.iter().flatten();
            paths.filter_map(|path| Member::read(path, &*self.interfaces).map(Rc::new)).collect()
        })
    }

    fn all_consumers(&self) -> &[Rc<Member>] {
        let has_uses = |member: &&Rc<Member>| !member.signature.used.is_empty();
        self.consumers.get_or_init(|| self.members().iter().filter(has_uses).cloned().collect())
    }

    /// Those of the `candidates` that `supplier` is meant for.
    fn consumers<'m>(
        &self,
        supplier: &Member,
        candidates: impl Iterator<Item = &'m Rc<Member>>,
    ) -> Linked {
        let linked = candidates.filter_map(|consumer| {
            let suppliers = self.suppliers(consumer);
            let (_, link) = suppliers
                .iter()
                .find(|(other, _)| other.path.as_os_str() == supplier.path.as_os_str())?;
            Some((consumer.clone(), *link))
        });
        linked.collect()
    }

    /// The programs that define what `consumer` needs: its instances first, the best of them first.
    fn suppliers(&self, consumer: &Member) -> Rc<Linked> {
        if let Some(known) = self.suppliers.borrow().get(&consumer.path) {
            return known.clone();
        }
        let found = Rc::new(self.find_suppliers(consumer));
        self.suppliers.borrow_mut().insert(consumer.path.clone(), found.clone());
        found
    }
}
