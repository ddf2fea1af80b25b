//! SCHEME/R: types are reconstructed for one group of definitions at a time, on the shared table and unifier.
//!
//! A group never reads what others have made of a weak variable. It lists its own demands, which `settle` brings
//! together, so that an edit checks no group again for their sake.

mod blame;
mod bounds;
mod display;
mod generalise;
mod infer;
mod settle;

use indexmap::IndexMap;
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;

use self::bounds::{Bound, Constraint, Formula, Formulas, Solver};
pub(super) use self::display::Reading;
use self::generalise::Limits;
use self::infer::{Binding, Bindings, Inference, MAX_NODES};
pub(super) use self::settle::settled;
use super::file::{leader, members};
use super::hir::{ExprId, Role, Shape as Written, Type};
use super::probability::Probability;
use super::read::body;
use crate::blame::Verdict;
use crate::db::{Db, File, Item};
use crate::scope::file_scope;
use crate::types::{Builtin, Scheme, Shape, Table, Ty, Weak};
use crate::{Code, Diagnostic, Site};

#[derive(Debug, Clone, PartialEq)]
struct Signature {
    bundle: Scheme,
    limits: Limits,
    is_imperative: bool,
}

#[derive(Default)]
struct Member {
    /// The type and the bound of each.
    exprs: ArenaMap<ExprId, (Ty, Formula)>,
    variables: Bindings,
    own: Option<Binding>,
    signature: Option<Signature>,
    diagnostics: Vec<Diagnostic>,
}

#[derive(Default)]
struct Group {
    table: Table,
    formulas: Formulas,
    constraints: Vec<Constraint>,
    members: FxHashMap<Item, Member>,
    /// The name of each weak variable that is left in the table.
    weak: IndexMap<Ty, Weak>,
    /// What it needs the weak variables of other groups to be.
    demands: Vec<(Weak, Scheme, Site)>,
    weak_limits: Vec<(Weak, Bound<Weak>)>,
}

#[salsa::tracked(returns(copy))]
fn has_probability(db: &dyn Db, item: Item) -> bool {
    fn within(Type(shape, parts): &Type) -> bool {
        matches!(shape, Written::Procedure(Probability::Below(_))) || parts.iter().any(within)
    }
    body(db, item).written.as_ref().is_some_and(within)
}

#[salsa::tracked(returns(copy))]
fn has_probabilities(db: &dyn Db, file: File) -> bool {
    file_scope(db, file).items().iter().any(|&item| has_probability(db, item))
}

#[salsa::tracked(no_eq)]
fn infer_group(db: &dyn Db, leader: Item) -> Group {
    infer(db, leader, None).0
}

#[salsa::tracked]
fn signature(db: &dyn Db, item: Item) -> Option<Signature> {
    infer_group(db, leader(db, item)).members.get(&item)?.signature.clone()
}

pub(super) fn diagnostics(db: &dyn Db, item: Item) -> Vec<Diagnostic> {
    let settled = settled(db, item.file(db));
    let own = if settled.is_checked(item) { &blame::blamed(db, item)[..] } else { &[] };
    own.iter().chain(settled.errors.get(&item).into_iter().flatten()).cloned().collect()
}

/// With a gap in the place of one expression, it also tells how that expression fits what the rest needs there.
fn infer(db: &dyn Db, leader: Item, gap: Option<(Item, ExprId)>) -> (Group, Option<Verdict>) {
    let valued = members(db, leader).iter().filter_map(|&item| Some((item, body(db, item), body(db, item).value?)));
    let (valued, mut table): (Vec<_>, _) = (valued.collect(), Table::default());
    let certain = (!has_probabilities(db, leader.file(db))).then(|| table.apply(Builtin::Unit, &[]));
    let (formulas, constraints, pending, group, imported, member) = Default::default();
    let (item, body, gap) = (leader, body(db, leader), gap.map(|(item, expr)| (item, expr, None)));
    let mut this = Inference {
        db,
        table,
        formulas,
        constraints,
        pending,
        certain,
        group,
        imported,
        imperative_mentions: 0,
        item,
        body,
        member,
        gap,
    };
    this.table.enter_level();

    // For each member, the type to check it at, and the variables that an `assume` says are generic.
    let mut plans = Vec::new();
    for &(item, body, value) in &valued {
        let written = body.written.as_ref().filter(|_| body.role == Role::Assumption);
        let generic: Vec<_> = (0..written.map_or(0, |it| it.head().1)).map(|_| this.table.variable()).collect();
        let [inside, outside] = match written {
            Some(written) => [false, true].map(|is_trusted| this.written(written, &generic, is_trusted)),
            None => [this.outline(body, value); 2],
        };
        this.group.insert(item, outside);
        plans.push((inside, generic));
    }
    let (mut out, mut sides) = (Group::default(), Vec::new());
    for (&(item, body, value), &(ty, _)) in valued.iter().zip(&plans) {
        (this.item, this.body) = (item, body);
        sides.push((this.group[&item], body.is_value(value, true), this.check(value, ty)));
        out.members.insert(item, std::mem::take(&mut this.member));
    }
    let verdict = this.fill_gap(&mut out.members);
    this.table.leave_level();
    let generics = this.generalise(0, this.imperative_mentions > 0, &mut sides);

    let mut names = WeakNames { leader, names: IndexMap::new() };
    for (&weak, &(ty, _)) in &this.imported {
        if matches!(this.table.shape(ty), Shape::Variable { .. }) {
            names.names.entry(this.table.find(ty)).or_insert(weak);
        }
    }
    let (table, mut export) =
        (&this.table, |ty: Ty| Scheme::with_weak(&this.table, &[ty], &mut |it| names.of(&this.table, it)));
    for (((&(item, body, _), (_, generic_variables)), generic), &(ty, _, bound)) in
        valued.iter().zip(plans).zip(generics).zip(&sides)
    {
        let (member, place) = (out.members.entry(item).or_default(), body.name.as_ref().map_or(body.range, |it| it.1));
        if table.len() > MAX_NODES || table.is_too_large(ty) {
            member.diagnostics = vec![Diagnostic::error(Code::TooLarge, place, "a type here has over 1,000,000 parts")];
            continue;
        }
        let is_free = |&ty: &Ty| matches!(table.shape(ty), Shape::Variable { .. }) && !table.is_weak(ty);
        let free = rustc_hash::FxHashSet::from_iter(
            generic_variables.iter().filter(|it| is_free(it)).map(|&it| table.find(it)),
        );
        if free.len() < generic_variables.len() {
            member.diagnostics.push(Diagnostic::error(
                Code::TypeMismatch,
                place,
                "this value is less general than its type says",
            ));
        }
        member.signature = Some(Signature {
            bundle: export(generic.bundle),
            limits: generic.limits.clone(),
            is_imperative: generic.is_imperative,
        });
        member.own = Some(Binding { ty, generic: Some(generic), bound });
    }
    out.demands = this.imported.iter().map(|(&weak, &(ty, site))| (weak, export(ty), site)).collect();
    let mut solver = Solver::new(table, &this.formulas, &this.pending, &|_| true);
    for &(variable, _) in &this.pending {
        let limit =
            solver.limit(variable).substitute(|other| names.of(table, other).map(Bound::variable).unwrap_or_default());
        out.weak_limits.extend(names.of(table, variable).map(|weak| (weak, limit)));
    }
    this.table.shrink_to_fit();
    (
        Group { table: this.table, formulas: this.formulas, constraints: this.constraints, weak: names.names, ..out },
        verdict,
    )
}

struct WeakNames {
    leader: Item,
    names: IndexMap<Ty, Weak>,
}

impl WeakNames {
    fn of(&mut self, table: &Table, variable: Ty) -> Option<Weak> {
        let next = Weak { item: self.leader, index: self.names.len() as u32, horizon: self.leader };
        table.is_weak(variable).then(|| *self.names.entry(table.find(variable)).or_insert(next))
    }
}
