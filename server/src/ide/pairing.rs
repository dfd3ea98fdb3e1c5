//! The fix that pairs an encoding with its instance in `mgtp.toml`.

use std::path::Path;
use std::sync::Arc;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::source::Source;

use super::{File, Place, Snapshot, identity};
use crate::project;

const MOST_OFFERED: usize = 5;

/// Text to add at the end of `mgtp.toml`.
pub struct Pairing {
    pub title: String,
    pub place: Place,
    pub text: String,
    /// Whether the file has to be made first.
    pub is_new: bool,
}

/// One for each of the likeliest instances, if `report` says that `file` needs one.
pub fn pairings(
    snapshot: &Snapshot,
    file: &File,
    report: &Diagnostic,
    budget: &Budget,
) -> Vec<Pairing> {
    let is_alone = |file: &File| file.unit.project.roots(file.path()).len() == 1;
    if report.code != Code::NeedsInstance || !is_alone(file) {
        return Vec::new();
    }
    let nearby = snapshot.instances(file.path()).into_iter().take(MOST_OFFERED);
    let instances =
        nearby.filter_map(|path| snapshot.program(&path, budget).ok()?).filter(is_alone);
    instances.filter_map(|instance| pairing(file, &instance)).collect()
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
