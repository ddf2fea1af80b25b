//! The types of Subscript's values and stacks, as immutable terms that share their parts.
//!
//! Sharing lets each command keep the whole stack before and after it, and each item hand its stack to the next, at
//! a cost that does not grow with the stack's depth.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;

use crate::Item;
use crate::types::MAX_TYPE_NODES;

/// Stands for a value's type or, at the end of a stack, for the part that a block might yet be widened by.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Variable {
    /// `None` while its own item is being checked.
    pub(super) owner: Option<Item>,
    pub(super) index: u32,
}

#[derive(Debug)]
pub(super) enum Term {
    Int,
    /// A block, from one stack to another.
    Arrow(Ty, Ty),
    /// Only annotations make these, so they hold no variable.
    Mu(SmolStr, Ty),
    /// Refers to the `mu` that is so many further out than the nearest.
    Bound(SmolStr, u32),
    Empty,
    /// A stack: its top, and the rest.
    Push(Ty, Ty),
    Variable(Variable),
    /// A value or a stack that an error has hidden. It fits everything.
    Unknown,
}

#[derive(Debug)]
struct Node {
    term: Term,
    /// Written out, without looking into variables.
    size: u32,
    hash: u64,
    has_variables: bool,
    has_unowned_variables: bool,
    /// How many `mu`s around it are needed to bind all of its names.
    binders_needed: u32,
}

#[derive(Debug, Clone)]
pub(super) struct Ty(Arc<Node>);

impl Ty {
    pub(super) fn new(term: Term) -> Self {
        let hash = |tag: u8, a: u64, b: u64| FxBuildHasher.hash_one((tag, a, b));
        let (hash, parts, binders_needed) = match &term {
            Term::Int => (1, [None, None], 0),
            Term::Empty => (2, [None, None], 0),
            Term::Unknown => (3, [None, None], 0),
            Term::Variable(variable) => (FxBuildHasher.hash_one(variable), [None, None], 0),
            Term::Bound(_, index) => (hash(4, (*index).into(), 0), [None, None], index + 1),
            Term::Mu(_, body) => (hash(5, body.0.hash, 0), [Some(body), None], body.0.binders_needed.saturating_sub(1)),
            Term::Arrow(a, b) | Term::Push(a, b) => {
                (hash(6, a.0.hash, b.0.hash), [Some(a), Some(b)], a.0.binders_needed.max(b.0.binders_needed))
            }
        };
        let parts = || parts.into_iter().flatten();
        let size = parts().fold(1, |size: u32, part| size.saturating_add(part.0.size));
        let has_variables = matches!(term, Term::Variable(_)) || parts().any(Self::has_variables);
        let has_unowned_variables =
            matches!(term, Term::Variable(Variable { owner: None, .. })) || parts().any(Self::has_unowned_variables);
        Self(Arc::new(Node { term, size, hash, has_variables, has_unowned_variables, binders_needed }))
    }

    pub(super) fn unknown() -> Self {
        Self::new(Term::Unknown)
    }

    /// `values` lists the top first.
    pub(super) fn stack(values: impl IntoIterator<Item = Self, IntoIter: DoubleEndedIterator>, rest: Self) -> Self {
        values.into_iter().rfold(rest, |rest, top| Self::new(Term::Push(top, rest)))
    }

    pub(super) fn term(&self) -> &Term {
        &self.0.term
    }

    pub(super) fn top(&self) -> Option<&Self> {
        if let Term::Push(top, _) = self.term() { Some(top) } else { None }
    }

    /// Tells nodes apart for as long as they live.
    pub(super) fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(super) fn has_variables(&self) -> bool {
        self.0.has_variables
    }

    pub(super) fn has_unowned_variables(&self) -> bool {
        self.0.has_unowned_variables
    }

    pub(super) fn is_too_large(&self) -> bool {
        self.0.size > MAX_TYPE_NODES
    }

    /// For `mu X. t`, that is `t` with the whole in the place of `X`. The whole is closed, so nothing is captured.
    pub(super) fn unfolded(&self) -> Option<Self> {
        let Term::Mu(_, body) = self.term() else { return None };
        Some(body.substitute(0, self))
    }

    fn substitute(&self, index: u32, whole: &Self) -> Self {
        match self.term() {
            _ if self.0.binders_needed <= index => self.clone(),
            Term::Mu(name, body) => Self::new(Term::Mu(name.clone(), body.substitute(index + 1, whole))),
            Term::Arrow(a, b) => Self::new(Term::Arrow(a.substitute(index, whole), b.substitute(index, whole))),
            Term::Push(a, b) => Self::new(Term::Push(a.substitute(index, whole), b.substitute(index, whole))),
            _ => whole.clone(),
        }
    }
}

/// What is known of variables at some point.
pub(super) trait Solution {
    fn get(&self, variable: Variable) -> Option<Ty>;

    /// Follows variables until the outermost form is known, or cannot be.
    fn head(&self, ty: &Ty) -> Ty {
        let mut ty = ty.clone();
        while let Term::Variable(variable) = *ty.term()
            && let Some(next) = self.get(variable)
        {
            ty = next;
        }
        ty
    }

    /// A stack's values from the top, and what it ends in.
    fn split(&self, stack: &Ty) -> (Vec<Ty>, Ty) {
        let (mut values, mut rest) = (Vec::new(), self.head(stack));
        while let Term::Push(top, under) = rest.term() {
            values.push(top.clone());
            rest = self.head(under);
        }
        (values, rest)
    }
}

/// Equal as written, names included. Whether two types fit is for unification to say.
impl PartialEq for Ty {
    fn eq(&self, other: &Self) -> bool {
        let mut pairs = vec![(self, other)];
        while let Some((left, right)) = pairs.pop() {
            match (left.term(), right.term()) {
                _ if left.address() == right.address() => {}
                _ if left.0.hash != right.0.hash => return false,
                (Term::Int, Term::Int) | (Term::Empty, Term::Empty) | (Term::Unknown, Term::Unknown) => {}
                (Term::Variable(a), Term::Variable(b)) if a == b => {}
                (Term::Bound(_, a), Term::Bound(_, b)) if a == b => {}
                (Term::Mu(x, a), Term::Mu(y, b)) if x == y => pairs.push((a, b)),
                (Term::Arrow(a, b), Term::Arrow(c, d)) | (Term::Push(a, b), Term::Push(c, d)) => {
                    pairs.extend([(b, d), (a, c)]);
                }
                _ => return false,
            }
        }
        true
    }
}

impl Eq for Ty {}

/// A stack may be as deep as the file is long, which is too deep to drop by recursion.
impl Drop for Node {
    fn drop(&mut self) {
        let (mut next, mut pending) = (Some(std::mem::replace(&mut self.term, Term::Int)), Vec::new());
        while let Some(term) = next {
            let parts = match term {
                Term::Arrow(a, b) | Term::Push(a, b) => [Some(a), Some(b)],
                Term::Mu(_, body) => [Some(body), None],
                _ => [None, None],
            };
            let unshared = parts.into_iter().flatten().filter_map(|part| Arc::into_inner(part.0));
            pending.extend(unshared.map(|mut node| std::mem::replace(&mut node.term, Term::Int)));
            next = pending.pop();
        }
    }
}
