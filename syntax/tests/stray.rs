//! A stray character's error can take in the rest of its line, so an edit there must reparse it.

use cutaway_syntax::fl::Dialect;
use cutaway_syntax::{ParsedFile, TextRange, TextSize, jbc, pasm, subscript};

#[test]
fn an_edit_near_a_curly_quote_gives_the_items_of_a_fresh_parse() {
    let texts = [
        (Dialect::Fl.grammar(), "let a = “b ;; let c = 1 ;; d ;; let e = ‘f’\nlet g = 1 – 2"),
        (subscript::GRAMMAR, "“ /a def { 1 } /b def { 2 } /c def\n‘x’ { 3 } – 1"),
        (pasm::GRAMMAR, "s: string “a // b\nRa = –1"),
        (jbc::GRAMMAR, "void f();\nldc “a ; b\nldc \"it’s\"\nvoid g();\nbipush –1"),
    ];
    let items = |file: &ParsedFile| Vec::from_iter((0..file.item_count()).map(|index| file.item(index).clone()));
    for (grammar, text) in texts {
        for ((offset, _), inserted) in text.char_indices().flat_map(|it| ["”", "\"", "’", "\n"].map(|new| (it, new)))
        {
            let mut edited = ParsedFile::new(grammar, text.to_owned());
            edited.edit(TextRange::empty(TextSize::new(offset as u32)), inserted);
            let fresh = ParsedFile::new(grammar, edited.text().to_owned());
            assert_eq!(items(&edited), items(&fresh), "{:?}", fresh.text());
            assert_eq!(items(&fresh).iter().map(|item| item.root().to_string()).collect::<String>(), fresh.text());
        }
    }
}
