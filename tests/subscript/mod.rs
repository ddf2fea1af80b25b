//! Subscript through the binary, and the properties that stand in for its proof of soundness.

mod generator;
mod soundness;

use serde_json::json;

use crate::support::client::{Client, at, range};
use crate::support::{TYPED_STAGES, on_text};

#[test]
fn steps_show_each_configuration_with_its_type() {
    expect_test::expect![[r#"
        [] : <> | 7 /x def { x 2 - }_<> app
        7 :: [] : int :: <> | /x def { x 2 - }_<> app
        [] : <> | { 7 2 - }_<> app
        { 7 2 - }_<> :: [] : (<> -> int :: <>) :: <> | app
        [] : <> | 7 2 -
        7 :: [] : int :: <> | 2 -
        2 :: 7 :: [] : int :: int :: <> | -
        5 :: [] : int :: <> |
    "#]]
    .assert_eq(&on_text("show steps", "subs", "7 /x def { x 2 - } app").stdout);
    assert_eq!([on_text("show steps", "subs", "+").status, on_text("show steps", "fl", "1").status], [1, 2]);
}

#[test]
fn an_empty_program_leaves_the_empty_stack() {
    assert_eq!([on_text("run", "subs", "").stdout, on_text("types", "subs", "").stdout], ["[]\n", "- : <>\n"]);
}

#[test]
fn the_steps_of_an_endless_program_end() {
    let text = "type W = mu X. X :: <> -> <> { /f def f f unfold app }_{ W :: <> } fold_{ W } /w def w w unfold app";
    assert!(on_text("show steps", "subs", text).stdout.ends_with("% stopped after 1,000 steps\n"));
}

#[test]
fn arithmetic_stops_where_it_has_no_result() {
    let (max, min) = ((1_i64 << 62) - 1, -(1_i64 << 62));
    let overflows =
        [(max, "1 +"), (min, "1 -"), (max, "2 *"), (min, "-1 *"), (-1, &format!("{min} *")), (min, "-1 div")]
            .map(|(left, rest)| (format!("{left} {rest}"), "integer overflow"));
    let by_zero = ["1 0 div", "1 0 mod"].map(|text| (text.to_owned(), "division by zero"));
    for (text, message) in overflows.into_iter().chain(by_zero) {
        for stage in TYPED_STAGES {
            let output = on_text(&format!("run --via {stage}"), "subs", &text);
            assert!(
                output.status == 3 && output.stderr.contains(&format!("run-time error: {message}")),
                "{text} at {stage}: {output:?}"
            );
        }
        assert!(on_text("show steps", "subs", &text).stdout.contains(message), "{text}");
    }
}

#[test]
fn the_limits_are_errors() {
    let doubling = format!("{{ }} /a def {}", "{ a a } /a def ".repeat(20));
    for (text, code) in [("{".repeat(20_000), "too-deep"), (doubling, "too-large")] {
        assert_eq!(crate::support::diagnostics("subs", &text)[0]["code"], code);
    }
    let deepest = format!("{}{}", "{".repeat(10_000), "}".repeat(10_000));
    assert_eq!(crate::support::diagnostics("subs", &deepest).len(), 0);
}

#[test]
fn the_server_has_its_hovers_actions_and_steps() {
    let (mut client, uri) = (Client::start(json!({})), "untitled:a");
    client.open(uri, "subscript", "1 { 2 + } app");
    let hover = client.request("textDocument/hover", at(uri, 0, 6));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("before:\n```subscript\nint :: int :: <>\n```"));

    let (document, context) = (json!({"uri": uri}), json!({"diagnostics": [], "only": ["refactor"]}));
    let params = json!({"textDocument": document, "range": range(0, 4, 0, 4), "context": context});
    let actions = client.request("textDocument/codeAction", params);
    assert_eq!(actions[0]["edit"]["changes"][uri], json!([{"range": range(0, 9, 0, 9), "newText": "_{ int :: <> }"}]));

    let view = client.request("cutaway/view", json!({"textDocument": document, "stage": "steps"}));
    assert!(view["text"].as_str().unwrap().ends_with("3 :: [] : int :: <> |\n"));
    assert_eq!(view["map"][2]["source"], range(0, 10, 0, 13));
}
