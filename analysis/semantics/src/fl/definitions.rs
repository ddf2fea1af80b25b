//! The names that an item defines, and the types at a place.

use cutaway_syntax::{TextRange, TextSize};
use la_arena::ArenaMap;

use super::hir::{self, BinderId, Bindings, Body, Expr, TypeDeclaration, TypeDefinition};
use super::inference::infer;
use super::navigation::definition;
use super::resolve::Resolution;
use crate::db::{Db, Item};
use crate::types::{Head, Scheme};
use crate::{Definition, NameKind, Site};

/// The kind and the extent of each binder that is not a plain variable.
struct Roles<'a> {
    body: &'a Body,
    roles: ArenaMap<BinderId, (NameKind, Option<TextRange>)>,
}

impl Roles<'_> {
    fn bindings(&mut self, bindings: &Bindings, is_top_level: bool) {
        for binding in &bindings.list {
            let is_listed = is_top_level || self.body.is_function(binding.value);
            let is_sole = self.body.sole_binder(binding.pattern).is_some();
            for binder in self.binders(binding.pattern).into_iter().filter(|_| is_listed) {
                let extent = if is_sole { binding.range } else { self.body.binders[binder].range };
                self.roles.insert(binder, (NameKind::Variable, Some(extent)));
            }
        }
    }

    fn binders(&self, pattern: hir::PatId) -> Vec<BinderId> {
        let mut binders = Vec::new();
        self.body.binders_of(pattern, &mut binders);
        binders
    }

    fn listed(&mut self, binder: BinderId, kind: NameKind) {
        self.roles.insert(binder, (kind, Some(self.body.binders[binder].range)));
    }

    fn declaration(&mut self, declaration: &TypeDeclaration) {
        let mut extent = self.body.binders[declaration.name].range;
        for definition in [&declaration.definition].into_iter().chain(&declaration.repeated) {
            let members: Vec<_> = match definition {
                TypeDefinition::Variant(variants) => {
                    variants.iter().map(|it| (it.name, NameKind::Constructor, it.arguments.last())).collect()
                }
                TypeDefinition::Record(fields) => {
                    fields.iter().map(|it| (it.name, NameKind::Field, Some(&it.ty))).collect()
                }
                TypeDefinition::Abstract | TypeDefinition::Alias(_) => Vec::new(),
            };
            for (member, kind, last_type) in members {
                let name = self.body.binders[member].range;
                let whole = last_type.map_or(name, |&ty| name.cover(self.body.types[ty].range));
                // The fields of an inline record lie outside any listed definition.
                let is_inline = self.body.binders[declaration.name].name.contains('.');
                self.roles.insert(member, (kind, (!is_inline).then_some(whole)));
                extent = extent.cover(whole);
            }
        }
        self.roles.insert(declaration.name, (NameKind::Type, Some(extent)));
        for &parameter in &declaration.parameters {
            self.roles.insert(parameter, (NameKind::TypeParameter, None));
        }
    }
}

pub(super) fn definitions(db: &dyn Db, item: Item) -> Vec<Definition> {
    let inferred = infer(db, item);
    let body = &inferred.body;
    let mut roles = Roles { body, roles: ArenaMap::default() };
    match &body.item {
        hir::Item::Let(bindings) => roles.bindings(bindings, true),
        hir::Item::Types { declarations, .. } => declarations.iter().for_each(|it| roles.declaration(it)),
        hir::Item::Exception { variant, record } => {
            record.iter().for_each(|record| roles.declaration(record));
            roles.listed(variant.name, NameKind::Constructor);
        }
        hir::Item::ExceptionAlias { name, .. } => roles.listed(*name, NameKind::Constructor),
        hir::Item::External { name, .. } => roles.listed(*name, NameKind::Variable),
        _ => {}
    }
    for expr in body.exprs.values() {
        match &expr.kind {
            Expr::Let { bindings, .. } => roles.bindings(bindings, false),
            Expr::LetException { variant, .. } => _ = roles.roles.insert(variant.name, (NameKind::Constructor, None)),
            Expr::Fun { parameters, .. } => {
                let binders: Vec<_> = parameters.iter().flat_map(|&parameter| roles.binders(parameter)).collect();
                binders.into_iter().for_each(|binder| _ = roles.roles.insert(binder, (NameKind::Parameter, None)));
            }
            _ => {}
        }
    }
    let is_function =
        |id| inferred.variables.get(id).is_some_and(|it| inferred.table.arguments_of(it.ty, Head::Arrow).is_some());
    let definition = |(id, binder): (BinderId, &hir::Binder)| {
        let (kind, extent) = roles.roles.get(id).copied().unwrap_or((NameKind::Variable, None));
        let kind = if kind == NameKind::Variable && is_function(id) { NameKind::Function } else { kind };
        // The type of an inline record has a name that the source does not say.
        (kind != NameKind::Type || !binder.name.contains('.')).then(|| Definition {
            name: binder.name.clone(),
            range: binder.range,
            kind,
            extent,
        })
    };
    body.binders.iter().filter_map(definition).collect()
}

/// The declared types in the type of the innermost expression or pattern at `offset`, the outermost first.
pub(super) fn type_definitions(db: &dyn Db, item: Item, offset: TextSize) -> Vec<Site> {
    let inferred = infer(db, item);
    let exprs = inferred.expr_types.iter().map(|(expr, &ty)| (inferred.body.exprs[expr].range, ty));
    let pats = inferred.pat_types.iter().map(|(pat, &ty)| (inferred.body.pats[pat].range, ty));
    let here = pats.chain(exprs).filter(|(range, _)| range.contains_inclusive(offset));
    let Some((_, ty)) = here.min_by_key(|(range, _)| range.len()) else { return Vec::new() };
    let (heads, mut seen): (Vec<_>, rustc_hash::FxHashSet<_>) =
        (Scheme::new(&inferred.table, &[ty]).heads().collect(), Default::default());
    let named = heads.into_iter().rev().filter_map(|head| match head {
        Head::Named(id) | Head::Alias(id) => seen.insert(id).then_some(id),
        _ => None,
    });
    named.filter_map(|id| definition(db, item, Resolution::Type(id))).collect()
}
