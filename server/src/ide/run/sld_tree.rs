//! The SLD tree of a query, of a typed goal, or of the goal that a warning shows to loop.

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::prolog::tree::{End, Node};
use mgtp_engine::source::Span;
use mgtp_engine::task::{self, SldTree, SldTreeOptions};
use serde_json::{Value, json};

use super::outcome::SldNode;
use super::query::{Chosen, fault};
use super::{Action, Arguments, Fault, File, Line, Misuse, Outcome, State, Task};
use crate::ide::wording::{clip, count};
use crate::project;

const NODES_AT_ONCE: usize = 200;
/// An editor draws every node that it is sent.
const MAX_NODES_AT_ONCE: usize = 2000;

impl Action {
    /// None unless the diagnostic shows a loop.
    pub fn loop_of(warning: &Diagnostic) -> Option<Self> {
        let goal = warning.looping_goal.as_deref()?;
        let title = format!("Show the SLD tree of `{}`", clip(goal, 60));
        Some(Self::new(title, Task::SldTree).with(json!({"goal": goal, "toLoop": true})))
    }
}

pub fn sld_tree(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let mut arguments = arguments.clone();
    if let Some(goal) = looping_goal_at(file, &arguments, budget) {
        (arguments.goal, arguments.to_loop) = (Some(goal), true);
    }
    let chosen = Chosen::new(file, &arguments)?;
    let mut options = SldTreeOptions::default();
    options.nodes = arguments.limit.map_or(NODES_AT_ONCE, |limit| limit as usize);
    if !(1..=MAX_NODES_AT_ONCE).contains(&options.nodes) {
        options.nodes = MAX_NODES_AT_ONCE;
    }
    options.unfold = arguments.unfold.iter().map(|key| node_key(key)).collect::<Result<_, _>>()?;
    let draw = |options: &SldTreeOptions| {
        task::sld_tree(&chosen.program, chosen.first(), options, budget)
            .map_err(|failure| fault(failure, file))
    };
    let mut tree = draw(&options)?;
    if arguments.to_loop && !has_loop(&tree) {
        let mut longer = options.clone();
        longer.nodes = MAX_NODES_AT_ONCE;
        let further = draw(&longer)?;
        if has_loop(&further) {
            (tree, options) = (further, longer);
        }
    }

    let goal = chosen.program.goal_text(chosen.first());
    let json = json!({"queries": [{"goal": goal, "tree": project::json::report(&tree)}]});
    // A loop is a finding, and an open branch can be unfolded.
    let is_cut = budget.check().is_err();
    let mut outcome = Outcome::new(json, State::cut_if(is_cut), summary(&tree));
    outcome.notes.extend(tree.reason.iter().filter(|_| is_cut).map(Line::plain));
    chosen.add_warnings(file, &mut outcome, budget);
    let written = chosen.program.sources.text(chosen.first().span);
    let naming = json!({"goal": written, "limit": options.nodes, "unfold": arguments.unfold});
    let place = |span: Option<Span>| chosen.place(file, span?);
    let mut nodes = Vec::new();
    for (node, text) in tree.nodes.iter().zip(tree.lines()) {
        outcome.lines.push(Line::new(text, place(node.clause).or_else(|| place(node.selected))));
        nodes.push(SldNode {
            node: node.clone(),
            clause: place(node.clause),
            selected: place(node.selected),
            unfold: node.can_unfold.then(|| unfolding("Unfold", &naming, node)),
        });
    }
    let first_open = tree.nodes.iter().find(|node| node.can_unfold);
    outcome.actions.extend(first_open.map(|node| unfolding("Unfold further", &naming, node)));
    outcome.sld_tree = Some(nodes);
    outcome.goal = Some(written.into());
    Ok(outcome)
}

/// The goal of a warning in the clause at the given position.
fn looping_goal_at(file: &File, arguments: &Arguments, budget: &Budget) -> Option<String> {
    let offset = arguments.offset.filter(|_| arguments.goal.is_none())?;
    let statement = file.statement_at(offset)?;
    let inside =
        file.unit.diagnostics(budget).ok()?.iter().filter(|it| statement.span.covers(it.span));
    inside.filter_map(|warning| warning.looping_goal.as_deref()).next().map(Into::into)
}

fn node_key(text: &str) -> Result<u64, Misuse> {
    text.parse().map_err(|_| Misuse(format!("`{text}` is not the key of a node")))
}

fn has_loop(tree: &SldTree) -> bool {
    tree.nodes.iter().any(|node| node.end == Some(End::Loop))
}

fn unfolding(title: &str, naming: &Value, node: &Node) -> Action {
    let mut arguments = naming.clone();
    if let Some(keys) = arguments["unfold"].as_array_mut() {
        keys.push(node.key.to_string().into());
    }
    Action::new(title, Task::SldTree).with(arguments)
}

/// "Infinite · 1 answer before the loop · 4 nodes"
fn summary(tree: &SldTree) -> String {
    let reached = tree.nodes.iter().filter(|node| node.is_reached && node.answer.is_some()).count();
    let answers = if reached == 0 { "no answer".into() } else { count(reached, "answer") };
    let nodes = count(tree.nodes.len(), "node");
    if tree.is_endless() {
        format!("Infinite · {answers} before the loop · {nodes}")
    } else if tree.reason.is_some() || tree.nodes.iter().any(|node| node.can_unfold) {
        format!("Drawn in part · {answers} so far · {nodes}")
    } else {
        format!("Finite · {answers} · {nodes}")
    }
}
