//! Completion, signature help, rename and formatting.

use mgtp_engine::read;
use tower_lsp::lsp_types::*;

use super::Reply;
use crate::ide::completion::{self, Kind};
use crate::ide::{neighbours, rename, signature_help};
use crate::lsp::capabilities::Abilities;
use crate::lsp::convert::{Context, cancelled, failed};

pub fn complete(context: &Context, params: CompletionParams) -> Reply<CompletionResponse> {
    let Some((file, offset)) = context.at(&params.text_document_position)? else { return Ok(None) };
    let mut found = completion::complete(&file, offset);
    // A quote or a slash opens the list in a path only.
    if params.context.and_then(|it| it.trigger_character).is_some_and(|typed| typed != "#") {
        found.items.retain(|item| matches!(item.kind, Kind::File | Kind::Folder));
    }
    let range = context.range(&file, found.replace);
    let items = found.items.into_iter().enumerate().map(|(rank, item)| {
        let snippet = item.template.filter(|_| context.abilities.snippets).map(|it| snippet(&it));
        CompletionItem {
            label: item.label,
            kind: Some(completion_kind(item.kind, &context.abilities)),
            detail: item.detail,
            documentation: item.comment.map(Documentation::String),
            sort_text: Some(format!("{rank:04}")),
            filter_text: Some(item.word.trim_matches('\'').into()),
            insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(range, snippet.unwrap_or(item.word)).into()),
            ..Default::default()
        }
    });
    Ok(Some(CompletionList { is_incomplete: found.is_partial, items: items.collect() }.into()))
}

fn completion_kind(kind: Kind, abilities: &Abilities) -> CompletionItemKind {
    match kind {
        Kind::Variable => CompletionItemKind::VARIABLE,
        Kind::Predicate => CompletionItemKind::FUNCTION,
        Kind::Constant if abilities.constant_completions => CompletionItemKind::CONSTANT,
        Kind::Sort => CompletionItemKind::CLASS,
        Kind::Keyword => CompletionItemKind::KEYWORD,
        Kind::Value | Kind::Constant => CompletionItemKind::VALUE,
        Kind::Folder if abilities.folder_completions => CompletionItemKind::FOLDER,
        Kind::File | Kind::Folder => CompletionItemKind::FILE,
    }
}

fn snippet(template: &[String]) -> String {
    let part = |(at, part): (usize, &String)| {
        let escaped = part.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
        if at % 2 == 0 { escaped } else { format!("${{{}:{escaped}}}", at.div_ceil(2)) }
    };
    template.iter().enumerate().map(part).collect()
}

pub fn signature(context: &Context, params: SignatureHelpParams) -> Reply<SignatureHelp> {
    let at = context.at(&params.text_document_position_params)?;
    let Some(help) = at.and_then(|(file, offset)| signature_help::signature_help(&file, offset))
    else {
        return Ok(None);
    };
    let width = |text: &str| context.abilities.encoding.columns(text) as u32;
    let signatures = help.signatures.into_iter().map(|signature| {
        let mut start = width(&signature.name()) + width("(");
        let parameters = signature.parameters.iter().map(|name| {
            let offsets = ParameterLabel::LabelOffsets([start, start + width(name)]);
            start += width(name) + width(", ");
            let label = if context.abilities.label_offsets {
                offsets
            } else {
                ParameterLabel::Simple(name.clone())
            };
            ParameterInformation { label, documentation: None }
        });
        SignatureInformation {
            parameters: Some(parameters.collect()),
            label: signature.label(),
            documentation: signature.comment.map(Documentation::String),
            active_parameter: None,
        }
    });
    Ok(Some(SignatureHelp {
        signatures: signatures.collect(),
        active_signature: Some(help.active as u32),
        active_parameter: Some(help.argument as u32),
    }))
}

pub fn prepare_rename(
    context: &Context,
    params: TextDocumentPositionParams,
) -> Reply<PrepareRenameResponse> {
    let Some((file, offset)) = context.at(&params)? else { return Ok(None) };
    let name = rename::prepare(&file, offset).map_err(failed)?;
    Ok(name.map(|name| PrepareRenameResponse::Range(context.range(&file, name))))
}

/// What the user has to decide before a rename.
pub fn question(context: &Context, params: RenameParams) -> Reply<String> {
    let Some((file, offset)) = context.at(&params.text_document_position)? else { return Ok(None) };
    neighbours::question(&context.snapshot, &file, offset, context.budget).map_err(cancelled)
}

pub fn rename(context: &Context, params: RenameParams) -> Reply<WorkspaceEdit> {
    rename_among(context, params, false)
}

pub fn rename_in_doubtful_files(context: &Context, params: RenameParams) -> Reply<WorkspaceEdit> {
    rename_among(context, params, true)
}

fn rename_among(
    context: &Context,
    params: RenameParams,
    takes_doubtful: bool,
) -> Reply<WorkspaceEdit> {
    let Some((file, offset)) = context.at(&params.text_document_position)? else { return Ok(None) };
    let name = params.new_name.trim();
    let places = rename::rename_among(
        &context.snapshot,
        &file,
        offset,
        name,
        takes_doubtful,
        context.budget,
    )
    .map_err(failed)?;
    context.warn(rename::caveat(&file, offset, name));
    Ok(Some(context.edit(places.into_iter().map(|place| (place, name.to_owned())))))
}

pub fn format_all(context: &Context, params: DocumentFormattingParams) -> Reply<Vec<TextEdit>> {
    format(context, &params.text_document.uri, None, &params.options)
}

pub fn format_range(
    context: &Context,
    params: DocumentRangeFormattingParams,
) -> Reply<Vec<TextEdit>> {
    format(context, &params.text_document.uri, Some(params.range), &params.options)
}

fn format(
    context: &Context,
    uri: &Url,
    range: Option<Range>,
    options: &FormattingOptions,
) -> Reply<Vec<TextEdit>> {
    let Some(file) = context.file(uri)? else { return Ok(None) };
    let range = range.map_or(0..file.text().len(), |range| context.offsets(&file, range));
    let indentation = read::Indentation::new(options.tab_size as usize, !options.insert_spaces);
    let language = file.program().language;
    let edits =
        read::format_range_indented(file.text(), language, range, Some(indentation)).into_iter();
    Ok(Some(
        edits
            .map(|edit| TextEdit::new(context.range(&file, edit.span.range()), edit.text))
            .collect(),
    ))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_name_cannot_break_out_of_a_snippet() {
        let template = ["'${x}\\'(", "A", ", ", "B", ")"].map(String::from);
        assert_eq!(super::snippet(&template), r"'\${x\}\\'(${1:A}, ${2:B})");
    }
}
