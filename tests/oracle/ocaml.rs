//! Asks OCaml 4.13 for the right answer.

use std::fs::File;
use std::path::Path;
use std::process::{Command, Output, Stdio};

/// The standard input for a program: the file beside it that ends in `.input`, if there is one.
pub(super) fn input_for(program: &Path) -> Stdio {
    File::open(program.with_extension("input")).map_or_else(|_| Stdio::null(), Stdio::from)
}

fn start(tool: &str, arguments: &[&str], input: Stdio) -> Output {
    let mut command = Command::new(tool);
    command.args(["-w", "-a", "-alert", "-all"]).args(arguments).stdin(input);
    command.output().unwrap_or_else(|error| panic!("this test needs `{tool}`, from OCaml 4.13: {error}"))
}

pub(super) fn text_of(path: &Path) -> &str {
    path.to_str().expect("test paths are UTF-8")
}

/// What a run must print, and the status that Cutaway must end it with.
#[derive(Debug)]
pub(super) struct Expected {
    pub stdout: String,
    pub status: i32,
}

/// Gives nothing if OCaml's own match compiler crashes, as 4.13's does on some or-patterns that can never be reached.
pub(super) fn run(program: &Path) -> Option<Expected> {
    let output = start("ocaml", &[text_of(program)], input_for(program));
    let stderr = String::from_utf8_lossy(&output.stderr);
    if stderr.contains("Fatal error: Matching.comp_exit") {
        return None;
    }
    let uncaught = stderr.lines().any(|line| line.starts_with("Exception:"));
    // Status 2 is also how OCaml reports an error in the source.
    let status = output.status.code().unwrap_or(2);
    assert!(status != 2 || uncaught, "OCaml rejects {}:\n{stderr}", program.display());
    Some(Expected {
        stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
        status: if uncaught { 3 } else { status },
    })
}

/// The signature that `ocamlc -i` prints, with each item on one line, or else its error.
pub(super) fn verdict(program: &Path) -> Result<String, String> {
    let output = start("ocamlc", &["-i", text_of(program)], Stdio::null());
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).into_owned());
    }
    let unwrapped = String::from_utf8_lossy(&output.stdout).replace("\n ", " ");
    Ok(unwrapped.lines().map(|item| item.split_whitespace().collect::<Vec<_>>().join(" ") + "\n").collect())
}

/// For a program that OCaml accepts.
pub(super) fn signature(program: &Path) -> String {
    verdict(program).unwrap_or_else(|error| panic!("OCaml rejects {}:\n{error}", program.display()))
}

/// The value of the last phrase of a file, as the toplevel prints it when it has all the room it wants.
pub(super) fn last_value(program: &Path) -> String {
    let source = std::fs::read_to_string(program).expect("the program is readable");
    let roomy = "Format.set_margin 1_000_000;; Format.set_max_indent 999_999;;\n\
                 #print_length 1_000_000;;\n#print_depth 1_000_000;;";
    std::fs::write(program.with_extension("input"), format!("{roomy}\n{source};;\n")).expect("the folder is writable");
    let output = start("ocaml", &["-noinit", "-noprompt", "-no-version"], input_for(program));
    let stdout = String::from_utf8_lossy(&output.stdout);
    let answer = stdout.trim_end().lines().last().filter(|line| line.starts_with("- : "));
    let value = answer.and_then(|line| line.split_once(" = ")).map(|(_, value)| value.to_owned());
    value.unwrap_or_else(|| panic!("OCaml gives no value for {source}:\n{stdout}"))
}
