//! The language server, through its protocol.

use serde_json::{Value, json};

use crate::support::client::{Client, at, range};

const URI: &str = "file:///work/a.fl";
const FACT: &str =
    "(** The *product* of 1 to `n`. *)\nlet rec fact n = if n <= 1 then 1 else n * fact (n - 1)\n;; fact 5\n";

fn opened(text: &str) -> Client {
    let mut client = Client::start(json!({}));
    client.open(URI, "fl", text);
    client
}

fn read(uri: &Value) -> String {
    std::fs::read_to_string(uri.as_str().unwrap().strip_prefix("file://").unwrap()).unwrap()
}

#[test]
fn diagnostics_follow_edits_and_are_cleared_on_close() {
    let mut client = opened("let x = 1 + 2");
    assert_eq!(client.diagnostics(URI, Some(1)), json!([]));
    client.edit(URI, 2, range(0, 12, 0, 99), "true");
    let error = &client.diagnostics(URI, Some(2))[0];
    assert_eq!((&error["code"], &error["range"]), (&json!("type-mismatch"), &range(0, 12, 0, 16)));
    assert_eq!(error["relatedInformation"][0]["location"], json!({"uri": URI, "range": range(0, 10, 0, 11)}));
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_eq!(client.diagnostics(URI, None), json!([]));
    assert_eq!(client.request("textDocument/hover", at(URI, 0, 4)), Value::Null);
}

#[test]
fn a_hover_has_the_type_and_the_comment_as_text() {
    let hover = opened(FACT).request("textDocument/hover", at(URI, 2, 4));
    assert_eq!(hover["contents"]["value"], "```fl\nfact : int -> int\n```\n\nThe \\*product\\* of 1 to `n`.");
}

#[test]
fn columns_count_in_the_agreed_encoding() {
    for (encodings, column) in [(json!(["utf-16"]), 14), (json!(["utf-8", "utf-16"]), 16)] {
        let mut client = Client::start(json!({"general": {"positionEncodings": encodings}}));
        client.open(URI, "fl", "let s = \"😀\", y");
        assert_eq!(client.diagnostics(URI, Some(1))[0]["range"], range(0, column, 0, column + 1));
        client.edit(URI, 2, range(0, column, 0, column + 1), "1");
        assert_eq!(client.diagnostics(URI, Some(2)), json!([]));
    }
}

#[test]
fn uris_come_back_as_they_were_sent() {
    for uri in ["untitled:Untitled-1", "file:///C%3A/My%20Files/../a.ml", "FILE://localhost/a b/é.fl"] {
        let mut client = Client::start(json!({}));
        client.open(uri, "fl", "let a = 1 let b = a");
        assert_eq!(client.diagnostics(uri, Some(1)), json!([]));
        assert_eq!(
            client.request("textDocument/definition", at(uri, 0, 18)),
            json!({"uri": uri, "range": range(0, 4, 0, 5)})
        );
    }
}

#[test]
fn a_burst_of_edits_is_applied_in_order() {
    let mut client = opened("");
    let text = "let f x = x + 1 ".repeat(60) + "let last = f \"a\"";
    for (index, character) in (0..).zip(text.chars()) {
        client.edit(URI, index + 2, range(0, index, 0, index), &character.to_string());
    }
    let end = text.len() as u32;
    assert_eq!(client.diagnostics(URI, Some(end + 1))[0]["range"], range(0, end - 3, 0, end));
}

#[test]
fn a_lens_opens_the_view_in_any_editor() {
    let mut client = opened(FACT);
    let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": URI}}));
    let titles: Vec<_> = lenses.as_array().unwrap().iter().map(|lens| &lens["command"]["title"]).collect();
    assert_eq!(titles, ["Run", "Assembly", "CPS"]);
    for (lens, expected) in [(0, "120\n"), (1, "fact:")] {
        let file = client.request("workspace/executeCommand", lenses[lens]["command"].clone());
        assert_eq!(client.wait(|message| message["method"] == "window/showDocument")["params"]["uri"], file);
        assert!(read(&file).contains(expected), "{}", read(&file));
    }
}

#[test]
fn a_broken_function_blocks_only_its_own_view() {
    let mut client = opened("let broken x = x + true\nlet fine y = broken y * 2\n");
    let mut view = |position: Value| {
        client.request("cutaway/view", json!({"textDocument": {"uri": URI}, "position": position, "stage": "asm"}))
    };
    let fine = view(json!({"line": 1, "character": 5}));
    assert!(fine["text"].as_str().unwrap().contains("jmp broken"));
    assert_eq!((&fine["language"], &fine["map"][0]["source"]["start"]["line"]), (&json!("pasm"), &json!(1)));
    assert!(
        view(json!({"line": 0, "character": 5}))["text"]
            .as_str()
            .unwrap()
            .starts_with("// No code to show: there is an error on line 1.")
    );
    assert!(view(Value::Null)["text"].as_str().unwrap().contains("fine:"));
}

fn view_at(client: &mut Client, line: u32, column: u32, passes: Value) -> Value {
    let mut params = at(URI, line, column);
    (params["stage"], params["passes"]) = (json!("cps"), passes);
    client.call("cutaway/view", params)
}

#[test]
fn a_view_runs_the_passes_that_it_is_given() {
    let mut client = opened("let f x = x + 6 * 7");
    for (passes, expected) in [(Value::Null, "x + 42"), (json!("none"), "6 * 7"), (json!("shrink,lift"), "x + 42")] {
        let view = view_at(&mut client, 0, 4, passes);
        assert!(view["result"]["text"].as_str().is_some_and(|text| text.contains(expected)), "{view}");
    }
    let error = &view_at(&mut client, 0, 4, json!("fast"))["error"];
    assert_eq!(error["code"], -32602);
    assert!(error["message"].as_str().unwrap().contains("unknown pass `fast`"));
}

#[test]
fn a_view_has_the_range_of_what_it_shows() {
    let mut client = opened("let rec f x = g x\nand g y = f y\n(* six *) let six = 6 let ten = 10\nlet bad = 1 + ()");
    for (line, column, expected) in
        [(1, 8, range(1, 4, 1, 13)), (2, 20, range(2, 10, 2, 21)), (2, 23, range(2, 22, 2, 34)), (3, 4, Value::Null)]
    {
        assert_eq!(view_at(&mut client, line, column, Value::Null)["result"]["range"], expected);
    }
}

#[test]
fn the_choices_are_those_of_the_language_and_each_one_works() {
    let terms = "core cps closure packed hoist lowered ssa asm";
    for (language, text, stages, passes) in [
        ("fl", FACT, terms, "shrink lift inline"),
        ("subscript", "1 2 +", &format!("steps {terms}"), "shrink lift inline"),
        ("pasm", "R1 = 1\nhalt R1\n", "ssa asm", ""),
    ] {
        let (mut client, document) = (Client::start(json!({})), json!({"uri": "untitled:1"}));
        client.open("untitled:1", language, text);
        let choices = client.request("cutaway/viewChoices", json!({"textDocument": document}));
        let names = |list: &str| -> Vec<_> {
            choices[list].as_array().unwrap().iter().map(|choice| choice["name"].as_str().unwrap()).collect()
        };
        assert_eq!((&*names("stages").join(" "), &*names("passes").join(" ")), (stages, passes));
        for stage in names("stages") {
            for pass in names("passes").into_iter().chain(["none"]) {
                let view =
                    client.request("cutaway/view", json!({"textDocument": document, "stage": stage, "passes": pass}));
                assert_ne!(view["map"], json!([]), "{language} at {stage} with {pass}: {view}");
                assert_eq!(view["language"] == "pasm", ["ssa", "asm"].contains(&stage));
            }
        }
    }
}

#[test]
fn an_open_view_has_hovers_but_no_diagnostics_or_lenses() {
    let mut client = opened("let g x = x\nlet f x = g x");
    let show = json!({"command": "cutaway.showView", "arguments": [URI, {"line": 1, "character": 4}, "asm"]});
    let file = client.request("workspace/executeCommand", show);
    let text = read(&file);
    let jump = text.lines().position(|line| line.contains("jmp g")).unwrap() as u32;
    for (uri, is_view) in [
        (file.as_str().unwrap(), true),
        ("cutaway-view:Assembly%20(a.fl)?1", true),
        ("file:///cutaway-course/views/a.pasm", false),
    ] {
        client.open(uri, "pasm", &text);
        assert_eq!(client.diagnostics(uri, Some(1)) == json!([]), is_view, "{uri}");
        let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": uri}}));
        assert_eq!(lenses == json!([]), is_view, "{uri}");
        assert!(client.request("textDocument/hover", at(uri, jump, 5)).is_object(), "{uri}");
    }
}

#[test]
fn a_library_name_leads_to_its_source_which_checks() {
    let mut client = opened("let r = List.rev");
    let target = client.request("textDocument/definition", at(URI, 0, 14));
    let (uri, text) = (target["uri"].as_str().unwrap(), read(&target["uri"]));
    assert!(
        text.lines().nth(target["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap().contains("let rev ")
    );
    client.open(uri, "fl", &text);
    assert_eq!(client.diagnostics(uri, Some(1)), json!([]));
}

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
