//! Moves an item's first type error from where the unifier failed to where the mistake most likely is. A language
//! gives its expressions as an [`ExprTree`], and a way to check the item with a gap in the place of one.
//!
//! It runs only on an item that has such an error, and never changes whether it has one.

mod features;
mod model;
mod search;
mod tree;

pub(crate) use self::search::{Candidate, Outcome, Sketch, Verdict, spend};
pub(crate) use self::tree::{Class, ExprTree, Form, Origin};
use crate::{Code, Diagnostic, Item, Related};

const SUSPECTS: usize = 3;

pub(crate) struct Inquiry<T: ExprTree> {
    pub(crate) tree: T,
    /// The first is the one in question.
    pub(crate) errors: Vec<Diagnostic>,
    /// Where that was found.
    pub(crate) site: T::Expr,
    pub(crate) candidates: Vec<Candidate<T::Expr>>,
    /// The expressions that a checked quick fix changes.
    pub(crate) repaired: Vec<T::Expr>,
    pub(crate) odd_one: Option<OddOne<T::Expr>>,
}

/// The one `member` of a list or of a set of branches that disagrees with all the others.
#[derive(Clone, Copy)]
pub(crate) struct OddOne<Expr> {
    pub(crate) group: Expr,
    pub(crate) member: Expr,
}

pub(crate) fn is_type_error(error: &Diagnostic) -> bool {
    matches!(error.code, Code::TypeMismatch | Code::InfiniteType | Code::ArityMismatch)
}

impl<T: ExprTree> Inquiry<T> {
    pub(crate) fn new(tree: T, diagnostics: &[Diagnostic]) -> Option<Self> {
        let errors: Vec<_> = diagnostics.iter().filter(|it| it.is_error()).cloned().collect();
        let site = tree.around(errors.first()?.range)?;
        Some(Self { tree, errors, site, candidates: Vec::new(), repaired: Vec::new(), odd_one: None })
    }

    /// Whether a gap in the place of `expr` leaves no type error in `group`.
    pub(crate) fn gap_mends(&self, expr: T::Expr, group: T::Expr) -> bool {
        let is_in_group =
            |error: &Diagnostic| is_type_error(error) && self.tree.range(group).contains_range(error.range);
        let mut own = self.candidates.iter().filter(|it| it.earlier.is_none());
        own.any(|it| it.expr == expr && !it.errors_left.iter().any(is_in_group))
    }

    /// Where the model's first choice is the whole group or a member that agrees, the best within the odd one.
    fn in_odd_one(&self, ranked: &[(f32, &Candidate<T::Expr>)]) -> Option<usize> {
        let OddOne { group, member } = self.odd_one?;
        let best = ranked.first().map(|&(_, best)| best).filter(|best| best.earlier.is_none())?;
        best.range.intersect(self.tree.range(group))?;
        ranked.iter().position(|(_, it)| it.earlier.is_none() && self.tree.range(member).contains_range(it.range))
    }

    /// The item's diagnostics, starting with the first error in its new place. `tree_of` gives an earlier item's tree.
    pub(crate) fn ranked(
        &self,
        item: Item,
        diagnostics: &[Diagnostic],
        tree_of: impl Fn(Item) -> Option<T>,
    ) -> Vec<Diagnostic> {
        let mut ranked: Vec<_> =
            self.candidates.iter().map(|it| (model::score(&self.features(it, &tree_of)), it)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        // An editor offers a fix where its error is, so that must be in the item that the fix changes.
        if let Some(first) = ranked.iter().position(|(_, it)| it.earlier.is_none() || self.repaired.is_empty()) {
            ranked[..=first].rotate_right(1);
        }
        if let Some(first) = self.in_odd_one(&ranked) {
            ranked[..=first].rotate_right(1);
        }

        let best = ranked.first().map(|&(_, best)| best);
        let mut error = best.map_or_else(|| self.errors[0].clone(), |best| self.error_at(item, best));
        for (_, other) in ranked.iter().take(SUSPECTS).skip(1) {
            let item = Some(other.earlier.map_or(item, |(item, _)| item));
            error.suspects.push(Related::suspect(other.range, item));
        }

        // An error that goes away with the best candidate only echoes this one. One that was found later, but would
        // now be listed first, waits its turn.
        let start = if error.item.is_some() { Default::default() } else { error.range.start() };
        let stays = |other: &&Diagnostic| {
            let is_left = |best: &Candidate<T::Expr>| best.errors_left.iter().any(|left| left.range == other.range);
            **other != self.errors[0]
                && (!is_type_error(other) || best.is_none_or(|best| is_left(best) && other.range.start() > start))
        };
        [error].into_iter().chain(diagnostics.iter().filter(stays).cloned()).collect()
    }

    /// For an error about `expr` that does not say yet why its type is needed.
    fn with_source_of_need(&self, error: Diagnostic, expr: T::Expr) -> Diagnostic {
        let (tree, first) = (&self.tree, self.errors[0].range);
        let is_data = |&outer: &T::Expr| matches!(tree.form(outer), Form::Tuple | Form::List | Form::Construction);
        let user = tree.ancestors(expr).skip(1).find(|outer| !is_data(outer));
        let call = user.filter(|&user| matches!(tree.form(user), Form::Operation | Form::Application));
        match call.map(|call| tree.children(call)[0]) {
            _ if !error.related.is_empty() || error.code == Code::ArityMismatch => error,
            Some(function) if function == expr => {
                error.with_note("the need comes from the arguments that it is given, and from the use of its result")
            }
            Some(function) if !tree.range(function).is_empty() => {
                error.with_related(tree.range(function), "the need comes from what this function takes")
            }
            _ if !error.range.contains_range(first) => {
                error.with_related(first, "the need comes from the code around it, and shows here")
            }
            _ if error.notes.is_empty() => error.with_note("the need comes from the rest of the definition"),
            _ => error,
        }
    }

    /// An error that is true of the candidate's place.
    fn error_at(&self, item: Item, candidate: &Candidate<T::Expr>) -> Diagnostic {
        let (plain, home, range) = (&self.errors[0], candidate.earlier.map(|(item, _)| item), candidate.range);
        if (home, range) == (None, plain.range) {
            return self.with_source_of_need(plain.clone(), candidate.expr);
        }
        let mut error = candidate.verdict.error.clone();

        if let Some((_, name)) = candidate.earlier {
            let used = Related {
                range: self.tree.range(name),
                message: "the need comes from this use of the definition".into(),
                item: Some(item),
            };
            error.related = vec![used];
        } else if error.range != range {
            let part =
                error.message.replacen("this expression", "one part", 1).replacen("this pattern", "a pattern", 1);
            let part = part.replacen("this function", "the function", 1).replacen("this has", "one part has", 1);
            error.message = format!("in this expression, {}", part.replacen("needed here", "needed there", 1));
            let label = error.label.take().unwrap_or_else(|| "the part that does not fit".into());
            error.related.insert(0, Related { range: error.range, message: label, item: None });
        } else {
            error = self.with_source_of_need(error, candidate.expr);
        }
        Diagnostic { code: plain.code, range, item: home, ..error }
    }
}
