//! The messages that the server adds to the protocol. `docs/protocol.md` gives their shapes.

use serde_json::Value;
use tower_lsp::lsp_types::notification::Notification;

pub const TREE: &str = "mgtp/tree";
pub const LOCATE: &str = "mgtp/locate";

pub enum CommandResult {}

impl Notification for CommandResult {
    type Params = Value;
    const METHOD: &str = "mgtp/result";
}

pub enum ResultChanged {}

impl Notification for ResultChanged {
    type Params = Value;
    const METHOD: &str = "mgtp/resultChanged";
}

pub enum VerdictChanged {}

impl Notification for VerdictChanged {
    type Params = Value;
    const METHOD: &str = "mgtp/verdict";
}

pub enum Checked {}

impl Notification for Checked {
    type Params = Value;
    const METHOD: &str = "mgtp/checked";
}
