//! Where a type error is put, and the quick fixes for learners' mistakes.

use cutaway_ide::{Action, Diagnostic, Document, Language};

fn open(text: &str) -> Document {
    Document::new(Language::from_name("ocaml").unwrap(), text.to_owned())
}

fn errors(text: &str) -> Vec<Diagnostic> {
    open(text).snapshot().diagnostics().into_iter().filter(Diagnostic::is_error).collect()
}

/// The text after each quick fix for its first error.
fn mended(text: &str) -> Vec<String> {
    let actions = cutaway_ide::code_actions(&open(text).snapshot(), errors(text)[0].range);
    let apply = |action| {
        let (Action::Fix(_, fix), mut text) = (action, text.to_owned()) else { return None };
        fix.edits.iter().rev().for_each(|(range, new)| text.replace_range(std::ops::Range::<usize>::from(*range), new));
        Some(text)
    };
    actions.into_iter().filter_map(apply).collect()
}

#[test]
fn each_kind_of_mistake_has_its_fix_and_every_fix_checks() {
    let prelude = "let add a b = a + b\nlet sum (a, b) = a + b\nlet cell = ref 0\n";
    for (wrong, right) in [
        ("let go n = if n = 0 then 1 else go (n - 1)", "let rec go n = if n = 0 then 1 else go (n - 1)"),
        ("let x = 1.5 + 2.5", "let x = 1.5 +. 2.5"),
        ("let x = 1 +. 2", "let x = 1 + 2"),
        ("let f a b = (a + b) / 2.0", "let f a b = (a +. b) /. 2.0"),
        ("let x = \"a\" + \"b\" + \"c\"", "let x = \"a\" ^ \"b\" ^ \"c\""),
        ("let f (a : int) (b : int) = a /. b", "let f (a : int) (b : int) = float_of_int a /. float_of_int b"),
        ("let x = 1 @ [2]", "let x = 1 :: [2]"),
        ("let x = [1] :: [2]", "let x = [1] @ [2]"),
        ("let x = List.map succ [1, 2]", "let x = List.map succ [1; 2]"),
        ("let x = add (1, add 2 3)", "let x = add 1 (add 2 3)"),
        ("let x = add(1, 2)", "let x = add 1 2"),
        ("let x = sum 1 2", "let x = sum (1, 2)"),
        ("let x = List.map [1] succ", "let x = List.map succ [1]"),
        ("let f n = string_of_int n-1", "let f n = string_of_int (n-1)"),
        ("let x = abs -1", "let x = abs (-1)"),
        ("let () = print_int String.length \"a\"", "let () = print_int (String.length \"a\")"),
        ("let () = print_string read_line", "let () = print_string (read_line ())"),
        ("let x = cell + 1", "let x = !cell + 1"),
        ("let f n = if n > 0 then 1", "let f n = if n > 0 then 1 else failwith \"to do\""),
        ("let f () = cell = 1", "let f () = cell := 1"),
        ("let f () = cell.contents := 1", "let f () = cell.contents <- 1"),
        ("let x = List.lenght []", "let x = List.length []"),
        ("let f counter = countr", "let f counter = counter"),
        ("let x = length []", "let x = List.length []"),
        ("let x = Som 1", "let x = Some 1"),
    ] {
        let texts = mended(&format!("{prelude}{wrong}"));
        assert!(texts.contains(&format!("{prelude}{right}")), "{wrong}: {texts:#?}");
        texts.iter().for_each(|text| assert_eq!(errors(text), [], "{text}"));
    }
}

#[test]
fn no_fix_only_hides_or_keeps_the_error() {
    assert_eq!(mended("let pipe fs = let f a x = a x in let base = 0 in List.fold_left f base fs"), [""; 0]);
    let texts = mended("let half x = x / 2\nlet a = half 1.0 +. half 3.0");
    assert!(texts.iter().all(|text| text.contains("+.")), "{texts:?}");
}

#[test]
fn the_mistake_is_among_the_suspects_though_the_unifier_fails_elsewhere() {
    for (text, mistake) in [
        ("let rec sum l = match l with [] -> [] | x :: r -> x + sum r", "[]"),
        ("let f l = let start = \"\" in List.fold_left (fun a x -> a + x) start l + start", "\"\""),
        ("let greeting () = 42\nlet s = greeting () ^ \"!\"", "42"),
    ] {
        let error = &errors(text)[0];
        let mut places = [error.range].into_iter().chain(error.suspects.iter().map(|it| it.range));
        assert!(places.any(|range| &text[range] == mistake), "{text}: {error:#?}");
    }
}

#[test]
fn an_element_put_at_the_end_of_a_list_is_appended() {
    let rev = |last: &str| format!("let rec rev = function [] -> [] | h :: t -> rev t {last}");
    assert_eq!(mended(&rev(":: h"))[0], rev("@ [h]"));
}

#[test]
fn a_sum_of_floats_stays_one() {
    let sum = |zero: &str| format!("let rec sum = function [] -> {zero} | h :: t -> h +. sum t");
    assert_eq!(mended(&sum("0"))[0], sum("0.0"));
}

#[test]
fn the_odd_one_out_is_the_only_error() {
    for (text, odd) in [
        ("let l = [1; \"a\"; 3]", "\"a\""),
        ("let l = [| 'a'; 2; 3; 4 |]", "'a'"),
        ("let f = function 0 -> 'a' | 1 -> 2 | _ -> 3", "'a'"),
        ("let f n = if n = 0 then 'a' else if n = 1 then 2 else 3", "'a'"),
        ("let f n = match n with 'a' -> 0 | 1 -> 2 | 2 -> 3 | _ -> 4", "'a'"),
        ("let f n = match n with 0 -> 0 | 'a' -> 2 | 2 -> 3 | _ -> 4", "'a'"),
        ("let f (l : int list) = match l with [] -> 0 | (a, b) :: _ -> a", "(a, b)"),
        ("let g () = [1]\nlet f () = match g () with [] -> 0 | (a, b) :: _ -> a", "(a, b)"),
        ("let f (p : int * int) = let (a, b, c) = p in a", "(a, b, c)"),
        ("let x = 1.5 + 2.5 * 2.0", ""),
        ("let fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)", "fib"),
        ("let f () = missing 1 + missing 2", "missing"),
    ] {
        let found = errors(text);
        assert!(found.len() == 1 && (odd.is_empty() || &text[found[0].range] == odd), "{text}: {found:#?}");
    }
}

#[test]
fn a_format_is_not_taken_for_a_string() {
    let error = errors("let () = Printf.printf \"%d\" \"x\"").remove(0);
    assert!(error.message.contains("`string`, but `int` is needed"), "{error:?}");
}

#[test]
fn a_large_function_gets_its_fixes_on_request() {
    let text = format!("let f y =\n{}1.5 + 2.5", "print_int (y + 1);\n".repeat(3_000));
    let error = errors(&text).remove(0);
    // The search is over its budget, so the error stays where it was found.
    assert_eq!((&text[error.range], error.suspects.len(), error.fixes.len()), ("1.5", 0, 0));
    assert!(mended(&text)[0].ends_with("1.5 +. 2.5"));
}
