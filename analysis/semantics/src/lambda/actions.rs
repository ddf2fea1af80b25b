//! The code actions: one step of beta or of eta, and a new name for a binder.

use cutaway_syntax::{SyntaxKind, TextRange};

use super::describe::{Focus, focus};
use super::predefined::unfolded;
use super::print::{FreshNames, Printer, Tightness, tightness};
use super::read::{Side, body};
use super::rewrite::{Contraction, beta_redex, contracted, eta_reduced, replaced};
use super::term::{At, Meaning, Node, Term};
use crate::Fix;
use crate::db::{Db, Item};
use crate::scope::{Namespace, file_scope};

/// The longest text that an action writes.
const MOST_BYTES: usize = 1 << 20;

pub(super) fn refactorings(db: &dyn Db, item: Item, range: TextRange) -> Vec<Fix> {
    let body = body(db, item);
    let Some((side, focus)) = focus(&body.sides, range.start()).filter(|_| body.errors.is_empty()) else {
        return Vec::new();
    };
    let (place, term) = (Place { db, item, side }, &side.term);
    // From the innermost out.
    let around = || (0..term.nodes.len()).rev().filter(|&at| term.sites[at].range.contains_range(range)).take(64);
    let beta = around().find_map(|at| place.beta(at));
    let eta = around().find_map(|at| place.rewrite("Eta-reduce", at, &eta_reduced(term, at)?));
    [beta, eta, place.rename(focus, body.sides.len())].into_iter().flatten().collect()
}

struct Place<'a> {
    db: &'a dyn Db,
    item: Item,
    side: &'a Side,
}

impl Place<'_> {
    fn beta(&self, at: At) -> Option<Fix> {
        let term = &self.side.term;
        let unfolded = match &term.nodes[at..] {
            [Node::Apply, Node::Defined(defined), ..] => {
                Some(replaced(term, at + 1, &self.written_out(at + 1, defined.meaning)?))
            }
            _ => None,
        };
        let term = unfolded.as_ref().unwrap_or(term);
        beta_redex(term, at)?;
        let Contraction::To(new) = contracted(term, at)? else { return None };
        self.rewrite("Beta-reduce here", at, &new)
    }

    /// The term behind the name at `at`, if each of its own names would mean the same there.
    fn written_out(&self, at: At, meaning: Meaning) -> Option<Term> {
        let (term, scope) = (&self.side.term, file_scope(self.db, self.item.file(self.db)));
        let written = unfolded(self.db, meaning, term.sites[at])?.into_owned();
        let defined_at = if let Meaning::Item(item) = meaning { scope.position(item)? } else { 0 };
        let (here, definitions) =
            (scope.position(self.item)?, |name, before| scope.declared_before(Namespace::Value, name, before));
        let bound: rustc_hash::FxHashSet<&str> =
            term.binders_around(at).filter_map(|at| Some(&*term.nodes[at].binder()?.name)).collect();
        let keeps_meaning =
            |name| !bound.contains(name) && definitions(name, defined_at).len() == definitions(name, here).len();
        written.nodes.iter().filter_map(Node::outer_name).all(keeps_meaning).then(|| written.clone())
    }

    /// Writes `new` in the place of the part at `at`.
    fn rewrite(&self, title: &str, at: At, new: &Term) -> Option<Fix> {
        let (root, range) = (self.item.source(self.db).syntax.root(), self.side.term.sites[at].range);
        let whole = replaced(&self.side.term, at, new);
        let mut printer = Printer::new(&whole);
        printer.shows_annotations = true;
        let text = Some(printer.text(at, MOST_BYTES)).filter(|text| text.len() <= MOST_BYTES)?;
        let node = root.covering_element(range).ancestors().next()?;
        let parent = node.parent()?.kind();
        let needed = match (node.kind(), node.text_range() == range) {
            // The first applications of a longer row.
            (SyntaxKind::ApplyExpr, false) => Tightness::Application,
            // A later parameter or binding has no text of its own to replace.
            (_, false) => return None,
            _ if matches!(parent, SyntaxKind::ApplyExpr | SyntaxKind::PrefixExpr | SyntaxKind::SelectExpr) => {
                Tightness::Atom
            }
            _ if parent == SyntaxKind::BinaryExpr => Tightness::Application,
            _ => Tightness::Open,
        };
        // Names and a `=` at the start of an item would make a definition of a claim.
        let body = body(self.db, self.item);
        let starts_claim = body.name.is_none() && body.sides.len() > 1 && body.sides[0].range.contains_range(range);
        let own = tightness(&new.nodes[0]);
        let edit = match node.parent().filter(|_| parent == SyntaxKind::ParenExpr && node.text_range() == range) {
            Some(_) if starts_claim => (range, text),
            Some(parenthesised) if own == Tightness::Atom && self.is_spaced(parenthesised.text_range()) => {
                (parenthesised.text_range(), text)
            }
            _ if own < needed || starts_claim || !self.is_spaced(range) => (range, format!("({text})")),
            _ => (range, text),
        };
        Some(Fix { title: title.to_owned(), edits: vec![edit] })
    }

    /// Whether a word can take the place of `range` without running into its neighbours.
    fn is_spaced(&self, range: TextRange) -> bool {
        let text = self.item.source(self.db).syntax.root().to_string();
        let (before, after) = (&text[..range.start().into()], &text[range.end().into()..]);
        !before.ends_with(cutaway_syntax::is_name_letter) && !after.starts_with(cutaway_syntax::is_name_letter)
    }

    fn rename(&self, focus: Focus, sides: usize) -> Option<Fix> {
        let term = &self.side.term;
        let binder = match focus {
            Focus::Binder(at) => at,
            Focus::Node(at) => term.uses().find(|&(used_at, _)| used_at == at)?.1,
        };
        let (old, range) = (&term.nodes[binder].binder()?.name, *self.side.binders.get(&binder)?);
        // A parameter of an item that makes claims is used in those too, and is for the editor's own Rename.
        if sides > 1 && !self.side.range.contains_range(range) {
            return None;
        }
        let new = FreshNames::unlike(term).like(old);
        let uses = term.uses().filter(|&(_, bound_by)| bound_by == binder).map(|(at, _)| term.sites[at].range);
        let edits = [range].into_iter().chain(uses).map(|range| (range, new.to_string())).collect();
        Some(Fix { title: format!("Rename `{old}` to `{new}`, which captures nothing"), edits })
    }
}
