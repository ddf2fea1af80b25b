//! The workspace's folders, and the symbols in its files that are not open.

use std::collections::HashSet;
use std::path::PathBuf;

use cutaway_ide::Encoding;
use cutaway_lowering::cancellation::checkpoint;
use serde_json::Value;
use tower_lsp::lsp_types::{SymbolInformation, Url, WorkspaceFoldersChangeEvent};

use super::convert::Text;
use super::{navigation, uri};
use crate::cli::input::{Input, source_files};

/// The files are read for each request, so a large folder gets an incomplete answer rather than a late one.
const MAX_BYTES: u64 = 2 << 20;

#[derive(Clone, Default)]
pub(super) struct Workspace {
    roots: Vec<PathBuf>,
}

fn path_of(uri: &Url) -> Option<PathBuf> {
    uri::path(&uri::original(uri))
}

impl Workspace {
    /// From the parameters of `initialize`, which have three ways to name folders. The newest that is used counts.
    pub(super) fn of(params: &Value) -> Self {
        let path = |uri: &Value| uri::path(uri.as_str()?);
        let folders = params["workspaceFolders"].as_array().into_iter().flatten();
        let mut roots = Vec::from_iter(folders.filter_map(|folder| path(&folder["uri"])));
        if roots.is_empty() {
            let root_path = params["rootPath"].as_str().map(PathBuf::from).filter(|path| path.is_absolute());
            roots.extend(path(&params["rootUri"]).or(root_path));
        }
        Self { roots }
    }

    pub(super) fn change(&mut self, event: &WorkspaceFoldersChangeEvent) {
        let removed = Vec::from_iter(event.removed.iter().filter_map(|folder| path_of(&folder.uri)));
        self.roots.retain(|root| !removed.contains(root));
        self.roots.extend(event.added.iter().filter_map(|folder| path_of(&folder.uri)));
    }

    pub(super) fn symbols(&self, open: &[Url], query: &str, encoding: Encoding) -> Vec<SymbolInformation> {
        let mut symbols = Vec::new();
        let mut bytes_left = MAX_BYTES;
        // One folder may lie within another.
        let mut seen: HashSet<_> = open.iter().filter_map(path_of).collect();
        for path in self.roots.iter().flat_map(|root| source_files(root)).flatten() {
            checkpoint();
            if !seen.insert(path.clone()) {
                continue;
            }
            let Some(left) = path.metadata().ok().and_then(|file| bytes_left.checked_sub(file.len())) else { continue };
            bytes_left = left;
            if let (Ok(input), Ok(uri)) = (Input::read(&path, None), Url::from_file_path(&path)) {
                let text = Text { parsed: input.document.parsed(), encoding };
                symbols.extend(navigation::flat_symbols(&input.document.snapshot(), text, &uri, query));
            }
        }
        symbols
    }
}
