//! Fills a hole with a name that fits it.

use cutaway_syntax::TextRange;

use super::names::{Fit, Fitting, Names, VALUES};
use super::rewrite::Rewriter;
use crate::Fix;
use crate::fl::display::value_name;
use crate::fl::hir::Expr;
use crate::fl::resolve::Resolution;

/// Each costs a check of the item.
const NAMES_OFFERED: usize = 16;

impl Rewriter<'_> {
    pub(super) fn fill_hole(&self, range: TextRange) -> Vec<Fix> {
        let mut exprs = self.inferred.body.exprs.iter();
        let hole = exprs.find(|(_, expr)| expr.range == range && matches!(expr.kind, Expr::Hole)).map(|(id, _)| id);
        let Some(&needed) = hole.and_then(|hole| self.inferred.expr_types.get(hole)) else { return Vec::new() };
        let draft = self.draft(self.item.source(self.db).syntax.clone());
        let mut names = Names::new(self.db, &draft, self.inferred, hole, VALUES, "");
        names.add_all_in_scope();

        let mut fitting = Fitting::new(self.db, self.item, self.inferred);
        // Everything fits a hole of any type, so only the locals are worth a look.
        let is_open = fitting.is_open(needed);
        let fits = |(_, meaning): &(_, Resolution)| {
            (!is_open || matches!(meaning, Resolution::Local(_)))
                && fitting.type_of(*meaning).is_some_and(|ty| fitting.fit(ty, needed) == Fit::Exact)
        };
        let fixes = names.found.into_iter().filter(fits).take(NAMES_OFFERED).map(|(name, _)| {
            let name = value_name(&name);
            Fix { title: format!("Fill the hole with `{name}`"), edits: vec![(range, name)] }
        });
        fixes.filter(|fix| self.checked(&fix.edits).is_some()).collect()
    }
}
