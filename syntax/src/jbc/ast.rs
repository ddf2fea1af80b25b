//! Bytecode's typed AST.

use super::header::{MethodHeader, class_name};
use crate::ast::{ast_enum, ast_nodes, tokens};
use crate::{SyntaxKind, SyntaxToken};

ast_nodes! {
    Item { class: nth(JbcClass, 0), header: nth(JbcHeader, 0), lines: all(Line) }
    JbcClass { token: token(0) }
    JbcHeader { token: token(0) }
    JbcHandlers {}
    JbcLocals {}
    JbcLabel { name: token(0) }
    JbcInstruction { mnemonic: token(0), target: nth(JbcTarget, 0), cases: all(JbcCase) }
    JbcTarget { name: token(0) }
    JbcCase { key: token(0), target: nth(JbcTarget, 0) }
}

ast_enum!(Line { Handlers(JbcHandlers), Locals(JbcLocals), Label(JbcLabel), Instruction(JbcInstruction) });

impl JbcClass {
    pub fn name(&self) -> Option<String> {
        class_name(self.token()?.text()).map(str::to_owned)
    }
}

impl JbcHeader {
    pub fn declaration(&self) -> Option<MethodHeader> {
        MethodHeader::parse(self.token()?.text())
    }
}

impl JbcLocals {
    pub fn types(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).skip(1).filter(|token| token.kind() != SyntaxKind::Comma)
    }
}

impl JbcInstruction {
    /// All but targets and cases.
    pub fn operands(&self) -> impl Iterator<Item = SyntaxToken> + use<> {
        tokens(&self.0).skip(1).filter(|token| token.kind() != SyntaxKind::Comma)
    }

    /// The comment on its line, where `javap` says what an entry of the constant pool holds.
    pub fn comment(&self) -> Option<SyntaxToken> {
        let after = std::iter::successors(self.0.next_sibling_or_token(), |it| it.next_sibling_or_token());
        let mut trivia = after.map_while(|it| it.into_token().filter(|token| token.kind().is_trivia()));
        trivia.find(|token| token.kind() == SyntaxKind::Comment)
    }
}
