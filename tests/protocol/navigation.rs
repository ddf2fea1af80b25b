//! Names, structure, completion and formatting, as they travel over the protocol.

use serde_json::{Value, json};

use super::{URI, opened};
use crate::support::client::{at, range};

const TEXT: &str = "type t = A\nlet f (x : t) =\n  (\"😀\", x)\n";

fn with(mut params: Value, key: &str, value: Value) -> Value {
    params[key] = value;
    params
}

#[test]
fn a_name_is_found_and_renamed_in_the_clients_columns() {
    let mut client = opened(TEXT);
    let (definition, used) = (range(1, 7, 1, 8), range(2, 9, 2, 10));
    let found =
        client.request("textDocument/references", with(at(URI, 1, 7), "context", json!({"includeDeclaration": false})));
    assert_eq!(found, json!([{"uri": URI, "range": used}]));
    let highlights = client.request("textDocument/documentHighlight", at(URI, 2, 9));
    assert_eq!(highlights, json!([{"range": definition, "kind": 3}, {"range": used, "kind": 2}]));
    assert_eq!(client.request("textDocument/typeDefinition", at(URI, 2, 9))[0]["range"], range(0, 5, 0, 6));
    assert_eq!(client.request("textDocument/prepareRename", at(URI, 2, 9)), used);
    let renamed = client.request("textDocument/rename", with(at(URI, 2, 9), "newName", json!("y")));
    assert_eq!(
        renamed["changes"][URI],
        json!([{"range": definition, "newText": "y"}, {"range": used, "newText": "y"}])
    );
    let refused = client.call("textDocument/rename", with(at(URI, 2, 9), "newName", json!("in")));
    assert_eq!(refused["error"], json!({"code": -32803, "message": "`in` cannot be the name of this"}));
}

#[test]
fn structure_and_tokens_are_encoded() {
    let (mut client, document) = (opened(TEXT), json!({"textDocument": {"uri": URI}}));
    assert_eq!(client.request("textDocument/documentSymbol", document.clone())[1]["containerName"], "t");
    assert_eq!(client.request("textDocument/foldingRange", document.clone()), json!([{"startLine": 1, "endLine": 2}]));
    let positions = with(document.clone(), "positions", json!([{"line": 2, "character": 9}]));
    assert_eq!(client.request("textDocument/selectionRange", positions)[0]["range"], range(2, 9, 2, 10));
    let tokens = client.request("textDocument/semanticTokens/range", with(document, "range", range(1, 0, 3, 0)));
    assert_eq!(tokens["data"], json!([1, 4, 1, 2, 1, 0, 3, 1, 1, 1, 0, 4, 1, 3, 0, 1, 9, 1, 1, 0]));
}

#[test]
fn half_typed_code_is_completed_and_whole_code_formatted() {
    let mut client = opened("let   a=1\nlet b = List.fold_left (+) a (List.re");
    let items = client.request("textDocument/completion", at(URI, 1, 37))["items"].take();
    let rev = items.as_array().unwrap().iter().find(|item| item["label"] == "rev").unwrap();
    assert_eq!((&rev["detail"], &rev["textEdit"]["range"]), (&json!("'a list -> 'a list"), &range(1, 35, 1, 37)));
    assert_eq!(client.request("textDocument/signatureHelp", at(URI, 1, 28))["activeParameter"], 1);
    let options = json!({"textDocument": {"uri": URI}, "options": {"tabSize": 2, "insertSpaces": true}});
    let edits = client.request("textDocument/formatting", options);
    assert!(!edits[0].is_null() && edits.as_array().unwrap().iter().all(|edit| edit["range"]["end"]["line"] == 0));
}
