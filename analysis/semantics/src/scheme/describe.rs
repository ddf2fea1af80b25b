//! Types for people: `cutaway types`, hovers, hints and signature help.

use cutaway_syntax::scheme::ast::data;
use cutaway_syntax::{SyntaxKind, TextRange, TextSize};
use rustc_hash::FxHashMap;

use super::explicit::check_item;
use super::file::leader;
use super::hir::{Body, ExprId, Kind, Role, Target, VariableId};
use super::library::LIBRARY;
use super::probability::Probability;
use super::read::body;
use super::reconstruct::Reading;
use super::{Dialect, READABLE, names};
use crate::cursor::{Call, Cursor};
use crate::db::{Db, File, Item};
use crate::prose::excerpt;
use crate::scope::file_scope;
use crate::{Description, Hint, HintKind, NameKind};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Item,
    Variable(VariableId),
    Expr(ExprId),
}

pub(super) struct Typed {
    pub(super) text: String,
    pub(super) bound: Probability,
}

impl Typed {
    fn whole(self) -> String {
        self.text + &self.bound.suffix()
    }
}

/// The subjects are of one group.
fn types_of(db: &dyn Db, subjects: &[(Item, Subject)], most: usize) -> Vec<Option<Typed>> {
    let all = subjects.first().and_then(|&(item, _)| match Dialect::of(db, item) {
        Dialect::Reconstructed => Some(Reading::new(db, leader(db, item))?.types(subjects, most)),
        Dialect::Explicit => {
            Some(subjects.iter().map(|&(item, subject)| check_item(db, item).typed(subject, most)).collect())
        }
        Dialect::Kernel => None,
    });
    all.unwrap_or_else(|| subjects.iter().map(|_| None).collect())
}

pub(super) fn type_of(db: &dyn Db, item: Item, subject: Subject) -> Option<Typed> {
    types_of(db, &[(item, subject)], READABLE).pop()?
}

/// The last line is the whole program's, so its bound is that of all that the program evaluates.
pub(super) fn types(db: &dyn Db, file: File) -> Vec<String> {
    let mut typed = FxHashMap::default();
    for members in &super::file::groups(db, file).ordered {
        let subjects: Vec<_> = members.iter().map(|&item| (item, Subject::Item)).collect();
        typed.extend(
            members.iter().zip(types_of(db, &subjects, usize::MAX)).filter_map(|(&item, it)| Some((item, it?))),
        );
    }
    let (mut lines, mut last, mut bound) = (Vec::new(), None, Probability::Certain);
    for (body, typed) in
        file_scope(db, file).items().iter().filter_map(|item| Some((body(db, *item), typed.remove(item)?)))
    {
        bound = bound.times(&typed.bound);
        match &body.name {
            Some((name, _)) => lines.push(format!("{name} : {}", typed.whole())),
            None => last = Some(typed.text),
        }
    }
    lines.extend(last.map(|text| format!("- : {}", Typed { text, bound }.whole())));
    lines
}

/// The innermost thing at `offset`.
pub(super) fn subject_at(body: &Body, offset: TextSize) -> Option<(TextRange, Subject)> {
    let own = body.name.iter().map(|it| (it.1, Subject::Item));
    let variables = body.variables.iter().map(|(id, it)| (it.range, Subject::Variable(id)));
    let all = own.chain(variables).chain(body.exprs.iter().map(|(id, it)| (it.range, Subject::Expr(id))));
    all.filter(|(range, _)| !range.is_empty() && range.contains_inclusive(offset)).min_by_key(|(range, _)| range.len())
}

pub(super) fn describe(db: &dyn Db, item: Item, offset: TextSize) -> Option<Description> {
    let source = |item: Item, range: TextRange, most: usize| {
        excerpt(&item.source(db).syntax.root().text().slice(range).to_string(), most)
    };
    let plain = |range: TextRange, signature: String, explanation: Option<&str>| Description {
        range,
        signature,
        details: Vec::new(),
        explanation: explanation.map(str::to_owned),
    };
    if let Some((range, why)) = names::unknown_bindings(db, item).into_iter().find(|it| it.0.contains_inclusive(offset))
    {
        return Some(plain(range, source(item, range, 60), Some(&format!("Its binding cannot be known: {why}."))));
    }
    let body = body(db, item);
    let own_type =
        body.name.as_ref().filter(|_| body.role == Role::TypeDefinition).map(|it| (it.1, Target::Defined(item)));
    if let Some(&(range, target)) = body.type_uses.iter().chain(&own_type).find(|it| it.0.contains_inclusive(offset)) {
        let Target::Defined(home) = target else {
            return Some(plain(range, source(item, range, 60), Some("A type variable.")));
        };
        return Some(plain(range, source(home, self::body(db, home).range, READABLE), None));
    }
    let (range, subject) = subject_at(body, offset)?;
    let (text, typed) = (source(item, range, 60), type_of(db, item, subject).map(Typed::whole));
    let mut description = plain(range, typed.as_ref().map_or(text.clone(), |typed| format!("{text} : {typed}")), None);
    let expr = if let Subject::Expr(expr) = subject { Some(expr) } else { None };
    description.explanation =
        expr.and_then(|it| LIBRARY.iter().find(|entry| Some(entry.1) == body.operation(it))).map(|it| it.2.to_owned());
    let general = match expr.map(|expr| &body.exprs[expr].kind) {
        Some(Kind::Name(name)) if let Target::Defined(home) = name.target => type_of(db, home, Subject::Item),
        Some(Kind::Name(name)) if let Target::Local(variable) = name.target => {
            type_of(db, item, Subject::Variable(variable))
        }
        Some(Kind::Name(_) | Kind::UpEnv(..) | Kind::Primitive(_)) | None => None,
        Some(_) => return typed.map(|_| description),
    };
    description.details.extend(
        general
            .map(Typed::whole)
            .filter(|it| Some(it) != typed.as_ref())
            .map(|it| ("Where it is bound", format!("{text} : {it}"))),
    );
    Some(description)
}

/// In SCHEME/XSP, only what is not written already.
pub(super) fn hints(db: &dyn Db, item: Item) -> Vec<Hint> {
    let body = body(db, item);
    let own = body.name.as_ref().map_or((body.range, HintKind::Result), |it| (it.1, HintKind::Let));
    let unwritten = body.variables.iter().filter(|(_, it)| it.written.is_none());
    let kind = |kind: NameKind| if kind == NameKind::Parameter { HintKind::Parameter } else { HintKind::Let };
    let variables = unwritten.map(|(id, it)| ((item, Subject::Variable(id)), (it.range, kind(it.kind))));
    let (subjects, places): (Vec<_>, Vec<_>) = [((item, Subject::Item), own)].into_iter().chain(variables).unzip();
    let hint = |(at, (typed, (range, kind))): (usize, (Option<Typed>, (TextRange, HintKind)))| {
        let label =
            if at == 0 && body.written.is_some() { typed?.bound.suffix() } else { format!(" : {}", typed?.whole()) };
        (!label.is_empty()).then(|| Hint { offset: range.end(), label, kind })
    };
    types_of(db, &subjects, READABLE).into_iter().zip(places).enumerate().filter_map(hint).collect()
}

pub(super) fn call(db: &dyn Db, cursor: Cursor<'_>) -> Option<Call> {
    let (index, previous) = cursor.token_before(cursor.offset)?;
    let (item, offset) = (cursor.item(db, index), cursor.offset - cursor.parsed.item_range(index).start());
    let is_closed = previous.kind() == SyntaxKind::RParen;
    let list = previous.parent_ancestors().filter(|it| it.kind() == SyntaxKind::SchemeList).nth(is_closed.into())?;
    let (body, mut parts) = (body(db, item), data(&list));
    let head = parts.next()?;
    let (function, name) = body.names().find(|(_, name)| name.range == head.range())?;
    let label = format!("{} : {}", name.text, type_of(db, item, Subject::Expr(function))?.text);
    let (mut parameters, mut depth, mut start) =
        (Vec::new(), 0, label.find(" : (-> ").and_then(|at| label[at + 4..].find('(').map(|it| at + 5 + it))?);
    for (at, letter) in label.char_indices().skip_while(move |&(at, _)| at < start) {
        depth += i32::from(letter == '(') - i32::from(letter == ')');
        if depth < 0 || depth == 0 && letter == ' ' {
            parameters
                .extend((at > start).then(|| TextRange::new(TextSize::new(start as u32), TextSize::new(at as u32))));
            start = at + 1;
        }
        if depth < 0 {
            break;
        }
    }
    let active = parts.take_while(|part| part.range().end() < offset).count();
    Some(Call { label, parameters, active, definition: names::site(db, item, name.target) })
}
