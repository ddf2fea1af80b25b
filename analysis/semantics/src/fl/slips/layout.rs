//! An item's tokens with their columns, and edits that keep to its indentation.

use cutaway_syntax::SyntaxKind::{self, *};
use cutaway_syntax::{ItemSyntax, TextRange, TextSize};

use super::Edit;

const TAB_WIDTH: u32 = 8;

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) kind: SyntaxKind,
    pub(super) range: TextRange,
    pub(super) column: u32,
    /// The column of the first token on its line.
    pub(super) indentation: u32,
    /// The index of that token.
    pub(super) line_start: usize,
    pub(super) starts_line: bool,
}

/// White space and comments are left out.
pub(super) struct Layout {
    pub(super) tokens: Vec<Token>,
}

impl Layout {
    pub(super) fn new(syntax: &ItemSyntax) -> Self {
        let mut tokens = Vec::with_capacity(64);
        let mut offset = TextSize::default();
        let mut column = 0;
        let mut line = None;
        syntax.for_each_token(|kind, text| {
            let range = TextRange::at(offset, TextSize::of(text));
            offset = range.end();
            if !kind.is_trivia() {
                let starts_line = line.is_none();
                let (line_start, indentation) = *line.get_or_insert((tokens.len(), column));
                tokens.push(Token { kind, range, column, indentation, line_start, starts_line });
            }
            for character in text.chars() {
                column = match character {
                    '\n' | '\r' => 0,
                    '\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
                    _ => column + 1,
                };
                if column == 0 && kind.is_trivia() {
                    line = None;
                }
            }
        });
        Self { tokens }
    }

    /// `Eof` past the last token.
    pub(super) fn kind(&self, token: usize) -> SyntaxKind {
        self.tokens.get(token).map_or(Eof, |token| token.kind)
    }

    /// `Eof` before the first token.
    pub(super) fn kind_before(&self, token: usize) -> SyntaxKind {
        token.checked_sub(1).map_or(Eof, |before| self.kind(before))
    }

    pub(super) fn range(&self, token: usize) -> TextRange {
        self.tokens[token].range
    }

    pub(super) fn indices(&self) -> std::ops::Range<usize> {
        0..self.tokens.len()
    }

    /// The first token that ends after `offset`, or else the last.
    pub(super) fn index_at(&self, offset: TextSize) -> usize {
        let index = self.tokens.partition_point(|token| token.range.end() <= offset);
        index.min(self.tokens.len().saturating_sub(1))
    }

    pub(super) fn token_at(&self, offset: TextSize) -> Token {
        self.tokens[self.index_at(offset)]
    }

    /// The last token, leaving out a `;;` that ends the item.
    pub(super) fn last(&self) -> usize {
        self.tokens.iter().rposition(|token| token.kind != SemiSemi).unwrap_or_default()
    }

    /// Whether every bracket, loop and local `let` has its closer, to judge by their numbers.
    pub(super) fn is_balanced(&self) -> bool {
        let count = |is_such: fn(SyntaxKind) -> bool| self.tokens.iter().skip(1).filter(|it| is_such(it.kind)).count();
        count(|kind| is_opener(kind) || kind == LetKw) <= count(|kind| is_closer(kind) || kind == InKw)
    }

    /// From the token to the last one on its line.
    pub(super) fn rest_of_line(&self, token: usize) -> TextRange {
        let more = self.tokens[token + 1..].iter().take_while(|token| !token.starts_line).count();
        self.range(token).cover(self.range(token + more))
    }

    pub(super) fn before(&self, token: usize, text: &str) -> Edit {
        (TextRange::empty(self.range(token).start()), text.to_owned())
    }

    pub(super) fn after(&self, token: usize, text: &str) -> Edit {
        (TextRange::empty(self.range(token).end()), text.to_owned())
    }

    /// Writes a word such as `end` after `last`: under the line of `opener`, unless they share that line.
    pub(super) fn closing(&self, text: &str, opener: usize, last: usize, word: &str) -> Edit {
        if self.tokens[last].line_start <= opener {
            return self.after(last, &format!(" {word}"));
        }
        let line = text[..self.range(opener).start().into()].rsplit(['\n', '\r']).next().unwrap_or_default();
        let margin = &line[..line.len() - line.trim_start_matches([' ', '\t']).len()];
        self.after(last, &format!("{}{margin}{word}", crate::fl::assist::line_end(text)))
    }
}

pub(super) fn is_opener(kind: SyntaxKind) -> bool {
    matches!(kind, LParen | LBracket | LArray | LBrace | BeginKw | ForKw | WhileKw)
}

pub(super) fn is_closer(kind: SyntaxKind) -> bool {
    matches!(kind, RParen | RBracket | RArray | RBrace | EndKw | DoneKw)
}

fn is_word(kind: SyntaxKind) -> bool {
    matches!(kind, Ident | UpperIdent | Int | SizedInt | Float | Char | String | TrueKw | FalseKw | Underscore)
}

pub(super) fn ends_expression(kind: SyntaxKind) -> bool {
    is_word(kind) || is_closer(kind) || kind == TypeVar
}

/// A sign is left out, as it more often continues a sum.
pub(super) fn starts_statement(kind: SyntaxKind) -> bool {
    is_word(kind)
        || is_opener(kind)
        || matches!(kind, PrefixOp | LetKw | IfKw | MatchKw | TryKw | AssertKw | FunKw | FunctionKw | MutableKw)
}
