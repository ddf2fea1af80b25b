//! Weak type variables, the one way in which an item can change the type of an earlier one.
//!
//! An item that meets a weak variable asks what the items before it have settled it to. They are summed up in nested
//! blocks, so that one question reads few queries, and a file without weak variables pays nothing.

use rustc_hash::FxHashMap;

use super::signature::signature;
use crate::db::{Db, File, Item};
use crate::scope::file_scope;
use crate::types::{Scheme, Table, Ty, Weak};

const BLOCK: u32 = 16;

/// The item that settles each variable, among the `size` items from `start`.
#[salsa::tracked]
fn settlers_in_block(db: &dyn Db, file: File, start: u32, size: u32) -> FxHashMap<Weak, Item> {
    let items = file_scope(db, file).items();
    let mut settlers = FxHashMap::default();
    for part in (start..(start + size).min(items.len() as u32)).step_by((size / BLOCK) as usize) {
        if size == BLOCK {
            let item = items[part as usize];
            settlers.extend(signature(db, item).settled.iter().map(|(weak, _)| (*weak, item)));
        } else {
            settlers.extend(settlers_in_block(db, file, part, size / BLOCK));
        }
    }
    settlers
}

/// What the items before `before`, or all items, have settled the variable to.
#[salsa::tracked]
fn settled(db: &dyn Db, weak: Weak, before: Option<Item>) -> Option<Scheme> {
    let file = weak.item.file(db);
    let scope = file_scope(db, file);
    let end = before.map_or(Some(scope.items().len() as u32), |item| scope.position(item))?;
    let mut start = scope.position(weak.item)? + 1;
    while start < end {
        let fits = |size: &u32| start.is_multiple_of(*size) && start + size <= end;
        let size = std::iter::successors(Some(1), |size| Some(size * BLOCK)).take_while(fits).last()?;
        let settler = match size {
            1 => Some(scope.items()[start as usize]),
            _ => settlers_in_block(db, file, start, size).get(&weak).copied(),
        };
        let found = settler.and_then(|item| signature(db, item).settled.iter().find(|(other, _)| *other == weak));
        if let Some((_, scheme)) = found {
            return Some(scheme.clone());
        }
        start += size;
    }
    None
}

/// Whether `item` stands after `other`. The answer changes only if one of them moves, so the ledger notes a use of both.
pub(crate) fn comes_after(db: &dyn Db, item: Item, other: Item) -> bool {
    if item == other || item.module(db).is_some() {
        return false;
    }
    db.ledger().note_read(item);
    db.ledger().note_read(other);
    has_later_position(db, item, other)
}

#[salsa::tracked(returns(copy))]
fn has_later_position(db: &dyn Db, item: Item, other: Item) -> bool {
    let scope = file_scope(db, other.file(db));
    scope.position(item) > scope.position(other)
}

/// The weak variables that have been brought into one table.
#[derive(Debug, Clone, Default)]
pub(crate) struct WeakVariables {
    /// Those that were still open, in the order of their coming.
    pub(crate) open: Vec<(Weak, Ty)>,
    known: FxHashMap<Weak, Ty>,
}

impl WeakVariables {
    /// A scheme's first type as it stands before the item `before`, or at the end of the file.
    pub(crate) fn instantiate(
        &mut self,
        db: &dyn Db,
        before: Option<Item>,
        table: &mut Table,
        scheme: &Scheme,
        keep_names: bool,
    ) -> Ty {
        scheme.instantiate_with(table, keep_names, &mut |table, weak| self.import(db, before, table, weak))[0]
    }

    pub(crate) fn import(&mut self, db: &dyn Db, before: Option<Item>, table: &mut Table, weak: Weak) -> Ty {
        if let Some(&ty) = self.known.get(&weak) {
            return ty;
        }
        let ty = table.at_level(0, |table| match settled(db, weak, before) {
            Some(scheme) => self.instantiate(db, before, table, scheme, false),
            None => {
                let variable = table.variable();
                self.open.push((weak, variable));
                variable
            }
        });
        self.known.insert(weak, ty);
        ty
    }
}
