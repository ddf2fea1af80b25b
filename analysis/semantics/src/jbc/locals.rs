//! What each local may hold at a point. It is a persistent tree, so points share all that they agree on.

use std::fmt;
use std::sync::Arc;

use cutaway_syntax::jbc::opcode::Kind;

const WIDTH: usize = 16;
/// How far to shift a local's number for its index at the root. Each level takes four bits.
const ROOT_SHIFT: u32 = 12;

/// A set of possibilities, one for each path.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Holds(u8);

impl Holds {
    pub(super) const NOTHING: Self = Self(1);
    /// A parameter of a type that no supported instruction handles.
    pub(super) const OTHER: Self = Self(8);

    pub(super) fn of(kind: Kind) -> Self {
        Self(if kind == Kind::Int { 2 } else { 4 })
    }

    pub(super) fn includes(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl fmt::Display for Holds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = [
            (Self::of(Kind::Int), "int"),
            (Self::of(Kind::Ref), "ref"),
            (Self::OTHER, "long, float or double"),
            (Self::NOTHING, "unset"),
        ];
        let present: Vec<_> = names.into_iter().filter(|(it, _)| self.includes(*it)).map(|(_, name)| name).collect();
        f.write_str(&present.join(" or "))
    }
}

#[derive(Debug, Clone)]
pub(super) struct Locals(Arc<Node>);

#[derive(Debug, Clone)]
enum Node {
    Leaf([Holds; WIDTH]),
    Branch([Locals; WIDTH]),
}

fn index(local: u16, shift: u32) -> usize {
    usize::from(local >> shift) % WIDTH
}

impl Locals {
    pub(super) fn unset() -> Self {
        let leaf = Self(Arc::new(Node::Leaf([Holds::NOTHING; WIDTH])));
        (0..ROOT_SHIFT / 4).fold(leaf, |child, _| Self(Arc::new(Node::Branch(std::array::from_fn(|_| child.clone())))))
    }

    pub(super) fn get(&self, local: u16) -> Holds {
        let (mut tree, mut shift) = (self, ROOT_SHIFT);
        loop {
            match &*tree.0 {
                Node::Leaf(slots) => return slots[index(local, shift)],
                Node::Branch(children) => (tree, shift) = (&children[index(local, shift)], shift - 4),
            }
        }
    }

    pub(super) fn set(&mut self, local: u16, holds: Holds) {
        if self.get(local) == holds {
            return;
        }
        let (mut tree, mut shift) = (self, ROOT_SHIFT);
        loop {
            match Arc::make_mut(&mut tree.0) {
                Node::Leaf(slots) => return slots[index(local, shift)] = holds,
                Node::Branch(children) => (tree, shift) = (&mut children[index(local, shift)], shift - 4),
            }
        }
    }

    pub(super) fn is_same(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// The possibilities of both, which is `self` itself if `other` adds none. `work` counts the nodes compared.
    pub(super) fn join(&self, other: &Self, work: &mut usize) -> Self {
        if self.is_same(other) {
            return self.clone();
        }
        *work += 1;
        let joined = match (&*self.0, &*other.0) {
            (Node::Leaf(a), Node::Leaf(b)) => Node::Leaf(std::array::from_fn(|at| Holds(a[at].0 | b[at].0))),
            (Node::Branch(a), Node::Branch(b)) => Node::Branch(std::array::from_fn(|at| a[at].join(&b[at], work))),
            _ => unreachable!("all trees have the same height"),
        };
        let is_joined = |tree: &&Self| match (&*tree.0, &joined) {
            (Node::Leaf(a), Node::Leaf(b)) => a == b,
            (Node::Branch(a), Node::Branch(b)) => a.iter().zip(b).all(|(a, b)| a.is_same(b)),
            _ => false,
        };
        [self, other].into_iter().find(is_joined).cloned().unwrap_or_else(|| Self(Arc::new(joined)))
    }

    /// The locals that some path has set.
    pub(super) fn assigned(&self) -> impl Iterator<Item = (u16, Holds)> {
        (0..=u16::MAX).map(|local| (local, self.get(local))).filter(|&(_, holds)| holds != Holds::NOTHING)
    }
}
