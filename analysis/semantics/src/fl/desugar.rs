//! From the typed AST to the [`hir`](super::hir).

use cutaway_syntax::fl::{ast, literal, spelling};
use cutaway_syntax::{AstNode, ItemSyntax, SyntaxKind, SyntaxToken, TextRange};
use smol_str::{SmolStr, format_smolstr};

use super::hir::{
    At, Binder, BinderId, Binding, Bindings, Body, Case, Expr, ExprId, Field, Item, Literal, Pat, PatId, Path, PathId,
    TypeDeclaration, TypeDefinition, TypeExpr, TypeExprId, Variant,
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
            ast::Item::Type(item) => Item::Types {
                is_recursive: !item.is_nonrec(),
                declarations: item.declarations().filter_map(|declaration| self.declaration(&declaration)).collect(),
            },
            ast::Item::Exception(item) => Item::Exception(self.variant(&item.variant()?)?),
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

    fn declaration(&mut self, declaration: &ast::TypeDecl) -> Option<TypeDeclaration> {
        let name = self.binder(&declaration.name()?);
        let parameters = declaration.parameters()?.names().map(|name| self.binder(&name)).collect();
        let variants: Vec<_> = declaration.variants().filter_map(|variant| self.variant(&variant)).collect();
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
        let name = self.binder(&variant.name()?);
        if let Some(field) = variant.fields().next() {
            let error = Diagnostic::error(Code::Unsupported, field.range(), "inline records are not supported");
            self.errors.push(error.with_hint("declare the record as a type of its own"));
        }
        let is_opaque =
            variant.fields().next().is_some() || variant.arguments().any(|ty| matches!(ty, ast::Type::Unknown(_)));
        Some(Variant { name, arguments: variant.arguments().map(|ty| self.ty(Some(ty))).collect(), is_opaque })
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

    fn add_expr(&mut self, kind: Expr, range: TextRange) -> ExprId {
        self.gap = TextRange::empty(range.end());
        self.body.exprs.alloc(At { kind, range })
    }

    fn exprs(&mut self, exprs: impl Iterator<Item = ast::Expr>) -> Box<[ExprId]> {
        exprs.map(|expr| self.expr(Some(expr))).collect()
    }

    fn expr(&mut self, expr: Option<ast::Expr>) -> ExprId {
        let Some(expr) = expr else { return self.add_expr(Expr::Unknown(Box::default()), self.gap) };
        let range = expr.range();
        match expr {
            ast::Expr::Paren(paren) if paren.inner().is_some() => {
                let inner = self.expr(paren.inner());
                self.body.parenthesised.insert(self.body.exprs[inner].range, range);
                if let Expr::Tuple(_) = self.body.exprs[inner].kind {
                    self.body.exprs[inner].range = range;
                }
                paren.annotations().fold(inner, |inner, ty| {
                    let ty = self.ty(Some(ty));
                    self.add_expr(Expr::Annotated { inner, ty }, range)
                })
            }
            _ => {
                let kind = self.expr_kind(expr).unwrap_or_else(|| Expr::Unknown(Box::default()));
                self.add_expr(kind, range)
            }
        }
    }

    fn expr_kind(&mut self, expr: ast::Expr) -> Option<Expr> {
        Some(match expr {
            ast::Expr::Literal(literal) => Expr::Literal(self.literal(literal.token())?),
            ast::Expr::Name(name) => Expr::Name(match name.name() {
                Some(name) => self.plain_path(name_text(&name), name.range()),
                None => self.path(&name.path()?)?,
            }),
            ast::Expr::Constructor(name) => Expr::Construct { constructor: self.path(&name.path()?)?, argument: None },
            ast::Expr::Hole(_) => Expr::Hole,
            ast::Expr::Paren(unit) => {
                Expr::Construct { constructor: self.plain_path("()", unit.range()), argument: None }
            }
            ast::Expr::Tuple(tuple) => Expr::Tuple(self.exprs(tuple.elements())),
            ast::Expr::List(list) => Expr::List(self.exprs(list.elements())),
            ast::Expr::Array(array) => Expr::Array(self.exprs(array.elements())),
            ast::Expr::Record(record) => self.record(&record)?,
            ast::Expr::Field(field) => {
                let record = self.expr(field.record());
                match field.path().and_then(|path| self.path(&path)) {
                    Some(field) => Expr::Field { record, field },
                    None => Expr::Unknown(Box::new([record])),
                }
            }
            ast::Expr::Index(index) => self.index(&index, None),
            ast::Expr::Assign(assign) => match assign.target()? {
                ast::Expr::Index(index) => self.index(&index, assign.value()),
                ast::Expr::Field(field) => Expr::SetField {
                    record: self.expr(field.record()),
                    field: self.path(&field.path()?)?,
                    value: self.expr(assign.value()),
                },
                target => Expr::Unknown(self.exprs([target].into_iter().chain(assign.value()))),
            },
            ast::Expr::Apply(apply) => self.apply(&apply)?,
            ast::Expr::Prefix(prefix) => self.prefix(&prefix)?,
            ast::Expr::Binary(binary) => {
                let (operator, arguments) = (binary.operator()?, self.exprs(binary.operands()));
                let path = self.plain_path(spelling(operator.text()), operator.text_range());
                if operator.kind() == SyntaxKind::ColonColon {
                    let argument = Some(self.add_expr(Expr::Tuple(arguments), binary.range()));
                    Expr::Construct { constructor: path, argument }
                } else {
                    Expr::Apply { function: self.add_expr(Expr::Name(path), operator.text_range()), arguments }
                }
            }
            ast::Expr::Sequence(sequence) => Expr::Sequence(self.exprs(sequence.steps())),
            ast::Expr::Let(form) => Expr::Let {
                bindings: self.bindings(form.is_recursive(), form.bindings()),
                body: self.expr(form.body()),
            },
            ast::Expr::Open(form) => Expr::Open { module: self.path(&form.module()?)?, body: self.expr(form.body()) },
            ast::Expr::LetException(form) => {
                Expr::LetException { variant: Box::new(self.variant(&form.variant()?)?), body: self.expr(form.body()) }
            }
            ast::Expr::Fun(fun) => self.fun(fun.parameters(), fun.annotation(), fun.body()),
            ast::Expr::Function(function) => Expr::Function(self.cases(function.cases())),
            ast::Expr::Match(form) => {
                Expr::Match { scrutinee: self.expr(form.scrutinee()), cases: self.cases(form.cases()) }
            }
            ast::Expr::Try(form) => Expr::Try { body: self.expr(form.body()), cases: self.cases(form.cases()) },
            ast::Expr::If(form) => {
                let mut parts = form.condition_and_branches();
                let (condition, then_branch) = (self.expr(parts.next()), self.expr(parts.next()));
                Expr::If { condition, then_branch, else_branch: parts.next().map(|branch| self.expr(Some(branch))) }
            }
            ast::Expr::While(form) => {
                Expr::While { condition: self.expr(form.condition()), body: self.expr(form.body()) }
            }
            ast::Expr::For(form) => Expr::For {
                counter: self.pat(form.counter()),
                first: self.expr(form.first()),
                last: self.expr(form.last()),
                is_downward: form.is_downward(),
                body: self.expr(form.body()),
            },
            ast::Expr::Assert(form) => Expr::Assert(self.expr(form.condition())),
            ast::Expr::Lazy(form) => Expr::Lazy(self.expr(form.body())),
            ast::Expr::Labelled(labelled) => Expr::Unknown(self.exprs(labelled.value().into_iter())),
            ast::Expr::Unknown(_) => return None,
            ast::Expr::Fold(fold) => Expr::FoldAt(self.ty(fold.ty())),
            ast::Expr::Malloc(malloc) => Expr::Malloc(self.ty(malloc.ty())),
            ast::Expr::Select(select) => {
                Expr::Select { field: field_number(&select.field()?), tuple: self.expr(select.tuple()), value: None }
            }
            ast::Expr::Fill(fill) => {
                let (field, tuple) = (field_number(&fill.target()?.field()?), self.expr(fill.target()?.tuple()));
                Expr::Select { field, tuple, value: Some(self.expr(fill.value())) }
            }
        })
    }

    fn apply(&mut self, apply: &ast::ApplyExpr) -> Option<Expr> {
        let mut parts = apply.function_and_arguments();
        let (function, arguments): (_, Vec<_>) = (parts.next()?, parts.collect());
        let has_label = arguments.iter().any(|argument| matches!(argument, ast::Expr::Labelled(_)));
        Some(match (&function, &arguments[..]) {
            (ast::Expr::Constructor(name), [argument]) if !has_label => Expr::Construct {
                constructor: self.path(&name.path()?)?,
                argument: Some(self.expr(Some(argument.clone()))),
            },
            (ast::Expr::Constructor(_), _) => Expr::Unknown(self.exprs(arguments.into_iter())),
            _ if has_label => Expr::Unknown(self.exprs([function].into_iter().chain(arguments))),
            _ => Expr::Apply { function: self.expr(Some(function)), arguments: self.exprs(arguments.into_iter()) },
        })
    }

    /// As in OCaml, a sign before a number is part of the number, so `-1.5` is a float.
    fn prefix(&mut self, prefix: &ast::PrefixExpr) -> Option<Expr> {
        let operator = prefix.operator()?;
        let (name, operand) = (spelling(operator.text()), self.expr(prefix.operand()));
        let signed = match (&*name, &self.body.exprs[operand].kind) {
            ("+", Expr::Literal(literal @ Literal::Int(_))) => Some(literal.clone()),
            ("+" | "+.", Expr::Literal(literal @ Literal::Float(_))) => Some(literal.clone()),
            ("-", Expr::Literal(literal @ Literal::Int(_))) => Some(negated(literal)),
            ("-" | "-.", Expr::Literal(literal @ Literal::Float(_))) => Some(negated(literal)),
            _ => None,
        };
        if let Some(literal) = signed {
            return Some(Expr::Literal(literal));
        }
        let name = if operator.kind() == SyntaxKind::PrefixOp { name.into() } else { format_smolstr!("~{name}") };
        let path = self.plain_path(name, operator.text_range());
        Some(Expr::Apply {
            function: self.add_expr(Expr::Name(path), operator.text_range()),
            arguments: Box::new([operand]),
        })
    }

    fn index(&mut self, index: &ast::IndexExpr, value: Option<ast::Expr>) -> Expr {
        let (module, name) = match (index.is_string(), value.is_some()) {
            (false, false) => ("Array", "get"),
            (false, true) => ("Array", "set"),
            (true, false) => ("String", "get"),
            (true, true) => ("Bytes", "set"),
        };
        let range = TextRange::empty(index.range().start());
        let path = self.body.paths.alloc(Path { module: Some(Box::new(module.into())), name: name.into(), range });
        let mut arguments = vec![self.expr(index.collection()), self.expr(index.index())];
        arguments.extend(value.map(|value| self.expr(Some(value))));
        Expr::Apply { function: self.add_expr(Expr::Name(path), range), arguments: arguments.into() }
    }

    fn record(&mut self, record: &ast::RecordExpr) -> Option<Expr> {
        let base = record.base().map(|base| self.expr(Some(base)));
        let field = |field: ast::FieldInit| {
            let (path, name) = (self.path(&field.path()?)?, field.path()?.name()?);
            let value = match field.value() {
                Some(value) => self.expr(Some(value)),
                None => {
                    let same_name = self.plain_path(name_text(&name), name.range());
                    self.add_expr(Expr::Name(same_name), name.range())
                }
            };
            Some((path, self.annotate(value, field.annotation())))
        };
        let fields: Box<[_]> = record.fields().filter_map(field).collect();
        (!fields.is_empty()).then_some(Expr::Record { base, fields })
    }

    fn add_pat(&mut self, kind: Pat, range: TextRange) -> PatId {
        self.gap = TextRange::empty(range.end());
        self.body.pats.alloc(At { kind, range })
    }

    fn pats(&mut self, pats: impl Iterator<Item = ast::Pat>) -> Box<[PatId]> {
        pats.map(|pat| self.pat(Some(pat))).collect()
    }

    fn annotate_pat(&mut self, inner: PatId, ty: Option<ast::Type>, range: TextRange) -> PatId {
        let Some(ty) = ty else { return inner };
        let ty = self.ty(Some(ty));
        self.add_pat(Pat::Annotated { inner, ty }, range)
    }

    fn pat(&mut self, pat: Option<ast::Pat>) -> PatId {
        let Some(pat) = pat else { return self.add_pat(Pat::Unknown(None), self.gap) };
        let range = pat.range();
        match pat {
            ast::Pat::Paren(paren) if paren.inner().is_some() => {
                let inner = self.pat(paren.inner());
                if let Pat::Tuple(_) = self.body.pats[inner].kind {
                    self.body.pats[inner].range = range;
                }
                self.annotate_pat(inner, paren.annotation(), range)
            }
            _ => {
                let kind = self.pat_kind(pat).unwrap_or(Pat::Unknown(None));
                self.add_pat(kind, range)
            }
        }
    }

    fn pat_kind(&mut self, pat: ast::Pat) -> Option<Pat> {
        Some(match pat {
            ast::Pat::Wildcard(_) => Pat::Wildcard,
            ast::Pat::Name(name) => Pat::Bind(self.binder(&name.name()?)),
            ast::Pat::Literal(pat) => {
                let literal = self.literal(pat.token())?;
                Pat::Literal(if pat.is_negative() { negated(&literal) } else { literal })
            }
            ast::Pat::Range(range) => match (self.literal(range.low()?.token())?, self.literal(range.high()?.token())?)
            {
                (Literal::Char(low), Literal::Char(high)) => Pat::Range(low.min(high), low.max(high)),
                _ => return None,
            },
            ast::Pat::Constructor(pat) => Pat::Construct {
                constructor: self.path(&pat.path()?)?,
                argument: pat.argument().map(|argument| self.pat(Some(argument))),
            },
            ast::Pat::Paren(unit) => {
                Pat::Construct { constructor: self.plain_path("()", unit.range()), argument: None }
            }
            ast::Pat::Tuple(tuple) => Pat::Tuple(self.pats(tuple.elements())),
            ast::Pat::List(list) => Pat::List(self.pats(list.elements())),
            ast::Pat::Array(array) => Pat::Array(self.pats(array.elements())),
            ast::Pat::Record(record) => {
                let fields: Box<[_]> = record.fields().filter_map(|field| self.field_pat(&field)).collect();
                (!fields.is_empty()).then_some(Pat::Record(fields))?
            }
            ast::Pat::Cons(cons) => {
                let constructor = self.plain_path("::", cons.operator()?.text_range());
                let pair = Pat::Tuple(Box::new([self.pat(cons.head()), self.pat(cons.tail())]));
                Pat::Construct { constructor, argument: Some(self.add_pat(pair, cons.range())) }
            }
            ast::Pat::Or(or) => Pat::Or(self.pats(or.alternatives())),
            ast::Pat::Alias(alias) => {
                let inner = self.pat(alias.inner());
                alias.name().map_or(Pat::Unknown(Some(inner)), |name| Pat::Alias { inner, name: self.binder(&name) })
            }
            ast::Pat::Lazy(pat) => Pat::Lazy(self.pat(pat.inner())),
            ast::Pat::Exception(pat) => Pat::Exception(self.pat(pat.inner())),
            ast::Pat::Labelled(pat) => Pat::Labelled(pat.inner().map(|inner| self.pat(Some(inner)))),
            ast::Pat::Unknown(pat) => Pat::Unknown(pat.inner().map(|inner| self.pat(Some(inner)))),
        })
    }

    fn field_pat(&mut self, field: &ast::FieldPat) -> Option<(PathId, PatId)> {
        let (path, name) = (self.path(&field.path()?)?, field.path()?.name()?);
        let pattern = match field.pattern() {
            Some(pattern) => self.pat(Some(pattern)),
            None => {
                let same_name = self.binder(&name);
                self.add_pat(Pat::Bind(same_name), name.range())
            }
        };
        Some((path, self.annotate_pat(pattern, field.annotation(), field.range())))
    }

    fn types(&mut self, types: impl Iterator<Item = ast::Type>) -> Box<[TypeExprId]> {
        types.map(|ty| self.ty(Some(ty))).collect()
    }

    fn ty(&mut self, ty: Option<ast::Type>) -> TypeExprId {
        let range = ty.as_ref().map_or(self.gap, AstNode::range);
        let kind = match ty {
            Some(ast::Type::Paren(paren)) => return self.ty(paren.inner()),
            Some(ast::Type::Variable(variable)) => {
                variable.name().map_or(TypeExpr::Unknown, |name| TypeExpr::Variable(name_text(&name)))
            }
            Some(ast::Type::Wildcard(_)) => TypeExpr::Wildcard,
            Some(ast::Type::Named(named)) => match named.path().and_then(|path| self.path(&path)) {
                Some(name) => TypeExpr::Named { name, arguments: self.types(named.arguments()) },
                None => TypeExpr::Unknown,
            },
            Some(ast::Type::Tuple(tuple)) => TypeExpr::Tuple(self.types(tuple.elements())),
            Some(ast::Type::Arrow(arrow)) => TypeExpr::Arrow(self.ty(arrow.parameter()), self.ty(arrow.result())),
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
