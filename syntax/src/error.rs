//! What a parser finds wrong with an item.

use rowan::{TextRange, TextSize};

/// The most syntax errors that an item reports. A file of other data has one on each of millions of lines.
const MAX_ERRORS: usize = 10_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    Malformed,
    /// A feature of the full language that Cutaway knows, but leaves out.
    Unsupported,
    TooDeep,
    /// It stands for this error and all later ones in the item.
    TooMany,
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

    /// Adds it to the errors of an item in which each line may have one.
    pub(crate) fn add_to(self, errors: &mut Vec<Self>) {
        if errors.len() < MAX_ERRORS {
            errors.push(self);
        } else if errors.len() == MAX_ERRORS {
            let message = "there are more than 10,000 syntax errors, so those from here on are not listed";
            errors.push(Self::new(SyntaxErrorKind::TooMany, self.range, message));
        }
    }

    pub(crate) fn relative_to(mut self, start: TextSize) -> Self {
        self.range -= start;
        if let Some((range, _)) = &mut self.related {
            *range -= start;
        }
        self
    }
}
