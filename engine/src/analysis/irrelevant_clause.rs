//! `irrelevant-clause`: a clause that can serve no goal and no query, whatever is derived.
//!
//! The test is on predicates, so it holds for every candidate. A disjunction serves when any of its
//! atoms does, since `in(X) ; out(X)` is how a program chooses even if nothing asks for `out`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::refutation::{clashing, is_goal, self_refuting};
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Atom, Clause, Graph, Predicate, Program};
use crate::source::FileId;

/// A large table of facts is marked only this far.
const MOST_FOR_A_PREDICATE: usize = 100;

pub(super) fn irrelevant_clause(program: &Program, earlier: &[Diagnostic]) -> Vec<Diagnostic> {
    let goals = program.clauses.iter().filter(|clause| clause.is_negative()).map(|it| it.span);
    let asked = goals.chain(program.queries.iter().map(|query| query.span));
    let files: FxHashSet<FileId> = asked.map(|span| span.file).collect();
    if files.is_empty() || !is_fully_known(program, earlier) {
        return Vec::new();
    }
    let clauses: Vec<&Clause> = program.clauses.iter().chain(&program.abducibles).collect();
    let graph = Graph::of(clauses.iter().copied());
    if graph.number(&Predicate::new(Atom::EQUALITY, 2)).is_some() {
        return Vec::new();
    }
    let serves = graph.cone(roots(program, &graph, &clauses));
    let mut counts = FxHashMap::<usize, usize>::default();
    let mut reports = Vec::new();
    for clause in clauses.iter().filter(|it| !is_goal(it) && files.contains(&it.span.file)) {
        let mut heads = clause.head_atoms().filter_map(|atom| graph.number(&atom.predicate()));
        let Some(first) = heads.next() else { continue };
        let count = counts.entry(first).or_default();
        if !serves[first] && !heads.any(|head| serves[head]) && *count < MOST_FOR_A_PREDICATE {
            *count += 1;
            reports.push(report(clause, &graph.predicates[first]));
        }
    }
    reports
}

/// What is unread or misspelt may be just what needs the clause. Prolog is called from outside,
/// and the point of an answer-set program is its models.
fn is_fully_known(program: &Program, earlier: &[Diagnostic]) -> bool {
    let is_misspelling =
        |report: &Diagnostic| report.code == Code::UndefinedPredicate && !report.related.is_empty();
    !(program.dialect().is_top_down || program.dialect().is_answer_set)
        && program.formulas.is_empty()
        && program.broken.is_empty()
        && program.unsupported.is_empty()
        && program.includes.iter().all(|include| include.file.is_some())
        && !earlier.iter().any(is_misspelling)
}

fn roots(program: &Program, graph: &Graph, clauses: &[&Clause]) -> Vec<usize> {
    let mut roots = self_refuting(program, graph, |number| clauses[number]);
    roots.extend(clashing(graph).flatten());
    let goals = program.clauses.iter().filter(|clause| is_goal(clause));
    let literals = (goals.flat_map(|goal| goal.body.iter().chain(goal.conditions())))
        .chain(program.queries.iter().flat_map(|query| &query.body));
    roots.extend(literals.filter_map(|literal| graph.number(&literal.atom()?.predicate())));
    let modes = program.modes.iter().map(|mode| &mode.mention);
    roots.extend(program.shown.iter().chain(modes).filter_map(|it| graph.number(&it.predicate)));
    roots
}

fn report(clause: &Clause, head: &Predicate) -> Diagnostic {
    let message = format!("no goal or query depends on `{head}`");
    Diagnostic::new(Code::IrrelevantClause, clause.span, message)
        .with_label("this clause can change no verdict and no answer")
}
