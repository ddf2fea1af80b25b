//! FLK!'s views `desugared` and `forced`. Each edits the source, so the rest keeps its comments and its layout.

use cutaway_syntax::TextRange;
use rustc_hash::{FxHashMap, FxHashSet};

use super::file::{header, is_dynamic, usage};
use super::hir::{Body, Kind, Target, VariableId};
use super::read::body;
use crate::db::{Db, File, Item};
use crate::language::{OwnView, Shown};
use crate::scope::{Namespace, file_scope};
use crate::{NotCompilable, Site, ViewInfo, ViewLine, strictness};

const fn view(
    name: &'static str,
    title: &'static str,
    summary: &'static str,
    show: fn(&dyn Db, File, Option<Item>) -> Shown,
) -> OwnView {
    OwnView { info: ViewInfo { name, title, summary, language: "flk", action: None }, show }
}

pub(super) const KERNEL_VIEWS: &[OwnView] = &[
    view("desugared", "Desugared", "the same program without up-env", |db, file, _| edited(db, file, desugar)),
    view("forced", "Forced", "a program that does by name what this one does by value", |db, file, _| {
        edited(db, file, force)
    }),
    OwnView {
        info: strictness::VIEW.info,
        show: |db, file, item| match file_scope(db, file).items().first().is_some_and(|&first| is_dynamic(db, first)) {
            true => refuse("under dynamic scope any procedure may read a parameter, so its strictness is not known"),
            false => (strictness::VIEW.show)(db, file, item),
        },
    },
];

type Edits = Vec<(TextRange, String)>;

fn refuse<T>(why: &str) -> Result<T, NotCompilable> {
    Err(NotCompilable::Refused(why.to_owned()))
}

fn edited(db: &dyn Db, file: File, edit: fn(&dyn Db, Item, &Body) -> Result<Edits, NotCompilable>) -> Shown {
    let mut lines = vec![ViewLine::new(String::new(), None)];
    for &item in file_scope(db, file).items() {
        let (source, body) = (item.source(db).syntax.root().to_string(), body(db, item));
        let (mut edits, mut text, mut copied) = (edit(db, item, body)?, String::new(), 0);
        edits.sort_by_key(|(range, _)| (range.start(), range.end()));
        for (range, new) in edits {
            text.extend([&source[copied..range.start().into()], &new]);
            copied = range.end().into();
        }
        for (index, line) in (text + &source[copied..]).replace("\r\n", "\n").split(['\n', '\r']).enumerate() {
            lines.extend((index > 0).then(|| {
                ViewLine::new(String::new(), Some(Site { item, range: body.range }).filter(|_| !line.is_empty()))
            }));
            lines.last_mut().into_iter().for_each(|last| last.text += line);
        }
    }
    lines.pop_if(|last| last.text.is_empty());
    Ok(lines)
}

/// Makes names that the item does not have.
fn namer(db: &dyn Db, item: Item) -> impl FnMut(&str) -> String {
    let (words, mut count) = (&item.source(db).mentions, 0);
    move |stem: &str| loop {
        count += 1;
        let name = format!("{stem}.{count}");
        if words.binary_search_by(|word| word.as_str().cmp(&name)).is_err() {
            return name;
        }
    }
}

/// Each binding that an `up-env` reaches past gets a new name, so that the plain name reaches as far.
fn desugar(db: &dyn Db, item: Item, body: &Body) -> Result<Edits, NotCompilable> {
    let (mut renamed, mut fresh, mut edits) =
        (FxHashMap::<VariableId, String>::default(), namer(db, item), Edits::new());
    for (expr, name) in body.names() {
        let Kind::UpEnv(_, candidates) = &body.exprs[expr].kind else { continue };
        if is_dynamic(db, item) || body.literal_count(expr).is_none() {
            return refuse("`up-env` can be removed only under static scope, and with a literal count");
        }
        for &(_, target) in candidates.iter().take_while(|it| it.1 != name.target) {
            if let Target::Local(hiding) = target {
                renamed.entry(hiding).or_insert_with(|| fresh(&name.text));
            }
        }
    }
    edits.extend(renamed.iter().map(|(&variable, new)| (body.variables[variable].range, new.clone())));
    for (expr, name) in body.names() {
        let new = if let Target::Local(variable) = name.target { renamed.get(&variable) } else { None };
        match body.exprs[expr].kind {
            // Applied directly, it would take any number of operands.
            Kind::UpEnv(..) if matches!(name.target, Target::Library(it) if it.takes_any_number()) => {
                edits.push((body.exprs[expr].range, format!("(begin {})", name.text)));
            }
            Kind::UpEnv(..) => edits.push((body.exprs[expr].range, new.map_or(name.text.to_string(), String::clone))),
            _ => edits.extend(new.map(|new| (name.range, new.clone()))),
        }
    }
    // The name of a `rec` is its own use too.
    let mut seen = FxHashSet::default();
    edits.retain(|edit| seen.insert(edit.0));
    Ok(edits)
}

fn force(db: &dyn Db, item: Item, body: &Body) -> Result<Edits, NotCompilable> {
    let (file, mut fresh) = (item.file(db), namer(db, item));
    let is_taken = |word: &str| {
        usage(db, file).bound.contains(word) || file_scope(db, file).last(Namespace::Value, word).is_some()
    };
    if ["begin", "set!", "proc"].into_iter().any(is_taken) {
        return refuse("the translation needs `begin`, `set!` and `proc`, and this program binds one of those names");
    }
    let is_first = file_scope(db, file).items().first() == Some(&item);
    let mut edits = Vec::from_iter(
        header(db, file).strategy_range.filter(|_| is_first).map(|range| (range, "strategy=name".to_owned())),
    );
    // Dynamic scope keeps the frames only of procedures that are directly nested, so there the last forces them all.
    let (is_dynamic, mut waiting) = (is_dynamic(db, item), FxHashMap::default());
    for (id, expr) in body.exprs.iter().rev() {
        let (Kind::Lambda(variables) | Kind::Let(variables), Some(&last)) = (&expr.kind, expr.parts.last()) else {
            continue;
        };
        let (inner, is_lambda) = (body.exprs[last].range, matches!(expr.kind, Kind::Lambda(_)));
        let names = variables.iter().map(|&it| &body.variables[it].name).filter(|it| is_lambda || *it != "()");
        let names: Vec<_> = names.map(|name| if name == "()" { fresh("unit") } else { name.to_string() }).collect();
        let mut all: Vec<String> = [waiting.remove(&id).unwrap_or_default(), names.clone()].concat();
        if is_lambda && is_dynamic && body.is_lambda(last) {
            waiting.insert(last, std::mem::take(&mut all));
        }
        let forcing = |at: usize| match all[at + 1..].contains(&all[at]) {
            true => format!("(up-env {} {}) ", all.len() - 1 - at, all[at]),
            false => format!("(set! {0} {0}) ", all[at]),
        };
        let (mut opening, mut open) = (String::new(), 0);
        for name in names.iter().filter(|_| is_lambda) {
            opening += &if is_dynamic {
                format!("(proc {name} ")
            } else {
                format!("(proc {name} (begin (set! {name} {name}) ")
            };
            open += if is_dynamic { 1 } else { 2 };
        }
        if (is_dynamic || !is_lambda) && !all.is_empty() {
            opening += &format!("(begin {}", String::from_iter((0..all.len()).map(forcing)));
            open += 1;
        }
        let start = if is_lambda { expr.range.start() } else { inner.start() };
        edits.push((TextRange::new(start, inner.start()), opening));
        edits.push((TextRange::empty(inner.end()), ")".repeat(open - usize::from(is_lambda))));
    }
    Ok(edits)
}
