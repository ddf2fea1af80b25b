//! Completion: what may be written at the cursor.

use cutaway_semantics::{CompletionKind, Document, Snapshot, Suggestion};
use cutaway_syntax::{TextRange, TextSize};

/// In bytes. Finding a doc comment reads the whole of its item, so past this the rest of a list goes without.
const DOCUMENTATION_BUDGET: usize = 1 << 20;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Completions {
    /// What each of them replaces.
    pub range: TextRange,
    /// The best first.
    pub items: Vec<Completion>,
    /// Whether some were left out, so that a longer prefix may bring others.
    pub is_incomplete: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Completion {
    /// What is shown and written.
    pub label: String,
    /// What the typed letters are the start of: the label without any module.
    pub name: String,
    pub kind: CompletionKind,
    /// Code, such as its type.
    pub detail: Option<String>,
    /// What an instruction does, or a comment from the source, for [`render_documentation`](crate::render_documentation).
    pub documentation: Option<String>,
}

pub fn completions(snapshot: &Snapshot, offset: TextSize) -> Completions {
    if snapshot.parsed().text().is_empty() {
        // An empty file has no item to ask.
        return completions(&Document::new(snapshot.language(), "\n".to_owned()).snapshot(), TextSize::default());
    }
    let Some(suggestions) = snapshot.completions(offset) else {
        return Completions { range: TextRange::empty(offset), ..Completions::default() };
    };
    let mut budget = DOCUMENTATION_BUDGET;
    let complete = |Suggestion { name, text, kind, detail, explanation, definition }: Suggestion| {
        let documentation = explanation.or_else(|| {
            budget = budget.checked_sub(snapshot.locate(definition?.item).1.len().into())?;
            snapshot.documentation(definition?)
        });
        Completion { label: text.into(), name: name.into(), kind, detail, documentation }
    };
    let items = suggestions.list.into_iter().map(complete).collect();
    Completions { range: suggestions.range, items, is_incomplete: suggestions.is_incomplete }
}
