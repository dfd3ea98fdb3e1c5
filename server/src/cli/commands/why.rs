//! `mgtp why`

use std::path::PathBuf;

use clap::Args;
use mgtp_engine::task::{self, WhyReport};
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::console::Console;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::Session;

/// Deeper premises are not indented further, so that the text grows in step with the derivation.
const MAX_INDENT: usize = 30;

#[derive(Args)]
pub struct Why {
    #[command(flatten)]
    program: ProgramFiles,
    /// An atom without variables, such as 'path(a,c)'
    #[arg(long, allow_hyphen_values = true)]
    atom: String,
}

impl Run for Why {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json!({ "atom": self.atom, "holds": null, "derivation": [] })
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = session.load(self.files())?;
        let report = task::why(&program, &self.atom, None, &session.budget)
            .map_err(session.refusal(&program))?;
        session.console.result(&report, print);
        Ok(Exit::unless_cut_short(&report.reason))
    }
}

/// Draws the derivation with each atom above its premises, which are shown only the first time.
pub(super) fn print(console: &Console, report: &WhyReport) {
    if report.derivation.is_empty() {
        console.line(match &report.reason {
            Some(reason) => format!("Unknown: {reason}"),
            None => format!("No model holds {}", report.atom),
        });
        return;
    }
    let mut is_shown = vec![false; report.derivation.len()];
    let mut pending = vec![(0, 0)];
    while let Some((at, depth)) = pending.pop() {
        let (step, indent) = (&report.derivation[at], "  ".repeat(MAX_INDENT.min(depth)));
        if std::mem::replace(&mut is_shown[at], true) {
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
        pending.extend(step.premises.iter().rev().map(|&premise| (premise, depth + 1)));
    }
}
