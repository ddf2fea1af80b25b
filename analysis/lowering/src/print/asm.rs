//! Prints pseudo-assembly.

use std::fmt;

use text_size::TextRange;

use super::{float, quote};
use crate::Location;
use crate::asm::{Assembly, Condition, Data, Index, Instruction, Item, Object, Operator, Register, mangle};
use crate::listing::Writer;

const COMMENT_COLUMN: usize = 32;

pub(crate) fn print<'a>(
    assembly: &Assembly,
    only: Option<&str>,
    locate: &dyn Fn(TextRange) -> Option<&'a Location>,
    out: &mut Writer,
) {
    // In SSA a register ends in its function's name, which tells nothing where no other function is shown.
    let suffix = only.filter(|_| assembly.is_ssa).map(|only| format!(".{}", mangle::global(only)));
    for section in assembly.sections.iter().filter(|section| only.is_none_or(|only| section.symbol.belongs_to(only))) {
        out.paragraph();
        for line in &section.lines {
            let (depth, text) = match &line.item {
                Item::Label(label) => (0, format!("{label}:")),
                Item::Data(label, contents) => (0, format!("{label}: {}", data(contents, locate))),
                Item::Instruction(instruction) => (2, without_suffix(instruction, suffix.as_deref())),
            };
            out.line(depth, line.source);
            if line.comment.is_empty() {
                out.put(text);
            } else {
                let column = if assembly.is_ssa && only.is_none() { COMMENT_COLUMN + 12 } else { COMMENT_COLUMN };
                out.put(format_args!("{text:width$} // {}", line.comment, width = column - 2 * depth - 1));
            }
        }
    }
}

fn without_suffix(instruction: &Instruction, suffix: Option<&str>) -> String {
    let Some(suffix) = suffix else { return instruction.to_string() };
    let shorten = |register: &mut Register| *register = register.strip_suffix(suffix).unwrap_or(register).into();
    let mut instruction = instruction.clone();
    instruction.read_mut().into_iter().for_each(shorten);
    instruction.written_mut().into_iter().for_each(shorten);
    instruction.to_string()
}

fn data<'a>(data: &Data, locate: &dyn Fn(TextRange) -> Option<&'a Location>) -> String {
    match data {
        Data::Words(words) => format!("data {}", words.iter().map(i64::to_string).collect::<Vec<_>>().join(", ")),
        Data::Located(at) => location(at),
        Data::Closure(code) => format!("closure {code}"),
        Data::String(bytes) => format!("string {}", quote(bytes)),
        Data::Float(bits) => format!("float {}", float(*bits)),
        Data::Location(range) => match locate(*range) {
            Some(at) => location(at),
            None => "location \"\", 0, 0 // linking fills in the file, line and column".to_owned(),
        },
    }
}

fn location(Location { file, line, column }: &Location) -> String {
    format!("location {}, {line}, {column}", quote(file.as_bytes()))
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(to) = self.written().filter(|_| !matches!(self, Self::Pop(_))) {
            write!(f, "{to} = ")?;
        }
        match self {
            Self::Integer { value, .. } => write!(f, "{value}"),
            Self::Address { label: word, .. } | Self::Copy { from: word, .. } => write!(f, "{word}"),
            Self::Load { address, .. } => write!(f, "*{address}"),
            Self::Store { address, from } => write!(f, "*{address} = {from}"),
            Self::LoadField { object, index, .. } => write!(f, "{object}[{index}]"),
            Self::StoreField { object, index, from } => write!(f, "{object}[{index}] = {from}"),
            Self::Arithmetic { left, operator, right, .. } => write!(f, "{left} {operator} {right}"),
            Self::Wrap { from, .. } => write!(f, "wrap {from}"),
            Self::Allocate { object: Object::Block { tag }, fields, .. } => write!(f, "alloc {fields}, {tag}"),
            Self::Allocate { object: Object::Closure, fields, .. } => write!(f, "alloc {fields}, closure"),
            Self::Allocate { object: Object::Continuation, fields, .. } => write!(f, "alloc {fields}, cont"),
            Self::Call { primitive, operands, .. } => write!(f, "call {}({})", primitive.name(), operands.join(", ")),
            Self::Jump(label) => write!(f, "jmp {label}"),
            Self::JumpIndirect(register) => write!(f, "jmp *{register}"),
            Self::JumpIf { condition, left, right, target } => {
                write!(f, "{} {left}, {right}, {target}", if *condition == Condition::Equal { "jeq" } else { "jg" })
            }
            Self::Abort(exception) => write!(f, "abort {exception}"),
            Self::Push(from) => write!(f, "push {from}"),
            Self::Pop(to) => write!(f, "pop {to}"),
            Self::Halt(result) => write!(f, "halt {result}"),
            Self::Phi { from, .. } => write!(f, "phi({})", from.join(", ")),
        }
    }
}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(index) => write!(f, "{index}"),
            Self::Register(register) => write!(f, "{register}"),
        }
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::And => "and",
            Self::Or => "or",
            Self::Xor => "xor",
        })
    }
}
