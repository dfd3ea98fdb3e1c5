//! Hovers, with links to commands for an editor that follows them.

use std::fmt::Write;

use serde_json::json;
use tower_lsp::lsp_types::*;

use super::Reply;
use super::actions::loop_command;
use crate::ide::{File, hover};
use crate::lsp::convert::Context;

pub fn hover(context: &Context, params: HoverParams) -> Reply<Hover> {
    let Some((file, offset)) = context.at(&params.text_document_position_params)? else {
        return Ok(None);
    };
    Ok(hover::hover(&file, offset, context.budget).map(|found| {
        let content = if context.abilities.markdown_hover {
            let value =
                loop_link(context, &file, offset).unwrap_or_default() + &found.markup.markdown();
            MarkupContent { kind: MarkupKind::Markdown, value }
        } else {
            MarkupContent { kind: MarkupKind::PlainText, value: found.markup.plain() }
        };
        Hover {
            contents: HoverContents::Markup(content),
            range: Some(context.range(&file, found.range)),
        }
    }))
}

/// The editor shows a warning just above the hover, so this link comes first.
fn loop_link(context: &Context, file: &File, offset: usize) -> Option<String> {
    if !context.abilities.command_links || !file.unit.is_checked() {
        return None;
    }
    let found = file.unit.diagnostics(context.budget).ok()?.iter();
    let mut here = found.filter(|diagnostic| diagnostic.span.touches(file.id, offset));
    let command = here.find_map(|it| loop_command(context, std::slice::from_ref(file), it))?;
    Some(format!("[Show the SLD tree]({})\n\n", address(&command)))
}

fn address(command: &Command) -> String {
    // VS Code decodes the query twice, so no `%` may be left after the first time.
    let arguments = json!(command.arguments).to_string().replace('%', "\\u0025");
    let mut address = format!("command:{}?", command.command);
    for byte in arguments.bytes() {
        if byte.is_ascii_alphanumeric() {
            address.push(byte.into());
        } else {
            _ = write!(address, "%{byte:02X}");
        }
    }
    address
}
