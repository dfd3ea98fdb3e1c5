//! The protocol: the only place that knows its types, URIs and columns.
//!
//! One thread applies edits, takes snapshots and sends messages, so their order is never in doubt.
//! All else runs on `worker` threads, and stops when nobody waits for it any more.

mod backend;
mod background;
mod capabilities;
mod commands;
mod convert;
mod document;
mod extensions;
mod features;
mod position;
mod results;
mod session;
mod settings;
mod transport;
mod uri;
mod worker;

use std::io;
use std::process::ExitCode;

use tower_lsp::LspService;
use tower_lsp::lsp_types::notification::{LogMessage, Notification, WorkDoneProgressCancel};
use tower_lsp::lsp_types::{LogMessageParams, MessageType};

use crate::project::log;
use backend::Backend;
use session::Session;

/// Serves on standard input and output until the editor is done, or `editor_process` ends.
pub fn serve(editor_process: Option<u32>) -> io::Result<ExitCode> {
    let runtime = worker::runtime(worker::REQUEST_THREADS)?;
    let background = worker::runtime(worker::BACKGROUND_THREADS)?;
    let mut session = None;
    let status = runtime.block_on(transport::serve(editor_process, |outbox| {
        let editor = outbox.clone();
        log::start(log::Extent::Runs, move |line| {
            editor.notify::<LogMessage>(LogMessageParams {
                typ: MessageType::INFO,
                message: line.into(),
            });
        });
        let pool = background.handle().clone();
        LspService::build(|client| {
            Backend(session.insert(Session::new(client, outbox, pool)).clone())
        })
        .custom_method(WorkDoneProgressCancel::METHOD, Backend::cancel_progress)
        .custom_method(extensions::TREE, Backend::tree)
        .custom_method(extensions::LOCATE, Backend::locate)
        .finish()
    }));
    session.iter().for_each(|session| session.state().runs.remove_reports());
    // A search that is slow to notice its cancellation must not keep the process alive.
    runtime.shutdown_background();
    background.shutdown_background();
    Ok(status)
}
