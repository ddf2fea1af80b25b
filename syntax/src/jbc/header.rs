//! Reads the Java declarations with which `javap` introduces a class or a method.

use std::ops::Range;

use super::opcode::{Kind, Narrow, Opcode};

const MODIFIERS: &str = "public protected private static final abstract synchronized native strictfp default sealed";

/// A Java type, as far as bytecode tells types apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum JavaType {
    Void,
    Int,
    Narrow(Narrow),
    Reference,
    Float,
    Long,
    Double,
}

impl JavaType {
    fn from_name(name: &str) -> Self {
        match name {
            "void" => Self::Void,
            "int" => Self::Int,
            "boolean" => Self::Narrow(Narrow::Boolean),
            "byte" => Self::Narrow(Narrow::Byte),
            "char" => Self::Narrow(Narrow::Char),
            "short" => Self::Narrow(Narrow::Short),
            "float" => Self::Float,
            "long" => Self::Long,
            "double" => Self::Double,
            _ => Self::Reference,
        }
    }

    /// `None` for the types that no supported instruction handles.
    pub fn kind(self) -> Option<Kind> {
        match self {
            Self::Int | Self::Narrow(_) => Some(Kind::Int),
            Self::Reference => Some(Kind::Ref),
            Self::Void | Self::Float | Self::Long | Self::Double => None,
        }
    }

    /// How many locals a value takes.
    pub fn slots(self) -> usize {
        if matches!(self, Self::Long | Self::Double) { 2 } else { 1 }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MethodHeader {
    /// A constructor has its class's name, and a static initialiser is `<clinit>`.
    pub name: String,
    /// Counts from the start of the line.
    pub name_range: Range<usize>,
    pub is_static: bool,
    /// Each with its type as written, without type arguments.
    pub parameters: Vec<(String, JavaType)>,
    pub result: JavaType,
}

impl MethodHeader {
    /// `line` has no indentation, and ends with its `;`.
    pub(super) fn parse(line: &str) -> Option<Self> {
        let line = line.strip_suffix(';')?;
        if line.strip_prefix("static").is_some_and(|rest| rest.trim() == "{}") {
            let (name, name_range) = ("<clinit>".to_owned(), 0.."static".len());
            return Some(Self { name, name_range, is_static: true, parameters: Vec::new(), result: JavaType::Void });
        }
        let (before, rest) = line.split_once('(')?;
        let (parameters, after) = rest.split_once(')')?;
        if line.contains([':', '=', '#', '"', '/']) || after.split_whitespace().next().is_some_and(|it| it != "throws")
        {
            return None;
        }
        let before = before.trim_end();
        let name = before.split_whitespace().next_back()?;
        let name_start = before.len() - name.len();
        let erased = without_type_arguments(&before[..name_start]);
        let words: Vec<_> = erased.split_whitespace().collect();
        let result = match words.iter().filter(|word| !is_modifier(word)).collect::<Vec<_>>()[..] {
            [] => JavaType::Void,
            [result] if Opcode::from_mnemonic(result).is_none() => JavaType::from_name(result),
            _ => return None,
        };
        let parameter = |text: &str| {
            let ty = text.split_whitespace().find(|word| !is_modifier(word))?;
            let is_array = text.contains('[') || text.contains("...");
            Some((ty.to_owned(), if is_array { JavaType::Reference } else { JavaType::from_name(ty) }))
        };
        Some(Self {
            name: name.to_owned(),
            name_range: name_start..before.len(),
            is_static: words.contains(&"static"),
            parameters: without_type_arguments(parameters).split(',').filter_map(parameter).collect(),
            result,
        })
    }
}

/// The name of the class that `line` declares, if it declares one.
pub(super) fn class_name(line: &str) -> Option<&str> {
    let mut words = line.split_whitespace().skip_while(|word| is_modifier(word));
    words.next().filter(|word| matches!(*word, "class" | "interface" | "enum"))?;
    words.next()?.split(['<', '{']).next().filter(|name| !name.is_empty() && !name.starts_with(':'))
}

fn is_modifier(word: &str) -> bool {
    MODIFIERS.split(' ').any(|modifier| modifier == word)
}

fn without_type_arguments(text: &str) -> String {
    let mut depth = 0_usize;
    let outside = |&character: &char| {
        depth += usize::from(character == '<');
        let is_outside = depth == 0;
        depth = depth.saturating_sub(usize::from(character == '>'));
        is_outside
    };
    text.chars().filter(outside).collect()
}
