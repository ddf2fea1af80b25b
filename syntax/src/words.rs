//! A lexer for the languages of words, numbers, a few marks and `--` comments, and a look ahead for where an item
//! ends.

use crate::parser::{Lexed, Lexer};
use crate::{SyntaxKind, stray};

/// One character past its end decides a token.
pub(crate) const LOOKAHEAD: usize = 4;

#[derive(Clone, Copy)]
pub(crate) struct WordLexer {
    /// Of two that start alike, the longer comes first.
    pub(crate) marks: &'static [(&'static str, SyntaxKind)],
    pub(crate) keywords: &'static [(&'static str, SyntaxKind)],
}

pub(crate) fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\r' | '\n' | '\x0C' | '\u{A0}' | '\u{202F}' | '\u{2009}' | '\u{FEFF}')
}

/// Whether a name may hold it. `λx` is two tokens.
pub fn is_name_letter(character: char) -> bool {
    (character.is_alphanumeric() && character != 'λ') || matches!(character, '_' | '\'')
}

/// The length of the start of `text` whose characters all pass.
pub(crate) fn span(text: &str, passes: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(passes).len()
}

impl Lexer for WordLexer {
    fn token(&mut self, text: &str, start: usize) -> Lexed {
        let rest = &text[start..];
        let (kind, length) = if rest.starts_with(is_space) {
            (SyntaxKind::Whitespace, span(rest, is_space))
        } else if rest.starts_with("--") {
            (SyntaxKind::Comment, span(rest, |it| !matches!(it, '\r' | '\n')))
        } else if rest.starts_with(|first: char| first.is_ascii_digit()) {
            (SyntaxKind::Int, span(rest, is_name_letter))
        } else if rest.starts_with(|first: char| is_name_letter(first) && first != '\'') {
            let word = &rest[..span(rest, is_name_letter)];
            (self.keywords.iter().find(|it| it.0 == word).map_or(SyntaxKind::Ident, |it| it.1), word.len())
        } else if let Some(&(mark, kind)) = self.marks.iter().find(|(mark, _)| rest.starts_with(mark)) {
            // `#t` and `#2` are one token each.
            (kind, mark.len() + if kind == SyntaxKind::Hash { span(&rest[1..], is_name_letter) } else { 0 })
        } else {
            return stray::token(text, start);
        };
        Lexed { kind, end: start + length, examined: start + length + LOOKAHEAD, error: None }
    }
}

/// Steps through tokens, and notes how far it has looked.
pub(crate) struct Scanner<'text, L> {
    pub(crate) text: &'text str,
    lexer: L,
    pub(crate) examined: usize,
}

impl<'text, L: Lexer> Scanner<'text, L> {
    pub(crate) fn new(text: &'text str, lexer: L, start: usize) -> Self {
        Self { text, lexer, examined: start }
    }

    /// The kind, start and end of the next token that is not trivia.
    pub(crate) fn after(&mut self, mut offset: usize) -> Option<(SyntaxKind, usize, usize)> {
        while offset < self.text.len() {
            let token = self.lexer.token(self.text, offset);
            self.examined = self.examined.max(token.examined);
            if !token.kind.is_trivia() {
                return Some((token.kind, offset, token.end));
            }
            offset = token.end;
        }
        None
    }

    /// The text and the end of that token.
    pub(crate) fn word_after(&mut self, offset: usize) -> Option<(&'text str, usize)> {
        self.after(offset).map(|(_, start, end)| (&self.text[start..end], end))
    }
}
