//! Reads `mgtp.toml`. Each mistake is reported at its place, and the rest is still used.

use std::ops::Range;
use std::path::{Path, PathBuf};

use mgtp_engine::diagnostic::{Code, Diagnostic, Edit, Severity};
use mgtp_engine::program::{Clause, Language};
use mgtp_engine::read::{self, ColumnType, Table};
use mgtp_engine::source::{FileId, Source, Span};
use mgtp_engine::term::is_plain_name;
use toml::Spanned;
use toml::de::{DeString, DeTable, DeValue};

use super::extensions::{Extensions, language_of};
use super::{Constants, Group, Limits, ListedFile, Project, files};

type Key<'a> = Spanned<DeString<'a>>;
type Value<'a> = Spanned<DeValue<'a>>;

/// The diagnostics that need not stop a run, so that their level is the user's to choose.
const LINTS: &[Code] = &[
    Code::RangeRestriction,
    Code::InfiniteSld,
    Code::MaybeInfiniteSld,
    Code::UnboundedTerms,
    Code::UndefinedPredicate,
    Code::SingletonVariable,
    Code::IrrelevantClause,
    Code::Nondeterministic,
    Code::NeverSucceeds,
    Code::UnguardedRecursion,
    Code::UnevaluatedArithmetic,
    Code::NotEvaluable,
    Code::EarlyTest,
    Code::EarlyFullStop,
    Code::BranchSingleton,
    Code::Discontiguous,
    Code::RedefinedBuiltIn,
    Code::StaticPredicate,
    Code::FormatArguments,
    Code::Arithmetic,
    Code::Encoding,
    Code::LargeGrounding,
    Code::NeedsInstance,
    Code::UnknownValue,
    Code::SwappedArguments,
    Code::MismatchedValues,
    Code::UnusedHead,
    Code::GlobalVariable,
    Code::CollapsedTuple,
    Code::Ignored,
    Code::Table,
];

const LEVELS: &[(&str, Option<Severity>)] = &[
    ("off", None),
    ("hint", Some(Severity::Hint)),
    ("information", Some(Severity::Information)),
    ("warning", Some(Severity::Warning)),
    ("error", Some(Severity::Error)),
];

pub(super) fn parse(source: Source) -> Project {
    let text = as_toml(source.text());
    let folder = source.path().parent().unwrap_or(Path::new(""));
    let mut reader = Reader { project: Project::default(), folder };
    match DeTable::parse(&text) {
        Ok(table) => reader.sections(table.get_ref()),
        Err(error) => reader.report(mistake(error.span().unwrap_or_default(), error.message())),
    }
    reader.project.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    let project = reader.project;
    Project { sources: source.into(), ..project }
}

/// The table `[extensions]` alone. The rest of the file needs it, to match its patterns.
pub(super) fn extensions(text: &str) -> Extensions {
    let (text, mut reader) =
        (as_toml(text), Reader { project: Project::default(), folder: Path::new("") });
    let Ok(table) = DeTable::parse(&text) else { return Extensions::new() };
    let section = table.get_ref().iter().find(|(key, _)| key.get_ref() == "extensions");
    section.map(|(key, value)| reader.extensions(key, value)).unwrap_or_default()
}

fn as_toml(text: &str) -> String {
    // TOML knows no lone CR. Replacing it moves no offset.
    let pieces: Vec<_> = text.split("\r\n").map(|part| part.replace('\r', "\n")).collect();
    plain_spaces(&pieces.join("\r\n"))
}

pub(super) fn unreadable(source: Source, reason: &str) -> Project {
    let diagnostics = vec![mistake(0..0, format!("cannot read this file: {reason}"))];
    Project { sources: source.into(), diagnostics, ..Project::default() }
}

/// Turns no-break and ideographic spaces outside strings into as many plain ones as they have bytes.
fn plain_spaces(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let (mut quote, mut is_escaped) = (None, false);
    for character in text.chars() {
        match (quote, character) {
            (_, '\n') => quote = None,
            (None, '"' | '\'') => quote = Some(character),
            (Some(mark), _) if mark == character && !is_escaped => quote = None,
            _ => {}
        }
        is_escaped = quote == Some('"') && character == '\\' && !is_escaped;
        if quote.is_none() && character.is_whitespace() && !character.is_ascii() {
            plain.extend(std::iter::repeat_n(' ', character.len_utf8()));
        } else {
            plain.push(character);
        }
    }
    plain
}

fn mistake(range: Range<usize>, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::Config, Span::new(FileId::default(), range), message)
}

fn unknown(what: &str, name: &str, range: Range<usize>, known: &[&str]) -> Diagnostic {
    let diagnostic = mistake(range, format!("`{name}` is not {what}"));
    let likeness = |candidate: &&str| strsim::jaro_winkler(name, candidate);
    let nearest = known.iter().copied().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
    match nearest.filter(|nearest| likeness(nearest) > 0.8) {
        Some(nearest) => {
            let edit = Edit::replace(diagnostic.span, nearest);
            let diagnostic = diagnostic.with_help(format!("did you mean `{nearest}`?"));
            diagnostic.with_fix(format!("Change to `{nearest}`"), vec![edit])
        }
        None => diagnostic.with_help(format!("write one of `{}`", known.join("`, `"))),
    }
}

fn integer(value: &Value) -> Option<i64> {
    let written = value.get_ref().as_integer()?;
    i64::from_str_radix(written.as_str(), written.radix()).ok()
}

fn is_term(text: &str) -> bool {
    let program = read::text(&format!("value({text})."), Language::Mgtp);
    let atom = program.clauses.first().and_then(Clause::single_head);
    let is_alone = program.clauses.len() == 1 && program.diagnostics.is_empty();
    is_alone && atom.is_some_and(|atom| matches!(&*atom.arguments, [only] if only.is_ground()))
}

fn number(value: &Value) -> Option<f64> {
    let fraction = || value.get_ref().as_float()?.as_str().parse().ok();
    integer(value).map(|whole| whole as f64).or_else(fraction)
}

struct Reader<'a> {
    project: Project,
    folder: &'a Path,
}

impl Reader<'_> {
    fn report(&mut self, diagnostic: Diagnostic) {
        self.project.diagnostics.push(diagnostic);
    }

    fn unknown_key(&mut self, what: &str, key: &Key, known: &[&str]) {
        self.report(unknown(what, key.get_ref(), key.span(), known));
    }

    /// Reports that `key` must be `wanted`, if there is no `result`.
    fn expect<T>(
        &mut self,
        result: Option<T>,
        key: &Key,
        value: &Value,
        wanted: &str,
    ) -> Option<T> {
        if result.is_none() {
            self.report(mistake(value.span(), format!("`{}` must be {wanted}", key.get_ref())));
        }
        result
    }

    fn entries<'v, 't>(
        &mut self,
        key: &Key,
        value: &'v Value<'t>,
    ) -> Vec<(&'v Key<'t>, &'v Value<'t>)> {
        let wanted = format!("a table, as under a line `[{}]`", key.get_ref());
        self.expect(value.get_ref().as_table(), key, value, &wanted).into_iter().flatten().collect()
    }

    fn sections(&mut self, table: &DeTable) {
        for (key, value) in table {
            match &**key.get_ref() {
                "constants" => self.project.constants = self.constants(key, value),
                "extensions" => _ = self.extensions(key, value),
                "facts" => self.project.tables = self.tables(key, value),
                "limits" => self.limits(key, value),
                "lints" => self.lints(key, value),
                "program" => self.programs(key, value),
                _ => self.unknown_key(
                    "a section",
                    key,
                    &["constants", "extensions", "facts", "limits", "lints", "program"],
                ),
            }
        }
    }

    fn constants(&mut self, key: &Key, value: &Value) -> Constants {
        let mut constants = Constants::new();
        for (name, value) in self.entries(key, value) {
            if !is_plain_name(name.get_ref()) {
                let message = format!("`{}` cannot name a constant", name.get_ref());
                let help = "start with a small letter, and go on with letters, digits and `_`";
                self.report(mistake(name.span(), message).with_help(help));
                continue;
            }
            let term = value.get_ref().as_str().filter(|text| is_term(text)).map(str::to_owned);
            let text = term.or_else(|| Some(integer(value)?.to_string()));
            let text = self.expect(
                text,
                name,
                value,
                "an integer, or a term in quotes such as \"f(a)\" or \"'New York'\"",
            );
            constants.extend(text.map(|text| (name.get_ref().to_string(), text)));
        }
        constants
    }

    fn extensions(&mut self, key: &Key, value: &Value) -> Extensions {
        let mut extensions = Extensions::new();
        for (key, value) in self.entries(key, value) {
            let Some(language) = Language::from_id(key.get_ref()) else {
                self.unknown_key(
                    "a language",
                    key,
                    &Vec::from_iter(Language::ALL.iter().map(|it| it.id())),
                );
                continue;
            };
            let wanted = "a list of new extensions in quotes, such as [\"ilp\"]";
            for item in
                self.expect(value.get_ref().as_array(), key, value, wanted).into_iter().flatten()
            {
                let written = item
                    .get_ref()
                    .as_str()
                    .map(|it| it.trim_start_matches('.').to_ascii_lowercase());
                let is_new = |it: &String| {
                    let usual = Language::from_path(Path::new(&format!("a.{it}")));
                    !it.is_empty()
                        && !it.contains(['.', '/', '*'])
                        && usual.is_none_or(|usual| usual == language)
                };
                extensions.extend(
                    self.expect(written.filter(is_new), key, item, wanted).map(|it| (it, language)),
                );
            }
        }
        extensions
    }

    fn limits(&mut self, key: &Key, value: &Value) {
        for (key, value) in self.entries(key, value) {
            match &**key.get_ref() {
                "time" => {
                    let time = number(value).and_then(Limits::duration);
                    self.project.limits.time =
                        self.expect(time, key, value, "a number of seconds above 0");
                }
                "memory" => {
                    let size = integer(value).filter(|&size| size > 0).map(i64::unsigned_abs);
                    self.project.limits.memory_mib =
                        self.expect(size, key, value, "a whole number of MiB above 0");
                }
                _ => self.unknown_key("a limit", key, &["time", "memory"]),
            }
        }
    }

    fn lints(&mut self, key: &Key, value: &Value) {
        let lints: Vec<_> = LINTS.iter().map(|code| code.name()).collect();
        for (key, value) in self.entries(key, value) {
            match Code::from_name(key.get_ref()) {
                Some(code) if LINTS.contains(&code) => self.level(code, key, value),
                Some(code) => {
                    let message = format!("`{}` is always an error", code.name());
                    self.report(mistake(key.span(), message).with_help("remove this line"));
                }
                None => self.unknown_key("a lint", key, &lints),
            }
        }
    }

    fn level(&mut self, code: Code, key: &Key, value: &Value) {
        let wanted = "a level in quotes, such as \"off\"";
        let Some(name) = self.expect(value.get_ref().as_str(), key, value, wanted) else { return };
        if let Some(&(_, level)) = LEVELS.iter().find(|(known, _)| *known == name) {
            self.project.levels.insert(code, level);
        } else {
            let names: Vec<_> = LEVELS.iter().map(|&(name, _)| name).collect();
            let inside_quotes = value.span().start + 1..value.span().end - 1;
            self.report(unknown("a level", name, inside_quotes, &names));
        }
    }

    fn programs(&mut self, key: &Key, value: &Value) {
        let programs = value.get_ref().as_array();
        let programs = programs.filter(|all| all.iter().all(|one| one.get_ref().is_table()));
        let wanted = "written `[[program]]`, once for each program";
        for program in self.expect(programs, key, value, wanted).into_iter().flatten() {
            let mut group = Group::default();
            let mistakes = self.project.diagnostics.len();
            for (key, value) in self.entries(key, program) {
                match &**key.get_ref() {
                    "files" => group.members = self.members(key, value),
                    "constants" => group.constants = self.constants(key, value),
                    "facts" => group.tables = self.tables(key, value),
                    "parts" => group.parts = self.parts(key, value),
                    "externals" => group.externals = self.externals(key, value),
                    _ => self.unknown_key(
                        "a key of a program",
                        key,
                        &["files", "constants", "facts", "parts", "externals"],
                    ),
                }
            }
            if group.members.is_empty() && mistakes == self.project.diagnostics.len() {
                let help = "add a line such as `files = [\"rules.mgtp\", \"data/*.mgtp\"]`";
                self.report(mistake(program.span(), "this program has no files").with_help(help));
            }
            self.project.groups.push(group);
        }
    }

    fn tables(&mut self, key: &Key, value: &Value) -> Vec<Table> {
        let mut tables = Vec::new();
        for (name, value) in self.entries(key, value) {
            if !is_plain_name(name.get_ref()) {
                let message = format!("`{}` cannot name a predicate", name.get_ref());
                let help = "start with a small letter, and go on with letters, digits and `_`";
                self.report(mistake(name.span(), message).with_help(help));
                continue;
            }
            let (mut table, mistakes) =
                (Table::new(&**name.get_ref(), ""), self.project.diagnostics.len());
            match value.get_ref().as_table() {
                Some(keys) => {
                    keys.iter().for_each(|(key, value)| self.table_key(&mut table, key, value))
                }
                None => table.path = self.table_path(name, value),
            }
            if mistakes < self.project.diagnostics.len() {
                continue;
            } else if table.path.as_os_str().is_empty() {
                let help = "add `file = \"data.csv\"`";
                self.report(mistake(name.span(), "this table has no file").with_help(help));
            } else {
                tables.push(table);
            }
        }
        tables
    }

    fn table_path(&mut self, key: &Key, value: &Value) -> PathBuf {
        let path = self.expect(value.get_ref().as_str(), key, value, "a path in quotes");
        path.map(|path| self.folder.join(path)).unwrap_or_default()
    }

    fn table_key(&mut self, table: &mut Table, key: &Key, value: &Value) {
        match &**key.get_ref() {
            "file" => table.path = self.table_path(key, value),
            "header" => {
                table.has_header =
                    self.expect(value.get_ref().as_bool(), key, value, "`true` or `false`")
            }
            "separator" => {
                let separator = value.get_ref().as_str().and_then(super::separator);
                table.separator = self.expect(
                    separator,
                    key,
                    value,
                    "one mark in quotes, such as \";\", or \"tab\"",
                );
            }
            "columns" => {
                let column = |item: &Value| ColumnType::from_name(item.get_ref().as_str()?);
                let columns =
                    value.get_ref().as_array().and_then(|items| items.iter().map(column).collect());
                let wanted = "a list of \"auto\", \"integer\", \"name\", \"string\" or \"skip\"";
                table.columns = self.expect(columns, key, value, wanted).unwrap_or_default();
            }
            _ => self.unknown_key(
                "a key of a table",
                key,
                &["file", "header", "separator", "columns"],
            ),
        }
    }

    fn parts(&mut self, key: &Key, value: &Value) -> Vec<String> {
        let texts = value.get_ref().as_array().and_then(|items| {
            items.iter().map(|item| item.get_ref().as_str().map(str::to_owned)).collect()
        });
        let wanted = "a list of parts in quotes, such as [\"step(1..3)\"]";
        self.expect(texts, key, value, wanted).unwrap_or_default()
    }

    fn externals(&mut self, key: &Key, value: &Value) -> Vec<(String, String)> {
        let mut externals = Vec::new();
        for (atom, value) in self.entries(key, value) {
            let word = value.get_ref().as_str().filter(|it| ["true", "false", "free"].contains(it));
            let text = value.get_ref().as_bool().map(|it| it.to_string()).or(word.map(Into::into));
            let text = self.expect(text, atom, value, "`true`, `false` or \"free\"");
            externals.extend(text.map(|text| (atom.get_ref().to_string(), text)));
        }
        externals
    }

    fn members(&mut self, key: &Key, value: &Value) -> Vec<ListedFile> {
        let wanted = "a list of paths in quotes, such as [\"rules.mgtp\", \"data/*.mgtp\"]";
        let mut members: Vec<ListedFile> = Vec::new();
        for item in
            self.expect(value.get_ref().as_array(), key, value, wanted).into_iter().flatten()
        {
            let Some(pattern) = self.expect(item.get_ref().as_str(), key, item, wanted) else {
                continue;
            };
            match self.expand(pattern, members.first()) {
                Ok(found) => members.extend(found),
                Err(message) => self.report(mistake(item.span(), message)),
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        members.retain(|member| seen.insert(member.identity.clone()));
        members
    }

    fn expand(&self, pattern: &str, first: Option<&ListedFile>) -> Result<Vec<ListedFile>, String> {
        let paths = files::matching(self.folder, pattern).map_err(|error| error.to_string())?;
        let any = paths.first().ok_or_else(|| format!("no file matches `{pattern}`"))?;
        let first = first.map_or(any, |member| &member.path);
        if let Some(other) = paths.iter().find(|path| language_of(path) != language_of(first)) {
            let (other, first) = (other.display(), first.display());
            return Err(format!("`{other}` is not in the language of `{first}`"));
        }
        Ok(paths
            .into_iter()
            .map(|path| ListedFile { identity: files::identity(&path), path })
            .collect())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    /// Each mistake as its line, the text under it and its message.
    fn mistakes(text: &str) -> Vec<String> {
        let Project { sources, diagnostics, .. } =
            Project::parse(Path::new("/none/mgtp.toml"), text);
        let describe = |found: &Diagnostic| {
            let (line, text) = (sources.location(found.span).line, sources.text(found.span));
            format!("{line} {text}: {}", found.message)
        };
        diagnostics.iter().map(describe).collect()
    }

    #[test]
    fn every_mistake_is_reported_at_its_place() {
        let text = "[limits]\ntime = -1\nmemroy = 5\n[lints]\nsyntax = 'off'\n\
                    infinite-sld = 'warn'\n[constants]\nN = 1\nk = 'A b'\n\
                    [[program]]\nfiles = ['a.mgtp', 3]\n[[program]]\n[lint]\n";
        let expected = [
            "2 -1: `time` must be a number of seconds above 0",
            "3 memroy: `memroy` is not a limit",
            "5 syntax: `syntax` is always an error",
            "6 warn: `warn` is not a level",
            "8 N: `N` cannot name a constant",
            "9 'A b': `k` must be an integer, or a term in quotes such as \"f(a)\" or \"'New York'\"",
            "11 'a.mgtp': no file matches `a.mgtp`",
            "11 3: `files` must be a list of paths in quotes, such as [\"rules.mgtp\", \"data/*.mgtp\"]",
            "12 [[program]]: this program has no files",
            "13 lint: `lint` is not a section",
        ];
        assert_eq!(mistakes(text), expected);
    }

    #[test]
    fn broken_toml_is_reported_at_its_line() {
        let found = mistakes("[limits]\ntime = = 3\n");
        assert!(matches!(&found[..], [only] if only.starts_with("2 ")), "{found:?}");
    }

    #[test]
    fn odd_line_ends_and_spaces_are_read_like_plain_ones() {
        let text =
            "[limits]\rtime\u{a0}=\u{3000}0.5\r\nmemory = 7\r[constants]\rk = '\"a\u{a0}b\"'";
        let project = Project::parse(Path::new("mgtp.toml"), text);
        assert_eq!(project.diagnostics, []);
        assert_eq!(
            project.limits,
            Limits { time: Some(Duration::from_millis(500)), memory_mib: Some(7) }
        );
        assert_eq!(project.constants["k"], "\"a\u{a0}b\"");
    }
}
