//! Draws a proof with lines of text.

use super::{StepKind, StepView};
use crate::proof::Outline;

const MAX_STEPS: usize = 1000;

/// Deeper levels show only the innermost rails, so that the text grows in step with the tree.
const MAX_RAILS: usize = 30;

impl Outline {
    /// The first `max_nodes` nodes, each step on a line.
    pub fn text(&self, max_nodes: usize) -> String {
        let mut out = String::new();
        // For each split above the node, how many of its cases are still to come.
        let mut to_come: Vec<usize> = Vec::new();
        for node in (0..max_nodes).map_while(|id| self.node(id, MAX_STEPS)) {
            to_come.truncate(self.nodes[node.id].depth);
            if let (Some(case), Some((left, above))) = (&node.case, to_come.split_last_mut()) {
                *left -= 1;
                out += &format!("{}{}─ {case}\n", rails(above), if *left == 0 { '└' } else { '├' });
            }
            let rails = rails(&to_come);
            node.steps.iter().for_each(|step| out += &format!("{rails}{}\n", self.line(step)));
            if node.omitted_steps > 0 {
                out += &format!("{rails}… {} more steps\n", node.omitted_steps);
            }
            out += &format!("{rails}{}\n", self.line(&node.end));
            to_come.push(node.children.len());
        }
        if self.nodes.len() > max_nodes {
            out += &format!("… {} more nodes\n", self.nodes.len() - max_nodes);
        }
        out
    }

    fn line(&self, step: &StepView) -> String {
        let mark = match step.kind {
            StepKind::Model => "✓ ",
            kind if kind.refutes() => "✗ ",
            _ => "",
        };
        let mut line = format!("{mark}{}", step.text);
        if let Some(reason) = &step.reason {
            line += &format!("  by  {reason}");
        }
        line.extend(step.location.iter().map(|location| format!("  ({})", self.place(location))));
        line
    }
}

fn rails(to_come: &[usize]) -> String {
    let hidden = to_come.len().saturating_sub(MAX_RAILS);
    let shown = to_come[hidden..].iter().map(|&left| if left == 0 { "   " } else { "│  " });
    let depth = if hidden > 0 { format!("(+{hidden}) ") } else { String::new() };
    depth + &shown.collect::<String>()
}
