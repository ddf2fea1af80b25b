//! FL's part in placing a type error: its trials, the earlier definitions that it follows, and its quick fixes.

mod odd_one;
pub(super) mod tree;

use cutaway_syntax::TextRange;
use rustc_hash::FxHashSet;

use self::tree::Tree;
use super::assist::{self, Repair};
use super::hir::ExprId;
use super::inference::{infer, trial};
use super::resolve::Resolution;
use crate::blame::{Candidate, ExprTree, Form, Inquiry, is_type_error, spend};
use crate::db::{Db, Item};
use crate::{Code, Diagnostic, Related};

const STEPS_IN_EARLIER_ITEMS: usize = 6_000;

fn tree_of(db: &dyn Db, item: Item) -> Tree<'_> {
    Tree::new(db, infer(db, item))
}

fn inquire(db: &dyn Db, item: Item) -> Option<Inquiry<Tree<'_>>> {
    let (inferred, is_parsed) = (infer(db, item), item.source(db).syntax.errors().is_empty());
    let first = inferred.diagnostics.iter().find(|it| it.is_error());
    let first = first.filter(|first| is_parsed && (is_type_error(first) || first.code == Code::UnboundName))?;
    let mut inquiry = Inquiry::new(tree_of(db, item), &inferred.diagnostics)?;
    let may_move = is_type_error(first) && !inferred.table.has_masks();
    let with_gap = |_: &Tree<'_>, gap: ExprId| trial::with_gap(db, item, &inferred.body, gap);
    if may_move && inquiry.search(inferred.body.exprs.len(), with_gap) && inquiry.is_small() {
        // What was found in the item itself stands, however far this gets.
        _ = search_earlier_items(db, item, &mut inquiry);
    }
    inquiry.odd_one = odd_one::expression(&inquiry);
    Some(inquiry)
}

fn search_earlier_items(db: &dyn Db, user: Item, inquiry: &mut Inquiry<Tree<'_>>) -> Option<()> {
    let (mut steps_left, mut seen) = (STEPS_IN_EARLIER_ITEMS, FxHashSet::default());
    let names = inquiry.candidates.iter().map(|it| it.expr).filter(|&it| inquiry.tree.form(it) == Form::Name);
    for name in Vec::from_iter(names) {
        let Some(Resolution::Value(item, index)) = inquiry.tree.meaning(name) else { continue };
        let whole = infer(db, item);
        let is_sound = !whole.diagnostics.iter().any(Diagnostic::is_error) && !whole.table.has_masks();
        if item.module(db).is_some() || !is_sound || !seen.insert((item, index)) {
            continue;
        }
        let earlier = Tree::new(db, whole);
        let mut waiting = earlier.roots().to_vec();
        while let Some(expr) = waiting.pop() {
            spend(&mut steps_left, earlier.expr_count())?;
            let Some(stand_in) = trial::stand_in(db, item, whole, index, expr) else { continue };
            spend(&mut steps_left, inquiry.tree.expr_count())?;
            let outcome = trial::with_stand_in(db, user, inquiry.tree.body(), stand_in);
            if inquiry.record(expr, earlier.range(expr), Some((item, name)), outcome) {
                waiting.extend(earlier.children(expr).into_iter().filter(|&child| !earlier.range(child).is_empty()));
            }
        }
    }
    Some(())
}

fn find_repairs(db: &dyn Db, item: Item, inquiry: &Inquiry<Tree<'_>>) -> Vec<Repair> {
    assist::repairs(db, item, &inquiry.tree, &inquiry.errors[0], inquiry.site, &inquiry.candidates)
}

/// Each try checks the whole item, so for a large one they wait until the editor asks.
fn inquire_with_repairs(db: &dyn Db, item: Item) -> Option<(Inquiry<Tree<'_>>, Vec<Repair>)> {
    let mut inquiry = inquire(db, item)?;
    let repairs = if inquiry.is_small() { find_repairs(db, item, &inquiry) } else { Vec::new() };
    inquiry.repaired = repairs.iter().map(|repair| repair.expr).collect();
    Some((inquiry, repairs))
}

/// The item's diagnostics, if the first error can be placed better or mended.
#[salsa::tracked]
pub(super) fn blamed(db: &dyn Db, item: Item) -> Option<Vec<Diagnostic>> {
    let (inquiry, repairs) = inquire_with_repairs(db, item)?;
    let mut diagnostics = inquiry.ranked(item, &infer(db, item).diagnostics, |earlier| Some(tree_of(db, earlier)));
    if let Some(errors) = odd_one::pattern(db, item, &inquiry, diagnostics[0].range) {
        return Some(with_pattern_first(errors, diagnostics));
    }
    if let Some(repair) = repairs.first() {
        diagnostics[0].notes.retain(|note| !note.starts_with("hint: "));
        diagnostics[0].notes.push(format!("hint: {}, which removes this error", repair.hint));
        if repair.errors_left == 0 {
            drop_later_errors(&mut diagnostics, |_| true);
        }
    }
    diagnostics[0].fixes.extend(repairs.into_iter().map(|repair| repair.fix));
    drop_further_uses(&inquiry.tree, &mut diagnostics);
    Some(diagnostics)
}

/// What the ranking would have marked stays among the suspects.
fn with_pattern_first(mut errors: Vec<Diagnostic>, mut ranked: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let best = ranked.remove(0);
    if best.range != errors[0].range {
        errors[0].suspects.push(Related::suspect(best.range, best.item));
    }
    errors[0].suspects.extend(best.suspects.into_iter().take(1));
    errors.extend(ranked.into_iter().filter(|other| !other.is_error()));
    errors
}

/// Keeps the first diagnostic, whatever it is.
fn drop_later_errors(diagnostics: &mut Vec<Diagnostic>, is_echo: impl Fn(&Diagnostic) -> bool) {
    let later = diagnostics.split_off(1);
    diagnostics.extend(later.into_iter().filter(|other| !(other.is_error() && is_echo(other))));
}

/// A name that is not defined is one mistake, however often the item uses it.
fn drop_further_uses(tree: &Tree<'_>, diagnostics: &mut Vec<Diagnostic>) {
    let paths = || tree.body().paths.values();
    let first = &diagnostics[0];
    let Some(name) = paths().find(|path| first.code == Code::UnboundName && path.range == first.range) else { return };
    let uses = paths().filter(|path| path.name == name.name && path.module == name.module);
    let uses: FxHashSet<_> = uses.map(|path| path.range).collect();
    drop_later_errors(diagnostics, |other| other.code == Code::UnboundName && uses.contains(&other.range));
}

/// The quick fixes that [`blamed`] left for later.
pub(super) fn late_fixes(db: &dyn Db, item: Item, range: TextRange) -> Vec<crate::Fix> {
    let is_blamed = blamed(db, item).as_ref().is_some_and(|diagnostics| diagnostics[0].range == range);
    let inquiry = inquire(db, item).filter(|inquiry| is_blamed && !inquiry.is_small());
    inquiry.iter().flat_map(|inquiry| find_repairs(db, item, inquiry)).map(|repair| repair.fix).collect()
}

impl crate::Snapshot {
    /// For training the ranking: the place and the features of each candidate for the file's first error.
    #[doc(hidden)]
    pub fn blame_candidates(&self) -> Vec<(TextRange, Vec<f32>)> {
        let db = self.db();
        let Some(item) = self.items().find(|&item| infer(db, item).diagnostics.iter().any(Diagnostic::is_error)) else {
            return Vec::new();
        };
        let Some((inquiry, repairs)) = inquire_with_repairs(db, item) else { return Vec::new() };
        let placed = |candidate: &Candidate<ExprId>| {
            let start = self.locate(candidate.earlier.map_or(item, |(home, _)| home)).1.start();
            (candidate.range + start, inquiry.features(candidate, |earlier| Some(tree_of(db, earlier))))
        };
        inquiry.candidates.iter().filter(|it| it.earlier.is_none() || repairs.is_empty()).map(placed).collect()
    }
}
