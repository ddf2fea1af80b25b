//! The layout of pseudo-assembly.

use crate::SyntaxKind::*;
use crate::format::lines::LineStyle;
use crate::format::{Gap, Piece, Pieces};

pub(super) const CODE_COLUMN: u32 = 4;

pub(super) fn format(pieces: &Pieces<'_>) -> Vec<Option<Gap>> {
    LineStyle { label: PasmLabel, code_column: CODE_COLUMN, other_indent: |_| None, is_tight }.format(pieces)
}

/// Between two operands, `*` and `-` are mnemonics, so these are the prefixes.
fn is_tight(before: Piece, after: Piece) -> bool {
    matches!(before.kind, LParen | LBracket | Star | Minus)
        || matches!(after.kind, Comma | Colon | LParen | RParen | LBracket | RBracket)
}
