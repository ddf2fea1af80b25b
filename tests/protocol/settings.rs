//! Switching hints and lenses off and on.

use serde_json::{Value, json};

use super::URI;
use crate::support::client::{Client, range};

const FL: &str = "let f x = x + 1\nlet s = \"a\"\n;; f 1";
const PULL: &str = "workspace/configuration";
const REFRESHES: [&str; 2] = ["workspace/inlayHint/refresh", "workspace/codeLens/refresh"];
const ALL: &str = "(| : int)| : int| : string|Run|Assembly|CPS|Native code";

/// The labels of the hints, then the titles of the lenses.
fn shown(client: &mut Client, uri: &str) -> String {
    let params = json!({"textDocument": {"uri": uri}, "range": range(0, 0, 99, 0)});
    let hints = client.request("textDocument/inlayHint", params.clone());
    let lenses = client.request("textDocument/codeLens", params);
    let labels = hints.as_array().unwrap().iter().map(|hint| &hint["label"]);
    let titles = lenses.as_array().unwrap().iter().map(|lens| &lens["command"]["title"]);
    labels.chain(titles).map(|text| text.as_str().unwrap()).collect::<Vec<_>>().join("|")
}

fn started(workspace: Value, options: Value) -> Client {
    let mut client = Client::start_with_options(json!({"workspace": workspace}), options);
    client.open(URI, "fl", FL);
    client
}

fn push(client: &mut Client, settings: Value) {
    client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
}

#[test]
fn each_setting_hides_its_own_kind_and_no_other() {
    let mut client = started(json!({}), Value::Null);
    client.open("untitled:subscript", "subscript", "{ 1 + } /f def\n");
    client.open("untitled:pasm", "pasm", "main:\nR1 = 1\nhalt R1\n");
    client.open("untitled:jbc", "jbc", "static int f();\n  Code:\n    0: iconst_1\n    1: ireturn\n");
    assert_eq!(shown(&mut client, URI), ALL);
    for (uri, group, name, expected) in [
        (URI, "hints", "parameterTypes", " : int| : string|Run|Assembly|CPS|Native code"),
        (URI, "hints", "resultTypes", "(| : int)| : string|Run|Assembly|CPS|Native code"),
        (URI, "hints", "letTypes", "(| : int)| : int|Run|Assembly|CPS|Native code"),
        (URI, "hints", "stackTypes", ALL),
        (URI, "lenses", "run", "(| : int)| : int| : string|Assembly|CPS|Native code"),
        (URI, "lenses", "assembly", "(| : int)| : int| : string|Run|CPS|Native code"),
        (URI, "lenses", "cps", "(| : int)| : int| : string|Run|Assembly|Native code"),
        (URI, "lenses", "native", "(| : int)| : int| : string|Run|Assembly|CPS"),
        (URI, "lenses", "ssa", ALL),
        ("untitled:pasm", "lenses", "ssa", "Run|Assembly"),
        ("untitled:jbc", "hints", "stackTypes", "Run|Assembly|SSA"),
        ("untitled:subscript", "hints", "stackTypes", "_{ int :: <> }|Assembly|CPS|Native code"),
        ("untitled:subscript", "hints", "parameterTypes", " : <>|Assembly|CPS|Native code"),
    ] {
        push(&mut client, json!({"cutaway": {group: {name: false}}}));
        assert_eq!(shown(&mut client, uri), expected, "{uri} without {name}");
    }
    assert!(!REFRESHES.into_iter().chain([PULL, "window/showMessage"]).any(|method| client.has_received(method)));
}

#[test]
fn a_setting_that_a_change_leaves_out_has_its_initial_value() {
    let bare = json!({"lenses": {"run": false, "cps": false}});
    for options in [json!({"cutaway": bare}), bare] {
        let mut client = started(json!({}), options);
        assert!(shown(&mut client, URI).ends_with("string|Assembly|Native code"));
        push(&mut client, json!({"lenses": {"run": true}}));
        push(&mut client, Value::Null);
        assert!(shown(&mut client, URI).ends_with("string|Run|Assembly|Native code"));
        push(&mut client, json!({}));
        assert!(shown(&mut client, URI).ends_with("string|Assembly|Native code"));
    }
}

#[test]
fn settings_are_asked_for_and_a_late_answer_undoes_nothing() {
    let refresh = json!({"refreshSupport": true});
    let mut client = started(json!({"configuration": true, "inlayHint": refresh, "codeLens": refresh}), Value::Null);
    let first = client.wait_for(PULL);
    assert_eq!(first["params"], json!({"items": [{"section": "cutaway"}]}));
    push(&mut client, Value::Null);
    let second = client.wait_for(PULL);
    client.answer(&second, json!([{"lenses": {"cps": false}}]));
    for method in REFRESHES {
        client.wait_for(method);
    }
    client.answer(&first, json!([{"lenses": {"run": false}}]));
    for _ in 0..2 {
        assert!(shown(&mut client, URI).ends_with("|Run|Assembly|Native code"));
        push(&mut client, json!({"lenses": {"cps": false}}));
    }
    assert!(!REFRESHES.into_iter().any(|method| client.has_received(method)));
}

#[test]
fn bad_values_are_reported_once_and_the_good_ones_apply() {
    let bad = json!({"hints": 3, "lenses": {"run": "no", "asm": false, "cps": false}, "ocamlFiles": true});
    let mut client = started(json!({}), bad.clone());
    assert_eq!(
        client.wait_for("window/showMessage")["params"]["message"],
        "Cutaway ignores these settings: cutaway.hints must be an object; \
         cutaway.lenses has no `asm`, only run, assembly, cps, ssa, native; cutaway.lenses.run must be true or false."
    );
    push(&mut client, bad);
    assert_eq!(shown(&mut client, URI), ALL.replace("|CPS", ""));
    push(&mut client, json!({"cutaway": "off"}));
    let message = client.wait_for("window/showMessage")["params"]["message"].take();
    assert_eq!(message, "Cutaway ignores these settings: cutaway must be an object.");
}
