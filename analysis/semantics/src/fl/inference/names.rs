//! Local scopes, and the uses of names.

use rustc_hash::FxHashMap;

use super::{Infer, Variable};
use crate::fl::display::value_name;
use crate::fl::hir::{BinderId, Expr, ExprId, PathId};
use crate::fl::resolve::{Missing, Resolution, missing_feature, primitive};
use crate::fl::signature::signature;
use crate::library::Module;
use crate::scope::Namespace;
use crate::types::Ty;
use crate::{Code, Diagnostic};

impl Infer<'_> {
    pub(super) fn declare(&mut self, binder: BinderId, ty: Ty) {
        let open_depth = self.resolver.local_opens.len() as u32;
        let variable =
            Variable { ty, original: binder, is_generalized: false, is_imperative: false, is_used: false, open_depth };
        self.out.variables.insert(binder, variable);
    }

    pub(super) fn bring_into_scope(&mut self, binders: &[BinderId]) {
        for &binder in binders {
            let shadowed = self.locals.insert(self.body.binders[binder].name.clone(), binder);
            self.scope.push((binder, shadowed));
        }
    }

    /// Runs `inside`, and then takes what it brought out of scope again.
    pub(super) fn scoped<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.scope.len();
        let result = inside(self);
        for (binder, shadowed) in self.scope.drain(outer..).rev() {
            let name = &self.body.binders[binder].name;
            match shadowed {
                Some(shadowed) => self.locals.insert(name.clone(), shadowed),
                None => self.locals.remove(name),
            };
        }
        result
    }

    /// Reports each binder whose name an earlier one has.
    pub(super) fn check_distinct(&mut self, binders: impl ExactSizeIterator<Item = BinderId>, place: &str) {
        if binders.len() < 2 {
            return;
        }
        let mut seen = FxHashMap::default();
        for binder in binders.map(|binder| &self.body.binders[binder]).filter(|binder| binder.name != "_") {
            if let Some(first) = seen.insert(&binder.name, binder.range) {
                let message = format!("`{}` is defined twice in {place}", binder.name);
                self.report(
                    Diagnostic::error(Code::DuplicateName, binder.range, message).with_related(first, "first here"),
                );
            }
        }
    }

    /// The local of that name, unless a module opened since has the name too.
    pub(super) fn local(&self, path: PathId, namespace: Namespace) -> Option<BinderId> {
        let path = &self.body.paths[path];
        let binder = *self.locals.get(&path.name).filter(|_| path.module.is_none())?;
        let opened_since = &self.resolver.local_opens[self.out.variables[binder].open_depth as usize..];
        let has_it = |&module: &Module| self.resolver.in_module(module, namespace, &path.name).is_some();
        (!opened_since.iter().flatten().any(has_it)).then_some(binder)
    }

    pub(super) fn value(&mut self, path: PathId) -> Ty {
        if self.table.len() > self.node_budget {
            return self.too_large(self.body.paths[path].range);
        }
        if let Some(binder) = self.local(path, Namespace::Value) {
            self.out.resolutions.insert(path, Resolution::Local(binder));
            let variable = &mut self.out.variables[binder];
            variable.is_used = true;
            self.imperative_mentions += u32::from(variable.is_imperative);
            return self.table.instantiate(variable.ty);
        }
        let Some(Resolution::Value(item, index)) = self.resolve(path, &[Namespace::Value], "value") else {
            return self.unknown();
        };
        if let Some(ty) = self.stood_in_for(item, index) {
            return ty;
        }
        let value = &signature(self.db, item).values[index as usize];
        self.imperative_mentions += u32::from(value.is_imperative);
        self.weak.instantiate(self.db, Some(self.item), &mut self.table, &value.scheme, false)
    }

    /// Whether this is `x |> f` with data for `x`. As in OCaml, `f` is then checked first, so that its type can choose
    /// the constructors and fields of `x`.
    pub(super) fn is_pipe_from_data(&self, function: ExprId, arguments: &[ExprId]) -> bool {
        let &[operand, receiver] = arguments else { return false };
        let has_own_type = |expr: ExprId| {
            matches!(
                self.body.exprs[expr].kind,
                Expr::Name(_) | Expr::Apply { .. } | Expr::Field { .. } | Expr::Annotated { .. }
            )
        };
        !has_own_type(operand)
            && has_own_type(receiver)
            && primitive(self.db, self.body, &self.out.resolutions, function) == Some("%pipe")
    }

    /// Looks outside the item, and records or reports what it finds. `what` is the kind of name, for the message.
    pub(super) fn resolve(&mut self, path: PathId, namespaces: &[Namespace], what: &str) -> Option<Resolution> {
        let found = self.resolver.first(&self.body.paths[path], namespaces);
        let resolution = found.map_err(|missing| self.report_missing(path, missing, what)).ok()?;
        self.out.resolutions.insert(path, resolution);
        Some(resolution)
    }

    pub(super) fn module(&mut self, path: PathId) -> Option<Module> {
        let written = &self.body.paths[path];
        let name =
            written.module.as_ref().map_or(written.name.to_string(), |outer| format!("{outer}.{}", written.name));
        let module = self.resolver.module(&name).map_err(|missing| self.report_module(path, missing, &name)).ok()?;
        self.out.resolutions.insert(path, Resolution::Module(module));
        Some(module)
    }

    fn report_module(&mut self, path: PathId, missing: Missing, name: &str) {
        let range = self.body.paths[path].range;
        match missing {
            Missing::AbsentModule => {
                self.error(Code::Unsupported, range, format!("OCaml's module `{name}` is not in Cutaway's library"));
            }
            Missing::Unknowable => self.failures += 1,
            Missing::Module | Missing::Name => {
                self.error(Code::UnboundName, range, format!("there is no module `{name}`"))
            }
        }
    }

    pub(super) fn report_missing(&mut self, id: PathId, missing: Missing, what: &str) {
        let path = &self.body.paths[id];
        let name = value_name(&path.name);
        if let Some(feature) = missing_feature(path).filter(|_| missing == Missing::Name && what == "value") {
            return self.error(
                Code::Unsupported,
                path.range,
                format!("`{name}` is not supported, as it needs {feature}"),
            );
        }
        let message = match (missing, &path.module) {
            (Missing::Name, Some(module)) => format!("in Cutaway's library, `{module}` has no {what} `{name}`"),
            (Missing::Name, None) if what == "value" => format!("`{name}` is not defined"),
            (Missing::Name, None) => format!("the {what} `{name}` is not defined"),
            (_, module) => return self.report_module(id, missing, module.as_deref().map_or("", |name| name)),
        };
        let mut error = Diagnostic::error(Code::UnboundName, path.range, message);
        if path.module.is_none() && self.being_defined.iter().any(|&binder| self.body.binders[binder].name == path.name)
        {
            error = error.with_hint(format!("for `{name}` to call itself, define it with `let rec`"));
        }
        self.report(error);
    }
}
