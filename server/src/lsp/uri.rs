//! Keeps URIs exactly as the client wrote them.
//!
//! tower-lsp parses each into a `Url`, which normalises it, and some clients then fail to recognise their own
//! document. So a document's URI travels through it in hexadecimal, and is unwrapped on the way out.

use std::fmt::Write;
use std::io;
use std::path::PathBuf;

use percent_encoding::percent_decode_str;
use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};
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

/// The file or folder that a URI of the client's names, if it names one.
pub(super) fn path(original: &str) -> Option<PathBuf> {
    Url::parse(original).ok().filter(|uri| uri.scheme() == "file")?.to_file_path().ok()
}

/// The last part of a document's URI, as the user would write it.
pub(super) fn file_name(uri: &Url) -> String {
    let original = original(uri);
    let path =
        if original.starts_with("file:") { &original } else { original.split(['?', '#']).next().unwrap_or_default() };
    let name = path.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    percent_decode_str(name).decode_utf8_lossy().into_owned()
}

/// The value as JSON, with each URI unwrapped.
pub(super) fn to_json(value: &impl Serialize) -> Vec<u8> {
    let mut json = Vec::new();
    let mut serializer = Serializer::with_formatter(&mut json, Unwrapping { is_at_start: false });
    value.serialize(&mut serializer).expect("the keys of LSP's types are strings");
    json
}

struct Unwrapping {
    /// Whether nothing of the current string has been written. A wrapped URI has no escapes, so it comes in one piece.
    is_at_start: bool,
}

impl Formatter for Unwrapping {
    fn begin_string<W: ?Sized + io::Write>(&mut self, writer: &mut W) -> io::Result<()> {
        self.is_at_start = true;
        writer.write_all(b"\"")
    }

    fn write_string_fragment<W: ?Sized + io::Write>(&mut self, writer: &mut W, fragment: &str) -> io::Result<()> {
        if std::mem::take(&mut self.is_at_start)
            && let Some(original) = unwrap(fragment)
        {
            let quoted = serde_json::to_vec(&original)?;
            return writer.write_all(&quoted[1..quoted.len() - 1]);
        }
        writer.write_all(fragment.as_bytes())
    }
}
