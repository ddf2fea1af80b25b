//! FL's code actions. Each is applied at the `$0` cursor, and the result is checked again.

use cutaway_ide::{Action, Code, Document, Language, TextRange, TextSize};

/// The text after each action whose title starts with `title`.
fn applied(title: &str, text: &str) -> Vec<String> {
    let (cursor, text) = (TextSize::new(text.find("$0").unwrap() as u32), text.replace("$0", ""));
    let actions =
        cutaway_ide::code_actions(&Document::new(Language::FL, text.clone()).snapshot(), TextRange::empty(cursor));
    let fixes = actions.into_iter().filter_map(|action| match action {
        Action::Fix(_, fix) | Action::Refactor(fix) => fix.title.starts_with(title).then_some(fix),
        Action::Command(..) => None,
    });
    let apply = |fix: cutaway_ide::Fix| {
        let mut document = Document::new(Language::FL, text.clone());
        fix.edits.iter().rev().for_each(|(range, new)| document.edit(*range, new));
        let (diagnostics, result) = (document.snapshot().diagnostics(), document.parsed().text().to_owned());
        assert!(diagnostics.iter().all(|it| it.code == Code::Hole), "{result}\n{diagnostics:?}");
        result
    };
    fixes.map(apply).collect()
}

/// An empty result means that the action is not offered.
#[track_caller]
fn check(title: &str, prelude: &str, cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|&(text, expected)| {
        let found = applied(title, &format!("{prelude}{text}")).concat().replacen(prelude, "", 1);
        (found != expected).then(|| format!("{text:?}: expected {expected:?}, found {found:?}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

const TYPES: &str = "type t = A | B of int | C of t * t\ntype r = { a : int; b : bool }\n";

#[test]
fn all_missing_cases_are_added() {
    let cases = [
        ("let f = $0function B _ -> 1", "let f = function B _ -> 1 | A -> _ | C (_, _) -> _"),
        (
            "let f x =\n  $0match x with\n  | [] -> 1 (* none *)\nlet g = 1",
            "let f x =\n  match x with\n  | [] -> 1 (* none *)\n  | _ :: _ -> _\nlet g = 1",
        ),
        (
            "let f x y = $0match x with None -> match y with true -> 1 | false -> 2",
            "let f x y = match x with None -> (match y with true -> 1 | false -> 2) | Some _ -> _",
        ),
        (
            "let f = $0function None -> fun y -> try y with _ -> 2",
            "let f = function None -> (fun y -> try y with _ -> 2) | Some _ -> _",
        ),
        ("let f = $0function 0 -> 1 | 1 -> 2", "let f = function 0 -> 1 | 1 -> 2 | _ -> _"),
        (
            "let f = $0function (true, Some 1) -> 1",
            "let f = function (true, Some 1) -> 1 | (false, _) -> _ | (true, None) -> _ | (true, Some _) -> _",
        ),
        (
            "let f = $0function None -> 0 | Some x when x -> 1",
            "let f = function None -> 0 | Some x when x -> 1 | Some _ -> _",
        ),
        ("let f = $0function Either.Left x -> x", "let f = function Either.Left x -> x | Either.Right _ -> _"),
        ("let f = $0function { b = true; _ } -> 1", "let f = function { b = true; _ } -> 1 | { b = false; _ } -> _"),
        ("let f ($0Some x) = x", ""),
    ];
    check("Add the missing", TYPES, &cases);
    let crlf = ("let f = $0function\r\n  | None -> 1\r\n", "let f = function\r\n  | None -> 1\r\n  | Some _ -> _\r\n");
    check("Add the missing", "", &[crlf]);
}

#[test]
fn a_variable_is_matched_on() {
    let cases = [
        ("let f (x : t) =\n  $0x", "let f (x : t) =\n  match x with\n  | A -> _\n  | B _ -> _\n  | C (_, _) -> _"),
        ("let f ($0x : bool) = _", "let f (x : bool) = match x with\n  | false -> _\n  | true -> _"),
        ("let f (x : r) = ($0x, 1)", "let f (x : r) = ((match x with { a; b } -> _), 1)"),
        ("let f (x : int * int) = $0x", "let f (x : int * int) = match x with (_, _) -> _"),
        ("let f (x : int) = $0x", ""),
        ("let f (x : Buffer.t) = $0x", ""),
        ("let f ($0x : bool) = 1", ""),
        ("let f (x : r) = x.$0b", "let f (x : r) = match x.b with\n  | false -> _\n  | true -> _"),
        ("let f (x : r) = x.$0a", ""),
        ("let f (x : bool) = match $0x with _ -> 1", ""),
    ];
    check("Match on", TYPES, &cases);
}

#[test]
fn a_selected_expression_is_matched_on() {
    let text = "let f l = List.nth_opt l 0";
    let selection = TextRange::new(10.into(), TextSize::of(text));
    let actions = cutaway_ide::code_actions(&Document::new(Language::FL, text.to_owned()).snapshot(), selection);
    let Action::Refactor(fix) = &actions[0] else { panic!("{actions:?}") };
    assert_eq!(fix.edits, [(selection, "match List.nth_opt l 0 with\n  | None -> _\n  | Some _ -> _".to_owned())]);
}

#[test]
fn an_empty_match_gets_all_its_cases() {
    let cases = [
        (
            "let f (x : t) =\n  match x with$0",
            "let f (x : t) =\n  match x with\n  | A -> _\n  | B _ -> _\n  | C (_, _) -> _",
        ),
        (
            "let f x =\n  $0match x.b with\n\nlet g = 1",
            "let f x =\n  match x.b with\n  | false -> _\n  | true -> _\n\nlet g = 1",
        ),
        (
            "let f x =\n  match x.b with\n  $0\nlet g = 1",
            "let f x =\n  match x.b with\n  | false -> _\n  | true -> _\n  \nlet g = 1",
        ),
        ("let f x =\n  match x.b with\n  |$0\n", "let f x =\n  match x.b with\n  | false -> _\n  | true -> _\n"),
        ("let f : int list -> int = function $0", "let f : int list -> int = function\n  | [] -> _\n  | _ :: _ -> _ "),
        (
            "let f l = 1 + (match List.rev l with$0)",
            "let f l = 1 + (match List.rev l with\n  | [] -> _\n  | _ :: _ -> _)",
        ),
        (
            "let f x = let y = mat$0ch (not x, 1) with in y;;",
            "let f x = let y = match (not x, 1) with\n  | (false, _) -> _\n  | (true, _) -> _ in y;;",
        ),
        ("let f (x : r) = match x with$0", "let f (x : r) = match x with { a; b } -> _"),
        ("let f x = match x with$0", ""),
        ("let f x = match x + 1 with$0", ""),
        ("let $0f (x : t) =\n  match x with", ""),
    ];
    check("Add the missing", TYPES, &cases);
}

#[test]
fn a_wildcard_is_replaced_by_what_it_stands_for() {
    let cases = [
        ("let f = function A -> 1 | $0_ -> 2", "let f = function A -> 1 | B _ | C (_, _) -> 2"),
        ("let f x = match x.b with _$0 -> 2", "let f x = match x.b with false | true -> 2"),
        (
            "let f = function\n  | B _ -> 1\n  | $0_ -> _",
            "let f = function\n  | B _ -> 1\n  | A -> _\n  | C (_, _) -> _",
        ),
        ("let f = function Some x when x -> 1 | $0_ -> 2", "let f = function Some x when x -> 1 | None | Some _ -> 2"),
        ("let f = function [] -> 0 | [x] -> x | $0_ -> 2", "let f = function [] -> 0 | [x] -> x | _ :: _ :: _ -> 2"),
        ("let f = function 0 -> 1 | $0_ -> 2", ""),
        ("let f (x : r) = match x with $0_ -> 2", ""),
        ("let f x = try x with $0_ -> 2", ""),
    ];
    check("Replace `_`", TYPES, &cases);
}

#[test]
fn an_unused_definition_is_removed_only_if_it_has_no_effect() {
    let cases = [
        ("let f x =\n  let $0y = x + 1 in (* gone *)\n  (* stays *)\n  x", "let f x =\n  (* stays *)\n  x"),
        ("let f x = let rec $0g n = g n in x", "let f x = x"),
        ("let f x = let ($0a, b) = (ref x, [x / 2]) in x", "let f x = x"),
        ("let f x = let $0a = 1 and b = 2 in b", "let f x = let b = 2 in b"),
        ("let f x = let a = 1 and $0b = 2 in a", "let f x = let a = 1 in a"),
        ("let f x = if x then let $0y = 1 in f_ (); f_ ()", "let f x = if x then (f_ (); f_ ())"),
        ("let f x = 2 * let $0y = 1 in x + 1", "let f x = 2 * (x + 1)"),
        ("let f x = 2 *let $0y = 1 in x", "let f x = 2 * x"),
        ("let l = [let $0y = 1 in f_ (); 2]", "let l = [(f_ (); 2)]"),
        ("let f x = let $0y = print_int x in x", ""),
        ("let f x = let $0y = 1 / x in x", ""),
        ("let f x = let $0y = List.hd x in x", ""),
        ("let f x = let $0y = (x = x) in x", ""),
        ("let f x = let $0y = !x () in x", ""),
        ("let f ( + ) = let $0y = 1 + 1 in 2", ""),
        ("let f x = let lazy $0y = x in 1", ""),
        ("let f x = let Some $0y = x in 1", ""),
        ("type later = { a : bool }\nlet f x = let $0y = (x : r) in x.a", ""),
    ];
    check("Remove the unused", &format!("{TYPES}let f_ () = ()\n"), &cases);
}

#[test]
fn an_unused_name_is_dropped_or_marked() {
    let dropped = [
        ("let f x = let $0y = read_line () in x", "let f x = let _ = read_line () in x"),
        ("let f x = let $0y = 1 in x", ""),
    ];
    check("Replace `y`", "", &dropped);
    let marked = [
        ("let f x = let $0y = read_line () in x", "let f x = let _y = read_line () in x"),
        ("let f x = let rec $0g n = g n in x", "let f x = let rec _g n = _g n in x"),
        ("let f x = let { $0a; _ } = x in 1", "let f x = let { a = _a; _ } = x in 1"),
        ("let f _y = let $0y = 1 in _y", ""),
    ];
    check("Rename", TYPES, &marked);
}

#[test]
fn an_unused_case_is_removed() {
    let cases = [
        ("let f = function _ -> 1 | $0A -> 2", "let f = function _ -> 1"),
        (
            "let f = function\n  | None -> 1 (* one *)\n  | $0None -> 2 (* two *)\n  | Some _ -> 3",
            "let f = function\n  | None -> 1 (* one *)\n  | Some _ -> 3",
        ),
        ("let f x = try x () with _ -> 1 | $0Exit -> 2", "let f x = try x () with _ -> 1"),
        ("let f c = if c then match c with _ -> if c then () | $0true -> () else print_int 1", ""),
    ];
    check("Remove the unused case", TYPES, &cases);
}

#[test]
fn an_annotation_is_added_only_if_it_keeps_the_type() {
    let cases = [
        ("let $0n = [1]", "let n : int list = [1]"),
        ("let $0f g x = g x + 1", "let f (g : 'a -> int) (x : 'a) : int = g x + 1"),
        ("let f $0x y = x + y", "let f (x : int) y = x + y"),
        ("let $0r = ref []\nlet () = r := [1]", "let r : int list ref = ref []\nlet () = r := [1]"),
        ("let $0r = ref []", ""),
        ("let $0n : int = 1", ""),
        ("let $0n = missing", ""),
        ("let p = let $0id x = x in (id 1, id 'c')", ""),
        ("let old = A\ntype t = D\nlet $0n = old", ""),
    ];
    check("Add the inferred", TYPES, &cases);
}

#[test]
fn a_hole_is_filled_with_each_name_that_fits() {
    let results =
        applied("Fill", "type t = A | B of int\nlet far = A\nlet x = A\nlet f (near : t) (x : int) : t = $0_");
    let names: Vec<_> = results.iter().map(|text| text.rsplit(' ').next().unwrap()).collect();
    assert_eq!(names, ["near", "far", "A"]);
    assert_eq!(applied("Fill", "type t\nlet rec x : t = $0_"), [""; 0]);
}
