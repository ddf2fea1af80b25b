//! The syntax of the lambda calculus.

pub mod ast;
mod extent;
mod format;
mod grammar;
mod indent;

use crate::Grammar;
use crate::SyntaxKind::*;
use crate::words::WordLexer;

pub const GRAMMAR: Grammar = Grammar {
    max_tokens: 6_000_000,
    item_parser: |text| Box::new(grammar::Items { text }),
    formatter: format::format,
    indenter: indent::indenter,
};

const LEXER: WordLexer = WordLexer {
    marks: &[
        ("(", LParen),
        (")", RParen),
        ("\\", Backslash),
        ("λ", Backslash),
        (".", Dot),
        ("=", Eq),
        (";", Semi),
        (",", Comma),
        (":", Colon),
        ("#", Hash),
        ("->", Arrow),
        ("→", Arrow),
        ("+", Plus),
        ("-", Minus),
        ("−", Minus),
        ("*", Star),
        ("×", Star),
        ("•", LambdaBullet),
    ],
    keywords: &[("let", LetKw), ("in", InKw), ("fn", FunKw)],
};
