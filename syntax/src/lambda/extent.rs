//! Where an item ends: before the next token in column 1, unless that is `in` or stands inside parentheses.

use super::LEXER;
use crate::SyntaxKind::*;
use crate::words::{Scanner, WordLexer};

pub(super) struct Extent {
    /// Of the item's last token, or of the text if there is none.
    pub(super) end: usize,
    pub(super) examined: usize,
}

fn starts_line(text: &str, offset: usize) -> bool {
    text[..offset].ends_with(['\n', '\r'])
}

/// Whether the line at `offset` starts with names and a `=`.
fn is_definition(scanner: &mut Scanner<'_, WordLexer>, offset: usize) -> bool {
    let mut next = scanner.after(offset);
    while let Some((Ident, _, end)) = next {
        next = scanner.after(end).filter(|&(_, start, _)| !starts_line(scanner.text, start));
    }
    matches!(next, Some((Eq, start, _)) if start > offset)
}

pub(super) fn extent(text: &str, start: usize) -> Extent {
    let mut scanner = Scanner::new(text, LEXER, start);
    let (mut depth, mut last) = (0_usize, None);
    while let Some((kind, start, end)) = scanner.after(last.map_or(start, |(_, end)| end)) {
        if let Some((previous, _)) = last
            && starts_line(text, start)
            && kind != InKw
            // Inside parentheses only a `let` may define, so any other definition shows that a `)` is missing.
            && (depth == 0 || !matches!(previous, LetKw | Semi) && is_definition(&mut scanner, start))
        {
            break;
        }
        depth = match kind {
            LParen => depth + 1,
            RParen => depth.saturating_sub(1),
            _ => depth,
        };
        last = Some((kind, end));
    }
    Extent { end: last.map_or(text.len(), |(_, end)| end), examined: scanner.examined }
}
