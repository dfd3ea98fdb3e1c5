//! Matsuo's conditions for a deterministic refutation. A predicate's last argument is its output.
//!
//! 1. In each body, the atoms whose output is a variable all have different variables there.
//! 2. For all input values, at most one clause of a predicate applies.

mod bounds;
mod order;
mod overlap;
mod pairs;

use rustc_hash::FxHashMap;

use order::inputs;
pub use order::{BodyOrder, body_order};

use crate::analysis::binding;
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Atom, Clause, Graph, Literal, LiteralKind, Mention, Program, Term, TermKind};
use crate::source::Span;

/// The `nondeterministic` reports. Those of a `#deterministic` predicate include the faults of the
/// predicates that compute values for it.
pub fn diagnostics(program: &Program, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    let mut reports = Vec::new();
    if program.deterministic.is_empty() {
        return Ok(reports);
    }
    let graph = Graph::new(&program.clauses);
    let mut is_seen = vec![false; graph.predicates.len()];
    let declared = program.deterministic.iter().filter_map(|declaration| {
        let number = graph.number(&declaration.predicate)?;
        (!std::mem::replace(&mut is_seen[number], true)).then_some((number, declaration))
    });
    let mut open: Vec<_> = declared.collect();
    while let Some((number, declaration)) = open.pop() {
        let clauses = graph.definitions[number].iter().map(|&at| &program.clauses[at]);
        let (clauses, forward): (Vec<_>, Vec<_>) = clauses.partition(|clause| clause.is_backward());
        let subject = if graph.predicates[number] == declaration.predicate {
            format!("`{}` is not deterministic", declaration.predicate)
        } else {
            let (helper, user) = (&graph.predicates[number], &declaration.predicate);
            format!("`{user}` is not deterministic, since `{helper}` is not")
        };
        let check = DeterminismCheck { program, subject, declaration };
        reports.extend(forward.first().map(|clause| check.forward(clause)));
        reports.extend(pairs::first_overlap(&clauses, budget)?.map(|pair| check.overlap(pair)));
        for clause in clauses {
            budget.tick()?;
            reports.extend(check.shared_output(clause));
            reports.extend(check.range(clause));
            for helper in computing_calls(clause).filter_map(|atom| graph.number(&atom.predicate()))
            {
                if !std::mem::replace(&mut is_seen[helper], true) {
                    open.push((helper, declaration));
                }
            }
        }
    }
    reports.sort_by_key(|report| report.span);
    Ok(reports)
}

/// Whether the clauses of one predicate pass condition 2.
pub(crate) fn are_exclusive(clauses: &[&Clause], budget: &Budget) -> Result<bool, Stop> {
    pairs::first_overlap(clauses, budget).map(|overlap| overlap.is_none())
}

/// The calls whose output is not known beforehand. Any other call only tests.
fn computing_calls(clause: &Clause) -> impl Iterator<Item = &Atom> {
    let mut bound = inputs(clause);
    let order = if clause.body.is_empty() { BodyOrder::default() } else { body_order(clause) };
    order.ready.into_iter().chain(order.stuck).filter_map(move |at| {
        let literal = &clause.body[at];
        let is_open = literal.terms().last().is_some_and(|last| !binding::is_bound(last, &bound));
        binding::bind(literal, &mut bound);
        literal.positive().filter(|_| is_open)
    })
}

/// The last argument, as it is written.
fn output(literal: &Literal) -> Option<&Term> {
    match &literal.kind {
        LiteralKind::Atom(atom) => atom.arguments.last(),
        LiteralKind::Successor(pair) => pair.iter().max_by_key(|term| term.span.start),
        _ => None,
    }
}

struct DeterminismCheck<'a> {
    program: &'a Program,
    subject: String,
    declaration: &'a Mention,
}

impl DeterminismCheck<'_> {
    fn report(&self, span: Span, fault: &str) -> Diagnostic {
        Diagnostic::new(Code::Nondeterministic, span, format!("{}: {fault}", self.subject))
    }

    fn declared(&self, report: Diagnostic) -> Diagnostic {
        report.with_related(self.declaration.span, "declared deterministic here")
    }

    fn shared_output(&self, clause: &Clause) -> Option<Diagnostic> {
        let mut producers = FxHashMap::default();
        let (variable, first, second) = clause.body.iter().find_map(|literal| {
            let term = output(literal)?;
            let variable = term.as_variable()?;
            producers.insert(variable, term.span).map(|first| (variable, first, term.span))
        })?;
        let name = &clause.variables[variable.index()];
        let fault = format!("two atoms of one body have the output `{name}` (condition 1)");
        let help = format!("give this one a new variable, and compare it with `{name}` using `=`");
        let report = self.report(second, &fault).with_label("the second output").with_help(help);
        Some(self.declared(report.with_related(first, "the first output")))
    }

    fn overlap(&self, pairs::Overlap { earlier, later, example }: pairs::Overlap) -> Diagnostic {
        let head = |clause: &Clause| clause.single_head().map_or(clause.span, |head| head.span);
        let [first, second] =
            [earlier, later].map(|clause| self.program.sources.location(clause.span).line);
        let clauses = if first == second {
            format!("two clauses on line {first}")
        } else {
            format!("the clauses on lines {first} and {second}")
        };
        let report = self
            .report(head(later), &format!("{clauses} overlap (condition 2)"))
            .with_label(format!("nothing rules out either for `{example}`"))
            .with_help("tell them apart by their heads, by `pred` or by a comparison of the inputs")
            .with_related(head(earlier), "the other clause");
        self.declared(report)
    }

    fn range(&self, clause: &Clause) -> Option<Diagnostic> {
        let is_range = |term: &&Term| term.any(&|inner| matches!(inner.kind, TermKind::Range(_)));
        let given = inputs(clause);
        let enumerates = |literal: &&Literal| {
            literal.terms().iter().any(|side| !is_range(&side) && !binding::is_bound(side, &given))
        };
        let in_body = clause.body.iter().filter(enumerates).flat_map(Literal::terms);
        let range =
            clause.single_head()?.arguments.last().into_iter().chain(in_body).find(is_range)?;
        let fault = "a range gives several values for one input (condition 2)";
        Some(self.declared(self.report(range.span, fault)))
    }

    fn forward(&self, clause: &Clause) -> Diagnostic {
        let report = self
            .report(clause.span, "a forward clause derives it")
            .with_help("only facts and `:-` clauses with one head atom can be run top-down");
        self.declared(report)
    }
}
