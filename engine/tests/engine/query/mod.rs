//! Queries. An answer is written as its values, and then its assumptions in braces.

mod cases;
mod explain;
mod random;

use std::ops::ControlFlow;
use std::time::Duration;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::read;
use mgtp_engine::task::{self, Failure, Method, QueryOptions, QueryReport};

/// A time limit, so that a search that wrongly never ends fails its test.
fn budget() -> Budget {
    Budget::unlimited().with_time(Duration::from_secs(20)).with_memory(1 << 30)
}

fn options(method: Method, cautious: bool, limit: Option<u64>) -> QueryOptions {
    let mut options = QueryOptions::default();
    (options.method, options.cautious, options.limit) = (method, cautious, limit);
    options
}

fn run(
    text: &str,
    goal: &str,
    options: &QueryOptions,
) -> Result<(Vec<String>, QueryReport), Failure> {
    let mut program = read::text(text, Language::Mgtp);
    read::goal(&mut program, goal);
    let mut answers = Vec::new();
    let report = task::query(&program, &program.queries[0], options, &budget(), &mut |answer| {
        let assumed =
            (!answer.assumed.is_empty()).then(|| format!("{{{}}}", answer.assumed.join(" ")));
        answers.push(answer.values.join(" ") + &assumed.unwrap_or_default());
        ControlFlow::Continue(())
    })?;
    Ok((answers, report))
}

/// All the answers, sorted.
#[track_caller]
fn all(text: &str, goal: &str, method: Method, cautious: bool) -> Vec<String> {
    let (mut answers, report) = run(text, goal, &options(method, cautious, None)).unwrap();
    assert!(report.exhausted, "{text}\n?- {goal}.\n{report:?}");
    answers.sort();
    answers
}

#[track_caller]
fn brave(text: &str, goal: &str) -> Vec<String> {
    all(text, goal, Method::Auto, false)
}

#[track_caller]
fn cautious(text: &str, goal: &str) -> Vec<String> {
    all(text, goal, Method::Auto, true)
}
