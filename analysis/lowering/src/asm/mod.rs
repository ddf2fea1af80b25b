//! Pseudo-assembly: the text that `show asm` prints and the machine executes, as data.

pub mod checks;
mod flow;
mod harness;
mod layout;
mod liveness;
pub mod mangle;
pub(crate) mod moves;
pub(crate) mod startup;

use std::borrow::Cow;

pub use flow::Flow;
pub use layout::Layout;
pub use liveness::Liveness;
use smol_str::{SmolStr, format_smolstr};
use text_size::TextRange;

use crate::primitive::Primitive;
use crate::{Location, Symbol};

/// A word that starts with `R`; or a slot, which starts with `@` and stands only in copies.
pub type Register = SmolStr;
/// A word that does not start with `R`.
pub type Label = SmolStr;

/// Where a run starts.
pub const ENTRY: &str = "main";

/// Where a call leaves what it passes. Those places are written at every call, so in SSA they cannot be registers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Convention {
    Registers,
    Slots,
}

impl Convention {
    fn place(self, name: std::fmt::Arguments<'_>) -> Register {
        format_smolstr!("{}{name}", if self == Self::Slots { '@' } else { 'R' })
    }

    pub(crate) fn closure(self) -> Register {
        self.place(format_args!("self"))
    }

    pub(crate) fn continuation(self) -> Register {
        self.place(format_args!("k"))
    }

    pub(crate) fn handler(self) -> Register {
        self.place(format_args!("handler"))
    }

    /// For the argument at `index`, from 0.
    pub(crate) fn argument(self, index: usize) -> Register {
        self.place(format_args!("arg{}", index + 1))
    }
}

pub fn is_slot(register: &str) -> bool {
    register.starts_with('@')
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Assembly {
    pub sections: Vec<Section>,
    /// The labels that it uses and that other units, or linking, define.
    pub(crate) imports: Vec<Label>,
    /// Whether it stands for the stage `ssa`.
    pub(crate) is_ssa: bool,
    pub(crate) stores_continuations: bool,
}

/// The code of one function or continuation, or a run of data. Control never falls out of a compiled one.
#[derive(Debug, Clone, PartialEq)]
pub struct Section {
    /// The code, or the code that the data belongs to.
    pub symbol: Symbol,
    /// The registers that a jump to its start must have set.
    pub inputs: Vec<Register>,
    pub lines: Vec<Line>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Line {
    pub item: Item,
    /// Empty for none.
    pub comment: SmolStr,
    pub source: Option<TextRange>,
    pub purpose: Option<Purpose>,
}

/// Why a jump is made. It changes nothing but the position that a run-time error reports.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Call,
    Raise,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Item {
    Label(Label),
    Instruction(Instruction),
    Data(Label, Data),
}

/// A static object. Its label stands for the address of its first word.
#[derive(Debug, Clone, PartialEq)]
pub enum Data {
    /// A block that starts with these integers. One of a single word holds each global.
    Words(Vec<i64>),
    /// A closure of this code with no free variables.
    Closure(Label),
    String(Box<[u8]>),
    /// The bits of an `f64`.
    Float(u64),
    /// The block `(file, line, column)` for this range of the unit.
    Location(TextRange),
    /// The same block, written out.
    Located(Location),
}

#[derive(Debug, Clone, PartialEq)]
pub enum Instruction {
    Integer {
        to: Register,
        value: i64,
    },
    Address {
        to: Register,
        label: Label,
    },
    Copy {
        to: Register,
        from: Register,
    },
    Load {
        to: Register,
        address: Register,
    },
    Store {
        address: Register,
        from: Register,
    },
    LoadField {
        to: Register,
        object: Register,
        index: Index,
    },
    StoreField {
        object: Register,
        index: Index,
        from: Register,
    },
    Arithmetic {
        to: Register,
        left: Register,
        operator: Operator,
        right: Register,
    },
    /// Wraps a word to a 63-bit integer.
    Wrap {
        to: Register,
        from: Register,
    },
    Allocate {
        to: Register,
        object: Object,
        fields: u32,
    },
    /// A call into the runtime, which comes back and changes no other register.
    Call {
        to: Option<Register>,
        primitive: Primitive,
        operands: Vec<Register>,
    },
    Jump(Label),
    JumpIndirect(Register),
    JumpIf {
        condition: Condition,
        left: Register,
        right: Register,
        target: Label,
    },
    /// Ends the run, reporting the exception in the register as uncaught.
    Abort(Register),
    Push(Register),
    Pop(Register),
    /// Ends the run, and prints the register.
    Halt(Register),
    /// One operand for each predecessor of its block, in the order of the text.
    Phi {
        to: Register,
        from: Vec<Register>,
    },
}

#[derive(Debug, Clone, PartialEq)]
pub enum Index {
    Fixed(u32),
    Register(Register),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    And,
    Or,
    Xor,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Condition {
    Greater,
    Equal,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Object {
    Block { tag: u32 },
    Closure,
    Continuation,
}

impl Assembly {
    /// Code that no compiler of ours laid out: control may fall from one section into the next.
    pub fn new(sections: Vec<Section>) -> Self {
        Self { sections, ..Self::default() }
    }

    /// Whether a continuation is kept in a function's closure or in a block, and not only in other continuations.
    pub fn stores_continuations(&self) -> bool {
        self.stores_continuations
    }

    pub(crate) fn lines(&self) -> impl Iterator<Item = &Line> {
        self.sections.iter().flat_map(|section| &section.lines)
    }

    pub(crate) fn has_phi(&self) -> bool {
        self.lines().any(|line| matches!(line.item, Item::Instruction(Instruction::Phi { .. })))
    }

    /// The same program, with copies on the edges in place of each `phi`.
    pub fn without_phi(&self) -> Cow<'_, Self> {
        if self.has_phi() { Cow::Owned(crate::passes::unssa::convert(self)) } else { Cow::Borrowed(self) }
    }
}

impl Section {
    /// A paragraph of the listing. `show --function` finds it by its symbol.
    pub fn new(symbol: Symbol, lines: Vec<Line>) -> Self {
        Self { symbol, inputs: Vec::new(), lines }
    }
}

impl Line {
    pub fn new(item: Item, comment: impl Into<SmolStr>, source: Option<TextRange>) -> Self {
        Self { item, comment: comment.into(), source, purpose: None }
    }
}

impl Item {
    pub(crate) fn defined_label(&self) -> Option<&Label> {
        match self {
            Self::Label(label) | Self::Data(label, _) => Some(label),
            Self::Instruction(_) => None,
        }
    }

    /// The label whose address becomes a value here.
    pub(crate) fn taken_label(&self) -> Option<&Label> {
        match self {
            Self::Instruction(Instruction::Address { label, .. }) | Self::Data(_, Data::Closure(label)) => Some(label),
            _ => None,
        }
    }

    pub(crate) fn used_label(&self) -> Option<&Label> {
        let target = if let Self::Instruction(instruction) = self { instruction.target() } else { None };
        target.or(self.taken_label())
    }
}

/// The body of a method that lists what an instruction writes, by shared or by mutable reference.
macro_rules! written {
    ($instruction:expr) => {
        match $instruction {
            Self::Integer { to, .. }
            | Self::Address { to, .. }
            | Self::Copy { to, .. }
            | Self::Load { to, .. }
            | Self::LoadField { to, .. }
            | Self::Arithmetic { to, .. }
            | Self::Wrap { to, .. }
            | Self::Allocate { to, .. }
            | Self::Call { to: Some(to), .. }
            | Self::Pop(to)
            | Self::Phi { to, .. } => Some(to),
            _ => None,
        }
    };
}

/// Likewise for what it reads.
macro_rules! read {
    ($instruction:expr) => {
        match $instruction {
            Self::Integer { .. } | Self::Address { .. } | Self::Allocate { .. } | Self::Jump(_) | Self::Pop(_) => {
                Vec::new()
            }
            Self::Copy { from, .. }
            | Self::Wrap { from, .. }
            | Self::JumpIndirect(from)
            | Self::Abort(from)
            | Self::Push(from)
            | Self::Halt(from)
            | Self::Load { address: from, .. }
            | Self::LoadField { object: from, index: Index::Fixed(_), .. } => vec![from],
            Self::Store { address: left, from: right }
            | Self::LoadField { object: left, index: Index::Register(right), .. }
            | Self::StoreField { object: left, index: Index::Fixed(_), from: right }
            | Self::Arithmetic { left, right, .. }
            | Self::JumpIf { left, right, .. } => vec![left, right],
            Self::StoreField { object, index: Index::Register(index), from } => vec![object, index, from],
            Self::Call { operands, .. } | Self::Phi { from: operands, .. } => Vec::from_iter(operands),
        }
    };
}

impl Instruction {
    pub fn written(&self) -> Option<&Register> {
        written!(self)
    }

    pub(crate) fn written_mut(&mut self) -> Option<&mut Register> {
        written!(self)
    }

    /// In the order of the text.
    pub fn read(&self) -> Vec<&Register> {
        read!(self)
    }

    pub(crate) fn read_mut(&mut self) -> Vec<&mut Register> {
        read!(self)
    }

    /// What it reads where it stands. A `phi` reads on the edges that lead to it.
    pub(crate) fn read_in_place(&self) -> Vec<&Register> {
        if matches!(self, Self::Phi { .. }) { Vec::new() } else { self.read() }
    }

    pub(crate) fn target(&self) -> Option<&Label> {
        if let Self::Jump(target) | Self::JumpIf { target, .. } = self { Some(target) } else { None }
    }

    pub(crate) fn falls_through(&self) -> bool {
        !matches!(
            self,
            Self::Jump(_)
                | Self::JumpIndirect(_)
                | Self::Abort(_)
                | Self::Halt(_)
                | Self::Call { primitive: Primitive::Exit, .. }
        )
    }
}
