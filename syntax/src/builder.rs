//! Builds green trees in which equal leaves are shared.
//!
//! Rowan's own builder shares deeper nodes too, but hashes a whole subtree to do so, which is quadratic in its depth.

use rowan::{GreenNode, GreenToken, NodeOrToken};
use rustc_hash::FxHashMap;

use crate::SyntaxKind;

#[derive(Default)]
pub(crate) struct TreeBuilder {
    token_count: u32,
    tokens: FxHashMap<Box<str>, GreenToken>,
    /// Nodes with one child, by that child's address. Each keeps its child alive.
    wrappers: FxHashMap<(SyntaxKind, usize), GreenNode>,
    /// Each unfinished node, with where its children start.
    open: Vec<(SyntaxKind, usize)>,
    children: Vec<NodeOrToken<GreenNode, GreenToken>>,
}

impl TreeBuilder {
    /// Drops whatever is unfinished, and starts an item.
    pub(crate) fn start_item(&mut self) {
        self.open.clear();
        self.children.clear();
        self.start_node(SyntaxKind::Item);
    }

    pub(crate) fn start_node(&mut self, kind: SyntaxKind) {
        self.open.push((kind, self.children.len()));
    }

    /// How many tokens, trivia aside, have been added since the last call.
    pub(crate) fn take_token_count(&mut self) -> u32 {
        std::mem::take(&mut self.token_count)
    }

    pub(crate) fn token(&mut self, kind: SyntaxKind, text: &str) {
        self.token_count += u32::from(!kind.is_trivia());
        let same_text = match self.tokens.get_mut(text) {
            Some(tokens) => tokens,
            None => self.tokens.entry(text.into()).insert_entry(GreenToken::new(raw(kind), text)).into_mut(),
        };
        let token = if same_text.kind() == raw(kind) { same_text.clone() } else { GreenToken::new(raw(kind), text) };
        self.children.push(token.into());
    }

    pub(crate) fn finish_node(&mut self) {
        let Some((kind, first)) = self.open.pop() else { return };
        let only_child = match &self.children[first..] {
            [NodeOrToken::Node(node)] => Some(std::ptr::from_ref(&**node).addr()),
            [NodeOrToken::Token(token)] => Some(std::ptr::from_ref(&**token).addr()),
            _ => None,
        };
        let children = self.children.drain(first..);
        let build = || GreenNode::new(raw(kind), children);
        let node = match only_child {
            Some(address) => self.wrappers.entry((kind, address)).or_insert_with(build).clone(),
            None => build(),
        };
        self.children.push(node.into());
    }

    pub(crate) fn finish_item(&mut self) -> GreenNode {
        self.open.clear();
        GreenNode::new(raw(SyntaxKind::Item), self.children.drain(..))
    }
}

fn raw(kind: SyntaxKind) -> rowan::SyntaxKind {
    rowan::SyntaxKind(kind as u16)
}
