//! `let f : 'a. t = e`. The value is checked with ordinary variables for the quantified ones, which afterwards must
//! turn out to be general, distinct, and no part of what the other variables of `t` have become.

use rustc_hash::FxHashSet;

use super::Infer;
use super::annotations::TypeScope;
use crate::fl::hir::{Binding, Pat, TypeExpr, TypeExprId};
use crate::types::{Shape, Ty, Types};
use crate::{Code, Diagnostic};

pub(super) struct Quantified {
    pub(super) annotation: TypeExprId,
    /// The type of the name. Only the quantified variables are generic: all uses share each `'b` and `_`.
    pub(super) scheme: Ty,
    /// The type of the value.
    pub(super) instance: Ty,
    /// What stands in `instance` for each quantified variable.
    variables: Types,
}

impl Infer<'_> {
    /// `None` unless the binding is of a name, and its annotation has quantifiers.
    pub(super) fn quantified(&mut self, binding: &Binding) -> Option<Quantified> {
        let annotation = binding.annotation?;
        let TypeExpr::Forall { variables: names, body } = &self.body.types[annotation].kind else { return None };
        if !matches!(self.body.pats[binding.pattern].kind, Pat::Bind(_)) {
            return None;
        }
        self.table.enter_level();
        let generic: Types = names.iter().map(|name| self.table.named_variable(name.clone())).collect();
        let variables = names.iter().cloned().zip(generic.iter().copied()).collect();
        let scheme = self.written_type(*body, &mut TypeScope { variables, ..TypeScope::default() });
        self.table.leave_level();
        generic.iter().for_each(|&variable| self.table.generalize(variable));
        self.table.generalize_structure(scheme);

        let variables: Types = names.iter().map(|name| self.table.named_variable(name.clone())).collect();
        let instance = self.table.substitute(scheme, &generic, &variables);
        Some(Quantified { annotation, scheme, instance, variables })
    }

    /// To be called once the binding's type has been generalised.
    pub(super) fn check_quantifiers(&mut self, binding: &Binding, quantified: &Quantified) {
        let mut taken = FxHashSet::default();
        self.table.collect_variables(quantified.scheme, &mut FxHashSet::default(), &mut |shared| {
            taken.insert(shared);
        });
        let is_general = quantified.variables.iter().all(|&variable| {
            // One that the type does not mention has not been reached yet.
            self.table.generalize(variable);
            match self.table.expanded_shape(variable) {
                Shape::Variable { unknown: true, .. } => true,
                Shape::Variable { .. } => {
                    let variable = self.table.expand(variable);
                    self.table.is_generic(variable) && taken.insert(variable)
                }
                Shape::Apply(..) => false,
            }
        });
        if is_general {
            return;
        }
        let range = self.body.exprs[binding.value].range;
        // Under `type a. …`, the value may have been reported for the same fault.
        if self.out.diagnostics.iter().rev().any(|error| error.is_error() && error.range == range) {
            return;
        }
        let found = self.printer().print(quantified.instance);
        let message = format!("this has type `{found}`, which is less general than its annotation");
        let error = Diagnostic::error(Code::TypeMismatch, range, message)
            .with_related(self.body.types[quantified.annotation].range, "it must work for any choice of these");
        self.report(error);
    }
}
