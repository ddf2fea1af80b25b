//! The syntax of Kleene algebra with tests.

pub mod ast;
mod format;
mod grammar;
mod indent;

use crate::Grammar;
use crate::SyntaxKind::*;
use crate::words::WordLexer;

pub const GRAMMAR: Grammar = Grammar {
    max_tokens: usize::MAX,
    item_parser: |text| Box::new(grammar::Items { text }),
    formatter: format::format,
    indenter: indent::indenter,
};

const LEXER: WordLexer = WordLexer {
    marks: &[
        ("(", LParen),
        (")", RParen),
        ("{", LBrace),
        ("}", RBrace),
        (";", Semi),
        ("+", Plus),
        ("*", Star),
        ("~", Tilde),
        ("¬", Tilde),
        ("∧", AndKw),
        ("∨", KatOr),
        ("=", Eq),
        ("<=", KatBelow),
        ("≤", KatBelow),
    ],
    keywords: &[
        ("tests", KatTests),
        ("actions", KatActions),
        ("let", LetKw),
        ("assume", KatAssume),
        ("check", KatCheck),
        ("fail", FalseKw),
        ("skip", TrueKw),
        ("not", KatNot),
        ("and", AndKw),
        ("or", KatOr),
        ("if", IfKw),
        ("then", ThenKw),
        ("else", ElseKw),
        ("while", WhileKw),
        ("do", DoKw),
    ],
};
