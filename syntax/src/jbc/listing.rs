//! Tells the code in a `javap` listing from the declarations and tables around it, a line at a time.

use super::header::{MethodHeader, class_name};
use super::opcode::Opcode;
use crate::SyntaxKind;

/// What kind of text a line is in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Region {
    /// Code under no method's header. A file starts here.
    Bare,
    Method,
    /// The parts of a listing that have no code: fields, the constant pool, line numbers and the like.
    Tables,
}

impl Region {
    pub(super) const ALL: [Self; 3] = [Self::Bare, Self::Method, Self::Tables];
}

/// These begin tables wherever they stand.
const TABLE_STARTS: &[&str] = &[
    "Compiled from \"",
    "Classfile ",
    "Warning: File ",
    "LineNumberTable:",
    "LocalVariableTable:",
    "LocalVariableTypeTable:",
    "StackMapTable:",
    "RuntimeVisible",
    "RuntimeInvisible",
];

/// In bare code, these are labels.
const METHOD_TABLE_STARTS: &[&str] =
    &["Exceptions:", "MethodParameters:", "Deprecated:", "Synthetic:", "Signature:", "AnnotationDefault:"];

/// If `line` is not code: its kind, how much of it that token takes, and the region after it. The line has no
/// indentation, and `is_nested` tells whether it had more than a class's members have.
pub(super) fn classify(line: &str, is_nested: bool, region: Region) -> Option<(SyntaxKind, usize, Region)> {
    let starts_with_any = |starts: &[&str]| starts.iter().any(|start| line.starts_with(start));
    let whole = |kind, region| Some((kind, line.len(), region));
    if let Some(end) = line.find(';')
        && MethodHeader::parse(&line[..=end]).is_some()
    {
        return Some((SyntaxKind::JbcMethodLine, end + 1, Region::Method));
    }
    match region {
        _ if class_name(line).is_some() => whole(SyntaxKind::JbcClassLine, Region::Tables),
        _ if line.starts_with("Exception table:") => whole(SyntaxKind::JbcHandlersLine, Region::Tables),
        Region::Tables if is_instruction(line, is_nested) => whole(SyntaxKind::JbcStrayLine, region),
        Region::Tables => whole(SyntaxKind::Attribute, region),
        _ if starts_with_any(TABLE_STARTS) => whole(SyntaxKind::Attribute, Region::Tables),
        _ if line.starts_with("stack=") => whole(SyntaxKind::Attribute, region),
        Region::Method if line == "Code:" || starts_with_any(&["descriptor: (", "flags: (", "flags: ACC_"]) => {
            whole(SyntaxKind::Attribute, region)
        }
        Region::Method if line == "}" || starts_with_any(METHOD_TABLE_STARTS) => {
            whole(SyntaxKind::Attribute, Region::Tables)
        }
        Region::Bare | Region::Method => None,
    }
}

/// A nested word may be the name of a parameter, such as `swap`, so there it takes an offset to make an instruction.
fn is_instruction(line: &str, is_nested: bool) -> bool {
    let after_offset = line.split_once(':').filter(|(offset, _)| offset.parse::<u32>().is_ok()).map(|(_, rest)| rest);
    let code = after_offset.or((!is_nested).then_some(line));
    code.and_then(|code| Opcode::from_mnemonic(code.split_whitespace().next()?)).is_some()
}
