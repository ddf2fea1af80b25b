//! Formatting of a range, and while typing.

use cutaway_ide::ParsedFile;
use tower_lsp::lsp_types::*;

use super::convert::Text;
use super::navigation;

pub(super) fn on_type_options() -> DocumentOnTypeFormattingOptions {
    DocumentOnTypeFormattingOptions {
        first_trigger_character: "\n".to_owned(),
        more_trigger_character: Some(ParsedFile::INDENTING_KEYS.chars().map(String::from).collect()),
    }
}

pub(super) fn of_range(text: Text<'_>, range: Range) -> Vec<TextEdit> {
    navigation::edits(text, text.parsed.formatting_of(text.text_range(range)))
}

pub(super) fn on_type(text: Text<'_>, params: &DocumentOnTypeFormattingParams) -> Vec<TextEdit> {
    let Some(key) = params.ch.chars().next_back() else { return Vec::new() };
    let cursor = text.offset(params.text_document_position.position);
    navigation::edits(text, text.parsed.formatting_on_type(cursor, key, params.options.tab_size))
}
