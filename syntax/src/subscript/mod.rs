//! The syntax of Subscript, the stack language.

pub mod ast;
mod format;
mod grammar;
mod indent;
mod lexer;

use crate::Grammar;

pub use lexer::int_value;

pub const GRAMMAR: Grammar = Grammar {
    max_tokens: 4_000_000,
    item_parser: |text| Box::new(grammar::Items { text }),
    formatter: format::format,
    indenter: indent::indenter,
};
