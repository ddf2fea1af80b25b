//! Where each name is defined, and which definitions have code to show.

use cutaway_syntax::{TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::elaborate::globals;
use super::hir::{self, Bindings, Expr};
use super::inference::{Inferred, infer};
use super::resolve::Resolution;
use crate::db::{Db, Item};
use crate::scope::file_scope;
use crate::types::{Head, TypeId};
use crate::{Function, Site};

/// `None` for what is built in.
pub(super) fn definition(db: &dyn Db, user: Item, resolution: Resolution) -> Option<Site> {
    let item = match resolution {
        Resolution::Local(binder) => {
            return Some(Site { item: user, range: infer(db, user).body.binders[binder].range });
        }
        Resolution::Module(module) => {
            let item = *file_scope(db, db.library_file(module)).items().first()?;
            return Some(Site { item, range: TextRange::default() });
        }
        Resolution::Fold | Resolution::Unfold => return None,
        Resolution::Value(item, _) | Resolution::Exception(item) => item,
        Resolution::Type(id) | Resolution::Constructor(id, _) | Resolution::Field(id, _) => match id {
            TypeId::Declared(item, _) => item,
            TypeId::Builtin(_) => return None,
        },
    };
    let inferred = infer(db, item);
    // Exports are in the order of their declarations, of which an item may have thousands.
    let place = inferred.exports.binary_search_by_key(&export_order(resolution), |&(it, _)| export_order(it));
    let (_, binder) = inferred.exports[place.ok()?];
    Some(Site { item, range: inferred.body.binders[binder].range })
}

fn export_order(resolution: Resolution) -> (u32, u32) {
    match resolution {
        Resolution::Type(TypeId::Declared(_, index)) | Resolution::Value(_, index) => (index + 1, 0),
        Resolution::Constructor(TypeId::Declared(_, index), member)
        | Resolution::Field(TypeId::Declared(_, index), member) => (index + 1, member + 1),
        _ => (0, 0),
    }
}

pub(super) fn references(db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
    let Inferred { body, resolutions, variables, .. } = infer(db, item);
    let uses = resolutions.iter().filter(|(path, _)| !body.paths[*path].range.is_empty());
    let uses = uses.filter_map(|(path, &resolution)| Some((&body.paths[path], definition(db, item, resolution)?)));
    let uses = uses.flat_map(|(path, site)| {
        // In `List.map`, the first word leads to the module and the second to the function.
        let module =
            site.item.module(db).filter(|_| path.module.is_some() && path.name.starts_with(char::is_alphabetic));
        let Some((module, start)) = module.zip(path.range.end().checked_sub(TextSize::of(&*path.name))) else {
            return [None, Some((path.range, site))];
        };
        let module =
            definition(db, item, Resolution::Module(module)).map(|it| (TextRange::new(path.range.start(), start), it));
        [module, Some((TextRange::new(start, path.range.end()), site))]
    });
    let uses = uses.flatten();
    let definitions = body.binders.iter().map(|(id, binder)| {
        let original = variables.get(id).map_or(id, |variable| variable.original);
        (binder.range, Site { item, range: body.binders[original].range })
    });
    uses.chain(definitions).collect()
}

/// The top-level values of function type, and the functions that a top-level expression starts by defining.
pub(super) fn functions(db: &dyn Db, item: Item) -> Vec<Function> {
    let inferred = infer(db, item);
    let body = &inferred.body;
    let mut groups: Vec<&Bindings> = Vec::new();
    match &body.item {
        hir::Item::Let(bindings) => groups.push(bindings),
        &hir::Item::Expr(mut expr) => {
            while let Expr::Let { bindings, body: rest } = &body.exprs[expr].kind {
                groups.push(bindings);
                expr = *rest;
            }
        }
        _ => {}
    }
    let indices: FxHashMap<_, _> =
        inferred.exports.iter().enumerate().map(|(index, &(_, binder))| (binder, index)).collect();
    let function = |binding: &hir::Binding| {
        let binder = body.sole_binder(binding.pattern)?;
        let has_function_type = || inferred.table.arguments_of(inferred.variables.get(binder)?.ty, Head::Arrow);
        if !body.is_function(binding.value) && has_function_type().is_none() {
            return None;
        }
        let global =
            indices.get(&binder).map(|&index| &globals(db, item)[index]).filter(|global| global.arity.is_some());
        let hir::Binder { name, range } = &body.binders[binder];
        Some(Function {
            name: name.clone(),
            name_range: *range,
            range: binding.range,
            global: global.map(|it| it.name.clone()),
        })
    };
    groups.into_iter().flat_map(|group| &group.list).filter_map(function).collect()
}
