//! An SLD tree as lines of text. Only a fork indents, so a long derivation reads straight down.

use super::{SldTree, ending_text, goal_text, parents};
use crate::prolog::tree::End;

/// Deeper levels show only the innermost rails, so that the text grows in step with the tree.
const MAX_RAILS: usize = 24;

impl SldTree {
    /// One line for each node, in order. A node that a loop repeats has a number, as in `(1)`.
    pub fn lines(&self) -> Vec<String> {
        let parents = parents(&self.nodes);
        let mut children = vec![0usize; self.nodes.len()];
        parents.iter().skip(1).for_each(|&parent| children[parent] += 1);
        let mut repeated: Vec<_> = self.nodes.iter().filter_map(|node| node.ancestor).collect();
        repeated.sort_unstable();
        repeated.dedup();
        let label = |node| repeated.binary_search(&node).ok().map(|number| number + 1);

        let mut to_come = children.clone();
        // For each fork above the node: its depth, and whether it has more branches.
        let mut forks: Vec<(usize, bool)> = Vec::new();
        let mut lines = Vec::with_capacity(self.nodes.len());
        for (index, node) in self.nodes.iter().enumerate() {
            let parent = parents[index];
            forks.truncate(forks.partition_point(|&(depth, _)| depth < node.depth));
            let mut line = rails(&forks);
            if index > 0 && (children[parent] > 1 || node.nesting > self.nodes[parent].nesting) {
                to_come[parent] -= 1;
                line += if to_come[parent] > 0 { "├─ " } else { "└─ " };
                forks.push((node.depth, to_come[parent] > 0));
            }
            line += match node.end {
                Some(End::Answer) => "✓ ",
                Some(End::Fail) => "✗ ",
                Some(End::Cut) => "✂ ",
                Some(End::Loop) => "↺ ",
                _ => "",
            };
            if let Some(number) = label(index) {
                line += &format!("({number}) ");
            }
            line += &goal_text(node);
            if index > 0 {
                line += &format!("   [{}]", self.edge_text(node));
            }
            if let Some(ending) = ending_text(node) {
                line += &format!("   {ending}");
            }
            if let Some(number) = node.ancestor.and_then(label) {
                line += &format!(", at ({number})");
            }
            lines.push(line);
        }
        lines
    }
}

fn rails(forks: &[(usize, bool)]) -> String {
    let hidden = forks.len().saturating_sub(MAX_RAILS);
    let shown = forks[hidden..].iter().map(|&(_, has_more)| if has_more { "│  " } else { "   " });
    let depth = if hidden > 0 { format!("(+{hidden}) ") } else { String::new() };
    depth + &shown.collect::<String>()
}
