//! `fold`, `unfold` and `#k` each need a type to be known. One whose type is not known yet waits for it.

use super::Infer;
use crate::fl::hir::ExprId;
use crate::types::{Shape, Ty};
use crate::{Code, Diagnostic};

#[derive(Debug, Clone, Copy)]
pub(super) enum Operation {
    Fold,
    Unfold,
    Select(u32),
    /// With the new value and its type.
    Fill(u32, ExprId, Ty),
}

/// An operation that takes `operand` from `input` to `output`.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub(super) operation: Operation,
    pub(super) expr: ExprId,
    pub(super) operand: ExprId,
    pub(super) input: Ty,
    pub(super) output: Ty,
}

impl Step {
    /// The type that must be known.
    fn subject(self) -> Ty {
        if let Operation::Fold = self.operation { self.output } else { self.input }
    }
}

impl Infer<'_> {
    pub(super) fn is_undecided(&self, ty: Ty) -> bool {
        matches!(self.table.expanded_shape(ty), Shape::Variable { unknown: false, .. })
    }

    pub(super) fn take_or_wait(&mut self, step: Step) {
        match step.operation {
            _ if self.is_undecided(step.subject()) => self.waiting.push(step),
            _ if self.table.is_unknown(step.subject()) => self.give_up(step),
            Operation::Fold => self.take_fold(step),
            Operation::Unfold => self.take_unfold(step),
            Operation::Select(field) | Operation::Fill(field, ..) => self.take_field(step, field),
        }
    }

    pub(super) fn give_up(&mut self, step: Step) {
        let unknown = self.unknown();
        if self.is_undecided(step.output) {
            let _ = self.table.unify(step.output, unknown);
        }
    }

    /// Takes the steps whose types have become known. One may decide another's.
    pub(super) fn resume_waiting(&mut self) {
        while self.waiting.iter().any(|step| !self.is_undecided(step.subject())) {
            std::mem::take(&mut self.waiting).into_iter().for_each(|step| self.take_or_wait(step));
        }
    }

    /// Leaves the right side of a `let`, which must not generalise the types of what still waits.
    pub(super) fn leave_right_side(&mut self) {
        self.resume_waiting();
        if self.table.level() == 1 {
            self.fill_gap();
            self.refuse_waiting();
        }
        self.table.leave_level();
        for step in &self.waiting {
            let value = if let Operation::Fill(_, _, value) = step.operation { Some(value) } else { None };
            [step.input, step.output].into_iter().chain(value).for_each(|ty| self.table.keep_monomorphic(ty));
        }
    }

    /// Only the first is reported: the others may be waiting for it, or for something that an error hides.
    fn refuse_waiting(&mut self) {
        let waiting = std::mem::take(&mut self.waiting);
        if let (Some(step), 0) = (waiting.first(), self.failures) {
            let (message, hint) = match step.operation {
                Operation::Fold => (
                    "nothing tells which recursive type `fold` should give".to_owned(),
                    "write `fold_{mu X. …}`, or annotate its result",
                ),
                Operation::Unfold => (
                    "nothing tells which recursive type is unfolded here".to_owned(),
                    "annotate the value, as in `(x : mu X. …)`",
                ),
                Operation::Select(field) | Operation::Fill(field, ..) => (
                    format!("nothing tells the type of the tuple that `#{field}` is used on"),
                    "annotate the tuple, as in `(p : int * bool)`",
                ),
            };
            self.report(
                Diagnostic::error(Code::AnnotationNeeded, self.body.exprs[step.expr].range, message).with_hint(hint),
            );
        }
        waiting.into_iter().for_each(|step| self.give_up(step));
    }
}
