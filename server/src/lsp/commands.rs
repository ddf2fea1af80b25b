//! `workspace/executeCommand`, for editors without our extension. A view or a run's output goes into a file, which the
//! editor is asked to show.

use std::sync::Arc;
use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::*;

use super::backend::Backend;
use super::convert::{APPLY_EDIT, RUN, SHOW_VIEW};
use super::errors::{cannot_write, internal_error, not_open};
use super::files::ViewName;
use super::uri::{self, file_name};
use super::views;

/// Fuel bounds a run's steps, but one step can compare or copy megabytes.
const MAX_RUN_TIME: Duration = Duration::from_secs(120);

fn usage() -> Error {
    Error::invalid_params(format!("the commands are {SHOW_VIEW}(uri, position, stage) and {RUN}(uri)"))
}

fn read<T: DeserializeOwned>(arguments: &[Value]) -> Result<T> {
    serde_json::from_value(json!(arguments)).map_err(|_| usage())
}

impl Backend {
    pub(super) async fn execute(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        let (first, others) = params.arguments.split_first().ok_or_else(usage)?;
        let uri = first.as_str().and_then(|text| Url::parse(&uri::wrap(text)).ok()).ok_or_else(usage)?;
        let (name, text) = match params.command.as_str() {
            SHOW_VIEW => {
                let (position, stage) = read(others)?;
                self.view_for_file(&uri, position, stage).await?
            }
            RUN => {
                let name = ViewName { source: file_name(&uri), function: None, ending: "output".to_owned() };
                (name, self.run(&uri).await?)
            }
            APPLY_EDIT => {
                let (version, edits) = read(others)?;
                return self.apply_edit(uri, version, edits).map(|()| None);
            }
            _ => return Err(usage()),
        };
        let files = Arc::clone(&self.files);
        let written = self.workers.run(move |_| files.write_view(&name, &text)).await;
        let file = written.map_err(internal_error)?.map_err(cannot_write)?;
        self.show(file.clone()).await;
        Ok(Some(json!(file)))
    }

    async fn view_for_file(&self, uri: &Url, position: Option<Position>, stage: String) -> Result<(ViewName, String)> {
        let wanted = views::wanted(&stage, None, None).map_err(Error::invalid_params)?;
        let found = self.ask(uri, move |snapshot, text, uri| {
            let source = file_name(uri);
            let view = views::view(snapshot, text, &source, position, wanted);
            let function = position
                .filter(|_| view.range.is_some())
                .and_then(|position| cutaway_ide::shown_name(snapshot, text.offset(position)));
            let ending = if view.language == "pasm" { format!("{stage}.pasm") } else { stage.clone() };
            (ViewName { source, function, ending }, view.text)
        });
        found.await?.ok_or_else(|| not_open(uri))
    }

    async fn run(&self, uri: &Url) -> Result<String> {
        let linked = self.ask(uri, |snapshot, _, uri| views::link(snapshot, &file_name(uri))).await?;
        let program = match linked.ok_or_else(|| not_open(uri))? {
            Ok(program) => program,
            Err(reason) => return Ok(reason),
        };
        // Without the snapshot, so that the run outlasts edits.
        let name = file_name(uri);
        let output = self.workers.run(move |brake| views::output(&program, &name, brake.flag()));
        match tokio::time::timeout(MAX_RUN_TIME, output).await {
            Ok(output) => output.map_err(internal_error),
            Err(_) => Ok(views::failed(&format!("stopped after {} seconds", MAX_RUN_TIME.as_secs()))),
        }
    }

    fn apply_edit(&self, uri: Url, version: i32, edits: Vec<TextEdit>) -> Result<()> {
        if self.documents.get(&uri).ok_or_else(|| not_open(&uri))?.version != version {
            return Err(Error::content_modified());
        }
        let client = self.client.clone();
        // A client may not answer our request until we have answered its own.
        tokio::spawn(async move { client.apply_edit(WorkspaceEdit::new([(uri, edits)].into())).await });
        Ok(())
    }

    async fn show(&self, file: Url) {
        let client = self.client.clone();
        let shows_documents = self.abilities().shows_documents;
        // As for an edit, our own answer does not wait.
        tokio::spawn(async move {
            let path = file.to_file_path().unwrap_or_default();
            let request = ShowDocumentParams { uri: file, external: None, take_focus: Some(true), selection: None };
            if !(shows_documents && client.show_document(request).await.unwrap_or(false)) {
                client.show_message(MessageType::INFO, format!("Cutaway has written {}", path.display())).await;
            }
        });
        tokio::task::yield_now().await;
    }
}
