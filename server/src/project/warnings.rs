//! The warnings that a run shows with its result.
//!
//! A misspelt predicate stops nothing: it only makes answers and models vanish.

use std::time::Duration;

use mgtp_engine::analysis;
use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::program::{Atom, Clause, Graph, Program, Query};
use mgtp_engine::source::Span;
use mgtp_engine::task::{self, CheckCache, QueryReport};

use super::Project;

impl Project {
    /// Those that bear on the answers to `queries`, or on the whole program if there are none.
    pub fn run_warnings(
        &self,
        program: &Program,
        queries: &[&Query],
        budget: &Budget,
    ) -> Vec<Diagnostic> {
        let mut warnings = mgtp_engine::prolog::refused_clauses(program);
        self.apply_levels(&mut warnings);
        warnings.extend(self.bearing_on(program, queries, analysis::undefined(program, budget)));
        warnings
    }

    /// The loops that `check` knows of, if a Prolog run has reached a limit. The run has left no time
    /// for finding them, so this takes a little of its own.
    pub fn loop_warnings(
        &self,
        program: &Program,
        query: &Query,
        report: &QueryReport,
    ) -> Vec<Diagnostic> {
        const TIME: Duration = Duration::from_millis(300);
        let is_reason = |stop: Stop| report.reason == Some(stop.to_string());
        if !program.dialect().is_top_down || !(is_reason(Stop::Time) || is_reason(Stop::Memory)) {
            return Vec::new();
        }
        let budget = Budget::unlimited().with_time(TIME);
        let mut loops = task::check(program, &budget, &mut CheckCache::default());
        loops.retain(|found| found.code == Code::InfiniteSld);
        self.bearing_on(program, &[query], loops)
    }

    fn bearing_on(
        &self,
        program: &Program,
        queries: &[&Query],
        mut warnings: Vec<Diagnostic>,
    ) -> Vec<Diagnostic> {
        self.apply_levels(&mut warnings);
        if !warnings.is_empty() {
            let mut unused = unused_statements(program, queries);
            unused.sort_unstable();
            warnings.retain(|warning| {
                let before = &unused[..unused.partition_point(|span| starts_by(*span, warning))];
                !before.last().is_some_and(|statement| statement.covers(warning.span))
            });
        }
        warnings
    }
}

fn starts_by(statement: Span, warning: &Diagnostic) -> bool {
    (statement.file, statement.start) <= (warning.span.file, warning.span.start)
}

/// The statements that the run takes no account of.
fn unused_statements(program: &Program, queries: &[&Query]) -> Vec<Span> {
    let others = program.queries.iter().filter(|query| !queries.contains(query));
    let mut unused = Vec::from_iter(others.map(|query| query.span));
    // An answer-set program is solved whole, and has one warning for all uses of a predicate.
    if queries.is_empty() || program.dialect().is_answer_set {
        return unused;
    }
    let graph = Graph::new(&program.clauses);
    let is_needed = needed_predicates(program, &graph, queries);
    let is_unused = |clause: &&Clause| {
        let mut heads = clause.head_atoms().filter_map(|head| graph.number(&head.predicate()));
        !clause.is_negative() && !heads.any(|head| is_needed[head])
    };
    unused.extend(program.clauses.iter().filter(is_unused).map(|clause| clause.span));
    unused.extend(program.shown.iter().map(|mention| mention.span));
    unused
}

/// For each predicate, whether the answers may depend on it.
fn needed_predicates(program: &Program, graph: &Graph, queries: &[&Query]) -> Vec<bool> {
    let mut roots = Vec::new();
    let mut add = |atom: &Atom| roots.extend(graph.number(&atom.predicate()));
    for literal in queries.iter().flat_map(|query| &query.body) {
        literal.visit_atoms(&mut add);
    }
    // An answer must lie in a model, and these can rule one out or allow one.
    let constraints = program.clauses.iter().filter(|clause| clause.is_negative());
    for clause in constraints.chain(&program.abducibles) {
        clause.visit_atoms(&mut add);
    }
    if program.dialect().runs_both_ways {
        roots.extend((0..graph.predicates.len()).filter(|&at| !graph.component(at).is_fixed));
    }
    roots.extend(program.indirect_calls.iter().filter_map(|call| graph.number(&call.predicate)));
    graph.cone(roots)
}
