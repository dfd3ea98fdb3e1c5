//! Answers a query under the stable model semantics (Fujita, Iwayama and Hasegawa).
//!
//! An answer must be derived, and must lie in a stable model of the whole program. Where its
//! derivation depends on no split, the two are settled apart: first that there is a model, then the
//! answers, by any method. Otherwise [`bottom_up`] settles both at once.

mod abduction;
mod asp;
mod assuming;
mod bottom_up;
mod choices;
mod consistency;
mod derivation;
mod explain;
mod fallback;
mod finder;
mod report;
mod rules;
mod sat_finder;
mod saturation;
mod sink;
mod top_down;
mod tree_finder;
mod whole;

use std::borrow::Cow;
use std::ops::ControlFlow;
use std::time::Instant;

pub(super) use consistency::prove_by_magic;
pub use explain::explain_answer;
pub use report::{Answer, Method, QueryOptions, QueryReport};
pub use rules::query_rules;
pub(super) use rules::{Goals, demand_rules};

use self::assuming::{Tester, assume_open_nots};
use self::bottom_up::{BottomUp, Mode};
use self::consistency::is_consistent;
use self::sink::{Flow, Interrupt, Sink};
use super::prepared::{admit_text, reason};
use super::{Failure, Statistics, Task, require};
use crate::budget::{Budget, Halt};
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Graph, Language, Program, Query};
use crate::prolog::{Machine, Rule};
use crate::transform::query::{Demand, Purpose, Scope};
use crate::work::logged;

/// Passes each answer to `receive` as it is found, which may end the search.
///
/// `magic` gives an answer once for each minimal set of assumptions. `sld` and `ranked` repeat
/// answers as Prolog does, except that `sld` gives each once if it had to assume a `not`.
pub fn query(
    program: &Program,
    query: &Query,
    options: &QueryOptions,
    budget: &Budget,
    receive: &mut dyn FnMut(Answer) -> ControlFlow<()>,
) -> Result<QueryReport, Failure> {
    let skipped = match admit_text(program) {
        Err(Failure::Input(errors))
            if options.keep_going && can_do_without(program, query, &errors) =>
        {
            errors
        }
        admitted => admitted.map(|()| Vec::new())?,
    };
    // Magic rules need every fact as a clause.
    let is_prolog = program.dialect().is_top_down;
    let whole =
        (options.method == Method::Auto).then(|| whole::whole_predicate(program, query)).flatten();
    let program = &*match is_prolog || program.dialect().is_answer_set || whole.is_some() {
        true => Cow::Borrowed(program),
        false => program.unpacked(),
    };
    let start = Instant::now();
    let assuming =
        (options.method == Method::Sld).then(|| assume_open_nots(program, query)).flatten();
    let (method, machine) = match &assuming {
        Some((program, query)) => choose_method(program, query, options.method)?,
        None => choose_method(program, query, options.method)?,
    };
    let mut report = QueryReport {
        goal: program.goal_text(query),
        method,
        exhausted: false,
        backtracks: machine.is_some().then_some(0),
        guessed: false,
        no_model: false,
        cautious: false,
        step: None,
        reason: None,
        output: String::new(),
        given_output: 0,
        exception: None,
        error: None,
        notes: skipped.into_iter().filter(Diagnostic::is_error).collect(),
        count: 0,
        statistics: Statistics::default(),
    };
    // "Yes" is all that there is to say, even if the rules would run on.
    let has_one_answer = (machine.is_none() || assuming.is_some())
        && query.answer_variables().next().is_none()
        && program.abducibles.is_empty();
    let limit = if has_one_answer { Some(1) } else { options.limit.filter(|&limit| limit > 0) };
    let mut sink = Sink::new(limit, budget, receive);
    let mode = if options.cautious { Mode::Cautious } else { Mode::Brave };
    let outcome = match machine {
        Some(mut machine) => is_consistent(program, &mut sink).and_then(|has_model| {
            if options.initialization {
                machine.run_initialization();
            }
            let run = || match &assuming {
                Some((_, assuming)) => Tester { program, query, mode, threads: options.threads }
                    .run(&mut machine, assuming, &mut sink, &mut report),
                None => top_down::by_machine(&mut machine, query, &mut sink, &mut report),
            };
            has_model.then(|| logged(method.name(), run)).transpose().map(|_| has_model)
        }),
        None if method == Method::Sat => {
            asp::answer(program, query, options, &mut sink, &mut report)
        }
        None => match &whole {
            Some(predicate) => whole::answer(program, predicate, &mut sink).map(|()| true),
            None => by_magic(program, query, mode, &mut sink),
        },
    };
    let has_more_to_say = sink.count > 0 || report.exception.is_some() || !report.output.is_empty();
    match outcome {
        Ok(has_model) => (report.exhausted, report.no_model) = (true, !has_model),
        Err(Interrupt::Enough | Interrupt::OutOfWork) => {
            report.exhausted = has_one_answer && sink.count == 1
        }
        Err(Interrupt::Halted(Halt::Error(error)))
            if options.reports_error && is_prolog && has_more_to_say =>
        {
            report.error = Some(*error);
        }
        Err(Interrupt::Halted(halt)) => report.reason = Some(reason(halt)?),
    }
    let statistics = Statistics { seconds: start.elapsed().as_secs_f64(), ..sink.statistics };
    Ok(QueryReport { count: sink.count, statistics, ..report })
}

/// Whether the errors only keep statements other than the query from being read.
fn can_do_without(program: &Program, query: &Query, errors: &[Diagnostic]) -> bool {
    let mut errors = errors.iter().filter(|found| found.is_error());
    program.dialect().is_top_down
        && errors.all(|error| error.code == Code::Syntax && !query.span.covers(error.span))
}

fn choose_method<'p>(
    program: &'p Program,
    query: &Query,
    asked: Method,
) -> Result<(Method, Option<Machine<'p>>), Failure> {
    let method = match (asked, program.language) {
        (_, Language::Asp) => {
            return asp::check(program, query, asked).map(|()| (Method::Sat, None));
        }
        (_, Language::Tptp) => Method::Magic,
        (Method::Sat, _) => {
            return Err(Failure::Inapplicable(
                "`sat` answers goals of answer-set programs only".into(),
            ));
        }
        (Method::Auto, Language::Prolog) => Method::Sld,
        (Method::Auto, _) if is_deterministic(program, query) => Method::Ranked,
        (Method::Auto, _) => Method::Magic,
        (asked, _) => asked,
    };
    if method == Method::Magic {
        // Where a goal needs constraint atoms, the method runs on the clauses as they are.
        if !program.dialect().runs_both_ways {
            require(program, Task::QueryRules)?;
        }
        return Ok((method, None));
    }
    let machine =
        Machine::new(program, if method == Method::Sld { Rule::Leftmost } else { Rule::Ranked });
    match machine.obstacle(query) {
        None => Ok((method, Some(machine))),
        Some(_) if asked == Method::Auto && program.dialect().runs_both_ways => {
            Ok((Method::Magic, None))
        }
        Some(why) => {
            Err(Failure::Inapplicable(format!("`{}` does not apply: {why}", method.name())))
        }
    }
}

/// Whether the query needs a `#deterministic` predicate, and all recursion that it meets belongs to
/// one: any other may be a left recursion, which only magic rules can end.
fn is_deterministic(program: &Program, query: &Query) -> bool {
    if program.deterministic.is_empty() {
        return false;
    }
    let graph = Graph::new(&program.clauses);
    let needed =
        graph.cone(query.body.iter().filter_map(|it| graph.number(&it.atom()?.predicate())));
    let declared = || program.deterministic.iter().filter_map(|it| graph.number(&it.predicate));
    let covered = graph.cone(declared());
    declared().any(|it| needed[it])
        && (0..needed.len())
            .all(|it| !needed[it] || covered[it] || !graph.component(it).is_recursive)
}

/// Says whether the program has a model.
fn by_magic(program: &Program, query: &Query, mode: Mode, sink: &mut Sink) -> Flow<bool> {
    let mut scope = Scope::new(program, query);
    if scope.has_constraints() && scope.is_separable() {
        if !is_consistent(program, sink)? {
            return Ok(false);
        }
        scope.drop_constraints();
    }
    let demand = demand(&scope, sink.budget)?;
    let mut bottom_up = BottomUp::new(&scope, mode, sink);
    match demand {
        Some(demand) if demand.is_safe => bottom_up.by_magic(demand)?,
        Some(_) if bottom_up.is_direct() && !top_down::is_better_grounded(&scope) => {
            logged("goals with variables", || top_down::with_variables(&scope, bottom_up.sink))?
        }
        _ => bottom_up.by_clauses(u64::MAX)?,
    }
    Ok(bottom_up.has_model)
}

/// None if magic rules do not apply.
fn demand(scope: &Scope, budget: &Budget) -> Flow<Option<Demand>> {
    let demand = || Demand::new(scope, Purpose::Running, None, budget);
    Ok((!scope.needs_constraint_atoms()).then(demand).transpose()?)
}
