//! Compares Cutaway's answers with OCaml's. Each function gives a short account of every difference.

use std::path::Path;
use std::process::Command;

use super::ocaml::{self, Expected, text_of};
use crate::support::{Output, cutaway};

pub(super) fn assert_none(differences: &[String]) {
    let shown = &differences[..differences.len().min(20)];
    assert!(differences.is_empty(), "{} differences from OCaml:\n\n{}", differences.len(), shown.join("\n\n"));
}

pub(super) fn first_different_line(expected: &str, found: &str) -> Option<String> {
    let (expected, found): (Vec<_>, Vec<_>) = (expected.split('\n').collect(), found.split('\n').collect());
    let index = (0..expected.len().max(found.len())).find(|&index| expected.get(index) != found.get(index))?;
    let [expected, found] = [expected, found].map(|lines| lines.get(index).copied().unwrap_or("(the end)"));
    Some(format!("line {}\n  expected: {expected}\n     found: {found}", index + 1))
}

/// What the run wrote to standard error, or else how it differs from OCaml's.
pub(super) fn compare_run(program: &Path, options: &[&str], expected: &Expected) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cutaway"));
    let output = command.arg("run").args(options).arg(program).stdin(ocaml::input_for(program)).output();
    let output = output.expect("cutaway starts");
    let difference = first_different_line(&expected.stdout, &String::from_utf8_lossy(&output.stdout)).or_else(|| {
        (output.status.code() != Some(expected.status)).then(|| format!("{}, not {}", output.status, expected.status))
    });
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    let Some(difference) = difference else { return Ok(stderr) };
    let stderr: String = stderr.chars().take(600).collect();
    Err(format!("cutaway run {} {}: {difference}\n{stderr}", options.join(" "), program.display()))
}

/// The first difference when a program runs at these stages, with and without `shrink`, and with the other passes.
pub(super) fn run_difference(program: &Path, stages: &[&str], expected: &Expected) -> Option<String> {
    let plain = stages.iter().flat_map(|&stage| [vec!["--via", stage], vec!["--via", stage, "--opt", "none"]]);
    let mut ways = plain.chain([vec!["--opt", "lift"], vec!["--opt", "inline"], vec!["--opt", "lift,inline,shrink"]]);
    ways.find_map(|options| compare_run(program, &options, expected).err())
}

/// Runs a program with a heap of so many KiB, and gives the number of collections on the machine. Native code counts
/// none, but makes more: its nursery is a quarter of what the machine fills.
pub(super) fn collections_when_cramped(program: &Path, heap_kib: u64, expected: &Expected) -> Result<u64, String> {
    let heap = &format!("{heap_kib}K");
    compare_run(program, &["--via", "native", "--heap", heap], expected)?;
    let stats = compare_run(program, &["--via", "asm", "--stats", "--heap", heap], expected)?;
    let count = |name: &str| -> u64 {
        let figure = stats.lines().rev().find_map(|line| line.strip_prefix(name)?.parse().ok());
        figure.unwrap_or_else(|| panic!("no `{name}` in {stats}"))
    };
    // One half of the heap is in use at a time.
    let (collections, least) = (count("collections: "), count("words allocated: ") / (heap_kib * 1024 / 8 / 2));
    if collections + 1 < least {
        return Err(format!("{}: {collections} collections in {heap_kib}K, not {least}", program.display()));
    }
    Ok(collections)
}

/// The `val` lines that no later one shadows, as `ocamlc -i` lists no others.
fn visible_values(signature: &str) -> Vec<&str> {
    let values: Vec<&str> = signature.lines().filter(|line| line.starts_with("val ")).collect();
    let name = |index: usize| values[index].split(" : ").next();
    let is_last = |&index: &usize| (index + 1..values.len()).all(|later| name(later) != name(index));
    (0..values.len()).filter(is_last).map(|index| values[index]).collect()
}

/// Numbers weak variables afresh, since those of shadowed names leave gaps, and OCaml keeps an annotation's name.
fn renumber_weak<'a>(line: &'a str, seen: &mut Vec<&'a str>) -> String {
    let mut parts = line.split("'_");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let (number, rest) = part.split_at(part.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(part.len()));
        let position = seen.iter().position(|&known| known == number).unwrap_or_else(|| {
            seen.push(number);
            seen.len() - 1
        });
        text += &format!("'_weak{}{rest}", position + 1);
    }
    text
}

/// By name, since OCaml lists the names in a record pattern in the order of its fields, and we in that of the source.
fn comparable_values(signature: &str) -> Vec<String> {
    let (mut values, mut seen) = (visible_values(signature), Vec::new());
    values.sort_unstable();
    values.into_iter().map(|line| renumber_weak(line, &mut seen)).collect()
}

pub(super) fn type_differences(program: &Path) -> Vec<String> {
    signature_differences(program, &ocaml::signature(program), &cutaway(&["types", text_of(program)]))
}

/// `output` is that of `cutaway types`.
pub(super) fn signature_differences(program: &Path, signature: &str, output: &Output) -> Vec<String> {
    let expected = comparable_values(signature);
    let found = comparable_values(&output.stdout);
    let heading = format!("cutaway types {}", program.display());
    if output.status != 0 || found.len() != expected.len() {
        let stderr: String = output.stderr.chars().take(2000).collect();
        return vec![format!(
            "{heading}: status {}, {} of {} names\n{stderr}",
            output.status,
            found.len(),
            expected.len()
        )];
    }
    let different = expected.iter().zip(&found).filter(|(expected, found)| expected != found);
    different.map(|(expected, found)| format!("{heading}\n  expected: {expected}\n     found: {found}")).collect()
}
