//! An item of any of the three dialects, with its forms recognised and its names resolved as static scope has them.

use std::sync::Arc;

use cutaway_syntax::TextRange;
use la_arena::{Arena, Idx};
use smol_str::SmolStr;

use super::library::Operation;
use super::probability::Probability;
use crate::{Diagnostic, Item, NameKind};

pub(super) type ExprId = Idx<Expr>;
pub(super) type VariableId = Idx<Variable>;

#[derive(Debug, Default, PartialEq)]
pub(super) struct Body {
    pub(super) role: Role,
    pub(super) name: Option<(SmolStr, TextRange)>,
    pub(super) range: TextRange,
    /// Of a `define-type`, an `assume`, or a `define` of SCHEME/XSP.
    pub(super) written: Option<Type>,
    pub(super) value: Option<ExprId>,
    pub(super) exprs: Arena<Expr>,
    pub(super) variables: Arena<Variable>,
    /// Each name in a written type.
    pub(super) type_uses: Vec<(TextRange, Target)>,
    /// All but those of unbound variables, which depend on the scoping.
    pub(super) errors: Vec<Diagnostic>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Role {
    Definition,
    Assumption,
    TypeDefinition,
    Expression,
    #[default]
    Nothing,
}

/// Also of a type.
#[derive(Debug, PartialEq)]
pub(super) struct Variable {
    /// `()` for the one that a `lambda` or a `let` of FLK! takes when it names none.
    pub(super) name: SmolStr,
    pub(super) range: TextRange,
    pub(super) kind: NameKind,
    pub(super) scope: TextRange,
    pub(super) written: Option<Type>,
    pub(super) is_assigned: bool,
    /// How many frames there are with its own.
    pub(super) frame: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Local(VariableId),
    Defined(Item),
    Library(Operation),
    Unbound,
}

#[derive(Debug, PartialEq)]
pub(super) struct Name {
    pub(super) text: SmolStr,
    pub(super) range: TextRange,
    pub(super) target: Target,
    /// Whether dynamic scope finds the same frame, whoever calls.
    pub(super) is_certain: bool,
}

#[derive(Debug, PartialEq)]
pub(super) struct Expr {
    pub(super) kind: Kind,
    /// In the order of evaluation. The values of bindings come before the body.
    pub(super) parts: Vec<ExprId>,
    pub(super) range: TextRange,
}

#[derive(Debug, PartialEq)]
pub(super) enum Kind {
    Missing,
    Unit,
    Bool(bool),
    Int(i64),
    String(String),
    Symbol(SmolStr),
    Name(Name),
    /// The operator of a `primop`, which nothing shadows.
    Primitive(Operation),
    Lambda(Vec<VariableId>),
    /// `true` if it is written with `call`.
    Call(bool),
    If,
    Let(Vec<VariableId>),
    LetRec(Vec<VariableId>),
    Begin,
    List,
    Record(Vec<SmolStr>),
    /// The record, then the body.
    With(Vec<VariableId>),
    The(Type),
    Select(SmolStr),
    /// With the type's text.
    One(Type, String, SmolStr),
    /// Each tag and its variable. A further part is the `else`.
    TagCase(Vec<(SmolStr, TextRange, VariableId)>),
    TypeLambda(Vec<VariableId>),
    Project(Vec<Type>),
    Set(Name),
    /// Its part is the count. Each candidate is found when at most so many frames are skipped. The name's target is
    /// that of a literal count.
    UpEnv(Name, Vec<(u32, Target)>),
    Closure,
    CallClosure,
}

/// A written type. It has no ranges, so that it stays equal while its item is edited elsewhere.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Type(pub(super) Shape, pub(super) Vec<Type>);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    /// An error hides it.
    Unknown,
    /// `unit`, `bool`, `int`, `string` or `sym`.
    Base(&'static str),
    /// The parameters, then the result.
    Procedure(Probability),
    Record(Arc<[SmolStr]>),
    OneOf(Arc<[SmolStr]>),
    Pair,
    List,
    Cell,
    Recursive(SmolStr),
    /// Also SCHEME/R's `generic`.
    Poly(Arc<[SmolStr]>),
    /// The variable of a `recof` or a `poly`, by the number of those that are bound after it.
    Bound(u32),
    /// That of a `plambda`.
    Variable(u32, SmolStr),
    Defined(Item, SmolStr),
}

impl Body {
    pub(super) fn names(&self) -> impl Iterator<Item = (ExprId, &Name)> {
        self.exprs.iter().filter_map(|(id, expr)| match &expr.kind {
            Kind::Name(name) | Kind::Set(name) | Kind::UpEnv(name, _) => Some((id, name)),
            _ => None,
        })
    }

    /// The library's operation, if that is what the expression names.
    pub(super) fn operation(&self, expr: ExprId) -> Option<Operation> {
        match self.exprs[expr].kind {
            Kind::Primitive(operation) | Kind::Name(Name { target: Target::Library(operation), .. }) => Some(operation),
            _ => None,
        }
    }

    /// Inside the forms that only types need.
    pub(super) fn erased(&self, expr: ExprId) -> ExprId {
        let Expr { kind, parts, .. } = &self.exprs[expr];
        if matches!(kind, Kind::The(_) | Kind::TypeLambda(_) | Kind::Project(_)) { self.erased(parts[0]) } else { expr }
    }

    pub(super) fn is_lambda(&self, expr: ExprId) -> bool {
        matches!(self.exprs[self.erased(expr)].kind, Kind::Lambda(_))
    }

    pub(super) fn literal_count(&self, up_env: ExprId) -> Option<i64> {
        if let Kind::Int(count) = self.exprs[*self.exprs[up_env].parts.first()?].kind { Some(count) } else { None }
    }

    /// Whether it is a value, as ML's value restriction has it. With `or_inert`, also if it only chooses among values.
    pub(super) fn is_value(&self, expr: ExprId, or_inert: bool) -> bool {
        let Expr { kind, parts, .. } = &self.exprs[expr];
        let all = |parts: &[ExprId]| parts.iter().all(|&part| self.is_value(part, or_inert));
        match kind {
            Kind::Lambda(_) | Kind::TypeLambda(_) => true,
            Kind::Call(_) => {
                matches!(self.operation(parts[0]), Some(Operation::Pair | Operation::Cons | Operation::Null))
                    && all(&parts[1..])
            }
            Kind::If | Kind::Begin if or_inert => all(&parts[if *kind == Kind::If { 1 } else { parts.len() - 1 }..]),
            Kind::If
            | Kind::Begin
            | Kind::Let(_)
            | Kind::LetRec(_)
            | Kind::With(_)
            | Kind::Select(_)
            | Kind::TagCase(_) => or_inert && all(parts),
            _ => all(parts),
        }
    }
}
