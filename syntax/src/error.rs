//! What a parser finds wrong with an item.

use rowan::{TextRange, TextSize};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Malformed,
    /// A feature of the full language that Cutaway knows, but leaves out.
    Unsupported,
    TooDeep,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: SyntaxErrorKind,
    pub range: TextRange,
    pub message: String,
    /// A second place that explains the error, such as the bracket that was left open.
    pub related: Option<(TextRange, String)>,
    pub hint: Option<String>,
    /// A text that mends the error when put in the place of `range`.
    pub replacement: Option<String>,
}

impl SyntaxError {
    pub(crate) fn new(kind: SyntaxErrorKind, range: TextRange, message: impl Into<String>) -> Self {
        Self { kind, range, message: message.into(), related: None, hint: None, replacement: None }
    }

    pub(crate) fn malformed(range: TextRange, message: impl Into<String>) -> Self {
        Self::new(SyntaxErrorKind::Malformed, range, message)
    }

    pub(crate) fn with_hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub(crate) fn relative_to(mut self, start: TextSize) -> Self {
        self.range -= start;
        if let Some((range, _)) = &mut self.related {
            *range -= start;
        }
        self
    }
}
