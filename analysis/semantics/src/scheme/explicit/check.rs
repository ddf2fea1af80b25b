//! The type and the bound of each expression. A hint, the type that its place expects, only guides the library.

use cutaway_lowering::deeper;
use smol_str::SmolStr;

use super::subtype::{self, Failure};
use super::types::{Ty, Types};
use super::{Checked, MAX_STEPS};
use crate::db::Db;
use crate::scheme::file::written_type;
use crate::scheme::hir::{Body, Expr, ExprId, Kind, Shape, Target, VariableId};
use crate::scheme::probability::Probability;
use crate::scheme::{READABLE, wrong_count};
use crate::{Code, Diagnostic};

pub(super) struct Checker<'db> {
    pub(super) db: &'db dyn Db,
    pub(super) body: &'db Body,
    pub(super) types: Types,
    pub(super) out: Checked,
}

impl Checker<'_> {
    pub(super) fn error(&mut self, code: Code, expr: ExprId, message: String) -> Ty {
        self.out.diagnostics.push(Diagnostic::error(code, self.body.exprs[expr].range, message));
        self.types.unknown()
    }

    pub(super) fn unfolded(&mut self, ty: Ty) -> (Shape, Vec<Ty>) {
        let ty = self.types.unfolded(self.db, ty);
        self.types.node(ty).clone()
    }

    pub(super) fn is_subtype(&mut self, sub: Ty, sup: Ty) -> bool {
        subtype::check(self.db, &mut self.types, sub, sup, false).is_ok()
    }

    /// For an expression that has been checked.
    pub(super) fn require(&mut self, expr: ExprId, needed: Ty, trusts: bool) {
        let found = self.out.exprs[expr].0;
        let Err(Failure(path, reason)) = subtype::check(self.db, &mut self.types, found, needed, trusts) else {
            return;
        };
        let [found, needed] = [found, needed].map(|ty| self.types.text(ty, READABLE));
        let detail = match path.is_empty() {
            true if reason.contains("is not a subtype") => String::new(),
            true => format!(": {reason}"),
            false => format!(": in {}, {reason}", path.join(", then ")),
        };
        self.error(
            Code::TypeMismatch,
            expr,
            format!("this expression has type `{found}`, but `{needed}` is needed here{detail}"),
        );
    }

    fn against(&mut self, expr: ExprId, needed: Ty) {
        self.check(expr, Some(needed));
        self.require(expr, needed, false);
    }

    /// For an expression whose type is not of the kind that its use needs.
    fn unfit(&mut self, expr: ExprId, why: &str) -> Ty {
        let ty = self.out.exprs[expr].0;
        if self.unfolded(ty).0 == Shape::Unknown {
            return self.types.unknown();
        }
        self.error(
            Code::TypeMismatch,
            expr,
            format!("this expression has type `{}`, {why}", self.types.text(ty, READABLE)),
        )
    }

    fn product(&self, exprs: &[ExprId]) -> Probability {
        exprs.iter().fold(Probability::Certain, |all, &expr| all.times(&self.out.exprs[expr].1))
    }

    pub(super) fn check(&mut self, expr: ExprId, hint: Option<Ty>) -> (Ty, Probability) {
        let Expr { kind, parts, .. } = &self.body.exprs[expr];
        let ty = deeper(|| self.form(expr, hint));
        let bound = match kind {
            Kind::Lambda(_) => Probability::Certain,
            Kind::If | Kind::TagCase(_) => self
                .product(&parts[..1])
                .times(parts[1..].iter().map(|&it| &self.out.exprs[it].1).min().unwrap_or(&Probability::Certain)),
            Kind::Call(_) if let Shape::Procedure(own) = self.unfolded(self.out.exprs[parts[0]].0).0 => {
                self.product(parts).times(&own)
            }
            _ => self.product(parts),
        };
        let is_too_large = self.types.size(ty) > crate::types::MAX_TYPE_NODES || self.types.steps > MAX_STEPS;
        self.out.is_too_large |= is_too_large;
        let result = (if is_too_large { self.types.unknown() } else { ty }, bound);
        self.out.exprs.insert(expr, result.clone());
        result
    }

    /// The type of one of the expressions that includes those of all the others.
    fn widest(&mut self, whole: ExprId, exprs: &[ExprId], hint: Option<Ty>) -> Option<Ty> {
        let (mut order, mut widest) = (exprs.to_vec(), None);
        order.sort_by_cached_key(|&expr| hint.is_none() && exprs.len() > 1 && self.needs_hint(expr));
        for &expr in &order {
            let ty = self.check(expr, hint.or(widest.filter(|_| self.needs_hint(expr)))).0;
            widest = widest.filter(|&so_far| !self.is_subtype(so_far, ty)).or(Some(ty));
        }
        let widest = widest?;
        let Some(other) = order
            .iter()
            .map(|&it| self.out.exprs[it].0)
            .collect::<Vec<_>>()
            .into_iter()
            .find(|&it| !self.is_subtype(it, widest))
        else {
            return Some(widest);
        };
        let [a, b] = [widest, other].map(|ty| self.types.text(ty, READABLE));
        Some(self.error(
            Code::TypeMismatch,
            whole,
            format!("its parts have the types `{a}` and `{b}`, and neither includes the other"),
        ))
    }

    fn declare(&mut self, variables: &[VariableId]) -> Vec<Ty> {
        let written = variables.iter().filter_map(|&it| self.body.variables[it].written.as_ref());
        let types: Vec<_> = written.map(|ty| self.types.import(ty)).collect();
        self.out.variables.extend(variables.iter().copied().zip(types.iter().map(|&ty| (ty, Probability::Certain))));
        types
    }

    fn member(&mut self, ty: Ty, name: &str, is_tag: bool) -> Option<Ty> {
        match (self.unfolded(ty), is_tag) {
            ((Shape::Record(names), parts), false) | ((Shape::OneOf(names), parts), true) => {
                Some(parts[names.iter().position(|it| it == name)?])
            }
            _ => None,
        }
    }

    fn form(&mut self, expr: ExprId, hint: Option<Ty>) -> Ty {
        let Expr { kind, parts, .. } = &self.body.exprs[expr];
        let hinted = |this: &mut Self, is_it: fn(&Shape) -> bool| {
            hint.map(|it| this.unfolded(it)).filter(|it| is_it(&it.0)).and_then(|mut it| it.1.pop())
        };
        match kind {
            Kind::Unit => self.types.base("unit"),
            Kind::Bool(_) => self.types.base("bool"),
            Kind::Int(_) => self.types.base("int"),
            Kind::String(_) => self.types.base("string"),
            Kind::Symbol(_) => self.types.base("sym"),
            _ if let Some(operation) = self.body.operation(expr) => self.operation_as_value(operation, expr, hint),
            Kind::Name(name) if let Target::Local(variable) = name.target => self.out.variables[variable].0,
            Kind::Name(name) if let Target::Defined(item) = name.target => {
                self.types.import(written_type(self.db, item))
            }
            Kind::Lambda(parameters) => {
                let (mut types, hint) =
                    (self.declare(parameters), hinted(self, |it| matches!(it, Shape::Procedure(_))));
                let (result, bound) = self.check(parts[0], hint);
                types.push(result);
                self.types.add(Shape::Procedure(bound), types)
            }
            Kind::Call(_) => self.call(expr, parts[0], &parts[1..], hint),
            Kind::If => {
                let bool = self.types.base("bool");
                self.against(parts[0], bool);
                self.widest(expr, &parts[1..], hint).unwrap_or(bool)
            }
            Kind::Let(_) | Kind::Begin => {
                for (at, &value) in parts[..parts.len() - 1].iter().enumerate() {
                    let checked = self.check(value, None);
                    self.out.variables.extend(if let Kind::Let(variables) = kind {
                        Some((variables[at], checked))
                    } else {
                        None
                    });
                }
                self.check(parts[parts.len() - 1], hint).0
            }
            Kind::LetRec(variables) => {
                self.declare(variables).into_iter().zip(parts).for_each(|(ty, &value)| self.against(value, ty));
                self.check(parts[variables.len()], hint).0
            }
            Kind::List => {
                let hint = hinted(self, |it| *it == Shape::List);
                let element = self.widest(expr, parts, hint).or(hint);
                let element = element.unwrap_or_else(|| {
                    self.error(
                        Code::AnnotationNeeded,
                        expr,
                        "the type of this list is not known; write `(the TYPE …)` around it".into(),
                    )
                });
                self.types.add(Shape::List, vec![element])
            }
            Kind::Record(names) => {
                let field = |(name, &part): (&SmolStr, &ExprId)| {
                    let hint = hint
                        .filter(|_| !self.body.exprs[part].parts.is_empty() || self.needs_hint(part))
                        .and_then(|it| self.member(it, name, false));
                    self.check(part, hint).0
                };
                let fields = names.iter().zip(parts).map(field).collect();
                self.types.add(Shape::Record(names[..].into()), fields)
            }
            Kind::The(ty) => {
                let ty = self.types.import(ty);
                self.against(parts[0], ty);
                ty
            }
            Kind::Select(field) => {
                let record = self.check(parts[0], None).0;
                self.member(record, field, false)
                    .unwrap_or_else(|| self.unfit(parts[0], &format!("which has no field `{field}`")))
            }
            Kind::One(ty, text, tag) => {
                let ty = self.types.import(ty);
                let payload = match self.member(ty, tag, true) {
                    None if self.unfolded(ty).0 == Shape::Unknown => ty,
                    found => found.unwrap_or_else(|| {
                        self.error(Code::TypeMismatch, expr, format!("the type `{text}` has no tag `{tag}`"))
                    }),
                };
                self.against(parts[0], payload);
                ty
            }
            Kind::TagCase(cases) => {
                let subject = self.check(parts[0], None).0;
                let Shape::OneOf(tags) = self.unfolded(subject).0 else {
                    let unknown = self.unfit(parts[0], "which has no tags");
                    self.out.variables.extend(cases.iter().map(|case| (case.2, (unknown, Probability::Certain))));
                    return self.widest(expr, &parts[1..], hint).unwrap_or(unknown);
                };
                for (tag, range, variable) in cases {
                    let ty = self.member(subject, tag, true).unwrap_or_else(|| {
                        let message = format!("the type `{}` has no tag `{tag}`", self.types.text(subject, READABLE));
                        self.out.diagnostics.push(Diagnostic::error(Code::TypeMismatch, *range, message));
                        self.types.unknown()
                    });
                    self.out.variables.insert(*variable, (ty, Probability::Certain));
                }
                let covered = rustc_hash::FxHashSet::from_iter(cases.iter().map(|case| &case.0));
                if let Some(tag) = tags.iter().find(|tag| parts.len() == 1 + cases.len() && !covered.contains(tag)) {
                    self.error(
                        Code::NonExhaustiveMatch,
                        expr,
                        format!("this `tagcase` has no clause for `{tag}`, and no `else`"),
                    );
                }
                self.widest(expr, &parts[1..], hint).unwrap_or(subject)
            }
            Kind::TypeLambda(variables) => self.type_lambda(variables, parts[0], hint),
            Kind::Project(arguments) => {
                let ty = match self.body.operation(parts[0]).map(|operation| self.types.import(&operation.ty())) {
                    Some(ty) => self.out.exprs.entry(parts[0]).or_insert((ty, Probability::Certain)).0,
                    None => self.check(parts[0], None).0,
                };
                let arguments: Vec<_> = arguments.iter().map(|ty| self.types.import(ty)).collect();
                match self.unfolded(ty) {
                    (Shape::Poly(names), body) if names.len() == arguments.len() => {
                        self.types.opened(body[0], &arguments)
                    }
                    (Shape::Poly(names), _) => {
                        self.error(Code::ArityMismatch, expr, wrong_count(names.len(), arguments.len()))
                    }
                    _ => self.unfit(parts[0], "which is no `poly`"),
                }
            }
            _ => self.types.unknown(),
        }
    }

    fn type_lambda(&mut self, variables: &[VariableId], value: ExprId, hint: Option<Ty>) -> Ty {
        if !self.body.is_value(value, false) {
            self.error(
                Code::NotAValue,
                value,
                "the body of a `plambda` must be a value, such as a `lambda`".to_owned(),
            );
        }
        let first = variables.first().map_or(u32::MAX, |first| first.into_raw().into());
        let names: Vec<_> = variables.iter().map(|&it| self.body.variables[it].name.clone()).collect();
        let own: Vec<_> = names
            .iter()
            .zip(0..)
            .map(|(name, at)| self.types.add(Shape::Variable(first + at, name.clone()), Vec::new()))
            .collect();
        let hint = hint
            .map(|hint| self.unfolded(hint))
            .filter(|it| matches!(&it.0, Shape::Poly(others) if others.len() == own.len()));
        let hint = hint.map(|(_, body)| self.types.opened(body[0], &own));
        let body = self.check(value, hint).0;
        self.types.closed(body, first, names)
    }

    fn call(&mut self, call: ExprId, function: ExprId, arguments: &[ExprId], hint: Option<Ty>) -> Ty {
        let of_library =
            self.body.operation(function).map(|operation| self.operation_in_call(operation, call, arguments, hint));
        self.out.exprs.extend(of_library.map(|ty| (function, (ty, Probability::Certain))));
        let ty = of_library.unwrap_or_else(|| self.check(function, None).0);
        let (mut parameters, unknown) = (self.unfolded(ty).1, self.types.unknown());
        let result = match self.unfolded(ty).0 {
            Shape::Procedure(_) if parameters.len() == arguments.len() + 1 => parameters.pop(),
            Shape::Procedure(_) => Some(self.error(
                Code::ArityMismatch,
                call,
                wrong_count(std::mem::take(&mut parameters).len() - 1, arguments.len()),
            )),
            _ => Some((parameters.clear(), self.unfit(function, "so it cannot be called")).1),
        };
        for (at, &argument) in arguments.iter().enumerate() {
            let needed = parameters.get(at).copied().unwrap_or(unknown);
            if of_library.is_some() { self.require(argument, needed, false) } else { self.against(argument, needed) }
        }
        result.unwrap_or(unknown)
    }
}
