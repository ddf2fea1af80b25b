//! Symbols in the files of the workspace that are not open.

use std::path::PathBuf;

use cutaway_ide::Encoding;
use tower_lsp::lsp_types::{InitializeParams, SymbolInformation, Url};

use super::convert::Text;
use super::{navigation, uri};
use crate::cli::input::{Input, source_files};

/// The files are read for each request, so a large folder gets an incomplete answer rather than a late one.
const MAX_BYTES: u64 = 2 << 20;

pub(super) fn path_of(uri: &Url) -> Option<PathBuf> {
    Url::parse(&uri::original(uri)).ok()?.to_file_path().ok()
}

pub(super) fn roots(params: &InitializeParams) -> Vec<PathBuf> {
    match &params.workspace_folders {
        Some(folders) => folders.iter().filter_map(|folder| path_of(&folder.uri)).collect(),
        None => params.root_uri.iter().filter_map(path_of).collect(),
    }
}

pub(super) fn symbols(roots: &[PathBuf], open: &[PathBuf], query: &str, encoding: Encoding) -> Vec<SymbolInformation> {
    let (mut symbols, mut bytes_left) = (Vec::new(), MAX_BYTES);
    for path in roots.iter().flat_map(|root| source_files(root)).flatten().filter(|path| !open.contains(path)) {
        let Some(left) = path.metadata().ok().and_then(|file| bytes_left.checked_sub(file.len())) else { continue };
        bytes_left = left;
        if let (Ok(input), Ok(uri)) = (Input::read(&path, None), Url::from_file_path(&path)) {
            let text = Text { parsed: input.document.parsed(), encoding };
            symbols.extend(navigation::flat_symbols(&input.document.snapshot(), text, &uri, query));
        }
    }
    symbols
}
