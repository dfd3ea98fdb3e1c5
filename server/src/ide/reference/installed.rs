//! The source of SWI-Prolog's library, if it is installed. It is found without running `swipl`.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use mgtp_engine::program::{Language, Predicate, Program};
use mgtp_engine::read::{self, Disk, Files, prolog};
use mgtp_engine::source::{Source, Span};

use crate::ide::Place;

/// Where the library is, from the folder above that of the `swipl` program.
const FROM_PREFIX: &[&str] =
    &["", "..", "lib/swipl", "lib/swi-prolog", "libexec/lib/swipl", "swipl", "Resources/swipl"];

const USUAL_HOMES: &[&str] = &[
    "/usr/lib/swi-prolog",
    "/usr/lib/swipl",
    "/usr/local/lib/swipl",
    "/Applications/SWI-Prolog.app/Contents/swipl",
    "/Applications/SWI-Prolog.app/Contents/Resources/swipl",
    r"C:\Program Files\swipl",
];

static HOME: LazyLock<Option<PathBuf>> = LazyLock::new(|| {
    let path = env::var_os("PATH").unwrap_or_default();
    let name = format!("swipl{}", env::consts::EXE_SUFFIX);
    let programs =
        env::split_paths(&path).filter_map(|folder| dunce::canonicalize(folder.join(&name)).ok());
    let prefixes = programs.filter_map(|program| Some(program.parent()?.parent()?.to_owned()));
    let beside = prefixes.flat_map(|prefix| FROM_PREFIX.iter().map(move |rest| prefix.join(rest)));
    let given = env::var_os("SWI_HOME_DIR").map(PathBuf::from);
    let mut homes = given.into_iter().chain(beside).chain(USUAL_HOMES.iter().map(PathBuf::from));
    let home = homes.find(|home| home.is_absolute() && home.join("library/lists.pl").is_file())?;
    Some(crate::ide::identity(&home))
});

/// The file of `library(name)`.
pub fn library_file(name: &str) -> Option<PathBuf> {
    let library = HOME.as_ref()?.join("library");
    let file = format!("{name}.pl");
    // From version 9.2 on, each package has a folder of its own.
    let packages = entries(&library.join("ext"));
    let folders =
        [library.clone(), library.join("clp"), library.join("unicode")].into_iter().chain(packages);
    folders.map(|folder| folder.join(&file)).find(|path| path.is_file())
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths =
        Vec::from_iter(folder.read_dir().into_iter().flatten().flatten().map(|it| it.path()));
    paths.sort();
    paths
}

pub fn start_of(path: &Path) -> Option<Place> {
    let text = Disk.read(path).ok()?.text;
    Some(Place { source: Arc::new(Source::new(path, text)), range: 0..0 })
}

/// A library's predicate in its installed file.
pub struct Definition {
    path: PathBuf,
    /// That file alone.
    pub program: Program,
    /// The name in its first clause, or else in the list of exports.
    name: Span,
}

impl Definition {
    /// None for a built-in that is not written in Prolog.
    pub fn find(program: &Program, predicate: &Predicate) -> Option<Self> {
        let written = predicate.unqualified();
        let builtin = prolog::visible_builtin(program, predicate).or(prolog::builtin(predicate))?;
        match builtin.library {
            Some(library) => {
                let path = library_file(library)?;
                Self::in_file(Disk.read(&path).ok()?.text, path, &written, true)
            }
            None => entries(&HOME.as_ref()?.join("boot")).into_iter().find_map(|path| {
                let text = Disk.read(&path).ok()?.text;
                let may_define = text.contains(&format!("\n{}", written.name));
                may_define.then(|| Self::in_file(text, path, &written, false))?
            }),
        }
    }

    fn in_file(
        text: Arc<str>,
        path: PathBuf,
        predicate: &Predicate,
        is_exported: bool,
    ) -> Option<Self> {
        let program = read::text(&text, Language::Prolog);
        let heads = program.clauses.iter().flat_map(|clause| clause.head_atoms());
        let defining =
            heads.filter(|head| head.predicate() == *predicate).map(|head| head.name_span);
        let exports =
            program.mentions.iter().filter(|it| is_exported && it.predicate == *predicate);
        let name = defining.chain(exports.map(|it| it.name_span)).next();
        Some(Self { path, name: name.or(is_exported.then(Span::default))?, program })
    }

    pub fn place(&self) -> Place {
        let text = self.program.sources.get(self.name.file).text().clone();
        Place { source: Arc::new(Source::new(&self.path, text)), range: self.name.range() }
    }
}
