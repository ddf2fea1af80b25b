//! A formatter for a language whose layout follows from the kinds of a node and of two neighbours in it.

use rowan::{GreenNodeData, NodeOrToken};

use super::layout::{Anchor, Join, Layout};
use super::{Gap, Pieces, kind_of, parts};
use crate::SyntaxKind;

pub(crate) struct Rules {
    /// Whether the node's lines are broken together, and from where they are indented.
    pub(crate) group: fn(SyntaxKind) -> Option<Anchor>,
    /// What stands between two children of a node.
    pub(crate) join: fn(SyntaxKind, Side, Side) -> Join,
}

#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub(crate) kind: SyntaxKind,
    /// In the source.
    pub(crate) starts_line: bool,
}

pub(crate) fn lay_out_items(pieces: &Pieces<'_>, rules: &Rules) -> Vec<Option<Gap>> {
    let mut layout = Layout::new(pieces).keeping_comment_spacing();
    for index in 0..pieces.items.len() {
        if layout.start_item(index) {
            layout.join(Join::Hard(0));
            lay_out(&pieces.item(index).green, pieces, rules, &mut layout);
        }
    }
    layout.finish()
}

fn lay_out(node: &GreenNodeData, pieces: &Pieces<'_>, rules: &Rules, layout: &mut Layout<'_>) {
    let (kind, mut previous) = (kind_of(node.kind()), None);
    let anchor = (rules.group)(kind);
    anchor.into_iter().for_each(|anchor| layout.open(anchor));
    for part in parts(node) {
        let starts_line = layout.neighbours().1.is_some_and(|next| pieces.all[next].line_ends > 0);
        let side = Side { kind: kind_of(part.kind()), starts_line };
        if let Some(before) = previous.replace(side) {
            layout.join((rules.join)(kind, before, side));
        }
        match part {
            NodeOrToken::Node(child) => lay_out(child, pieces, rules, layout),
            NodeOrToken::Token(_) => layout.token(),
        }
    }
    anchor.into_iter().for_each(|_| layout.close());
}
