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
use crate::scope::{Declared, Namespace, file_scope};

/// Each item holds its own copy of the types that it uses, so a short file can need gigabytes.
const MAX_TYPE_NODES: usize = 16_000_000;

/// All that checking one item may learn from another.
pub(crate) trait Interface: Any + Send + Sync {
    /// `None` stands for an item that was not there.
    fn reach_of_change(&self, old: Option<&dyn Any>) -> Reach;

    /// Whether moving or removing the item may matter to items that never read its interface.
    fn depends_on_order(&self) -> bool;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reach {
    Nothing,
    /// The items that have read the interface.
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
    interfaces: FxHashMap<Item, Arc<dyn Interface>>,
    /// The items that have ever read each interface. Salsa may keep a result without reading again, so none is dropped.
    users: FxHashMap<Item, FxHashSet<Item>>,
    being_checked: Option<Item>,
    faulty: FxHashSet<Item>,
    stale: FxHashSet<Item>,
    /// Names that have come or gone. Whatever mentions one is stale too.
    moved_names: FxHashSet<SmolStr>,
    is_all_stale: bool,
    /// The nodes of the types of each item that has many, and their sum.
    heavy: FxHashMap<Item, usize>,
    weight: usize,
    /// The item at which the sum passed the limit. Those after it are not checked.
    overflow: Option<Item>,
}

/// A cancelled check unwinds between two items, and leaves the state whole.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Ledger {
    pub(crate) fn note_edit(&self, item: Item) {
        let state = &mut *lock(&self.state);
        state.is_all_stale |= state.overflow.is_some();
        state.stale.insert(item);
    }

    /// The outline has `new` in place of `old`.
    pub(crate) fn note_splice(&self, old: &[(Item, Arc<[Declared]>)], new: &[(Item, Arc<[Declared]>)]) {
        let state = &mut *lock(&self.state);
        state.is_all_stale |= state.overflow.is_some();
        if state.interfaces.is_empty() {
            state.is_all_stale = true;
            return;
        }
        for (item, _) in old {
            state.is_all_stale |= state.interfaces.remove(item).is_some_and(|it| it.depends_on_order());
            state.stale.extend(state.users.get(item).into_iter().flatten());
            state.faulty.remove(item);
            state.weigh(*item, 0);
        }
        state.stale.extend(new.iter().map(|(item, _)| item));
        for declared in old.iter().chain(new).flat_map(|(_, declared)| declared.iter()) {
            state.is_all_stale |= matches!(declared.namespace, Namespace::Open | Namespace::Module);
            state.moved_names.insert(declared.name.clone());
        }
    }

    /// The interface of an item that has been settled. The caller depends on nothing that salsa can see.
    pub(crate) fn interface<T: Interface>(&self, item: Item) -> Option<Arc<T>> {
        let interface: Arc<dyn Any + Send + Sync> = lock(&self.state).interfaces.get(&item)?.clone();
        interface.downcast().ok()
    }

    /// To be called at each use of an interface, or of an item's place in the file, outside any query that is kept.
    pub(crate) fn note_read(&self, item: Item) {
        let state = &mut *lock(&self.state);
        if let Some(user) = state.being_checked {
            state.users.entry(item).or_default().insert(user);
        }
    }

    /// The items that have diagnostics, in order, once the ledger is settled.
    pub(crate) fn faulty_items(&self, db: &dyn Db, file: File) -> Vec<Item> {
        let (mut items, scope) = (Vec::from_iter(lock(&self.state).faulty.iter().copied()), file_scope(db, file));
        items.sort_unstable_by_key(|&item| scope.position(item));
        items
    }

    pub(crate) fn faulty_count(&self) -> usize {
        lock(&self.state).faulty.len()
    }

    pub(crate) fn overflow(&self) -> Option<Item> {
        lock(&self.state).overflow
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
            lock(&self.state).being_checked = Some(item);
            let (is_faulty, interface) = (front_end.check(db, item), front_end.interface(db, item));

            let weight = front_end.type_nodes(db, item);
            let state = &mut *lock(&self.state);
            state.weigh(item, weight);
            if state.weight > MAX_TYPE_NODES {
                state.give_up(&scope.items()[position as usize..]);
                break;
            }
            let reached = match state.record(item, is_faulty, interface) {
                Reach::Nothing => continue,
                Reach::AllLater if !std::mem::replace(&mut is_rest_queued, true) => {
                    scope.items()[position as usize + 1..].to_vec()
                }
                _ => state.users.get(&item).into_iter().flatten().copied().collect(),
            };
            for user in reached.into_iter().filter(|&user| scope.position(user) > Some(position)) {
                queue.extend(state.stale.insert(user).then(|| Reverse(scope.position(user))));
            }
        }
        // A set that was once as large as the file would be slow to look through ever after.
        let state = &mut *lock(&self.state);
        (state.stale, state.being_checked) = Default::default();
    }
}

impl State {
    fn gather_stale(&mut self, db: &dyn Db, items: &[Item]) {
        let names = &self.moved_names;
        if self.is_all_stale {
            self.stale.extend(items);
            self.overflow = None;
        } else if !names.is_empty() {
            let is_affected = |item: &&Item| item.source(db).mentions.iter().any(|name| names.contains(name));
            self.stale.extend(items.iter().filter(is_affected));
        }
        (self.is_all_stale, self.moved_names) = Default::default();
    }

    fn weigh(&mut self, item: Item, nodes: usize) {
        self.weight -= self.heavy.remove(&item).unwrap_or_default();
        // Below this, the limit on the file's size bounds the sum.
        if nodes > 256 {
            self.heavy.insert(item, nodes);
            self.weight += nodes;
        }
    }

    /// Without their interfaces, what these items define has an unknown type.
    fn give_up(&mut self, items: &[Item]) {
        self.overflow = items.first().copied();
        for item in items {
            self.interfaces.remove(item);
            self.faulty.remove(item);
            self.weigh(*item, 0);
        }
    }

    fn record(&mut self, item: Item, is_faulty: bool, interface: Option<Arc<dyn Interface>>) -> Reach {
        self.stale.remove(&item);
        _ = if is_faulty { self.faulty.insert(item) } else { self.faulty.remove(&item) };
        let Some(interface) = interface else { return Reach::Nothing };
        let reach = interface.reach_of_change(self.interfaces.get(&item).map(|old| &**old as &dyn Any));
        if reach != Reach::Nothing {
            self.interfaces.insert(item, interface);
        }
        reach
    }
}
