//! The tokens of s-expressions, with the notation that students paste from handouts.

use std::borrow::Cow;

use crate::parser::{Lexed, Lexer};
use crate::words::{LOOKAHEAD, is_space, span};
use crate::{SyntaxError, SyntaxKind, int_value, stray};

const NOTATION: [(&str, &str); 10] = [
    ("λ", "lambda"),
    ("μ", "recof"),
    ("µ", "recof"),
    ("→", "->"),
    ("×", "*"),
    ("≤", "<="),
    ("≥", ">="),
    ("¬", "not"),
    ("∧", "and"),
    ("∨", "or"),
];

pub fn is_name_letter(character: char) -> bool {
    character.is_alphanumeric() || "!$%&*+-./:<=>?@^_~'→×≤≥¬∧∨−".contains(character)
}

pub fn is_name(text: &str) -> bool {
    !text.is_empty()
        && matches!(SchemeLexer.token(text, 0), Lexed { kind: SyntaxKind::Ident, end, .. } if end == text.len())
}

/// A name in plain characters.
pub fn spelling(name: &str) -> Cow<'_, str> {
    match NOTATION.iter().find(|it| it.0 == name) {
        Some(&(_, plain)) => plain.into(),
        None if name.contains('−') => name.replace('−', "-").into(),
        None => name.into(),
    }
}

/// `None` if the literal is not closed, or has an unknown escape.
pub fn string_value(literal: &str) -> Option<String> {
    let (mut value, mut letters) = (String::new(), literal.chars().skip(1));
    loop {
        value.push(match letters.next()? {
            '"' => return Some(value),
            '\\' => match letters.next()? {
                'n' => '\n',
                't' => '\t',
                letter @ ('"' | '\\') => letter,
                _ => return None,
            },
            letter => letter,
        });
    }
}

/// Up to the closing quote, or else to the end of the line.
fn string_length(rest: &str) -> usize {
    let mut is_escaped = false;
    for (at, letter) in rest.char_indices().skip(1) {
        match letter {
            '\r' | '\n' => return at,
            '"' if !is_escaped => return at + 1,
            _ => is_escaped = letter == '\\' && !is_escaped,
        }
    }
    rest.len()
}

fn word_kind(word: &str) -> (SyntaxKind, Option<&'static str>) {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    if is_digits(word.strip_prefix(['-', '−']).unwrap_or(word)) {
        (SyntaxKind::Int, int_value(word).is_none().then_some("this integer does not fit 63 bits"))
    } else if word.split_once('.').is_some_and(|(whole, fraction)| is_digits(whole) && is_digits(fraction)) {
        (SyntaxKind::Float, None)
    } else if let Some(name) = word.strip_prefix('\'') {
        let is_named = !name.is_empty() && !name.starts_with('\'') && word_kind(name).0 == SyntaxKind::Ident;
        (SyntaxKind::SchemeSymbol, (!is_named).then_some("only a name can be quoted; a list is written `(list …)`"))
    } else {
        (SyntaxKind::Ident, None)
    }
}

#[derive(Clone, Copy)]
pub(super) struct SchemeLexer;

impl Lexer for SchemeLexer {
    fn token(&mut self, text: &str, start: usize) -> Lexed {
        let rest = &text[start..];
        let (length, (kind, fault)) = match rest.chars().next().unwrap_or_default() {
            '(' => (1, (SyntaxKind::LParen, None)),
            ')' => (1, (SyntaxKind::RParen, None)),
            ';' => (span(rest, |it| !matches!(it, '\r' | '\n')), (SyntaxKind::Comment, None)),
            '"' => {
                let literal = &rest[..string_length(rest)];
                let fault = r#"a string ends on its own line, and its escapes are \n, \t, \" and \\"#;
                (literal.len(), (SyntaxKind::String, string_value(literal).is_none().then_some(fault)))
            }
            '#' => {
                let word = &rest[..1 + span(&rest[1..], is_name_letter)];
                let is_known = matches!(word, "#u" | "#t" | "#f");
                (word.len(), (SyntaxKind::Hash, (!is_known).then_some("only `#u`, `#t` and `#f` start with `#`")))
            }
            first if is_space(first) => (span(rest, is_space), (SyntaxKind::Whitespace, None)),
            first if is_name_letter(first) => {
                let word = &rest[..span(rest, is_name_letter)];
                (word.len(), word_kind(word))
            }
            _ => return stray::token(text, start),
        };
        let end = start + length;
        let error = fault.map(|fault| Box::new(SyntaxError::malformed(crate::range(start, end), fault)));
        Lexed { kind, end, examined: end + LOOKAHEAD, error }
    }
}
