//! A name in a pattern that was meant to be compared with, or to be a constructor. It matches anything, so the sign is
//! a later case that is never reached.

use cutaway_syntax::SyntaxKind::*;
use cutaway_syntax::fl::ast;
use cutaway_syntax::{AstNode, TextRange};

use super::trial::Judge;
use super::{Evidence, Slip};
use crate::{Code, Diagnostic, Fix};

/// The item's diagnostics, with the first case that such a name hides explained, and the others that it hides left out.
pub(super) fn with_advice(evidence: &Evidence<'_>, judge: &mut Judge<'_>) -> Option<Vec<Diagnostic>> {
    let diagnostics = &evidence.inferred.diagnostics;
    let unused = diagnostics.iter().find(|diagnostic| diagnostic.code == Code::UnusedCase)?;
    let hidden = evidence.root.covering_element(unused.range).ancestors().find(|node| node.kind() == Case)?;
    let earlier = hidden.parent()?.children().take_while(|node| *node != hidden).filter_map(ast::Case::cast);
    let errors = evidence.errors().count();
    for slip in earlier.flat_map(|case| slips(evidence, &case)) {
        let outcome = judge.outcome(&slip.fix)?;
        if outcome.is_broken || outcome.error_count() > errors || outcome.has(unused) {
            continue;
        }
        let mut explained = unused.clone().with_related(slip.range, slip.message).with_hint(&slip.advice);
        explained.fixes.insert(0, Fix::advising(&slip.advice, slip.fix));
        let others = diagnostics.iter().filter(|other| other.code != Code::UnusedCase || outcome.has(other));
        return Some(others.cloned().chain([explained]).collect());
    }
    None
}

fn slips(evidence: &Evidence<'_>, case: &ast::Case) -> Vec<Slip> {
    let Some(pattern) = case.pattern().filter(|_| case.guard().is_none()) else { return Vec::new() };
    let names = pattern.syntax().descendants().filter(|node| node.kind() == NamePat);
    let names =
        names.map(|node| node.text_range()).filter(|&range| evidence.text[range].starts_with(char::is_lowercase));
    let mut slips = Vec::new();
    for range in names {
        slips.push(constructor(evidence, range));
        if !is_matched_value(case, &evidence.text[range]) {
            slips.push(comparison(evidence, range, pattern.range()));
        }
    }
    slips
}

/// In `match n with n -> …`, a comparison would always hold.
fn is_matched_value(case: &ast::Case, name: &str) -> bool {
    let form = case.syntax().parent().and_then(ast::MatchExpr::cast);
    form.and_then(|form| form.scrutinee()).is_some_and(|scrutinee| scrutinee.syntax().text() == name)
}

fn constructor(evidence: &Evidence<'_>, range: TextRange) -> Slip {
    let name = &evidence.text[range];
    let meant = name[..1].to_ascii_uppercase() + &name[1..];
    let message = format!("in lower case, `{name}` is a new variable, which matches anything");
    Slip::new(range, message, format!("for the constructor, write `{meant}`"), vec![(range, meant)])
}

fn comparison(evidence: &Evidence<'_>, range: TextRange, pattern: TextRange) -> Slip {
    let name = &evidence.text[range];
    let mut fresh = format!("{name}'");
    while evidence.layout.indices().any(|token| evidence.word(token) == fresh) {
        fresh.push('\'');
    }
    let guard = format!("when {fresh} = {name}");
    let message = format!("this is a new variable, which matches anything, and not the `{name}` defined earlier");
    let advice = format!("to compare with `{name}`, match `{fresh}` and add `{guard}`");
    let fix = vec![
        (TextRange::empty(range.end()), fresh[name.len()..].to_owned()),
        (TextRange::empty(pattern.end()), format!(" {guard}")),
    ];
    Slip::new(range, message, advice, fix)
}
