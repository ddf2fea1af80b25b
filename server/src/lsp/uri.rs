//! Keeps URIs exactly as the client wrote them.
//!
//! tower-lsp parses each into a `Url`, which normalises it, and some clients then fail to recognise their own
//! document. So a document's URI travels through it in hexadecimal, and is unwrapped on the way out.

use std::fmt::Write;

use serde_json::Value;
use tower_lsp::lsp_types::Url;

const SCHEME: &str = "cutaway-verbatim:";

pub(super) fn wrap(uri: &str) -> String {
    uri.bytes().fold(SCHEME.to_owned(), |mut wrapped, byte| {
        let _ = write!(wrapped, "{byte:02x}");
        wrapped
    })
}

fn unwrap(wrapped: &str) -> Option<String> {
    let digits = wrapped.strip_prefix(SCHEME)?;
    let bytes = (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(digits.get(at..at + 2)?, 16).ok());
    String::from_utf8(bytes.collect::<Option<_>>()?).ok()
}

/// What the client wrote.
pub(super) fn original(uri: &Url) -> String {
    unwrap(uri.as_str()).unwrap_or_else(|| uri.to_string())
}

pub(super) fn unwrap_all(message: &mut Value) {
    match message {
        Value::String(text) => unwrap(text).into_iter().for_each(|original| *text = original),
        Value::Array(elements) => elements.iter_mut().for_each(unwrap_all),
        Value::Object(fields) => {
            fields.values_mut().for_each(unwrap_all);
            if fields.keys().any(|key| key.starts_with(SCHEME)) {
                *fields = std::mem::take(fields)
                    .into_iter()
                    .map(|(key, value)| (unwrap(&key).unwrap_or(key), value))
                    .collect();
            }
        }
        _ => {}
    }
}
