//! What happens before a query or a test is run: the program's directives run, in their order.

use std::time::Duration;

use super::Rule;
use super::code::{CompiledProgram, ProcedureId};
use super::compile::Compiler;
use super::library::is_protected;
use super::run::Execution;
use super::world::World;
use crate::budget::{Budget, Halt, Stop};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::program::{Clause, Program, Query};

/// The directives together may take half of the time that is left, or this if there is no limit.
const DIRECTIVE_TIME: Duration = Duration::from_secs(10);

/// A fresh world in which the directives have run, and warnings about those that went wrong.
pub fn load(
    compiler: &mut Compiler,
    program: &Program,
    runs_initialization: bool,
    budget: &Budget,
) -> Result<(World, Vec<Diagnostic>), Stop> {
    let (world, mut notes) = (World::default(), Vec::new());
    if !program.dialect().is_top_down {
        return Ok((world, notes));
    }
    let is_named = |directive: &Query, names: &[&str]| matches!(&directive.body[..], [only] if only.positive().is_some_and(|it| names.contains(&&*it.name)));
    let (late, early): (Vec<_>, Vec<_>) = (program.directives.iter())
        .filter(|directive| !is_named(directive, &["begin_tests", "end_tests", "run_tests"]))
        .partition(|directive| is_named(directive, &["initialization"]));
    let share =
        budget.clone().with_time(budget.remaining().map_or(DIRECTIVE_TIME, |time| time / 2));
    let late_runs =
        late.iter().filter(|_| runs_initialization).map(|&directive| (directive, budget));
    for (directive, budget_of_it) in early.into_iter().map(|it| (it, &share)).chain(late_runs) {
        let is_undecided = program.prolog.undecided.iter().any(|it| it.covers(directive.span));
        if compiler.code.rule == Rule::Ranked || is_undecided {
            world.is_incomplete.set(true);
            continue;
        }
        let procedure = compiler.query(directive, budget)?;
        notes.extend(run_directive(
            &compiler.code,
            program,
            &world,
            (directive, procedure),
            budget_of_it,
        ));
        budget.check()?;
    }
    if let Some(skipped) =
        late.first().filter(|_| !runs_initialization && program.prolog.has_changes())
    {
        let message = "this goal is not run, so what it would assert is missing";
        let note = Diagnostic::new(Code::Unsupported, skipped.span, message);
        notes.push(
            note.with_severity(Severity::Information).with_help("`--initialization` runs it"),
        );
    }
    Ok((world, notes))
}

fn run_directive(
    code: &CompiledProgram,
    program: &Program,
    world: &World,
    (directive, procedure): (&Query, ProcedureId),
    budget: &Budget,
) -> Option<Diagnostic> {
    let mut run = Execution::new(code, program, world, (directive, procedure), budget);
    let report = match run.next_answer().map_err(|halt| *halt) {
        Ok(true) => return None,
        Err(_) if run.has_halted => return None,
        Ok(false) => Diagnostic::new(Code::Exception, directive.span, "this directive failed"),
        Err(halt) => {
            world.output.borrow_mut().captures.clear();
            world.is_incomplete.set(world.is_incomplete.get() || run.exception.is_none());
            match halt {
                Halt::Error(report)
                    if report.span == directive.span || directive.span.covers(report.span) =>
                {
                    *report
                }
                Halt::Error(report) => report.with_related(directive.span, "in this directive"),
                other => {
                    let message = format!("this directive was not run to its end: {other}");
                    Diagnostic::new(Code::Limit, directive.span, message)
                }
            }
        }
    };
    Some(report.with_severity(Severity::Warning))
}

/// A warning for each built-in that a Prolog program tries to define.
#[doc(hidden)]
pub fn refused_clauses(program: &Program) -> Vec<Diagnostic> {
    if !program.dialect().is_top_down {
        return Vec::new();
    }
    let heads = program.clauses.iter().flat_map(Clause::head_atoms);
    let mut heads = Vec::from_iter(heads.filter(|head| is_protected(&head.predicate())));
    heads.dedup_by_key(|head| head.predicate());
    let refusal = |head: &crate::program::Atom| {
        let message =
            format!("the clauses for `{}` are refused, since it is built in", head.predicate());
        let report = Diagnostic::new(Code::RedefinedBuiltIn, head.name_span, message);
        report.with_severity(Severity::Warning).with_help("give the predicate another name")
    };
    heads.into_iter().map(refusal).collect()
}
