//! Hands each message to its handler.

use std::sync::Arc;

use serde::Serialize;
use serde_json::{Value, json};
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::request::WorkspaceConfiguration;
use tower_lsp::lsp_types::*;

use super::capabilities::{self, Abilities};
use super::convert::{Context, failed};
use super::extensions::{LocateParams, TreeParams, TreeResult};
use super::features::{Reply, actions, colours, hover, navigation, symbols, writing};
use super::session::Session;
use super::transport::ask;
use super::uri::{self, Folder};
use super::{background, commands, results, settings};

pub struct Backend(pub Arc<Session>);

impl Backend {
    async fn answer<P, T>(&self, feature: fn(&Context, P) -> Result<T>, params: P) -> Result<T>
    where
        P: Serialize + Send + 'static,
        T: Send + 'static,
    {
        let fields = json!(params);
        let uri = fields["textDocument"]["uri"].as_str().or(fields["item"]["uri"].as_str());
        let about = uri.and_then(|uri| uri.parse().ok());
        let work =
            move |context: &Context| Ok((feature(context, params)?, context.take_warnings()));
        let (reply, warnings) = self.0.compute(about.as_ref(), work).await?;
        warnings.iter().for_each(|warning| self.0.show(MessageType::WARNING, warning));
        Ok(reply)
    }

    pub async fn cancel_progress(&self, params: WorkDoneProgressCancelParams) {
        self.0.state().runs.cancel(&params.token);
    }

    pub async fn tree(&self, params: TreeParams) -> Result<TreeResult> {
        commands::tree(&self.0, params).await
    }

    pub async fn locate(&self, params: LocateParams) -> Reply<Location> {
        results::locate(&self.0, params).await
    }

    async fn ask_for_settings(&self) {
        if self.0.state().abilities.configuration {
            let item =
                ConfigurationItem { scope_uri: None, section: Some(settings::SECTION.into()) };
            let reply = ask::<WorkspaceConfiguration>(
                &self.0.client,
                ConfigurationParams { items: vec![item] },
            );
            reply
                .await
                .into_iter()
                .flatten()
                .flatten()
                .for_each(|section| self.0.configure(&section));
        }
    }
}

fn folders_on_disk(folders: &[WorkspaceFolder]) -> Vec<Folder> {
    folders.iter().filter_map(|folder| Folder::new(&folder.uri)).collect()
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::new(&params.capabilities);
        let folders = match &params.workspace_folders {
            Some(folders) => folders_on_disk(folders),
            None => params.root_uri.iter().filter_map(Folder::new).collect(),
        };
        self.0.state().folders = folders;
        for (encoding, choice) in commands::remembered() {
            self.0.state().choose(encoding, choice);
        }
        self.0.configure(&params.initialization_options.unwrap_or_default());
        // Only now, since nothing may be asked of the editor before this reply.
        self.0.state().abilities = abilities;
        let version = Some(env!("CARGO_PKG_VERSION").into());
        Ok(InitializeResult {
            capabilities: capabilities::offered(&abilities),
            server_info: Some(ServerInfo { name: env!("CARGO_PKG_NAME").into(), version }),
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        background::watch(&self.0);
        self.ask_for_settings().await;
    }

    async fn shutdown(&self) -> Result<()> {
        let mut state = self.0.state();
        state.background.stop();
        state.runs.cancel_all();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        self.0.open(params.text_document);
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        self.0.change(params);
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.0.close(&params.text_document.uri);
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        if params.settings.as_object().is_some_and(|pushed| !pushed.is_empty()) {
            self.0.configure(&params.settings);
        } else {
            self.ask_for_settings().await;
        }
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        let removed = folders_on_disk(&params.event.removed);
        self.0.state().folders.retain(|folder| !removed.contains(folder));
        self.0.state().folders.extend(folders_on_disk(&params.event.added));
        background::watch(&self.0);
    }

    async fn did_change_watched_files(&self, params: DidChangeWatchedFilesParams) {
        let noted = self.0.compute(None, move |context| {
            let paths = params.changes.iter().map(|change| uri::to_path(&change.uri));
            paths.for_each(|path| context.snapshot.workspace.catalog.note(&path));
            Ok(())
        });
        _ = noted.await;
        background::restart(&self.0, None);
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Reply<Value> {
        commands::execute(&self.0, params).await.map(Some)
    }

    async fn hover(&self, params: HoverParams) -> Reply<Hover> {
        self.answer(hover::hover, params).await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Reply<GotoDefinitionResponse> {
        self.answer(navigation::definition, params).await
    }

    async fn references(&self, params: ReferenceParams) -> Reply<Vec<Location>> {
        self.answer(navigation::references, params).await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Reply<Vec<DocumentHighlight>> {
        self.answer(navigation::highlights, params).await
    }

    async fn document_link(&self, params: DocumentLinkParams) -> Reply<Vec<DocumentLink>> {
        self.answer(navigation::links, params).await
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Reply<Vec<FoldingRange>> {
        self.answer(navigation::folds, params).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Reply<Vec<SelectionRange>> {
        self.answer(navigation::selections, params).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Reply<DocumentSymbolResponse> {
        self.answer(symbols::document, params).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Reply<Vec<SymbolInformation>> {
        self.answer(symbols::workspace, params).await
    }

    async fn prepare_call_hierarchy(
        &self,
        params: CallHierarchyPrepareParams,
    ) -> Reply<Vec<CallHierarchyItem>> {
        self.answer(symbols::prepare_calls, params).await
    }

    async fn incoming_calls(
        &self,
        params: CallHierarchyIncomingCallsParams,
    ) -> Reply<Vec<CallHierarchyIncomingCall>> {
        self.answer(symbols::incoming, params).await
    }

    async fn outgoing_calls(
        &self,
        params: CallHierarchyOutgoingCallsParams,
    ) -> Reply<Vec<CallHierarchyOutgoingCall>> {
        self.answer(symbols::outgoing, params).await
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Reply<SemanticTokensResult> {
        self.answer(colours::all, params).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Reply<SemanticTokensRangeResult> {
        self.answer(colours::in_range, params).await
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Reply<Vec<InlayHint>> {
        self.answer(colours::hints, params).await
    }

    async fn completion(&self, params: CompletionParams) -> Reply<CompletionResponse> {
        self.answer(writing::complete, params).await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Reply<SignatureHelp> {
        self.answer(writing::signature, params).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Reply<PrepareRenameResponse> {
        self.answer(writing::prepare_rename, params).await
    }

    async fn rename(&self, params: RenameParams) -> Reply<WorkspaceEdit> {
        let Some(question) = self.answer(writing::question, params.clone()).await? else {
            return self.answer(writing::rename, params).await;
        };
        match self.0.ask(&question, &["Rename there too", "Leave as it is"]).await {
            Some(0) => self.answer(writing::rename_in_doubtful_files, params).await,
            Some(_) => self.answer(writing::rename, params).await,
            None => Err(failed(format!("Nothing was renamed. {question}"))),
        }
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Reply<Vec<TextEdit>> {
        self.answer(writing::format_all, params).await
    }

    async fn range_formatting(
        &self,
        params: DocumentRangeFormattingParams,
    ) -> Reply<Vec<TextEdit>> {
        self.answer(writing::format_range, params).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Reply<Vec<CodeLens>> {
        self.answer(actions::lenses, params).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Reply<CodeActionResponse> {
        self.answer(actions::actions, params).await
    }
}
