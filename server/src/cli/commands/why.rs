//! `mgtp why`

use std::hash::{BuildHasher, RandomState};
use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use mgtp_engine::program::Program;
use mgtp_engine::read;
use mgtp_engine::task::{self, Model, ModelsOptions, ModelsReport, QueryOptions, WhyOptions};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::console::counted;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::{Facts, Session};
use crate::cli::steps;
use crate::project::derivation;

#[derive(Args)]
pub struct Why {
    #[command(flatten)]
    program: ProgramFiles,
    /// An atom without variables, such as 'path(a,c)'
    #[arg(long, allow_hyphen_values = true, group = "in_model", conflicts_with_all = ["goal", "answer"])]
    atom: Option<String>,
    #[command(flatten)]
    model: ModelNumber,
    /// Derive an answer to this query [default: the program's first]
    #[arg(long, allow_hyphen_values = true)]
    goal: Option<String>,
    /// Which answer, counted as `mgtp query` prints them
    #[arg(long, value_name = "N", default_value = "1")]
    answer: NonZeroUsize,
}

#[derive(Args)]
pub struct ModelNumber {
    /// Ask of this model, counted as `mgtp models` prints them [default: any that fits]
    #[arg(id = "model", long = "model", value_name = "N", requires = "in_model")]
    pub number: Option<NonZeroU64>,
    /// Count the models as `mgtp models --definite` does
    #[arg(long, requires = "model")]
    definite: bool,
}

impl Run for Why {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json!({ "atom": self.atom.as_ref().or(self.goal.as_ref()), "holds": null, "derivation": [] })
    }

    fn run(&self, session: &Session) -> Outcome {
        let (report, denial) = if let Some(atom) = &self.atom {
            let mut program = session.load(self.files())?;
            warn(session, &mut program, atom);
            let options = self.model.options(session, &program)?;
            let denial = match self.model.number {
                Some(number) => format!("Model {number} does not hold"),
                None => "No model holds".into(),
            };
            let report = task::why_with(&program, atom, &options, &session.budget);
            (report.map_err(session.refusal(&program))?, denial)
        } else {
            let program = session.load_queries(self.files(), self.goal.as_deref(), Facts::Whole)?;
            let (query, index) = (&program.queries[0], self.answer.get() - 1);
            let report = task::explain_answer(
                &program,
                query,
                &QueryOptions::default(),
                index,
                &session.budget,
            );
            (
                report.map_err(session.refusal(&program))?,
                format!("There is no answer {} to", self.answer),
            )
        };
        session.console.result(&report, |console, report| match &report.reason {
            _ if !report.derivation.is_empty() => {
                steps::print(console, &derivation::derivation(&report.derivation, 0))
            }
            Some(reason) => _ = console.line(format_args!("Unknown: {reason}")),
            None => _ = console.line(format_args!("{denial} {}", report.atom)),
        });
        Ok(Exit::unless_cut_short(&report.reason))
    }
}

impl ModelNumber {
    /// Names the model that `mgtp models` prints with this number.
    pub fn options(&self, session: &Session, program: &Program) -> Result<WhyOptions, Abort> {
        let Some(number) = self.number else { return Ok(WhyOptions::default()) };
        let mut listing = ModelsOptions::default();
        (listing.limit, listing.definite) = (Some(number.get()), self.definite);
        let (mut meant, mut counts) = (WhyOptions::default(), FxHashMap::default());
        meant.definite = self.definite;
        let (hasher, mut listed) = (RandomState::new(), 0);
        let mut keep = |model: Model| {
            let earlier: &mut usize = counts.entry(hasher.hash_one(&model.atoms)).or_default();
            (meant.model, meant.nth) = (Some(model.atoms), Some(*earlier));
            *earlier += 1;
            listed += 1;
            // A search for the optimum takes no notice of the limit.
            if listed == number.get() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        };
        let report = task::models(program, &listing, &session.budget, Some(&mut keep));
        let ModelsReport { count, reason, .. } = report.map_err(session.refusal(program))?;
        match reason {
            _ if count == number.get() => Ok(meant),
            Some(reason) => Err(Abort::CutShort(reason)),
            None => Err(Abort::Usage(format!(
                "there is no model {number}: the program has {}",
                counted(count, "model", "models")
            ))),
        }
    }
}

/// Prints the warnings that the atom would get as a query.
pub fn warn(session: &Session, program: &mut Program, atom: &str) {
    let (queries, diagnostics) = (program.queries.clone(), program.diagnostics.clone());
    read::goal(program, atom);
    session.warn(program, &Vec::from_iter(&program.queries));
    (program.queries, program.diagnostics) = (queries, diagnostics);
}
