//! Text to lossless syntax trees, one tree for each top-level item.
//!
//! Parsing never fails: the items of any text print back byte for byte. A language is a module that gives a
//! [`Grammar`] and a typed AST; the rest of this crate is shared.

mod ast;
mod builder;
mod decode;
mod error;
pub mod fl;
mod format;
mod items;
pub mod jbc;
pub mod kat;
mod kind;
pub mod lambda;
mod lines;
mod parser;
pub mod pasm;
pub mod scheme;
mod stray;
pub mod subscript;
mod words;

pub use ast::AstNode;
pub use decode::{DecodeError, FileEncoding, decode, decode_with_encoding};
pub use error::{SyntaxError, SyntaxErrorKind};
pub use items::{Grammar, ItemSyntax, ParsedFile, Splice};
pub use kind::{SyntaxKind, SyntaxNode, SyntaxToken};
pub use lines::{Encoding, LineIndex, Position};
pub use rowan::{TextRange, TextSize};
pub use subscript::int_value;
pub use words::is_name_letter;

/// The longest text that is parsed, in bytes.
pub const MAX_FILE_BYTES: usize = 16 << 20;

/// How deep brackets, operators or keyword forms may each be nested.
pub const MAX_NESTING: u32 = 10_000;

/// A thread with this much stack can walk any tree within [`MAX_NESTING`].
pub const STACK_BYTES: usize = 512 << 20;

fn range(start: usize, end: usize) -> TextRange {
    TextRange::new(TextSize::new(start as u32), TextSize::new(end as u32))
}
