//! Masked tuples: `malloc`, `#k`, filling a field, and the joining of branches.

use super::waiting::{Operation, Step};
use super::{Expected, Infer, Reason};
use crate::fl::hir::{ExprId, Pat, PatId, TypeExprId};
use crate::fl::signature::declaration;
use crate::types::{Clash, Mask, Shape, Ty};
use crate::{Code, Diagnostic};
use cutaway_syntax::TextRange;

/// The error at `range` is about this field of the value of `tuple`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MaskedRead {
    pub(crate) range: TextRange,
    pub(crate) tuple: ExprId,
    pub(crate) field: u32,
}

/// Expressions that must have one type, such as the branches of an `if`.
pub(super) struct Branches {
    expected: Expected,
    /// Gives the reason for the later ones, when it is the first that decides the type.
    decided_by: fn(ExprId) -> Reason,
    /// The type of each so far, when they are to be joined at the end.
    to_join: Option<Vec<(ExprId, Ty)>>,
}

impl Infer<'_> {
    /// Makes `found` a type that may stand where `expected` is needed.
    pub(super) fn fit(&mut self, found: Ty, expected: Ty) -> Result<(), Clash> {
        let db = self.db;
        if self.has_masks {
            self.table.subsume(found, expected, &|id, index| declaration(db, id).variances[index].is_covariant())
        } else {
            self.table.unify(found, expected)
        }
    }

    pub(super) fn branches(&self, expected: Expected, decided_by: fn(ExprId) -> Reason) -> Branches {
        Branches { expected, decided_by, to_join: (self.has_masks && self.is_undecided(expected.ty)).then(Vec::new) }
    }

    pub(super) fn check_branch(&mut self, branches: &mut Branches, expr: ExprId) {
        if let Some(types) = &mut branches.to_join {
            return types.push((expr, self.infer(expr)));
        }
        let expected = branches.expected;
        if let Shape::Variable { .. } = self.table.expanded_shape(expected.ty) {
            branches.expected.reason = (branches.decided_by)(expr);
        }
        self.check(expr, expected);
    }

    pub(super) fn join_branches(&mut self, branches: Branches) {
        let Some(types @ [(first, first_type), ..]) = branches.to_join.as_deref() else { return };
        self.resume_waiting();
        let (db, whole) = (self.db, branches.expected.ty);
        if self.is_undecided(whole) {
            let join = |joined: Ty, &(_, ty): &(ExprId, Ty)| {
                self.table.join(joined, ty, &|id, index| declaration(db, id).variances[index].is_covariant())
            };
            let joined = types[1..].iter().fold(*first_type, join);
            let _ = self.table.unify(joined, whole);
        }
        for &(expr, ty) in types {
            self.expect_expr(
                expr,
                ty,
                if expr == *first { branches.expected } else { (branches.decided_by)(*first).needs(whole) },
            );
        }
    }

    pub(super) fn malloc(&mut self, annotation: TypeExprId) -> Ty {
        let ty = self.annotation(annotation).0;
        let count = self.table.tuple(ty).map_or(0, |(_, fields)| fields.len() as u32);
        self.masked(ty, &Vec::from_iter(1..=count), self.body.types[annotation].range)
    }

    /// The tuple type with these fields masked too.
    pub(super) fn masked(&mut self, ty: Ty, masked: &[u32], range: TextRange) -> Ty {
        let Some((mask, fields)) = self.table.tuple(ty) else {
            if !self.table.is_unknown(ty) {
                let message =
                    format!("only the fields of a tuple can be masked, and this is `{}`", self.printer().print(ty));
                self.error(Code::TypeMismatch, range, message);
            }
            return self.unknown();
        };
        if let Some(&field) = masked.iter().find(|&&field| field == 0 || field as usize > fields.len()) {
            self.no_such_field(range, field, fields.len());
        } else if masked.iter().any(|&field| field > Mask::LAST_FIELD) {
            self.error(Code::Unsupported, range, "masks past the 64th field are not supported");
        } else {
            return self.table.apply(mask.union(Mask::of(masked.iter().copied())).head(), &fields);
        }
        self.unknown()
    }

    fn no_such_field(&mut self, range: TextRange, field: u32, count: usize) {
        self.error(
            Code::NoSuchField,
            range,
            format!("there is no field {field}: this tuple's fields are 1 to {count}"),
        );
    }

    /// `#field tuple`, or with a value `#field tuple := value`.
    pub(super) fn select(&mut self, expr: ExprId, field: u32, tuple: ExprId, value: Option<ExprId>) -> Ty {
        let (input, output) = (self.infer(tuple), self.table.variable());
        self.resume_waiting();
        let operation = value.map_or(Operation::Select(field), |value| {
            let known =
                self.table.tuple(input).and_then(|(_, fields)| fields.get(field.checked_sub(1)? as usize).copied());
            let ty = known.unwrap_or_else(|| self.table.variable());
            self.check(value, Reason::Rule("a field is filled with a value of its own type").needs(ty));
            Operation::Fill(field, value, ty)
        });
        self.take_or_wait(Step { operation, expr, operand: tuple, input, output });
        output
    }

    pub(super) fn take_field(&mut self, step: Step, field: u32) {
        let range = self.body.exprs[step.expr].range;
        let mut tuple = self.table.tuple(step.input);
        if tuple.is_none()
            && let Some(unfolded) =
                self.table.unfolding(step.input).filter(|&unfolded| self.table.tuple(unfolded).is_some())
        {
            self.missing_unfold(step.operand, step.input, unfolded, "taken apart");
            tuple = self.table.tuple(unfolded);
        }
        let Some((mask, fields)) = tuple else {
            let message = format!("`#{field}` needs a tuple, but this has type `{}`", self.printer().print(step.input));
            self.error(Code::TypeMismatch, self.body.exprs[step.operand].range, message);
            return self.give_up(step);
        };
        let Some(&field_type) = field.checked_sub(1).and_then(|index| fields.get(index as usize)) else {
            self.no_such_field(range, field, fields.len());
            return self.give_up(step);
        };
        let mut result = field_type;
        if let Operation::Fill(_, value, ty) = step.operation {
            self.expect_at(self.body.exprs[value].range, "this expression has type", ty, field_type.into());
            if !mask.has(field) {
                let warning =
                    Diagnostic::warning(Code::AlreadyInitialized, range, format!("field {field} already has a value"));
                self.report(warning.with_note("the result is a new tuple, and the old one keeps its value"));
            }
            result = self.table.apply(mask.without(Mask::of([field])).head(), &fields);
        } else if mask.has(field) {
            self.masked_read(range, Some(step.operand), step.input, field);
        }
        self.expect_at(range, "this expression has type", result, step.output.into());
    }

    fn masked_read(&mut self, range: TextRange, tuple: Option<ExprId>, ty: Ty, field: u32) {
        let error = Diagnostic::error(
            Code::UninitializedField,
            range,
            format!("field {field} is masked, so it cannot be read"),
        )
        .with_label("read here")
        .with_note(format!("the tuple has type `{}`", self.printer().print(ty)))
        .with_hint(format!("`#{field} t := v` gives a new tuple in which it can"));
        self.out.masked_reads.extend(tuple.map(|tuple| MaskedRead { range, tuple, field }));
        self.report(error);
    }

    /// Checks a tuple pattern against a masked type, and tells whether that is what it was held against. Only `_`
    /// may stand at a masked field.
    pub(super) fn masked_pattern(&mut self, parts: &[PatId], expected: Expected) -> bool {
        let is_masked =
            |(mask, fields): &(Mask, crate::types::Types)| *mask != Mask::default() && fields.len() == parts.len();
        let Some((mask, fields)) = self.table.tuple(expected.ty).filter(is_masked) else { return false };
        for ((field, &part), ty) in (1..).zip(parts).zip(fields) {
            if mask.has(field) && !matches!(self.body.pats[part].kind, Pat::Wildcard) {
                let tuple = if let Reason::Scrutinee(tuple) = expected.reason { Some(tuple) } else { None };
                self.masked_read(self.body.pats[part].range, tuple, expected.ty, field);
            }
            self.pattern(part, ty.into());
        }
        true
    }
}
