//! What a program means: names, types, diagnostics and Core, as salsa queries for each top-level item.
//!
//! A [`Document`] takes edits, and a [`Snapshot`] of it answers questions. Both are the same for every language.

mod blame;
mod core_builder;
mod currying;
mod cursor;
mod db;
mod diagnostic;
mod document;
mod evaluation;
mod facts;
mod fl;
mod jbc;
mod kat;
mod lambda;
mod language;
mod ledger;
mod library;
mod meter;
mod names;
mod pasm;
mod program;
mod prose;
mod scheme;
mod scope;
mod snapshot;
mod strictness;
mod subscript;
mod toplevel;
mod types;

pub use cursor::{Call, CompletionKind, Suggestion, Suggestions};
pub use db::{Item, QueryLog};
pub use diagnostic::{Code, Diagnostic, Fix, Related, Severity};
pub use document::Document;
pub use evaluation::{Evaluation, Halt, Patience};
pub use facts::{Description, Function, Hint, HintKind, Site, ViewInfo, ViewLine};
pub use language::Language;
pub use library::{library_source, preload_library};
pub use names::{Definition, NameKind};
pub use program::{Linked, NotCompilable, Start};
pub use scheme::Scoping;
pub use snapshot::{Canceller, Snapshot, Source};
pub use toplevel::is_whole_phrase;
