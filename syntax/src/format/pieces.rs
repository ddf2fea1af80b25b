//! A file as the tokens and comments that formatting moves, without the white space between them.

use std::ops::Range;

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken, TextRange, TextSize};

use crate::{ItemSyntax, ParsedFile, SyntaxKind};

#[derive(Clone, Copy)]
pub(crate) struct Piece {
    pub(crate) kind: SyntaxKind,
    pub(crate) parent: SyntaxKind,
    pub(crate) range: TextRange,
    /// The line ends before it, counted up to 2, which is a blank line.
    pub(crate) line_ends: u8,
}

pub(crate) struct Pieces<'file> {
    pub(crate) file: &'file ParsedFile,
    pub(crate) all: Vec<Piece>,
    /// The pieces of each item that is to be laid out.
    pub(crate) items: Vec<Range<usize>>,
    /// The index in the file of the first of those.
    pub(crate) first_item: usize,
    /// Their text.
    pub(super) range: TextRange,
}

pub(super) fn is_space(kind: SyntaxKind) -> bool {
    matches!(kind, SyntaxKind::Whitespace | SyntaxKind::JbcLineEnd)
}

pub(crate) fn kind_of(raw: rowan::SyntaxKind) -> SyntaxKind {
    SyntaxKind::ALL[usize::from(raw.0)]
}

/// The children of a node, without trivia and empty nodes.
pub(crate) fn parts(
    node: &GreenNodeData,
) -> impl DoubleEndedIterator<Item = NodeOrToken<&GreenNodeData, &GreenTokenData>> {
    node.children().filter(|child| !kind_of(child.kind()).is_trivia() && child.text_len() > 0.into())
}

impl<'file> Pieces<'file> {
    pub(super) fn new(file: &'file ParsedFile) -> Self {
        Self::of_items(file, 0..file.item_count())
    }

    pub(super) fn of_items(file: &'file ParsedFile, items: Range<usize>) -> Self {
        let range = items.clone().map(|index| file.item_range(index)).reduce(TextRange::cover).unwrap_or_default();
        let mut pieces = Self { file, all: Vec::new(), items: Vec::new(), first_item: items.start, range };
        for index in items {
            let first = pieces.all.len();
            pieces.add(&file.item(index).green, file.item_range(index).start());
            pieces.items.push(first..pieces.all.len());
        }
        pieces
    }

    fn add(&mut self, node: &GreenNodeData, mut offset: TextSize) {
        for child in node.children() {
            let (kind, range) = (kind_of(child.kind()), TextRange::at(offset, child.text_len()));
            match child {
                NodeOrToken::Node(child) => self.add(child, offset),
                NodeOrToken::Token(_) if is_space(kind) => {}
                NodeOrToken::Token(_) => {
                    let after = self.all.last().map_or(self.range.start(), |last| last.range.end());
                    let space = &self.file.text()[TextRange::new(after, offset)];
                    let count = space.matches(['\r', '\n']).count() - space.matches("\r\n").count();
                    self.all.push(Piece { kind, parent: kind_of(node.kind()), range, line_ends: count.min(2) as u8 });
                }
            }
            offset = range.end();
        }
    }

    /// `index` counts as in [`Self::items`].
    pub(crate) fn item(&self, index: usize) -> &'file ItemSyntax {
        self.file.item(self.first_item + index)
    }

    pub(crate) fn text(&self, index: usize) -> &'file str {
        &self.file.text()[self.all[index].range]
    }

    /// One past the last piece, this is the space that ends the file. A byte-order mark is no part of any.
    pub(crate) fn space_before(&self, index: usize) -> TextRange {
        let text = self.file.text();
        let end = self.all.get(index).map_or(self.range.end(), |piece| piece.range.start());
        let start = match index.checked_sub(1) {
            Some(before) => self.all[before].range.end(),
            None if self.first_item == 0 && text.starts_with('\u{FEFF}') => TextSize::of('\u{FEFF}').min(end),
            None => self.range.start(),
        };
        TextRange::new(start, end)
    }

    /// Whether this comment has a line to itself, right under the start of the comment before it.
    pub(super) fn is_under_comment(&self, index: usize) -> bool {
        let column = |index: usize| {
            let before = &self.file.text()[..self.all[index].range.start().into()];
            before.chars().rev().take_while(|it| !matches!(it, '\r' | '\n' | '\u{FEFF}')).count()
        };
        index > 0
            && self.all[index - 1..=index].iter().all(|piece| piece.kind == SyntaxKind::Comment)
            && self.all[index].line_ends == 1
            && self.all.get(index + 1).is_none_or(|next| next.line_ends > 0)
            && column(index - 1) == column(index)
    }

    /// As many spaces as there are before a comment that ends a line, since its author may have lined it up.
    pub(super) fn spaces_before_comment(&self, index: usize) -> u32 {
        self.file.text()[self.space_before(index)].chars().count().max(1) as u32
    }
}
