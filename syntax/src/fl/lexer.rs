//! FL's tokens: OCaml's, and the notation that students paste from handouts.

use std::borrow::Cow;

use logos::Logos;

use super::ends::{Ends, quoted_opener, string_end, tag_end, word_end};
use super::recovery::next_item_line;
use crate::parser::{Lexed, Lexer};
use crate::stray::{self, stray};
use crate::{SyntaxError, SyntaxKind};

/// No pattern below reads further than this past the end of the token that it gives.
const LOOKAHEAD: usize = 8;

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
    ends: Ends,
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
            (Shape::Punctuation, "{") => return self.brace_or_quoted_string(text, start),
            (Shape::Punctuation, "#") => return hash_or_directive(text, start),
            (Shape::Infix | Shape::Punctuation | Shape::Notation, mark) => {
                SyntaxKind::from_text(&spelling(mark)).unwrap_or(SyntaxKind::InfixOp)
            }
            (Shape::CurlyQuote, _) => return stray_character(text, start),
            (Shape::StringStart, _) => return closed(text, start, string_end(text, start), SyntaxKind::String),
            (Shape::CommentStart, _) => {
                return closed(text, start, self.ends.comment(text, start), SyntaxKind::Comment);
            }
            (Shape::AttributeStart, _) => return self.attribute(text, start),
        };
        plain(kind, end)
    }
}

impl FlLexer {
    fn brace_or_quoted_string(&mut self, text: &str, start: usize) -> Lexed {
        match quoted_opener(text, start + 1) {
            Some(opener) => closed(text, start, self.ends.quoted_string(text, &opener), SyntaxKind::String),
            None => Lexed { examined: tag_end(text, start + 1) + 1, ..plain(SyntaxKind::LBrace, start + 1) },
        }
    }

    /// An attribute such as `[@@inline]` does not change what a program means.
    fn attribute(&mut self, text: &str, start: usize) -> Lexed {
        match self.ends.attribute(text, start) {
            Some(end) => plain(SyntaxKind::Attribute, end),
            None => Lexed { examined: text.len(), ..plain(SyntaxKind::LBracket, start + 1) },
        }
    }
}

/// A script's first line, `#!/usr/bin/env ocaml`, and a generator's `# 12 "lexer.mll"` are comments.
fn hash_or_directive(text: &str, start: usize) -> Lexed {
    let hash = plain(SyntaxKind::Hash, start + 1);
    if start > 0 && !text[..start].ends_with(['\n', '\r']) {
        return hash;
    }
    let line = text[start + 1..].split(['\n', '\r']).next().unwrap_or_default();
    let comment = plain(SyntaxKind::Comment, start + 1 + line.len());
    let number = line.trim_start_matches([' ', '\t']);
    let after_number = number.trim_start_matches(|character: char| character.is_ascii_digit());
    let file_name = after_number.trim_start_matches([' ', '\t']).strip_prefix('"');
    let is_directive = after_number.len() < number.len() && file_name.is_some_and(|name| name.contains('"'));
    let is_script = start == 0 && line.starts_with('!');
    if is_directive || is_script { comment } else { Lexed { examined: comment.examined, ..hash } }
}

fn plain(kind: SyntaxKind, end: usize) -> Lexed {
    Lexed { kind, end, examined: end + LOOKAHEAD, error: None }
}

fn bad(error: SyntaxError) -> Lexed {
    let end = error.range.end().into();
    Lexed { error: Some(Box::new(error)), ..plain(SyntaxKind::BadToken, end) }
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
            comment if comment.contains("*)") && comment.contains("{|") => {
                error.with_hint("a `{|` starts a string even inside a comment, and that string needs its `|}`")
            }
            _ => error.with_hint("comments nest, so each `(*` needs its own `*)`"),
        }
    };
    let kind = if kind == SyntaxKind::String { kind } else { SyntaxKind::BadToken };
    Lexed { kind, end, examined: text.len(), error: Some(Box::new(error)) }
}

fn number(text: &str, start: usize, end: usize, kind: SyntaxKind) -> Lexed {
    match &text[end..word_end(text, end)] {
        "" => plain(kind, end),
        "l" | "L" | "n" if kind == SyntaxKind::Int => plain(SyntaxKind::SizedInt, end + 1),
        letters => bad(SyntaxError::malformed(crate::range(start, end + letters.len()), "this is not a valid number")
            .with_hint("a name cannot start with a digit, and a product needs its `*`")),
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
