//! `mgtp models`

use std::convert::Infallible;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::{Args, ValueEnum};
use mgtp_engine::task::{self, Model, ModelsOptions, ModelsReport, Pin, Strategy};
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::arguments::one_of;
use crate::cli::console::Console;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::{Facts, Session};
use crate::project;
use crate::project::model_formats::{ClingoJson, as_facts};

const STRATEGIES: &[Strategy] = &[Strategy::Auto, Strategy::Plain, Strategy::Sat];

#[derive(Args)]
pub struct Models {
    #[command(flatten)]
    program: ProgramFiles,
    /// Stop after this many; 0 lists all
    #[arg(short = 'n', value_name = "N", default_value_t = 10)]
    limit: u64,
    /// Count all the models, and list none
    #[arg(long)]
    count: bool,
    /// Go on to single values in every constraint argument
    #[arg(long)]
    definite: bool,
    /// How to search. `sat` lists only definite models
    #[arg(long, default_value = "auto", value_parser = one_of(STRATEGIES, Strategy::name))]
    strategy: Strategy,
    /// List all models of a program that optimises, rather than better and better ones
    #[arg(long)]
    no_optimize: bool,
    /// Of a program that optimises, print only the best model, when the search ends
    #[arg(long, conflicts_with_all = ["no_optimize", "count"])]
    best: bool,
    /// Only the optimal models count; `-n 0` lists all of them
    #[arg(long, conflicts_with_all = ["no_optimize", "best"])]
    optimal: bool,
    /// Give one of the models that agree on the atoms of #project, or else on what is shown
    #[arg(long)]
    project: bool,
    /// How to print the models
    #[arg(long, default_value = "text")]
    format: Format,
    /// Keep to the models that have this atom, or with `=false` that lack it
    #[arg(long = "pin", value_name = "ATOM[=false]", value_parser = pin)]
    #[arg(allow_hyphen_values = true)]
    pins: Vec<Pin>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Text,
    /// A line for each atom, to be read as a program
    Facts,
    /// As `clingo --outf=2` prints them
    ClingoJson,
}

fn pin(text: &str) -> Result<Pin, Infallible> {
    Ok(match text.rsplit_once('=').map(|(atom, value)| (atom, value.trim().parse())) {
        Some((atom, Ok(holds))) => Pin::new(atom.trim(), holds),
        _ => Pin::new(text, true),
    })
}

impl Run for Models {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json!({ "count": 0, "exhausted": false, "models": [] })
    }

    fn print_unanswered(&self, console: &Console, reason: &str) {
        match self.format {
            Format::Text => _ = console.line(format_args!("Unknown: {reason}")),
            Format::Facts => _ = console.line(format_args!("% Unknown: {reason}")),
            Format::ClingoJson => {
                let seconds = console.started.elapsed().as_secs_f64();
                console.text(&ClingoJson::new(self.files()).end(&ModelsReport::default(), seconds));
            }
        }
    }

    fn run(&self, session: &Session) -> Outcome {
        if session.console.is_json && self.format != Format::Text {
            return Err(Abort::Usage("give `--json` or `--format`, not both".into()));
        }
        let (program, console) =
            (session.load_to_solve(self.files(), Facts::Packed)?, &session.console);
        let mut options = ModelsOptions::default();
        options.limit = (self.limit > 0 && !self.count).then_some(self.limit);
        options.definite = self.definite;
        options.strategy = self.strategy;
        options.threads = session.common.threads.get();
        options.no_optimize = self.no_optimize;
        options.best_only = self.best;
        options.optimal = self.optimal;
        options.project = self.project;
        options.pins.clone_from(&self.pins);

        let (mut number, mut clingo_json) = (0_u64, ClingoJson::new(self.files()));
        let seconds = || console.started.elapsed().as_secs_f64();
        let mut print = |model: Model| {
            number += 1;
            let is_read = if console.is_json {
                console.json_item("models", &model.atoms)
            } else if self.format == Format::Facts {
                console.text(&as_facts(&program, number, &model))
            } else if self.format == Format::ClingoJson {
                console.text(&clingo_json.witness(&model, seconds()))
            } else {
                let mark = project::model_mark(&model);
                console.line(format_args!("Model {number}{mark}: {{{}}}", model.atoms.join(", ")))
            };
            if is_read { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let each = if self.count { None } else { Some(&mut print as &mut dyn FnMut(_) -> _) };
        let report = task::models(&program, &options, &session.budget, each)
            .map_err(session.refusal(&program))?;

        session.note(&program, &report.notes);
        console.record(&report.statistics);
        if console.is_in_list() {
            console.json(&report);
        } else if console.is_json {
            console.json(&project::json::models(&report, &[]));
        } else if self.format == Format::ClingoJson {
            console.text(&clingo_json.end(&report, seconds()));
        } else if self.format == Format::Facts {
            self.summary(&report)
                .lines()
                .for_each(|line| _ = console.line(format_args!("% {line}")));
        } else {
            for share in project::constraint_costs(&report) {
                let (place, cost) = (&share.location, project::constraint_cost(share));
                console.line(format_args!("  {}:{} {cost}", place.file, place.line));
            }
            console.line(self.summary(&report));
        }
        Ok(Exit::unless_cut_short(&report.reason))
    }
}

impl Models {
    fn summary(&self, report: &ModelsReport) -> String {
        let is_on_the_way =
            report.only_optimal.is_none() && (report.optimum.is_some() || report.cost.is_some());
        let mut text = project::models_counted(report, self.project && !is_on_the_way);
        match &report.reason {
            Some(reason) => text += &format!(" before the search was cut short: {reason}"),
            None if !report.exhausted => text += ", and there may be more: `-n 0` lists all",
            None if report.only_optimal == Some(false) && !self.no_optimize => {
                text += ": `--optimal` counts only the optimal ones";
            }
            None => {}
        }
        text.extend(report.step.map(|step| format!("\nStep: {step}")));
        if let Some(optimum) = &report.optimum {
            text += &format!("\nOptimum: {}", project::cost(optimum));
        } else if let Some(cost) = &report.cost {
            text += &format!("\nBest cost so far, not proved optimal: {}", project::cost(cost));
        }
        if let Some(bound) = &report.lower_bound {
            text += &format!("\nLower bound: {}", project::cost(bound));
        }
        if report.extended {
            text += "\nAn extended model has several values in an argument: `--definite` goes on to single ones";
        }
        text
    }
}
