//! The types of one group's expressions. Each check gives the expression's bound on reliability.

use cutaway_lowering::deeper;
use cutaway_syntax::TextRange;
use indexmap::IndexMap;
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::bounds::{Bound, Constraint, Formula, Formulas};
use super::display::Printer;
use super::generalise::Generic;
use super::{Member, signature};
use crate::db::{Db, Item};
use crate::scheme::file::written_type;
use crate::scheme::hir::{Body, Expr, ExprId, Kind, Name, Shape as Written, Target, Type, VariableId};
use crate::scheme::library::Operation;
use crate::scheme::{READABLE, wrong_count};
use crate::types::{Builtin, Clash, Head, Shape, Table, Ty, Weak};
use crate::{Code, Diagnostic, Site};

/// Bounds the time that a group takes, and the depth of every walk of a type.
pub(super) const MAX_NODES: usize = 2_000_000;

pub(super) struct Inference<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) table: Table,
    pub(super) formulas: Formulas,
    /// Every constraint, and those that no `let` has taken yet.
    pub(super) constraints: Vec<Constraint>,
    pub(super) pending: Vec<Constraint>,
    /// Without any probability in the file, every reliability is this one node.
    pub(super) certain: Option<Ty>,
    /// The type that each member of the group has inside it.
    pub(super) group: FxHashMap<Item, Ty>,
    /// The weak variables of other groups, each with the name that brought it here.
    pub(super) imported: IndexMap<Weak, (Ty, Site)>,
    pub(super) imperative_mentions: u32,
    pub(super) item: Item,
    pub(super) body: &'db Body,
    pub(super) member: Member,
    /// An expression to pass over, and the type that was needed there.
    pub(super) gap: Option<(Item, ExprId, Option<Ty>)>,
}

#[derive(Debug, Clone)]
pub(super) struct Binding {
    pub(super) ty: Ty,
    pub(super) generic: Option<Generic>,
    pub(super) bound: Formula,
}

pub(super) type Bindings = ArenaMap<VariableId, Binding>;

impl Inference<'_> {
    pub(super) fn constrain(&mut self, variable: Ty, limit: Formula) {
        if limit != Formula::default() {
            self.constraints.push((variable, limit));
            self.pending.push((variable, limit));
        }
    }

    fn reliability(&mut self, variable: Ty) -> Formula {
        if self.certain.is_some() { Formula::default() } else { self.formulas.known(Bound::variable(variable)) }
    }

    fn procedure(&mut self, parameters: &[Ty], result: Ty) -> Ty {
        let reliability = self.certain.unwrap_or_else(|| self.table.variable());
        self.table.apply(Head::Procedure, &[&[result, reliability], parameters].concat())
    }

    fn some_procedure(&mut self, count: usize) -> Ty {
        let (parameters, result) = (Vec::from_iter((0..count).map(|_| self.table.variable())), self.table.variable());
        self.procedure(&parameters, result)
    }

    /// What is known of a recursive definition's type before its value is checked.
    pub(super) fn outline(&mut self, body: &Body, value: ExprId) -> Ty {
        if let Kind::Lambda(parameters) = &body.exprs[value].kind {
            self.some_procedure(parameters.len())
        } else {
            self.table.variable()
        }
    }

    fn record(&mut self, fields: Vec<(SmolStr, Ty)>) -> Ty {
        let (fields, types) = self.db.field_lists().record(fields);
        self.table.apply(Head::Record(fields), &types)
    }

    /// `variables` stand for those of a `generic`. The probabilities count only if they are trusted.
    pub(super) fn written(&mut self, Type(shape, parts): &Type, variables: &[Ty], is_trusted: bool) -> Ty {
        if self.table.len() > MAX_NODES {
            return self.table.unknown();
        }
        let mut parts: Vec<_> = parts.iter().map(|part| self.written(part, variables, is_trusted)).collect();
        let head: Head = match shape {
            Written::Base("sym") => Head::Symbol,
            Written::Base("unit") => Builtin::Unit.into(),
            Written::Base("bool") => Builtin::Bool.into(),
            Written::Base("int") => Builtin::Int.into(),
            Written::Base(_) => Builtin::String.into(),
            Written::Pair => Head::Tuple,
            Written::List => Builtin::List.into(),
            Written::Cell => Head::Cell,
            Written::Procedure(bound) if let Some(result) = parts.pop() => {
                let (ty, limit) = (self.procedure(&parts, result), self.formulas.known(Bound::constant(bound.clone())));
                self.constrain(
                    self.parts(ty)[1],
                    if is_trusted && self.certain.is_none() { limit } else { Formula::default() },
                );
                return ty;
            }
            Written::Record(names) => return self.record(names.iter().cloned().zip(parts).collect()),
            Written::Poly(_) => return parts[0],
            &Written::Bound(index) => return variables[variables.len() - 1 - index as usize],
            &Written::Defined(item, _) => return deeper(|| self.written(written_type(self.db, item), &[], is_trusted)),
            _ => return self.table.unknown(),
        };
        self.table.apply(head, &parts)
    }

    fn parts(&self, procedure: Ty) -> &[Ty] {
        self.table.arguments_of(procedure, Head::Procedure).unwrap_or_default()
    }

    pub(super) fn expect(&mut self, range: TextRange, found: Ty, expected: Ty) {
        let Err(clash) = self.table.unify(found, expected) else { return };
        let mut printer = Printer::new(self.db, &self.table);
        let [found, expected] = [found, expected].map(|ty| printer.text(ty, &[], READABLE));
        let message = format!("this expression has type `{found}`, but `{expected}` is needed here");
        self.member.diagnostics.push(match clash {
            Clash::Differ(a, b) if found.len() + expected.len() > 50 => {
                let [a, b] = [a, b].map(|ty| printer.text(ty, &[], READABLE));
                let error = Diagnostic::error(Code::TypeMismatch, range, message);
                if a == found { error } else { error.with_note(format!("they differ in `{a}` against `{b}`")) }
            }
            Clash::Occurs { .. } => {
                Diagnostic::error(Code::InfiniteType, range, message).with_note("no type can contain itself")
            }
            _ => Diagnostic::error(Code::TypeMismatch, range, message),
        });
    }

    fn check_all(&mut self, exprs: &[ExprId]) -> (Vec<Ty>, Formula) {
        let (types, bounds): (_, Vec<_>) = exprs.iter().map(|&expr| self.infer(expr)).unzip();
        (types, self.formulas.product(bounds))
    }

    pub(super) fn infer(&mut self, expr: ExprId) -> (Ty, Formula) {
        let ty = self.table.variable();
        (ty, self.check(expr, ty))
    }

    pub(super) fn check(&mut self, expr: ExprId, expected: Ty) -> Formula {
        if let Some((_, _, needed)) = self.gap.as_mut().filter(|gap| (gap.0, gap.1) == (self.item, expr)) {
            *needed = Some(expected);
            // No `let` may generalise the gap or what it uses, or what their uses need of them would be lost.
            let range = self.body.exprs[expr].range;
            let used = self.body.names().filter(|(_, name)| range.contains_range(name.range)).filter_map(
                |(_, name)| match name.target {
                    Target::Local(it) => {
                        self.member.variables.get(it).filter(|it| it.generic.is_none()).map(|it| it.ty)
                    }
                    _ => None,
                },
            );
            used.chain([expected]).for_each(|ty| self.table.at_level(1, |table| table.keep_monomorphic(ty)));
            return Formula::default();
        }
        if self.table.len() > MAX_NODES {
            return Formula::default();
        }
        let (found, bound) = deeper(|| self.check_form(expr, expected));
        self.expect(self.body.exprs[expr].range, found, expected);
        self.member.exprs.insert(expr, (found, bound));
        bound
    }

    fn bind(&mut self, variables: &[VariableId], types: &[Ty]) {
        let bindings = types.iter().map(|&ty| Binding { ty, generic: None, bound: Formula::default() });
        self.member.variables.extend(variables.iter().copied().zip(bindings));
    }

    /// Checks the last part against `expected`, after parts that have the bound `before`.
    fn finish_with(&mut self, before: Formula, parts: &[ExprId], expected: Ty) -> (Ty, Formula) {
        let last = self.check(parts[parts.len() - 1], expected);
        (expected, self.formulas.product([before, last]))
    }

    fn check_form(&mut self, expr: ExprId, expected: Ty) -> (Ty, Formula) {
        let Expr { kind, parts, range } = &self.body.exprs[expr];
        let ty = match kind {
            Kind::Unit => self.table.apply(Builtin::Unit, &[]),
            Kind::Bool(_) => self.table.apply(Builtin::Bool, &[]),
            Kind::Int(_) => self.table.apply(Builtin::Int, &[]),
            Kind::String(_) => self.table.apply(Builtin::String, &[]),
            Kind::Symbol(_) => self.table.apply(Head::Symbol, &[]),
            Kind::Name(name) => self.name(name),
            &Kind::Primitive(operation) => self.operation(operation),
            Kind::Lambda(parameters) => {
                let ty = self.some_procedure(parameters.len());
                _ = self.table.unify(ty, expected);
                let own = self.parts(ty).to_vec();
                self.bind(parameters, &own[2..]);
                let bound = self.check(parts[0], own[0]);
                self.constrain(own[1], bound);
                ty
            }
            Kind::Call(_) => return self.call(parts[0], &parts[1..], *range),
            Kind::If => {
                let bool = self.table.apply(Builtin::Bool, &[]);
                let (test, branches) =
                    (self.check(parts[0], bool), [1, 2].map(|branch| self.check(parts[branch], expected)));
                let worse = self.formulas.least(branches);
                return (expected, self.formulas.product([test, worse]));
            }
            Kind::Let(variables) => {
                let bounds: Vec<_> =
                    (0..variables.len()).map(|at| self.bindings(&variables[at..=at], &parts[at..], false)).collect();
                let before = self.formulas.product(bounds);
                return self.finish_with(before, parts, expected);
            }
            Kind::LetRec(variables) => {
                let before = self.bindings(variables, parts, true);
                return self.finish_with(before, parts, expected);
            }
            Kind::Begin => {
                let before = self.check_all(&parts[..parts.len() - 1]).1;
                return self.finish_with(before, parts, expected);
            }
            Kind::List => {
                let element = self.table.variable();
                let bounds: Vec<_> = parts.iter().map(|&part| self.check(part, element)).collect();
                return (self.table.apply(Builtin::List, &[element]), self.formulas.product(bounds));
            }
            Kind::Record(names) => {
                let (types, bound) = self.check_all(parts);
                return (self.record(names.iter().cloned().zip(types).collect()), bound);
            }
            Kind::With(variables) => {
                let ((found, before), types) =
                    (self.infer(parts[0]), Vec::from_iter(variables.iter().map(|_| self.table.variable())));
                let wanted = self.record(
                    variables.iter().map(|&it| self.body.variables[it].name.clone()).zip(types.clone()).collect(),
                );
                self.expect(self.body.exprs[parts[0]].range, found, wanted);
                self.bind(variables, &types);
                return self.finish_with(before, parts, expected);
            }
            _ => self.table.unknown(),
        };
        (ty, Formula::default())
    }

    fn bindings(&mut self, variables: &[VariableId], values: &[ExprId], is_recursive: bool) -> Formula {
        let (first, mentions, values) = (self.pending.len(), self.imperative_mentions, &values[..variables.len()]);
        self.table.enter_level();
        let types: Vec<_> = values.iter().map(|&value| self.outline(self.body, value)).collect();
        self.bind(if is_recursive { variables } else { &[] }, &types);
        let bounds: Vec<_> = values.iter().zip(&types).map(|(&value, &ty)| self.check(value, ty)).collect();
        self.table.leave_level();
        let is_imperative = self.imperative_mentions > mentions;
        let sides =
            (0..types.len()).map(|at| (types[at], is_imperative && self.body.is_value(values[at], true), bounds[at]));
        let mut sides: Vec<_> = sides.collect();
        for (at, generic) in self.generalise(first, is_imperative, &mut sides).into_iter().enumerate() {
            self.member
                .variables
                .insert(variables[at], Binding { ty: types[at], generic: Some(generic), bound: sides[at].2 });
        }
        self.formulas.product(sides.iter().map(|side| side.2))
    }

    fn name(&mut self, name: &Name) -> Ty {
        match name.target {
            Target::Local(variable) => match self.member.variables.get(variable).cloned() {
                Some(Binding { generic: Some(Generic { bundle, limits, is_imperative, .. }), .. }) => {
                    self.imperative_mentions += u32::from(is_imperative);
                    let bundle = self.table.instantiate(bundle);
                    self.open(bundle, &limits)
                }
                other => other.map_or_else(|| self.table.unknown(), |binding| binding.ty),
            },
            Target::Defined(item) if let Some(&ty) = self.group.get(&item) => ty,
            Target::Defined(item) if let Some(signature) = signature(self.db, item) => {
                let (imported, site) = (&mut self.imported, Site { item: self.item, range: name.range });
                let mut weak = |table: &mut Table, weak: Weak| {
                    imported.entry(weak).or_insert_with(|| (table.at_level(0, Table::variable), site)).0
                };
                let bundle = signature.bundle.instantiate_with(&mut self.table, false, &mut weak)[0];
                self.imperative_mentions += u32::from(signature.is_imperative);
                self.open(bundle, &signature.limits)
            }
            Target::Library(operation) => self.operation(operation),
            _ => self.table.unknown(),
        }
    }

    fn operation(&mut self, operation: Operation) -> Ty {
        self.imperative_mentions += u32::from(matches!(operation, Operation::Cell | Operation::Cwcc));
        let variables = [self.table.variable(), self.table.variable()];
        let ty = self.written(&operation.ty(), &variables, true);
        if operation == Operation::Cwcc {
            let receiver = self.reliability(self.parts(self.parts(ty)[2])[1]);
            self.constrain(self.parts(ty)[1], receiver);
        }
        ty
    }

    fn call(&mut self, function: ExprId, arguments: &[ExprId], range: TextRange) -> (Ty, Formula) {
        let (ty, bound) = self.infer(function);
        let mut bounds = vec![bound];
        if matches!(self.table.shape(ty), Shape::Variable { .. }) {
            let wanted = self.some_procedure(arguments.len());
            _ = self.table.unify(ty, wanted);
        }
        let mut parts = self.parts(ty).to_vec();
        if self.body.operation(function).is_some_and(Operation::takes_any_number) {
            parts.resize(2 + arguments.len(), parts[0]);
        }
        if parts.len() == 2 + arguments.len() {
            bounds.extend(
                arguments.iter().zip(&parts[2..]).map(|(&argument, &parameter)| self.check(argument, parameter)),
            );
            bounds.push(self.reliability(parts[1]));
            return (parts[0], self.formulas.product(bounds));
        }
        let text = Printer::new(self.db, &self.table).text(ty, &[], READABLE);
        self.member.diagnostics.push(match parts.len() {
            0 => Diagnostic::error(
                Code::TypeMismatch,
                self.body.exprs[function].range,
                format!("this expression has type `{text}`, so it cannot be called"),
            ),
            count => Diagnostic::error(Code::ArityMismatch, range, wrong_count(count - 2, arguments.len()))
                .with_note(format!("its type is `{text}`")),
        });
        self.check_all(arguments);
        (self.table.unknown(), Formula::default())
    }
}
