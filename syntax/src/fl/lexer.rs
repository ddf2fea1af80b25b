//! FL's tokens: OCaml's, and the notation that students paste from handouts.

use std::borrow::Cow;

use logos::Logos;
use rustc_hash::FxHashSet;

use super::recovery::next_item_line;
use crate::parser::{Lexed, Lexer};
use crate::stray::{self, stray};
use crate::{SyntaxError, SyntaxKind};

/// No pattern below reads further than this past the end of the token that it gives.
const LOOKAHEAD: usize = 8;

/// In bytes. The bound keeps a file full of open attributes linear.
const LONGEST_ATTRIBUTE: usize = 400;

#[derive(Logos, Clone, Copy, PartialEq)]
enum Shape {
    #[regex(r"[ \t\r\n\x0C\u{A0}\u{202F}\u{2009}\u{FEFF}]+")]
    Space,
    #[regex(r"[a-z_][A-Za-z0-9_']*")]
    Word,
    #[regex(r"[A-Z][A-Za-z0-9_']*")]
    UpperWord,
    #[regex(r"[0-9][0-9_]*|0[xX][0-9a-fA-F][0-9a-fA-F_]*|0[oO][0-7][0-7_]*|0[bB][01][01_]*")]
    Int,
    #[regex(r"[0-9][0-9_]*(\.[0-9_]*([eE][+-]?[0-9][0-9_]*)?|[eE][+-]?[0-9][0-9_]*)")]
    #[regex(r"0[xX][0-9a-fA-F][0-9a-fA-F_]*(\.[0-9a-fA-F_]*([pP][+-]?[0-9]+)?|[pP][+-]?[0-9]+)")]
    Float,
    #[regex(r"'([^\\'\r\n]|\r\n|\r|\n|\\[^\r\n]|\\[0-9]{3}|\\x[0-9a-fA-F]{2}|\\o[0-7]{3})'", priority = 9)]
    Char,
    #[regex(r"'[a-zA-Z_][A-Za-z0-9_']*")]
    TypeVar,
    #[regex(r"[=<>|&$@^+\-*/%−×][!$%&*+\-./:<=>?@^|~−×]*")]
    Infix,
    #[regex(r"![!$%&*+\-./:<=>?@^|~]*|[~?][!$%&*+\-./:<=>?@^|~]+")]
    Prefix,
    #[regex(r"(let|and)[$&*+\-/<=>@^|][!$%&*+\-/:=>?@^|]*")]
    BindingOp,
    #[regex(r"[()\[\]{},;:.`#~?\\]|\[\||\|\]|;;|::|:=|:>|\.\.")]
    Punctuation,
    #[regex("[λ→←≤≥≠∧∨¬μµ]")]
    Notation,
    #[regex("[“”„‘’]")]
    CurlyQuote,
    #[token("\"")]
    StringStart,
    #[token("(*")]
    CommentStart,
    #[token("[@")]
    AttributeStart,
}

/// The ASCII spelling of a name or an operator.
pub fn spelling(text: &str) -> Cow<'_, str> {
    Cow::Borrowed(match text {
        _ if text.is_ascii() => text,
        "λ" => "fun",
        "→" => "->",
        "←" => "<-",
        "≤" => "<=",
        "≥" => ">=",
        "≠" => "<>",
        "∧" => "&&",
        "∨" => "||",
        "¬" => "not",
        "μ" | "µ" => "mu",
        _ => return Cow::Owned(text.replace('−', "-").replace('×', "*")),
    })
}

pub fn is_keyword(word: &str) -> bool {
    word_kind(word) != SyntaxKind::Ident
}

fn word_kind(word: &str) -> SyntaxKind {
    SyntaxKind::from_text(word).unwrap_or(match word {
        "mod" | "land" | "lor" | "lxor" | "lsl" | "lsr" | "asr" | "or" => SyntaxKind::InfixOp,
        "functor" | "inherit" | "initializer" | "method" | "val" | "virtual" => SyntaxKind::ReservedKw,
        _ => SyntaxKind::Ident,
    })
}

#[derive(Default)]
pub(super) struct FlLexer {
    /// Comments known to stay open until a text's end, by start and that end. Without this, a file of them would be
    /// read once for each.
    open_comments: FxHashSet<(usize, usize)>,
}

impl Lexer for FlLexer {
    fn token(&mut self, text: &str, start: usize) -> Lexed {
        let mut lexer = Shape::lexer(&text[start..]);
        let shape = lexer.next().and_then(Result::ok);
        let end = start + lexer.span().end;
        let Some(shape) = shape else { return stray_character(text, start) };
        let kind = match (shape, lexer.slice()) {
            (Shape::Space, _) => SyntaxKind::Whitespace,
            (Shape::Word, word) => word_kind(word),
            (Shape::UpperWord, _) => SyntaxKind::UpperIdent,
            (Shape::Int, _) => return number(text, start, end, SyntaxKind::Int),
            (Shape::Float, _) => return number(text, start, end, SyntaxKind::Float),
            (Shape::Char, _) => SyntaxKind::Char,
            (Shape::TypeVar, word) if word.as_bytes().get(2) == Some(&b'\'') => {
                return plain(SyntaxKind::Char, start + 3);
            }
            (Shape::TypeVar, _) => SyntaxKind::TypeVar,
            (Shape::Prefix, "!=") => SyntaxKind::InfixOp,
            (Shape::Prefix, _) => SyntaxKind::PrefixOp,
            (Shape::BindingOp, _) => SyntaxKind::BindingOp,
            (Shape::Notation, "¬" | "μ" | "µ") => SyntaxKind::Ident,
            (Shape::Punctuation, "{") => return brace_or_quoted_string(text, start),
            (Shape::Infix | Shape::Punctuation | Shape::Notation, mark) => {
                SyntaxKind::from_text(&spelling(mark)).unwrap_or(SyntaxKind::InfixOp)
            }
            (Shape::CurlyQuote, _) => return stray_character(text, start),
            (Shape::StringStart, _) => return closed(text, start, string_end(text, start), SyntaxKind::String),
            (Shape::CommentStart, _) => return closed(text, start, self.comment_end(text, start), SyntaxKind::Comment),
            (Shape::AttributeStart, _) => return attribute(text, start),
        };
        plain(kind, end)
    }
}

impl FlLexer {
    /// Comments nest, and a `*)` in a string inside one does not close it.
    fn comment_end(&mut self, text: &str, start: usize) -> Option<usize> {
        if self.open_comments.contains(&(start, text.len())) {
            return None;
        }
        let (mut open, mut offset) = (vec![start], start + 2);
        while offset < text.len() {
            offset = match &text.as_bytes()[offset..] {
                [b'(', b'*', ..] => {
                    open.push(offset);
                    offset + 2
                }
                [b'*', b')', ..] if open.len() == 1 => return Some(offset + 2),
                [b'*', b')', ..] => {
                    open.pop();
                    offset + 2
                }
                [b'"', ..] => string_end(text, offset).unwrap_or(text.len()),
                [b'\'', b'\\', _, b'\'', ..] => offset + 4,
                [b'\'', _, b'\'', ..] => offset + 3,
                [first, ..] if first.is_ascii_alphabetic() => word_end(text, offset),
                _ => offset + 1,
            };
        }
        self.open_comments.extend(open.into_iter().map(|start| (start, text.len())));
        None
    }
}

fn plain(kind: SyntaxKind, end: usize) -> Lexed {
    Lexed { kind, end, examined: end + LOOKAHEAD, error: None }
}

fn bad(error: SyntaxError) -> Lexed {
    let end = error.range.end().into();
    Lexed { error: Some(Box::new(error)), ..plain(SyntaxKind::BadToken, end) }
}

fn word_end(text: &str, start: usize) -> usize {
    let in_word = |byte: &&u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'\'');
    start + text.as_bytes()[start..].iter().take_while(in_word).count()
}

fn string_end(text: &str, start: usize) -> Option<usize> {
    let mut offset = start + 1;
    loop {
        match text.as_bytes().get(offset)? {
            b'"' => return Some(offset + 1),
            b'\\' => offset += 2,
            _ => offset += 1,
        }
    }
}

/// A string or comment. One that is never closed stops at the next item, so that the rest of the file survives.
fn closed(text: &str, start: usize, end: Option<usize>, kind: SyntaxKind) -> Lexed {
    if let Some(end) = end {
        return plain(kind, end);
    }
    let end = next_item_line(text, start, text.len()).unwrap_or(text.len());
    let end = start + text[start..end].trim_end().len();
    let error = if kind == SyntaxKind::String {
        SyntaxError::malformed(crate::range(start, start + 1), "this string is never closed")
    } else {
        let error = SyntaxError::malformed(crate::range(start, start + 2), "this comment is never closed");
        match &text[start..end] {
            comment if comment.starts_with("(*)") => error.with_hint("for the operator, write `( * )` with spaces"),
            comment if comment.contains("*)") && comment.contains('"') => {
                error.with_hint("a `\"` starts a string even inside a comment, and that string must be closed too")
            }
            _ => error.with_hint("comments nest, so each `(*` needs its own `*)`"),
        }
    };
    let kind = if kind == SyntaxKind::String { kind } else { SyntaxKind::BadToken };
    Lexed { kind, end, examined: text.len(), error: Some(Box::new(error)) }
}

fn brace_or_quoted_string(text: &str, start: usize) -> Lexed {
    let tag = text[start + 1..].bytes().take_while(|byte| byte.is_ascii_lowercase() || *byte == b'_').count();
    let bar = start + 1 + tag;
    if text.as_bytes().get(bar) != Some(&b'|') {
        return Lexed { examined: bar + 1, ..plain(SyntaxKind::LBrace, start + 1) };
    }
    let closer = format!("|{}}}", &text[start + 1..bar]);
    let end = text[bar + 1..].find(&closer).map(|index| bar + 1 + index + closer.len());
    closed(text, start, end, SyntaxKind::String)
}

fn number(text: &str, start: usize, end: usize, kind: SyntaxKind) -> Lexed {
    match &text[end..word_end(text, end)] {
        "" => plain(kind, end),
        "l" | "L" | "n" if kind == SyntaxKind::Int => plain(SyntaxKind::SizedInt, end + 1),
        letters => bad(SyntaxError::malformed(crate::range(start, end + letters.len()), "this is not a valid number")
            .with_hint("a name cannot start with a digit, and a product needs its `*`")),
    }
}

/// An attribute such as `[@@inline]` does not change what a program means.
fn attribute(text: &str, start: usize) -> Lexed {
    let ahead = &text[start..text.floor_char_boundary(start + LONGEST_ATTRIBUTE)];
    let (mut depth, mut in_string, mut escaped) = (0, false, false);
    let last = ahead.bytes().position(|byte| {
        in_string ^= byte == b'"' && !escaped;
        escaped = in_string && byte == b'\\' && !escaped;
        if !in_string {
            depth += i32::from(byte == b'[') - i32::from(byte == b']');
        }
        depth == 0
    });
    match last {
        Some(last) => plain(SyntaxKind::Attribute, start + last + 1),
        None => Lexed { examined: start + ahead.len() + LOOKAHEAD, ..plain(SyntaxKind::LBracket, start + 1) },
    }
}

fn stray_character(text: &str, start: usize) -> Lexed {
    let error = match text.as_bytes()[start] {
        b'\'' => SyntaxError::malformed(
            crate::range(start, start + 1),
            "this `'` starts neither a character nor a type variable",
        )
        .with_hint("a character is written `'a'`, and a string `\"abc\"`"),
        _ => stray(text, start),
    };
    Lexed { examined: stray::examined(text, start), ..bad(error) }
}
