//! Terms as flat lists of nodes, each node before its children, with de Bruijn indices.
//!
//! A part is a slice, so it is copied, compared and dropped without recursion, however deep reduction makes it.

use std::sync::Arc;

use smol_str::SmolStr;

use crate::{Item, Site};

pub(super) type Name = Arc<SmolStr>;

/// The place of a node in its term.
pub(super) type At = usize;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Node {
    /// The variable of the binder that is so many further out.
    Bound(u32),
    Free(Name),
    /// A name that stands for another term.
    Defined(Arc<Defined>),
    Lambda(Arc<Binder>),
    /// Its children are the value, which does not see the binder, and the body.
    Let(Arc<Binder>),
    Apply,
    Int(i64),
    Bool(bool),
    Operator(Operator),
}

#[derive(Debug, PartialEq)]
pub(super) struct Binder {
    pub(super) name: SmolStr,
    /// As it was written.
    pub(super) annotation: Option<String>,
}

#[derive(Debug, PartialEq)]
pub(super) struct Defined {
    pub(super) name: SmolStr,
    pub(super) meaning: Meaning,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Meaning {
    Item(Item),
    S,
    K,
    /// An operator that has a name, and is given too few operands.
    Curried(Operator),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operator {
    Add,
    Subtract,
    Multiply,
    IsZero,
    If,
    IfPositive,
    Cwcc,
    /// Of this width.
    Tuple(u32),
    /// From 1.
    Field(u32),
}

impl Operator {
    pub(super) fn arity(self) -> usize {
        match self {
            Self::IsZero | Self::Cwcc | Self::Field(_) => 1,
            Self::Add | Self::Subtract | Self::Multiply => 2,
            Self::If | Self::IfPositive => 3,
            Self::Tuple(width) => width as usize,
        }
    }

    /// The name of one that is written like a function.
    pub(super) fn word(self) -> Option<&'static str> {
        match self {
            Self::IsZero => Some("iszero"),
            Self::If => Some("if"),
            Self::IfPositive => Some("ifp"),
            Self::Cwcc => Some("cwcc"),
            _ => None,
        }
    }

    /// The mark of one that stands between two integers.
    pub(super) fn sign(self) -> Option<&'static str> {
        match self {
            Self::Add => Some("+"),
            Self::Subtract => Some("-"),
            Self::Multiply => Some("*"),
            _ => None,
        }
    }
}

impl Node {
    pub(super) fn lambda(name: &str) -> Self {
        Self::Lambda(Arc::new(Binder { name: name.into(), annotation: None }))
    }

    pub(super) fn free(name: &str) -> Self {
        Self::Free(Arc::new(name.into()))
    }

    pub(super) fn arity(&self) -> usize {
        match self {
            Self::Lambda(_) => 1,
            Self::Let(_) | Self::Apply => 2,
            Self::Operator(operator) => operator.arity(),
            _ => 0,
        }
    }

    /// Whether a term that starts with it is a variable, a constant or a lambda, so that a copy repeats no work.
    pub(super) fn is_free_to_copy(&self) -> bool {
        matches!(self, Self::Bound(_) | Self::Free(_) | Self::Int(_) | Self::Bool(_) | Self::Lambda(_))
    }

    pub(super) fn binder(&self) -> Option<&Arc<Binder>> {
        if let Self::Lambda(binder) | Self::Let(binder) = self { Some(binder) } else { None }
    }

    /// The name that it takes from outside the term.
    pub(super) fn outer_name(&self) -> Option<&str> {
        match self {
            Self::Free(name) => Some(name),
            Self::Defined(defined) => Some(&defined.name),
            Self::Operator(operator) => operator.word(),
            _ => None,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Term {
    pub(super) nodes: Vec<Node>,
    /// For each node, the place after its last descendant.
    ends: Vec<u32>,
    /// For each node, the source that it came from. A term that evaluation made has none.
    pub(super) sites: Vec<Site>,
}

/// A node, with how many binders of the part that is being walked can be seen from it.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    pub(super) at: At,
    pub(super) depth: u32,
    /// The binder whose scope begins here.
    pub(super) enters: Option<At>,
}

impl Term {
    pub(super) fn new(nodes: Vec<Node>, sites: Vec<Site>) -> Self {
        let mut ends = vec![0; nodes.len()];
        for (at, node) in nodes.iter().enumerate().rev() {
            ends[at] = (0..node.arity()).fold(at as u32 + 1, |child, _| ends[child as usize]);
        }
        Self { nodes, ends, sites }
    }

    /// Adds another term after this one, and gives its place.
    pub(super) fn append(&mut self, other: &Self) -> At {
        let start = self.nodes.len();
        self.nodes.extend_from_slice(&other.nodes);
        self.ends.extend(other.ends.iter().map(|end| end + start as u32));
        self.sites.extend_from_slice(&other.sites);
        start
    }

    pub(super) fn end(&self, at: At) -> At {
        self.ends[at] as At
    }

    /// The first child is at `at + 1`.
    pub(super) fn second(&self, at: At) -> At {
        self.end(at + 1)
    }

    pub(super) fn children(&self, at: At) -> impl Iterator<Item = At> {
        let next = move |child: At| (child < self.end(at)).then_some(child);
        std::iter::successors(next(at + 1), move |&child| next(self.end(child)))
    }

    /// The function of a row of applications, and those applications from the innermost out.
    pub(super) fn spine(&self, at: At) -> (At, impl DoubleEndedIterator<Item = At> + ExactSizeIterator + use<>) {
        let head = at + self.nodes[at..].iter().take_while(|&node| *node == Node::Apply).count();
        (head, (at..head).rev())
    }

    /// Every node of the part at `root`, in order.
    pub(super) fn walk(&self, root: At) -> impl Iterator<Item = Visit> {
        // The ends of the scopes that are open, and the binders whose scope is yet to begin.
        let (mut open, mut waiting): (Vec<At>, Vec<(At, At)>) = Default::default();
        (root..self.end(root)).map(move |at| {
            while open.pop_if(|end| *end <= at).is_some() {}
            let enters = waiting.pop_if(|(start, _)| *start == at).map(|(_, binder)| binder);
            open.extend(enters.map(|binder| self.end(binder)));
            match self.nodes[at] {
                Node::Lambda(_) => waiting.push((at + 1, at)),
                Node::Let(_) => waiting.push((self.second(at), at)),
                _ => {}
            }
            Visit { at, depth: open.len() as u32, enters }
        })
    }

    /// Each bound variable, with its binder.
    pub(super) fn uses(&self) -> impl Iterator<Item = (At, At)> {
        let mut scope = Vec::new();
        self.walk(0).filter_map(move |Visit { at, depth, enters }| {
            scope.truncate(depth as usize - usize::from(enters.is_some()));
            scope.extend(enters);
            let Node::Bound(index) = self.nodes[at] else { return None };
            Some((at, scope[(depth - 1 - index) as usize]))
        })
    }

    /// The binders that can be seen from `at`, the outermost first.
    pub(super) fn binders_around(&self, at: At) -> impl DoubleEndedIterator<Item = At> {
        (0..at).filter(move |&outer| match self.nodes[outer] {
            Node::Lambda(_) => at < self.end(outer),
            Node::Let(_) => (self.second(outer)..self.end(outer)).contains(&at),
            _ => false,
        })
    }

    /// The part at `root` as a term of its own. The variables that are bound outside it become free.
    pub(super) fn part(&self, root: At) -> Self {
        let outer: Vec<_> = self.binders_around(root).rev().filter_map(|at| self.nodes[at].binder()).collect();
        let nodes = self.walk(root).map(|Visit { at, depth, .. }| match &self.nodes[at] {
            &Node::Bound(index) if index >= depth => Node::free(&outer[(index - depth) as usize].name),
            node => node.clone(),
        });
        Self::new(nodes.collect(), self.sites[root..self.end(root)].to_vec())
    }

    /// Whether the two differ only in the names of their binders.
    pub(super) fn is_renaming_of(&self, other: &Self) -> bool {
        let is_same = |pair: (&Node, &Node)| match pair {
            (Node::Lambda(_), Node::Lambda(_)) | (Node::Let(_), Node::Let(_)) => true,
            (a, b) => a == b,
        };
        self.nodes.len() == other.nodes.len() && self.nodes.iter().zip(&other.nodes).all(is_same)
    }
}
