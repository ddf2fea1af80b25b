//! Assembly and bytecode in the editor: each feature on a small text, in which `$0` is the cursor.

use cutaway_ide::{Document, Language, Selection, TextRange, TextSize};
use cutaway_lowering::{Passes, Stage};
use expect_test::expect;

fn fixture(language: &str, text: &str) -> (Document, TextSize) {
    let cursor = TextSize::new(text.find("$0").unwrap_or_default() as u32);
    (Document::new(Language::from_name(language).unwrap(), text.replace("$0", "")), cursor)
}

fn hover(language: &str, text: &str) -> String {
    let (document, cursor) = fixture(language, text);
    let hover = cutaway_ide::hover(&document.snapshot(), cursor).unwrap();
    let details = hover.details.into_iter().map(|(heading, code)| format!("{heading}: {code}"));
    [hover.signature].into_iter().chain(details).chain(hover.documentation).collect::<Vec<_>>().join(" | ")
}

#[test]
fn a_phi_keeps_only_its_own_operand_alive_on_each_edge() {
    let text = "Ra = 1\nRb = 2\njg Ra, Rb, join\nRc = Rb +$0 Rb\njoin: Rd = phi(Ra, Rc)\nhalt Rd";
    expect!["Rc = Rb + Rb | Live before: Rb | Live after: Rc | Sets Rc to Rb plus Rb, on 64 bits."]
        .assert_eq(&hover("pasm", text));
}

#[test]
fn bytecode_shows_its_stack_and_locals() {
    let text = ".locals int ref\nnew\nbipush 1\nis$0tore 0";
    expect![[r#"
        istore 0 | Stack before: int :: ref :: empty | Stack after: ref :: empty | Locals before: 0: int
        1: ref | Pops the int on top into local 0."#]]
    .assert_eq(&hover("jbc", text));
    let hints = cutaway_ide::inlay_hints(&fixture("jbc", text).0.snapshot(), TextRange::up_to(TextSize::of(text)));
    let labels: Vec<_> = hints.iter().map(|hint| hint.label.as_str()).collect();
    assert_eq!(labels, [" : ref :: empty", " : int :: ref :: empty", " : ref :: empty"]);
}

#[test]
fn a_jump_leads_to_its_label_and_a_lens_to_ssa() {
    for (language, text) in [
        ("pasm", "Rn = 3\nR1 = 1\ntop: Rn = Rn - R1\njg Rn, R1, t$0op"),
        ("jbc", ".locals int\ntop: iinc 0, -1\niload 0\nifgt t$0op"),
    ] {
        let (document, cursor) = fixture(language, text);
        let snapshot = document.snapshot();
        let target = cutaway_ide::definition(&snapshot, cursor).unwrap();
        assert_eq!(Some(target.range.start().into()), text.find("top:"));
        let lenses = cutaway_ide::lenses(&snapshot);
        assert_eq!(lenses.iter().map(|lens| lens.1).collect::<Vec<_>>(), ["Run", "Assembly", "SSA"]);
        let view = cutaway_ide::view(&snapshot, Selection::At(lenses[2].0.start()), Stage::Ssa, Passes::default());
        assert!(view.unwrap().text.contains("phi("));
    }
}
