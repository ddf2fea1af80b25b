//! Where an item ends: before the next token in column 1, unless that is `in` or stands inside parentheses.

use super::LEXER;
use crate::SyntaxKind::{self, *};
use crate::parser::Lexer;

pub(super) struct Extent {
    /// Of the item's last token, or of the text if there is none.
    pub(super) end: usize,
    pub(super) examined: usize,
}

struct Scanner<'text> {
    text: &'text str,
    examined: usize,
}

impl Scanner<'_> {
    /// The kind, start and end of the next token that is not trivia.
    fn after(&mut self, mut offset: usize) -> Option<(SyntaxKind, usize, usize)> {
        while offset < self.text.len() {
            let token = { LEXER }.token(self.text, offset);
            self.examined = self.examined.max(token.examined);
            if !token.kind.is_trivia() {
                return Some((token.kind, offset, token.end));
            }
            offset = token.end;
        }
        None
    }

    fn starts_line(&self, offset: usize) -> bool {
        self.text[..offset].ends_with(['\n', '\r'])
    }

    /// Whether the line at `offset` starts with names and a `=`.
    fn is_definition(&mut self, offset: usize) -> bool {
        let mut next = self.after(offset);
        while let Some((Ident, _, end)) = next {
            next = self.after(end).filter(|&(_, start, _)| !self.starts_line(start));
        }
        matches!(next, Some((Eq, start, _)) if start > offset)
    }
}

pub(super) fn extent(text: &str, start: usize) -> Extent {
    let mut scanner = Scanner { text, examined: start };
    let (mut depth, mut last) = (0_usize, None);
    while let Some((kind, start, end)) = scanner.after(last.map_or(start, |(_, end)| end)) {
        if let Some((previous, _)) = last
            && scanner.starts_line(start)
            && kind != InKw
            // Inside parentheses only a `let` may define, so any other definition shows that a `)` is missing.
            && (depth == 0 || !matches!(previous, LetKw | Semi) && scanner.is_definition(start))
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
