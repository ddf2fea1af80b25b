//! Expressions.

use cutaway_syntax::fl::{ast, spelling};
use cutaway_syntax::{AstNode, SyntaxKind, SyntaxToken, TextRange};
use smol_str::format_smolstr;

use super::{Desugar, field_number, name_text, negated};
use crate::fl::hir::{At, Expr, ExprId, Literal, Pat, Path};

impl Desugar {
    pub(super) fn add_expr(&mut self, kind: Expr, range: TextRange) -> ExprId {
        self.gap = TextRange::empty(range.end());
        self.body.exprs.alloc(At { kind, range })
    }

    fn exprs(&mut self, exprs: impl Iterator<Item = ast::Expr>) -> Box<[ExprId]> {
        exprs.map(|expr| self.expr(Some(expr))).collect()
    }

    pub(super) fn expr(&mut self, expr: Option<ast::Expr>) -> ExprId {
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
            ast::Expr::LetException(form) => Expr::LetException {
                variant: Box::new(self.local_exception(&form.variant()?)?),
                body: self.expr(form.body()),
            },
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
            ast::Expr::LetOperator(form) => self.let_operator(&form)?,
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

    /// `let* x = a and* y = b in e` is `( let* ) (( and* ) a b) (fun (x, y) -> e)`.
    fn let_operator(&mut self, form: &ast::LetOperatorExpr) -> Option<Expr> {
        let name = |token: SyntaxToken| {
            let path = self.plain_path(token.text(), token.text_range());
            self.add_expr(Expr::Name(path), token.text_range())
        };
        let operators: Vec<_> = form.operators().map(name).collect();
        let mut bindings = self
            .bindings(false, form.bindings())
            .list
            .into_iter()
            .map(|binding| match binding.annotation {
                Some(ty) => (
                    self.add_pat(Pat::Annotated { inner: binding.pattern, ty }, self.body.pats[binding.pattern].range),
                    binding.value,
                ),
                None => (binding.pattern, binding.value),
            })
            .collect::<Vec<_>>()
            .into_iter();
        let (mut pattern, mut value) = bindings.next()?;
        for (&function, (next_pattern, next_value)) in operators[1..].iter().zip(bindings) {
            let range = self.body.pats[pattern].range.cover(self.body.exprs[next_value].range);
            self.body.joining_operators.insert(function);
            pattern = self.add_pat(Pat::Tuple(Box::new([pattern, next_pattern])), range);
            value = self.add_expr(Expr::Apply { function, arguments: Box::new([value, next_value]) }, range);
        }
        let body = self.expr(form.body());
        let rest = self.add_expr(Expr::Fun { parameters: Box::new([pattern]), body }, form.range());
        Some(Expr::Apply { function: operators[0], arguments: Box::new([value, rest]) })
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
            // The library has no function with labels, and the label has been reported.
            (ast::Expr::Name(name), _) if has_label && name.path().is_some() => {
                Expr::Unknown(self.exprs(arguments.into_iter()))
            }
            _ if has_label => Expr::Unknown(self.exprs([function].into_iter().chain(arguments))),
            _ => Expr::Apply { function: self.expr(Some(function)), arguments: self.exprs(arguments.into_iter()) },
        })
    }

    /// As in OCaml, a sign before a number is part of the number, so `-1.5` is a float.
    fn prefix(&mut self, prefix: &ast::PrefixExpr) -> Option<Expr> {
        let operator = prefix.operator()?;
        let (name, operand) = (spelling(operator.text()), self.expr(prefix.operand()));
        let signed = match (&*name, &self.body.exprs[operand].kind) {
            ("+", Expr::Literal(literal @ (Literal::Int(_) | Literal::Int32(_) | Literal::Int64(_)))) => {
                Some(literal.clone())
            }
            ("+" | "+.", Expr::Literal(literal @ Literal::Float(_))) => Some(literal.clone()),
            ("-", Expr::Literal(literal @ (Literal::Int(_) | Literal::Int32(_) | Literal::Int64(_)))) => {
                Some(negated(literal))
            }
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
}
