//! Type expressions.

use cutaway_syntax::fl::ast;
use cutaway_syntax::{AstNode, TextRange};
use smol_str::{SmolStr, format_smolstr};

use super::{Desugar, field_number, name_text};
use crate::fl::hir::{At, TypeExpr, TypeExprId};
use crate::{Code, Diagnostic};

impl Desugar {
    fn types(&mut self, types: impl Iterator<Item = ast::Type>) -> Box<[TypeExprId]> {
        types.map(|ty| self.ty(Some(ty))).collect()
    }

    pub(super) fn abstracting(&mut self, names: impl Iterator<Item = ast::Name>, range: TextRange) -> TypeExprId {
        self.body.types.alloc(At { kind: TypeExpr::Abstracting(names.map(|name| name_text(&name)).collect()), range })
    }

    fn quantified_variable(&self, named: &ast::NamedType) -> Option<SmolStr> {
        let path = named.path().filter(|path| !self.quantified.is_empty() && path.modules().next().is_none())?;
        let name = name_text(&path.name()?);
        (named.arguments().next().is_none() && self.quantified.contains(&name)).then(|| format_smolstr!("'{name}"))
    }

    fn variable(&mut self, name: &ast::Name) -> TypeExpr {
        let text = name_text(name);
        let Some(ty) = self.quantified.iter().find(|ty| text.strip_prefix('\'') == Some(ty)) else {
            return TypeExpr::Variable(text);
        };
        let message = format!("`{text}` cannot be used here, as `type {ty}.` has taken its name");
        let error = Diagnostic::error(Code::DuplicateName, name.range(), message);
        self.errors.push(error.with_hint(format!("write `{ty}`, or give the variable another name")));
        TypeExpr::Unknown
    }

    pub(super) fn ty(&mut self, ty: Option<ast::Type>) -> TypeExprId {
        let range = ty.as_ref().map_or(self.gap, AstNode::range);
        let kind = match ty {
            Some(ast::Type::Paren(paren)) => return self.ty(paren.inner()),
            Some(ast::Type::Variable(variable)) => {
                variable.name().map_or(TypeExpr::Unknown, |name| self.variable(&name))
            }
            Some(ast::Type::Wildcard(_)) => TypeExpr::Wildcard,
            Some(ast::Type::Named(named)) if let Some(name) = self.quantified_variable(&named) => {
                TypeExpr::Variable(name)
            }
            Some(ast::Type::Named(named)) => match named.path().and_then(|path| self.path(&path)) {
                Some(name) => TypeExpr::Named { name, arguments: self.types(named.arguments()) },
                None => TypeExpr::Unknown,
            },
            Some(ast::Type::Tuple(tuple)) => TypeExpr::Tuple(self.types(tuple.elements())),
            Some(ast::Type::Arrow(arrow)) => TypeExpr::Arrow(self.ty(arrow.parameter()), self.ty(arrow.result())),
            Some(ast::Type::Forall(forall)) if forall.is_abstract() => {
                self.quantified = forall.variables().map(|name| name_text(&name)).collect();
                let body = self.ty(forall.body());
                let variables = self.quantified.drain(..).map(|name| format_smolstr!("'{name}")).collect();
                TypeExpr::Forall { variables, body }
            }
            Some(ast::Type::Forall(forall)) => TypeExpr::Forall {
                variables: forall.variables().map(|name| name_text(&name)).collect(),
                body: self.ty(forall.body()),
            },
            Some(ast::Type::Mu(mu)) => TypeExpr::Mu {
                variable: mu.variable().map(|name| name_text(&name)).unwrap_or_default(),
                body: self.ty(mu.body()),
            },
            Some(ast::Type::Bound(bound)) => {
                bound.name().map_or(TypeExpr::Unknown, |name| TypeExpr::Bound(name_text(&name)))
            }
            Some(ast::Type::Masked(masked)) => TypeExpr::Masked {
                tuple: self.ty(masked.tuple()),
                fields: masked.fields().map(|field| field_number(&field)).collect(),
            },
            Some(ast::Type::Unknown(_)) | None => TypeExpr::Unknown,
        };
        self.body.types.alloc(At { kind, range })
    }
}
