//! The Prolog files of the workspace that may use a module's predicate without loading its file in a
//! way that reading follows: through `library(…)`, another path alias, or `module:goal` alone.

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Predicate};
use mgtp_engine::read::{Files, prolog};
use mgtp_engine::symbols::{Role, Symbol};
use mgtp_engine::term::split_module;

use super::{Refusal, refuse};
use crate::ide::Snapshot;
use crate::ide::navigation::{Reach, has_unread_file};

/// Refuses if there is such a file. Says whether the reach is now known to be complete, even if not
/// all the files that may load the module were read.
pub(super) fn check(snapshot: &Snapshot, reach: &Reach, budget: &Budget) -> Result<bool, Refusal> {
    let Symbol::Predicate(name, arity) = &reach.symbol else { return Ok(false) };
    let unit = &reach.programs[0].unit;
    let standing = prolog::standing(&unit.program, &Predicate::new(name.clone(), *arity));
    let definition = unit.symbols().of(&reach.symbol).find(|it| it.role < Role::Call);
    let (Some(module), Some(definition)) = (standing.module, definition) else { return Ok(false) };
    let (name, home) = (split_module(name).1, unit.path(definition.span.file));
    let stem = home.file_stem().unwrap_or_default().to_string_lossy();
    // Any program may call what the index of a library lists, with no import.
    if standing.is_library && home.ancestors().any(|folder| folder.join("INDEX.pl").is_file()) {
        return refuse(format!(
            "`{name}` is part of SWI-Prolog's library, where any program may use it."
        ));
    }
    let qualifier = format!("{module}:");
    let mut is_complete = !snapshot.workspace.catalog.may_lack_includer(home, Language::Prolog)
        && !reach.programs.iter().any(|file| has_unread_file(file.program()));
    for (path, language) in snapshot.sources() {
        budget.check()?;
        if language != Language::Prolog
            || reach.programs.iter().any(|it| it.unit.file(&path).is_some())
        {
            continue;
        }
        let Ok(read) = snapshot.buffers.read(&path) else { continue };
        let mut code = read.text.lines().map(|line| line.split('%').next().unwrap_or_default());
        if !has_word(&read.text, name) {
            continue;
        }
        if standing.is_library
            || code.any(|line| {
                line.contains(&qualifier)
                    || standing.is_exported && line.contains(":-") && names_alias(line, &stem)
            })
        {
            let file = path.file_name().unwrap_or_default().to_string_lossy();
            return refuse(format!(
                "{file} may use `{name}`, and how it loads the module `{module}` could not be followed."
            ));
        }
        is_complete &= !standing.is_exported;
    }
    Ok(is_complete)
}

/// Whether the line has `(alias(stem)` or `(alias(folder/stem)`.
fn names_alias(line: &str, stem: &str) -> bool {
    line.match_indices(&format!("{stem})")).any(|(at, _)| line[..at].matches('(').count() > 1)
}

pub(super) fn has_word(text: &str, word: &str) -> bool {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    text.match_indices(word).any(|(at, _)| {
        !text[..at].ends_with(is_in_word) && !text[at + word.len()..].starts_with(is_in_word)
    })
}
