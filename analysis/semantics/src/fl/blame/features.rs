//! Describes a candidate by numbers, for the ranking model. None of them is a name or a text of the program.
//!
//! The model knows a feature by its position, so any change here means training it again.

use super::search::Candidate;
use super::tree::Tree;
use crate::db::Db;
use crate::fl::hir::{Expr, ExprId, Pat, PatId};
use crate::fl::inference::infer;
use crate::fl::inference::trial::{Class, Sketch};
use crate::fl::resolve::Resolution;
use crate::fl::signature::signature;
use crate::{Code, Diagnostic};

const FORMS: usize = 16;
const CLASSES: usize = Class::Other as usize + 1;
const ORIGINS: usize = 7;

pub(super) struct Conflict<'a> {
    pub(super) db: &'a dyn Db,
    pub(super) tree: &'a Tree<'a>,
    pub(super) errors: &'a [Diagnostic],
    /// Where the first error was found.
    pub(super) site: ExprId,
    pub(super) candidates: &'a [Candidate],
    /// The expressions that a checked quick fix changes.
    pub(super) repaired: &'a [ExprId],
}

#[derive(Default)]
struct Row(Vec<f32>);

impl Row {
    fn counts(&mut self, counts: impl IntoIterator<Item = usize>) {
        self.0.extend(counts.into_iter().map(|count| count as f32));
    }

    fn flags(&mut self, flags: impl IntoIterator<Item = bool>) {
        self.counts(flags.into_iter().map(usize::from));
    }

    fn one_of(&mut self, choices: usize, chosen: Option<usize>) {
        self.flags((0..choices).map(|choice| Some(choice) == chosen));
    }
}

fn form(tree: &Tree<'_>, expr: ExprId) -> usize {
    match tree.kind(expr) {
        Expr::Literal(_) => 0,
        Expr::Name(_) => 1,
        Expr::Apply { .. } if tree.is_infix(expr) => 2,
        Expr::Apply { .. } => 3,
        Expr::Construct { argument: None, .. } => 4,
        Expr::Construct { .. } => 5,
        Expr::Tuple(_) => 6,
        Expr::List(elements) if elements.is_empty() => 7,
        Expr::List(_) => 8,
        Expr::Let { .. } => 9,
        Expr::Fun { .. } | Expr::Function(_) => 10,
        Expr::Match { .. } => 11,
        Expr::If { else_branch: Some(_), .. } => 12,
        Expr::If { .. } => 13,
        Expr::Sequence(_) => 14,
        _ => 15,
    }
}

fn class(tree: &Tree<'_>, expr: ExprId) -> Option<usize> {
    Some(Sketch::of(&tree.inferred.table, *tree.inferred.expr_types.get(expr)?).class as usize)
}

/// Of a name, or of the function that is applied.
fn meaning(tree: &Tree<'_>, expr: ExprId) -> Option<Resolution> {
    match tree.kind(expr) {
        Expr::Name(path) => tree.inferred.resolutions.get(*path).copied(),
        Expr::Apply { function, .. } => meaning(tree, *function),
        _ => None,
    }
}

impl Conflict<'_> {
    /// Where the name comes from: a parameter, a `let`, a pattern, the definition itself, the file, or the library.
    fn origin(&self, tree: &Tree<'_>, expr: ExprId) -> Option<usize> {
        Some(match meaning(tree, expr)? {
            Resolution::Local(binder) if tree.inferred.exports.iter().any(|it| it.1 == binder) => 3,
            Resolution::Local(binder) => {
                let binds = |pat: PatId| matches!(tree.body().pats[pat].kind, Pat::Bind(it) if it == binder);
                let binder = tree.ancestors(expr).find_map(|outer| match tree.kind(outer) {
                    Expr::Fun { parameters, .. } => parameters.iter().any(|&it| binds(it)).then_some(0),
                    Expr::Let { bindings, .. } => bindings.list.iter().any(|it| binds(it.pattern)).then_some(1),
                    _ => None,
                });
                binder.unwrap_or(2)
            }
            Resolution::Value(item, _) if item.module(self.db).is_none() => 4,
            Resolution::Value(item, index) => {
                5 + usize::from(signature(self.db, item).values[index as usize].primitive.is_some())
            }
            _ => return None,
        })
    }

    pub(super) fn features(&self, candidate: &Candidate) -> Vec<f32> {
        let earlier = candidate.earlier.map(|(item, _)| Tree::new(infer(self.db, item)));
        let mut row = Row::default();
        self.of_trial(candidate, &mut row);
        self.of_place(earlier.as_ref().unwrap_or(self.tree), candidate, &mut row);
        self.of_error(candidate.earlier.map_or(candidate.expr, |(_, name)| name), &mut row);
        row.0
    }

    fn of_trial(&self, Candidate { expr, earlier, errors_left, verdict }: &Candidate, row: &mut Row) {
        let fewest_left = self.candidates.iter().map(|it| it.errors_left.len()).min().unwrap_or_default();
        row.counts([errors_left.len(), errors_left.len() - fewest_left, self.errors.len(), verdict.errors_inside]);
        row.one_of(CLASSES, Some(verdict.found.class as usize));
        row.one_of(CLASSES, Some(verdict.needed.class as usize));
        row.counts([
            verdict.found.width,
            verdict.needed.width,
            8 + verdict.found.width.min(8) - verdict.needed.width.min(8),
        ]);
        row.flags([
            earlier.is_some(),
            verdict.found.class == verdict.needed.class,
            verdict.error.code == Code::InfiniteType,
        ]);
        let is_repaired = |expr: ExprId| earlier.is_none() && self.repaired.contains(&expr);
        row.flags([
            !self.repaired.is_empty(),
            is_repaired(*expr),
            earlier.is_none() && self.tree.parent(*expr).is_some_and(is_repaired),
        ]);
    }

    fn of_place(&self, tree: &Tree<'_>, candidate: &Candidate, row: &mut Row) {
        let (expr, parent, children) = (candidate.expr, tree.parent(candidate.expr), tree.children(candidate.expr));
        let grandparent = parent.and_then(|parent| tree.parent(parent));
        for relative in [Some(expr), parent, grandparent, children.first().copied(), children.last().copied()] {
            row.one_of(FORMS, relative.map(|it| form(tree, it)));
        }
        for relative in [Some(expr), parent, children.last().copied()] {
            row.one_of(CLASSES, relative.and_then(|it| class(tree, it)));
        }
        row.one_of(ORIGINS, self.origin(tree, expr));
        row.one_of(ORIGINS, parent.and_then(|parent| self.origin(tree, parent)));
        let siblings = parent.map(|parent| tree.children(parent)).unwrap_or_default();
        let position = siblings.iter().position(|&it| it == expr).unwrap_or_default();
        row.counts([
            tree.size(expr),
            parent.map_or(0, |it| tree.size(it)),
            tree.body().exprs.len(),
            tree.ancestors(expr).count(),
        ]);
        row.counts([children.len(), position, siblings.len() - position]);

        // How many of its relatives take part too, and how many other uses of its name do not, and so agree.
        let peers = self.candidates.iter().filter(|it| it.earlier.map(|it| it.0) == candidate.earlier.map(|it| it.0));
        let is_peer = |expr: &&ExprId| peers.clone().any(|it| it.expr == **expr);
        let is_leaf = |expr: ExprId| !tree.children(expr).iter().any(|it| is_peer(&it));
        let name = meaning(tree, expr);
        let uses = tree
            .body()
            .exprs
            .iter()
            .filter(|(id, it)| matches!(it.kind, Expr::Name(_)) && name.is_some() && meaning(tree, *id) == name);
        let uses: Vec<ExprId> = uses.map(|(id, _)| id).collect();
        let conflicting = uses.iter().filter(is_peer).count();
        row.counts([
            children.iter().filter(is_peer).count(),
            siblings.iter().filter(is_peer).count(),
            conflicting,
            uses.len() - conflicting,
        ]);
        let starts = Vec::from_iter(peers.clone().filter(|it| is_leaf(it.expr)).map(|it| tree.range(it.expr).start()));
        let before = starts.iter().filter(|&&start| start < tree.range(expr).start()).count();
        row.counts([self.candidates.len(), starts.len(), before, starts.len() - before]);

        // A variable that nothing uses is a sign of unfinished code, around it or inside it.
        let unused =
            tree.inferred.variables.iter().filter(|(_, it)| !it.is_used).map(|(id, _)| tree.body().binders[id].range);
        let function = tree.ancestors(expr).find(|&it| matches!(tree.kind(it), Expr::Fun { .. }));
        let scopes = [Some(expr), parent, function].map(|it| it.map(|it| tree.range(it)).unwrap_or_default());
        let unused = Vec::from_iter(unused);
        row.counts(scopes.map(|scope| unused.iter().filter(|&&it| scope.contains_range(it)).count()));
    }

    /// `expr` is in the item that has the error.
    fn of_error(&self, expr: ExprId, row: &mut Row) {
        let (tree, site) = (self.tree, self.site);
        let above_site: Vec<ExprId> = tree.ancestors(site).collect();
        let meeting = tree
            .ancestors(expr)
            .enumerate()
            .find_map(|(up, it)| Some((up, above_site.iter().position(|&other| other == it)?)));
        let (up, down) = meeting.unwrap_or((99, 99));
        let is_exact = tree.range(site) == self.errors[0].range;
        row.counts([up, down, up + down]);
        row.flags([
            is_exact,
            tree.range(expr).start() < tree.range(site).start(),
            self.errors[0].code == Code::InfiniteType,
        ]);
        row.one_of(FORMS, Some(form(tree, site)));
        row.one_of(FORMS, tree.parent(site).map(|parent| form(tree, parent)));
        row.one_of(CLASSES, class(tree, site));
    }
}
