//! Finds the expressions that take part in an item's first type error, by trying the item without each.
//!
//! If a gap for an expression does not help, none for its parts will, so whole branches are passed over.

use cutaway_syntax::TextRange;
use rustc_hash::FxHashSet;

use super::{Class, ExprTree, Form, Inquiry};
use crate::{Diagnostic, Item};

/// An item of at most this many expressions is searched whole. In a larger one the search starts near the error.
pub(crate) const SMALL_ITEM: usize = 250;
/// A step is the checking of one expression.
const STEPS_IF_SMALL: usize = 16_000;
const STEPS_IF_LARGE: usize = 9_000;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sketch {
    pub(crate) class: Class,
    /// How many arguments it takes, or how many parts a tuple has.
    pub(crate) width: usize,
}

/// What the expression is, against what the rest of the item needs in its place.
pub(crate) struct Verdict {
    pub(crate) found: Sketch,
    pub(crate) needed: Sketch,
    pub(crate) errors_inside: usize,
    /// The first of those, or else the clash of the whole.
    pub(crate) error: Diagnostic,
}

/// Of checking an item with a gap in it.
pub(crate) struct Outcome {
    /// Those that are left with the gap.
    pub(crate) errors: Vec<Diagnostic>,
    pub(crate) verdict: Option<Verdict>,
}

pub(crate) struct Candidate<Expr> {
    pub(crate) expr: Expr,
    pub(crate) range: TextRange,
    /// If it is in an earlier item: that, and the name in this one that leads there.
    pub(crate) earlier: Option<(Item, Expr)>,
    pub(super) errors_left: Vec<Diagnostic>,
    pub(crate) verdict: Verdict,
}

/// Takes the cost of a trial that checks so many expressions. `None` if the budget has run out.
pub(crate) fn spend(steps_left: &mut usize, exprs: usize) -> Option<()> {
    *steps_left = steps_left.checked_sub(exprs + 8)?;
    Some(())
}

impl<T: ExprTree> Inquiry<T> {
    pub(crate) fn is_small(&self) -> bool {
        self.tree.expr_count() <= SMALL_ITEM
    }

    /// Each trial checks `cost` expressions. If the budget runs out there are no candidates, and the answer is `false`.
    pub(crate) fn search(&mut self, cost: usize, mut with_gap: impl FnMut(&T, T::Expr) -> Outcome) -> bool {
        let is_near = |&it: &T::Expr| it == self.site || !matches!(self.tree.form(it), Form::Let | Form::Sequence);
        let (mut waiting, mut steps_left) = match self.is_small() {
            true => (self.tree.roots().to_vec(), STEPS_IF_SMALL),
            false => {
                (Vec::from_iter(self.tree.ancestors(self.site).take(2).take_while(is_near).last()), STEPS_IF_LARGE)
            }
        };
        let mut seen = FxHashSet::default();
        while let Some(expr) = waiting.pop() {
            if !seen.insert(expr) || self.tree.range(expr).is_empty() {
                continue;
            }
            if spend(&mut steps_left, cost).is_none() {
                self.candidates.clear();
                return false;
            }
            if self.record(expr, self.tree.range(expr), None, with_gap(&self.tree, expr)) {
                waiting.extend(self.tree.children(expr).into_iter().chain(self.tree.local_definition(expr)));
            }
        }
        true
    }

    /// Tells whether the gap helped.
    pub(crate) fn record(
        &mut self,
        expr: T::Expr,
        range: TextRange,
        earlier: Option<(Item, T::Expr)>,
        outcome: Outcome,
    ) -> bool {
        let first = &self.errors[0];
        let helps = outcome.errors.len() <= self.errors.len()
            && outcome.errors.iter().all(|left| (left.range, left.code) != (first.range, first.code));
        let verdict = outcome.verdict.filter(|_| helps);
        self.candidates.extend(verdict.map(|verdict| Candidate {
            expr,
            range,
            earlier,
            errors_left: outcome.errors,
            verdict,
        }));
        helps
    }
}
