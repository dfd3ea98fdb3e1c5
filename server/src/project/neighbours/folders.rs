//! The folders in which a file's neighbours are looked for.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::project::files::answer_set_files;

/// How many folders up from a file, and then down, its neighbours may be.
const MOST_UP: usize = 2;
const MOST_DOWN: usize = 3;

/// The answer-set files of some folders, by their identities.
/// A folder is held as its text, which sorts much faster than a path.
pub struct Folders(BTreeMap<OsString, Vec<PathBuf>>);

impl Folders {
    pub fn new(files: impl IntoIterator<Item = PathBuf>) -> Self {
        let mut folders = FxHashMap::<OsString, Vec<PathBuf>>::default();
        for file in files {
            if let Some(folder) = file.parent().filter(|_| file.is_absolute()) {
                folders.entry(folder.into()).or_default().push(file);
            }
        }
        Self(folders.into_iter().collect())
    }

    /// Those on the disk, in and below `top`.
    pub(super) fn walk(top: &Path) -> Self {
        Self::new(answer_set_files(top, MOST_UP + MOST_DOWN + 1))
    }

    /// Adds the folder of `file`, if a walk has not got as far.
    pub(super) fn add_beside(&mut self, file: &Path) {
        if let Some(folder) =
            file.parent().filter(|folder| !self.0.contains_key(folder.as_os_str()))
        {
            self.0.append(&mut Self::new(answer_set_files(folder, 1)).0);
        }
    }

    /// The outermost folder that may hold a neighbour of `file`. A search does not go up out of
    /// `roots`, or up at all outside them.
    pub(super) fn top<'a>(file: &'a Path, roots: &[PathBuf]) -> Option<&'a Path> {
        let is_inside = |folder: &&Path| roots.iter().any(|root| folder.starts_with(root));
        file.ancestors().skip(2).take(MOST_UP).take_while(is_inside).last().or(file.parent())
    }

    /// The files of each folder near `file`, the nearest folder first.
    pub fn around(&self, file: &Path, roots: &[PathBuf]) -> Vec<Vec<PathBuf>> {
        let Some(top) = Self::top(file, roots).filter(|_| file.is_absolute()) else {
            return Vec::new();
        };
        let below = self.0.iter().filter(|(folder, _)| Path::new(folder).starts_with(top));
        let mut near = Vec::from_iter(below.map(|(_, files)| (steps(file, &files[0]), files)));
        near.retain(|&((_, down), _)| down <= MOST_DOWN);
        near.sort_by_key(|&((up, down), _)| up + down);
        near.into_iter().map(|(_, files)| files.clone()).collect()
    }
}

/// How many folders up and down lead from one file to the other.
fn steps(from: &Path, to: &Path) -> (usize, usize) {
    let [from, to] = [from, to].map(|file| file.parent().unwrap_or(file));
    if from.as_os_str() == to.as_os_str() {
        return (0, 0);
    }
    let common = from.components().zip(to.components()).take_while(|(a, b)| a == b).count();
    (from.components().count() - common, to.components().count() - common)
}

pub(super) fn distance(from: &Path, to: &Path) -> usize {
    let (up, down) = steps(from, to);
    up + down
}
