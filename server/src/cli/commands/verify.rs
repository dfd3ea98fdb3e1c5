//! `mgtp verify`

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use mgtp_engine::budget::Halt;
use mgtp_engine::proof::{self, Rejection};
use mgtp_engine::task::{Failure, Task, supports};
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::console::counted;
use crate::cli::inputs::STANDARD_INPUT;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::Session;

#[derive(Args)]
pub struct Verify {
    #[command(flatten)]
    program: ProgramFiles,
    /// The refutation, as `mgtp prove --proof` saved it; `-` is standard input
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    proof: PathBuf,
}

impl Run for Verify {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json!({ "verified": false })
    }

    fn run(&self, session: &Session) -> Outcome {
        let (program, console) = (session.load(self.files())?, &session.console);
        supports(&program, Task::Verify).map_err(Abort::Usage)?;
        let file = if self.proof == Path::new("-") {
            STANDARD_INPUT.into()
        } else {
            self.proof.display().to_string()
        };
        let reader = open(&self.proof)
            .map_err(|error| Abort::File(format!("cannot read `{file}`: {error}")))?;
        match proof::verify(&program, reader, &session.budget) {
            Ok(size) if console.is_json => {
                console.json(&json!({ "verified": true, "inferences": size.inferences, "leaves": size.leaves }));
            }
            Ok(size) => {
                let (inferences, leaves) = (
                    counted(size.inferences, "inference", "inferences"),
                    counted(size.leaves, "leaf", "leaves"),
                );
                console.line(format!(
                    "Verified: the program is unsatisfiable ({inferences}, {leaves})"
                ));
            }
            Err(Rejection::Invalid { line, reason }) => {
                if console.is_json {
                    console.json(
                        &json!({ "verified": false, "file": file, "line": line, "reason": reason }),
                    );
                } else {
                    console.line(format!("Rejected at {file}:{line}: {reason}"));
                }
                return Ok(Exit::Faulty);
            }
            Err(Rejection::Halted(Halt::Error(error))) => {
                return Err(session.refusal(&program)(Failure::Input(vec![*error])));
            }
            Err(other) => return Err(Abort::CutShort(other.to_string())),
        }
        Ok(Exit::Answered)
    }
}

fn open(path: &Path) -> io::Result<Box<dyn BufRead>> {
    if path == Path::new("-") {
        Ok(Box::new(io::stdin().lock()))
    } else {
        Ok(Box::new(BufReader::new(File::open(path)?)))
    }
}
