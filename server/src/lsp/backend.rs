//! The handlers of LSP's messages.
//!
//! Handlers interleave at each `await`. So each notes its edit, or the revision that it is about, before its
//! first one.

use std::pin::pin;
use std::sync::{Arc, Mutex, OnceLock};

use cutaway_ide::{Language, Snapshot, Source, Target};
use futures::future::{Either, select};
use serde::Serialize;
use serde_json::Value;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::abilities::Abilities;
use super::choices::{self, Choices, ChoicesParams};
use super::configuration::Configuration;
use super::convert::{self, Text};
use super::documents::{Documents, Opening, Unreadable};
use super::errors::{cannot_write, internal_error, not_open, refused};
use super::files::{self, TemporaryFiles};
use super::progress::Progress;
use super::uri::{self, file_name};
use super::views::{self, ViewParams, ViewResult};
use super::workers::{Workers, lock};
use super::workspace::Workspace;
use super::{capabilities, completion, formatting, markdown, navigation, reply};
use crate::guard;

/// Starts the URI of a view that the editor itself holds.
const VIEW_SCHEME: &str = "cutaway-view:";

/// The most diagnostics or lenses in a message. Each takes kilobytes on its way to JSON, and no editor shows so many.
const MAX_LISTED: usize = 10_000;

pub(super) struct Backend {
    pub(super) client: Client,
    pub(super) workers: Workers,
    pub(super) documents: Documents,
    pub(super) files: Arc<TemporaryFiles>,
    abilities: OnceLock<Abilities>,
    configuration: Configuration,
    workspace: Mutex<Workspace>,
}

impl Backend {
    pub(super) fn new(client: Client, workers: Workers, files: Arc<TemporaryFiles>) -> Self {
        Self {
            configuration: Configuration::new(client.clone()),
            client,
            workers,
            documents: Documents::default(),
            files,
            abilities: OnceLock::new(),
            workspace: Mutex::default(),
        }
    }

    pub(super) fn abilities(&self) -> Abilities {
        self.abilities.get().copied().unwrap_or_default()
    }

    /// A view is a part of a program, which nobody can mend or run. It gets no diagnostics, lenses or actions.
    fn is_view(&self, uri: &Url) -> bool {
        let uri = uri::original(uri);
        uri.starts_with(VIEW_SCHEME) || self.files.holds_view(&uri)
    }

    /// Answers from the document as it is now, or gives `None` if it is not open.
    pub(super) async fn ask<T: Send + 'static>(
        &self,
        uri: &Url,
        question: impl Fn(&Snapshot, Text<'_>, &Url) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(revision) = self.documents.get(uri) else { return Ok(None) };
        let encoding = self.abilities().encoding();
        let uri = uri.clone();
        let overtaken = pin!(revision.clone().overtaken());
        let job = pin!(self.workers.run(move |brake| {
            revision.read(brake, |snapshot| question(snapshot, Text { parsed: snapshot.parsed(), encoding }, &uri))
        }));
        // Dropping the job stops it.
        let Either::Left((outcome, _)) = select(job, overtaken).await else { return Err(Error::content_modified()) };
        match outcome.map_err(internal_error)? {
            Ok(answer) => Ok(Some(answer)),
            Err(Unreadable::Overtaken) => Err(Error::content_modified()),
            Err(Unreadable::Lost(message)) => Err(internal_error(message + "; close the file and open it again")),
        }
    }

    /// Like [`Self::ask`], for a request's whole result, which may be long. The handler must return what this does.
    async fn answer<T: Serialize>(
        &self,
        uri: &Url,
        question: impl Fn(&Snapshot, Text<'_>, &Url) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let json = self.ask(uri, move |snapshot, text, uri| uri::to_json(&question(snapshot, text, uri)));
        if let Some(json) = json.await? {
            reply::replace_result(json);
        }
        Ok(None)
    }

    /// Publishes the diagnostics of the document as it is now, unless an edit overtakes them.
    async fn publish(&self, uri: Url) {
        let Some(revision) = self.documents.get(&uri) else { return };
        let abilities = self.abilities();
        let is_view = self.is_view(&uri);
        let found = self.ask(&uri, move |snapshot, text, uri| {
            let all = if is_view { Vec::new() } else { snapshot.diagnostics() };
            all.iter().take(MAX_LISTED).map(|it| abilities.fit_diagnostic(text.diagnostic(uri, it))).collect()
        });
        let diagnostics = match found.await {
            Ok(diagnostics) => diagnostics.unwrap_or_default(),
            Err(error) if error.code == ErrorCode::ContentModified => return,
            Err(error) => vec![convert::unplaced(&guard::internal_error(error.message.into()))],
        };
        if revision.is_current() {
            self.client.publish_diagnostics(uri, diagnostics, Some(revision.version)).await;
        }
    }

    fn close(&self, uri: &Url) {
        if let Some(remains) = self.documents.close(uri) {
            self.workers.discard(remains);
        }
    }

    pub(super) async fn view(&self, params: ViewParams) -> Result<Option<ViewResult>> {
        let ViewParams { text_document: TextDocumentIdentifier { uri }, position, stage, passes, target } = params;
        let wanted = views::wanted(&stage, passes.as_deref(), target.as_deref()).map_err(Error::invalid_params)?;
        if self.documents.get(&uri).is_none() {
            return Err(not_open(&uri));
        }
        self.answer(&uri, move |snapshot, text, uri| views::view(snapshot, text, &file_name(uri), position, wanted))
            .await
    }

    pub(super) async fn view_choices(&self, params: ChoicesParams) -> Result<Choices> {
        let uri = params.text_document.uri;
        let revision = self.documents.get(&uri).ok_or_else(|| not_open(&uri))?;
        Ok(choices::choices(revision.language()))
    }

    /// Shows why an answer is missing or incomplete, if there is a reason.
    async fn tell(&self, at: &TextDocumentPositionParams, why: fn(&Snapshot, cutaway_ide::TextSize) -> Option<String>) {
        let position = at.position;
        let reason = self.ask(&at.text_document.uri, move |snapshot, text, _| why(snapshot, text.offset(position)));
        if let Ok(Some(Some(reason))) = reason.await {
            self.client.show_message(MessageType::INFO, format!("Cutaway: {reason}.")).await;
        }
    }

    /// A place in the library is one in a file that is written for the editor to open.
    async fn locate(
        &self,
        at: TextDocumentPositionParams,
        find: fn(&Snapshot, cutaway_ide::TextSize) -> Vec<Target>,
    ) -> Result<Vec<Location>> {
        let files = Arc::clone(&self.files);
        let locations = self.ask(&at.text_document.uri, move |snapshot, text, uri| {
            let location = |target: Target| match target.source {
                Source::Document => Ok(Location::new(uri.clone(), text.range(target.range))),
                Source::Library { module, parsed } => {
                    let file = files.write_library_module(module, parsed.text()).map_err(cannot_write)?;
                    Ok(Location::new(file, Text { parsed, ..text }.range(target.range)))
                }
            };
            find(snapshot, text.offset(at.position)).into_iter().map(location).collect()
        });
        locations.await?.unwrap_or(Ok(Vec::new()))
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // `incoming` has put all of the parameters here, as they were sent.
        let params = params.initialization_options.unwrap_or_default();
        let abilities = *self.abilities.get_or_init(|| Abilities::of(&params));
        self.configuration.initialize(abilities, &params["initializationOptions"]);
        *lock(&self.workspace) = Workspace::of(&params);
        #[cfg(unix)]
        if let Some(id) = params["processId"].as_i64() {
            super::lifetime::end_with_process(id, &self.files);
        }
        let capabilities = capabilities::offered_to(abilities);
        let server_info =
            Some(ServerInfo { name: "cutaway".to_owned(), version: Some(env!("CARGO_PKG_VERSION").to_owned()) });
        Ok(InitializeResult { capabilities, server_info })
    }

    async fn initialized(&self, _: InitializedParams) {
        self.configuration.start();
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        self.configuration.change(&params.settings);
    }

    async fn did_change_workspace_folders(&self, params: DidChangeWorkspaceFoldersParams) {
        lock(&self.workspace).change(&params.event);
    }

    async fn shutdown(&self) -> Result<()> {
        // Eglot kills the server straight after `exit`, which leaves no time to do this then.
        self.files.remove();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let by_extension =
            file_name(&uri).rsplit_once('.').and_then(|(_, extension)| Language::from_extension(extension));
        let Some(language) = by_extension.or_else(|| Language::from_name(&language_id)) else { return };
        let _progress =
            self.abilities().shows_progress.then(|| Progress::of_check(&self.client, file_name(&uri), text.len()));
        let library_module = files::library_module(&uri::original(&uri)).map(str::to_owned);
        let opening = Opening { language, text, library_module, encoding: self.abilities().encoding() };
        self.close(&uri);
        self.documents.open(uri.clone(), version, opening);
        self.publish(uri).await;
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.documents.change(&uri, version, params.content_changes);
        self.publish(uri).await;
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.close(&params.text_document.uri);
        self.client.publish_diagnostics(params.text_document.uri, Vec::new(), None).await;
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let format = self.abilities().hover_format;
        let hover = self.ask(&text_document.uri, move |snapshot, text, _| {
            let hover = cutaway_ide::hover(snapshot, text.offset(position))?;
            let contents = HoverContents::Markup(markdown::hover(&hover, snapshot.language(), format));
            Some(Hover { contents, range: Some(text.range(hover.range)) })
        });
        Ok(hover.await?.flatten())
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let find = |snapshot: &Snapshot, offset| Vec::from_iter(cutaway_ide::definition(snapshot, offset));
        let found = self.locate(params.text_document_position_params.clone(), find).await?.pop();
        if found.is_none() {
            self.tell(&params.text_document_position_params, cutaway_ide::unknown_binding).await;
        }
        Ok(found.map(Into::into))
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let settings = self.configuration.settings();
        self.answer(&params.text_document.uri, move |snapshot, text, _| {
            cutaway_ide::inlay_hints_with_tooltips(snapshot, text.text_range(params.range))
                .into_iter()
                .filter(|(hint, _)| settings.shows_hint(hint.kind))
                .map(|(hint, whole_type)| text.hint(hint, whole_type))
                .collect()
        })
        .await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        if self.is_view(&params.text_document.uri) {
            return Ok(Some(Vec::new()));
        }
        let settings = self.configuration.settings();
        self.answer(&params.text_document.uri, move |snapshot, text, uri| {
            let lens = |(range, title, command)| CodeLens {
                range: text.range(range),
                command: Some(text.command(uri, title, command)),
                data: None,
            };
            cutaway_ide::lenses(snapshot)
                .into_iter()
                .filter(|&(_, _, it)| settings.shows_lens(it))
                .take(MAX_LISTED)
                .map(lens)
                .collect()
        })
        .await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        if self.is_view(&params.text_document.uri) {
            return Ok(Some(Vec::new()));
        }
        let Some(version) = self.documents.get(&params.text_document.uri).map(|it| it.version) else { return Ok(None) };
        let abilities = self.abilities();
        let only = params.context.only;
        self.answer(&params.text_document.uri, move |snapshot, text, uri| {
            let is_wanted = |action: &CodeAction| {
                // Kinds form a hierarchy: `refactor` asks for `refactor.rewrite` too.
                let kind = format!("{}.", action.kind.as_ref().map_or("", CodeActionKind::as_str));
                only.as_ref().is_none_or(|only| only.iter().any(|it| kind.starts_with(&format!("{}.", it.as_str()))))
            };
            let actions = cutaway_ide::code_actions(snapshot, text.text_range(params.range)).into_iter();
            let wanted = actions.map(|action| text.action(uri, action)).filter(is_wanted);
            wanted.filter_map(|action| abilities.fit_action(action, uri, version)).collect()
        })
        .await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        self.execute(params).await
    }

    async fn goto_type_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let found = self.locate(params.text_document_position_params, cutaway_ide::type_definitions).await?;
        Ok((!found.is_empty()).then(|| found.into()))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let revision = self.documents.get(&params.text_document_position.text_document.uri);
        if revision.is_some_and(|revision| revision.language().has_dynamic_scope()) {
            self.tell(&params.text_document_position, cutaway_ide::doubt).await;
        }
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        self.answer(&text_document.uri, move |snapshot, text, uri| {
            let found = cutaway_ide::references(snapshot, text.offset(position)).into_iter();
            let wanted = found.filter(|found| params.context.include_declaration || !found.is_definition);
            wanted.map(|found| Location::new(uri.clone(), text.range(found.range))).collect()
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.answer(&text_document.uri, move |snapshot, text, _| navigation::highlights(snapshot, text, position)).await
    }

    async fn prepare_rename(&self, params: TextDocumentPositionParams) -> Result<Option<PrepareRenameResponse>> {
        let range = self.ask(&params.text_document.uri, move |snapshot, text, _| {
            cutaway_ide::renameable(snapshot, text.offset(params.position)).map(|range| text.range(range))
        });
        Ok(range.await?.transpose().map_err(refused)?.map(PrepareRenameResponse::Range))
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let edit = self.ask(&text_document.uri, move |snapshot, text, uri| {
            let edits = cutaway_ide::rename(snapshot, text.offset(position), &params.new_name)?;
            Ok(WorkspaceEdit::new([(uri.clone(), navigation::edits(text, edits))].into()))
        });
        edit.await?.transpose().map_err(refused)
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let abilities = self.abilities();
        self.answer(&params.text_document.uri, move |snapshot, text, uri| {
            abilities.fit_outline(if abilities.nests_symbols {
                let symbols = cutaway_ide::symbols(snapshot).into_iter();
                Vec::from_iter(symbols.map(|it| navigation::nested_symbol(text, it))).into()
            } else {
                navigation::flat_symbols(snapshot, text, uri, "").into()
            })
        })
        .await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        let abilities = self.abilities();
        let workspace = lock(&self.workspace).clone();
        let mut open = self.documents.uris();
        open.sort();
        let mut symbols = Vec::new();
        for uri in open.iter().filter(|uri| !self.is_view(uri)) {
            let query = params.query.clone();
            let found = self.ask(uri, move |snapshot, text, uri| navigation::flat_symbols(snapshot, text, uri, &query));
            symbols.extend(found.await?.into_iter().flatten());
        }
        let json = self.workers.run(move |_| {
            let on_disk = workspace.symbols(&open, &params.query, abilities.encoding());
            uri::to_json(&abilities.fit_workspace_symbols([symbols.clone(), on_disk].concat()))
        });
        reply::replace_result(json.await.map_err(internal_error)?);
        Ok(None)
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        let abilities = self.abilities();
        self.answer(&params.text_document.uri, move |snapshot, _, _| abilities.fit_folds(navigation::folds(snapshot)))
            .await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.answer(&params.text_document.uri, move |snapshot, text, _| {
            params.positions.iter().map(|&position| navigation::selection(snapshot, text, position)).collect()
        })
        .await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.answer(&params.text_document.uri, |snapshot, text, _| navigation::tokens(snapshot, text, None).into())
            .await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let range = Some(params.range);
        self.answer(&params.text_document.uri, move |snapshot, text, _| {
            navigation::tokens(snapshot, text, range).into()
        })
        .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let abilities = self.abilities();
        self.answer(&text_document.uri, move |snapshot, text, _| {
            let completions = cutaway_ide::completions(snapshot, text.offset(position));
            let list = completion::completion_list(text, completions, snapshot.language(), abilities.completion_format);
            abilities.fit_completions(list).into()
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let abilities = self.abilities();
        let help = self.ask(&text_document.uri, move |snapshot, text, _| {
            let help = cutaway_ide::signature_help(snapshot, text.offset(position))?;
            let help = completion::signature_help(help, snapshot.language(), abilities.signature_format);
            Some(abilities.fit_signature_help(help))
        });
        Ok(help.await?.flatten())
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.answer(&params.text_document.uri, |_, text, _| navigation::edits(text, text.parsed.formatting())).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.answer(&params.text_document.uri, move |_, text, _| formatting::of_range(text, params.range)).await
    }

    async fn on_type_formatting(&self, params: DocumentOnTypeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let uri = params.text_document_position.text_document.uri.clone();
        self.answer(&uri, move |_, text, _| formatting::on_type(text, &params)).await
    }
}
