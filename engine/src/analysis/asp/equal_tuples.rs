//! The tuples of a sum are a set, so equal ones count once. That is a `collapsed-tuple` where it is
//! most likely a mistake, and else an `arithmetic` note.

use rustc_hash::{FxHashMap, FxHashSet};

use super::global_variable::tests_existence;
use crate::analysis::interface::is_fact;
use crate::analysis::naming::{Naming, lone_variables};
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit, Severity};
use crate::program::asp::{
    Aggregate, AggregateFunction, Element, Literal, Sign, Statement, StatementKind, Term, TermKind,
};
use crate::program::{Program, Variable};
use crate::source::Span;

/// An element of a sum, or a cost.
struct Summand<'a> {
    statement: &'a Statement,
    /// With the priority of a cost.
    terms: Vec<&'a Term>,
    is_weight_alone: bool,
    condition: Vec<&'a Literal>,
}

pub(super) fn equal_tuples(program: &Program, naming: &Naming, reports: &mut Vec<Diagnostic>) {
    let mut costs = Vec::new();
    for statement in program.asp.all() {
        if let StatementKind::Minimize { weight, priority, tuple } = &statement.kind {
            let terms = [weight].into_iter().chain(priority).chain(tuple).collect();
            let condition = statement.body_literals().collect();
            costs.push(Summand { statement, terms, is_weight_alone: tuple.is_empty(), condition });
        }
        for sum in statement.aggregates().filter(|aggregate| counts_tuples(aggregate)) {
            let summands = sum.elements.iter().map(|element| Summand {
                statement,
                terms: element.tuple.iter().collect(),
                is_weight_alone: matches!(&element.tuple[..], [only] if sum.function != AggregateFunction::Count || sum.elements.len() == 1 && only.integer_value().is_some()),
                condition: element.literals().collect(),
            });
            let mut global = FxHashSet::default();
            for literal in statement.body_literals() {
                literal.visit_terms(&mut |term| {
                    term.visit_variables(&mut |it, _| _ = global.insert(it.index()))
                });
            }
            check(program, naming, &summands.collect::<Vec<_>>(), &global, reports);
        }
    }
    check(program, naming, &costs, &FxHashSet::default(), reports);
}

/// Not where it only asks whether there is a tuple, as `1 #sum { 1 : a(X) ; 1 : b }` does.
fn counts_tuples(aggregate: &Aggregate) -> bool {
    let is_positive =
        |element: &Element| element.tuple.first().and_then(Term::integer_value) > Some(0);
    match aggregate.function {
        AggregateFunction::Sum if !aggregate.elements.iter().all(is_positive) => true,
        AggregateFunction::Count if aggregate.elements.len() > 1 => false,
        AggregateFunction::Count | AggregateFunction::Sum | AggregateFunction::SumPositive => {
            !tests_existence(aggregate)
        }
        _ => false,
    }
}

fn check(
    program: &Program,
    naming: &Naming,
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
            continue;
        }
        let mut left_out = left_out(summand, global);
        let lone = if naming.avoids_lone_variables() {
            lone_variables(summand.statement)
        } else {
            Vec::new()
        };
        let is_lone = |variable: &Variable| lone.iter().any(|(it, _)| it == variable);
        let has_lone = left_out.iter().any(is_lone);
        let is_constant = first.integer_value().is_some();
        let is_mistake = has_lone
            || summand.is_weight_alone
                && !left_out.is_empty()
                && (is_constant || has_equal_weights(program, summand));
        if !summand.is_weight_alone {
            left_out.retain(is_lone);
        }
        let names = left_out.iter().map(|it| summand.statement.variables[it.index()].as_str());
        let names = Vec::from_iter(names).join(",");
        if is_mistake {
            let message = format!(
                "the tuple lacks `{names}`, so instances that differ only there count once"
            );
            let report = note(program, span, message, &names).with_severity(Severity::Warning);
            reports.push(Diagnostic { code: Code::CollapsedTuple, ..report });
        } else if !left_out.is_empty() {
            let message = format!(
                "equal tuples count once, so instances with the same `{}` add it only once",
                quote(program, first.span)
            );
            reports.push(note(program, span, message, &names));
        }
    }
}

/// The variables that tell apart the instances of a summand, and are not in its tuple.
fn left_out(summand: &Summand, global: &FxHashSet<usize>) -> Vec<Variable> {
    let mut seen = FxHashSet::default();
    summand.terms.iter().for_each(|term| term.visit_variables(&mut |it, _| _ = seen.insert(it)));
    let mut variables = Vec::new();
    let is_binder = |literal: &&&Literal| literal.sign == Sign::Plain && literal.atom().is_some();
    for literal in summand.condition.iter().filter(is_binder) {
        literal.visit_terms(&mut |term| {
            term.visit_variables(&mut |variable, _| {
                let name = summand.statement.variables[variable.index()].as_str();
                if name != "_" && !global.contains(&variable.index()) && seen.insert(variable) {
                    variables.push(variable);
                }
            });
        });
    }
    variables
}

/// Whether the weight comes from a table in which two rows have the same. A cost is also taken to
/// have equal weights if the text has no facts to show otherwise.
fn has_equal_weights(program: &Program, summand: &Summand) -> bool {
    let positive = summand.condition.iter().filter(|literal| literal.sign == Sign::Plain);
    // `#maximize` negates the weight that is written.
    let weight = match &summand.terms[0].kind {
        TermKind::Unary(_, operand) => operand,
        _ => summand.terms[0],
    };
    positive.filter_map(|literal| literal.atom()).any(|table| {
        let columns = &table.pool[0];
        let Some(at) = columns.iter().position(|it| it.kind == weight.kind) else {
            return false;
        };
        let facts = program.asp.all().filter(|statement| is_fact(statement));
        let atoms =
            facts.flat_map(Statement::head_atoms).filter(|(atom, _)| atom.name == table.name);
        let rows = atoms.flat_map(|(atom, _)| &atom.pool).filter(|row| row.len() == columns.len());
        let (mut rows, mut seen) = (rows.peekable(), FxHashSet::default());
        if rows.peek().is_none() {
            return matches!(summand.statement.kind, StatementKind::Minimize { .. });
        }
        rows.filter_map(|row| row[at].integer_value())
            .any(|weight| weight != 0 && !seen.insert(weight))
    })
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
