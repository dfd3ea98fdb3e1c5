//! `mgtp query`

use std::mem::ManuallyDrop;
use std::ops::ControlFlow;
use std::path::PathBuf;

use clap::Args;
use mgtp_engine::program::{self, Program};
use mgtp_engine::task::{self, Answer, Method, QueryOptions, QueryReport, Statistics};
use serde_json::Value;

use super::{ProgramFiles, Run};
use crate::cli::arguments::one_of;
use crate::cli::console::counted;
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::Session;
use crate::project::json::{self, Answered, Queries};

/// The part of the remaining time that a query may take, so that an endless one starves no other.
const SHARE: f64 = 0.75;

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
    /// Stop after this many answers to each query; 0 gives all
    #[arg(short = 'n', value_name = "N", default_value_t = 0)]
    limit: u64,
}

impl Run for Query {
    fn files(&self) -> &[PathBuf] {
        &self.program.files
    }

    fn unanswered(&self) -> Value {
        json::report(&Queries::default())
    }

    fn run(&self, session: &Session) -> Outcome {
        let program = session.load_queries(self.files(), self.goal.as_deref())?;
        let mut all = ManuallyDrop::new(Queries::default());
        let mut total = Statistics::default();
        for query in &program.queries {
            if !session.console.is_json {
                let gap = if all.queries.is_empty() { "" } else { "\n" };
                session.console.line(format_args!("{gap}?- {}.", program.goal_text(query)));
            }
            let is_last = all.queries.len() + 1 == program.queries.len();
            let answered = self.answer(session, &program, query, is_last)?;
            total.atoms += answered.report.statistics.atoms;
            total.splits += answered.report.statistics.splits;
            total.failed_branches += answered.report.statistics.failed_branches;
            all.queries.push(answered);
        }
        session.console.record(&total);
        if session.console.is_json {
            session.console.json(&*all);
        }
        Ok(Exit::unless_cut_short(&all.queries.iter().find_map(|one| one.report.reason.as_ref())))
    }
}

impl Query {
    /// Prints each answer as it is found, or keeps it for the JSON.
    fn answer<'a>(
        &self,
        session: &Session,
        program: &Program,
        query: &'a program::Query,
        is_last: bool,
    ) -> Result<Answered<'a>, Abort> {
        let (console, mut budget) = (&session.console, session.budget.clone());
        if let Some(time) = budget.remaining().filter(|_| !is_last) {
            budget = budget.with_time(time.mul_f64(SHARE));
        }
        let mut options = QueryOptions::default();
        options.method = self.method;
        options.cautious = self.cautious;
        options.limit = (self.limit > 0).then_some(self.limit);

        let (mut answers, mut bytes, mut stop) = (Vec::new(), 0, None);
        let mut receive = |answer: Answer| {
            let goes_on = if console.is_json {
                // It is held once as it is, and twice more while it is printed.
                bytes += answer
                    .values
                    .iter()
                    .chain(&answer.assumed)
                    .map(|text| 3 * text.len() + 200)
                    .sum::<usize>()
                    .max(200);
                answers.push(answer);
                stop = budget.check_memory(bytes).err();
                stop.is_none()
            } else {
                console.line(text(query, &answer))
            };
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        let mut report = task::query(program, query, &options, &budget, &mut receive)
            .map_err(session.refusal(program))?;
        session.note(program, &report.notes);
        report.reason = report.reason.or(stop.map(|stop| stop.to_string()));
        if !console.is_json {
            console.line(summary(&report));
        }
        Ok(Answered { query, report, answers })
    }
}

fn text(query: &program::Query, answer: &Answer) -> String {
    let bindings = query.answer_variables().zip(&answer.values);
    let mut text =
        Vec::from_iter(bindings.map(|((_, name), value)| format!("{name} = {value}"))).join(", ");
    if text.is_empty() {
        text += "true";
    }
    if !answer.assumed.is_empty() {
        text += &format!(", assuming {{{}}}", answer.assumed.join(", "));
    }
    text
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
    how.extend(report.guessed.then_some(", which had to guess an input"));
    match &report.reason {
        Some(reason) => format!("{count} before the search was cut short: {reason} ({how})"),
        None if report.no_model => format!("{count}: the program has no model ({how})"),
        None if report.exhausted => format!("{count} ({how})"),
        None => format!("{count}, and there may be more ({how})"),
    }
}
