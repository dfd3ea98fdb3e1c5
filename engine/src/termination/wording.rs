//! Findings in words.

use super::decide::{Decider, TerminationFinding};
use super::finite::Obstacle;
use super::infinite::{Repetition, Witness, WitnessCall};
use super::logic::{Doubt, EntryPoint, Logic, ProcedureRole, Site};
use super::{Answer, Verdict};
use crate::analysis::wording::quote;
use crate::program::Program;

const MOST_REASONS: usize = 6;
const LONGEST_CHAIN: usize = 6;
const LONGEST_CALL: usize = 80;

pub(super) fn answer(
    program: &Program,
    decider: &Decider,
    entry: &EntryPoint,
    finding: &TerminationFinding,
) -> Answer {
    let logic = decider.logic;
    let (verdict, reason) = match (finding, decider.fuel.stop()) {
        (TerminationFinding::Finite, _) => (Verdict::Finite, reasons(&decider.reasons(entry))),
        (TerminationFinding::Exhausted, _) => {
            (Verdict::Finite, "every branch was followed to its end".into())
        }
        (TerminationFinding::Infinite(witness), _) => (Verdict::Infinite, the_loop(witness)),
        (TerminationFinding::Unknown(_), Some(stop)) => (Verdict::Unknown, stop.to_string()),
        (TerminationFinding::Unknown(obstacle), None) => {
            (Verdict::Unknown, the_obstacle(program, logic, *obstacle))
        }
    };
    let calls = |steps: &[WitnessCall]| steps.iter().map(|step| step.call.clone()).collect();
    let (stem, cycle) = match finding {
        TerminationFinding::Infinite(witness) => (calls(&witness.stem), calls(&witness.cycle)),
        _ => Default::default(),
    };
    Answer { calls: the_entry(program, logic, entry), verdict, reason, stem, cycle }
}

pub(super) fn the_entry(program: &Program, logic: &Logic, entry: &EntryPoint) -> String {
    match entry.span {
        Some(span) if logic.procedures[entry.procedure].role == ProcedureRole::Entry => {
            quote(program, span).trim_end_matches('.').into()
        }
        _ => logic.mode_text(entry),
    }
}

fn reasons(all: &[&str]) -> String {
    match all.len() {
        0 => "it reaches no recursion".into(),
        1..=MOST_REASONS => all.join("; "),
        count => format!("{}; and {} more", all[..MOST_REASONS].join("; "), count - MOST_REASONS),
    }
}

/// The call between backticks, cut if it is long.
pub(super) fn the_call(step: &WitnessCall) -> String {
    match step.call.char_indices().nth(LONGEST_CALL) {
        Some((end, _)) => format!("`{}…`", &step.call[..end]),
        None => format!("`{}`", step.call),
    }
}

pub(super) fn the_loop(witness: &Witness) -> String {
    let mut calls: Vec<_> = witness.cycle.iter().map(the_call).collect();
    if calls.len() > LONGEST_CHAIN {
        let skipped = format!("{} more", calls.len() - LONGEST_CHAIN + 1);
        calls.splice(LONGEST_CHAIN - 2..calls.len() - 1, [skipped]);
    }
    let ending = match witness.repetition {
        Repetition::Exact => "which is the same call again",
        Repetition::Drifts => "and so on without end",
        Repetition::Counts => "and some recursive clause always applies",
    };
    format!("{}, {ending}", calls.join(" => "))
}

pub(super) fn the_obstacle(program: &Program, logic: &Logic, obstacle: Obstacle) -> String {
    let owner = |site: Site| &logic.procedures[logic.rules[site.rule].procedure].predicate;
    let goal = |site: Site| {
        logic.goal(site).span.map(|span| {
            format!("`{}` on line {}", quote(program, span), program.sources.location(span).line)
        })
    };
    match obstacle {
        Obstacle::Recursion(site) => {
            let call = goal(site).unwrap_or_else(|| format!("`{}`", owner(site)));
            format!("no loop was found, and no known argument was shown to shrink in {call}")
        }
        Obstacle::Foreign(site) => match goal(site) {
            Some(goal) => format!("it is not known whether {goal} ends"),
            None => format!("the clauses of `{}` do not say all that it does", owner(site)),
        },
        Obstacle::Guess(site) => {
            format!(
                "the ranked rule may have to guess an input of {}",
                goal(site).unwrap_or_default()
            )
        }
        Obstacle::Hook => match &logic.hooks.doubt {
            Some(Doubt::Expansion(hook)) => {
                format!("`{hook}` may change the clauses as they are loaded")
            }
            Some(Doubt::Callback(hook)) => {
                format!("through `{hook}`, a built-in may call the program")
            }
            Some(Doubt::Number(text)) => {
                format!("`{text}` is too large to compare with other numbers")
            }
            _ => "the program loads code that was not read, which may change its clauses".into(),
        },
        Obstacle::TooLarge => "the program is too large for the analysis".into(),
    }
}
