//! A name that starts with the wrong case of letter.

use cutaway_syntax::SyntaxKind::*;
use cutaway_syntax::fl::is_keyword;

use super::{Edit, Evidence, Reading, Slip};

const BASIC_TYPES: [&str; 9] = ["int", "float", "string", "char", "bool", "unit", "list", "array", "option"];

/// How many tokens after such a name the parser may go on.
const REACH: usize = 2;

pub(super) fn readings(evidence: &Evidence<'_>) -> Vec<Reading> {
    let mut readings = Vec::from_iter(in_declarations(evidence).map(|slip| vec![slip]));
    let mut tried = Vec::new();
    for token in evidence.layout.indices() {
        if is_suspect(evidence, token) && !tried.contains(&evidence.word(token)) {
            tried.push(evidence.word(token));
            readings.extend(of_name(evidence, token).map(|slip| vec![slip]));
        }
    }
    readings
}

fn flipped(word: &str) -> std::string::String {
    let (first, rest) = word.split_at(1);
    match first.to_ascii_uppercase() {
        upper if upper != first => upper + rest,
        _ if rest.bytes().all(|byte| !byte.is_ascii_lowercase()) => word.to_ascii_lowercase(),
        _ => first.to_ascii_lowercase() + rest,
    }
}

fn is_name(evidence: &Evidence<'_>, token: usize) -> bool {
    matches!(evidence.layout.kind(token), Ident | UpperIdent)
        && evidence.word(token).starts_with(|first: char| first.is_ascii_alphabetic())
}

fn is_suspect(evidence: &Evidence<'_>, token: usize) -> bool {
    if !is_name(evidence, token) {
        return false;
    }
    let Some(stuck) = evidence.stuck_at else { return evidence.is_unbound(token) };
    let is_keyword = evidence.layout.kind(token) == UpperIdent && is_keyword(&flipped(evidence.word(token)));
    is_keyword || (token <= stuck && stuck <= token + REACH)
}

/// Whether the token is in the pattern of a case. There a name in lower case would match anything.
fn is_in_case_pattern(evidence: &Evidence<'_>, token: usize) -> bool {
    let range = evidence.layout.range(token);
    let mut cases = evidence.root.covering_element(range).ancestors().filter(|node| node.kind() == Case);
    cases.next().and_then(|case| case.first_child()).is_some_and(|pattern| pattern.text_range().contains_range(range))
}

fn of_name(evidence: &Evidence<'_>, token: usize) -> Option<Slip> {
    let layout = &evidence.layout;
    let word = evidence.word(token);
    let new = flipped(word);
    let is_member = |token: usize| layout.kind_before(token) == Dot;
    let is_same = |&other: &usize| {
        let is_alike = evidence.word(other) == word && is_member(other) == is_member(token);
        is_alike && (evidence.stuck_at.is_some() || evidence.is_unbound(other))
    };
    let uses = Vec::from_iter(layout.indices().filter(is_same));
    let is_lowered = layout.kind(token) == UpperIdent && !is_keyword(&new);
    // In `h :: T` a variable is meant if the case goes on to use it.
    if is_lowered && uses.iter().all(|&other| is_in_case_pattern(evidence, other)) {
        return None;
    }
    let is_whole_pattern = |&other: &usize| {
        layout.kind(other + 1) == Arrow && matches!(layout.kind_before(other), Bar | WithKw | FunctionKw)
    };
    if is_lowered && uses.iter().any(is_whole_pattern) {
        return None;
    }
    let message = match layout.kind(token) {
        UpperIdent if is_keyword(&new) => format!("`{new}` is written in lower case"),
        UpperIdent => format!("`{word}` starts with a capital letter, as only a constructor or a module does"),
        _ if layout.kind(token + 1) == Dot => {
            format!("`{word}` is in lower case, and a module starts with a capital letter")
        }
        _ => format!("`{word}` is in lower case, and a constructor starts with a capital letter"),
    };
    let fix = uses.into_iter().map(|other| (layout.range(other), new.clone())).collect();
    Some(Slip::new(layout.range(token), message, format!("write `{new}`"), fix))
}

/// Everything of the wrong case where types are declared or written, as one slip.
fn in_declarations(evidence: &Evidence<'_>) -> Option<Slip> {
    evidence.stuck_at?;
    let mut found = evidence.layout.indices().filter_map(|token| in_declaration(evidence, token));
    let (first, rule) = found.next()?;
    let mut advice = format!("write `{}`", first.1);
    let mut fix = vec![first];
    fix.extend(found.map(|(edit, _)| edit));
    if fix.len() > 1 {
        advice += ", and the others likewise";
    }
    Some(Slip::new(fix[0].0, rule, advice, fix))
}

/// The edit that the token needs, and the rule that it breaks.
fn in_declaration(evidence: &Evidence<'_>, token: usize) -> Option<(Edit, &'static str)> {
    if !is_name(evidence, token) {
        return None;
    }
    let layout = &evidence.layout;
    let word = evidence.word(token);
    let mut new = flipped(word);
    let before = layout.kind_before(token);
    let after = layout.kind(token + 1);
    let declares = matches!(layout.kind(0), TypeKw | ExceptionKw);
    let is_variant = matches!(before, Bar | ExceptionKw) || (before == Eq && matches!(after, Bar | OfKw));
    let names_type = |name: &str| {
        let is_declared =
            |other: usize| layout.kind(other + 1) == Eq && evidence.word(other).eq_ignore_ascii_case(name);
        BASIC_TYPES.contains(&name) || (declares && layout.indices().any(is_declared))
    };
    let rule = match layout.kind(token) {
        Ident if declares && is_variant => {
            if BASIC_TYPES.contains(&word) && after != OfKw {
                // `int | string` asks for a value of either type.
                new = format!("{new} of {word}");
            }
            "a constructor starts with a capital letter"
        }
        UpperIdent if after == Dot || is_variant => return None,
        UpperIdent if declares && after == Colon => "the name of a field starts in lower case",
        UpperIdent if (declares && before != Eq || matches!(before, Colon | Star)) && names_type(&new) => {
            "the name of a type starts in lower case"
        }
        _ => return None,
    };
    Some(((layout.range(token), new), rule))
}
