//! What a program means: names, types, diagnostics and Core, as salsa queries for each top-level item.
//!
//! A [`Document`] takes edits, and a [`Snapshot`] of it answers questions. Both are the same for every language.

mod cursor;
mod db;
mod diagnostic;
mod document;
mod facts;
mod fl;
mod jbc;
mod language;
mod ledger;
mod library;
mod names;
mod pasm;
mod program;
mod scope;
mod snapshot;
mod subscript;
mod toplevel;
mod types;

pub use cursor::{Call, CompletionKind, Suggestion, Suggestions};
pub use db::{Item, QueryLog};
pub use diagnostic::{Code, Diagnostic, Fix, Related, Severity};
pub use document::Document;
pub use facts::{Description, Function, Hint, HintKind, Site, ViewLine};
pub use language::Language;
pub use names::{Definition, NameKind};
pub use program::{Linked, NotCompilable, Start};
pub use snapshot::{Canceller, Snapshot, Source};
pub use toplevel::is_whole_phrase;
