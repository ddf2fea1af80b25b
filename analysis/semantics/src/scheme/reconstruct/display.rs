//! Reconstructed types as text, with the reliabilities that their constraints give.

use cutaway_lowering::deeper;
use rustc_hash::FxHashMap;

use super::bounds::{Bound, Constraint, Formula, Formulas, Solver};
use super::infer::Binding;
use super::{Group, infer_group, settled};
use crate::db::{Db, Item};
use crate::prose::elided;
use crate::scheme::describe::{Subject, Typed};
use crate::scheme::probability::Probability;
use crate::types::{Builtin, Head, Shape, Table, Ty, TypeId, Weak, variable_name};

/// Names the variables of several types alike.
pub(super) struct Printer<'a> {
    db: &'a dyn Db,
    table: &'a Table,
    solver: Option<&'a mut dyn FnMut(Ty) -> Probability>,
    names: FxHashMap<Ty, String>,
    weak_count: usize,
    /// The variables of the type that is being written, in order.
    met: indexmap::IndexSet<Ty>,
}

impl<'a> Printer<'a> {
    pub(super) fn new(db: &'a dyn Db, table: &'a Table) -> Self {
        Self { db, table, solver: None, names: FxHashMap::default(), weak_count: 0, met: Default::default() }
    }

    pub(super) fn text(&mut self, ty: Ty, quantified: &[Ty], most: usize) -> String {
        let mut out = String::new();
        self.met.clear();
        self.write(ty, &mut out, most);
        let quantified = rustc_hash::FxHashSet::from_iter(quantified);
        let listed: Vec<_> = self.met.iter().filter(|it| quantified.contains(it)).map(|it| &*self.names[it]).collect();
        elided(if listed.is_empty() { out } else { format!("(generic ({}) {out})", listed.join(" ")) }, most)
    }

    fn write(&mut self, ty: Ty, out: &mut String, most: usize) {
        let (head, parts) = match self.table.shape(ty) {
            _ if out.len() > most => return,
            Shape::Variable { unknown: true, .. } => return out.push('_'),
            Shape::Variable { .. } => {
                let (variable, letters) = (self.table.find(ty), self.names.len() - self.weak_count);
                self.met.insert(variable);
                let name = self.names.entry(variable).or_insert_with(|| {
                    match self.table.is_weak(ty) && self.solver.is_some() {
                        true => format!("_weak{}", (self.weak_count += 1, self.weak_count).1),
                        false => variable_name(letters),
                    }
                });
                return out.push_str(name);
            }
            Shape::Apply(head, parts) => (head, parts),
        };
        *out += match head {
            Head::Procedure => "(->",
            Head::Record(_) => "(recordof",
            Head::Tuple => "(pairof",
            Head::Cell => "(cellof",
            Head::Named(TypeId::Builtin(Builtin::List)) => "(listof",
            Head::Named(TypeId::Builtin(Builtin::Unit)) => return *out += "unit",
            Head::Named(TypeId::Builtin(Builtin::Bool)) => return *out += "bool",
            Head::Named(TypeId::Builtin(Builtin::Int)) => return *out += "int",
            Head::Symbol => return *out += "sym",
            _ => return *out += "string",
        };
        let bound = self.solver.as_mut().filter(|_| head == Head::Procedure).map(|solve| solve(parts[1]));
        out.extend(bound.filter(|it| *it != Probability::Certain).map(|bound| format!(" {bound}")));
        let fields = if let Head::Record(fields) = head { self.db.field_lists().names(fields) } else { Vec::new() };
        let mut write = |before: &str, part: Ty, after: &str| {
            *out += before;
            deeper(|| self.write(part, out, most));
            *out += after;
        };
        match head {
            Head::Procedure => {
                parts[2..].iter().enumerate().for_each(|(at, &part)| write(if at == 0 { " (" } else { " " }, part, ""));
                write(if parts.len() == 2 { " () " } else { ") " }, parts[0], "");
            }
            Head::Record(_) => fields.iter().for_each(|(name, at)| write(&format!(" ({name} "), parts[*at], ")")),
            _ => parts.iter().for_each(|&part| write(" ", part, "")),
        }
        out.push(')');
    }
}

/// A group's types, with its weak variables as the whole file has settled them.
pub(in crate::scheme) struct Reading<'db> {
    db: &'db dyn Db,
    group: &'db Group,
    table: Table,
    formulas: Formulas,
    constraints: Vec<Constraint>,
}

impl<'db> Reading<'db> {
    pub(in crate::scheme) fn new(db: &'db dyn Db, leader: Item) -> Option<Self> {
        let settled = Some(settled(db, leader.file(db))).filter(|it| it.is_checked(leader))?;
        let group = infer_group(db, leader);
        let (mut table, mut formulas, mut constraints) =
            (group.table.clone(), group.formulas.clone(), group.constraints.clone());
        let mut open = FxHashMap::<Weak, Ty>::default();
        for (&ty, meaning) in group.weak.iter().filter_map(|(ty, &weak)| Some((ty, settled.meaning(weak)?))) {
            let meant = meaning.instantiate_with(&mut table, false, &mut |table, weak| {
                *open.entry(weak).or_insert_with(|| table.variable())
            });
            _ = table.unify(ty, meant[0]);
        }
        constraints.extend(
            open.into_iter().map(|(weak, ty)| (ty, formulas.known(Bound::constant(settled.reliability(weak))))),
        );
        Some(Self { db, group, table, formulas, constraints })
    }

    /// For each subject of a member, in order.
    pub(in crate::scheme) fn types(&self, subjects: &[(Item, Subject)], most: usize) -> Vec<Option<Typed>> {
        let mut solver = Solver::new(&self.table, &self.formulas, &self.constraints, &|_| false);
        let typed = |&(item, subject): &(Item, Subject)| {
            let member = self.group.members.get(&item)?;
            let own = member.own.as_ref()?;
            let Binding { ty, generic, bound } = match subject {
                Subject::Item => own.clone(),
                Subject::Variable(variable) => member.variables.get(variable)?.clone(),
                Subject::Expr(expr) => {
                    member.exprs.get(expr).map(|&(ty, bound): &(Ty, Formula)| Binding { ty, generic: None, bound })?
                }
            };
            let bound = solver.formula(bound).value();
            let mut solve = |variable: Ty| solver.variable(variable).value();
            let mut printer = Printer { solver: Some(&mut solve), ..Printer::new(self.db, &self.table) };
            // The variables have the names that they have in the whole definition's type.
            printer.text(own.ty, &[], most.min(crate::scheme::READABLE));
            Some(Typed { text: printer.text(ty, &generic.map(|it| it.quantified).unwrap_or_default(), most), bound })
        };
        subjects.iter().map(typed).collect()
    }
}
