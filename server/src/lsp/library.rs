//! The request `cutaway/librarySource`, for an editor that shows the library without the temporary folder.

use std::future::{Ready, ready};

use serde::{Deserialize, Serialize};
use tower_lsp::jsonrpc::Result;

use super::backend::Backend;

#[derive(Deserialize)]
pub(super) struct SourceParams {
    module: String,
}

#[derive(Serialize)]
pub(super) struct ModuleSource {
    text: &'static str,
}

/// Gives `null` if the library has no such module.
pub(super) fn source(_: &Backend, params: SourceParams) -> Ready<Result<Option<ModuleSource>>> {
    let text = cutaway_semantics::library_source(&params.module);
    ready(Ok(text.map(|text| ModuleSource { text })))
}
