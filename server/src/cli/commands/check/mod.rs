//! `mgtp check`

mod fix;
mod github;
mod sarif;

use std::io;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use mgtp_engine::budget::Stop;
use mgtp_engine::diagnostic::{Diagnostic, Severity};
use mgtp_engine::source::Sources;
use rustc_hash::{FxHashMap, FxHashSet};
use serde_json::{Value, json};

use super::Run;
use crate::cli::console::counted;
use crate::cli::excerpt::Excerpts;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::Session;
use crate::project::{self, DiskSurvey, FILE_NAME, Project, identity};
use fix::{FixedFile, Repairs};

#[derive(Args)]
pub struct Check {
    /// Files and folders, each checked in turn; `-` is standard input
    #[arg(value_name = "PATH", default_value = ".", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// First mend the syntax errors that have only one reading, such as a missing full stop
    #[arg(long)]
    fix: bool,
    /// How to print the diagnostics
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
enum Format {
    /// With excerpts of the source
    #[default]
    Text,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

/// The diagnostics to print, each with the texts that it points into.
type Shown<'a> = [(&'a Sources, &'a Diagnostic)];

/// What was found in one program, or in one `mgtp.toml`.
struct CheckedProgram {
    /// The file for whose sake it was read.
    file: PathBuf,
    /// The identity of each source.
    identities: Vec<PathBuf>,
    sources: Sources,
    diagnostics: Vec<Diagnostic>,
}

impl CheckedProgram {
    fn new(file: &Path, sources: &Sources, diagnostics: Vec<Diagnostic>) -> Self {
        let identities = sources.iter().map(|(_, source)| identity(source.path())).collect();
        let sources = if diagnostics.is_empty() { Sources::default() } else { sources.clone() };
        Self { file: identity(file), identities, sources, diagnostics }
    }
}

impl Run for Check {
    fn files(&self) -> &[PathBuf] {
        &self.paths
    }

    fn unanswered(&self) -> Value {
        json!({ "diagnostics": [] })
    }

    fn run(&self, session: &Session) -> Outcome {
        if session.console.is_json && self.format != Format::Text {
            return Err(Abort::Usage("give `--json` or `--format`, and not both".into()));
        }
        let is_configuration = |path: &PathBuf| path.ends_with(FILE_NAME);
        let (mut files, programs): (Vec<_>, Vec<_>) =
            self.paths.iter().cloned().partition(is_configuration);
        files.extend(session.inputs.walk(&programs, session.common.language)?);

        if self.fix && files.iter().any(|file| session.inputs.is_stream(file)) {
            let message = "`--fix` changes files, and cannot change standard input or a pipe";
            return Err(Abort::Usage(message.into()));
        }

        let named: FxHashSet<_> = files.iter().map(|file| identity(file)).collect();
        let check = || {
            let mut examined = Examined::default();
            let survey = DiskSurvey::new(&self.paths);
            examined.stop = examine(session, &files, &named, survey, &mut examined).err();
            examined
        };
        let (mut examined, mut fixed) = (check(), Vec::new());
        if self.fix && examined.stop.is_none() {
            fixed = std::mem::take(&mut examined.repairs).write(session)?;
        }
        if !fixed.is_empty() {
            examined = check();
        }
        let Examined { findings, repairs, stop } = examined;
        let findings = in_context(findings);
        let shown = distinct(&findings, &named);
        if session.console.is_json {
            session.console.json(&report(&shown, self.fix.then_some(&fixed), stop));
        } else {
            print(session, self.format, &shown, stop);
            session.console.message(summary(&shown, named.len(), stop));
            repairs.advise(session);
        }
        let has_error = shown.iter().any(|(_, diagnostic)| diagnostic.is_error());
        Ok(if has_error { Exit::Faulty } else { Exit::unless_cut_short(&stop) })
    }
}

#[derive(Default)]
struct Examined {
    findings: Vec<CheckedProgram>,
    repairs: Repairs,
    stop: Option<Stop>,
}

fn examine(
    session: &Session,
    files: &[PathBuf],
    named: &FxHashSet<PathBuf>,
    mut survey: DiskSurvey,
    Examined { findings, repairs, .. }: &mut Examined,
) -> Result<(), Stop> {
    let mut projects = FxHashMap::default();
    let mut covered = FxHashSet::default();
    for file in files {
        let is_configuration = file.ends_with(FILE_NAME);
        let path = if is_configuration { Some(file.clone()) } else { Project::locate(file) };
        let project = projects.entry(path.as_deref().map(identity)).or_insert_with(|| {
            let Some(path) = &path else { return Project::default() };
            let project = Project::load(path, &session.inputs);
            findings.push(CheckedProgram::new(path, &project.sources, project.diagnostics.clone()));
            project
        });
        if !is_configuration && !covered.contains(&identity(file)) {
            let mut selection = session.select(project, std::slice::from_ref(file));
            selection.added.retain(|added| !named.contains(&identity(added)));
            session.announce(&selection);
            let is_alone = session.common.isolated || session.inputs.is_stream(file);
            let has_neighbours = selection.roots.len() == 1 && !is_alone;
            let program = session.read(selection.clone())?;
            repairs.consider(session, &program, &selection, named)?;
            let neighbours = match has_neighbours && program.dialect().is_answer_set {
                true => survey.neighbours(&program),
                false => Vec::new(),
            };
            let finding = CheckedProgram::new(
                file,
                &program.sources,
                session.diagnose(project, &program, &neighbours),
            );
            covered.extend(finding.identities.iter().cloned());
            findings.push(finding);
            session.budget.check()?;
        }
    }
    Ok(())
}

/// A file is judged as part of a program that includes it, and not alone as well.
fn in_context(findings: Vec<CheckedProgram>) -> Vec<CheckedProgram> {
    let mut covered = FxHashSet::default();
    let mut kept = Vec::new();
    for finding in findings.into_iter().rev() {
        if !covered.contains(&finding.file) {
            covered.extend(finding.identities.iter().cloned());
            kept.push(finding);
        }
    }
    kept.reverse();
    kept
}

/// Each diagnostic once. Of a file that was not asked about, only errors and warnings.
fn distinct<'a>(
    findings: &'a [CheckedProgram],
    named: &FxHashSet<PathBuf>,
) -> Vec<(&'a Sources, &'a Diagnostic)> {
    let mut seen = FxHashSet::default();
    let mut shown = Vec::new();
    for CheckedProgram { sources, identities, diagnostics, .. } in findings {
        let files: FxHashMap<_, _> = sources.iter().map(|(file, _)| file).zip(identities).collect();
        for found in diagnostics {
            let file = files[&found.span.file];
            let matters = found.severity <= Severity::Warning || named.contains(file);
            if matters && seen.insert((file, found.span.range(), found.code, &found.message)) {
                shown.push((sources, found));
            }
        }
    }
    shown
}

fn report(shown: &Shown, fixed: Option<&Vec<FixedFile>>, stop: Option<Stop>) -> Value {
    let each = shown.iter().map(|(sources, found)| project::json::diagnostic(sources, found));
    let mut object = json!({ "diagnostics": each.collect::<Value>() });
    if let Some(fixed) = fixed {
        object["fixed"] = json!(fixed);
    }
    if let Some(stop) = stop {
        object["reason"] = stop.to_string().into();
    }
    object
}

fn print(session: &Session, format: Format, shown: &Shown, stop: Option<Stop>) {
    let console = &session.console;
    match format {
        Format::Text => {
            let mut excerpts = Excerpts::new(io::stdout());
            for (sources, found) in shown {
                console.raw(excerpts.render(sources, found).as_bytes());
            }
        }
        Format::Github => {
            for (sources, found) in shown {
                console.line(github::annotation(sources, found));
            }
        }
        Format::Sarif => _ = console.line(format!("{:#}", sarif::log(shown, stop))),
    }
}

/// The message and its help, for a report with no room for an excerpt.
fn full_message(diagnostic: &Diagnostic) -> String {
    match &diagnostic.help {
        Some(help) => format!("{}\nhelp: {help}", diagnostic.message),
        None => diagnostic.message.clone(),
    }
}

/// The path from the root of the repository, by which a CI service finds the file. That root is
/// the one that GitHub Actions names, or else the current folder.
fn path_in_repository(path: &Path) -> PathBuf {
    let root = std::env::var_os("GITHUB_WORKSPACE").filter(|root| !root.is_empty());
    let (root, file) =
        (identity(root.as_deref().map_or(Path::new("."), Path::new)), identity(path));
    file.strip_prefix(root).unwrap_or(&file).to_owned()
}

fn summary(shown: &Shown, files: usize, stop: Option<Stop>) -> String {
    let kinds = [
        (Severity::Error, "error", "errors"),
        (Severity::Warning, "warning", "warnings"),
        (Severity::Information, "note", "notes"),
        (Severity::Hint, "hint", "hints"),
    ];
    let counts = kinds.into_iter().filter_map(|(severity, one, many)| {
        let count = shown.iter().filter(|(_, found)| found.severity == severity).count();
        (count > 0).then(|| counted(count, one, many))
    });
    let counts =
        if shown.is_empty() { "No problems".into() } else { counts.collect::<Vec<_>>().join(", ") };
    match stop {
        Some(stop) => format!("{counts} found before the check was cut short: {stop}."),
        None => format!("{counts} found in {}.", counted(files, "file", "files")),
    }
}
