//! What `lift` and `inline` save and cost, and the page that follows one function through every stage.

use expect_test::expect;

use crate::support::{TYPED_STAGES, on_text, stages_of};

/// A line of `--stats`, once the program has printed what it should.
fn count(figure: &str, passes: &str, (program, output): (&str, &str)) -> u64 {
    let run = on_text(&format!("run --stats --opt {passes}"), "fl", program);
    assert_eq!(run.stdout, output, "{passes}: {run:?}");
    run.stderr.lines().find_map(|line| line.strip_prefix(figure)?.strip_prefix(": ")?.parse().ok()).unwrap()
}

fn changes(figure: &str, pass: &str, program: (&str, &str)) -> [std::cmp::Ordering; 2] {
    ["none", "shrink"].map(|base| count(figure, &format!("{base},{pass}"), program).cmp(&count(figure, base, program)))
}

#[test]
fn lifting_saves_the_closure_of_a_helper() {
    let program =
        "let power b n = let rec go n = if n = 0 then 1 else b * go (n - 1) in go n\n;; power 2 5 + power 3 2";
    assert!(changes("closure words", "lift", (program, "41\n")).iter().all(|change| change.is_lt()));
}

#[test]
fn lifting_makes_every_closure_that_calls_the_helper_hold_its_variables() {
    let program = "let callers a b c d =\n  let rec f n = if n = 0 then a + b + c + d else f (n - 1) in\n  \
                   let rec make n = if n = 0 then [] else (fun x -> f x) :: make (n - 1) in make 50\n\
                   ;; List.length (callers 1 2 3 4)";
    assert!(changes("closure words", "lift", (program, "50\n")).iter().all(|change| change.is_gt()));
}

#[test]
fn lifting_leaves_a_function_of_two_parameters_that_escapes() {
    let program = "let test a = let rec f b c = if b = 0 then a + c else f (b - 1) c in (f, f 1 2)";
    assert_eq!(
        on_text("show cps --opt lift", "fl", program).stdout,
        on_text("show cps --opt none", "fl", program).stdout
    );
}

#[test]
fn inlining_saves_code_where_a_body_is_smaller_than_its_call() {
    let program = "let next x = x + 1\nlet f x = next (next (next (next (next x))))\n;; f 1";
    assert!(changes("code size", "inline", (program, "6\n")).iter().all(|change| change.is_lt()));
}

#[test]
fn inlining_costs_code_where_a_body_is_larger() {
    let program = "let poly x = x * x * x * x + 3 * x * x * x + 5 * x * x + 7 * x + 11\n\
                   let rec f n = if n = 0 then 0 else poly (poly (poly (poly n mod 7) mod 7) mod 7) * 0 + f (n - 1)\n;; f 3";
    assert!(changes("code size", "inline", (program, "0\n")).iter().all(|change| change.is_gt()));
}

#[test]
fn inlining_follows_a_chain_and_passes_over_a_broken_callee() {
    let program = "let double x = x + x\nlet quad x = double (double x)\nlet bad x = x + true\nlet f x = bad (quad x)";
    let shown = on_text("show cps --opt inline --function f", "fl", program).stdout;
    assert!(shown.contains("bad(") && !shown.contains("quad") && !shown.contains("double"), "{shown}");
}

#[test]
fn the_tour_shows_the_real_output_of_every_stage() {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/stages.md")).unwrap();
    let blocks: Vec<_> = page.split("```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap().1).collect();
    let [source, listings @ ..] = &blocks[..] else { panic!("the page has no code") };
    let commands = page.lines().filter_map(|line| line.strip_prefix("`cutaway ")?.strip_suffix(" sum.fl`:"));
    let commands: Vec<_> = commands.collect();
    assert_eq!(commands.len(), listings.len());
    for (command, listing) in commands.iter().zip(listings) {
        assert_eq!(on_text(command, "fl", source).stdout, *listing, "{command}");
    }
    assert!(TYPED_STAGES.iter().all(|stage| commands.iter().any(|it| it.split(' ').nth(1) == Some(stage))));
}

const ADDER: &str = "let adder x = fun y -> x + y\n";

#[test]
fn without_passes_an_inner_function_is_a_closure() {
    expect![[r#"
        let adder(x, k) =
          let adder.fun1(self, y, k) =
            let x = self[1] in
            let t1 = x + y in
            let code = k[0] in
            code(k, t1)
          in
          let fun1 = closure(adder.fun1, x) in
          let code = k[0] in
          code(k, fun1)
    "#]]
    .assert_eq(&on_text("show closure --opt none", "fl", ADDER).stdout);
}

#[test]
fn only_a_function_that_is_written_inside_another_costs_a_closure_and_only_without_shrink() {
    let closure_words = |language: &str, passes: &str, program: &str| {
        let run = on_text(&format!("run --stats --opt {passes}"), language, program);
        assert_eq!(run.stdout, "3\n", "{program} with {passes}: {run:?}");
        run.stderr.lines().find_map(|line| line.strip_prefix("closure words: ")?.parse::<u64>().ok()).unwrap()
    };
    for (language, program) in [
        ("fl", "let adder x = fun y -> x + y;; adder 1 2"),
        ("fl", "let adder = fun x -> fun y -> x + y;; adder 1 2"),
        ("fl", "let adder x : int -> int = function 0 -> x | y -> x + y;; adder 1 2"),
        ("fl", "let rec adder x = fun y -> if y = 0 then x else adder (x + 1) (y - 1);; adder 1 2"),
        ("fl", "let rec adder x = fun y -> if y = 0 then x else adder (x + 1) (y - 1) in adder 1 2"),
        ("lambda", "adder x = \\y. x + y\nadder 1 2"),
        ("flk", "(define adder (proc x (proc y (+ x y))))\n(adder 1 2)"),
    ] {
        let own_words = |passes: &str| closure_words(language, passes, program) - closure_words(language, passes, "3");
        assert!(own_words("none") > own_words("shrink"), "{program}");
    }
    // Printing the result makes closures too.
    let printing = |passes: &str| closure_words("fl", passes, "1 + 2");
    assert_eq!(closure_words("fl", "shrink", &format!("{ADDER};; adder 1 2")), printing("shrink"));
    assert_eq!(closure_words("fl", "none", "let add x y = x + y;; add 1 2"), printing("none"));
}

#[test]
fn nested_functions_give_the_same_with_and_without_passes() {
    let nested = "let f a b = fun c -> fun d e -> print_int a; a + b + c + d + e
        let strict () = fun y -> y
        let g = f 1 2 3
        let () = ignore (strict (print_string \"!\"))
        ;; List.map (g 4) [5; f 1 1 1 1 1] @ List.map (fun h -> h 0 0 0) (List.map (f 7) [8])";
    let beyond = "(define add (proc x (proc y (+ x y))))\n(let ((add 0) (n 2)) ((up-env (+ n 0) add) 1 2))";
    for (language, program) in [("fl", nested), ("flk", beyond)] {
        for strategy in ["value", "name", "need"] {
            let expected = on_text(&format!("run --strategy {strategy}"), language, program);
            assert_eq!(expected.status, 0, "{expected:?}");
            for how in stages_of(language).iter().map(|stage| format!("none --via {stage}")).chain(["inline".into()]) {
                let found = on_text(&format!("run --strategy {strategy} --opt {how}"), language, program);
                assert_eq!(found.stdout, expected.stdout, "{strategy}, {how}: {found:?}");
            }
        }
    }
}

#[test]
fn a_caller_is_shown_without_passes_though_its_callee_is_broken() {
    let program = "let bad x = fun y -> x + true\nlet f x = bad x 1";
    assert!(on_text("show cps --opt none --function f", "fl", program).stdout.contains("bad("));
}
