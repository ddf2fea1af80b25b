//! From the typed AST to the [`hir`](super::hir).

mod expressions;
mod patterns;
mod types;

use cutaway_syntax::fl::{ast, literal, spelling};
use cutaway_syntax::{AstNode, ItemSyntax, SyntaxError, SyntaxErrorKind, SyntaxKind, SyntaxToken, TextRange};
use la_arena::Arena;
use smol_str::{SmolStr, format_smolstr};

use super::hir::{
    At, Binder, BinderId, Binding, Bindings, Body, Case, Expr, ExprId, Field, Item, Literal, Mark, Path, PathId,
    TypeDeclaration, TypeDefinition, TypeExpr, Variant,
};
use crate::{Code, Diagnostic};

/// The item, and the errors in its literals.
pub(crate) fn desugar(syntax: &ItemSyntax) -> (Body, Vec<Diagnostic>) {
    let root = syntax.root();
    let fails_early =
        |error: &SyntaxError| error.kind == SyntaxErrorKind::Malformed && error.range.end() < root.text_range().end();
    let mut desugar = Desugar { lacks_parts: syntax.errors().iter().any(fails_early), ..Desugar::default() };
    let item = ast::Item::in_root(&root).and_then(|item| desugar.item(item));
    let body = desugar.body;
    let body = Body {
        item: item.unwrap_or_default(),
        exprs: exact(body.exprs),
        pats: exact(body.pats),
        types: exact(body.types),
        paths: exact(body.paths),
        binders: exact(body.binders),
        ..body
    };
    (body, desugar.errors)
}

/// A copy without spare room, which would be kept for every item of the file. Shrinking in place may free nothing.
fn exact<T>(arena: Arena<T>) -> Arena<T> {
    let mut copy = Arena::with_capacity(arena.len());
    arena.into_iter().for_each(|(_, value)| _ = copy.alloc(value));
    copy
}

pub(crate) fn name_text(name: &ast::Name) -> SmolStr {
    name.token().map(|token| spelling(token.text()).into()).unwrap_or_default()
}

#[derive(Default)]
struct Desugar {
    body: Body,
    errors: Vec<Diagnostic>,
    /// Whether the parser passed over a part of the item.
    lacks_parts: bool,
    /// Where the last part that was there ended, which is where a missing one belongs.
    gap: TextRange,
    /// Inside the annotation `type a b. …`, the names that stand for its variables.
    quantified: Vec<SmolStr>,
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
            ast::Item::Exception(item) => match (item.variant()?, item.original()) {
                (written, Some(original)) => {
                    Item::ExceptionAlias { name: self.binder(&written.name()?), original: self.path(&original)? }
                }
                (written, None) => {
                    let mut inline = Vec::new();
                    let variant = self.variant_or_record(&written, "exn", &[], &mut inline)?;
                    Item::Exception { variant, record: inline.pop() }
                }
            },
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

    fn declaration(
        &mut self,
        declaration: &ast::TypeDecl,
        inline: &mut Vec<TypeDeclaration>,
    ) -> Option<TypeDeclaration> {
        let name = self.binder(&declaration.name()?);
        let parameters: Vec<_> = declaration.parameters()?.names().map(|name| self.binder(&name)).collect();
        let marks = declaration.parameters()?.names().map(|name| mark_before(&name)).collect();
        let owner = self.body.binders[name].name.clone();
        let variants: Vec<_> =
            declaration.variants().filter_map(|it| self.variant_or_record(&it, &owner, &parameters, inline)).collect();
        let fields = self.fields(declaration.fields());
        let members = if variants.is_empty() {
            (!fields.is_empty()).then_some(TypeDefinition::Record(fields))
        } else {
            Some(TypeDefinition::Variant(variants))
        };
        let (definition, repeated) = match declaration.types().last() {
            // With only some of its constructors or fields, it would make every use of the others an error.
            _ if self.lacks_parts => (TypeDefinition::Alias(self.ty(None)), None),
            Some(ty) => (TypeDefinition::Alias(self.ty(Some(ty))), members),
            None => (members.unwrap_or(TypeDefinition::Abstract), None),
        };
        Some(TypeDeclaration { name, parameters, marks, definition, repeated })
    }

    /// The record of a constructor `C of { … }` goes into `inline`, as a type `owner.C` that no program can name.
    fn variant_or_record(
        &mut self,
        written: &ast::VariantDecl,
        owner: &str,
        parameters: &[BinderId],
        inline: &mut Vec<TypeDeclaration>,
    ) -> Option<Variant> {
        let (mut variant, fields) = (self.variant(written)?, self.fields(written.fields()));
        if !fields.is_empty() {
            let (binders, range) = (&self.body.binders, TextRange::empty(written.range().start()));
            let hidden = format_smolstr!("{owner}.{}", binders[variant.name].name);
            let variables =
                parameters.iter().map(|&it| At { kind: TypeExpr::Variable(binders[it].name.clone()), range });
            let arguments = self.body.types.alloc_many(variables).collect();
            let kind = TypeExpr::Named { name: self.plain_path(hidden.clone(), range), arguments };
            variant.arguments.push(self.body.types.alloc(At { kind, range }));
            inline.push(TypeDeclaration {
                name: self.body.binders.alloc(Binder { name: hidden, range }),
                parameters: parameters.to_vec(),
                marks: vec![None; parameters.len()],
                definition: TypeDefinition::Record(fields),
                repeated: None,
            });
        }
        Some(variant)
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

    fn local_exception(&mut self, written: &ast::VariantDecl) -> Option<Variant> {
        let mut variant = self.variant(written)?;
        if let Some(field) = written.fields().next() {
            let error = Diagnostic::error(
                Code::Unsupported,
                field.range(),
                "inline records in local exceptions are not supported",
            );
            self.errors.push(error.with_hint("declare the record as a type of its own"));
            variant.is_opaque = true;
        }
        Some(variant)
    }

    fn bindings(&mut self, is_recursive: bool, bindings: impl Iterator<Item = ast::Binding>) -> Bindings {
        let binding = |binding: ast::Binding| {
            let pattern = self.pat(binding.pattern());
            let (annotation, value) = match binding.parameters() {
                None => (binding.annotation().map(|ty| self.ty(Some(ty))), self.abstracted_value(&binding)),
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

    /// Each `(type a)` among the parameters becomes an annotation on the rest of the function.
    fn fun(&mut self, parameters: Option<ast::Parameters>, result: Option<ast::Type>, body: Option<ast::Expr>) -> Expr {
        let (mut outer, mut patterns) = (Vec::new(), Vec::new());
        for parameter in parameters.iter().flat_map(|parameters| parameters.syntax().children()) {
            if let Some(types) = ast::AbstractTypes::cast(parameter.clone()) {
                outer.push((std::mem::take(&mut patterns), self.abstracting(types.names(), types.range())));
            } else if let Some(pattern) = ast::Pat::cast(parameter) {
                patterns.push(self.pat(Some(pattern)));
            }
        }
        if outer.is_empty() && patterns.is_empty() {
            patterns.push(self.pat(None));
        }
        let body = self.expr(body);
        let mut body = self.annotate(body, result);
        for (before, ty) in outer.into_iter().rev() {
            let range = self.body.types[ty].range.cover(self.body.exprs[body].range);
            let parameters = std::mem::replace(&mut patterns, before).into_boxed_slice();
            let inner = if parameters.is_empty() { body } else { self.add_expr(Expr::Fun { parameters, body }, range) };
            body = self.add_expr(Expr::Annotated { inner, ty }, range);
        }
        match self.body.exprs[body].kind {
            Expr::Annotated { inner, ty } if patterns.is_empty() => Expr::Annotated { inner, ty },
            _ => Expr::Fun { parameters: patterns.into(), body },
        }
    }

    /// `let f : type a. t = e` is `let f : 'a. t = fun (type a) -> (e : t)`.
    fn abstracted_value(&mut self, binding: &ast::Binding) -> ExprId {
        if let Some(name) = binding.punned_name() {
            let same_name = self.plain_path(name_text(&name), name.range());
            return self.add_expr(Expr::Name(same_name), name.range());
        }
        let value = self.expr(binding.value());
        let Some(ast::Type::Forall(forall)) = binding.annotation() else { return value };
        if !forall.is_abstract() {
            return value;
        }
        let (inner, ty) = (self.annotate(value, forall.body()), self.abstracting(forall.variables(), forall.range()));
        self.add_expr(Expr::Annotated { inner, ty }, self.body.exprs[value].range)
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
            SyntaxKind::SizedInt => match token.text().split_at(token.text().len() - 1) {
                (digits, "l") => literal::int_of_width(digits, 32, "int32").map(|value| Literal::Int32(value as i32)),
                (digits, "L") => literal::int_of_width(digits, 64, "int64").map(Literal::Int64),
                _ => {
                    let message = "`nativeint` literals are not supported";
                    self.errors.push(Diagnostic::error(Code::Unsupported, token.text_range(), message));
                    return None;
                }
            },
            SyntaxKind::Float => literal::float(token.text()).map(|value| Literal::Float(value.to_bits())),
            SyntaxKind::Char => literal::char(token.text()).map(Literal::Char),
            _ => literal::string(token.text()).map(|bytes| Literal::String(bytes.into())),
        };
        literal.map_err(|why| self.errors.push(Diagnostic::error(Code::SyntaxError, token.text_range(), why))).ok()
    }
}

fn mark_before(parameter: &ast::Name) -> Option<Mark> {
    let mut before = std::iter::successors(parameter.token()?.prev_token(), SyntaxToken::prev_token);
    match before.find(|token| !token.kind().is_trivia())?.kind() {
        SyntaxKind::Plus => Some(Mark::Plus),
        SyntaxKind::Minus => Some(Mark::Minus),
        _ => None,
    }
}

/// One that is too large to hold is past the end of any tuple.
fn field_number(token: &SyntaxToken) -> u32 {
    literal::int(token.text()).ok().and_then(|number| u32::try_from(number).ok()).unwrap_or(u32::MAX)
}

fn negated(literal: &Literal) -> Literal {
    match *literal {
        Literal::Int(value) => Literal::Int((value.wrapping_neg() << 1) >> 1),
        Literal::Int32(value) => Literal::Int32(value.wrapping_neg()),
        Literal::Int64(value) => Literal::Int64(value.wrapping_neg()),
        Literal::Float(bits) => Literal::Float((-f64::from_bits(bits)).to_bits()),
        _ => literal.clone(),
    }
}
