//! A typed view of pseudo-assembly. A statement is flat: its kind says its form, and its words fill that in.

use crate::{AstNode, SyntaxKind, SyntaxNode, SyntaxToken};

/// A label's definition, an instruction, data, or a line that could not be read.
#[derive(Debug, Clone)]
pub struct Statement(SyntaxNode);

impl AstNode for Statement {
    fn cast(node: SyntaxNode) -> Option<Self> {
        (node.parent()?.kind() == SyntaxKind::Item).then_some(Self(node))
    }

    fn syntax(&self) -> &SyntaxNode {
        &self.0
    }
}

impl Statement {
    pub fn kind(&self) -> SyntaxKind {
        self.0.kind()
    }

    /// Its mnemonics, operands and signs, in order.
    pub fn words(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        use SyntaxKind::*;
        let is_mark = |kind| matches!(kind, Eq | Star | Comma | Colon | LParen | RParen | LBracket | RBracket);
        crate::ast::tokens(&self.0).filter(move |token| !is_mark(token.kind()))
    }

    /// The text of the comment that follows it on its line.
    pub fn comment(&self) -> Option<String> {
        let following = std::iter::successors(self.0.next_sibling_or_token(), |it| it.next_sibling_or_token());
        let mut on_line = following.map_while(|it| it.into_token()).take_while(|it| !it.text().ends_with(['\n', '\r']));
        on_line.find(|token| token.kind() == SyntaxKind::Comment).map(|token| token.text()[2..].trim().to_owned())
    }

    /// Whether an empty line comes between the statement before and this one.
    pub fn starts_paragraph(&self) -> bool {
        let before = std::iter::successors(self.0.prev_sibling_or_token(), |it| it.prev_sibling_or_token());
        let trivia: Vec<_> = before.map_while(|it| it.into_token()).collect();
        let count = |end: &str| trivia.iter().filter(|token| token.text() == end).count();
        let comments = trivia.iter().rev().skip_while(|token| !token.text().ends_with(['\n', '\r']));
        count("\n").max(count("\r")) > 1 + comments.filter(|token| token.kind() == SyntaxKind::Comment).count()
    }
}
