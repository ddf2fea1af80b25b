//! Small programs, many of them wrong, about the rules on which native code relies. Each must get OCaml's verdict and
//! types, and one that is accepted must run natively as it does in OCaml. `CUTAWAY_SEED` and `CUTAWAY_CASES` give others.

mod generalising;
mod grammar;
mod recursion;

use std::path::Path;

use self::grammar::Grammar;
use super::agreement::{assert_none, compare_run, signature_differences};
use super::ocaml::{self, Expected, text_of};
use crate::support::{cutaway, generated};

const DEFAULT_CASES: u64 = 50;

/// Whether the program is accepted, or what is wrong with Cutaway's answers.
type Judge = fn(&Path) -> Result<bool, String>;

fn assert_all_right(grammar: &Grammar, file_name: &str, judge: Judge) {
    let folder = tempfile::tempdir().expect("a temporary folder");
    let program = folder.path().join(file_name);
    let sources = generated(DEFAULT_CASES, |random| grammar.generate(random));
    let mut differences = Vec::new();
    let mut accepted = 0;
    for source in &sources {
        std::fs::write(&program, source).expect("the folder is writable");
        match judge(&program) {
            Ok(is_accepted) => accepted += usize::from(is_accepted),
            Err(difference) => differences.push(format!("{}{difference}", &source[grammar.prelude.len()..])),
        }
    }
    assert_none(&differences);
    let percent = accepted * 100 / sources.len();
    println!("{percent}% of {} programs are accepted", sources.len());
    assert!((10..=95).contains(&percent), "{percent}% are accepted, which leaves one verdict hardly tried");
}

fn as_in_ocaml(program: &Path) -> Result<bool, String> {
    let ours = cutaway(&["types", text_of(program)]);
    let signature = match ocaml::verdict(program) {
        Ok(signature) => signature,
        Err(error) if error.contains("Syntax error") => return Err(format!("the grammar is at fault: {error}")),
        Err(_) if ours.status == 1 && !ours.stderr.contains("internal-error") => return Ok(false),
        Err(error) => return Err(format!("status {}, but OCaml says: {error}", ours.status)),
    };
    if let Some(difference) = signature_differences(program, &signature, &ours).into_iter().next() {
        return Err(difference);
    }
    let expected = ocaml::run(program).expect("OCaml runs it");
    compare_run(program, &["--via", "native"], &expected)?;
    Ok(true)
}

/// FL has no oracle. Its interpreter of Core stops at a value of the wrong kind, where native code would crash.
fn is_safe_if_accepted(program: &Path) -> Result<bool, String> {
    let interpreted = cutaway(&["run", "--via", "core", text_of(program)]);
    match interpreted.status {
        1 if !interpreted.stderr.contains("internal-error") => return Ok(false),
        0 => {}
        3 if interpreted.stderr.contains("exception") => {}
        _ => return Err(format!("{interpreted:?}")),
    }
    compare_run(program, &["--via", "native"], &Expected { stdout: interpreted.stdout, status: interpreted.status })?;
    Ok(true)
}

#[test]
#[ignore = "needs OCaml"]
fn let_rec_is_judged_as_in_ocaml() {
    assert_all_right(&recursion::TOP_LEVEL, "mutant.ml", as_in_ocaml);
    assert_all_right(&recursion::LOCAL, "mutant.ml", as_in_ocaml);
}

#[test]
#[ignore = "needs OCaml"]
fn quantifiers_are_judged_as_in_ocaml() {
    assert_all_right(&generalising::QUANTIFIERS, "mutant.ml", as_in_ocaml);
}

#[test]
#[ignore = "needs OCaml"]
fn variance_is_judged_as_in_ocaml() {
    assert_all_right(&generalising::VARIANCE, "mutant.ml", as_in_ocaml);
}

#[test]
#[ignore = "needs OCaml"]
fn weak_variables_are_judged_as_in_ocaml() {
    assert_all_right(&generalising::WEAK_VARIABLES, "mutant.ml", as_in_ocaml);
}

#[test]
fn no_accepted_fl_program_goes_wrong() {
    for grammar in [recursion::LOCAL, generalising::QUANTIFIERS, generalising::CONTINUATIONS] {
        assert_all_right(&grammar, "mutant.fl", is_safe_if_accepted);
    }
}
