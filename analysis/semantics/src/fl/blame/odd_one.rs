//! The odd one out: the one element, branch or pattern that disagrees with the rest. No ranking is needed to blame it.

use cutaway_syntax::TextRange;

use super::tree::Tree;
use crate::Diagnostic;
use crate::blame::{ExprTree, Inquiry, OddOne, is_type_error};
use crate::db::{Db, Item};
use crate::fl::hir::{Case, Expr, ExprId};
use crate::fl::inference::trial;
use crate::fl::resolve::Resolution;

/// How many of a `match`'s patterns are each tried as the odd one.
const PATTERNS_TRIED: usize = 3;

/// The innermost list or set of branches around the error in which just one of three or more is to blame.
pub(super) fn expression(inquiry: &Inquiry<Tree<'_>>) -> Option<OddOne<ExprId>> {
    let tree = &inquiry.tree;
    tree.ancestors(inquiry.site).find_map(|group| {
        let members = members(tree, group);
        let mut to_blame = members.iter().filter(|&&member| inquiry.gap_mends(member, group));
        let member = *to_blame.next()?;
        let is_alone = members.len() > 2 && to_blame.next().is_none();
        is_alone.then_some(OddOne { group, member })
    })
}

/// The parts of an expression that must all have one type.
fn members(tree: &Tree<'_>, group: ExprId) -> Vec<ExprId> {
    match tree.kind(group) {
        Expr::List(elements) | Expr::Array(elements) => elements.to_vec(),
        Expr::Match { cases, .. } | Expr::Function(cases) => cases.iter().map(|case| case.body).collect(),
        Expr::If { .. } => {
            let mut branches = Vec::new();
            let mut rest = group;
            while let Expr::If { then_branch, else_branch: Some(else_branch), .. } = *tree.kind(rest) {
                branches.push(then_branch);
                rest = else_branch;
            }
            branches.push(rest);
            branches
        }
        _ => Vec::new(),
    }
}

/// The item's errors with the first on a pattern, if that is at fault. `ranked` is what the ranking would mark.
pub(super) fn pattern(
    db: &dyn Db,
    item: Item,
    inquiry: &Inquiry<Tree<'_>>,
    ranked: TextRange,
) -> Option<Vec<Diagnostic>> {
    if !is_type_error(&inquiry.errors[0]) || !inquiry.is_small() {
        return None;
    }
    of_let(db, item, inquiry).or_else(|| of_case(db, item, inquiry, ranked))
}

/// The pattern of a `let` whose value is annotated.
fn of_let(db: &dyn Db, item: Item, inquiry: &Inquiry<Tree<'_>>) -> Option<Vec<Diagnostic>> {
    let tree = &inquiry.tree;
    let Expr::Let { bindings, .. } = tree.kind(tree.parent(inquiry.site)?) else { return None };
    let binding =
        bindings.list.iter().find(|binding| binding.value == inquiry.site && is_annotated(tree, binding.value))?;
    let errors = trial::with_pattern_last(db, item, tree.body(), binding.pattern);
    tree.body().pats[binding.pattern].range.contains_range(errors.first()?.range).then_some(errors)
}

/// The one pattern of a case that disagrees with an annotation, with the other patterns, or with a value that the
/// ranking finds no fault with.
fn of_case(db: &dyn Db, item: Item, inquiry: &Inquiry<Tree<'_>>, ranked: TextRange) -> Option<Vec<Diagnostic>> {
    let tree = &inquiry.tree;
    let body = tree.body();
    let first = &inquiry.errors[0];
    let (cases, scrutinee) = match tree.kind(inquiry.site) {
        Expr::Match { scrutinee, cases } => (cases, Some(*scrutinee)),
        Expr::Function(cases) | Expr::Try { cases, .. } => (cases, None),
        _ => return None,
    };
    let holds = |case: &Case, range: TextRange| body.pats[case.pattern].range.contains_range(range);
    let failed = cases.iter().position(|case| holds(case, first.range))?;
    let may_be_wrong = |scrutinee: ExprId| inquiry.gap_mends(scrutinee, inquiry.site) && !is_annotated(tree, scrutinee);
    if scrutinee.is_some_and(may_be_wrong) && !ranked.contains_range(tree.range(inquiry.site)) {
        return None;
    }
    // The unifier fails at the odd pattern, unless that came first and so decided the type.
    let suspects = std::iter::once(&cases[failed]).chain(&cases[..failed]).take(PATTERNS_TRIED);
    let alone_at_fault = |suspect: &Case| {
        let errors = trial::with_pattern_last(db, item, body, suspect.pattern);
        let is_in_other =
            |error: &Diagnostic| !holds(suspect, error.range) && cases.iter().any(|case| holds(case, error.range));
        let is_alone =
            errors.first().is_some_and(|first| holds(suspect, first.range)) && !errors.iter().any(is_in_other);
        is_alone.then_some(errors)
    };
    suspects.filter_map(alone_at_fault).min_by_key(Vec::len)
}

fn is_annotated(tree: &Tree<'_>, expr: ExprId) -> bool {
    match (tree.kind(expr), tree.meaning(expr)) {
        (Expr::Annotated { .. }, _) => true,
        (Expr::Name(_), Some(Resolution::Local(binder))) => tree.body().annotation_of(binder).is_some(),
        (Expr::Tuple(parts), _) => parts.iter().all(|&part| is_annotated(tree, part)),
        _ => false,
    }
}
