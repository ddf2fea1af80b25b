//! Navigation in every language, each on a small text in which `$0` is the cursor.

use cutaway_ide::{Document, Language, Source, Symbol, TextRange, TextSize};
use expect_test::expect;

fn fixture(language: &str, text: &str) -> (Document, TextSize) {
    let cursor = TextSize::new(text.find("$0").unwrap_or_default() as u32);
    (Document::new(Language::from_name(language).unwrap(), text.replace("$0", "")), cursor)
}

fn edited(document: &Document, edits: impl DoubleEndedIterator<Item = (TextRange, String)>) -> String {
    let mut text = document.parsed().text().to_owned();
    edits.rev().for_each(|(range, new)| text.replace_range(std::ops::Range::<usize>::from(range), &new));
    text
}

/// The text with each reference in `‹›`, and the definition in `«»`.
fn references(language: &str, text: &str) -> String {
    let (document, cursor) = fixture(language, text);
    let marked = cutaway_ide::references(&document.snapshot(), cursor).into_iter().map(|found| {
        let name = &document.parsed().text()[found.range];
        (found.range, if found.is_definition { format!("«{name}»") } else { format!("‹{name}›") })
    });
    edited(&document, marked)
}

fn rename(language: &str, text: &str, new: &str) -> String {
    let (document, cursor) = fixture(language, text);
    let edits = cutaway_ide::rename(&document.snapshot(), cursor, new);
    edits.map_or_else(|reason| format!("refused: {reason}"), |edits| edited(&document, edits.into_iter()))
}

#[test]
fn references_respect_shadowing() {
    let text = "let x = 1\nlet f y = x$0 + (fun x -> x) y\nlet x = x\nlet z = x";
    assert_eq!(references("fl", text), "let «x» = 1\nlet f y = ‹x› + (fun x -> x) y\nlet x = ‹x›\nlet z = x");
    assert_eq!(references("fl", "let f (Ok x | Error x) = x$0"), "let f (Ok «x» | Error ‹x›) = ‹x›");
    assert_eq!(references("fl", "let ( +$0+ ) a b = a\nlet c = 1 ++ 2"), "let «( ++ )» a b = a\nlet c = 1 ‹++› 2");
    assert_eq!(
        references("fl", "let a = List.re$0v []\nopen List\nlet b = rev"),
        "let a = List.‹rev› []\nopen List\nlet b = ‹rev›"
    );
    assert_eq!(references("subs", "1 /a def a$0 /a def a"), "1 /«a» def ‹a› /a def a");
    assert_eq!(references("pasm", "Ra = 1\nRa = R$0a + Ra"), "«Ra» = 1\n‹Ra› = ‹Ra› + ‹Ra›");
}

#[test]
fn rename_changes_every_use() {
    for (language, text, new, expected) in [
        ("ml", "let rec f$0 n = f n\nlet g f = f\nlet h = f", "go", "let rec go n = go n\nlet g f = f\nlet h = go"),
        (
            "ml",
            "type t = A$0 | B\nlet f = function A -> B | B -> A",
            "C",
            "type t = C | B\nlet f = function C -> B | B -> C",
        ),
        ("ml", "type t = { x$0 : int }\nlet f { x } = { x }", "y", "type t = { y : int }\nlet f { y = x } = { y = x }"),
        (
            "ml",
            "type t = { x : int }\nlet f { x } = ({ x }, x$0)",
            "y",
            "type t = { x : int }\nlet f { x = y } = ({ x = y }, y)",
        ),
        ("ml", "let a$0 = 1\nlet b = a + true", "c", "let c = 1\nlet b = c + true"),
        ("subs", "1 /a def a$0 a +", "one", "1 /one def one one +"),
        ("pasm", "top: jmp t$0op", "again", "again: jmp again"),
        ("jbc", "top: goto t$0op", "again", "again: goto again"),
    ] {
        assert_eq!(rename(language, text, new), expected);
    }
}

#[test]
fn rename_spells_out_a_pun() {
    let types = "type n = int\ntype t = { w : n; h : n }\n";
    for (text, expected) in [
        ("let f { w : int; _ } = w$0", "let f { w = (z : int); _ } = z"),
        ("let f { w : n; h : n } = w$0 + h", "let f { w = (z : n); h : n } = z + h"),
        ("let f w$0 h = { w : n; h }", "let f z h = { w = (z : n); h }"),
        ("let f r w$0 = { r with w }", "let f r z = { r with w = z }"),
        ("let f r w$0 = { r with w:n}", "let f r z = { r with w = (z:n)}"),
        ("let f contents$0 = { Stdlib.contents }", "let f z = { Stdlib.contents = z }"),
        ("let f { Stdlib.contents : n } = contents$0", "let f { Stdlib.contents = (z : n) } = z"),
        ("let { w : n; _ } = { w = 1; h = 2 } let a = w$0", "let { w = (z : n); _ } = { w = 1; h = 2 } let a = z"),
    ] {
        assert_eq!(rename("ml", &format!("{types}{text}"), "z"), format!("{types}{expected}"));
    }
    assert_eq!(
        rename("ml", "type t = { w$0 : int }\nlet f { w : int } = ({ w : int }, { w : int = 1 })", "z"),
        "type t = { z : int }\nlet f { z = (w : int) } = ({ z = (w : int) }, { z : int = 1 })"
    );
}

#[test]
fn rename_spells_out_a_punned_binding() {
    let operators = "let ( let* ) = Option.bind\nlet ( and* ) a b = Some (a, b)\n";
    for (text, expected) in [
        ("let f x$0 = let* x in Some x", "let f z = let* x = z in Some x"),
        ("let f x = let* x in Some x$0", "let f x = let* z = x in Some z"),
        ("let f x y$0 = let* x and* y in Some (x, y)", "let f x z = let* x and* y = z in Some (x, y)"),
    ] {
        assert_eq!(rename("ml", &format!("{operators}{text}"), "z"), format!("{operators}{expected}"));
    }
}

#[test]
fn rename_refuses_to_change_what_anything_means() {
    for (language, text, new, reason) in [
        ("ml", "let f x$0 =\n fun y ->\n x + y", "y", "the `y` on line 3 would then mean something else"),
        ("ml", "let y = 1\nlet f x$0 = x + y", "y", "the `y` on line 2 would then mean something else"),
        ("ml", "let a$0 = 1\nlet b = max 1 2", "max", "the `max` on line 2 would then mean something else"),
        ("ml", "type t = A$0\nlet b = None", "None", "the `None` on line 2 would then mean something else"),
        ("ml", "let f (x$0, y) = 0", "y", "line 1 would get an error"),
        ("ml", "let x$0 = 1", "match", "`match` cannot be the name of this"),
        ("ml", "let x$0 = 1", "X", "`X` cannot be the name of this"),
        ("ml", "let x$0 = 1", "a b", "`a b` is not a name"),
        ("ml", "let x = pre$0d 1", "before", "`pred` is the library's"),
        ("ml", "let x$0 = 1\nlet y = ) x", "z", "the `x` on line 2 is in code that cannot be read"),
        ("subs", "1 /a$0 def 2 /b def a b +", "b", "would then mean something else"),
        ("pasm", "Ra$0 = 1\nRb = 2\nhalt Ra", "Rb", "would then mean something else"),
        ("pasm", "halt R1\nmain$0: R1 = 1", "start", "`main` has a meaning of its own"),
    ] {
        let answer = rename(language, text, new);
        assert!(answer.starts_with("refused") && answer.contains(reason), "{text}: {answer}");
    }
}

#[test]
fn a_type_definition_is_found_from_a_value() {
    let (document, cursor) = fixture("ml", "type a = A\ntype 'x b = B of 'x\nlet v = [B A]\nlet w = v$0");
    let targets = cutaway_ide::type_definitions(&document.snapshot(), cursor);
    assert!(targets.iter().all(|target| matches!(target.source, Source::Document)));
    assert_eq!(targets.iter().map(|target| &document.parsed().text()[target.range]).collect::<Vec<_>>(), ["b", "a"]);
}

fn outline(language: &str, text: &str) -> String {
    fn show(symbols: &[Symbol]) -> String {
        let one = |it: &Symbol| format!("{:?} {}({})", it.kind, it.name, show(&it.children)).replace("()", "");
        symbols.iter().map(one).collect::<Vec<_>>().join(", ")
    }
    show(&cutaway_ide::symbols(&fixture(language, text).0.snapshot()))
}

#[test]
fn the_outline_nests_members_and_inner_functions() {
    let text = "type t = A | B of { x : int }\nexception E\nlet f y = let z = y in let go w = z in go\nlet a, b = 1, 2";
    expect!["Type t(Constructor A, Constructor B), Constructor E, Function f(Function go), Variable a, Variable b"]
        .assert_eq(&outline("ml", text));
    assert_eq!(outline("subs", "type T = int 1 /a def"), "Type T, Variable a");
    assert_eq!(outline("pasm", "main: R1 = 1\ndone: halt R1"), "Label main, Label done");
    assert_eq!(outline("jbc", "class A {\n static int f();\n Code:\n 0: iconst_0\n 1: ireturn\n}"), "Function f");
    let found = cutaway_ide::search_symbols(&fixture("ml", text).0.snapshot(), "GO");
    assert_eq!(
        found.iter().map(|(it, parent)| (&*it.name, parent.as_deref())).collect::<Vec<_>>(),
        [("go", Some("f"))]
    );
}

#[test]
fn folds_nest_and_selections_grow() {
    let text = "(* a\n b *)\nlet f x =\n  let y =\n    x in\n  match y with\n  | 0 ->\n    g (1 + x$0) 2\n  | _ -> 2\n";
    let (document, cursor) = fixture("ml", text);
    let folds = cutaway_ide::folds(&document.snapshot());
    assert_eq!(
        folds.iter().map(|it| (it.first, it.last)).collect::<Vec<_>>(),
        [(0, 1), (2, 8), (3, 4), (5, 8), (6, 7)]
    );
    let selections = cutaway_ide::selections(&document.snapshot(), cursor);
    let texts: Vec<_> = selections.iter().take(4).map(|&range| &document.parsed().text()[range]).collect();
    assert_eq!(texts, ["x", "1 + x", "(1 + x)", "g (1 + x) 2"]);
    assert!(selections.is_sorted_by(|inner, outer| outer.contains_range(*inner)));
}

#[test]
fn names_are_coloured_by_their_meaning() {
    let text = "type t = A of { n : int }\nlet f x = let y = x + 1 in A { n = abs y }";
    let tokens = cutaway_ide::name_tokens(&fixture("ml", text).0.snapshot(), TextRange::up_to(TextSize::of(text)));
    let shown =
        tokens.iter().map(|it| format!("{}:{:?}{}", &text[it.range], it.kind, if it.is_library { "*" } else { "" }));
    expect!["t:Type A:Constructor n:Field f:Function x:Parameter y:Variable x:Parameter A:Constructor n:Field abs:Function* y:Variable"].assert_eq(&shown.collect::<Vec<_>>().join(" "));
}
