//! `mgtp prove`

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum, ValueHint};
use mgtp_engine::budget::{Budget, Halt};
use mgtp_engine::program::{Language, Program};
use mgtp_engine::proof::Outline;
use mgtp_engine::task::{
    self, ConflictOptions, Failure, ModelKind, ProveOptions, ProveReport, Status, Strategy,
};
use serde::Serialize;
use serde_json::{Value, json};

use super::{ProgramFiles, Run, first_line};
use crate::cli::arguments::one_of;
use crate::cli::console::counted;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::{Facts, Session};
use crate::cli::{steps, szs};
use crate::project::atomic;
use crate::project::{identity, json};

const MAX_TEXT_NODES: usize = 100_000;
const MAX_DOT_NODES: usize = 5_000;

#[derive(Args)]
pub struct Prove {
    #[command(flatten)]
    program: ProgramFiles,
    /// How to search
    #[arg(long, default_value = "auto", value_parser = one_of(Strategy::ALL, Strategy::name))]
    strategy: Strategy,
    /// Draw the proof tree
    #[arg(long, value_name = "FORMAT")]
    tree: Option<Drawing>,
    /// Save the refutation, for `mgtp verify`
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    proof: Option<PathBuf>,
    /// Print the proof or the model of a TPTP problem, between `SZS output` lines
    #[arg(long, conflicts_with = "tree")]
    tstp: bool,
    /// Shrink the core to statements that conflict, none of them spare, and those that they need
    #[arg(long)]
    minimal_core: bool,
    /// If there is no model, give the ground instances that conflict, their facts, and the smallest repairs
    #[arg(long, conflicts_with_all = ["tree", "proof", "tstp"])]
    explain: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Drawing {
    Text,
    /// For Graphviz. The verdict then goes to standard error
    Dot,
}

#[derive(Serialize)]
struct ProveOutput<'a> {
    #[serde(flatten)]
    report: &'a ProveReport,
    #[serde(skip_serializing_if = "Option::is_none")]
    tree: Option<String>,
    /// With its `SZS output` lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    tstp: Option<String>,
    /// The file that was written.
    #[serde(skip_serializing_if = "Option::is_none")]
    proof: Option<String>,
    /// Why a tree or a proof is missing.
    #[serde(skip_serializing_if = "Option::is_none")]
    error: Option<String>,
}

impl Run for Prove {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json!({ "status": Status::Unknown })
    }

    fn szs_problem(&self, language: Option<Language>) -> Option<String> {
        let first = self.files().first()?;
        let is_classical = language.or(Language::from_path(first))?.dialect().is_classical;
        is_classical.then(|| szs::stem(first))
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = session.load_to_solve(self.files(), Facts::Packed)?;
        self.proof.iter().try_for_each(|path| check_destination(path, &program))?;
        let mut options = ProveOptions::default();
        options.threads = session.common.threads.get();
        options.strategy = self.strategy;
        let has_steps = program.dialect().is_classical
            && matches!(self.strategy, Strategy::Auto | Strategy::Sat | Strategy::Saturation);
        if self.tstp && !has_steps {
            let needs =
                "`--tstp` needs a TPTP problem, and the strategy `auto`, `sat` or `saturation`";
            return Err(Abort::Usage(needs.into()));
        }
        options.tree = self.tree.is_some() || self.proof.is_some() && !self.tstp;
        options.derivation =
            has_steps && self.tree.is_none() && (self.tstp || self.proof.is_some());
        options.minimal_core = self.minimal_core;
        options.counter_model = self.tree.is_none();
        let report =
            task::prove(&program, &options, &session.budget).map_err(session.refusal(&program))?;
        let report = ManuallyDrop::new(report);
        session.note(&program, &report.notes);
        session.console.record(&report.statistics);

        if self.explain && report.status == Status::Unsatisfiable {
            return explain(session, &program, &report);
        }

        let tstp = self.tstp.then(|| szs::output(&report, &program)).flatten();
        let mut answer =
            ProveOutput { report: &report, tstp, tree: None, proof: None, error: None };
        let mut exit = if report.status == Status::Unknown { Exit::Limit } else { Exit::Answered };
        if let Err((status, message)) = self.add_evidence(&mut answer, &session.budget) {
            (exit, answer.error) = (status, Some(message));
        }
        self.print(session, &program, &answer);
        Ok(exit)
    }
}

impl Prove {
    fn add_evidence(
        &self,
        answer: &mut ProveOutput,
        budget: &Budget,
    ) -> Result<(), (Exit, String)> {
        let path = self.proof.as_ref().filter(|_| answer.report.status == Status::Unsatisfiable);
        if answer.report.status == Status::Unknown || path.is_none() && self.tree.is_none() {
            return Ok(());
        }
        if let Some((path, derivation)) = path.zip(answer.report.derivation.as_ref()) {
            return save(path, answer, |file| derivation.save(file));
        }
        let no_tree = || Halt::Undecided("the method that decided leaves no tree".into());
        let outline =
            answer.report.tree.as_ref().ok_or_else(no_tree).and_then(|tree| tree.outline(budget));
        let outline: ManuallyDrop<Outline> = outline
            .map(ManuallyDrop::new)
            .map_err(|halt| (Exit::Limit, format!("there is no tree to show or save: {halt}")))?;
        answer.tree = self.tree.map(|drawing| match drawing {
            Drawing::Text => outline.text(MAX_TEXT_NODES),
            Drawing::Dot => outline.dot(MAX_DOT_NODES),
        });
        path.map_or(Ok(()), |path| save(path, answer, |file| outline.save(file)))
    }

    fn print(&self, session: &Session, program: &Program, answer: &ProveOutput) {
        let console = &session.console;
        if console.is_json {
            console.json(answer);
        } else if self.tree == Some(Drawing::Dot) {
            console.text(answer.tree.as_deref().unwrap_or_default());
            console.message(verdict(answer.report, program).trim_end());
        } else if self.tstp {
            // Every other line is a comment, so that a TPTP tool can read it all.
            let comment = |line: &str| format!("% {}\n", line.trim_start_matches("% "));
            console.text(&String::from_iter(verdict(answer.report, program).lines().map(comment)));
            console.text(answer.tstp.as_deref().unwrap_or_default());
        } else {
            console.text(&verdict(answer.report, program));
            console.text(
                &answer
                    .tree
                    .as_ref()
                    .map_or_else(|| evidence(answer.report, program), |tree| format!("\n{tree}")),
            );
            answer
                .report
                .counter_model
                .iter()
                .for_each(|it| steps::print_counter_model(console, it));
        }
        if answer.report.ignores_costs {
            console.message("This model need not be optimal: `mgtp models` minimises the costs.");
        }
        match (&answer.error, &answer.proof, answer.report.status) {
            (Some(error), ..) => console.message(format!("error: {error}")),
            (_, Some(path), _) => console.message(format!("The proof is saved in {path}.")),
            _ if self.proof.is_none() => {}
            (.., Status::Satisfiable) => {
                console.message("No proof is written: a satisfiable program has no refutation.")
            }
            _ => console.message("No proof is written: no refutation was found."),
        }
    }
}

fn save(
    path: &Path,
    answer: &mut ProveOutput,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), (Exit, String)> {
    atomic::write(path, |file| write(file))
        .map_err(|error| (Exit::Faulty, format!("cannot write `{}`: {error}", path.display())))?;
    answer.proof = Some(path.display().to_string());
    Ok(())
}

/// Prints the verdict with its conflict, or else with its core and why there is no conflict.
fn explain(session: &Session, program: &Program, report: &ProveReport) -> Outcome {
    let (console, mut options) = (&session.console, ConflictOptions::default());
    options.repairs = true;
    let (found, exit) = match task::conflict(program, &options, &session.budget) {
        Ok(Ok(found)) if found.is_minimal && session.budget.check().is_ok() => {
            (Ok(found), Exit::Answered)
        }
        Ok(found) => (found, Exit::Limit),
        Err(Failure::Inapplicable(reason)) => (Err(reason), Exit::Answered),
        Err(failure) => return Err(session.refusal(program)(failure)),
    };
    if console.is_json {
        let mut answer = json::report(report);
        json::add_conflict(&mut answer, &found);
        console.json(&answer);
        return Ok(exit);
    }
    console.text(&verdict(report, program));
    if found.is_err() || report.core_minimal.is_some() {
        console.text(&evidence(report, program));
    }
    match &found {
        Ok(found) => steps::print_conflict(console, found),
        Err(reason) => console.message(format!("No conflict is given: {reason}.")),
    }
    Ok(exit)
}

/// Refuses, before the search, a place where the proof cannot go or would destroy a program.
fn check_destination(path: &Path, program: &Program) -> Result<(), Abort> {
    let target = identity(path);
    let is_source = program.sources.iter().any(|(_, source)| identity(source.path()) == target);
    let reason = if is_source || target.is_file() && Language::from_path(path).is_some() {
        "it is a program"
    } else if target.is_dir() {
        "it is a folder"
    } else if !target.exists() && !target.parent().is_some_and(Path::is_dir) {
        "its folder does not exist"
    } else {
        return Ok(());
    };
    Err(Abort::Usage(format!("cannot save the proof in `{}`: {reason}", path.display())))
}

fn verdict(report: &ProveReport, program: &Program) -> String {
    let mut text = String::from(match report.status {
        Status::Satisfiable => "Satisfiable",
        Status::Unsatisfiable => "Unsatisfiable",
        _ => "Unknown",
    });
    text.extend(report.reason.iter().map(|reason| format!(": {reason}")));
    if let Some(strategy) = report.strategy {
        text += &format!("\nStrategy: {}", strategy.name());
        text.extend(report.leaves.map(|leaves| format!(", {}", counted(leaves, "leaf", "leaves"))));
    }
    text.extend(report.step.map(|step| format!("\nStep: {step}")));
    if let Some(status) = report.szs {
        text += &format!("\n{}", szs::status_line(status, &szs::problem(program)));
        text.extend(szs::meaning(report).iter().map(|line| format!("\n{line}")));
    }
    text + "\n"
}

fn evidence(report: &ProveReport, program: &Program) -> String {
    let mut text = String::new();
    if let Some(core) = &report.core {
        text += match report.core_minimal {
            Some(true) => "Core, with no clause to spare:\n",
            Some(false) => "Core, cut short while it was being shrunk:\n",
            None => "Core:\n",
        };
        for clause in core {
            let (place, written) =
                (&clause.location, first_line(&program.sources, clause.location.span));
            text += &format!(
                "  {}:{}  {}\n",
                place.file,
                place.line,
                clause.name.as_ref().unwrap_or(&written)
            );
        }
    }
    if let Some(model) = report.model.as_ref().filter(|_| report.counter_model.is_none()) {
        let is_partial = report.model_kind == Some(ModelKind::Partial);
        text += if is_partial { "Partial model, which extends to a model" } else { "Model" };
        text += &format!(": {{{}}}\n", model.join(", "));
    }
    text
}
