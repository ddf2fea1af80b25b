//! Keeps what a source file or its name holds from steering the terminal.
//!
//! Every text of Cutaway's own goes through here on its way out. A program's output, and `fmt`'s, do not.

use std::borrow::Cow;
use std::fmt::Write as _;

use cutaway_lowering::steers_terminal;

/// For a text of several lines. Tabs and line ends stay, but a lone CR would overwrite its line, and does not.
pub(super) fn text(text: &str) -> Cow<'_, str> {
    replacing(text, |rest| rest.starts_with(['\t', '\n']) || rest.starts_with("\r\n"))
}

/// For a name or a message, which must not begin a line of its own.
pub(super) fn line(text: &str) -> Cow<'_, str> {
    replacing(text, |_| false)
}

/// For a source, in which a lone CR ends a line. Every character keeps its line and its column.
pub(super) fn source(text: &str) -> Cow<'_, str> {
    replacing(text, |rest| rest.starts_with(['\t', '\n', '\r']))
}

/// For a line of JSON, which reads back as the same value. Such characters can stand only in its strings.
pub(super) fn json(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        if steers_terminal(character) {
            _ = write!(escaped, "\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// `stays` is given the text from a control character on.
fn replacing(text: &str, stays: impl Fn(&str) -> bool) -> Cow<'_, str> {
    let must_go = |(at, character): (usize, char)| steers_terminal(character) && !stays(&text[at..]);
    if !text.char_indices().any(must_go) {
        return Cow::Borrowed(text);
    }
    let shown = |(at, character): (usize, char)| if must_go((at, character)) { picture(character) } else { character };
    text.char_indices().map(shown).collect()
}

/// Unicode has a picture of each of ASCII's control characters, such as `␛`.
fn picture(character: char) -> char {
    const PICTURE_OF_NULL: u32 = 0x2400;
    match character {
        '\0'..='\x1f' => char::from_u32(PICTURE_OF_NULL + u32::from(character)).expect("the pictures are characters"),
        '\x7f' => '␡',
        _ => char::REPLACEMENT_CHARACTER,
    }
}
