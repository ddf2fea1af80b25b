//! An item's expressions as a tree that can be walked both ways.

use cutaway_syntax::TextRange;
use la_arena::ArenaMap;

use crate::fl::hir::{self, Body, Expr, ExprId};
use crate::fl::inference::Inferred;

pub(in crate::fl) struct Tree<'a> {
    pub(in crate::fl) inferred: &'a Inferred,
    pub(super) roots: Vec<ExprId>,
    parents: ArenaMap<ExprId, ExprId>,
}

impl<'a> Tree<'a> {
    pub(in crate::fl) fn new(inferred: &'a Inferred) -> Self {
        let roots = match &inferred.body.item {
            hir::Item::Let(bindings) => bindings.list.iter().map(|binding| binding.value).collect(),
            hir::Item::Expr(expr) => vec![*expr],
            _ => Vec::new(),
        };
        let mut tree = Self { inferred, roots, parents: ArenaMap::default() };
        let mut waiting = tree.roots.clone();
        while let Some(expr) = waiting.pop() {
            for child in tree.children(expr) {
                tree.parents.insert(child, expr);
                waiting.push(child);
            }
        }
        tree
    }

    pub(in crate::fl) fn body(&self) -> &'a Body {
        &self.inferred.body
    }

    pub(in crate::fl) fn kind(&self, expr: ExprId) -> &'a Expr {
        &self.body().exprs[expr].kind
    }

    pub(in crate::fl) fn range(&self, expr: ExprId) -> TextRange {
        self.body().exprs[expr].range
    }

    /// The tuple that holds a constructor's several arguments has no type, and is passed over.
    pub(in crate::fl) fn children(&self, expr: ExprId) -> Vec<ExprId> {
        let mut children = Vec::new();
        self.kind(expr).for_each_child(|child| match self.kind(child) {
            Expr::Tuple(parts) if self.inferred.expr_types.get(child).is_none() => children.extend(parts),
            _ => children.push(child),
        });
        children
    }

    pub(in crate::fl) fn parent(&self, expr: ExprId) -> Option<ExprId> {
        self.parents.get(expr).copied()
    }

    /// Starting with `expr` itself.
    pub(in crate::fl) fn ancestors(&self, expr: ExprId) -> impl Iterator<Item = ExprId> {
        std::iter::successors(Some(expr), |&expr| self.parent(expr))
    }

    pub(super) fn size(&self, expr: ExprId) -> usize {
        let (mut waiting, mut size) = (vec![expr], 0);
        while let Some(next) = waiting.pop() {
            size += 1;
            waiting.extend(self.children(next));
        }
        size
    }

    /// The innermost expression around `range`.
    pub(in crate::fl) fn around(&self, range: TextRange) -> Option<ExprId> {
        let holds = |&expr: &ExprId| self.range(expr).contains_range(range);
        let root = self.roots.iter().copied().find(holds).or(self.roots.first().copied());
        std::iter::successors(root, |&expr| self.children(expr).into_iter().find(holds)).last()
    }

    /// Whether an application is written with its operator between the operands.
    pub(in crate::fl) fn is_infix(&self, expr: ExprId) -> bool {
        matches!(self.kind(expr), Expr::Apply { function, arguments }
            if arguments.len() == 2 && self.range(*function).start() > self.range(arguments[0]).start())
    }
}
