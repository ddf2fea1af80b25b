//! Inlay hints: the annotations that a `let` leaves out, as in `let f (x : int) : int = …`.

use cutaway_syntax::{SyntaxKind, TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::describe::Finished;
use super::display::Printer;
use super::hir::{self, Binding, Expr, Pat, PatId};
use super::inference::{Inferred, infer};
use crate::db::{Db, Item};
use crate::types::Ty;
use crate::{Hint, HintKind};

/// How many bytes of a type a hint holds. The editor features shorten it, and keep this much for the tooltip.
const LONGEST_TYPE: usize = 1_000;

pub(super) fn hints(db: &dyn Db, item: Item) -> Vec<Hint> {
    let inferred = infer(db, item);
    let body = &inferred.body;
    let mut bindings: Vec<&Binding> = Vec::new();
    if let hir::Item::Let(group) = &body.item {
        bindings.extend(&group.list);
    }
    for expr in body.exprs.values() {
        if let Expr::Let { bindings: group, .. } = &expr.kind {
            bindings.extend(&group.list);
        }
    }
    bindings.sort_by_key(|binding| binding.range.start());

    // In one walk: a search from the root for each binding would be quadratic in the depth.
    let written_parameters: FxHashMap<_, _> = (item.source(db).syntax.root().descendants())
        .filter(|node| node.kind() == SyntaxKind::Parameters)
        .filter_map(|node| Some((node.parent()?.text_range(), node.text_range())))
        .collect();
    let finished = Finished::new(db, item);
    let printer = finished.printer(TextSize::default());
    let mut writer = Writer { inferred, finished: &finished, printer, hints: Vec::new() };
    let mut outermost = TextRange::default();
    for binding in bindings {
        if !outermost.contains_range(binding.range) && matches!(body.item, hir::Item::Let(_)) {
            outermost = binding.range;
            writer.printer = finished.printer(outermost.start());
        }
        writer.printer.set_limit(LONGEST_TYPE);
        writer.binding(binding, written_parameters.get(&binding.range).copied());
    }
    writer.hints.sort_by_key(|hint| hint.offset);
    writer.hints
}

struct Writer<'a> {
    inferred: &'a Inferred,
    finished: &'a Finished<'a>,
    printer: Printer<'a>,
    hints: Vec<Hint>,
}

impl Writer<'_> {
    fn binding(&mut self, binding: &Binding, written_parameters: Option<TextRange>) {
        let Inferred { body, expr_types, .. } = self.inferred;
        match (&body.exprs[binding.value].kind, written_parameters) {
            (Expr::Fun { parameters, body: result }, Some(written)) => {
                for &parameter in parameters {
                    self.pattern(parameter, HintKind::Parameter);
                }
                if !matches!(body.exprs[*result].kind, Expr::Annotated { .. }) {
                    self.annotate(expr_types.get(*result), written.end(), HintKind::Result);
                }
            }
            (_, None) if binding.annotation.is_none() => match body.pats[binding.pattern].kind {
                Pat::Bind(_) => self.bare_name(binding.pattern, HintKind::Let),
                _ => self.pattern(binding.pattern, HintKind::Let),
            },
            _ => {}
        }
    }

    /// Each name in it whose type is not written.
    fn pattern(&mut self, pat: PatId, kind: HintKind) {
        let body = &self.inferred.body;
        match &body.pats[pat].kind {
            Pat::Annotated { .. } => {}
            Pat::Bind(_) => self.parenthesised_name(pat, kind),
            Pat::Or(alternatives) => self.pattern(alternatives[0], kind),
            Pat::Record(fields) => {
                for &(label, field) in fields {
                    let is_pun = body.paths[label].range.contains_range(body.pats[field].range);
                    if is_pun { self.bare_name(field, kind) } else { self.pattern(field, kind) }
                }
            }
            other => other.for_each_child(|child| self.pattern(child, kind)),
        }
    }

    fn bare_name(&mut self, pat: PatId, kind: HintKind) {
        self.annotate(self.inferred.pat_types.get(pat), self.inferred.body.pats[pat].range.end(), kind);
    }

    fn parenthesised_name(&mut self, pat: PatId, kind: HintKind) {
        let range = self.inferred.body.pats[pat].range;
        if let Some(ty) = self.print(self.inferred.pat_types.get(pat)) {
            self.hints.push(Hint { offset: range.start(), label: "(".to_owned(), kind });
            self.hints.push(Hint { offset: range.end(), label: format!(" : {ty})"), kind });
        }
    }

    fn annotate(&mut self, ty: Option<&Ty>, offset: TextSize, kind: HintKind) {
        if let Some(ty) = self.print(ty) {
            self.hints.push(Hint { offset, label: format!(" : {ty}"), kind });
        }
    }

    fn print(&mut self, ty: Option<&Ty>) -> Option<String> {
        ty.filter(|&&ty| !self.finished.is_unknown(ty)).map(|&ty| self.printer.print(ty))
    }
}
