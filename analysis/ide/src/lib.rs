//! Editor features, written once for every language. Positions are byte offsets in the file; nothing here knows LSP.

mod actions;
mod completion;
mod hover;
mod navigation;
mod signature_help;
mod view;

pub use actions::{Action, Command, code_actions, lenses};
pub use completion::{Completion, Completions, completions};
pub use cutaway_semantics::CompletionKind;
pub use cutaway_semantics::{
    Canceller, Code, Diagnostic, Document, Fix, Hint, Item, Language, NotCompilable, Severity, Snapshot, Source, Start,
};
pub use cutaway_syntax::{
    Encoding, LineIndex, MAX_FILE_BYTES, ParsedFile, Position, STACK_BYTES, TextRange, TextSize, decode,
};
pub use hover::{Hover, hover, inlay_hints};
pub use navigation::{Target, definition};
pub use signature_help::{SignatureHelp, signature_help};
pub use view::{Selection, View, ViewError, ViewKind, own_view, shown_range, view};

/// Whether an unwinding's payload means that a snapshot was cancelled, and not that something failed.
pub fn is_cancellation(payload: &(dyn std::any::Any + Send)) -> bool {
    payload.is::<salsa::Cancelled>()
}
