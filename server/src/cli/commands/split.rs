//! `mgtp split`

use std::fs::{self, File};
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use mgtp_engine::budget::Stop;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::task::{self, SplitReport};
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::console::counted;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::Session;
use crate::project::atomic;
use crate::project::identity;

const PREFIX: &str = "part-";
/// How each part begins, so that only our own files are ever replaced.
const MARK: &str = "% Written by `mgtp split`";

#[derive(Args)]
pub struct Split {
    #[command(flatten)]
    program: ProgramFiles,
    /// Write at most this many programs
    #[arg(long, value_name = "N")]
    parts: NonZeroUsize,
    /// The folder for them. The parts of an earlier split there are replaced
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    out: PathBuf,
}

impl Run for Split {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json!({ "parts": [] })
    }

    fn run(&self, session: &Session) -> Outcome {
        let (program, console) = (session.load(self.files())?, &session.console);
        let earlier = self.earlier_parts(&program)?;
        let report = task::split(&program, self.parts, &session.budget)
            .map_err(session.refusal(&program))?;
        if let Err(stop @ (Stop::Cancelled | Stop::Memory)) = session.budget.check() {
            return Err(stop.into());
        }
        // From here on the run must not be abandoned, or some parts could be missing.
        console.raw(b"");
        let written = self.write(&report, program.language.extensions()[0], &earlier);
        let written = written.map_err(|error| {
            Abort::File(format!("cannot write to `{}`: {error}", self.out.display()))
        })?;

        let mut object = json!({ "parts": written, "cubes": report.cubes });
        if let Some(reason) = &report.reason {
            object["reason"] = reason.as_str().into();
            console.message(format!("The parts may be few or uneven: {reason}"));
        }
        console.result(&object, |console, _| {
            written.iter().for_each(|path| _ = console.line(path));
            let (parts, cubes) = (
                counted(written.len(), "part", "parts"),
                counted(report.cubes, "branch", "branches"),
            );
            console.message(format!("Wrote {parts}, from {cubes} of the search."));
        });
        Ok(Exit::Answered)
    }
}

impl Split {
    /// The parts that the folder holds. Another file with such a name would be taken for one.
    fn earlier_parts(&self, program: &Program) -> Result<Vec<PathBuf>, Abort> {
        let entries = fs::read_dir(&self.out).into_iter().flatten().flatten();
        let named = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX));
        let is_program = |path: &PathBuf| Language::from_path(path).is_some();
        let paths: Vec<_> = named.map(|entry| entry.path()).filter(is_program).collect();
        let sources: Vec<_> =
            program.sources.iter().map(|(_, source)| identity(source.path())).collect();
        match paths.iter().find(|path| !is_part(path) || sources.contains(&identity(path))) {
            Some(path) => Err(Abort::Usage(format!(
                "`{}` would be lost: give `--out` another folder",
                path.display()
            ))),
            None => Ok(paths),
        }
    }

    /// Leaves all the parts or none: too few could pass for a refutation.
    fn write(
        &self,
        report: &SplitReport,
        extension: &str,
        earlier: &[PathBuf],
    ) -> io::Result<Vec<String>> {
        fs::create_dir_all(&self.out)?;
        earlier.iter().try_for_each(fs::remove_file)?;
        let (count, mut written) = (report.parts().len(), Vec::new());
        for (text, number) in report.parts().zip(1..) {
            let path = self.out.join(format!("{PREFIX}{number}.{extension}"));
            let outcome = atomic::write(&path, |file| {
                write!(file, "{MARK}: part {number} of {count}.\n\n{text}")
            });
            if let Err(error) = outcome {
                return written.iter().try_for_each(fs::remove_file).and(Err(error));
            }
            written.push(path);
        }
        Ok(written.iter().map(|path| path.display().to_string()).collect())
    }
}

fn is_part(path: &Path) -> bool {
    let mut start = [0; MARK.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == MARK.as_bytes()
}
