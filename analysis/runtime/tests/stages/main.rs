//! Runs Core at every stage, with and without `shrink`, and with the other passes, and requires the same behaviour of all.

mod control;
mod generated;
mod limits;
mod primitives;
#[path = "../../../lowering/tests/support/mod.rs"]
mod support;

use cutaway_lowering::{Passes, Program, Stage};
use cutaway_runtime::{Console, Options, Outcome, RunError, run, run_native};

const LIBRARY: &str = r#"
    (library (fun digits (n) (seq (let digit (%string_make 1)) (if (< 9 n) (digits (/ n 10)) 0)
        (%string_set digit 0 (+ 48 (%int_rem n 10))) (%write 1 digit))))
    (library (fun print (n) (seq (if (< n 0) (seq (%write 1 "-") (digits (- 0 n))) (digits n)) (%write 1 " "))))
    (library (fun failwith (text) (raise (block 0 "Stdlib.Failure" text))))
"#;

fn programs(source: &str) -> impl Iterator<Item = (String, Program)> {
    let plain = Stage::ALL.iter().flat_map(|&stage| [(stage, Passes::NONE), (stage, Passes::default())]);
    let others = [(Stage::Cps, "lift"), (Stage::Cps, "inline"), (Stage::Asm, "lift,inline,shrink")];
    let settings = plain.chain(others.map(|(stage, passes)| (stage, passes.parse().unwrap())));
    settings.map(move |(stage, passes)| {
        (format!("{stage:?} {passes:?}"), support::program(&format!("{LIBRARY}{source}"), stage, passes))
    })
}

fn run_program(program: &Program, options: &Options) -> (String, Outcome) {
    run_on(run, program, options)
}

type Engine = fn(&Program, &Options, Console<'_>) -> Outcome;

fn run_on(engine: Engine, program: &Program, options: &Options) -> (String, Outcome) {
    let (mut output, mut errors) = (Vec::new(), Vec::new());
    let outcome =
        engine(program, options, Console { input: &mut &b"in"[..], output: &mut output, errors: &mut errors });
    (String::from_utf8(output).unwrap() + &String::from_utf8(errors).unwrap().to_uppercase(), outcome)
}

/// The output, standard error in capitals, then any exit status, or the failure and the source that it blames.
fn transcript(source: &str, program: &Program, options: &Options) -> String {
    transcript_on(run, source, program, options)
}

fn transcript_on(engine: Engine, source: &str, program: &Program, options: &Options) -> String {
    let (output, outcome) = run_on(engine, program, options);
    let ending = match outcome.result {
        Ok(0) => String::new(),
        Ok(status) => format!("exit {status}"),
        Err(RunError::OutputClosed) => "closed".to_owned(),
        Err(RunError::Failed { message, site: None }) => message,
        Err(RunError::Failed { message, site: Some((unit, range)) }) => {
            assert!(!program.units[unit].is_library);
            format!("{message} at {}", &format!("{LIBRARY}{source}")[range])
        }
    };
    (output + &ending).trim_end().to_owned()
}

/// Native code trusts a program to be well typed, so `check_machine` is for those that are not.
#[track_caller]
fn check_with(options: &Options, source: &str, expected: &str) {
    check_machine_with(options, source, expected);
    for passes in [Passes::NONE, Passes::default(), "lift,inline,shrink".parse().unwrap()] {
        let program = support::program(&format!("{LIBRARY}{source}"), Stage::Ssa, passes);
        assert_eq!(transcript_on(run_native, source, &program, options), expected, "native {passes:?}\n{source:.4000}");
    }
}

#[track_caller]
fn check_machine(source: &str, expected: &str) {
    check_machine_with(&Options::default(), source, expected);
}

#[track_caller]
fn check_machine_with(options: &Options, source: &str, expected: &str) {
    for (setting, program) in programs(source) {
        assert_eq!(transcript(source, &program, options), expected, "{setting}\n{source:.4000}");
    }
}

#[track_caller]
fn check(source: &str, expected: &str) {
    check_with(&Options::default(), source, expected);
}

fn heap_of(heap_bytes: u64) -> Options {
    Options { heap_bytes, ..Options::default() }
}
