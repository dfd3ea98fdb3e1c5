//! Runs a command on the editor's text, with progress, until it ends or the text changes.

mod hand_over;
mod instance;
mod plain;
mod plugin;
mod progress;

use std::collections::VecDeque;
use std::path::Path;
use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use mgtp_engine::budget::Handle;
use mgtp_engine::proof::Outline;
use serde::Deserialize;
use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::request::ApplyWorkspaceEdit;
use tower_lsp::lsp_types::{
    ApplyWorkspaceEditParams, ExecuteCommandParams, MessageType, Position, ProgressToken, Url,
    WorkspaceEdit,
};

use super::background;
use super::convert::{Context, failed};
use super::extensions::CommandResult;
use super::results::{self, KeptFile};
use super::session::{Session, compute_at};
use super::transport::ask;
use super::worker::Pool;
use crate::ide::run::{self, Arguments, Task};
use crate::ide::{File, identity};
use crate::project::Limits;
use crate::project::log::logged_run;
use hand_over::HAND_OVER;
pub use hand_over::hand_over_command;
pub use instance::{INSTANCE, remembered};
use plugin::KeptTree;
pub use plugin::tree;
use progress::WorkProgress;

pub const LIVE_VERDICT: &str = "mgtp.liveVerdict";
/// Stands in for a quick fix in an editor whose code actions can only be commands.
pub const APPLY_EDIT: &str = "mgtp.applyEdit";

/// How often a run looks whether its text has changed, and reports its progress.
const HEARTBEAT: Duration = Duration::from_millis(100);

pub fn names() -> Vec<String> {
    Task::ALL
        .iter()
        .map(|&(_, command, _)| command)
        .chain([LIVE_VERDICT, APPLY_EDIT, INSTANCE, HAND_OVER])
        .map(Into::into)
        .collect()
}

/// The commands that are running, and what finished ones have left behind.
#[derive(Default)]
pub struct CommandRuns {
    running: Vec<(ProgressToken, Handle)>,
    /// Numbers progress tokens and reports.
    counter: u64,
    trees: VecDeque<Arc<KeptTree>>,
    /// Holds the results that an editor with no plugin opens as files.
    reports: Option<TempDir>,
}

impl CommandRuns {
    pub fn cancel(&self, token: &ProgressToken) {
        self.running
            .iter()
            .filter(|(running, _)| running == token)
            .for_each(|(_, run)| run.cancel());
    }

    pub fn cancel_all(&self) {
        self.running.iter().for_each(|(_, run)| run.cancel());
    }

    /// A report is there to be read, not to be checked or proved.
    pub fn is_report(&self, path: &Path) -> bool {
        self.reports.as_ref().is_some_and(|folder| path.starts_with(identity(folder.path())))
    }

    pub fn remove_reports(&mut self) {
        self.reports = None;
    }

    fn next_number(&mut self) -> u64 {
        self.counter += 1;
        self.counter
    }
}

/// The keys of a command's argument that are the protocol's business.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct CommandTarget {
    uri: Url,
    position: Option<Position>,
    time_limit: Option<f64>,
    memory_limit: Option<u64>,
    /// The file for a table of answers.
    output: Option<Url>,
    /// The result whose button this is.
    result: Option<u64>,
}

pub async fn execute(session: &Arc<Session>, params: ExecuteCommandParams) -> Result<Value> {
    let given = match params.arguments.into_iter().next() {
        Some(Value::String(uri)) => json!({"uri": uri}),
        other => other.unwrap_or(json!({})),
    };
    if params.command == LIVE_VERDICT {
        return Ok(switch_live_verdict(session, given["enabled"].as_bool()));
    }
    if params.command == INSTANCE {
        return instance::execute(session, &given).await;
    }
    if params.command == HAND_OVER {
        return hand_over::execute(session, &given).await;
    }
    let misuse =
        |error| Error::invalid_params(format!("wrong argument for {}: {error}", params.command));
    if params.command == APPLY_EDIT {
        let edit = WorkspaceEdit::deserialize(&given).map_err(misuse)?;
        ask::<ApplyWorkspaceEdit>(&session.client, ApplyWorkspaceEditParams { label: None, edit });
        return Ok(Value::Null);
    }
    let unknown = || Error::invalid_params(format!("there is no command `{}`", params.command));
    let task = Task::from_command(&params.command).ok_or_else(unknown)?;
    let target = CommandTarget::deserialize(&given).map_err(misuse)?;
    let mut arguments = Arguments::deserialize(&given).map_err(misuse)?;
    if let Some(format) = arguments.format.as_ref().filter(|_| task == Task::Query) {
        let name = if format == "tsv" { "answers.tsv" } else { "answers.csv" };
        arguments.output = Some(match &target.output {
            Some(output) if output.scheme() == "file" => super::uri::to_path(output),
            Some(output) => return Err(Error::invalid_params(format!("{output} is no file"))),
            None => plain::report_path(session, name).map_err(|error| failed(error.to_string()))?,
        });
    }

    let token = params.work_done_progress_params.work_done_token;
    // Before the first `await`, so that a cancellation is heard while the program is being read.
    let mut progress = WorkProgress::new(session, token);
    let (moment, uri) = (session.state().moment(Some(&target.uri)), target.uri.clone());
    let read = session.compute(Some(&target.uri), move |context| context.program(&uri)).await?;
    let file = read.ok_or_else(|| {
        Error::invalid_params(format!("{} is no MGTP, TPTP or Prolog file", target.uri))
    })?;
    if target.result.is_some_and(|id| !session.state().results.is_about(id, &file)) {
        return Err(failed("this result is out of date: run it again first"));
    }
    let uri = moment.uri(file.path()).unwrap_or(target.uri);
    let id = session.state().results.next_id();
    let project = file.unit.project.limits;
    let budget = moment.settings.budget(Limits {
        time: target.time_limit.map_or(project.time, Limits::duration),
        memory_mib: target.memory_limit.or(project.memory_mib),
    });
    let budget = budget.with_handle(progress.handle());
    progress.begin(&task.title(&file));
    let request = Request { id, uri: uri.clone(), file: file.clone(), task, given };
    let mut running = pin!(compute_at(&Pool::current(), moment, budget, move |context| {
        let offset = target.position.map(|position| context.offset(&request.file, position));
        perform(context, request, Arguments { offset, ..arguments })
    }));
    let finished = loop {
        let finished = tokio::time::timeout(HEARTBEAT, &mut running).await;
        if !file.unit.is_current(&session.state().snapshot(Some(&uri)).buffers) {
            const STOPPED: &str = "Stopped, because the text changed";
            progress.finish(STOPPED);
            if !session.state().abilities.is_plugin {
                session.show(MessageType::INFO, &format!("{}: {STOPPED}.", task.title(&file)));
            }
            return Err(Error::content_modified());
        }
        match finished {
            Ok(finished) => break finished?,
            Err(_) => progress.report(),
        }
    };
    progress.finish(&finished.summary);
    if task == Task::Profile {
        background::refresh_hints(session);
    }
    if task == Task::Test {
        background::republish(session);
    }
    Ok(present(session, id, uri, &file, finished))
}

struct Request {
    /// Of the result to come.
    id: u64,
    uri: Url,
    file: File,
    task: Task,
    given: Value,
}

struct Finished {
    json: Value,
    summary: String,
    display: Display,
}

enum Display {
    Nothing,
    Plugin { result: Box<CommandResult>, tree: Option<Box<Outline>>, files: Vec<KeptFile> },
    Plain(plain::Report),
}

fn perform(context: &Context, request: Request, mut arguments: Arguments) -> Result<Finished> {
    let Request { file, task, .. } = &request;
    arguments.threads = context.settings.threads();
    let outcome =
        logged_run(&task.title(file), || run::run(file, *task, &arguments, context.budget));
    let mut outcome = outcome.map_err(|misuse| Error::invalid_params(misuse.0))?;
    let (json, summary) = (outcome.json.take(), outcome.summary.clone());
    let display = if *task == Task::Check {
        Display::Nothing
    } else if context.abilities.is_plugin {
        let (tree, files) = (outcome.tree.take().map(Box::new), KeptFile::all(context, file));
        let result = Box::new(plugin::result(context, &request, &arguments, outcome));
        Display::Plugin { result, tree, files }
    } else {
        Display::Plain(plain::Report::new(file, *task, outcome))
    };
    Ok(Finished { json, summary, display })
}

fn present(session: &Arc<Session>, id: u64, uri: Url, file: &File, finished: Finished) -> Value {
    background::announce(session, &uri, file);
    if !file.unit.results.lock().answers.is_empty() {
        background::refresh(session);
    }
    match finished.display {
        Display::Plugin { mut result, tree, files } => {
            if let Some(tree) = tree {
                plugin::keep_tree(&mut session.state().runs, id, *tree, file);
                result.tree = Some(id);
            }
            results::keep(session, id, uri, file, files);
            session.outbox.notify_plugin(*result);
        }
        Display::Plain(report) => report.show(session),
        Display::Nothing => {}
    }
    finished.json
}

fn switch_live_verdict(session: &Arc<Session>, wanted: Option<bool>) -> Value {
    let enabled = wanted.unwrap_or_else(|| !session.state().settings.live_verdict);
    session.configure(&json!({"liveVerdict": enabled}));
    if !session.state().abilities.is_plugin {
        let state = if enabled { "on" } else { "off" };
        session.show(MessageType::INFO, &format!("The live verdict is {state}."));
    }
    json!({"enabled": enabled})
}
