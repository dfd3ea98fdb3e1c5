//! `mgtp why`

use std::hash::{BuildHasher, RandomState};
use std::num::{NonZeroU64, NonZeroUsize};
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use mgtp_engine::program::Program;
use mgtp_engine::read;
use mgtp_engine::task::{
    self, Inference, Model, ModelsOptions, ModelsReport, QueryOptions, WhyOptions,
};
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::console::{Console, counted};
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::{Facts, Session};
use crate::project::derivation::{self, Visit};

#[derive(Args)]
pub struct Why {
    #[command(flatten)]
    program: ProgramFiles,
    /// An atom without variables, such as 'path(a,c)'
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["goal", "answer"])]
    atom: Option<String>,
    /// Derive the atom in this model, counted as `mgtp models` prints them [default: any that has it]
    #[arg(long, value_name = "N", requires = "atom")]
    model: Option<NonZeroU64>,
    /// Count the models as `mgtp models --definite` does
    #[arg(long, requires = "model")]
    definite: bool,
    /// Derive an answer to this query [default: the program's first]
    #[arg(long, allow_hyphen_values = true)]
    goal: Option<String>,
    /// Which answer, counted as `mgtp query` prints them
    #[arg(long, value_name = "N", default_value = "1")]
    answer: NonZeroUsize,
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
            let (options, denial) = match self.model {
                Some(number) => (
                    self.listed(number, session, &program)?,
                    format!("Model {number} does not hold"),
                ),
                None => (WhyOptions::default(), "No model holds".into()),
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
            _ if !report.derivation.is_empty() => print(console, &report.derivation),
            Some(reason) => _ = console.line(format_args!("Unknown: {reason}")),
            None => _ = console.line(format_args!("{denial} {}", report.atom)),
        });
        Ok(Exit::unless_cut_short(&report.reason))
    }
}

impl Why {
    /// Names the model that `mgtp models` prints with this number.
    fn listed(
        &self,
        number: NonZeroU64,
        session: &Session,
        program: &Program,
    ) -> Result<WhyOptions, Abort> {
        let mut listing = ModelsOptions::default();
        (listing.limit, listing.definite) = (Some(number.get()), self.definite);
        let (mut meant, mut counts) = (WhyOptions::default(), FxHashMap::default());
        meant.definite = self.definite;
        let hasher = RandomState::new();
        let mut keep = |model: Model| {
            let earlier: &mut usize = counts.entry(hasher.hash_one(&model.atoms)).or_default();
            (meant.model, meant.nth) = (Some(model.atoms), Some(*earlier));
            *earlier += 1;
            ControlFlow::Continue(())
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
fn warn(session: &Session, program: &mut Program, atom: &str) {
    let (queries, diagnostics) = (program.queries.clone(), program.diagnostics.clone());
    read::goal(program, atom);
    session.warn(program, &Vec::from_iter(&program.queries));
    (program.queries, program.diagnostics) = (queries, diagnostics);
}

/// Draws the derivation with each atom above its premises, which are shown only the first time.
fn print(console: &Console, derivation: &[Inference]) {
    for Visit { inference: step, depth, is_repeat } in derivation::preorder(derivation) {
        let indent = derivation::indent(depth);
        if is_repeat {
            console.line(format_args!("{indent}{}  (see above)", step.atom));
            continue;
        }
        let reason = if step.instance == step.atom {
            String::new()
        } else if let Some(sentence) =
            step.instance.strip_prefix(&step.atom).filter(|it| it.starts_with(" is "))
        {
            sentence.to_owned()
        } else {
            format!("  by  {}", step.instance)
        };
        let place =
            step.location.as_ref().map(|place| format!("  ({}:{})", place.file, place.line));
        console.line(format_args!("{indent}{}{reason}{}", step.atom, place.unwrap_or_default()));
        for absent in &step.absent {
            console.line(format_args!("{indent}  not {absent}  (absent from the model)"));
        }
    }
}
