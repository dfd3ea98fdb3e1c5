//! `mgtp why`

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use mgtp_engine::task::{self, Inference, QueryOptions};
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::console::Console;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::Session;
use crate::project::derivation::{self, Visit};

#[derive(Args)]
pub struct Why {
    #[command(flatten)]
    program: ProgramFiles,
    /// An atom without variables, such as 'path(a,c)'
    #[arg(long, allow_hyphen_values = true, conflicts_with_all = ["goal", "answer"])]
    atom: Option<String>,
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
            let program = session.load(self.files())?;
            let report = task::why(&program, atom, None, &session.budget);
            (report.map_err(session.refusal(&program))?, "No model holds".into())
        } else {
            let program = session.load_queries(self.files(), self.goal.as_deref())?;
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
