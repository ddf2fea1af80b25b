//! Typed holes: the type that `_` must have, and the names that would fit there.

use cutaway_syntax::TextRange;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::Infer;
use crate::db::{Db, Item};
use crate::fl::display::value_name;
use crate::fl::hir::{BinderId, ExprId};
use crate::fl::signature::signature;
use crate::fl::weak::WeakVariables;
use crate::scope::file_scope;
use crate::types::{Scheme, Shape, Table, Ty};
use crate::{Code, Diagnostic};

/// How many names are tried, the nearest first, both inside the item and before it.
const NAMES_TRIED: usize = 200;
const NAMES_SHOWN: usize = 8;
/// Only the first holes of an item get suggestions, which bounds the work.
const HOLES_WITH_NAMES: usize = 32;

#[derive(Debug)]
pub(crate) struct Hole {
    pub(super) range: TextRange,
    ty: Ty,
    visible: Vec<BinderId>,
    /// The rest is filled in at the end of the item, when its type is known.
    text: String,
    fits: Vec<SmolStr>,
    wanted: Option<Scheme>,
}

impl Infer<'_> {
    pub(super) fn hole(&mut self, expr: ExprId, ty: Ty) {
        let is_visible = |binder: &BinderId| {
            let name = &self.body.binders[*binder].name;
            self.locals.get(name) == Some(binder) && !self.out.local_exceptions.contains_key(binder)
        };
        let most = if self.out.holes.len() < HOLES_WITH_NAMES { NAMES_TRIED } else { 0 };
        let visible = self.scope.iter().rev().take(most).map(|&(binder, _)| binder).filter(is_visible).collect();
        let range = self.body.exprs[expr].range;
        self.out.holes.push(Hole { range, ty, visible, text: String::new(), fits: Vec::new(), wanted: None });
    }

    pub(super) fn report_holes(&mut self) {
        let mut holes = std::mem::take(&mut self.out.holes);
        if !holes.is_empty() {
            // What is left to write may well use them.
            self.out.diagnostics.retain(|diagnostic| diagnostic.code != Code::UnusedVariable);
        }
        for (index, hole) in holes.iter_mut().enumerate() {
            let mut printer = self.printer();
            self.out.exports.iter().filter_map(|(_, binder)| self.out.variables.get(*binder)).for_each(|variable| {
                printer.print(variable.ty);
            });
            hole.text = printer.print(hole.ty);
            let is_open = matches!(self.table.expanded_shape(hole.ty), Shape::Variable { .. });
            hole.wanted = (index < HOLES_WITH_NAMES && !is_open).then(|| Scheme::new(&self.table, &[hole.ty]));
            for &binder in &hole.visible {
                let variable = self.out.variables[binder];
                let is_own_name = self.out.exports.iter().any(|&(_, exported)| exported == binder);
                let ty = if variable.is_generalized && !is_own_name {
                    self.table.instantiate(variable.ty)
                } else {
                    variable.ty
                };
                if self.table.can_unify(ty, hole.ty) {
                    hole.fits.push(self.body.binders[binder].name.clone());
                }
            }
        }
        self.out.holes = holes;
    }
}

/// The error for a hole. It is made outside inference, which must not depend on every earlier signature.
pub(crate) fn describe_hole(db: &dyn Db, item: Item, hole: &Hole) -> Diagnostic {
    let body = &super::infer(db, item).body;
    let mut fits = hole.fits.clone();
    if let Some(wanted) = &hole.wanted {
        let scope = file_scope(db, item.file(db));
        let earlier = scope.items()[..scope.position(item).unwrap_or_default() as usize].iter().rev();
        let mut seen: FxHashSet<_> = hole.visible.iter().map(|&binder| &body.binders[binder].name).collect();
        let (mut table, mut weak) = (Table::inside_item(), WeakVariables::default());
        let wanted = wanted.instantiate(&mut table)[0];
        for value in earlier.take(NAMES_TRIED).flat_map(|&earlier| &signature(db, earlier).values) {
            let ty = weak.instantiate(db, Some(item), &mut table, &value.scheme, false);
            if seen.insert(&value.name) && !table.is_unknown(ty) && table.can_unify(ty, wanted) {
                fits.push(value.name.clone());
            }
        }
    }
    let mut message = format!("this hole needs a value of type `{}`", hole.text);
    if !fits.is_empty() {
        let names: Vec<_> = fits.iter().take(NAMES_SHOWN).map(|name| format!("`{}`", value_name(name))).collect();
        message += &format!("; in scope and fitting: {}", names.join(", "));
    }
    Diagnostic::error(Code::Hole, hole.range, message).with_label(format!("`{}`", hole.text))
}
