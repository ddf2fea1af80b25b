//! What flows from each item to the later ones: the stack, a definition, and what it settles of earlier blocks.
//!
//! A block's input may be decided by a use in a later item. So an item leaves its undecided variables in the types
//! that it hands on, and later items settle them. A checker asks about one variable at a time, so that a change in
//! what is settled reaches only the items that meet that variable.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxBuildHasher;

use super::checker::check;
use super::types::{Solution, Term, Ty, Variable};
use crate::db::{Db, File, Item};
use crate::scope::{file_scope, previous_item};

/// A map that shares its nodes with its earlier versions: a search tree, which hashing keeps balanced.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Settled {
    /// Compared first, this tells most unequal maps apart at once.
    checksum: u64,
    root: Option<Arc<Entry>>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
struct Entry {
    variable: Variable,
    ty: Ty,
    sides: [Option<Arc<Entry>>; 2],
}

impl Entry {
    fn side(&self, variable: Variable) -> usize {
        usize::from(FxBuildHasher.hash_one(variable) < FxBuildHasher.hash_one(self.variable))
    }
}

impl Settled {
    /// A variable is settled only once.
    fn insert(&mut self, variable: Variable, ty: Ty) {
        self.checksum = self.checksum.wrapping_add(FxBuildHasher.hash_one(variable));
        let mut place = &mut self.root;
        while let Some(entry) = place {
            let side = entry.side(variable);
            place = &mut Arc::make_mut(entry).sides[side];
        }
        *place = Some(Arc::new(Entry { variable, ty, sides: [None, None] }));
    }
}

impl Solution for Settled {
    fn get(&self, variable: Variable) -> Option<Ty> {
        let mut entry = self.root.as_ref()?;
        while entry.variable != variable {
            entry = entry.sides[entry.side(variable)].as_ref()?;
        }
        Some(entry.ty.clone())
    }
}

/// What the items up to some point have done.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(super) struct Progress {
    settled: Settled,
    /// The last item that changed the stack. At run time, a global of that item holds it.
    pub(super) stack_holder: Option<Item>,
}

#[salsa::tracked]
pub(super) fn progress_after(db: &dyn Db, item: Item) -> Progress {
    let mut progress = previous_item(db, item).map(|previous| progress_after(db, previous).clone()).unwrap_or_default();
    let checked = check(db, item);
    for (variable, ty) in &checked.settlements {
        progress.settled.insert(*variable, ty.clone());
    }
    if checked.changes_stack {
        progress.stack_holder = Some(item);
    }
    progress
}

#[salsa::tracked(returns(clone))]
pub(super) fn settlement_after(db: &dyn Db, item: Item, variable: Variable) -> Option<Ty> {
    progress_after(db, item).settled.get(variable)
}

/// All that the file settles. It visits the items in order, so that no chain of queries is as deep as the file.
#[salsa::tracked]
pub(super) fn solution(db: &dyn Db, file: File) -> Settled {
    let mut last = None;
    for &item in file_scope(db, file).items() {
        last = Some(progress_after(db, item));
    }
    last.map(|progress| progress.settled.clone()).unwrap_or_default()
}

#[salsa::tracked(returns(clone))]
fn stack_after(db: &dyn Db, item: Item) -> Ty {
    check(db, item).stack.clone()
}

/// The stack that an item leaves, or the one that a program starts on.
pub(super) fn stack_left_by(db: &dyn Db, item: Option<Item>) -> Ty {
    item.map_or_else(|| Ty::new(Term::Empty), |item| stack_after(db, item))
}

/// The type of the value that the item defines, or the type that it names.
#[salsa::tracked(returns(clone))]
pub(super) fn defined_type(db: &dyn Db, item: Item) -> Ty {
    check(db, item).definition().map_or_else(Ty::unknown, |definition| definition.ty.clone())
}
