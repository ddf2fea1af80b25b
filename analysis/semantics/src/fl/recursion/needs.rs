//! How far evaluating an expression needs the value of each local name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Recursion;
use crate::fl::hir::{BinderId, Bindings, Case, Expr, ExprId, Pat, PatId, PathId};
use crate::fl::resolve::Resolution;
use crate::fl::signature::{Field, declaration};
use crate::types::{Builtin, Table};

/// From least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    /// Under a function or `lazy`.
    Later,
    /// Only its address, to store or to drop.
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

struct Walk<'a> {
    recursion: &'a Recursion<'a>,
    needs: FxHashMap<BinderId, Need>,
    /// The right side of each name of an inner `let rec`, and its group.
    recursive: FxHashMap<BinderId, (ExprId, &'a Bindings)>,
    /// The groups of which every name is inspected, each by its first right side.
    inspected_groups: FxHashSet<ExprId>,
    /// Right sides of those names whose need has risen, each with that need.
    pending: Vec<(ExprId, Need)>,
}

impl Recursion<'_> {
    pub(super) fn needs(&self, value: ExprId) -> FxHashMap<BinderId, Need> {
        let mut walk = Walk {
            recursion: self,
            needs: FxHashMap::default(),
            recursive: FxHashMap::default(),
            inspected_groups: FxHashSet::default(),
            pending: Vec::new(),
        };
        walk.expr(value, Need::Returned);
        walk.needs
    }

    /// The need of `Stored`, unless OCaml copies the numbers into the array.
    fn need_of_elements(&self, elements: &[ExprId]) -> Need {
        let element = elements.first().and_then(|&first| self.type_of(first));
        if self.is_ocaml() && element.is_some_and(|ty| self.may_be_float(ty)) { Need::Inspected } else { Need::Stored }
    }

    /// The same for the record that has this field.
    fn need_of_fields(&self, field: PathId) -> Need {
        let Some(&Resolution::Field(id, _)) = self.inferred.resolutions.get(field) else { return Need::Stored };
        let is_float = |field: &Field| {
            let mut table = Table::inside_item();
            let ty = field.scheme.instantiate(&mut table)[1];
            table.arguments_of(ty, Builtin::Float).is_some()
        };
        let record = declaration(self.db, id);
        let is_flat = self.is_ocaml() && !record.is_inline_record() && record.fields().iter().all(is_float);
        if is_flat { Need::Inspected } else { Need::Stored }
    }

    /// `lazy x` is not delayed in OCaml.
    fn need_of_lazy(&self, body: ExprId) -> Need {
        let is_name = matches!(self.body.exprs[self.body.bare(body)].kind, Expr::Name(_));
        if self.is_ocaml() && is_name { Need::Returned } else { Need::Later }
    }
}

impl<'a> Walk<'a> {
    fn expr(&mut self, expr: ExprId, need: Need) {
        let recursion = self.recursion;
        let kind = &recursion.body.exprs[expr].kind;
        // The need for every part, but for those that are named apart.
        let (usual, inspected) = match kind {
            Expr::Name(path) => {
                if let Some(&Resolution::Local(binder)) = recursion.inferred.resolutions.get(*path) {
                    self.raise(binder, need);
                    if need == Need::Inspected && recursion.is_ocaml() {
                        self.spread_to_group(binder, expr);
                    }
                }
                return;
            }
            Expr::Let { bindings, body } if bindings.is_recursive => return self.let_rec(bindings, *body, need),
            Expr::Let { bindings, body } => {
                self.expr(*body, need);
                for binding in &bindings.list {
                    self.expr(binding.value, self.need_of_matched(binding.pattern, need));
                }
                return;
            }
            Expr::Match { scrutinee, cases } => {
                self.cases(cases, need);
                let of_cases = cases.iter().map(|case| self.need_of_matched(case.pattern, need));
                return self.expr(*scrutinee, of_cases.max().unwrap_or(need));
            }
            Expr::Try { body, cases } => {
                self.cases(cases, need);
                return self.expr(*body, need);
            }
            Expr::Sequence(steps) => {
                for (index, &step) in steps.iter().enumerate() {
                    self.expr(step, if index + 1 < steps.len() { need.of_part(Need::Stored) } else { need });
                }
                return;
            }
            Expr::If { condition, .. } => (Need::Returned, [Some(*condition), None]),
            Expr::While { condition, .. } => (Need::Stored, [Some(*condition), None]),
            Expr::For { first, last, .. } => (Need::Stored, [Some(*first), Some(*last)]),
            Expr::Record { base, fields } => (recursion.need_of_fields(fields[0].0), [*base, None]),
            _ => (self.need_of_all_parts(expr), [None, None]),
        };
        kind.for_each_child(|child| {
            let of_child = if inspected.contains(&Some(child)) { Need::Inspected } else { usual };
            self.expr(child, need.of_part(of_child));
        });
    }

    fn need_of_all_parts(&self, expr: ExprId) -> Need {
        let recursion = self.recursion;
        match &recursion.body.exprs[expr].kind {
            Expr::Fun { .. } | Expr::Function(_) | Expr::Unknown(_) => Need::Later,
            Expr::Lazy(body) => recursion.need_of_lazy(*body),
            Expr::Construct { .. } | Expr::Tuple(_) | Expr::List(_) => Need::Stored,
            Expr::Array(elements) => recursion.need_of_elements(elements),
            Expr::Apply { .. } if recursion.referenced(expr).is_some() => Need::Stored,
            Expr::Apply { function, arguments } if recursion.folded(*function, arguments).is_some() => Need::Returned,
            Expr::Annotated { .. } | Expr::Open { .. } | Expr::LetException { .. } => Need::Returned,
            _ => Need::Inspected,
        }
    }

    fn cases(&mut self, cases: &[Case], need: Need) {
        for case in cases {
            if let Some(guard) = case.guard {
                self.expr(guard, need.of_part(Need::Inspected));
            }
            self.expr(case.body, need);
        }
    }

    /// To call one function is to call all that it calls, so a right side is walked again when its name's need rises.
    fn let_rec(&mut self, bindings: &'a Bindings, body: ExprId, need: Need) {
        let outer = self.pending.len();
        for binding in &bindings.list {
            let Some(binder) = self.recursion.body.sole_binder(binding.pattern) else { continue };
            self.recursive.insert(binder, (binding.value, bindings));
            self.raise(binder, need.of_part(Need::Stored));
        }
        self.expr(body, need);
        // A `let` around this one asks for the needs of its own names as soon as this returns.
        while self.pending.len() > outer {
            if let Some((value, need)) = self.pending.pop() {
                self.expr(value, need);
            }
        }
    }

    fn raise(&mut self, binder: BinderId, need: Need) {
        if self.needs.get(&binder).is_some_and(|&known| known >= need) {
            return;
        }
        self.needs.insert(binder, need);
        if let Some(&(value, _)) = self.recursive.get(&binder) {
            self.pending.push((value, need));
        }
    }

    /// To OCaml, a right side that inspects one name of its own group inspects them all.
    fn spread_to_group(&mut self, binder: BinderId, place: ExprId) {
        let body = self.recursion.body;
        let Some((_, Bindings { list, .. })) = self.recursive.get(&binder).copied() else { return };
        let right_sides = list[0].range.cover(list[list.len() - 1].range);
        if right_sides.contains_range(body.exprs[place].range) && self.inspected_groups.insert(list[0].value) {
            for other in list.iter().filter_map(|binding| body.sole_binder(binding.pattern)) {
                self.raise(other, Need::Inspected);
            }
        }
    }

    /// The need for a value that `pattern` matches, once the needs for its names are known.
    fn need_of_matched(&self, pattern: PatId, whole: Need) -> Need {
        let least = whole.of_part(Need::Stored);
        let of_name = |binder: &BinderId| self.needs.get(binder).map_or(least, |&need| need.max(least));
        match &self.recursion.body.pats[pattern].kind {
            Pat::Wildcard | Pat::Exception(_) | Pat::Unknown(_) => least,
            Pat::Bind(binder) => of_name(binder),
            Pat::Alias { inner, name } => self.need_of_matched(*inner, whole).max(of_name(name)),
            Pat::Annotated { inner, .. } => self.need_of_matched(*inner, whole),
            Pat::Or(alternatives) => {
                alternatives.iter().map(|&it| self.need_of_matched(it, whole)).max().unwrap_or(least)
            }
            _ => whole.of_part(Need::Inspected),
        }
    }
}
