//! From an item's syntax to its statement: names are resolved, and what must be a test is checked to be one.

use cutaway_syntax::kat::ast;
use cutaway_syntax::{AstNode, SyntaxKind, TextRange};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smol_str::SmolStr;

use crate::db::{Db, Item};
use crate::prose::excerpt;
use crate::scope::imports;
use crate::{Code, Diagnostic};

/// The place of an expression in its statement. Each comes after its parts.
pub(super) type ExprId = usize;

#[derive(Debug, PartialEq)]
pub(super) enum Expr {
    Constant(bool),
    Test(SmolStr),
    Action(SmolStr),
    /// The value of that `let`.
    Defined(Item),
    Not(ExprId),
    Star(ExprId),
    /// Of tests, their conjunction.
    Sequence(Vec<ExprId>),
    /// Of tests, their disjunction.
    Choice(Vec<ExprId>),
    If(ExprId, ExprId, ExprId),
    While(ExprId, ExprId),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    Tests,
    Actions,
    Let,
    Assumption,
    Equality,
    Inclusion,
    #[default]
    Nothing,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Sort {
    Test,
    Program,
    /// An error hides it.
    #[default]
    Unknown,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Statement {
    pub(super) role: Role,
    pub(super) range: TextRange,
    pub(super) names: IndexMap<SmolStr, TextRange, FxBuildHasher>,
    pub(super) exprs: Vec<Expr>,
    /// A `let`'s value, what is assumed not to happen, or the two sides of a claim.
    pub(super) roots: Vec<(ExprId, TextRange)>,
    pub(super) sort: Sort,
    /// Each use of a name, with the item that declares it.
    pub(super) uses: Vec<(TextRange, SmolStr, Item)>,
    pub(super) errors: Vec<Diagnostic>,
}

impl Statement {
    pub(super) fn is_claim(&self) -> bool {
        matches!(self.role, Role::Equality | Role::Inclusion)
    }
}

/// All that other items need to know of one, apart from deciding claims.
#[salsa::tracked(returns(copy))]
pub(super) fn summary(db: &dyn Db, item: Item) -> (Role, Sort) {
    (statement(db, item).role, statement(db, item).sort)
}

#[salsa::tracked]
pub(super) fn statement(db: &dyn Db, item: Item) -> Statement {
    let syntax = &item.source(db).syntax;
    let errors = syntax.errors().iter().map(Diagnostic::from).collect();
    let mut reader = Reader { db, item, out: Statement { errors, ..Statement::default() } };
    let Some(statement) = ast::Item::cast(syntax.root()).and_then(|item| item.statement()) else { return reader.out };
    let (role, names, roots): (_, Vec<_>, Vec<_>) = match &statement {
        ast::Statement::Declaration(it) => {
            (if it.is_of_tests() { Role::Tests } else { Role::Actions }, it.names().collect(), Vec::new())
        }
        ast::Statement::Let(it) => (Role::Let, Vec::from_iter(it.name()), Vec::from_iter(it.value())),
        ast::Statement::Assumption(it) => (Role::Assumption, Vec::new(), Vec::from_iter(it.impossible())),
        ast::Statement::Claim(it) => {
            (if it.is_inclusion() { Role::Inclusion } else { Role::Equality }, Vec::new(), it.sides().collect())
        }
    };
    (reader.out.role, reader.out.range) = (role, statement.range());
    for name in names {
        reader.out.names.entry(name.syntax().to_string().into()).or_insert(name.range());
    }
    for root in roots {
        let (expr, sort) = reader.expr(Some(root.clone()));
        reader.out.roots.push((expr, root.range()));
        reader.out.sort = if syntax.errors().is_empty() { sort } else { Sort::Unknown };
    }
    reader.out
}

struct Reader<'db> {
    db: &'db dyn Db,
    item: Item,
    out: Statement,
}

/// A choice or a sequence of tests is a test.
fn combined(sorts: impl Iterator<Item = Sort>) -> Sort {
    sorts
        .max_by_key(|&sort| [Sort::Test, Sort::Unknown, Sort::Program].iter().position(|&it| it == sort))
        .unwrap_or_default()
}

impl Reader<'_> {
    fn expr(&mut self, expr: Option<ast::Expr>) -> (ExprId, Sort) {
        let (expr, sort) = match expr {
            None | Some(ast::Expr::Unknown(_)) => (Expr::Constant(false), Sort::Unknown),
            Some(ast::Expr::Paren(it)) => return self.expr(it.inner()),
            Some(ast::Expr::Name(name)) => self.name(&name),
            Some(ast::Expr::Literal(it)) => (
                Expr::Constant(it.token().is_some_and(|it| it.kind() == SyntaxKind::TrueKw || it.text() == "1")),
                Sort::Test,
            ),
            Some(ast::Expr::Not(it)) => (Expr::Not(self.test(it.operand(), "only a test can be negated")), Sort::Test),
            Some(ast::Expr::Star(it)) => (Expr::Star(self.expr(it.operand()).0), Sort::Program),
            Some(ast::Expr::And(it)) => {
                let why = "`and` joins tests; `;` joins programs";
                (Expr::Sequence(it.operands().map(|it| self.test(Some(it), why)).collect()), Sort::Test)
            }
            Some(ast::Expr::Or(it)) => {
                let why = "`or` joins tests; `+` joins programs";
                (Expr::Choice(it.operands().map(|it| self.test(Some(it), why)).collect()), Sort::Test)
            }
            Some(ast::Expr::Sequence(it)) => self.list(Expr::Sequence, it.operands()),
            Some(ast::Expr::Choice(it)) => self.list(Expr::Choice, it.operands()),
            Some(ast::Expr::If(it)) => {
                let condition = self.test(it.condition(), "the condition of `if` must be a test");
                let (first, sort) = self.expr(it.then_branch());
                let (second, other_sort) = match it.else_branch() {
                    Some(branch) => self.expr(Some(branch)),
                    None => (self.add(Expr::Constant(true)), Sort::Test),
                };
                (Expr::If(condition, first, second), combined([sort, other_sort].into_iter()))
            }
            Some(ast::Expr::While(it)) => {
                let condition = self.test(it.condition(), "the condition of `while` must be a test");
                (Expr::While(condition, self.expr(it.body()).0), Sort::Program)
            }
        };
        (self.add(expr), sort)
    }

    fn add(&mut self, expr: Expr) -> ExprId {
        self.out.exprs.push(expr);
        self.out.exprs.len() - 1
    }

    fn list(&mut self, make: fn(Vec<ExprId>) -> Expr, operands: impl Iterator<Item = ast::Expr>) -> (Expr, Sort) {
        let (exprs, sorts): (_, Vec<_>) = operands.map(|operand| self.expr(Some(operand))).unzip();
        (make(exprs), combined(sorts.into_iter()))
    }

    fn test(&mut self, expr: Option<ast::Expr>, why: &str) -> ExprId {
        let (id, sort) = self.expr(expr.clone());
        if let Some(expr) = expr.filter(|_| sort == Sort::Program) {
            let what = if matches!(self.out.exprs[id], Expr::Action(_)) { "an action" } else { "a program" };
            let text = expr.syntax().text();
            let start = text
                .try_fold_chunks(String::new(), |all, chunk| if all.len() > 80 { Err(all) } else { Ok(all + chunk) });
            let message = format!("`{}` is {what}, not a test", excerpt(&start.unwrap_or_else(|start| start), 40));
            self.out.errors.push(Diagnostic::error(Code::NotATest, expr.range(), message).with_note(why));
        }
        id
    }

    fn name(&mut self, name: &ast::NameExpr) -> (Expr, Sort) {
        let (range, name): (_, SmolStr) = (name.range(), name.token().map(|it| it.text().into()).unwrap_or_default());
        let Some(item) = imports(self.db, self.item).get(&name).next().map(|import| import.item) else {
            let error = Diagnostic::error(Code::UnboundName, range, format!("`{name}` is not declared"));
            self.out.errors.push(error.with_hint(format!("declare it first, with `tests {name}` or `actions {name}`")));
            return (Expr::Constant(false), Sort::Unknown);
        };
        self.out.uses.push((range, name.clone(), item));
        match summary(self.db, item) {
            (Role::Tests, _) => (Expr::Test(name), Sort::Test),
            (Role::Actions, _) => (Expr::Action(name), Sort::Program),
            (_, sort) => (Expr::Defined(item), sort),
        }
    }
}
