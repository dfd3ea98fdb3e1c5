//! Models for other programs to read: as facts, and as the JSON of `clingo --outf=2`.

use std::path::PathBuf;

use mgtp_engine::program::{Language, Program};
use mgtp_engine::task::{Model, ModelsReport};
use serde_json::{Value, json};

use super::model_mark;

/// A comment that names the model, and a line for each atom.
pub fn as_facts(program: &Program, number: u64, model: &Model) -> String {
    let mut text = format!("% Model {number}{}\n", model_mark(model));
    for shown in &model.atoms {
        let name = shown.strip_prefix('-').unwrap_or(shown).trim_start_matches(['_', '\'']);
        // `#show` may give a number, a string or a tuple, which no fact can state.
        if program.language == Language::Asp && !name.starts_with(|it: char| it.is_lowercase()) {
            text += "#show ";
        }
        text.extend([shown, ".\n"]);
    }
    text
}

/// Gives the JSON in pieces, so that no model is kept. Each step of an incremental run is a call.
pub struct ClingoJson {
    inputs: Vec<String>,
    /// When the first model came, in seconds from the start.
    first_model: Option<f64>,
}

impl ClingoJson {
    pub fn new(inputs: &[PathBuf]) -> Self {
        let name = |path: &PathBuf| match path.to_string_lossy() {
            name if name == "-" => "stdin".to_owned(),
            name => name.into_owned(),
        };
        Self { inputs: inputs.iter().map(name).collect(), first_model: None }
    }

    /// Up to the start of the last call.
    fn opening(&self, step: Option<u32>) -> String {
        let solver = json!(concat!("mgtp version ", env!("CARGO_PKG_VERSION")));
        let earlier_calls = "{},".repeat(step.unwrap_or(0) as usize);
        format!(
            "{{\"Solver\":{solver},\"Input\":{},\"Call\":[{earlier_calls}{{\"Start\":0.0,",
            json!(self.inputs)
        )
    }

    pub fn witness(&mut self, model: &Model, seconds: f64) -> String {
        let before = match self.first_model {
            Some(_) => ",".to_owned(),
            None => self.opening(model.step) + "\"Witnesses\":[",
        };
        self.first_model.get_or_insert(seconds);
        let mut witness = json!({"Time": rounded(seconds), "Value": model.atoms});
        if !model.cost.is_empty() {
            witness["Costs"] = json!(model.cost);
        }
        format!("{before}\n{witness}")
    }

    pub fn end(self, report: &ModelsReport, seconds: f64) -> String {
        let before =
            if self.first_model.is_some() { "\n],".into() } else { self.opening(report.step) };
        let best = report.optimum.as_ref().or(report.cost.as_ref());
        let result = match report.count {
            _ if report.optimum.is_some() => "OPTIMUM FOUND",
            0 if report.exhausted => "UNSATISFIABLE",
            0 if best.is_none() => "UNKNOWN",
            _ => "SATISFIABLE",
        };
        let mut models =
            json!({"Number": report.count, "More": if report.exhausted { "no" } else { "yes" }});
        if let Some(costs) = best {
            let (is_proved, are_all_optimal) =
                (report.optimum.is_some(), report.only_optimal == Some(true));
            models["Optimum"] = if is_proved { "yes" } else { "unknown" }.into();
            models["Optimal"] =
                if are_all_optimal { report.count } else { is_proved.into() }.into();
            models["Costs"] = json!(costs);
        }
        let mut time =
            json!({"Total": rounded(seconds), "Solve": rounded(report.statistics.seconds)});
        time["Model"] = rounded(self.first_model.unwrap_or(0.0));
        let calls = report.step.unwrap_or(0) + 1;
        let rest = json!({"Result": result, "Models": models, "Calls": calls, "Time": time});
        format!("{before}\"Stop\":{}}}],{}\n", rounded(seconds), &rest.to_string()[1..])
    }
}

fn rounded(seconds: f64) -> Value {
    ((seconds * 1000.0).round() / 1000.0).into()
}
