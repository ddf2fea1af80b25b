//! Stack types. All those of a method share one tree, so a type takes constant space however deep it is.

use cutaway_syntax::jbc::opcode::Kind;

/// How many elements are compared at a time.
const WINDOW: u32 = u64::BITS;

/// What lies under the known elements, from the most specific to the least.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rest {
    Empty,
    /// `'a`, where different stacks have met.
    Any,
    /// `_`, after an error. It gives whatever is asked of it, so that the error does not spread.
    Lost,
}

/// The top `known` elements of a node's list, over `rest`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Stack {
    node: u32,
    pub(super) known: u32,
    pub(super) rest: Rest,
}

impl Stack {
    pub(super) const EMPTY: Self = Self { node: 0, known: 0, rest: Rest::Empty };
    pub(super) const LOST: Self = Self { rest: Rest::Lost, ..Self::EMPTY };
}

#[derive(Debug, Default, PartialEq)]
struct Node {
    /// The top [`WINDOW`] elements, with a 1 for each `ref` and the top in the lowest bit.
    window: u64,
    below: u32,
    below_window: u32,
    /// This list with an `int` or a `ref` on top, or 0 before that is needed.
    above: [u32; 2],
}

/// Node 0 is the empty list.
#[derive(Debug, PartialEq)]
pub(super) struct Stacks(Vec<Node>);

impl Stacks {
    pub(super) fn new() -> Self {
        Self(vec![Node::default()])
    }

    fn node(&self, id: u32) -> &Node {
        &self.0[id as usize]
    }

    pub(super) fn push(&mut self, stack: Stack, kind: Kind) -> Stack {
        let (below, bit) = (stack.node, usize::from(kind == Kind::Ref));
        if self.node(below).above[bit] == 0 {
            let below_window = (1..WINDOW).fold(below, |id, _| self.node(id).below);
            let window = self.node(below).window << 1 | bit as u64;
            self.0[below as usize].above[bit] = self.0.len() as u32;
            self.0.push(Node { window, below, below_window, above: [0; 2] });
        }
        Stack { node: self.node(below).above[bit], known: stack.known + 1, ..stack }
    }

    pub(super) fn pop(&self, stack: Stack) -> Option<(Kind, Stack)> {
        let node = self.node(stack.node);
        let kind = if node.window & 1 == 1 { Kind::Ref } else { Kind::Int };
        Some((kind, Stack { node: node.below, known: stack.known.checked_sub(1)?, ..stack }))
    }

    /// The known elements, from the top.
    pub(super) fn elements(&self, stack: Stack) -> impl Iterator<Item = Kind> {
        std::iter::successors(self.pop(stack), |&(_, below)| self.pop(below)).map(|(kind, _)| kind)
    }

    fn common_top(&self, a: Stack, b: Stack) -> u32 {
        let (limit, mut length, mut nodes) = (a.known.min(b.known), 0, [a.node, b.node]);
        while length < limit && nodes[0] != nodes[1] {
            let difference = self.node(nodes[0]).window ^ self.node(nodes[1]).window;
            if difference != 0 {
                return limit.min(length + difference.trailing_zeros());
            }
            (length, nodes) = (length + WINDOW, nodes.map(|id| self.node(id).below_window));
        }
        limit
    }

    pub(super) fn are_equal(&self, a: Stack, b: Stack) -> bool {
        (a.known, a.rest) == (b.known, b.rest) && self.common_top(a, b) == a.known
    }

    /// The most specific type of both. It is `a` itself if that will do.
    pub(super) fn join(&self, a: Stack, b: Stack) -> Stack {
        if self.are_equal(a, b) {
            return a;
        }
        Stack { node: a.node, known: self.common_top(a, b), rest: a.rest.max(b.rest).max(Rest::Any) }
    }

    /// Shows at most `limit` elements, and counts the others.
    pub(super) fn show(&self, stack: Stack, limit: u32) -> String {
        let mut text: String = self.elements(stack).take(limit as usize).flat_map(|it| [it.name(), " :: "]).collect();
        if stack.known > limit {
            text += &format!("… {} more :: ", stack.known - limit);
        }
        text + match stack.rest {
            Rest::Empty => "empty",
            Rest::Any => "'a",
            Rest::Lost => "_",
        }
    }
}
