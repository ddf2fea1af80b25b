//! Whole runs, compiling included, beside OCaml's.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::timing::{BINARY, geometric_mean, time};

fn programs_in(folder: &str) -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/benchmarks").join(folder);
    let mut programs: Vec<_> = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    programs.sort();
    programs
}

/// Prints our time at a stage over that of each compiler's executable, whose compiling is not counted.
fn beside(compilers: &[&str], stage: &str) {
    let (folder, mut ratios) = (tempfile::tempdir().unwrap(), vec![Vec::new(); compilers.len()]);
    let (source, executable) = (folder.path().join("program.ml"), folder.path().join("program"));
    for program in programs_in("programs") {
        std::fs::copy(&program, &source).unwrap();
        let (ours, output) = time(Command::new(BINARY).args(["run", "--via", stage]).arg(&source));
        print!("{:12} {stage} {ours:6.3}s", program.file_stem().unwrap().display());
        for (compiler, ratios) in compilers.iter().zip(&mut ratios) {
            time(Command::new(compiler).arg(&source).arg("-o").arg(&executable));
            let (theirs, expected) = time(&mut Command::new(&executable));
            assert_eq!(output, expected, "{}", program.display());
            ratios.push(ours / theirs);
            print!("   {compiler} {theirs:6.3}s {:5.2}", ours / theirs);
        }
        println!();
    }
    for (compiler, ratios) in compilers.iter().zip(&ratios) {
        println!("geometric mean over {compiler}: {:.2}", geometric_mean(ratios));
    }
}

pub(crate) fn machine() {
    beside(&["ocamlc"], "asm");
}

pub(crate) fn native() {
    beside(&["ocamlc", "ocamlopt"], "native");
}

/// The two take turns, since a run this short feels every change in the machine's load.
pub(crate) fn start_up() {
    for program in programs_in("short") {
        let mut turns = Vec::from_iter((0..15).map(|_| {
            let (ours, output) = time(Command::new(BINARY).args(["run", "--via", "native"]).arg(&program));
            let (theirs, expected) = time(Command::new("ocaml").arg(&program));
            assert_eq!(output, expected, "{}", program.display());
            (ours / theirs, ours, theirs)
        }));
        turns.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (name, (ratio, ours, theirs)) = (program.file_stem().unwrap().display(), turns[turns.len() / 2]);
        println!("{name:12} native {ours:6.3}s   ocaml {theirs:6.3}s {ratio:5.2}");
    }
}
