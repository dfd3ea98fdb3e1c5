//! An outcome as `mgtp/result`, and its proof tree as `mgtp/tree`.

use std::collections::VecDeque;
use std::sync::Arc;

use mgtp_engine::proof::{Outline, StepKind, StepView};
use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use super::Runs;
use crate::ide::run::{Action, Line, Outcome, SldNode};
use crate::ide::{File, Place};
use crate::lsp::convert::{Context, command};
use crate::lsp::session::Session;

const TREES_KEPT: usize = 4;
const NODES_BY_DEFAULT: usize = 500;
const MAX_STEPS: usize = 200;

pub fn result(context: &Context, id: u64, uri: &Url, outcome: &Outcome) -> Value {
    let button = |action: &Action| {
        let mut action = action.clone();
        action.arguments["result"] = id.into();
        json!(command(uri, &action))
    };
    let lines = |lines: &[Line]| Value::from_iter(lines.iter().map(|it| line(context, it)));
    let queries = outcome.queries.as_ref().map(|queries| {
        Value::from_iter(queries.iter().map(|query| {
            let answers = Value::from_iter(query.answers.iter().map(|it| {
                json!({"values": it.values, "assumed": it.assumed, "explain": it.explain.as_ref().map(button)})
            }));
            let (goal, exhausted, variables) = (&query.goal, query.exhausted, &query.variables);
            let fields = json!({"goal": goal, "exhausted": exhausted, "variables": variables, "answers": answers, "error": query.error});
            located(context, fields, query.place.as_ref())
        }))
    });
    let derivation = outcome.derivation.as_ref().map(|steps| {
        Value::from_iter(steps.iter().map(|step| {
            let fields = json!({"depth": step.depth, "text": step.text, "reason": step.reason});
            located(context, fields, step.place.as_ref())
        }))
    });
    let sld_tree = outcome.sld_tree.as_ref().map(|nodes| {
        Value::from_iter(
            nodes.iter().map(|node| sld_node(context, node, node.unfold.as_ref().map(button))),
        )
    });
    let fields = [
        ("id", json!(id)),
        ("uri", json!(uri)),
        ("summary", json!(outcome.summary)),
        ("state", json!(outcome.state)),
        ("tone", json!(outcome.tone)),
        ("lines", lines(&outcome.lines)),
        ("language", json!(outcome.is_program.then(|| outcome.language.id()))),
        ("notes", lines(&outcome.notes)),
        ("core", outcome.core.as_deref().map(lines).into()),
        ("sldTree", sld_tree.into()),
        ("models", json!(outcome.models)),
        ("queries", queries.into()),
        ("derivation", derivation.into()),
        ("table", json!(outcome.table)),
        ("actions", outcome.actions.iter().map(button).collect()),
    ];
    fields.into_iter().filter(|(_, value)| !value.is_null()).collect()
}

fn sld_node(context: &Context, shown: &SldNode, unfold: Option<Value>) -> Value {
    let node = &shown.node;
    let location = |place: &Option<Place>| context.location(place.as_ref()?);
    let bindings = node.answer.iter().flat_map(|answer| &answer.bindings);
    let fields = [
        ("key", json!(node.key.to_string())),
        ("depth", json!(node.depth)),
        ("nesting", json!(node.nesting)),
        ("goals", json!(node.goals)),
        ("selected", json!(location(&shown.selected))),
        ("clause", json!(location(&shown.clause))),
        ("step", json!(node.step)),
        ("unifier", json!(node.unifier)),
        ("end", json!(node.end)),
        ("note", json!(node.note)),
        ("bindings", bindings.map(|(name, value)| format!("{name} = {value}")).collect()),
        ("ancestor", json!(node.ancestor)),
        ("reached", json!(node.is_reached)),
        ("unfold", unfold.into()),
    ];
    fields.into_iter().filter(|(_, value)| !value.is_null()).collect()
}

fn line(context: &Context, line: &Line) -> Value {
    located(context, json!({"text": line.text}), line.place.as_ref())
}

fn located(context: &Context, mut fields: Value, place: Option<&Place>) -> Value {
    if let Some(location) = place.and_then(|place| context.location(place)) {
        fields["location"] = json!(location);
    }
    fields
}

pub fn keep_tree(runs: &mut Runs, id: u64, tree: Outline, file: &File) {
    runs.trees.push_front((id, Arc::new((tree, file.clone()))));
    runs.trees.truncate(TREES_KEPT);
}

#[derive(Deserialize)]
pub struct TreeParams {
    tree: u64,
    #[serde(default)]
    node: usize,
    limit: Option<usize>,
}

pub async fn tree(session: &Session, params: TreeParams) -> Result<Value> {
    let kept =
        session.state().runs.trees.iter().find(|it| it.0 == params.tree).map(|it| it.1.clone());
    let kept =
        kept.ok_or_else(|| Error::invalid_params("this tree is no longer kept: prove again"))?;
    if params.node >= kept.0.node_count() {
        return Err(Error::invalid_params(format!("the tree has no node {}", params.node)));
    }
    session.compute(None, move |context| Ok(nodes(context, &kept.0, &kept.1, &params))).await
}

fn nodes(context: &Context, tree: &Outline, file: &File, params: &TreeParams) -> Value {
    let step = |step: &StepView| {
        let text = step.reason.as_ref().unwrap_or(&step.text);
        line(context, &Line::new(text, step.location.as_ref().map(|it| file.unit.place(it.span))))
    };
    let (mut nodes, mut open) = (Vec::new(), VecDeque::from([params.node]));
    while nodes.len() < params.limit.unwrap_or(NODES_BY_DEFAULT)
        && let Some(id) = open.pop_front()
        && let Some(node) = tree.node(id, MAX_STEPS)
    {
        open.extend(&node.children);
        let kind = match node.end.kind {
            _ if !node.children.is_empty() => "split",
            StepKind::Model => "model",
            StepKind::Open => "open",
            _ => "closed",
        };
        nodes.push(json!({
            "id": id,
            "assumed": node.case,
            "steps": Value::from_iter(node.steps.iter().map(step)),
            "omittedSteps": node.omitted_steps,
            "kind": kind,
            "end": step(&node.end),
            "leaves": node.leaves,
            "children": node.children,
        }));
    }
    json!({"nodes": nodes})
}
