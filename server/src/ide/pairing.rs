//! The fix that pairs an encoding with its instance in `mgtp.toml`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::program::Language;
use mgtp_engine::source::Source;

use super::{File, Place, Snapshot, identity};
use crate::project;

/// Each candidate is read, so a folder of many instances is not searched to its end.
const MOST_READ: usize = 30;
const MOST_OFFERED: usize = 5;

/// Text to add at the end of `mgtp.toml`.
pub struct Pairing {
    pub title: String,
    pub place: Place,
    pub text: String,
    /// Whether the file has to be made first.
    pub is_new: bool,
}

/// One for each file beside `file` that defines the predicate that `report` finds undefined.
pub fn pairings(
    snapshot: &Snapshot,
    file: &File,
    report: &Diagnostic,
    budget: &Budget,
) -> Vec<Pairing> {
    let is_alone = |file: &File| file.unit.project.roots(file.path()).len() == 1;
    if !file.dialect().is_answer_set || report.code != Code::UndefinedPredicate || !is_alone(file) {
        return Vec::new();
    }
    let used = file.unit.symbols().at(file.id, report.span.range().start);
    let Some(predicate) = used.and_then(|it| it.predicate()) else { return Vec::new() };
    let is_beside = |(path, language): &(PathBuf, Language)| {
        *language == file.program().language
            && path.parent() == file.path().parent()
            && path != file.path()
    };
    let beside = snapshot.sources().into_iter().filter(is_beside).take(MOST_READ);
    let instances = beside.filter_map(|(path, _)| snapshot.program(&path, budget).ok()?);
    let defines = |other: &File| other.unit.symbols().has_clauses(&predicate);
    let instances = instances.filter(|other| is_alone(other) && defines(other));
    instances.filter_map(|instance| pairing(file, &instance)).take(MOST_OFFERED).collect()
}

fn pairing(encoding: &File, instance: &File) -> Option<Pairing> {
    let known = encoding.unit.project.sources.iter().next().map(|(_, source)| source.clone());
    let is_new = known.is_none();
    let empty = || Arc::new(Source::new(encoding.path().with_file_name(project::FILE_NAME), ""));
    let source = known.unwrap_or_else(empty);
    let config = identity(source.path());
    let [first, second] = [encoding, instance].map(|file| entry(config.parent()?, file.path()));
    let gap = if source.text().is_empty() { "" } else { "\n" };
    let end = source.text().len();
    Some(Pairing {
        title: format!("Pair with {} in {}", instance.name(), project::FILE_NAME),
        text: format!("{gap}[[program]]\nfiles = [{}, {}]\n", first?, second?),
        place: Place { source, range: end..end },
        is_new,
    })
}

/// The path as a TOML string, unless it would be read as a pattern.
fn entry(folder: &Path, path: &Path) -> Option<String> {
    let parts = path.strip_prefix(folder).ok()?.iter().map(|part| part.to_str());
    let relative = parts.collect::<Option<Vec<_>>>()?.join("/");
    (!relative.contains(['*', '?', '[', '{', '\\']))
        .then(|| toml::Value::from(relative).to_string())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::diagnostics::{Tier, findings};
    use crate::ide::fixture::Fixture;

    fn offered(files: &str) -> Vec<Pairing> {
        let (fixture, budget) = (Fixture::new(files), Budget::unlimited());
        let (snapshot, contexts) = (&fixture.snapshot, fixture.contexts());
        let found =
            findings(snapshot, &fixture.path, &contexts, Tier::Full, &budget).unwrap().in_file;
        found
            .iter()
            .flat_map(|it| pairings(snapshot, &contexts[0], &it.diagnostic, &budget))
            .collect()
    }

    #[test]
    fn an_encoding_is_paired_with_the_file_that_has_its_facts() {
        let files =
            "//- rules.lp\n:- edge(X,X).\n//- graph.lp\nedge(1,2).\n//- other.lp\nnode(1).\n";
        let [pairing] = &offered(files)[..] else { panic!("not one pairing") };
        assert!(pairing.is_new);
        assert_eq!(pairing.text, "[[program]]\nfiles = [\"rules.lp\", \"graph.lp\"]\n");
        assert!(offered(&format!("{files}//- mgtp.toml\n{}", pairing.text)).is_empty());
        assert!(!offered(&format!("{files}//- mgtp.toml\n[lints]"))[0].is_new);
    }
}
