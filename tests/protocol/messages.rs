//! Messages that are malformed, and the end of a session.

use serde_json::{Value, json};

use super::{FACT, URI, opened, read};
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
fn exit_does_not_wait_for_the_end_of_input() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut client = opened(FACT);
        if shuts_down {
            client.request("shutdown", Value::Null);
        }
        client.notify("exit", Value::Null);
        let _input_stays_open = client.process.stdin.take();
        assert_eq!(client.process.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn shutdown_removes_the_temporary_files() {
    let mut client = opened(FACT);
    let file = client.request("workspace/executeCommand", json!({"command": "cutaway.run", "arguments": [URI]}));
    assert_eq!(read(&file), "120\n");
    client.request("shutdown", Value::Null);
    assert!(!std::fs::exists(file.as_str().unwrap().strip_prefix("file://").unwrap()).unwrap());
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
