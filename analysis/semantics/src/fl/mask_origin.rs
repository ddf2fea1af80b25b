//! Follows a tuple back to where one of its fields became masked. That may be in an earlier item, so this is done
//! after inference, which reads only signatures.

use cutaway_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::hir::{self, BinderId, Expr, ExprId, TypeExprId};
use super::inference::{MaskedRead, infer};
use super::resolve::Resolution;
use crate::db::{Db, Item};
use crate::diagnostic::Related;
use crate::types::Head;

/// How many expressions are looked at for one error.
const BUDGET: usize = 2_000;

pub(super) fn origin(db: &dyn Db, item: Item, read: MaskedRead) -> Option<Related> {
    Search { db, field: read.field, seen: FxHashSet::default() }.expr(item, read.tuple)
}

struct Search<'db> {
    db: &'db dyn Db,
    field: u32,
    seen: FxHashSet<(Item, ExprId)>,
}

impl Search<'_> {
    fn place(&self, item: Item, range: TextRange, cause: &str) -> Related {
        Related { range, message: format!("{cause} field {}", self.field), item: Some(item) }
    }

    fn annotation(&self, item: Item, ty: TypeExprId) -> Related {
        self.place(item, infer(self.db, item).body.types[ty].range, "this annotation masks")
    }

    /// For a tuple with the field masked, or a function that gives one.
    fn expr(&mut self, item: Item, expr: ExprId) -> Option<Related> {
        let inferred = infer(self.db, item);
        let (body, table, mut ty) = (&inferred.body, &inferred.table, *inferred.expr_types.get(expr)?);
        while let Some(&[_, result]) = table.arguments_of(ty, Head::Arrow) {
            ty = result;
        }
        if !table.tuple(ty)?.0.has(self.field) || self.seen.len() > BUDGET || !self.seen.insert((item, expr)) {
            return None;
        }
        let sources = match &body.exprs[expr].kind {
            Expr::Malloc(_) => return Some(self.place(item, body.exprs[expr].range, "`malloc` masks")),
            Expr::Annotated { inner, ty } => {
                return self.expr(item, *inner).or_else(|| Some(self.annotation(item, *ty)));
            }
            Expr::Name(path) => {
                return match *inferred.resolutions.get(*path)? {
                    Resolution::Local(binder) => self.binder(item, binder),
                    Resolution::Value(owner, index) if owner.module(self.db).is_none() => {
                        self.binder(owner, infer(self.db, owner).exports.get(index as usize)?.1)
                    }
                    _ => None,
                };
            }
            Expr::Select { tuple, value: Some(_), .. } => vec![*tuple],
            Expr::Apply { function, arguments } => [&[*function], &arguments[..]].concat(),
            Expr::Let { body, .. } | Expr::Open { body, .. } | Expr::Fun { body, .. } => vec![*body],
            Expr::Sequence(steps) => steps.last().into_iter().copied().collect(),
            Expr::Match { cases, .. } | Expr::Function(cases) => cases.iter().map(|case| case.body).collect(),
            Expr::Try { body, cases } => [*body].into_iter().chain(cases.iter().map(|case| case.body)).collect(),
            Expr::If { then_branch, else_branch, .. } => [*then_branch].into_iter().chain(*else_branch).collect(),
            _ => Vec::new(),
        };
        sources.into_iter().find_map(|source| self.expr(item, source))
    }

    fn binder(&mut self, item: Item, binder: BinderId) -> Option<Related> {
        let body = &infer(self.db, item).body;
        let outermost = if let hir::Item::Let(bindings) = &body.item { &bindings.list[..] } else { &[] };
        let local = body
            .exprs
            .values()
            .flat_map(|expr| if let Expr::Let { bindings, .. } = &expr.kind { &bindings.list[..] } else { &[] });
        let binding = outermost.iter().chain(local).find(|binding| body.sole_binder(binding.pattern) == Some(binder));
        (binding.and_then(|binding| self.expr(item, binding.value)))
            .or_else(|| {
                Some(
                    self.annotation(
                        item,
                        binding.and_then(|binding| binding.annotation).or(body.annotation_of(binder))?,
                    ),
                )
            })
            .or_else(|| {
                binding.is_none().then(|| self.place(item, body.binders[binder].range, "the type of this name masks"))
            })
    }
}
