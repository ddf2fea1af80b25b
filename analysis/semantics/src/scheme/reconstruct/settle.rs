//! Checks a file's groups in order, and brings together what they need of each weak variable.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bounds::{Bound, Formulas, Solver};
use super::display::Printer;
use super::infer_group;
use crate::db::{Db, File, Item};
use crate::scheme::READABLE;
use crate::scheme::file::groups;
use crate::scheme::probability::Probability;
use crate::scheme::read::body;
use crate::types::{Scheme, Shape, Table, Ty, Weak};
use crate::{Code, Diagnostic};

/// Each group holds its own copy of the types that it uses, so a short file can need gigabytes.
const MAX_NODES_IN_FILE: usize = 16_000_000;

#[derive(Default)]
pub(in crate::scheme) struct Settled {
    table: Table,
    types: FxHashMap<Weak, Ty>,
    /// The first weak variable that is each variable of the table.
    names: FxHashMap<Ty, Weak>,
    reliabilities: FxHashMap<Ty, Probability>,
    pub(super) errors: FxHashMap<Item, Vec<Diagnostic>>,
    faulty: FxHashSet<Item>,
    unchecked: FxHashSet<Item>,
}

#[salsa::tracked(no_eq)]
pub(in crate::scheme) fn settled(db: &dyn Db, file: File) -> Settled {
    let (mut out, mut formulas, mut constraints, mut nodes) = (Settled::default(), Formulas::default(), Vec::new(), 0);
    let mut order = Vec::new();
    for members in &groups(db, file).ordered {
        if nodes > MAX_NODES_IN_FILE {
            if out.unchecked.is_empty() {
                let message = "the types of this file pass 16,000,000 parts in all here, so the rest is not checked";
                out.errors
                    .insert(members[0], vec![Diagnostic::error(Code::TooLarge, body(db, members[0]).range, message)]);
            }
            out.unchecked.extend(members);
            continue;
        }
        let group = infer_group(db, members[0]);
        nodes += group.table.len().saturating_sub(256);
        out.faulty.extend(group.members.iter().filter(|(_, it)| !it.diagnostics.is_empty()).map(|(&item, _)| item));
        let mut ty_of = |table: &mut Table, weak: Weak| *out.types.entry(weak).or_insert_with(|| table.variable());
        order.extend(group.weak.values().map(|&weak| (weak, ty_of(&mut out.table, weak))));
        for (weak, demand, site) in &group.demands {
            let (found, needed) =
                (ty_of(&mut out.table, *weak), demand.instantiate_with(&mut out.table, false, &mut ty_of)[0]);
            if out.table.unify(found, needed).is_err() {
                let mut printer = Printer::new(db, &out.table);
                let [found, needed] = [found, needed].map(|ty| printer.text(ty, &[], READABLE));
                let message =
                    format!("a part of this name's type is `{found}` by its other uses, but `{needed}` is needed here");
                let error = Diagnostic::error(Code::TypeMismatch, site.range, message);
                out.errors.entry(site.item).or_default().push(
                    error.with_note("a definition that makes a cell or uses `cwcc` has one type for all its uses"),
                );
            }
        }
        for (weak, limit) in &group.weak_limits {
            let limit = formulas.known(limit.substitute(|other| Bound::variable(ty_of(&mut out.table, other))));
            constraints.push((ty_of(&mut out.table, *weak), limit));
        }
    }
    let mut solver = Solver::new(&out.table, &formulas, &constraints, &|_| false);
    out.reliabilities = constraints.iter().map(|&(it, _)| (out.table.find(it), solver.variable(it).value())).collect();
    for (weak, ty) in order.into_iter().filter(|&(_, ty)| matches!(out.table.shape(ty), Shape::Variable { .. })) {
        out.names.entry(out.table.find(ty)).or_insert(weak);
    }
    out
}

impl Settled {
    pub(in crate::scheme) fn is_faulty(&self, item: Item) -> bool {
        self.faulty.contains(&item) || self.errors.contains_key(&item)
    }

    pub(super) fn is_checked(&self, item: Item) -> bool {
        !self.unchecked.contains(&item)
    }

    /// What the file has made of it, in terms of the weak variables that are still open.
    pub(super) fn meaning(&self, weak: Weak) -> Option<Scheme> {
        let ty = *self.types.get(&weak).filter(|&&ty| !self.table.is_too_large(ty))?;
        Some(Scheme::with_weak(&self.table, &[ty], &mut |ty| self.names.get(&ty).copied()))
    }

    pub(super) fn reliability(&self, weak: Weak) -> Probability {
        self.types.get(&weak).and_then(|&ty| self.reliabilities.get(&self.table.find(ty))).cloned().unwrap_or_default()
    }
}
