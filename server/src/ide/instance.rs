//! The instance and the constants with which the editor runs an encoding.

use std::collections::BTreeMap;
use std::path::PathBuf;

use mgtp_engine::analysis;
use mgtp_engine::program::Language;
use mgtp_engine::read;
use mgtp_engine::symbols::Symbol;
use mgtp_engine::task::Status;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::neighbours::relative;
use super::run::Outcome;
use super::verdict::Verdict;
use super::{File, Unit, wording};

pub const NEEDS_AN_INSTANCE: &str = "Needs an instance";

/// What the user chose for one encoding.
#[derive(Clone, Debug, Default, PartialEq, Eq, Deserialize, Serialize)]
#[serde(default)]
pub struct Choice {
    pub instance: Option<PathBuf>,
    /// Each value as text.
    pub constants: BTreeMap<String, String>,
    /// Atoms, each with `true`, `false` or `free`.
    pub externals: BTreeMap<String, String>,
    /// The `#program` parts to ground beside `base`.
    pub parts: Vec<String>,
}

impl Choice {
    pub fn add_to(&self, settings: &mut read::Settings) {
        settings.constants.extend(self.constants.clone());
        settings.externals.extend(self.externals.clone());
        settings.parts.extend(self.parts.clone());
    }

    /// What is wrong with the first constant that cannot be given.
    pub fn fault(&self) -> Option<String> {
        let is_faulty = |(name, value): &(&String, &String)| {
            let program = read::lean_text(&format!("#const {name} = {value}."), Language::Asp);
            let is_alone = program.diagnostics.is_empty() && !program.has_statements();
            !(is_alone && matches!(&program.constants[..], [only] if only.name == **name))
        };
        let (name, value) = self.constants.iter().find(is_faulty)?;
        Some(format!("`{name}={value}` does not give a constant a value: write as in `n=8`"))
    }
}

/// "graph.lp, n=3", if anything was chosen.
fn chosen(unit: &Unit) -> Option<String> {
    let instance = unit.choice.instance.iter().map(|path| relative(unit.root_path(), path));
    let values = unit.choice.constants.iter().chain(&unit.choice.externals);
    let values = values.map(|(name, value)| format!("{name}={value}"));
    let all = instance.chain(values).chain(unit.choice.parts.iter().cloned());
    Some(wording::clip(&wording::list(all, ", ", 6), 120)).filter(|it| !it.is_empty())
}

/// Whether a run would say nothing about the encoding, since its inputs are empty.
fn lacks_instance(unit: &Unit) -> bool {
    unit.choice.instance.is_none()
        && unit.has_inputs()
        && !analysis::errors(&unit.program).iter().any(|report| report.is_error())
}

/// The title of the lens, if there is something to choose.
pub fn lens(file: &File) -> Option<String> {
    let unit = &*file.unit;
    if !unit.dialect().is_answer_set || !file.path().is_absolute() {
        return None;
    }
    match chosen(unit) {
        Some(chosen) if unit.choice.instance.is_some() => Some(format!("Instance: {chosen}")),
        _ if unit.has_inputs() || unit.project.select_each(file.path()).len() > 1 => {
            Some("Choose an instance".into())
        }
        Some(chosen) if unit.choice.externals.is_empty() && unit.choice.parts.is_empty() => {
            Some(format!("Constants: {chosen}"))
        }
        Some(chosen) => Some(format!("With: {chosen}")),
        None if constants(unit).values().any(Option::is_none) => Some("Set the constants".into()),
        None if unit.program.is_incremental() => None,
        None if !unit.program.part_names().is_empty() => Some("Choose the parts".into()),
        None => (!unit.program.external_atoms().is_empty()).then(|| "Set the externals".into()),
    }
}

/// Those that can be set, each with the value that it now has.
pub fn constants(unit: &Unit) -> BTreeMap<String, Option<String>> {
    let mut constants = BTreeMap::new();
    for occurrence in unit.symbols().all() {
        if let Symbol::Function(name, 0) = &occurrence.symbol
            && unit.symbols().is_operand(name)
        {
            constants.insert(name.to_string(), None);
        }
    }
    for constant in &unit.program.constants {
        constants.insert(constant.name.to_string(), Some(constant.value.display(&[]).to_string()));
    }
    let chosen = unit.choice.constants.iter();
    constants.extend(chosen.map(|(name, value)| (name.clone(), Some(value.clone()))));
    constants
}

/// What stands in for the live verdict of an encoding that has no instance.
pub fn verdict(unit: &Unit) -> Option<Verdict> {
    lacks_instance(unit)
        .then(|| Verdict::without_proof(Some(Status::Unknown), NEEDS_AN_INSTANCE.into()))
}

/// Makes the result of a run say which instance it had.
pub fn sign(unit: &Unit, outcome: &mut Outcome) {
    if let Some(chosen) = chosen(unit) {
        outcome.summary += &format!(" · with {chosen}");
        if let Some(report) = outcome.json.as_object_mut() {
            report.insert(
                "instance".into(),
                json!(unit.choice.instance.as_ref().map(|it| it.to_string_lossy())),
            );
            report.insert("constants".into(), json!(unit.choice.constants));
        }
    }
    if lacks_instance(unit) {
        outcome.summary = format!("{NEEDS_AN_INSTANCE} · without one: {}", outcome.summary);
        unit.results.lock().proved = None;
    }
}
