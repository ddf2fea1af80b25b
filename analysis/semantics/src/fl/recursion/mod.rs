//! Which right sides `let rec` allows: those that never look at a name before it has its value.
//!
//! A right side may store the names being defined only if its own place can be set aside in advance. OCaml also
//! refuses a few that are safe here, mostly for how it lays out floats and lazy values. Only `.ml` follows it in that.

mod allocation;
mod needs;

use cutaway_syntax::fl::Dialect;
use rustc_hash::FxHashSet;

pub(crate) use self::allocation::{Allocation, Size};
use self::needs::Need;
use super::hir::{BinderId, Body, ExprId};
use super::inference::Inferred;
use super::resolve::{is_folding, primitive_call};
use super::signature::is_abstract;
use crate::db::Db;
use crate::types::{Builtin, Head, Shape, Table, Ty, TypeId};

/// What is wrong with a right side's use of a name that is being defined.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Fault {
    NeedsValue(BinderId),
    /// The use would do, if the right side's place could be set aside.
    UnknownSize(BinderId),
}

pub(crate) struct Recursion<'a> {
    pub(crate) db: &'a dyn Db,
    pub(crate) dialect: Dialect,
    pub(crate) body: &'a Body,
    pub(crate) inferred: &'a Inferred,
    /// Apart from `inferred`, which gets it only when the item has been checked.
    pub(crate) table: &'a Table,
}

impl Recursion<'_> {
    pub(crate) fn fault(&self, value: ExprId, group: &FxHashSet<BinderId>) -> Option<Fault> {
        if self.body.is_function(value) {
            return None;
        }
        let needs = self.needs(value).into_iter().filter(|(binder, _)| group.contains(binder));
        let (binder, need) = needs.min_by_key(|&(binder, need)| (std::cmp::Reverse(need), binder))?;
        if need > Need::Stored {
            Some(Fault::NeedsValue(binder))
        } else if self.size(value).is_none() {
            Some(Fault::UnknownSize(binder))
        } else {
            None
        }
    }

    fn is_ocaml(&self) -> bool {
        self.dialect == Dialect::OCaml
    }

    /// The `e` of `fold e` or `unfold e`.
    fn folded(&self, function: ExprId, arguments: &[ExprId]) -> Option<ExprId> {
        let &[operand] = arguments else { return None };
        is_folding(self.body, &self.inferred.resolutions, function).then_some(operand)
    }

    /// The `e` of `ref e`.
    fn referenced(&self, expr: ExprId) -> Option<ExprId> {
        let (primitive, operand) = primitive_call(self.db, self.body, &self.inferred.resolutions, expr)?;
        (primitive == "%ref").then_some(operand)
    }

    fn type_of(&self, expr: ExprId) -> Option<Ty> {
        self.inferred.expr_types.get(expr).copied()
    }

    /// OCaml must then look at a value before it can put it in an array.
    fn may_be_float(&self, ty: Ty) -> bool {
        match self.table.expanded_shape(ty) {
            Shape::Variable { unknown, .. } => !unknown,
            Shape::Apply(Head::Named(TypeId::Builtin(builtin)), _) => builtin == Builtin::Float,
            Shape::Apply(Head::Named(id), _) => is_abstract(self.db, id),
            Shape::Apply(..) => false,
        }
    }
}
