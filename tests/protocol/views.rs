//! Views, and the lenses and commands that open them.

use serde_json::{Value, json};

use super::{FACT, URI, opened, path, read, run_command};
use crate::support::client::{Client, at, range};

#[test]
fn a_lens_opens_the_view_in_any_editor() {
    let mut client = opened(FACT);
    let lenses = client.request("textDocument/codeLens", json!({"textDocument": {"uri": URI}}));
    let titles: Vec<_> = lenses.as_array().unwrap().iter().map(|lens| &lens["command"]["title"]).collect();
    assert_eq!(titles, ["Run", "Assembly", "CPS", "Native code"]);
    for (lens, expected) in [(0, "120\n"), (1, "fact:"), (3, "ret")] {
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

#[test]
fn native_code_is_linked_line_by_line_and_outlasts_errors_elsewhere() {
    let broken = "let broken x y = x + true\nlet limit = 1 + ()\n";
    let mut client = opened(&format!("{broken}let fine y =\n  broken y limit\n  * List.length [ broken ]\n"));
    let mut view = |line: Option<u32>, target: &str| {
        let position = line.map(|line| json!({"line": line, "character": 5}));
        let params = json!({"textDocument": {"uri": URI}, "position": position, "stage": "native", "target": target});
        client.call("cutaway/view", params)
    };
    let fine = &view(Some(2), "aarch64")["result"];
    let lines = Vec::from_iter(fine["text"].as_str().unwrap().lines());
    assert_eq!(fine["language"], "cutaway-native");
    assert_eq!(fine["map"].as_array().unwrap().len(), lines.iter().filter(|line| !line.is_empty()).count());
    let call = lines.iter().position(|line| line.contains("bl      broken")).unwrap();
    let link = fine["map"].as_array().unwrap().iter().find(|link| link["view"]["start"]["line"] == call).unwrap();
    assert_eq!(link["source"], range(3, 2, 3, 16));
    assert!(view(Some(0), "x86_64")["result"]["text"].as_str().unwrap().starts_with("// No code to show"));
    assert!(view(None, "x86_64")["result"]["text"].as_str().unwrap().contains("fine:"));
    assert!(view(None, "mips")["error"]["message"].as_str().unwrap().contains("there is no target `mips`"));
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
        ("fl", FACT, &*format!("{terms} native strictness"), "shrink lift inline"),
        ("subscript", "1 2 +", &format!("{terms} native steps"), "shrink lift inline"),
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

fn shown_file(client: &mut Client, uri: &str, line: Option<u32>) -> Value {
    let position = line.map(|line| json!({"line": line, "character": 4}));
    client.request(
        "workspace/executeCommand",
        json!({"command": "cutaway.showView", "arguments": [uri, position, "asm"]}),
    )
}

#[test]
fn each_function_and_each_text_of_a_view_has_its_own_file() {
    let mut client = opened("let f x = x + 11\nlet g x = x + 22\nlet n = f 33");
    let mut files = Vec::from([Some(0), Some(1), Some(2), None].map(|line| shown_file(&mut client, URI, line)));
    client.edit(URI, 2, range(0, 14, 0, 16), "44");
    files.push(shown_file(&mut client, URI, Some(0)));
    client.open("file:///elsewhere/a.fl", "fl", "let f x = x + 55");
    files.push(shown_file(&mut client, "file:///elsewhere/a.fl", Some(0)));
    let expected = [
        ("a.fl.f.asm.pasm", "11"),
        ("a.fl.g.asm.pasm", "22"),
        ("a.fl.n.asm.pasm", "33"),
        ("a.fl.asm.pasm", "22"),
        ("a.fl.f.2.asm.pasm", "44"),
        ("a.fl.f.3.asm.pasm", "55"),
    ];
    for (file, (name, constant)) in files.iter().zip(expected) {
        assert_eq!(path(file).file_name().unwrap(), name);
        assert!(read(file).contains(constant), "{name}");
        assert!(path(file).metadata().unwrap().permissions().readonly());
    }
    assert_eq!(shown_file(&mut client, URI, Some(1)), files[1]);
}

#[test]
fn a_file_is_named_as_its_user_wrote_it() {
    let uri = "file:///work/caf%C3%A9%20au%2F..%20lait%2Eml";
    let mut client = Client::start(json!({}));
    client.open(uri, "plaintext", "let () = print_string Sys.argv.(0)");
    let file = client.request("workspace/executeCommand", run_command(uri));
    assert_eq!(read(&file), "café au/.. lait.ml");
    assert_eq!(path(&file).file_name().unwrap(), "café_au_.._lait.ml.output");
}
