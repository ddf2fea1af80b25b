//! The view `strictness` and its hover, for any language whose Core marks what a lazy run puts off.

use cutaway_lowering::Strategy;
use cutaway_lowering::core_ir::{ExprKind, Lambda, LocalId, Unit};
use cutaway_lowering::strictness::{Strictness, analyse};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::db::{Db, File, Item};
use crate::language::{OwnView, Shown};
use crate::program::lazy_core;
use crate::scope::file_scope;
use crate::{Diagnostic, Site, Snapshot, ViewInfo, ViewLine};

/// A hover reads at most this many definitions.
const NEAREST: usize = 100;

pub(crate) const VIEW: OwnView = OwnView {
    info: ViewInfo {
        name: "strictness",
        title: "Strictness",
        summary: "which parameters a lazy run evaluates always, maybe or never",
        language: "cutaway-ir",
        action: None,
    },
    show,
};

fn unit_of(db: &dyn Db, item: Item) -> Option<&Unit> {
    let front_end = item.language(db).front_end();
    let has_errors = front_end.check(db, item) && front_end.diagnostics(db, item).iter().any(Diagnostic::is_error);
    (!has_errors).then(|| lazy_core(db, item)).flatten().map(|code| &code.unit)
}

fn letter(strictness: Strictness) -> &'static str {
    match strictness {
        Strictness::Always => "A",
        Strictness::Maybe => "M",
        Strictness::Never => "N",
    }
}

fn show(db: &dyn Db, file: File, _: Option<Item>) -> Shown {
    let coded = file_scope(db, file).items().iter().filter_map(|&item| Some((item, unit_of(db, item)?)));
    let (items, units): (Vec<_>, Vec<_>) = coded.unzip();
    let mut lines = Vec::new();
    for ((&item, unit), demands) in items.iter().zip(&units).zip(analyse(&units, Strictness::Maybe)) {
        let lambdas: FxHashMap<_, _> = unit.functions.iter().map(|(name, lambda)| (name, lambda)).collect();
        for function in item.language(db).front_end().functions(db, item) {
            let Some(lambda) = function.global.as_ref().and_then(|global| lambdas.get(global)) else { continue };
            // A procedure of no parameters has this one in Core.
            let named = curried(unit, lambda).flat_map(|it| &it.parameters).filter(|&&it| unit.locals[it].name != "()");
            let parameters = named.map(|&it| format!(" {} {}", unit.locals[it].name, letter(demands.of(it))));
            let text = format!("{} :{}", function.name, Vec::from_iter(parameters).join(","));
            lines.push(ViewLine::new(text, Some(Site { item, range: function.range })));
        }
    }
    Ok(lines)
}

/// The lambda, and those that hold its further parameters, as when an earlier one is assigned. They share its source.
fn curried<'a>(unit: &'a Unit, lambda: &'a Lambda) -> impl Iterator<Item = &'a Lambda> {
    std::iter::successors(Some(lambda), |outer| {
        let body = &unit.exprs[outer.body];
        let ExprKind::Sequence { result, .. } = body.kind else { return None };
        if let ExprKind::Lambda(inner) = &unit.exprs[result].kind {
            Some(inner).filter(|it| it.range == body.range)
        } else {
            None
        }
    })
}

/// In the innermost lambda around `site` that has one of that name.
fn parameter(unit: &Unit, site: Site, name: &str) -> Option<LocalId> {
    let inner =
        unit.exprs.values().filter_map(|it| if let ExprKind::Lambda(lambda) = &it.kind { Some(lambda) } else { None });
    let around: Vec<&Lambda> =
        inner.chain(unit.functions.iter().map(|(_, it)| it)).filter(|it| it.range.contains_range(site.range)).collect();
    let least = around.iter().map(|lambda| lambda.range.len()).min()?;
    let innermost = around.iter().filter(|lambda| lambda.range.len() == least).flat_map(|lambda| &lambda.parameters);
    let mut named = innermost.copied().filter(|&it| unit.locals[it].name == name);
    named.next().filter(|_| named.next().is_none())
}

impl Snapshot {
    /// Whether the file asks for a lazy run. One in FLK!, the language for comparing strategies, need only leave it open.
    pub fn may_run_lazily(&self) -> bool {
        match self.language().front_end().strategy(self.db(), self.file()) {
            Some(strategy) => strategy != Strategy::Value,
            None => self.language().id() == "flk",
        }
    }

    /// What a lazy run does with the parameter that is defined at `site`, as code with a remark.
    pub fn strictness(&self, site: Site, name: &str) -> Option<String> {
        let (db, language) = (self.db(), self.language());
        language.views().find(|&view| view == VIEW.info.name)?;
        let local = parameter(unit_of(db, site.item)?, site, name)?;
        let (mut items, mut next) = (IndexSet::from([site.item]), 0);
        while let Some(&item) = items.get_index(next).filter(|_| next < NEAREST) {
            items.extend(language.elaborator()?.used_items(db, item));
            next += 1;
        }
        // Callees first, which spares rounds. The item itself is last.
        let units: Vec<_> = items[..next].iter().rev().filter_map(|&item| unit_of(db, item)).collect();
        let assuming = |missing: Strictness| analyse(&units, missing).last().map(|demands| demands.of(local));
        let found = assuming(Strictness::Maybe)?;
        if next < items.len() && assuming(Strictness::Never) != assuming(Strictness::Always) {
            return Some(format!("{name} ?  (it rests on over {NEAREST} definitions; see the view Strictness)"));
        }
        let how_often = ["never", "maybe", "always"][found as usize];
        Some(format!("{name} {}  ({how_often} evaluated)", letter(found)))
    }
}
