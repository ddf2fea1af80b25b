//! What needs no JDK: choosing a method, its arguments, listings that run on their own, and large inputs.

use crate::support::{Output, cutaway_with_input, diagnostics, files_in, on_text};

const CLASSES: &str = "class A {
  static int f(int);
    iload_0
    ireturn
  static int f(int, int);
    iload_0
    iload_1
    idiv
    ireturn
  static byte narrow(boolean, char);
    iload_1
    ireturn
  static int skipped();
    invokestatic #1
    ireturn
}
class p.B {
  java.lang.Object f(long, java.lang.Object);
    aload_3
    areturn
  static int f(int);
    iconst_5
    ireturn
  static void main();
    return
}
";

fn run(text: &str, function: Option<&str>, arguments: &str) -> Output {
    let function = function.into_iter().flat_map(|name| ["--function", name]);
    let command = ["run", "--language", "jbc"].into_iter().chain(function).chain(["-"]);
    cutaway_with_input(&command.chain(arguments.split_whitespace()).collect::<Vec<_>>(), text.as_bytes())
}

#[test]
fn a_method_is_chosen_by_its_name_class_and_parameters() {
    for (function, arguments, expected) in [
        ("A.f(int)", "-3", "-3\n"),
        ("B.f(int)", "-3", "5\n"),
        ("f(int,int)", "-7 2", "-3\n"),
        ("p.B.f(long, java.lang.Object)", "1 null", "null\n"),
        ("f(long, java.lang.Object)", "1 new", "<object>\n"),
        ("narrow", "true 200", "-56\n"),
        ("main", "", ""),
    ] {
        let output = run(CLASSES, Some(function), arguments);
        assert_eq!((output.status, output.stdout.as_str()), (0, expected), "{function}: {output:?}");
    }
    assert_eq!(run(".locals int int\niload 0\niload 1", None, "4").stdout, "0 :: 4 :: []\n");
}

#[test]
fn a_wrong_call_is_refused() {
    for (text, function, arguments, reason) in [
        (CLASSES, Some("f"), "1", "A.f(int), A.f(int, int)"),
        (CLASSES, Some("g"), "", "no method `g`"),
        (CLASSES, None, "", "--function"),
        (CLASSES, Some("skipped"), "", "`invokestatic` is not supported"),
        (CLASSES, Some("narrow"), "1", "takes 2 arguments"),
        (CLASSES, Some("narrow"), "1 -1", "from 0 to 65535"),
        (CLASSES, Some("A.f(int)"), "2147483648", "to 2147483647"),
        (".locals ref\nnop", None, "1", "`null`"),
        ("nop", None, "1", "`.locals`"),
    ] {
        let output = run(text, function, arguments);
        assert!(output.status == 2 && output.stderr.contains(reason), "{function:?}: {output:?}");
    }
}

#[test]
fn division_by_zero_gives_its_position() {
    let output = run(CLASSES, Some("f(int, int)"), "1 0");
    assert!(output.status == 3 && output.stderr.contains(":8:5"), "{output:?}");
}

#[test]
fn a_listing_runs_as_its_source_does() {
    let files = ["examples", "tests/checker"].into_iter().flat_map(files_in);
    let files = files.filter(|path| path.extension().is_some_and(|extension| extension == "jbc"));
    let mut compared = 0;
    for text in files.map(|path| std::fs::read_to_string(path).unwrap()).chain([CLASSES.to_owned()]) {
        let expected = run(&text, None, "");
        for stage in ["asm", "ssa"].into_iter().filter(|_| expected.status != 1) {
            let listing = on_text(&format!("show {stage}"), "jbc", &text).stdout;
            let output = on_text("run", "pasm", &listing);
            assert_eq!((output.status, &output.stdout), (expected.status, &expected.stdout), "{listing}{output:?}");
            assert_eq!(listing.contains("push R"), on_text("types", "jbc", &text).stdout.contains("'a"), "{listing}");
            compared += 1;
        }
    }
    assert!(compared >= 10);
}

#[test]
fn a_deep_final_stack_is_printed_whole() {
    assert_eq!(run(&"iconst_1\nnew\n".repeat(500), None, "").stdout, "<object> :: 1 :: ".repeat(500) + "[]\n");
}

#[test]
fn long_methods_with_many_locals_and_deep_stacks_verify() {
    let repeat = |block: fn(usize) -> String| (0..25_000).map(block).collect::<String>();
    for text in [
        repeat(|_| "iconst_1\nnew\ndup2\n".to_owned()),
        repeat(|n| format!("iconst_1\nistore {n}\niload {n}\nifeq 0\n")),
        repeat(|n| format!("l{n}: iconst_1\nistore {n}\niconst_1\nifeq l{}\n", n.saturating_sub(1))),
    ] {
        assert_eq!(diagnostics("jbc", &text).first(), None);
    }
}
