//! Formatting of a range, and while typing.

use tower_lsp::lsp_types::*;

use super::convert::Text;
use super::navigation;

pub(super) fn on_type_options() -> DocumentOnTypeFormattingOptions {
    DocumentOnTypeFormattingOptions { first_trigger_character: "\n".to_owned(), more_trigger_character: None }
}

pub(super) fn of_range(text: Text<'_>, range: Range) -> Vec<TextEdit> {
    let range = text.text_range(range);
    let mut edits = text.parsed.formatting();
    edits.retain(|(edited, _)| range.contains_range(*edited));
    navigation::edits(text, edits)
}

/// Formats the line that was just ended.
pub(super) fn on_type(text: Text<'_>, params: &DocumentOnTypeFormattingParams) -> Vec<TextEdit> {
    let line = params.text_document_position.position.line.saturating_sub(1);
    of_range(text, Range::new(Position::new(line, 0), Position::new(line, u32::MAX)))
}
