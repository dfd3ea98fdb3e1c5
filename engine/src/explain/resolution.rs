//! Explanations from a top-down run: the proof tree of an answer, and the deepest failure.

use super::report::{Attempt, Basis, Inference, WhyNotReport};
use crate::analysis::near;
use crate::budget::{Budget, Halt};
use crate::program::{Clause, Program, Query};
use crate::prolog::tree::{Solver, Trace, TracedCall, trace};
use crate::source::Span;

/// So many goals of a body are spelt in its instance.
const MOST_GOALS: usize = 16;

fn run(program: &Program, query: &Query, answer: u64, budget: &Budget) -> Result<Trace, Halt> {
    let found = trace(program, query, answer, budget)?;
    budget.check()?;
    found.reason.clone().map_or(Ok(found), |reason| Err(Halt::Undecided(reason)))
}

/// Of the answer with this number, from 0. The query comes first. It is empty if there is no such answer.
pub(crate) fn proof_tree(
    program: &Program,
    query: &Query,
    answer: usize,
    budget: &Budget,
) -> Result<Vec<Inference>, Halt> {
    let Trace { calls, is_proof: true, .. } = run(program, query, answer as u64 + 1, budget)?
    else {
        return Ok(Vec::new());
    };
    let root =
        Inference { location: Some(program.sources.location(query.span)), ..Inference::default() };
    // For each call, its place in the derivation. For each place, the goals of its body.
    let (mut derivation, mut places, mut bodies) = (vec![root], Vec::new(), vec![Vec::new()]);
    for TracedCall { text, solver, caller, site, clause, .. } in calls {
        let parent = caller.map_or(0, |caller| places[caller]);
        places.push(derivation.len());
        bodies[parent].push(text.clone());
        if let Some(denied) = text.strip_prefix("\\+").filter(|_| solver == Solver::InnerTree) {
            derivation[parent].absent.push(denied.trim_start().into());
            continue;
        }
        let place = derivation.len();
        derivation[parent].premises.push(place);
        bodies.push(Vec::new());
        derivation.push(Inference {
            atom: text,
            location: Some(program.sources.location(clause.unwrap_or(site))),
            basis: (solver != Solver::Clauses).then_some(Basis::BuiltIn),
            ..Inference::default()
        });
    }
    for (place, (inference, mut body)) in derivation.iter_mut().zip(bodies).enumerate() {
        if body.len() > MOST_GOALS {
            body.splice(MOST_GOALS.., ["…".into()]);
        }
        let body = body.join(", ");
        inference.instance = match place {
            0 => {
                inference.atom = if body.is_empty() { "true".into() } else { body };
                format!("?- {}", inference.atom)
            }
            _ if body.is_empty() => inference.atom.clone(),
            _ => format!("{} :- {body}", inference.atom),
        };
    }
    Ok(derivation)
}

/// The calls that never succeed, from the query down to the failure that lies deepest in the SLD tree.
pub(crate) fn deepest_failure(
    program: &Program,
    query: &Query,
    budget: &Budget,
    report: &mut WhyNotReport,
) -> Result<(), Halt> {
    let Trace { calls, is_proof, .. } = run(program, query, 1, budget)?;
    report.holds = Some(is_proof);
    if is_proof {
        return Ok(());
    }
    // For each call and last for the query: how deep its deepest failure lies, and the call that leads there.
    let mut deepest = vec![None; calls.len() + 1];
    for (at, call) in calls.iter().enumerate().rev().filter(|(_, call)| !call.has_succeeded) {
        let depth = deepest[at].map_or(call.depth, |(depth, _)| depth);
        let nesting = call.caller.map_or(0, |caller| calls[caller].nesting);
        let known = &mut deepest[call.caller.unwrap_or(calls.len())];
        // What fails inside `\+` or `findall/3` is no failure of the clause.
        if call.nesting == nesting && known.is_none_or(|(other, _)| depth >= other) {
            *known = Some((depth, at));
        }
    }
    let mut clauses = Vec::from_iter(program.clauses.iter().map(|clause| clause.span));
    clauses.sort_unstable();
    let around = |site: Span| {
        let before = clauses
            [..clauses.partition_point(|it| (it.file, it.start) <= (site.file, site.start))]
            .last();
        before.copied().filter(|clause| clause.covers(site)).unwrap_or(site)
    };
    let (mut caller, mut next) = (None::<&TracedCall>, deepest[calls.len()]);
    while let Some((_, at)) = next {
        let failed = &calls[at];
        next = deepest[at];
        // A query of one call would only repeat it.
        if caller.is_none() && next.is_some() && query.body.len() == 1 {
            caller = Some(failed);
            continue;
        }
        let atom = caller.map_or(&report.atom, |caller| &caller.text).clone();
        report.attempts.push(Attempt {
            depth: report.attempts.len(),
            location: Some(
                program.sources.location(caller.map_or(query.span, |_| around(failed.site))),
            ),
            instance: if caller.is_some() { atom.clone() } else { format!("?- {atom}") },
            atom,
            blocked_by: Some(failed.text.clone()),
            note: if next.is_none() { last_word(program, failed) } else { None },
            ..Attempt::default()
        });
        caller = Some(failed);
    }
    Ok(())
}

fn last_word(program: &Program, failed: &TracedCall) -> Option<String> {
    match failed.solver {
        Solver::Clauses if !failed.was_entered => {
            let facts = program.clauses.iter().filter(|clause| clause.body.is_empty());
            let heads =
                facts.filter_map(Clause::single_head).map(|head| program.sources.text(head.span));
            let written = Vec::from_iter(heads.map(|head| head.replace(", ", ",")));
            let nearest = near::nearest(&failed.text, written.iter().map(String::as_str));
            let hint = nearest.map(|nearest| format!("; the nearest is `{nearest}`"));
            Some(format!("no clause gives `{}`{}", failed.text, hint.unwrap_or_default()))
        }
        Solver::InnerTree
            if !failed.text.starts_with("findall(") && !failed.text.starts_with("forall(") =>
        {
            Some("its goal succeeds".into())
        }
        _ => None,
    }
}
