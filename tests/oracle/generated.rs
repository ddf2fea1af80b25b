//! Generated programs against OCaml. `CUTAWAY_SEED` is the first seed, and `CUTAWAY_CASES` how many to try.

use std::collections::BTreeSet;

use super::agreement::{assert_none, collections_when_cramped, run_difference, type_differences};
use super::generator::{Construct, generate};
use super::ocaml;
use crate::support::{TYPED_STAGES, setting};

const DEFAULT_CASES: u64 = 16;

/// Small enough that every program collects many times.
const TINY_HEAP_KIB: u64 = 64;

#[test]
fn the_default_seeds_reach_every_construct() {
    let reached: BTreeSet<Construct> = (0..DEFAULT_CASES).flat_map(|seed| generate(seed).constructs).collect();
    let missed: Vec<_> = Construct::ALL.iter().filter(|construct| !reached.contains(construct)).collect();
    assert!(missed.is_empty(), "never generated: {missed:?}");
}

#[test]
#[ignore = "needs OCaml"]
fn generated_programs_agree_with_ocaml() {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let mut differences = Vec::new();
    let (first, cases) = (setting("CUTAWAY_SEED", 0), setting("CUTAWAY_CASES", DEFAULT_CASES));
    let (mut unanswered, mut collections) = (0, 0);
    for seed in (0..cases).map(|offset| first.wrapping_add(offset)) {
        let program = folder.path().join(format!("seed{seed}.ml"));
        std::fs::write(&program, generate(seed).source).expect("the folder is writable");
        let Some(expected) = ocaml::run(&program) else {
            unanswered += 1;
            continue;
        };
        assert!(expected.stdout.contains('#'), "seed {seed} traces nothing");
        differences.extend(type_differences(&program).into_iter().take(1));
        differences.extend(run_difference(&program, TYPED_STAGES, &expected));
        match collections_when_cramped(&program, TINY_HEAP_KIB, &expected) {
            Ok(count) => collections += count,
            Err(difference) => differences.push(difference),
        }
    }
    if !differences.is_empty() {
        println!("the programs are kept in {}", folder.keep().display());
    }
    assert_none(&differences);
    assert!(collections >= 5 * cases, "only {collections} collections in {cases} programs");
    assert!(unanswered * 4 <= cases, "OCaml crashed on {unanswered} of {cases} programs");
}
