//! Formatting while typing: which lines a key indents. It changes nothing but the white space that starts a line.

use std::ops::Range;

use rowan::{TextRange, TextSize};

use super::indent::{Cursor, Indenter, Line, Token, indentation, tokens_around};
use super::layout::MOST_INDENT;
use super::{Edit, is_closing_bracket, is_directive, is_opening_bracket};
use crate::{Encoding, ParsedFile, SyntaxKind};

/// Keeps the columns of a line within bounds, whatever a client sends.
const LARGEST_TAB: u32 = 16;

impl ParsedFile {
    /// The keys besides Enter that may move their line. The letters end `done`, `end`, `in`, `with`, `let` and others.
    pub const INDENTING_KEYS: &str = " |)]};:dehnt";

    /// The edits that indent after `key` was typed before `cursor`, in ascending order.
    ///
    /// Enter mends the line that it ended and indents the new one. Another key counts only in its line's first word.
    pub fn formatting_on_type(&self, cursor: TextSize, key: char, tab_size: u32) -> Vec<(TextRange, String)> {
        if self.is_too_large() {
            return Vec::new();
        }
        let line = self.lines().position(self.text(), cursor, Encoding::Utf8).line;
        let tab_size = tab_size.clamp(1, LARGEST_TAB);
        if matches!(key, '\r' | '\n') {
            let Some(ended) = line.checked_sub(1) else { return Vec::new() };
            return Typing::new(self, ended, line + 1, tab_size).after_enter(line);
        }
        let start = self.lines().line_range(self.text(), line).start();
        let typed = self.text().get(start.into()..cursor.into()).unwrap_or_default();
        let word = &typed[indentation(typed).len()..];
        let word = word.strip_suffix(' ').unwrap_or(word);
        if word.is_empty() || word.contains(char::is_whitespace) {
            return Vec::new();
        }
        Typing::new(self, line, line, tab_size).after_key(line, key, cursor)
    }
}

/// Visits lines from the top down, and feeds the indenter the tokens before each.
struct Typing<'file> {
    file: &'file ParsedFile,
    tab_size: u32,
    tokens: Vec<Token<'file>>,
    /// How many of them the indenter has passed.
    passed: usize,
    indenter: Box<dyn Indenter>,
    edits: Vec<Edit>,
}

impl<'file> Typing<'file> {
    fn new(file: &'file ParsedFile, first_line: u32, last_line: u32, tab_size: u32) -> Self {
        let start = file.lines().line_range(file.text(), first_line).start();
        let end = file.lines().line_range(file.text(), last_line).end();
        let tokens = tokens_around(file, start, end, tab_size);
        Self { file, tab_size, tokens, passed: 0, indenter: (file.grammar().indenter)(file), edits: Vec::new() }
    }

    fn after_key(mut self, line: u32, key: char, cursor: TextSize) -> Vec<Edit> {
        let Some(tokens) = self.enter(line) else { return self.edits };
        let is_growing = key.is_alphabetic();
        // A name that is half typed says nothing, since `do` and `don` are on the way to `done`.
        let is_keyword = |first: &Token<'_>| first.kind.text().is_some() && first.end() == cursor.into();
        if !is_growing || self.tokens[tokens].first().is_some_and(is_keyword) {
            self.mend(line, is_growing);
        }
        self.edits
    }

    fn after_enter(mut self, line: u32) -> Vec<Edit> {
        self.mend(line - 1, false);
        let Some(tokens) = self.enter(line) else { return self.edits };
        // The editor closed such a bracket by itself, and what is typed next goes before it.
        if self.tokens[tokens.clone()].first().is_some_and(|first| !is_closing_bracket(first.kind)) {
            self.mend(line, false);
            return self.edits;
        }
        if let Some(column) = self.guess(line) {
            self.indent(line, column);
        }
        // Between a pair of brackets, an editor's Enter gives the closing one a line of its own.
        if tokens.is_empty()
            && self.last_passed().is_some_and(|last| is_opening_bracket(last.kind))
            && self.tokens.get(self.passed).is_some_and(|next| is_closing_bracket(next.kind))
        {
            self.mend(line + 1, false);
        }
        self.edits
    }

    fn last_passed(&self) -> Option<Token<'file>> {
        self.tokens[..self.passed].last().copied()
    }

    /// Passes all before the line, and gives the indices of its tokens, unless it starts in a string or a comment.
    fn enter(&mut self, line: u32) -> Option<Range<usize>> {
        while let Some(&token) = self.tokens.get(self.passed).filter(|token| token.line < line) {
            if !token.kind.is_trivia() {
                self.indenter.take(token);
            }
            self.passed += 1;
        }
        let start = self.file.lines().line_range(self.file.text(), line).start();
        if self.last_passed().is_some_and(|last| last.end() > start.into() || self.indenter.is_unclosed(last)) {
            return None;
        }
        let count = self.tokens[self.passed..].iter().take_while(|token| token.line == line).count();
        Some(self.passed..self.passed + count)
    }

    fn guess(&self, line: u32) -> Option<u32> {
        let Some(last) = self.last_passed() else { return Some(self.indenter.guess(false)?.code) };
        let above = self.file.lines().line_range(self.file.text(), line - 1);
        let is_blank_above = last.end() <= above.start().into();
        let is_comment = last.kind.is_trivia();
        let guess = self.indenter.guess(is_blank_above || (is_comment && last.follows_blank))?;
        if is_comment && last.starts_line && guess.comment.is_none() {
            // What a comment is about follows it.
            return Some(guess.code.min(last.column));
        }
        Some(guess.code)
    }

    fn mend(&mut self, line: u32, is_growing: bool) {
        let Some(tokens) = self.enter(line) else { return };
        let tokens = &self.tokens[tokens];
        let code: Vec<_> = tokens.iter().copied().filter(|token| !token.kind.is_trivia()).collect();
        let column = match tokens.first() {
            None => Some(0),
            Some(&first) if self.indenter.is_unclosed(first) && first.kind != SyntaxKind::String => {
                self.place_comment(first)
            }
            Some(&comment) if code.is_empty() => self.place_comment(comment),
            Some(_) => self.indenter.place(&Line { tokens: &code, is_growing }),
        };
        if let Some(column) = column {
            self.indent(line, column);
        }
    }

    fn place_comment(&self, comment: Token<'_>) -> Option<u32> {
        let heads_next_item = comment.follows_blank && comment.column == 0;
        let goes_on = self.last_passed().is_some_and(|last| last.kind.is_trivia() && last.column == comment.column);
        if heads_next_item || goes_on || is_directive(comment.kind, comment.text) {
            return None;
        }
        self.indenter.guess(comment.follows_blank)?.comment
    }

    /// Moves the line that was entered last.
    fn indent(&mut self, line: u32, column: u32) {
        let column = column.min(MOST_INDENT as u32);
        let range = self.file.lines().line_range(self.file.text(), line);
        let text = &self.file.text()[range];
        let unmarked = text.strip_prefix('\u{FEFF}').unwrap_or(text);
        let old = indentation(unmarked);
        let mut cursor = Cursor::at_start_of(line, self.tab_size);
        cursor.pass(old);
        if cursor.column == column {
            return;
        }
        for token in self.tokens[self.passed..].iter_mut().take_while(|token| token.line == line) {
            token.column = token.column - cursor.column + column;
            token.indent = column;
        }
        let start = range.end() - TextSize::of(unmarked);
        self.edits.push((TextRange::at(start, TextSize::of(old)), " ".repeat(column as usize)));
    }
}
