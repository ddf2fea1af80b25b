//! Subscript's typed AST.

use crate::ast::{ast_enum, ast_nodes};

ast_nodes! {
    Item { commands: all(Command) }
    Name { token: token(0) }

    IntCommand { token: token(0) }
    NameCommand { token: token(0) }
    BuiltinCommand { token: token(0) }
    BlockCommand { commands: all(Command), input: nth(BlockInput, 0), is_closed: has(RBrace) }
    DefCommand { name: nth(Name, 0) }
    FoldCommand { ty: nth(Type, 0) }
    TypeCommand { name: nth(Name, 0), ty: nth(Type, 0) }
    UnknownCommand {}
    BlockInput { stack: nth(StackType, 0) }

    StackType { elements: all(Type), is_ended: has(SubsEmpty) }
    NamedType { token: token(0) }
    ParenType { inner: nth(Type, 0) }
    ArrowType { input: nth(StackType, 0), output: nth(StackType, 1) }
    SubsMuType { name: nth(Name, 0), body: nth(Type, 0) }
    UnknownType {}
}

ast_enum!(Command {
    Int(IntCommand),
    Name(NameCommand),
    Builtin(BuiltinCommand),
    Block(BlockCommand),
    Def(DefCommand),
    Fold(FoldCommand),
    Type(TypeCommand),
    Unknown(UnknownCommand),
});

ast_enum!(Type { Named(NamedType), Paren(ParenType), Arrow(ArrowType), Mu(SubsMuType), Unknown(UnknownType) });
