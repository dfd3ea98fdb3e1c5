//! Answers queries, explains an answer, and shows the rules that a query runs.

use std::borrow::Cow;
use std::ops::ControlFlow;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::{Program, Query};
use mgtp_engine::read;
use mgtp_engine::source::{Location, Span};
use mgtp_engine::task::{self, Answer, Failure, MagicReport, Method, QueryOptions, QueryReport};
use serde_json::{Value, json};

use super::{Action, Arguments, Fault, File, Line, Misuse, Outcome, Task, outcome, why};
use crate::ide::Place;
use crate::ide::verdict::{Tone, failure_summary};
use crate::ide::wording::{clip, count, list};
use crate::project;
use crate::project::json::Answered;

const PAGE: u64 = 100;
/// Of many queries, only the first get buttons for their tables.
const MOST_ACTIONS: usize = 6;
/// How many answers a lens shows.
const BESIDE_THE_QUERY: usize = 3;

/// The queries that the arguments name.
pub struct Chosen<'a> {
    pub program: Cow<'a, Program>,
    numbers: Vec<usize>,
    /// The goal, if it is not in the text.
    typed: Option<&'a str>,
}

impl<'a> Chosen<'a> {
    pub fn new(file: &'a File, arguments: &'a Arguments) -> Result<Self, Fault> {
        let mut program = Cow::Borrowed(file.program());
        if let Some(goal) = &arguments.goal {
            let is_goal = |query: &Query| program.sources.text(query.span) == goal;
            if let Some(number) = program.queries.iter().position(is_goal) {
                return Ok(Self { program, numbers: vec![number], typed: None });
            }
            read::goal(program.to_mut(), goal);
        }
        let at = |offset| program.queries.iter().position(|it| it.span.touches(file.id, offset));
        let numbers = match (arguments.query, arguments.offset) {
            _ if program.queries.is_empty() => {
                let advice = || {
                    Failure::Inapplicable("there is no query: write one, such as `?- p(X).`".into())
                };
                let has_errors = program.diagnostics.iter().any(Diagnostic::is_error);
                let failure =
                    if has_errors { Failure::Input(program.diagnostics.clone()) } else { advice() };
                return Err(fault(failure, file));
            }
            _ if arguments.goal.is_some() => vec![0],
            (Some(number), _) if number < program.queries.len() => vec![number],
            (Some(number), _) => Err(Misuse(format!("there is no query number {number}")))?,
            (None, Some(offset)) => {
                vec![at(offset).ok_or(Misuse("there is no query here".into()))?]
            }
            (None, None) => (0..program.queries.len()).collect(),
        };
        Ok(Self { program, numbers, typed: arguments.goal.as_deref() })
    }

    pub fn add_warnings(&self, file: &File, outcome: &mut Outcome, budget: &Budget) {
        let asked: Vec<_> =
            self.numbers.iter().map(|&number| &self.program.queries[number]).collect();
        outcome.add_warnings(file, &self.program, &asked, budget);
    }

    /// None in a typed goal.
    pub fn place(&self, file: &File, span: Span) -> Option<Place> {
        let is_typed = self.typed.is_some() && span.file == self.first().span.file;
        (!is_typed).then(|| file.unit.place(span))
    }

    pub fn is_one(&self) -> bool {
        self.numbers.len() == 1
    }

    pub fn first(&self) -> &Query {
        &self.program.queries[self.numbers[0]]
    }

    /// The arguments that name one of the queries again.
    fn naming(&self, number: usize, options: &QueryOptions) -> Value {
        let mut arguments =
            self.typed.map_or(json!({"query": number}), |goal| json!({"goal": goal}));
        arguments["method"] = options.method.name().into();
        arguments["cautious"] = options.cautious.into();
        if options.optimal {
            arguments["optimal"] = true.into();
        }
        if options.initialization {
            arguments["initialization"] = true.into();
        }
        arguments
    }
}

/// A fault in a typed goal has no place in the file.
pub fn fault(failure: Failure, file: &File) -> Fault {
    let is_typed =
        |it: &&Diagnostic| !file.program().sources.iter().any(|(id, _)| id == it.span.file);
    if let Failure::Input(all) = &failure
        && let Some(error) = all.iter().find(is_typed)
    {
        return Failure::Inapplicable(format!("in the goal, {}", error.message)).into();
    }
    failure.into()
}

pub fn options(arguments: &Arguments) -> Result<QueryOptions, Misuse> {
    let mut options = QueryOptions::default();
    if let Some(name) = &arguments.method {
        options.method = Method::from_name(name).ok_or_else(|| {
            Misuse::unknown(name, "method", Method::ALL.iter().map(|it| it.name()))
        })?;
    }
    options.cautious = arguments.cautious;
    options.optimal = arguments.optimal;
    options.initialization = arguments.initialization;
    (options.keep_going, options.reports_error) = (true, true);
    options.threads = arguments.threads;
    options.limit = Some(arguments.limit.unwrap_or(PAGE)).filter(|&limit| limit > 0);
    Ok(options)
}

/// A query that cannot run is reported in its place, unless none can.
pub fn query(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let (chosen, options) = (Chosen::new(file, arguments)?, options(arguments)?);
    let run = |&number: &usize| answer(&chosen.program, number, &options, budget);
    let mut runs: Vec<_> = chosen.numbers.iter().map(run).collect();
    if runs.iter().all(Result::is_err)
        && let Err(failure) = runs.remove(0)
    {
        return Err(fault(failure, file));
    }
    let extents = runs.iter().map(|run| match run {
        Ok(run) => extent(&run.report) + &scope(&run.report, &options),
        Err(_) => "Cannot run".into(),
    });
    let reason = runs.iter().flatten().find_map(|run| run.report.reason.as_deref());
    let mut outcome = Outcome::unless_cut(Value::Null, list(extents, "; ", 5), reason);
    if runs.iter().all(|run| {
        run.as_ref().is_ok_and(|run| !run.answers.is_empty() && run.report.error.is_none())
    }) {
        outcome.tone = Tone::Success;
    }
    let (mut objects, mut errors) = (Vec::new(), Vec::new());
    for (&number, run) in chosen.numbers.iter().zip(runs) {
        match run {
            Ok(run) => {
                objects.push(project::json::report(&run));
                errors.extend(
                    run.report
                        .error
                        .iter()
                        .map(|it| project::json::diagnostic(&chosen.program.sources, it)),
                );
                describe(file, &chosen, &options, (number, run), &mut outcome);
            }
            Err(failure) => objects.push(describe_failure(file, number, &failure, &mut outcome)),
        }
    }
    chosen.add_warnings(file, &mut outcome, budget);
    outcome.json = json!({"queries": objects});
    if !errors.is_empty() {
        outcome.json["diagnostics"] = errors.into();
    }
    Ok(outcome)
}

fn answer<'a>(
    program: &'a Program,
    number: usize,
    options: &QueryOptions,
    budget: &Budget,
) -> Result<Answered<'a>, Failure> {
    let (mut answers, mut room) = (Vec::new(), outcome::Room::default());
    let mut keep = |answer: Answer| -> ControlFlow<()> {
        let next = room.take(answer.values.iter().chain(&answer.assumed).chain(&answer.residuals));
        answers.push(answer);
        next
    };
    let query = &program.queries[number];
    let mut report = task::query(program, query, options, budget, &mut keep)?;
    report.reason = report.reason.or(room.reason());
    Ok(Answered { query, report, answers })
}

/// Gives the query's JSON.
fn describe_failure(file: &File, number: usize, failure: &Failure, outcome: &mut Outcome) -> Value {
    let query = &file.program().queries[number];
    let (goal, error) = (file.program().goal_text(query), failure_summary(&file.unit, failure));
    let place = file.unit.place(query.span);
    outcome.lines.push(Line::at(format!("?- {goal}."), place.clone()));
    outcome.lines.push(Line::plain(format!("  cannot run: {error}")));
    let object = json!({"goal": goal, "error": error, "exhausted": false, "answers": []});
    outcome.queries.get_or_insert_default().push(outcome::Query {
        goal,
        place: Some(place),
        exhausted: false,
        variables: Vec::new(),
        answers: Vec::new(),
        error: Some(error),
        output: String::new(),
    });
    object
}

/// Which models the answers are those of, unless it is any.
fn scope(report: &QueryReport, options: &QueryOptions) -> String {
    let models = match (report.cautious, options.optimal) {
        (true, true) => " in every optimal model",
        (true, false) => " in every model",
        (false, true) => " in the optimal models",
        (false, false) => "",
    };
    models.to_owned() + &report.step.map(|step| format!(" at step {step}")).unwrap_or_default()
}

pub fn extent(report: &QueryReport) -> String {
    if let Some(error) = &report.error {
        let before = if report.count == 0 {
            "Stopped".into()
        } else {
            format!("{}, then stopped", count(report.count, "answer"))
        };
        return format!("{before}: {}", error.message);
    }
    match report.count {
        0 if report.no_model => "No answers, as there is no model".into(),
        0 if report.exhausted => "No answers".into(),
        0 => "No answers so far".into(),
        found if report.exhausted => count(found, "answer"),
        found => format!("{} so far", count(found, "answer")),
    }
}

fn describe(
    file: &File,
    chosen: &Chosen,
    options: &QueryOptions,
    (number, Answered { query, report, answers }): (usize, Answered),
    outcome: &mut Outcome,
) {
    outcome.add_notes(file, &report.notes);
    outcome.add_notes(file, &file.unit.project.loop_warnings(&chosen.program, query, &report));
    if let Some(error) = &report.error {
        let callers = error.related.iter().map(|caller| (caller.span, "called from"));
        for (span, role) in std::iter::once((error.span, "stopped at")).chain(callers) {
            let text = format!("{role} {}", clip(chosen.program.sources.text(span), 80));
            outcome.notes.push(Line::new(text, chosen.place(file, span)));
        }
    }
    let variables: Vec<_> = query.answer_variables().map(|(_, name)| name.to_string()).collect();
    let texts: Vec<_> = answers.iter().map(|answer| spell(&variables, answer)).collect();
    let place = chosen.typed.is_none().then(|| file.unit.place(query.span));
    outcome.lines.push(Line::new(format!("?- {}.", report.goal), place.clone()));
    let written = |output: &str| {
        Vec::from_iter(output.lines().map(|line| Line::plain(format!("  | {line}"))))
    };
    for (answer, text) in answers.iter().zip(&texts) {
        outcome.lines.extend(written(&answer.output));
        outcome.lines.push(Line::plain(format!("  {text};")));
    }
    outcome.lines.extend(written(report.last_output()));
    let error = report.error.as_ref().map(|error| match &report.exception {
        Some(term) if !error.message.contains(term) => {
            format!("{}: {}", error.message, clip(term, 300))
        }
        _ => error.message.clone(),
    });
    let end = error.as_deref().unwrap_or(if report.exhausted { "no more" } else { "perhaps more" });
    outcome.lines.push(Line::plain(format!("  {end}.")));
    if chosen.typed.is_none() && !options.cautious && !options.optimal {
        let shown = list(texts.iter().map(|text| clip(text, 60)), " ; ", BESIDE_THE_QUERY);
        let parts =
            [Some(extent(&report)), Some(shown).filter(|it| !it.is_empty()), report.reason.clone()];
        let line = parts.into_iter().flatten().collect::<Vec<_>>().join(" · ");
        file.unit.results.lock().answers.insert(number, clip(&line, 300));
    }
    let action = |title: &str, task, key: &str, value: u64| {
        let mut arguments = chosen.naming(number, options);
        arguments[key] = value.into();
        Action::new(title, task).with(arguments)
    };
    if !report.exhausted && report.reason.is_none() && report.error.is_none() {
        let title = format!("More answers to {}", clip(&report.goal, 30));
        outcome.actions.push(action(
            &title,
            Task::Query,
            "limit",
            report.count + report.count.max(PAGE),
        ));
    }
    if report.count > 0 && report.error.is_none() && outcome.actions.len() < MOST_ACTIONS {
        let with = |key: &str, value: Value| {
            let mut arguments = chosen.naming(number, options);
            arguments[key] = value;
            arguments
        };
        let which =
            if chosen.is_one() { String::new() } else { format!(" to {}", clip(&report.goal, 30)) };
        let save = Action::new(format!("Save all answers{which} as a table"), Task::Query);
        outcome.actions.push(save.with(with("format", "csv".into())));
        if !report.exhausted {
            let count = Action::new(format!("Count the answers{which}"), Task::Query);
            outcome.actions.push(count.with(with("count", true.into())));
        }
    }
    if chosen.numbers.len() == 1 {
        outcome
            .actions
            .push(Action::new("SLD tree", Task::SldTree).with(chosen.naming(number, options)));
    }
    if chosen.program.has_costs() && !options.optimal && chosen.numbers.len() == 1 {
        let mut arguments = chosen.naming(number, options);
        arguments["optimal"] = true.into();
        outcome.actions.push(Action::new("In optimal models only", Task::Query).with(arguments));
    }
    let is_of_any_model = !(options.cautious || report.cautious || options.optimal);
    if report.exhausted && report.count == 0 && is_of_any_model {
        let title = format!("Why has {} no answer?", clip(&report.goal, 30));
        outcome.actions.push(Action::new(title, Task::WhyNot).with(chosen.naming(number, options)));
    }
    let can_explain = task::supports(&chosen.program, task::Task::Explain).is_ok();
    let answers = (0..).zip(answers).map(|(at, Answer { values, assumed, residuals, .. })| {
        let explain = can_explain.then(|| {
            let mut explain = action("Explain", Task::Explain, "answer", at);
            explain.arguments["values"] = json!(values);
            explain.arguments["assumed"] = json!(assumed);
            explain
        });
        outcome::Answer { values, assumed, residuals, explain }
    });
    let (goal, exhausted) = (report.goal.clone(), report.exhausted);
    let answers = answers.collect();
    let view =
        outcome::Query { goal, place, exhausted, variables, answers, error, output: report.output };
    outcome.queries.get_or_insert_default().push(view);
}

/// "X = 1, Y = a, assuming broken(fuse)"
fn spell(variables: &[String], answer: &Answer) -> String {
    let bindings =
        variables.iter().zip(&answer.values).map(|(name, value)| format!("{name} = {value}"));
    let text = if variables.is_empty() {
        "true".into()
    } else {
        list(bindings.chain(answer.residuals.iter().cloned()), ", ", usize::MAX)
    };
    if answer.assumed.is_empty() {
        text
    } else {
        format!("{text}, assuming {}", answer.assumed.join(", "))
    }
}

pub fn explain(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let (chosen, mut options) = (Chosen::new(file, arguments)?, options(arguments)?);
    options.limit = None;
    let number = match (arguments.answer, &arguments.values) {
        (None, Some(values)) => {
            let found = number_of(&chosen, &options, (values, &arguments.assumed), budget);
            found.map_err(|failure| fault(failure, file))?
        }
        (given, _) => given.unwrap_or(0),
    };
    let report = task::explain_answer(&chosen.program, chosen.first(), &options, number, budget);
    let mut report = report.map_err(|failure| fault(failure, file))?;
    report.derivation.iter_mut().for_each(|step| forget_typed(&mut step.location, &chosen));
    let mut outcome = why::derivation(file, &report);
    chosen.add_warnings(file, &mut outcome, budget);
    Ok(outcome)
}

/// Where the answer with these values and assumptions stands among the query's.
fn number_of(
    chosen: &Chosen,
    options: &QueryOptions,
    (values, assumed): (&[String], &[String]),
    budget: &Budget,
) -> Result<usize, Failure> {
    let (mut passed, mut is_found) = (0, false);
    let mut look = |answer: Answer| {
        is_found = answer.values == values && answer.assumed == assumed;
        if is_found {
            return ControlFlow::Break(());
        }
        passed += 1;
        ControlFlow::Continue(())
    };
    let report = task::query(&chosen.program, chosen.first(), options, budget, &mut look)?;
    match report.reason {
        _ if is_found => Ok(passed),
        Some(reason) => {
            Err(Failure::Inapplicable(format!("that answer was not reached: {reason}")))
        }
        None => Err(Failure::Inapplicable(format!("{} no longer has that answer", report.goal))),
    }
}

pub fn rules(file: &File, arguments: &Arguments, budget: &Budget) -> Result<MagicReport, Fault> {
    let chosen = Chosen::new(file, arguments)?;
    let report = task::query_rules(&chosen.program, chosen.first(), budget);
    let mut report = report.map_err(|failure| fault(failure, file))?;
    report.clauses.iter_mut().for_each(|clause| forget_typed(&mut clause.location, &chosen));
    Ok(report)
}

fn forget_typed(location: &mut Option<Location>, chosen: &Chosen) {
    location.take_if(|it| chosen.typed.is_some() && it.span.file == chosen.first().span.file);
}
