//! Text for people: the comment above a definition, and the cutting of what is too long to show.

use cutaway_syntax::{ParsedFile, TextRange};

/// The line comments directly above the item of that index, without the `opener` of each.
pub(crate) fn comment_above(file: &ParsedFile, item: usize, opener: &str) -> Option<String> {
    let trivia =
        TextRange::at(file.item_range(item).start(), file.item(item).root().first_child()?.text_range().start());
    let trivia = file.text()[trivia].replace("\r\n", "\n");
    // The first line is the end of the previous item's, and the last is the definition's own.
    let lines: Vec<_> = trivia.split(['\n', '\r']).skip(usize::from(item > 0)).collect();
    let above = lines.iter().rev().skip(1).map(|line| line.trim()).take_while(|line| line.starts_with(opener));
    let mut comment: Vec<_> = above.map(|line| line.trim_start_matches(opener).trim()).collect();
    comment.reverse();
    (!comment.is_empty()).then(|| comment.join("\n"))
}

/// At most about `most` bytes of the text, with `…` for the rest.
pub(crate) fn elided(mut text: String, most: usize) -> String {
    if text.len() > most {
        text.truncate(text.floor_char_boundary(most));
        text.push('…');
    }
    text
}

/// Source text on one line, and elided.
pub(crate) fn excerpt(text: &str, most: usize) -> String {
    elided(Vec::from_iter(text.split_whitespace().take(most)).join(" "), most)
}
