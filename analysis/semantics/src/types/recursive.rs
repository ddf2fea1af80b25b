//! Iso-recursive types. A variable bound by `mu` is a de Bruijn index, so types that differ only in its name are
//! equal, and substitution cannot capture.

use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::table::Term;
use super::{Head, Table, Ty, Types};

/// What a `mu` calls its variable, which matters only for printing.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct MuName(pub(crate) &'static &'static str);

impl MuName {
    /// Each different name is kept for good, so that a [`Head`] stays small and `Copy`.
    pub(crate) fn new(name: &str) -> Self {
        static NAMES: Mutex<Option<FxHashMap<&str, MuName>>> = Mutex::new(None);
        let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
        let names = names.get_or_insert_default();
        names.get(name).copied().unwrap_or_else(|| {
            let text: &'static str = Box::leak(name.into());
            *names.entry(text).or_insert(Self(Box::leak(Box::new(text))))
        })
    }
}

/// Gives the replacement for a part that stands under so many `mu`s, or `None` to look inside it.
type Rewrite<'a> = &'a mut dyn FnMut(&mut Table, Ty, u32) -> Option<Ty>;

impl Table {
    /// Whether it mentions the variable of a `mu` outside it.
    pub(crate) fn is_open(&self, ty: Ty) -> bool {
        self.node(self.find(ty)).reach > 0
    }

    /// `T[mu X. T / X]`, if `ty` is `mu X. T`.
    pub(crate) fn unfolding(&mut self, ty: Ty) -> Option<Ty> {
        let super::Shape::Apply(Head::Mu(_), &[body]) = self.expanded_shape(ty) else { return None };
        Some(self.rewrite(body, &mut |table, part, depth| match table.node(part).term {
            _ if table.node(part).reach <= depth => Some(part),
            Term::Apply { head: Head::Bound(_), .. } => Some(ty),
            _ => None,
        }))
    }

    /// Puts `arguments`, which may be open, in the place of `variables`.
    pub(crate) fn substitute(&mut self, ty: Ty, variables: &[Ty], arguments: &[Ty]) -> Ty {
        self.rewrite(ty, &mut |table, part, depth| {
            let index = variables.iter().position(|&variable| variable == part)?;
            Some(table.shift(arguments[index], depth))
        })
    }

    /// The same type, for use under `by` more `mu`s.
    fn shift(&mut self, ty: Ty, by: u32) -> Ty {
        self.rewrite(ty, &mut |table, part, depth| match table.node(part).term {
            _ if by == 0 || table.node(part).reach <= depth => Some(part),
            Term::Apply { head: Head::Bound(index), .. } => Some(table.apply(Head::Bound(index + by), &[])),
            _ => None,
        })
    }

    fn rewrite(&mut self, ty: Ty, rewrite: Rewrite<'_>) -> Ty {
        self.rewrite_within(ty, 0, rewrite, &mut FxHashMap::default())
    }

    fn rewrite_within(&mut self, ty: Ty, depth: u32, rewrite: Rewrite<'_>, done: &mut FxHashMap<(Ty, u32), Ty>) -> Ty {
        let ty = self.find(ty);
        if let Some(found) = done.get(&(ty, depth)).copied().or_else(|| rewrite(self, ty, depth)) {
            return found;
        }
        let Term::Apply { head, .. } = self.node(ty).term else { return ty };
        let inside = depth + u32::from(matches!(head, Head::Mu(_)));
        let parts: Types =
            self.children(ty).map(|child| self.rewrite_within(self.arguments[child], inside, rewrite, done)).collect();
        let rewritten = self.apply(head, &parts);
        done.insert((ty, depth), rewritten);
        rewritten
    }
}
