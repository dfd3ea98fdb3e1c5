//! Hovers, with links to commands for an editor that follows them.

use std::fmt::Write;

use serde_json::json;
use tower_lsp::lsp_types::*;

use super::Reply;
use super::actions::loop_command;
use crate::ide::markup::Link;
use crate::ide::{File, hover};
use crate::lsp::convert::{Context, command};

pub fn hover(context: &Context, params: HoverParams) -> Reply<Hover> {
    let Some((file, offset)) = context.at(&params.text_document_position_params)? else {
        return Ok(None);
    };
    Ok(hover::hover(&file, offset, context.budget).map(|found| {
        let content = if context.abilities.markdown_hover {
            let text = found.markup.markdown_with(&|link| link_address(context, &file, link));
            let value = loop_link(context, &file, offset).unwrap_or_default() + &text;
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

fn link_address(context: &Context, file: &File, link: &Link) -> Option<String> {
    // A program with errors does not run, though its hovers work.
    let has_errors = file.unit.is_checked()
        && file
            .unit
            .diagnostics(context.budget)
            .is_ok_and(|all| all.iter().any(|it| it.is_error()));
    if !context.abilities.command_links || has_errors || !file.program().unsupported.is_empty() {
        return None;
    }
    let mut action = link.action.clone();
    if let Some(offset) = link.offset {
        action.arguments["position"] = json!(context.range(file, offset..offset).start);
    }
    Some(address(&command(&context.uri(file.path())?, &action)))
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
