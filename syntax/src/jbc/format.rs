//! The layout of bytecode that people write. What `javap` printed stays as it is.

use rowan::GreenNodeData;

use crate::ParsedFile;
use crate::SyntaxKind::*;
use crate::format::lines::LineStyle;
use crate::format::{Gap, Piece, Pieces, kind_of};

pub(super) const CODE_COLUMN: u32 = 8;
pub(super) const CASE_COLUMN: u32 = 12;

pub(super) fn format(pieces: &Pieces<'_>) -> Vec<Option<Gap>> {
    if is_listing(pieces.file) {
        return vec![None; pieces.all.len()];
    }
    LineStyle { label: JbcLabel, code_column: CODE_COLUMN, other_indent, is_tight }.format(pieces)
}

pub(super) fn is_listing(file: &ParsedFile) -> bool {
    (0..file.item_count()).any(|index| is_from_listing(&file.item(index).green))
}

fn is_from_listing(node: &GreenNodeData) -> bool {
    node.children().any(|child| match kind_of(child.kind()) {
        Attribute | JbcClassLine | JbcHandlersLine => true,
        Int => kind_of(node.kind()) == JbcLabel,
        _ => child.into_node().is_some_and(is_from_listing),
    })
}

fn other_indent(first: Piece) -> Option<u32> {
    match first.parent {
        JbcHeader | JbcLocals => Some(0),
        JbcCase => Some(CASE_COLUMN),
        _ => None,
    }
}

fn is_tight(before: Piece, after: Piece) -> bool {
    match (before.kind, after.kind) {
        (_, Comma | Colon) | (Hash, _) => true,
        (Comma | LBrace, _) | (_, LBrace | RBrace) => false,
        (Colon, _) if before.parent != JbcInstruction => false,
        // The name of a class or a member may be several tokens.
        _ => before.range.end() == after.range.start(),
    }
}
