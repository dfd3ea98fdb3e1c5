//! A TPTP refutation as a graph of steps, from the user's formulas to the contradiction.

use std::collections::{BTreeSet, VecDeque};

use mgtp_engine::proof::{Derivation, StepBasis};
use mgtp_engine::source::Span;
use mgtp_engine::task::CoreClause;

use super::{File, Line};
use crate::ide::wording::{clip, count};

/// Nobody can read a larger picture. The steps furthest from the contradiction are drawn as one.
const MAX_STEPS: usize = 60;

pub struct ProofNode {
    /// A clause, or the name of a formula.
    pub label: Line,
    /// Empty for a formula.
    pub rule: String,
    pub premises: Vec<usize>,
}

/// The contradiction is first.
pub fn graph(file: &File, derivation: &Derivation, core: &[CoreClause]) -> Vec<ProofNode> {
    let steps = &derivation.steps;
    let (mut shown, mut open) = (Vec::new(), VecDeque::from_iter(steps.len().checked_sub(1)));
    while shown.len() < MAX_STEPS
        && let Some(at) = open.pop_front()
    {
        if !shown.contains(&at) {
            shown.push(at);
            open.extend(steps[at].parents());
        }
    }
    open.retain(|at| !shown.contains(at));
    let (rest, rest_formulas) = ancestors(derivation, open.into(), &shown);
    let formulas = shown.iter().filter_map(|&at| formula_of(&steps[at].basis));
    let formulas =
        Vec::from_iter(BTreeSet::from_iter(formulas.chain(rest_formulas.iter().copied())));
    let formula_node = |span: &Span| shown.len() + formulas.partition_point(|it| it < span);
    let step_node =
        |at| shown.iter().position(|&it| it == at).unwrap_or(shown.len() + formulas.len());
    let mut nodes = Vec::from_iter(shown.iter().map(|&at| {
        let (step, formula) = (&steps[at], formula_of(&steps[at].basis));
        let rule = match step.basis {
            StepBasis::Inference(rule, _) => rule,
            StepBasis::Input(Some(_)) => "clausification",
            StepBasis::Input(None) => "axiom of equality",
            _ => "definition of a case",
        };
        let premises =
            step.parents().into_iter().map(step_node).chain(formula.iter().map(formula_node));
        ProofNode {
            label: Line::new(clip(&step.clause(), 500), formula.map(|span| file.unit.place(span))),
            rule: rule.into(),
            premises: BTreeSet::from_iter(premises).into_iter().collect(),
        }
    }));
    nodes.extend(formulas.iter().map(|&span| {
        let name =
            core.iter().find(|it| it.location.span == span).and_then(|it| it.name.as_deref());
        let label = Line::at(name.unwrap_or("formula"), file.unit.place(span));
        ProofNode { label, rule: String::new(), premises: Vec::new() }
    }));
    if rest > 0 {
        let label = Line::plain(count(rest, "earlier step"));
        let premises = rest_formulas.iter().map(formula_node).collect();
        nodes.push(ProofNode { label, rule: "listed below".into(), premises });
    }
    nodes
}

fn formula_of(basis: &StepBasis) -> Option<Span> {
    if let StepBasis::Input(span) = basis { *span } else { None }
}

/// How many steps these and their premises are, without the `shown`, and the formulas that they use.
fn ancestors(
    derivation: &Derivation,
    mut open: Vec<usize>,
    shown: &[usize],
) -> (usize, BTreeSet<Span>) {
    let (mut is_seen, mut steps, mut formulas) =
        (vec![false; derivation.steps.len()], 0, BTreeSet::new());
    while let Some(at) = open.pop() {
        if !std::mem::replace(&mut is_seen[at], true) {
            steps += usize::from(!shown.contains(&at));
            formulas.extend(formula_of(&derivation.steps[at].basis));
            open.extend(derivation.steps[at].parents());
        }
    }
    (steps, formulas)
}
