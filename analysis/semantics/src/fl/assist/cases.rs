//! Writes the cases of a match: those that it lacks, those that a `_` stands for, or all of a new one.

use cutaway_syntax::SyntaxKind::{self, Binding, ExprItem, FunExpr, FunctionExpr, LetExpr, MatchExpr, TryExpr};
use cutaway_syntax::fl::ast;
use cutaway_syntax::{AstNode, SyntaxNode, TextRange, TextSize};

use super::rewrite::Rewriter;
use crate::Fix;
use crate::cursor::last_line;
use crate::fl::coverage::{missing_cases, variant_patterns};
use crate::fl::hir::{At, BinderId, Case, Expr, ExprId, Pat, PatId};
use crate::fl::inference::Inferred;
use crate::fl::pattern::Patterns;
use crate::fl::signature::{declaration, is_abstract};
use crate::prose::excerpt;
use crate::types::{Head, Shape, Ty};

/// A tuple with more combinations of constructors than this gets a single case.
const MOST_COMBINATIONS: usize = 16;

/// How many bytes of an expression a title quotes.
const LONGEST_TITLE: usize = 40;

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
        let separator = self.case_separator(last.text_range().start());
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

    /// The match takes the place of a variable, a field or a selected expression. At the definition of a variable, it
    /// fills the hole that follows.
    pub(super) fn match_on(&self, range: TextRange) -> Option<Fix> {
        let Inferred { body, expr_types, variables, .. } = self.inferred;
        let (subject, ty, replaced) = match self.subject_at(range) {
            Some(expr) => (body.exprs[expr].range, *expr_types.get(expr)?, body.exprs[expr].range),
            None => {
                let (id, binder) = body.binders.iter().find(|(_, binder)| binder.range.contains_range(range))?;
                (binder.range, variables.get(id)?.ty, body.exprs[self.hole_under(id)?].range)
            }
        };
        let patterns = self.patterns_for(ty)?;
        let mut nodes = self.root.covering_element(replaced).ancestors();
        let node = nodes.find(|node| ast::Expr::cast(node.clone()).is_some())?;
        let is_scrutinee = node.parent().is_some_and(|parent| parent.kind() == MatchExpr);
        if node.text_range() != replaced || is_scrutinee {
            return None;
        }
        let subject = &self.text[subject];
        let cases = self.new_cases(&patterns, replaced.start());
        let (open, close) = if is_delimited(&node) { ("", "") } else { ("(", ")") };
        let edits = vec![(replaced, format!("{open}match {subject} with{cases}{close}"))];
        self.checked(&edits)?;
        Some(Fix { title: format!("Match on `{}`", excerpt(subject, LONGEST_TITLE)), edits })
    }

    fn subject_at(&self, range: TextRange) -> Option<ExprId> {
        let body = &self.inferred.body;
        let is_selected = |it: &At<Expr>| !range.is_empty() && it.range == range;
        let is_pointed_at = |it: &At<Expr>| match it.kind {
            Expr::Name(path) | Expr::Field { field: path, .. } => body.paths[path].range.contains_range(range),
            _ => false,
        };
        let selected = body.exprs.iter().find(|(_, expr)| is_selected(expr));
        selected.or_else(|| body.exprs.iter().find(|(_, expr)| is_pointed_at(expr))).map(|(id, _)| id)
    }

    /// What follows the `with` of a match that starts at `start`, with a hole in each case.
    pub(super) fn new_cases(&self, patterns: &[String], start: TextSize) -> String {
        let line = last_line(&self.text[..start.into()]);
        let indent = &line[..line.len() - line.trim_start().len()];
        let separator = match patterns.len() {
            1 => " ".to_owned(),
            _ => format!("{}{indent}{}| ", self.line_end(), if line == indent { "" } else { "  " }),
        };
        patterns.iter().map(|pattern| format!("{separator}{pattern} -> _")).collect()
    }

    /// Replaces the `_` of a case by what it stands for. They share its result, unless that is a hole.
    pub(super) fn spell_out_wildcard(&self, range: TextRange) -> Option<Fix> {
        let Inferred { body, pat_types, .. } = self.inferred;
        let is_here = |case: &Case| {
            matches!(body.pats[case.pattern].kind, Pat::Wildcard) && body.pats[case.pattern].range.contains_range(range)
        };
        let (earlier, case) = body.exprs.values().find_map(|expr| match &expr.kind {
            Expr::Match { cases, .. } | Expr::Function(cases) => {
                cases.iter().position(is_here).map(|index| (&cases[..index], cases[index]))
            }
            _ => None,
        })?;
        let mut patterns = missing_cases(&Patterns { db: self.db, body, inferred: self.inferred }, earlier)?;
        if patterns == ["_"] {
            patterns = self.constructor_patterns(*pat_types.get(case.pattern)?)?;
        }
        let wildcard = body.pats[case.pattern].range;
        let is_unwritten = case.guard.is_none() && matches!(body.exprs[case.body].kind, Expr::Hole);
        let separator = match is_unwritten {
            true => format!(" -> _{}| ", self.case_separator(wildcard.start())),
            false => " | ".to_owned(),
        };
        let edits = vec![(wildcard, patterns.join(&separator))];
        self.checked(&edits)?;
        Some(Fix { title: "Replace `_` with the cases that it stands for".to_owned(), edits })
    }

    /// What goes before the `|` of a case, to lay it out like the one whose pattern is at `start`.
    fn case_separator(&self, start: TextSize) -> String {
        let line = last_line(&self.text[..start.into()]);
        let indent = &line[..line.len() - line.trim_start().len()];
        match line.trim() {
            "|" => format!("{}{indent}", self.line_end()),
            "" => format!("{}{}", self.line_end(), indent.strip_suffix("  ").unwrap_or(indent)),
            _ => " ".to_owned(),
        }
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

    /// Those that take a value of the type apart, if it has parts or constructors.
    pub(super) fn patterns_for(&self, ty: Ty) -> Option<Vec<String>> {
        match self.inferred.table.expanded_shape(ty) {
            Shape::Apply(Head::Named(id), _) if !is_abstract(self.db, id) => {
                let fields: Vec<_> = declaration(self.db, id).fields().iter().map(|it| it.name.as_str()).collect();
                if fields.is_empty() {
                    return self.constructor_patterns(ty);
                }
                Some(vec![format!("{{ {} }}", fields.join("; "))])
            }
            Shape::Apply(Head::Tuple, parts) => {
                let whole = || vec![format!("({})", vec!["_"; parts.len()].join(", "))];
                Some(self.constructor_patterns(ty).unwrap_or_else(whole))
            }
            _ => None,
        }
    }

    /// One for each constructor of the type, or for each combination of those of a tuple's parts. They bind no name.
    fn constructor_patterns(&self, ty: Ty) -> Option<Vec<String>> {
        let table = &self.inferred.table;
        let variants = |ty: Ty| match table.expanded_shape(ty) {
            Shape::Apply(Head::Named(id), _) if !is_abstract(self.db, id) => {
                Some(variant_patterns(self.db, id)).filter(|patterns| !patterns.is_empty())
            }
            _ => None,
        };
        let Some(parts) = table.arguments_of(ty, Head::Tuple) else { return variants(ty) };
        let mut rows = vec![Vec::new()];
        for &part in parts {
            let column = variants(part).unwrap_or_else(|| vec!["_".to_owned()]);
            if rows.len() * column.len() > MOST_COMBINATIONS {
                return None;
            }
            rows =
                rows.iter().flat_map(|row| column.iter().map(|it| [row.clone(), vec![it.clone()]].concat())).collect();
        }
        (rows.len() > 1).then(|| rows.iter().map(|row| format!("({})", row.join(", "))).collect())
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
pub(super) fn closing_comment(rest: &str) -> TextSize {
    let line = rest.split(['\n', '\r']).next().unwrap_or_default().trim_end();
    let inside = line.trim_start().strip_prefix("(*").and_then(|comment| comment.strip_suffix("*)"));
    let is_one = inside.is_some_and(|inside| !inside.contains("(*") && !inside.contains("*)"));
    TextSize::of(if is_one { line } else { "" })
}
