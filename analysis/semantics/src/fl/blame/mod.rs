//! Moves an item's first type error from where the unifier failed to where the mistake most likely is.
//!
//! It runs only on an item that has such an error, and never changes whether it has one.

mod features;
mod model;
pub(super) mod search;
pub(super) mod tree;

use cutaway_syntax::TextRange;

use self::features::Conflict;
use self::search::{Candidate, SMALL_ITEM};
use self::tree::Tree;
use super::assist::{self, Repair};
use super::hir::{Expr, ExprId};
use super::inference::infer;
use crate::db::{Db, Item};
use crate::{Code, Diagnostic, Related};

const SUSPECTS: usize = 3;

struct Inquiry<'a> {
    tree: Tree<'a>,
    errors: Vec<Diagnostic>,
    site: ExprId,
    candidates: Vec<Candidate>,
    repairs: Vec<Repair>,
}

fn is_type_error(error: &Diagnostic) -> bool {
    matches!(error.code, Code::TypeMismatch | Code::InfiniteType | Code::ArityMismatch)
}

impl<'a> Inquiry<'a> {
    fn new(db: &'a dyn Db, item: Item) -> Option<Self> {
        let (inferred, is_parsed) = (infer(db, item), item.source(db).syntax.errors().is_empty());
        let errors: Vec<_> = inferred.diagnostics.iter().filter(|it| it.is_error()).cloned().collect();
        let first =
            errors.first().filter(|first| is_parsed && (is_type_error(first) || first.code == Code::UnboundName))?;
        let tree = Tree::new(inferred);
        let site = tree.around(first.range)?;
        let may_move = is_type_error(first) && !inferred.table.has_masks();
        let candidates =
            may_move.then(|| search::candidates(db, item, &tree, &errors, site)).flatten().unwrap_or_default();
        Some(Self { tree, errors, site, candidates, repairs: Vec::new() })
    }

    /// Each try checks the whole item, so for a large one they wait until the editor asks.
    fn with_repairs(db: &'a dyn Db, item: Item) -> Option<Self> {
        let mut inquiry = Self::new(db, item)?;
        if inquiry.tree.body().exprs.len() <= SMALL_ITEM {
            inquiry.repairs = inquiry.find_repairs(db, item);
        }
        Some(inquiry)
    }

    fn find_repairs(&self, db: &dyn Db, item: Item) -> Vec<Repair> {
        assist::repairs(db, item, &self.tree, &self.errors[0], self.site, &self.candidates)
    }

    fn features(&self, db: &dyn Db) -> Vec<Vec<f32>> {
        let Self { tree, errors, site, candidates, repairs } = self;
        let repaired = &Vec::from_iter(repairs.iter().map(|repair| repair.expr));
        let conflict = Conflict { db, tree, errors, site: *site, candidates, repaired };
        candidates.iter().map(|candidate| conflict.features(candidate)).collect()
    }

    fn place(&self, db: &dyn Db, candidate: &Candidate) -> (Option<Item>, TextRange) {
        match candidate.earlier {
            Some((item, _)) => (Some(item), infer(db, item).body.exprs[candidate.expr].range),
            None => (None, self.tree.range(candidate.expr)),
        }
    }

    /// For an error about `expr` that does not say yet why its type is needed.
    fn with_source_of_need(&self, error: Diagnostic, expr: ExprId) -> Diagnostic {
        let (tree, first) = (&self.tree, self.errors[0].range);
        let is_data =
            |outer: &ExprId| matches!(tree.kind(*outer), Expr::Tuple(_) | Expr::List(_) | Expr::Construct { .. });
        let user = tree.ancestors(expr).skip(1).find(|outer| !is_data(outer)).map(|outer| tree.kind(outer));
        match user {
            _ if !error.related.is_empty() || error.code == Code::ArityMismatch => error,
            Some(&Expr::Apply { function, .. }) if function == expr => {
                error.with_note("the need comes from the arguments that it is given, and from the use of its result")
            }
            Some(&Expr::Apply { function, .. }) if !tree.range(function).is_empty() => {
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
    fn error_at(&self, db: &dyn Db, item: Item, candidate: &Candidate) -> Diagnostic {
        let (plain, (home, range)) = (&self.errors[0], self.place(db, candidate));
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

/// The item's diagnostics, if the first error can be placed better or mended.
#[salsa::tracked]
pub(super) fn blamed(db: &dyn Db, item: Item) -> Option<Vec<Diagnostic>> {
    let inquiry = Inquiry::with_repairs(db, item)?;
    let mut ranked: Vec<_> = inquiry.features(db).iter().map(|it| model::score(it)).zip(&inquiry.candidates).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    // An editor offers a fix where its error is, so that must be in the item that the fix changes.
    if let Some(first) = ranked.iter().position(|(_, it)| it.earlier.is_none() || inquiry.repairs.is_empty()) {
        ranked[..=first].rotate_right(1);
    }

    let best = ranked.first().map(|&(_, best)| best);
    let mut error = best.map_or_else(|| inquiry.errors[0].clone(), |best| inquiry.error_at(db, item, best));
    for (_, other) in ranked.iter().take(SUSPECTS).skip(1) {
        let (home, range) = inquiry.place(db, other);
        error.suspects.push(Related { range, message: "or the mistake is here".into(), item: home.or(Some(item)) });
    }
    if let Some(repair) = inquiry.repairs.first() {
        error.notes.retain(|note| !note.starts_with("hint: "));
        error = error.with_hint(format!("{}, which removes this error", repair.hint));
    }
    error.fixes.extend(inquiry.repairs.iter().map(|repair| repair.fix.clone()));

    // An error that goes away with the best candidate only echoes this one. One that was found later, but would now
    // be listed first, waits its turn.
    let start = if error.item.is_some() { Default::default() } else { error.range.start() };
    let stays = |other: &Diagnostic| {
        let is_left = |best: &Candidate| best.errors_left.iter().any(|left| left.range == other.range);
        *other != inquiry.errors[0]
            && (!is_type_error(other) || best.is_none_or(|best| is_left(best) && other.range.start() > start))
    };
    Some([error].into_iter().chain(infer(db, item).diagnostics.iter().filter(|it| stays(it)).cloned()).collect())
}

/// The quick fixes that [`blamed`] left for later.
pub(super) fn late_fixes(db: &dyn Db, item: Item, range: TextRange) -> Vec<crate::Fix> {
    let is_blamed = blamed(db, item).as_ref().is_some_and(|diagnostics| diagnostics[0].range == range);
    let inquiry = Inquiry::new(db, item).filter(|it| is_blamed && it.tree.body().exprs.len() > SMALL_ITEM);
    inquiry.iter().flat_map(|inquiry| inquiry.find_repairs(db, item)).map(|repair| repair.fix).collect()
}

impl crate::Snapshot {
    /// For training the ranking: the place and the features of each candidate for the file's first error.
    #[doc(hidden)]
    pub fn blame_candidates(&self) -> Vec<(TextRange, Vec<f32>)> {
        let db = self.db();
        let Some(item) = self.items().find(|&item| infer(db, item).diagnostics.iter().any(Diagnostic::is_error)) else {
            return Vec::new();
        };
        let Some(inquiry) = Inquiry::with_repairs(db, item) else { return Vec::new() };
        let placed = |(candidate, features): (&Candidate, _)| {
            let (home, range) = inquiry.place(db, candidate);
            (home.is_none() || inquiry.repairs.is_empty())
                .then(|| (range + self.locate(home.unwrap_or(item)).1.start(), features))
        };
        inquiry.candidates.iter().zip(inquiry.features(db)).filter_map(placed).collect()
    }
}
