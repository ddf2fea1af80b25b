//! Hovers and hints: a term's free variables, its simple type, and its normal form with what that is known as.

use std::collections::BTreeSet;

use cutaway_syntax::{TextRange, TextSize};
use rustc_hash::FxHashSet;

use super::display::{READABLE, TypeNames};
use super::predefined::PREDEFINED;
use super::print::text;
use super::read::{Side, body};
use super::results::{normal_form, verdicts, why_not};
use super::term::{At, Meaning, Node, Term};
use super::typing::{Inference, Refusal, Typing, typing};
use crate::db::{Db, Item};
use crate::meter::grouped;
use crate::prose::{elided, excerpt};
use crate::scope::{Namespace, declarations_before, file_scope};
use crate::types::{Head, Scheme};
use crate::{Description, Hint, HintKind};

const HOVER_STEPS: u64 = 1_000_000;
/// How many of the latest definitions a normal form is compared with, and the budget of each.
const COMPARED: usize = 256;
const COMPARED_STEPS: u64 = 20_000;

/// What the cursor is on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Focus {
    /// The name of the binder at this place.
    Binder(At),
    Node(At),
}

/// The innermost part at `offset`.
pub(super) fn focus(sides: &[Side], offset: TextSize) -> Option<(&Side, Focus)> {
    let named = sides.iter().find_map(|side| {
        let (&at, _) = side.binders.iter().find(|(_, name)| name.contains_inclusive(offset))?;
        Some((side, Focus::Binder(at)))
    });
    named.or_else(|| {
        let side = sides.iter().find(|side| side.range.contains_inclusive(offset))?;
        let around = side.term.sites.iter().enumerate().filter(|(_, site)| site.range.contains_inclusive(offset));
        let innermost = around.rev().min_by_key(|(_, site)| site.range.len()).map(|(at, _)| at);
        Some((side, Focus::Node(innermost.unwrap_or(0))))
    })
}

pub(super) fn describe(db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
    let body = body(db, item);
    if let Some((name, range)) = body.name.as_ref().filter(|(_, range)| range.contains_inclusive(offset)) {
        let details = body.term().map_or_else(Vec::new, |term| about_term(db, item, term, Some(item)));
        let signature = format!("{name} : {}", typing(db, item).text(READABLE));
        return Some(Description { range: *range, signature, details, explanation: None });
    }
    let (side, focus) = focus(&body.sides, offset).filter(|_| body.errors.is_empty())?;
    let (term, Focus::Binder(at) | Focus::Node(at)) = (&side.term, focus);
    let range = if focus == Focus::Binder(at) { side.binders[&at] } else { term.sites[at].range };
    let (ty, is_in_typed_term) = type_at(db, side, focus);
    let (mut details, mut explanation) = (Vec::new(), None);
    match (focus, &term.nodes[at]) {
        (Focus::Binder(_), Node::Let(_)) => details = about_term(db, item, &term.part(at + 1), None),
        (Focus::Binder(_), _) | (_, Node::Bound(_) | Node::Int(_) | Node::Bool(_)) => {}
        (_, Node::Free(_)) => explanation = Some("A free variable: nothing binds or defines it.".to_owned()),
        (_, Node::Defined(defined)) => {
            explanation = PREDEFINED.iter().find(|it| it.1 == defined.meaning).map(|it| it.2.to_owned());
            let own = if let Meaning::Item(own) = defined.meaning { Some(own) } else { None };
            details = about_term(db, item, &term.part(at), own);
        }
        _ => details = about_term(db, item, &term.part(at), None),
    }
    // A term without a name has no other place at which to ask for its result.
    let is_whole = focus == Focus::Node(0);
    if !is_whole && (body.name.is_none() || !is_in_typed_term && details.is_empty()) {
        details.push(("The whole term's normal form", result(db, item, term, body.name.as_ref().map(|_| item))));
    }
    let source = item.source(db).syntax.root().text().slice(range).to_string();
    Some(Description { range, signature: format!("{} : {ty}", excerpt(&source, 60)), details, explanation })
}

/// The type at that place, and whether the whole term has one. If not, a part may still have one on its own.
fn type_at(db: &dyn Db, side: &Side, focus: Focus) -> (String, bool) {
    let (Focus::Binder(at) | Focus::Node(at)) = focus;
    let of_lambda = focus == Focus::Binder(at) && matches!(side.term.nodes[at], Node::Lambda(_));
    let at = if focus == Focus::Binder(at) && !of_lambda { at + 1 } else { at };
    let refusal = match Inference::of(db, side) {
        Ok(Inference { table, types, .. }) => {
            let mut names = TypeNames::new(&table);
            // The variables have the names that they have in the whole term's type.
            types[0].map(|whole| names.text(whole, READABLE));
            let ty =
                types[at].map(|ty| table.arguments_of(ty, Head::Arrow).filter(|_| of_lambda).map_or(ty, |it| it[0]));
            return (ty.map_or_else(String::new, |ty| names.text(ty, READABLE)), true);
        }
        Err(refusal) if of_lambda || matches!(side.term.nodes[at], Node::Bound(_) | Node::Free(_)) => refusal,
        Err(_) => match Inference::of(db, &side.part(at)) {
            Ok(it) => {
                return (
                    Typing::Typed(Scheme::new(&it.table, it.types[0].as_slice()), Vec::new()).text(READABLE),
                    false,
                );
            }
            Err(refusal) => refusal,
        },
    };
    let typing = match refusal {
        Refusal::Untypable(_) => Typing::Untypable,
        Refusal::TooLarge => Typing::TooLarge,
        Refusal::Unknown => Typing::Unknown,
    };
    (typing.text(READABLE), false)
}

/// `own` is the definition that the term is, which is not named as equal to it.
fn about_term(db: &dyn Db, item: Item, term: &Term, own: Option<Item>) -> Vec<(&'static str, String)> {
    let free = Vec::from_iter(free_variables(db, term));
    let free = if free.is_empty() { "-- none".to_owned() } else { elided(free.join(", "), READABLE) };
    vec![("Normal form", result(db, item, term, own)), ("Free variables", free)]
}

/// Those of the definitions that it uses too.
fn free_variables<'a>(db: &'a dyn Db, term: &'a Term) -> BTreeSet<&'a str> {
    let (mut free, mut seen, mut terms) = (BTreeSet::new(), FxHashSet::default(), vec![term]);
    while let Some(term) = terms.pop() {
        for node in &term.nodes {
            match node {
                Node::Free(name) => _ = free.insert(name.as_str()),
                Node::Defined(defined) if let Meaning::Item(item) = defined.meaning => {
                    terms.extend(seen.insert(item).then(|| body(db, item).term()).flatten());
                }
                _ => {}
            }
        }
    }
    free
}

fn result(db: &dyn Db, item: Item, term: &Term, own: Option<Item>) -> String {
    let normal = match normal_form(db, term, HOVER_STEPS) {
        Ok(normal) => normal,
        Err(failure) => return format!("-- none was found: {}", why_not(&failure)),
    };
    let (file, mut known_as) = (item.file(db), church_names(&normal));
    let (scope, position) = (file_scope(db, file), file_scope(db, file).position(item).unwrap_or_default());
    let equal = declarations_before(db, file, position).take(COMPARED).filter(|&(other, declared)| {
        let is_visible =
            scope.declared_before(Namespace::Value, &declared.name, position).last().copied() == scope.position(other);
        is_visible
            && Some(other) != own
            && quick_normal_form(db, other).as_ref().is_some_and(|it| it.is_renaming_of(&normal))
    });
    known_as.extend(equal.take(4).map(|(_, declared)| format!("equal to {}", declared.name)));
    text(&normal, READABLE) + &if known_as.is_empty() { String::new() } else { format!("\n-- {}", known_as.join("; ")) }
}

#[salsa::tracked]
fn quick_normal_form(db: &dyn Db, item: Item) -> Option<Term> {
    normal_form(db, body(db, item).term()?, COMPARED_STEPS).ok()
}

fn church_names(normal: &Term) -> Vec<String> {
    match &normal.nodes[..] {
        [Node::Lambda(_), Node::Lambda(_), Node::Bound(1)] => vec!["the Church Boolean true".to_owned()],
        [Node::Lambda(_), Node::Lambda(_), successors @ .., Node::Bound(0)]
            if successors.chunks(2).all(|pair| pair == [Node::Apply, Node::Bound(1)]) =>
        {
            let numeral = format!("the Church numeral {}", grouped(successors.len() as u64 / 2));
            [numeral].into_iter().chain(successors.is_empty().then(|| "the Church Boolean false".to_owned())).collect()
        }
        _ => Vec::new(),
    }
}

pub(super) fn hints(db: &dyn Db, item: Item) -> Vec<Hint> {
    let body = body(db, item);
    // After parameters, a type would seem to be the last one's.
    let has_parameters = body.sides.first().is_some_and(|side| side.term.sites[0].range.start() < side.range.start());
    let name = body.name.as_ref().filter(|_| !has_parameters && matches!(typing(db, item), Typing::Typed(..)));
    let ty = name.map(|(_, range)| (*range, format!(" : {}", typing(db, item).text(READABLE)), HintKind::Let));
    let claims = verdicts(db, item).true_claims.iter().map(|&range| (range, "holds".to_owned(), HintKind::Claim));
    let hint = |(range, label, kind): (TextRange, _, _)| Hint { offset: range.end(), label, kind };
    ty.into_iter().chain(claims).map(hint).collect()
}
