//! The syntax of pseudo-assembly. Any line may jump to any other, so a file is one item.

pub mod ast;
mod format;
mod grammar;
mod indent;
mod lexer;

pub use lexer::int_value;

use crate::Grammar;

pub const GRAMMAR: Grammar = Grammar {
    max_tokens: usize::MAX,
    item_parser: |text| Box::new(grammar::Lines { text }),
    formatter: format::format,
    indenter: indent::indenter,
};
