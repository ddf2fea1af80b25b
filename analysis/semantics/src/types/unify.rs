//! Unification. One that fails changes nothing, so its error can show both types as they were.

use super::table::{Node, Term};
use super::{Head, Mask, Table, Ty};

/// The innermost parts that could not be made equal, in the order of the arguments to `unify`.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Clash {
    Differ(Ty, Ty),
    Occurs {
        variable: Ty,
        within: Ty,
    },
    /// These fields are masked where they may be read.
    Masked(Mask),
}

impl Table {
    pub(crate) fn unify(&mut self, found: Ty, expected: Ty) -> Result<(), Clash> {
        let result = self.unify_nodes(found, expected);
        self.conclude(result)
    }

    /// Keeps the changes since the last call, or undoes them.
    pub(super) fn conclude(&mut self, result: Result<(), Clash>) -> Result<(), Clash> {
        if result.is_err() {
            self.undo_to(0);
        }
        self.trail.clear();
        result
    }

    pub(crate) fn can_unify(&mut self, found: Ty, expected: Ty) -> bool {
        let result = self.unify_nodes(found, expected);
        self.undo_to(0);
        result.is_ok()
    }

    fn undo_to(&mut self, length: usize) {
        for (ty, node) in self.trail.drain(length..).rev() {
            self.nodes[ty.0 as usize] = node;
        }
    }

    fn change(&mut self, ty: Ty) -> &mut Node {
        self.trail.push((ty, self.node(ty)));
        self.node_mut(ty)
    }

    /// [`Self::find`], which also shortens the path for the next time.
    fn find_and_shorten(&mut self, mut ty: Ty) -> Ty {
        let found = self.find(ty);
        while let Term::Link(next) = self.node(ty).term
            && next != found
        {
            self.change(ty).term = Term::Link(found);
            ty = next;
        }
        found
    }

    pub(super) fn unify_nodes(&mut self, left: Ty, right: Ty) -> Result<(), Clash> {
        let (left, right) = (self.find_and_shorten(left), self.find_and_shorten(right));
        let (left_head, right_head) = (self.expand(left), self.expand(right));
        if left_head == right_head {
            return Ok(());
        }
        let is_variable = |ty: Ty| matches!(self.node(ty).term, Term::Variable { .. });
        // Linking the newer node to the older keeps chains of links short.
        let left_is_newer = left.0 > right.0;
        match (self.node(left_head).term, self.node(right_head).term) {
            _ if is_variable(right) && !(is_variable(left) && left_is_newer) => {
                // Of two names from annotations, OCaml keeps that of the expected type.
                if let (Term::Variable { unknown, .. }, Term::Variable { name: name @ Some(_), .. }) =
                    (self.node(left).term, self.node(right).term)
                {
                    self.change(left).term = Term::Variable { unknown, name };
                }
                self.bind(right, left)
            }
            (Term::Variable { .. }, _) => self.bind(left_head, right),
            (_, Term::Variable { .. }) => self.bind(right_head, left),
            (Term::Apply { head, count, .. }, Term::Apply { head: other, count: other_count, .. })
                if head.matches(other) && count == other_count =>
            {
                for (a, b) in self.children(left_head).zip(self.children(right_head)) {
                    self.unify_nodes(self.arguments[a], self.arguments[b])?;
                }
                // As in OCaml, a type that meets its abbreviation is known by that name from then on.
                if right != right_head || (left == left_head && left_is_newer) {
                    self.merge(left_head, right);
                } else {
                    self.merge(right_head, left);
                }
                Ok(())
            }
            _ => Err(Clash::Differ(left, right)),
        }
    }

    /// Links two equal types, so that a shared part is unified only once.
    fn merge(&mut self, from: Ty, to: Ty) {
        let (from, to) = (self.find(from), self.find(to));
        let is_alias = |table: &Self, ty: Ty| matches!(table.node(ty).term, Term::Apply { head: Head::Alias(_), .. });
        let level = self.node(from).level;
        if is_alias(self, to) {
            // An abbreviation may have arguments that it ignores, and one of those may hold `from`.
            let _ = self.link_unless_within(from, to);
        } else if from != to && !is_alias(self, from) {
            let target = self.change(to);
            target.level = target.level.min(level);
            self.change(from).term = Term::Link(to);
        }
    }

    fn bind(&mut self, variable: Ty, ty: Ty) -> Result<(), Clash> {
        let ty = if self.is_open(ty) { self.expand(ty) } else { ty };
        if self.is_open(ty) {
            // Only an unknown may stand for a type with `mu`'s variable in it, and then nothing is learnt of it.
            return if self.is_unknown(variable) { Ok(()) } else { Err(Clash::Differ(variable, ty)) };
        }
        if let (Term::Variable { name: Some(name), .. }, Term::Variable { unknown, name: None }) =
            (self.node(variable).term, self.node(ty).term)
        {
            self.change(ty).term = Term::Variable { unknown, name: Some(name) };
        }
        if self.link_unless_within(variable, ty) || self.link_unless_within(variable, self.expand(ty)) {
            Ok(())
        } else {
            Err(Clash::Occurs { variable, within: ty })
        }
    }

    fn link_unless_within(&mut self, from: Ty, to: Ty) -> bool {
        let (before, mark) = (self.trail.len(), self.new_mark());
        let linked = self.adopt(from, to, mark);
        if linked {
            self.change(from).term = Term::Link(to);
        } else {
            self.undo_to(before);
        }
        linked
    }

    /// The occurs check. On its way it passes the level of `from` on to `ty`, and whether `from` is unknown.
    fn adopt(&mut self, from: Ty, ty: Ty, mark: u32) -> bool {
        let ty = self.find(ty);
        let (source, node) = (self.node(from), self.node(ty));
        if ty == from {
            return false;
        }
        if node.mark == mark || node.level < source.level {
            return true;
        }
        if node.level > source.level {
            self.change(ty).level = source.level;
        }
        if let (Term::Variable { unknown: true, .. }, Term::Variable { name, .. }) = (source.term, node.term) {
            self.change(ty).term = Term::Variable { unknown: true, name };
        }
        self.node_mut(ty).mark = mark;
        self.children(ty).all(|child| self.adopt(from, self.arguments[child], mark))
    }
}
