//! What runs have found out about a program, kept with it to show in the text.

use std::ops::Range;
use std::sync::Arc;

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::diagnostic::Code;
use mgtp_engine::program::Program;
use mgtp_engine::source::Span;
use mgtp_engine::task::{
    self, Conflict, CounterModel, Failure, ProfileReport, ProveOptions, ProveReport, Status,
};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::marks::{self, Mark};
use super::run::Action;
use super::wording::{clip, count, duration};
use super::{File, Unit, instance};

#[derive(Default)]
pub struct Results {
    /// From the live proof.
    live: Option<Verdict>,
    /// Stays set if that proof panics, so that it is not tried again and again.
    has_live_begun: bool,
    /// From the Prove command.
    pub proved: Option<Verdict>,
    /// A line of answers, by the number of the query.
    pub answers: FxHashMap<usize, String>,
    /// By the clause of the test.
    pub tests: std::collections::BTreeMap<mgtp_engine::source::Span, task::TestResult>,
    /// What the last command offered to do next, such as "More models".
    pub next: Vec<Action>,
    /// From the live run, or from the Profile command.
    pub profile: Option<Arc<ProfileReport>>,
    has_live_profile_begun: bool,
}

impl Results {
    /// One that was cut short does not take the place of a whole one.
    pub fn keep_profile(&mut self, report: ProfileReport) {
        if self.profile.as_ref().is_none_or(|known| known.reason.is_some()) {
            self.profile = Some(Arc::new(report));
        }
    }
}

/// How an outcome should look: a theorem, model or answer; a counterexample; or anything else.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
#[serde(rename_all = "lowercase")]
pub enum Tone {
    /// A theorem, a model or an answer.
    Success,
    /// A counterexample to a conjecture, or axioms that contradict each other.
    Failure,
    /// A refutation with no conjecture may be what was hoped for, or a mistake.
    #[default]
    Neutral,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdict {
    /// None if the program has errors.
    pub status: Option<Status>,
    pub tone: Tone,
    pub summary: String,
    /// Whether the tree search gave it. The atoms of a finite TPTP model have no derivation.
    pub is_from_tree: bool,
    pub counter_model: Option<KeptModel>,
    core: Vec<Span>,
    marks: Vec<Mark>,
}

/// Two are equal if they come from the same run.
#[derive(Clone, Debug)]
pub struct KeptModel(pub Arc<CounterModel>);

impl PartialEq for KeptModel {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for KeptModel {}

impl Verdict {
    pub fn of(report: &ProveReport) -> Self {
        let decision = match (report.status, report.szs) {
            (Status::Unknown, _) => "Unknown",
            (_, Some(szs)) => szs,
            (Status::Satisfiable, _) => "Satisfiable",
            _ => "Unsatisfiable",
        };
        let branches = report.leaves.map(|leaves| count(leaves, "branch"));
        let step = report.step.map(|step| format!("step {step}"));
        let detail = report.reason.as_deref().map(|reason| clip(reason, 120)).or(branches);
        let answers = Vec::from_iter(report.written_answers()).join("; ");
        let meaning = match report.contradictory_axioms {
            true => Some("the axioms contradict each other".to_owned()),
            false => (!answers.is_empty()).then(|| clip(&answers, 80)),
        };
        let parts = [
            Some(decision.into()),
            meaning,
            detail,
            step,
            Some(duration(report.statistics.seconds)),
        ];
        let summary = parts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
        let core = report.core.iter().flatten().map(|clause| clause.location.span).collect();
        let tone = match decision {
            _ if report.contradictory_axioms => Tone::Failure,
            "Theorem" | "Satisfiable" => Tone::Success,
            "CounterSatisfiable" => Tone::Failure,
            _ => Tone::Neutral,
        };
        Self {
            status: Some(report.status),
            tone,
            summary,
            is_from_tree: report.leaves.is_some(),
            counter_model: report.counter_model.clone().map(|it| KeptModel(it.into())),
            core,
            marks: Vec::new(),
        }
    }

    /// With the marks of its conflict, if it has one that is found at once.
    pub fn explained(program: &Program, report: &ProveReport, budget: &Budget) -> Self {
        let is_refuted = report.status == Status::Unsatisfiable;
        match is_refuted.then(|| marks::quick_conflict(program, budget)).flatten() {
            Some(conflict) => Self::of(report).marked(&conflict),
            None => Self::of(report),
        }
    }

    pub fn marked(self, conflict: &Conflict) -> Self {
        Self { marks: marks::marks(conflict), ..self }
    }

    pub fn marks_in(&self, file: &File) -> impl Iterator<Item = &Mark> {
        let id = file.id;
        self.marks.iter().filter(move |mark| mark.span.file == id)
    }

    pub fn without_proof(status: Option<Status>, summary: String) -> Self {
        Self {
            status,
            tone: Tone::Neutral,
            summary,
            is_from_tree: false,
            counter_model: None,
            core: Vec::new(),
            marks: Vec::new(),
        }
    }

    pub fn core_in(&self, file: &File) -> impl Iterator<Item = Range<usize>> {
        let id = file.id;
        self.core.iter().filter(move |span| span.file == id).map(|span| span.range())
    }
}

/// Whether the program has anything to prove. A Prolog text is run only on request.
pub fn is_provable(unit: &Unit) -> bool {
    !unit.dialect().is_top_down && unit.program.has_statements()
}

/// The verdict to show, if there is one yet.
pub fn current(unit: &Unit, with_live: bool) -> Option<Verdict> {
    let results = unit.results.lock();
    results.proved.as_ref().or(results.live.as_ref().filter(|_| with_live)).cloned()
}

/// Tries a proof, once for each unit. A cancelled one does not count.
pub fn prove_live(unit: &Unit, budget: &Budget) -> Result<(), Stop> {
    if std::mem::replace(&mut unit.results.lock().has_live_begun, true) {
        return Ok(());
    }
    if let Some(verdict) = instance::verdict(unit) {
        unit.results.lock().live = Some(verdict);
        return Ok(());
    }
    let mut options = ProveOptions::default();
    options.counter_model = true;
    let verdict = match task::prove(&unit.program, &options, budget) {
        Ok(report) => Verdict::explained(&unit.program, &report, budget),
        Err(failure) => {
            let is_valid = is_only_unsupported(&failure) && !unit.program.unsupported.is_empty();
            let status = is_valid.then_some(Status::Unknown);
            Verdict::without_proof(status, failure_summary(unit, &failure))
        }
    };
    if budget.handle().is_cancelled() {
        unit.results.lock().has_live_begun = false;
        return Err(Stop::Cancelled);
    }
    unit.results.lock().live = Some(verdict);
    Ok(())
}

/// Profiles the program, once for each unit, and says whether that has given a new profile.
pub fn profile_live(unit: &Unit, budget: &Budget) -> Result<bool, Stop> {
    if std::mem::replace(&mut unit.results.lock().has_live_profile_begun, true)
        || !task::binds_every_variable(&unit.program)
        || instance::verdict(unit).is_some()
    {
        return Ok(false);
    }
    let report = task::profile(&unit.program, budget);
    let mut results = unit.results.lock();
    if budget.handle().is_cancelled() {
        results.has_live_profile_begun = false;
        return Err(Stop::Cancelled);
    }
    Ok(report.map(|report| results.keep_profile(report)).is_ok())
}

/// "2 errors · main.mgtp:7: nothing gives `Boss` a value"
pub fn failure_summary(unit: &Unit, failure: &Failure) -> String {
    let Failure::Input(diagnostics) = failure else { return clip(&failure.to_string(), 200) };
    let errors: Vec<_> = diagnostics.iter().filter(|it| it.is_error()).collect();
    let first =
        errors.first().map(|it| format!(" · {}: {}", unit.place(it.span).describe(), it.message));
    let heading = match is_only_unsupported(failure) {
        true => "Not run here".into(),
        false => count(errors.len(), "error"),
    };
    clip(&(heading + &first.unwrap_or_default()), 160)
}

/// Whether the text is right, and only holds something that does not run, such as a script.
fn is_only_unsupported(failure: &Failure) -> bool {
    let Failure::Input(diagnostics) = failure else { return false };
    diagnostics.iter().filter(|it| it.is_error()).all(|error| error.code == Code::Unsupported)
}
