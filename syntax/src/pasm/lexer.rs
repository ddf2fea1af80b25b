//! The tokens of pseudo-assembly. No word is reserved: the grammar tells a mnemonic from a label by its place.

use logos::Logos;

use crate::SyntaxKind;

#[derive(Logos, Clone, Copy)]
enum Shape {
    #[regex(r"[ \t\x0C\u{A0}\u{202F}\u{2009}\u{FEFF}]+")]
    Space,
    #[token("//")]
    CommentStart,
    #[regex(r"[\p{L}_.$][\p{L}\p{N}_.$']*")]
    Word,
    #[regex(r"@[A-Za-z0-9_]+")]
    Slot,
    #[regex(r"[0-9]([0-9A-Za-z_.]|[eE][+\-])*")]
    Number,
    #[token("\"")]
    Quote,
    #[regex(r"[=*+\-/,:()\[\]−×∧∨]")]
    Mark,
}

/// The value of the digits of an integer, if it has one within 64 bits. Hexadecimal may set the sign bit.
pub fn int_value(digits: &str, is_negative: bool) -> Option<i64> {
    let magnitude = match digits.strip_prefix("0x").or(digits.strip_prefix("0X")) {
        Some(digits) => i128::from(u64::from_str_radix(digits, 16).ok()?.cast_signed()),
        None => digits.parse::<u64>().ok()?.into(),
    };
    i64::try_from(if is_negative { -magnitude } else { magnitude }).ok()
}

/// The kind and the length of the first token of `line`, which has no line end.
pub(super) fn token(line: &str) -> (SyntaxKind, usize) {
    let mut lexer = Shape::lexer(line);
    let kind = match lexer.next().and_then(Result::ok) {
        Some(Shape::Space) => SyntaxKind::Whitespace,
        Some(Shape::CommentStart) => return (SyntaxKind::Comment, line.len()),
        Some(Shape::Word) if line.starts_with('R') => SyntaxKind::PasmRegister,
        Some(Shape::Word) => SyntaxKind::Ident,
        Some(Shape::Slot) => SyntaxKind::PasmSlot,
        Some(Shape::Number) => SyntaxKind::Int,
        Some(Shape::Quote) => {
            return string_length(line).map_or((SyntaxKind::BadToken, line.len()), |it| (SyntaxKind::String, it));
        }
        Some(Shape::Mark) => match lexer.slice() {
            "/" | "∧" | "∨" => SyntaxKind::InfixOp,
            "−" => SyntaxKind::Minus,
            "×" => SyntaxKind::Star,
            mark => SyntaxKind::from_text(mark).unwrap_or(SyntaxKind::BadToken),
        },
        None => return (SyntaxKind::BadToken, line.ceil_char_boundary(1)),
    };
    (kind, lexer.span().end)
}

fn string_length(line: &str) -> Option<usize> {
    let mut is_escaped = false;
    let closes = |byte: u8| {
        let ends = !is_escaped && byte == b'"';
        is_escaped = !is_escaped && byte == b'\\';
        ends
    };
    Some(line.bytes().skip(1).position(closes)? + 2)
}
