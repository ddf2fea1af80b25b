//! The errors for characters that start no token, which are mostly what a word processor made of plain ones.

use crate::parser::Lexed;
use crate::{SyntaxError, SyntaxKind};

/// The rest of the line, up to a length that keeps a line full of such look-ups linear.
fn line_ahead(text: &str, start: usize) -> &str {
    let ahead = &text[start..text.floor_char_boundary(start + 400)];
    ahead.split(['\r', '\n']).next().unwrap_or_default()
}

/// How far [`stray`] and a lexer's patterns may have looked for the character at `start`.
pub(crate) fn examined(text: &str, start: usize) -> usize {
    start + line_ahead(text, start).len() + 2 * char::MAX.len_utf8()
}

/// The token for the character at `start`, with its error.
pub(crate) fn token(text: &str, start: usize) -> Lexed {
    let error = stray(text, start);
    let (end, examined) = (error.range.end().into(), examined(text, start));
    Lexed { kind: SyntaxKind::BadToken, end, examined, error: Some(Box::new(error)) }
}

/// For the character at `start`. It looks no further than [`line_ahead`].
pub(crate) fn stray(text: &str, start: usize) -> SyntaxError {
    let character = text[start..].chars().next().unwrap_or_default();
    let (range, code) = (crate::range(start, start + character.len_utf8()), u32::from(character));
    match character {
        '‘' | '’' | '“' | '”' | '„' => curly_quotes(&text[start..], start, character),
        '–' | '—' => SyntaxError {
            replacement: Some("-".to_owned()),
            ..SyntaxError::malformed(range, format!("`{character}` is a dash, not a minus sign"))
        },
        _ if character.is_control() => SyntaxError::malformed(range, format!("unexpected character U+{code:04X}")),
        _ => SyntaxError::malformed(range, format!("unexpected character `{character}` (U+{code:04X})")),
    }
}

/// Takes in the closing quote too, if it is on the line, so that one fix mends both.
fn curly_quotes(text: &str, start: usize, opener: char) -> SyntaxError {
    let (straight, closers) =
        if "‘’".contains(opener) { ('\'', ['’', '’', '\'']) } else { ('"', ['”', '“', '"']) };
    let rest = &line_ahead(text, 0)[opener.len_utf8()..];
    let closing = rest.char_indices().find(|(_, character)| closers.contains(character));
    let (length, replacement) = match closing.filter(|&(index, _)| straight == '"' || index <= 4) {
        Some((index, closer)) => (index + closer.len_utf8(), format!("{straight}{}{straight}", &rest[..index])),
        None => (0, straight.to_string()),
    };
    let range = crate::range(start, start + opener.len_utf8() + length);
    let error = SyntaxError::malformed(range, format!("`{opener}` is a curly quote, as word processors write it"))
        .with_hint(format!("write the straight quote `{straight}`"));
    SyntaxError { replacement: Some(replacement), ..error }
}
