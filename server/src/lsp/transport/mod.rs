//! Carries messages between standard I/O and tower-lsp's service.
//!
//! This stands in for `tower_lsp::Server`, and is the one place that works round the library:
//!
//! - Each handler runs up to its first `await` before the next message is looked at, so edits
//!   and snapshots keep their order. There is no limit on the handlers that wait.
//! - A malformed frame is answered, and the stream goes on.
//! - A panic fails one request.
//! - `exit`, the end of the input, a broken pipe and the editor's death all end the loop.
//! - `shutdown` may have empty parameters, and an edit may hold broken Unicode: see [`repair`].
//! - A request to the editor outlives whoever asked: see [`ask`].

mod frame;
mod outbox;
mod parent;
mod repair;
mod spelling;

use std::panic::AssertUnwindSafe;
use std::process::ExitCode;

use futures::{FutureExt, SinkExt, StreamExt};
use tokio::sync::mpsc;
use tokio::task::JoinHandle;
use tower_lsp::jsonrpc::{Error, Id, Request, Response};
use tower_lsp::lsp_types::request;
use tower_lsp::{Client, ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use frame::Frame;
pub use outbox::Outbox;

enum TransportEvent {
    Call(Request),
    Reply(Response),
    Refusal(Id, Error),
    EditorGone,
}

type Events = mpsc::UnboundedSender<TransportEvent>;

/// Serves until the editor is done. The status is a success only after `shutdown`.
pub async fn serve<S: LanguageServer>(
    editor_process: Option<u32>,
    build: impl FnOnce(Outbox) -> (LspService<S>, ClientSocket),
) -> ExitCode {
    let (events, mut incoming) = mpsc::unbounded_channel();
    let outbox = Outbox::open(events.clone());
    let (mut service, socket) = build(outbox.clone());
    let (mut questions, mut replies) = socket.split();
    read_input(events.clone());
    editor_process.into_iter().for_each(|process| parent::watch(process, events.clone()));

    let mut status = ExitCode::FAILURE;
    loop {
        let event = tokio::select! {
            Some(event) = incoming.recv() => event,
            Some(question) = questions.next() => {
                outbox.send(question);
                continue;
            }
        };
        match event {
            TransportEvent::Call(request) if request.method() == "exit" => break,
            TransportEvent::Call(request) => {
                observe(&request, &outbox, &events);
                let is_shutdown = request.method() == "shutdown";
                let mut answer = Box::pin(answer(&mut service, request));
                match futures::poll!(&mut answer) {
                    std::task::Poll::Ready(None) => {}
                    std::task::Poll::Ready(Some(response)) => {
                        if is_shutdown && response.is_ok() {
                            status = ExitCode::SUCCESS;
                        }
                        outbox.send(response);
                    }
                    std::task::Poll::Pending => {
                        let outbox = outbox.clone();
                        tokio::spawn(answer.map(move |late| late.map(|late| outbox.send(late))));
                    }
                }
            }
            TransportEvent::Reply(response) => _ = replies.send(response).await,
            TransportEvent::Refusal(id, error) => outbox.send(Response::from_error(id, error)),
            TransportEvent::EditorGone => break,
        }
    }
    outbox.flush();
    status
}

/// Sends a request to the editor from a task of its own, because tower-lsp panics when a reply
/// comes for a future that was dropped. The result is None if the editor refuses.
pub fn ask<R>(client: &Client, params: R::Params) -> JoinHandle<Option<R::Result>>
where
    R: request::Request<Params: Send, Result: Send> + 'static,
{
    let client = client.clone();
    tokio::spawn(async move { client.send_request::<R>(params).await.ok() })
}

fn read_input(events: Events) {
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Ok(Some(frame)) = frame::read(&mut input) {
            _ = events.send(decode(frame));
        }
        _ = events.send(TransportEvent::EditorGone);
    });
}

fn decode(frame: Frame) -> TransportEvent {
    let parsed = match frame {
        Frame::Body(body) => repair::parse(&body),
        Frame::Malformed => None,
    };
    let Some(message) = parsed else {
        return TransportEvent::Refusal(Id::Null, Error::parse_error());
    };
    let id = serde_json::from_value(message["id"].clone()).unwrap_or(Id::Null);
    let event = if message.get("method").is_some() {
        serde_json::from_value(message).map(TransportEvent::Call)
    } else {
        serde_json::from_value(message).map(TransportEvent::Reply)
    };
    event.unwrap_or_else(|_| TransportEvent::Refusal(id, Error::invalid_request()))
}

/// Picks up what the typed handlers cannot see or act on.
fn observe(request: &Request, outbox: &Outbox, events: &Events) {
    let Some(params) = request.params() else { return };
    if request.method() == "textDocument/didOpen"
        && let Some(uri) = params["textDocument"]["uri"].as_str()
    {
        outbox.learn_spelling(uri);
    } else if request.method() == "initialize"
        && let Some(process) = params["processId"].as_u64().and_then(|id| id.try_into().ok())
    {
        parent::watch(process, events.clone());
    }
}

fn answer<S: LanguageServer>(
    service: &mut LspService<S>,
    request: Request,
) -> impl Future<Output = Option<Response>> + use<S> {
    let id = request.id().cloned();
    AssertUnwindSafe(service.call(request)).catch_unwind().map(|outcome| match outcome {
        Ok(Ok(Some(response))) => Some(response),
        // tower-lsp leaves an unknown `$/` request unanswered; the protocol wants this error.
        Ok(_) => id.map(|id| Response::from_error(id, Error::method_not_found())),
        Err(_) => id.map(|id| Response::from_error(id, Error::internal_error())),
    })
}

#[cfg(test)]
mod tests {
    use serde_json::json;
    use tower_lsp::jsonrpc::{ErrorCode, Result};
    use tower_lsp::lsp_types::{InitializeParams, InitializeResult};

    use super::*;

    struct Faulty;

    #[tower_lsp::async_trait]
    impl LanguageServer for Faulty {
        async fn initialize(&self, _: InitializeParams) -> Result<InitializeResult> {
            Ok(InitializeResult::default())
        }

        async fn shutdown(&self) -> Result<()> {
            panic!("a handler's bug")
        }
    }

    #[tokio::test]
    async fn a_panic_in_a_handler_becomes_its_error() {
        let (mut service, _socket) = LspService::new(|_| Faulty);
        let start = Request::build("initialize").id(1).params(json!({"capabilities": {}}));
        assert!(answer(&mut service, start.finish()).await.unwrap().is_ok());
        let failed = answer(&mut service, Request::build("shutdown").id(2).finish()).await.unwrap();
        assert_eq!(failed.error().unwrap().code, ErrorCode::InternalError);
    }
}
