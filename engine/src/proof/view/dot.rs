//! Draws a proof in Graphviz's DOT language.

use super::{NodeView, StepKind};
use crate::dot::escape;
use crate::proof::Outline;

const MAX_STEPS: usize = 12;

impl Outline {
    /// The first `max_nodes` nodes. A box holds what a node derives, and an edge its case.
    pub fn dot(&self, max_nodes: usize) -> String {
        let mut out = String::from("digraph proof {\n  graph [ordering=out];\n");
        out += "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=Helvetica, fontsize=11];\n";
        out += "  edge [fontname=\"Helvetica-Bold\", fontsize=11];\n";
        for node in (0..max_nodes).map_while(|id| self.node(id, MAX_STEPS)) {
            out += &format!(
                "  n{} [label=\"{}\"{}];\n",
                node.id,
                self.label(&node),
                style(node.end.kind)
            );
            for child in node.children.iter().filter_map(|&child| self.node(child, 0)) {
                let case = escape(child.case.as_deref().unwrap_or_default());
                out += &format!("  n{} -> n{} [label=\" {case} \"];\n", node.id, child.id);
                if child.id >= max_nodes {
                    let text = format!("not drawn: {} leaves", child.leaves);
                    out +=
                        &format!("  n{} [label=\"{text}\"{}];\n", child.id, style(StepKind::Open));
                }
            }
        }
        out + "}\n"
    }

    fn label(&self, node: &NodeView) -> String {
        let mut lines: Vec<_> = node.steps.iter().map(|step| step.text.clone()).collect();
        if node.omitted_steps > 0 {
            lines.push(format!("… {} more steps", node.omitted_steps));
        }
        let mark = if node.end.kind.refutes() { "× " } else { "" };
        lines.push(format!("{mark}{}", node.end.reason.as_ref().unwrap_or(&node.end.text)));
        lines.extend(
            node.end.location.as_ref().map(|location| format!("({})", self.place(location))),
        );
        lines.iter().map(|line| escape(line) + "\\l").collect()
    }
}

fn style(end: StepKind) -> &'static str {
    match end {
        StepKind::Model => ", fillcolor=\"#d9f2d9\"",
        StepKind::Open => ", style=\"rounded,dashed\", fontcolor=gray40",
        kind if kind.refutes() => ", fillcolor=\"#fbe3e1\"",
        _ => "",
    }
}
