//! Which right sides `let rec` allows: those that never look at a name before it has its value.

use la_arena::ArenaMap;
use rustc_hash::FxHashMap;

use super::hir::{BinderId, Body, Expr, ExprId, Pat, PatId, PathId};
use super::resolve::{Resolution, is_folding};
use super::signature::{declaration, signature};
use crate::db::Db;

/// How far an evaluation needs a value, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    /// Under a function or `lazy`.
    Later,
    /// Only its address, to store.
    Stored,
    Returned,
    Inspected,
}

impl Need {
    /// The need for a part, when the whole is needed as `self` and needs the part as `inner`.
    fn of_part(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Later | Self::Inspected, _) | (Self::Stored, Self::Returned) => self,
            _ => inner,
        }
    }
}

/// What a right side will evaluate to, when that is plain enough to set its place aside in advance.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Allocation {
    Function,
    Lazy,
    Block { tag: u32, size: u32 },
}

pub(crate) struct Recursion<'a> {
    pub(crate) db: &'a dyn Db,
    pub(crate) body: &'a Body,
    pub(crate) resolutions: &'a ArenaMap<PathId, Resolution>,
}

impl Recursion<'_> {
    /// One of the names being defined that `value` needs too soon.
    pub(crate) fn premature_use(&self, value: ExprId, binders: &[BinderId]) -> Option<BinderId> {
        if self.body.is_function(value) {
            return None;
        }
        let mut needs = FxHashMap::default();
        self.walk(value, Need::Returned, &mut needs);
        let allowed = self.allocation(value).map(|_| Need::Stored);
        binders.iter().copied().find(|binder| needs.get(binder).copied() > allowed)
    }

    pub(crate) fn allocation(&self, value: ExprId) -> Option<Allocation> {
        self.allocation_within(value, &mut FxHashMap::default())
    }

    fn allocation_within(&self, expr: ExprId, lets: &mut FxHashMap<BinderId, ExprId>) -> Option<Allocation> {
        let block = |tag: u32, size: usize| Some(Allocation::Block { tag, size: size as u32 });
        match &self.body.exprs[expr].kind {
            Expr::Fun { .. } | Expr::Function(_) | Expr::Unknown(_) | Expr::Hole => Some(Allocation::Function),
            Expr::Lazy(_) => Some(Allocation::Lazy),
            Expr::Tuple(parts) | Expr::Array(parts) => block(0, parts.len()),
            Expr::List(elements) if !elements.is_empty() => block(0, 2),
            Expr::Record { fields, .. } => match self.resolutions.get(fields[0].0) {
                Some(&Resolution::Field(id, _)) => block(0, declaration(self.db, id).fields().len()),
                _ => block(0, fields.len()),
            },
            Expr::Construct { constructor, argument: Some(_) } => match self.resolutions.get(*constructor) {
                Some(found @ Resolution::Constructor(..)) => {
                    found.constructor(self.db).and_then(|it| block(it.tag, it.arity()))
                }
                Some(found) => found.constructor(self.db).and_then(|exception| block(0, exception.arity() + 1)),
                None => block(0, 1),
            },
            Expr::Apply { function, .. } if self.is_ref(*function) => block(0, 1),
            Expr::Apply { function, arguments } if self.only_folds(*function, arguments) => {
                self.allocation_within(arguments[0], lets)
            }
            Expr::Let { bindings, body } => {
                lets.extend(bindings.list.iter().filter_map(|it| Some((self.body.sole_binder(it.pattern)?, it.value))));
                self.allocation_within(*body, lets)
            }
            Expr::Name(path) => match self.resolutions.get(*path)? {
                Resolution::Local(binder) => self.allocation_within(lets.remove(binder)?, lets),
                _ => None,
            },
            Expr::Sequence(steps) => self.allocation_within(*steps.last()?, lets),
            Expr::Annotated { inner: body, .. } | Expr::Open { body, .. } | Expr::LetException { body, .. } => {
                self.allocation_within(*body, lets)
            }
            _ => None,
        }
    }

    fn only_folds(&self, function: ExprId, arguments: &[ExprId]) -> bool {
        arguments.len() == 1 && is_folding(self.body, self.resolutions, function)
    }

    fn is_ref(&self, function: ExprId) -> bool {
        let Expr::Name(path) = self.body.exprs[function].kind else { return false };
        let Some(&Resolution::Value(item, index)) = self.resolutions.get(path) else { return false };
        signature(self.db, item).values[index as usize].primitive.as_deref() == Some("%ref")
    }

    /// The need for a value that `pattern` matches, once the needs for its names are known.
    fn need_of_pattern(&self, pattern: PatId, whole: Need, needs: &FxHashMap<BinderId, Need>) -> Need {
        match self.body.sole_binder(pattern) {
            Some(binder) => whole.of_part(Need::Stored).max(needs.get(&binder).copied().unwrap_or(Need::Later)),
            None if matches!(self.body.pats[pattern].kind, Pat::Wildcard) => whole.of_part(Need::Stored),
            None => whole.of_part(Need::Inspected),
        }
    }

    fn walk(&self, expr: ExprId, need: Need, needs: &mut FxHashMap<BinderId, Need>) {
        let kind = &self.body.exprs[expr].kind;
        let of_parts = match kind {
            Expr::Name(path) => {
                if let Some(&Resolution::Local(binder)) = self.resolutions.get(*path) {
                    needs.entry(binder).and_modify(|most| *most = need.max(*most)).or_insert(need);
                }
                return;
            }
            Expr::Let { bindings, body } => {
                self.walk(*body, need, needs);
                for binding in &bindings.list {
                    self.walk(binding.value, self.need_of_pattern(binding.pattern, need, needs), needs);
                }
                return;
            }
            Expr::Sequence(steps) => {
                for (index, &step) in steps.iter().enumerate() {
                    self.walk(step, if index + 1 < steps.len() { need.of_part(Need::Stored) } else { need }, needs);
                }
                return;
            }
            Expr::If { condition: inspected, .. }
            | Expr::Match { scrutinee: inspected, .. }
            | Expr::Record { base: Some(inspected), .. } => {
                let rest = if let Expr::Record { .. } = kind { Need::Stored } else { Need::Returned };
                let of_child = |child: ExprId| if child == *inspected { Need::Inspected } else { rest };
                return kind.for_each_child(|child| self.walk(child, need.of_part(of_child(child)), needs));
            }
            Expr::Fun { .. } | Expr::Function(_) | Expr::Lazy(_) | Expr::Unknown(_) => Need::Later,
            Expr::Construct { .. } | Expr::Tuple(_) | Expr::List(_) | Expr::Array(_) | Expr::Record { .. } => {
                Need::Stored
            }
            Expr::Apply { function, .. } if self.is_ref(*function) => Need::Stored,
            Expr::Apply { function, arguments } if self.only_folds(*function, arguments) => Need::Returned,
            Expr::Annotated { .. } | Expr::Open { .. } | Expr::LetException { .. } | Expr::Try { .. } => Need::Returned,
            _ => Need::Inspected,
        };
        kind.for_each_child(|child| self.walk(child, need.of_part(of_parts), needs));
    }
}
