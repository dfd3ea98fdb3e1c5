//! What a result was computed from, and where its places are once that has changed.

use std::ops::Range;

use mgtp_engine::program::Language;
use mgtp_engine::read::Settings;
use mgtp_engine::source::{FileId, Sources};

use super::File;
use crate::project::Limits;

/// The texts of a program, and what `mgtp.toml` says about it.
pub struct Basis {
    language: Language,
    sources: Sources,
    /// The file that the command ran on. Saving it under a name does not change the program.
    target: FileId,
    settings: Settings,
    limits: Limits,
}

impl Basis {
    pub fn of(file: &File) -> Self {
        let (program, project) = (file.program(), &file.unit.project);
        Self {
            language: program.language,
            sources: program.sources.clone(),
            target: file.id,
            settings: project.settings(file.path()),
            limits: project.limits,
        }
    }

    pub fn is_that_of(&self, file: &File) -> bool {
        let now = Self::of(file);
        (self.language, self.target, self.limits) == (now.language, now.target, now.limits)
            && self.settings == now.settings
            && self.texts().eq(now.texts())
    }

    fn texts(&self) -> impl Iterator<Item: PartialEq> {
        let name = |id, path| (id != self.target).then_some(path);
        self.sources.iter().map(move |(id, source)| (name(id, source.path()), source.text()))
    }
}

/// Where a range of `old` is in `new`. None if its text has changed, or could be one of several.
pub fn follow(old: &str, range: Range<usize>, new: &str) -> Option<Range<usize>> {
    if old == new {
        return Some(range);
    }
    let is_line_end = |character| matches!(character, '\n' | '\r');
    let start = old[..range.start].rfind(is_line_end).map_or(0, |end| end + 1);
    let end = old[range.end..].find(is_line_end).map_or(old.len(), |end| range.end + end);
    let moved_to = |at: usize| at..at + range.len();
    // Whole lines are compared, so that a goal is not taken for its like in another clause.
    let lines = &old[start..end];
    let stands_at = |text: &str, at: usize| {
        (at == 0 || text[..at].ends_with(is_line_end))
            && text[at + lines.len()..].chars().next().is_none_or(is_line_end)
    };
    let copies = |text: &str| -> Vec<usize> {
        text.match_indices(lines).map(|(at, _)| at).filter(|&at| stands_at(text, at)).collect()
    };
    let (before, after) = (copies(old), copies(new));
    if before.len() == after.len()
        && let Some(rank) = before.iter().position(|&at| at == start)
    {
        return Some(moved_to(after[rank] + range.start - start));
    }
    // A statement is still there when another on its line has been edited.
    let text = &old[range.clone()];
    let is_only_in = |whole: &str| whole.matches(text).count() == 1;
    if !text.ends_with('.') || !is_only_in(old) || !is_only_in(new) {
        return None;
    }
    let at = new.find(text)?;
    let line_before = new[..at].rsplit(is_line_end).next().unwrap_or_default().trim_end();
    let starts_statement = line_before.is_empty() || line_before.ends_with('.');
    (starts_statement && !line_before.contains('%')).then(|| moved_to(at))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `new` with brackets around the place that `part` of `old` has gone to.
    fn followed(old: &str, part: &str, new: &str) -> Option<String> {
        let start = old.rfind(part).unwrap();
        let found = follow(old, start..start + part.len(), new)?;
        Some(format!("{}«{}»{}", &new[..found.start], &new[found.clone()], &new[found.end..]))
    }

    #[test]
    fn a_place_moves_with_its_text() {
        assert_eq!(
            followed("a.\nb :- é.", "é", "c.\r\nb :- é.\na.").unwrap(),
            "c.\r\nb :- «é».\na."
        );
        assert_eq!(followed("a.\na.", "a.", "b.\na.\na.").unwrap(), "b.\na.\n«a.»");
        assert_eq!(followed("a. b.", "b.", "cc. b.").unwrap(), "cc. «b.»");
    }

    #[test]
    fn a_place_is_never_taken_for_another() {
        for new in ["a.", "a.\n% b.", "a.\nab.", "a.\nc :- b.", "b.\nb."] {
            assert_eq!(followed("a.\nb.", "b.", new), None, "{new}");
        }
    }
}
