//! `mgtp.handOver`: tells a plugin how to run a program in clingo or SWI-Prolog.

use std::sync::Arc;

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{Command, Url};

use crate::ide::File;
use crate::ide::hand_over::Tool;
use crate::lsp::convert::{Context, failed};
use crate::lsp::extensions::HandOver;
use crate::lsp::session::Session;

pub const HAND_OVER: &str = "mgtp.handOver";

/// The command, if the editor has the file's tool and can start it.
pub fn hand_over_command(context: &Context, uri: &Url, file: &File) -> Option<Command> {
    let tool = Tool::of(file).filter(|&tool| context.settings.has_tool(tool))?;
    let command =
        Command::new(tool.title().into(), HAND_OVER.into(), Some(vec![json!({"uri": uri})]));
    context.abilities.is_plugin.then_some(command)
}

pub async fn execute(session: &Arc<Session>, given: &Value) -> Result<Value> {
    let uri = Url::deserialize(&given["uri"]).map_err(|error| {
        Error::invalid_params(format!("wrong argument for {HAND_OVER}: {error}"))
    })?;
    session.compute(Some(&uri.clone()), move |context| Ok(json!(describe(context, &uri)?))).await
}

fn describe(context: &Context, uri: &Url) -> Result<HandOver> {
    let file = context.program(uri)?;
    let Some((file, tool)) = file.as_ref().zip(file.as_ref().and_then(Tool::of)) else {
        return Err(failed(
            "clingo and SWI-Prolog run only saved answer-set and Prolog programs, with no tables, chosen parts or set externals",
        ));
    };
    let text = |name: std::ffi::OsString| {
        name.into_string().map_err(|name| failed(format!("`{}` is not Unicode", name.display())))
    };
    Ok(HandOver {
        title: tool.title().into(),
        tool: tool.id().into(),
        arguments: tool.arguments(&file.unit).into_iter().map(text).collect::<Result<_>>()?,
        folder: text(file.path().parent().unwrap_or(file.path()).into())?,
        files: file.unit.paths().filter_map(|path| context.uri(path)).collect(),
    })
}
