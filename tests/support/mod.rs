//! Runs the binary under test.

use std::io::Write;
use std::process::{Command, Stdio};

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_cutaway");
pub(crate) const STAGES: &[&str] = &["core", "cps", "closure", "hoist", "lowered", "asm"];

#[derive(Debug)]
pub(crate) struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

pub(crate) fn cutaway(arguments: &[&str]) -> Output {
    cutaway_with_input(arguments, b"")
}

pub(crate) fn cutaway_with_input(arguments: &[&str], input: &[u8]) -> Output {
    let mut command = Command::new(BINARY);
    let mut child =
        command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    // A command that is refused ends without reading.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Output {
        status: output.status.code().expect("killed by a signal"),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}
