//! The syntax of FL and of core OCaml.

pub mod ast;
mod ends;
mod format;
mod grammar;
mod indent;
mod lexer;
pub mod literal;
mod recovery;

use crate::Grammar;

pub use lexer::{is_keyword, spelling};

/// Which of the two languages a text is in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    OCaml,
    Fl,
}

impl Dialect {
    pub fn grammar(self) -> Grammar {
        let formatter = format::format;
        match self {
            Self::OCaml => Grammar {
                max_tokens: usize::MAX,
                item_parser: |text| Box::new(recovery::Items::new(text, Self::OCaml)),
                formatter,
                indenter: indent::indenter,
            },
            Self::Fl => Grammar {
                max_tokens: usize::MAX,
                item_parser: |text| Box::new(recovery::Items::new(text, Self::Fl)),
                formatter,
                indenter: indent::indenter,
            },
        }
    }
}
