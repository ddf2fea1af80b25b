//! The graph of types, with levels for generalisation.
//!
//! Every node has the level of the innermost `let` that can see it, and no node's level is below its children's.
//! Level 0 is outside the item: a variable left there is weak. Types share nodes, so each walk marks what it has seen.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::SmolStr;

use super::{Head, MAX_TYPE_NODES, TypeId};

pub(super) const GENERIC: u32 = u32::MAX;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Ty(pub(super) u32);

#[derive(Debug, Clone, Copy)]
pub(super) enum Term {
    /// An `unknown` variable stands where an error hid the type. It is always generalised, so it causes no more.
    Variable {
        unknown: bool,
        name: Option<u32>,
    },
    Link(Ty),
    Apply {
        head: Head,
        first: u32,
        count: u32,
    },
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub(super) term: Term,
    pub(super) level: u32,
    pub(super) mark: u32,
    /// How many `mu`s outside it its bound variables reach. Only types where this is 0 are ever given to a variable.
    pub(super) reach: u32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Shape<'table> {
    Variable { unknown: bool, name: Option<&'table str> },
    Apply(Head, &'table [Ty]),
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Table {
    pub(super) nodes: Vec<Node>,
    pub(super) arguments: Vec<Ty>,
    names: Vec<SmolStr>,
    pub(super) level: u32,
    mark: u32,
    has_masks: bool,
    /// What the unification in progress has overwritten.
    pub(super) trail: Vec<(Ty, Node)>,
}

impl Table {
    /// A table whose new variables are not weak.
    pub(crate) fn inside_item() -> Self {
        Self { level: 1, ..Self::default() }
    }

    pub(crate) fn len(&self) -> usize {
        self.nodes.len()
    }

    pub(crate) fn shrink_to_fit(&mut self) {
        // Copies, since the allocator does not shrink a block that is more than half full.
        (self.nodes, self.arguments) = (self.nodes.clone(), self.arguments.clone());
        self.trail = Vec::new();
    }

    /// Whether a masked tuple has ever been built in it.
    pub(crate) fn has_masks(&self) -> bool {
        self.has_masks
    }

    pub(crate) fn level(&self) -> u32 {
        self.level
    }

    pub(crate) fn enter_level(&mut self) {
        self.level += 1;
    }

    pub(crate) fn leave_level(&mut self) {
        self.level -= 1;
    }

    /// Runs `build` as if at another level.
    pub(crate) fn at_level<T>(&mut self, level: u32, build: impl FnOnce(&mut Self) -> T) -> T {
        let current = std::mem::replace(&mut self.level, level);
        let built = build(self);
        self.level = current;
        built
    }

    fn push(&mut self, term: Term) -> Ty {
        let reach = match term {
            Term::Apply { head: Head::Bound(index), .. } => index + 1,
            Term::Apply { head, first, count } => {
                self.has_masks |= matches!(head, Head::Masked(_));
                let arguments = self.arguments[first as usize..][..count as usize].iter();
                let reach = arguments.map(|&argument| self.node(argument).reach).max().unwrap_or_default();
                reach.saturating_sub(matches!(head, Head::Mu(_)).into())
            }
            _ => 0,
        };
        self.nodes.push(Node { term, level: self.level, mark: 0, reach });
        Ty(self.nodes.len() as u32 - 1)
    }

    pub(crate) fn variable(&mut self) -> Ty {
        self.push(Term::Variable { unknown: false, name: None })
    }

    pub(crate) fn named_variable(&mut self, name: SmolStr) -> Ty {
        self.names.push(name);
        self.push(Term::Variable { unknown: false, name: Some(self.names.len() as u32 - 1) })
    }

    pub(crate) fn unknown(&mut self) -> Ty {
        self.push(Term::Variable { unknown: true, name: None })
    }

    pub(crate) fn apply(&mut self, head: impl Into<Head>, arguments: &[Ty]) -> Ty {
        let first = self.arguments.len() as u32;
        self.arguments.extend_from_slice(arguments);
        self.push(Term::Apply { head: head.into(), first, count: arguments.len() as u32 })
    }

    pub(crate) fn arrow(&mut self, parameter: Ty, result: Ty) -> Ty {
        self.apply(Head::Arrow, &[parameter, result])
    }

    pub(super) fn node(&self, ty: Ty) -> Node {
        self.nodes[ty.0 as usize]
    }

    pub(super) fn node_mut(&mut self, ty: Ty) -> &mut Node {
        &mut self.nodes[ty.0 as usize]
    }

    /// The node that stands for `ty` after all unifications so far.
    pub(crate) fn find(&self, mut ty: Ty) -> Ty {
        while let Term::Link(next) = self.node(ty).term {
            ty = next;
        }
        ty
    }

    /// Like [`Self::find`], but also looks through abbreviations.
    pub(crate) fn expand(&self, mut ty: Ty) -> Ty {
        while let Shape::Apply(Head::Alias(_), [.., expansion]) = self.shape(ty) {
            ty = *expansion;
        }
        self.find(ty)
    }

    pub(crate) fn shape(&self, ty: Ty) -> Shape<'_> {
        match self.node(self.find(ty)).term {
            Term::Apply { head, first, count } => {
                Shape::Apply(head, &self.arguments[first as usize..][..count as usize])
            }
            Term::Variable { unknown, name } => {
                Shape::Variable { unknown, name: name.map(|name| self.names[name as usize].as_str()) }
            }
            Term::Link(_) => unreachable!("`find` follows every link"),
        }
    }

    /// The shape behind any abbreviations.
    pub(crate) fn expanded_shape(&self, ty: Ty) -> Shape<'_> {
        self.shape(self.expand(ty))
    }

    /// The arguments of `ty`, if it is known to have that head.
    pub(crate) fn arguments_of(&self, ty: Ty, head: impl Into<Head>) -> Option<&[Ty]> {
        match self.expanded_shape(ty) {
            Shape::Apply(found, arguments) if found == head.into() => Some(arguments),
            _ => None,
        }
    }

    pub(crate) fn is_unknown(&self, ty: Ty) -> bool {
        matches!(self.expanded_shape(ty), Shape::Variable { unknown: true, .. })
    }

    pub(crate) fn is_generic(&self, ty: Ty) -> bool {
        self.node(self.find(ty)).level == GENERIC
    }

    /// Whether only the level just left can see it.
    pub(crate) fn is_inner(&self, ty: Ty) -> bool {
        self.node(self.expand(ty)).level > self.level
    }

    pub(crate) fn is_weak(&self, ty: Ty) -> bool {
        self.node(self.find(ty)).level == 0
    }

    /// Indices into `arguments`, so that a walk can change the table as it goes.
    pub(super) fn children(&self, found: Ty) -> std::ops::Range<usize> {
        match self.node(found).term {
            Term::Apply { first, count, .. } => first as usize..(first + count) as usize,
            _ => 0..0,
        }
    }

    pub(super) fn new_mark(&mut self) -> u32 {
        self.mark += 1;
        self.mark
    }

    /// Visits the variables of what `ty` stands for, but for those in the parts that have been `seen`.
    pub(crate) fn collect_variables(&self, ty: Ty, seen: &mut FxHashSet<Ty>, visit: &mut dyn FnMut(Ty)) {
        let ty = self.expand(ty);
        if !seen.insert(ty) {
            return;
        }
        match self.shape(ty) {
            Shape::Variable { .. } => visit(ty),
            Shape::Apply(_, parts) => parts.iter().for_each(|&part| self.collect_variables(part, seen, visit)),
        }
    }

    /// Keeps the `let` just left from generalising any of `ty`.
    pub(crate) fn keep_monomorphic(&mut self, ty: Ty) {
        let ty = self.find(ty);
        if self.node(ty).level > self.level {
            self.node_mut(ty).level = self.level;
            self.children(ty).for_each(|child| self.keep_monomorphic(self.arguments[child]));
        }
    }

    /// Makes generic all that only the `let` just left can see.
    pub(crate) fn generalize(&mut self, ty: Ty) {
        let ty = self.find(ty);
        let level = self.node(ty).level;
        if level > self.level && level != GENERIC {
            self.node_mut(ty).level = GENERIC;
            self.children(ty).for_each(|child| self.generalize(self.arguments[child]));
        }
    }

    /// Like [`Self::generalize`], but leaves the variables: each use then has its own copy of the rest.
    pub(crate) fn generalize_structure(&mut self, ty: Ty) {
        let ty = self.find(ty);
        let node = self.node(ty);
        if node.level > self.level && node.level != GENERIC {
            let is_variable = matches!(node.term, Term::Variable { .. });
            self.node_mut(ty).level = if is_variable { self.level } else { GENERIC };
            self.children(ty).for_each(|child| self.generalize_structure(self.arguments[child]));
        }
    }

    /// The relaxed value restriction: keeps from being generalised each variable that stands anywhere but in a
    /// covariant place. `is_covariant` tells that of a named type's argument.
    pub(crate) fn restrict(&mut self, ty: Ty, is_covariant: &dyn Fn(TypeId, usize) -> bool) {
        let marks = (self.new_mark(), self.new_mark());
        self.restrict_within(ty, true, marks, is_covariant);
    }

    fn restrict_within(&mut self, ty: Ty, safe: bool, marks: (u32, u32), is_covariant: &dyn Fn(TypeId, usize) -> bool) {
        let ty = self.expand(ty);
        let node = self.node(ty);
        let mark = if safe { marks.0 } else { marks.1 };
        if node.level <= self.level || node.mark >= mark {
            return;
        }
        self.node_mut(ty).mark = mark;
        match node.term {
            Term::Variable { unknown: false, .. } if !safe => self.node_mut(ty).level = self.level,
            Term::Apply { head, .. } => {
                for (index, child) in self.children(ty).enumerate() {
                    let covariant = head.is_covariant(index, is_covariant);
                    self.restrict_within(self.arguments[child], safe && covariant, marks, is_covariant);
                }
            }
            _ => {}
        }
    }

    /// A copy with fresh variables for the generic ones.
    pub(crate) fn instantiate(&mut self, ty: Ty) -> Ty {
        self.copy_generic(ty, &mut FxHashMap::default())
    }

    fn copy_generic(&mut self, ty: Ty, copies: &mut FxHashMap<Ty, Ty>) -> Ty {
        let ty = self.find(ty);
        let node = self.node(ty);
        if node.level != GENERIC {
            return ty;
        }
        let copy = match node.term {
            Term::Apply { count: 0, .. } => return self.push(node.term),
            _ if copies.contains_key(&ty) => return copies[&ty],
            Term::Apply { head, .. } => {
                let arguments: SmallVec<[Ty; 4]> =
                    self.children(ty).map(|child| self.copy_generic(self.arguments[child], copies)).collect();
                self.apply(head, &arguments)
            }
            Term::Variable { unknown: true, .. } => self.unknown(),
            _ => self.variable(),
        };
        copies.insert(ty, copy);
        copy
    }

    /// The same type, with what each `unwanted` abbreviation stands for in its place.
    pub(crate) fn without_aliases(&mut self, ty: Ty, unwanted: &dyn Fn(TypeId) -> bool) -> Ty {
        self.expand_aliases(ty, unwanted, &mut FxHashMap::default())
    }

    fn expand_aliases(&mut self, ty: Ty, unwanted: &dyn Fn(TypeId) -> bool, copies: &mut FxHashMap<Ty, Ty>) -> Ty {
        let ty = self.find(ty);
        if let Some(&copy) = copies.get(&ty) {
            return copy;
        }
        let copy = match self.shape(ty) {
            Shape::Variable { .. } => ty,
            Shape::Apply(Head::Alias(id), &[.., expansion]) if unwanted(id) => {
                self.expand_aliases(expansion, unwanted, copies)
            }
            Shape::Apply(head, _) => {
                let arguments: SmallVec<[Ty; 4]> = self
                    .children(ty)
                    .map(|child| self.expand_aliases(self.arguments[child], unwanted, copies))
                    .collect();
                self.apply(head, &arguments)
            }
        };
        copies.insert(ty, copy);
        copy
    }

    /// Whether `ty`, written out, would pass [`MAX_TYPE_NODES`].
    pub(crate) fn is_too_large(&self, ty: Ty) -> bool {
        let mut steps_left = 64;
        !self.is_small(ty, &mut steps_left) && self.size(ty, &mut FxHashMap::default()) >= MAX_TYPE_NODES
    }

    /// Spares nearly every type the table that [`Self::size`] needs.
    fn is_small(&self, ty: Ty, steps_left: &mut u32) -> bool {
        let Some(left) = steps_left.checked_sub(1) else { return false };
        *steps_left = left;
        self.children(self.expand(ty)).all(|child| self.is_small(self.arguments[child], steps_left))
    }

    fn size(&self, ty: Ty, sizes: &mut FxHashMap<Ty, u32>) -> u32 {
        let ty = self.expand(ty);
        if let Some(&size) = sizes.get(&ty) {
            return size;
        }
        let size = self.children(ty).map(|child| self.size(self.arguments[child], sizes)).fold(1, u32::saturating_add);
        sizes.insert(ty, size);
        size
    }
}
