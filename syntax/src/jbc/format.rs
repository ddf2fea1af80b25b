//! The layout of bytecode that people write. What `javap` printed stays as it is.

use crate::SyntaxKind::*;
use crate::format::lines::LineStyle;
use crate::format::{Gap, Piece, Pieces};

const CODE_COLUMN: u32 = 8;

pub(super) fn format(pieces: &Pieces<'_>) -> Vec<Option<Gap>> {
    if pieces.all.iter().any(is_from_listing) {
        return vec![None; pieces.all.len()];
    }
    LineStyle { label: JbcLabel, code_column: CODE_COLUMN, other_indent, is_tight }.format(pieces)
}

fn is_from_listing(piece: &Piece) -> bool {
    matches!((piece.kind, piece.parent), (Attribute | JbcClassLine | JbcHandlersLine, _) | (Int, JbcLabel))
}

fn other_indent(first: Piece) -> Option<u32> {
    match first.parent {
        JbcHeader | JbcLocals => Some(0),
        JbcCase => Some(CODE_COLUMN + 4),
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
