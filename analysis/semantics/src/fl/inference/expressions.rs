//! The typing rules of expressions.

use smallvec::SmallVec;

use super::masks::Branches;
use super::{Expected, Infer, Reason};
use crate::Code;
use crate::fl::coverage;
use crate::fl::hir::{BinderId, Case, Expr, ExprId, Literal, Pat, PatId, TypeExpr};
use crate::types::{Builtin, Head, Ty, Types};

const CONDITION: Reason = Reason::Rule("a condition must be a `bool`");
const NO_ELSE: Reason = Reason::Rule("an `if` without `else` must give `()`");
const LOOP_BOUND: Reason = Reason::Rule("a `for` loop counts in integers");

/// The form that a list of cases belongs to.
#[derive(Clone, Copy, PartialEq)]
enum Cases {
    Function,
    Match,
    Try,
}

impl Infer<'_> {
    pub(super) fn infer(&mut self, expr: ExprId) -> Ty {
        let ty = self.table.variable();
        self.check(expr, ty.into());
        ty
    }

    pub(super) fn literal(&mut self, literal: &Literal) -> Ty {
        self.builtin(match literal {
            Literal::Int(_) => Builtin::Int,
            Literal::Int32(_) => Builtin::Int32,
            Literal::Int64(_) => Builtin::Int64,
            Literal::Float(_) => Builtin::Float,
            Literal::Char(_) => Builtin::Char,
            Literal::String(_) => Builtin::String,
        })
    }

    fn check_builtin(&mut self, expr: ExprId, builtin: Builtin, reason: Reason) {
        let ty = self.builtin(builtin);
        self.check(expr, reason.needs(ty));
    }

    pub(super) fn check(&mut self, expr: ExprId, expected: Expected) {
        if expr.into_raw().into_u32() % 256 == 255 {
            self.db.unwind_if_revision_cancelled();
        }
        self.out.expr_types.insert(expr, expected.ty);
        if self.trial.as_ref().is_some_and(|trial| trial.gap == Some(expr)) {
            return self.leave_gap(expr, expected);
        }
        if let Some(found) = self.check_form(expr, expected) {
            self.expect_expr(expr, found, expected);
        }
    }

    /// Gives the type of a form that has not yet been held against `expected`.
    fn check_form(&mut self, expr: ExprId, expected: Expected) -> Option<Ty> {
        match &self.body.exprs[expr].kind {
            Expr::Unknown(parts) => {
                for &part in parts {
                    let unknown = self.unknown();
                    self.check(part, unknown.into());
                }
                return Some(self.unknown());
            }
            Expr::Hole => self.hole(expr, expected.ty),
            Expr::Literal(Literal::String(text)) if self.table.arguments_of(expected.ty, Builtin::Format).is_some() => {
                return Some(self.format(expr, text));
            }
            Expr::Literal(literal) => return Some(self.literal(literal)),
            Expr::Name(path) => {
                return Some(match self.predefined_operation(*path) {
                    Some(operation) => self.operation_as_value(operation, expr),
                    None => self.value(*path),
                });
            }
            Expr::FoldAt(ty) => return Some(self.fold_at(*ty)),
            Expr::Malloc(ty) => return Some(self.malloc(*ty)),
            Expr::Select { field, tuple, value } => return Some(self.select(expr, *field, *tuple, *value)),
            Expr::Construct { constructor, argument } => self.construct(expr, *constructor, *argument, expected),
            Expr::Tuple(parts) => self.tuple(expr, parts, expected),
            Expr::List(elements) => self.collection(expr, Builtin::List, elements, expected),
            Expr::Array(elements) => {
                self.imperative_mentions += u32::from(!elements.is_empty());
                self.collection(expr, Builtin::Array, elements, expected);
            }
            Expr::Record { base, fields } => self.record(expr, *base, fields, expected),
            Expr::Field { record, field } => return Some(self.field(*record, *field)),
            Expr::SetField { record, field, value } => return Some(self.set_field(*record, *field, *value)),
            Expr::Apply { function, arguments } => return Some(self.apply(*function, arguments, expected.ty)),
            Expr::Sequence(steps) => {
                let (last, before) = steps.split_last()?;
                before.iter().for_each(|&step| _ = self.infer(step));
                self.check(*last, expected);
            }
            Expr::Let { bindings, body } => self.let_in(bindings, *body, expected),
            Expr::Open { module, body } => {
                let module = self.module(*module);
                self.resolver.local_opens.push(module);
                self.check(*body, expected);
                self.resolver.local_opens.pop();
            }
            Expr::LetException { variant, body } => self.scoped(|infer| {
                infer.local_exception(variant);
                // Such an exception can carry a value from one use to another, as a reference can.
                if !infer.abstract_types.is_empty() && !variant.arguments.is_empty() {
                    infer.imperative_mentions += 1;
                    infer.nonexpansive.insert(expr, false);
                }
                infer.check(*body, expected);
            }),
            Expr::Fun { parameters, body } => self.fun(expr, parameters, *body, expected),
            Expr::Function(cases) => self.function(expr, cases, expected),
            Expr::Match { scrutinee, cases } => self.match_cases(expr, *scrutinee, cases, expected),
            Expr::Try { body, cases } => self.try_cases(expr, *body, cases, expected),
            Expr::If { condition, then_branch, else_branch } => {
                self.check_builtin(*condition, Builtin::Bool, CONDITION);
                let Some(else_branch) = else_branch else { return self.lone_branch(*then_branch, expected) };
                let mut branches = self.branches(expected, Reason::FirstBranch);
                self.check_branch(&mut branches, *then_branch);
                self.check_branch(&mut branches, *else_branch);
                self.join_branches(branches);
            }
            Expr::While { condition, body } => {
                self.check_builtin(*condition, Builtin::Bool, CONDITION);
                self.infer(*body);
                return Some(self.builtin(Builtin::Unit));
            }
            Expr::For { counter, first, last, body, .. } => {
                return Some(self.for_loop(*counter, [*first, *last], *body));
            }
            Expr::Assert(condition) => {
                self.check_builtin(*condition, Builtin::Bool, CONDITION);
                return (!self.body.is_false(*condition)).then(|| self.builtin(Builtin::Unit));
            }
            Expr::Lazy(body) => {
                let value = self.table.variable();
                let shape = self.table.apply(Builtin::Lazy, &[value]);
                self.expect_shape(expr, shape, expected, |infer| infer.check(*body, value.into()));
            }
            Expr::Annotated { inner, ty } => {
                if let TypeExpr::Abstracting(names) = &self.body.types[*ty].kind {
                    return Some(self.abstracting(*ty, names, *inner));
                }
                let (inside, outside) = self.annotation(*ty);
                self.check(*inner, Reason::Annotation(*ty).needs(inside));
                return Some(outside);
            }
        }
        None
    }

    /// Gives `unit`, unless the branch has been reported for not being one.
    fn lone_branch(&mut self, branch: ExprId, expected: Expected) -> Option<Ty> {
        let failures = self.failures;
        self.check_builtin(branch, Builtin::Unit, NO_ELSE);
        let unit = self.builtin(Builtin::Unit);
        (failures == self.failures || self.table.can_unify(unit, expected.ty)).then_some(unit)
    }

    pub(super) fn variables(&mut self, count: usize) -> Types {
        (0..count).map(|_| self.table.variable()).collect()
    }

    fn tuple(&mut self, expr: ExprId, parts: &[ExprId], expected: Expected) {
        let types = self.variables(parts.len());
        let shape = self.table.apply(Head::Tuple, &types);
        self.expect_shape(expr, shape, expected, |infer| {
            parts.iter().zip(types).for_each(|(&part, ty)| infer.check(part, ty.into()));
        });
    }

    fn collection(&mut self, expr: ExprId, kind: Builtin, elements: &[ExprId], expected: Expected) {
        let element = self.table.variable();
        let shape = self.table.apply(kind, &[element]);
        self.expect_shape(expr, shape, expected, |infer| {
            let mut branches = infer.branches(element.into(), Reason::FirstElement);
            elements.iter().for_each(|&part| infer.check_branch(&mut branches, part));
            infer.join_branches(branches);
        });
    }

    /// The shape of a function of `count` parameters, then their types, then that of its result.
    fn function_shape(&mut self, count: usize) -> (Ty, Types, Ty) {
        let (parameters, result) = (self.variables(count), self.table.variable());
        let shape = parameters.iter().rfold(result, |rest, &parameter| self.table.arrow(parameter, rest));
        (shape, parameters, result)
    }

    fn fun(&mut self, expr: ExprId, parameters: &[PatId], body: ExprId, mut expected: Expected) {
        if parameters.iter().any(|&parameter| matches!(self.body.pats[parameter].kind, Pat::Labelled(_))) {
            let unknown = self.unknown();
            self.expect_expr(expr, unknown, expected);
            expected = self.table.variable().into();
        }
        let (shape, types, result) = self.function_shape(parameters.len());
        self.expect_shape(expr, shape, expected, |infer| {
            infer.scoped(|infer| {
                for (&parameter, ty) in parameters.iter().zip(types) {
                    let failures = infer.failures;
                    let binders = infer.whole_pattern(parameter, ty.into(), false);
                    infer.check_irrefutable(parameter, failures);
                    infer.bring_into_scope(&binders);
                }
                infer.check(body, result.into());
            });
        });
    }

    fn function(&mut self, expr: ExprId, cases: &[Case], expected: Expected) {
        let (shape, types, result) = self.function_shape(1);
        self.expect_shape(expr, shape, expected, |infer| {
            let binders = infer.case_patterns(expr, Cases::Function, cases, types[0].into());
            infer.case_bodies(cases, binders, infer.branches(result.into(), Reason::FirstBranch));
        });
    }

    /// As in OCaml, the names that a `match` binds are as polymorphic as those of a `let`.
    fn match_cases(&mut self, expr: ExprId, scrutinee: ExprId, cases: &[Case], expected: Expected) {
        let (ty, is_imperative) = self.generalized(scrutinee, |infer| infer.infer(scrutinee));
        self.table.enter_level();
        let instance = self.table.instantiate(ty);
        let binders = self.case_patterns(expr, Cases::Match, cases, Reason::Scrutinee(scrutinee).needs(instance));
        self.table.leave_level();
        binders.iter().flatten().for_each(|&binder| self.generalize_variable(binder, is_imperative));
        self.case_bodies(cases, binders, self.branches(expected, Reason::FirstBranch));
    }

    fn try_cases(&mut self, expr: ExprId, body: ExprId, cases: &[Case], expected: Expected) {
        let mut branches = self.branches(expected, Reason::FirstBranch);
        self.check_branch(&mut branches, body);
        let exception = Reason::Rule("the cases of a `try` match exceptions").needs(self.builtin(Builtin::Exn));
        let binders = self.case_patterns(expr, Cases::Try, cases, exception);
        self.case_bodies(cases, binders, branches);
    }

    fn case_patterns(
        &mut self,
        expr: ExprId,
        form: Cases,
        cases: &[Case],
        expected: Expected,
    ) -> SmallVec<[Vec<BinderId>; 4]> {
        let failures = self.failures;
        let last = self.trial.as_ref().and_then(|trial| trial.last_pattern);
        let last = last.and_then(|last| cases.iter().position(|case| case.pattern == last));
        let mut binders: SmallVec<_> = SmallVec::from_elem(Vec::new(), cases.len());
        for index in (0..cases.len()).filter(|&index| Some(index) != last).chain(last) {
            binders[index] = self.whole_pattern(cases[index].pattern, expected, form == Cases::Match);
        }
        let range = self.body.exprs[expr].range;
        if form == Cases::Match && cases.iter().all(|case| !self.body.matches_values(case.pattern)) {
            self.error(Code::InvalidPattern, range, "this `match` has cases only for exceptions, and none for a value");
        }
        if failures == self.failures && self.trial.is_none() {
            // Only the keyword is marked, since a match can fill a screen.
            let keyword = match self.body.exprs[expr].kind {
                Expr::Match { scrutinee, .. } => {
                    range.intersect(self.body.exprs[scrutinee].range.cover_offset(range.start()))
                }
                _ => Some(cutaway_syntax::TextRange::at(range.start(), range.len().min(8.into()))),
            };
            let warnings = coverage::check_cases(&self.patterns(), cases, keyword.filter(|_| form != Cases::Try));
            self.out.diagnostics.extend(warnings);
        }
        binders
    }

    fn case_bodies(&mut self, cases: &[Case], binders: SmallVec<[Vec<BinderId>; 4]>, mut branches: Branches) {
        for (case, binders) in cases.iter().zip(binders) {
            self.scoped(|infer| {
                infer.bring_into_scope(&binders);
                if let Some(guard) = case.guard {
                    infer.check_builtin(guard, Builtin::Bool, CONDITION);
                }
                infer.check_branch(&mut branches, case.body);
            });
        }
        self.join_branches(branches);
    }

    fn for_loop(&mut self, counter: PatId, bounds: [ExprId; 2], body: ExprId) -> Ty {
        bounds.into_iter().for_each(|bound| self.check_builtin(bound, Builtin::Int, LOOP_BOUND));
        if !matches!(self.body.pats[counter].kind, Pat::Bind(_) | Pat::Wildcard | Pat::Unknown(_)) {
            self.error(Code::InvalidPattern, self.body.pats[counter].range, "a loop's counter must be a name or `_`");
        }
        let int = self.builtin(Builtin::Int);
        self.scoped(|infer| {
            let binders = infer.whole_pattern(counter, LOOP_BOUND.needs(int), false);
            infer.bring_into_scope(&binders);
            infer.infer(body);
        });
        self.builtin(Builtin::Unit)
    }
}
