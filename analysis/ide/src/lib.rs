//! Editor features, written once for every language. Positions are byte offsets in the file; nothing here knows LSP.

mod actions;
mod completion;
mod documentation;
mod elision;
mod hints;
mod hover;
mod navigation;
mod references;
mod rename;
mod signature_help;
mod structure;
mod view;

pub use actions::{Action, Command, code_actions, lenses};
pub use completion::{Completion, Completions, completions};
pub use cutaway_semantics::{
    Canceller, Code, CompletionKind, Diagnostic, Document, Evaluation, Fix, Halt, Hint, HintKind, Item, Language,
    NameKind, NotCompilable, Patience, Scoping, Severity, Snapshot, Source, Start, ViewInfo,
};
pub use cutaway_syntax::{
    Encoding, LineIndex, MAX_FILE_BYTES, ParsedFile, Position, STACK_BYTES, TextRange, TextSize, decode,
};
pub use documentation::{TextFormat, render_code, render_documentation};
pub use hints::{inlay_hints, inlay_hints_with_tooltips};
pub use hover::{Hover, hover};
pub use navigation::{Target, definition, doubt, type_definitions, unknown_binding};
pub use references::{NameToken, Reference, name_tokens, references};
pub use rename::{rename, renameable};
pub use signature_help::{SignatureHelp, signature_help};
pub use structure::{Fold, Symbol, folds, search_symbols, selections, symbols};
pub use view::{
    NATIVE, Selection, View, ViewError, ViewKind, native_view, own_view, own_view_of, shown_name, shown_range, view,
};

/// Whether an unwinding's payload means that a snapshot was cancelled, and not that something failed.
pub fn is_cancellation(payload: &(dyn std::any::Any + Send)) -> bool {
    payload.is::<salsa::Cancelled>() || payload.is::<cutaway_lowering::cancellation::Cancelled>()
}
