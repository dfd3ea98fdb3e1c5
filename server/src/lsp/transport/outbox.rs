//! Everything that the server says, in the order in which it was said.

use std::sync::mpsc;

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::lsp_types::notification::Notification;

use super::spelling::Spellings;
use super::{Events, TransportEvent, frame};
use crate::lsp::extensions::PluginNotification;

enum Outgoing {
    Message(Value),
    Spelling(String),
    Flushed(mpsc::Sender<()>),
}

/// Sending never waits, so it may be done under a lock and from any thread.
#[derive(Clone)]
pub struct Outbox(mpsc::Sender<Outgoing>);

impl Outbox {
    /// Starts the thread that writes to standard output.
    pub(super) fn open(events: Events) -> Self {
        let (sender, items) = mpsc::channel();
        std::thread::spawn(move || {
            let mut output = std::io::BufWriter::new(std::io::stdout());
            let mut spellings = Spellings::default();
            for item in items {
                match item {
                    Outgoing::Message(mut message) => {
                        spellings.restore(&mut message);
                        if frame::write(&mut output, message.to_string().as_bytes()).is_err() {
                            _ = events.send(TransportEvent::EditorGone);
                            return;
                        }
                    }
                    Outgoing::Spelling(uri) => spellings.learn(&uri),
                    Outgoing::Flushed(done) => _ = done.send(()),
                }
            }
        });
        Self(sender)
    }

    pub fn notify<N: Notification>(&self, params: N::Params) {
        self.send(json!({"jsonrpc": "2.0", "method": N::METHOD, "params": params}));
    }

    pub fn notify_plugin<N: PluginNotification>(&self, params: N) {
        self.send(json!({"jsonrpc": "2.0", "method": N::METHOD, "params": params}));
    }

    pub(super) fn send(&self, message: impl Serialize) {
        let mut message = json!(message);
        // JSON-RPC allows no `"params": null`, which tower-lsp sends with refresh requests.
        if let Some(fields) = message.as_object_mut() {
            fields.retain(|key, value| key != "params" || !value.is_null());
        }
        _ = self.0.send(Outgoing::Message(message));
    }

    pub(super) fn learn_spelling(&self, uri: &str) {
        _ = self.0.send(Outgoing::Spelling(uri.to_owned()));
    }

    /// Waits for what was sent so far, but not for an editor that has stopped reading.
    pub(super) fn flush(&self) {
        let (done, wait) = mpsc::channel();
        _ = self.0.send(Outgoing::Flushed(done));
        _ = wait.recv_timeout(std::time::Duration::from_millis(500));
    }
}
