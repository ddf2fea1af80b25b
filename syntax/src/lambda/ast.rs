//! The typed AST of the lambda calculus.

use crate::ast::{ast_enum, ast_nodes};

ast_nodes! {
    Item { binding: nth(Binding, 0) }
    // An item's has no name if it is a bare term, and further terms if it makes claims.
    Binding { name: nth(Name, 0), parameters: nth(Parameters, 0), terms: all(Term) }
    Parameters { names: all(Name) }
    Name { token: token(0) }

    NameExpr { token: token(0) }
    LiteralExpr { token: token(0), digits_after_minus: token(1) }
    ParenExpr { inner: nth(Term, 0) }
    TupleExpr { fields: all(Term) }
    ApplyExpr { parts: all(Term) }
    BinaryExpr { operator: token(0), operands: all(Term) }
    PrefixExpr { operator: token(0), operands: all(Term) }
    SelectExpr { field: token(0), tuple: nth(Term, 0) }
    FunExpr { names: all(Name), ty: nth(Type, 0), body: nth(Term, 0) }
    LetExpr { bindings: all(Binding), body: nth(Term, 0) }
    UnknownExpr {}

    NamedType { token: token(0) }
    ParenType { inner: nth(Type, 0) }
    TupleType { fields: all(Type) }
    ArrowType { parts: all(Type) }
    UnknownType {}
}

ast_enum!(Term {
    Name(NameExpr),
    Literal(LiteralExpr),
    Paren(ParenExpr),
    Tuple(TupleExpr),
    Apply(ApplyExpr),
    Binary(BinaryExpr),
    Prefix(PrefixExpr),
    Select(SelectExpr),
    Lambda(FunExpr),
    Let(LetExpr),
    Unknown(UnknownExpr),
});

ast_enum!(Type { Named(NamedType), Paren(ParenType), Tuple(TupleType), Arrow(ArrowType), Unknown(UnknownType) });
