//! An SLD tree in Graphviz's DOT language.

use super::{SldTree, ending_text, goal_text, parents};
use crate::dot::escape;
use crate::prolog::tree::{End, Node};

impl SldTree {
    /// A box holds the goals, and an edge its clause and unifier. A loop points back to its ancestor.
    pub fn dot(&self) -> String {
        let mut out = String::from("digraph sld {\n  graph [ordering=out];\n");
        out += "  node [shape=box, style=\"rounded,filled\", fillcolor=white, fontname=Helvetica, fontsize=11];\n";
        out += "  edge [fontname=Helvetica, fontsize=9];\n";
        for ((index, node), parent) in self.nodes.iter().enumerate().zip(parents(&self.nodes)) {
            let mut label = escape(&goal_text(node));
            if let Some(ending) = ending_text(node) {
                label += &format!("\\n{}", escape(&ending));
            }
            out += &format!("  n{index} [label=\"{label}\"{}];\n", style(node));
            if index > 0 {
                let is_aside =
                    node.end == Some(End::Cut) || node.nesting > self.nodes[parent].nesting;
                let style = if is_aside { ", style=dotted" } else { "" };
                let label = escape(&self.edge_text(node));
                out += &format!("  n{parent} -> n{index} [label=\" {label} \"{style}];\n");
            }
            if let Some(ancestor) = node.ancestor {
                out += &format!(
                    "  n{index} -> n{ancestor} [style=dashed, color=\"#b36b00\", constraint=false];\n"
                );
            }
        }
        out + "}\n"
    }
}

fn style(node: &Node) -> &'static str {
    match node.end {
        Some(End::Answer) => ", fillcolor=\"#d9f2d9\"",
        Some(End::Fail) => ", fillcolor=\"#fbe3e1\"",
        Some(End::Loop) => ", fillcolor=\"#fdeecb\"",
        Some(End::Cut | End::Open) => ", style=\"rounded,dashed\", fontcolor=gray40",
        None => "",
    }
}
