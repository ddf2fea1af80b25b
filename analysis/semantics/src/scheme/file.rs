//! What the items of a file know of each other: names, groups that are defined in terms of each other, and settings.
//!
//! Each fact about the whole file reaches a checker through a small query for one item, where most changes stop.

use std::str::FromStr;

use cutaway_lowering::Strategy;
use cutaway_syntax::{SyntaxKind, TextRange};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::Dialect;
use super::hir::{Kind, Role, Shape, Target, Type};
use super::read::body;
use crate::db::{Db, File, Item};
use crate::scope::{Namespace, file_scope};
use crate::{Code, Diagnostic, NameKind};

/// Whether a frame's parent is where its procedure was made, or where it is called.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Scoping {
    #[default]
    Static,
    Dynamic,
}

impl FromStr for Scoping {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        match name {
            "static" => Ok(Self::Static),
            "dynamic" => Ok(Self::Dynamic),
            _ => Err(format!("unknown scoping `{name}`; the scopings are static, dynamic")),
        }
    }
}

/// The first definition in the file of each word of an item.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Links(FxHashMap<SmolStr, [Option<Item>; 2]>);

impl Links {
    pub(super) fn get(&self, namespace: Namespace, name: &str) -> Option<Item> {
        self.0.get(name)?[usize::from(namespace == Namespace::Type)]
    }
}

#[salsa::tracked]
pub(super) fn links(db: &dyn Db, item: Item) -> Links {
    let scope = file_scope(db, item.file(db));
    let first =
        |namespace, name| Some(scope.items()[*scope.declared_before(namespace, name, u32::MAX).first()? as usize]);
    let all = item
        .source(db)
        .mentions
        .iter()
        .map(|name| (name.clone(), [Namespace::Value, Namespace::Type].map(|it| first(it, name))));
    Links(all.filter(|(_, found)| *found != [None, None]).collect())
}

/// The items that must be checked before this one, or with it. A type of SCHEME/XSP needs only the name that it is.
#[salsa::tracked]
fn dependencies(db: &dyn Db, item: Item) -> Vec<Item> {
    let body = body(db, item);
    let defined = |target: Target| if let Target::Defined(item) = target { Some(item) } else { None };
    let mut items: Vec<_> = match (Dialect::of(db, item), body.role) {
        (Dialect::Reconstructed, Role::TypeDefinition) => {
            body.type_uses.iter().filter_map(|it| defined(it.1)).collect()
        }
        (Dialect::Reconstructed, _) => body.names().filter_map(|(_, name)| defined(name.target)).collect(),
        (_, Role::TypeDefinition)
            if let Some((&Shape::Defined(item, _), _)) = body.written.as_ref().map(Type::head) =>
        {
            vec![item]
        }
        _ => Vec::new(),
    };
    items.sort_unstable();
    items.dedup();
    items
}

#[derive(Default)]
pub(super) struct Groups {
    /// Each after those that it uses, with its members in the order of the file.
    pub(super) ordered: Vec<Vec<Item>>,
    index: FxHashMap<Item, usize>,
}

#[salsa::tracked(no_eq)]
pub(super) fn groups(db: &dyn Db, file: File) -> Groups {
    let (scope, mut graph, mut groups) = (file_scope(db, file), DiGraph::<(), ()>::new(), Groups::default());
    let nodes: Vec<_> = scope.items().iter().map(|_| graph.add_node(())).collect();
    for (&item, &node) in scope.items().iter().zip(&nodes) {
        let used = dependencies(db, item).iter().filter_map(|&used| scope.position(used));
        graph.extend_with_edges(used.map(|used| (node, NodeIndex::new(used as usize))));
    }
    for mut nodes in petgraph::algo::tarjan_scc(&graph) {
        nodes.sort_unstable();
        let members: Vec<_> = nodes.iter().map(|node| scope.items()[node.index()]).collect();
        groups.index.extend(members.iter().map(|&member| (member, groups.ordered.len())));
        groups.ordered.push(members);
    }
    groups
}

fn group(db: &dyn Db, item: Item) -> &[Item] {
    let groups = groups(db, item.file(db));
    groups.index.get(&item).map_or(&[], |&index| &groups.ordered[index])
}

/// The first member of the item's group, by which the group is known.
#[salsa::tracked(returns(copy))]
pub(super) fn leader(db: &dyn Db, item: Item) -> Item {
    group(db, item).first().copied().unwrap_or(item)
}

#[salsa::tracked]
pub(super) fn members(db: &dyn Db, leader: Item) -> Vec<Item> {
    group(db, leader).to_vec()
}

/// Whether a `define-type` comes back to itself in a way that its dialect does not allow.
pub(super) fn is_circular(db: &dyn Db, item: Item) -> bool {
    body(db, item).role == Role::TypeDefinition
        && (members(db, leader(db, item)).len() > 1 || dependencies(db, item).contains(&item))
}

#[salsa::tracked]
pub(super) fn written_type(db: &dyn Db, item: Item) -> Type {
    body(db, item).written.clone().filter(|_| !is_circular(db, item)).unwrap_or(Type(Shape::Unknown, Vec::new()))
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Header {
    scoping: Scoping,
    pub(super) strategy: Option<Strategy>,
    pub(super) errors: Vec<Diagnostic>,
    /// Of the setting of the strategy, in the first item.
    pub(super) strategy_range: Option<TextRange>,
}

/// A first line such as `; cutaway: scoping=dynamic strategy=name`.
#[salsa::tracked]
pub(super) fn header(db: &dyn Db, file: File) -> Header {
    let (mut header, first) = (Header::default(), file_scope(db, file).items().first());
    let Some(&first) = first.filter(|&&first| Dialect::of(db, first) == Dialect::Kernel) else { return header };
    let token = first.source(db).syntax.root().children_with_tokens().find(|it| it.kind() != SyntaxKind::Whitespace);
    let Some(line) = token.and_then(|it| it.into_token()).filter(|it| it.kind() == SyntaxKind::Comment) else {
        return header;
    };
    for setting in
        line.text().trim_start_matches([';', ' ', '\t']).strip_prefix("cutaway:").unwrap_or_default().split_whitespace()
    {
        let start = line.text_range().start()
            + cutaway_syntax::TextSize::new(line.text().find(setting).unwrap_or_default() as u32);
        let range = TextRange::at(start, cutaway_syntax::TextSize::of(setting));
        let read = match setting.split_once('=') {
            Some(("scoping", name)) => name.parse().map(|it| header.scoping = it),
            Some(("strategy", name)) => {
                name.parse().map(|it| (header.strategy, header.strategy_range) = (Some(it), Some(range)))
            }
            _ => Err(format!("unknown setting `{setting}`; there are `scoping=…` and `strategy=…`")),
        };
        header.errors.extend(read.err().map(|message| Diagnostic::error(Code::SyntaxError, range, message)));
    }
    header
}

pub(super) fn is_dynamic(db: &dyn Db, item: Item) -> bool {
    Dialect::of(db, item) == Dialect::Kernel
        && db.scoping().unwrap_or_else(|| header(db, item.file(db)).scoping) == Scoping::Dynamic
}

/// What only compiling and dynamic scope ask.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Usage {
    /// The names that some frame binds.
    pub(super) bound: FxHashSet<SmolStr>,
    pub(super) assigned: FxHashSet<Item>,
    /// Each user and definition such that the one may be reached before the other has its value.
    pub(super) early_uses: FxHashSet<(Item, Item)>,
    pub(super) used_early: FxHashSet<Item>,
}

#[salsa::tracked]
pub(super) fn usage(db: &dyn Db, file: File) -> Usage {
    let (scope, mut usage) = (file_scope(db, file), Usage::default());
    let runs_code = |&item: &Item| {
        let body = body(db, item);
        body.value.is_some_and(|it| {
            !body.is_lambda(it) && !matches!(body.exprs[it].kind, Kind::Int(_) | Kind::Bool(_) | Kind::String(_))
        })
    };
    // No code runs between two items that have the same count.
    let counts = Vec::from_iter(
        scope
            .items()
            .iter()
            .scan(0, |count, item| Some(*count + usize::from(runs_code(item))).inspect(|&new| *count = new)),
    );
    for (position, &item) in scope.items().iter().enumerate() {
        let body = body(db, item);
        usage.bound.extend(body.variables.values().filter(|it| it.kind != NameKind::Type).map(|it| it.name.clone()));
        for (expr, name) in body.names() {
            let is_surely_local = matches!(name.target, Target::Local(_))
                && !matches!(body.exprs[expr].kind, Kind::UpEnv(..))
                && !is_dynamic(db, item);
            let Some(used) = links(db, item).get(Namespace::Value, &name.text).filter(|_| !is_surely_local) else {
                continue;
            };
            usage.assigned.extend(matches!(body.exprs[expr].kind, Kind::Set(_)).then_some(used));
            let later = scope.position(used).map(|it| it as usize).filter(|&it| it >= position);
            if later.is_some_and(|later| runs_code(&item) || counts[later] != counts[position]) {
                usage.early_uses.insert((item, used));
                usage.used_early.insert(used);
            }
        }
    }
    usage
}
