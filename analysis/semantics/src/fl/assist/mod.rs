//! Help with writing FL: completion, signature help and code actions.
//!
//! Each checks a changed copy of one item, outside salsa, so that a request leaves nothing behind.

mod annotate;
mod cases;
mod completion;
mod draft;
mod empty_match;
mod fill;
mod misspelling;
mod names;
mod place;
mod repairs;
mod rewrite;
mod signature_help;
mod unused;

use cutaway_syntax::TextRange;

pub(super) use self::completion::completions;
pub(super) use self::draft::Draft;
pub(super) use self::repairs::{Repair, repairs};
use self::rewrite::Rewriter;
pub(super) use self::rewrite::{edited, line_end};
pub(super) use self::signature_help::call;
use crate::db::{Db, Item};
use crate::{Code, Fix};

/// `text` is the file's, from the start of the item on.
pub(super) fn fixes(db: &dyn Db, item: Item, text: &str, code: Code, range: TextRange) -> Vec<Fix> {
    match (code, Rewriter::new(db, item, text)) {
        (Code::NonExhaustiveMatch, Some(rewriter)) => Vec::from_iter(rewriter.add_missing_cases(range)),
        (Code::TypeMismatch | Code::InfiniteType | Code::ArityMismatch | Code::UnboundName, _) => {
            super::blame::late_fixes(db, item, range)
        }
        (Code::Hole, Some(rewriter)) => rewriter.fill_hole(range),
        (Code::SyntaxError, None) => Vec::from_iter(Rewriter::of_any(db, item, text).fill_empty_match(None)),
        (Code::UnusedVariable, Some(rewriter)) => rewriter.mend_unused_variable(range),
        (Code::UnusedCase, Some(rewriter)) => Vec::from_iter(rewriter.remove_case(range)),
        _ => Vec::new(),
    }
}

pub(super) fn refactorings(db: &dyn Db, item: Item, range: TextRange) -> Vec<Fix> {
    let text = item.source(db).syntax.root().to_string();
    let Some(rewriter) = Rewriter::new(db, item, &text) else {
        return Vec::from_iter(Rewriter::of_any(db, item, &text).fill_empty_match(Some(range)));
    };
    [rewriter.match_on(range), rewriter.spell_out_wildcard(range), rewriter.annotate(range)]
        .into_iter()
        .flatten()
        .collect()
}
