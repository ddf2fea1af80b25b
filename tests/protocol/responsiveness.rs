//! Slow work holds up nothing else, and can be cancelled. Nothing is timed: the slow work would take minutes, so an
//! answer that says "cancelled" shows that it was still under way.

use serde_json::json;

use super::{FACT, URI, read, run_command};
use crate::support::client::{Client, SHARED_COMPUTER_CAP, at, range};

const CANCELLED: i32 = -32800;
const CONTENT_MODIFIED: i32 = -32801;

/// Each spends its time inside a primitive.
const ENDLESS_RUNS: [&str; 2] = [
    "let rec a = 1 :: a\nlet rec b = 1 :: b\n;; a = b",
    "let s = Bytes.create 20_000_000\nlet n = ref 0\n;; while true do n := Hashtbl.hash s done",
];

/// With as many threads as it likes, and with two.
fn servers() -> [Client; 2] {
    [Client::start(json!({})), Client::start_within(SHARED_COMPUTER_CAP)]
}

/// Claims that each use up their budget: the sets of states double with each `(p + q)`.
fn hard_claims() -> String {
    let tail = "; (p + q)".repeat(40);
    format!("actions p q\n{}", format!("check (p + q)*; p{tail} <= (p*; q*)*; p{tail}\n").repeat(500))
}

fn endless_claims() -> String {
    format!("id = \\x. x\n{}", "(\\x. x x) (\\x. x x) = id\n".repeat(1_000))
}

#[track_caller]
fn assert_hovers(client: &mut Client, uri: &str, line: u32, column: u32, expected: &str) {
    let hover = client.request("textDocument/hover", at(uri, line, column));
    assert!(hover.to_string().contains(expected), "{hover}");
}

#[track_caller]
fn cancel(client: &mut Client, id: u64) {
    client.notify("$/cancelRequest", json!({"id": id}));
    assert_eq!(client.response(id)["error"]["code"], CANCELLED);
}

#[test]
fn endless_runs_hold_up_nothing_and_can_be_cancelled() {
    for mut client in servers() {
        client.open(URI, "fl", FACT);
        for (index, program) in ENDLESS_RUNS.iter().enumerate() {
            let uri = &format!("untitled:{index}");
            client.open(uri, "fl", program);
            let runs = [(); 5].map(|()| client.begin("workspace/executeCommand", run_command(uri)));
            assert_eq!(read(&client.request("workspace/executeCommand", run_command(URI))), "120\n");
            assert_hovers(&mut client, uri, 1, 4 + 4 * u32::from(index == 0), "int");
            runs.into_iter().for_each(|id| cancel(&mut client, id));
        }
        assert_hovers(&mut client, URI, 2, 4, "int -> int");
    }
}

#[test]
fn hard_claims_hold_up_nothing_and_give_way_to_edits() {
    for mut client in servers() {
        let files = [("kat", hard_claims(), 8, "p : action"), ("lambda", endless_claims(), 0, "id")];
        let mut hints = Vec::new();
        for (index, (language, text, column, hover)) in files.iter().cycle().take(6).enumerate() {
            let uri = format!("untitled:{index}");
            client.open(&uri, language, text);
            let everywhere = json!({"textDocument": {"uri": uri}, "range": range(0, 0, 99_999, 0)});
            let id = client.begin("textDocument/inlayHint", everywhere);
            assert_hovers(&mut client, &uri, 0, *column, hover);
            hints.push((uri, id));
        }
        assert!(!client.has_received("textDocument/publishDiagnostics"));
        client.open(URI, "fl", FACT);
        assert_eq!(client.diagnostics(URI, Some(1)), json!([]));
        assert_hovers(&mut client, URI, 2, 4, "int -> int");
        for (uri, id) in hints {
            client.edit(&uri, 2, range(1, 0, 99_999, 0), "");
            assert_eq!(client.response(id)["error"]["code"], CONTENT_MODIFIED);
            assert_eq!(client.diagnostics(&uri, Some(2)), json!([]));
        }
    }
}

#[test]
fn large_views_hold_up_nothing_and_can_be_cancelled() {
    let large = format!("let one = 1\nlet f g =\n{}  ()", "  g (one + 1);\n".repeat(5_000));
    for mut client in servers() {
        client.open(URI, "fl", FACT);
        client.open("untitled:large", "fl", &large);
        client.diagnostics("untitled:large", Some(1));
        let view = json!({"textDocument": {"uri": "untitled:large"}, "stage": "native"});
        let views = [(); 10].map(|()| client.begin("cutaway/view", view.clone()));
        assert_hovers(&mut client, URI, 2, 4, "int -> int");
        assert_hovers(&mut client, "untitled:large", 0, 4, "one : int");
        views.into_iter().for_each(|id| cancel(&mut client, id));
        client.edit("untitled:large", 2, range(0, 10, 0, 11), "2");
        assert_eq!(client.diagnostics("untitled:large", Some(2)), json!([]));
    }
}
