//! What every command works with.

use std::io;
use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mgtp_engine::analysis::{self, Interface};
use mgtp_engine::budget::{Budget, Phase, Stop};
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::{Language, Program, Query};
use mgtp_engine::read::{self, Reader};
use mgtp_engine::source::{Sources, Span};
use mgtp_engine::task::{self, CheckCache, Failure};
use parking_lot::Mutex;

use super::arguments::Common;
use super::console::Console;
use super::excerpt::Excerpts;
use super::inputs::Inputs;
use super::outcome::Abort;
use crate::project::{Project, Selection, language_of};

/// How many facts of a predicate in a file are not worth packing.
const KEPT_FACTS: usize = 1000;

/// How large tables of facts are held.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Facts {
    Whole,
    /// Only for `prove`, `models` and `query`.
    Packed,
}

pub struct Session {
    pub common: Common,
    pub console: Arc<Console>,
    pub budget: Budget,
    pub inputs: Inputs,
    /// That of the first file.
    pub project: Project,
    /// Those of the program that was loaded, for the supervisor to name a rule by.
    pub sources: Arc<Mutex<Sources>>,
}

impl Session {
    /// Reads `arguments` as one program to run. It is never freed, since the process ends soon.
    pub fn load(&self, arguments: &[PathBuf]) -> Result<ManuallyDrop<Program>, Abort> {
        self.load_with(arguments, Facts::Whole)
    }

    fn load_with(
        &self,
        arguments: &[PathBuf],
        facts: Facts,
    ) -> Result<ManuallyDrop<Program>, Abort> {
        if !self.project.diagnostics.is_empty() {
            return Err(Abort::Input(
                self.project.sources.clone(),
                self.project.diagnostics.clone(),
            ));
        }
        self.budget.handle().enter(Some(Phase::Reading));
        let files =
            arguments.iter().map(|argument| self.inputs.name(argument, self.common.language));
        let mut selection = self.select(&self.project, &files.collect::<Result<Vec<_>, _>>()?);
        selection.settings.packs_after =
            NonZeroUsize::new(KEPT_FACTS).filter(|_| facts == Facts::Packed);
        self.common.tables.check(&selection.settings.tables)?;
        self.announce(&selection);
        let program = self.read(selection)?;
        let sets_any = !(self.common.parts.is_empty() && self.common.externals.is_empty());
        if sets_any && !program.dialect().is_answer_set {
            return Err(Abort::Usage(
                "only answer-set programs take `--part` and `--external`".into(),
            ));
        }
        if !self.common.tables.facts.is_empty() && program.dialect().is_classical {
            return Err(Abort::Usage("a TPTP problem takes no `--facts`".into()));
        }
        self.budget.handle().enter(None);
        *self.sources.lock() = program.sources.clone();
        self.note(&program, &program.diagnostics);
        Ok(ManuallyDrop::new(program))
    }

    /// As [`load`](Self::load), with the warnings that bear on the program's models.
    pub fn load_to_solve(
        &self,
        arguments: &[PathBuf],
        facts: Facts,
    ) -> Result<ManuallyDrop<Program>, Abort> {
        let program = self.load_with(arguments, facts)?;
        self.warn(&program, &[]);
        self.budget.handle().enter(Some(Phase::Solving));
        Ok(program)
    }

    /// Prints the warnings that bear on `queries`, or on the whole program if there are none.
    pub fn warn(&self, program: &Program, queries: &[&Query]) {
        if !program.diagnostics.iter().any(Diagnostic::is_error) {
            let warnings = self.project.run_warnings(program, queries, &self.budget);
            show(&self.console, &program.sources, &warnings);
        }
    }

    /// Prints those of the diagnostics that are no errors.
    pub fn note(&self, program: &Program, diagnostics: &[Diagnostic]) {
        let mut notes = Vec::from_iter(diagnostics.iter().filter(|it| !it.is_error()).cloned());
        self.project.apply_levels(&mut notes);
        show(&self.console, &program.sources, &notes);
    }

    /// As [`load`](Self::load), for a program with a query: `goal`, or else one of its own.
    pub fn load_queries(
        &self,
        arguments: &[PathBuf],
        goal: Option<&str>,
        facts: Facts,
    ) -> Result<ManuallyDrop<Program>, Abort> {
        let mut program = self.load_with(arguments, facts)?;
        goal.into_iter().for_each(|goal| read::goal(&mut program, goal));
        if !program.queries.is_empty() && !program.diagnostics.iter().any(Diagnostic::is_error) {
            self.warn(&program, &Vec::from_iter(&program.queries));
            self.budget.handle().enter(Some(Phase::Solving));
            return Ok(program);
        }
        if facts == Facts::Packed && !program.queries.is_empty() && program.dialect().is_top_down {
            // `query` refuses it, unless it is to keep going.
            return Ok(program);
        }
        let errors = analysis::errors(&program);
        Err(if errors.iter().any(Diagnostic::is_error) {
            self.refusal(&program)(Failure::Input(errors))
        } else {
            Abort::Usage("the program has no query: write one with `?-`, or give `--goal`".into())
        })
    }

    /// The line with this number, from 1, of a file that was named. It is without its line break.
    pub fn line_of(
        &self,
        argument: &Path,
        line: usize,
        program: &Program,
    ) -> Result<Option<Span>, Abort> {
        let path = self.inputs.name(argument, self.common.language)?;
        Ok(program.sources.find(&path).and_then(|file| {
            let source = program.sources.get(file);
            let start = *source.line_starts().get(line.checked_sub(1)?)? as usize;
            let end =
                source.line_starts().get(line).map_or(source.text().len(), |&at| at as usize - 1);
            Some(Span::new(file, start..end))
        }))
    }

    /// `files`, and those that belong with them.
    pub fn select(&self, project: &Project, files: &[PathBuf]) -> Selection {
        let is_isolated = self.common.isolated;
        let mut selection =
            if is_isolated { project.select_alone(files) } else { project.select(files) };
        selection.drop_tables(|_| is_isolated);
        self.common.tables.apply(&mut selection, &self.inputs);
        selection
    }

    /// Says how `mgtp.toml` bears on which files are read, if it does.
    pub fn announce(&self, selection: &Selection) {
        if let Some(note) = selection.note() {
            let has_added = !selection.added.is_empty();
            let advice = if has_added { "; `--isolated` reads only the named files" } else { "" };
            self.console.message(format!("note: {note}{advice}"));
        }
    }

    pub fn read(&self, selection: Selection) -> Result<Program, Stop> {
        let settings = self.settings(&selection);
        Reader::default().read(&selection.roots, &settings, &self.inputs, &self.budget)
    }

    /// Those of the selection, with what the command line adds.
    pub fn settings(&self, Selection { roots, settings, .. }: &Selection) -> read::Settings {
        let mut settings = settings.clone();
        let is_usual = roots.iter().any(|root| Language::from_path(root).is_some());
        let added = || roots.iter().filter(|_| !is_usual).find_map(|root| language_of(root));
        settings.language = self.common.language.or_else(added);
        settings.constants.extend(self.common.constants.iter().cloned());
        settings.parts.extend(self.common.parts.iter().cloned());
        settings.externals.extend(self.common.externals.iter().cloned());
        settings
    }

    /// What the editor shows for the program.
    pub fn diagnose(
        &self,
        project: &Project,
        program: &Program,
        neighbours: &[Arc<Interface>],
    ) -> Vec<Diagnostic> {
        let mut diagnostics =
            task::check_among(program, neighbours, &self.budget, &mut CheckCache::default());
        project.apply_levels(&mut diagnostics);
        diagnostics
    }

    /// Turns the failure of a task on `program` into the end of the command.
    pub fn refusal(&self, program: &Program) -> impl Fn(Failure) -> Abort {
        |failure| match failure {
            Failure::Input(mut errors) => {
                errors.retain(Diagnostic::is_error);
                if self.console.is_json {
                    errors.extend(self.diagnose(&self.project, program, &[]));
                    errors.sort_by(|one, other| key(one).cmp(&key(other)));
                    errors.dedup_by(|one, other| key(one) == key(other));
                }
                Abort::Input(program.sources.clone(), errors)
            }
            other => Abort::Usage(other.to_string()),
        }
    }
}

fn key(diagnostic: &Diagnostic) -> impl Ord {
    (diagnostic.span, diagnostic.code, &diagnostic.message)
}

/// Prints diagnostics as messages, beside the result.
pub fn show(console: &Console, sources: &Sources, diagnostics: &[Diagnostic]) {
    let mut excerpts = Excerpts::new(io::stderr());
    diagnostics.iter().for_each(|found| console.raw_message(&excerpts.render(sources, found)));
}
