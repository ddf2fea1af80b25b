//! Nothing in a source or its name steers the terminal, except through the program's own output.

use expect_test::expect;

use crate::support::{Output, cutaway, cutaway_with_input, diagnostics, on_text};

/// ESC, BEL, DEL, the C1 control CSI, and two changes of writing direction.
const STEERING: &str = "\x1b\x07\x7f\u{9b}\u{202e}\u{2066}";

#[track_caller]
fn assert_printable(what: &str, output: &Output) {
    let all = format!("{}{}", output.stdout, output.stderr);
    assert!(!all.is_empty(), "{what} printed nothing");
    assert!(!all.contains(|it| STEERING.contains(it) || it == '\r'), "{what}: {all:?}");
}

#[test]
fn a_drawing_has_pictures_and_its_marks_stay_in_place() {
    let output = on_text("check", "fl", "(* \u{202e} *)\r\nlet s = \"\x1b[2J\u{9b}\" ^ missing\r\n");
    expect![[r#"
        error[unbound-name]: `missing` is not defined
          ┌─ <stdin>:2:19
          │
        2 │ let s = "␛[2J�" ^ missing
          │                   ^^^^^^^

    "#]]
    .assert_eq(&output.stdout);
}

#[test]
fn diagnostics_of_every_language_are_printable() {
    for language in cutaway_ide::Language::all() {
        for command in ["check", "check --format short", "check --format json", "types", "run"] {
            let output = on_text(command, language.id(), &format!("(a{STEERING}b \"{STEERING}\" {STEERING}"));
            assert_printable(&format!("{command} of {language:?}"), &output);
        }
    }
}

#[test]
fn views_types_and_failures_are_printable() {
    let failing = format!("let c = '\x1b'\nlet () = failwith \"{STEERING}\"");
    for command in ["show core", "show cps", "show asm", "show native", "run", "run --via core"] {
        assert_printable(command, &on_text(command, "fl", &failing));
    }
    let commented = format!("; {STEERING}\n(+ 1 2)");
    assert_printable("desugared", &on_text("show desugared", "flk", &commented));
    assert_printable("fmt's warning", &on_text("fmt --check", "fl", &format!("let x = {STEERING}")));
}

#[test]
#[cfg(unix)]
fn a_file_name_is_printable_and_whole_in_json() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(format!("a{STEERING}\r\n.fl"));
    let name = path.to_str().unwrap();
    assert_printable("a missing file", &cutaway(&["check", name]));
    std::fs::write(&path, "let   x = missing").unwrap();
    for command in [&["check"][..], &["check", "--format", "short"], &["fmt", "--check"]] {
        assert_printable(command[0], &cutaway(&[command, &[folder.path().to_str().unwrap()]].concat()));
    }
    assert_eq!(cutaway(&["check", "--format", "short", name]).stdout.lines().count(), 1);
    let json = cutaway(&["check", "--format", "json", name]);
    assert_printable("json", &json);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json.stdout).unwrap()["file"], name);

    std::fs::write(&path, "let () = assert false").unwrap();
    assert_printable("a failure", &cutaway(&["run", name]));
    assert_printable("a view", &cutaway(&["show", "asm", name]));
}

#[test]
fn the_repl_is_printable() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("loaded.fl");
    std::fs::write(&path, format!("(* {STEERING} *)\rlet () = failwith \"{STEERING}\"")).unwrap();
    let load = format!("load {}", path.display());
    for input in [
        format!("let s = \"{STEERING}\""),
        format!("failwith \"{STEERING}\""),
        format!("\"{STEERING}\" + 1"),
        format!("load {STEERING}"),
        format!("{load}\nlist\nshow core\nrun\nshow {STEERING}"),
    ] {
        assert_printable(&input, &cutaway_with_input(&["repl"], input.as_bytes()));
    }
    let answer = cutaway_with_input(&["repl"], "\"é…\u{202e}\"".as_bytes()).stdout;
    assert_eq!(answer, "- : string = \"é…\\226\\128\\174\"\n");
}

#[test]
fn a_program_its_assembly_and_its_formatting_keep_every_character() {
    let program = format!("let () = print_string \"{STEERING}\"\n");
    assert_eq!(diagnostics("fl", &program), [] as [serde_json::Value; 0]);
    assert_eq!(on_text("run", "fl", &program).stdout, STEERING);
    assert_eq!(on_text("fmt", "fl", &program).stdout, program);
    assert_eq!(on_text("run", "pasm", &on_text("show asm", "fl", &program).stdout).stdout, STEERING);
}
