//! An outcome as `mgtp/result`, and its proof tree as `mgtp/tree`.

use std::collections::VecDeque;
use std::sync::Arc;

use mgtp_engine::prolog::tree::End;
use mgtp_engine::proof::{Outline, StepKind, StepView};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Command, Location};

use super::{CommandRuns, Request, hand_over_command};
use crate::ide::run::{self, Action, Arguments, Outcome};
use crate::ide::{File, Place, hand_over};
use crate::lsp::convert::{Context, command};
use crate::lsp::extensions::{
    Answer, CommandResult, CostShare, CounterModel, DerivationStep, Line, ProofNode, Query,
    RuleCost, SldEnd, SldNode, TreeNode, TreeNodeKind, TreeParams, TreeResult,
};
use crate::lsp::session::Session;
use crate::project;

const TREES_KEPT: usize = 4;
const NODES_BY_DEFAULT: usize = 500;
const MAX_STEPS: usize = 200;

pub(super) fn result(
    context: &Context,
    request: &Request,
    arguments: &Arguments,
    outcome: Outcome,
) -> CommandResult {
    let Request { id, uri, file, task, given } = request;
    let again = command(uri, &run::again(file, *task, arguments, given, &outcome));
    let button = |mut action: Action| {
        action.arguments["result"] = (*id).into();
        command(uri, &action)
    };
    let lines = |lines: Vec<run::Line>| lines.into_iter().map(|it| line(context, it)).collect();
    let answer = |answer: run::Answer| Answer {
        values: answer.values,
        assumed: answer.assumed,
        residuals: answer.residuals,
        explain: answer.explain.map(button),
    };
    let query = |query: run::Query| Query {
        goal: query.goal,
        exhausted: query.exhausted,
        variables: query.variables,
        answers: query.answers.into_iter().map(answer).collect(),
        error: query.error,
        output: query.output,
        location: location(context, query.place),
    };
    let step = |step: run::Step| DerivationStep {
        depth: step.depth,
        text: step.text,
        reason: step.reason,
        location: location(context, step.place),
    };
    let node = |node| sld_node(context, node, button);
    let cost = |run::RuleCost { rule, profile }| RuleCost {
        rule: line(context, rule),
        instances: profile.estimate.unwrap_or(profile.instances),
        count: profile.count(),
        seconds: profile.seconds,
        blame: project::profile::blame(&profile),
    };
    let share = |run::CostShare { constraint, cost }| CostShare {
        constraint: line(context, constraint),
        cost,
    };
    let has_failed = outcome.state == run::State::Failed
        || outcome.queries.iter().flatten().any(|query| query.error.is_some());
    let elsewhere = hand_over_command(context, uri, file)
        .filter(|_| has_failed && hand_over::is_needed(&file.unit));
    CommandResult {
        id: *id,
        uri: uri.clone(),
        summary: outcome.summary,
        state: outcome.state,
        tone: outcome.tone,
        lines: lines(outcome.lines),
        language: outcome.is_program.then(|| outcome.language.id().into()),
        notes: lines(outcome.notes),
        core: outcome.core.map(lines),
        sld_tree: outcome.sld_tree.map(|nodes| nodes.into_iter().map(node).collect()),
        costs: outcome.costs.into_iter().map(share).collect(),
        constraints: outcome.models.as_ref().map(|_| run::constraints(file)),
        relations: outcome.models.as_ref().map(|_| run::relations(file)),
        profile: outcome.profile.map(|costs| costs.into_iter().map(cost).collect()),
        models: outcome.models,
        queries: outcome.queries.map(|queries| queries.into_iter().map(query).collect()),
        derivation: outcome.derivation.map(|steps| steps.into_iter().map(step).collect()),
        proof: outcome.proof.map(|nodes| {
            let node = |it: run::ProofNode| ProofNode {
                label: line(context, it.label),
                rule: it.rule,
                premises: it.premises,
            };
            nodes.into_iter().map(node).collect()
        }),
        counter_model: outcome.counter_model.map(|(steps, tables)| CounterModel {
            steps: steps.into_iter().map(step).collect(),
            tables,
        }),
        table: outcome.table,
        actions: outcome.actions.into_iter().map(button).chain(elsewhere).collect(),
        version: context.version(file.path()),
        command: task.command().into(),
        again,
        arguments: given.clone(),
        title: task.title(file),
        tree: None,
    }
}

fn sld_node(context: &Context, shown: run::SldNode, button: impl Fn(Action) -> Command) -> SldNode {
    let node = shown.node;
    let bindings = node.answer.iter().flat_map(|answer| &answer.bindings);
    SldNode {
        key: node.key.to_string(),
        depth: node.depth,
        nesting: node.nesting,
        goals: node.goals,
        selected: location(context, shown.selected),
        clause: location(context, shown.clause),
        step: node.step.into(),
        unifier: node.unifier,
        end: node.end.map(|end| match end {
            End::Answer => SldEnd::Answer,
            End::Fail => SldEnd::Fail,
            End::Cut => SldEnd::Cut,
            End::Loop => SldEnd::Loop,
            _ => SldEnd::Open,
        }),
        note: node.note,
        bindings: bindings.map(|(name, value)| format!("{name} = {value}")).collect(),
        ancestor: node.ancestor,
        reached: node.is_reached,
        unfold: shown.unfold.map(button),
    }
}

fn line(context: &Context, line: run::Line) -> Line {
    Line { text: line.text, location: location(context, line.place) }
}

fn location(context: &Context, place: Option<Place>) -> Option<Location> {
    context.location(&place?)
}

/// A proof tree that a plugin may still ask for.
pub struct KeptTree {
    /// That of its result.
    id: u64,
    outline: Outline,
    file: File,
}

pub fn keep_tree(runs: &mut CommandRuns, id: u64, outline: Outline, file: &File) {
    runs.trees.push_front(Arc::new(KeptTree { id, outline, file: file.clone() }));
    runs.trees.truncate(TREES_KEPT);
}

pub async fn tree(session: &Session, params: TreeParams) -> Result<TreeResult> {
    let tree = session.state().runs.trees.iter().find(|tree| tree.id == params.tree).cloned();
    let tree =
        tree.ok_or_else(|| Error::invalid_params("this tree is no longer kept: prove again"))?;
    if params.node >= tree.outline.node_count() {
        return Err(Error::invalid_params(format!("the tree has no node {}", params.node)));
    }
    session.compute(None, move |context| Ok(nodes(context, &tree, &params))).await
}

fn nodes(context: &Context, tree: &KeptTree, params: &TreeParams) -> TreeResult {
    let step = |step: &StepView| {
        let text = step.reason.as_ref().unwrap_or(&step.text);
        let place = step.location.as_ref().map(|it| tree.file.unit.place(it.span));
        line(context, run::Line::new(text, place))
    };
    let (mut nodes, mut open) = (Vec::new(), VecDeque::from([params.node]));
    while nodes.len() < params.limit.unwrap_or(NODES_BY_DEFAULT)
        && let Some(id) = open.pop_front()
        && let Some(node) = tree.outline.node(id, MAX_STEPS)
    {
        open.extend(&node.children);
        nodes.push(TreeNode {
            id,
            assumed: node.case,
            steps: node.steps.iter().map(step).collect(),
            omitted_steps: node.omitted_steps,
            kind: match node.end.kind {
                _ if !node.children.is_empty() => TreeNodeKind::Split,
                StepKind::Model => TreeNodeKind::Model,
                StepKind::Open => TreeNodeKind::Open,
                _ => TreeNodeKind::Closed,
            },
            end: step(&node.end),
            leaves: node.leaves,
            children: node.children,
        });
    }
    TreeResult { nodes }
}
