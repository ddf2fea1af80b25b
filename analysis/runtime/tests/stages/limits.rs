//! Fuel, the heap's limit, the collector, and programs that are very long or very deep.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

use cutaway_lowering::{Passes, Stage};
use cutaway_runtime::{Console, Options, RunError, run, run_until};

use crate::{check, check_with, heap_of, programs, run_program, support, transcript};

#[track_caller]
fn check_fails(options: &Options, source: &str, beginning: &str) {
    for (setting, program) in programs(source) {
        let transcript = transcript(source, &program, options);
        assert!(transcript.starts_with(beginning), "{setting}: {transcript}");
    }
}

#[test]
fn fuel_ends_every_kind_of_loop() {
    let options = Options { fuel: Some(5000), ..Options::default() };
    for endless in [
        "(do (join loop () (jump loop) (jump loop)))",
        "(fun spin (x) (spin x)) (do (spin 0))",
        "(do ((fn (x) (x x)) (fn (y) (y y))))",
        "(do (seq (let a (cell 0)) (set 0 a a) (%compare_partial a a)))",
    ] {
        check_fails(&options, &format!("(do (print 1)) {endless}"), "1 out of fuel after 5000 steps at ");
    }
}

/// Interrupts the run that writes to it.
struct Interrupter<'a>(&'a AtomicBool);

impl io::Write for Interrupter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.store(true, Ordering::Relaxed);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn an_interrupt_does_not_wait_for_many_costly_steps() {
    for costly in ["(%compare a b)", "(%hash a)", "(%string_blit a 0 b 0 100000)"] {
        let source = format!(
            "(do (seq (let a (%string_make 100000)) (let b (%string_make 100000)) (let kept (cell 0)) (%write 1 a)
                (join loop () (seq (set 0 kept {costly}) (jump loop)) (jump loop))))"
        );
        for (setting, program) in programs(&source) {
            let interrupt = &AtomicBool::new(false);
            let console =
                Console { input: &mut io::empty(), output: &mut Interrupter(interrupt), errors: &mut io::sink() };
            let outcome = run_until(&program, &Options { fuel: Some(5000), ..Options::default() }, console, interrupt);
            let is_interrupted =
                matches!(&outcome.result, Err(RunError::Failed { message, .. }) if message == "interrupted");
            assert!(is_interrupted && outcome.stats.instructions < 100, "{costly} at {setting}: {outcome:?}");
        }
    }
}

#[test]
fn a_run_needs_exactly_the_fuel_that_its_statistics_say() {
    for (setting, program) in programs("(do (print 12345))") {
        let steps = run_program(&program, &Options::default()).1.stats.instructions;
        let succeeds =
            |fuel| run_program(&program, &Options { fuel: Some(fuel), ..Options::default() }).1.result.is_ok();
        assert!(succeeds(steps) && !succeeds(steps - 1), "{setting}");
    }
}

#[test]
fn statistics_count_closures_apart_from_other_objects() {
    let source = "(fun make (x) (cons (fn (y) x) nil)) (val made (make 1))";
    let program = support::program(source, Stage::Asm, Passes::default());
    let stats = run_program(&program, &Options::default()).1.stats;
    expect_test::expect![[r#"
        instructions: 33
        code size: 40
        words allocated: 9
        closure words: 3
        collections: 0"#]]
    .assert_eq(&stats.to_string());
}

#[test]
fn a_full_heap_is_an_error() {
    let full = "out of memory: the heap is full at ";
    check_fails(&heap_of(1 << 20), "(fun grow (list) (grow (cons 0 list))) (do (grow nil))", full);
    check_fails(&heap_of(1 << 20), "(fun dive (n) (+ 1 (dive n))) (do (dive 0))", full);
    check_fails(&heap_of(1 << 20), "(do (seq (let a (cell 0 0)) (set 0 a a) (%compare_partial a a)))", full);
}

#[test]
fn a_tiny_heap_collects_constantly_and_keeps_sharing() {
    let source = r#"(val shared (cell 0)) (val both (block 0 shared "text" shared))
        (fun churn (n sum) (if (= n 0) sum (seq
            (let box (field 0 both))
            (let bump (fn (unit) (set 0 box (+ (field 0 box) 1))))
            (try (raise (cons bump (%string_make 20))) e ((field 0 e) 0))
            (churn (- n 1) (%float_add sum 0.5)))))
        (do (seq (print (%int_of_float (churn 5000 0.0))) (print (field 0 (field 2 both))) (%write 1 (field 1 both))))"#;
    for (setting, program) in programs(source) {
        let (output, outcome) = run_program(&program, &heap_of(2048));
        assert_eq!((output.as_str(), outcome.result), ("2500 5000 text", Ok(0)), "{setting}");
        assert!(outcome.stats.collections > 200, "{setting}");
    }
}

#[test]
fn a_dead_variable_keeps_nothing_alive() {
    let source =
        "(fun extend (last n) (if (= n 0) (print 1) (seq (let next (cell 0)) (set 0 last next) (extend next (- n 1)))))
        (do (seq (let first (cell 0)) (extend first 100000)))";
    check_with(&heap_of(4096), source, "1");
}

#[test]
fn recursion_and_data_a_million_deep() {
    let source = "(fun build (n) (if (= n 0) nil (block 0 (build (- n 1)) n)))
        (do (print (%compare (build 1000000) (build 1000000))))";
    check(source, "0");
}

fn check_large(source: &str, expected: &str) {
    let source = format!("(fun next (n) (+ n 1)) {source}");
    for &stage in Stage::ALL {
        let program = support::program(&format!("{}{source}", crate::LIBRARY), stage, Passes::default());
        assert_eq!(transcript(&source, &program, &Options::default()), expected, "{stage:?}");
        assert!(program.show().is_ok(), "{stage:?}");
    }
}

#[test]
fn a_hundred_thousand_calls_in_a_row() {
    let calls: String = (0..100_000).map(|n| format!("(let x{} (next x{n}))", n + 1)).collect();
    check_large(&format!("(do (seq (let x0 0) {calls} (print x100000)))"), "100000");
}

#[test]
fn nesting_ten_thousand_deep() {
    let nest = |open: &str, close: &str| format!("(do (print {}0{}))", open.repeat(10_000), close.repeat(10_000));
    check_large(&nest("(next ", ")"), "10000");
    check_large(&nest("(if (next 0) (+ 1 ", ") 0)"), "10000");
    check_large(&nest("((fn (x) (+ x ", ")) 1)"), "10000");
    check_large(&nest("(try ", " e 1)"), "0");
    // Every left operand is live across all the later calls.
    check_large(&nest("(+ (next 1) ", ")"), "20000");
}

#[test]
fn thousands_of_values_that_are_live_across_calls_stay_apart() {
    let lets: String = (0..2000).map(|n| format!("(let x{n} (next {n}))")).collect();
    let prints: String = (0..2000).map(|n| format!("(print x{n})")).collect();
    let expected: Vec<_> = (1..=2000).map(|n| n.to_string()).collect();
    check_large(&format!("(do (seq {lets} {prints}))"), &expected.join(" "));
}

#[test]
fn a_closed_pipe_ends_an_endless_run() {
    for (setting, program) in programs("(fun yes (n) (seq (print n) (yes n))) (do (yes 1))") {
        let (reader, mut output) = io::pipe().unwrap();
        drop(reader);
        let console = Console { input: &mut io::empty(), output: &mut output, errors: &mut io::sink() };
        assert_eq!(run(&program, &Options::default(), console).result, Err(RunError::OutputClosed), "{setting}");
    }
}
