//! Keeps the cost of an edit apart from the size of the file.
//!
//! Salsa confirms a result by confirming all that it rests on, which in a chain of definitions is the whole file. The
//! ledger pushes changes forward instead. It holds each item's interface, and checks again, in order, only the items
//! that an edit touched and those that a changed interface reaches. A query reads an interface from here, so salsa's
//! walk stops one step from where it began.

use std::any::Any;
use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use crate::db::{Db, File, Item};
use crate::language::FrontEnd;
use crate::scope::{Declared, Namespace, file_scope, imports};

/// All that checking one item may learn from another.
pub(crate) trait Interface: Any + Send + Sync {
    /// `None` stands for an item that was not there.
    fn reach_of_change(&self, old: Option<&dyn Any>) -> Reach;

    /// Whether items that do not name this one may depend on it.
    fn reaches_beyond_users(&self) -> bool;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    Nothing,
    /// The items that import one of its names.
    Users,
    AllLater,
}

#[derive(Default)]
pub(crate) struct Ledger {
    /// Held by the one thread that is bringing `state` up to date.
    settling: Mutex<()>,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    entries: FxHashMap<Item, Entry>,
    faulty: FxHashSet<Item>,
    stale: FxHashSet<Item>,
    /// Names that have come or gone. Whatever mentions one is stale too.
    moved_names: FxHashSet<SmolStr>,
    is_all_stale: bool,
}

struct Entry {
    interface: Arc<dyn Interface>,
    /// The items that have imported from it since it last changed.
    users: FxHashSet<Item>,
}

/// A cancelled check unwinds between two items, and leaves the state whole.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Ledger {
    pub(crate) fn note_edit(&self, item: Item) {
        lock(&self.state).stale.insert(item);
    }

    /// The outline has `new` in place of `old`.
    pub(crate) fn note_splice(&self, old: &[(Item, Arc<[Declared]>)], new: &[(Item, Arc<[Declared]>)]) {
        let state = &mut *lock(&self.state);
        if state.entries.is_empty() {
            state.is_all_stale = true;
            return;
        }
        for (item, _) in old {
            state.is_all_stale |= state.entries.remove(item).is_some_and(|it| it.interface.reaches_beyond_users());
            state.faulty.remove(item);
        }
        state.stale.extend(new.iter().map(|(item, _)| item));
        for declared in old.iter().chain(new).flat_map(|(_, declared)| declared.iter()) {
            state.is_all_stale |= matches!(declared.namespace, Namespace::Open | Namespace::Module);
            state.moved_names.insert(declared.name.clone());
        }
    }

    /// The interface of an item that has been settled. The caller depends on nothing that salsa can see.
    pub(crate) fn interface<T: Interface>(&self, item: Item) -> Option<Arc<T>> {
        let interface: Arc<dyn Any + Send + Sync> = lock(&self.state).entries.get(&item)?.interface.clone();
        interface.downcast().ok()
    }

    /// The items that have diagnostics, in order, once the ledger is settled.
    pub(crate) fn faulty_items(&self, db: &dyn Db, file: File) -> Vec<Item> {
        let (mut items, scope) = (Vec::from_iter(lock(&self.state).faulty.iter().copied()), file_scope(db, file));
        items.sort_unstable_by_key(|&item| scope.position(item));
        items
    }

    /// Checks the stale items in order, so that each finds the interfaces before it up to date.
    pub(crate) fn settle(&self, db: &dyn Db, file: File, front_end: &dyn FrontEnd) {
        let _settling = lock(&self.settling);
        let scope = file_scope(db, file);
        let mut queue: BinaryHeap<_> = {
            let state = &mut *lock(&self.state);
            state.gather_stale(db, scope.items());
            state.stale.retain(|&item| scope.position(item).is_some());
            state.stale.iter().map(|&item| Reverse(scope.position(item))).collect()
        };
        let mut is_rest_queued = queue.len() == scope.items().len();
        while let Some(Reverse(Some(position))) = queue.pop() {
            let item = scope.items()[position as usize];
            let (is_faulty, interface) = (front_end.check(db, item), front_end.interface(db, item));
            let imported = imports(db, item).items();

            let state = &mut *lock(&self.state);
            let (reach, users) = state.record(item, is_faulty, interface, imported);
            let reached = match reach {
                Reach::AllLater if !std::mem::replace(&mut is_rest_queued, true) => {
                    scope.items()[position as usize + 1..].to_vec()
                }
                _ => users,
            };
            for user in reached.into_iter().filter(|&user| scope.position(user) > Some(position)) {
                queue.extend(state.stale.insert(user).then(|| Reverse(scope.position(user))));
            }
        }
        // A set that was once as large as the file would be slow to look through ever after.
        lock(&self.state).stale = FxHashSet::default();
    }
}

impl State {
    fn gather_stale(&mut self, db: &dyn Db, items: &[Item]) {
        let names = &self.moved_names;
        if self.is_all_stale {
            self.stale.extend(items);
        } else if !names.is_empty() {
            let is_affected = |item: &&Item| item.source(db).mentions.iter().any(|name| names.contains(name));
            self.stale.extend(items.iter().filter(is_affected));
        }
        (self.is_all_stale, self.moved_names) = Default::default();
    }

    /// Gives how far the item's change reaches, and its users if that is anywhere.
    fn record(
        &mut self,
        item: Item,
        is_faulty: bool,
        interface: Option<Arc<dyn Interface>>,
        imported: impl Iterator<Item = Item>,
    ) -> (Reach, Vec<Item>) {
        self.stale.remove(&item);
        _ = if is_faulty { self.faulty.insert(item) } else { self.faulty.remove(&item) };
        for source in imported {
            self.entries.entry(source).and_modify(|entry| _ = entry.users.insert(item));
        }
        let Some(interface) = interface else { return (Reach::Nothing, Vec::new()) };
        let reach = interface.reach_of_change(self.entries.get(&item).map(|old| &*old.interface as &dyn Any));
        let old = (reach != Reach::Nothing)
            .then(|| self.entries.insert(item, Entry { interface, users: Default::default() }));
        (reach, old.flatten().map(|old| Vec::from_iter(old.users)).unwrap_or_default())
    }
}
