//! Indents unfinished s-expressions, as [`super::format`] will once they are whole.

use super::format::{WRAPPER_INDENT, is_wrapped, list_indent};
use super::grammar::DEFINERS;
use crate::ParsedFile;
use crate::SyntaxKind::*;
use crate::format::indent::{Guess, Indenter, Line, Token};

pub(super) fn indenter(file: &ParsedFile) -> Box<dyn Indenter> {
    let margin = if is_wrapped(file) { WRAPPER_INDENT as u32 } else { 0 };
    Box::new(SchemeIndenter { margin, lists: Vec::new(), is_at_start: true })
}

struct SchemeIndenter {
    /// The column of a top-level form.
    margin: u32,
    lists: Vec<OpenList>,
    is_at_start: bool,
}

struct OpenList {
    column: u32,
    /// The column of its parts. `None` before its head.
    indent: Option<u32>,
}

impl SchemeIndenter {
    fn next_column(&self) -> u32 {
        match self.lists.last() {
            Some(list) => list.indent.unwrap_or(list.column + 1),
            None if self.is_at_start => 0,
            None => self.margin,
        }
    }
}

impl Indenter for SchemeIndenter {
    fn take(&mut self, token: Token<'_>) {
        if token.starts_item {
            self.lists.clear();
        }
        if token.kind == RParen {
            self.lists.pop();
            return;
        }
        let is_outermost = self.lists.len() == 1;
        if let Some(list) = self.lists.last_mut().filter(|list| list.indent.is_none()) {
            let head = Some(token.text).filter(|_| token.kind != LParen);
            let is_wrapper = is_outermost && self.margin > 0 && head == Some("program");
            list.indent = Some(if is_wrapper { self.margin } else { list.column + list_indent(head) as u32 });
        }
        if token.kind == LParen {
            self.lists.push(OpenList { column: token.column, indent: None });
        }
        self.is_at_start = false;
    }

    fn guess(&self, _: bool) -> Option<Guess> {
        Some(Guess::certain(self.next_column()))
    }

    fn place(&self, line: &Line<'_>) -> Option<u32> {
        let first = line.first();
        if first.kind != LParen || self.lists.is_empty() {
            return Some(self.next_column());
        }
        // The form above lacks a `)`.
        let is_definition = line.tokens.get(1).is_some_and(|head| DEFINERS.contains(&head.text));
        let is_set_apart = first.follows_blank && first.indent == self.margin;
        Some(if is_definition || is_set_apart { self.margin } else { self.next_column() })
    }
}
