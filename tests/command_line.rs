//! The commands, their output and their exit statuses.

use expect_test::expect;

use crate::support::{BINARY, TYPED_STAGES, cutaway, cutaway_with_input, diagnostics, files_in, on_text};

#[test]
fn an_error_is_drawn_with_its_source() {
    let output = on_text("check", "fl", "let area r = 3.14 * r\nlet sign n = if n > 0 then \"plus\" else 0\n");
    assert_eq!(output.status, 1);
    expect![[r#"
        error[type-mismatch]: in this expression, one part has type `float`, but `int` is needed there
          ┌─ <stdin>:1:14
          │
        1 │ let area r = 3.14 * r
          │              ^^^^^^^^
          │              │    │
          │              │    `*` takes `int` as its first argument
          │              expected `int`, found `float`
          │
          = hint: write `*.` for `*`, which removes this error

        error[type-mismatch]: this expression has type `int`, but `string` is needed here
          ┌─ <stdin>:2:40
          │
        2 │ let sign n = if n > 0 then "plus" else 0
          │                            ------      ^ expected `string`, found `int`
          │                            │            
          │                            this branch gives `string`

    "#]]
    .assert_eq(&output.stdout);
}

#[test]
fn short_and_json_count_characters_from_one() {
    let text = "let s = \"é\" ^ 1";
    expect![[r#"
        <stdin>:1:15: error[type-mismatch]: this expression has type `int`, but `string` is needed here
    "#]]
    .assert_eq(&on_text("check --format short", "fl", text).stdout);
    expect![[r#"
        {"file":"<stdin>","severity":"error","code":"type-mismatch","message":"this expression has type `int`, but `string` is needed here","span":[1,15,1,16],"related":[{"span":[1,13,1,14],"message":"`^` takes `string` as its second argument"},{"span":[1,13,1,14],"message":"or the mistake is here"},{"span":[1,9,1,16],"message":"or the mistake is here"}],"suspects":[[1,15,1,16],[1,13,1,14],[1,9,1,16]],"notes":["hint: write `string_of_int 1` for `1`, which removes this error"]}
    "#]].assert_eq(&on_text("check --format json", "fl", text).stdout);
}

#[test]
fn a_wrong_call_gets_one_line_and_status_two() {
    let calls: [&[&str]; 9] = [
        &[],
        &["frobnicate"],
        &["check"],
        &["check", "no-such-file.fl"],
        &["types", "-"],
        &["types", "Cargo.toml"],
        &["run", "--via", "jit", "a.fl"],
        &["run", "--heap", "lots", "a.fl"],
        &["explain", "nothing"],
    ];
    for call in calls {
        let output = cutaway(call);
        assert_eq!((output.status, output.stderr.lines().count(), &*output.stdout), (2, 1, ""), "{call:?}: {output:?}");
    }
    assert_eq!(cutaway_with_input(&["check", "--language", "fl", "-"], b"l\0e\0t\0").status, 2);
    assert_eq!(on_text("show asm --function g", "fl", "let f x = x").status, 2);
}

#[test]
fn a_broken_file_still_has_types_and_views() {
    let text = "let a x = (x +\nlet b y = missing y\nlet c z = z + 1";
    let types = on_text("types", "fl", text);
    assert_eq!((types.status, &*types.stdout), (1, "val a : int -> int\nval b : _ -> _\nval c : int -> int\n"));
    assert_eq!(on_text("show asm --function c", "fl", text).status, 0);
    assert_eq!([on_text("show asm", "fl", text).status, on_text("run", "fl", text).status], [1, 1]);
}

#[test]
fn a_run_time_error_has_its_place_at_every_stage() {
    for stage in TYPED_STAGES {
        let output = on_text(&format!("run --via {stage}"), "fl", "let () = print_string \"a\"\nlet x = List.hd []");
        let message = "<stdin>:2:9: run-time error: uncaught exception Failure(\"hd\")\n";
        assert_eq!((output.status, &*output.stdout, &*output.stderr), (3, "a", message), "{stage}");
        assert_eq!(on_text(&format!("run --via {stage} --fuel 1000"), "fl", "let rec f x = f x;; f 1").status, 3);
    }
}

/// Writes out each `⟨text × n⟩` of an explanation's example.
fn expanded(example: &str) -> String {
    let Some((before, rest)) = example.split_once('⟨') else { return example.to_owned() };
    let ((text, count), after) = rest.split_once('⟩').map(|(it, after)| (it.split_once("× ").unwrap(), after)).unwrap();
    format!("{before}{}{}", text.repeat(count.parse().unwrap()), expanded(after))
}

#[test]
fn every_explanation_has_a_failing_and_a_fixed_example() {
    for code in cutaway_ide::Code::ALL.iter().map(|code| code.name()).filter(|&code| code != "internal-error") {
        let page = cutaway(&["explain", code]).stdout;
        let codes = page.split("```").skip(1).step_by(2).map(|block| {
            let (language, example) = block.split_once('\n').unwrap();
            let mut codes: Vec<_> =
                diagnostics(language, &expanded(example)).iter().map(|it| it["code"].clone()).collect();
            codes.dedup();
            codes
        });
        assert_eq!(codes.collect::<Vec<_>>(), [vec![code], vec![]], "{code}");
    }
}

#[test]
fn the_examples_are_clean_and_run() {
    for example in files_in("examples") {
        let path = example.to_str().unwrap();
        assert_eq!(cutaway(&["check", path]).stdout, "");
        assert_eq!(cutaway(&["run", path]).status, 0, "{path}");
    }
}

#[test]
fn long_and_deep_programs_run() {
    let programs = [
        (format!("List.length [{}]", "succ 1; ".repeat(20_000)), "20000\n"),
        (format!("{}0{}", "(1 + ".repeat(9_000), ")".repeat(9_000)), "9000\n"),
        (format!("let x = 0 in {}x", "let x = x + 1 in ".repeat(9_000)), "9000\n"),
        (format!("let f x = x\n{};; f 0", "let f x = f x + 1\n".repeat(10_000)), "10000\n"),
    ];
    for (program, expected) in programs {
        assert_eq!(on_text("run", "fl", &program).stdout, expected);
    }
}

#[test]
fn a_search_leaves_out_what_tools_generate_unless_it_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let generated = ["_build", "_opam", "_esy", "node_modules", "src/node_modules", ".git"];
    for name in generated.iter().chain(&["src", "_mine"]) {
        std::fs::create_dir_all(path(name)).unwrap();
        std::fs::write(path(&format!("{name}/a.ml")), "let   x = missing\n").unwrap();
    }
    let own = format!("{}\n{}\n", path("_mine/a.ml"), path("src/a.ml"));
    assert_eq!(cutaway(&["fmt", "--check", &path("")]).stdout, own);
    assert_eq!(cutaway(&["check", "--format", "short", &path("")]).stdout.lines().count(), 2);
    for name in generated {
        assert_eq!(cutaway(&["check", &path(name)]).status, 1, "{name}");
        assert_eq!(cutaway(&["fmt", "--check", &path(&format!("{name}/a.ml"))]).status, 1, "{name}");
    }
}

/// All that a command on the text writes to a terminal.
fn on_terminal(command: &str, language: &str, text: &str) -> String {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let line = format!("'{BINARY}' {command} --language {language} - < '{}'", file.path().display());
    let output = std::process::Command::new("script").args(["--quiet", "--command", &line, "/dev/null"]).output();
    String::from_utf8(output.expect("this test needs util-linux's `script`").stdout).unwrap()
}

#[test]
#[ignore = "needs util-linux's script"]
fn a_flag_without_effect_is_accepted_with_a_warning_on_a_terminal() {
    let assembly = "R1 = 1\nhalt R1\n";
    let claim = "actions a\ncheck a = a\n";
    for (command, flag, language, text) in [
        ("fmt", "--scoping dynamic", "fl", "let x = 1\n"),
        ("run", "--opt none", "lambda", "1 + 2"),
        ("run", "--opt none", "pasm", assembly),
        ("run", "--strategy name", "pasm", assembly),
        ("run", "--strategy name", "kat", claim),
        ("run", "--heap 1M", "kat", claim),
        ("show ssa", "--opt lift", "pasm", assembly),
        ("show steps", "--opt none", "lambda", "1 + 2"),
        ("show sk", "--strategy name", "lambda", "\\x. x"),
        ("show steps", "--strategy name", "subscript", "1 2 +"),
    ] {
        let plain = on_text(command, language, text);
        assert!(plain.status == 0 && plain.stderr.is_empty(), "{command}: {plain:?}");
        let flagged = on_text(&format!("{command} {flag}"), language, text);
        assert!(flagged.status == 0 && flagged.stdout == plain.stdout, "{command} {flag}: {flagged:?}");
        let warning = format!("warning: {} has no effect on ", flag.split(' ').next().unwrap());
        assert_eq!(flagged.stderr, "");
        let shown = on_terminal(&format!("{command} {flag}"), language, text);
        assert_eq!(shown.matches(&warning).count(), 1, "{shown}");
    }
    for command in
        ["run --strategy name", "run --via asm --opt none", "show steps --strategy need", "show cps --opt none"]
    {
        let shown = on_terminal(command, "lambda", "1 + 2");
        assert!(!shown.is_empty() && !shown.contains("warning"), "{command}: {shown}");
    }
}
