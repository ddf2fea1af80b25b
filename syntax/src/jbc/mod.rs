//! The syntax of JVM bytecode, as people write it and as `javap -c` prints it.

pub mod ast;
mod grammar;
pub mod header;
mod lexer;
mod listing;
pub mod opcode;

use crate::Grammar;

pub const GRAMMAR: Grammar = Grammar { item_parser: |text| Box::new(grammar::Items { text }) };

/// The value of an integer literal, if it has one within 32 bits.
pub fn int_value(text: &str) -> Option<i32> {
    text.replace('−', "-").parse().ok()
}
