//! A client is sent only what it has said that it can take.

use std::process::Command;

use serde_json::{Value, json};

use super::{FACT, URI, path, run_command};
use crate::support::BINARY;
use crate::support::client::{Client, at, range};

/// With these capabilities and no others.
fn opened_by(capabilities: Value, text: &str) -> Client {
    let mut client = Client::start_with(json!({"capabilities": capabilities}));
    client.open(URI, "fl", text);
    client
}

/// The answer to a client that has one capability for text documents.
fn answer(feature: &str, capability: Value, text: &str, place: Value) -> Value {
    opened_by(json!({"textDocument": {feature: capability}}), text).request(&format!("textDocument/{feature}"), place)
}

#[test]
fn diagnostics_have_tags_and_related_places_only_if_wanted() {
    let text = "let f x = let y = 1 in match x with _ -> 0 | 1 -> 1\nlet z = 1 + true";
    let able = json!({"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}});
    for (capability, is_able) in [(able, true), (json!({"tagSupport": {"valueSet": [2]}}), false), (json!({}), false)] {
        let found =
            opened_by(json!({"textDocument": {"publishDiagnostics": capability}}), text).diagnostics(URI, Some(1));
        let tags = if is_able { json!([1]) } else { Value::Null };
        assert_eq!((&found[0]["code"], &found[0]["tags"]), (&json!("unused-variable"), &tags));
        assert_eq!((&found[1]["code"], &found[1]["tags"]), (&json!("unused-case"), &tags));
        assert_eq!(found[2]["tags"], Value::Null);
        assert_eq!(found[2]["relatedInformation"].is_array(), is_able);
    }
}

#[test]
fn a_hover_has_the_format_that_is_listed_first() {
    for (formats, kind) in [
        (Value::Null, "plaintext"),
        (json!(["plaintext", "markdown"]), "plaintext"),
        (json!(["markdown", "plaintext"]), "markdown"),
    ] {
        assert_eq!(answer("hover", json!({"contentFormat": formats}), FACT, at(URI, 2, 4))["contents"]["kind"], kind);
    }
}

#[test]
fn without_literals_an_action_is_a_command() {
    let text = "let f x = \"a\" ^ “b”";
    let params = json!({"textDocument": {"uri": URI}, "range": range(0, 16, 0, 16), "context": {"diagnostics": []}});
    let actions =
        opened_by(json!({"textDocument": {"codeAction": {}}}), text).request("textDocument/codeAction", params.clone());
    assert_ne!(actions, json!([]));
    assert!(actions.as_array().unwrap().iter().all(|action| action["command"] == "cutaway.showView"), "{actions}");

    let mut client = opened_by(json!({"textDocument": {"codeAction": {}}, "workspace": {"applyEdit": true}}), text);
    let fix = client.request("textDocument/codeAction", params)[0].take();
    client.request("workspace/executeCommand", fix.clone());
    let edits = json!([{"range": range(0, 16, 0, 19), "newText": "\"b\""}]);
    assert_eq!(client.wait_for("workspace/applyEdit")["params"]["edit"]["changes"][URI], edits);
    client.edit(URI, 2, range(0, 0, 0, 0), " ");
    assert_eq!(client.call("workspace/executeCommand", fix)["error"]["code"], -32801);
}

#[test]
fn parameters_are_offsets_only_if_wanted() {
    let label = |capability| {
        let mut help = answer("signatureHelp", capability, "let f (s : string) = s\nlet n = f ", at(URI, 1, 10));
        help["signatures"][0]["parameters"][0]["label"].take()
    };
    assert!(label(json!({"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}})).is_array());
    assert!(label(json!({})).as_str().unwrap().ends_with("string"));
}

#[test]
fn kinds_are_those_of_the_first_version_unless_the_client_lists_its_own() {
    let text = "type shape = Dot\nlet x : sha";
    let all = json!({"valueSet": Vec::from_iter(1..=26)});
    for (kinds, of_type, of_constructor, of_completion) in [(all, 23, 22, 25), (Value::Null, 5, 9, 7)] {
        let flat = answer("documentSymbol", json!({"symbolKind": kinds}), text, at(URI, 0, 0));
        assert_eq!([&flat[0]["kind"], &flat[1]["kind"]], [of_type, of_constructor]);
        let nesting = json!({"symbolKind": kinds, "hierarchicalDocumentSymbolSupport": true});
        assert_eq!(answer("documentSymbol", nesting, text, at(URI, 0, 0))[0]["children"][0]["kind"], of_constructor);
        let mut client = opened_by(json!({"workspace": {"symbol": {"symbolKind": kinds}}}), text);
        assert_eq!(client.request("workspace/symbol", json!({"query": "Dot"}))[0]["kind"], of_constructor);
        let completions = answer("completion", json!({"completionItemKind": kinds}), text, at(URI, 1, 11));
        assert_eq!(completions["items"][0]["kind"], of_completion);
    }
}

#[test]
fn past_the_limit_on_folds_the_longest_are_kept() {
    let text = "let a =\n  1\nlet b =\n  1\n  + 2\nlet c =\n  1\n  + 2\n  + 3\n";
    let folds = answer("foldingRange", json!({"rangeLimit": 2}), text, at(URI, 0, 0));
    assert_eq!(folds, json!([{"startLine": 2, "endLine": 4}, {"startLine": 5, "endLine": 8}]));
}

#[test]
fn preparing_a_rename_is_offered_only_if_wanted() {
    for (is_wanted, offer) in [(true, json!({"prepareProvider": true})), (false, json!(true))] {
        let params = json!({"capabilities": {"textDocument": {"rename": {"prepareSupport": is_wanted}}}});
        assert_eq!(Client::launch(Command::new(BINARY).arg("lsp")).initialize(params)["renameProvider"], offer);
    }
}

#[test]
fn a_client_that_cannot_show_a_document_is_told_its_path() {
    let mut client = opened_by(json!({"window": {}}), FACT);
    let file = client.request("workspace/executeCommand", run_command(URI));
    let message = format!("Cutaway has written {}", path(&file).display());
    assert_eq!(client.wait_for("window/showMessage")["params"]["message"], message);
    assert!(!client.has_received("window/showDocument"));
}

#[test]
fn a_client_that_describes_nothing_gets_the_usual_answers() {
    let mut client = opened_by(json!({}), "let f x = x + “b”\nlet n = 1 + true");
    assert!(client.diagnostics(URI, Some(1))[1]["relatedInformation"].is_array());
    assert_eq!(client.request("textDocument/hover", at(URI, 0, 4))["contents"]["kind"], "markdown");
    let params = json!({"textDocument": {"uri": URI}, "range": range(0, 14, 0, 14), "context": {"diagnostics": []}});
    assert_eq!(client.request("textDocument/codeAction", params)[0]["kind"], "quickfix");
    client.request("workspace/executeCommand", run_command(URI));
    assert_eq!(client.wait_for("window/showDocument")["params"]["takeFocus"], true);
}

#[test]
fn helix_is_shown_a_document_though_it_does_not_declare_that() {
    let capabilities = json!({"window": {"workDoneProgress": true}});
    let mut client = Client::start_with(json!({"capabilities": capabilities, "clientInfo": {"name": "helix"}}));
    client.open(URI, "fl", FACT);
    let file = client.request("workspace/executeCommand", run_command(URI));
    assert_eq!(client.wait_for("window/showDocument")["params"]["uri"], file);
}
