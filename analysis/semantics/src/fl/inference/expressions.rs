//! The typing rules of expressions.

use smallvec::SmallVec;

use super::{Expected, Infer, Reason};
use crate::fl::coverage;
use crate::fl::hir::{BinderId, Case, Expr, ExprId, Literal, Pat, PatId};
use crate::types::{Builtin, Head, Shape, Ty, Types};
use crate::{Code, Diagnostic};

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
            Expr::Name(path) => return Some(self.value(*path)),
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
            Expr::Apply { function, arguments } => return Some(self.apply(*function, arguments)),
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
                infer.check(*body, expected);
            }),
            Expr::Fun { parameters, body } => self.fun(expr, parameters, *body, expected),
            Expr::Function(cases) => self.function(expr, cases, expected),
            Expr::Match { scrutinee, cases } => self.match_cases(expr, *scrutinee, cases, expected),
            Expr::Try { body, cases } => self.try_cases(expr, *body, cases, expected),
            Expr::If { condition, then_branch, else_branch } => {
                self.check_builtin(*condition, Builtin::Bool, CONDITION);
                let Some(else_branch) = else_branch else { return self.lone_branch(*then_branch, expected) };
                let later = self.after_branch(*then_branch, expected);
                self.check(*then_branch, expected);
                self.check(*else_branch, later);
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

    /// What the branches after `first` must give: if nothing is known yet, `first` is what decides it.
    fn after_branch(&self, first: ExprId, expected: Expected) -> Expected {
        match self.table.expanded_shape(expected.ty) {
            Shape::Variable { .. } => Reason::FirstBranch(first).needs(expected.ty),
            Shape::Apply(..) => expected,
        }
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
            let first_decides = matches!(infer.table.expanded_shape(element), Shape::Variable { .. });
            for (index, &part) in elements.iter().enumerate() {
                let reason = if first_decides && index > 0 { Reason::FirstElement(elements[0]) } else { Reason::None };
                infer.check(part, reason.needs(element));
            }
        });
    }

    /// The parameter and result of a function type, which a variable is made into.
    fn as_function(&mut self, ty: Ty) -> Option<(Ty, Ty)> {
        if let Some(&[parameter, result]) = self.table.arguments_of(ty, Head::Arrow) {
            return Some((parameter, result));
        }
        let (parameter, result) = (self.table.variable(), self.table.variable());
        let function = self.table.arrow(parameter, result);
        self.table.unify(ty, function).ok().map(|()| (parameter, result))
    }

    fn apply(&mut self, function: ExprId, arguments: &[ExprId]) -> Ty {
        let function_type = self.infer(function);
        let (mut parameters, mut result) = (Types::new(), function_type);
        while parameters.len() < arguments.len() {
            let Some((parameter, rest)) = self.as_function(result) else {
                self.not_a_function(function, function_type, parameters.len(), arguments);
                parameters.clear();
                parameters.resize_with(arguments.len(), || self.table.unknown());
                result = self.unknown();
                break;
            };
            parameters.push(parameter);
            result = rest;
        }
        for (index, (&argument, parameter)) in (0..).zip(arguments.iter().zip(parameters)) {
            self.check(argument, Reason::Argument { function, index }.needs(parameter));
        }
        result
    }

    fn not_a_function(&mut self, function: ExprId, ty: Ty, taken: usize, arguments: &[ExprId]) {
        let (ty, given) = (self.printer().print(ty), arguments.len());
        let message = match taken {
            0 => format!("this has type `{ty}`, so it is not a function and cannot be applied"),
            1 => format!("this function has type `{ty}`, so it takes 1 argument, but is given {given}"),
            _ => format!("this function has type `{ty}`, so it takes {taken} arguments, but is given {given}"),
        };
        let error = Diagnostic::error(Code::TypeMismatch, self.body.exprs[function].range, message)
            .with_related(self.body.exprs[arguments[taken]].range, "this is read as an argument")
            .with_hint("a `;`, an operator or a pair of parentheses may be missing");
        self.report(error);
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
            infer.case_bodies(cases, binders, result.into());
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
        self.case_bodies(cases, binders, expected);
    }

    fn try_cases(&mut self, expr: ExprId, body: ExprId, cases: &[Case], expected: Expected) {
        let later = self.after_branch(body, expected);
        self.check(body, expected);
        let exception = Reason::Rule("the cases of a `try` match exceptions").needs(self.builtin(Builtin::Exn));
        let binders = self.case_patterns(expr, Cases::Try, cases, exception);
        self.case_bodies(cases, binders, later);
    }

    fn case_patterns(
        &mut self,
        expr: ExprId,
        form: Cases,
        cases: &[Case],
        expected: Expected,
    ) -> SmallVec<[Vec<BinderId>; 4]> {
        let failures = self.failures;
        let binders =
            cases.iter().map(|case| self.whole_pattern(case.pattern, expected, form == Cases::Match)).collect();
        let range = self.body.exprs[expr].range;
        if form == Cases::Match && cases.iter().all(|case| !self.body.matches_values(case.pattern)) {
            self.error(Code::InvalidPattern, range, "this `match` has cases only for exceptions, and none for a value");
        }
        if failures == self.failures {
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

    fn case_bodies(&mut self, cases: &[Case], binders: SmallVec<[Vec<BinderId>; 4]>, mut expected: Expected) {
        for (case, binders) in cases.iter().zip(binders) {
            let later = self.after_branch(case.body, expected);
            self.scoped(|infer| {
                infer.bring_into_scope(&binders);
                if let Some(guard) = case.guard {
                    infer.check_builtin(guard, Builtin::Bool, CONDITION);
                }
                infer.check(case.body, expected);
            });
            expected = later;
        }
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
