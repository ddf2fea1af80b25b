//! The layout of Kleene algebra with tests. Braces hold a block, as in a program.

use crate::SyntaxKind::{self, *};
use crate::format::layout::{Anchor, Join};
use crate::format::tree::{Rules, Side, lay_out_items};
use crate::format::{Gap, Pieces};

pub(super) fn format(pieces: &Pieces<'_>) -> Vec<Option<Gap>> {
    lay_out_items(pieces, &Rules { group, join })
}

fn group(node: SyntaxKind) -> Option<Anchor> {
    match node {
        ParenExpr => Some(Anchor::Outer),
        NameExpr | LiteralExpr | Name | PrefixExpr | KatStar | Item => None,
        _ => Some(Anchor::Column),
    }
}

fn join(node: SyntaxKind, before: Side, after: Side) -> Join {
    match (node, before.kind, after.kind) {
        (_, LParen | Tilde, _) | (_, _, RParen | Semi | Star) => Join::Tight,
        (_, LBrace, _) => Join::Line(2),
        (_, _, RBrace) => Join::Line(0),
        // The two sides of a claim start in one column.
        (KatClaim, _, Eq) if after.starts_line => Join::Hard(4),
        (KatClaim, _, KatBelow) if after.starts_line => Join::Hard(3),
        (KatClaim, _, Eq) => Join::Line(4),
        (KatClaim, _, KatBelow) => Join::Line(3),
        (_, Semi, _) => Join::Line(0),
        (_, _, Plus | KatOr | AndKw | ElseKw) => Join::Fill(0),
        (KatDeclaration, Name, _) => Join::Fill(2),
        (LetItem, Eq, _) => Join::Fill(2),
        (_, ThenKw | DoKw, _) => Join::Hug(2),
        _ => Join::Space,
    }
}
