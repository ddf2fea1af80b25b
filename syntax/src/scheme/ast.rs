//! S-expressions as they are written.

use rowan::{NodeOrToken, TextRange};

use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

#[derive(Debug, Clone)]
pub enum Datum {
    Atom(SyntaxToken),
    List(SyntaxNode),
}

/// Those that stand directly in an item or a list.
pub fn data(parent: &SyntaxNode) -> impl Iterator<Item = Datum> + use<> {
    parent.children_with_tokens().filter_map(|child| match child {
        NodeOrToken::Node(node) => (node.kind() == SyntaxKind::SchemeList).then_some(Datum::List(node)),
        NodeOrToken::Token(token) => {
            let is_datum =
                !token.kind().is_trivia() && !matches!(token.kind(), SyntaxKind::LParen | SyntaxKind::RParen);
            is_datum.then_some(Datum::Atom(token))
        }
    })
}

impl Datum {
    pub fn range(&self) -> TextRange {
        match self {
            Self::Atom(token) => token.text_range(),
            Self::List(node) => node.text_range(),
        }
    }

    /// In plain characters.
    pub fn name(&self) -> Option<std::borrow::Cow<'_, str>> {
        let Self::Atom(token) = self else { return None };
        (token.kind() == SyntaxKind::Ident).then(|| super::spelling(token.text()))
    }

    pub fn parts(&self) -> Option<Vec<Self>> {
        if let Self::List(node) = self { Some(data(node).collect()) } else { None }
    }
}
