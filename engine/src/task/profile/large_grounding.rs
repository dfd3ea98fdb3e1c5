//! `large-grounding`: a rule with so many instances that the program may never be solved.

use super::instance_count;
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::ground::{StatementCost, asp};
use crate::program::Program;
use crate::program::asp::{Sign, Statement, Term, TermKind};
use crate::source::Span;

/// Solving takes about a gigabyte for so many ground rules.
const MANY_RULES: u64 = 5_000_000;
/// Instances that facts settle leave no rules. So many take several seconds.
const MANY_SETTLED: u64 = 100_000_000;

/// A check instantiates for only so long, and then estimates the rule that it has reached.
const CHECK_STEPS: u64 = 300_000;
const CHECK_BYTES: usize = 64 << 20;
/// With more statements, even compiling them would hold a check up.
const CHECK_STATEMENTS: usize = 20_000;

/// The program must have no errors.
pub(in crate::task) fn lint(program: &Program) -> Vec<Diagnostic> {
    let statements = &program.asp.statements;
    let is_join = |statement: &Statement| {
        statement.variables.len() > 1 && statement.premises().nth(1).is_some()
    };
    if statements.len() > CHECK_STATEMENTS
        || !program.unsupported.is_empty()
        || !statements.iter().any(is_join)
    {
        return Vec::new();
    }
    let trial = Budget::unlimited().with_steps(CHECK_STEPS).with_memory(CHECK_BYTES);
    warnings(program, &asp::profile(program, &trial).unwrap_or_default().statements)
}

pub(super) fn warnings(program: &Program, costs: &[StatementCost]) -> Vec<Diagnostic> {
    let is_large = |cost: &&StatementCost| {
        let most = if cost.is_settled { MANY_SETTLED } else { MANY_RULES };
        cost.estimate.unwrap_or(cost.instances) >= most
    };
    costs.iter().filter(is_large).map(|cost| warning(program, cost)).collect()
}

fn warning(program: &Program, cost: &StatementCost) -> Diagnostic {
    let count = instance_count(cost.instances, cost.estimate, cost.is_complete);
    let message = format!("this rule has {count} ground instances");
    let warning = Diagnostic::new(Code::LargeGrounding, cost.span, message);
    let statement = program.asp.statements.iter().find(|statement| statement.span == cost.span);
    let unused = statement.map(unused_variables).unwrap_or_default();
    if unused.is_empty() {
        return warning.with_help(
            "each variable multiplies them: split the rule, or count with an aggregate",
        );
    }
    let names = unused.iter().map(|&span| format!("`{}`", program.sources.text(span)));
    let names = Vec::from_iter(names).join(", ");
    let edits = unused.iter().map(|&span| Edit::replace(span, "_")).collect();
    warning
        .with_help(format!(
            "nothing else uses {names}: with `_` there, its values add no instances"
        ))
        .with_fix(format!("Project {names} away with `_`"), edits)
}

/// The named variables that stand only once in the statement, in a positive atom of its body.
fn unused_variables(statement: &Statement) -> Vec<Span> {
    let mut occurrences = vec![0; statement.variables.len()];
    statement.visit_terms(&mut |term| {
        term.visit_variables(&mut |variable, _| occurrences[variable.index()] += 1);
    });
    let positive = statement.body_literals().filter(|literal| literal.sign == Sign::Plain);
    let atoms = positive.filter_map(|literal| literal.atom()).filter(|atom| atom.pool.len() == 1);
    let mut terms = Vec::<&Term>::from_iter(atoms.flat_map(|atom| &atom.pool[0]));
    let mut unused = Vec::new();
    // A variable in arithmetic is solved for, and cannot be projected.
    while let Some(term) = terms.pop() {
        match &term.kind {
            TermKind::Function(_, arguments) => terms.extend(arguments),
            TermKind::Variable(variable)
                if occurrences[variable.index()] == 1
                    && statement.variables[variable.index()] != "_" =>
            {
                unused.push(term.span);
            }
            _ => {}
        }
    }
    unused.sort_unstable();
    unused
}
