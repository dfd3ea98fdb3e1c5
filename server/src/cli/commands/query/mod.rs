//! `mgtp query`

mod table;

use std::fmt::Display;
use std::mem::ManuallyDrop;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use clap::{Args, ValueEnum};
use mgtp_engine::analysis;
use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::{self, Program};
use mgtp_engine::task::{self, Answer, Failure, Method, QueryOptions, QueryReport};
use mgtp_engine::task::{SldTree, SldTreeOptions, Statistics};
use serde::Serialize;
use serde_json::{Value, json};

use super::{ProgramFiles, Run};
use crate::cli::arguments::one_of;
use crate::cli::console::{Console, counted};
use crate::cli::outcome::{Exit, Outcome};
use crate::cli::session::{Facts, Session, show};
use crate::project::STACK_BYTES;
use crate::project::answer_table::separator_of;
use crate::project::json::{self, Answered, Queries};

/// The part of the remaining time that a query may take, so that an endless one starves no other.
const SHARE: f64 = 0.75;

/// How far a run is followed once its SLD tree has shown a loop.
const ENDLESS_ANSWERS: u64 = 20;
const ENDLESS_TIME: Duration = Duration::from_secs(1);

#[derive(Args)]
pub struct Query {
    #[command(flatten)]
    program: ProgramFiles,
    /// Answer this, such as 'path(a, Y)', in place of the program's own queries
    #[arg(long, allow_hyphen_values = true)]
    goal: Option<String>,
    /// How to search
    #[arg(long, default_value = "auto", value_parser = one_of(Method::ALL, Method::name))]
    method: Method,
    /// Give the answers that hold in every model, rather than in one
    #[arg(long)]
    cautious: bool,
    /// Of an answer-set program with costs, only the optimal models count
    #[arg(long)]
    optimal: bool,
    /// Stop after this many answers to each query; 0 gives all
    #[arg(short = 'n', value_name = "N", default_value_t = 0)]
    limit: u64,
    /// Count the answers, and list none
    #[arg(long, conflicts_with = "tree")]
    count: bool,
    /// Print the answers to one query as a table with a header
    #[arg(long, value_parser = ["csv", "tsv"], conflicts_with_all = ["tree", "count"])]
    format: Option<String>,
    /// Leave the cells that a spreadsheet would run as formulas without a `'` before them
    #[arg(long, requires = "format")]
    raw: bool,
    /// Also draw the SLD tree of each query. With `dot`, nothing else is printed
    #[arg(long, value_name = "FORMAT")]
    tree: Option<TreeFormat>,
    /// Follow at most this many nodes of an SLD tree
    #[arg(long, value_name = "N", requires = "tree")]
    tree_nodes: Option<NonZeroUsize>,
    /// Run a Prolog program's `initialization` goals first
    #[arg(long, conflicts_with = "tree")]
    initialization: bool,
    /// Run a Prolog program without the clauses that have syntax errors
    #[arg(long, conflicts_with = "tree")]
    keep_going: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum TreeFormat {
    Text,
    Dot,
}

/// What became of one query.
#[derive(Serialize)]
#[serde(untagged)]
enum QueryOutput<'a> {
    Ran {
        #[serde(flatten)]
        answered: Box<Answered<'a>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        tree: Option<SldTree>,
        #[serde(skip_serializing_if = "Option::is_none")]
        count: Option<u64>,
    },
    Refused(Value),
}

#[derive(Serialize)]
struct QueryOutputs<'a> {
    queries: Vec<QueryOutput<'a>>,
    /// The errors that ended a Prolog run, or that it went on without.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    diagnostics: Vec<Value>,
}

impl Run for Query {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json::report(&Queries::default())
    }

    fn print_unanswered(&self, console: &Console, reason: &str) {
        match self.format {
            Some(_) => console.message(format_args!("Unknown: {reason}")),
            None => _ = console.line(format_args!("Unknown: {reason}")),
        }
    }

    fn run(&self, session: &Session) -> Outcome {
        let mut program =
            session.load_queries(self.files(), self.goal.as_deref(), Facts::Packed)?;
        let mut errors: Vec<Diagnostic> = Vec::new();
        if !self.keep_going && program.diagnostics.iter().any(Diagnostic::is_error) {
            return Err(session.refusal(&program)(Failure::Input(analysis::errors(&program))));
        }
        // A tree needs every fact as a clause, and so do magic rules. This does it once for all queries.
        let may_need_magic = !(program.dialect().is_top_down || program.dialect().is_answer_set);
        if self.tree.is_some() || may_need_magic && program.queries.len() > 1 {
            program.unpack();
        }
        if let Some(separator) = self.format.as_deref().and_then(separator_of) {
            return self.print_table(session, &program, separator);
        }
        let console = &session.console;
        let mut all =
            ManuallyDrop::new(QueryOutputs { queries: Vec::new(), diagnostics: Vec::new() });
        let (mut total, mut is_cut_short, mut failures) = (Statistics::default(), None, Vec::new());
        let mut solved = self.solve_in_parallel(session, &program).into_iter();
        for query in &program.queries {
            let goal = program.goal_text(query);
            let gap = if all.queries.is_empty() { "" } else { "\n" };
            self.print(session, format_args!("{gap}?- {goal}."));
            let budget =
                leaving_time(&session.budget, all.queries.len() + 1 < program.queries.len());
            let outcome = match solved.next() {
                Some(outcome) => outcome.map(|answered| (answered, None)),
                None => self.draw_and_answer(session, &program, query, budget),
            };
            match outcome {
                Ok((answered, tree)) => {
                    let report = &answered.report;
                    answered.answers.iter().for_each(|it| _ = self.print(session, text(query, it)));
                    if !report.last_output().is_empty() && !self.count {
                        self.print(
                            session,
                            report.last_output().strip_suffix('\n').unwrap_or(report.last_output()),
                        );
                    }
                    // Loading says the same before each query.
                    if all.queries.is_empty() || !program.dialect().is_top_down {
                        session.note(&program, &report.notes);
                        errors.extend(report.notes.iter().filter(|it| it.is_error()).cloned());
                    }
                    session.note(&program, &session.project.loop_warnings(&program, query, report));
                    self.print(session, summary(report));
                    errors.extend(report.error.clone());
                    let QueryReport { statistics, reason, .. } = &answered.report;
                    total.atoms += statistics.atoms;
                    total.splits += statistics.splits;
                    total.failed_branches += statistics.failed_branches;
                    is_cut_short = is_cut_short.or(reason.clone());
                    let count = self.count.then_some(answered.report.count);
                    all.queries.push(QueryOutput::Ran { answered: answered.into(), tree, count });
                }
                Err(failure) if program.queries.len() == 1 || has_errors(&program) => {
                    return Err(session.refusal(&program)(failure));
                }
                Err(failure) => {
                    let error = failure_text(&failure);
                    self.print(session, format_args!("It cannot be run: {error}"));
                    let entry =
                        json!({"goal": goal, "error": error, "exhausted": false, "answers": []});
                    all.queries.push(QueryOutput::Refused(entry));
                    failures.push(failure);
                }
            }
        }
        console.record(&total);
        if console.is_json {
            all.diagnostics.extend(errors.iter().map(|it| json::diagnostic(&program.sources, it)));
        } else {
            show(console, &program.sources, &errors);
        }
        let has_results = failures.len() < program.queries.len();
        match failures.into_iter().next() {
            Some(failure) if !console.is_json || !has_results => {
                Err(session.refusal(&program)(failure))
            }
            Some(failure) => {
                console.json(&*all);
                Ok(if matches!(failure, Failure::Input(_)) { Exit::Faulty } else { Exit::Usage })
            }
            None => {
                if console.is_json {
                    console.json(&*all);
                }
                Ok(if errors.is_empty() {
                    Exit::unless_cut_short(&is_cut_short)
                } else {
                    Exit::Faulty
                })
            }
        }
    }
}

impl Query {
    /// Returns whether anybody still reads.
    fn print(&self, session: &Session, line: impl Display) -> bool {
        let is_quiet = session.console.is_json || self.tree == Some(TreeFormat::Dot);
        is_quiet || session.console.line(line)
    }

    fn draw_and_answer<'a>(
        &self,
        session: &Session,
        program: &Program,
        query: &'a program::Query,
        budget: Budget,
    ) -> Result<(Answered<'a>, Option<SldTree>), Failure> {
        let mut options = self.options(session.common.threads.get());
        let mut print = |answer: &Answer| self.count || self.print(session, text(query, answer));
        let print = (self.count || !session.console.is_json).then_some(&mut print as AnswerPrinter);
        let Some(format) = self.tree else {
            return Ok((answer(program, query, &options, &budget, print)?, None));
        };
        let mut limits = SldTreeOptions::default();
        limits.answers = options.limit;
        limits.nodes = self.tree_nodes.map_or(limits.nodes, NonZeroUsize::get);
        let tree = task::sld_tree(program, query, &limits, &budget)?;
        match format {
            _ if session.console.is_json => {}
            TreeFormat::Text => _ = tree.lines().iter().all(|line| session.console.line(line)),
            TreeFormat::Dot => _ = session.console.text(&tree.dot()),
        }
        // The tree has shown that this run cannot end, so there is no use in waiting for it.
        let is_depth_first = self.method == Method::Sld
            || (self.method == Method::Auto && program.dialect().is_top_down);
        if !(is_depth_first && tree.is_endless()) {
            return Ok((answer(program, query, &options, &budget, print)?, Some(tree)));
        }
        options.limit.get_or_insert(ENDLESS_ANSWERS);
        let mut answered =
            answer(program, query, &options, &budget.with_time(ENDLESS_TIME), print)?;
        if !answered.report.exhausted {
            answered.report.reason.clone_from(&tree.reason);
        }
        Ok((answered, Some(tree)))
    }

    fn options(&self, threads: usize) -> QueryOptions {
        let mut options = QueryOptions::default();
        options.method = self.method;
        options.cautious = self.cautious;
        options.optimal = self.optimal;
        options.limit = (self.limit > 0).then_some(self.limit);
        options.threads = threads;
        options.initialization = self.initialization;
        options.keep_going = self.keep_going;
        options.reports_error = true;
        options
    }

    /// The outcome of each query, if there are several and threads to share them. Otherwise none.
    fn solve_in_parallel<'a>(
        &self,
        session: &Session,
        program: &'a Program,
    ) -> Vec<Result<Answered<'a>, Failure>> {
        let threads = session.common.threads.get().min(program.queries.len());
        if threads < 2 || self.tree.is_some() || self.count {
            return Vec::new();
        }
        let (options, next) = (self.options(1), AtomicUsize::new(0));
        let outcomes: Vec<_> = program.queries.iter().map(|_| OnceLock::new()).collect();
        let work = |whole: Budget| loop {
            let number = next.fetch_add(1, Ordering::Relaxed);
            let Some(query) = program.queries.get(number) else { break };
            let budget = leaving_time(&whole, number + threads < program.queries.len());
            outcomes[number].get_or_init(|| answer(program, query, &options, &budget, None));
        };
        thread::scope(|scope| {
            for _ in 1..threads {
                let budget = session.budget.share(threads);
                // If no thread can be had, the others do its work.
                _ = thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, || work(budget));
            }
            work(session.budget.share(threads));
        });
        outcomes.into_iter().filter_map(OnceLock::into_inner).collect()
    }
}

/// The budget of one query, after which others may still have to run.
fn leaving_time(whole: &Budget, others_wait: bool) -> Budget {
    match whole.remaining().filter(|_| others_wait) {
        Some(time) => whole.clone().with_time(time.mul_f64(SHARE)),
        None => whole.clone(),
    }
}

/// Takes each answer as it is found, and says whether it wants more.
type AnswerPrinter<'a> = &'a mut dyn FnMut(&Answer) -> bool;

/// With no printer, the answers are kept.
fn answer<'a>(
    program: &Program,
    query: &'a program::Query,
    options: &QueryOptions,
    budget: &Budget,
    mut print: Option<AnswerPrinter>,
) -> Result<Answered<'a>, Failure> {
    let (mut answers, mut bytes, mut stop) = (Vec::new(), 0, None);
    let mut receive = |answer: Answer| {
        let goes_on = if let Some(print) = &mut print {
            print(&answer)
        } else {
            // It is held once as it is, and twice more while it is printed.
            let texts = answer.values.iter().chain(&answer.assumed).chain(&answer.residuals);
            bytes += texts.map(|text| 3 * text.len() + 200).sum::<usize>().max(200);
            answers.push(answer);
            stop = budget.check_memory(bytes).err();
            stop.is_none()
        };
        if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    let mut report = task::query(program, query, options, budget, &mut receive)?;
    report.reason = report.reason.or(stop.map(|stop| stop.to_string()));
    Ok(Answered { query, report, answers })
}

fn has_errors(program: &Program) -> bool {
    !program.unsupported.is_empty() || analysis::errors(program).iter().any(Diagnostic::is_error)
}

fn failure_text(failure: &Failure) -> String {
    match failure {
        Failure::Input(errors) => {
            let first = errors.iter().find(|error| error.is_error());
            first.map_or_else(|| failure.to_string(), |error| error.message.clone())
        }
        other => other.to_string(),
    }
}

fn text(query: &program::Query, answer: &Answer) -> String {
    let bindings = query.answer_variables().zip(&answer.values);
    let equations = bindings.map(|((_, name), value)| format!("{name} = {value}"));
    let mut text = Vec::from_iter(equations.chain(answer.residuals.iter().cloned())).join(", ");
    if text.is_empty() {
        text += "true";
    }
    if !answer.assumed.is_empty() {
        text += &format!(", assuming {{{}}}", answer.assumed.join(", "));
    }
    let gap = if answer.output.is_empty() || answer.output.ends_with('\n') { "" } else { "\n" };
    format!("{}{gap}{text}", answer.output)
}

fn summary(report: &QueryReport) -> String {
    let count = if report.count == 0 {
        "No answers".into()
    } else {
        counted(report.count, "answer", "answers")
    };
    let mut how = format!("method {}", report.method.name());
    how.extend(
        report.backtracks.map(|count| format!(", {}", counted(count, "backtrack", "backtracks"))),
    );
    how.extend(report.step.map(|step| format!(", at step {step}")));
    if report.cautious {
        how += ", in every model";
    }
    if report.guessed {
        how += ", which had to guess an input";
    }
    match &report.reason {
        Some(reason) => format!("{count} before the search was cut short: {reason} ({how})"),
        None if report.error.is_some() => format!("{count} before the error ({how})"),
        None if report.no_model => format!("{count}: the program has no model ({how})"),
        None if report.exhausted => format!("{count} ({how})"),
        None => format!("{count}, and there may be more ({how})"),
    }
}
