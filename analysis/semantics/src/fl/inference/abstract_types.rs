//! `fun (type a) -> e`. In `e`, the type `a` is a variable, which afterwards must turn out to be still free.

use rustc_hash::FxHashSet;
use smol_str::{SmolStr, format_smolstr};

use super::Infer;
use crate::fl::hir::{ExprId, Path, TypeExprId};
use crate::types::{Shape, Ty};
use crate::{Code, Diagnostic};

impl Infer<'_> {
    pub(super) fn abstracting(&mut self, annotation: TypeExprId, names: &[SmolStr], inner: ExprId) -> Ty {
        let outer = self.abstract_types.len();
        self.table.enter_level();
        for name in names {
            self.abstract_types.push((name.clone(), self.table.named_variable(format_smolstr!("'{name}"))));
        }
        let failures = self.failures;
        let ty = self.infer(inner);
        self.table.leave_level();

        let mut seen = FxHashSet::default();
        for (name, variable) in self.abstract_types.split_off(outer) {
            let fault = match self.table.expanded_shape(variable) {
                _ if failures != self.failures => continue,
                Shape::Apply(..) => format!("needs it to be `{}`", self.printer().print(variable)),
                _ if !self.table.is_inner(variable) => "ties it to a type from outside".to_owned(),
                _ if !seen.insert(self.table.expand(variable)) => "ties it to another such type".to_owned(),
                _ => continue,
            };
            let message = format!("`{name}` stands for any type, but this {fault}");
            let error = Diagnostic::error(Code::TypeMismatch, self.body.exprs[inner].range, message);
            self.report(error.with_related(self.body.types[annotation].range, "declared here"));
        }
        self.table.keep_monomorphic(ty);
        ty
    }

    pub(super) fn abstract_type(&self, path: &Path) -> Option<Ty> {
        let found = self.abstract_types.iter().rfind(|(name, _)| *name == path.name && path.module.is_none());
        found.map(|&(_, ty)| ty)
    }
}
