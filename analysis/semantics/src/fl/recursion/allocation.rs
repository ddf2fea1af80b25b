//! What a right side will evaluate to, when that is plain enough to set its place aside in advance.

use rustc_hash::FxHashMap;

use super::Recursion;
use crate::fl::hir::{BinderId, Bindings, Expr, ExprId, Pat, PathId};
use crate::fl::resolve::Resolution;
use crate::fl::signature::declaration;
use crate::types::Builtin;

#[derive(Debug, Clone, Copy)]
pub(crate) enum Size {
    /// A value that holds no variable's value, and so needs no place.
    Constant,
    Allocated(Allocation),
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Allocation {
    Function,
    Lazy,
    Block { tag: u32, size: u32 },
}

/// The right side of each `let` on the way to the result.
type Lets = FxHashMap<BinderId, ExprId>;

fn block(tag: u32, size: usize) -> Option<Size> {
    Some(Size::Allocated(Allocation::Block { tag, size: size as u32 }))
}

impl Recursion<'_> {
    pub(crate) fn size(&self, value: ExprId) -> Option<Size> {
        self.size_within(value, &mut Lets::default())
    }

    fn size_within(&self, expr: ExprId, lets: &mut Lets) -> Option<Size> {
        if self.is_constant(expr) {
            return Some(Size::Constant);
        }
        match &self.body.exprs[expr].kind {
            Expr::While { .. } | Expr::For { .. } | Expr::SetField { .. } => Some(Size::Constant),
            Expr::Fun { .. } | Expr::Function(_) | Expr::Unknown(_) | Expr::Hole => {
                Some(Size::Allocated(Allocation::Function))
            }
            Expr::Lazy(body) if self.is_constant(*body) => Some(Size::Constant),
            Expr::Lazy(body) if self.is_its_own_lazy(*body) => {
                self.size_within(*body, lets).map(|_| Size::Allocated(Allocation::Lazy))
            }
            Expr::Lazy(_) => Some(Size::Allocated(Allocation::Lazy)),
            Expr::Tuple(parts) | Expr::Array(parts) => block(0, parts.len()),
            Expr::List(_) => block(0, 2),
            Expr::Record { fields, .. } => match self.inferred.resolutions.get(fields[0].0) {
                Some(&Resolution::Field(id, _)) => block(0, declaration(self.db, id).fields().len()),
                _ => block(0, fields.len()),
            },
            Expr::Construct { constructor, .. } => self.constructed(*constructor),
            Expr::Apply { .. } if self.referenced(expr).is_some() => block(0, 1),
            Expr::Apply { function, arguments } => self.size_within(self.folded(*function, arguments)?, lets),
            Expr::Let { bindings, .. } if self.is_ocaml() && self.body.reads_as_match(bindings) => None,
            Expr::Let { bindings, body } => {
                self.note_lets(bindings, lets);
                self.size_within(*body, lets)
            }
            Expr::Name(path) => match self.inferred.resolutions.get(*path)? {
                Resolution::Local(binder) => self.size_within(lets.remove(binder)?, lets),
                _ => None,
            },
            Expr::Sequence(steps) => self.size_within(*steps.last()?, lets),
            Expr::Annotated { inner: body, .. } | Expr::Open { body, .. } | Expr::LetException { body, .. } => {
                self.size_within(*body, lets)
            }
            _ => None,
        }
    }

    fn note_lets(&self, bindings: &Bindings, lets: &mut Lets) {
        for binding in &bindings.list {
            let is_annotated = matches!(self.body.pats[binding.pattern].kind, Pat::Annotated { .. });
            if let Some(binder) = self.body.sole_binder(binding.pattern)
                && !(is_annotated && self.is_ocaml())
            {
                lets.insert(binder, binding.value);
            }
        }
    }

    /// Whether it is built of literals and constructors alone.
    fn is_constant(&self, expr: ExprId) -> bool {
        match &self.body.exprs[expr].kind {
            Expr::Literal(_) => true,
            Expr::Array(elements) => elements.is_empty(),
            Expr::Construct { argument, .. } => argument.is_none_or(|argument| self.is_constant(argument)),
            Expr::Tuple(parts) | Expr::List(parts) => parts.iter().all(|&part| self.is_constant(part)),
            _ => false,
        }
    }

    /// OCaml compiles `lazy x` to `x`, unless that could be taken for a float or for another lazy value.
    fn is_its_own_lazy(&self, body: ExprId) -> bool {
        let Some(ty) = self.type_of(body) else { return false };
        self.is_ocaml()
            && matches!(self.body.exprs[self.body.bare(body)].kind, Expr::Name(_))
            && !self.may_be_float(ty)
            && self.table.arguments_of(ty, Builtin::Lazy).is_none()
    }

    /// An exception holds its identity before its arguments.
    fn constructed(&self, constructor: PathId) -> Option<Size> {
        match self.inferred.resolutions.get(constructor) {
            Some(found @ Resolution::Constructor(..)) => {
                let constructor = found.constructor(self.db)?;
                block(constructor.tag, constructor.arity())
            }
            Some(Resolution::Local(binder)) => block(0, self.inferred.local_exceptions.get(binder)?.arity() + 1),
            Some(found) => block(0, found.constructor(self.db)?.arity() + 1),
            None => block(0, 1),
        }
    }
}
