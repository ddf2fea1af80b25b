//! Types outside any table: the form in which signatures hold them.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::{Head, Shape, Table, Ty};
use crate::Item;

/// Past this many nodes, a scheme holds equal parts once. Below it they stay apart, so that each can take the name of
/// an abbreviation, or stand for another unknown type, without the others.
const SHARED_FROM: u32 = 1024;

/// A variable that an item could not generalise, and that a later item may settle.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Weak {
    pub(crate) item: Item,
    pub(crate) index: u32,
    /// The earliest item whose values may have it in their types. It cannot become a type that is defined later.
    pub(crate) horizon: Item,
}

/// One or more types that share their variables, such as a constructor's result and arguments.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Scheme {
    /// Each comes after its arguments. A part that the types share is here once.
    nodes: Arc<[Node]>,
    roots: SmallVec<[u32; 4]>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Node {
    Generic(Option<SmolStr>),
    Unknown,
    Weak(Weak),
    Apply(Head, SmallVec<[u32; 4]>),
}

pub(crate) type Types = SmallVec<[Ty; 4]>;

struct Export<'a> {
    table: &'a Table,
    weak: &'a mut dyn FnMut(Ty) -> Option<Weak>,
    nodes: Vec<Node>,
    exported: FxHashMap<Ty, u32>,
    /// Without these, abbreviations or pairs built on each other would double in size at each step.
    shared: FxHashMap<Node, u32>,
}

impl Export<'_> {
    fn add(&mut self, ty: Ty, in_alias: bool) -> u32 {
        let ty = self.table.find(ty);
        if let Some(&index) = self.exported.get(&ty) {
            return index;
        }
        let node = match self.table.shape(ty) {
            Shape::Variable { unknown: true, .. } => Node::Unknown,
            Shape::Variable { name, .. } => {
                (self.weak)(ty).map_or_else(|| Node::Generic(name.map(Into::into)), Node::Weak)
            }
            // Only the first step of a chain of abbreviations is ever shown, and each would hold all those before it.
            Shape::Apply(head @ Head::Alias(_), [arguments @ .., expansion]) if in_alias => {
                let parts = arguments.iter().copied().chain([self.table.expand(*expansion)]);
                Node::Apply(head, parts.map(|part| self.add(part, true)).collect())
            }
            Shape::Apply(head, arguments) => {
                let in_alias = in_alias || matches!(head, Head::Alias(_));
                Node::Apply(head, arguments.iter().map(|&argument| self.add(argument, in_alias)).collect())
            }
        };
        let next = self.nodes.len() as u32;
        let is_shared = match node {
            Node::Apply(head, _) => in_alias || matches!(head, Head::Alias(_)) || next >= SHARED_FROM,
            Node::Unknown => next >= SHARED_FROM,
            Node::Generic(_) | Node::Weak(_) => false,
        };
        let index = if is_shared { *self.shared.entry(node.clone()).or_insert(next) } else { next };
        if index == next {
            self.nodes.push(node);
        }
        self.exported.insert(ty, index);
        index
    }
}

impl Scheme {
    /// Generalises every variable.
    pub(crate) fn new(table: &Table, types: &[Ty]) -> Self {
        Self::with_weak(table, types, &mut |_| None)
    }

    /// Generalises every variable but those that `weak` gives an identity.
    pub(crate) fn with_weak(table: &Table, types: &[Ty], weak: &mut dyn FnMut(Ty) -> Option<Weak>) -> Self {
        let (exported, shared) = (FxHashMap::default(), FxHashMap::default());
        let mut export = Export { table, weak, nodes: Vec::new(), exported, shared };
        let roots = types.iter().map(|&ty| export.add(ty, false)).collect();
        Self { nodes: export.nodes.into(), roots }
    }

    pub(crate) fn node_count(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn root_count(&self) -> usize {
        self.roots.len()
    }

    /// Its types, with fresh variables. For a scheme without weak variables.
    pub(crate) fn instantiate(&self, table: &mut Table) -> Types {
        self.instantiate_with(table, false, &mut |table, _| table.variable())
    }

    pub(crate) fn instantiate_with(
        &self,
        table: &mut Table,
        keep_names: bool,
        weak: &mut dyn FnMut(&mut Table, Weak) -> Ty,
    ) -> Types {
        let mut built: SmallVec<[Ty; 16]> = SmallVec::with_capacity(self.nodes.len());
        for node in self.nodes.iter() {
            built.push(match node {
                Node::Generic(Some(name)) if keep_names => table.named_variable(name.clone()),
                Node::Generic(_) => table.variable(),
                Node::Unknown => table.unknown(),
                Node::Weak(id) => weak(table, *id),
                Node::Apply(head, arguments) => {
                    let arguments: Types = arguments.iter().map(|&argument| built[argument as usize]).collect();
                    table.apply(*head, &arguments)
                }
            });
        }
        self.roots.iter().map(|&root| built[root as usize]).collect()
    }

    pub(crate) fn has_weak(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Weak(_)))
    }

    /// Every type constructor in it.
    pub(crate) fn heads(&self) -> impl Iterator<Item = Head> {
        self.nodes.iter().filter_map(|node| match node {
            Node::Apply(head, _) => Some(*head),
            _ => None,
        })
    }
}
