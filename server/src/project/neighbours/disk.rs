//! Neighbours as they are on the disk, for the command line.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use mgtp_engine::analysis::Interface;
use mgtp_engine::program::Program;
use mgtp_engine::read::{Disk, Files};
use rustc_hash::FxHashMap;

use super::{Folders, Member, Survey};
use crate::project::identity;

pub fn read_interface(path: &Path) -> Option<Arc<Interface>> {
    Disk.read(path).ok().map(|read| Arc::new(Interface::read(&read.text)))
}

/// Reads each file once, however many programs it is near.
pub struct DiskSurvey {
    roots: Vec<PathBuf>,
    walks: FxHashMap<PathBuf, Folders>,
    interfaces: Rc<RefCell<FxHashMap<PathBuf, Option<Arc<Interface>>>>>,
    /// That of the folder of the last program.
    last: Option<(PathBuf, Survey<'static>)>,
}

impl DiskSurvey {
    /// A search goes up from a file within the named folders, the current one, or its project.
    pub fn new(named: &[PathBuf]) -> Self {
        let folders = named.iter().map(|path| &**path).chain([Path::new(".")]);
        let roots = folders.filter(|path| path.is_dir()).map(identity).collect();
        Self { roots, walks: FxHashMap::default(), interfaces: Rc::default(), last: None }
    }

    pub fn neighbours(&mut self, program: &Program) -> Vec<Arc<Interface>> {
        let member = Member::of_program(program);
        let Some(folder) = member.path.parent().filter(|_| !member.stands_alone()) else {
            return Vec::new();
        };
        if self.last.as_ref().is_none_or(|(known, _)| known != folder) {
            self.last = Some((folder.to_owned(), self.survey(&member.path)));
        }
        let found = self.last.iter().flat_map(|(_, survey)| survey.neighbours(&member));
        found.map(|neighbour| neighbour.interface).collect()
    }

    fn survey(&mut self, file: &Path) -> Survey<'static> {
        let is_project = |it: &&Path| {
            [".git", crate::project::FILE_NAME].iter().any(|mark| it.join(mark).exists())
        };
        let mut roots = self.roots.clone();
        roots.extend(file.ancestors().skip(1).find(is_project).map(Path::to_owned));
        let top = Folders::top(file, &roots).unwrap_or(file);
        let folders = self.walks.entry(top.to_owned()).or_insert_with(|| Folders::walk(top));
        folders.add_beside(file);
        let known = self.interfaces.clone();
        let interface = move |path: &Path| {
            known
                .borrow_mut()
                .entry(path.to_owned())
                .or_insert_with(|| read_interface(path))
                .clone()
        };
        Survey::new(folders.around(file, &roots), interface).nearest()
    }
}
