//! A keyword that is used as a name.

use cutaway_syntax::SyntaxKind::*;
use cutaway_syntax::fl::is_keyword;

use super::layout::{Layout, ends_expression};
use super::{Evidence, Reading, Slip};

/// How many tokens after such a keyword the parser may go on.
const REACH: usize = 2;

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    let Some(stuck) = evidence.stuck_at else { return Vec::new() };
    let layout = &evidence.layout;
    let mut readings = Vec::new();
    for token in layout.indices() {
        let word = evidence.word(token);
        let is_near = token <= stuck && stuck <= token + REACH;
        // After `let module`, the parser passes over everything.
        let is_defined = layout.kind_before(token) == LetKw && layout.kind(token + 1) == Eq;
        let is_foreign = matches!(layout.kind(token), ReservedKw | NewKw | ObjectKw | ClassKw | PrivateKw);
        let is_reserved = word.starts_with(|first: char| first.is_ascii_lowercase()) && is_keyword(word);
        if !is_reserved || !(is_near || is_defined) || !(is_foreign || is_being_bound(layout, token)) {
            continue;
        }
        let all = Vec::from_iter(layout.indices().filter(|&other| evidence.word(other) == word));
        let names =
            Vec::from_iter(all.iter().copied().filter(|&other| other == token || stands_as_name(layout, other)));
        if names.len() < all.len() {
            readings.push(vec![renaming(evidence, token, &names)]);
        }
        readings.push(vec![renaming(evidence, token, &all)]);
    }
    readings
}

/// Whether the token stands in the header of a definition, in a pattern, or as the label of a field.
fn is_being_bound(layout: &Layout, token: usize) -> bool {
    let mut earlier = layout.tokens[..token].iter().rev().map(|token| token.kind);
    match earlier.find(|kind| !matches!(kind, Ident | Underscore | TypeVar | LParen | RParen | Comma | Colon)) {
        Some(LetKw | RecKw | AndKw | FunKw | ForKw | TypeKw | AsKw | MutableKw) => true,
        Some(Bar | WithKw | FunctionKw | ColonColon | UpperIdent) => {
            layout.kind(token) != WhenKw && matches!(layout.kind(token + 1), Arrow | Comma | RParen | ColonColon)
        }
        Some(LBrace | Semi) => matches!(layout.kind(token + 1), Colon | Eq),
        _ => false,
    }
}

/// Whether a word that the item also uses as a keyword, such as `end`, cannot be one here.
fn stands_as_name(layout: &Layout, token: usize) -> bool {
    let before = layout.kind_before(token);
    let after = layout.kind(token + 1);
    if matches!(after, Eq | ColonEq | Colon | Arrow) || before == Dot {
        return true;
    }
    let follows_expression =
        matches!(layout.kind(token), EndKw | DoneKw | InKw | ThenKw | ElseKw | ToKw | DoKw | WithKw | OfKw);
    follows_expression && !ends_expression(before) && before != Semi && before != layout.kind(token)
}

fn renaming(evidence: &Evidence<'_>, token: usize, uses: &[usize]) -> Slip {
    let word = evidence.word(token);
    let mut name = format!("{word}_");
    while evidence.layout.indices().any(|other| evidence.word(other) == name) {
        name.push('_');
    }
    let fix = uses.iter().map(|&other| (evidence.layout.range(other), name.clone())).collect();
    let message = format!("`{word}` is a keyword, so it cannot be a name");
    Slip::new(evidence.layout.range(token), message, format!("call it `{name}`"), fix)
}
