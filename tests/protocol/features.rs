//! Answers about a place in a document.

use serde_json::json;

use super::{FACT, URI, opened, path, read};
use crate::support::client::at;

#[test]
fn a_hover_has_the_type_and_the_comment_as_text() {
    let hover = opened(FACT).request("textDocument/hover", at(URI, 2, 4));
    assert_eq!(hover["contents"]["value"], "```fl\nfact : int -> int\n```\n\nThe \\*product\\* of 1 to `n`.");
}

#[test]
fn a_library_name_leads_to_its_source_which_checks() {
    let mut client = opened("let r = List.rev");
    let target = client.request("textDocument/definition", at(URI, 0, 14));
    let (uri, text) = (target["uri"].as_str().unwrap(), read(&target["uri"]));
    assert!(
        text.lines().nth(target["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap().contains("let rev ")
    );
    assert!(path(&target["uri"]).metadata().unwrap().permissions().readonly());
    client.open(uri, "fl", &text);
    assert_eq!(client.diagnostics(uri, Some(1)), json!([]));
}
