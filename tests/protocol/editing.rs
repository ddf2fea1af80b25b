//! Documentation, hints and completion, in the forms that a client asks for.

use serde_json::{Value, json};

use super::URI;
use crate::support::client::{Client, at, range};

const DOCUMENTED: &str = "(** Doubles {b <any>} [n]. *)\nlet twice n = 2 * n\nlet a = twice 1";

/// The documentation of `twice` in a hover, a completion and signature help.
fn documentation(format: &str) -> [Value; 3] {
    let mut client = Client::start(json!({"textDocument": {
        "hover": {"contentFormat": [format]},
        "completion": {"completionItem": {"documentationFormat": [format]}},
        "signatureHelp": {"signatureInformation": {"documentationFormat": [format]}},
    }}));
    client.open(URI, "fl", DOCUMENTED);
    [
        client.request("textDocument/hover", at(URI, 2, 9))["contents"].take(),
        client.request("textDocument/completion", at(URI, 2, 13))["items"][0]["documentation"].take(),
        client.request("textDocument/signatureHelp", at(URI, 2, 14))["signatures"][0]["documentation"].take(),
    ]
}

#[test]
fn documentation_comes_in_the_format_that_the_client_shows() {
    let rendered = "Doubles **\\<any\\>** `n`.";
    let markdown = json!({"kind": "markdown", "value": rendered});
    let hover = json!({"kind": "markdown", "value": format!("```fl\ntwice : int -> int\n```\n\n{rendered}")});
    assert_eq!(documentation("markdown"), [hover, markdown.clone(), markdown]);

    let hover = json!({"kind": "plaintext", "value": "twice : int -> int\n\nDoubles <any> n."});
    assert_eq!(documentation("plaintext"), [hover, json!("Doubles <any> n."), json!("Doubles <any> n.")]);
}

#[test]
fn only_a_shortened_hint_has_a_tooltip() {
    let mut client = super::opened("let n = 1\nlet fold = List.fold_left2");
    let params = json!({"textDocument": {"uri": URI}, "range": range(0, 0, 2, 0)});
    let hints = client.request("textDocument/inlayHint", params);
    assert_eq!(hints[0]["label"], " : int");
    assert_eq!(hints[0]["tooltip"], Value::Null);
    assert_eq!(hints[1]["label"], " : ('a -> 'b -> … -> 'a) -> 'a -> … -> 'a");
    assert_eq!(hints[1]["tooltip"], "('a -> 'b -> 'c -> 'a) -> 'a -> 'b list -> 'c list -> 'a");
}

#[test]
fn a_finished_word_sorts_first_and_the_client_asks_again_at_each_letter() {
    let mut client = super::opened("let f x =\n  let y = x in");
    let list = client.request("textDocument/completion", at(URI, 1, 14));
    let first = list["items"].as_array().unwrap().iter().min_by_key(|item| item["sortText"].as_str()).unwrap();
    assert_eq!(first["label"], "in");
    assert_eq!(list["isIncomplete"], true);
}
