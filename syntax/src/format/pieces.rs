//! A file as the tokens and comments that formatting moves, without the white space between them.

use std::ops::Range;

use rowan::{GreenNodeData, GreenTokenData, NodeOrToken, TextRange, TextSize};

use crate::{ParsedFile, SyntaxKind};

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
    /// The pieces of each item.
    pub(crate) items: Vec<Range<usize>>,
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
        let mut pieces = Self { file, all: Vec::new(), items: Vec::new() };
        for index in 0..file.item_count() {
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
                    let after = self.all.last().map_or(0.into(), |last| last.range.end());
                    let space = &self.file.text()[TextRange::new(after, offset)];
                    let count = space.matches(['\r', '\n']).count() - space.matches("\r\n").count();
                    self.all.push(Piece { kind, parent: kind_of(node.kind()), range, line_ends: count.min(2) as u8 });
                }
            }
            offset = range.end();
        }
    }

    pub(crate) fn text(&self, index: usize) -> &'file str {
        &self.file.text()[self.all[index].range]
    }

    /// One past the last piece, this is the space that ends the file. A byte-order mark is no part of any.
    pub(crate) fn space_before(&self, index: usize) -> TextRange {
        let text = self.file.text();
        let end = self.all.get(index).map_or(TextSize::of(text), |piece| piece.range.start());
        let start = match index.checked_sub(1) {
            Some(before) => self.all[before].range.end(),
            None if text.starts_with('\u{FEFF}') => TextSize::of('\u{FEFF}').min(end),
            None => 0.into(),
        };
        TextRange::new(start, end)
    }

    /// As many spaces as there are before a comment that ends a line, since its author may have lined it up.
    pub(super) fn spaces_before_comment(&self, index: usize) -> u32 {
        self.file.text()[self.space_before(index)].chars().count().max(1) as u32
    }
}
