//! The layout of Subscript. Only its author knows which commands belong together, so lines end where they did.

use rowan::{GreenNodeData, NodeOrToken};

use crate::SyntaxKind::*;
use crate::format::layout::{Anchor, Join, Layout};
use crate::format::{Gap, Pieces, parts};

pub(super) fn format(pieces: &Pieces<'_>) -> Vec<Option<Gap>> {
    let mut layout = Layout::new(pieces).keeping_comment_spacing();
    for index in 0..pieces.items.len() {
        if layout.start_item(index) {
            lay_out(&pieces.item(index).green, pieces, &mut layout, 0);
            layout.join(Join::Hard(0));
        }
    }
    layout.finish()
}

/// `indent` is that of the node's own line, if it starts one.
fn lay_out(node: &GreenNodeData, pieces: &Pieces<'_>, layout: &mut Layout<'_>, mut indent: i8) {
    for part in parts(node) {
        match part {
            NodeOrToken::Node(child) => lay_out(child, pieces, layout, indent),
            NodeOrToken::Token(_) => indent = token(pieces, layout, indent),
        }
    }
}

/// Gives the indentation for the rest of the token's node.
fn token(pieces: &Pieces<'_>, layout: &mut Layout<'_>, indent: i8) -> i8 {
    let (before, Some(index)) = layout.neighbours() else { return indent };
    let piece = pieces.all[index];
    let join = match (before.map(|before| pieces.all[before].kind), piece.kind) {
        (_, RBrace) if piece.line_ends > 0 => Join::Hard(0),
        _ if piece.line_ends > 0 => Join::Hard(indent),
        (Some(SubsSlash | SubsFold | SubsMu | Underscore | LParen), _) | (_, Underscore | RParen | Dot) => Join::Tight,
        _ => Join::Space,
    };
    layout.join_with_comments_at(join, indent);
    if piece.kind == LBrace {
        let ends_line = pieces.all.get(index + 1).is_some_and(|next| next.line_ends > 0 || next.kind == Comment);
        layout.open(if ends_line { Anchor::Outer } else { Anchor::Column });
    }
    layout.token();
    if piece.kind == RBrace {
        layout.close();
    }
    2
}
