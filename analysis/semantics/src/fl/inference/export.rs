//! Copies the types of an item's values out into its signature.

use cutaway_syntax::TextRange;
use cutaway_syntax::fl::Dialect;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Infer;
use crate::db::{Db, Item};
use crate::fl::display::type_name;
use crate::fl::hir::{self, BinderId};
use crate::fl::resolve::{CWCC, Resolution};
use crate::fl::signature::{Definition, Value, declaration};
use crate::fl::weak::comes_after;
use crate::types::{Builtin, Head, Scheme, Shape, Ty, TypeId, Weak};
use crate::{Code, Diagnostic};

fn is_past_horizon(db: &dyn Db, id: TypeId, weak: Weak) -> bool {
    matches!(id, TypeId::Declared(declarer, _) if comes_after(db, declarer, weak.horizon))
}

impl Infer<'_> {
    /// `result` is the type of a top-level expression.
    pub(super) fn export(&mut self, binders: &[BinderId], result: Option<Ty>) {
        let item = self.item;
        let horizons = self.horizons();
        let horizon_of = |variable: Ty| horizons.get(&variable).copied();
        // A weak variable that is still a variable keeps its identity, unless it has met an earlier one.
        let mut identities: FxHashMap<Ty, Weak> = FxHashMap::default();
        let mut decided = Vec::new();
        for (weak, ty) in self.weak.open.clone() {
            let variable = self.table.find(ty);
            let is_open = matches!(self.table.shape(ty), Shape::Variable { unknown: false, .. })
                && horizon_of(variable) == Some(weak.horizon);
            if !is_open || *identities.entry(variable).or_insert(weak) != weak {
                let db = self.db;
                decided.push((weak, self.table.without_aliases(ty, &|id| is_past_horizon(db, id, weak))));
            }
        }
        let table = &self.table;
        let mut indices = 0..;
        let mut export = |ty: Ty| {
            Scheme::with_weak(table, &[ty], &mut |variable| {
                if !table.is_weak(variable) {
                    return None;
                }
                let fresh = Weak { item, index: indices.next()?, horizon: horizon_of(variable).unwrap_or(item) };
                Some(*identities.entry(variable).or_insert(fresh))
            })
        };

        let values = binders.iter().map(|&binder| {
            let variable = self.out.variables[binder];
            let is_imperative = match self.item.module(self.db) {
                // A continuation can bind a name a second time, which is as good as an assignment.
                Some(_) => self.body.binders[binder].name == CWCC || self.gives_mutable_state(variable.ty),
                None => variable.is_imperative && self.dialect == Dialect::Fl,
            };
            Value {
                name: self.body.binders[binder].name.clone(),
                scheme: export(variable.ty),
                is_imperative,
                primitive: None,
            }
        });
        let values = values.collect();
        let settled: Box<[_]> = decided.into_iter().map(|(weak, ty)| (weak, export(ty))).collect();
        self.out.result = result.map(|ty| Box::new(export(ty)));
        self.out.weak = identities.into_iter().map(|(ty, weak)| (weak, ty)).collect();
        self.out.exports.extend((0..).zip(binders).map(|(index, &binder)| (Resolution::Value(item, index), binder)));
        self.check_scopes(&settled);
        (self.signature().values, self.signature().settled) = (values, settled);
    }

    /// For each variable in what the weak variables of earlier items have become, the earliest of their horizons.
    fn horizons(&self) -> FxHashMap<Ty, Item> {
        let mut open = self.weak.open.clone();
        open.sort_by(|(left, _), (right, _)| {
            let is_later = comes_after(self.db, left.horizon, right.horizon);
            is_later.cmp(&comes_after(self.db, right.horizon, left.horizon))
        });
        let mut horizons = FxHashMap::default();
        let mut seen = FxHashSet::default();
        for (weak, ty) in open {
            self.table.collect_variables(ty, &mut seen, &mut |variable| {
                horizons.insert(variable, weak.horizon);
            });
        }
        horizons
    }

    /// A library function counts as imperative by what it returns, not by what it uses inside.
    fn gives_mutable_state(&self, mut ty: Ty) -> bool {
        while let Some(&[_, result]) = self.table.arguments_of(ty, Head::Arrow) {
            ty = result;
        }
        Scheme::new(&self.table, &[ty]).heads().any(|head| match head {
            Head::Named(TypeId::Builtin(builtin)) => matches!(builtin, Builtin::Array | Builtin::Bytes),
            Head::Named(id) => {
                let declaration = declaration(self.db, id);
                let is_opaque_container =
                    declaration.definition == Definition::Abstract && !declaration.variances.is_empty();
                is_opaque_container || declaration.fields().iter().any(|field| field.is_mutable)
            }
            _ => false,
        })
    }

    /// A weak variable cannot become a type that is defined after it.
    fn check_scopes(&mut self, settled: &[(Weak, Scheme)]) {
        let escaping = settled.iter().find_map(|(weak, scheme)| {
            scheme.heads().find_map(|head| match head {
                Head::Named(id) if is_past_horizon(self.db, id, *weak) => Some(id),
                _ => None,
            })
        });
        let Some(id) = escaping else { return };
        let range = match &self.body.item {
            hir::Item::Let(bindings) => bindings.list[0].range,
            hir::Item::Expr(expr) => self.body.exprs[*expr].range,
            _ => TextRange::default(),
        };
        let name = type_name(self.db, id);
        let message = format!("this gives an earlier value a type with `{name}`, which is defined after that value");
        self.report(Diagnostic::error(Code::TypeMismatch, range, message).with_hint(format!("define `{name}` first")));
    }
}
