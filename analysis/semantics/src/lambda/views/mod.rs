//! The views of a term. Each writes the term's definitions out, so that what it shows stands on its own.

mod cps;
mod derivation;
mod sk;
mod steps;
mod typed;

use cutaway_lowering::MAX_VIEW_BYTES;

use super::print::text;
use super::read::body;
use super::rewrite::{expanded, too_large};
use super::term::{Meaning, Node, Term};
use crate::db::{Db, File, Item};
use crate::language::{OwnView, Shown};
use crate::scope::file_scope;
use crate::{NotCompilable, Site, ViewInfo, ViewLine};

const fn view(names: [&'static str; 5], show: fn(&dyn Db, File, Option<Item>) -> Shown) -> OwnView {
    let [name, title, summary, language, action] = names;
    OwnView { info: ViewInfo { name, title, summary, language, action: Some(action) }, show }
}

pub(super) const VIEWS: &[OwnView] = &[
    view(["steps", "Steps", "the normal-order reduction, a term a line", "lambda", "Show steps"], steps::show),
    view(
        ["derivation", "Derivation", "call by value in big steps, with environments", "lambda", "Show derivation"],
        derivation::show,
    ),
    view(["sk", "S and K", "bracket abstraction, which leaves no variable", "lambda", "Show as S and K"], sk::show),
    view(["cps-term", "CPS term", "the term in continuation-passing style", "lambda", "Show as a CPS term"], cps::show),
    view(["typed", "Typed", "the term in FL, at the type mu X. X -> X", "fl", "Show as typed FL"], typed::show),
];

/// The views that have an order of evaluation.
pub(super) const FOLLOW_STRATEGY: &[&str] = &["steps", "derivation", "cps-term"];

/// A term to show.
struct Subject<'db> {
    name: Option<&'db str>,
    term: Term,
    site: Option<Site>,
}

/// Shows the item; or else the file's terms; or else, if it has none, its definitions.
fn show_each(
    db: &dyn Db,
    chosen: (File, Option<Item>),
    show: impl FnMut(Subject<'_>, &mut Vec<ViewLine>) -> Result<(), NotCompilable>,
) -> Shown {
    show_each_keeping(db, chosen, |_| false, show)
}

/// Like [`show_each`], but some names are not written out.
fn show_each_keeping(
    db: &dyn Db,
    (file, item): (File, Option<Item>),
    keeps: fn(Meaning) -> bool,
    mut show: impl FnMut(Subject<'_>, &mut Vec<ViewLine>) -> Result<(), NotCompilable>,
) -> Shown {
    let items = if item.is_some() { item.as_slice() } else { file_scope(db, file).items() };
    let all =
        items.iter().map(|&item| (item, body(db, item))).filter_map(|(item, body)| Some((item, body, body.term()?)));
    let has_terms = all.clone().any(|(_, body, _)| body.name.is_none());
    let (mut lines, mut size) = (Vec::<ViewLine>::new(), 0);
    for (item, body, term) in all.filter(|(_, body, _)| body.name.is_none() == has_terms) {
        let (name, site) = (body.name.as_ref().map(|(name, _)| &**name), Some(Site { item, range: body.range }));
        let (first, term) = (lines.len(), expanded(db, term, keeps)?);
        size += term.nodes.len();
        show(Subject { name, term, site }, &mut lines)?;
        size += lines[first..].iter().map(|line| line.text.len()).sum::<usize>();
        if size > 2 * MAX_VIEW_BYTES {
            return Err(too_large());
        }
    }
    Ok(lines)
}

/// Sets what follows apart from the lines before it.
fn begin_paragraph(lines: &mut Vec<ViewLine>) {
    lines.extend((!lines.is_empty()).then(|| ViewLine::new(String::new(), None)));
}

impl Subject<'_> {
    /// The line of a translation. A definition's is a comment and a term, since its name may be one that later lines use.
    fn translated(&self, nodes: Vec<Node>) -> impl Iterator<Item = ViewLine> {
        let lines = self.name.map(|name| format!("-- {name}")).into_iter();
        lines.chain([text(&Term::new(nodes, Vec::new()), MAX_VIEW_BYTES)]).map(|line| ViewLine::new(line, self.site))
    }
}
