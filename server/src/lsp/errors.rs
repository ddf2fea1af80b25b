//! The errors with which a request can fail.

use tower_lsp::jsonrpc::{Error, ErrorCode};
use tower_lsp::lsp_types::Url;

use super::uri;

pub(super) fn internal_error(message: impl std::fmt::Display) -> Error {
    Error { code: ErrorCode::InternalError, message: format!("internal-error: {message}").into(), data: None }
}

/// LSP's `RequestFailed`: the request was right, but cannot be carried out.
pub(super) fn refused(reason: String) -> Error {
    Error { code: ErrorCode::ServerError(-32803), message: reason.into(), data: None }
}

pub(super) fn not_open(uri: &Url) -> Error {
    Error::invalid_params(format!("{} is not open", uri::original(uri)))
}

pub(super) fn cannot_write(cause: std::io::Error) -> Error {
    refused(format!("cannot write to the temporary folder: {cause}"))
}
