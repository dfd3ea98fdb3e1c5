//! From the graph to a program without cuts: a procedure for each node, a rule for each branch.

use super::graph::{EvaluationGraph, NodeId};
use super::state::{SymbolicGoal, SymbolicState};
use super::terms::{Arguments, Knowledge, Sort, SymbolicCell, renumber};
use crate::source::Span;
use crate::term::Comparison;
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::logic::row::{self, Row, RowToken};
use crate::termination::logic::{BodyGoal, GoalKind, Logic, ProcedureRole};

/// Each `=\=` that is split into `<` and `>` doubles a rule.
const MOST_SPLITS: usize = 2;

/// A branch, as far as an answer or a call.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Resultant {
    head: Row,
    premises: Vec<(GoalKind, Row)>,
    call: Option<(GoalKind, Row, Option<Span>)>,
}

impl Resultant {
    pub fn new(
        fuel: &Fuel,
        state: &SymbolicState,
        head: Arguments,
        call: Option<(GoalKind, SymbolicGoal)>,
    ) -> OrGaveUp<Self> {
        let store = |arguments| state.terms.store(fuel, arguments);
        let mut premises = Vec::new();
        for premise in state.facts.iter().chain(&state.premises) {
            premises.push((premise.kind, store(premise.arguments)?));
        }
        premises.extend(excluded_integers(state, &premises));
        let mut head = store(head)?;
        let mut call = match call {
            Some((kind, goal)) => Some((kind, store(goal.arguments)?, goal.span)),
            None => None,
        };
        let rows = premises.iter_mut().map(|(_, row)| row);
        renumber([&mut head].into_iter().chain(rows).chain(call.iter_mut().map(|(_, row, _)| row)));
        Ok(Self { head, premises, call })
    }

    /// The bodies that hold the premises between them, as linear constraints where they can be.
    fn cases(&self) -> Vec<Vec<BodyGoal>> {
        let mut cases = vec![Vec::new()];
        for (kind, arguments) in &self.premises {
            let mut kinds = vec![*kind];
            if *kind == GoalKind::Compare(Comparison::NotEqual) && cases.len() < 1 << MOST_SPLITS {
                kinds = [Comparison::Less, Comparison::Greater].map(GoalKind::Compare).into();
            }
            let extended = cases.iter().flat_map(|case: &Vec<BodyGoal>| {
                kinds.iter().map(|&kind| [&case[..], &[premise(kind, arguments)]].concat())
            });
            cases = extended.collect();
        }
        cases
    }
}

/// `N =\= 0` for a number `N` that did not match the `0` in the head of an earlier clause.
fn excluded_integers(state: &SymbolicState, premises: &[(GoalKind, Row)]) -> Vec<(GoalKind, Row)> {
    let sums = premises
        .iter()
        .filter(|(kind, _)| matches!(kind, GoalKind::Evaluate | GoalKind::Compare(_)));
    let mut numbers: Vec<_> = sums.flat_map(|(_, row)| row::variables(row)).collect();
    numbers.retain(|&number| state.terms.cell(number) == SymbolicCell::Variable(Sort::Evaluated));
    numbers.sort_unstable();
    numbers.dedup();
    let mut comparisons = Vec::new();
    for number in numbers {
        for known in state.terms.knowledge(number) {
            if let Knowledge::IsNot(integer @ RowToken::Integer(_)) = known {
                let sides = vec![RowToken::Variable(number as u32), integer];
                comparisons.push((GoalKind::Compare(Comparison::NotEqual), sides));
            }
        }
    }
    comparisons
}

fn premise(kind: GoalKind, arguments: &[RowToken]) -> BodyGoal {
    BodyGoal { arguments: arguments.to_vec(), is_premise: true, ..BodyGoal::bare(kind) }
}

/// Each procedure has the number of its node.
///
/// With `invariants`, each node gets a second procedure, which holds of the arguments of its calls,
/// as in the magic-set transformation. Its size relation tells a loop what its callers have tested.
pub fn without_cuts(graph: &EvaluationGraph, invariants: bool) -> OrGaveUp<Logic> {
    let (original, count) = (graph.logic, graph.nodes.len());
    let is_called = |node: NodeId| count + node;
    let mut logic = original.with_no_rules();
    for copy in 0..count * (1 + usize::from(invariants)) {
        let source = &original.procedures[graph.nodes[copy % count].call.procedure];
        let role = if copy < count { source.role } else { ProcedureRole::Scope };
        logic.add_procedure(source.arity, source.predicate.clone(), role);
    }
    if invariants {
        logic.add_rule(is_called(0), graph.nodes[0].call.arguments.clone(), Vec::new(), &[], None);
    }
    for node in reachable(graph) {
        for resultant in &graph.nodes[node].resultants {
            for mut body in resultant.cases() {
                if invariants {
                    body.insert(0, premise(GoalKind::Call(is_called(node)), &resultant.head));
                }
                if let Some((kind, arguments, span)) = resultant.call.clone() {
                    if let (GoalKind::Call(callee), true) = (kind, invariants) {
                        logic.add_rule(
                            is_called(callee),
                            arguments.clone(),
                            body.clone(),
                            &[],
                            None,
                        );
                    }
                    body.push(BodyGoal { arguments, span, ..BodyGoal::bare(kind) });
                    body.push(BodyGoal::bare(GoalKind::Fail));
                }
                logic.add_rule(node, resultant.head.clone(), body, &[], None);
            }
        }
    }
    graph.fuel.spend(4 * logic.size as usize)?;
    logic.find_tables();
    logic.find_properties();
    Ok(logic)
}

/// A node that was made while some answer looked better than it is may have no caller left.
fn reachable(graph: &EvaluationGraph) -> Vec<NodeId> {
    let (mut found, mut next) = (vec![0], 0);
    let mut is_found = vec![false; graph.nodes.len()];
    is_found[0] = true;
    while let Some(&node) = found.get(next) {
        for resultant in &graph.nodes[node].resultants {
            if let Some((GoalKind::Call(callee), ..)) = resultant.call
                && !std::mem::replace(&mut is_found[callee], true)
            {
                found.push(callee);
            }
        }
        next += 1;
    }
    found
}
