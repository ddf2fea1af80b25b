//! `--strategy`: what is put off, how often it runs, and that the library does not notice.

use crate::support::{cutaway, files_in, on_text, stages_of};

const TICK: &str = "let tick n = print_int n; n\n";

/// `expected` has the output by value, by name and by need.
#[track_caller]
fn prints(language: &str, program: &str, expected: [&str; 3]) {
    for (strategy, expected) in ["value", "name", "need"].into_iter().zip(expected) {
        let settings =
            stages_of(language).iter().map(|stage| format!("--via {stage}")).chain(["--opt none".to_owned()]);
        for setting in settings {
            let command = format!("run --fuel 1000000 --strategy {strategy} {setting}");
            let output = on_text(&command, language, &format!("{TICK}{program}"));
            let found = if output.stderr.contains("out of fuel") { "no end" } else { output.stdout.trim_end() };
            assert_eq!(found, expected, "{command}: {program}\n{}", output.stderr);
            assert_eq!(output.status, if found == "no end" { 3 } else { 0 }, "{command}: {output:?}");
        }
    }
}

#[test]
fn fixed_points_need_a_delay() {
    let factorial = "(fun fact n -> if n = 0 then 1 else n * fact (n - 1)) 5";
    prints("fl", &format!("let rec fix f = f (fix f) ;; fix {factorial}"), ["no end", "120", "120"]);
    let y = "type 'a t = T of ('a t -> 'a) let un (T f) = f let y f = (fun x -> f (un x x)) (T (fun x -> f (un x x)))";
    prints("fl", &format!("{y} ;; y {factorial}"), ["no end", "120", "120"]);
}

#[test]
fn arguments_and_right_sides_run_at_each_use_or_at_the_first() {
    prints("fl", "let f a b (_ : int) = b + b ;; f (tick 1) (tick 2) (tick 3)", ["1234", "224", "24"]);
    prints("fl", ";; let a = tick 1 in let b = tick 2 in let c = b in c + b", ["124", "224", "24"]);
    prints("fl", "let a = tick 1 let b = tick 2 ;; [b; b]", ["12[2; 2]", "22[2; 2]", "2[2; 2]"]);
    prints("fl", "let zero _ = 0 ;; (tick 1 |> zero) + (zero @@ tick 2)", ["120", "0", "0"]);
    prints("fl", "let r = ref 0 ;; incr r; !r", ["1", "0", "1"]);
    prints("fl", "let rec f = let n = 0 in fun _ -> n ;; f (tick 1)", ["10", "0", "0"]);
    prints("fl", "let f x = lazy x ;; let l = f (tick 1) in tick 2 + Lazy.force l", ["123", "213", "213"]);
}

#[test]
fn need_remembers_an_exception() {
    let program =
        "let f x = (try x with Exit -> 1) + (try x with Exit -> 2) ;; try f (tick 7 + raise Exit) with Exit -> 0";
    prints("fl", program, ["70", "773", "73"]);
}

#[test]
fn what_inspects_a_variable_evaluates_it_once() {
    let same = |program: &str, expected: &str| prints("fl", program, [expected; 3]);
    same("let f x = match x with [] -> 0 | [a] -> a | a :: b :: _ -> a + b + b ;; f [tick 1; 2]", "15");
    same("let f (a, b) = a + b + b ;; f (tick 1, 2)", "15");
    same("let f a b = for i = a to b do print_char '.' done ;; f (tick 1) (tick 3)", "13...");
    same("let f a b = a / b ;; f (tick 6) (tick 3)", "632");
    same(
        "type r = { a : int; b : int; c : int } let f r = { r with a = 0 } ;; (f { a = tick 1; b = 2; c = 3 }).c",
        "13",
    );
    same("let () = print_int 1 let _ = tick 2 let f () = 5 ;; ignore (tick 3); f (print_int 4)", "12345");
}

#[test]
fn operands_keep_their_dialects_order() {
    let program = "let f a b = max a b + (a - b) let () = print_int (f (tick 1) (tick 2))";
    prints("ml", program, ["211", "21211", "211"]);
    prints("fl", program, ["121", "12121", "121"]);
}

#[test]
fn the_library_is_strict_however_it_is_called() {
    let program = "let apply f x = f x ;; apply (List.map (fun n -> n + n)) [tick 1; tick 2]";
    prints("fl", program, ["12[2; 4]"; 3]);
    prints("fl", r#";; Printf.sprintf "%d %s %a" (tick 1) "b" (fun () -> string_of_float) 2.5"#, [r#"1"1 b 2.5""#; 3]);
    let failure = on_text("run --strategy need", "fl", "List.hd\n  (List.tl [1])");
    assert!(failure.stderr.starts_with("<stdin>:1:1: run-time error: uncaught exception Failure"), "{failure:?}");
}

#[test]
fn continuations_take_thunks_too() {
    prints("fl", ";; 1 + cwcc (fun k -> 10 + k (tick 2))", ["23"; 3]);
    prints("fl", "let zero _ = 0 ;; cwcc (fun k -> zero (k 1))", ["1", "0", "0"]);
}

#[test]
fn a_loop_by_need_takes_no_space() {
    let program = "let rec count n = if n = 0 then 0 else count (n - 1) ;; count 300000";
    assert_eq!(on_text("run --strategy need --heap 1M", "fl", program).stdout, "0\n");
}

#[test]
fn every_example_compiles_by_name_and_by_need() {
    for path in files_in("examples").into_iter().filter(|path| path.extension().is_some_and(|it| it != "kat")) {
        for strategy in ["name", "need"] {
            let output = cutaway(&["show", "asm", "--strategy", strategy, path.to_str().unwrap()]);
            assert_eq!((output.status, output.stderr.as_str()), (0, ""), "{path:?} by {strategy}");
        }
    }
}

#[test]
fn a_view_shows_the_thunks() {
    let view = on_text("show core --strategy name", "fl", "let twice x = x + x").stdout;
    assert_eq!(view, "let twice x =\n  x () + x ()\n");
}
