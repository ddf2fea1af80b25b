//! Finds the expressions that take part in an item's first type error, by trying the item without each.
//!
//! If a gap for an expression does not help, none for its parts will, so whole branches are passed over.

use rustc_hash::FxHashSet;

use super::tree::Tree;
use crate::Diagnostic;
use crate::db::{Db, Item};
use crate::fl::hir::{Expr, ExprId};
use crate::fl::inference::infer;
use crate::fl::inference::trial::{self, Outcome, Verdict};
use crate::fl::resolve::Resolution;

/// An item of at most this many expressions is searched whole. In a larger one the search starts near the error.
pub(in crate::fl) const SMALL_ITEM: usize = 250;
/// A step is the checking of one expression.
const STEPS_IF_SMALL: usize = 16_000;
const STEPS_IF_LARGE: usize = 9_000;
const STEPS_IN_EARLIER_ITEMS: usize = 6_000;

pub(in crate::fl) struct Candidate {
    pub(in crate::fl) expr: ExprId,
    /// If it is in an earlier item: that, and the name in this one that leads there.
    pub(in crate::fl) earlier: Option<(Item, ExprId)>,
    pub(super) errors_left: Vec<Diagnostic>,
    pub(in crate::fl) verdict: Verdict,
}

struct Search<'a> {
    db: &'a dyn Db,
    item: Item,
    tree: &'a Tree<'a>,
    errors: &'a [Diagnostic],
    steps_left: usize,
    found: Vec<Candidate>,
}

/// `None` if the budget runs out. `site` is the expression at which the first of `errors` was found.
pub(super) fn candidates(
    db: &dyn Db,
    item: Item,
    tree: &Tree<'_>,
    errors: &[Diagnostic],
    site: ExprId,
) -> Option<Vec<Candidate>> {
    let is_small = tree.body().exprs.len() <= SMALL_ITEM;
    let steps_left = if is_small { STEPS_IF_SMALL } else { STEPS_IF_LARGE };
    let mut search = Search { db, item, tree, errors, steps_left, found: Vec::new() };
    let nearby = tree
        .ancestors(site)
        .take(2)
        .take_while(|&it| it == site || !matches!(tree.kind(it), Expr::Let { .. } | Expr::Sequence(_)));
    search.in_item(if is_small { tree.roots.clone() } else { Vec::from_iter(nearby.last()) })?;
    if is_small {
        search.steps_left = STEPS_IN_EARLIER_ITEMS;
        // What was found in the item itself stands, however far this gets.
        _ = search.in_earlier_items();
    }
    Some(search.found)
}

impl Search<'_> {
    fn spend(&mut self, tree: &Tree<'_>) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(tree.body().exprs.len() + 8)?;
        Some(())
    }

    /// Tells whether the gap helped.
    fn record(&mut self, expr: ExprId, earlier: Option<(Item, ExprId)>, outcome: Outcome) -> bool {
        let first = &self.errors[0];
        let helps = outcome.errors.len() <= self.errors.len()
            && outcome.errors.iter().all(|left| (left.range, left.code) != (first.range, first.code));
        let verdict = outcome.verdict.filter(|_| helps);
        self.found.extend(verdict.map(|verdict| Candidate { expr, earlier, errors_left: outcome.errors, verdict }));
        helps
    }

    fn in_item(&mut self, mut waiting: Vec<ExprId>) -> Option<()> {
        let (tree, mut seen) = (self.tree, FxHashSet::default());
        while let Some(expr) = waiting.pop() {
            if !seen.insert(expr) || tree.range(expr).is_empty() {
                continue;
            }
            self.spend(tree)?;
            if self.record(expr, None, trial::with_gap(self.db, self.item, tree.body(), expr)) {
                waiting.extend(tree.children(expr).into_iter().chain(self.local_definition(expr)));
            }
        }
        Some(())
    }

    fn meaning(&self, expr: ExprId) -> Option<Resolution> {
        if let Expr::Name(path) = self.tree.kind(expr) {
            self.tree.inferred.resolutions.get(*path).copied()
        } else {
            None
        }
    }

    fn local_definition(&self, name: ExprId) -> Option<ExprId> {
        let Resolution::Local(binder) = self.meaning(name)? else { return None };
        self.tree.ancestors(name).find_map(|outer| {
            let Expr::Let { bindings, .. } = self.tree.kind(outer) else { return None };
            Some(bindings.list.iter().find(|it| self.tree.body().sole_binder(it.pattern) == Some(binder))?.value)
        })
    }

    fn in_earlier_items(&mut self) -> Option<()> {
        let (db, mut seen) = (self.db, FxHashSet::default());
        for name in Vec::from_iter(self.found.iter().map(|candidate| candidate.expr)) {
            let Some(Resolution::Value(item, index)) = self.meaning(name) else { continue };
            let whole = infer(db, item);
            let is_sound = !whole.diagnostics.iter().any(Diagnostic::is_error) && !whole.table.has_masks();
            if item.module(db).is_some() || !is_sound || !seen.insert((item, index)) {
                continue;
            }
            let earlier = Tree::new(whole);
            let mut waiting = earlier.roots.clone();
            while let Some(expr) = waiting.pop() {
                self.spend(&earlier)?;
                let Some(stand_in) = trial::stand_in(db, item, whole, index, expr) else { continue };
                self.spend(self.tree)?;
                if self.record(
                    expr,
                    Some((item, name)),
                    trial::with_stand_in(db, self.item, self.tree.body(), stand_in),
                ) {
                    waiting
                        .extend(earlier.children(expr).into_iter().filter(|&child| !earlier.range(child).is_empty()));
                }
            }
        }
        Some(())
    }
}
