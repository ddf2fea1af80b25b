//! An FL item in the form that the checker reads: no parentheses or operators, and no missing parts.

use cutaway_syntax::TextRange;
use la_arena::{Arena, Idx};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use smol_str::SmolStr;

pub(crate) type ExprId = Idx<At<Expr>>;
pub(crate) type PatId = Idx<At<Pat>>;
pub(crate) type TypeExprId = Idx<At<TypeExpr>>;
pub(crate) type PathId = Idx<Path>;
pub(crate) type BinderId = Idx<Binder>;

#[derive(Debug, Default)]
pub(crate) struct Body {
    pub(crate) item: Item,
    pub(crate) exprs: Arena<At<Expr>>,
    pub(crate) pats: Arena<At<Pat>>,
    pub(crate) types: Arena<At<TypeExpr>>,
    pub(crate) paths: Arena<Path>,
    pub(crate) binders: Arena<Binder>,
    /// For the range of each expression in parentheses, the range with them.
    pub(crate) parenthesised: FxHashMap<TextRange, TextRange>,
    /// Each `and*` that joins two bindings. Unlike any other function in OCaml, it gets its left operand first.
    pub(crate) joining_operators: FxHashSet<ExprId>,
}

#[derive(Debug)]
pub(crate) struct At<T> {
    pub(crate) kind: T,
    pub(crate) range: TextRange,
}

/// A use of a name.
#[derive(Debug)]
pub(crate) struct Path {
    pub(crate) module: Option<Box<SmolStr>>,
    pub(crate) name: SmolStr,
    /// Empty when the source only implies the name, as `a.(i)` does `Array.get`.
    pub(crate) range: TextRange,
}

/// A definition of a name, of any kind.
#[derive(Debug)]
pub(crate) struct Binder {
    pub(crate) name: SmolStr,
    pub(crate) range: TextRange,
}

#[derive(Debug, Default)]
pub(crate) enum Item {
    #[default]
    Nothing,
    Let(Bindings),
    Types {
        is_recursive: bool,
        declarations: Vec<TypeDeclaration>,
    },
    Exception {
        variant: Variant,
        /// The type of its inline record.
        record: Option<TypeDeclaration>,
    },
    /// `exception name = original`
    ExceptionAlias {
        name: BinderId,
        original: PathId,
    },
    Open(PathId),
    External {
        name: BinderId,
        ty: TypeExprId,
        primitive: SmolStr,
    },
    Expr(ExprId),
}

#[derive(Debug)]
pub(crate) struct Bindings {
    pub(crate) is_recursive: bool,
    pub(crate) list: Box<[Binding]>,
}

#[derive(Debug)]
pub(crate) struct Binding {
    pub(crate) pattern: PatId,
    /// Of the pattern. That of a function's result is inside `value`.
    pub(crate) annotation: Option<TypeExprId>,
    pub(crate) value: ExprId,
    pub(crate) range: TextRange,
}

#[derive(Debug)]
pub(crate) struct TypeDeclaration {
    pub(crate) name: BinderId,
    pub(crate) parameters: Vec<BinderId>,
    /// One for each parameter.
    pub(crate) marks: Vec<Option<Mark>>,
    pub(crate) definition: TypeDefinition,
    /// The constructors or fields that an abbreviation repeats, as in `type t = u = A | B`.
    pub(crate) repeated: Option<TypeDefinition>,
}

/// The variance that a sign before a parameter declares.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Mark {
    Plus,
    Minus,
}

#[derive(Debug)]
pub(crate) enum TypeDefinition {
    Abstract,
    Alias(TypeExprId),
    Variant(Vec<Variant>),
    Record(Vec<Field>),
}

#[derive(Debug)]
pub(crate) struct Variant {
    pub(crate) name: BinderId,
    pub(crate) arguments: Vec<TypeExprId>,
    /// Written in a form that is not supported, so any use of it is let through.
    pub(crate) is_opaque: bool,
}

#[derive(Debug)]
pub(crate) struct Field {
    pub(crate) name: BinderId,
    pub(crate) is_mutable: bool,
    pub(crate) ty: TypeExprId,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Literal {
    Int(i64),
    Int32(i32),
    Int64(i64),
    /// The bits of an `f64`.
    Float(u64),
    Char(u8),
    String(Box<[u8]>),
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Case {
    pub(crate) pattern: PatId,
    pub(crate) guard: Option<ExprId>,
    pub(crate) body: ExprId,
}

#[derive(Debug)]
pub(crate) enum Expr {
    /// Missing, broken or not supported, and already reported. Its parts are still checked.
    Unknown(Box<[ExprId]>),
    Hole,
    Literal(Literal),
    Name(PathId),
    Construct {
        constructor: PathId,
        argument: Option<ExprId>,
    },
    Tuple(Box<[ExprId]>),
    List(Box<[ExprId]>),
    Array(Box<[ExprId]>),
    Record {
        base: Option<ExprId>,
        fields: Box<[(PathId, ExprId)]>,
    },
    Field {
        record: ExprId,
        field: PathId,
    },
    SetField {
        record: ExprId,
        field: PathId,
        value: ExprId,
    },
    Apply {
        function: ExprId,
        arguments: Box<[ExprId]>,
    },
    Sequence(Box<[ExprId]>),
    Let {
        bindings: Bindings,
        body: ExprId,
    },
    Open {
        module: PathId,
        body: ExprId,
    },
    LetException {
        variant: Box<Variant>,
        body: ExprId,
    },
    Fun {
        parameters: Box<[PatId]>,
        body: ExprId,
    },
    Function(Box<[Case]>),
    Match {
        scrutinee: ExprId,
        cases: Box<[Case]>,
    },
    Try {
        body: ExprId,
        cases: Box<[Case]>,
    },
    If {
        condition: ExprId,
        then_branch: ExprId,
        else_branch: Option<ExprId>,
    },
    While {
        condition: ExprId,
        body: ExprId,
    },
    For {
        counter: PatId,
        first: ExprId,
        last: ExprId,
        is_downward: bool,
        body: ExprId,
    },
    Assert(ExprId),
    Lazy(ExprId),
    Annotated {
        inner: ExprId,
        ty: TypeExprId,
    },
    /// `fold_{ty}`, a function. Plain `fold` and `unfold` are names.
    FoldAt(TypeExprId),
    Malloc(TypeExprId),
    /// `#field tuple`, or with a value `#field tuple := value`.
    Select {
        field: u32,
        tuple: ExprId,
        value: Option<ExprId>,
    },
}

#[derive(Debug)]
pub(crate) enum Pat {
    Unknown(Option<PatId>),
    /// A parameter with a label, which makes its function's type unknown.
    Labelled(Option<PatId>),
    Wildcard,
    Bind(BinderId),
    Literal(Literal),
    Range(u8, u8),
    Construct {
        constructor: PathId,
        argument: Option<PatId>,
    },
    Tuple(Box<[PatId]>),
    List(Box<[PatId]>),
    Array(Box<[PatId]>),
    Record(Box<[(PathId, PatId)]>),
    Or(Box<[PatId]>),
    Alias {
        inner: PatId,
        name: BinderId,
    },
    Lazy(PatId),
    Exception(PatId),
    Annotated {
        inner: PatId,
        ty: TypeExprId,
    },
}

#[derive(Debug)]
pub(crate) enum TypeExpr {
    Unknown,
    Wildcard,
    Variable(SmolStr),
    Named {
        name: PathId,
        arguments: Box<[TypeExprId]>,
    },
    Tuple(Box<[TypeExprId]>),
    Arrow(TypeExprId, TypeExprId),
    Forall {
        variables: Box<[SmolStr]>,
        body: TypeExprId,
    },
    /// The annotation of `fun (type a b) -> e` on `e`: any type, as long as nothing is assumed of these.
    Abstracting(Box<[SmolStr]>),
    Mu {
        variable: SmolStr,
        body: TypeExprId,
    },
    Bound(SmolStr),
    Masked {
        tuple: TypeExprId,
        fields: Box<[u32]>,
    },
}

impl Body {
    /// The expression inside any annotations.
    pub(crate) fn bare(&self, mut expr: ExprId) -> ExprId {
        while let Expr::Annotated { inner, .. } = self.exprs[expr].kind {
            expr = inner;
        }
        expr
    }

    /// The expression's range with any parentheses around it.
    pub(crate) fn written(&self, expr: ExprId) -> TextRange {
        let mut range = self.exprs[expr].range;
        while let Some(&outer) = self.parenthesised.get(&range).filter(|&&outer| outer != range) {
            range = outer;
        }
        range
    }

    pub(crate) fn is_function(&self, expr: ExprId) -> bool {
        matches!(self.exprs[self.bare(expr)].kind, Expr::Fun { .. } | Expr::Function(_))
    }

    pub(crate) fn is_false(&self, expr: ExprId) -> bool {
        matches!(self.exprs[expr].kind, Expr::Construct { constructor, .. } if self.paths[constructor].name == "false")
    }

    /// Whether a case of a `match` is for a value, and not only for an exception.
    pub(crate) fn matches_values(&self, pat: PatId) -> bool {
        match &self.pats[pat].kind {
            Pat::Exception(_) => false,
            Pat::Or(alternatives) => alternatives.iter().any(|&alternative| self.matches_values(alternative)),
            _ => true,
        }
    }

    /// Whether some part of the pattern is for exceptions.
    pub(crate) fn matches_exceptions(&self, pat: PatId) -> bool {
        match &self.pats[pat].kind {
            Pat::Exception(_) => true,
            Pat::Or(alternatives) => alternatives.iter().any(|&alternative| self.matches_exceptions(alternative)),
            _ => false,
        }
    }

    /// OCaml reads a local `let` as a `match` if it has one binding, with a constructor anywhere in its pattern.
    pub(crate) fn reads_as_match(&self, bindings: &Bindings) -> bool {
        matches!(&*bindings.list, [only] if !bindings.is_recursive && self.has_constructor(only.pattern, true))
    }

    pub(crate) fn has_constructor(&self, pat: PatId, counts_unit: bool) -> bool {
        let kind = &self.pats[pat].kind;
        let mut found = match kind {
            Pat::Construct { constructor, .. } => counts_unit || self.paths[*constructor].name != "()",
            Pat::List(_) => true,
            _ => false,
        };
        kind.for_each_child(|child| found |= self.has_constructor(child, counts_unit));
        found
    }

    /// What a constructor of that arity is given: a tuple counts as its parts if several are needed.
    pub(crate) fn argument_exprs(&self, argument: Option<ExprId>, arity: usize) -> SmallVec<[ExprId; 4]> {
        match argument.map(|argument| &self.exprs[argument].kind) {
            Some(Expr::Tuple(parts)) if arity > 1 => parts.iter().copied().collect(),
            _ => argument.into_iter().collect(),
        }
    }

    /// Like [`Self::argument_exprs`], and `_` stands for any number.
    pub(crate) fn argument_patterns(&self, argument: Option<PatId>, arity: usize) -> SmallVec<[PatId; 4]> {
        match argument.map(|argument| (argument, &self.pats[argument].kind)) {
            Some((_, Pat::Tuple(parts))) if arity > 1 => parts.iter().copied().collect(),
            Some((wildcard, Pat::Wildcard)) => SmallVec::from_elem(wildcard, arity),
            _ => argument.into_iter().collect(),
        }
    }

    /// The name that a pattern consists of, perhaps with annotations.
    pub(crate) fn sole_binder(&self, pat: PatId) -> Option<BinderId> {
        match self.pats[pat].kind {
            Pat::Bind(binder) => Some(binder),
            Pat::Annotated { inner, .. } => self.sole_binder(inner),
            _ => None,
        }
    }

    /// The `t` of `(binder : t)`.
    pub(crate) fn annotation_of(&self, binder: BinderId) -> Option<TypeExprId> {
        self.pats.values().find_map(|pat| match pat.kind {
            Pat::Annotated { inner, ty } if self.sole_binder(inner) == Some(binder) => Some(ty),
            _ => None,
        })
    }

    /// The names that a pattern binds, in source order. Of alternatives, the first counts.
    pub(crate) fn binders_of(&self, pat: PatId, binders: &mut Vec<BinderId>) {
        match &self.pats[pat].kind {
            Pat::Bind(binder) => binders.push(*binder),
            Pat::Alias { inner, name } => {
                self.binders_of(*inner, binders);
                binders.push(*name);
            }
            Pat::Or(alternatives) => self.binders_of(alternatives[0], binders),
            other => other.for_each_child(|child| self.binders_of(child, binders)),
        }
    }
}

impl Pat {
    pub(crate) fn for_each_child(&self, mut visit: impl FnMut(PatId)) {
        match self {
            Self::Wildcard | Self::Bind(_) | Self::Literal(_) | Self::Range(..) => {}
            Self::Unknown(inner) | Self::Labelled(inner) | Self::Construct { argument: inner, .. } => {
                inner.iter().copied().for_each(visit);
            }
            Self::Tuple(parts) | Self::List(parts) | Self::Array(parts) | Self::Or(parts) => {
                parts.iter().copied().for_each(visit);
            }
            Self::Record(fields) => fields.iter().for_each(|&(_, field)| visit(field)),
            Self::Alias { inner, .. } | Self::Annotated { inner, .. } | Self::Lazy(inner) | Self::Exception(inner) => {
                visit(*inner);
            }
        }
    }
}

impl Expr {
    pub(crate) fn for_each_child(&self, mut visit: impl FnMut(ExprId)) {
        let cases_of = |cases: &'_ [Case]| -> Vec<ExprId> {
            cases.iter().flat_map(|case| case.guard.into_iter().chain([case.body])).collect()
        };
        match self {
            Self::Hole | Self::Literal(_) | Self::Name(_) | Self::FoldAt(_) | Self::Malloc(_) => {}
            Self::Select { tuple, value, .. } => [*tuple].into_iter().chain(*value).for_each(visit),
            Self::Construct { argument, .. } => argument.iter().copied().for_each(visit),
            Self::Unknown(parts)
            | Self::Tuple(parts)
            | Self::List(parts)
            | Self::Array(parts)
            | Self::Sequence(parts) => {
                parts.iter().copied().for_each(visit);
            }
            Self::Record { base, fields } => {
                base.iter().chain(fields.iter().map(|(_, value)| value)).copied().for_each(visit)
            }
            Self::Field { record: only, .. }
            | Self::Open { body: only, .. }
            | Self::LetException { body: only, .. }
            | Self::Fun { body: only, .. }
            | Self::Assert(only)
            | Self::Lazy(only)
            | Self::Annotated { inner: only, .. } => visit(*only),
            Self::SetField { record: first, value: second, .. } | Self::While { condition: first, body: second } => {
                [*first, *second].into_iter().for_each(visit);
            }
            Self::Apply { function, arguments } => [function].into_iter().chain(arguments).copied().for_each(visit),
            Self::Let { bindings, body } => {
                bindings.list.iter().map(|binding| binding.value).chain([*body]).for_each(visit)
            }
            Self::Function(cases) => cases_of(cases).into_iter().for_each(visit),
            Self::Match { scrutinee: first, cases } | Self::Try { body: first, cases } => {
                [*first].into_iter().chain(cases_of(cases)).for_each(visit);
            }
            Self::If { condition, then_branch, else_branch } => {
                [*condition, *then_branch].into_iter().chain(*else_branch).for_each(visit);
            }
            Self::For { first, last, body, .. } => [*first, *last, *body].into_iter().for_each(visit),
        }
    }
}

impl std::fmt::Display for Literal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Int(value) => write!(f, "{value}"),
            Self::Int32(value) => write!(f, "{value}l"),
            Self::Int64(value) => write!(f, "{value}L"),
            Self::Float(bits) => write!(f, "{:?}", f64::from_bits(*bits)),
            Self::Char(b'"') => f.write_str("'\"'"),
            Self::Char(code) => write!(f, "'{}'", code.escape_ascii()),
            Self::String(bytes) => write!(f, "\"{}\"", bytes.escape_ascii()),
        }
    }
}
