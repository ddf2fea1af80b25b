//! `let`, and the two rules for when it generalises.

use cutaway_syntax::fl::Dialect;

use super::{Expected, Infer, Reason};
use crate::fl::hir::{BinderId, Binding, Bindings, Expr, ExprId, Pat, PatId, TypeExpr};
use crate::fl::recursion::Recursion;
use crate::fl::resolve::{Resolution, is_folding};
use crate::fl::signature::{declaration, signature};
use crate::types::Ty;
use crate::{Code, Diagnostic};

impl Infer<'_> {
    pub(super) fn let_in(&mut self, bindings: &Bindings, body: ExprId, expected: Expected) {
        self.scoped(|infer| {
            let binders = infer.bindings(bindings, true);
            // A function's calls of itself are no use of it.
            let is_lone_function = bindings.is_recursive && binders.len() == 1;
            binders.iter().for_each(|&binder| infer.out.variables[binder].is_used &= !is_lone_function);
            infer.check(body, expected);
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
        let binders = if bindings.is_recursive {
            self.recursive_bindings(&bindings.list)
        } else {
            bindings.list.iter().flat_map(|binding| self.plain_binding(binding, is_local)).collect()
        };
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

    fn plain_binding(&mut self, binding: &Binding, is_local: bool) -> Vec<BinderId> {
        let mut binders = Vec::new();
        let (_, is_imperative) = self.generalized(binding.value, |infer| {
            let expected = infer.binding_type(binding);
            // OCaml reads such a `let` as a `match`, so that the value's type can choose the constructor.
            // With masks, the value must come first too, to tell which fields the pattern may read.
            let as_match = (is_local && infer.has_constructor(binding.pattern))
                || (infer.has_masks && infer.body.sole_binder(binding.pattern).is_none());
            if as_match && binding.annotation.is_none() {
                infer.check(binding.value, expected);
                infer.resume_waiting();
                binders = infer.binding_pattern(binding, Reason::Scrutinee(binding.value).needs(expected.ty));
                return expected.ty;
            }
            binders = infer.binding_pattern(binding, expected);
            let name = infer.body.sole_binder(binding.pattern).filter(|_| infer.body.is_function(binding.value));
            infer.being_defined.extend(name);
            let reason = if binding.annotation.is_some() { expected.reason } else { Reason::Pattern(binding.pattern) };
            infer.check(binding.value, reason.needs(expected.ty));
            infer.being_defined.pop_if(|last| Some(*last) == name);
            expected.ty
        });
        binders.iter().for_each(|&binder| self.generalize_variable(binder, is_imperative));
        self.check_quantifiers(binding, self.out.expr_types[binding.value]);
        binders
    }

    fn binding_type(&mut self, binding: &Binding) -> Expected {
        match binding.annotation {
            Some(annotation) => Reason::Annotation(annotation).needs(self.annotation(annotation).0),
            None => self.table.variable().into(),
        }
    }

    fn binding_pattern(&mut self, binding: &Binding, expected: Expected) -> Vec<BinderId> {
        let failures = self.failures;
        let binders = self.whole_pattern(binding.pattern, expected, false);
        self.check_irrefutable(binding.pattern, failures);
        binders
    }

    fn has_constructor(&self, pat: PatId) -> bool {
        let kind = &self.body.pats[pat].kind;
        let mut found =
            matches!(kind, Pat::Construct { constructor, .. } if self.body.paths[*constructor].name != "()");
        kind.for_each_child(|child| found |= self.has_constructor(child));
        found
    }

    fn recursive_bindings(&mut self, bindings: &[Binding]) -> Vec<BinderId> {
        let mentions = self.imperative_mentions;
        self.table.enter_level();
        let (mut binders, mut types) = (Vec::new(), Vec::new());
        for binding in bindings {
            let (expected, pattern) = (self.binding_type(binding), &self.body.pats[binding.pattern]);
            binders.extend(self.whole_pattern(binding.pattern, expected, false));
            types.push(expected);
            match (self.body.sole_binder(binding.pattern), binding.annotation) {
                (None, _) if matches!(pattern.kind, Pat::Unknown(_)) => {}
                (None, _) => self.error(Code::InvalidRecursion, pattern.range, "`let rec` can define only a name"),
                (Some(binder), Some(annotation))
                    if matches!(self.body.types[annotation].kind, TypeExpr::Forall { .. }) =>
                {
                    let ty = self.polymorphic_annotation(annotation);
                    let variable = &mut self.out.variables[binder];
                    (variable.ty, variable.is_imperative) = (ty, true);
                }
                _ => {}
            }
        }
        self.scoped(|infer| {
            infer.bring_into_scope(&binders);
            bindings.iter().zip(&types).for_each(|(binding, &expected)| infer.check(binding.value, expected));
        });
        self.leave_right_side();

        let is_imperative = self.imperative_mentions > mentions;
        bindings
            .iter()
            .zip(&types)
            .for_each(|(binding, expected)| self.restrict(binding.value, expected.ty, is_imperative));
        binders.iter().for_each(|&binder| self.generalize_variable(binder, is_imperative));
        for (binding, expected) in bindings.iter().zip(types) {
            self.table.generalize(expected.ty);
            self.check_quantifiers(binding, expected.ty);
            let recursion = Recursion { db: self.db, body: self.body, resolutions: &self.out.resolutions };
            if let Some(binder) = recursion.premature_use(binding.value, &binders) {
                let message = format!("this needs the value of `{}` before it has one", self.body.binders[binder].name);
                let error = Diagnostic::error(Code::InvalidRecursion, self.body.exprs[binding.value].range, message);
                self.report(error.with_hint("`let rec` is for functions; a parameter may be missing"));
            }
        }
        binders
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
            self.table.restrict(ty, &|id, index| declaration(db, id).covariant[index]);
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
            Expr::Match { cases, .. } => cases.iter().all(|case| self.body.matches_values(case.pattern)) && parts_are(),
            Expr::Record { fields, .. } => {
                !fields.iter().any(|&(field, _)| self.is_mutable_field(field)) && parts_are()
            }
            Expr::Apply { function, arguments }
                if arguments.len() == 1 && is_folding(self.body, &self.out.resolutions, *function) =>
            {
                parts_are()
            }
            Expr::Apply { function, .. } => match self.body.exprs[*function].kind {
                Expr::Name(path) => match self.out.resolutions.get(path) {
                    Some(&Resolution::Value(item, index)) => {
                        signature(self.db, item).values[index as usize].primitive.as_deref() == Some("%raise")
                            && parts_are()
                    }
                    Some(_) => false,
                    None => true,
                },
                _ => false,
            },
            _ => parts_are(),
        }
    }
}
