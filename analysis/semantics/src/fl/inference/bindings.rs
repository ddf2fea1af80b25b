//! `let`, and the two rules for when it generalises.

use cutaway_syntax::fl::Dialect;

use super::quantifiers::Quantified;
use super::{Expected, Infer, Reason};
use crate::fl::hir::{BinderId, Binding, Bindings, Expr, ExprId, Pat, PatId, TypeExpr};
use crate::fl::recursion::{Fault, Recursion};
use crate::fl::resolve::{is_folding, primitive_call};
use crate::fl::signature::declaration;
use crate::types::Ty;
use crate::{Code, Diagnostic};

/// A binding whose right side has been checked, and whose type has yet to be generalised.
struct Checked<'body> {
    binding: &'body Binding,
    expected: Expected,
    quantified: Option<Quantified>,
    binders: Vec<BinderId>,
    /// Whether the right side mentions anything imperative.
    is_imperative: bool,
}

impl Infer<'_> {
    pub(super) fn let_in(&mut self, bindings: &Bindings, body: ExprId, expected: Expected) {
        self.scoped(|infer| {
            let binders = infer.bindings(bindings, true);
            // A function's calls of itself are no use of it.
            let is_lone_function = bindings.is_recursive && binders.len() == 1;
            binders.iter().for_each(|&binder| infer.out.variables[binder].is_used &= !is_lone_function);
            infer.check(body, expected);
            infer.check_recursion(bindings, &binders);
            bindings.list.iter().for_each(|binding| infer.warn_if_unused(binding.pattern));
        });
    }

    /// As in OCaml, a pattern is let be if any of its names is used.
    fn warn_if_unused(&mut self, pattern: PatId) {
        let mut binders = Vec::new();
        self.body.binders_of(pattern, &mut binders);
        if binders.iter().any(|&binder| self.out.variables.get(binder).is_none_or(|variable| variable.is_used)) {
            return;
        }
        for binder in binders.into_iter().map(|binder| &self.body.binders[binder]) {
            if binder.name.starts_with(|first: char| first.is_ascii_lowercase()) {
                let warning =
                    Diagnostic::warning(Code::UnusedVariable, binder.range, format!("`{}` is never used", binder.name));
                self.report(warning.with_hint(format!("if that is meant, call it `_{}`", binder.name)));
            }
        }
    }

    /// Checks a group of bindings, and brings the names that it gives into scope.
    pub(super) fn bindings(&mut self, bindings: &Bindings, is_local: bool) -> Vec<BinderId> {
        self.table.enter_level();
        let checked = if bindings.is_recursive {
            self.recursive_bindings(&bindings.list)
        } else {
            bindings.list.iter().map(|binding| self.plain_binding(binding, is_local)).collect()
        };
        self.leave_right_side();
        self.generalize_group(&checked);
        let binders: Vec<_> = checked.into_iter().flat_map(|checked| checked.binders).collect();
        if bindings.list.len() > 1 {
            self.check_distinct(binders.iter().copied(), "this `let`");
        }
        for &binder in &binders {
            let ty = self.within_size_limit(self.out.variables[binder].ty, self.body.binders[binder].range);
            self.out.variables[binder].ty = ty;
        }
        self.bring_into_scope(&binders);
        binders
    }

    /// The bindings may share a variable `'a`, so all are restricted before any is generalised.
    fn generalize_group(&mut self, group: &[Checked<'_>]) {
        for checked in group {
            self.restrict(checked.binding.value, checked.expected.ty, checked.is_imperative);
        }
        for checked in group {
            self.table.generalize(checked.expected.ty);
            checked.binders.iter().for_each(|&binder| self.generalize_variable(binder, checked.is_imperative));
        }
        for checked in group {
            if let Some(quantified) = &checked.quantified {
                self.check_quantifiers(checked.binding, quantified);
            }
        }
    }

    /// A binding with the type that its annotation gives it, and as yet no names.
    fn annotated<'body>(&mut self, binding: &'body Binding) -> Checked<'body> {
        let quantified = self.quantified(binding);
        let expected = match (&quantified, binding.annotation) {
            (Some(quantified), _) => Reason::Annotation(quantified.annotation).needs(quantified.instance),
            (None, Some(annotation)) => Reason::Annotation(annotation).needs(self.annotation(annotation).0),
            (None, None) => self.table.variable().into(),
        };
        Checked { binding, expected, quantified, binders: Vec::new(), is_imperative: false }
    }

    fn plain_binding<'body>(&mut self, binding: &'body Binding, is_local: bool) -> Checked<'body> {
        let mentions = self.imperative_mentions;
        let mut checked = self.annotated(binding);
        let expected = checked.expected;
        // OCaml reads such a `let` as a `match`, so that the value's type can choose the constructor.
        // With masks, the value must come first too, to tell which fields the pattern may read.
        let is_tried_last = self.trial.as_ref().is_some_and(|trial| trial.last_pattern == Some(binding.pattern));
        let as_match = is_tried_last
            || (is_local && self.body.has_constructor(binding.pattern, false))
            || (self.has_masks && self.body.sole_binder(binding.pattern).is_none());
        if as_match && binding.annotation.is_none() {
            self.check(binding.value, expected);
            self.resume_waiting();
            checked.binders = self.binding_pattern(binding, Reason::Scrutinee(binding.value).needs(expected.ty));
        } else {
            checked.binders = self.binding_pattern(binding, expected);
            let name = self.body.sole_binder(binding.pattern).filter(|_| self.body.is_function(binding.value));
            self.being_defined.extend(name);
            let reason = if binding.annotation.is_some() { expected.reason } else { Reason::Pattern(binding.pattern) };
            self.check(binding.value, reason.needs(expected.ty));
            self.being_defined.pop_if(|last| Some(*last) == name);
        }
        checked.is_imperative = self.imperative_mentions > mentions;
        checked
    }

    fn binding_pattern(&mut self, binding: &Binding, expected: Expected) -> Vec<BinderId> {
        let failures = self.failures;
        let binders = self.whole_pattern(binding.pattern, expected, false);
        self.check_irrefutable(binding.pattern, failures);
        binders
    }

    fn recursive_bindings<'body>(&mut self, bindings: &'body [Binding]) -> Vec<Checked<'body>> {
        let mentions = self.imperative_mentions;
        let mut group: Vec<_> = bindings.iter().map(|binding| self.recursive_name(binding)).collect();
        if group.len() > 1 {
            group.iter().for_each(|checked| self.anticipate_result(checked));
        }
        self.scoped(|infer| {
            group.iter().for_each(|checked| infer.bring_into_scope(&checked.binders));
            group.iter().for_each(|checked| infer.check(checked.binding.value, checked.expected));
        });
        let is_imperative = self.imperative_mentions > mentions;
        group.iter_mut().for_each(|checked| checked.is_imperative = is_imperative);
        group
    }

    fn recursive_name<'body>(&mut self, binding: &'body Binding) -> Checked<'body> {
        let mut checked = self.annotated(binding);
        checked.binders = self.whole_pattern(binding.pattern, checked.expected, false);
        let pattern = &self.body.pats[binding.pattern];
        match (self.body.sole_binder(binding.pattern), &checked.quantified) {
            (None, _) if matches!(pattern.kind, Pat::Unknown(_)) => {}
            (None, _) => self.error(Code::InvalidRecursion, pattern.range, "`let rec` can define only a name"),
            (Some(binder), Some(quantified)) => {
                let variable = &mut self.out.variables[binder];
                variable.ty = quantified.scheme;
                // It is polymorphic already, and whether it makes state is not known yet.
                variable.is_imperative = true;
            }
            (Some(_), None) => {}
        }
        checked
    }

    /// As in OCaml, the annotation of a result counts from the start of the group, so that it can choose the fields
    /// and constructors of the bindings before it.
    fn anticipate_result(&mut self, checked: &Checked<'_>) {
        let mut result = checked.binding.value;
        let mut parameter_count = 0;
        while let Expr::Fun { parameters, body } = &self.body.exprs[result].kind {
            parameter_count += parameters.len();
            result = *body;
        }
        let Expr::Annotated { ty, .. } = self.body.exprs[result].kind else { return };
        if !matches!(self.body.types[ty].kind, TypeExpr::Named { .. }) || checked.binding.annotation.is_some() {
            return;
        }
        let result = self.quiet_annotation(ty);
        if self.known_type(result).is_some() {
            let parameters = self.variables(parameter_count);
            let function = parameters.iter().rfold(result, |rest, &parameter| self.table.arrow(parameter, rest));
            let _ = self.table.unify(function, checked.expected.ty);
        }
    }

    /// Comes after the body of the `let`, which may still decide a type that matters.
    pub(super) fn check_recursion(&mut self, bindings: &Bindings, binders: &[BinderId]) {
        if !bindings.is_recursive {
            return;
        }
        let group = binders.iter().copied().collect();
        for binding in &bindings.list {
            let recursion = Recursion {
                db: self.db,
                dialect: self.dialect,
                body: self.body,
                inferred: &self.out,
                table: &self.table,
            };
            let name = |binder: BinderId| &self.body.binders[binder].name;
            let message = match recursion.fault(binding.value, &group) {
                None => continue,
                Some(Fault::NeedsValue(binder)) => {
                    format!("this needs the value of `{}` before it has one", name(binder))
                }
                Some(Fault::UnknownSize(binder)) => {
                    format!("this mentions `{}`, so it must be written as a function or as data", name(binder))
                }
            };
            let error = Diagnostic::error(Code::InvalidRecursion, self.body.exprs[binding.value].range, message);
            self.report(error.with_hint("`let rec` is for functions; a parameter may be missing"));
        }
    }

    /// Runs `infer` for the type of `value`, and generalises that as far as the rules allow. Also tells whether
    /// `value` mentions anything imperative.
    pub(super) fn generalized(&mut self, value: ExprId, infer: impl FnOnce(&mut Self) -> Ty) -> (Ty, bool) {
        let mentions = self.imperative_mentions;
        self.table.enter_level();
        let ty = infer(self);
        self.leave_right_side();
        let is_imperative = self.imperative_mentions > mentions;
        self.restrict(value, ty, is_imperative);
        self.table.generalize(ty);
        (ty, is_imperative)
    }

    pub(super) fn generalize_variable(&mut self, binder: BinderId, is_imperative: bool) {
        let variable = &mut self.out.variables[binder];
        (variable.is_generalized, variable.is_imperative) = (true, is_imperative);
        self.table.generalize(variable.ty);
    }

    fn restrict(&mut self, value: ExprId, ty: Ty, is_imperative: bool) {
        if !is_imperative && self.dialect != Dialect::OCaml {
            return;
        }
        let is_nonexpansive = self.is_nonexpansive(value);
        if self.table.level() > 0 {
            self.nonexpansive.insert(value, is_nonexpansive);
        }
        if !is_nonexpansive {
            let db = self.db;
            self.table.restrict(ty, &|id, index| declaration(db, id).variances[index].is_covariant());
        }
    }

    /// OCaml's test that evaluating an expression makes no state that its result could hold.
    fn is_nonexpansive(&self, expr: ExprId) -> bool {
        if let Some(&known) = self.nonexpansive.get(&expr) {
            return known;
        }
        let kind = &self.body.exprs[expr].kind;
        let parts_are = || {
            let mut all = true;
            kind.for_each_child(|child| all = all && self.is_nonexpansive(child));
            all
        };
        match kind {
            Expr::Unknown(_) | Expr::Hole | Expr::Fun { .. } | Expr::Function(_) => true,
            Expr::SetField { .. } | Expr::Try { .. } | Expr::While { .. } | Expr::For { .. } => false,
            Expr::LetException { .. } if self.dialect == Dialect::OCaml => false,
            Expr::Array(elements) => elements.is_empty(),
            Expr::Sequence(steps) => steps.last().is_none_or(|&last| self.is_nonexpansive(last)),
            Expr::If { then_branch, else_branch, .. } => {
                else_branch.iter().chain([then_branch]).all(|&branch| self.is_nonexpansive(branch))
            }
            Expr::Match { cases, .. } => {
                !cases.iter().any(|case| self.body.matches_exceptions(case.pattern)) && parts_are()
            }
            Expr::Record { fields, .. } => {
                !fields.iter().any(|&(field, _)| self.is_mutable_field(field)) && parts_are()
            }
            Expr::Apply { function, arguments }
                if arguments.len() == 1 && is_folding(self.body, &self.out.resolutions, *function) =>
            {
                parts_are()
            }
            Expr::Apply { function, .. } => match self.body.exprs[*function].kind {
                // An unbound name has been reported.
                Expr::Name(path) if !self.out.resolutions.contains_idx(path) => true,
                _ => {
                    let call = primitive_call(self.db, self.body, &self.out.resolutions, expr);
                    matches!(call, Some(("%raise", _))) && parts_are()
                }
            },
            _ => parts_are(),
        }
    }
}
