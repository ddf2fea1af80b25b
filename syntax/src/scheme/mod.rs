//! The s-expressions that SCHEME/R, SCHEME/XSP and FLK! share. What a list means is not decided here.

pub mod ast;
mod format;
mod grammar;
mod indent;
mod lexer;

use crate::Grammar;

pub use lexer::{is_name, is_name_letter, spelling, string_value};

pub const GRAMMAR: Grammar = Grammar {
    max_tokens: 6_000_000,
    item_parser: |text| Box::new(grammar::Items::new(text)),
    formatter: format::format,
    indenter: indent::indenter,
};
