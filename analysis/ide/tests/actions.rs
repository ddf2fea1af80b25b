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
    ];
    check("Match on", TYPES, &cases);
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
