//! `--format sarif`: the Static Analysis Results Interchange Format of OASIS, version 2.1.0.

use std::collections::BTreeSet;
use std::path::Path;

use mgtp_engine::budget::Stop;
use mgtp_engine::diagnostic::{Code, Diagnostic, Severity};
use mgtp_engine::source::{Sources, Span};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use serde_json::{Value, json};

use super::{Shown, full_message, path_in_repository};
use crate::project::explanation;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

pub fn log(shown: &Shown, stop: Option<Stop>) -> Value {
    let codes = BTreeSet::from_iter(shown.iter().map(|(_, found)| found.code));
    let mut invocation = json!({"executionSuccessful": stop.is_none()});
    if let Some(stop) = stop {
        let message = message(&format!("the check was cut short: {stop}"));
        invocation["toolExecutionNotifications"] = json!([{"level": "error", "message": message}]);
    }
    let driver = json!({
        "name": "mgtp",
        "version": env!("CARGO_PKG_VERSION"),
        "rules": Value::from_iter(codes.into_iter().map(rule)),
    });
    let run = json!({
        "tool": {"driver": driver},
        "invocations": [invocation],
        "columnKind": "unicodeCodePoints",
        "results": Value::from_iter(shown.iter().map(|(sources, found)| result(sources, found))),
    });
    json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]})
}

fn rule(code: Code) -> Value {
    let page = explanation(code);
    let opening = page.split("\n\n").nth(1).unwrap_or_default().replace('\n', " ");
    json!({
        "id": code.name(),
        "shortDescription": {"text": code.name()},
        "fullDescription": message(&opening),
        "help": {"text": page, "markdown": page},
    })
}

fn result(sources: &Sources, diagnostic: &Diagnostic) -> Value {
    let level = match diagnostic.severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        _ => "note",
    };
    let related = diagnostic.related.iter().enumerate().map(|(id, related)| {
        let place = physical_location(sources, related.span);
        json!({"id": id, "physicalLocation": place, "message": message(&related.message)})
    });
    json!({
        "ruleId": diagnostic.code.name(),
        "level": level,
        "message": message(&full_message(diagnostic)),
        "locations": [{"physicalLocation": physical_location(sources, diagnostic.span)}],
        "relatedLocations": Value::from_iter(related),
    })
}

/// In SARIF, `{0}` is a placeholder and `[text](target)` a link, and a program may hold either.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text.replace('[', "\\[").replace(']', "\\]");
    }
    json!({"text": text})
}

fn physical_location(sources: &Sources, span: Span) -> Value {
    let source = sources.get(span.file);
    let (line, column) = source.line_column(span.start);
    let (end_line, end_column) = source.line_column(span.end);
    json!({
        "artifactLocation": {"uri": uri(&path_in_repository(source.path()))},
        "region": {
            "startLine": line,
            "startColumn": column,
            "endLine": end_line,
            "endColumn": end_column,
        },
    })
}

fn uri(path: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
    url::Url::from_file_path(path).map(String::from).unwrap_or_else(|()| {
        let parts = path.iter().map(|part| percent_encode(part.as_encoded_bytes(), ESCAPED));
        Vec::from_iter(parts.map(|part| part.to_string())).join("/")
    })
}
