//! Subscript in the editor: each feature on a small text, in which `$0` is the cursor, and what an edit costs.

use cutaway_ide::{Action, Document, Language, Selection, Snapshot, TextRange, TextSize};
use cutaway_lowering::{Passes, Stage};
use cutaway_semantics::QueryLog;
use expect_test::expect;

const SELF: &str = "type S = mu X. X :: <> -> <> ";

fn subscript() -> Language {
    Language::from_extension("subs").unwrap()
}

fn fixture(text: &str) -> (Document, TextSize) {
    (Document::new(subscript(), text.replace("$0", "")), TextSize::new(text.find("$0").unwrap_or_default() as u32))
}

fn hinted(snapshot: &Snapshot) -> String {
    let mut text = snapshot.parsed().text().to_owned();
    for hint in cutaway_ide::inlay_hints(snapshot, TextRange::up_to(TextSize::of(&text))).iter().rev() {
        text.insert_str(hint.offset.into(), &hint.label);
    }
    text
}

fn hover(text: &str) -> String {
    let (document, cursor) = fixture(text);
    let hover = cutaway_ide::hover(&document.snapshot(), cursor).unwrap();
    let details = hover.details.into_iter().map(|(_, stack)| stack);
    [hover.signature].into_iter().chain(details).chain(hover.documentation).collect::<Vec<_>>().join(" | ")
}

/// The text after the first action at the cursor, which must leave no error.
fn after_action(text: &str) -> String {
    let (mut document, cursor) = fixture(text);
    let actions = cutaway_ide::code_actions(&document.snapshot(), TextRange::empty(cursor));
    let (Action::Fix(_, fix) | Action::Refactor(fix)) = &actions[0] else { panic!("no edit for {text}") };
    fix.edits.iter().rev().for_each(|(range, text)| document.edit(*range, text));
    assert_eq!(document.snapshot().diagnostics(), [], "{text}");
    document.parsed().text().replace(SELF, "")
}

#[test]
fn each_line_ends_with_its_stack() {
    let text = "1 2 % two\n\n{\n  /x def\n  x x\n} /dup def\n% none\ndup app\r\n+ { }";
    let expected = "1 2 : int :: int :: <> % two\n\n{ : int :: <>\n  /x def : <>\n  x x : int :: int :: <>\n\
        }_{ int :: <> } /dup def : int :: int :: <>\n% none\ndup app : int :: int :: int :: <>\r\n\
        + { }_<> : (<> -> <>) :: int :: int :: <>";
    assert_eq!(hinted(&fixture(text).0.snapshot()), expected);
}

#[test]
fn a_hover_has_the_stack_before_and_after() {
    expect!["+ | int :: int :: <> | int :: <>"].assert_eq(&hover("1 2 $0+"));
    expect!["x : int | <> | int :: <>"].assert_eq(&hover("{ /x def $0x } /id def 1 id app"));
    expect!["one : int | <> | int :: <> | The first."].assert_eq(&hover("0 /z def\n% The first.\n1 /one def $0one"));
    expect!["unfold | (mu X. int) :: <> | int :: <>"].assert_eq(&hover("1 fold_{ μX. int } un$0fold"));
}

#[test]
fn a_name_leads_to_the_definition_in_force() {
    let cases =
        [("1 /x def { 2 /x def } $0x", 3), ("1 /x def { /x def $0x }", 12), ("type T = int { }_{ $0T :: <> }", 5)];
    for (text, offset) in cases {
        let (document, cursor) = fixture(text);
        assert_eq!(cutaway_ide::definition(&document.snapshot(), cursor).unwrap().range.start(), offset.into());
    }
}

#[test]
fn fixes_insert_fold_and_unfold_where_the_value_is_on_top() {
    let fixed = |text: &str| after_action(&format!("{SELF}{text}"));
    expect!["{ /f def f f unfold app }_{ S :: <> }"].assert_eq(&fixed("{ /f def f f $0app }_{ S :: <> }"));
    expect!["{ 1 fold_{ mu X. int } { }_{ (mu X. int) :: <> } app }"]
        .assert_eq(&fixed("{ 1 { }_{ (mu X. int) :: <> } $0app }"));
    expect!["{ unfold 1 + }_{ (mu X. int) :: <> }"].assert_eq(&fixed("{ 1 $0+ }_{ (mu X. int) :: <> }"));
    expect!["{ /top1 def unfold top1 + }_{ int :: (mu X. int) :: <> }"]
        .assert_eq(&fixed("{ $0+ }_{ int :: (mu X. int) :: <> }"));
    expect!["{ unfold unfold app }_{ (mu X. mu Y. <> -> <>) :: <> }"]
        .assert_eq(&fixed("{ $0app }_{ (mu X. mu Y. <> -> <>) :: <> }"));
}

#[test]
fn an_action_writes_the_inferred_input() {
    expect!["{ /x def }_{ int :: <> } /pop def 1 pop app"].assert_eq(&after_action("{ /x $0def } /pop def 1 pop app"));
    expect!["1 0 { }_{ int :: <> } { 2 * } ifz"].assert_eq(&after_action("1 0 {$0 } { 2 * } ifz"));
}

#[test]
fn every_block_has_lenses_and_a_view_despite_errors_elsewhere() {
    let (document, cursor) = fixture("+ /a def { /n def $0{ n + } } /adder def");
    let snapshot = document.snapshot();
    let lenses = cutaway_ide::lenses(&snapshot).into_iter().filter(|(_, title, _)| *title == "Assembly");
    assert_eq!(lenses.map(|(range, ..)| u32::from(range.start())).collect::<Vec<_>>(), [9, 18]);
    let view = cutaway_ide::view(&snapshot, Selection::At(cursor), Stage::Core, Passes::default()).unwrap();
    assert!(view.text.starts_with("let adder n ="), "{}", view.text);
}

#[test]
fn an_edit_that_keeps_a_blocks_type_checks_only_that_block() {
    // Each block is inferred, calls the one before, and leaves a value on a stack that grows with the file.
    let block = |index: usize| format!("{index} {{ /x def\n  x {index} +\n  f{index} app\n}} /f{} def\n", index + 1);
    let text = format!("{{ 1 + }} /f0 def\n{}", (0..2500).map(block).collect::<String>());
    let log = QueryLog::default();
    let mut document = Document::with_query_log(subscript(), text, Some(log.clone()));
    let mut checks_after = |old: &str, new: &str| {
        let start = TextSize::new(document.parsed().text().find(old).unwrap() as u32);
        document.edit(TextRange::at(start, TextSize::of(old)), new);
        let snapshot = document.snapshot();
        assert_eq!(snapshot.diagnostics(), []);
        cutaway_ide::lenses(&snapshot);
        cutaway_ide::inlay_hints(&snapshot, TextRange::at(start, 1.into()));
        log.take().iter().filter(|name| *name == "check").count()
    };
    assert_eq!(checks_after("", ""), 2502);
    assert_eq!(checks_after("x 1200 +", "x 7 *"), 1);
    assert_eq!(checks_after("x 5 +", "x 0 { /y def y } { 1 + } ifz"), 1);
    assert_eq!(checks_after("f900 app", "skip"), 1);
}

#[test]
fn after_any_edits_the_answers_are_those_of_a_fresh_open() {
    const PIECES: &[&str] = &[
        "1 ",
        "{ ",
        "} ",
        "{ } ",
        "/a def ",
        "/b def\n",
        "a ",
        "b ",
        "app ",
        "ifz\n",
        "+ ",
        "{ /x def x x } ",
        "_<> ",
        "}_{ T :: <> } ",
        "type T = μX. int\n",
        "fold_{ T } ",
        "unfold ",
        "% ",
        "-",
        "é",
        "<",
        "",
    ];
    let answers = |document: &Document| {
        let snapshot = document.snapshot();
        let view = cutaway_ide::view(&snapshot, Selection::Items, Stage::Core, Passes::default());
        let items: String =
            (0..document.parsed().item_count()).map(|it| document.parsed().item(it).root().to_string()).collect();
        assert_eq!(items, document.parsed().text());
        (snapshot.diagnostics(), snapshot.types(), hinted(&snapshot), view)
    };
    let mut state = 1_u64;
    let mut below = |bound: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (state >> 33) as usize % bound
    };
    for _ in 0..150 {
        let mut document = Document::new(subscript(), (0..14).map(|_| PIECES[below(12)]).collect());
        for _ in 0..8 {
            let text = document.parsed().text();
            let start = below(text.len() + 1);
            let [start, end] = [start, start + below(3)].map(|at| TextSize::new(text.floor_char_boundary(at) as u32));
            document.edit(TextRange::new(start, end), PIECES[below(PIECES.len())]);
            let text = document.parsed().text();
            assert_eq!(answers(&document), answers(&Document::new(subscript(), text.to_owned())), "{text}");
        }
    }
}
