//! The machinery of typed ASTs: thin views of syntax nodes, whose parts may be missing in broken code.

use rowan::TextRange;

use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

pub trait AstNode: Sized {
    fn cast(node: SyntaxNode) -> Option<Self>;

    fn syntax(&self) -> &SyntaxNode;

    fn range(&self) -> TextRange {
        self.syntax().text_range()
    }
}

pub(crate) fn children<N: AstNode>(parent: &SyntaxNode) -> impl Iterator<Item = N> + use<N> {
    parent.children().filter_map(N::cast)
}

/// The node's own tokens, without trivia.
pub(crate) fn tokens(parent: &SyntaxNode) -> impl Iterator<Item = SyntaxToken> + use<> {
    parent.children_with_tokens().filter_map(|child| child.into_token()).filter(|token| !token.kind().is_trivia())
}

pub(crate) fn has_token(parent: &SyntaxNode, kind: SyntaxKind) -> bool {
    parent.green().children().any(|child| child.kind().0 == kind as u16)
}

/// Declares a struct for each kind of node, with accessors: `name: nth(Type, N)` for one child, `name: all(Type)`
/// for all of a type, `name: has(Kind)` for the presence of a token, and `name: token(N)` for a token.
macro_rules! ast_nodes {
    ($($node:ident { $($accessor:ident: $how:ident $arguments:tt),* })*) => {$(
        #[derive(Debug, Clone)]
        pub struct $node($crate::SyntaxNode);

        impl $crate::AstNode for $node {
            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                (node.kind() == $crate::SyntaxKind::$node).then_some(Self(node))
            }

            fn syntax(&self) -> &$crate::SyntaxNode {
                &self.0
            }
        }

        impl $node {
            $($crate::ast::ast_nodes!(@accessor $accessor $how $arguments);)*
        }
    )*};
    (@accessor $name:ident nth($child:ty, $index:literal)) => {
        pub fn $name(&self) -> Option<$child> {
            $crate::ast::children(&self.0).nth($index)
        }
    };
    (@accessor $name:ident all($child:ty)) => {
        pub fn $name(&self) -> impl Iterator<Item = $child> + use<> {
            $crate::ast::children(&self.0)
        }
    };
    (@accessor $name:ident has($kind:ident)) => {
        pub fn $name(&self) -> bool {
            $crate::ast::has_token(&self.0, $crate::SyntaxKind::$kind)
        }
    };
    (@accessor $name:ident token($index:literal)) => {
        pub fn $name(&self) -> Option<$crate::SyntaxToken> {
            $crate::ast::tokens(&self.0).nth($index)
        }
    };
}

/// Declares an enum of nodes that can stand in the same place.
macro_rules! ast_enum {
    ($name:ident { $($variant:ident($node:ident)),* $(,)? }) => {
        #[derive(Debug, Clone)]
        pub enum $name {
            $($variant($node),)*
        }

        impl $crate::AstNode for $name {
            fn cast(node: $crate::SyntaxNode) -> Option<Self> {
                match node.kind() {
                    $($crate::SyntaxKind::$node => Some(Self::$variant($node(node))),)*
                    _ => None,
                }
            }

            fn syntax(&self) -> &$crate::SyntaxNode {
                match self {
                    $(Self::$variant(node) => &node.0,)*
                }
            }
        }
    };
}

pub(crate) use {ast_enum, ast_nodes};
