//! The programs in `tests/programs`, each beside a `.expected` file that holds what OCaml prints for it.

use std::path::{Path, PathBuf};

use super::agreement::{assert_none, first_different_line, run_differences, type_differences};
use super::ocaml::{self, Expected};

/// Enough for the longest list that any of the programs builds, and little more.
const SMALL_HEAP: &str = "4M";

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

pub(super) fn programs() -> Vec<PathBuf> {
    files_in("tests/programs", "ml")
}

#[test]
fn every_stage_prints_the_expected_output() {
    let differences = programs().into_iter().flat_map(|program| {
        let expected = Expected { stdout: read(&program.with_extension("expected")), status: 0 };
        run_differences(&program, SMALL_HEAP, &expected).into_iter().take(1)
    });
    assert_none(&differences.collect::<Vec<_>>());
}

#[test]
#[ignore = "needs OCaml"]
fn the_expected_output_is_what_ocaml_prints() {
    let differences = programs().into_iter().filter_map(|program| {
        let (actual, recorded) = (ocaml::run(&program).expect("OCaml runs it"), program.with_extension("expected"));
        assert_eq!(actual.status, 0, "{} raises an exception", program.display());
        first_different_line(&actual.stdout, &read(&recorded)).map(|line| format!("{}: {line}", recorded.display()))
    });
    assert_none(&differences.collect::<Vec<_>>());
}

#[test]
#[ignore = "needs OCaml"]
fn the_programs_have_ocamls_types() {
    assert_none(&programs().iter().flat_map(|program| type_differences(program)).collect::<Vec<_>>());
}
