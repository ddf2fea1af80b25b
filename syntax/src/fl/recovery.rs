//! Finds where each item ends, also when it is broken.
//!
//! An item is first parsed as OCaml would, up to its first error. If there is one, the item is parsed again,
//! tolerantly, with the text cut at the keyword in column 1, such as `let`, that starts the next item.

use rustc_hash::FxHashMap;

use super::Dialect;
use super::grammar::{Context, is_item_keyword};
use super::lexer::FlLexer;
use crate::builder::TreeBuilder;
use crate::items::{ItemParser, ParsedItem, ParserState};
use crate::parser::{Lexer, Parser, flat_item};
use crate::{SyntaxError, SyntaxKind};

// State 0 is the start of the file, the only place for a `#!` line.
/// An expression may start the file or follow `;;`, but may not follow a definition directly.
const EXPRESSION_ALLOWED: ParserState = 1;
const AFTER_DEFINITION: ParserState = 2;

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

    /// Whether the `let` at `offset` has an `in`, and how far it took to tell.
    fn is_local_let(&mut self, offset: usize) -> (bool, usize) {
        let mut parser = Parser::new(self.text, offset, &mut self.lexer, Context::new(self.dialect), true);
        parser.item();
        (parser.context.is_expression, parser.examined)
    }

    /// An indented `let … in` after a whole item belongs to that item, where a `;` is missing. Read as an item of its
    /// own, it would lose the names in scope, and leave the function before it with the wrong type.
    fn with_next_let(
        &mut self,
        whole: ParsedItem,
        start: usize,
        next_let: usize,
        builder: &mut TreeBuilder,
    ) -> ParsedItem {
        let (is_local, examined) = self.is_local_let(next_let);
        if !is_local {
            return ParsedItem { examined: whole.examined.max(examined - start), ..whole };
        }
        // The first tree is dropped, and its tokens with it.
        builder.take_token_count();
        let mut failure = self.next_item(next_let, next_let);
        failure.examined = failure.examined.max(examined);
        self.parse_tolerantly(start, failure, builder)
    }

    fn parse_tolerantly(&mut self, start: usize, end: Failure, builder: &mut TreeBuilder) -> ParsedItem {
        let text = &self.text[..end.item_end];
        let mut parser = Parser::new(text, start, &mut self.lexer, Context::new(self.dialect), false);
        parser.context.margin = Some(parser.indentation().unwrap_or_default());
        parser.item();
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
        let first_range = parser.range();
        let first_token = usize::from(first_range.start());
        if let Some(failure) = self.known_failures.remove(&first_token) {
            return self.parse_tolerantly(start, failure, builder);
        }
        let margin = parser.indentation().unwrap_or_default();
        let may_take_steps = parser.at(SyntaxKind::LetKw) || !is_item_keyword(parser.current());
        parser.item();
        let mut cuts = std::mem::take(&mut parser.context.unfinished_lets);
        let examined = parser.examined;
        let Some(error) = parser.error.clone() else {
            let separated = parser.previous().kind == SyntaxKind::SemiSemi;
            let next_state = if separated { EXPRESSION_ALLOWED } else { AFTER_DEFINITION };
            let next = usize::from(parser.range().start());
            let may_go_on =
                may_take_steps && !separated && parser.at(SyntaxKind::LetKw) && parser.indentation() > Some(margin);
            if parser.context.is_expression && state == AFTER_DEFINITION {
                let error = SyntaxError::malformed(first_range, "an expression cannot follow a definition directly");
                parser.error = Some(error.with_hint("put `;;` before the expression, or `let () =` if it gives `()`"));
            }
            let whole = ParsedItem { syntax: parser.into_item(builder), examined: examined - start, next_state };
            if may_go_on {
                return self.with_next_let(whole, start, next, builder);
            }
            return whole;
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
        self.parse_tolerantly(start, failure, builder)
    }
}
