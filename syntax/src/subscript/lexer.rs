//! Subscript's tokens, with the notation that students paste from handouts.

use logos::Logos;

use crate::parser::{Lexed, Lexer};
use crate::{SyntaxError, SyntaxKind, stray};

/// One character past its end decides a token.
const LOOKAHEAD: usize = 4;

#[derive(Logos, Clone, Copy)]
enum Shape {
    #[regex(r"[ \t\r\n\x0C\u{A0}\u{202F}\u{2009}\u{FEFF}]+")]
    Space,
    #[token("%")]
    CommentStart,
    #[regex(r"[A-Za-z][A-Za-z0-9_']*")]
    Word,
    #[regex(r"[\-−]?[0-9][A-Za-z0-9_']*")]
    Number,
    #[regex(r"[{}()+\-*/=._−×◇⋄◊→μµ]|::|->|<>")]
    Mark,
}

/// The value of an integer literal, if it has one within 63 bits.
pub fn int_value(text: &str) -> Option<i64> {
    text.replace('−', "-").parse().ok().filter(|value| (-(1 << 62)..1 << 62).contains(value))
}

fn word_kind(word: &str) -> SyntaxKind {
    match word {
        "skip" => SyntaxKind::SubsSkip,
        "div" => SyntaxKind::SubsDiv,
        "mod" => SyntaxKind::SubsMod,
        "app" => SyntaxKind::SubsApp,
        "ifz" => SyntaxKind::SubsIfz,
        "def" => SyntaxKind::SubsDef,
        "fold_" => SyntaxKind::SubsFold,
        "unfold" => SyntaxKind::SubsUnfold,
        "type" => SyntaxKind::TypeKw,
        _ => SyntaxKind::Ident,
    }
}

fn mark_kind(mark: &str) -> SyntaxKind {
    match mark {
        "/" => SyntaxKind::SubsSlash,
        "<>" | "◇" | "⋄" | "◊" => SyntaxKind::SubsEmpty,
        "μ" | "µ" => SyntaxKind::SubsMu,
        "→" => SyntaxKind::Arrow,
        "−" => SyntaxKind::Minus,
        "×" => SyntaxKind::Star,
        _ => SyntaxKind::from_text(mark).unwrap_or(SyntaxKind::BadToken),
    }
}

fn number_fault(number: &str) -> Option<&'static str> {
    if !number.trim_start_matches(['-', '−']).bytes().all(|byte| byte.is_ascii_digit()) {
        return Some("an integer is written with digits alone");
    }
    int_value(number).is_none().then_some("this integer does not fit 63 bits")
}

pub(super) struct SubscriptLexer;

impl Lexer for SubscriptLexer {
    fn token(&mut self, text: &str, start: usize) -> Lexed {
        let rest = &text[start..];
        let mut lexer = Shape::lexer(rest);
        let (kind, length, fault) = match (lexer.next().and_then(Result::ok), lexer.span().end) {
            (Some(Shape::Space), length) => (SyntaxKind::Whitespace, length, None),
            (Some(Shape::CommentStart), _) => {
                (SyntaxKind::Comment, rest.find(['\n', '\r']).unwrap_or(rest.len()), None)
            }
            (Some(Shape::Word), length) => (word_kind(lexer.slice()), length, None),
            (Some(Shape::Number), length) => (SyntaxKind::Int, length, number_fault(lexer.slice()).map(str::to_owned)),
            (Some(Shape::Mark), length) => (mark_kind(lexer.slice()), length, None),
            (None, _) => return stray::token(text, start),
        };
        let end = start + length;
        let error = fault.map(|fault| Box::new(SyntaxError::malformed(crate::range(start, end), fault)));
        Lexed { kind, end, examined: end + LOOKAHEAD, error }
    }
}
