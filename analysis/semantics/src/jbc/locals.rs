//! What each local may hold at a point. It is a persistent tree, so points share all that they agree on.

use std::fmt;
use std::sync::Arc;

use cutaway_syntax::jbc::opcode::Kind;
use rustc_hash::FxHashMap;

const WIDTH: usize = 16;
/// How far to shift a local's number for its index at the root. Each level takes four bits.
const ROOT_SHIFT: u32 = 12;

/// The types that a local has on the paths to a point, or [`Self::NOTHING`] if any path leaves it unset.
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

    fn join(self, other: Self) -> Self {
        if self == Self::NOTHING || other == Self::NOTHING { Self::NOTHING } else { Self(self.0 | other.0) }
    }
}

impl fmt::Display for Holds {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names =
            [(Self::of(Kind::Int), "int"), (Self::of(Kind::Ref), "ref"), (Self::OTHER, "long, float or double")];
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

    /// The locals that every path has set.
    pub(super) fn assigned(&self) -> impl Iterator<Item = (u16, Holds)> {
        (0..=u16::MAX).map(|local| (local, self.get(local))).filter(|&(_, holds)| holds != Holds::NOTHING)
    }
}

/// Joins trees, and remembers each pair of branches: many paths into one point mostly differ from it in the same way.
#[derive(Default)]
pub(super) struct Joiner {
    /// Two branches and their join, by the addresses of those two. Holding them keeps the addresses from being reused.
    known: FxHashMap<[*const Node; 2], [Locals; 3]>,
}

impl Joiner {
    /// How many pairs of branches it has had to compare.
    pub(super) fn work(&self) -> usize {
        self.known.len() * WIDTH
    }

    /// The possibilities of both, which is `old` itself if `new` adds none.
    pub(super) fn join(&mut self, old: &Locals, new: &Locals) -> Locals {
        if old.is_same(new) {
            return old.clone();
        }
        let key = [old, new].map(|tree| Arc::as_ptr(&tree.0));
        let joined = match (&*old.0, &*new.0) {
            (Node::Leaf(a), Node::Leaf(b)) => Node::Leaf(std::array::from_fn(|at| a[at].join(b[at]))),
            _ if let Some([.., joined]) = self.known.get(&key) => return joined.clone(),
            (Node::Branch(a), Node::Branch(b)) => Node::Branch(std::array::from_fn(|at| self.join(&a[at], &b[at]))),
            _ => unreachable!("all trees have the same height"),
        };
        let is_joined = |tree: &&Locals| match (&*tree.0, &joined) {
            (Node::Leaf(a), Node::Leaf(b)) => a == b,
            (Node::Branch(a), Node::Branch(b)) => a.iter().zip(b).all(|(a, b)| a.is_same(b)),
            _ => false,
        };
        let joined = [old, new].into_iter().find(is_joined).cloned().unwrap_or_else(|| Locals(Arc::new(joined)));
        if matches!(*old.0, Node::Branch(_)) {
            self.known.insert(key, [old.clone(), new.clone(), joined.clone()]);
        }
        joined
    }
}
