//! What a language supplies to indent unfinished code: an [`Indenter`], which reads the tokens before a line.
//!
//! It sees no tree, since the text around the cursor seldom parses, and it sees the columns that the author chose.

use rowan::TextSize;

use super::pieces::is_space;
use crate::words::is_space as is_space_character;
use crate::{Encoding, ParsedFile, SyntaxKind};

/// How many items to go back for one that starts in the margin. The others may be shards of a broken one.
const MOST_ITEMS_BACK: usize = 16;

pub(crate) trait Indenter {
    /// Reads the next token that is not a comment.
    fn take(&mut self, token: Token<'_>);

    /// Where an empty line starts, or `None` to leave it.
    fn guess(&self, follows_blank: bool) -> Option<Guess>;

    /// Where a line with code starts, or `None` to leave it.
    fn place(&self, line: &Line<'_>) -> Option<u32>;

    /// Whether this is a string or a comment that is not closed yet, so that the lines after it may belong to it.
    fn is_unclosed(&self, _: Token<'_>) -> bool {
        false
    }
}

/// Where the next line starts, before anything is known of it.
#[derive(Clone, Copy)]
pub(crate) struct Guess {
    pub(crate) code: u32,
    /// `None` if that depends on what follows the comment.
    pub(crate) comment: Option<u32>,
}

impl Guess {
    pub(crate) fn certain(column: u32) -> Self {
        Self { code: column, comment: Some(column) }
    }

    pub(crate) fn likely(column: u32) -> Self {
        Self { code: column, comment: None }
    }
}

pub(crate) struct Line<'a> {
    /// At least one, and no comments.
    pub(crate) tokens: &'a [Token<'a>],
    /// Whether the cursor touches the first word, which may yet grow from `in` to `incr`.
    pub(crate) is_growing: bool,
}

impl Line<'_> {
    pub(crate) fn first(&self) -> Token<'_> {
        self.tokens[0]
    }

    pub(crate) fn kind_at(&self, index: usize) -> Option<SyntaxKind> {
        self.tokens.get(index).map(|token| token.kind)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Token<'text> {
    pub(crate) kind: SyntaxKind,
    pub(crate) text: &'text str,
    pub(crate) offset: usize,
    pub(crate) line: u32,
    pub(crate) column: u32,
    /// The indentation of its line.
    pub(crate) indent: u32,
    pub(crate) starts_line: bool,
    /// Whether there is a blank line since the last token that is not a comment.
    pub(crate) follows_blank: bool,
    /// In the parser's opinion.
    pub(crate) starts_item: bool,
}

impl Token<'_> {
    pub(crate) fn end(self) -> usize {
        self.offset + self.text.len()
    }

    pub(crate) fn end_column(self) -> u32 {
        self.column + self.text.chars().count() as u32
    }
}

/// The white space that starts `line`.
pub(super) fn indentation(line: &str) -> &str {
    let code = line.trim_start_matches(|it| is_space_character(it) && !matches!(it, '\r' | '\n'));
    &line[..line.len() - code.len()]
}

/// A place in a text, which moves forward.
pub(super) struct Cursor {
    tab_size: u32,
    line: u32,
    pub(super) column: u32,
    indent: u32,
    is_in_indentation: bool,
    has_passed_blank: bool,
    previous: char,
}

impl Cursor {
    pub(super) fn at_start_of(line: u32, tab_size: u32) -> Self {
        Self { tab_size, line, column: 0, indent: 0, is_in_indentation: true, has_passed_blank: false, previous: ' ' }
    }

    pub(super) fn pass(&mut self, text: &str) {
        for character in text.chars() {
            match character {
                '\n' if self.previous == '\r' => {}
                '\r' | '\n' => {
                    self.has_passed_blank |= self.is_in_indentation;
                    self.line += 1;
                    self.column = 0;
                    self.is_in_indentation = true;
                }
                '\u{FEFF}' => {}
                '\t' => self.column += self.tab_size - self.column % self.tab_size,
                _ => self.column += 1,
            }
            self.is_in_indentation &= is_space_character(character);
            if self.is_in_indentation {
                self.indent = self.column;
            }
            self.previous = character;
        }
    }
}

/// The tokens and comments that start before `end`, from the item that holds the last code before `start`.
pub(super) fn tokens_around(file: &ParsedFile, start: TextSize, end: TextSize, tab_size: u32) -> Vec<Token<'_>> {
    let mut tokens = Vec::new();
    let Some(first_item) = first_item(file, start) else { return tokens };
    let text = file.text();
    let mut offset = usize::from(file.item_range(first_item).start());
    let line = file.lines().position(text, file.item_range(first_item).start(), Encoding::Utf8).line;
    let mut cursor = Cursor::at_start_of(line, tab_size);
    cursor.pass(&text[usize::from(file.lines().line_range(text, line).start())..offset]);
    for index in (first_item..file.item_count()).take_while(|&index| file.item_range(index).start() < end) {
        let mut starts_item = true;
        file.item(index).for_each_token(|kind, token| {
            if offset >= end.into() {
                return;
            }
            if !is_space(kind) {
                tokens.push(Token {
                    kind,
                    text: &text[offset..offset + token.len()],
                    offset,
                    line: cursor.line,
                    column: cursor.column,
                    indent: cursor.indent,
                    starts_line: cursor.is_in_indentation,
                    follows_blank: cursor.has_passed_blank,
                    starts_item,
                });
            }
            cursor.pass(token);
            if !is_space(kind) && !kind.is_trivia() {
                starts_item = false;
                cursor.has_passed_blank = false;
            }
            offset += token.len();
        });
    }
    tokens
}

fn first_item(file: &ParsedFile, start: TextSize) -> Option<usize> {
    let nearest = file.item_at(start)?;
    let farthest = nearest.saturating_sub(MOST_ITEMS_BACK);
    let starts_in_margin = |&index: &usize| {
        let code = file.item_range(index).start() + file.item(index).leading_trivia_length();
        code < start && file.text()[..code.into()].ends_with(['\r', '\n'])
    };
    Some((farthest..=nearest).rfind(starts_in_margin).unwrap_or(farthest))
}
