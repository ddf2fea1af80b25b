//! The syntax of JVM bytecode, as people write it and as `javap -c` prints it.

pub mod ast;
mod format;
mod grammar;
pub mod header;
mod indent;
mod lexer;
mod listing;
pub mod opcode;

use crate::Grammar;

pub const GRAMMAR: Grammar = Grammar {
    max_tokens: 4_000_000,
    item_parser: |text| Box::new(grammar::Items { text }),
    formatter: format::format,
    indenter: indent::indenter,
};

/// The value of an integer literal, if it has one within 32 bits.
pub fn int_value(text: &str) -> Option<i32> {
    text.replace('−', "-").parse().ok()
}

#[cfg(test)]
mod tests {
    use super::GRAMMAR;
    use crate::ParsedFile;

    const TEXT: &str = "a: iadd ; x\r\nclass A {\n  int f(int);\n    Code:\n       0: tableswitch { // 1\n 1: 0\n \
                        default: 0\n }\n    Exception table:\n  static {};\n  0: ldc #1 // int 5\r\n}\nnop\n";

    #[test]
    fn any_small_edit_gives_the_items_of_a_fresh_parse() {
        let original = ParsedFile::new(GRAMMAR, TEXT.to_owned());
        for at in 0..TEXT.len() {
            for (removed, inserted) in [(1, ""), (0, "\n"), (0, "\r"), (0, "}"), (0, ";"), (1, "é"), (0, "\nf();\n")] {
                let mut edited = original.clone();
                edited.edit(crate::range(at, at + removed), inserted);
                let fresh = ParsedFile::new(GRAMMAR, edited.text().to_owned());
                let items = |file: &ParsedFile| Vec::from_iter((0..file.item_count()).map(|it| file.item(it).clone()));
                assert_eq!(items(&edited), items(&fresh), "{:?}", fresh.text());
                assert_eq!(items(&fresh).iter().map(|it| it.root().to_string()).collect::<String>(), fresh.text());
            }
        }
    }
}
