//! Which call can make which. A node is a procedure with a mode.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::modes::{CallMode, CallPattern, CallPatterns, GROUND, SPINE, SuccessPatterns};
use super::walk::{ModeWalk, WalkEvent};
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::logic::{
    Ends, EntryPoint, Fitting, Given, GoalKind, Logic, ProcedureId, ProcedureRole, Site, hash,
};
use crate::termination::strongly_connected;

/// How many of the goals before a recursive call are used to show that its arguments shrink.
pub const MOST_GUARDS: usize = 16;

/// Why a tree is not known to be finite.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// The program has a [`Doubt`](crate::termination::logic::Doubt).
    Hook,
    /// Nothing was found to shrink round the cycle of this call.
    Recursion(Site),
    /// This goal is not looked into.
    Foreign(Site),
    /// The ranked rule may have to try all values for an input of this goal.
    Guess(Site),
    TooLarge,
}

pub struct CallEdge {
    pub to: usize,
    pub site: Site,
    /// For a recursive call, goals of its rule that have succeeded before it.
    pub guards: Vec<usize>,
}

pub struct CallNode {
    pub procedure: ProcedureId,
    pub mode: CallMode,
    fitting: Fitting,
    pub edges: Vec<CallEdge>,
    pub obstacle: Option<Obstacle>,
    pub group: usize,
}

impl CallNode {
    fn new(CallPattern { procedure, mode, fitting }: CallPattern) -> Self {
        Self { procedure, mode, fitting, edges: Vec::new(), obstacle: None, group: 0 }
    }
}

#[derive(Default)]
pub struct CallGraph {
    pub nodes: Vec<CallNode>,
    /// The strongly connected components. Each comes after all that it calls.
    pub groups: Vec<Vec<usize>>,
    patterns: CallPatterns,
}

fn pattern_of(entry: &EntryPoint) -> CallPattern {
    let mode = entry.given.iter().map(|&given| if given == Given::Input { GROUND } else { 0 });
    CallPattern { procedure: entry.procedure, mode: mode.collect(), fitting: Fitting::ALL }
}

impl CallGraph {
    pub fn new<'a>(
        logic: &Logic,
        fuel: &Fuel,
        entries: impl Iterator<Item = &'a EntryPoint>,
    ) -> OrGaveUp<Self> {
        let mut graph = Self::default();
        for entry in entries {
            let (_, new) = graph.patterns.exactly(pattern_of(entry));
            graph.nodes.extend(new.map(CallNode::new));
        }
        let (mut answers, mut next) = (SuccessPatterns::default(), 0);
        while next < graph.nodes.len() {
            graph.expand(logic, fuel, &mut answers, next)?;
            next += 1;
        }
        let nodes = graph.nodes.iter().enumerate();
        let edges =
            nodes.flat_map(|(from, node)| node.edges.iter().map(move |edge| (from, edge.to)));
        graph.groups = strongly_connected(graph.nodes.len(), edges);
        for (group, members) in graph.groups.iter().enumerate() {
            members.iter().for_each(|&node| graph.nodes[node].group = group);
        }
        Ok(graph)
    }

    /// The group of an entry that the graph was made for.
    pub fn group_of(&self, entry: &EntryPoint) -> Option<usize> {
        self.patterns.get(&pattern_of(entry)).map(|node| self.nodes[node].group)
    }

    /// The shortest chain of calls from the entry to one at this site, by way of nodes that pass.
    pub fn path(
        &self,
        entry: &EntryPoint,
        site: Site,
        passes: impl Fn(usize) -> bool,
    ) -> Vec<Site> {
        let mut open: VecDeque<_> = self.patterns.get(&pattern_of(entry)).into_iter().collect();
        let mut reached_by: FxHashMap<_, _> = open.iter().map(|&root| (root, None)).collect();
        while let Some(node) = open.pop_front() {
            if self.nodes[node].edges.iter().any(|edge| edge.site == site) {
                let links = std::iter::successors(reached_by[&node], |(from, _)| reached_by[from]);
                let mut calls: Vec<_> = links.map(|(_, site)| site).collect();
                calls.reverse();
                return calls;
            }
            for edge in self.nodes[node].edges.iter().filter(|edge| passes(edge.to)) {
                reached_by.entry(edge.to).or_insert_with(|| {
                    open.push_back(edge.to);
                    Some((node, edge.site))
                });
            }
        }
        Vec::new()
    }

    /// The calls that the group makes, each with the node that makes it.
    pub fn edges(&self, group: usize) -> impl Iterator<Item = (usize, &CallEdge)> {
        let members = self.groups[group].iter();
        members.flat_map(|&from| self.nodes[from].edges.iter().map(move |edge| (from, edge)))
    }

    pub fn inner_edges(&self, group: usize) -> impl Iterator<Item = (usize, &CallEdge)> {
        self.edges(group).filter(move |(_, edge)| self.nodes[edge.to].group == group)
    }

    /// Covers all that the proof for a group depends on.
    pub fn fingerprint(&self, logic: &Logic, group: usize) -> u64 {
        let print = |node: usize| {
            let CallNode { procedure, mode, fitting, .. } = &self.nodes[node];
            (logic.procedures[*procedure].fingerprint, mode, fitting)
        };
        let edges = self
            .inner_edges(group)
            .map(|(from, edge)| (print(from), print(edge.to), edge.site.goal, &edge.guards));
        hash(edges.collect::<Vec<_>>())
    }

    fn expand(
        &mut self,
        logic: &Logic,
        fuel: &Fuel,
        answers: &mut SuccessPatterns,
        from: usize,
    ) -> OrGaveUp<()> {
        let (procedure, mode) =
            (&logic.procedures[self.nodes[from].procedure], self.nodes[from].mode.clone());
        for rule in self.nodes[from].fitting.of(procedure).take_while(|_| !procedure.is_table) {
            if logic.rules[rule].body.is_empty() {
                continue;
            }
            let mut ask = |callee| answers.get(logic, fuel, callee);
            ModeWalk::new(logic, fuel, &logic.rules[rule], &mode, &mut ask).finish(
                &mut |event| {
                    let obstacle = match event {
                        WalkEvent::Runs { goal, mode, after } => {
                            self.add_goal(logic, from, Site { rule, goal }, mode, after)
                        }
                        WalkEvent::Guesses { goal } => Some(Obstacle::Guess(Site { rule, goal })),
                    };
                    self.nodes[from].obstacle = self.nodes[from].obstacle.or(obstacle);
                },
            )?;
        }
        Ok(())
    }

    fn add_goal(
        &mut self,
        logic: &Logic,
        from: usize,
        site: Site,
        mut mode: CallMode,
        after: &[usize],
    ) -> Option<Obstacle> {
        let ends = match logic.goal(site).kind {
            _ if logic.goal(site).is_premise => true,
            GoalKind::Call(callee) if !logic.procedures[callee].is_table => {
                if logic.language.dialect().runs_both_ways
                    && logic.procedures[callee].role == ProcedureRole::Negation
                {
                    mode.fill(GROUND);
                }
                let caller = &logic.procedures[self.nodes[from].procedure];
                let is_recursive = logic.procedures[callee].component == caller.component;
                let guards = if is_recursive {
                    &after[after.len().saturating_sub(MOST_GUARDS)..]
                } else {
                    &[]
                };
                let fitting = logic.goal(site).fitting;
                let (to, new) =
                    self.patterns.number(CallPattern { procedure: callee, mode, fitting });
                self.nodes.extend(new.map(CallNode::new));
                self.nodes[from].edges.push(CallEdge { to, site, guards: guards.to_vec() });
                true
            }
            GoalKind::Foreign(foreign) => match foreign.ends {
                Ends::Always => true,
                Ends::WithList(at) => mode[at] & SPINE != 0,
                Ends::WithLength => mode[0] & SPINE != 0 || mode[1] == GROUND,
                Ends::Unknown => false,
            },
            GoalKind::Between => !logic.has_infinity,
            _ => true,
        };
        (!ends).then_some(Obstacle::Foreign(site))
    }
}
