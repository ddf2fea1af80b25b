//! The programs in `tests/programs`, each beside a `.expected` file that holds what OCaml prints for it.

use std::path::{Path, PathBuf};

use super::agreement::{assert_none, collections_when_cramped, first_different_line, run_difference, type_differences};
use super::ocaml::{self, Expected};
use crate::support::TYPED_STAGES;

/// The files with this extension in a folder of the repository.
pub(super) fn files_in(folder: &str, extension: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(folder);
    let entries = std::fs::read_dir(&folder).unwrap_or_else(|error| panic!("{}: {error}", folder.display()));
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.expect("the folder is readable").path()).collect();
    files.retain(|file| file.extension().is_some_and(|own| own == extension));
    files.sort();
    assert!(!files.is_empty(), "no .{extension} files in {}", folder.display());
    files
}

pub(super) fn read(file: &Path) -> String {
    let bytes = std::fs::read(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Those that go through the library and the language part by part.
fn part_by_part() -> Vec<PathBuf> {
    [files_in("tests/programs", "ml"), files_in("tests/programs/endings", "ml")].concat()
}

/// Those of the kind that textbooks and benchmarks have.
fn whole() -> Vec<PathBuf> {
    files_in("tests/programs/whole", "ml")
}

pub(super) fn programs() -> Vec<PathBuf> {
    [part_by_part(), whole()].concat()
}

fn name_of(program: &Path) -> &str {
    program.file_stem().and_then(|stem| stem.to_str()).expect("test paths are UTF-8")
}

fn recorded(program: &Path) -> Expected {
    let status = match name_of(program) {
        "exit_status" => 7,
        "uncaught" => 3,
        _ => 0,
    };
    Expected { stdout: read(&program.with_extension("expected")), status }
}

/// Enough for what the program keeps alive, and little more.
fn tiny_heap_kib(program: &Path) -> u64 {
    match name_of(program) {
        "list" => 4096,
        "dynamic_programming" | "hamming" => 384,
        "huffman" | "sieve" => 96,
        _ => 48,
    }
}

fn assert_expected_output(programs: &[PathBuf], stages: &[&str]) {
    let differences = programs.iter().filter_map(|program| run_difference(program, stages, &recorded(program)));
    assert_none(&differences.collect::<Vec<_>>());
}

#[test]
fn every_stage_prints_the_expected_output() {
    assert_expected_output(&part_by_part(), TYPED_STAGES);
}

#[test]
fn whole_programs_print_the_expected_output() {
    assert_expected_output(&whole(), &["core", "asm", "native"]);
}

#[test]
fn constant_collection_changes_no_output() {
    let (mut differences, mut counts) = (Vec::new(), Vec::new());
    for program in programs() {
        match collections_when_cramped(&program, tiny_heap_kib(&program), &recorded(&program)) {
            Ok(count) => counts.push(count),
            Err(difference) => differences.push(difference),
        }
    }
    assert_none(&differences);
    counts.sort_unstable();
    assert!(counts[counts.len() / 2] >= 10 && counts.iter().sum::<u64>() >= 2000, "too few collections: {counts:?}");
}

#[test]
#[ignore = "needs OCaml"]
fn the_expected_output_is_what_ocaml_prints() {
    let differences = programs().into_iter().filter_map(|program| {
        let (actual, recorded) = (ocaml::run(&program).expect("OCaml runs it"), recorded(&program));
        assert_eq!(actual.status, recorded.status, "the status of {}", program.display());
        first_different_line(&actual.stdout, &recorded.stdout).map(|line| format!("{}: {line}", program.display()))
    });
    assert_none(&differences.collect::<Vec<_>>());
}

#[test]
#[ignore = "needs OCaml"]
fn the_programs_have_ocamls_types() {
    assert_none(&programs().iter().flat_map(|program| type_differences(program)).collect::<Vec<_>>());
}
