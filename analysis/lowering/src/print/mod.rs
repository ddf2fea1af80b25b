//! The printers, one for each form of code, and the notation that they share.

mod asm;
mod core;
mod term;

use std::fmt::Write;

pub(crate) use self::asm::print as asm;
pub(crate) use self::core::print as core;
pub(crate) use self::term::print as term;
use crate::core_ir::Constant;
use crate::primitive::Primitive;

/// A string in quotes, with OCaml's escapes. Well-formed UTF-8 stays as it is.
pub fn quote(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    let in_decimal = |text: &mut String, bytes: &[u8]| {
        bytes.iter().for_each(|byte| write!(text, "\\{byte:03}").expect("a string takes any text"));
    };
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\\' | '\n' | '\t' | '\r' => text.extend(character.escape_default()),
                _ if steers_terminal(character) => in_decimal(&mut text, character.encode_utf8(&mut [0; 4]).as_bytes()),
                _ => text.push(character),
            }
        }
        in_decimal(&mut text, chunk.invalid());
    }
    text + "\""
}

/// Whether the character is an order and no text: a control character, or one that changes the direction of writing.
pub fn steers_terminal(character: char) -> bool {
    let sets_direction =
        matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    character.is_control() || sets_direction
}

/// The shortest text that reads back as the same float.
fn float(bits: u64) -> String {
    match f64::from_bits(bits) {
        nan if nan.is_nan() => if nan.is_sign_negative() { "-nan" } else { "nan" }.to_owned(),
        number => format!("{number:?}"),
    }
}

fn constant(constant: &Constant) -> String {
    match constant {
        Constant::Int { label: Some(label), .. } => label.to_string(),
        Constant::Int { value, .. } => value.to_string(),
        Constant::Float(bits) => float(*bits),
        Constant::String(bytes) => quote(bytes),
        Constant::Location => "__LOCATION__".to_owned(),
    }
}

impl Primitive {
    /// The operator that a view writes between its operands.
    pub fn infix(self) -> Option<&'static str> {
        use Primitive::*;
        Some(match self {
            IntAdd => "+",
            IntSub => "-",
            IntMul => "*",
            IntDiv => "/",
            IntRem => "mod",
            IntAnd => "land",
            IntOr => "lor",
            IntXor => "lxor",
            IntShiftLeft => "lsl",
            IntShiftRight => "lsr",
            IntShiftRightSigned => "asr",
            Same => "==",
            NotSame => "!=",
            IntLess => "<",
            IntLessEqual => "<=",
            IntGreater => ">",
            IntGreaterEqual => ">=",
            FloatAdd => "+.",
            FloatSub => "-.",
            FloatMul => "*.",
            FloatDiv => "/.",
            _ => return None,
        })
    }
}

/// How an allocation is written: what comes before its fields, between two of them, and after them.
fn block_notation(tag: u32, label: Option<&str>, fields: usize) -> (String, &'static str, &'static str) {
    match label {
        Some("::") if fields == 2 => (String::new(), " :: ", ""),
        Some(label) => (format!("{label}("), ", ", ")"),
        None if tag == 0 => ("block(".to_owned(), ", ", ")"),
        None => (format!("block{tag}("), ", ", ")"),
    }
}

/// How a primitive is written, in the same three parts.
fn primitive_notation(primitive: Primitive) -> (String, String, &'static str) {
    match primitive.infix() {
        Some(operator) => (String::new(), format!(" {operator} "), ""),
        None => (format!("%{}(", primitive.name()), ", ".to_owned(), ")"),
    }
}
