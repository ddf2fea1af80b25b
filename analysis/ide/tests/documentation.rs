//! Doc comments, as Markdown and as plain text.

use cutaway_ide::{Document, Language, TextFormat, TextSize, render_code, render_documentation};
use expect_test::expect;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn markdown(comment: &str) -> String {
    render_documentation(comment, Language::FL, TextFormat::Markdown)
}

#[test]
fn a_comment_is_rendered_in_both_formats() {
    let text = "(** {2:intro Areas}

    [area s] is the {b size} of {i any {e flat}} {!type:shape}, in m{^ 2}. See {{!List.map} mapping} and
    {{:http://a.b} this}.
    - [[]] and `None` give \\[0\\]
    - a record { w = 1 }
      goes on

    {ol {- one} {li two {[ let x = 1 ]}}}
    {[
      let f x =
        x
    ]}
    {v  as *it* is v}
    @param s the shape
    @raise Not_found if [s] is open
    @return its area @since 2 *)
let area s = s";
    let document = Document::new(Language::FL, text.to_owned());
    let hover = cutaway_ide::hover(&document.snapshot(), TextSize::of(text) - TextSize::of("ea s = s")).unwrap();
    let comment = hover.documentation.unwrap();
    expect![[r#"
        ### Areas

        `area s` is the **size** of *any flat* `shape`, in m^2. See mapping and
        this (http\://a.b).

        - `[]` and `None` give \[0\]
        - a record { w = 1 }
          goes on

        1. one
        2. two

           ```fl
           let x = 1
           ```

        ```fl
        let f x =
          x
        ```

        ```text
        as *it* is
        ```

        **Parameter** `s`: the shape

        **Raises** `Not_found`: if `s` is open

        **Returns** its area

        **Since** 2"#]]
    .assert_eq(&markdown(&comment));
    expect![[r#"
        Areas

        area s is the size of any flat shape, in m^2. See mapping and
        this (http://a.b).

        - [] and `None` give [0]
        - a record { w = 1 }
          goes on

        1. one
        2. two

             let x = 1

          let f x =
            x

          as *it* is

        Parameter s: the shape

        Raises Not_found: if s is open

        Returns its area

        Since 2"#]]
    .assert_eq(&render_documentation(&comment, Language::FL, TextFormat::Plain));
}

#[test]
fn what_is_not_markup_stays_text() {
    for (comment, expected) in [
        ("# ![a](http://b) <i> `[c]`", "\\# \\!`a`(http\\://b) \\<i\\> `[c]`"),
        ("\\[a\\](b) www{C .}c.d a@b.c", "\\[a\\](b) www\\.c.d a\\@b.c"),
        ("[a][`<b>]", "`a` `` `<b> ``"),
        ("{[ ``` <b> ]}", "````fl\n``` <b>\n````"),
        ("{%html: <b> %}", "{%html: \\<b\\> %}"),
        ("an open [ and {\n\nand } {b}", "an open \\[ and {\n\nand } {b}"),
        ("{b open", "**open**"),
        ("returns [] or {b }nothing", "returns `[]` or nothing"),
    ] {
        assert_eq!(markdown(comment), expected);
    }
    assert_eq!(render_code("a ``` b", Language::FL, TextFormat::Markdown), "````fl\na ``` b\n````");
}

#[test]
fn the_comments_of_other_languages_have_no_markup() {
    let render = |comment| render_documentation(comment, Language::from_name("lam").unwrap(), TextFormat::Markdown);
    assert_eq!(render("# ![a](http://b) {b <i>} `[c]`"), "\\# \\!\\[a\\](http\\://b) {b \\<i\\>} `[c]`");
    assert_eq!(render("``` `[c]"), "\\`\\`\\` \\`\\[c\\]");
}

#[test]
fn deep_markup_is_read_without_deep_recursion() {
    for opening in ["{b ", "{", "{ul {- ", "[", "{1 "] {
        assert!(markdown(&(opening.repeat(5_000) + "word")).contains("word"));
    }
}

/// What Markdown would interpret: the text outside code, without its escaped characters.
fn interpreted(markdown: &str) -> String {
    let mut outside = String::new();
    let mut rest = markdown;
    while let Some(first) = rest.chars().next() {
        let run = &rest[..rest.len() - rest.trim_start_matches('`').len()];
        if first == '\\' {
            rest = &rest[2..];
        } else if run.is_empty() {
            outside.push(first);
            rest = &rest[first.len_utf8()..];
        } else {
            rest = rest[run.len()..].split_once(run).expect("code is closed").1;
            assert!(!rest.starts_with('`'), "{markdown}");
        }
    }
    outside
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 2_000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_comment_gives_a_link_or_html(comment in r"(\{[biCv1] |\{\[|\]\}|\{\{?[!:]|\{ul \{- |@param |- |[\[\]{}`\\<!é: \n]|//|ww?|\.){0,24}") {
        let outside = interpreted(&markdown(&comment));
        for danger in ["[", "<", "://", "www."] {
            prop_assert!(!outside.contains(danger), "{:?}", markdown(&comment));
        }
    }
}
