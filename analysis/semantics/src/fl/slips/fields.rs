//! Commas between the fields of a record.

use cutaway_syntax::SyntaxKind::*;

use super::layout::{Layout, is_closer, is_opener};
use super::{Evidence, Reading, Slip};

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    // In `{ at = x, y }` the comma may make a tuple, so those before a bare name are tried last.
    let plain = commas(&evidence.layout, false);
    let with_puns = commas(&evidence.layout, true);
    let mut variants = vec![plain];
    if with_puns != variants[0] {
        variants.push(with_puns);
    }
    let slip = |commas: Vec<usize>| {
        let fix = commas.iter().map(|&comma| (evidence.layout.range(comma), ";".to_owned())).collect();
        let message = "the fields of a record are separated by `;`, and a `,` makes a tuple";
        Slip::new(evidence.layout.range(commas[0]), message, "write `;` between the fields", fix)
    };
    variants.into_iter().map(|records| records.into_iter().map(slip).collect()).collect()
}

/// For each record that has any, the commas that stand before a field or the closing brace.
fn commas(layout: &Layout, with_puns: bool) -> Vec<Vec<usize>> {
    let mut records = Vec::new();
    let mut open: Vec<(usize, Vec<usize>)> = Vec::new();
    for (index, token) in layout.tokens.iter().enumerate() {
        if is_opener(token.kind) {
            open.push((index, Vec::new()));
        } else if is_closer(token.kind) {
            records.extend(open.pop().map(|(_, commas)| commas).filter(|commas| !commas.is_empty()));
        } else if let Some((opener, commas)) = open.last_mut()
            && token.kind == Comma
            && layout.kind(*opener) == LBrace
        {
            let is_before_field = match (layout.kind(index + 1), layout.kind(index + 2)) {
                (MutableKw | RBrace, _) | (Ident, Eq | Colon) => true,
                (Ident | Underscore, Comma | Semi | RBrace) => with_puns,
                _ => false,
            };
            if is_before_field {
                commas.push(index);
            }
        }
    }
    records
}
