//! Records: building them, reading and setting their fields, and matching them.

use rustc_hash::FxHashSet;

use super::{Expected, Infer, Reason};
use crate::fl::display::type_name;
use crate::fl::hir::{Expr, ExprId, PatId, PathId};
use crate::fl::resolve::Resolution;
use crate::fl::signature::{Field, declaration};
use crate::scope::Namespace;
use crate::types::{Builtin, Head, Ty, TypeId};
use crate::{Code, Diagnostic};

impl<'a> Infer<'a> {
    /// The record type that has these fields: the one that is known to be needed, else the latest with them all.
    /// With `is_whole`, one that has no others is preferred.
    fn record_type(&mut self, paths: &[PathId], known: Option<TypeId>, is_whole: bool) -> Option<TypeId> {
        let (db, body) = (self.db, self.body);
        let has = |id: TypeId, path: PathId| declaration(db, id).member(&body.paths[path].name).is_some();
        let is_visible = |id: &TypeId| match (*id, declaration(db, *id).fields().first()) {
            (TypeId::Declared(owner, _), Some(field)) => !self.resolver.is_hidden(&field.name, owner),
            _ => false,
        };
        // A module written on one field counts for all, and for more than the type that is needed.
        let qualified = paths.iter().copied().find(|&path| body.paths[path].module.is_some());
        let id = match known.filter(|id| qualified.is_none() && is_visible(id)) {
            Some(id) => id,
            None => {
                let guide = qualified.unwrap_or(paths[0]);
                let found = self.resolver.all(&body.paths[guide], &[Namespace::Field]);
                let candidates = found.map_err(|missing| self.report_missing(guide, missing, "field")).ok()?;
                let ids = candidates
                    .iter()
                    .filter_map(|found| if let Resolution::Field(id, _) = found { Some(*id) } else { None });
                ids.min_by_key(|&id| {
                    let lacks_one = !paths.iter().all(|&path| has(id, path));
                    (lacks_one, !lacks_one && is_whole && declaration(db, id).fields().len() != paths.len())
                })?
            }
        };
        let mut seen = FxHashSet::default();
        for &path_id in paths {
            let path = &body.paths[path_id];
            if path.module.is_some()
                && let Err(missing) = self.resolver.first(path, &[Namespace::Field])
            {
                self.report_missing(path_id, missing, "field");
                continue;
            }
            match declaration(db, id).member(&path.name) {
                Some(index) if seen.insert(index) => {
                    _ = self.out.resolutions.insert(path_id, Resolution::Field(id, index))
                }
                Some(_) => {
                    self.error(Code::DuplicateName, path.range, format!("the field `{}` is given twice", path.name))
                }
                None => {
                    let exists = self.resolver.first(path, &[Namespace::Field]).is_ok();
                    let message = format!("the type `{}` has no field `{}`", type_name(db, id), path.name);
                    self.error(if exists { Code::TypeMismatch } else { Code::UnboundName }, path.range, message);
                }
            }
        }
        Some(id)
    }

    fn resolved_field(&self, path: PathId) -> Option<(u32, &'a Field)> {
        let &Resolution::Field(id, index) = self.out.resolutions.get(path)? else { return None };
        Some((index, &declaration(self.db, id).fields()[index as usize]))
    }

    pub(super) fn is_mutable_field(&self, path: PathId) -> bool {
        self.resolved_field(path).is_some_and(|(_, field)| field.is_mutable)
    }

    fn fresh_record(&mut self, id: Option<TypeId>) -> Ty {
        let Some(id) = id else { return self.unknown() };
        let arguments = self.variables(declaration(self.db, id).variances.len());
        self.table.apply(Head::Named(id), &arguments)
    }

    /// The field's type in a record of type `record`, which is the field's own type or a variable.
    pub(super) fn field_type(&mut self, field: &Field, record: Ty) -> Ty {
        let types = field.scheme.instantiate(&mut self.table);
        if self.table.unify(types[0], record).is_ok() { types[1] } else { self.unknown() }
    }

    fn type_of_field(&mut self, path: PathId, record: Ty) -> Ty {
        match self.resolved_field(path) {
            Some((_, field)) => self.field_type(field, record),
            None => self.unknown(),
        }
    }

    pub(super) fn record(
        &mut self,
        expr: ExprId,
        base: Option<ExprId>,
        fields: &[(PathId, ExprId)],
        expected: Expected,
    ) {
        let base = base.map(|base| (base, self.infer(base)));
        let known = self.known_type(expected.ty).filter(|&id| !declaration(self.db, id).fields().is_empty());
        let known = known.or_else(|| self.known_type(base?.1));
        let paths: Vec<_> = fields.iter().map(|&(path, _)| path).collect();
        let failures = self.failures;
        let id = self.record_type(&paths, known, base.is_none());
        let names_are_right = failures == self.failures;

        let shape = self.fresh_record(id);
        let mut in_declared_order = fields.to_vec();
        in_declared_order.sort_by_key(|&(path, _)| self.resolved_field(path).map(|(index, _)| index));
        self.expect_shape(expr, shape, expected, |infer| {
            for (path, value) in in_declared_order {
                let ty = infer.type_of_field(path, shape);
                infer.check(value, Reason::Field(path).needs(ty));
            }
        });

        let declared = id.map_or(&[][..], |id| declaration(self.db, id).fields());
        self.imperative_mentions += u32::from(declared.iter().any(|field| field.is_mutable));
        let given: FxHashSet<_> = paths.iter().map(|&path| &self.body.paths[path].name).collect();
        let others: Vec<_> = declared.iter().filter(|field| !given.contains(&field.name)).collect();
        match base {
            Some((base, base_type)) => self.keep_fields(base, base_type, id, &others, shape),
            None if others.is_empty() || !names_are_right => {}
            None => {
                let names: Vec<_> = others.iter().take(8).map(|field| format!("`{}`", field.name)).collect();
                let more = if others.len() > names.len() { " and more" } else { "" };
                let message = format!("this record has no value for {}{more}", names.join(", "));
                self.error(Code::MissingField, self.body.exprs[expr].range, message);
            }
        }
    }

    /// In `{ base with … }` only the fields that are kept tie the two types, so a parameter may change.
    fn keep_fields(&mut self, base: ExprId, base_type: Ty, id: Option<TypeId>, kept: &[&Field], result: Ty) {
        let old = self.fresh_record(id);
        for field in kept {
            let (before, after) = (self.field_type(field, old), self.field_type(field, result));
            let _ = self.table.unify(before, after);
        }
        self.expect_expr(base, base_type, Reason::Rule("`with` copies the other fields from a record").needs(old));
    }

    pub(super) fn field(&mut self, record: ExprId, path: PathId) -> Ty {
        let found = self.infer(record);
        let id = self.record_type(&[path], self.known_type(found), false);
        let needed = self.fresh_record(id);
        if id.is_some() {
            self.expect_expr(record, found, Reason::FieldOwner(path).needs(needed));
        }
        self.type_of_field(path, needed)
    }

    pub(super) fn set_field(&mut self, record: ExprId, path: PathId, value: ExprId) -> Ty {
        let ty = self.field(record, path);
        if let Some((_, field)) = self.resolved_field(path).filter(|(_, field)| !field.is_mutable) {
            let message = format!("the field `{}` cannot be changed", field.name);
            let error = Diagnostic::error(Code::ImmutableField, self.body.paths[path].range, message);
            self.report(error.with_hint("declare it `mutable`, or build a new record with `{ r with … }`"));
        }
        self.check(value, Reason::Field(path).needs(ty));
        self.builtin(Builtin::Unit)
    }

    /// A constructor's own record exists only inside that constructor, so it cannot be passed around.
    pub(super) fn check_inline_records(&mut self) {
        let is_inline = |ty: Ty| self.known_type(ty).is_some_and(|id| declaration(self.db, id).is_inline_record());
        let names = self
            .out
            .expr_types
            .iter()
            .filter(|&(expr, &ty)| matches!(self.body.exprs[expr].kind, Expr::Name(_)) && is_inline(ty));
        let mut escaping: Vec<_> = names.map(|(expr, _)| expr).collect();
        if escaping.is_empty() {
            return;
        }
        let allowed = self.body.exprs.values().filter_map(|expr| match expr.kind {
            Expr::Field { record, .. } | Expr::SetField { record, .. } => Some(record),
            Expr::Construct { constructor, argument: Some(argument) } if self.has_inline_record(constructor) => {
                match self.body.exprs[argument].kind {
                    Expr::Record { base, .. } => base,
                    _ => Some(argument),
                }
            }
            _ => None,
        });
        let allowed: FxHashSet<_> = allowed.collect();
        escaping.retain(|expr| !allowed.contains(expr));
        for expr in escaping {
            let message = "this is a constructor's own record, so only its fields can be used";
            self.error(Code::TypeMismatch, self.body.exprs[expr].range, message);
        }
    }

    fn has_inline_record(&self, constructor: PathId) -> bool {
        let found = self.out.resolutions.get(constructor).and_then(|found| found.constructor(self.db));
        let is_inline = |head: Head| matches!(head, Head::Named(id) if declaration(self.db, id).is_inline_record());
        found.is_some_and(|constructor| constructor.scheme.heads().any(is_inline))
    }

    pub(super) fn record_pattern(&mut self, pat: PatId, fields: &[(PathId, PatId)], expected: Expected) {
        let paths: Vec<_> = fields.iter().map(|&(path, _)| path).collect();
        let id = self.record_type(&paths, self.known_type(expected.ty), false);
        let shape = self.fresh_record(id);
        let parts: Vec<_> = fields.iter().map(|&(path, part)| (part, self.type_of_field(path, shape))).collect();
        self.expect_parts(pat, shape, expected, parts.into_iter());
    }
}
