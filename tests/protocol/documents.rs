//! Keeping the text in step with the client's: edits, positions, URIs and sizes.

use serde_json::{Value, json};

use super::{URI, opened};
use crate::support::client::{Client, at, range};
use crate::support::files_in;

#[test]
fn diagnostics_follow_edits_and_are_cleared_on_close() {
    let mut client = opened("let x = 1 + 2");
    assert_eq!(client.diagnostics(URI, Some(1)), json!([]));
    client.edit(URI, 2, range(0, 12, 0, 99), "true");
    let error = &client.diagnostics(URI, Some(2))[0];
    assert_eq!((&error["code"], &error["range"]), (&json!("type-mismatch"), &range(0, 12, 0, 16)));
    assert_eq!(error["relatedInformation"][0]["location"], json!({"uri": URI, "range": range(0, 10, 0, 11)}));
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_eq!(client.diagnostics(URI, None), json!([]));
    assert_eq!(client.request("textDocument/hover", at(URI, 0, 4)), Value::Null);
}

#[test]
fn columns_count_in_the_agreed_encoding() {
    for (encodings, column) in [(json!(["utf-16"]), 14), (json!(["utf-8", "utf-16"]), 16)] {
        let mut client = Client::start(json!({"general": {"positionEncodings": encodings}}));
        client.open(URI, "fl", "let s = \"😀\", y");
        assert_eq!(client.diagnostics(URI, Some(1))[0]["range"], range(0, column, 0, column + 1));
        client.edit(URI, 2, range(0, column, 0, column + 1), "1");
        assert_eq!(client.diagnostics(URI, Some(2)), json!([]));
    }
}

#[test]
fn uris_come_back_as_they_were_sent() {
    for uri in ["untitled:Untitled-1", "file:///C%3A/My%20Files/../a.ml", "FILE://localhost/a b/é.fl"] {
        let mut client = Client::start(json!({}));
        client.open(uri, "fl", "let a = 1 let b = a");
        assert_eq!(client.diagnostics(uri, Some(1)), json!([]));
        assert_eq!(
            client.request("textDocument/definition", at(uri, 0, 18)),
            json!({"uri": uri, "range": range(0, 4, 0, 5)})
        );
    }
}

#[test]
fn a_burst_of_edits_is_applied_in_order() {
    let mut client = opened("");
    let text = "let f x = x + 1 ".repeat(60) + "let last = f \"a\"";
    for (index, character) in (0..).zip(text.chars()) {
        client.edit(URI, index + 2, range(0, index, 0, index), &character.to_string());
    }
    let end = text.len() as u32;
    assert_eq!(client.diagnostics(URI, Some(end + 1))[0]["range"], range(0, end - 3, 0, end));
}

#[test]
fn a_byte_order_mark_is_one_more_character_in_every_language() {
    for path in files_in("examples") {
        let uri = format!("file:///{}", path.file_name().unwrap().display());
        let mut client = Client::start(json!({}));
        client.open(&uri, "", &format!("\u{FEFF}{}", std::fs::read_to_string(&path).unwrap()));
        assert_eq!(client.diagnostics(&uri, Some(1)), json!([]), "{uri}");
    }
    for (encoding, column) in [("utf-16", 9), ("utf-8", 11)] {
        let mut client = Client::start(json!({"general": {"positionEncodings": [encoding]}}));
        client.open(URI, "fl", "\u{FEFF}let x = y");
        assert_eq!(client.diagnostics(URI, Some(1))[0]["range"], range(0, column, 0, column + 1));
        client.edit(URI, 2, range(0, 0, 0, column - 8), "");
        assert_eq!(client.diagnostics(URI, Some(2))[0]["range"], range(0, 8, 0, 9));
    }
}

#[test]
fn a_document_that_is_too_large_works_again_once_it_is_cut() {
    let padding = " ".repeat(16 << 20);
    let mut client = opened(&format!("let x = 1\n{padding}\nlet y = x + z"));
    for version in [1, 3] {
        assert_eq!(client.diagnostics(URI, Some(version))[0]["code"], "too-large");
        assert_eq!(client.request("textDocument/hover", at(URI, 0, 4)), Value::Null);
        assert_eq!(client.request("textDocument/codeLens", at(URI, 0, 0)), json!([]));
        client.edit(URI, version + 1, range(1, 0, 2, 0), "");
        let error = &client.diagnostics(URI, Some(version + 1))[0];
        assert_eq!((&error["code"], &error["range"]), (&json!("unbound-name"), &range(1, 12, 1, 13)));
        assert!(client.request("textDocument/hover", at(URI, 1, 8)).to_string().contains("x : int"));
        if version == 1 {
            client.edit(URI, 3, range(1, 0, 1, 0), &format!("{padding}\n"));
        }
    }
}
