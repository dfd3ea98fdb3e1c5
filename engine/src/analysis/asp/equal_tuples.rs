//! `arithmetic`: the tuples of a sum are a set, so equal ones count once.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit, Severity};
use crate::program::Program;
use crate::program::asp::{
    AggregateFunction, Literal, Sign, Statement, StatementKind, Term, TermKind,
};
use crate::source::Span;

/// An element of a sum, or a cost.
struct Summand<'a> {
    statement: &'a Statement,
    /// With the priority of a cost.
    terms: Vec<&'a Term>,
    is_weight_alone: bool,
    condition: Vec<&'a Literal>,
}

pub(super) fn equal_tuples(program: &Program, reports: &mut Vec<Diagnostic>) {
    let mut costs = Vec::new();
    for statement in program.asp.all() {
        if let StatementKind::Minimize { weight, priority, tuple } = &statement.kind {
            let terms = [weight].into_iter().chain(priority).chain(tuple).collect();
            let condition = statement.body_literals().collect();
            costs.push(Summand { statement, terms, is_weight_alone: tuple.is_empty(), condition });
        }
        let is_sum =
            |function| matches!(function, AggregateFunction::Sum | AggregateFunction::SumPositive);
        for sum in statement.aggregates().filter(|aggregate| is_sum(aggregate.function)) {
            let summands = sum.elements.iter().map(|element| Summand {
                statement,
                terms: element.tuple.iter().collect(),
                is_weight_alone: element.tuple.len() == 1,
                condition: element.literals().collect(),
            });
            let mut global = FxHashSet::default();
            for literal in statement.body_literals() {
                literal.visit_terms(&mut |term| {
                    term.visit_variables(&mut |it, _| _ = global.insert(it.index()))
                });
            }
            check(program, &summands.collect::<Vec<_>>(), &global, reports);
        }
    }
    check(program, &costs, &FxHashSet::default(), reports);
}

fn check(
    program: &Program,
    summands: &[Summand],
    global: &FxHashSet<usize>,
    reports: &mut Vec<Diagnostic>,
) {
    let mut first_of = FxHashMap::<(String, bool), Span>::default();
    for (index, summand) in summands.iter().enumerate() {
        let (Some(first), Some(last)) = (summand.terms.first(), summand.terms.last()) else {
            continue;
        };
        let span = first.span.to(last.span);
        let is_ground = |term: &&Term| !term.any(&|it| matches!(it.kind, TermKind::Variable(_)));
        // `#maximize` negates the weight that is written.
        let key = || (program.sources.text(span).replace(' ', ""), first.integer_value() < Some(0));
        let earlier =
            summand.terms.iter().all(is_ground).then(|| *first_of.entry(key()).or_insert(span));
        if let Some(earlier) = earlier.filter(|&earlier| earlier != span) {
            let message =
                format!("equal tuples count once, and `{}` stands twice", quote(program, span));
            let report = note(program, span, message, &(index + 1).to_string());
            reports.push(report.with_related(earlier, "the same tuple"));
        } else if let Some(names) = left_out(summand, global) {
            let message = format!(
                "equal tuples count once, so instances with the same `{}` add it only once",
                quote(program, first.span)
            );
            reports.push(note(program, span, message, &names));
        }
    }
}

/// The variables that tell apart the instances of a summand that has only a weight.
fn left_out(summand: &Summand, global: &FxHashSet<usize>) -> Option<String> {
    let mut seen = FxHashSet::default();
    summand.terms.iter().for_each(|term| term.visit_variables(&mut |it, _| _ = seen.insert(it)));
    let mut names = Vec::new();
    let is_binder = |literal: &&&Literal| literal.sign == Sign::Plain && literal.atom().is_some();
    for literal in summand.condition.iter().filter(is_binder) {
        literal.visit_terms(&mut |term| {
            term.visit_variables(&mut |variable, _| {
                let name = summand.statement.variables[variable.index()].as_str();
                if name != "_" && !global.contains(&variable.index()) && seen.insert(variable) {
                    names.push(name);
                }
            });
        });
    }
    (summand.is_weight_alone && !names.is_empty()).then(|| names.join(","))
}

fn note(program: &Program, tuple: Span, message: String, addition: &str) -> Diagnostic {
    let text = program.sources.text(tuple);
    let report = Diagnostic::new(Code::Arithmetic, tuple, message)
        .with_severity(Severity::Information)
        .with_help(format!(
            "to count each, make the tuples differ, as in `{},{addition}`",
            quote(program, tuple)
        ));
    // The span of a term leaves out the brackets around it.
    let after = &program.sources.get(tuple.file).text()[tuple.range().end..];
    match text.is_empty() || after.trim_start().starts_with(')') {
        true => report,
        false => report.with_ranked_fix(
            format!("Add `{addition}` to the tuple, so that each counts"),
            vec![Edit::insert_after(tuple, format!(",{addition}"))],
            // Counting equal tuples once may be meant.
            false,
        ),
    }
}
