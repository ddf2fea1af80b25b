//! An item's expressions as a tree that can be walked both ways, and as the ranking sees them.

use cutaway_syntax::TextRange;
use la_arena::ArenaMap;

use crate::blame::{Class, ExprTree, Form, Origin};
use crate::db::Db;
use crate::fl::hir::{self, Body, Expr, ExprId, Pat, PatId};
use crate::fl::inference::Inferred;
use crate::fl::inference::trial::sketch;
use crate::fl::resolve::Resolution;
use crate::fl::signature::signature;

pub(in crate::fl) struct Tree<'a> {
    pub(in crate::fl) inferred: &'a Inferred,
    db: &'a dyn Db,
    roots: Vec<ExprId>,
    parents: ArenaMap<ExprId, ExprId>,
}

impl<'a> Tree<'a> {
    pub(in crate::fl) fn new(db: &'a dyn Db, inferred: &'a Inferred) -> Self {
        let roots = match &inferred.body.item {
            hir::Item::Let(bindings) => bindings.list.iter().map(|binding| binding.value).collect(),
            hir::Item::Expr(expr) => vec![*expr],
            _ => Vec::new(),
        };
        let mut tree = Self { inferred, db, roots, parents: ArenaMap::default() };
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

    /// Whether an application is written with its operator between the operands.
    pub(in crate::fl) fn is_infix(&self, expr: ExprId) -> bool {
        matches!(self.kind(expr), Expr::Apply { function, arguments }
            if arguments.len() == 2 && self.range(*function).start() > self.range(arguments[0]).start())
    }

    /// Of a name, or of the function that is applied.
    pub(super) fn meaning(&self, expr: ExprId) -> Option<Resolution> {
        match self.kind(expr) {
            Expr::Name(path) => self.inferred.resolutions.get(*path).copied(),
            Expr::Apply { function, .. } => self.meaning(*function),
            _ => None,
        }
    }
}

impl ExprTree for Tree<'_> {
    type Expr = ExprId;

    fn roots(&self) -> &[ExprId] {
        &self.roots
    }

    fn expr_count(&self) -> usize {
        self.body().exprs.len()
    }

    fn range(&self, expr: ExprId) -> TextRange {
        self.body().exprs[expr].range
    }

    /// The tuple that holds a constructor's several arguments has no type, and is passed over.
    fn children(&self, expr: ExprId) -> Vec<ExprId> {
        let mut children = Vec::new();
        self.kind(expr).for_each_child(|child| match self.kind(child) {
            Expr::Tuple(parts) if self.inferred.expr_types.get(child).is_none() => children.extend(parts),
            _ => children.push(child),
        });
        children
    }

    fn parent(&self, expr: ExprId) -> Option<ExprId> {
        self.parents.get(expr).copied()
    }

    fn form(&self, expr: ExprId) -> Form {
        match self.kind(expr) {
            Expr::Literal(_) => Form::Literal,
            Expr::Name(_) => Form::Name,
            Expr::Apply { .. } if self.is_infix(expr) => Form::Operation,
            Expr::Apply { .. } => Form::Application,
            Expr::Construct { argument: None, .. } => Form::BareConstructor,
            Expr::Construct { .. } => Form::Construction,
            Expr::Tuple(_) => Form::Tuple,
            Expr::List(elements) if elements.is_empty() => Form::EmptyList,
            Expr::List(_) => Form::List,
            Expr::Let { .. } => Form::Let,
            Expr::Fun { .. } | Expr::Function(_) => Form::Function,
            Expr::Match { .. } => Form::Match,
            Expr::If { else_branch: Some(_), .. } => Form::If,
            Expr::If { .. } => Form::IfWithoutElse,
            Expr::Sequence(_) => Form::Sequence,
            _ => Form::Other,
        }
    }

    fn class(&self, expr: ExprId) -> Option<Class> {
        Some(sketch(&self.inferred.table, *self.inferred.expr_types.get(expr)?).class)
    }

    fn origin(&self, expr: ExprId) -> Option<Origin> {
        Some(match self.meaning(expr)? {
            Resolution::Local(binder) if self.inferred.exports.iter().any(|it| it.1 == binder) => Origin::Recursion,
            Resolution::Local(binder) => {
                let binds = |pat: PatId| matches!(self.body().pats[pat].kind, Pat::Bind(it) if it == binder);
                let binder = self.ancestors(expr).find_map(|outer| match self.kind(outer) {
                    Expr::Fun { parameters, .. } => parameters.iter().any(|&it| binds(it)).then_some(Origin::Parameter),
                    Expr::Let { bindings, .. } => {
                        bindings.list.iter().any(|it| binds(it.pattern)).then_some(Origin::Let)
                    }
                    _ => None,
                });
                binder.unwrap_or(Origin::Pattern)
            }
            Resolution::Value(item, _) if item.module(self.db).is_none() => Origin::File,
            Resolution::Value(item, index) if signature(self.db, item).values[index as usize].primitive.is_some() => {
                Origin::Primitive
            }
            Resolution::Value(..) => Origin::Library,
            _ => return None,
        })
    }

    fn uses_of_name(&self, expr: ExprId) -> Vec<ExprId> {
        let (name, all) = (self.meaning(expr), self.body().exprs.iter().map(|(id, _)| id));
        all.filter(|&it| self.form(it) == Form::Name && name.is_some() && self.meaning(it) == name).collect()
    }

    fn local_definition(&self, name: ExprId) -> Option<ExprId> {
        let Resolution::Local(binder) = self.meaning(name).filter(|_| self.form(name) == Form::Name)? else {
            return None;
        };
        self.ancestors(name).find_map(|outer| {
            let Expr::Let { bindings, .. } = self.kind(outer) else { return None };
            Some(bindings.list.iter().find(|it| self.body().sole_binder(it.pattern) == Some(binder))?.value)
        })
    }

    fn unused_variables(&self) -> Vec<TextRange> {
        self.inferred
            .variables
            .iter()
            .filter(|(_, it)| !it.is_used)
            .map(|(id, _)| self.body().binders[id].range)
            .collect()
    }
}
