//! Quick fixes for unused code. Each leaves what the program does as it is.

use cutaway_syntax::SyntaxKind::{self, Bar, Binding, Case, InKw, NamePat};
use cutaway_syntax::{SyntaxNode, TextRange, TextSize};

use super::cases::closing_comment;
use super::rewrite::Rewriter;
use crate::facts::Renaming;
use crate::fl::effects::is_inert_binding;
use crate::fl::hir::{self, Bindings, Expr};
use crate::fl::inference::Inferred;
use crate::fl::navigation::references;
use crate::fl::puns::puns;
use crate::fl::resolve::Resolution;
use crate::{Fix, NameKind, Site};

type Edits = Vec<(TextRange, String)>;

impl Rewriter<'_> {
    /// `name` is where the variable is defined.
    pub(super) fn mend_unused_variable(&self, name: TextRange) -> Vec<Fix> {
        let Some((group, binding)) = self.binding_of(name) else { return Vec::new() };
        let first = match is_inert_binding(self.db, self.inferred, binding) {
            true => self.remove_binding(binding),
            false => self.discard_value(group, binding),
        };
        first.into_iter().chain(self.mark_as_unused(name)).collect()
    }

    fn binding_of(&self, name: TextRange) -> Option<(&Bindings, &hir::Binding)> {
        let body = &self.inferred.body;
        body.exprs.values().find_map(|expr| {
            let Expr::Let { bindings, .. } = &expr.kind else { return None };
            let binding = bindings.list.iter().find(|it| body.pats[it.pattern].range.contains_range(name))?;
            Some((bindings, binding))
        })
    }

    fn remove_binding(&self, binding: &hir::Binding) -> Option<Fix> {
        let node = self.node(binding.range, &[Binding])?;
        let form = node.parent()?;
        let is_binding = |sibling: &SyntaxNode| sibling.kind() == Binding;
        let edits = match (node.prev_sibling().filter(is_binding), node.next_sibling().filter(is_binding)) {
            (Some(previous), _) => vec![deletion(previous.text_range().end(), binding.range.end())],
            (None, Some(next)) => vec![deletion(binding.range.start(), next.text_range().start())],
            (None, None) => self.without_let(&form)?,
        };
        self.keeps_meanings(&edits)?;
        let written = &self.text[node.first_child()?.text_range()];
        let is_name = node.first_child()?.kind() == NamePat;
        let what = if is_name { format!("`{written}`") } else { "definition".to_owned() };
        Some(Fix { title: format!("Remove the unused {what}"), edits })
    }

    /// Leaves the body, in parentheses if it would otherwise come apart.
    fn without_let(&self, form: &SyntaxNode) -> Option<Edits> {
        let keyword = form.children_with_tokens().filter_map(|it| it.into_token()).find(|it| it.kind() == InKw)?;
        let header_end = keyword.text_range().end();
        let header_end = header_end + closing_comment(&self.text[header_end.into()..]);
        let body = form.last_child()?;
        let header_end = header_end.min(body.text_range().start());
        let rest = &self.text[header_end.into()..];
        let removed_end = header_end + TextSize::of(rest) - TextSize::of(rest.trim_start());
        let removed = TextRange::new(form.text_range().start(), removed_end);
        // What the `let` kept apart must not join, as the operators of `a *let x = 1 in !b` would.
        let touches = self.text[..removed.start().into()].ends_with(|it: char| !it.is_whitespace() && it != '(');
        Some(if needs_parentheses(body.kind(), form.parent()?.kind()) {
            vec![(removed, "(".to_owned()), (TextRange::empty(body.text_range().end()), ")".to_owned())]
        } else {
            vec![(removed, if touches { " " } else { "" }.to_owned())]
        })
    }

    /// `let x = f () in` becomes `let _ = f () in`.
    fn discard_value(&self, group: &Bindings, binding: &hir::Binding) -> Option<Fix> {
        let body = &self.inferred.body;
        let name = body.binders[body.sole_binder(binding.pattern).filter(|_| !group.is_recursive)?].range;
        let edits = vec![(name, "_".to_owned())];
        self.checked(&edits)?;
        Some(Fix { title: format!("Replace `{}` with `_`, and keep the effects", &self.text[name]), edits })
    }

    fn mark_as_unused(&self, name: TextRange) -> Option<Fix> {
        let old = &self.text[name];
        let new = format!("_{old}");
        // It could hide another of that name.
        if self.root.descendants_with_tokens().any(|it| it.as_token().is_some_and(|token| token.text() == new)) {
            return None;
        }
        let site = Site { item: self.item, range: name };
        let uses = references(self.db, self.item).into_iter().filter(|&(_, definition)| definition == site);
        let mut ranges: Vec<_> = uses.map(|(range, _)| range).collect();
        ranges.sort_by_key(|range| range.start());
        let renaming = Renaming { old, new: &new, kind: NameKind::Variable, definition: Some(name) };
        let edits = renaming.edits(&ranges, &puns(&self.root));
        self.checked(&edits)?;
        Some(Fix { title: format!("Rename `{old}` to `{new}`"), edits })
    }

    /// `pattern` is that of a case that is never reached.
    pub(super) fn remove_case(&self, pattern: TextRange) -> Option<Fix> {
        let case = self.node(pattern, &[Case])?;
        let form = case.parent()?;
        let before = std::iter::successors(case.prev_sibling_or_token(), |it| it.prev_sibling_or_token());
        let bar = before.map_while(|it| it.into_token()).find(|token| token.kind() == Bar)?;
        let earlier = &self.text[..bar.text_range().start().into()];
        let start = TextSize::of(earlier.trim_end());
        let mut end = case.text_range().end();
        let starts_line = earlier[start.into()..].contains(['\n', '\r']);
        let is_last = end == form.text_range().end();
        // The case before must not take in what follows the match, as an `if` would an `else`.
        if is_last {
            let previous_end = case.prev_sibling()?.text_range().end();
            let shortened = TextRange::new(form.text_range().start(), previous_end);
            let after = self.parsed(&[deletion(start, end)])?.root();
            after.descendants().find(|node| node.kind() == form.kind() && node.text_range() == shortened)?;
        }
        if starts_line {
            end += closing_comment(&self.text[end.into()..]);
        }
        let edits = vec![deletion(start, end)];
        self.keeps_meanings(&edits)?;
        Some(Fix { title: "Remove the unused case".to_owned(), edits })
    }

    /// `None` unless the item still checks, with the same fields and constructors. The code that the first edit removes
    /// may be what told two of one name apart.
    fn keeps_meanings(&self, edits: &Edits) -> Option<()> {
        let after = self.checked(edits)?;
        (members(self.inferred, edits[0].0) == members(&after, TextRange::default())).then_some(())
    }
}

fn deletion(start: TextSize, end: TextSize) -> (TextRange, String) {
    (TextRange::new(start, end), String::new())
}

/// What each field and constructor outside `removed` means.
fn members(inferred: &Inferred, removed: TextRange) -> Vec<Resolution> {
    let kept =
        inferred.resolutions.iter().filter(|&(path, _)| !removed.contains_range(inferred.body.paths[path].range));
    let is_member = |it: &Resolution| matches!(it, Resolution::Field(..) | Resolution::Constructor(..));
    kept.map(|(_, &resolution)| resolution).filter(is_member).collect()
}

/// Whether the body of a `let` that stood directly in `parent` would be read otherwise on its own.
fn needs_parentheses(body: SyntaxKind, parent: SyntaxKind) -> bool {
    use SyntaxKind::*;
    match parent {
        ExprItem | Binding | Case | Guard | ParenExpr | SequenceExpr | FunExpr | MatchExpr | TryExpr => false,
        LetExpr | LetOperatorExpr | LetExceptionExpr | OpenExpr | WhileExpr | ForExpr | IndexExpr => false,
        IfExpr | ListExpr | ArrayExpr | FieldInit | AssignExpr => matches!(body, SequenceExpr | TupleExpr),
        _ => !matches!(body, NameExpr | LiteralExpr | ParenExpr | ListExpr | FieldExpr | ApplyExpr),
    }
}
