//! Finds where each item ends, also when it is broken.
//!
//! An item is first parsed as OCaml would, up to its first error. If there is one, the item is parsed again,
//! tolerantly, with the text cut at the keyword in column 1, such as `let`, that starts the next item.

use rustc_hash::FxHashMap;

use super::Dialect;
use super::grammar::Context;
use super::lexer::FlLexer;
use crate::builder::TreeBuilder;
use crate::items::{ItemParser, ParsedItem, ParserState};
use crate::parser::{Lexer, Parser, flat_item};
use crate::{SyntaxError, SyntaxKind};

/// An expression may start the file or follow `;;`, but may not follow a definition directly.
const EXPRESSION_ALLOWED: ParserState = 0;
const AFTER_DEFINITION: ParserState = 1;

const ITEM_KEYWORDS: [&str; 7] = ["let", "type", "exception", "open", "module", "external", "class"];

/// How far past a line's start it takes to tell whether it starts an item.
const KEYWORD_LOOKAHEAD: usize = "exception ".len();

pub(super) struct Items<'text> {
    text: &'text str,
    dialect: Dialect,
    lexer: FlLexer,
    /// Failures known in advance, by the offset of the item's `let`. Without these, a run of unfinished `let`s would
    /// be read to its end once for each of them.
    known_failures: FxHashMap<usize, Failure>,
}

#[derive(Clone, Copy)]
struct Failure {
    item_end: usize,
    examined: usize,
}

/// The first line that starts after `after` and before `before` with the keyword of an item.
pub(super) fn next_item_line(text: &str, after: usize, before: usize) -> Option<usize> {
    let bytes = text.as_bytes();
    (after + 1..before).find(|&offset| {
        let starts_with = |keyword: &str| {
            let next = bytes.get(offset + keyword.len());
            bytes[offset..].starts_with(keyword.as_bytes())
                && !next.is_some_and(|&next| next.is_ascii_alphanumeric() || next == b'_' || next == b'\'')
        };
        matches!(bytes[offset - 1], b'\n' | b'\r') && ITEM_KEYWORDS.into_iter().any(starts_with)
    })
}

fn starts_item(text: &str, offset: usize) -> bool {
    offset > 0 && next_item_line(text, offset - 1, offset + 1).is_some()
}

impl<'text> Items<'text> {
    pub(super) fn new(text: &'text str, dialect: Dialect) -> Self {
        Self { text, dialect, lexer: FlLexer::default(), known_failures: FxHashMap::default() }
    }

    /// Where the next item starts at or after `offset`. A string counts as left open if it runs over that place.
    fn next_item(&mut self, mut offset: usize, first_token: usize) -> Failure {
        let mut examined = offset;
        while offset < self.text.len() {
            let token = self.lexer.token(self.text, offset);
            examined = examined.max(token.examined + KEYWORD_LOOKAHEAD);
            let found = match token.kind {
                SyntaxKind::String => next_item_line(self.text, offset, token.end),
                SyntaxKind::SemiSemi => Some(token.end),
                _ => (offset > first_token && starts_item(self.text, offset)).then_some(offset),
            };
            if let Some(item_end) = found {
                return Failure { item_end, examined };
            }
            offset = token.end;
        }
        Failure { item_end: offset, examined: examined.max(offset) }
    }

    fn parse_tolerantly(
        &mut self,
        start: usize,
        state: ParserState,
        end: Failure,
        builder: &mut TreeBuilder,
    ) -> ParsedItem {
        let text = &self.text[..end.item_end];
        let mut parser = Parser::new(text, start, &mut self.lexer, Context::new(self.dialect), false);
        parser.item(state == EXPRESSION_ALLOWED);
        if parser.error.is_none() {
            // The item is whole as far as it goes, so its last token is what drew the next one in.
            let last = parser.previous();
            let error = SyntaxError::malformed(last.range, "this definition runs on into the next one");
            parser.report(if last.kind == SyntaxKind::Semi {
                let error = error.with_hint("`;` means that more of the same expression follows; end with `;;`");
                SyntaxError { replacement: Some(";;".to_owned()), ..error }
            } else {
                error
            });
        }
        let syntax = match parser.error.clone() {
            Some(error) if parser.is_too_deep() => flat_item(text, start, end.item_end, error),
            _ => parser.into_item(builder),
        };
        ParsedItem { syntax, examined: end.examined - start, next_state: EXPRESSION_ALLOWED }
    }
}

impl ItemParser for Items<'_> {
    fn parse(&mut self, start: usize, state: ParserState, builder: &mut TreeBuilder) -> ParsedItem {
        let text = self.text;
        let mut parser = Parser::new(text, start, &mut self.lexer, Context::new(self.dialect), true);
        let first_token = usize::from(parser.range().start());
        if let Some(failure) = self.known_failures.remove(&first_token) {
            return self.parse_tolerantly(start, state, failure, builder);
        }
        parser.item(state == EXPRESSION_ALLOWED);
        let mut cuts = std::mem::take(&mut parser.context.unfinished_lets);
        let examined = parser.examined;
        let Some(error) = parser.error.clone() else {
            let separated = parser.previous().kind == SyntaxKind::SemiSemi;
            let next_state = if separated { EXPRESSION_ALLOWED } else { AFTER_DEFINITION };
            return ParsedItem { syntax: parser.into_item(builder), examined: examined - start, next_state };
        };

        let too_deep = parser.is_too_deep();
        let failed_at = usize::from(parser.range().start());
        let open_string = parser
            .taken()
            .filter(|token| token.kind == SyntaxKind::String)
            .find_map(|token| next_item_line(text, token.range.start().into(), token.range.end().into()));
        let mut failure = self.next_item(failed_at, first_token);
        failure.examined = failure.examined.max(examined + KEYWORD_LOOKAHEAD);
        if too_deep {
            let end = start + text[start..failure.item_end].trim_end().len();
            let syntax = flat_item(text, start, end, error);
            return ParsedItem { syntax, examined: failure.examined - start, next_state: EXPRESSION_ALLOWED };
        }

        cuts.retain(|&offset| offset > first_token && offset < failed_at && starts_item(text, offset));
        cuts.sort_unstable();
        if let Some(open_string) = open_string {
            failure.item_end = cuts.first().map_or(open_string, |&cut| cut.min(open_string));
        } else {
            for pair in cuts.windows(2) {
                self.known_failures.insert(pair[0], Failure { item_end: pair[1], ..failure });
            }
            failure.item_end = cuts.first().copied().unwrap_or(failure.item_end);
        }
        self.parse_tolerantly(start, state, failure, builder)
    }
}
