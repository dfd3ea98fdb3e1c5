//! How the command line and the editors say where a run's work went.

use mgtp_engine::budget::{Handle, Phase};
use mgtp_engine::source::{Location, Sources};
use mgtp_engine::task::RuleProfile;
use serde::Serialize;

/// Where a run was when a limit ended it. It is part of the run's JSON.
#[derive(Serialize)]
pub struct Stoppage {
    pub phase: Phase,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub costliest: Option<Location>,
}

impl Stoppage {
    /// None if no limit was reached. `sources` are those of the program that ran.
    pub fn of(handle: &Handle, sources: &Sources) -> Option<Self> {
        let progress = handle.progress();
        let phase = progress.phase.filter(|_| handle.has_stopped())?;
        // A typed goal is in none of the sources.
        let written =
            progress.costliest.filter(|span| sources.iter().any(|(id, _)| id == span.file));
        Some(Self { phase, costliest: written.map(|span| sources.location(span)) })
    }
}

/// What to add about a rule that has no instance.
pub fn blame(rule: &RuleProfile) -> Option<String> {
    rule.blocked_by.as_ref().map(|literal| format!("none gets past `{literal}`"))
}
