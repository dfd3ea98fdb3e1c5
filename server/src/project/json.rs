//! The JSON that `mgtp --json` prints and that the server's commands return.

use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::Query;
use mgtp_engine::source::{Sources, Span};
use mgtp_engine::task::{Answer, Conflict, Failure, Model, ModelsReport, QueryReport};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

/// The result of any task but `models`.
pub fn report(report: &impl Serialize) -> Value {
    serde_json::to_value(report).unwrap_or_else(|reason| error(&reason.to_string()))
}

/// Adds the keys of the conflict to those of a verdict, or else says why there is none.
pub fn add_conflict(verdict: &mut Value, found: &Result<Conflict, String>) {
    let added = match found {
        Ok(conflict) => report(conflict),
        Err(reason) => json!({ "cut_short": [reason] }),
    };
    if let (Value::Object(keys), Value::Object(added)) = (verdict, added) {
        keys.extend(added);
    }
}

pub fn models(summary: &ModelsReport, models: &[Model]) -> Value {
    let mut object = report(summary);
    object["models"] = models.iter().map(|model| json!(model.atoms)).collect();
    object
}

/// The result of `query`.
#[derive(Default, Serialize)]
pub struct Queries<'a> {
    pub queries: Vec<Answered<'a>>,
}

pub struct Answered<'a> {
    pub query: &'a Query,
    pub report: QueryReport,
    pub answers: Vec<Answer>,
}

impl Serialize for Answered<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Object<'a> {
            #[serde(flatten)]
            report: &'a QueryReport,
            answers: Vec<Item<'a>>,
        }
        #[derive(Serialize)]
        struct Item<'a> {
            bindings: Bindings<'a>,
            assumed: &'a [String],
            #[serde(skip_serializing_if = "<[_]>::is_empty")]
            residuals: &'a [String],
        }
        let items = self.answers.iter().map(|answer| Item {
            bindings: Bindings(self.query, &answer.values),
            assumed: &answer.assumed,
            residuals: &answer.residuals,
        });
        Object { report: &self.report, answers: items.collect() }.serialize(serializer)
    }
}

struct Bindings<'a>(&'a Query, &'a [String]);

impl Serialize for Bindings<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.answer_variables().map(|(_, name)| name.as_str()).zip(self.1))
    }
}

/// The result of `check`, and of any command whose input has errors.
pub fn diagnostics(sources: &Sources, diagnostics: &[Diagnostic]) -> Value {
    let each: Vec<_> = diagnostics.iter().map(|found| diagnostic(sources, found)).collect();
    json!({ "diagnostics": each })
}

pub fn diagnostic(sources: &Sources, diagnostic: &Diagnostic) -> Value {
    let mut object = place(sources, diagnostic.span);
    object["severity"] = diagnostic.severity.name().into();
    object["code"] = diagnostic.code.name().into();
    object["message"] = diagnostic.message.as_str().into();
    if let Some(help) = &diagnostic.help {
        object["help"] = help.as_str().into();
    }
    if !diagnostic.related.is_empty() {
        let related = diagnostic.related.iter().map(|related| {
            let mut object = place(sources, related.span);
            object["message"] = related.message.as_str().into();
            object
        });
        object["related"] = related.collect();
    }
    object
}

pub fn failure(sources: &Sources, failure: &Failure) -> Value {
    match failure {
        Failure::Input(found) => diagnostics(sources, found),
        other => error(&other.to_string()),
    }
}

/// A request that could not be carried out, through no fault of the program's text.
pub fn error(message: &str) -> Value {
    json!({ "error": message })
}

fn place(sources: &Sources, span: Span) -> Value {
    let source = sources.get(span.file);
    let (line, column) = source.line_column(span.start);
    let (end_line, end_column) = source.line_column(span.end);
    json!({
        "file": source.path().display().to_string(),
        "line": line,
        "column": column,
        "end_line": end_line,
        "end_column": end_column,
    })
}
