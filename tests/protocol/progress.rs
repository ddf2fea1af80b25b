//! The report of a long first check.

use serde_json::{Value, json};

use super::URI;
use crate::support::client::{Client, range};

const CREATE: &str = "window/workDoneProgress/create";

fn opened_large(shows_progress: bool) -> Client {
    let mut client = Client::start(json!({"window": {"workDoneProgress": shows_progress}}));
    client.open(URI, "fl", &format!("let f x = x + 1 (* {} *)\n", "long ".repeat(30)).repeat(2_000));
    client
}

#[test]
fn a_report_ends_however_the_check_does() {
    let interruptions: [fn(&mut Client); 3] = [
        |_| {},
        |client| client.edit(URI, 2, range(0, 0, 0, 0), " "),
        |client| client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}})),
    ];
    for interrupt in interruptions {
        let mut client = opened_large(true);
        let create = client.wait_for(CREATE);
        client.answer(&create, Value::Null);
        let token = &create["params"]["token"];
        let begin = json!({"kind": "begin", "title": "Checking", "message": "a.fl"});
        assert_eq!(client.wait_for("$/progress")["params"], json!({"token": token, "value": begin}));
        interrupt(&mut client);
        assert_eq!(client.wait_for("$/progress")["params"], json!({"token": token, "value": {"kind": "end"}}));
    }
}

#[test]
fn the_check_does_not_wait_for_the_client_to_accept_a_report() {
    let mut client = opened_large(true);
    assert_eq!(client.diagnostics(URI, Some(1)), json!([]));
    let create = client.wait_for(CREATE);
    let refusal = json!({"jsonrpc": "2.0", "id": create["id"], "error": {"code": -32603, "message": "no"}});
    client.send_raw(refusal.to_string());
    client.edit(URI, 2, range(0, 0, 0, 0), " ");
    client.diagnostics(URI, Some(2));
    assert!(!client.has_received("$/progress") && !client.has_received(CREATE));
}

#[test]
fn a_client_that_cannot_show_progress_is_sent_none() {
    let mut client = opened_large(false);
    client.diagnostics(URI, Some(1));
    assert!(!client.has_received(CREATE));
}
