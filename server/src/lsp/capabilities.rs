//! What the editor can do, and what the server offers it.

use serde_json::{Value, json};
use tower_lsp::lsp_types::*;

use super::commands;
use super::features::actions::FIX_ALL;
use super::features::colours;
use super::position::PositionEncoding;

/// The client's capabilities, as far as they change what the server says.
#[derive(Clone, Copy, Debug, Default)]
pub struct Abilities {
    pub encoding: PositionEncoding,
    /// It shows the server's own notifications.
    pub is_plugin: bool,
    /// It sorts the lenses of a line by column, and shuffles those that tie.
    pub sorts_lenses: bool,
    /// It runs a `command:` link in a hover.
    pub command_links: bool,
    pub markdown_hover: bool,
    pub snippets: bool,
    pub nested_symbols: bool,
    pub action_literals: bool,
    pub preferred_actions: bool,
    pub applies_edits: bool,
    pub prepares_renames: bool,
    pub fades: bool,
    pub comment_folds: bool,
    pub constant_completions: bool,
    pub folder_completions: bool,
    pub versioned_edits: bool,
    pub creates_files: bool,
    pub related_information: bool,
    pub label_offsets: bool,
    pub progress: bool,
    pub shows_documents: bool,
    pub watches_files: bool,
    pub configuration: bool,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub refreshes_colours: bool,
}

impl Abilities {
    pub fn new(capabilities: &ClientCapabilities) -> Self {
        let all = json!(capabilities);
        let get = |path: &str| all.pointer(&format!("/{}", path.replace('.', "/")));
        let has = |path| get(path).is_some_and(|value| value != false);
        let encodings =
            capabilities.general.as_ref().and_then(|it| it.position_encodings.as_deref());
        let lists = |path, item: Value| {
            get(path).and_then(Value::as_array).is_some_and(|items| items.contains(&item))
        };
        let completion_kinds = "textDocument.completion.completionItemKind.valueSet";
        let folding_kinds = "textDocument.foldingRange.foldingRangeKind.valueSet";
        Self {
            encoding: PositionEncoding::negotiate(encodings.unwrap_or_default()),
            is_plugin: has("experimental.mgtp"),
            sorts_lenses: has("experimental.mgtpLensColumns"),
            command_links: has("experimental.mgtpCommandLinks"),
            markdown_hover: lists("textDocument.hover.contentFormat", json!("markdown")),
            snippets: has("textDocument.completion.completionItem.snippetSupport"),
            nested_symbols: has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"),
            action_literals: has("textDocument.codeAction.codeActionLiteralSupport"),
            preferred_actions: has("textDocument.codeAction.isPreferredSupport"),
            applies_edits: has("workspace.applyEdit"),
            prepares_renames: has("textDocument.rename.prepareSupport"),
            fades: lists(
                "textDocument.publishDiagnostics.tagSupport.valueSet",
                json!(DiagnosticTag::UNNECESSARY),
            ),
            comment_folds: !has(folding_kinds) || lists(folding_kinds, json!("comment")),
            constant_completions: lists(completion_kinds, json!(CompletionItemKind::CONSTANT)),
            folder_completions: lists(completion_kinds, json!(CompletionItemKind::FOLDER)),
            versioned_edits: has("workspace.workspaceEdit.documentChanges"),
            creates_files: lists("workspace.workspaceEdit.resourceOperations", json!("create")),
            related_information: has("textDocument.publishDiagnostics.relatedInformation"),
            label_offsets: has(
                "textDocument.signatureHelp.signatureInformation.parameterInformation.labelOffsetSupport",
            ),
            progress: has("window.workDoneProgress"),
            shows_documents: has("window.showDocument.support"),
            watches_files: has("workspace.didChangeWatchedFiles.dynamicRegistration"),
            configuration: has("workspace.configuration"),
            refreshes_lenses: has("workspace.codeLens.refreshSupport"),
            refreshes_hints: has("workspace.inlayHint.refreshSupport"),
            refreshes_colours: has("workspace.semanticTokens.refreshSupport"),
        }
    }
}

pub fn offered(abilities: &Abilities) -> ServerCapabilities {
    let strings = |items: &[&str]| Some(items.iter().map(|&item| item.to_owned()).collect());
    let colours = SemanticTokensOptions {
        legend: colours::legend(),
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let actions = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX, CodeActionKind::SOURCE, FIX_ALL]),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    let work_done_progress_options = WorkDoneProgressOptions::default();
    let renames = if abilities.prepares_renames {
        OneOf::Right(RenameOptions { prepare_provider: Some(true), work_done_progress_options })
    } else {
        OneOf::Left(true)
    };
    ServerCapabilities {
        position_encoding: Some(abilities.encoding.kind()),
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        call_hierarchy_provider: Some(true.into()),
        document_link_provider: Some(DocumentLinkOptions {
            resolve_provider: None,
            work_done_progress_options,
        }),
        folding_range_provider: Some(true.into()),
        selection_range_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: strings(&["#", "\"", "'", "/"]),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: strings(&["(", ","]),
            ..Default::default()
        }),
        semantic_tokens_provider: Some(colours.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        rename_provider: Some(renames),
        code_action_provider: Some(if abilities.action_literals {
            actions.into()
        } else {
            true.into()
        }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        document_formatting_provider: Some(OneOf::Left(true)),
        document_range_formatting_provider: Some(OneOf::Left(true)),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: commands::names(),
            work_done_progress_options: WorkDoneProgressOptions { work_done_progress: Some(true) },
        }),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}
