//! Shows that a command is running, and lets the editor cancel it.

use std::sync::Arc;
use std::time::Instant;

use futures::FutureExt;
use mgtp_engine::budget::{Budget, Handle};
use tokio::task::JoinHandle;
use tower_lsp::lsp_types::request::WorkDoneProgressCreate;
use tower_lsp::lsp_types::*;

use crate::ide::wording::{count, duration};
use crate::lsp::session::{Session, inert};
use crate::lsp::transport::ask;

/// Ends the display when it is dropped, as it is when the request is cancelled.
pub struct WorkProgress {
    session: Arc<Session>,
    token: ProgressToken,
    /// Whether the token came with the request.
    is_given: bool,
    title: String,
    run: Handle,
    started: Instant,
    stage: ProgressStage,
    last_word: String,
}

enum ProgressStage {
    Unseen,
    /// A token of the server's own may be used only once the editor has accepted it.
    Asked(JoinHandle<Option<()>>),
    Shown,
}

impl WorkProgress {
    pub fn new(session: &Arc<Session>, given: Option<ProgressToken>) -> Self {
        let runs = &mut session.state().runs;
        let is_given = given.is_some();
        let token =
            given.unwrap_or_else(|| ProgressToken::String(format!("mgtp/{}", runs.next_number())));
        let run = Budget::unlimited().handle();
        runs.running.push((token.clone(), run.clone()));
        Self {
            session: session.clone(),
            token,
            is_given,
            title: String::new(),
            run,
            started: Instant::now(),
            stage: ProgressStage::Unseen,
            last_word: "Stopped".into(),
        }
    }

    /// For the budget of the run.
    pub fn handle(&self) -> Handle {
        self.run.clone()
    }

    pub fn begin(&mut self, title: &str) {
        self.title = inert(title);
        if self.is_given {
            begin(&self.session, &self.token, &self.title);
            self.stage = ProgressStage::Shown;
        } else if self.session.state().abilities.progress {
            let params = WorkDoneProgressCreateParams { token: self.token.clone() };
            self.stage =
                ProgressStage::Asked(ask::<WorkDoneProgressCreate>(&self.session.client, params));
        }
    }

    pub fn report(&mut self) {
        if let ProgressStage::Asked(reply) = &mut self.stage
            && let Some(reply) = reply.now_or_never()
        {
            self.stage = ProgressStage::Unseen;
            if matches!(reply, Ok(Some(()))) {
                begin(&self.session, &self.token, &self.title);
                self.stage = ProgressStage::Shown;
            }
        } else if matches!(self.stage, ProgressStage::Shown) {
            let time = duration(self.started.elapsed().as_secs_f64());
            let message = Some(format!("{time} · {}", count(self.run.steps(), "step")));
            let report =
                WorkDoneProgressReport { cancellable: Some(true), message, percentage: None };
            send(&self.session, &self.token, WorkDoneProgress::Report(report));
        }
    }

    pub fn finish(mut self, last_word: &str) {
        self.last_word = inert(last_word);
    }
}

impl Drop for WorkProgress {
    fn drop(&mut self) {
        self.session.state().runs.running.retain(|(token, _)| *token != self.token);
        let end =
            WorkDoneProgress::End(WorkDoneProgressEnd { message: Some(self.last_word.clone()) });
        match std::mem::replace(&mut self.stage, ProgressStage::Unseen) {
            ProgressStage::Shown => send(&self.session, &self.token, end),
            // The editor holds on to a token that it has accepted until that token ends.
            ProgressStage::Asked(reply) => {
                let (session, token, title) =
                    (self.session.clone(), self.token.clone(), self.title.clone());
                tokio::spawn(async move {
                    if let Ok(Some(())) = reply.await {
                        begin(&session, &token, &title);
                        send(&session, &token, end);
                    }
                });
            }
            ProgressStage::Unseen => {}
        }
    }
}

fn begin(session: &Session, token: &ProgressToken, title: &str) {
    let begin = WorkDoneProgressBegin {
        title: title.into(),
        cancellable: Some(true),
        ..Default::default()
    };
    send(session, token, WorkDoneProgress::Begin(begin));
}

fn send(session: &Session, token: &ProgressToken, step: WorkDoneProgress) {
    let params =
        ProgressParams { token: token.clone(), value: ProgressParamsValue::WorkDone(step) };
    session.outbox.notify::<notification::Progress>(params);
}
