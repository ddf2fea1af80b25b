//! FL's parser: the shape of trees, recovery from errors, and reparsing after edits.

use cutaway_syntax::fl::Dialect;
use cutaway_syntax::{LineIndex, ParsedFile, STACK_BYTES, SyntaxErrorKind, SyntaxKind, SyntaxNode, TextRange};
use expect_test::{Expect, expect};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn parse(text: &str) -> ParsedFile {
    ParsedFile::new(Dialect::OCaml.grammar(), text.to_owned())
}

/// The node's tokens, with braces around each compound expression, pattern and type.
fn grouped(node: &SyntaxNode) -> String {
    let parts: Vec<String> = node
        .children_with_tokens()
        .filter(|child| !child.kind().is_trivia())
        .map(|child| child.as_node().map_or_else(|| child.to_string(), grouped))
        .collect();
    let plain = matches!(node.kind(), SyntaxKind::Item | SyntaxKind::Path | SyntaxKind::Binding | SyntaxKind::LetItem);
    if parts.len() == 1 || plain { parts.join(" ") } else { format!("{{{}}}", parts.join(" ")) }
}

fn check(text: &str, expected: Expect) {
    let file = parse(text);
    let mut shown = String::new();
    for item in (0..file.item_count()).map(|index| file.item(index)) {
        shown += &format!("{}\n", grouped(&item.root()));
        for error in item.errors() {
            shown += &format!("  at `{}`: {}\n", &item.root().to_string()[error.range], error.message);
        }
    }
    expected.assert_eq(&shown);
}

#[test]
fn operators_have_ocamls_precedence() {
    check(
        "a := b, c || d && e = f @ g :: h + i * j ** - k l;; - a ** b;; 1 + !r.x <- f a.(0) -1;; \
         if a then b := 1 else c, d; e;; 1 + match x with A -> 1 | B -> 2; 3",
        expect![[r#"
            {a := {b , {c || {d && {e = {f @ {g :: {h + {i * {j ** {- {k l}}}}}}}}}}}} ;;
            {{- a} ** b} ;;
            {1 + {{{! r} . x} <- {{f {a . ( 0 )}} - 1}}} ;;
            {{if a then {b := 1} else {c , d}} ; e} ;;
            {1 + {match x with {A -> 1} | {B -> {2 ; 3}}}}
        "#]],
    );
}

#[test]
fn patterns_and_types_have_ocamls_precedence() {
    check(
        "let A B x :: y, 'a'..'z' | -1 as z : a * b list -> (c, d) M.t -> 'e = ( * )",
        expect![[r#"
        let {{{{{A {B x}} :: y} , {'a' .. 'z'}} | {- 1}} as z} : {{a * {b list}} -> {{( c , d ) M . t} -> 'e}} = {( * )}
    "#]],
    );
}

#[test]
fn a_keyword_in_column_one_ends_a_broken_item() {
    check(
        "let a x = (x +\nlet b = \"open\nlet c = \"c\";\nlet d = (* open\ntype t = A",
        expect![[r#"
        let a x = {( {x + {}}}
          at `+`: expected an expression after `+`
        let b = "open
          at `"`: this string is never closed
        let c = {"c" ;}
          at `;`: this definition runs on into the next one
        let d = (* open
          at `(*`: this comment is never closed
        {type {{} t = A}}
    "#]],
    );
}

#[test]
fn a_local_let_may_stand_in_column_one() {
    check(
        "let f x =\nlet y = x in\ny\nlet g =\nlet y = 1 in\ny +\nlet h = 1",
        expect![[r#"
        let f x = {let y = x in y}
        let g = {let y = 1 in {y + {}}}
          at `+`: expected an expression after `+`
        let h = 1
    "#]],
    );
}

#[test]
fn an_unsupported_feature_is_named_once() {
    check(
        "module M = struct\nlet x = 1\nend\nlet f ~a ~b = `A\ntype t = A : t | B : t",
        expect![[r#"
        {module M = struct let x = 1 end}
          at `module`: modules and functors are not supported
        let f {{~ a} {~ b}} = {` A}
          at `~`: labelled and optional arguments are not supported
          at ```: polymorphic variants are not supported
        {type {{} t = {A : t} | {B : t}}}
          at `:`: GADTs are not supported
    "#]],
    );
}

#[test]
fn handout_notation_is_read() {
    check(
        "λx. x\u{A0}× 2 ≤ −1 ∧ ¬ y;; f “a b”",
        expect![[r#"
        {λ x . {{{x × 2} ≤ {− 1}} ∧ {¬ y}}} ;;
        {f “a b”}
          at `“a b”`: `“` is a curly quote, as word processors write it
    "#]],
    );
}

#[test]
fn an_attribute_has_no_limit_on_its_length() {
    let file = parse(&format!("let x = 1 [@doc \"{}\"] + 2", "long ] ".repeat(10_000)));
    assert_eq!(grouped(&file.item(0).root()), "let x = {1 + 2}");
}

#[test]
fn a_directive_must_start_its_line_and_a_script_line_the_file() {
    let has_error = |text: &str| {
        let file = parse(text);
        (0..file.item_count()).any(|index| !file.item(index).errors().is_empty())
    };
    assert!(!has_error("#!/bin/ocaml\n# 1 \"a.ml\" more\n1"));
    for text in ["\n#!/bin/ocaml\n1", " # 1 \"a.ml\"\n1", "# 1\n1", "(* {| *) 1"] {
        assert!(has_error(text), "{text}");
    }
}

#[test]
fn an_edit_reparses_only_its_neighbourhood() {
    let mut file = parse(&"let f x = x + 1\n".repeat(1000));
    let splice = file.edit(TextRange::at((16 * 500 + 14).into(), 1.into()), "22");
    assert_eq!((splice.old, splice.new), (500..501, 500..501));
}

#[test]
fn nesting_has_a_limit_but_length_has_none() {
    let too_deep = |text: String| {
        let file = parse(&text);
        file.item(0).errors().iter().any(|error| error.kind == SyntaxErrorKind::TooDeep)
    };
    let checks = move || {
        for (open, close) in [("(", ")"), ("(fun x -> ", ")"), ("1 + ", ""), ("1 :: ", ""), ("let x = 1 in ", "")] {
            assert!(!too_deep(format!("{}1{}", open.repeat(9_999), close.repeat(9_999))), "{open}");
            assert!(too_deep(format!("{}1{}", open.repeat(10_002), close.repeat(10_002))), "{open}");
        }
        assert!(!too_deep(format!("[{}]", "1; ".repeat(100_000))));
    };
    std::thread::Builder::new().stack_size(STACK_BYTES).spawn(checks).unwrap().join().unwrap();
}

fn fragments(most: usize) -> impl Strategy<Value = String> {
    let words = "\nlet |\nlet f x = x|\nlet g =|\ntype t = A|\nexception E|let | in |rec | = |x|y1|A|M.|(|)|[|]|{|}|\
        ;|;;|\"|'|'a'|(*|*)|\\|\n|\r|\r\n| |if | then | else |match | with | -> |fun |1|1.e|+|,|:|::|~|`|#|\
        module |struct |end |begin |[@|#!|\n# 1 \"a\"|\n  let y = 1|{a|é|😀|“|λ|.| and | of |_| as |for | do | done ";
    let words: Vec<&str> = words.split('|').chain(["|", "{|", "|}"]).collect();
    prop::collection::vec(prop::sample::select(words), 0..most).prop_map(|words| words.concat())
}

fn printed(file: &ParsedFile) -> String {
    (0..file.item_count()).map(|index| file.item(index).root().to_string()).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(3000)
    })]

    #[test]
    fn any_text_prints_back(text in prop_oneof![fragments(60), any::<String>()]) {
        prop_assert_eq!(printed(&parse(&text)), text);
    }

    #[test]
    fn edits_end_as_a_fresh_parse(
        text in fragments(80),
        edits in prop::collection::vec((0..400_usize, 0..8_usize, fragments(3)), 1..8),
    ) {
        let mut file = parse(&text);
        for (start, length, replacement) in edits {
            let start = file.text().floor_char_boundary(start % (file.text().len() + 1));
            let end = file.text().floor_char_boundary(start + length);
            file.edit(TextRange::new((start as u32).into(), (end as u32).into()), &replacement);
            let fresh = parse(file.text());
            let items = |file: &ParsedFile| -> Vec<_> {
                (0..file.item_count()).map(|index| (file.item_range(index), file.item(index).clone())).collect()
            };
            prop_assert_eq!(items(&file), items(&fresh));
            prop_assert_eq!(file.lines().line_count(), LineIndex::new(file.text()).line_count());
            for line in 0..file.lines().line_count() {
                prop_assert_eq!(file.lines().line_range(file.text(), line), fresh.lines().line_range(file.text(), line));
            }
        }
    }
}
