//! `fold` and `unfold`, and the errors that one of them would mend.

use cutaway_syntax::fl::Dialect;
use cutaway_syntax::{SyntaxKind, SyntaxNode, TextRange};

use super::waiting::{Operation, Step};
use super::{Expected, Infer, Reason};
use crate::fl::display::value_name;
use crate::fl::hir::{Expr, ExprId, Path, PathId, TypeExprId};
use crate::fl::resolve::Resolution;
use crate::scope::Namespace;
use crate::types::Ty;
use crate::{Code, Diagnostic, Fix};

impl Infer<'_> {
    /// Whether the program leaves the predefined name alone here.
    fn is_predefined(&self, name: &str) -> bool {
        let path = Path { module: None, name: name.into(), range: TextRange::default() };
        self.dialect == Dialect::Fl
            && !self.locals.contains_key(name)
            && self.resolver.first(&path, &[Namespace::Value]).is_err()
    }

    /// What the name means, if that is the predefined `fold` or `unfold`.
    pub(super) fn predefined_operation(&mut self, id: PathId) -> Option<Operation> {
        let path = &self.body.paths[id];
        let (operation, resolution) = match path.name.as_str() {
            "fold" => (Operation::Fold, Resolution::Fold),
            "unfold" => (Operation::Unfold, Resolution::Unfold),
            _ => return None,
        };
        // Without `rec`, a function called `fold` that calls itself has forgotten that, and does not mean this one.
        let is_own_name = self.being_defined.iter().any(|&binder| self.body.binders[binder].name == path.name);
        if path.module.is_some() || is_own_name || !self.is_predefined(&path.name) {
            return None;
        }
        self.out.resolutions.insert(id, resolution);
        Some(operation)
    }

    /// The type of `fold` or `unfold` as a function that is passed around.
    pub(super) fn operation_as_value(&mut self, operation: Operation, expr: ExprId) -> Ty {
        let (input, output) = (self.table.variable(), self.table.variable());
        self.take_or_wait(Step { operation, expr, operand: expr, input, output });
        self.table.arrow(input, output)
    }

    /// The type of `function operand`, if the function is `fold` or `unfold`. `result` is the type that it must have.
    pub(super) fn apply_operation(&mut self, function: ExprId, operand: ExprId, result: Option<Ty>) -> Option<Ty> {
        let Expr::Name(path) = self.body.exprs[function].kind else { return None };
        let operation = self.predefined_operation(path)?;
        let known = result
            .filter(|_| matches!(operation, Operation::Fold))
            .and_then(|ty| Some((self.table.unfolding(ty)?, ty)));
        let (input, output) = match known {
            Some((input, output)) => {
                self.check(operand, Reason::Argument { function, index: 0 }.needs(input));
                (input, output)
            }
            None => {
                let (input, output) = (self.infer(operand), self.table.variable());
                self.resume_waiting();
                self.take_or_wait(Step { operation, expr: function, operand, input, output });
                (input, output)
            }
        };
        let ty = self.table.arrow(input, output);
        self.out.expr_types.insert(function, ty);
        Some(output)
    }

    /// The type of `fold_{ty}`.
    pub(super) fn fold_at(&mut self, annotation: TypeExprId) -> Ty {
        let output = self.annotation(annotation).0;
        let Some(input) = self.table.unfolding(output) else {
            self.not_recursive(self.body.types[annotation].range, "`fold` gives a recursive type, and this is", output);
            return self.unknown();
        };
        self.table.arrow(input, output)
    }

    fn not_recursive(&mut self, range: TextRange, subject: &str, ty: Ty) {
        if !self.table.is_unknown(ty) {
            let message = format!("{subject} `{}`", self.printer().print(ty));
            self.report(
                Diagnostic::error(Code::NotRecursiveType, range, message)
                    .with_note("a recursive type has the form `mu X. T`"),
            );
        }
    }

    pub(super) fn take_fold(&mut self, step: Step) {
        let Some(unfolded) = self.table.unfolding(step.output) else {
            return self.not_recursive(
                self.body.exprs[step.expr].range,
                "`fold` gives a recursive type, but what is needed here is",
                step.output,
            );
        };
        let (range, needed) =
            (self.body.exprs[step.operand].range, Reason::Argument { function: step.expr, index: 0 }.needs(unfolded));
        self.expect_at(range, "the value to fold has type", step.input, needed);
    }

    pub(super) fn take_unfold(&mut self, step: Step) {
        let Some(unfolded) = self.table.unfolding(step.input) else {
            self.not_recursive(
                self.body.exprs[step.operand].range,
                "`unfold` takes a recursive type, and this has type",
                step.input,
            );
            return self.give_up(step);
        };
        self.expect_at(self.body.exprs[step.expr].range, "`unfold` gives", unfolded, step.output.into());
    }

    /// Reports a mismatch that one `fold` or `unfold` of the expression would mend, and tells whether it was one.
    pub(super) fn report_if_folding_mends(&mut self, expr: ExprId, found: Ty, expected: Expected) -> bool {
        if let Some(unfolded) = self.table.unfolding(found).filter(|&unfolded| self.fit(unfolded, expected.ty).is_ok())
        {
            self.missing_unfold(expr, found, unfolded, "used here");
            return true;
        }
        if self.table.unfolding(expected.ty).is_none_or(|unfolded| self.fit(found, unfolded).is_err()) {
            return false;
        }
        let mut printer = self.printer();
        let (found, needed) = (printer.print(found), printer.print(expected.ty));
        let message = format!("this value must be folded before it has the type `{needed}`");
        let error = Diagnostic::error(Code::MissingFold, self.body.exprs[expr].range, message)
            .with_label(format!("this is its unfolding, `{found}`"));
        let error = self.with_reason(error, expected.reason, &needed);
        let can_name_type = !needed.contains(['…', '\'']);
        let operation = if self.is_predefined("fold") {
            Some("fold".to_owned())
        } else {
            can_name_type.then(|| format!("fold_{{{needed}}}"))
        };
        self.report_with_fix(error, expr, operation);
        true
    }

    /// `purpose` finishes "before it can be".
    pub(super) fn missing_unfold(&mut self, expr: ExprId, ty: Ty, unfolded: Ty, purpose: &str) {
        let mut error = self.must_be_unfolded(self.body.exprs[expr].range, ty, unfolded, purpose);
        if let Expr::Name(path) = self.body.exprs[expr].kind
            && let Some(&Resolution::Local(binder)) = self.out.resolutions.get(path)
            && let Some(annotation) = self.body.annotation_of(binder)
        {
            error = error.with_related(
                self.body.types[annotation].range,
                format!("`{}` has a recursive type", self.body.paths[path].name),
            );
        }
        self.report_with_fix(error, expr, self.is_predefined("unfold").then(|| "unfold".to_owned()));
    }

    /// For the call of `function` on `given`, which further arguments follow.
    pub(super) fn missing_unfold_in_call(&mut self, function: ExprId, given: &[ExprId], ty: Ty, unfolded: Ty) {
        let Some(&last) = given.last() else { return self.missing_unfold(function, ty, unfolded, "applied") };
        let range = self.body.written(function).cover(self.body.written(last));
        let mut error = self.must_be_unfolded(range, ty, unfolded, "applied");
        if self.is_predefined("unfold") {
            let edits =
                vec![(TextRange::empty(range.start()), "unfold (".into()), (TextRange::empty(range.end()), ")".into())];
            error.fixes.push(Fix { title: "Insert `unfold`".to_owned(), edits });
            error = error.with_hint("apply `unfold` to it");
        }
        self.report(error);
    }

    fn must_be_unfolded(&self, range: TextRange, ty: Ty, unfolded: Ty, purpose: &str) -> Diagnostic {
        let mut printer = self.printer();
        let message = format!("this value must be unfolded before it can be {purpose}");
        Diagnostic::error(Code::MissingUnfold, range, message)
            .with_label(format!("this has type `{}`", printer.print(ty)))
            .with_note(format!("unfolded, it has type `{}`", printer.print(unfolded)))
    }

    fn report_with_fix(&mut self, mut error: Diagnostic, expr: ExprId, operation: Option<String>) {
        let (root, range) = (self.item.source(self.db).syntax.root(), self.body.exprs[expr].range);
        if let Some((operation, edits)) =
            operation.and_then(|operation| Some((operation.clone(), applying(&operation, &root, range)?)))
        {
            error = error.with_hint(match self.body.exprs[expr].kind {
                Expr::Name(path) if self.body.paths[path].module.is_none() => {
                    format!("write `{operation} {}`", value_name(&self.body.paths[path].name))
                }
                _ => format!("apply `{operation}` to it"),
            });
            error.fixes.push(Fix { title: format!("Insert `{operation}`"), edits });
        }
        self.report(error);
    }
}

/// The edits that apply `operation` to the expression at `range`, with the parentheses that this needs.
fn applying(operation: &str, root: &SyntaxNode, range: TextRange) -> Option<Vec<(TextRange, String)>> {
    use SyntaxKind::*;
    let covering = root.covering_element(range.intersect(root.text_range()).filter(|range| !range.is_empty())?);
    let mut node = covering
        .ancestors()
        .take_while(|node| node.text_range() == range)
        .find(|node| !matches!(node.kind(), Name | Path))?;
    while let Some(parent) = node.parent().filter(|parent| parent.kind() == ParenExpr && parent.children().count() == 1)
    {
        node = parent;
    }
    let parent = node.parent()?;
    if parent.kind() == FieldInit && node.kind() == Path || node.kind() == FieldInit {
        return None;
    }
    let is_atomic = matches!(
        node.kind(),
        NameExpr
            | LiteralExpr
            | ConstructorExpr
            | ParenExpr
            | ListExpr
            | ArrayExpr
            | RecordExpr
            | FieldExpr
            | IndexExpr
    );
    let is_first = node.prev_sibling().is_none();
    let is_operand = match parent.kind() {
        ApplyExpr => !is_first,
        FieldExpr | IndexExpr | RecordExpr => is_first,
        kind => matches!(kind, PrefixExpr | AssertExpr | LazyExpr | SelectExpr | OpenExpr),
    };
    let (outer, inner) = (usize::from(is_operand), usize::from(!is_atomic));
    let before = format!("{}{operation} {}", "(".repeat(outer), "(".repeat(inner));
    let after = (outer + inner > 0).then(|| (TextRange::empty(node.text_range().end()), ")".repeat(outer + inner)));
    Some([(TextRange::empty(node.text_range().start()), before)].into_iter().chain(after).collect())
}
