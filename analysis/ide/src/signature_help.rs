//! Signature help: the type of the function that is being applied.

use cutaway_semantics::{Call, Snapshot};
use cutaway_syntax::{TextRange, TextSize};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SignatureHelp {
    /// Code, such as `succ : int -> int`.
    pub label: String,
    /// In `label`.
    pub parameters: Vec<TextRange>,
    /// The index of the parameter whose argument is being written.
    pub active: usize,
    /// A comment from the source, for [`render_documentation`](crate::render_documentation).
    pub documentation: Option<String>,
}

pub fn signature_help(snapshot: &Snapshot, offset: TextSize) -> Option<SignatureHelp> {
    let Call { label, parameters, active, definition } = snapshot.call(offset)?;
    let documentation = definition.and_then(|definition| snapshot.documentation(definition));
    Some(SignatureHelp { label, parameters, active, documentation })
}
