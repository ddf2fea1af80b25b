//! Messages that are malformed, or have values that we do not know.

use serde_json::{Value, json};

use super::{FACT, URI, opened};
use crate::support::client::{Client, at, range};

#[test]
fn a_malformed_message_is_refused_and_the_server_goes_on() {
    let mut client = opened(FACT);
    client.send_raw("{not json");
    assert_eq!(client.wait(|message| message.get("error").is_some())["error"]["code"], -32700);
    assert_eq!(
        client.call("cutaway/view", json!({"textDocument": {"uri": URI}, "stage": "x"}))["error"]["code"],
        -32602
    );
    assert!(client.request("textDocument/hover", at(URI, 2, 4)).is_object());
}

#[test]
fn json_that_is_no_request_is_refused() {
    let mut client = opened(FACT);
    for body in ["[]", "7", "{}", r#"{"jsonrpc": "2.0", "id": 90, "method": 5}"#] {
        client.send_raw(body);
        assert_eq!(client.wait(|message| message.get("error").is_some())["error"]["code"], -32600, "{body}");
    }
    assert_eq!(client.call("cutaway/nothing", json!({}))["error"]["code"], -32601);
    assert_eq!(client.call("textDocument/hover", json!({"position": "here"}))["error"]["code"], -32602);
    client.answer(&json!({"id": 404}), Value::Null);
    assert!(client.request("textDocument/hover", at(URI, 2, 4)).is_object());
}

#[test]
fn an_edit_that_is_not_unicode_is_applied_and_keeps_its_columns() {
    let cases: [(&str, &[u8], u32); 4] = [
        ("utf-8", b"\xE9\xF0\x9F", 3),
        ("utf-16", br"\ud83d", 1),
        ("utf-16", br"\ude00\ud83d\ud83d\ude00", 4),
        ("utf-8", br"\\ud83d\ud83d\ude00\ud83d", 6 + 4 + 3),
    ];
    for (encoding, inserted, width) in cases {
        let mut client = Client::start(json!({"general": {"positionEncodings": [encoding]}}));
        client.open(URI, "fl", "(*  *) y");
        let changes = json!([{"range": range(0, 3, 0, 3), "text": "@"}]);
        let params = json!({"textDocument": {"uri": URI, "version": 2}, "contentChanges": changes});
        let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params}).to_string();
        let (before, after) = message.split_once('@').unwrap();
        client.send_raw([before.as_bytes(), inserted, after.as_bytes()].concat());
        assert_eq!(client.diagnostics(URI, Some(2))[0]["range"], range(0, 7 + width, 0, 8 + width));
    }
}

#[test]
fn a_request_that_starts_with_a_dollar_is_refused_and_such_a_notification_ignored() {
    let mut client = opened(FACT);
    client.notify("$/unknown", json!({}));
    client.notify("$/setTrace", json!({"value": "everything"}));
    for method in ["$/unknown", "$/cancelRequest"] {
        assert_eq!(client.call(method, json!({"id": 1}))["error"]["code"], -32601, "{method}");
    }
}

#[test]
fn a_malformed_response_gets_no_answer() {
    let mut client = opened(FACT);
    let next_id = client.begin("textDocument/hover", at(URI, 2, 4)) + 1;
    client.send_raw(json!({"id": next_id, "result": null, "error": "no"}).to_string());
    assert!(client.request("textDocument/hover", at(URI, 2, 4)).is_object());
}

#[test]
fn values_that_we_do_not_know_are_tolerated() {
    let capabilities = json!({
        "general": {"positionEncodings": ["utf-7", 8]},
        "workspace": {"workspaceEdit": {"failureHandling": "retry", "resourceOperations": ["link"]}, "symbol": []},
        "textDocument": {"hover": {"contentFormat": ["html", "markdown"]}, "foldingRange": {"rangeLimit": -1}},
    });
    let folders = json!([{"uri": "no scheme"}, 7]);
    let mut client = Client::start_with(
        json!({"rootUri": "", "workspaceFolders": folders, "processId": -1, "trace": "all", "capabilities": capabilities}),
    );
    client.open(URI, "fl", FACT);
    assert_eq!(client.request("textDocument/hover", at(URI, 2, 4))["contents"]["kind"], "markdown");

    let foreign =
        json!({"range": range(0, 0, 0, 1), "message": "", "severity": "fatal", "codeDescription": {"href": ""}});
    let mut params = at(URI, 2, 8);
    params["range"] = range(1, 9, 1, 9);
    params["context"] = json!({"diagnostics": [foreign], "triggerKind": 99, "activeSignatureHelp": "?"});
    assert_eq!(client.request("textDocument/signatureHelp", params.clone())["activeParameter"], 0);
    assert_ne!(client.request("textDocument/codeAction", params), json!([]));
}

#[test]
fn an_edit_may_end_at_the_largest_number() {
    let mut client = opened("let x = 1\nlet y = 2");
    let end = json!({"line": 9_007_199_254_740_991_u64, "character": f64::MAX});
    client.edit(URI, 2, json!({"start": {"line": 0, "character": 8}, "end": end}), "y");
    assert_eq!(client.diagnostics(URI, Some(2))[0]["range"], range(0, 8, 0, 9));
}
