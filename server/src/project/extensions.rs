//! The language of a file, by the usual extensions and by those that `mgtp.toml` adds.

use std::path::{Path, PathBuf};

use mgtp_engine::program::Language;
use mgtp_engine::read::{Disk, Files};
use rustc_hash::FxHashMap;

use super::{Project, config};

/// In small letters, and without the dot.
pub(super) type Extensions = Vec<(String, Language)>;

pub fn language_of(path: &Path) -> Option<Language> {
    Languages::default().of(path)
}

/// Tells the languages of many files, and looks for each folder's `mgtp.toml` once.
#[derive(Default)]
pub(super) struct Languages(FxHashMap<PathBuf, Extensions>);

impl Languages {
    pub fn of(&mut self, path: &Path) -> Option<Language> {
        Language::from_path(path).or_else(|| {
            let extension = path.extension()?.to_str()?.to_ascii_lowercase();
            let read = || Some(config::extensions(&Disk.read(&Project::locate(path)?).ok()?.text));
            let folder = path.parent()?.to_owned();
            let added = self.0.entry(folder).or_insert_with(|| read().unwrap_or_default());
            added.iter().find(|(known, _)| *known == extension).map(|&(_, language)| language)
        })
    }
}
