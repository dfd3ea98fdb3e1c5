//! `mgtp fmt`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::{Args, ValueHint};
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::read::{self, Files, Indentation};
use mgtp_engine::source::{FileId, Source, Sources, Span};
use serde::Serialize;
use serde_json::Value;

use super::Run;
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::{Session, show};
use crate::project::atomic;
use crate::project::{json, language_of};

#[derive(Args)]
pub struct Format {
    /// Files and folders; `-` formats standard input to standard output
    #[arg(required = true, value_name = "PATH", value_hint = ValueHint::AnyPath)]
    paths: Vec<PathBuf>,
    /// Change nothing, and fail if a file would change
    #[arg(long)]
    check: bool,
    /// Indent bodies by this many spaces, or by `tab`, and not as each file does
    #[arg(long, value_name = "WIDTH", value_parser = indentation)]
    indent: Option<Indentation>,
}

fn indentation(text: &str) -> Result<Indentation, &'static str> {
    match text.parse() {
        Ok(width @ 1..=16) => Ok(Indentation::new(width, false)),
        _ if text == "tab" => Ok(Indentation::new(8, true)),
        _ => Err("write a number from 1 to 16, or `tab`"),
    }
}

#[derive(Default, Serialize)]
struct FormatReport {
    /// The files that changed, or would.
    changed: Vec<String>,
    diagnostics: Vec<Value>,
    /// Standard input, formatted.
    #[serde(skip_serializing_if = "Option::is_none")]
    text: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

impl Run for Format {
    fn files(&self) -> &[PathBuf] {
        &self.paths
    }

    fn unanswered(&self) -> Value {
        json::report(&FormatReport::default())
    }

    fn run(&self, session: &Session) -> Outcome {
        let console = &session.console;
        let mut summary = FormatReport::default();
        for path in session.inputs.walk(&self.paths, session.common.language)? {
            if let Err(stop) = session.budget.check() {
                console.message(format!("Cut short before {}: {stop}", path.display()));
                summary.reason = Some(stop.to_string());
                break;
            }
            let (sources, errors) = self
                .format(session, &path, &mut summary)
                .unwrap_or_else(|error| failure(&path, &error));
            summary
                .diagnostics
                .extend(errors.iter().map(|error| json::diagnostic(&sources, error)));
            if !console.is_json {
                show(console, &sources, &errors);
            }
        }
        if console.is_json {
            console.json(&summary);
        }
        let has_failed =
            !summary.diagnostics.is_empty() || self.check && !summary.changed.is_empty();
        Ok(if has_failed { Exit::Faulty } else { Exit::unless_cut_short(&summary.reason) })
    }
}

impl Format {
    /// Formats the statements that can be read, and gives the errors of the others.
    fn format(
        &self,
        session: &Session,
        path: &Path,
        summary: &mut FormatReport,
    ) -> io::Result<(Sources, Vec<Diagnostic>)> {
        let console = &session.console;
        let language = session.common.language.or(language_of(path)).unwrap_or_default();
        let old = session.inputs.read(path)?;
        let new = read::format_indented(&old.text, language, self.indent);
        let is_changed = new != *old.text;
        let is_filter = session.inputs.is_stream(path) && !self.check;
        if is_filter && console.is_json {
            summary.text = Some(new.clone());
        } else if is_filter && io::stdout().is_terminal() {
            console.text(&new.replace("\r\n", "\n"));
        } else if is_filter {
            console.raw(&old.encoding.encode(&new));
        } else if is_changed {
            if !self.check {
                atomic::write(path, |file| file.write_all(&old.encoding.encode(&new)))?;
            }
            if !console.is_json {
                let verb = if self.check { "Would format" } else { "Formatted" };
                console.line(format!("{verb} {}", path.display()));
            }
        }
        if is_changed {
            summary.changed.push(path.display().to_string());
        }

        // The places must be those of the text that the user now has.
        let present = if self.check || is_filter { old.text } else { new.into() };
        let mut errors = read::lean_text(&present, language).diagnostics;
        errors.retain(|found| found.is_error() && matches!(found.code, Code::Syntax | Code::Limit));
        Ok((Source::new(path, present).into(), errors))
    }
}

fn failure(path: &Path, error: &io::Error) -> (Sources, Vec<Diagnostic>) {
    let message = format!("cannot format `{}`: {error}", path.display());
    let diagnostic = Diagnostic::new(Code::Include, Span::new(FileId::default(), 0..0), message);
    (Source::new(path, "").into(), vec![diagnostic])
}
