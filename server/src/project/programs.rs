//! Which files are read as one program, and with which constants.

use std::path::{Path, PathBuf};

use mgtp_engine::program::Language;
use mgtp_engine::read::{Settings, Table};

use super::{Constants, FILE_NAME, Project, identity, language_of};

/// A note names no more added files than this.
const MOST_NAMED: usize = 5;

/// One `[[program]]`.
#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    pub members: Vec<ListedFile>,
    pub constants: Constants,
    pub tables: Vec<Table>,
    pub parts: Vec<String>,
    pub externals: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub(super) struct ListedFile {
    pub path: PathBuf,
    pub identity: PathBuf,
}

impl Group {
    fn lists(&self, identity: &Path) -> bool {
        self.members.iter().any(|member| member.identity == identity)
    }
}

/// What to read for the sake of some named files.
#[derive(Clone, Debug)]
pub struct Selection {
    /// In reading order. A named file keeps the caller's spelling.
    pub roots: Vec<PathBuf>,
    pub settings: Settings,
    /// The roots that were not named, and the tables.
    pub added: Vec<PathBuf>,
    /// Whether a named file is read without a file that its `[[program]]` lists.
    pub is_partial: bool,
}

impl Selection {
    fn new(roots: Vec<PathBuf>, mut settings: Settings, mut added: Vec<PathBuf>) -> Self {
        if roots.first().and_then(|root| language_of(root)) == Some(Language::Tptp) {
            settings.tables.clear();
        }
        added.extend(settings.tables.iter().map(|table| table.path.clone()));
        Self { roots, settings, added, is_partial: false }
    }

    /// Leaves out the tables of `mgtp.toml` with such a name.
    pub fn drop_tables(&mut self, is_dropped: impl Fn(&str) -> bool) {
        for table in self.settings.tables.extract_if(.., |table| is_dropped(&table.name)) {
            self.added.retain(|path| *path != table.path);
        }
    }

    /// What to tell a user who would otherwise take the result for that of other files.
    pub fn note(&self) -> Option<String> {
        if self.is_partial {
            return Some(format!(
                "no program in `{FILE_NAME}` lists all of these files, so it adds none to them"
            ));
        }
        if self.added.is_empty() {
            return None;
        }
        let named = self.added.iter().take(MOST_NAMED).map(|path| format!("`{}`", path.display()));
        let mut list = Vec::from_iter(named).join(", ");
        if self.added.len() > MOST_NAMED {
            list += &format!(" and {} more", self.added.len() - MOST_NAMED);
        }
        Some(format!("`{FILE_NAME}` adds {list} to the program"))
    }
}

impl Project {
    /// The `[[program]]` that lists just these files, or else the first that lists them all, or
    /// else the files alone.
    pub fn select(&self, files: &[PathBuf]) -> Selection {
        let named = Vec::from_iter(files.iter().map(|file| identity(file)));
        let is_all_named =
            |group: &Group| group.members.iter().all(|member| named.contains(&member.identity));
        if let Some(group) = self.group_of_all(&named) {
            return self.select_group(group, files);
        }
        let loses_files = |file: &PathBuf| {
            self.groups_of(file).next().is_some() && !self.groups_of(file).any(is_all_named)
        };
        Selection { is_partial: named.iter().any(loses_files), ..self.select_alone(files) }
    }

    /// The `[[program]]` that lists just these files, or else the first that lists them all.
    fn group_of_all(&self, named: &[PathBuf]) -> Option<&Group> {
        let mut fitting =
            self.groups.iter().filter(|group| named.iter().all(|file| group.lists(file)));
        let is_all_named =
            |group: &&Group| group.members.iter().all(|it| named.contains(&it.identity));
        fitting.clone().find(is_all_named).or_else(|| fitting.next())
    }

    /// Just these files, with the constants of the `[[program]]` of them all, or else of the first.
    pub fn select_alone(&self, files: &[PathBuf]) -> Selection {
        let named = Vec::from_iter(files.iter().map(|file| identity(file)));
        let group = self.group_of_all(&named).or_else(|| self.groups_of(named.first()?).next());
        let settings = self.group_settings(group);
        Selection::new(files.to_vec(), settings, Vec::new())
    }

    /// Each `[[program]]` that lists `file`.
    pub fn select_each(&self, file: &Path) -> Vec<Selection> {
        let (wanted, files) = (identity(file), [file.to_owned()]);
        self.groups_of(&wanted).map(|group| self.select_group(group, &files)).collect()
    }

    /// The files to read for the sake of `file`.
    pub fn roots(&self, file: &Path) -> Vec<PathBuf> {
        self.select(&[file.to_owned()]).roots
    }

    /// How to read the program that `file` is part of.
    pub fn settings(&self, file: &Path) -> Settings {
        self.select(&[file.to_owned()]).settings
    }

    fn groups_of(&self, identity: &Path) -> impl Iterator<Item = &Group> {
        self.groups.iter().filter(move |group| group.lists(identity))
    }

    fn select_group(&self, group: &Group, files: &[PathBuf]) -> Selection {
        let named = Vec::from_iter(files.iter().map(|file| identity(file)));
        let (mut roots, mut added) = (Vec::new(), Vec::new());
        for member in &group.members {
            match named.iter().position(|file| *file == member.identity) {
                Some(at) => roots.push(files[at].clone()),
                None => {
                    roots.push(member.path.clone());
                    added.push(member.path.clone());
                }
            }
        }
        Selection::new(roots, self.group_settings(Some(group)), added)
    }

    fn group_settings(&self, group: Option<&Group>) -> Settings {
        let mut constants = self.constants.clone();
        let mut settings = Settings::default();
        settings.tables.clone_from(&self.tables);
        if let Some(group) = group {
            settings.tables.retain(|table| group.tables.iter().all(|it| it.name != table.name));
            settings.tables.extend(group.tables.iter().cloned());
            constants.extend(group.constants.clone());
            (settings.parts, settings.externals) = (group.parts.clone(), group.externals.clone());
        }
        settings.constants = constants.into_iter().collect();
        settings.lean = true;
        settings.tptp_root = std::env::var_os("TPTP").map(PathBuf::from);
        settings
    }
}
