//! Describes a candidate by numbers, for the ranking model. None of them is a name or a text of the program.
//!
//! The model knows a feature by its position, so any change here means training it again.

use super::{Candidate, Class, ExprTree, Form, Inquiry, Origin};
use crate::{Code, Item};

const FORMS: usize = Form::Other as usize + 1;
const CLASSES: usize = Class::Other as usize + 1;
const ORIGINS: usize = Origin::Primitive as usize + 1;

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

impl<T: ExprTree> Inquiry<T> {
    pub(crate) fn features(&self, candidate: &Candidate<T::Expr>, tree_of: impl Fn(Item) -> Option<T>) -> Vec<f32> {
        let earlier = candidate.earlier.and_then(|(item, _)| tree_of(item));
        let mut row = Row::default();
        self.of_trial(candidate, &mut row);
        self.of_place(earlier.as_ref().unwrap_or(&self.tree), candidate, &mut row);
        self.of_error(candidate.earlier.map_or(candidate.expr, |(_, name)| name), &mut row);
        self.of_role(earlier.as_ref().unwrap_or(&self.tree), candidate, &mut row);
        row.0
    }

    /// What the expression is to the code around it, and how far that code agrees with it.
    fn of_role(&self, tree: &T, candidate: &Candidate<T::Expr>, row: &mut Row) {
        let expr = candidate.expr;
        let odd_one = self.odd_one.filter(|_| candidate.earlier.is_none());
        row.flags([
            self.odd_one.is_some(),
            odd_one.is_some_and(|odd| odd.member == expr),
            odd_one.is_some_and(|odd| tree.ancestors(expr).any(|outer| outer == odd.member)),
        ]);

        let parent = tree.parent(expr);
        let siblings = parent.map(|parent| tree.children(parent)).unwrap_or_default();
        let of_class =
            |class: Class| siblings.iter().filter(|&&it| it != expr && tree.class(it) == Some(class)).count();
        row.counts([of_class(candidate.verdict.found.class), of_class(candidate.verdict.needed.class)]);

        let names = |whole: T::Expr, origin: Origin| {
            let is_such = |part: &T::Expr| tree.form(*part) == Form::Name && tree.origin(*part) == Some(origin);
            tree.descendants(whole).filter(is_such).count()
        };
        row.counts(
            [Origin::Recursion, Origin::Parameter, Origin::Let, Origin::Pattern].map(|origin| names(expr, origin)),
        );
        row.counts([parent.map_or(0, |parent| names(parent, Origin::Recursion))]);

        // How far it is from giving its function's result, and from the `let` that names it.
        let is_passed_on =
            |outer: &T::Expr| matches!(tree.form(*outer), Form::Let | Form::Match | Form::If | Form::Sequence);
        let user = tree.ancestors(expr).skip(1).find(|outer| !is_passed_on(outer));
        row.one_of(FORMS, user.map(|user| tree.form(user) as usize));
        row.counts([
            tree.ancestors(expr).skip(1).filter(|&outer| tree.form(outer) == Form::Function).count(),
            tree.ancestors(expr).skip(1).take_while(|outer| !is_passed_on(outer)).count(),
        ]);

        // Whether the mistake can lie further in, and how the candidates nearest to it fared.
        let peers = self.candidates.iter().filter(|it| it.earlier.map(|it| it.0) == candidate.earlier.map(|it| it.0));
        let inside = peers.clone().filter(|it| it.expr != expr && candidate.range.contains_range(it.range));
        let is_as_good = |it: &&Candidate<T::Expr>| it.errors_left.len() <= candidate.errors_left.len();
        let is_alike = |it: &&Candidate<T::Expr>| {
            it.verdict.found.class == candidate.verdict.found.class
                && it.verdict.needed.class == candidate.verdict.needed.class
        };
        row.counts([
            inside.clone().count(),
            inside.clone().filter(is_as_good).count(),
            inside.filter(|it| it.verdict.errors_inside == 0).count(),
            peers.filter(is_alike).count(),
        ]);
    }

    fn of_trial(&self, Candidate { expr, earlier, errors_left, verdict, .. }: &Candidate<T::Expr>, row: &mut Row) {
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
        let is_repaired = |expr: T::Expr| earlier.is_none() && self.repaired.contains(&expr);
        row.flags([
            !self.repaired.is_empty(),
            is_repaired(*expr),
            earlier.is_none() && self.tree.parent(*expr).is_some_and(is_repaired),
        ]);
    }

    fn of_place(&self, tree: &T, candidate: &Candidate<T::Expr>, row: &mut Row) {
        let (expr, parent, children) = (candidate.expr, tree.parent(candidate.expr), tree.children(candidate.expr));
        let grandparent = parent.and_then(|parent| tree.parent(parent));
        for relative in [Some(expr), parent, grandparent, children.first().copied(), children.last().copied()] {
            row.one_of(FORMS, relative.map(|it| tree.form(it) as usize));
        }
        for relative in [Some(expr), parent, children.last().copied()] {
            row.one_of(CLASSES, relative.and_then(|it| tree.class(it).map(|it| it as usize)));
        }
        row.one_of(ORIGINS, tree.origin(expr).map(|it| it as usize));
        row.one_of(ORIGINS, parent.and_then(|parent| tree.origin(parent)).map(|it| it as usize));
        let siblings = parent.map(|parent| tree.children(parent)).unwrap_or_default();
        let position = siblings.iter().position(|&it| it == expr).unwrap_or_default();
        row.counts([
            tree.size(expr),
            parent.map_or(0, |it| tree.size(it)),
            tree.expr_count(),
            tree.ancestors(expr).count(),
        ]);
        row.counts([children.len(), position, siblings.len() - position]);

        // How many of its relatives take part too, and how many other uses of its name do not, and so agree.
        let peers = self.candidates.iter().filter(|it| it.earlier.map(|it| it.0) == candidate.earlier.map(|it| it.0));
        let is_peer = |expr: &&T::Expr| peers.clone().any(|it| it.expr == **expr);
        let is_leaf = |expr: T::Expr| !tree.children(expr).iter().any(|it| is_peer(&it));
        let uses = tree.uses_of_name(expr);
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
        let unused = tree.unused_variables();
        let function = tree.ancestors(expr).find(|&it| tree.form(it) == Form::Function);
        let scopes = [Some(expr), parent, function].map(|it| it.map(|it| tree.range(it)).unwrap_or_default());
        row.counts(scopes.map(|scope| unused.iter().filter(|&&it| scope.contains_range(it)).count()));
    }

    /// `expr` is in the item that has the error.
    fn of_error(&self, expr: T::Expr, row: &mut Row) {
        let (tree, site) = (&self.tree, self.site);
        let above_site: Vec<T::Expr> = tree.ancestors(site).collect();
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
        row.one_of(FORMS, Some(tree.form(site) as usize));
        row.one_of(FORMS, tree.parent(site).map(|parent| tree.form(parent) as usize));
        row.one_of(CLASSES, tree.class(site).map(|it| it as usize));
    }
}
