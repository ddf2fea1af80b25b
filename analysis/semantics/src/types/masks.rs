//! Masked tuples: the subtyping between masks, and the least type above two.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Clash, Head, Shape, Table, Ty, TypeId, Types};

/// Tells whether a named type's argument is covariant. Masks inside any other must be equal.
type Covariance<'a> = &'a dyn Fn(TypeId, usize) -> bool;

type Pairs = Vec<(Ty, Ty)>;

/// The fields of a tuple that may not be read, counted from 1.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Mask(u64);

impl Mask {
    pub(crate) const LAST_FIELD: u32 = 64;

    /// Each field is at most [`Self::LAST_FIELD`].
    pub(crate) fn of(fields: impl IntoIterator<Item = u32>) -> Self {
        Self(fields.into_iter().fold(0, |bits, field| bits | Self::bit(field)))
    }

    fn bit(field: u32) -> u64 {
        1_u64.checked_shl(field.wrapping_sub(1)).unwrap_or(0)
    }

    pub(crate) fn has(self, field: u32) -> bool {
        self.0 & Self::bit(field) != 0
    }

    pub(crate) fn fields(self) -> impl Iterator<Item = u32> {
        (1..=Self::LAST_FIELD).filter(move |&field| self.has(field))
    }

    pub(crate) fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// An empty mask is the plain tuple.
    pub(crate) fn head(self) -> Head {
        if self.0 == 0 { Head::Tuple } else { Head::Masked(self) }
    }
}

impl Head {
    fn mask(self) -> Option<Mask> {
        match self {
            Self::Tuple => Some(Mask::default()),
            Self::Masked(mask) => Some(mask),
            _ => None,
        }
    }
}

impl Table {
    /// The mask and the fields of a tuple type.
    pub(crate) fn tuple(&self, ty: Ty) -> Option<(Mask, Types)> {
        let Shape::Apply(head, fields) = self.expanded_shape(ty) else { return None };
        Some((head.mask()?, fields.into()))
    }

    /// The heads and arguments of two types that differ, on the outside, at most in their masks.
    fn alike(&self, left: Ty, right: Ty) -> Option<(Head, Head, Pairs)> {
        let (Shape::Apply(head, lefts), Shape::Apply(other, rights)) =
            (self.expanded_shape(left), self.expanded_shape(right))
        else {
            return None;
        };
        let are_alike = (head == other || head.mask().and(other.mask()).is_some()) && lefts.len() == rights.len();
        (are_alike && !lefts.is_empty())
            .then(|| (head, other, lefts.iter().copied().zip(rights.iter().copied()).collect()))
    }

    /// Like [`Self::unify`], but `found` may have smaller masks than `expected`.
    pub(crate) fn subsume(&mut self, found: Ty, expected: Ty, covariance: Covariance<'_>) -> Result<(), Clash> {
        let result = self.subsume_nodes(found, expected, covariance, &mut FxHashSet::default());
        self.conclude(result)
    }

    fn subsume_nodes(
        &mut self,
        found: Ty,
        expected: Ty,
        covariance: Covariance<'_>,
        seen: &mut FxHashSet<(Ty, Ty)>,
    ) -> Result<(), Clash> {
        let Some((head, other, parts)) = self.alike(found, expected) else { return self.unify_nodes(found, expected) };
        if !seen.insert((self.expand(found), self.expand(expected))) {
            return Ok(());
        }
        for (index, (part, needed)) in parts.into_iter().enumerate() {
            match head {
                _ if head.is_covariant(index, covariance) => self.subsume_nodes(part, needed, covariance, seen)?,
                Head::Arrow => self.subsume_nodes(needed, part, covariance, seen)?,
                _ => self.unify_nodes(part, needed)?,
            }
        }
        match head.mask().zip(other.mask()) {
            Some((mask, allowed)) if mask.without(allowed) != Mask::default() => {
                Err(Clash::Masked(mask.without(allowed)))
            }
            _ => Ok(()),
        }
    }

    /// The least type that both may stand for, if they have one. It is only a proposal: [`Self::subsume`] checks it.
    pub(crate) fn join(&mut self, left: Ty, right: Ty, covariance: Covariance<'_>) -> Ty {
        self.bound(left, right, true, covariance, &mut FxHashMap::default())
    }

    fn bound(
        &mut self,
        left: Ty,
        right: Ty,
        is_upper: bool,
        covariance: Covariance<'_>,
        done: &mut FxHashMap<(Ty, Ty, bool), Ty>,
    ) -> Ty {
        let key = (self.expand(left), self.expand(right), is_upper);
        if let Some(&bound) = done.get(&key) {
            return bound;
        }
        let Some((head, other, parts)) = self.alike(left, right) else {
            return if let Shape::Variable { .. } = self.expanded_shape(left) { right } else { left };
        };
        let bound_of = |(index, (left, right)): (usize, (Ty, Ty))| match head {
            _ if head.is_covariant(index, covariance) => self.bound(left, right, is_upper, covariance, done),
            Head::Arrow => self.bound(left, right, !is_upper, covariance, done),
            _ => left,
        };
        let parts: Types = parts.into_iter().enumerate().map(bound_of).collect();
        let mask =
            head.mask().zip(other.mask()).map(|(a, b)| if is_upper { a.union(b) } else { a.without(a.without(b)) });
        let bound = self.apply(mask.map_or(head, Mask::head), &parts);
        done.insert(key, bound);
        bound
    }
}
