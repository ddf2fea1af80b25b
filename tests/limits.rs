//! Every form of input and every limit, in every language. On Linux, the binary runs under a cap of 4 GiB.

use serde_json::{Value, json};

use crate::support::Output;
use crate::support::client::{Client, SHARED_COMPUTER_CAP, at, binary_within, range};
use crate::support::shapes::{SHAPES, repeated};

const URI: &str = "untitled:limits";
/// In KiB, as `ulimit -v` takes it.
const USUAL_CAP: u64 = 4 << 20;
const MAX_FILE_BYTES: usize = 16 << 20;

/// In each language, a program that prints 42, as it might be pasted from a handout.
const PASTED: [(&str, &str); 9] = [
    ("fl", "(* é *)\nlet f = λx. x × 7\n;;\tif ¬ (1 ≥ 2) ∧ (1 ≤ 2 ∨ false) then f (8\u{A0}− 2) else 0\n"),
    ("ocaml", "(* é *)\nlet f : int → int = fun x → x × 7\nlet () =\tprint_int (f (8\u{A0}− 2))\n"),
    ("subscript", "% é\ntype T = μ X. X :: ◇ → ◇\n8\u{A0}2 −\t7 ×\n"),
    ("pasm", "// é\nRa = −6\n\tRb\u{A0}= −7\nRa = Ra × Rb\nRa = Ra ∨ Ra\nRa = Ra ∧ Ra\nhalt Ra\n"),
    ("jbc", "; é\nbipush\u{A0}−6\n\tbipush −7\nimul\nireturn\n"),
    ("schr", "; é\n((lambda (x) (× x 7))\n\t(−\u{A0}8 2))\n"),
    ("xsp", "; é\n((the (→ (int) int) (lambda ((x int)) (× x 7)))\n\t(−\u{A0}8 2))\n"),
    ("flk", "; é\n(if (¬ (≥ 1 2))\n\t(× −6\u{A0}−7) 0)\n"),
    ("lambda", "-- é\nid = λf: • → •. f\n(λx. x × 7)\n\t(8\u{A0}− 2)\n"),
];

fn capped(command: &str, language: &str, source: impl AsRef<[u8]>) -> Output {
    within(USUAL_CAP, command, language, source)
}

fn within(kibibytes: u64, command: &str, language: &str, source: impl AsRef<[u8]>) -> Output {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, source).unwrap();
    let mut process = binary_within(kibibytes);
    let output = process.args(command.split(' ')).args(["--language", language]).arg(file.path()).output().unwrap();
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let status = output.status.code().unwrap_or_else(|| panic!("`{command}` ends with {}: {stderr}", output.status));
    Output { status, stdout, stderr }
}

fn diagnostics(language: &str, source: impl AsRef<[u8]>) -> Vec<Value> {
    let output = capped("check --format json", language, source);
    output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

/// A capped server with the text open, and its diagnostics.
fn served(language: &str, text: &str) -> (Client, Vec<Value>) {
    let mut client = Client::start_within(USUAL_CAP);
    client.open(URI, language, text);
    let diagnostics = serde_json::from_value(client.diagnostics(URI, Some(1))).unwrap();
    (client, diagnostics)
}

fn ask_for_features(client: &mut Client) {
    let document = json!({"uri": URI});
    client.request("textDocument/hover", at(URI, 0, 4));
    client.request("textDocument/codeLens", json!({"textDocument": document}));
    client.request("textDocument/inlayHint", json!({"textDocument": document, "range": range(0, 0, 50, 0)}));
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{FEFF}{text}");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    let latin1 = text.chars().map(|character| u8::try_from(character).ok()).collect::<Option<_>>();
    [text.into(), marked.clone().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
        .into_iter()
        .chain(latin1)
        .collect()
}

fn in_latin1(text: &str) -> String {
    let notation = "(λx.|(fn x|λf|\\f|•|o|λx. |fun x -> |μ|mu|→|->|◇|<>|≤|<=|≥|>=|−|-|¬|not|) ∧|) &&|∧|and|a ∨|a or";
    let notation: Vec<_> = notation.split('|').collect();
    notation.chunks(2).fold(text.to_owned(), |text, pair| text.replace(pair[0], pair[1])).replace('∨', "||")
}

/// OCaml itself refuses the notation. A byte-order mark is no part of that.
fn warnings_of_pasted(language: &str) -> Vec<&'static str> {
    vec!["handout-notation"; if language == "ocaml" { 5 } else { 0 }]
}

#[test]
fn every_encoding_line_end_and_notation_reads_alike() {
    for (language, pasted) in PASTED {
        for line_end in ["\n", "\r\n", "\r"] {
            let text = pasted.replace('\n', line_end);
            for bytes in encodings(&text).into_iter().chain(encodings(&in_latin1(&text)).into_iter().nth(4)) {
                let output = capped("run", language, &bytes);
                assert!(output.status == 0 && output.stdout.starts_with("42"), "{language} {bytes:?}: {output:?}");
            }
            assert_eq!(codes(&served(language, &format!("\u{FEFF}{text}")).1), warnings_of_pasted(language));
        }
        assert_eq!(encodings(&in_latin1(pasted)).len(), 5, "{language} has no form in Latin-1");
    }
}

#[test]
fn a_pasted_claim_reads_alike_in_every_encoding() {
    for line_end in ["\n", "\r\n", "\r"] {
        let text = "-- é\ntests b c\ncheck ¬(b ∧ c)\u{A0}≤\n\t¬b ∨ ¬c\n".replace('\n', line_end);
        encodings(&text).iter().for_each(|bytes| assert_eq!(capped("run", "kat", bytes).stdout, "holds\n"));
    }
}

#[test]
fn a_curly_quote_is_named_in_its_place_and_has_a_quick_fix() {
    let lines = [
        ("fl", "let s ="),
        ("ocaml", "let s ="),
        ("subscript", "1"),
        ("pasm", "s: string"),
        ("jbc", "ldc"),
        ("lambda", "f"),
        ("kat", "check"),
        ("schr", "1"),
    ];
    for ((language, before), line_end) in lines.into_iter().flat_map(|it| ["\n", "\r\n", "\r"].map(|end| (it, end))) {
        let (text, column) = (format!("{line_end}\t{before} “é b”{line_end}"), before.len() as u32 + 2);
        for bytes in encodings(&text) {
            let error = &diagnostics(language, bytes)[0];
            assert!(error["message"].as_str().unwrap().contains("curly quote"), "{language}: {error}");
            assert_eq!(error["span"], json!([2, column + 1, 2, column + 6]), "{language}");
        }
        let (mut client, found) = served(language, &text);
        let place = range(1, column, 1, column + 5);
        let request = json!({"textDocument": {"uri": URI}, "range": place, "context": {"diagnostics": found}});
        let actions = client.request("textDocument/codeAction", request);
        assert_eq!(actions[0]["edit"]["changes"][URI], json!([{"range": place, "newText": "\"é b\""}]), "{language}");
    }
}

#[test]
fn a_file_may_have_16_mib() {
    let padded = |text: &str, size: usize| text.to_owned() + &" ".repeat(size - text.len());
    for (language, text) in PASTED {
        assert_eq!(codes(&diagnostics(language, padded(text, MAX_FILE_BYTES))), warnings_of_pasted(language));
        assert_eq!(codes(&diagnostics(language, padded(text, MAX_FILE_BYTES + 1))), ["too-large"], "{language}");
    }
    let (mut client, found) = served("fl", &padded("1 + true", MAX_FILE_BYTES + 1));
    assert_eq!(codes(&found), ["too-large"]);
    ask_for_features(&mut client);
    client.edit(URI, 2, range(0, 8, 0, 9), "");
    assert_eq!(client.diagnostics(URI, Some(2))[0]["code"], "type-mismatch");
}

#[test]
fn a_file_may_have_400_000_items() {
    for (language, item) in [("ocaml", "let x=1\n"), ("subscript", "{}")] {
        assert_eq!(codes(&diagnostics(language, item.repeat(400_001))), ["too-large"], "{language}");
    }
}

#[test]
fn the_types_of_a_file_may_have_16_000_000_parts() {
    let chain: String = (1..20_000).map(|n| format!("let x{n} = [x{}]\n", n - 1)).collect();
    assert_eq!(codes(&diagnostics("ocaml", format!("let x0 = 0\n{chain}"))), ["too-large"]);
}

#[test]
fn nothing_is_said_of_the_items_after_the_types_pass_their_limit() {
    let heavy = repeated(6_000, |n| format!("let x{n} = [x{}]\n", n - 1));
    let rest = "type t = A of int\nlet f (A n) = n\nlet y = f (A x0)\n";
    let (mut client, found) = served("ocaml", &format!("let x0 = 0\n{heavy}{rest}"));
    assert_eq!(codes(&found), ["too-large"]);
    assert!(client.request("textDocument/hover", at(URI, 1, 4)).to_string().contains("x1 : int list"));
    for (line, column) in [(6_000, 4), (6_001, 9), (6_002, 4), (6_002, 7), (6_003, 8), (6_003, 13)] {
        for method in ["hover", "definition", "typeDefinition", "signatureHelp"] {
            assert_eq!(client.request(&format!("textDocument/{method}"), at(URI, line, column)), Value::Null);
        }
        let mut params = at(URI, line, column);
        params["range"] = range(line, column, line + 1, 0);
        params["stage"] = json!("asm");
        assert_eq!(client.request("textDocument/inlayHint", params.clone()), json!([]));
        assert!(client.request("cutaway/view", params.clone())["text"].as_str().unwrap().starts_with("// No code"));
        for method in ["completion", "codeAction", "documentHighlight"] {
            client.request(&format!("textDocument/{method}"), params.clone());
        }
    }
    let mut rename = at(URI, 0, 4);
    rename["newName"] = json!("zero");
    assert!(client.call("textDocument/rename", rename)["error"]["message"].as_str().unwrap().contains("too large"));
}

#[test]
fn a_shared_computers_cap_leaves_room_for_the_deepest_nesting() {
    let nested = |depth: usize| format!("{}1{}", "(1 + ".repeat(depth), ")".repeat(depth));
    assert_eq!(within(SHARED_COMPUTER_CAP, "run", "fl", nested(9_999)).stdout, "10000\n");
    assert!(within(SHARED_COMPUTER_CAP, "check", "fl", nested(10_002)).stdout.contains("too-deep"));

    let mut client = Client::start_within(SHARED_COMPUTER_CAP);
    client.open(URI, "fl", &format!("let x = {}", nested(9_999)));
    client.open("untitled:deeper", "fl", &nested(10_002));
    assert!(client.request("textDocument/hover", at(URI, 0, 4)).to_string().contains("x : int"));
    assert_eq!(client.diagnostics("untitled:deeper", Some(1))[0]["code"], "too-deep");
    client.notify("textDocument/didClose", json!({"textDocument": {"uri": URI}}));
    assert_eq!(client.request("shutdown", Value::Null), Value::Null);
}

#[test]
fn a_shared_computers_cap_leaves_room_for_a_large_heap() {
    let arrays = "let a = Array.init 20 (fun _ -> Array.make 1_000_000 1) ;; a.(19).(0)";
    assert_eq!(within(SHARED_COMPUTER_CAP, "run", "fl", arrays).stdout, "1\n");
    let endless = "let rec grow l = grow (Bytes.create 1_000_000 :: l) ;; grow []";
    let output = within(SHARED_COMPUTER_CAP, "run", "fl", endless);
    assert!(output.status == 3 && output.stderr.contains("out of memory"), "{output:?}");
}

#[test]
fn a_function_may_be_compiled_with_20_000_parameters() {
    let output = crate::support::on_text("show asm", "subscript", &format!("{{{}}}", "+".repeat(20_000)));
    assert!(output.status == 1 && output.stderr.contains("too large to compile"), "{output:?}");
}

#[test]
fn subscript_may_have_4_000_000_tokens() {
    assert_eq!(codes(&diagnostics("subscript", "1+".repeat(2_000_001))), ["too-large"]);
}

#[test]
fn nesting_may_be_10_000_deep() {
    let forms = [
        ("fl", "", "(", "1", ")"),
        ("fl", "", "fun x -> ", "1", ""),
        ("fl", "", "1 + ", "1", ""),
        ("fl", "", "[", "1", "]"),
        ("fl", "type t = ", "mu a. int -> ", "int", ""),
        ("ocaml", "", "let _x = 1 in ", "1", ""),
        ("ocaml", "", "if true then 1 else ", "1", ""),
        ("ocaml", "", "while false do ", "()", " done"),
        ("ocaml", "let f = function None -> 0 | ", "Some (", "_", ")"),
        ("ocaml", "type t = ", "", "int", " list"),
        ("lambda", "", "(", "1", ")"),
        ("lambda", "", "\\x. ", "x", ""),
        ("lambda", "\\f. ", "f (", "x", ")"),
        ("lambda", "", "1 + ", "1", ""),
        ("lambda", "", "let x = 1 in ", "x", ""),
        ("kat", "tests b actions p check 0 = 0; ", "~(", "b", ")"),
        ("schr", "", "(+ 1 ", "1", ")"),
        ("schr", "", "(list ", "1", ")"),
        ("xsp", "", "(the int ", "1", ")"),
        ("flk", "", "(proc x ", "x", ")"),
        ("kat", "tests b actions p let l = ", "while b do ", "p", ""),
        ("subscript", "", "{ ", "1", " } app"),
        ("subscript", "type T = ", "(", "int", " :: <> -> <>)"),
    ];
    for (language, before, open, inside, close) in forms {
        let after = if before.contains("function") { " -> 1 | _ -> 2" } else { "" };
        let nested = |depth| format!("{before}{}{inside}{}{after}", open.repeat(depth), close.repeat(depth));
        let output = capped(if language == "kat" { "run" } else { "show asm" }, language, nested(9_999));
        assert_eq!(output.status, 0, "{open}{close}: {}", output.stderr);
        for depth in [10_002, 200_000] {
            assert_eq!(codes(&diagnostics(language, nested(depth))), ["too-deep"], "{open}{close}");
        }
    }
    for (language, open, close) in [("fl", "[", "]"), ("subscript", "{ ", " }")] {
        for (depth, expected) in [(9_999, &[][..]), (10_002, &["too-deep"])] {
            let (mut client, found) = served(language, &format!("{}1{}", open.repeat(depth), close.repeat(depth)));
            assert_eq!(codes(&found), expected);
            ask_for_features(&mut client);
        }
    }
}

#[test]
fn a_long_list_is_not_nesting() {
    assert_eq!(capped("run", "fl", format!("List.length [{}]", "1;".repeat(100_000))).stdout, "100000\n");
    let (actions, choice) = (repeated(100_000, |n| format!(" p{n}")), repeated(100_000, |n| format!(" + p{n}")));
    let claims = format!(
        "actions{actions} check (0{choice})* = 1 + (0{choice})* check {0}p1 = p1; {0}1",
        "p1; ".repeat(100_000)
    );
    assert_eq!(capped("run", "kat", claims).stdout, "holds\nholds\n");
    assert_eq!(capped("run", "lambda", format!("#100001 ({}2)", "1, ".repeat(100_000))).stdout, "2\n");
    let list = repeated(40_000, |n| format!("{n};"));
    let program = format!("match [{list}] with [{}] -> x40000 - x2 | _ -> 0", repeated(40_000, |n| format!("x{n};")));
    assert_eq!(capped("run", "fl", program).stdout, "39998\n");
}

#[test]
fn types_that_keep_doubling_are_refused() {
    let programs = [
        ("ocaml", format!("let x = 1\n{}", "let x = (x, x)\n".repeat(400))),
        ("fl", format!("let f x = (x, x)\n{}", "let f x = f (f x)\n".repeat(40))),
        ("ocaml", format!("type t0 = int\n{}", repeated(400, |n| format!("type t{n} = t{0} * t{0}\n", n - 1)))),
        ("schr", format!("(define x0 1) {}", repeated(400, |n| format!("(define x{n} (pair x{0} x{0}))", n - 1)))),
        ("xsp", format!("(let ((x 1)) {}x{})", "(let ((x (pair x x))) ".repeat(400), ")".repeat(400))),
        ("lambda", format!("x0 = 1\n{}", repeated(400, |n| format!("x{n} = (x{0}, x{0})\n", n - 1)))),
        ("subscript", format!("1 /x def\n{}", "{ x x } /x def\n".repeat(400))),
    ];
    for (language, program) in programs {
        let (mut client, served) = served(language, &program);
        for found in [served, diagnostics(language, &program)] {
            assert!(!found.is_empty() && codes(&found).iter().all(|&code| code == "too-large"), "{found:?}");
        }
        ask_for_features(&mut client);
    }
}

#[test]
fn a_type_below_the_limit_is_whole_in_types_and_elided_in_hovers() {
    let program = format!("let x = 1\n{}", "let x = (x, x)\n".repeat(15));
    let types = capped("types", "ocaml", &program).stdout;
    assert_eq!(types.lines().last().unwrap().matches("int").count(), 1 << 15);
    let hover = served("ocaml", &program).0.request("textDocument/hover", at(URI, 15, 4));
    assert!((100..10_000).contains(&hover["contents"]["value"].as_str().unwrap().len()), "{hover}");
}

#[test]
fn a_chain_of_abbreviations_keeps_its_names() {
    let program = format!("type 'a t0 = 'a list\n{}", repeated(20_000, |n| format!("type 'a t{n} = 'a t{}\n", n - 1)));
    let (mut client, found) = served("ocaml", &format!("{program}let x : int t20000 = [ true ]"));
    assert_eq!(codes(&found), ["type-mismatch"]);
    let hover = client.request("textDocument/hover", at(URI, 20_000, 9));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("type 'a t20000 = 'a t19999"), "{hover}");
}

#[test]
fn large_programs_of_every_shape_are_served_and_compiled() {
    for shape in SHAPES {
        let source = (shape.source)(3_000);
        let output = capped("show asm", shape.language, &source);
        assert_eq!(output.status, 0, "{}: {}", shape.name, output.stderr);
        let (mut client, found) = served(shape.language, &source);
        assert!(codes(&found).iter().all(|&code| code == "unused-variable"), "{}", shape.name);
        ask_for_features(&mut client);
    }
}

#[test]
fn each_error_on_a_long_line_has_its_column_and_no_drawing() {
    let element = "\"é😀\"; 1; ";
    let output = capped("check", "fl", format!("[{}]", element.repeat(20_000)));
    let (width, printed) = (element.chars().count(), output.stdout + &output.stderr);
    let errors: Vec<_> = printed.lines().filter(|line| line.contains("type-mismatch")).collect();
    assert_eq!(errors.len(), 20_000);
    assert!(errors[19_999].contains(&format!(":1:{}: ", 19_999 * width + 8)), "{}", errors[19_999]);
    assert!(!printed.contains('😀'));
}

#[test]
fn a_file_of_other_data_gets_a_bounded_list_of_errors() {
    for (language, line) in [("pasm", "x\n"), ("jbc", "iinc\n")] {
        let found = diagnostics(language, line.repeat(30_000));
        assert_eq!(found.len(), 10_001, "{language}");
        assert!(found[10_000]["message"].as_str().unwrap().contains("not listed"));
    }
}
