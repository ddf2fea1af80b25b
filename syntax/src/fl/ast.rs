//! The typed AST of FL.

use crate::ast::{ast_enum, ast_nodes, children, tokens};
use crate::{SyntaxKind, SyntaxNode, SyntaxToken};

ast_enum!(Item {
    Let(LetItem), Type(TypeItem), Exception(ExceptionItem), Open(OpenItem), External(ExternalItem), Expr(ExprItem),
    Unsupported(UnsupportedItem),
});

ast_enum!(Expr {
    Literal(LiteralExpr), Name(NameExpr), Constructor(ConstructorExpr), Hole(HoleExpr), Paren(ParenExpr),
    Tuple(TupleExpr), List(ListExpr), Array(ArrayExpr), Record(RecordExpr), Field(FieldExpr), Index(IndexExpr),
    Assign(AssignExpr), Apply(ApplyExpr), Prefix(PrefixExpr), Binary(BinaryExpr), Sequence(SequenceExpr),
    Let(LetExpr), Open(OpenExpr), LetException(LetExceptionExpr), Fun(FunExpr), Function(FunctionExpr),
    Match(MatchExpr), Try(TryExpr), If(IfExpr), While(WhileExpr), For(ForExpr), Assert(AssertExpr), Lazy(LazyExpr),
    Labelled(LabelledExpr), Unknown(UnknownExpr), Fold(FoldExpr), Malloc(MallocExpr), Select(SelectExpr),
    Fill(FillExpr), LetOperator(LetOperatorExpr),
});

ast_enum!(Pat {
    Wildcard(WildcardPat), Name(NamePat), Literal(LiteralPat), Range(RangePat), Constructor(ConstructorPat),
    Paren(ParenPat), Tuple(TuplePat), List(ListPat), Array(ArrayPat), Record(RecordPat), Cons(ConsPat), Or(OrPat),
    Alias(AliasPat), Lazy(LazyPat), Exception(ExceptionPat), Labelled(LabelledPat), Unknown(UnknownPat),
});

ast_enum!(Type {
    Variable(VariableType), Wildcard(WildcardType), Named(NamedType), Paren(ParenType), Tuple(TupleType),
    Arrow(ArrowType), Forall(ForallType), Unknown(UnknownType), Mu(MuType), Bound(BoundType), Masked(MaskedType),
});

ast_nodes! {
    Name {}
    Path { name: nth(Name, 0) }

    LetItem { is_recursive: has(RecKw), bindings: all(Binding) }
    TypeItem { is_nonrec: has(NonrecKw), declarations: all(TypeDecl) }
    ExceptionItem { variant: nth(VariantDecl, 0), original: nth(Path, 0) }
    OpenItem { module: nth(Path, 0) }
    ExternalItem { name: nth(Name, 0), ty: nth(Type, 0), primitive: nth(LiteralExpr, 0) }
    ExprItem { expr: nth(Expr, 0) }
    UnsupportedItem { keyword: token(0), name: nth(Name, 0) }

    Binding { pattern: nth(Pat, 0), parameters: nth(Parameters, 0), annotation: nth(Type, 0), value: nth(Expr, 0) }
    Parameters { patterns: all(Pat) }
    TypeDecl {
        parameters: nth(TypeParameters, 0), name: nth(Name, 0), types: all(Type), variants: all(VariantDecl),
        fields: all(FieldDecl)
    }
    TypeParameters { names: all(Name) }
    VariantDecl { name: nth(Name, 0), arguments: all(Type), fields: all(FieldDecl) }
    FieldDecl { is_mutable: has(MutableKw), name: nth(Name, 0), ty: nth(Type, 0) }
    Case { pattern: nth(Pat, 0), guard: nth(Guard, 0), body: nth(Expr, 0) }
    Guard { condition: nth(Expr, 0) }
    FieldInit { path: nth(Path, 0), annotation: nth(Type, 0), value: nth(Expr, 0) }
    FieldPat { path: nth(Path, 0), annotation: nth(Type, 0), pattern: nth(Pat, 0) }

    LiteralExpr { token: token(0) }
    NameExpr { name: nth(Name, 0), path: nth(Path, 0) }
    ConstructorExpr { path: nth(Path, 0) }
    HoleExpr {}
    ParenExpr { inner: nth(Expr, 0), annotations: all(Type) }
    TupleExpr { elements: all(Expr) }
    ListExpr { elements: all(Expr) }
    ArrayExpr { elements: all(Expr) }
    RecordExpr { base: nth(Expr, 0), fields: all(FieldInit) }
    FieldExpr { record: nth(Expr, 0), path: nth(Path, 0) }
    IndexExpr { is_string: has(LBracket), collection: nth(Expr, 0), index: nth(Expr, 1) }
    AssignExpr { target: nth(Expr, 0), value: nth(Expr, 1) }
    ApplyExpr { function_and_arguments: all(Expr) }
    PrefixExpr { operator: token(0), operand: nth(Expr, 0) }
    BinaryExpr { operator: token(0), operands: all(Expr) }
    SequenceExpr { steps: all(Expr) }
    LetExpr { is_recursive: has(RecKw), bindings: all(Binding), body: nth(Expr, 0) }
    OpenExpr { module: nth(Path, 0), body: nth(Expr, 0) }
    LetExceptionExpr { variant: nth(VariantDecl, 0), body: nth(Expr, 0) }
    FunExpr { parameters: nth(Parameters, 0), annotation: nth(Type, 0), body: nth(Expr, 0) }
    FunctionExpr { cases: all(Case) }
    MatchExpr { scrutinee: nth(Expr, 0), cases: all(Case) }
    TryExpr { body: nth(Expr, 0), cases: all(Case) }
    IfExpr { condition_and_branches: all(Expr) }
    WhileExpr { condition: nth(Expr, 0), body: nth(Expr, 1) }
    ForExpr { counter: nth(Pat, 0), is_downward: has(DowntoKw), first: nth(Expr, 0), last: nth(Expr, 1), body: nth(Expr, 2) }
    AssertExpr { condition: nth(Expr, 0) }
    LazyExpr { body: nth(Expr, 0) }
    LabelledExpr { value: nth(Expr, 0) }
    UnknownExpr {}
    LetOperatorExpr { bindings: all(Binding), body: nth(Expr, 0) }
    FoldExpr { ty: nth(Type, 0) }
    MallocExpr { ty: nth(Type, 0) }
    SelectExpr { field: token(1), tuple: nth(Expr, 0) }
    FillExpr { target: nth(SelectExpr, 0), value: nth(Expr, 1) }

    WildcardPat {}
    NamePat { name: nth(Name, 0) }
    LiteralPat { is_negative: has(Minus) }
    RangePat { low: nth(LiteralPat, 0), high: nth(LiteralPat, 1) }
    ConstructorPat { path: nth(Path, 0), argument: nth(Pat, 0) }
    ParenPat { inner: nth(Pat, 0), annotation: nth(Type, 0) }
    TuplePat { elements: all(Pat) }
    ListPat { elements: all(Pat) }
    ArrayPat { elements: all(Pat) }
    RecordPat { fields: all(FieldPat) }
    ConsPat { operator: token(0), head: nth(Pat, 0), tail: nth(Pat, 1) }
    OrPat { alternatives: all(Pat) }
    AliasPat { inner: nth(Pat, 0), name: nth(Name, 0) }
    LazyPat { inner: nth(Pat, 0) }
    ExceptionPat { inner: nth(Pat, 0) }
    LabelledPat { inner: nth(Pat, 0) }
    UnknownPat { inner: nth(Pat, 0) }

    VariableType { name: nth(Name, 0) }
    WildcardType {}
    NamedType { arguments: all(Type), path: nth(Path, 0) }
    ParenType { inner: nth(Type, 0) }
    TupleType { elements: all(Type) }
    ArrowType { parameter: nth(Type, 0), result: nth(Type, 1) }
    ForallType { is_abstract: has(TypeKw), variables: all(Name), body: nth(Type, 0) }
    AbstractTypes { names: all(Name) }
    UnknownType {}
    MuType { variable: nth(Name, 0), body: nth(Type, 0) }
    BoundType { name: nth(Name, 0) }
    MaskedType { tuple: nth(Type, 0) }
}

impl Item {
    /// The item in an item's tree. The trivia at the end of a file has none.
    pub fn in_root(root: &SyntaxNode) -> Option<Self> {
        children(root).next()
    }
}

impl Name {
    /// The identifier, or the operator between the parentheses.
    pub fn token(&self) -> Option<SyntaxToken> {
        tokens(&self.0).find(|token| token.kind() != SyntaxKind::LParen)
    }
}

impl Path {
    pub fn modules(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).filter(|token| token.kind() == SyntaxKind::UpperIdent)
    }
}

impl LetOperatorExpr {
    /// The `let*`, and then the `and*` before each further binding.
    pub fn operators(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).filter(|token| token.kind() == SyntaxKind::BindingOp)
    }
}

impl Binding {
    /// The name of `let* x in`, which stands for both the pattern and the value.
    pub fn punned_name(&self) -> Option<Name> {
        let is_alone = self.0.green().children().len() == 1;
        match self.pattern() {
            Some(Pat::Name(pattern)) if is_alone && self.0.parent()?.kind() == SyntaxKind::LetOperatorExpr => {
                pattern.name()
            }
            _ => None,
        }
    }
}

impl MaskedType {
    pub fn fields(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).filter(|token| token.kind() == SyntaxKind::Int)
    }
}

impl LiteralPat {
    /// The literal, without its sign.
    pub fn token(&self) -> Option<SyntaxToken> {
        tokens(&self.0).last()
    }
}
