//! From the types that a program writes to types in the table.

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use super::Infer;
use super::declarations::Group;
use crate::fl::hir::{PathId, TypeExpr, TypeExprId};
use crate::fl::resolve::Resolution;
use crate::fl::signature::{Definition, declaration};
use crate::scope::Namespace;
use crate::types::{Head, MuName, Scheme, Shape, Ty, Types};
use crate::{Code, Diagnostic};

/// What the names in a type expression can mean.
#[derive(Default)]
pub(super) struct TypeScope<'group, 'body> {
    /// The parameters of a declaration, or the variables of `'a. …`.
    pub(super) variables: FxHashMap<SmolStr, Ty>,
    /// In a declaration, no other variables are allowed.
    pub(super) is_declaration: bool,
    /// The variables of the `mu`s around the place, outermost first.
    pub(super) bound: Vec<SmolStr>,
    pub(super) group: Option<&'group mut Group<'body>>,
}

impl<'a> Infer<'a> {
    /// Two copies of an annotation's type that share only their variables: one for what is annotated and one for its
    /// context. Neither side can then change the abbreviations that the other prints with.
    pub(super) fn annotation(&mut self, ty: TypeExprId) -> (Ty, Ty) {
        self.table.enter_level();
        let ty = self.written_type(ty, &mut TypeScope::default());
        self.table.leave_level();
        self.table.generalize_structure(ty);
        (self.table.instantiate(ty), self.table.instantiate(ty))
    }

    /// The type of an annotation whose errors are reported elsewhere.
    pub(super) fn quiet_annotation(&mut self, ty: TypeExprId) -> Ty {
        let reported = self.out.diagnostics.len();
        let failures = self.failures;
        let ty = self.written_type(ty, &mut TypeScope::default());
        self.out.diagnostics.truncate(reported);
        self.failures = failures;
        ty
    }

    pub(super) fn written_type(&mut self, id: TypeExprId, scope: &mut TypeScope<'_, 'a>) -> Ty {
        let range = self.body.types[id].range;
        match &self.body.types[id].kind {
            TypeExpr::Unknown | TypeExpr::Abstracting(_) => self.unknown(),
            TypeExpr::Variable(name) if scope.variables.contains_key(name) => scope.variables[name],
            TypeExpr::Variable(name) if name.starts_with("'_") => {
                self.error(
                    Code::SyntaxError,
                    range,
                    format!("a program cannot write a weak type variable such as `{name}`"),
                );
                self.unknown()
            }
            TypeExpr::Variable(name) if scope.is_declaration => {
                self.error(Code::UnboundName, range, format!("`{name}` is not a parameter of this definition"));
                self.unknown()
            }
            TypeExpr::Wildcard if scope.is_declaration => {
                self.error(Code::UnboundName, range, "`_` cannot stand for a type in a definition");
                self.unknown()
            }
            TypeExpr::Variable(name) => *(self.type_variables.entry(name.clone()))
                .or_insert_with(|| self.table.at_level(1, |table| table.named_variable(name.clone()))),
            TypeExpr::Wildcard => self.table.variable(),
            TypeExpr::Tuple(parts) => {
                let parts = self.written_types(parts, scope);
                self.table.apply(Head::Tuple, &parts)
            }
            TypeExpr::Arrow(parameter, result) => {
                let parts = self.written_types(&[*parameter, *result], scope);
                self.table.apply(Head::Arrow, &parts)
            }
            TypeExpr::Forall { .. } => {
                let message = "a type with quantifiers can only follow a name that has no parameters";
                let error = Diagnostic::error(Code::SyntaxError, range, message);
                self.report(error.with_hint("write it as in `let f : 'a. 'a -> 'a = fun x -> x`"));
                self.unknown()
            }
            TypeExpr::Mu { variable, body } => {
                scope.bound.push(variable.clone());
                let body = self.written_type(*body, scope);
                scope.bound.pop();
                self.table.apply(Head::Mu(MuName::new(variable)), &[body])
            }
            TypeExpr::Bound(name) => self.bound_variable(name, scope).unwrap_or_else(|| {
                let error =
                    Diagnostic::error(Code::UnboundName, range, format!("no `mu` binds the type variable `{name}`"));
                self.report(error.with_hint("the name of a type starts in lower case"));
                self.unknown()
            }),
            TypeExpr::Masked { tuple, fields } => {
                let tuple = self.written_type(*tuple, scope);
                self.masked(tuple, fields, range)
            }
            TypeExpr::Named { name, arguments } => self.named_type(id, *name, arguments, scope),
        }
    }

    fn bound_variable(&mut self, name: &str, scope: &TypeScope<'_, 'a>) -> Option<Ty> {
        let index = scope.bound.iter().rev().position(|bound| bound == name)?;
        Some(self.table.apply(Head::Bound(index as u32), &[]))
    }

    pub(super) fn written_types(&mut self, types: &[TypeExprId], scope: &mut TypeScope<'_, 'a>) -> Types {
        types.iter().map(|&ty| self.written_type(ty, scope)).collect()
    }

    fn named_type(
        &mut self,
        id: TypeExprId,
        path: PathId,
        written: &[TypeExprId],
        scope: &mut TypeScope<'_, 'a>,
    ) -> Ty {
        let name = &self.body.paths[path];
        if written.is_empty()
            && name.module.is_none()
            && let Some(variable) = self.bound_variable(&name.name, scope).or_else(|| self.abstract_type(name))
        {
            return variable;
        }
        let mut arguments = self.written_types(written, scope);
        let own = scope.group.as_deref_mut().and_then(|group| self.type_in_group(path, group));
        let (ty, arity, alias) = match own {
            Some(own) => own,
            None => {
                let Some(Resolution::Type(ty)) = self.resolve(path, &[Namespace::Type], "type") else {
                    return self.unknown();
                };
                let declaration = declaration(self.db, ty);
                let alias =
                    if let Definition::Alias(scheme) = &declaration.definition { Some(scheme.clone()) } else { None };
                (ty, declaration.variances.len(), alias)
            }
        };
        if arity > 1 && matches!(written, [only] if matches!(self.body.types[*only].kind, TypeExpr::Wildcard)) {
            arguments = self.variables(arity);
        }
        if arguments.len() != arity {
            let (name, plural) = (&self.body.paths[path].name, if arity == 1 { "" } else { "s" });
            let message = format!("the type `{name}` takes {arity} argument{plural}, but is given {}", arguments.len());
            self.error(Code::ArityMismatch, self.body.types[id].range, message);
            return self.unknown();
        }
        if self.table.len() > self.node_budget {
            return self.too_large(self.body.types[id].range);
        }
        match alias {
            Some(scheme) => self.apply_alias(&scheme, &arguments),
            None => self.table.apply(Head::Named(ty), &arguments),
        }
    }

    pub(super) fn apply_alias(&mut self, scheme: &Scheme, arguments: &[Ty]) -> Ty {
        let alias = scheme.instantiate(&mut self.table)[0];
        let Shape::Apply(Head::Alias(_), parameters) = self.table.shape(alias) else { return alias };
        let parameters = Types::from_slice(&parameters[..arguments.len()]);
        self.table.substitute(alias, &parameters, arguments)
    }
}
