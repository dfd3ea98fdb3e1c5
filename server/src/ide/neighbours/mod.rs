//! What an answer-set file gets from the files that it is run together with.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::program::{Language, Predicate};
use mgtp_engine::read::{self, Disk, Files};
use mgtp_engine::symbols::{Role, Symbol};

use super::navigation::Reach;
use super::{File, Place, Snapshot, Unit, wording};
use crate::project::{Neighbour, language_of};

/// Adds where the neighbours define the name at `offset`, unless the program itself does.
pub fn add_definitions(
    snapshot: &Snapshot,
    file: &File,
    offset: usize,
    places: &mut Vec<Place>,
    budget: &Budget,
) -> Result<(), Stop> {
    let Some(at) = file.unit.symbols().at(file.id, offset) else { return Ok(()) };
    if file.unit.symbols().of(&at.symbol).any(|it| it.role == Role::Definition) {
        return Ok(());
    }
    let defines = |neighbour: &&Neighbour| match (&at.symbol, at.predicate()) {
        (_, Some(predicate)) => neighbour.interface.signature.defined.contains(&predicate),
        (Symbol::Function(name, 0), _) => neighbour.interface.constants.contains(name),
        _ => false,
    };
    let mut found = Vec::new();
    for neighbour in file.unit.neighbours().iter().filter(defines) {
        let Some(File { unit, id }) = snapshot.program(&neighbour.path, budget)? else { continue };
        let there = unit.symbols().of(&at.symbol).filter(|it| it.span.file == id);
        let defining =
            there.filter(|it| it.role == Role::Definition && it.is_negative == at.is_negative);
        found.extend(defining.map(|it| unit.place(it.span)));
    }
    if !found.is_empty() {
        *places = found;
    }
    Ok(())
}

/// "Defined in graph.lp and grid.lp.", if a neighbour defines the predicate.
pub fn defined_in(unit: &Unit, predicate: &Predicate) -> Option<String> {
    let defining =
        unit.neighbours().iter().filter(|it| it.interface.signature.defined.contains(predicate));
    let names = wording::list(defining.map(|it| relative(unit.root_path(), &it.path)), ", ", 3);
    (!names.is_empty()).then(|| format!("Defined in {names}."))
}

/// All that the neighbours define or use.
pub fn predicates(unit: &Unit) -> impl Iterator<Item = Predicate> {
    let signatures = unit.neighbours().iter().map(|neighbour| &neighbour.interface.signature);
    signatures.flat_map(|signature| signature.defined.iter().chain(&signature.used)).cloned()
}

/// What to ask before the name at `offset` is renamed, if some files may or may not share it.
pub fn question(
    snapshot: &Snapshot,
    file: &File,
    offset: usize,
    budget: &Budget,
) -> Result<Option<String>, Stop> {
    if !file.dialect().is_answer_set {
        return Ok(None);
    }
    let Some(reach) = Reach::find(snapshot, file, offset, budget)? else { return Ok(None) };
    let (Symbol::Predicate(name, _) | Symbol::Function(name, _)) = &reach.symbol else {
        return Ok(None);
    };
    let mut doubtful = Vec::new();
    for path in &reach.doubtful {
        let other = snapshot.program(path, budget)?;
        if other.is_some_and(|other| other.unit.symbols().of(&reach.symbol).next().is_some()) {
            doubtful.push(relative(file.path(), path));
        }
    }
    let names = wording::list(doubtful, ", ", 5);
    Ok((!names.is_empty()).then(|| {
        format!(
            "`{name}` also stands in {names}, which may or may not be run together with {}.",
            file.name()
        )
    }))
}

/// A file with an extension such as `.ilp`, beside the program or its neighbours, that has the name.
pub fn unread_dialect(unit: &Unit, name: &str) -> Option<String> {
    let files = unit.paths().chain(unit.neighbours().iter().map(|neighbour| &*neighbour.path));
    let folders = BTreeSet::from_iter(
        files.filter_map(Path::parent).filter(|_| unit.dialect().is_answer_set),
    );
    let mut beside = folders
        .into_iter()
        .flat_map(|it| it.read_dir().into_iter().flatten().flatten())
        .map(|it| it.path());
    let found = beside.find(|path| {
        let has_name =
            |text: &str| read::tokens(text, Language::Asp).iter().any(|it| it.text(text) == name);
        path.extension().is_some_and(|it| it.as_encoded_bytes().ends_with(b"lp"))
            && language_of(path).is_none()
            && Disk.read(path).is_ok_and(|read| has_name(&read.text))
    })?;
    Some(relative(unit.root_path(), &found))
}

/// The path from the folder of `from` to `to`.
pub fn relative(from: &Path, to: &Path) -> String {
    let way = from.ancestors().skip(1).enumerate().find_map(|(up, folder)| {
        Some(PathBuf::from("../".repeat(up)).join(to.strip_prefix(folder).ok()?))
    });
    way.as_deref().unwrap_or(to).display().to_string()
}

#[cfg(test)]
mod oracle;
#[cfg(test)]
mod tests;
