//! What the editor offers for recursive types and masks: quick fixes, hovers and related places.

use cutaway_ide::{Document, Language, TextSize};

use crate::support::diagnostics;

const PRELUDE: &str = "type t = mu X. X -> int\ntype p = mu P. int * P option\nlet use (x : t) = 1\n";

#[test]
fn each_quick_fix_removes_its_error_and_brings_no_other() {
    let cases = [
        ("let f (x : t) = x x", "let f (x : t) = unfold x x"),
        ("let f (g : unit -> t) x = (g ()) x", "let f (g : unit -> t) x = unfold (g ()) x"),
        ("let f (x : p) = fst x", "let f (x : p) = fst (unfold x)"),
        ("let f (x : p) = #1 x", "let f (x : p) = #1 (unfold x)"),
        ("let f (x : p) = let (n, _) = x in n", "let f (x : p) = let (n, _) = unfold x in n"),
        ("let f g = match (g () : p) with (n, _) -> n", "let f g = match unfold (g () : p) with (n, _) -> n"),
        ("let x : t = fun _ -> 1", "let x : t = fold (fun _ -> 1)"),
        ("let n = use (fun _ -> 1)", "let n = use (fold (fun _ -> 1))"),
        ("let x : p = 1, None", "let x : p = fold (1, None)"),
        ("let n = use use", "let n = use (fold use)"),
        ("let n fold = use use", "let n fold = use (fold_{t} use)"),
    ];
    for (broken, mended) in cases {
        let mut document = Document::new(Language::FL, format!("{PRELUDE}{broken}"));
        let [error] = &document.snapshot().diagnostics()[..] else { panic!("not one error in {broken}") };
        error.fixes[0].edits.iter().rev().for_each(|(range, text)| document.edit(*range, text));
        assert_eq!(&document.parsed().text()[PRELUDE.len()..], mended);
        assert_eq!(document.snapshot().diagnostics(), []);
    }
}

#[test]
fn a_hover_shows_the_type_before_and_after() {
    let text = format!("{PRELUDE}let f (x : t) = fold_{{t}} (unfold x)");
    let snapshot = Document::new(Language::FL, text.clone()).snapshot();
    for (word, before, after) in [("unfold", "t", "t -> int"), ("fold_", "t -> int", "t")] {
        let hover = cutaway_ide::hover(&snapshot, TextSize::new(text.find(word).unwrap() as u32)).unwrap();
        assert_eq!(hover.details, [("Before", before.to_owned()), ("After", after.to_owned())]);
    }
}

#[test]
fn a_masked_read_points_at_where_the_field_became_masked() {
    let cases = [
        ("let t = malloc int * int\nlet u = #1 t := 1\nlet n = #2 u", [1, 9, 1, 25]),
        ("let t = (1, 2)\nlet hide (p : (int * int) \\ {2}) = p\nlet n = #2 (hide t)", [2, 15, 2, 32]),
        ("let n c = #1 (if c then (1, 2) else malloc int * int)", [1, 37, 1, 53]),
    ];
    for (text, span) in cases {
        assert_eq!(diagnostics("fl", text)[0]["related"][0]["span"], serde_json::json!(span), "{text}");
    }
}
