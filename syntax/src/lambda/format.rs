//! The layout of the lambda calculus. Every line that goes on with an item is indented, as the grammar needs.

use crate::SyntaxKind::{self, *};
use crate::format::layout::{Anchor, Join};
use crate::format::tree::{Rules, Side, lay_out_items};
use crate::format::{Gap, Pieces};

pub(super) fn format(pieces: &Pieces<'_>) -> Vec<Option<Gap>> {
    lay_out_items(pieces, &Rules { group, join })
}

fn group(node: SyntaxKind) -> Option<Anchor> {
    match node {
        Binding | ApplyExpr | PrefixExpr | LetExpr | TupleExpr | BinaryExpr => Some(Anchor::Column),
        FunExpr => Some(Anchor::Outer),
        _ => None,
    }
}

fn join(node: SyntaxKind, before: Side, after: Side) -> Join {
    match (node, before.kind, after.kind) {
        (_, LParen | Backslash, _) | (_, _, RParen | Comma | Semi | Dot | Colon) | (LiteralExpr, ..) => Join::Tight,
        (TupleExpr, Comma, _) => Join::Fill(1),
        // A `let` that starts an item has its `in` in column 1, which the grammar allows.
        (LetExpr, _, InKw) => Join::Line(0),
        (LetExpr, Semi, _) if after.starts_line => Join::Hard(4),
        (LetExpr, Semi, _) => Join::Line(4),
        (Binding, _, Eq) if after.starts_line => Join::Hard(2),
        (Binding, Eq, LetExpr) => Join::Fill(2),
        (Binding, Eq, _) | (FunExpr, Dot, FunExpr) => Join::Hug(2),
        (FunExpr, Dot, _) | (ApplyExpr | PrefixExpr, ..) | (BinaryExpr, _, Plus | Minus | Star) => Join::Fill(2),
        _ => Join::Space,
    }
}
