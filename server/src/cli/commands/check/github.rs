//! `--format github`: the workflow commands by which GitHub Actions annotates a line.

use std::path::MAIN_SEPARATOR;

use mgtp_engine::diagnostic::{Diagnostic, Severity};
use mgtp_engine::source::Sources;

use super::{full_message, path_in_repository};

pub fn annotation(sources: &Sources, diagnostic: &Diagnostic) -> String {
    let command = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "notice",
    };
    let source = sources.get(diagnostic.span.file);
    let file = path_in_repository(source.path()).to_string_lossy().replace(MAIN_SEPARATOR, "/");
    let (line, column) = source.line_column(diagnostic.span.start);
    let (end_line, end_column) = source.line_column(diagnostic.span.end);
    // GitHub takes columns only within one line.
    let columns = match line == end_line {
        true => format!(",col={column},endColumn={end_column}"),
        false => String::new(),
    };
    // The log of the job shows only the message, so that says where it is too.
    let message = format!("{file}:{line}:{column}: {}", full_message(diagnostic));
    format!(
        "::{command} title=mgtp ({}),file={},line={line},endLine={end_line}{columns}::{}",
        diagnostic.code.name(),
        escaped(&file).replace(':', "%3A").replace(',', "%2C"),
        escaped(&message)
    )
}

fn escaped(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}
