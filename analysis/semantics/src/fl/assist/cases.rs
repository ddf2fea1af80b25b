//! Writes the cases of a match: those that it lacks, or all of a new one.

use cutaway_syntax::SyntaxKind::{self, Binding, ExprItem, FunExpr, FunctionExpr, LetExpr, MatchExpr, TryExpr};
use cutaway_syntax::{SyntaxNode, TextRange, TextSize};

use super::rewrite::Rewriter;
use crate::Fix;
use crate::cursor::last_line;
use crate::fl::coverage::{missing_cases, variant_patterns};
use crate::fl::hir::{BinderId, Expr, ExprId, PatId};
use crate::fl::inference::Inferred;
use crate::fl::pattern::Patterns;
use crate::fl::signature::{declaration, is_abstract};
use crate::types::{Head, Shape, Ty};

impl Rewriter<'_> {
    /// `warning` starts at the keyword.
    pub(super) fn add_missing_cases(&self, warning: TextRange) -> Option<Fix> {
        let body = &self.inferred.body;
        let (range, cases) = body.exprs.values().find_map(|expr| match &expr.kind {
            Expr::Match { cases, .. } | Expr::Function(cases) if expr.range.start() == warning.start() => {
                Some((expr.range, cases))
            }
            _ => None,
        })?;
        let missing = missing_cases(&Patterns { db: self.db, body, inferred: self.inferred }, cases)?;
        let last = self.node(range, &[MatchExpr, FunctionExpr])?.last_child()?;
        let (result, mut end) = (last.last_child()?, last.text_range().end());

        let mut edits = Vec::new();
        if ends_in_cases(&result) {
            edits.push((TextRange::empty(result.text_range().start()), "(".to_owned()));
            edits.push((TextRange::empty(end), ")".to_owned()));
        }
        let line = last_line(&self.text[..last.text_range().start().into()]);
        let indent = &line[..line.len() - line.trim_start().len()];
        let separator = match line.trim() {
            "|" => format!("{}{indent}", self.line_end()),
            "" => format!("{}{}", self.line_end(), indent.strip_suffix("  ").unwrap_or(indent)),
            _ => " ".to_owned(),
        };
        if separator != " " {
            end += closing_comment(&self.text[end.into()..]);
        }
        let added: String = missing.iter().map(|pattern| format!("{separator}| {pattern} -> _")).collect();
        match edits.last_mut().filter(|(range, _)| range.start() == end) {
            Some((_, parenthesis)) => *parenthesis += &added,
            None => edits.push((TextRange::empty(end), added)),
        }
        self.checked(&edits)?;
        let title = if missing.len() == 1 { "Add the missing case" } else { "Add the missing cases" };
        Some(Fix { title: title.to_owned(), edits })
    }

    /// The match takes the place of a use of the variable. At its definition, it fills the hole that follows.
    pub(super) fn match_on_variable(&self, range: TextRange) -> Option<Fix> {
        let Inferred { body, expr_types, variables, .. } = self.inferred;
        let used = body.exprs.iter().find(|(_, it)| matches!(it.kind, Expr::Name(_)) && it.range.contains_range(range));
        let (name, ty, replaced) = match used {
            Some((id, expr)) => (expr.range, *expr_types.get(id)?, expr.range),
            None => {
                let (id, binder) = body.binders.iter().find(|(_, binder)| binder.range.contains_range(range))?;
                (binder.range, variables.get(id)?.ty, body.exprs[self.hole_under(id)?].range)
            }
        };
        let (name, patterns) = (&self.text[name], self.patterns_for(ty)?);
        let node = self.node(replaced, &[SyntaxKind::NameExpr, SyntaxKind::HoleExpr])?;
        let line = last_line(&self.text[..replaced.start().into()]);
        let indent = &line[..line.len() - line.trim_start().len()];
        let separator = match patterns.len() {
            1 => " ".to_owned(),
            _ => format!("{}{indent}{}| ", self.line_end(), if line == indent { "" } else { "  " }),
        };
        let cases: String = patterns.iter().map(|pattern| format!("{separator}{pattern} -> _")).collect();
        let (open, close) = if is_delimited(&node) { ("", "") } else { ("(", ")") };
        let edits = vec![(replaced, format!("{open}match {name} with{cases}{close}"))];
        self.checked(&edits)?;
        Some(Fix { title: format!("Match on `{name}`"), edits })
    }

    /// The whole of the binder's scope, if that is a hole.
    fn hole_under(&self, binder: BinderId) -> Option<ExprId> {
        let body = &self.inferred.body;
        let binds = |pat: PatId| body.pats[pat].range.contains_range(body.binders[binder].range);
        let scope = body.exprs.values().find_map(|expr| match &expr.kind {
            Expr::Fun { parameters, body } => parameters.iter().any(|&it| binds(it)).then_some(*body),
            Expr::Let { bindings, body } => bindings.list.iter().any(|it| binds(it.pattern)).then_some(*body),
            Expr::Function(cases) | Expr::Match { cases, .. } | Expr::Try { cases, .. } => {
                cases.iter().find(|case| binds(case.pattern)).map(|case| case.body)
            }
            _ => None,
        })?;
        Some(body.bare(scope)).filter(|&scope| matches!(body.exprs[scope].kind, Expr::Hole))
    }

    fn patterns_for(&self, ty: Ty) -> Option<Vec<String>> {
        match self.inferred.table.expanded_shape(ty) {
            Shape::Apply(Head::Tuple, parts) => Some(vec![format!("({})", vec!["_"; parts.len()].join(", "))]),
            Shape::Apply(Head::Named(id), _) if !is_abstract(self.db, id) => {
                let fields: Vec<_> = declaration(self.db, id).fields().iter().map(|it| it.name.as_str()).collect();
                Some(match fields.is_empty() {
                    true => variant_patterns(self.db, id),
                    false => vec![format!("{{ {} }}", fields.join("; "))],
                })
            }
            _ => None,
        }
    }
}

/// Whether a case written after it would join a match inside it.
fn ends_in_cases(expr: &SyntaxNode) -> bool {
    let end = expr.text_range().end();
    std::iter::successors(Some(expr.clone()), |node| node.last_child().filter(|it| it.text_range().end() == end))
        .any(|node| matches!(node.kind(), MatchExpr | FunctionExpr | TryExpr))
}

/// Whether a `match` in its place would end where it does.
fn is_delimited(expr: &SyntaxNode) -> bool {
    let outer = expr.ancestors().skip(1).find(|node| !matches!(node.kind(), FunExpr | LetExpr));
    outer.is_some_and(|node| matches!(node.kind(), Binding | ExprItem | SyntaxKind::ParenExpr))
}

/// The length of the rest of the line, if that is one comment, which should stay with its case.
fn closing_comment(rest: &str) -> TextSize {
    let line = rest.split(['\n', '\r']).next().unwrap_or_default().trim_end();
    let inside = line.trim_start().strip_prefix("(*").and_then(|comment| comment.strip_suffix("*)"));
    let is_one = inside.is_some_and(|inside| !inside.contains("(*") && !inside.contains("*)"));
    TextSize::of(if is_one { line } else { "" })
}
