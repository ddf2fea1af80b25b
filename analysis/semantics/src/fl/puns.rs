//! The words that mean two things at once: the `x` of `{ x }`, of `{ x : t }` and of `let* x in`.

use cutaway_syntax::fl::ast;
use cutaway_syntax::{AstNode, SyntaxKind, SyntaxNode};

use crate::facts::Pun;

pub(super) fn puns(root: &SyntaxNode) -> Vec<Pun> {
    root.descendants().filter_map(|node| pun(&node)).collect()
}

fn pun(node: &SyntaxNode) -> Option<Pun> {
    let is_field = matches!(node.kind(), SyntaxKind::FieldInit | SyntaxKind::FieldPat);
    let is_operand = node.kind() == SyntaxKind::Binding && node.parent()?.kind() == SyntaxKind::LetOperatorExpr;
    if !(is_field || is_operand) || node.children_with_tokens().any(|child| child.kind() == SyntaxKind::Eq) {
        return None;
    }
    let name = node.first_child()?.children().find_map(ast::Name::cast)?;
    let annotation = node.children().find_map(ast::Type::cast);
    Some(Pun { word: name.range(), is_field, annotation_end: annotation.map(|ty| ty.range().end()) })
}
