//! From the typed AST to the [`hir`](super::hir).

mod expressions;
mod patterns;
mod types;

use cutaway_syntax::fl::{ast, literal, spelling};
use cutaway_syntax::{AstNode, ItemSyntax, SyntaxKind, SyntaxToken, TextRange};
use smol_str::{SmolStr, format_smolstr};

use super::hir::{
    At, Binder, BinderId, Binding, Bindings, Body, Case, Expr, ExprId, Field, Item, Literal, Path, PathId,
    TypeDeclaration, TypeDefinition, TypeExpr, Variant,
};
use crate::{Code, Diagnostic};

/// The item, and the errors in its literals.
pub(crate) fn desugar(syntax: &ItemSyntax) -> (Body, Vec<Diagnostic>) {
    let mut desugar = Desugar::default();
    let item = ast::Item::in_root(&syntax.root()).and_then(|item| desugar.item(item));
    let mut body = Body { item: item.unwrap_or_default(), ..desugar.body };
    body.exprs.shrink_to_fit();
    body.pats.shrink_to_fit();
    body.paths.shrink_to_fit();
    body.binders.shrink_to_fit();
    (body, desugar.errors)
}

pub(crate) fn name_text(name: &ast::Name) -> SmolStr {
    name.token().map(|token| spelling(token.text()).into()).unwrap_or_default()
}

#[derive(Default)]
struct Desugar {
    body: Body,
    errors: Vec<Diagnostic>,
    /// Where the last part that was there ended, which is where a missing one belongs.
    gap: TextRange,
}

impl Desugar {
    fn item(&mut self, item: ast::Item) -> Option<Item> {
        Some(match item {
            ast::Item::Let(item) => Item::Let(self.bindings(item.is_recursive(), item.bindings())),
            ast::Item::Type(item) => {
                let mut inline = Vec::new();
                let mut declarations: Vec<_> =
                    item.declarations().filter_map(|it| self.declaration(&it, &mut inline)).collect();
                declarations.append(&mut inline);
                Item::Types { is_recursive: !item.is_nonrec(), declarations }
            }
            ast::Item::Exception(item) => Item::Exception(self.exception(&item.variant()?)?),
            ast::Item::Open(item) => Item::Open(self.path(&item.module()?)?),
            ast::Item::External(item) => Item::External {
                name: self.binder(&item.name()?),
                ty: self.ty(item.ty()),
                primitive: item.primitive()?.token()?.text().trim_matches('"').into(),
            },
            ast::Item::Expr(item) => Item::Expr(self.expr(item.expr())),
            ast::Item::Unsupported(_) => return None,
        })
    }

    fn binder(&mut self, name: &ast::Name) -> BinderId {
        self.body.binders.alloc(Binder { name: name_text(name), range: name.range() })
    }

    fn path(&mut self, path: &ast::Path) -> Option<PathId> {
        let modules: Vec<_> = path.modules().map(|module| module.text().to_owned()).collect();
        let module = (!modules.is_empty()).then(|| Box::new(modules.join(".").into()));
        Some(self.body.paths.alloc(Path { module, name: name_text(&path.name()?), range: path.range() }))
    }

    fn plain_path(&mut self, name: impl Into<SmolStr>, range: TextRange) -> PathId {
        self.body.paths.alloc(Path { module: None, name: name.into(), range })
    }

    /// The record of a constructor `C of { … }` goes into `inline`, as a type `t.C` that no program can name.
    fn declaration(
        &mut self,
        declaration: &ast::TypeDecl,
        inline: &mut Vec<TypeDeclaration>,
    ) -> Option<TypeDeclaration> {
        let name = self.binder(&declaration.name()?);
        let parameters: Vec<_> = declaration.parameters()?.names().map(|name| self.binder(&name)).collect();
        let variant = |written: ast::VariantDecl| {
            let (mut variant, fields) = (self.variant(&written)?, self.fields(written.fields()));
            if !fields.is_empty() {
                let (binders, range) = (&self.body.binders, TextRange::empty(written.range().start()));
                let hidden = format_smolstr!("{}.{}", binders[name].name, binders[variant.name].name);
                let variables =
                    parameters.iter().map(|&it| At { kind: TypeExpr::Variable(binders[it].name.clone()), range });
                let arguments = self.body.types.alloc_many(variables).collect();
                let kind = TypeExpr::Named { name: self.plain_path(hidden.clone(), range), arguments };
                variant.arguments.push(self.body.types.alloc(At { kind, range }));
                let name = self.body.binders.alloc(Binder { name: hidden, range });
                inline.push(TypeDeclaration {
                    name,
                    parameters: parameters.clone(),
                    definition: TypeDefinition::Record(fields),
                });
            }
            Some(variant)
        };
        let variants: Vec<_> = declaration.variants().filter_map(variant).collect();
        let fields = self.fields(declaration.fields());
        let definition = match declaration.types().last() {
            Some(ty) => TypeDefinition::Alias(self.ty(Some(ty))),
            None if !variants.is_empty() => TypeDefinition::Variant(variants),
            None if !fields.is_empty() => TypeDefinition::Record(fields),
            None => TypeDefinition::Abstract,
        };
        Some(TypeDeclaration { name, parameters, definition })
    }

    fn fields(&mut self, fields: impl Iterator<Item = ast::FieldDecl>) -> Vec<Field> {
        let field = |field: ast::FieldDecl| {
            Some(Field { name: self.binder(&field.name()?), is_mutable: field.is_mutable(), ty: self.ty(field.ty()) })
        };
        fields.filter_map(field).collect()
    }

    fn variant(&mut self, variant: &ast::VariantDecl) -> Option<Variant> {
        let (name, is_opaque) =
            (self.binder(&variant.name()?), variant.arguments().any(|ty| matches!(ty, ast::Type::Unknown(_))));
        Some(Variant { name, arguments: variant.arguments().map(|ty| self.ty(Some(ty))).collect(), is_opaque })
    }

    fn exception(&mut self, written: &ast::VariantDecl) -> Option<Variant> {
        let mut variant = self.variant(written)?;
        if let Some(field) = written.fields().next() {
            let error =
                Diagnostic::error(Code::Unsupported, field.range(), "inline records in exceptions are not supported");
            self.errors.push(error.with_hint("declare the record as a type of its own"));
            variant.is_opaque = true;
        }
        Some(variant)
    }

    fn bindings(&mut self, is_recursive: bool, bindings: impl Iterator<Item = ast::Binding>) -> Bindings {
        let binding = |binding: ast::Binding| {
            let pattern = self.pat(binding.pattern());
            let (annotation, value) = match binding.parameters() {
                None => (binding.annotation().map(|ty| self.ty(Some(ty))), self.expr(binding.value())),
                Some(parameters) => {
                    let range = TextRange::new(parameters.range().start(), binding.range().end());
                    let function = self.fun(Some(parameters), binding.annotation(), binding.value());
                    (None, self.add_expr(function, range))
                }
            };
            Binding { pattern, annotation, value, range: binding.range() }
        };
        Bindings { is_recursive, list: bindings.map(binding).collect() }
    }

    fn fun(&mut self, parameters: Option<ast::Parameters>, result: Option<ast::Type>, body: Option<ast::Expr>) -> Expr {
        let mut parameters = self.pats(parameters.iter().flat_map(ast::Parameters::patterns));
        if parameters.is_empty() {
            parameters = Box::new([self.pat(None)]);
        }
        let body = self.expr(body);
        Expr::Fun { parameters, body: self.annotate(body, result) }
    }

    fn annotate(&mut self, inner: ExprId, ty: Option<ast::Type>) -> ExprId {
        let Some(ty) = ty else { return inner };
        let ty = self.ty(Some(ty));
        self.add_expr(Expr::Annotated { inner, ty }, self.body.exprs[inner].range)
    }

    fn cases(&mut self, cases: impl Iterator<Item = ast::Case>) -> Box<[Case]> {
        let case = |case: ast::Case| Case {
            pattern: self.pat(case.pattern()),
            guard: case.guard().map(|guard| self.expr(guard.condition())),
            body: self.expr(case.body()),
        };
        cases.map(case).collect()
    }

    fn literal(&mut self, token: Option<SyntaxToken>) -> Option<Literal> {
        let token = token?;
        let literal = match token.kind() {
            SyntaxKind::Int => literal::int(token.text()).map(Literal::Int),
            SyntaxKind::Float => literal::float(token.text()).map(|value| Literal::Float(value.to_bits())),
            SyntaxKind::Char => literal::char(token.text()).map(Literal::Char),
            _ => literal::string(token.text()).map(|bytes| Literal::String(bytes.into())),
        };
        literal.map_err(|why| self.errors.push(Diagnostic::error(Code::SyntaxError, token.text_range(), why))).ok()
    }
}

/// One that is too large to hold is past the end of any tuple.
fn field_number(token: &SyntaxToken) -> u32 {
    literal::int(token.text()).ok().and_then(|number| u32::try_from(number).ok()).unwrap_or(u32::MAX)
}

fn negated(literal: &Literal) -> Literal {
    match *literal {
        Literal::Int(value) => Literal::Int((value.wrapping_neg() << 1) >> 1),
        Literal::Float(bits) => Literal::Float((-f64::from_bits(bits)).to_bits()),
        _ => literal.clone(),
    }
}
