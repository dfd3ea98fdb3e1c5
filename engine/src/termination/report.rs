//! The diagnostics `infinite-sld` and `maybe-infinite-sld`.

use rustc_hash::FxHashSet;

use super::blame::call_at_fault;
use super::bottom_up::BottomUp;
use super::cache::Cache;
use super::decide::{Decider, EffortLevel, TerminationFinding};
use super::finite::Obstacle;
use super::fixes::Fixer;
use super::fuel::Fuel;
use super::infinite::Witness;
use super::logic::{Doubt, EntryPoint, Given, GoalKind, Logic, ProcedureRole, Site};
use super::{likely, wording};
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::Program;
use crate::source::Span;

/// What a whole file may spend on each stage, besides an amount for each token.
const STEPS_FOR_A_STAGE: u64 = 6_000_000;
const STEPS_FOR_A_TOKEN: u64 = 50;
const MOST_RELATED: usize = 24;

/// Warns of each loop that is shown, and remarks on each recursion that a known call leaves in doubt.
///
/// The work is bounded in steps. If the budget ends it sooner, what was found until then is given.
pub fn diagnostics(program: &Program, budget: &Budget, cache: &mut Cache) -> Vec<Diagnostic> {
    let has_rules =
        program.clauses.iter().any(|clause| clause.is_backward() && !clause.body.is_empty());
    if !program.dialect().has_sld_trees || !has_rules || budget.check().is_err() {
        return Vec::new();
    }
    let (logic, fuel) = (Logic::new(program, &[]), Fuel::new(budget));
    if logic.hooks.doubt.as_ref().is_some_and(Doubt::hides_loops) {
        return Vec::new();
    }
    let mut entries: Vec<_> =
        logic.entries.iter().filter(|entry| is_of_concern(&logic, entry)).collect();
    entries.sort_by_key(|entry| !entry.is_known());
    let known = entries.partition_point(|entry| entry.is_known());
    let mut decider = Decider::new(&logic, &fuel, cache, &entries[..known]);
    let allowance = STEPS_FOR_A_STAGE + STEPS_FOR_A_TOKEN * logic.size;
    let mut findings = LoopFindings::default();
    decider.allow(allowance);
    for entry in &entries[..known] {
        let finding = decider.decide(entry, EffortLevel::Usual);
        findings.add(&mut decider, entry, finding);
    }
    decider.allow(allowance);
    let is_exhausted = may_be_exhausted(&logic);
    for entry in entries[known..]
        .iter()
        .copied()
        .cloned()
        .chain(any_calls(&logic).filter(|entry| is_of_concern(&logic, entry)))
    {
        let Some(TerminationFinding::Infinite(witness)) =
            decider.explore(&entry, EffortLevel::Quick)
        else {
            continue;
        };
        // A Prolog caller may take the answers that it needs, and then cut.
        if !witness.may_answer
            || !logic.language.dialect().is_top_down
            || is_exhausted[entry.procedure]
        {
            findings.add(&mut decider, &entry, TerminationFinding::Infinite(witness));
        }
    }
    decider.allow(allowance);
    let mut judge = likely::Judge::new(program, &fuel);
    for entry in likely::entries(program, &logic) {
        if let Some(TerminationFinding::Infinite(witness)) =
            decider.explore(&entry, EffortLevel::Quick)
            && (is_exhausted[entry.procedure] || !witness.may_answer || entry.span.is_some())
            && judge.is_mistake(&logic, &entry, &witness)
        {
            findings.add(&mut decider, &entry, TerminationFinding::Infinite(witness));
        }
    }
    let reports = findings.reports(program, &logic, &fuel);
    if fuel.stop().is_none() {
        cache.sweep()
    } else {
        cache.trim()
    }
    reports
}

/// In MGTP a loop through `not` is a choice between stable models, and is never run top-down.
fn is_of_concern(logic: &Logic, entry: &EntryPoint) -> bool {
    let component = logic.component(entry.procedure);
    component.reaches_recursion && (component.is_stratified || logic.language.dialect().is_top_down)
}

/// Every call of each predicate that is recursive, or that reaches recursion and is never called.
fn any_calls(logic: &Logic) -> impl Iterator<Item = EntryPoint> {
    let procedures = logic.procedures.iter().enumerate().filter(|(_, procedure)| {
        let component = &logic.components[procedure.component];
        procedure.role == ProcedureRole::Written
            && (component.is_recursive || (component.reaches_recursion && !procedure.is_called))
    });
    procedures.map(|(id, procedure)| EntryPoint {
        procedure: id,
        given: vec![Given::Unknown; procedure.arity],
        span: None,
    })
}

/// For each procedure, whether nothing calls it, or some caller could take all its answers.
fn may_be_exhausted(logic: &Logic) -> Vec<bool> {
    let mut is_exhausted = vec![false; logic.procedures.len()];
    for members in logic.components.iter().rev().map(|component| &component.procedures) {
        let is_top = !members.iter().any(|&member| logic.procedures[member].is_called);
        if is_top || members.iter().any(|&member| is_exhausted[member]) {
            for &member in members {
                is_exhausted[member] = true;
                for rule in logic.rules_of(member) {
                    for goal in rule.body.iter().rev() {
                        goal.callee().into_iter().for_each(|callee| is_exhausted[callee] = true);
                        if !goal.is_harmless {
                            break;
                        }
                    }
                }
            }
        }
    }
    is_exhausted
}

struct FoundLoop {
    entry: EntryPoint,
    witness: Box<Witness>,
    /// Where the warning stands.
    call: Span,
    /// The call of a sound predicate, if that is what it stands on.
    at_fault: Option<Site>,
}

struct DoubtedCall {
    entry: EntryPoint,
    recursion: Site,
    at_fault: Option<Site>,
}

#[derive(Default)]
struct LoopFindings {
    loops: Vec<FoundLoop>,
    doubts: Vec<DoubtedCall>,
    /// The goals of the loops.
    looping: FxHashSet<Span>,
}

impl LoopFindings {
    fn add(&mut self, decider: &mut Decider, entry: &EntryPoint, finding: TerminationFinding) {
        let (logic, entry) = (decider.logic, entry.clone());
        let span = |site: Site| logic.goal(site).span;
        match finding {
            TerminationFinding::Infinite(witness) => {
                let calls: Vec<_> = witness.steps().filter_map(|step| step.site).collect();
                let at_fault = call_at_fault(decider, &calls);
                let innermost = calls.iter().copied().rev().find_map(span);
                let Some(call) = at_fault.and_then(span).or(innermost).or(entry.span) else {
                    return;
                };
                if self.looping.insert(call) {
                    if at_fault.is_none() {
                        self.looping
                            .extend(witness.cycle[1..].iter().filter_map(|it| span(it.site?)));
                    }
                    self.loops.push(FoundLoop { entry, witness, call, at_fault });
                }
            }
            TerminationFinding::Unknown(Obstacle::Recursion(recursion))
                if is_worth_a_remark(logic, &entry, recursion) =>
            {
                let calls = decider.path_to(&entry, recursion);
                let at_fault = call_at_fault(decider, &calls);
                self.doubts.push(DoubtedCall { entry, recursion, at_fault });
            }
            _ => {}
        }
    }

    fn reports(&self, program: &Program, logic: &Logic, fuel: &Fuel) -> Vec<Diagnostic> {
        let mut fixer = Fixer::new(program, logic, fuel);
        let mut bottom_up = None;
        let mut reports = Vec::new();
        let component = |site: Site| logic.procedures[logic.rules[site.rule].procedure].component;
        let mut reported = FxHashSet::default();
        for FoundLoop { entry, witness, call, at_fault } in &self.loops {
            reported.extend(witness.cycle[1..].iter().filter_map(|step| step.site.map(component)));
            let report = infinite(program, logic, entry, *call, witness);
            let mut report = fixer.add_fixes(report, entry, witness);
            if let Some(callee) = at_fault.and_then(|site| logic.goal(site).callee()) {
                let predicate = &logic.procedures[callee].predicate;
                report = report.with_label(format!(
                    "`{predicate}` ends on ground arguments, but not on these"
                ));
                if report.fixes.is_empty() {
                    report = report.with_help("bind more of the arguments before this call");
                }
            }
            if let Some(goal) = witness.steps().find(|step| step.is_whole) {
                report.looping_goal = Some(goal.call.as_str().into());
                let bottom_up = bottom_up.get_or_insert_with(|| BottomUp::new(program));
                if bottom_up.ends_for(&logic.procedures[goal.procedure].predicate, entry.span) {
                    *report.help.get_or_insert_default() +=
                        "; `mgtp query` still ends on this goal, since it works bottom-up";
                }
            }
            reports.push(report);
        }
        for doubt in self.doubts.iter().filter(|_| fuel.stop().is_none()) {
            if reported.insert(component(doubt.recursion)) {
                reports.extend(maybe_infinite(program, logic, doubt));
            }
        }
        reports.sort_by_key(|report| report.span);
        reports
    }
}

/// Side effects, tables and the forward set end loops in ways that no proof here can see. So does a
/// cut at the end of a count that is too long to follow, as in `?- down(1000000).`
fn is_worth_a_remark(logic: &Logic, entry: &EntryPoint, site: Site) -> bool {
    let members = logic.component(logic.rules[site.rule].procedure).procedures.iter();
    let mut goals = members.flat_map(|&member| logic.rules_of(member)).flat_map(|rule| &rule.body);
    let is_query = logic.procedures[entry.procedure].role == ProcedureRole::Entry;
    logic.component(entry.procedure).is_closed
        && !(is_query && goals.any(|goal| matches!(goal.kind, GoalKind::Cut | GoalKind::Commit)))
}

fn infinite(
    program: &Program,
    logic: &Logic,
    entry: &EntryPoint,
    call: Span,
    witness: &Witness,
) -> Diagnostic {
    let message = format!("the SLD tree is infinite: {}", wording::the_loop(witness));
    let mut report =
        Diagnostic::new(Code::InfiniteSld, call, message).with_label("this call comes round again");
    let steps: Vec<_> = witness.steps().collect();
    let first_rule = logic.rules_of(entry.procedure).find_map(|rule| rule.clause);
    let start = entry.span.or_else(|| Some(program.clauses[first_rule?].single_head()?.span));
    for (at, step) in steps.iter().enumerate() {
        let is_left_out = at >= MOST_RELATED / 2 && at + MOST_RELATED / 2 < steps.len();
        let Some(span) =
            step.site.map_or(start, |site| logic.goal(site).span).filter(|_| !is_left_out)
        else {
            continue;
        };
        let this = wording::the_call(step);
        let message = match at.checked_sub(1) {
            Some(before) => format!("{} calls {this}", wording::the_call(steps[before])),
            None if entry.span.is_none() && !entry.is_known() => {
                format!("it starts with {this}, whatever the arguments are")
            }
            None => format!("it starts with {this}"),
        };
        report = report.with_related(span, format!("step {}: {message}", at + 1));
    }
    report
}

fn maybe_infinite(program: &Program, logic: &Logic, doubt: &DoubtedCall) -> Option<Diagnostic> {
    let (entry, site) = (&doubt.entry, doubt.at_fault.unwrap_or(doubt.recursion));
    let calls = wording::the_entry(program, logic, entry);
    let predicate = &logic.procedures[logic.goal(doubt.recursion).callee()?].predicate;
    let message = format!("the recursion of `{predicate}` could not be shown to end for `{calls}`");
    let span = logic.goal(site).span.or(entry.span)?;
    let report = Diagnostic::new(Code::MaybeInfiniteSld, span, message)
        .with_label("no known argument was shown to shrink here")
        .with_help("no loop was found either; give the call a ground argument that shrinks, or a bound to count towards");
    Some(report.with_related(entry.span?, "called from here"))
}
