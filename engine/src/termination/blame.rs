//! Which call is at fault, when a loop lies in a predicate that ends for other arguments.

use super::decide::{Decider, EffortLevel};
use super::logic::{EntryPoint, Logic, ProcedureId, Site, row};

/// Only so many callers are looked at, from the loop outwards.
const MOST_CALLERS: usize = 4;

/// The call that gives a sound predicate too little. A predicate is sound if it ends whenever all
/// its arguments are ground. None if the recursion itself is at fault, or no clause calls it.
///
/// `calls` lead from the entry into the recursion, each made by the one before.
pub(super) fn call_at_fault(decider: &mut Decider, calls: &[Site]) -> Option<Site> {
    let logic = decider.logic;
    let entering = calls.iter().rev().filter_map(|&site| {
        let callee = logic.goal(site).callee()?;
        let (inner, outer) = (&logic.procedures[callee], caller(logic, site));
        let enters = inner.is_named() && inner.component != logic.procedures[outer].component;
        (enters && logic.goal(site).span.is_some()).then_some((site, callee))
    });
    let mut at_fault = None;
    for (site, callee) in entering.take(MOST_CALLERS) {
        if !is_sound(decider, callee) {
            break;
        }
        at_fault = Some(site);
        if comes_too_early(logic, site) {
            break;
        }
    }
    at_fault
}

fn caller(logic: &Logic, site: Site) -> ProcedureId {
    logic.rules[site.rule].procedure
}

fn is_sound(decider: &mut Decider, procedure: ProcedureId) -> bool {
    let arity = decider.logic.procedures[procedure].arity;
    let ground = EntryPoint::of_mode(procedure, &vec![true; arity], None);
    decider.proves_alone(&ground, EffortLevel::Usual)
}

/// Whether a later goal of the clause could have bound an argument of the call. If none could, the
/// clause only passes on what its own caller left unbound.
fn comes_too_early(logic: &Logic, site: Site) -> bool {
    let arguments: Vec<_> = row::variables(&logic.goal(site).arguments).collect();
    let later = &logic.rules[site.rule].body[site.goal + 1..];
    later.iter().flat_map(|goal| row::variables(&goal.arguments)).any(|it| arguments.contains(&it))
}
