//! Which earlier item each name in an item refers to.
//!
//! Any new definition changes the [`FileScope`]. Only [`imports`] reads it for a checker, so the change stops there
//! for every item whose own names still mean the same.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use crate::db::{Db, File, Item};
use crate::library::Module;

/// How many types with a field of one name are weighed against each other.
const FIELD_CANDIDATES: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Value,
    Type,
    Constructor,
    /// Like a constructor, but kept apart so that a second exception of one name can be found.
    Exception,
    Field,
    Module,
    /// Not a name: the item opens the module of this name.
    Open,
    /// Not a name: the item is assumed by all later ones.
    Assumption,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Declared {
    pub(crate) namespace: Namespace,
    pub(crate) name: SmolStr,
}

#[derive(Debug, Default)]
pub(crate) struct FileScope {
    items: Vec<Item>,
    positions: FxHashMap<Item, u32>,
    /// For each name, the positions of the items that declare it, in order.
    declarers: FxHashMap<SmolStr, SmallVec<[Declarers; 1]>>,
    opened: Vec<SmolStr>,
    nameless: Vec<u32>,
}

#[derive(Debug)]
struct Declarers {
    namespace: Namespace,
    positions: SmallVec<[u32; 2]>,
}

impl Declarers {
    fn before(&self, position: u32) -> &[u32] {
        &self.positions[..self.positions.partition_point(|&earlier| earlier < position)]
    }
}

impl FileScope {
    pub(crate) fn items(&self) -> &[Item] {
        &self.items
    }

    /// `None` for an item that is no longer in the file.
    pub(crate) fn position(&self, item: Item) -> Option<u32> {
        self.positions.get(&item).copied()
    }

    /// The positions before `position` at which the name is declared.
    pub(crate) fn declared_before(&self, namespace: Namespace, name: &str, position: u32) -> &[u32] {
        let declarers = self.declarers.get(name).into_iter().flatten().find(|found| found.namespace == namespace);
        declarers.map_or(&[], |declarers| declarers.before(position))
    }

    /// The item whose definition of the name is in force at the end of the file.
    pub(crate) fn last(&self, namespace: Namespace, name: &str) -> Option<Item> {
        self.declared_before(namespace, name, u32::MAX).last().map(|&position| self.items[position as usize])
    }

    /// How many items before `position` declare nothing.
    pub(crate) fn nameless_before(&self, position: u32) -> usize {
        self.nameless.partition_point(|&earlier| earlier < position)
    }
}

#[salsa::tracked(no_eq)]
pub(crate) fn file_scope(db: &dyn Db, file: File) -> FileScope {
    let outline = file.outline(db);
    let mut scope = FileScope::default();
    scope.positions.reserve(outline.len());
    scope.declarers.reserve(outline.len());
    for (position, (item, declared)) in (0..).zip(outline) {
        scope.items.push(*item);
        scope.positions.insert(*item, position);
        if declared.iter().all(|declared| declared.namespace == Namespace::Assumption) {
            scope.nameless.push(position);
        }
        for Declared { namespace, name } in declared.iter().cloned() {
            let all = scope.declarers.entry(name.clone()).or_default();
            match all.iter_mut().find(|declarers| declarers.namespace == namespace) {
                Some(declarers) if declarers.positions.last() == Some(&position) => {}
                Some(declarers) => declarers.positions.push(position),
                None => {
                    all.push(Declarers { namespace, positions: SmallVec::from_slice(&[position]) });
                    scope.opened.extend((namespace == Namespace::Open).then_some(name));
                }
            }
        }
    }
    scope
}

/// What an item can see of the items before it.
#[derive(Debug, Default, PartialEq, Eq)]
pub(crate) struct Imports {
    /// Sorted by name, and then with the latest first.
    names: Vec<Import>,
    /// The modules that are open, the latest first.
    pub(crate) opened: Vec<SmolStr>,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Import {
    name: SmolStr,
    pub(crate) namespace: Namespace,
    pub(crate) item: Item,
    /// How many of the open modules were opened after this definition, and so come before it.
    pub(crate) opened_since: u32,
}

impl Imports {
    pub(crate) fn items(&self) -> impl Iterator<Item = Item> {
        self.names.iter().map(|import| import.item)
    }

    /// The latest definitions of the name in each namespace, the latest first.
    pub(crate) fn get(&self, name: &str) -> impl Iterator<Item = &Import> {
        let first = self.names.partition_point(|import| import.name.as_str() < name);
        self.names[first..].iter().take_while(move |import| import.name == name)
    }
}

#[salsa::tracked]
pub(crate) fn imports(db: &dyn Db, item: Item) -> Imports {
    let scope = file_scope(db, item.file(db));
    let Some(position) = scope.position(item) else { return Imports::default() };
    imports_in(scope, position, &item.source(db).mentions)
}

/// What an item at `position` would see, with these sorted mentions.
pub(crate) fn imports_at(db: &dyn Db, file: File, position: u32, mentions: &[SmolStr]) -> Imports {
    imports_in(file_scope(db, file), position, mentions)
}

fn imports_in(scope: &FileScope, position: u32, mentions: &[SmolStr]) -> Imports {
    let mut opened: Vec<(u32, &SmolStr)> = (scope.opened.iter())
        .filter_map(|module| Some((*scope.declared_before(Namespace::Open, module, position).last()?, module)))
        .collect();
    opened.sort_unstable_by(|a, b| b.cmp(a));

    let mut names = Vec::new();
    for name in mentions {
        let mut found: SmallVec<[(u32, Namespace); 4]> = SmallVec::new();
        for declarers in scope.declarers.get(name).into_iter().flatten() {
            let wanted = if declarers.namespace == Namespace::Field { FIELD_CANDIDATES } else { 1 };
            found.extend(declarers.before(position).iter().rev().take(wanted).map(|&at| (at, declarers.namespace)));
        }
        found.sort_by_key(|&(at, _)| std::cmp::Reverse(at));

        names.extend(found.into_iter().map(|(at, namespace)| Import {
            name: name.clone(),
            namespace,
            item: scope.items[at as usize],
            opened_since: opened.partition_point(|&(opened_at, _)| opened_at > at) as u32,
        }));
    }
    Imports { names, opened: opened.into_iter().map(|(_, module)| module.clone()).collect() }
}

/// For a language in which each item goes on from where the one before it stopped.
#[salsa::tracked(returns(copy))]
pub(crate) fn previous_item(db: &dyn Db, item: Item) -> Option<Item> {
    let scope = file_scope(db, item.file(db));
    Some(scope.items[scope.position(item)?.checked_sub(1)? as usize])
}

/// The item of a library module that defines a name which compiled code relies on.
pub(crate) fn library_item(db: &dyn Db, module: &str, namespace: Namespace, name: &str) -> Option<Item> {
    file_scope(db, db.library_file(Module::named(module)?)).last(namespace, name)
}

/// The name of a value's global in Core: `f`, `f/2` for the `f` that shadows it, or `List.map`.
pub(crate) fn global_name(db: &dyn Db, item: Item, namespace: Namespace, name: &str) -> SmolStr {
    if let Some(module) = item.module(db) {
        return smol_str::format_smolstr!("{}.{name}", module.name());
    }
    let scope = file_scope(db, item.file(db));
    match scope.declared_before(namespace, name, scope.position(item).unwrap_or_default()).len() {
        0 => name.into(),
        shadowed => smol_str::format_smolstr!("{name}/{}", shadowed + 1),
    }
}

/// A name for the code of an item that declares nothing.
#[salsa::tracked]
pub(crate) fn nameless_item_name(db: &dyn Db, item: Item) -> SmolStr {
    let scope = file_scope(db, item.file(db));
    smol_str::format_smolstr!("Top.item{}", scope.nameless_before(scope.position(item).unwrap_or_default()) + 1)
}

/// What the items before `position` declare, from the latest item back.
pub(crate) fn declarations_before(db: &dyn Db, file: File, position: u32) -> impl Iterator<Item = (Item, &Declared)> {
    let earlier = file.outline(db).iter().take(position as usize).rev();
    earlier.flat_map(|(item, declared)| declared.iter().map(|declared| (*item, declared)))
}
