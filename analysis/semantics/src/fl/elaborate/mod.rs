//! From a checked FL item to Core.

mod answers;
mod bindings;
mod builder;
mod delaying;
mod ending;
mod expressions;
mod externals;
mod functions;
mod matching;
mod result;

use cutaway_lowering::core_ir::{self as core, ExprKind, Global, LocalId};
use cutaway_syntax::TextRange;
use cutaway_syntax::fl::Dialect;
use la_arena::ArenaMap;
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

pub(crate) use self::answers::answered;
pub(crate) use self::delaying::with_delays;
pub(super) use self::ending::epilogue;
use super::hir::{self, BinderId, Body};
use super::inference::{Inferred, infer};
use super::pattern::Patterns;
use super::signature::signature;
use crate::db::{Db, Item};

use crate::program::Elaborated;
use crate::scope::{Namespace, global_name, library_item, nameless_item_name};

/// Where a variable's value is.
#[derive(Debug, Clone)]
enum Place {
    Local(LocalId),
    Global(Global),
}

struct Elaborator<'db> {
    db: &'db dyn Db,
    dialect: Dialect,
    /// Whether the Core is for call by name or by need.
    delays: bool,
    body: &'db Body,
    inferred: &'db Inferred,
    unit: core::Unit,
    uses: Vec<Item>,
    /// See [`Elaborated::inner_functions`].
    inner_functions: FxHashMap<LocalId, TextRange>,
    places: ArenaMap<BinderId, Place>,
    /// Names of a `let rec` that have no value yet. The code being built may mention them, but never reads them.
    unborn: FxHashSet<BinderId>,
    /// The expressions that neither have nor see effects, so that the order of their evaluation does not matter.
    inert: FxHashSet<core::ExprId>,
    /// The join labels that something jumps to.
    used_labels: FxHashSet<LocalId>,
    /// Set on meeting a name that could not be resolved, though its error is another item's.
    is_broken: bool,
}

/// The global of each value in the item's signature. Users of a function see its arity here, and not its body.
#[salsa::tracked]
pub(super) fn globals(db: &dyn Db, item: Item) -> Vec<Global> {
    let inferred = infer(db, item);
    let (body, patterns) = (&inferred.body, Patterns { db, body: &inferred.body, inferred });
    let bindings = if let hir::Item::Let(bindings) = &body.item { &bindings.list[..] } else { &[] };
    let values: FxHashMap<_, _> =
        bindings.iter().filter_map(|binding| Some((body.sole_binder(binding.pattern)?, binding.value))).collect();
    let global = |(value, &(_, binder)): (&super::signature::Value, &(_, BinderId))| {
        let header = values.get(&binder).and_then(|&value| functions::Header::of(&patterns, value));
        let arity = header.map(|header| header.arity());
        Global { name: global_name(db, item, Namespace::Value, &value.name), arity }
    };
    inferred.signature.values.iter().zip(&inferred.exports).map(global).collect()
}

/// The string that identifies the item's exception at run time.
#[salsa::tracked]
fn exception_name(db: &dyn Db, item: Item) -> SmolStr {
    let signature = signature(db, item);
    let name = global_name(db, item, Namespace::Exception, signature.exception.as_ref().map_or("", |it| &it.name));
    // The mark tells `Printexc` to show the fields of an inline record as the arguments.
    if signature.types.is_empty() { name } else { smol_str::format_smolstr!("{name}/record") }
}

pub(super) fn item(db: &dyn Db, item: Item) -> Option<Elaborated> {
    Elaborator::new(db, item).whole_item(item)
}

impl<'db> Elaborator<'db> {
    fn new(db: &'db dyn Db, item: Item) -> Self {
        let inferred = infer(db, item);
        Self {
            db,
            dialect: super::dialect(db, item),
            delays: false,
            body: &inferred.body,
            inferred,
            unit: core::Unit::default(),
            uses: Vec::new(),
            inner_functions: FxHashMap::default(),
            places: ArenaMap::default(),
            unborn: FxHashSet::default(),
            inert: FxHashSet::default(),
            used_labels: FxHashSet::default(),
            is_broken: false,
        }
    }

    fn whole_item(mut self, item: Item) -> Option<Elaborated> {
        let name =
            globals(self.db, item).first().map_or_else(|| nameless_item_name(self.db, item), |global| &global.name);
        self.unit.name = name.clone();
        match &self.body.item {
            hir::Item::Let(bindings) => self.top_level_bindings(bindings, globals(self.db, item)),
            hir::Item::Expr(expr) => {
                let (mut value, range) = (self.expr(*expr), self.body.exprs[*expr].range);
                if self.dialect == Dialect::Fl {
                    value = self.add(ExprKind::Define { name: name.clone(), value }, range);
                }
                self.unit.initializer = Some(value);
            }
            _ => {}
        }
        if let Some(initializer) = self.unit.initializer
            && item.module(self.db).is_none()
            && ending::first_at_exit(self.db, item.file(self.db)).is_some()
        {
            self.unit.initializer = Some(self.with_at_exit(initializer));
        }
        self.finish()
    }

    fn finish(self) -> Option<Elaborated> {
        (!self.is_broken).then_some(Elaborated {
            unit: self.unit,
            uses: self.uses,
            inner_functions: self.inner_functions,
        })
    }

    fn patterns(&self) -> Patterns<'db> {
        Patterns { db: self.db, body: self.body, inferred: self.inferred }
    }

    fn broken(&mut self, range: TextRange) -> core::ExprId {
        self.is_broken = true;
        self.unit_value(range)
    }

    fn global(&mut self, item: Item, index: u32, range: TextRange) -> core::ExprId {
        if item.module(self.db).is_some() && !self.uses.contains(&item) {
            self.uses.push(item);
        }
        self.add(ExprKind::Global(globals(self.db, item)[index as usize].clone()), range)
    }

    /// A value of the library that compiled code relies on.
    fn library_value(&mut self, (module, name): (&str, &str), range: TextRange) -> core::ExprId {
        let Some(item) = library_item(self.db, module, Namespace::Value, name) else { return self.broken(range) };
        let index = signature(self.db, item).values.iter().position(|value| value.name == name).unwrap_or_default();
        self.global(item, index as u32, range)
    }

    fn call_library(&mut self, path: (&str, &str), arguments: Vec<core::ExprId>, range: TextRange) -> core::ExprId {
        let function = self.library_value(path, range);
        self.add(ExprKind::Apply { function, arguments }, range)
    }
}
