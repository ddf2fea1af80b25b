//! A value that a statement throws away, and a call that is left waiting for arguments: OCaml's warnings 10 and 5.

use cutaway_syntax::TextRange;

use crate::db::Db;
use crate::fl::display::{Printer, READABLE};
use crate::fl::hir::{Bindings, Expr, ExprId, Item, Pat, PathId};
use crate::fl::inference::Inferred;
use crate::fl::resolve::Resolution;
use crate::fl::signature::declaration;
use crate::types::{Builtin, Head, Shape, Ty};
use crate::{Code, Diagnostic};

pub(in crate::fl) fn discarded_values(db: &dyn Db, inferred: &Inferred) -> Vec<Diagnostic> {
    let mut search = Search { db, inferred, warnings: Vec::new() };
    if let Item::Let(bindings) = &inferred.body.item {
        search.wildcard_bindings(bindings);
    }
    for expr in inferred.body.exprs.values() {
        match &expr.kind {
            Expr::Sequence(steps) => steps.iter().rev().skip(1).rev().for_each(|&step| search.statement(step)),
            Expr::While { body, .. } | Expr::For { body, .. } => search.statement(*body),
            Expr::Let { bindings, .. } => search.wildcard_bindings(bindings),
            Expr::Apply { function, arguments } => search.call(*function, arguments),
            _ => {}
        }
    }
    search.warnings
}

struct Search<'a> {
    db: &'a dyn Db,
    inferred: &'a Inferred,
    warnings: Vec<Diagnostic>,
}

impl<'a> Search<'a> {
    fn kind(&self, expr: ExprId) -> &'a Expr {
        &self.inferred.body.exprs[expr].kind
    }

    fn range(&self, expr: ExprId) -> TextRange {
        self.inferred.body.exprs[expr].range
    }

    fn printed(&self, ty: Ty) -> String {
        Printer::new(self.db, &self.inferred.table, READABLE).print(ty)
    }

    /// Whether the expression is the library's value of that name.
    fn is_library(&self, expr: ExprId, name: &str) -> bool {
        let Expr::Name(path) = *self.kind(expr) else { return false };
        self.inferred.body.paths[path].name == name
            && matches!(self.inferred.resolutions.get(path), Some(Resolution::Value(item, _)) if item.module(self.db).is_some())
    }

    fn wildcard_bindings(&mut self, bindings: &Bindings) {
        for binding in &bindings.list {
            if binding.annotation.is_none() && matches!(self.inferred.body.pats[binding.pattern].kind, Pat::Wildcard) {
                self.partial_applications(binding.value);
            }
        }
    }

    fn call(&mut self, function: ExprId, arguments: &[ExprId]) {
        let ignored = match *arguments {
            [only] if self.is_library(function, "ignore") => only,
            [left, right] if self.is_library(right, "ignore") && self.is_library(function, "|>") => left,
            [left, right] if self.is_library(left, "ignore") && self.is_library(function, "@@") => right,
            _ => return,
        };
        self.partial_applications(ignored);
    }

    /// Warns of each call that gives the expression its value, if that is a function. Tells whether there was one.
    fn partial_applications(&mut self, expr: ExprId) -> bool {
        let table = &self.inferred.table;
        let is_function = |ty: &&Ty| table.arguments_of(**ty, Head::Arrow).is_some();
        let Some(&ty) = self.inferred.expr_types.get(expr).filter(is_function) else { return false };
        let before = self.warnings.len();
        let mut waiting = vec![expr];
        while let Some(next) = waiting.pop() {
            let next = self.last_step(next);
            match self.kind(next) {
                Expr::Match { cases, .. } => waiting.extend(cases.iter().map(|case| case.body)),
                Expr::Try { body, cases } => waiting.extend(cases.iter().map(|case| case.body).chain([*body])),
                Expr::If { then_branch, else_branch: Some(else_branch), .. } => {
                    waiting.extend([then_branch, else_branch])
                }
                Expr::Apply { .. } => {
                    let message =
                        format!("this call does nothing yet: it gives a function, of type `{}`", self.printed(ty));
                    let warning = Diagnostic::warning(Code::PartialApplication, self.range(next), message);
                    self.warnings.push(warning.with_hint("an argument may be missing"));
                }
                _ => {}
            }
        }
        self.warnings.len() > before
    }

    /// The part that gives the expression its value.
    fn last_step(&self, mut expr: ExprId) -> ExprId {
        loop {
            expr = match self.kind(expr) {
                Expr::Let { body, .. } | Expr::Open { body, .. } | Expr::LetException { body, .. } => *body,
                Expr::Sequence(steps) if let Some(&last) = steps.last() => last,
                _ => return expr,
            };
        }
    }

    fn statement(&mut self, statement: ExprId) {
        let table = &self.inferred.table;
        let Some(&ty) = self.inferred.expr_types.get(statement) else { return };
        let is_unit = table.arguments_of(ty, Builtin::Unit).is_some();
        if is_unit || matches!(table.expanded_shape(ty), Shape::Variable { .. }) || self.partial_applications(statement)
        {
            return;
        }
        let expr = self.last_step(statement);
        let range = self.range(expr);
        let message = format!("this gives a value of type `{}`, which is thrown away", self.printed(ty));
        let warning = Diagnostic::warning(Code::DiscardedValue, range, message);
        let warning = match self.kind(expr) {
            Expr::Apply { function, arguments } if self.is_library(*function, "=") && arguments.len() == 2 => {
                self.with_assignment(warning.with_note("`=` compares, and changes nothing"), *function, arguments[0])
            }
            _ if table.arguments_of(ty, Head::Arrow).is_some() => {
                warning.with_hint("a function does nothing until it is given its arguments")
            }
            _ => {
                let edits = vec![
                    (TextRange::empty(range.start()), "ignore (".into()),
                    (TextRange::empty(range.end()), ")".into()),
                ];
                warning.with_fix("if that is meant, pass it to `ignore`", edits)
            }
        };
        self.warnings.push(warning);
    }

    /// For the statement `target = value`.
    fn with_assignment(&self, warning: Diagnostic, operator: ExprId, target: ExprId) -> Diagnostic {
        let operator = self.range(operator);
        let is_bare = !self.inferred.body.parenthesised.contains_key(&self.range(target))
            && self.range(target).end() <= operator.start();
        let arrow = vec![(operator, "<-".to_owned())];
        match self.kind(target) {
            Expr::Field { field, .. } if is_bare && self.is_mutable(*field) => {
                warning.with_fix("to set the field, write `<-`", arrow)
            }
            Expr::Apply { function, .. } if is_bare && self.is_array_index(*function) => {
                warning.with_fix("to set the element, write `<-`", arrow)
            }
            Expr::Apply { function, .. }
                if is_bare && self.is_library(*function, "!") && self.range(*function).len() == 1.into() =>
            {
                let edits = vec![(self.range(*function), String::new()), (operator, ":=".to_owned())];
                warning.with_fix("to set the reference, write `:=` and no `!`", edits)
            }
            _ => warning.with_hint("a variable never changes; make it a reference with `ref`, and set that with `:=`"),
        }
    }

    fn is_mutable(&self, field: PathId) -> bool {
        let Some(&Resolution::Field(id, index)) = self.inferred.resolutions.get(field) else { return false };
        declaration(self.db, id).fields()[index as usize].is_mutable
    }

    /// Whether it is the `Array.get` that `a.(i)` implies.
    fn is_array_index(&self, function: ExprId) -> bool {
        let Expr::Name(path) = *self.kind(function) else { return false };
        let path = &self.inferred.body.paths[path];
        path.range.is_empty() && path.name == "get" && path.module.as_deref().is_some_and(|module| module == "Array")
    }
}
