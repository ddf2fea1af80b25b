//! The typed AST of Kleene algebra with tests.

use crate::ast::{ast_enum, ast_nodes};

ast_nodes! {
    Item { statement: nth(Statement, 0) }
    Name { token: token(0) }
    KatDeclaration { is_of_tests: has(KatTests), names: all(Name) }
    LetItem { name: nth(Name, 0), value: nth(Expr, 0) }
    KatAssumption { impossible: nth(Expr, 0) }
    KatClaim { sides: all(Expr), is_inclusion: has(KatBelow) }

    NameExpr { token: token(0) }
    LiteralExpr { token: token(0) }
    ParenExpr { inner: nth(Expr, 0) }
    PrefixExpr { operand: nth(Expr, 0) }
    KatStar { operand: nth(Expr, 0) }
    KatConjunction { operands: all(Expr) }
    KatDisjunction { operands: all(Expr) }
    KatSequence { operands: all(Expr) }
    KatChoice { operands: all(Expr) }
    IfExpr { condition: nth(Expr, 0), then_branch: nth(Expr, 1), else_branch: nth(Expr, 2) }
    WhileExpr { condition: nth(Expr, 0), body: nth(Expr, 1) }
    UnknownExpr {}
}

ast_enum!(Statement { Declaration(KatDeclaration), Let(LetItem), Assumption(KatAssumption), Claim(KatClaim) });

ast_enum!(Expr {
    Name(NameExpr),
    Literal(LiteralExpr),
    Paren(ParenExpr),
    Not(PrefixExpr),
    Star(KatStar),
    And(KatConjunction),
    Or(KatDisjunction),
    Sequence(KatSequence),
    Choice(KatChoice),
    If(IfExpr),
    While(WhileExpr),
    Unknown(UnknownExpr),
});
