//! Explicit types as a graph in which equal types are one node. Unfolding then meets only finitely many.

use cutaway_lowering::deeper;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smol_str::SmolStr;

use crate::db::Db;
use crate::prose::elided;
use crate::scheme::file::written_type;
use crate::scheme::hir::{Shape, Type};
use crate::scheme::probability::Probability;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Ty(usize);

#[derive(Default, Clone)]
pub(super) struct Types {
    nodes: IndexSet<(Shape, Vec<Ty>), FxBuildHasher>,
    /// For each: how many binders outside it its variables reach, the greatest number of a `Variable` in it plus 1,
    /// and its size written out.
    measures: Vec<[u32; 3]>,
    unfoldings: FxHashMap<Ty, Ty>,
    /// The work so far.
    pub(super) steps: usize,
}

fn binders(shape: &Shape) -> &[SmolStr] {
    match shape {
        Shape::Recursive(name) => std::slice::from_ref(name),
        Shape::Poly(names) => names,
        _ => &[],
    }
}

impl Types {
    pub(super) fn add(&mut self, shape: Shape, parts: Vec<Ty>) -> Ty {
        let own = match shape {
            Shape::Bound(index) => [index + 1, 0, 1],
            Shape::Variable(number, _) => [0, number + 1, 1],
            _ => [0, 0, 1],
        };
        let of_parts = parts.iter().map(|part| self.measures[part.0]);
        let [reach, variables, size] =
            of_parts.fold(own, |a, b| [a[0].max(b[0]), a[1].max(b[1]), a[2].saturating_add(b[2])]);
        let measures = [reach.saturating_sub(binders(&shape).len() as u32), variables, size];
        self.steps += 1 + parts.len();
        let (index, is_new) = self.nodes.insert_full((shape, parts));
        self.measures.extend(is_new.then_some(measures));
        Ty(index)
    }

    pub(super) fn base(&mut self, name: &'static str) -> Ty {
        self.add(Shape::Base(name), Vec::new())
    }

    pub(super) fn unknown(&mut self) -> Ty {
        self.add(Shape::Unknown, Vec::new())
    }

    pub(super) fn import(&mut self, Type(shape, parts): &Type) -> Ty {
        let parts = parts.iter().map(|part| self.import(part)).collect();
        self.add(shape.clone(), parts)
    }

    pub(super) fn node(&self, ty: Ty) -> &(Shape, Vec<Ty>) {
        &self.nodes[ty.0]
    }

    pub(super) fn size(&self, ty: Ty) -> u32 {
        self.measures[ty.0][2]
    }

    /// The first number that no variable of the type has.
    pub(super) fn unused_number(&self, ty: Ty) -> u32 {
        self.measures[ty.0][1]
    }

    /// Replaces leaves. `leaf` is given each with the number of variables that are bound around it.
    fn rewritten(
        &mut self,
        ty: Ty,
        depth: u32,
        leaf: &dyn Fn(&mut Self, Ty, u32) -> Option<Ty>,
        done: &mut FxHashMap<(Ty, u32), Ty>,
    ) -> Ty {
        if let Some(new) = done.get(&(ty, depth)).copied().or_else(|| leaf(self, ty, depth)) {
            return new;
        }
        let (shape, parts) = self.node(ty).clone();
        let inner = depth + binders(&shape).len() as u32;
        let parts = parts.into_iter().map(|part| deeper(|| self.rewritten(part, inner, leaf, done))).collect();
        *done.entry((ty, depth)).or_insert(self.add(shape, parts))
    }

    /// The body of a binder, with closed types for its variables.
    pub(super) fn opened(&mut self, body: Ty, arguments: &[Ty]) -> Ty {
        let leaf = |this: &mut Self, ty: Ty, depth: u32| match this.node(ty).0 {
            _ if this.measures[ty.0][0] <= depth => Some(ty),
            Shape::Bound(index) => Some(arguments[arguments.len() - 1 - (index - depth) as usize]),
            _ => None,
        };
        self.rewritten(body, 0, &leaf, &mut FxHashMap::default())
    }

    /// The `poly` that binds the variables of these numbers, which follow each other.
    pub(super) fn closed(&mut self, body: Ty, first: u32, names: Vec<SmolStr>) -> Ty {
        let end = first + names.len() as u32;
        let leaf = |this: &mut Self, ty: Ty, depth: u32| match this.node(ty).0 {
            _ if this.unused_number(ty) <= first => Some(ty),
            Shape::Variable(number, _) if number < end => {
                Some(this.add(Shape::Bound(depth + end - 1 - number), Vec::new()))
            }
            _ => None,
        };
        let body = self.rewritten(body, 0, &leaf, &mut FxHashMap::default());
        self.add(Shape::Poly(names.into()), vec![body])
    }

    /// Behind names and `recof`s.
    pub(super) fn unfolded(&mut self, db: &dyn Db, start: Ty) -> Ty {
        let mut ty = self.unfoldings.get(&start).copied().unwrap_or(start);
        loop {
            ty = match self.node(ty) {
                &(Shape::Defined(item, _), _) => self.import(written_type(db, item)),
                (Shape::Recursive(_), body) => self.opened(body[0], &[ty]),
                _ if ty == start => return ty,
                _ => return *self.unfoldings.entry(start).or_insert(ty),
            };
        }
    }

    pub(super) fn text(&self, ty: Ty, most: usize) -> String {
        let mut out = String::new();
        self.write(ty, &mut Vec::new(), &mut out, most);
        elided(out, most)
    }

    /// Whether a binder of this name would hide something that its body needs.
    fn mentions(&self, ty: Ty, name: &str, bound: &[String], depth: usize, steps: &mut u32) -> bool {
        let (shape, parts) = self.node(ty);
        *steps += 1;
        match shape {
            _ if *steps > 2_000 => false,
            Shape::Variable(_, own) | Shape::Defined(_, own) => own == name,
            &Shape::Bound(index) => (index as usize)
                .checked_sub(depth)
                .and_then(|it| bound.iter().nth_back(it))
                .is_some_and(|it| it == name),
            _ => parts.iter().any(|&part| self.mentions(part, name, bound, depth + binders(shape).len(), steps)),
        }
    }

    fn write(&self, ty: Ty, bound: &mut Vec<String>, out: &mut String, most: usize) {
        let ((shape, parts), depth) = (self.node(ty), bound.len());
        for name in binders(shape) {
            let mut name = name.to_string();
            while bound[depth..].contains(&name) || self.mentions(ty, &name, &bound[..depth], 0, &mut 0) {
                name.push('\'');
            }
            bound.push(name);
        }
        *out += &match shape {
            _ if out.len() > most => return bound.truncate(depth),
            Shape::Unknown => return out.push('_'),
            Shape::Base(name) => return *out += name,
            Shape::Variable(_, name) | Shape::Defined(_, name) => return *out += name,
            &Shape::Bound(index) => return *out += &bound[depth - 1 - index as usize],
            Shape::Procedure(Probability::Certain) => "(-> (".to_owned(),
            Shape::Procedure(bound) => format!("(-> {bound} ("),
            Shape::Recursive(_) => format!("(recof {}", bound[depth]),
            Shape::Poly(_) => format!("(poly ({})", bound[depth..].join(" ")),
            Shape::Record(_) => "(recordof".to_owned(),
            Shape::OneOf(_) => "(oneof".to_owned(),
            Shape::Pair => "(pairof".to_owned(),
            Shape::List => "(listof".to_owned(),
            Shape::Cell => "(cellof".to_owned(),
        };
        for (at, &part) in parts.iter().enumerate() {
            match shape {
                Shape::Record(names) | Shape::OneOf(names) => out.extend([" (", &names[at], " "]),
                Shape::Procedure(_) if at + 1 == parts.len() => *out += ") ",
                Shape::Procedure(_) if at == 0 => {}
                _ => out.push(' '),
            }
            deeper(|| self.write(part, bound, out, most));
            out.extend(matches!(shape, Shape::Record(_) | Shape::OneOf(_)).then_some(')'));
        }
        bound.truncate(depth);
        out.push(')');
    }
}
