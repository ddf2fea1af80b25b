//! Names for the editor: what each means, which cannot be known, which are wrong, and which can be written.

use cutaway_syntax::scheme::ast::data;
use cutaway_syntax::scheme::is_name_letter;
use cutaway_syntax::{SyntaxKind, SyntaxToken, TextRange};
use rustc_hash::FxHashSet;

use super::Dialect;
use super::describe::{Subject, type_of};
use super::file::{is_dynamic, usage};
use super::hir::{ExprId, Kind, Name, Role, Target};
use super::library::LIBRARY;
use super::read::{FORMS, TYPE_WORDS, body};
use crate::cursor::Cursor;
use crate::db::{Db, Item};
use crate::scope::{Namespace, declarations_before};
use crate::{Code, CompletionKind, Definition, Diagnostic, NameKind, Site, Suggestion, Suggestions};

pub(super) fn site(db: &dyn Db, item: Item, target: Target) -> Option<Site> {
    match target {
        Target::Local(variable) => Some(Site { item, range: body(db, item).variables[variable].range }),
        Target::Defined(item) => Some(Site { item, range: body(db, item).name.as_ref()?.1 }),
        Target::Library(_) | Target::Unbound => None,
    }
}

/// Why the name's binding is not known before the run.
fn doubt(db: &dyn Db, item: Item, expr: ExprId, name: &Name) -> Option<&'static str> {
    let body = body(db, item);
    if matches!(body.exprs[expr].kind, Kind::UpEnv(..)) && body.literal_count(expr).is_none() {
        return Some("the number of frames to skip is computed by the run");
    }
    let may_be_a_callers =
        !name.is_certain && is_dynamic(db, item) && usage(db, item.file(db)).bound.contains(&name.text);
    may_be_a_callers.then_some("under dynamic scope it depends on the caller")
}

pub(super) fn unknown_bindings(db: &dyn Db, item: Item) -> Vec<(TextRange, &'static str)> {
    body(db, item).names().filter_map(|(expr, name)| Some((name.range, doubt(db, item, expr, name)?))).collect()
}

pub(super) fn definitions(db: &dyn Db, item: Item) -> Vec<Definition> {
    let body = body(db, item);
    let kind = match body.value {
        _ if body.role == Role::TypeDefinition => NameKind::Type,
        Some(value) if body.is_lambda(value) => NameKind::Function,
        _ => NameKind::Variable,
    };
    let own = body.name.clone().map(|(name, range)| Definition { name, range, kind, extent: Some(body.range) });
    let variables = body.variables.values().filter(|it| !it.range.is_empty());
    own.into_iter()
        .chain(variables.map(|it| Definition { name: it.name.clone(), range: it.range, kind: it.kind, extent: None }))
        .collect()
}

pub(super) fn references(db: &dyn Db, item: Item) -> Vec<(TextRange, Site)> {
    let body = body(db, item);
    let known = body
        .names()
        .filter(|&(expr, name)| doubt(db, item, expr, name).is_none())
        .map(|(_, name)| (name.range, name.target));
    let uses = known
        .chain(body.type_uses.iter().copied())
        .filter_map(|(range, target)| Some((range, site(db, item, target)?)));
    let mut all: Vec<_> =
        definitions(db, item).iter().map(|it| (it.range, Site { item, range: it.range })).chain(uses).collect();
    all.sort_by_key(|it| it.0.start());
    all.dedup();
    all
}

#[salsa::tracked]
pub(super) fn unbound(db: &dyn Db, item: Item) -> Vec<Diagnostic> {
    let body = body(db, item);
    let fault = |(expr, name): (ExprId, &Name)| {
        let message = match (&body.exprs[expr].kind, name.target) {
            (Kind::UpEnv(_, candidates), _) if candidates.is_empty() && !is_dynamic(db, item) => {
                format!("`{}` is not bound here", name.text)
            }
            _ if doubt(db, item, expr, name).is_some() || name.text.is_empty() => return None,
            (Kind::UpEnv(..), Target::Unbound) if !name.is_certain && is_dynamic(db, item) => return None,
            (Kind::UpEnv(..), Target::Unbound) => {
                format!("no frame binds `{}` once {} are skipped", name.text, body.literal_count(expr)?)
            }
            (Kind::Set(_), Target::Library(_)) => format!("`{}` is the library's, and cannot be assigned", name.text),
            (_, Target::Unbound) => format!("`{}` is not bound here", name.text),
            _ => return None,
        };
        // Under dynamic scope the run reports it, if it gets there.
        Some((if is_dynamic(db, item) { Diagnostic::warning } else { Diagnostic::error })(
            Code::UnboundName,
            name.range,
            message,
        ))
    };
    body.names().filter_map(fault).collect()
}

pub(super) fn completions(dialect: Dialect, db: &dyn Db, cursor: Cursor<'_>) -> Option<Suggestions> {
    let word = cursor.word(is_name_letter)?;
    if cursor
        .touched_token()
        .is_some_and(|it| matches!(it.kind(), SyntaxKind::Comment | SyntaxKind::String | SyntaxKind::Hash))
    {
        return None;
    }
    let (index, previous) =
        cursor.token_before(word.range.start()).map_or((0, None), |(index, token)| (index, Some(token)));
    if previous.as_ref().is_some_and(is_before_new_name) {
        return None;
    }
    let (item, offset) = (cursor.item(db, index), cursor.offset - cursor.parsed.item_range(index).start());
    let kind = |is_type: bool| if is_type { CompletionKind::Type } else { CompletionKind::Variable };
    let variables = body(db, item)
        .variables
        .iter()
        .rev()
        .filter(|(_, it)| it.scope.contains_inclusive(offset) && !it.range.is_empty());
    let locals =
        variables.map(|(id, it)| (&it.name, item, Subject::Variable(id), Target::Local(id), it.kind == NameKind::Type));
    let defined = declarations_before(db, cursor.file, u32::MAX);
    let defined = defined
        .map(|(home, it)| (&it.name, home, Subject::Item, Target::Defined(home), it.namespace == Namespace::Type));
    let names =
        word.shortlist(locals.chain(defined), |&(name, ..)| name).map(|(name, home, subject, target, is_type)| {
            Suggestion {
                detail: type_of(db, home, subject).map(|typed| typed.text),
                definition: site(db, home, target),
                ..Suggestion::new(name.clone(), kind(is_type))
            }
        });
    let library = LIBRARY.iter().map(|&(name, _, help)| Suggestion::explained(name, CompletionKind::Function, help));
    let is_head = previous.is_some_and(|it| it.kind() == SyntaxKind::LParen);
    let definers = ["define", "define-type", "assume"]
        .into_iter()
        .take(if dialect == Dialect::Kernel { 1 } else { 3 })
        .map(|it| (it, it));
    let forms =
        FORMS.iter().filter(|it| it.1.contains(&dialect)).map(|it| (it.0, it.2)).chain(definers).filter(|_| is_head);
    let types = TYPE_WORDS.into_iter().filter(|it| dialect == Dialect::Explicit && is_head == it.1.starts_with('('));
    let keywords = forms.chain(types).map(|(name, usage)| Suggestion {
        detail: Some(usage.to_owned()),
        ..Suggestion::new(name, CompletionKind::Keyword)
    });
    let mut seen = FxHashSet::default();
    Some(word.suggest(names.chain(keywords).chain(library).filter(|it| seen.insert(it.name.clone()))))
}

/// Told by the shape of the lists around it, since a form that is half typed cannot be read.
fn is_before_new_name(previous: &SyntaxToken) -> bool {
    let lists = previous.parent_ancestors().filter(|node| node.kind() == SyntaxKind::SchemeList);
    let open_lists = lists.skip(usize::from(previous.kind() == SyntaxKind::RParen));
    // Of each list, the innermost first: its first word, and which of its parts the new word is in.
    let mut places: Vec<(String, usize)> = Vec::new();
    for list in open_lists.take(3) {
        let head = data(&list).next().and_then(|first| Some(first.name()?.into_owned()));
        let started = data(&list).filter(|part| part.range().start() < previous.text_range().end()).count();
        let index = if places.is_empty() { started } else { started.saturating_sub(1) };
        places.push((head.unwrap_or_default(), index));
    }
    let places: Vec<_> = places.iter().map(|(head, index)| (head.as_str(), *index)).collect();
    matches!(
        places[..],
        [("define" | "define-type" | "assume" | "proc" | "rec" | "recof" | "symbol" | "select", 1), ..]
            | [_, ("define" | "lambda" | "plambda" | "poly" | "with" | "let" | "letrec", 1), ..]
            | [(_, 0), ("record" | "recordof" | "oneof", _), ..]
            | [(_, 0 | 1), ("tagcase", 2..), ..]
            | [(_, 0), _, ("lambda" | "let" | "letrec", 1)]
    )
}
