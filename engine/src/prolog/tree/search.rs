//! Walks the tree depth first, and keeps a node for each list of goals that it meets.
//!
//! Every inner node on the current branch has a choice point, which gives its children one by one.
//! A cut only marks choice points, so that what it removed can still be drawn.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::branches::{Branches, SldEdge};
use super::goals::{GoalContext, GoalLink, GoalList, GoalSelection};
use super::loops::SldCall;
use super::rules::{SldClause, SldProgram};
use super::spelling::VariableNames;
use super::trace::Trace;
use super::{DrawingLimits, End, Node};
use crate::budget::{Budget, Halt};
use crate::program::Program;
use crate::prolog::code::CompiledProgram;
use crate::prolog::store::{Cell, Heap, HeapMark, Trouble};
use crate::source::Span;

/// So many levels are drawn below the root, and below each node that is unfolded.
const MAX_DEPTH: usize = 1000;

/// Of the clauses that one cut removes, so many are drawn.
const CUT_CLAUSES_DRAWN: usize = 4;

pub(super) struct SldChoicePoint<'a> {
    pub node: usize,
    pub branches: Branches<'a>,
    /// The selected goal, whose variables a unifier shows.
    pub goal: Cell,
    pub cut_by: Option<Span>,
    mark: HeapMark,
    /// How many clauses with variables lie on the branch.
    clause_uses: usize,
    pub children: usize,
    cut_children: usize,
    /// What to go back to once the child that was unfolded is done.
    allowance: Option<Allowance>,
}

/// How much more may be drawn.
#[derive(Clone, Copy)]
struct Allowance {
    nodes: usize,
    depth: usize,
}

pub(super) struct SldSearch<'a> {
    pub program: &'a Program,
    pub code: &'a CompiledProgram,
    pub rules: &'a SldProgram,
    pub limits: &'a DrawingLimits,
    pub heap: Heap,
    pub names: VariableNames,
    pub query_variables: Vec<Cell>,
    pub links: Vec<GoalLink<'a>>,
    pub calls: Vec<SldCall>,
    pub choices: Vec<SldChoicePoint<'a>>,
    pub nodes: Vec<Node>,
    /// For each node, its parent and the clause that led to it.
    pub edges: Vec<(usize, Option<&'a SldClause>)>,
    pub answers: u64,
    /// The loops and open leaves so far. An inner tree that has one may lack answers.
    pub gaps: usize,
    /// Some if the run is traced rather than drawn.
    pub trace: Option<Trace>,
    allowance: Allowance,
    text_bytes: usize,
    /// Whether a depth-first run would have come this far.
    is_reached: bool,
    /// The budget has run out, so nothing more may be computed.
    is_stopped: bool,
    reason: Option<String>,
}

impl<'a> SldSearch<'a> {
    pub fn new(
        program: &'a Program,
        code: &'a CompiledProgram,
        rules: &'a SldProgram,
        limits: &'a DrawingLimits,
        budget: &Budget,
    ) -> Self {
        let mut heap = code.constants.clone();
        heap.budget = budget.clone();
        heap.boundary = usize::MAX;
        let query_variables: Vec<_> = rules.query.variables.iter().map(|_| heap.fresh()).collect();
        Self {
            program,
            code,
            rules,
            limits,
            heap,
            names: VariableNames::of_query(&rules.query.variables, &query_variables),
            query_variables,
            links: Vec::new(),
            calls: Vec::new(),
            choices: Vec::new(),
            nodes: Vec::new(),
            edges: Vec::new(),
            answers: 0,
            gaps: 0,
            trace: None,
            allowance: Allowance { nodes: limits.nodes.max(1), depth: MAX_DEPTH },
            text_bytes: 0,
            is_reached: true,
            is_stopped: false,
            reason: None,
        }
    }

    pub fn run(mut self) -> (Vec<Node>, Option<String>) {
        self.walk();
        (self.nodes, self.reason)
    }

    pub fn run_traced(mut self) -> Trace {
        (self.trace, self.allowance.depth) = (Some(Trace::default()), usize::MAX);
        self.walk();
        let reason = self.reason.take();
        self.into_trace(reason)
    }

    fn walk(&mut self) {
        let context = GoalContext { cut: Some(0), caller: None };
        let mut variables = self.query_variables.clone();
        let goals = self.push_body(&self.rules.query, &mut variables, context, None);
        let root = self.add_node(0, None, SldEdge::step("", goals));
        self.expand(root, goals);
        // A trace has no use for what a run does not reach.
        while !self.choices.is_empty() && (self.is_reached || self.trace.is_none()) {
            self.advance();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.heap.bytes() + size_of_val(&self.links[..]) + self.text_bytes
    }

    /// Draws the next child of the newest choice point, or else drops that.
    fn advance(&mut self) {
        let newest = self.choices.len() - 1;
        self.go_back_to(newest);
        let SldChoicePoint { node: parent, children, cut_by, .. } = self.choices[newest];
        let key = FxBuildHasher.hash_one((self.nodes[parent].key, children + 1));
        let is_unfolded = self.limits.unfold.contains(&key) && !self.is_stopped;
        let has_room = self.allowance.nodes > 0 && self.nodes[parent].depth < self.allowance.depth;
        let is_followed = cut_by.is_none() && (has_room || is_unfolded);

        let edge = self.next_edge(is_followed, self.is_stopped).and_then(|edge| {
            self.check_trouble()?;
            Ok(edge)
        });
        let edge = match edge {
            Ok(Some(edge)) => edge,
            Ok(None) => return self.drop_choice(),
            Err(halt) => {
                let node = match children {
                    0 => parent,
                    _ => self.add_node(key, Some(parent), SldEdge::step("error", None)),
                };
                self.halt(node, halt);
                self.choices.pop();
                return;
            }
        };
        let goals = edge.goals;
        self.choices[newest].children += 1;
        let node = self.add_node(key, Some(parent), edge);
        if let Some(cut) = cut_by {
            self.end_by_cut(node, cut);
        } else if !is_followed {
            self.leave_open(node);
        } else {
            if is_unfolded {
                self.choices[newest].allowance = Some(self.allowance);
                let depth = self.nodes[node].depth + MAX_DEPTH;
                self.allowance = Allowance { nodes: self.limits.nodes.max(1), depth };
            }
            self.expand(node, goals);
        }
    }

    fn go_back_to(&mut self, choice: usize) {
        let choice = &mut self.choices[choice];
        self.heap.undo(choice.mark);
        self.names.go_back(choice.mark, choice.clause_uses);
        if let Some(before) = choice.allowance.take() {
            self.allowance.nodes = self.allowance.nodes.max(before.nodes);
        }
    }

    /// Takes back a clause that was tried at the newest choice point.
    pub(super) fn retry(&mut self) {
        self.go_back_to(self.choices.len() - 1);
    }

    fn drop_choice(&mut self) {
        let Some(choice) = self.choices.pop() else { return };
        if let Some((end, note)) = self.ending(&choice) {
            self.end(choice.node, end, note);
        }
    }

    fn add_node(&mut self, key: u64, parent: Option<usize>, edge: SldEdge<'a>) -> usize {
        let (depth, nesting) = parent.map_or((0, 0), |parent| {
            (self.nodes[parent].depth + 1, self.nodes[parent].nesting + usize::from(edge.is_inner))
        });
        let goals =
            if self.trace.is_some() { Vec::new() } else { self.goal_texts(None, edge.goals) };
        self.text_bytes += 2 * size_of::<Node>()
            + goals.iter().chain(&edge.unifier).map(|text| 3 * text.len()).sum::<usize>();
        self.edges.push((parent.unwrap_or_default(), edge.rule));
        self.nodes.push(Node {
            key,
            depth,
            nesting,
            goals,
            clause: edge.rule.map(|rule| rule.span).or(edge.forward),
            step: edge.step,
            unifier: edge.unifier,
            selected: None,
            end: None,
            note: None,
            answer: None,
            ancestor: None,
            is_reached: self.is_reached,
            can_unfold: false,
        });
        self.nodes.len() - 1
    }

    /// Ends the node, or gives it a choice point.
    fn expand(&mut self, node: usize, goals: GoalList) {
        self.allowance.nodes = self.allowance.nodes.saturating_sub(1);
        let (_, resolved_with) = self.edges[node];
        if self.nodes[node].clause.is_some() && resolved_with.is_none() {
            let note = "model generation decides what this clause derives, not resolution";
            self.note_gap(note);
            return self.end(node, End::Open, Some(note.into()));
        }
        let outcome = match self.select(goals) {
            GoalSelection::Answer => return self.answer(node),
            GoalSelection::InnerAnswer(choice) => self.inner_answer(node, choice),
            GoalSelection::Waiting(goal) => {
                self.nodes[node].selected = Some(goal.site.span);
                let note = "every goal waits for a value, and nothing gives one";
                self.note_gap(note);
                return self.end(node, End::Open, Some(note.into()));
            }
            GoalSelection::Goal(goal, rest) => {
                let shown = rest.filter(|_| self.trace.is_none());
                self.nodes[node].goals = self.goal_texts(Some(goal), shown);
                self.nodes[node].selected = Some(goal.site.span);
                self.resolve(node, goal, rest).map(|()| self.trace_call(node, goal))
            }
        };
        let within_budget =
            self.heap.budget.check().and(self.heap.budget.check_memory(self.bytes()));
        if let Err(halt) = outcome.and(self.check_trouble()).and(within_budget.map_err(Halt::from))
        {
            self.choices.pop_if(|choice| choice.node == node);
            self.halt(node, halt);
        }
    }

    pub(super) fn push_choice(&mut self, node: usize, goal: Cell, branches: Branches<'a>) {
        self.choices.push(SldChoicePoint {
            node,
            branches,
            goal,
            cut_by: None,
            mark: self.heap.mark(),
            clause_uses: self.names.clause_uses,
            children: 0,
            cut_children: 0,
            allowance: None,
        });
    }

    pub(super) fn check_trouble(&mut self) -> Result<(), Halt> {
        match self.heap.trouble.take() {
            None => Ok(()),
            Some(Trouble::Stopped(stop)) => Err(stop.into()),
            Some(Trouble::Cyclic) => Err(Halt::Undecided("this would build a cyclic term".into())),
        }
    }

    pub(super) fn end(&mut self, node: usize, end: End, note: Option<String>) {
        (self.nodes[node].end, self.nodes[node].note) = (Some(end), note);
    }

    fn answer(&mut self, node: usize) {
        self.nodes[node].answer = Some(self.current_answer());
        self.end(node, End::Answer, None);
        self.answers += 1;
        if self.is_reached && Some(self.answers) == self.limits.answers {
            (self.is_reached, self.allowance.nodes) = (false, 0);
            self.trace_proof(node);
        }
    }

    /// A drawing goes on past a branch that it cannot decide. A trace would then blame the wrong goal.
    fn note_gap(&mut self, note: &str) {
        match self.trace {
            Some(_) => self.interrupt(|| note.into()),
            None => self.gaps += 1,
        }
    }

    /// A depth-first run does not get past this point.
    pub(super) fn interrupt(&mut self, reason: impl FnOnce() -> String) {
        self.gaps += 1;
        if std::mem::replace(&mut self.is_reached, false) {
            self.reason = Some(reason());
        }
    }

    fn halt(&mut self, node: usize, halt: Halt) {
        if let Halt::Stopped(_) = halt {
            self.is_stopped = true;
            self.reason = Some(halt.to_string());
        }
        self.interrupt(|| halt.to_string());
        self.allowance.nodes = 0;
        if self.nodes[node].end.is_none() {
            self.end(node, End::Open, Some(halt.to_string()));
        }
    }

    fn leave_open(&mut self, node: usize) {
        let reason = match self.trace {
            Some(_) => "the run has too many steps to be explained, and may not end",
            None => "the tree is larger than what is drawn",
        };
        self.interrupt(|| reason.into());
        self.allowance.nodes = 0;
        self.nodes[node].can_unfold = !self.is_stopped;
        let others =
            if self.drop_other_branches() { ", nor are the branches after it" } else { "" };
        self.end(node, End::Open, Some(format!("not followed{others}")));
    }

    fn end_by_cut(&mut self, node: usize, cut: Span) {
        let line = self.program.sources.location(cut).line;
        let is_written = self.program.sources.text(cut).ends_with('!');
        let cause = if is_written { "the cut" } else { "the success of the goal" };
        let mut note = format!("removed by {cause} on line {line}");
        let newest = self.choices.len() - 1;
        self.choices[newest].cut_children += 1;
        let has_clauses = self.nodes[node].clause.is_some();
        if (!has_clauses
            || self.choices[newest].cut_children == CUT_CLAUSES_DRAWN
            || self.is_stopped)
            && self.drop_other_branches()
        {
            note += ", as are the branches after it";
        }
        self.end(node, End::Cut, Some(note));
    }

    /// Drops the newest choice point, and says whether it had branches left.
    fn drop_other_branches(&mut self) -> bool {
        self.retry();
        let has_others = !self.is_stopped && self.has_other_branch();
        self.choices.pop();
        has_others
    }
}
