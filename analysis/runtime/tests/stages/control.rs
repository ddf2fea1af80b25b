//! Calls, closures, joins and exceptions.

use cutaway_lowering::Program;
use cutaway_runtime::Options;

use crate::{check, run_program};

#[test]
fn an_empty_program_succeeds() {
    assert_eq!(run_program(&Program::default(), &Options::default()).1.result, Ok(0));
    check("", "");
}

#[test]
fn globals_and_recursion() {
    check("(fun main (n) (if (= n 0) 1 (* n (main (- n 1))))) (val R (main 10)) (do (print R))", "3628800");
}

#[test]
fn functions_are_curried() {
    let source = "(fun three (a b c) (+ (* a 100) (+ (* b 10) c)))
        (fun apply (f) (f 1 2 3))
        (fun adder (a) (seq (print a) (fn (b c) (three a b c))))
        (val one (three 4))
        (do (seq (print (apply three)) (print (one 5 6)) (print ((one 7) 8)) (print (apply adder))
            (let n (one 0 0)) (let local (fn (a b c) (+ n (three c b a))))
            (print (apply local)) (print ((local 1 1) 1))))";
    check(source, "123 456 478 1 123 721 511");
}

#[test]
fn a_function_is_the_same_object_at_each_use() {
    let source = "(fun add (a b) (+ a b)) (val other add)
        (do (seq (let local (fn (a b) (other a b))) (print (= add other)) (print (= local local))))";
    check(source, "1 1");
}

#[test]
fn mutually_recursive_closures() {
    let source = "(fun parity (yes no n) (seq
            (rec (even (i) (if (= i 0) yes (odd (- i 1)))) (odd (j) (if (= j 0) no (even (- j 1)))))
            (+ (even n) (odd 0))))
        (do (seq (print (parity 10 20 6)) (print (parity 10 20 7))))";
    check(source, "30 40");
}

#[test]
fn each_turn_of_a_loop_has_its_own_variables() {
    let source = "(fun run (all) (if (= all nil) 0 (seq ((field 0 all) 0) (run (field 1 all)))))
        (do (run (join loop (i a b made)
            (if (< i 3) (jump loop (+ i 1) b a (cons (fn (unit) (print (+ i a))) made)) made)
            (jump loop 0 10 20 nil))))";
    check(source, "12 21 10");
}

#[test]
fn handlers_nest_and_are_restored() {
    let source = "(do (print (try (seq (print (try 1 a 2)) (print (try (raise 3) b (+ b 1))) (try (raise 5) c (raise (+ c 1)))) d d)))
        (do (seq (try 0 e (print 9)) (raise (block 0 \"Oops/2\"))))";
    check(source, "1 4 6 uncaught exception Oops at (raise (block 0 \"Oops/2\"))");
}

#[test]
fn an_uncaught_exception_is_blamed_on_the_users_code() {
    check(
        r#"(do (try (failwith "hd") e (seq (print 1) (reraise e))))"#,
        r#"1 uncaught exception Failure("hd") at (failwith "hd")"#,
    );
    check(r#"(val f failwith) (do (f "x"))"#, r#"uncaught exception Failure("x") at (f "x")"#);
}

#[test]
fn an_uncaught_exception_shows_its_arguments() {
    let raise = r#"(raise (block 0 "E" -1 2.0 "s" (block 0 1) print))"#;
    check(&format!("(do {raise})"), &format!(r#"uncaught exception E(-1, 2., "s", _, _) at {raise}"#));
    let raise = r#"(raise (block 0 "Stdlib.Match_failure" here))"#;
    let column = crate::LIBRARY.len() + "(do ".len() + raise.find("here").unwrap();
    check(&format!("(do {raise})"), &format!(r#"uncaught exception Match_failure("a.fl", 1, {column}) at {raise}"#));
}
