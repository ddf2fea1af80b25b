//! The primitives. Expected numbers and texts are those of OCaml 4.13.

use cutaway_runtime::Options;

use crate::{check, check_machine, check_with};

fn check_numbers(cases: &[(&str, i64)]) {
    let source: String = cases.iter().map(|(expr, _)| format!("(do (print {expr}))")).collect();
    check(&source, &cases.iter().map(|(_, number)| number.to_string()).collect::<Vec<_>>().join(" "));
}

#[test]
fn integers_wrap_at_63_bits() {
    check_numbers(&[
        ("(+ 4611686018427387903 2)", -4611686018427387903),
        ("(* 4611686018427387903 3)", 4611686018427387901),
        ("(+ 1 (/ -4611686018427387904 -1))", -4611686018427387903),
        ("(/ -7 2)", -3),
        ("(%int_rem -7 2)", -1),
        ("(%int_shift_right -1 1)", 4611686018427387903),
        ("(%int_shift_right -1 0)", -1),
        ("(%int_shift_right_signed (%int_shift_left 1 62) 61)", -2),
        ("(%int_of_float -2.9)", -2),
        ("(%int_of_float 1e19)", 0),
    ]);
}

#[test]
fn comparison() {
    check_numbers(&[
        ("(%compare 5 (block 0 1))", -1),
        ("(%compare (block 1 0) (block 0 9 9))", 1),
        ("(%compare (block 0 9) (block 0 1 1))", -1),
        ("(%compare (cons 1 (cons 2 nil)) (cons 1 (cons 3 nil)))", -1),
        (r#"(%compare "abcdefghz" "abcdefghij")"#, 1),
        (r#"(%compare "ab" "abc")"#, -1),
        ("(%compare nan nan)", 0),
        ("(%compare nan -1e300)", -1),
        ("(%compare 0.0 -0.0)", 0),
        ("(seq (let x (block 0 nan)) (%compare_partial x x))", 3),
        ("(%compare print print)", 0),
        ("(%compare print digits)", 2),
        ("(%compare_partial print print)", 2),
    ]);
}

#[test]
fn hashing() {
    check_numbers(&[
        ("(%hash 0)", 129913994),
        ("(%hash -5000000000)", 438226410),
        (r#"(%hash "hello")"#, 840920576),
        ("(%hash 1.5)", 819188451),
        ("(%hash -0.0)", 256347020),
        ("(%hash nan)", 841516429),
        (r#"(%hash (block 0 1 "a" (cons 2 (cons 3 nil))))"#, 923545424),
        ("(%hash (%block_make 300 7))", 504778261),
        ("(%hash (%block_make 200 (block 0 (block 0 1))))", 612052351),
    ]);
}

#[test]
fn floats_as_text() {
    let cases = [("102 2 2.675", "2.67"), ("101 3 12345.678", "1.235e+04"), ("103 12 0.00001", "1e-05")];
    let more = [("103 3 999.9", "1e+03"), ("103 12 100.0", "100"), ("103 0 0.25", "0.2"), ("102 1 -inf", "-inf")];
    for (operands, text) in cases.into_iter().chain(more) {
        check(&format!("(do (%write 1 (%format_float {operands})))"), text);
    }
    check_numbers(&[
        ("(%string_length (%format_float 102 70000 1.0))", 70002),
        (r#"(%int_of_float (%float_sqrt (field 0 (%parse_float "+1.6e1"))))"#, 4),
        (r#"(%parse_float "1x")"#, 0),
    ]);
}

#[test]
fn strings_and_blocks() {
    let blit = |operands| format!(r#"(do (seq (let s "abcdefghijk") (%string_blit {operands}) (%write 1 s)))"#);
    check(&blit("s 0 s 2 9"), "ababcdefghi");
    check(&blit("s 2 s 0 9"), "cdefghijkjk");
    check_numbers(&[
        ("(seq (let a (%block_make 3 7)) (%block_set a 1 8) (+ (%block_get a 1) (%block_get a 2)))", 15),
        ("(%block_length (%block_make 0 0))", 0),
        (r#"(+ (* 100 (%tag print)) (+ (* 10 (%tag "")) (%tag 1.0)))"#, -123),
    ]);
}

#[test]
fn the_console_and_the_arguments() {
    let options = Options { arguments: vec!["a.fl".into(), "one".into()], ..Options::default() };
    let source = r#"(do (seq (print (%read_byte 0)) (%read_byte 0) (print (%read_byte 0)) (%write 2 "error ")
        (%write 1 (field 1 (%arguments 0))) (%exit 7) (print 0)))"#;
    check_with(&options, source, "105 -1 oneERROR exit 7");
}

#[test]
fn misuse_is_an_error_with_a_position() {
    for (misuse, message) in [
        ("(/ 1 0)", "division by zero"),
        ("(%int_rem 1 0)", "division by zero"),
        ("(field 0 5)", "this value has no such field"),
        ("(field 1 (cell 0))", "this value has no such field"),
        (r#"(%block_get "abc" 0)"#, "this value has no such field"),
        ("((cell 0) 1)", "this value is not a function"),
        (r#"(%string_get "abc" 3)"#, "an index is outside its string"),
        ("(%float_add 1 2)", "this value is not a float"),
        ("(%block_make -1 0)", "a length is negative"),
        ("(%block_make 1000000000000000 0)", "out of memory: the heap is full"),
        ("(%string_make 4000000000)", "out of memory: the heap is full"),
    ] {
        check_machine(&format!("(do (seq (print 1) (print {misuse})))"), &format!("1 {message} at {misuse}"));
    }
}
