//! What the command line and the server share: `mgtp.toml`, the files of a folder, and the JSON
//! of every result.

pub mod answer_table;
pub(crate) mod atomic;
mod config;
mod costs;
pub mod counter_model;
pub mod derivation;
mod explanation;
mod extensions;
mod files;
pub mod fixes;
pub mod json;
mod limits;
pub(crate) mod log;
pub mod model_formats;
mod neighbours;
pub mod profile;
mod programs;
mod warnings;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use mgtp_engine::diagnostic::{Code, Diagnostic, Severity};
use mgtp_engine::read::{Files, Table};
use mgtp_engine::source::{Source, Sources};

pub use costs::{constraint_cost, constraint_costs, cost, model_mark, models_counted};
pub use explanation::explanation;
pub use extensions::language_of;
pub use files::{answer_set_files, identity, source_files};
pub use limits::{Limits, STACK_BYTES};
pub use neighbours::{DiskSurvey, Folders, Member, Neighbour, Sharing, Survey, read_interface};
pub use programs::Selection;
use programs::{Group, ListedFile};

pub const FILE_NAME: &str = "mgtp.toml";

/// A table's separator, as the command line and `mgtp.toml` write it.
pub fn separator(text: &str) -> Option<u8> {
    match text.as_bytes() {
        b"tab" | b"\\t" => Some(b'\t'),
        &[mark] if (mark.is_ascii_punctuation() || b" \t".contains(&mark)) && mark != b'"' => {
            Some(mark)
        }
        _ => None,
    }
}

/// The values of constants, as MGTP text.
type Constants = BTreeMap<String, String>;

/// The settings of one `mgtp.toml`. Those that have a mistake are left at their defaults.
#[derive(Clone, Debug, Default)]
pub struct Project {
    /// The text of `mgtp.toml`, if there is one.
    pub sources: Sources,
    /// The mistakes in it.
    pub diagnostics: Vec<Diagnostic>,
    pub limits: Limits,
    constants: Constants,
    tables: Vec<Table>,
    /// None switches a lint off.
    levels: BTreeMap<Code, Option<Severity>>,
    groups: Vec<Group>,
}

impl Project {
    /// The nearest `mgtp.toml` in the folder of `file` or above it.
    pub fn locate(file: &Path) -> Option<PathBuf> {
        let absolute = identity(file);
        let mut candidates = absolute.ancestors().map(|folder| folder.join(FILE_NAME));
        let found = candidates.find(|candidate| candidate.is_file())?;
        let here = identity(Path::new("."));
        match found.strip_prefix(here) {
            Ok(relative) if file.is_relative() => Some(relative.to_owned()),
            _ => Some(found),
        }
    }

    /// The project that governs `file`: the defaults, if there is no `mgtp.toml`.
    pub fn find(file: &Path, files: &dyn Files) -> Project {
        Self::locate(file).map(|path| Self::load(&path, files)).unwrap_or_default()
    }

    pub fn load(path: &Path, files: &dyn Files) -> Project {
        match files.read(path) {
            Ok(text) => Self::parse(path, &text.text),
            Err(error) => config::unreadable(Source::new(path, ""), &error.to_string()),
        }
    }

    /// Reads `text` as the `mgtp.toml` at `path`.
    pub fn parse(path: &Path, text: &str) -> Project {
        config::parse(Source::new(path, text))
    }

    pub fn path(&self) -> Option<&Path> {
        self.sources.iter().next().map(|(_, source)| source.path())
    }

    /// Gives each lint the level that was chosen for it. An error always stays one.
    pub fn apply_levels(&self, diagnostics: &mut Vec<Diagnostic>) {
        diagnostics.retain_mut(|diagnostic| match self.levels.get(&diagnostic.code) {
            Some(level) if !diagnostic.is_error() => {
                level.map(|severity| diagnostic.severity = severity).is_some()
            }
            _ => true,
        });
    }
}
