//! Terms as text that reads back as the same term. A binder keeps its name unless that would capture.

use std::fmt::Write as _;

use cutaway_syntax::{TextRange, TextSize};
use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::{SmolStr, format_smolstr};

use super::term::{At, Node, Operator, Term};
use crate::prose::elided;

/// How tightly a term holds together, or how tightly its place needs it to.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Tightness {
    Open,
    Sum,
    Product,
    Application,
    Atom,
}

pub(super) struct Printer<'a> {
    term: &'a Term,
    /// For a bound variable, its binder.
    binders: Vec<u32>,
    renamed: FxHashMap<At, SmolStr>,
    pub(super) shows_annotations: bool,
}

enum Piece {
    Term(At, Tightness),
    Text(&'static str),
}

const NEVER: u32 = u32::MAX;

/// A binder that has kept its name.
struct Holder {
    scope_end: At,
    binder: At,
}

pub(super) fn tightness(node: &Node) -> Tightness {
    match node {
        Node::Lambda(_) | Node::Let(_) | Node::Int(..0) => Tightness::Open,
        Node::Operator(Operator::Add | Operator::Subtract) => Tightness::Sum,
        Node::Operator(Operator::Multiply) => Tightness::Product,
        Node::Operator(Operator::Tuple(_)) => Tightness::Atom,
        Node::Apply | Node::Operator(_) => Tightness::Application,
        _ => Tightness::Atom,
    }
}

/// The new names of the binders that would capture. A binder does so if the variable that has its name so far is used
/// in its scope, which the next use of that variable tells at once.
fn renamings(term: &Term, binders: &[u32]) -> FxHashMap<At, SmolStr> {
    // At a binder, the next use of its variable. At a use, the one after that.
    let mut next_use = vec![NEVER; term.nodes.len()];
    let mut next_outer_use: FxHashMap<&str, u32> = FxHashMap::default();
    for (at, node) in term.nodes.iter().enumerate().rev() {
        if let Node::Bound(_) = node {
            next_use[at] = std::mem::replace(&mut next_use[binders[at] as usize], at as u32);
        } else if let Some(name) = node.outer_name() {
            next_use[at] = next_outer_use.insert(name, at as u32).unwrap_or(NEVER);
        }
    }
    let (mut holders, mut renamed) = (FxHashMap::<&str, Vec<Holder>>::default(), FxHashMap::default());
    let mut fresh = None;
    for visit in term.walk(0) {
        if let Some((binder, name)) = visit.enters.and_then(|at| Some((at, &*term.nodes[at].binder()?.name))) {
            let holders = holders.entry(name).or_default();
            while holders.pop_if(|holder| holder.scope_end <= visit.at).is_some() {}
            let outer_use = holders.last().map(|it| next_use[it.binder]).or_else(|| next_outer_use.get(name).copied());
            if outer_use.is_some_and(|at| (at as At) < term.end(binder)) {
                renamed.insert(binder, fresh.get_or_insert_with(|| FreshNames::unlike(term)).like(name));
            } else {
                holders.push(Holder { scope_end: term.end(binder), binder });
            }
        }
        match &term.nodes[visit.at] {
            Node::Bound(_) => next_use[binders[visit.at] as usize] = next_use[visit.at],
            node => next_outer_use.extend(node.outer_name().map(|name| (name, next_use[visit.at]))),
        }
    }
    renamed
}

/// A supply of names that a term does not have.
pub(super) struct FreshNames {
    taken: FxHashSet<SmolStr>,
    attempts: FxHashMap<SmolStr, u32>,
}

impl FreshNames {
    pub(super) fn unlike(term: &Term) -> Self {
        let names = term.nodes.iter().filter_map(|node| node.outer_name().or(node.binder().map(|it| &*it.name)));
        Self { taken: names.map(SmolStr::from).collect(), attempts: FxHashMap::default() }
    }

    /// `x'`, `x''`, then `x3`, `x4`, …
    pub(super) fn like(&mut self, name: &str) -> SmolStr {
        let attempt = self.attempts.entry(name.into()).or_default();
        loop {
            *attempt += 1;
            let new = match *attempt {
                primes @ (1 | 2) => format_smolstr!("{name}{}", "'".repeat(primes as usize)),
                number => format_smolstr!("{name}{number}"),
            };
            if self.taken.insert(new.clone()) {
                return new;
            }
        }
    }
}

impl<'a> Printer<'a> {
    pub(super) fn new(term: &'a Term) -> Self {
        let mut binders = vec![NEVER; term.nodes.len()];
        term.uses().for_each(|(at, binder)| binders[at] = binder as u32);
        Self { term, renamed: renamings(term, &binders), binders, shows_annotations: false }
    }

    /// Of the binder or the bound variable at `at`.
    pub(super) fn name(&self, at: At) -> &str {
        let at = if let Node::Bound(_) = self.term.nodes[at] { self.binders[at] as At } else { at };
        self.renamed.get(&at).or(self.term.nodes[at].binder().map(|binder| &binder.name)).map_or("", |name| name)
    }

    /// The part at `at`, elided past `most` bytes.
    pub(super) fn text(&self, at: At, most: usize) -> String {
        self.marked_text(at, None, most).0
    }

    /// Also gives the range of the part at `mark`.
    pub(super) fn marked_text(&self, at: At, mark: Option<At>, most: usize) -> (String, Option<TextRange>) {
        let (mut out, mut pieces) = (String::new(), vec![Piece::Term(at, Tightness::Open)]);
        // Where the mark begins, and how many pieces are left when it ends.
        let (mut open_mark, mut range) = (None, None);
        while let Some(piece) = pieces.pop().filter(|_| out.len() <= most) {
            match piece {
                Piece::Text(text) => out += text,
                Piece::Term(at, needed) => {
                    if tightness(&self.term.nodes[at]) < needed {
                        out.push('(');
                        pieces.push(Piece::Text(")"));
                    }
                    if mark == Some(at) {
                        open_mark = Some((TextSize::of(&out), pieces.len()));
                    }
                    let first = pieces.len();
                    self.start(at, &mut out, &mut pieces);
                    pieces[first..].reverse();
                }
            }
            if let Some((start, _)) = open_mark.take_if(|(_, left)| *left == pieces.len() && out.len() <= most) {
                range = Some(TextRange::new(start, TextSize::of(&out)));
            }
        }
        (elided(out, most), range)
    }

    /// Writes the start of the node, and adds the rest in order.
    fn start(&self, at: At, out: &mut String, rest: &mut Vec<Piece>) {
        use {Piece::*, Tightness::*};
        let (node, second) = (&self.term.nodes[at], || self.term.second(at));
        match node {
            Node::Bound(_) => *out += self.name(at),
            Node::Free(_) | Node::Defined(_) => out.extend(node.outer_name()),
            Node::Int(value) => _ = write!(out, "{value}"),
            Node::Bool(truth) => *out += if *truth { "#t" } else { "#f" },
            Node::Lambda(binder) => {
                out.extend(["\\", self.name(at)]);
                out.extend(binder.annotation.iter().filter(|_| self.shows_annotations).flat_map(|ty| [": ", ty]));
                rest.extend([Text(". "), Term(at + 1, Open)]);
            }
            Node::Let(_) => {
                out.extend(["let ", self.name(at), " = "]);
                rest.extend([Term(at + 1, Open), Text(" in "), Term(second(), Open)]);
            }
            Node::Apply => rest.extend([Term(at + 1, Application), Text(" "), Term(second(), Atom)]),
            Node::Operator(Operator::Tuple(_)) => {
                let separator = |child: At| Text(if child == at + 1 { "(" } else { ", " });
                rest.extend(self.term.children(at).flat_map(|child| [separator(child), Term(child, Open)]));
                rest.push(Text(")"));
            }
            Node::Operator(Operator::Field(field)) => {
                _ = write!(out, "#{field} ");
                rest.push(Term(at + 1, Atom));
            }
            Node::Operator(operator) if let Some(sign) = operator.sign() => {
                let right = if *operator == Operator::Multiply { Application } else { Product };
                rest.extend([Term(at + 1, tightness(node)), Text(" "), Text(sign), Text(" "), Term(second(), right)]);
            }
            Node::Operator(operator) => {
                out.extend(operator.word());
                rest.extend(self.term.children(at).flat_map(|child| [Text(" "), Term(child, Atom)]));
            }
        }
    }
}

/// The whole term, elided past `most` bytes.
pub(super) fn text(term: &Term, most: usize) -> String {
    Printer::new(term).text(0, most)
}
