//! The library needs no `proj`: its type variables follow from the arguments, or from the type that is expected.

use super::check::Checker;
use super::types::Ty;
use crate::Code;
use crate::scheme::hir::{ExprId, Kind, Shape, Type};
use crate::scheme::library::Operation;
use crate::scheme::probability::Probability;

/// For each variable, by its index, the types that were found in its place. A cell's must be matched exactly.
type Found = [Vec<(Ty, bool)>; 2];

impl Checker<'_> {
    /// Whether the expression has no type without an expected one.
    pub(super) fn needs_hint(&self, expr: ExprId) -> bool {
        let (parts, needs) = (&self.body.exprs[expr].parts, |&part: &ExprId| self.needs_hint(part));
        match self.body.exprs[expr].kind {
            Kind::Call(_) => self
                .body
                .operation(parts[0])
                .is_some_and(|it| it == Operation::Null || it == Operation::Cell && parts[1..].iter().any(needs)),
            Kind::List => parts.iter().all(needs),
            Kind::If => parts[1..].iter().all(needs),
            Kind::Let(_) | Kind::LetRec(_) | Kind::Begin | Kind::Lambda(_) => parts.last().is_some_and(needs),
            Kind::Record(_) => parts.iter().any(needs),
            _ => self.body.operation(expr).is_some_and(|it| it.signature().0 > 0),
        }
    }

    fn gather(&mut self, Type(pattern, inner): &Type, ty: Ty, is_exact: bool, found: &mut Found) {
        if let &Shape::Bound(index) = pattern {
            return found[index as usize].push((ty, is_exact));
        }
        let (shape, parts) = self.unfolded(ty);
        let is_alike = std::mem::discriminant(pattern) == std::mem::discriminant(&shape) && inner.len() == parts.len();
        for (at, pattern) in inner.iter().enumerate() {
            let part = if is_alike { parts[at] } else { self.types.unknown() };
            self.gather(pattern, part, shape == Shape::Cell, found);
        }
    }

    /// The variables' types, the outermost first. Of several, the one that includes the rest, else the hinted one.
    fn chosen(&mut self, count: usize, found: &Found, hinted: &Found) -> Vec<Option<Ty>> {
        let choose = |index: usize| {
            let all =
                || found[index].iter().chain(&hinted[index]).filter(|it| self.types.node(it.0).0 != Shape::Unknown);
            let candidates: Vec<_> = all().filter(|it| it.1).chain(all()).map(|it| it.0).collect();
            let exact = found[index].iter().find(|it| it.1).map(|it| it.0);
            let widest =
                || candidates.iter().copied().find(|&wide| found[index].iter().all(|it| self.is_subtype(it.0, wide)));
            exact.or_else(widest).or(candidates.first().copied()).or(found[index].first().map(|it| it.0))
        };
        (0..count).rev().map(choose).collect()
    }

    fn instance(&mut self, pattern: &Type, variables: &[Option<Ty>]) -> Ty {
        let (pattern, unknown) = (self.types.import(pattern), self.types.unknown());
        self.types.opened(pattern, &Vec::from_iter(variables.iter().map(|it| it.unwrap_or(unknown))))
    }

    fn procedure_at(
        &mut self,
        operation: Operation,
        expr: ExprId,
        patterns: &[Type],
        variables: &[Option<Ty>],
        receiver: Option<Ty>,
    ) -> Ty {
        if variables.contains(&None) {
            let message = "the type of this follows neither from its arguments nor from its place; write `(the TYPE …)` around it";
            self.error(Code::AnnotationNeeded, expr, message.to_owned());
        }
        let mut parts: Vec<_> = patterns.iter().map(|pattern| self.instance(pattern, variables)).collect();
        // `cwcc` is as reliable as what it calls.
        let bound = match receiver.filter(|_| operation == Operation::Cwcc).map(|ty| self.unfolded(ty).0) {
            Some(Shape::Procedure(bound)) => {
                let inner = self.unfolded(parts[0]).1;
                parts[0] = self.types.add(Shape::Procedure(bound.clone()), inner);
                bound
            }
            _ => Probability::Certain,
        };
        self.types.add(Shape::Procedure(bound), parts)
    }

    /// For an operation that is not called here.
    pub(super) fn operation_as_value(&mut self, operation: Operation, expr: ExprId, hint: Option<Ty>) -> Ty {
        if hint.is_some_and(|hint| matches!(self.unfolded(hint).0, Shape::Poly(_))) {
            return self.types.import(&operation.ty());
        }
        let ((count, mut patterns, result), (mut found, mut hinted)) = (operation.signature(), Default::default());
        let parts = hint
            .map(|hint| self.unfolded(hint))
            .filter(|it| matches!(it.0, Shape::Procedure(_)))
            .map(|it| it.1)
            .unwrap_or_default();
        patterns.iter().zip(&parts).for_each(|(pattern, &ty)| self.gather(pattern, ty, false, &mut found));
        parts.last().into_iter().for_each(|&ty| self.gather(&result, ty, false, &mut hinted));
        patterns.push(result);
        let variables = self.chosen(count, &found, &hinted);
        self.procedure_at(operation, expr, &patterns, &variables, parts.first().copied())
    }

    /// Checks the arguments, and gives the operation's type in this call.
    pub(super) fn operation_in_call(
        &mut self,
        operation: Operation,
        call: ExprId,
        arguments: &[ExprId],
        hint: Option<Ty>,
    ) -> Ty {
        let ((count, mut patterns, result), (mut found, mut hinted)) = (operation.signature(), Default::default());
        if operation.takes_any_number() {
            patterns.resize(arguments.len(), result.clone());
        }
        hint.into_iter().for_each(|hint| self.gather(&result, hint, false, &mut hinted));
        let mut order = Vec::from_iter(0..arguments.len());
        order.sort_by_cached_key(|&at| count > 0 && self.needs_hint(arguments[at]));
        for at in order {
            let known = self.chosen(count, &found, &hinted);
            let hint =
                patterns.get(at).filter(|_| !known.contains(&None)).map(|pattern| self.instance(pattern, &known));
            let ty = self.check(arguments[at], hint).0;
            patterns.get(at).into_iter().for_each(|pattern| self.gather(pattern, ty, false, &mut found));
        }
        let mut variables = self.chosen(count, &found, &hinted);
        if arguments.len() != patterns.len() {
            variables.fill(Some(self.types.unknown()));
        }
        patterns.push(result);
        self.procedure_at(operation, call, &patterns, &variables, arguments.first().map(|&it| self.out.exprs[it].0))
    }
}
