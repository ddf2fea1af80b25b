//! Runs the binary under test.

pub(crate) mod client;
pub(crate) mod shapes;

use std::io::Write;
use std::process::{Command, Stdio};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_cutaway");
/// All but `native`.
pub(crate) const STAGES: &[&str] = TYPED_STAGES.split_last().unwrap().1;

/// A typed language can run as native code too.
pub(crate) const TYPED_STAGES: &[&str] =
    &["core", "cps", "closure", "packed", "hoist", "lowered", "ssa", "asm", "native"];

/// For a language's extension or id.
pub(crate) fn stages_of(language: &str) -> &'static [&'static str] {
    match language {
        "jbc" | "pasm" => &["ssa", "asm"],
        "lam" | "lambda" | "flk" => STAGES,
        _ => TYPED_STAGES,
    }
}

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
    child.wait_with_output().unwrap().into()
}

impl From<std::process::Output> for Output {
    fn from(output: std::process::Output) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            status: output.status.code().expect("killed by a signal"),
            stdout: text(&output.stdout),
            stderr: text(&output.stderr),
        }
    }
}

/// Runs a command on a source text, which is given on standard input.
pub(crate) fn on_text(command: &str, language: &str, text: &str) -> Output {
    let arguments: Vec<_> = command.split(' ').chain(["--language", language, "-"]).collect();
    cutaway_with_input(&arguments, text.as_bytes())
}

/// The diagnostics of a text, as `check` prints them in JSON.
pub(crate) fn diagnostics(language: &str, text: &str) -> Vec<serde_json::Value> {
    on_text("check --format json", language, text)
        .stdout
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// The files in a folder of the project, by name.
pub(crate) fn files_in(folder: &str) -> Vec<std::path::PathBuf> {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    let mut files: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    files.retain(|path| path.is_file() && path.extension().is_some_and(|extension| extension != "md"));
    files.sort();
    assert!(!files.is_empty());
    files
}

/// A number from the environment, with which a run of generated tests is widened.
pub(crate) fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a number")))
}

/// Seeded cases, of which `CUTAWAY_SEED` and `CUTAWAY_CASES` give others and more.
pub(crate) fn generated<T>(count: u64, mut generate: impl FnMut(&mut ChaCha8Rng) -> T) -> Vec<T> {
    let mut random = ChaCha8Rng::seed_from_u64(setting("CUTAWAY_SEED", 1));
    (0..setting("CUTAWAY_CASES", count)).map(|_| generate(&mut random)).collect()
}
