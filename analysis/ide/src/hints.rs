//! Inlay hints, short enough to stand in a line of code.

use cutaway_semantics::{Hint, HintKind, Snapshot};
use cutaway_syntax::TextRange;

use crate::elision::shortened;

/// In characters. With its ` : ` and `)`, a hint then stays within the 43 that VS Code allows by default.
const LONGEST_TYPE: usize = 38;

pub fn inlay_hints(snapshot: &Snapshot, range: TextRange) -> Vec<Hint> {
    inlay_hints_with_tooltips(snapshot, range).into_iter().map(|(hint, _)| hint).collect()
}

/// A hint that leaves out parts of its type comes with the whole type, as code.
pub fn inlay_hints_with_tooltips(snapshot: &Snapshot, range: TextRange) -> Vec<(Hint, Option<String>)> {
    let mut hints = Vec::new();
    for (item, start) in snapshot.items_in(range) {
        for mut hint in snapshot.hints(item) {
            hint.offset += start;
            if range.contains_inclusive(hint.offset) {
                let whole_type = shorten(&mut hint);
                hints.push((hint, whole_type));
            }
        }
    }
    hints
}

/// Gives the whole type, if it was too long.
fn shorten(hint: &mut Hint) -> Option<String> {
    // A stack has the end of the line to itself, and its language cuts it from the bottom.
    if hint.kind == HintKind::Stack {
        return None;
    }
    let ty = type_in(&hint.label);
    if ty.chars().count() <= LONGEST_TYPE {
        return None;
    }
    let whole = ty.to_owned();
    hint.label = hint.label.replacen(&whole, &shortened(&whole, LONGEST_TYPE), 1);
    Some(whole)
}

/// The label without the ` : ` before its type, or a `)` that closes another hint's `(`.
fn type_in(label: &str) -> &str {
    let ty = label.strip_prefix(" : ").unwrap_or(label);
    let closes_other = ty.ends_with("…)") || ty.matches(')').count() > ty.matches('(').count();
    ty.strip_suffix(')').filter(|_| closes_other).unwrap_or(ty)
}
