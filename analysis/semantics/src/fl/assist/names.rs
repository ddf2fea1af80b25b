//! The names in scope at a place, and how well each fits the type that is needed there.

use la_arena::ArenaMap;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::draft::Draft;
use crate::db::{Db, Item};
use crate::fl::hir::{self, BinderId, Body, Expr, ExprId, PatId, Path};
use crate::fl::inference::Inferred;
use crate::fl::resolve::{Resolution, Resolver, builtin, members};
use crate::fl::signature::{BUILTINS, declaration, signature};
use crate::fl::weak::WeakVariables;
use crate::library::Module;
use crate::scope::{Declared, Namespace, declarations_before};
use crate::types::{Head, Shape, Table, Ty};

/// How many of the file's definitions have their types looked at, the nearest first.
const MAX_WEIGHED: usize = 4_000;

pub(super) const VALUES: &[Namespace] = &[Namespace::Value, Namespace::Constructor, Namespace::Exception];
pub(super) const CONSTRUCTORS: &[Namespace] = &[Namespace::Constructor, Namespace::Exception];

/// Gathers names from the nearest to the farthest, so the first of each spelling is the one in force.
pub(super) struct Names<'a> {
    db: &'a dyn Db,
    draft: &'a Draft,
    inferred: &'a Inferred,
    pub(super) resolver: Resolver<'a>,
    surroundings: Vec<Surrounding>,
    namespaces: &'a [Namespace],
    /// The start of the names that are wanted, in either case.
    prefix: &'a str,
    seen: FxHashSet<SmolStr>,
    pub(super) found: Vec<(SmolStr, Resolution)>,
    pub(super) is_incomplete: bool,
}

enum Surrounding {
    Local(BinderId),
    Open(Module),
}

impl<'a> Names<'a> {
    pub(super) fn new(
        db: &'a dyn Db,
        draft: &'a Draft,
        inferred: &'a Inferred,
        at: Option<ExprId>,
        namespaces: &'a [Namespace],
        prefix: &'a str,
    ) -> Self {
        let (mut resolver, surroundings) = (draft.resolver(db), surroundings(inferred, at));
        resolver.local_opens.extend(surroundings.iter().rev().filter_map(|surrounding| match surrounding {
            Surrounding::Open(module) => Some(Some(*module)),
            Surrounding::Local(_) => None,
        }));
        let (seen, found) = Default::default();
        Self { db, draft, inferred, resolver, surroundings, namespaces, prefix, seen, found, is_incomplete: false }
    }

    fn wants(&self, namespace: Namespace, name: &str) -> bool {
        let start = name.get(..self.prefix.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(self.prefix)) && self.namespaces.contains(&namespace)
    }

    /// A name whose definition is broken has no meaning, and still hides those before it.
    fn add(&mut self, namespace: Namespace, name: &str, meaning: impl FnOnce() -> Option<Resolution>) {
        if self.wants(namespace, name) && self.seen.insert(name.into()) {
            self.found.extend(meaning().map(|meaning| (name.into(), meaning)));
        }
    }

    fn add_declared(&mut self, item: Item, Declared { namespace, name }: &Declared) {
        let db = self.db;
        if self.wants(*namespace, name) && !self.resolver.is_hidden(name, item) {
            self.add(*namespace, name, || members(db, item, *namespace, name).next());
        }
    }

    fn add_module(&mut self, module: Module) {
        for (item, declared) in declarations_before(self.db, self.db.library_file(module), u32::MAX) {
            self.add_declared(item, declared);
        }
    }

    /// What can follow `qualifier.`
    pub(super) fn add_members(&mut self, qualifier: &str) {
        let Ok(module) = self.resolver.module(qualifier) else { return };
        self.add_module(module);
        self.found.sort_by(|(left, _), (right, _)| left.cmp(right));
        for name in ["None", "Some", "Ok", "Error"] {
            let path = Path { module: Some(Box::new(qualifier.into())), name: name.into(), range: Default::default() };
            let reexported = self.resolver.first(&path, CONSTRUCTORS).ok();
            self.add(Namespace::Constructor, name, || reexported);
        }
    }

    pub(super) fn add_all_in_scope(&mut self) {
        let (db, inferred) = (self.db, self.inferred);
        for surrounding in std::mem::take(&mut self.surroundings) {
            match surrounding {
                Surrounding::Open(module) => self.add_module(module),
                Surrounding::Local(binder) => {
                    let is_exception = inferred.local_exceptions.contains_key(&binder);
                    let namespace = if is_exception { Namespace::Exception } else { Namespace::Value };
                    self.add(namespace, &inferred.body.binders[binder].name, || Some(Resolution::Local(binder)));
                }
            }
        }
        let (most, mut opened) = (self.found.len() + MAX_WEIGHED, FxHashSet::default());
        for (item, declared) in declarations_before(db, self.draft.item.file(db), self.draft.position) {
            if declared.namespace == Namespace::Open {
                if let Some(module) = self.resolver.module(&declared.name).ok().filter(|&it| opened.insert(it)) {
                    self.add_module(module);
                }
            } else if self.found.len() < most || declared.name == self.prefix {
                self.add_declared(item, declared);
            } else if self.wants(declared.namespace, &declared.name) {
                self.is_incomplete = true;
                self.add(declared.namespace, &declared.name, || None);
            }
        }
        let types = BUILTINS.iter().map(|&(_, name, _)| (Namespace::Type, name));
        let constructors = ["None", "Some", "false", "true", "()", "[]"].map(|name| (Namespace::Constructor, name));
        let library_start = self.found.len();
        if self.draft.item.module(db) != Some(Module::STDLIB) {
            self.add_module(Module::STDLIB);
        }
        self.found[library_start..].sort_by(|(left, _), (right, _)| left.cmp(right));
        let builtin_start = self.found.len();
        for (namespace, name) in types.chain(constructors) {
            self.add(namespace, name, || builtin(namespace, name));
        }
        // What is built in is the farthest, and yet the most used.
        let builtins = self.found.len() - builtin_start;
        self.found[library_start..].rotate_right(builtins);
    }
}

/// What the expressions around `at` bring into scope, the nearest first.
fn surroundings(inferred: &Inferred, mut at: Option<ExprId>) -> Vec<Surrounding> {
    let body = &inferred.body;
    let mut parents = ArenaMap::default();
    for (parent, expr) in body.exprs.iter() {
        expr.kind.for_each_child(|child| _ = parents.insert(child, parent));
    }
    let mut found = Vec::new();
    while let Some(child) = at {
        at = parents.get(child).copied();
        match at.map(|parent| &body.exprs[parent].kind) {
            Some(Expr::Open { module, .. }) => {
                if let Some(&Resolution::Module(module)) = inferred.resolutions.get(*module) {
                    found.push(Surrounding::Open(module));
                }
            }
            Some(Expr::LetException { variant, .. }) => found.push(Surrounding::Local(variant.name)),
            parent => {
                let mut binders = Vec::new();
                patterns_over(body, parent, child).into_iter().for_each(|pat| body.binders_of(pat, &mut binders));
                found.extend(binders.into_iter().rev().map(Surrounding::Local));
            }
        }
    }
    found
}

/// The patterns of `parent`, or else of the item, whose names `child` sees.
fn patterns_over(body: &Body, parent: Option<&Expr>, child: ExprId) -> Vec<PatId> {
    let patterns_of = |bindings: &hir::Bindings| bindings.list.iter().map(|binding| binding.pattern).collect();
    match (parent, &body.item) {
        (None, hir::Item::Let(bindings)) if bindings.is_recursive => patterns_of(bindings),
        (Some(Expr::Let { bindings, body }), _) if bindings.is_recursive || *body == child => patterns_of(bindings),
        (Some(Expr::Fun { parameters, .. }), _) => parameters.to_vec(),
        (Some(Expr::For { counter, body, .. }), _) if *body == child => vec![*counter],
        (Some(Expr::Function(cases) | Expr::Match { cases, .. } | Expr::Try { cases, .. }), _) => {
            cases.iter().filter(|it| it.body == child || it.guard == Some(child)).map(|it| it.pattern).collect()
        }
        _ => Vec::new(),
    }
}

/// From best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Exact,
    /// Once it is given arguments.
    Applied,
    /// Only because it, or its result, can have any type.
    Vacuous,
    None,
}

/// A copy of an item's types, into which those of other names are brought.
pub(super) struct Fitting<'a> {
    db: &'a dyn Db,
    item: Item,
    inferred: &'a Inferred,
    pub(super) table: Table,
    weak: WeakVariables,
}

impl<'a> Fitting<'a> {
    pub(super) fn new(db: &'a dyn Db, item: Item, inferred: &'a Inferred) -> Self {
        let mut table = inferred.table.clone();
        table.enter_level();
        Self { db, item, inferred, table, weak: WeakVariables::default() }
    }

    /// The type of a use of the name. A constructor counts as a function, and a field as its content.
    pub(super) fn type_of(&mut self, meaning: Resolution) -> Option<Ty> {
        let (db, table) = (self.db, &mut self.table);
        let constructor = match meaning {
            Resolution::Local(binder) if !self.inferred.local_exceptions.contains_key(&binder) => {
                let variable = self.inferred.variables.get(binder)?;
                let is_own_name = self.inferred.exports.iter().any(|&(_, exported)| exported == binder);
                let is_general = variable.is_generalized && !is_own_name;
                return Some(if is_general { table.instantiate(variable.ty) } else { variable.ty });
            }
            Resolution::Value(item, index) => {
                let scheme = &signature(db, item).values[index as usize].scheme;
                return Some(self.weak.instantiate(db, Some(self.item), table, scheme, false));
            }
            Resolution::Field(id, index) => {
                return Some(declaration(db, id).fields().get(index as usize)?.scheme.instantiate(table)[1]);
            }
            Resolution::Local(binder) => self.inferred.local_exceptions.get(&binder)?,
            _ => meaning.constructor(db)?,
        };
        Some(match constructor.scheme.instantiate(table)[..] {
            [result] => result,
            [result, argument] => table.arrow(argument, result),
            [result, ref arguments @ ..] => {
                let arguments = table.apply(Head::Tuple, arguments);
                table.arrow(arguments, result)
            }
            [] => return None,
        })
    }

    pub(super) fn is_open(&self, ty: Ty) -> bool {
        matches!(self.table.expanded_shape(ty), Shape::Variable { .. })
    }

    pub(super) fn fit(&mut self, mut ty: Ty, needed: Ty) -> Fit {
        if self.table.is_unknown(ty) {
            return Fit::Vacuous;
        }
        if self.table.can_unify(ty, needed) {
            return Fit::Exact;
        }
        while let Some(&[_, result]) = self.table.arguments_of(ty, Head::Arrow) {
            ty = result;
            if self.table.can_unify(ty, needed) {
                return if self.is_open(ty) { Fit::Vacuous } else { Fit::Applied };
            }
        }
        Fit::None
    }
}
