//! The handlers of LSP's messages.
//!
//! Handlers interleave at each `await`. So each applies its edit, or notes the revision that it is about, before its
//! first one.

use std::sync::OnceLock;

use cutaway_ide::{Document, Encoding, Language, Snapshot, Source, Target, ViewKind};
use cutaway_lowering::Passes;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::*;
use tower_lsp::{Client, LanguageServer};

use super::choices::{self, Choices, ChoicesParams};
use super::configuration::Configuration;
use super::convert::{self, RUN, SHOW_VIEW, Text};
use super::documents::Documents;
use super::files::{self, TemporaryFiles};
use super::progress::Progress;
use super::views::{self, ViewParams, ViewResult};
use super::workers::Workers;
use super::{completion, formatting, markdown, navigation, uri, workspace};
use crate::guard::{self, Interrupted};
use crate::views::Wanted;

/// Starts the URI of a view that the editor itself holds.
const VIEW_SCHEME: &str = "cutaway-view:";

/// The most diagnostics or lenses in a message. Each takes kilobytes on its way to JSON, and no editor shows so many.
const MAX_LISTED: usize = 10_000;

pub(super) struct Backend {
    client: Client,
    workers: Workers,
    documents: Documents,
    files: TemporaryFiles,
    abilities: OnceLock<Abilities>,
    configuration: Configuration,
}

/// What the client can do.
#[derive(Default)]
struct Abilities {
    counts_bytes: bool,
    formats: markdown::Formats,
    shows_documents: bool,
    nests_symbols: bool,
    roots: Vec<std::path::PathBuf>,
    shows_progress: bool,
}

fn internal_error(message: impl std::fmt::Display) -> Error {
    Error { code: ErrorCode::InternalError, message: format!("internal-error: {message}").into(), data: None }
}

/// LSP's `RequestFailed`: the request was right, but cannot be carried out.
fn refused(reason: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: reason.into(), data: None }
}

fn not_open(uri: &Url) -> Error {
    Error::invalid_params(format!("{} is not open", uri::original(uri)))
}

/// The last part of a document's URI.
fn file_name(uri: &Url) -> String {
    let original = uri::original(uri);
    let path =
        if original.starts_with("file:") { &original } else { original.split(['?', '#']).next().unwrap_or_default() };
    path.rsplit(['/', '\\', ':']).next().unwrap_or_default().to_owned()
}

impl Backend {
    pub(super) fn new(client: Client, workers: Workers) -> Self {
        let (documents, files) = (Documents::default(), TemporaryFiles::default());
        let configuration = Configuration::new(client.clone());
        Self { client, workers, documents, files, abilities: OnceLock::new(), configuration }
    }

    pub(super) fn clean_up(&self) {
        self.files.remove();
    }

    fn abilities(&self) -> &Abilities {
        self.abilities.get_or_init(Abilities::default)
    }

    fn encoding(&self) -> Encoding {
        if self.abilities().counts_bytes { Encoding::Utf8 } else { Encoding::Utf16 }
    }

    /// A view is a part of a program, which nobody can mend or run. It gets no diagnostics, lenses or actions.
    fn is_view(&self, uri: &Url) -> bool {
        let uri = uri::original(uri);
        uri.starts_with(VIEW_SCHEME) || self.files.holds_view(&uri)
    }

    /// Answers from the document as it is now, or gives `None` if it is not open.
    async fn ask<T: Send + 'static>(
        &self,
        uri: &Url,
        question: impl Fn(&Snapshot, Text<'_>, &Url) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        let Some(revision) = self.documents.get(uri) else { return Ok(None) };
        let (encoding, uri) = (self.encoding(), uri.clone());
        let work = move |snapshot: &Snapshot| question(snapshot, Text { parsed: snapshot.parsed(), encoding }, &uri);
        match self.workers.run(move || revision.snapshot(), work).await {
            Ok(answer) => Ok(Some(answer)),
            Err(Interrupted::Cancelled) => Err(Error::content_modified()),
            Err(Interrupted::Panicked(message)) => Err(internal_error(message)),
        }
    }

    /// Runs `update`, and publishes the diagnostics of the text that results.
    async fn update(&self, uri: Url, version: i32, update: impl FnOnce()) {
        let failure = |message: String| vec![convert::unplaced(&guard::internal_error(message))];
        if let Err(Interrupted::Panicked(message)) = guard::catch(update) {
            // The text is no longer known, and no answer is better than a wrong one.
            self.documents.close(&uri);
            let diagnostics = failure(format!("{message}; close the file and open it again"));
            return self.client.publish_diagnostics(uri, diagnostics, Some(version)).await;
        }
        let Some(revision) = self.documents.get(&uri) else { return };
        if self.is_view(&uri) {
            return self.client.publish_diagnostics(uri, Vec::new(), Some(revision.version)).await;
        }
        let answer = self.ask(&uri, |snapshot, text, uri| {
            snapshot.diagnostics().iter().take(MAX_LISTED).map(|it| text.diagnostic(uri, it)).collect()
        });
        let diagnostics = answer.await.unwrap_or_else(|error| Some(failure(error.message.into())));
        if let Some(diagnostics) = diagnostics.filter(|_| revision.is_current()) {
            self.client.publish_diagnostics(uri, diagnostics, Some(revision.version)).await;
        }
    }

    pub(super) async fn view(&self, params: ViewParams) -> Result<ViewResult> {
        let (uri, position) = (params.text_document.uri, params.position);
        let kind: ViewKind = params.stage.parse().map_err(Error::invalid_params::<String>)?;
        let passes = params.passes.as_deref().map_or(Ok(Passes::default()), str::parse);
        let passes = passes.map_err(Error::invalid_params::<String>)?;
        let processor = params.target.as_deref().map_or(Ok(Default::default()), str::parse);
        let wanted = Wanted { kind, passes, processor: processor.map_err(Error::invalid_params::<String>)? };
        let view =
            self.ask(&uri, move |snapshot, text, uri| views::view(snapshot, text, &file_name(uri), position, wanted));
        view.await?.ok_or_else(|| not_open(&uri))
    }

    pub(super) async fn view_choices(&self, params: ChoicesParams) -> Result<Choices> {
        let uri = params.text_document.uri;
        self.documents.language(&uri).map(choices::choices).ok_or_else(|| not_open(&uri))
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
        let targets = self.ask(&at.text_document.uri, move |snapshot, text, _| {
            let placed = |target: Target| {
                let parsed = if let Source::Library { parsed, .. } = target.source { parsed } else { text.parsed };
                (target.source, Text { parsed, ..text }.range(target.range))
            };
            Vec::from_iter(find(snapshot, text.offset(at.position)).into_iter().map(placed))
        });
        let location = |(source, range)| {
            let uri = match source {
                Source::Document => at.text_document.uri.clone(),
                Source::Library { module, parsed } => {
                    self.files.write_library_module(module, parsed.text()).map_err(internal_error)?
                }
            };
            Ok(Location::new(uri, range))
        };
        targets.await?.into_iter().flatten().map(location).collect()
    }

    async fn run(&self, uri: &Url) -> Result<String> {
        let linked = self.ask(uri, |snapshot, _, uri| views::link(snapshot, &file_name(uri))).await?;
        let name = file_name(uri);
        match linked.ok_or_else(|| not_open(uri))? {
            // Without the snapshot, so that edits need not wait for the run.
            Ok(program) => self.workers.run_plain(move || views::output(&program, &name)).await.map_err(internal_error),
            Err(reason) => Ok(reason),
        }
    }
}

#[tower_lsp::async_trait]
impl LanguageServer for Backend {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        let roots = workspace::roots(&params);
        let ClientCapabilities { general, text_document, window, workspace, .. } = params.capabilities;
        self.configuration.initialize(workspace.as_ref(), params.initialization_options.as_ref());
        let encodings = general.and_then(|general| general.position_encodings).unwrap_or_default();
        let outline = text_document.as_ref().and_then(|document| document.document_symbol.as_ref());
        let nests_symbols = outline.is_some_and(|outline| outline.hierarchical_document_symbol_support == Some(true));
        let abilities = self.abilities.get_or_init(|| Abilities {
            counts_bytes: encodings.contains(&PositionEncodingKind::UTF8),
            formats: markdown::Formats::of(text_document.as_ref()),
            shows_progress: window.as_ref().is_some_and(|window| window.work_done_progress == Some(true)),
            shows_documents: window.and_then(|window| window.show_document).is_none_or(|it| it.support),
            nests_symbols,
            roots,
        });
        let sync = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            ..TextDocumentSyncOptions::default()
        };
        let commands = vec![SHOW_VIEW.to_owned(), RUN.to_owned()];
        let capabilities = ServerCapabilities {
            position_encoding: Some(if abilities.counts_bytes {
                PositionEncodingKind::UTF8
            } else {
                PositionEncodingKind::UTF16
            }),
            text_document_sync: Some(sync.into()),
            hover_provider: Some(true.into()),
            definition_provider: Some(OneOf::Left(true)),
            inlay_hint_provider: Some(OneOf::Left(true)),
            code_lens_provider: Some(CodeLensOptions { resolve_provider: Some(false) }),
            code_action_provider: Some(true.into()),
            execute_command_provider: Some(ExecuteCommandOptions { commands, ..ExecuteCommandOptions::default() }),
            type_definition_provider: Some(true.into()),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(OneOf::Right(RenameOptions {
                prepare_provider: Some(true),
                work_done_progress_options: Default::default(),
            })),
            document_symbol_provider: Some(OneOf::Left(true)),
            workspace_symbol_provider: Some(OneOf::Left(true)),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            semantic_tokens_provider: Some(navigation::token_options().into()),
            completion_provider: Some(completion::completion_options()),
            signature_help_provider: Some(completion::signature_help_options()),
            document_formatting_provider: Some(OneOf::Left(true)),
            document_range_formatting_provider: Some(OneOf::Left(true)),
            document_on_type_formatting_provider: Some(formatting::on_type_options()),
            ..ServerCapabilities::default()
        };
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

    async fn shutdown(&self) -> Result<()> {
        // Eglot kills the server straight after `exit`, which leaves no time to do this then.
        self.clean_up();
        Ok(())
    }

    async fn did_open(&self, params: DidOpenTextDocumentParams) {
        let TextDocumentItem { uri, language_id, version, text } = params.text_document;
        let by_extension =
            file_name(&uri).rsplit_once('.').and_then(|(_, extension)| Language::from_extension(extension));
        let Some(language) = by_extension.or_else(|| Language::from_name(&language_id)) else { return };
        let _progress =
            self.abilities().shows_progress.then(|| Progress::of_check(&self.client, file_name(&uri), text.len()));
        let open = || {
            let library =
                files::library_module(&uri::original(&uri)).and_then(|module| Document::library_module(module, &text));
            self.documents.open(uri.clone(), version, library.unwrap_or_else(|| Document::new(language, text)));
        };
        self.update(uri.clone(), version, open).await;
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let VersionedTextDocumentIdentifier { uri, version } = params.text_document;
        self.update(uri.clone(), version, || {
            self.documents.change(&uri, version, &params.content_changes, self.encoding())
        })
        .await;
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        self.documents.close(&params.text_document.uri);
        self.client.publish_diagnostics(params.text_document.uri, Vec::new(), None).await;
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let format = self.abilities().formats.hover;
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
        self.ask(&params.text_document.uri, move |snapshot, text, _| {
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
        self.ask(&params.text_document.uri, move |snapshot, text, uri| {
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
        let (range, only) = (params.range, params.context.only);
        self.ask(&params.text_document.uri, move |snapshot, text, uri| {
            let is_wanted = |action: &CodeAction| {
                // Kinds form a hierarchy: `refactor` asks for `refactor.rewrite` too.
                let kind = format!("{}.", action.kind.as_ref().map_or("", CodeActionKind::as_str));
                only.as_ref().is_none_or(|only| only.iter().any(|it| kind.starts_with(&format!("{}.", it.as_str()))))
            };
            let actions = cutaway_ide::code_actions(snapshot, text.text_range(range)).into_iter();
            actions.map(|action| text.action(uri, action)).filter(is_wanted).map(Into::into).collect()
        })
        .await
    }

    /// For editors without our extension: the result goes into a file, which they are asked to show.
    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let usage =
            || Error::invalid_params(format!("the commands are {SHOW_VIEW}(uri, position, stage) and {RUN}(uri)"));
        let uri = params
            .arguments
            .first()
            .and_then(Value::as_str)
            .and_then(|text| Url::parse(&uri::wrap(text)).ok())
            .ok_or_else(usage)?;
        let (suffix, text) = match params.command.as_str() {
            SHOW_VIEW => {
                let (_, position, stage): (Value, _, String) =
                    serde_json::from_value(json!(params.arguments)).map_err(|_| usage())?;
                let text_document = TextDocumentIdentifier::new(uri.clone());
                let view = self
                    .view(ViewParams { text_document, position, stage: stage.clone(), passes: None, target: None })
                    .await?;
                (if view.language == "pasm" { format!("{stage}.pasm") } else { stage }, view.text)
            }
            RUN => ("output".to_owned(), self.run(&uri).await?),
            _ => return Err(usage()),
        };
        let stem: String =
            file_name(&uri).chars().filter(|&it| it.is_ascii_alphanumeric() || "._-".contains(it)).take(100).collect();
        let file = self.files.write_view(&format!("{stem}.{suffix}"), &text).map_err(internal_error)?;
        let (client, shows_documents, uri) = (self.client.clone(), self.abilities().shows_documents, file.clone());
        // A client may not answer our request until we have answered its own.
        tokio::spawn(async move {
            let request =
                ShowDocumentParams { uri: uri.clone(), external: None, take_focus: Some(true), selection: None };
            if !(shows_documents && client.show_document(request).await.unwrap_or(false)) {
                client.show_message(MessageType::INFO, format!("Cutaway has written {uri}")).await;
            }
        });
        tokio::task::yield_now().await;
        Ok(Some(json!(file)))
    }

    async fn goto_type_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let found = self.locate(params.text_document_position_params, cutaway_ide::type_definitions).await?;
        Ok((!found.is_empty()).then(|| found.into()))
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        if self
            .documents
            .language(&params.text_document_position.text_document.uri)
            .is_some_and(Language::has_dynamic_scope)
        {
            self.tell(&params.text_document_position, cutaway_ide::doubt).await;
        }
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        self.ask(&text_document.uri, move |snapshot, text, uri| {
            let found = cutaway_ide::references(snapshot, text.offset(position)).into_iter();
            let wanted = found.filter(|found| params.context.include_declaration || !found.is_definition);
            wanted.map(|found| Location::new(uri.clone(), text.range(found.range))).collect()
        })
        .await
    }

    async fn document_highlight(&self, params: DocumentHighlightParams) -> Result<Option<Vec<DocumentHighlight>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        self.ask(&text_document.uri, move |snapshot, text, _| navigation::highlights(snapshot, text, position)).await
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
        let nests = self.abilities().nests_symbols;
        self.ask(&params.text_document.uri, move |snapshot, text, uri| match nests {
            true => {
                Vec::from_iter(cutaway_ide::symbols(snapshot).into_iter().map(|it| navigation::nested_symbol(text, it)))
                    .into()
            }
            false => navigation::flat_symbols(snapshot, text, uri, "").into(),
        })
        .await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<Vec<SymbolInformation>>> {
        let (mut symbols, mut open) = (Vec::new(), self.documents.uris());
        open.sort();
        for uri in open.iter().filter(|uri| !self.is_view(uri)) {
            let query = params.query.clone();
            let found = self.ask(uri, move |snapshot, text, uri| navigation::flat_symbols(snapshot, text, uri, &query));
            symbols.extend(found.await?.into_iter().flatten());
        }
        let (roots, encoding) = (self.abilities().roots.clone(), self.encoding());
        let open: Vec<_> = open.iter().filter_map(workspace::path_of).collect();
        let on_disk = self.workers.run_plain(move || workspace::symbols(&roots, &open, &params.query, encoding));
        symbols.extend(on_disk.await.map_err(internal_error)?);
        Ok(Some(symbols))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.ask(&params.text_document.uri, |snapshot, _, _| navigation::folds(snapshot)).await
    }

    async fn selection_range(&self, params: SelectionRangeParams) -> Result<Option<Vec<SelectionRange>>> {
        self.ask(&params.text_document.uri, move |snapshot, text, _| {
            params.positions.iter().map(|&position| navigation::selection(snapshot, text, position)).collect()
        })
        .await
    }

    async fn semantic_tokens_full(&self, params: SemanticTokensParams) -> Result<Option<SemanticTokensResult>> {
        self.ask(&params.text_document.uri, |snapshot, text, _| navigation::tokens(snapshot, text, None).into()).await
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        let range = Some(params.range);
        self.ask(&params.text_document.uri, move |snapshot, text, _| navigation::tokens(snapshot, text, range).into())
            .await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let format = self.abilities().formats.completion;
        self.ask(&text_document.uri, move |snapshot, text, _| {
            let completions = cutaway_ide::completions(snapshot, text.offset(position));
            completion::completion_list(text, completions, snapshot.language(), format).into()
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let format = self.abilities().formats.signature_help;
        let help = self.ask(&text_document.uri, move |snapshot, text, _| {
            let help = cutaway_ide::signature_help(snapshot, text.offset(position))?;
            Some(completion::signature_help(help, snapshot.language(), format))
        });
        Ok(help.await?.flatten())
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask(&params.text_document.uri, |_, text, _| navigation::edits(text, text.parsed.formatting())).await
    }

    async fn range_formatting(&self, params: DocumentRangeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.ask(&params.text_document.uri, move |_, text, _| formatting::of_range(text, params.range)).await
    }

    async fn on_type_formatting(&self, params: DocumentOnTypeFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let uri = params.text_document_position.text_document.uri.clone();
        self.ask(&uri, move |_, text, _| formatting::on_type(text, &params)).await
    }
}
