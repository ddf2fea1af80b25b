//! The Scheme family: generated programs against Guile, and the analyses and views against runs.

mod generator;
mod subtyping;

use self::generator::{Generator, written};
use crate::support::{generated, on_text, stages_of};

fn programs(count: u64, is_kernel: bool) -> Vec<String> {
    generated(count, |random| Generator { random, scope: Vec::new(), has_effects: true, is_kernel }.program(9))
}

fn output(command: &str, language: &str, text: &str) -> String {
    let output = on_text(command, language, text);
    assert_eq!(output.status, 0, "{command} of {language}: {}\n{text}", output.stderr);
    output.stdout
}

#[test]
#[ignore = "needs Guile"]
fn every_dialect_prints_what_guile_does_at_every_stage() {
    for program in programs(8, false) {
        let file = tempfile::NamedTempFile::new().unwrap();
        let translated = written(&program, "scm").replace("(in-order and ", "(in-order both ");
        std::fs::write(&file, format!("{}{translated}(print 0)", include_str!("prelude.scm"))).unwrap();
        let guile = std::process::Command::new("guile-3.0")
            .arg("--no-auto-compile")
            .arg(file.path())
            .output()
            .expect("Guile is needed");
        assert!(guile.status.success(), "{}", String::from_utf8_lossy(&guile.stderr));
        for (language, stage) in
            ["schr", "xsp", "flk"].into_iter().flat_map(|it| stages_of(it).iter().map(move |stage| (it, stage)))
        {
            let found = output(&format!("run --heap 64K --via {stage}"), language, &written(&program, language));
            assert_eq!(found, String::from_utf8_lossy(&guile.stdout), "{language} at {stage}:\n{program}");
        }
    }
}

/// FLK! checks every use of a value, so a mutant that has a type must run there too.
#[test]
fn what_has_a_type_misuses_no_value() {
    let swaps = [
        ("#t", "1"),
        (" x", " y"),
        (" y)", " z')"),
        ("snd", "fst"),
        ("@ ^", "@ car"),
        (" 1)", " #f)"),
        ("@ cell", "@ list"),
    ];
    let mut counts = [0; 2];
    for program in
        generated(6, |random| Generator { random, scope: Vec::new(), has_effects: true, is_kernel: false }.program(1))
    {
        for (old, new, at) in
            swaps.into_iter().flat_map(|(old, new)| program.match_indices(old).take(3).map(move |it| (old, new, it.0)))
        {
            let mutant = format!("{}{new}{}", &program[..at], &program[at + old.len()..]);
            let is_typed = ["schr", "xsp"].iter().any(|it| on_text("check", it, &written(&mutant, it)).status == 0);
            counts[usize::from(is_typed)] += 1;
            assert!(
                !is_typed
                    || !on_text("run --fuel 1000000", "flk", &written(&mutant, "flk")).stderr.contains("this needs"),
                "{mutant}"
            );
        }
    }
    assert!(counts.iter().all(|&count| count > 3), "{counts:?}");
}

#[test]
fn a_lazy_run_evaluates_what_strictness_says() {
    let bodies = generated(150, |random| {
        let scope = ["a", "b", "c"].map(|name| (name.to_owned(), "int")).into();
        Generator { random, scope, has_effects: false, is_kernel: false }.expr("int", 3)
    });
    let item = |(n, body)| {
        format!(
            "(define f{n} (lambda (a b c) {body}))\n(begin (f{n} (begin (print 'a) 1) (begin (print 'b) 2) (begin (print 'c) 0)) (print 0))\n"
        )
    };
    let text = written(&String::from_iter(bodies.iter().enumerate().map(item)), "schr");
    for language in ["schr", "flk"] {
        let (claims, run) =
            (output("show strictness", language, &text), output("run --strategy need", language, &text));
        assert!([" A", " M", " N"].iter().all(|letter| claims.matches(letter).count() > 20), "{claims}");
        for (claim, evaluated) in claims.lines().zip(run.split("0\n")) {
            let is_kept =
                |name: &str| !claim.contains(&format!(" {name} {}", if evaluated.contains(name) { 'N' } else { 'A' }));
            assert!(["a", "b", "c"].into_iter().all(is_kept), "{claim}, but it evaluates {evaluated}");
        }
    }
    assert_eq!(output("show strictness", "flk", "(define f (lambda (x y) (begin (set! x 1) y)))"), "f : x M, y A\n");
    let fl = "let rec len l unused = match l with [] -> 0 | _ :: r -> 1 + len r unused\nlet go x y = let g () = x in if g () then y else 0";
    assert_eq!(output("show strictness", "fl", fl), "len : l A, unused N\ngo : x A, y M\n");
}

#[test]
fn desugared_and_forced_keep_the_output() {
    assert_eq!(output("run", "flk", &output("show desugared", "flk", "(let ((+ *)) (((up-env 1 +) 2) 3))")), "5\n");
    for program in programs(15, true).iter().map(|program| written(program, "flk")) {
        let (expected, desugared) = (output("run", "flk", &program), output("show desugared", "flk", &program));
        assert!(!desugared.contains("up-env"));
        assert_eq!(output("run", "flk", &desugared), expected);
        assert_eq!(output("run --strategy name", "flk", &output("show forced", "flk", &program)), expected);
    }
}

#[test]
fn each_scoping_and_strategy_has_its_result() {
    let cases = [
        ("", "(define a b) (define b 1)", "`b` is read before"),
        ("--strategy need", "(define a (f)) (define f (lambda () 1))", "`f` is read before"),
        ("", "(rec x (+ x 1))", "`x` is read before"),
        ("", "(* 4611686018427387903 2)", "overflow"),
        ("", "(if 1 2 3)", "needs a Boolean, but is given an integer"),
        ("", "((pair 1 2) 3)", "needs a procedure, but is given a pair"),
        ("", "(let ((x 1) (x 2)) (list (up-env (- 1 1) x) (up-env (+ 0 1) x)))", "(list 2 1)"),
        ("", "(define n 0) (define up (lambda () (set! n (+ n 1)))) (begin (up) (up) n)", "2"),
        ("", "(let ((f ((lambda (x y) (begin (set! x (+ x y)) x)) 1))) (list (f 1) (f 1) ((- 5) 1)))", "(list 2 3 4)"),
        ("", "; cutaway: scoping=dynamic\n(let ((f (lambda () y))) (let ((y 1)) (f)))", "1"),
        (
            "--scoping static",
            "; cutaway: scoping=dynamic\n(let ((f (lambda () y))) (let ((y 1)) (f)))",
            "`y` is not bound",
        ),
        ("", "; cutaway: strategy=name\n((lambda (x) 1) (car (null)))", "1"),
        ("--scoping dynamic", "(((lambda (x y) x) 1) 2)", "`x` is not bound"),
        ("--scoping dynamic", "(define f (lambda () (set! x (+ x 1)))) (let ((x 1) (+ -)) (begin (f) x))", "0"),
        (
            "--scoping dynamic --strategy name",
            "(letrec ((f (lambda (n) (if (= n 0) (cwcc (proc k (k 7))) (f (- n 1)))))) (f 3))",
            "7",
        ),
    ];
    for (options, text, expected) in cases {
        for stage in ["core", "asm"] {
            let output = on_text(format!("run --via {stage} {options}").trim(), "flk", text);
            assert!(
                output.stdout.trim() == expected
                    || output.status > 0 && expected.len() > 1 && output.stderr.contains(expected),
                "{text}: {output:?}"
            );
        }
    }
}
